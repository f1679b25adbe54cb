//! The columns and labelled cells of a spares table whose demand comes from records, or whose items are sized one by one.

use crate::math::demand::DemandLaw;
use crate::recognise::field::{Bounds, Class, Field, Measure};
use crate::recognise::is_date;
use crate::wording::{Phrase, Shown};

pub static HISTORY: Field = Field::new("history", Measure::Number, "Demand history", "Historique de la demande")
    .words(&[
        "demand|demande|history|historique|consumption|consommation|conso|consumed|usage|used|issue|issued|out|sortie|withdrawal|removal|dépose|\
         failure|panne|sales|vente|bedarf|verbrauch|demanda|consumo",
        "~quantity|~quantité|~nombre|~count|~units|~unités|~unit|~pcs|~pièce|~ea|~actual|~réel|~réelle|~réalisé|~sum|~somme|~in|~en|~menge|~cantidad",
        "!value|!valeur|!amount|!montant|!cost|!coût|!price|!prix|!budget|!receipt|!received|!réception|!entrée|!purchase|!achat|\
         !total|!cumul|!cumulative|!ytd|!average|!avg|!mean|!moyenne|!forecast|!prévision|!plan|!planned|!prévu|!stock level|!niveau de stock|!closing|!balance|!solde|!rate|!taux",
    ])
    .spanning_periods()
    .shown(Shown::Amount)
    .unless(&["mtbf"])
    .help(
        "The units demanded in each period, a column a period. A blank is a zero, and a negative number a return.",
        "Les unités demandées à chaque période, une colonne par période. Un vide vaut zéro, et un nombre négatif est un retour.",
    );

pub static SINCE: Field = Field::new("in_service_since", Measure::Date, "In service since", "En service depuis")
    .words(&[
        "in service date|service entry date|date introduced|introduction date|start of history|date de mise en service|\
              date d'introduction|début d'historique",
    ])
    .sniff(is_date)
    .optional()
    .unless(&["mtbf"])
    .help(
        "For a part that starts in mid-history: the periods before it do not count.",
        "Pour une pièce apparue en cours d'historique : les périodes antérieures ne comptent pas.",
    );

pub static AGE: Field = Field::new("periods_in_service", Measure::Count, "Periods in service", "Périodes en service")
    .bounds(Bounds::WholeFrom(1))
    .optional()
    .unless(&["mtbf", "in_service_since"])
    .help(
        "The same, as the number of latest periods that count.",
        "De même, en nombre de dernières périodes qui comptent.",
    );

const LAWS: &[Class] = &[
    Class {
        code: DemandLaw::NegativeBinomial.name(),
        name: Phrase::new("negative-binomial", "binomiale négative"),
        words: "negative binomial|binomiale négative|=nb|=negbin",
    },
    Class { code: DemandLaw::Poisson.name(), name: Phrase::new("poisson", "poisson"), words: "poisson" },
];

pub static LAW: Field = Field::new("demand_law", Measure::Choice(LAWS), "Demand law", "Loi de la demande").help(
    "For demand from records: negative-binomial (the default), or poisson, which drops the extra variance.",
    "Pour une demande tirée d'un historique : negative-binomial (par défaut), ou poisson, qui ignore le surcroît de variance.",
);

const PER_ITEM_WORDS: &str = "service level per item|confidence per item|protection level per item|item service level|item confidence level|\
    service level per part|confidence level per part|per item confidence|per item service level|service level for each item|\
    confidence level for each item|target service level per item|niveau de service par article|niveau de protection par article|\
    confiance par article|taux de service par article|niveau de service par pièce|niveau de confiance par pièce|pnrs par article";

pub static LEVEL: Field =
    Field::new("item_confidence", Measure::Chance, "Confidence level per item", "Niveau de confiance par article")
        .words(&[PER_ITEM_WORDS])
        .bounds(Bounds::OpenFraction)
        .help(
            "The chance that each item, on its own, must not run out.",
            "La probabilité de non-rupture exigée de chaque article, pris seul.",
        );

