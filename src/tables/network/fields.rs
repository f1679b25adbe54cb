//! The columns of a network's tables, beyond those that it shares with a spares table.

use crate::recognise::field::{Bounds, Field, Measure};
use crate::tables::common::{AVAILABILITY, STOCK_WORDS, TURNAROUND_WORDS, name_field};
use crate::tables::spares::fields::{BACKORDERS, FILL_RATE, FLEET_WORDS, STOCK, TAT, TOTAL_AVAILABILITY};
use crate::wording::{Phrase, Shown};

const SITE_WORDS: &str = "site name|site id|site code|location|location name|base|base name|station|plant|store|warehouse|stock point|\
    stock location|stocking location|nom du site|code site|lieu|lieu de stockage|implantation|établissement|agence|magasin|standort|\
    werk|lager|sitio|ubicación|almacén";

pub static SITE: Field =
    name_field("Site", "Site", &[SITE_WORDS, "~name|~nom|~depot|~dépôt|~place|~code|~id"]).incidental().help(
        "Its name, which heads its stock column among the items.",
        "Son nom, qui sert d'en-tête à sa colonne de stock parmi les articles.",
    );

pub static SUPPLIER: Field = Field::new("supplied_by", Measure::Text, "Supplied by", "Approvisionné par")
    .words(&["supplied from|supplying site|supplier site|supply site|supply source|parent site|parent location|served by|supported by|\
              resupplied by|resupplied from|replenished by|replenished from|supporting depot|parent depot|ravitaillé par|desservi par|\
              soutenu par|alimenté par|livré par|réapprovisionné par|dépôt de rattachement|rattaché à|site parent|site fournisseur|\
              site père|beliefert von|versorgt von|abastecido por|~supplier|~fournisseur|~parent|~source|~depot|~dépôt|~hub|\
              ~rattachement|~lieferant|~proveedor"])
    .optional()
    .incidental()
    .sniff(|_| true)
    .help("The depot that sends it spares. Empty for a depot.", "Le dépôt qui lui envoie ses rechanges. Vide pour un dépôt.");

pub static FLEET: Field = Field::new("fleet", Measure::Count, "Fleet size", "Nombre d'équipements")
    .words(&["~N", FLEET_WORDS])
    .optional()
    .incidental()
    .help(
        "How many equipments it runs. A depot may have none.",
        "Combien d'équipements il exploite. Un dépôt peut n'en avoir aucun.",
    );

pub static SHIPPING: Field = Field::new("shipping_time", Measure::Time, "Shipping time (h)", "Délai d'expédition (h)")
    .words(&["*shipping|ship time|*order and ship|order and ship time|order ship time|ost|o&st|*transit|transit time|*transport|transport time|\
              transportation time|delivery time|shipment time|resupply time|lead time|*expédition|temps d'expédition|délai de livraison|\
              délai de transport|temps de transport|durée de transport|*acheminement|délai d'acheminement|temps d'acheminement|délai|\
              transportzeit|lieferzeit|tiempo de envío|tiempo de transporte"])
    .optional()
    .incidental()
    .help("From its order to the arrival of a spare that the depot has.", "De sa commande à l'arrivée d'un rechange que le dépôt a en stock.");

/// What the items' transit time is, where the sites have no shipping time.
pub static SHIPPING_OF_ITEM: Field = Field { if_empty: Some(0.0), ..SHIPPING };

pub static DEPOT_TAT: Field = Field { heading: Phrase::new("Depot TAT (h)", "TAT du dépôt (h)"), ..TAT }
    .words(&["depot turnaround|depot turnaround time|depot repair time|depot repair tat|depot repair cycle time|depot repair lead time|\
              depot lead time|shop tat|workshop tat|tat atelier|repair time at depot|tat at depot|drt|dépôt tat|tat au dépôt|délai dépôt|délai de réparation au dépôt|\
              délai de réparation dépôt|temps de réparation au dépôt|temps de réparation dépôt|durée de réparation au dépôt|\
              réparation au dépôt|réparation dépôt", TURNAROUND_WORDS])
    .incidental()
    .help("From a removal to the unit's return to the depot's shelf.", "De la dépose au retour de l'unité dans le stock du dépôt.");

pub static ON_SITE: Field = Field::new("repaired_on_site", Measure::Risk, "Share repaired on site", "Part réparée sur site")
    .words(&["*repaired on site|*repaired locally|*repaired at site|*repaired at base|share repaired locally|share repaired at base|\
              fraction repaired on site|fraction repaired at base|fraction repaired locally|site repair share|site repair fraction|\
              site repair probability|base repair fraction|base repair share|base repair probability|local repair share|\
              local repair fraction|on site repair share|rts|*réparé sur site|*réparée sur site|*réparé sur place|*réparée sur place|\
              part réparée sur place|part réparée localement|taux de réparation sur site|taux de réparation locale|part de réparation locale|~r"])
    .if_empty(0.0)
    .incidental()
    .help("The share of removed units that the site repairs itself. None if absent.", "La part des unités déposées que le site répare lui-même. Aucune par défaut.");

