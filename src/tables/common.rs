//! The fields, words and rules that several kinds share.

use crate::finding::rules;
use crate::recognise::field::{Bounds, Class, Field, Measure, NAME};
use crate::wording::{NO, Phrase, Shown, YES};

pub const PART_WORDS: &str = "part number|part no|p/n|pn|part|part name|item|item name|item no|item code|item ref|item ref no|item number|part ref|part code|material|material number|stock code|nsn|code pièce|n° article|n° pièce|article|code article|désignation|\
    designation|référence|réf|ref|pièce|nom|name|lru|url|sku|spare part|pièce de rechange|composant|component|élément|organe|\
    bezeichnung|teil|teilenummer|artikel|bauteil|komponente|pieza|artículo|denominación|referencia|componente|nombre pieza";
pub const EQUIPMENT_WORDS: &str = "equipment|equipment name|equipment id|équipement|machine|machine id|asset|asset id|asset name|matériel|\
    appareil|installation|device|anlage|maschine|gerät|equipo|máquina|activo";
pub const VAGUE_NAME_WORDS: &str = "~type|~description|~libellé|~label|~id|~code|~n°|~no|~num|~numéro|~repère|~tag|~unit|~unité|~système|\
    ~system|~sous-ensemble|~module|~typ|~tipo|~descripción|~beschreibung|~nr";
pub const MEAN_LIFE_WORDS: &str = "*mtbf|*mttf|mtbf per unit|mtbf each|mut|~mtbur|~mtbr|*mean time between failures|mean time to failure|\
    tmbf|mtbd|mcbf|mcbur|mkbf|~mean life|\
    mean up time|\
    moyenne des temps de bon fonctionnement|temps moyen de bon fonctionnement|temps moyen entre pannes|temps moyen entre défaillances|\
    mittlere betriebsdauer|mittlerer ausfallabstand|tiempo medio entre fallos|tiempo medio entre fallas|tmef";
pub const FAILURE_RATE_WORDS: &str = "λ|lambda|failure rate|taux de panne|taux de défaillance|tx de panne|hazard rate|fr|fit|fpmh|\
    ausfallrate|tasa de fallos|tasa de fallas|tasa de averías";
const AS_FAILURE_RATE: &str = "/λ|/lambda|/λ unitaire|/lambda unitaire|/unit λ|/λg|/λp|/λb|/λ de base|/λ corrigé|/base failure rate|/base rate|/generic rate|/taux de base|/taux unitaire|/λ générique|/generic failure rate|\
    /unit failure rate|/base fit|/fit each|/base fit each|/unit fit|/fit per part|/part failure rate|/adjusted failure rate|/*failure rate|/*taux de panne|/*taux de défaillance|/tx de panne|/hazard rate|/fit|/fpmh|/afr|\
    /*ausfallrate|/*tasa de fallos|/tasa de fallas|/tasa de averías|~/fr|~/removal rate|~/taux de dépose";
pub const MEAN_DOWN_WORDS: &str = "*mdt|mean down time|~*mttr|~mean time to repair|~mean time to restore|temps moyen d'arrêt|\
    temps moyen d'indisponibilité|~temps moyen de réparation|~repair time|~temps de réparation|~durée de réparation|replacement time|\
    swap time|remove and replace time|temps de dépose pose|~durée d'intervention|~temps d'immobilisation|~tmr|\
    temps de remplacement|temps d'échange|durée d'échange|~down time|~temps d'arrêt|~durée d'indisponibilité|~reparaturzeit|\
    ~reparaturdauer|mittlere ausfallzeit|~ausfallzeit|~tiempo de reparación|~tiempo medio de reparación|~tmpr";
const AS_REPAIR_RATE: &str = "~/μ|~/mu|~/*repair rate|~/*taux de réparation|~/reparaturrate|~/tasa de reparación";
pub const TURNAROUND_WORDS: &str = "*tat|*turnaround|*turn around time|turnaround time|*lead time|lt|*resupply time|\
    rtat|plt|pipeline time|repair cycle time|temps de retour|durée de boucle|boucle de réparation|\
    resupply|\
    *replenishment time|replenishment lead time|repair lead time|repair turnaround|repair turnaround time|repair tat|procurement lead time|\
    supplier lead time|*delivery time|del time|planned deliv time|delivery|order and ship time|reorder time|*délai|délai de réapprovisionnement|\
    délai d'approvisionnement|délai de livraison|délai fournisseur|*temps de réapprovisionnement|durée de réapprovisionnement|\
    réapprovisionnement|~délai de réparation|temps de rotation|*lieferzeit|*wiederbeschaffungszeit|wbz|durchlaufzeit|*plazo|\
    plazo de entrega|plazo de reposición|tiempo de reposición|tiempo de entrega|plazo de reaprovisionamiento";
