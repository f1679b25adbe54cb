//! The inputs that change how often an item fails, how long it is awaited, or how many of it there are.

use crate::recognise::field::{Bounds, Counter, Field, Measure, NestingRoles, UsedBy};
use crate::wording::Shown;

const fn usage(key: &'static str, of: Counter, en: &'static str, fr: &'static str) -> Field {
    Field::new(key, Measure::Usage(of), en, fr).used_by(UsedBy::One).qualified_by(
        "fleet|parc|flotte|total|all|together|cumulé|tous|toutes|mon|monday|fri|friday|lun|lundi|ven|vendredi|weekend|week end|summer|winter|été|hiver",
        "calendar|calendaire|continuous|continu|permanent|always on|time base|base de temps|operating hour",
    )
}

pub static UTILISATION: Field = usage("utilisation", Counter::Hours, "Utilisation", "Taux d'utilisation").help(
    "How much one equipment runs: a share of the time, or hours a day, week, month or year. All the time if absent.",
    "Combien fonctionne un équipement : une part du temps, ou des heures par jour, semaine, mois ou an. Tout le temps par défaut.",
);

pub static FLEET_HOURS: Field = Field::new(
    "fleet_hours",
    Measure::Usage(Counter::Hours),
    "Equipments running at a time",
    "Équipements en marche à la fois",
)
.used_by(UsedBy::Fleet)
.words(&["total fleet hours per year"])
.bounds(Bounds::Positive)
.shown(Shown::Amount)
.help(
    "The operating hours of the whole fleet in a period, in place of one equipment's.",
    "Les heures de fonctionnement de tout le parc sur une période, à la place de celles d'un équipement.",
);

pub static CYCLES: Field = usage("cycles", Counter::Cycles, "Cycles an hour", "Cycles à l'heure").help(
    "For an MTBF in cycles: those of one equipment in a period, such as “Landings per year”.",
    "Pour un MTBF en cycles : ceux d'un équipement sur une période, comme « Atterrissages par an ».",
);

pub static DISTANCE: Field = usage("distance", Counter::Distance, "Kilometres an hour", "Kilomètres à l'heure").help(
    "For an MTBF in km or miles: the distance of one equipment in a period, such as “km per year”.",
    "Pour un MTBF en km ou en miles : la distance d'un équipement sur une période, comme « km par an ».",
);

pub static SHIFTS: Field = usage("shifts", Counter::Shifts, "Shifts a day", "Postes par jour")
    .help("With “Hours per shift”.", "Avec « Heures par poste ».");

pub static DAYS: Field = usage("days_in_use", Counter::Days, "Share of days in use", "Part des jours d'utilisation")
    .help(
        "Days a week, a month or a year, with a use for each day.",
        "Des jours par semaine, par mois ou par an, avec une utilisation par jour.",
    );

pub static WEEKS: Field =
    usage("weeks_in_use", Counter::Weeks, "Share of weeks in use", "Part des semaines d'utilisation")
        .help("Weeks a year, with a use for each week.", "Des semaines par an, avec une utilisation par semaine.");

pub static DUTY: Field = Field::new("duty_cycle", Measure::Usage(Counter::Hours), "Duty cycle", "Taux de sollicitation")
    .words(&["*duty cycle|duty|*duty factor|duty ratio|*usage factor|use factor|operating factor|operating ratio|item utilisation|item utilization|\
              on time|*taux de sollicitation|facteur de marche|facteur de service|taux de marche|taux de fonctionnement|taux d'emploi|\
              rapport cyclique|cycle de service|coefficient d'emploi|einschaltdauer|ciclo de trabajo"])
    .if_empty(1.0)
    .incidental()
    .help("The share of its equipment's use during which an item runs. 100 % if empty.", "La part de l'utilisation de son équipement pendant laquelle un article fonctionne. 100 % si la cellule est vide.");

const fn share(key: &'static str, en: &'static str, fr: &'static str) -> Field {
    Field::new(key, Measure::Risk, en, fr).if_empty(0.0).incidental()
}

pub static NO_FAULT_FOUND: Field = share("no_fault_found", "No fault found", "Déposes injustifiées")
    .words(&["*nff|nff rate|nff ratio|nff share|nff fraction|*no fault found|no fault found rate|no fault found share|no fault found ratio|\
              no fault found nff|nff no fault found|nff rate no fault found|no failure found|no trouble found|no defect found|ntf|rtok|retest ok|cnd|\
              false removals|false removal rate|unjustified removals|unconfirmed removals|taux de nff|taux de ras|~ras|*déposes injustifiées|\
              taux de déposes injustifiées|*fausses déposes|taux de fausses déposes|déposes non confirmées|pannes non confirmées"])
    .bounds(Bounds::UnderOne)
    .help("The share of removals in which nothing is wrong. Each still takes a spare.", "La part des déposes où rien n'est en panne. Chacune consomme quand même un rechange.");

pub static SCRAP: Field = share("scrap", "Scrap rate", "Taux de rebut")
    .words(&["*scrap|scrap share|scrap ratio|scrap fraction|scrap factor|scrap percentage|scrapped|share scrapped|scrappage|scrappage rate|*condemnation|\
              condemnation rate|condemned|ber|ber rate|beyond economic repair|beyond economical repair|discard rate|washout rate|attrition rate|*rebut|\
              taux de mise au rebut|taux de réforme|taux d'irréparables|irréparables|ausschuss|ausschussquote|verschrottungsrate|tasa de desecho"])
    .qualified_by("per year|a year|per an", "repairable|réparable|consumable|consommable|expendable|throwaway|jetable|irréparable")