pub static SENT_BACK: Field = Field::new("sent_to_depot", Measure::Risk, "Share sent to the depot", "Part envoyée au dépôt")
    .words(&["*nrts|nrts rate|not repairable this station|*sent to depot|share repaired at depot|fraction sent to depot|*envoyé au dépôt|\
              part réparée au dépôt|taux de retour au dépôt|taux de retour dépôt"])
    .if_empty(1.0)
    .incidental()
    .help("The rest (NRTS), in place of the share repaired on site.", "Le reste (NRTS), à la place de la part réparée sur site.");

pub static SITE_TAT: Field = Field::new("site_repair_time", Measure::Time, "Site repair time (h)", "Délai de réparation sur site (h)")
    .words(&["site tat|site turnaround|site turnaround time|site repair tat|repair time on site|repair time at site|on site repair time|\
              local repair time|local tat|base repair time|base repair cycle|base repair cycle time|base tat|repair time at base|brt|tat site|tat sur site|\
              tat local|temps de réparation sur site|temps de réparation sur place|délai de réparation sur place|délai de réparation locale|\
              temps de réparation locale|durée de réparation sur site|délai de réparation site|temps de réparation site"])
    .optional()
    .incidental()
    .help("From a removal to the unit's return to the site's shelf.", "De la dépose au retour de l'unité dans le stock du site.");

pub static SITE_STOCK: Field =
    Field { heading: Phrase::new("Stock", "Stock"), ..STOCK }.if_empty(0.0).incidental().help(
        "A column for each site, headed by its name. They may be left out under optimize.",
        "Une colonne par site, avec son nom pour en-tête. Elles peuvent manquer avec optimize.",
    );

pub static LISTED_SITE: Field = Field::new("site", Measure::Text, "Site", "Site")
    .words(&[SITE_WORDS, "~depot|~dépôt|~place"])
    .incidental()
    .sniff(|_| true)
    .help("As the table of sites names it.", "Tel que le tableau des sites le nomme.");

pub static LISTED_STOCK: Field = Field::new("quantity", Measure::Count, "Stock", "Stock")
    .words(&[STOCK_WORDS, "unrestricted|unrestricted stock|serviceable|serviceable stock|stock libre|~quantity|~quantité|~units|~menge|~cantidad"])
    .incidental()
    .help("The spares of that item held there.", "Les rechanges de cet article détenus sur ce site.");

pub static MAX_BACKORDERS: Field = Field::new("max_backorders", Measure::Number, "Most backorders", "Demandes en attente, au plus")
    .words(&["max backorders|maximum backorders|backorder limit|backorder cap|backorder target|target backorders|backorders ≤|max ebo|\
              ebo max|ebo target|target ebo|ebo limit|ebo ≤|demandes en attente max|maximum de demandes en attente|\
              objectif de demandes en attente|objectif ebo|ebo cible"])
    .bounds(Bounds::Positive)
    .shown(Shown::Probability)
    .help("The most backorders that the sites may have together.", "Le plus de demandes en attente que les sites peuvent avoir ensemble.");

const fn step(key: &'static str, measure: Measure, en: &'static str, fr: &'static str) -> Field {
    let field = Field::new(key, measure, en, fr).step().incidental();
    if matches!(measure, Measure::Rate) { field } else { field.shown(Shown::Probability) }
}

pub static IN_USE: Field =
    step("fleet_in_use", Measure::Number, "Fleet × use", "Parc × utilisation").shown(Shown::Amount).help(
        "The site's fleet, times the use of one equipment.",
        "Le parc du site, multiplié par l'utilisation d'un équipement.",
    );
pub static SHARE: Field =
    step("share_of_demand", Measure::Risk, "Share of the demand", "Part de la demande").shown(Shown::Percent);
pub static ALL_EQUIPMENTS: Field =
    step("equipments", Measure::Count, "Equipments of all sites", "Équipements de tous les sites");
pub static ALL_IN_USE: Field =
    step("fleet_in_use", Measure::Number, "Fleet × use of all sites", "Parc × utilisation de tous les sites");

pub static FLEET_DEMAND: Field =
    step("fleet_demand", Measure::Rate, "Removals on all sites (/h)", "Déposes de tous les sites (/h)")
        .help("The item's removals an hour.", "Les déposes de l'article par heure.");
pub static DEPOT_DEMAND: Field =
    step("depot_demand", Measure::Rate, "Demand on the depot (/h)", "Demande au dépôt (/h)");
pub static IN_REPAIR: Field = step("mean_in_repair", Measure::Number, "Mean in repair", "Moyenne en réparation");
pub static DEPOT_BACKORDERS: Field =
    step("depot_backorders", Measure::Number, "Orders waiting at the depot", "Commandes en attente au dépôt");
