//! The columns of a system's two tables. In the classic layout, a heading is its two rows put together.

use crate::recognise::field::{Bounds, Class, Field, Measure};
use crate::tables::common::*;
use crate::tables::spares;
use crate::wording::Phrase;

pub static NUMBER: Field = Field::new("number", Measure::Text, "No.", "N°")
    .words(&["num|numéro|#|id|nr|unit no|unit number|n° équipement|function no|n° fonction|~repère|~code|~ref"])
    .identifying()
    .optional()
    .help(
        "What conditions call it by: E3 is unit 3, F2 function 2. Its rank if there is no such column.",
        "Son numéro dans les conditions : E3 est l'unité 3, F2 la fonction 2. Son rang si la colonne est absente.",
    );

pub static FUNCTION: Field =
    name_field("Function", "Fonction", &["name|nom|funktion|función|~description|~désignation|~libellé"]);

fn is_condition(text: &str) -> bool {
    let bytes = text.as_bytes();
    let starts_name =
        |index: usize| b"EFef".contains(&bytes[index]) && (index == 0 || !bytes[index - 1].is_ascii_alphanumeric());
    (0..bytes.len())
        .any(|index| starts_name(index) && text[index + 1..].trim_start().starts_with(|c: char| c.is_ascii_digit()))
}

pub static CONDITION: Field = Field::new("condition", Measure::Text, "Condition", "Condition")
    .words(&[
        "logic|logique|expression|équation|equation|condition de fonctionnement|success condition|bedingung|condición",
    ])
    .sniff(is_condition)
    .help(
        "When it works: * and, + or, ~ not, 2/3(E4+E5+E6) at least two of three.",
        "Quand elle est assurée : * et, + ou, ~ non, 2/3(E4+E5+E6) au moins deux sur trois.",
    );

pub static MISSION: Field = Field::new("mission", Measure::Time, "Mission time (h)", "Durée de mission (h)")
    .words(&[MISSION_WORDS, "horizon|simulation time|durée de simulation|~T|~durée|~duration"])
    .bounds(Bounds::Positive)
    .help("The time over which the availability is averaged.", "La durée sur laquelle la disponibilité est moyennée.");

pub static ANALYTIC: Field = Field::new("analytic", Measure::Chance, "Analytic", "Analytique")
    .words(&["analytic availability|disponibilité analytique|~availability|~disponibilité|~reliability|~fiabilité"])
    .help(
        "By the quick formula, with units taken as independent.",
        "Par la formule rapide, les unités étant supposées indépendantes.",
    );

pub static EXACT: Field = Field::new("exact", Measure::Chance, "Exact, long run", "Exacte, à long terme")
    .help("By Markov chains, in the steady state.", "Par chaînes de Markov, en régime permanent.");
pub static EXACT_MISSION: Field =
    Field::new("exact_mission", Measure::Chance, "Exact, over the mission", "Exacte, sur la mission").help(
        "By Markov chains, from all up with full stocks.",
        "Par chaînes de Markov, en partant tout en marche et stocks pleins.",
    );
pub static SIMULATED: Field =
    Field::new("simulated", Measure::Chance, "Simulated, over the mission", "Simulée, sur la mission");
pub static SIMULATED_LOW: Field =
    Field::new("simulated_low", Measure::Chance, "95 % interval, from", "Intervalle à 95 %, de");
pub static SIMULATED_HIGH: Field =
    Field::new("simulated_high", Measure::Chance, "95 % interval, to", "Intervalle à 95 %, à");
pub static RUNS: Field = Field::new("runs", Measure::Count, "Histories simulated", "Histoires simulées");
pub static SEED: Field = Field::new("seed", Measure::Count, "Seed", "Germe");

pub static UNIT: Field =
    name_field("Equipment", "Équipement", &[EQUIPMENT_WORDS, PART_WORDS, "~unit|~unité|~type|~description"]);

pub const LAWS: &[Class] = &[
    Class {
        code: "EXP",
        name: Phrase::new("EXP", "EXP"),
        words: "=expo|=exponential|=exponentielle|=exponentiel|=exponencial",
    },
    Class { code: "WEIBULL", name: Phrase::new("WEIBULL", "WEIBULL"), words: "=wei|=weib|=wbl" },
    Class {
        code: "LOGNORMAL",
        name: Phrase::new("LOGNORMAL", "LOGNORMAL"),
        words: "=logn|=lgn|=ln|=lognormale|=log normal|=log normale|=lognor",
    },
    Class {
        code: "FIXED",
        name: Phrase::new("FIXED", "FIXED"),
        words: "=fix|=fixe|=constant|=constante|=const|=cst|=det|=deterministic|=déterministe|=dirac",
    },
];