pub const STOCK_WORDS: &str = "s|stock|spares|rechanges|stock level|stocking level|\
    spares holding|pool size|float|volant|quantité stockée|stock initial|initial stock|stock retenu|stock s|~recommended spares|\
    ~recommended qty|~quantité recommandée|~proposed stock|~stock proposé|~soh|~stock disponible|\
    niveau de stock|spares held|spare stock|spare quantity|spares qty|\
    number of spares|no of spares|nb de rechanges|quantité de rechanges|quantité en stock|qty in stock|stock qty|quantité stock|in stock|en stock|\
    stock de rechange|lot de rechanges|dotation|base stock|current stock|stock actuel|~on hand|~stock on hand|~qty on hand|~inventory|\
    ~spare parts|~pièces de rechange|bestand|lagerbestand|ersatzteile|repuestos|existencias|nivel de stock|recambios";
pub const AVAILABILITY_WORDS: &str = "availability|avail|disponibilité|operational availability|disponibilité opérationnelle|ao|~a|~d|~do|\
    steady state availability|disponibilité asymptotique|verfügbarkeit|disponibilidad";
pub const RELIABILITY_WORDS: &str = "reliability|fiabilité|r(t)|zuverlässigkeit|fiabilidad|confiabilidad";
pub const QUANTITY_WORDS: &str = "n|qty|quantité|qpa|qpe|qps|qty per equipment|units per equipment|no per equipment|number per equipment|\
    qty per a/c|qty per unit|qty per assembly|qty per nha|qty per parent|qty per assy|qty per next higher assembly|qty per end item|qpei|\
    qty per shipset|extended qty|number installed|no installed|nombre installé|nombre monté|\
    quantité par ensemble|quantité par parent|no off|number fitted|fit qty|installed qty|qty installed|qty fitted|\
    quantité par équipement|nb par équipement|quantité montée|quantité installée|quantité unitaire|multiplicité|nb d'exemplaires|\
    coefficient de montage|coef de montage|occurrences|~units|~nombre|~count|~installed|~number of units|~nb d'unités|~nb d'éléments|\
    anzahl|menge|stückzahl|anzahl pro system|anzahl je anlage|anzahl pro anlage|menge pro anlage|menge je anlage|cantidad|cantidad por equipo|~unidades";
pub const MISSION_WORDS: &str =
    "mission time|mission duration|mission|durée de mission|temps de mission|missionsdauer|tiempo de misión";

pub const YES_OR_NO: &[Class] = &[
    Class { code: "1", name: YES, words: "=y|=o|=x|=true|=vrai|=ja|=si|=wahr|=ok" },
    Class { code: "0", name: NO, words: "=n|=false|=faux|=nein|=falsch|=nok|=ko" },
];

pub const fn name_field(en: &'static str, fr: &'static str, words: &'static [&'static str]) -> Field {
    Field::new(NAME, Measure::Text, en, fr)
        .words(words)
        .optional()
        .help("What the row is called.", "Le nom de la ligne.")
}

pub static MTBF: Field = Field::new("mtbf", Measure::Time, "MTBF (h)", "MTBF (h)")
    .words(&[MEAN_LIFE_WORDS, AS_FAILURE_RATE])
    .usually_in_hours()
    .bounds(Bounds::Positive)
    .help(
        "Mean up time of one unit. A failure rate λ will do instead.",
        "Temps moyen de bon fonctionnement d'une unité. Un taux de panne λ convient aussi.",
    );

pub static MDT: Field =
    Field::new("mdt", Measure::Time, "MDT (h)", "MDT (h)").words(&[MEAN_DOWN_WORDS, AS_REPAIR_RATE]).help(
        "Mean down time with a spare at hand. A repair rate μ will do instead.",
        "Durée moyenne d'arrêt, rechange disponible. Un taux de réparation μ convient aussi.",
    );

pub static TIME: Field = Field::new("time", Measure::Time, "t (h)", "t (h)")
    .words(&[
        MISSION_WORDS,
        "t|~time|~temps|~durée|~duration|horizon|operating time|temps de fonctionnement|~zeit|~tiempo",
    ])
    .optional()
    .help(
        "The time at which, or over which, results are wanted.",
        "L'instant auquel, ou la durée sur laquelle, on veut les résultats.",
    );

