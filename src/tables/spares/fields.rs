//! The columns and labelled cells of a spares table.

use crate::recognise::field::{Bounds, Class, Field, Measure};
use crate::tables::common::{
    AVAILABILITY_WORDS, EQUIPMENT_WORDS, MTBF, PART_WORDS, QUANTITY_WORDS, STOCK_WORDS, TURNAROUND_WORDS,
    VAGUE_NAME_WORDS, YES_OR_NO, name_field,
};
use crate::wording::{Phrase, Shown};

pub static NAME: Field = name_field("Item", "Article", &[PART_WORDS, VAGUE_NAME_WORDS, EQUIPMENT_WORDS]);

pub static UNITS: Field = Field::new("units", Measure::Count, "n", "n")
    .words(&[QUANTITY_WORDS])
    .unless(&["history", "issues", "failures", "log"])
    .bounds(Bounds::WholeFrom(1))
    .help(
        "Units of this item in one equipment. 1 if there is no such column.",
        "Unités de cet article dans un équipement. 1 si la colonne est absente.",
    );

pub static POPULATION: Field = Field::new("population", Measure::Count, "Units in the fleet", "Unités dans le parc")
    .words(&["total qty installed|total installed|total installed qty|total qty fitted|total fitted|installed population|fleet population|\
              qty in fleet|total installed fleet|qty installed all equipment|quantité montée tous équipements|total units installed|quantité totale installée|quantité totale montée|quantité parc|quantité en parc|total installé"])
    .unless(&["units", "history", "issues", "failures", "log"])
    .bounds(Bounds::WholeFrom(1))
 .sniff(|_| true)
 .help("Units of this item in all the equipments together (N·n), in place of n.",
        "Unités de cet article dans tous les équipements réunis (N·n), à la place de n.",
    );

pub static DEMAND_OF_ONE: Field = Field::new("demand_per_equipment", Measure::Rate, "Demand per equipment (/year)", "Demande par équipement (/an)")
    .words(&["demand per equipment|usage per equipment|consumption per equipment|removals per equipment|failures per equipment|\
              demande par équipement|consommation par équipement|conso par équipement|déposes par équipement|pannes par équipement"])
    .unless(&["mtbf", "history", "demand"])
    .help("One equipment's demand, in place of n and MTBF.", "La demande d'un équipement, à la place de n et du MTBF.");

pub static DEMAND: Field = Field::new("demand", Measure::Rate, "Demand (/year)", "Demande (/an)")
    .words(&["*demand|*demande|demand rate|taux de demande|usage|consumption|consumption rate|~usage rate|*consommation|conso|~failures|~pannes|~défaillances|~removals|~déposes|\
              bedarf|verbrauch|demanda|consumo"])
    .unless(&["mtbf", "history"])
 .by_operating_hours(&MTBF)
 .help("The whole fleet's demand, in place of n, MTBF and fleet size.", "La demande de tout le parc, à la place de n, du MTBF et du nombre d'équipements.");

pub static TAT: Field = Field::new("tat", Measure::Time, "TAT (h)", "TAT (h)")
    .words(&[TURNAROUND_WORDS])
    .usually_in_days()
    .help("Turnaround: the time to get a spare back on the shelf.", "Délai de réapprovisionnement d'un rechange.");

pub static STOCK: Field = Field::new("stock", Measure::Count, "s", "s")
    .words(&[STOCK_WORDS])
    .headline()
    .help("Spares held. It may be empty under optimize.", "Rechanges en stock. Peut rester vide avec optimize.");

pub static PRICE: Field = Field::new("price", Measure::Money, "Unit cost", "Coût unitaire")
    .words(&["c|*unit cost|*unit price|price|price each|\
    pu ht|prix ht|prix unitaire ht|prix catalogue|prix/u|pmp|valeur unitaire|coût d'achat|coût rechange|list price|catalog price|\
    cost price|cost price per unit|prix de revient|standard cost|std cost|unit value|item cost|part cost|spare cost|\
    cost each|cost per unit|price per unit|purchase price|*prix unitaire|prix|pu|\
              prix unit|*coût unitaire|coût unit|cu|prix d'achat|tarif|~cost|~coût|preis|stückpreis|einzelpreis|stückkosten|~kosten|\
              precio|*precio unitario|coste unitario|costo unitario|~coste|~costo"])
    .help("The price of one spare.", "Le prix d'un rechange.");

pub static LEAST: Field = Field::new("min_stock", Measure::Count, "Least stock", "Stock minimum")
    .words(&["s min|min s|stock min|minimum stock|stock mini|min spares|~min|~mini|~minimum|~least|mindestbestand|stock mínimo"])
    .optional()
    .help("For optimize: never propose fewer.", "Pour optimize : ne jamais proposer moins.");

pub static MOST: Field = Field::new("max_stock", Measure::Count, "Most stock", "Stock maximum")
    .words(&["s max|max s|stock max|maximum stock|stock maxi|max spares|~max|~maxi|~maximum|~most|höchstbestand|stock máximo"])
    .optional()
    .help("For optimize: never propose more.", "Pour optimize : ne jamais proposer plus.");