.help("The share of removed units that are bought anew rather than repaired.", "La part des unités déposées qui sont rachetées plutôt que réparées.");

pub static PROCUREMENT: Field = Field::new("procurement_time", Measure::Time, "Procurement lead time (h)", "Délai d'achat (h)")
    .words(&["*procurement|procurement time|purchase lead time|purchasing lead time|production lead time|manufacturing lead time|supplier lead time|\
              new buy lead time|new part lead time|new unit lead time|lead time new|replacement lead time|reorder lead time|buy lead time|plt|procurement lt|\
              *scrapped units|replenishment of scrapped units|scrap lead time|scrap replacement time|scrap replacement lead time|lead time for scrapped units|\
              délai d'approvisionnement|délai d'achat neuf|délai neuf|délai de rachat|délai de fabrication|délai fournisseur|délai d'approvisionnement neuf|\
              remplacement des rebuts|délai de remplacement des rebuts|beschaffungszeit|plazo de compra|~lead time|~lt|~delivery time|\
              ~replenishment lead time|~replenishment time|~délai de livraison|~délai de réapprovisionnement|~lieferzeit|~wiederbeschaffungszeit"])
    .if_empty(0.0)
    .incidental()
    .only_beside(&["tat", "scrap"])
    .help("The time to replace a scrapped unit. The TAT is then that of a repair.", "Le délai pour remplacer une unité rebutée. Le TAT est alors celui d'une réparation.");

pub static TRANSIT: Field = Field::new("transit_time", Measure::Time, "Transit time (h)", "Temps de transport (h)")
    .words(&["transit|*transit time|*shipping time|*transport time|transportation time|shipment time|freight time|~shipping|~transport|transit delay|\
              shipping delay|round trip transit|round trip transit time|round trip shipping|round trip shipping time|round trip transport time|\
              transit round trip|transit time round trip|shipping time round trip|order and ship time|ost|*délai de transport|durée de transport|\
              temps de transit|délai de transit|acheminement|délai d'acheminement|temps d'acheminement|transport aller retour|délai de transport aller retour|\
              transportzeit|tiempo de tránsito|tiempo de transporte"])
    .if_empty(0.0)
    .incidental()
    .only_beside(&["tat"])
    .qualified_by("each way|one way|per way|per leg|each leg|single leg|aller simple|per trajet|per sens|chaque sens", "")
.help("Added to the TAT. Count both ways.", "S'ajoute au TAT. Comptez l'aller et le retour.");

pub static SUPPORT: Field = Field::new("support_period", Measure::Time, "Support period (h)", "Période de soutien (h)")
    .words(&["support duration|support horizon|period of support|provisioning period|initial provisioning period|sparing period|period without resupply|\
              time without resupply|mission length without resupply|mission without resupply|mission duration without resupply|no resupply period|self sufficiency period|autonomy|autonomy period|endurance|coverage period|period to cover|\
              durée de soutien|autonomie|durée d'autonomie|période d'autonomie|durée sans réapprovisionnement|période sans réapprovisionnement|\
              période à couvrir|durée à couvrir|versorgungszeitraum|periodo de soporte|~mission time|~mission duration|~mission length|~deployment|\
              ~deployment duration|~durée de mission|~horizon"])
    .incidental()
    .help("In place of the TAT: how long the stock must last with no resupply.", "À la place du TAT : la durée que le stock doit tenir sans réapprovisionnement.");

pub static INDENTURE: Field = Field::new("level", Measure::Text, "Indenture level", "Niveau de nomenclature")
    .words(&["~level|~lvl|~niveau|~niv|~ebene|~stufe|~nivel|indenture|indent|indent level|bom level|assembly level|structure level|explosion level|\
              breakdown level|niveau d'arborescence|niveau de décomposition|niveau d'indentation|stücklistenstufe"])
    .optional()
    .incidental()
    .help("In an indented list: 1, 2, 3, or 1.2.1. Quantities are then for one parent.", "Dans une nomenclature : 1, 2, 3, ou 1.2.1. Les quantités valent alors pour un parent.");

pub static PARENT: Field = Field::new("parent", Measure::Text, "Parent", "Ensemble parent")
    .words(&["nha|next higher assembly|parent item|parent part|parent part number|parent p/n|parent assembly|parent id|parent code|parent ref|nha p/n|\
              nha part number|part of|père|article père|référence père|ensemble supérieur|référence parent|article parent|übergeordnete baugruppe|padre|\
              ~assembly|~ensemble"])
    .optional()
    .incidental()
    .help("In place of a level: the name of the row that holds this one.", "À la place d'un niveau : le nom de la ligne qui contient celle-ci.");

pub static PARENTS: Field = Field::new("parents", Measure::Count, "Parents in one equipment", "Parents par équipement")
    .help("The product of the quantities above the item.", "Le produit des quantités au-dessus de l'article.");

pub static NESTING: NestingRoles =
    NestingRoles { level: &INDENTURE, parent: &PARENT, units: "units", parents: &PARENTS };

pub static EFFECTIVE_MTBF: Field =
    Field::new("effective_mtbf", Measure::Time, "Effective MTBF (h)", "MTBF effectif (h)").step().incidental().help(
        "The calendar hours between two removals of one unit.",
        "Les heures calendaires entre deux déposes d'une unité.",
    );

pub static EFFECTIVE_TAT: Field =
    Field::new("effective_tat", Measure::Time, "Effective TAT (h)", "TAT effectif (h)").step().incidental().help(
        "The mean time to get a spare back, with scrap and transit.",
        "Le délai moyen pour retrouver un rechange, rebut et transport compris.",
    );