pub static DEPOT_VARIANCE: Field =
    step("depot_variance", Measure::Number, "Variance of the orders waiting", "Variance des commandes en attente");
pub static ON_ORDER: Field = step("mean_on_order", Measure::Number, "Mean on order", "Moyenne en commande");
pub static ON_ORDER_VARIANCE: Field =
    step("variance_on_order", Measure::Number, "Variance on order", "Variance en commande");

pub static HELD: Field = Field::new("held", Measure::Count, "Total stock", "Stock total")
    .words(&["~total|total spares|total units|all sites|tous sites|total rechanges"])
    .kin(&["cost"])
    .incidental()
    .help("The item's spares in all places.", "Les rechanges de l'article sur tous les sites.");

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    Backorders,
    FillRate,
    Availability,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    VariMetric,
    Exact,
    Metric,
}

pub const QUANTITIES: [Quantity; 3] = [Quantity::FillRate, Quantity::Backorders, Quantity::Availability];

const fn approximated(key: &'static str, measure: Measure, en: &'static str, fr: &'static str) -> Field {
    let field = Field::new(key, measure, en, fr).under(key);
    if matches!(measure, Measure::Number) { field.shown(Shown::Probability) } else { field }
}

/// A column and its total are one field, since a total under a site's column is that site's.
const fn exact(like: &Field, en: &'static str, fr: &'static str) -> Field {
    Field { heading: Phrase::new(en, fr), ..*like }.under(like.key).snapshot()
}

pub static EXACT_BACKORDERS: Field = exact(&BACKORDERS, "Backorders (exact)", "Demandes en attente (exact)")
    .words(&["backorders|ebo|expected backorders|total backorders|total ebo|ebo total|demandes en attente"])
    .kin(&["backorders_vari_metric", "backorders_metric"])
    .help(
        "The mean number of failures that wait for a spare on the sites.",
        "Le nombre moyen de pannes qui attendent un rechange sur les sites.",
    );
pub static EXACT_FILL_RATE: Field = exact(&FILL_RATE, "Fill rate (exact)", "Taux de service (exact)")
    .words(&["fill rate|taux de service|taux de satisfaction"])
    .kin(&["fill_rate_vari_metric", "fill_rate_metric"]);
pub static EXACT_AVAILABILITY: Field = exact(&AVAILABILITY, "Availability (exact)", "Disponibilité (exact)")
    .words(TOTAL_AVAILABILITY.words)
    .kin(&["availability_vari_metric", "availability_metric"])
    .help(
        "For a site, the product over its items. For the whole, the mean over the sites, weighted by their fleets.",
        "Pour un site, le produit sur ses articles. Pour l'ensemble, la moyenne des sites, pondérée par leurs parcs.",
    );

const LIVE: Phrase = Phrase::new(
    "By the VARI-METRIC approximation, which a formula can give.",
    "Par l'approximation VARI-METRIC, qu'une formule peut donner.",
);

pub static LIVE_BACKORDERS: Field = approximated(
    "backorders_vari_metric",
    Measure::Number,
    "Backorders (VARI-METRIC)",
    "Demandes en attente (VARI-METRIC)",
)
.help(LIVE.en, LIVE.fr);
pub static LIVE_FILL_RATE: Field =
    approximated("fill_rate_vari_metric", Measure::Chance, "Fill rate (VARI-METRIC)", "Taux de service (VARI-METRIC)")
        .help(LIVE.en, LIVE.fr);
pub static LIVE_AVAILABILITY: Field = approximated(
    "availability_vari_metric",
    Measure::Chance,
    "Availability (VARI-METRIC)",
    "Disponibilité (VARI-METRIC)",
)
.help(LIVE.en, LIVE.fr);
pub static METRIC_BACKORDERS: Field =
    approximated("backorders_metric", Measure::Number, "Backorders (METRIC)", "Demandes en attente (METRIC)");
pub static METRIC_FILL_RATE: Field =
    approximated("fill_rate_metric", Measure::Chance, "Fill rate (METRIC)", "Taux de service (METRIC)");
pub static METRIC_AVAILABILITY: Field =
    approximated("availability_metric", Measure::Chance, "Availability (METRIC)", "Disponibilité (METRIC)");

/// By quantity, then by method.
pub static FIGURES: [&Field; 9] = [
    &LIVE_BACKORDERS,
    &EXACT_BACKORDERS,
    &METRIC_BACKORDERS,
    &LIVE_FILL_RATE,
    &EXACT_FILL_RATE,
    &METRIC_FILL_RATE,
    &LIVE_AVAILABILITY,
    &EXACT_AVAILABILITY,
    &METRIC_AVAILABILITY,
];

impl Quantity {
    pub fn by(self, method: Method) -> &'static Field {
        FIGURES[3 * self as usize + method as usize]
    }
}