pub static OWNED: Field = Field::new("owned", Measure::Count, "Already owned", "Déjà possédé")
    .words(&["stock owned|owned stock|stock already owned|spares owned|existing stock|possédé|stock possédé|déjà en stock|déjà acquis|\
              déjà acheté|stock existant|existant|stock détenu|~on hand|~stock on hand|~qty on hand|vorhanden"])
    .optional()
    .help("For optimize: spares already paid for, which cost nothing to keep.", "Pour optimize : rechanges déjà payés, qui ne coûtent rien à garder.");

pub const FLEET_WORDS: &str = "fleet|number of equipment|no of equipment|qty of equipment|equipment in service|equipment supported|\
    equipment in fleet|total fleet|units in service|installed base|fleet quantity|parc|taille du parc|parc installé|parc en service|\
    parc total|effectif du parc|équipements en service|flotte|taille de la flotte|flottengröße|flottengroesse|anzahl systeme|\
    anzahl anlagen|anzahl geräte|flota|tamaño de flota|número de equipos|n° de equipos";

pub static FLEET: Field = Field::new("fleet", Measure::Count, "Fleet size", "Nombre d'équipements")
    .words(&["~N", FLEET_WORDS])
    .bounds(Bounds::WholeFrom(1))
    .help(
        "How many equipments draw on the stock (N). 1 if absent.",
        "Combien d'équipements puisent dans le stock (N). 1 par défaut.",
    );

/// As a column it needs its full name, since "N" there is the n of each item.
pub static FLEET_OF_ITEM: Field = Field { words: &[FLEET_WORDS], sniff: Some(|_| true), ..FLEET };

pub static MAX_RISK: Field = Field::new("max_risk", Measure::Risk, "Highest risk", "Risque maximal")
    .words(&["niveau de risque|risque max|risque maxi|risque maximum|risque admissible|risque acceptable|risque accepté|risque cible|\
              objectif de risque|risque ≤|p max|p ≤|risque de rupture max|risque de rupture maximal|risk level|maximum risk|risk max|risk limit|\
              risk target|target risk|acceptable risk|risk ≤|max stockout risk|maximum stockout risk|stockout risk target|\
              maximales risiko|risikoniveau|riesgo máximo|nivel de riesgo"])
    .bounds(Bounds::OpenFraction)
    .help("The highest acceptable chance that some item runs out.", "La plus forte probabilité acceptable qu'un article soit en rupture.");

/// It becomes a highest risk.
pub static PROTECTION: Field = Field::new("no_stockout_target", Measure::Chance, "Target for 1-p", "Objectif de non-rupture")
    .words(&["service level|target service level|service level target|protection level|required protection|protection requise|confidence level|target (1-p)|objectif (1-p)|\
              target (service level)|niveau de service|niveau de protection|niveau de confiance|objectif pnrs|pnrs objectif|pnrs visée|\
              pnrs cible|probabilité de non-rupture visée"])
    .bounds(Bounds::OpenFraction)
    .help("The lowest chance that no item runs out, in place of a highest risk.", "La plus basse probabilité qu'aucun article ne manque, à la place d'un risque maximal.");

pub static CURRENCY: Field = Field::new("currency", Measure::Text, "Currency", "Devise")
    .words(&["monnaie|währung|moneda"])
    .optional()
    .help("It must be the same on every row.", "Elle doit être la même sur toutes les lignes.");

/// It becomes one of the two targets once its value is known.
pub static TARGET: Field = Field::new("target", Measure::Chance, "Target", "Objectif")
    .words(&["goal|objective|requirement|cible|exigence|ziel|objetivo"])
    .bounds(Bounds::OpenFraction)
    .help(
        "Under 50 %, a highest risk. Above, an availability, or a target for 1-p if the table has no availability.",
        "Sous 50 %, un risque maximal. Au-dessus, une disponibilité, ou un objectif de 1-p si le tableau n'a pas de disponibilité.",
    );

pub static BUDGET: Field = Field::new("budget", Measure::Money, "Budget", "Budget")
    .words(&["max budget|budget max|budget maximal|budget maximum|available budget|budget disponible|max cost|coût max|coût maximal|enveloppe|presupuesto"])
    .help("The most that may be spent, in the unit of the prices.", "La dépense maximale, dans l'unité des prix.");

pub static SINGLE_REPAIRER: Field =
    Field::new("single_repairer", Measure::Choice(YES_OR_NO), "Single repairer", "Réparateur unique")
        .words(&["one repairer|single repairman|un seul réparateur|1 seul réparateur|1 réparateur"])
        .help(
            "Yes if one repairer serves the n units, which lengthens the MDT.",
            "Oui si un seul réparateur sert les n unités, ce qui allonge le MDT.",
        );

pub static REPAIRERS: Field = Field::new("repairers", Measure::Count, "Repairers", "Réparateurs")
    .words(&["number of repairers|nombre de réparateurs"])
    .bounds(Bounds::WholeFrom(1))
    .help(
        "1 means a single repairer. More means one for each unit.",
        "1 signifie un réparateur unique. Davantage signifie un par unité.",
    );