const fn law(key: &'static str, en: &'static str, fr: &'static str, words: &'static [&'static str]) -> Field {
    let field = Field::new(key, Measure::Choice(LAWS), en, fr).words(words).optional();
    field.help("EXP (the default), WEIBULL, LOGNORMAL or FIXED.", "EXP (par défaut), WEIBULL, LOGNORMAL ou FIXED.")
}

const fn parameter(key: &'static str, en: &'static str, fr: &'static str, words: &'static [&'static str]) -> Field {
    Field::new(key, Measure::Rate, en, fr).words(words).bounds(Bounds::Positive).optional().help(
        "Under EXP a rate. In hours otherwise: the scale of WEIBULL, the mean of LOGNORMAL, the duration of FIXED.",
        "Sous EXP, un taux. En heures sinon : l'échelle de WEIBULL, la moyenne de LOGNORMAL, la durée de FIXED.",
    )
}

const fn shape(key: &'static str, en: &'static str, fr: &'static str, words: &'static [&'static str]) -> Field {
    let field = Field::new(key, Measure::Number, en, fr).words(words).bounds(Bounds::Positive).optional();
    field.help(
        "β for WEIBULL, and σ of the logarithm for LOGNORMAL.",
        "β pour WEIBULL, et σ du logarithme pour LOGNORMAL.",
    )
}

pub static FAILURE_LAW: Field = law(
    "failure_law",
    "Failure law",
    "Loi de panne",
    &["panne loi|défaillance loi|loi de défaillance|failure distribution"],
);
pub static REPAIR_LAW: Field =
    law("repair_law", "Repair law", "Loi de réparation", &["réparation loi|repair distribution"]);
pub static RESUPPLY_LAW: Field = law(
    "resupply_law",
    "Resupply law",
    "Loi de réappro",
    &[
        "stock rechange loi|stock de rechange loi|stock loi|réappro loi|loi tat|tat law|stock law|spares law|spare stock law|resupply distribution",
    ],
);

pub static FAILURE_PARAMETER: Field = parameter(
    "failure_parameter",
    "Failure parameter",
    "Paramètre de panne",
    &[
        FAILURE_RATE_WORDS,
        "panne λ|panne lambda|panne paramètre|panne taux|panne η|défaillance λ|failure λ|failure lambda|failure scale|failure η",
    ],
);
pub static REPAIR_PARAMETER: Field = parameter(
    "repair_parameter",
    "Repair parameter",
    "Paramètre de réparation",
    &[
        "μ|mu|repair rate|taux de réparation|réparation μ|réparation mu|réparation paramètre|réparation taux|repair μ|repair mu|repair scale",
    ],
);
pub static RESUPPLY_PARAMETER: Field = parameter(
    "resupply_parameter",
    "Resupply parameter",
    "Paramètre de réappro",
    &[
        "resupply rate|taux de réappro|stock rechange paramètre|stock paramètre|stock parameter|spares parameter|spare stock parameter",
    ],
);

pub static FAILURE_SHAPE: Field = shape(
    "failure_shape",
    "Failure shape",
    "Forme de panne",
    &[
        "panne forme|panne β|panne beta|panne σ|panne sigma|panne paramètre 2|failure β|failure beta|failure σ|failure sigma|failure parameter 2|~β|~beta|~shape|~forme",
    ],
);
pub static REPAIR_SHAPE: Field = shape(
    "repair_shape",
    "Repair shape",
    "Forme de réparation",
    &[
        "réparation forme|réparation β|réparation beta|réparation σ|réparation sigma|réparation paramètre 2|repair β|repair beta|repair σ|repair sigma|repair parameter 2|~σ|~sigma",
    ],
);
pub static RESUPPLY_SHAPE: Field = shape(
    "resupply_shape",
    "Resupply shape",
    "Forme de réappro",
    &[
        "stock rechange forme|stock rechange β|stock rechange σ|stock rechange sigma|resupply β|resupply σ|resupply sigma|stock shape|tat shape|tat sigma",
    ],
);

pub static MEAN_UP: Field = Field { words: &[MEAN_LIFE_WORDS, "panne mtbf|failure mtbf"], optional: true, ..MTBF };
pub static MEAN_DOWN: Field =
    Field {
        words: &[MEAN_DOWN_WORDS, "réparation mdt|réparation mttr|repair mdt|repair mttr"], optional: true, ..MDT
    };

pub static TAT: Field = Field::new("tat", Measure::Time, "TAT (h)", "TAT (h)")
    .words(&[TURNAROUND_WORDS, "stock rechange tat|stock tat|spares tat|spare stock tat"])
    .optional()
    .help("The mean resupply time. Beside a resupply law and with no unit, it is that law's parameter: under EXP, a rate.",
        "Le délai moyen de réapprovisionnement. À côté d'une loi et sans unité, c'est le paramètre de cette loi : sous EXP, un taux.");

pub static STOCK_NUMBER: Field = Field::new("stock_number", Measure::Text, "Stock no.", "N° de stock")
    .words(&["stock rechange n°|stock de rechange n°|stock n°|stock #|stock id|stock name|numéro de stock|spares no|spare stock no|stock group|pool|spares pool|~stock"])
    .optional()
    .help("Units with one number share a stock, described on its first row. If empty, a spare is always at hand.",
        "Les unités de même numéro partagent un stock, décrit sur sa première ligne. Si elle est vide, un rechange est toujours disponible.");

pub static SPARES: Field = Field::new("spares", Measure::Count, "S", "S")
    .words(&["~stock|stock rechange s|stock s|spares s|spare stock s", STOCK_WORDS])
    .optional()
    .help("How many spares the stock holds.", "Le nombre de rechanges du stock.");

pub static PRICE: Field = Field { optional: true, ..spares::fields::PRICE }.incidental().help(
    "The price of one spare, on the first row of its stock.",
    "Le prix d'un rechange, sur la première ligne de son stock.",
);

pub static COST: Field = Field::new("cost", Measure::Money, "Stock cost", "Coût du stock")
    .words(&["~cost|stock value|valeur du stock"])
    .incidental()
    .help("The price of the spares held: S·C.", "Le prix des rechanges en stock : S·C.");

pub static STANDBY: Field = Field::new("standby", Measure::Text, "Rests when", "En veille si")
    .words(&["standby condition|standby when|cold standby|rest condition|dormant|passive|passif|veille|condition de veille|condition de repos|repos|\
              au repos si|redondance passive|condition de passivité"])
    .optional()
    .help("Cold standby: the unit does not age while this condition holds.", "Redondance passive : l'unité ne vieillit pas tant que cette condition est vraie.");

pub static GIVEN_RELIABILITY: Field =
    Field::new("given_reliability", Measure::Chance, "R", "R").words(&[RELIABILITY_WORDS]).optional().help(
        "In place of the laws. Only the analytic result is then given.",
        "À la place des lois. Seul le résultat analytique est alors donné.",
    );

pub static GIVEN_AVAILABILITY: Field =
    Field::new("given_availability", Measure::Chance, "Given availability", "Disponibilité donnée")
        .words(&["~availability|~disponibilité|~a|~d|~verfügbarkeit|~disponibilidad"])
        .optional()
        .help("The same, as an availability.", "De même, sous forme de disponibilité.");

pub static QUANTITY: Field = Field::new("quantity", Measure::Text, "Quantity", "Quantité").words(&["n|qpa"]).unused(
    "A row is one unit. Give each unit its own row and number.",
    "Une ligne est une unité. Donnez à chacune sa ligne et son numéro.",
);

/// Read so that it is not reported as unknown. The exact method runs wherever it can.
pub static MARKOV: Field =
    Field::new("markov", Measure::Text, "Markov", "Markov").optional().help("Ignored.", "Ignorée.");

pub static UP_TIME: Field = Field::new("mean_up", Measure::Time, "Mean up time (h)", "Temps moyen de marche (h)");
pub static DOWN_TIME: Field = Field::new("mean_repair", Measure::Time, "Mean repair (h)", "Réparation moyenne (h)");
pub static RESUPPLY_TIME: Field = Field::new("mean_resupply", Measure::Time, "Mean resupply (h)", "Réappro moyen (h)");
/// Under its usual heading, it would pass for an input.
pub static UNIT_RATE: Field = Field { words: &["spares drawn|rechanges tirés"], ..FAILURE_RATE }
    .plainly("Spares drawn (/h)", "Rechanges tirés (/h)");
pub static WHOLE_SYSTEM: Field = Field::new(
    "analytic",
    Measure::Chance,
    "System availability by formula",
    "Disponibilité du système par la formule",
);