pub static AVAILABILITY: Field = Field::new("availability", Measure::Chance, "Availability", "Disponibilité")
    .words(&[AVAILABILITY_WORDS])
    .kin(&["availability_backorder", "availability_at"])
    .help("The long-run share of time up.", "La part du temps en marche, à long terme.");

pub static RELIABILITY: Field = Field::new("reliability", Measure::Chance, "Reliability", "Fiabilité")
    .words(&[RELIABILITY_WORDS, "~r"])
    .help("The chance of no failure over the time.", "La probabilité de n'avoir aucune panne sur la durée.");

pub static FAILURE_RATE: Field =
    Field::new("failure_rate", Measure::Rate, "Failure rate (/h)", "Taux de défaillance (/h)")
        .words(&[FAILURE_RATE_WORDS])
        .help("Failures an hour of up time.", "Pannes par heure de fonctionnement.");

pub static NO_STOCKOUT: Field = Field::new("no_stockout", Measure::Chance, "1-p", "1-p")
    .plainly("No stock-out (1-p)", "Non-rupture (1-p)")
    .words(&["no stock-out (1-p)|non-rupture (1-p)|probability of no stockout|no stockout|no stockout probability|p(no stockout)|probabilité de non rupture|non rupture|\
              proba de non rupture|pnrs|pnr|P(X≤s)|protection level|\
    probability of sufficiency|pos|probabilité de non rupture de stock|~taux de couverture|\
    ~service level|~niveau de service"])
    .shown(Shown::Probability)
    .help("The chance that the stock does not run out: P(X ≤ s).", "La probabilité de non-rupture du stock : P(X ≤ s).");

pub static CONFIDENCE: Field = Field::new("confidence", Measure::Chance, "Confidence level", "Niveau de confiance")
    .words(&["confiance|konfidenzniveau|nivel de confianza"])
    .bounds(Bounds::OpenFraction)
    .help("Of the two-sided bounds. 90 % if absent.", "Celui des bornes bilatérales. 90 % par défaut.");

pub const UNAVAILABILITY_WEIGHT: Phrase = Phrase::new("Unavailability", "Indisponibilité");

rules! {
    IMPLAUSIBLE "implausible-input" Warning {
        title: "Implausible input", "Donnée peu plausible";
        about: "An input is valid but unlikely: a down time above the MTBF, a rate under an MTBF heading, or a duration under a rate's heading. It is used as it is.",
            "Une donnée est valide mais improbable : une durée d'arrêt supérieure au MTBF, un taux sous un en-tête MTBF, ou une durée sous l'en-tête d'un taux. Elle est utilisée telle quelle.";
        example: "0.00002 under “MTBF (h)”.", "0,00002 sous « MTBF (h) ».";
    }
    MISSING_INPUT "missing-input" Error {
        title: "Input missing", "Donnée manquante";
        about: "A column or a labelled cell that some results need is not there. Those results are left without a value.",
            "Une colonne ou une cellule libellée nécessaire à certains résultats est absente. Ces résultats restent sans valeur.";
        example: "A spares table with no stock column, under annotate.", "Un tableau de rechanges sans colonne de stock, avec annotate.";
    }
    INCONSISTENT "inconsistent-inputs" Error {
        title: "Inputs that contradict each other", "Données contradictoires";
        about: "Each cell is valid, but they cannot all be true. What depends on them is left without a value. It is a warning when the results do not depend on the doubtful cell.",
            "Chaque cellule est valide, mais elles ne peuvent pas toutes être vraies. Ce qui en dépend reste sans valeur. C'est un avertissement si les résultats ne dépendent pas de la cellule douteuse.";
        example: "k = 4 with n = 3, or stops that add up to more than the required time.", "k = 4 avec n = 3, ou des arrêts dont la somme dépasse le temps requis.";
    }
    ASSUMPTION "assumption" Warning {
        title: "Value assumed", "Valeur supposée";
        about: "The sheet does not give something that the method needs, and the message says what stands in for it.",
            "La feuille ne donne pas un élément dont la méthode a besoin, et le message dit ce qui le remplace.";
        example: "A failure log with no observation period uses the span of its dates.", "Un historique sans durée d'observation utilise l'étendue de ses dates.";
    }
}