/// As a column it is each item's, whatever it is called.
pub static LEVEL_OF_ITEM: Field = Field {
    words: &[
        PER_ITEM_WORDS,
        "confidence level|confidence|target service level|service level target|required service level|target protection level|\
         required protection level|niveau de confiance|confiance|niveau de service visé|niveau de service cible|niveau de service requis|\
         pnrs visée|pnrs cible|pnrs objectif|konfidenzniveau|nivel de confianza",
    ],
    optional: true,
    sniff: Some(|_| true),
    ..LEVEL
};

const fn step(key: &'static str, en: &'static str, fr: &'static str) -> Field {
    Field::new(key, Measure::Number, en, fr).step()
}

pub static PERIODS: Field = step("periods_counted", "Periods counted", "Périodes comptées").shown(Shown::Whole).help(
    "T, or #N/A while one of the item's records is no number.",
    "T, ou #N/A tant qu'une donnée de l'article n'est pas un nombre.",
);
pub static PERIOD_MEAN: Field = step("period_mean", "Mean demand a period", "Demande moy. par période")
    .help("μ, net of returns.", "μ, retours déduits.");
pub static PERIOD_VARIANCE: Field = step("period_variance", "Variance a period", "Variance par période")
    .help("v, the sample variance.", "v, la variance de l'échantillon.");
pub static RECORDED_FAILURES: Field = step("failures_on_record", "Failures on record", "Pannes relevées")
    .shown(Shown::Whole)
    .help("r, in the whole fleet.", "r, dans tout le parc.");
pub static HOURLY_DEMAND: Field = Field::new("demand", Measure::Rate, "Demand (/h)", "Demande (/h)")
    .step()
    .help("That of the whole fleet.", "Celle de tout le parc.");
pub static PIPELINE: Field = step("mean_in_resupply", "Mean in resupply", "Moyenne en réappro.").incidental().words(&["pipeline|pipeline mean|mean pipeline|lead time demand|demand during lead time|demand in lead time|demand during tat|demand in tat|\
    expected failures in tat|expected failures during tat|expected failures in lead time|expected failures during lead time|\
    expected demand in lead time|expected demand during lead time|expected demand in tat|demande pendant le délai|pannes pendant le tat|\
    demande moyenne pendant le délai"])
    .help("The mean of X, the demand over one lead time.", "La moyenne de X, la demande pendant un délai.");
pub static PIPELINE_VARIANCE: Field = step("variance_in_resupply", "Variance in resupply", "Variance en réappro.")
    .help(
        "That of X. What it has over the mean makes the law negative binomial.",
        "Celle de X. Ce qu'elle a de plus que la moyenne rend la loi binomiale négative.",
    );

pub static RECOMMENDED: Field =
    Field::new("recommended_stock", Measure::Count, "Recommended stock", "Stock recommandé").words(&["recommended spares|recommended qty|recommended s|s recommandé|recommended holding|recommended level|spares required|spares needed|stock needed|required spares|rechanges nécessaires|required stock|quantité recommandée|stock nécessaire|stock requis"]).incidental().help(
        "The least s with P(X ≤ s) at the item's confidence level.",
        "Le plus petit s dont P(X ≤ s) atteint le niveau de confiance de l'article.",
    );
pub static TO_BUY: Field =
    Field::new("recommended_purchase", Measure::Count, "To buy (recommended)", "À acheter (recommandé)").help(
        "The recommended stock, less what is owned or else held.",
        "Le stock recommandé, moins ce qui est possédé ou sinon en stock.",
    );
pub static TO_SPEND: Field =
    Field::new("recommended_spend", Measure::Money, "Purchase cost (recommended)", "Montant de l'achat (recommandé)")
        .help("The price of those units.", "Le prix de ces unités.");
pub static TOTAL_TO_SPEND: Field = Field::new(
    "recommended_spend",
    Measure::Money,
    "To buy for the recommended stock",
    "À acheter pour le stock recommandé",
)
.under("recommended_spend")
.help("The price of all that is missing from it.", "Le prix de tout ce qui lui manque.");
pub static RECOMMENDED_COST: Field =
    Field::new("recommended_cost", Measure::Money, "Cost of the recommended stock", "Coût du stock recommandé")
        .help("Its whole price, owned or not.", "Son prix entier, possédé ou non.");