pub const BACKORDER: &str = "backorder";

const MODELS: &[Class] = &[
    Class { code: "stockout", name: Phrase::new("stockout", "stockout"), words: "rupture" },
    Class { code: BACKORDER, name: Phrase::new(BACKORDER, BACKORDER), words: "ebo" },
];

pub static MODEL: Field = Field::new("wait_model", Measure::Choice(MODELS), "Model of the wait", "Modèle d'attente")
    .help(
        "stockout (p·TAT, the default) or backorder (the true mean wait).",
        "stockout (p·TAT, par défaut) ou backorder (la vraie attente moyenne).",
    );

pub static STOCKOUT: Field = Field::new("stockout", Measure::Risk, "p", "p")
    .words(&[
        "stockout probability|probability of stockout|stockout risk|probabilité de rupture|risque de rupture|P(X>s)",
    ])
    .shown(Shown::Probability)
    .help("The chance that the stock runs out.", "La probabilité de rupture du stock.");

pub static COST: Field = Field::new("cost", Measure::Money, "Cost", "Coût")
    .words(&["total cost|coût total|line cost|line total|montant ht|extended cost|stock cost|stock value|coût du stock|valeur du stock|montant|prix total|\
              total price|kosten|gesamtkosten|coste|costo|coste total|importe"])
    .help("The price of the spares held: s·C.", "Le prix des rechanges en stock : s·C.");

pub static SPEND: Field = Field::new("spend", Measure::Money, "Left to buy", "Reste à acheter")
    .help("The price of the spares not yet owned.", "Le prix des rechanges non encore possédés.");

pub static FILL_RATE: Field = Field::new("fill_rate", Measure::Chance, "Fill rate", "Taux de service")
    .words(&["taux de satisfaction|lieferbereitschaft"])
    .help("The share of failures served from the shelf.", "La part des pannes servies par le stock.");

pub static BACKORDERS: Field = Field::new("backorders", Measure::Number, "Backorders", "Demandes en attente")
    .words(&["ebo|expected backorders"])
    .shown(Shown::Probability)
    .help(
        "The mean number of failures waiting for a spare (EBO).",
        "Le nombre moyen de pannes qui attendent un rechange (EBO).",
    );

pub static AVAILABILITY_BACKORDER: Field =
    Field::new("availability_backorder", Measure::Chance, "Availability (backorder)", "Disponibilité (backorder)")
        .help(
            "The availability with the true mean wait, TAT·EBO/m.",
            "La disponibilité avec la vraie attente moyenne, TAT·EBO/m.",
        );

pub static TOTAL_NO_STOCKOUT: Field =
    Field::new("no_stockout", Measure::Chance, "Chance of no stock-out", "Probabilité de non-rupture")
        .words(&["1-P|probability of no stockout|pnrs"])
        .shown(Shown::Probability)
        .under("no_stockout")
        .help("The chance that no item runs out.", "La probabilité qu'aucun article ne soit en rupture.");

pub static TOTAL_RISK: Field = Field::new("stockout_risk", Measure::Risk, "Stock-out risk", "Risque de rupture")
    .words(&[
        "P|risk|risque|total risk|overall risk|risque total|risque global|stockout probability|probability of stockout|\
              probabilité de rupture|risque de rupture de stock|risiko|riesgo",
    ])
    .under("no_stockout")
    .help("The chance that some item runs out.", "La probabilité qu'au moins un article soit en rupture.");

pub static TOTAL_AVAILABILITY: Field = Field::new("availability", Measure::Chance, "Availability", "Disponibilité")
    .words(&[AVAILABILITY_WORDS, "total availability|overall availability|system availability|disponibilité totale|disponibilité globale|disponibilité système"])
    .under("availability").kin(&["availability_backorder"])
    .help("That of one equipment: the product over its items.", "Celle d'un équipement : le produit sur ses articles.");

pub static TOTAL_BACKORDER: Field =
    Field::new("availability_backorder", Measure::Chance, "Availability (backorder)", "Disponibilité (backorder)")
        .under("availability_backorder")
        .help("The same, with the true mean wait.", "La même, avec la vraie attente moyenne.");

pub static TOTAL_COST: Field = Field::new("cost", Measure::Money, "Total cost", "Coût total")
    .words(&["cost|coût|stock cost|coût du stock|coût du lot|stock value|valeur du stock|montant total|gesamtkosten|coste total"])
    .under("cost")
    .help("The price of the whole stock.", "Le prix de tout le stock.");

pub static WITHIN_BUDGET: Field =
    Field::new("within_budget", Measure::Choice(YES_OR_NO), "Within budget", "Budget respecté").help(
        "Whether what is left to buy fits the budget.",
        "Indique si ce qui reste à acheter tient dans le budget.",
    );

pub static PROPOSED: Field = Field::new("proposed_stock", Measure::Count, "Proposed s", "s proposé");
