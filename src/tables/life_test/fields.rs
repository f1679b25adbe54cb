//! The columns and labelled cells of life data.

use crate::recognise::field::{Bounds, Class, Field, Measure};
use crate::tables::common::*;
use crate::wording::{Phrase, Shown};

pub static NAME: Field = name_field(
    "Unit",
    "Unité",
    &[
        "specimen|sample|éprouvette|échantillon|serial number|n° de série|s/n|unit id|unit no|serial|serial no",
        PART_WORDS,
        EQUIPMENT_WORDS,
        VAGUE_NAME_WORDS,
    ],
);

pub static HOURS: Field = Field::new("time", Measure::Time, "Time on test (h)", "Durée d'essai (h)")
    .words(&["time to failure|ttf|failure time|hours to failure|temps avant panne|temps jusqu'à défaillance|durée avant défaillance|\
              ~time|~t|~durée|~duration|~temps|~hours|~heures|~age|~life|~lifetime|~durée de vie|~time on test|~test time|~durée d'essai|\
              ~Time on test (h)|~Durée d'essai (h)|~operating hours|~running time|~operating time|~temps de fonctionnement|\
              ~durée de fonctionnement|~laufzeit|~lebensdauer|~zeit|~tiempo|~duración|\
              state end time|time to event|survival time|age at failure|tiempo hasta el fallo|tiempo hasta la falla|tempo até a falha|\
              tempo até falha|tempo de falha|tiempo de falla|~survival|~time in service|~service hours|~hours run|~run time|~running hours|~exit age|~exit time|~exit|~end age|\
              ~heures de fonctionnement|~betriebsstunden|~horas|~tempo|~idade|~edad|~vida|\
              cycles to failure|km to failure|miles to failure|cycles à rupture|~days|~months|~years|~jours|~cycles|~km|~kilometers|~kilometres|~miles"])
    .help("Until it failed, or until the test stopped.", "Jusqu'à sa panne, ou jusqu'à l'arrêt de l'essai.");

const STATES: &[Class] = &[
    Class {
        code: "0",
        name: Phrase::new("Running", "En fonctionnement"),
        words: "=s|=c|=no|=non|=n|=false|=faux|=nein|running|working|ok|survived|suspended|suspension|censored|not failed|\
    unfailed|pass|ras|conforme|en cours|removed|retiré|no fail|\
    no failure|passed|\
                operating|alive|fonctionnement|fonctionne|en marche|en service|survivant|suspendu|censuré|censurée|non défaillant|\
                pas de panne|sans panne|sans défaillance|intakt|zensiert|in betrieb|funcionando|censurado|\
                =r|=rc|=right|=susp|=cens|=falso|=falsch|=não|in service|active|good|suspendido|suspenso|suspensão|operando|em operação|en servicio",
    },
    Class {
        code: "1",
        name: Phrase::new("Failed", "Défaillant"),
        words: "=f|=d|=x|=yes|=y|=oui|=true|=vrai|=ja|=si|failed|failure|fail|ko|hs|broken|dead|not working|\
    stopped working|rompu|\
    not running|not ok|nok|\
                défaillant|défaillante|défaillance|panne|cassé|hors service|ne fonctionne|ausgefallen|ausfall|defekt|fallo|fallado|\
                =e|=i|=l|=left|=sim|=wahr|=verdadero|=verdadeiro|exact|event|died|left censored|interval|interval censored|falla|falha|falhou|avería",
    },
];

pub static STATE: Field = Field::new("state", Measure::Choice(STATES), "State", "État")
    .words(&[
        "status|statut|failed|failure|f/s|défaillant|défaillance|en panne|result|résultat|outcome|event|zustand|estado|\
         state f or s|f or s|event observed|failure flag|failed flag|is failed|has failed|failure indicator|event indicator|failure status|\
         événement|falla|fallo|falha|evento|ausfall|~observed|~delta|~fail|~censoring|~censor|~censored|~censoring indicator|~censoring type|~censure",
    ])
    .sniff(|_| true)
    .help("Failed (1, yes) or still running (0, no).", "Défaillant (1, oui) ou encore en fonctionnement (0, non).");

pub static CENSORED: Field = Field::new("censored", Measure::Choice(YES_OR_NO), "Censored", "Censuré")
    .words(&["suspended|suspension|suspendu|censure|censoring|still running|running|en fonctionnement|survived|zensiert|censurado|\
              is censored|right censored|censoring indicator|censor|cens|censura"])
    .unless(&["state"])
    .sniff(|_| true)
    .help("In place of the state: yes if it is still running.", "À la place de l'état : oui s'il fonctionne encore.");

pub static COUNT: Field = Field::new("count", Measure::Count, "Quantity", "Quantité")
    .words(&[QUANTITY_WORDS, "effectif|frequency|freq|number in state|number of failures|number failed"])
    .bounds(Bounds::WholeFrom(1))
    .help(
        "How many units the row stands for. 1 if there is no such column.",
        "Combien d'unités la ligne représente. 1 si la colonne est absente.",
    );

pub static ON_TEST: Field = Field::new("units_on_test", Measure::Text, "Units on test", "Unités en essai")
    .words(&["sample size|number of units on test|number of units tested|nombre d'unités en essai|taille de l'échantillon"])
    .unused(
        "Only the rows count. Give the units still running a row too, with their time, their state and a quantity.",
        "Seules les lignes comptent. Donnez aussi une ligne aux unités encore en marche, avec leur durée, leur état et une quantité.",
    );

pub static FAILED: Field = Field::new("counted_failures", Measure::Count, "Failures counted", "Pannes comptées").help(
    "1 for a failure, 0 for a unit still running.",
    "1 pour une panne, 0 pour une unité encore en fonctionnement.",
);
pub static UNIT_HOURS: Field = Field::new("unit_hours", Measure::Time, "Hours counted", "Heures comptées");

pub static TOTAL_TIME: Field = Field::new("total_time", Measure::Time, "Total time (h)", "Temps cumulé (h)")
    .words(&["temps total|durée totale|durée cumulée|cumulative time|total hours|total test time"])
    .under("time")
    .help("Of all the units, failed or not.", "Celui de toutes les unités, défaillantes ou non.");

pub static AGE: Field = Field::new("age_reached", Measure::Time, "Age reached (h)", "Âge atteint (h)").step();

pub static ENTRY: Field = Field::new("entry", Measure::Time, "Age at entry (h)", "Âge à l'entrée (h)")
    .words(&["entry age|entry time|age at entry|age on entry|left truncation|left truncated|left trunc|truncation time|truncation age|\
              truncation|start age|starting age|age at start|initial age|hours at start|hours at entry|âge d'entrée|âge initial|\
              âge au début|troncature|eintrittsalter|edad de entrada|edad inicial|idade de entrada|idade inicial|~tl|~trunc|~entrée"])
    .if_empty(0.0)
    .help(
        "Its age when it came under observation, if it was not new. Earlier failures would have gone unseen.",
        "Son âge au début de l'observation, s'il n'était pas neuf. Des pannes antérieures seraient passées inaperçues.",
    );

pub static LAST_UP: Field = Field::new("last_up", Measure::Time, "Last seen working (h)", "Vu en marche à (h)")
    .words(&["last inspection|last inspected|last good|last good inspection|last ok|last seen ok|last known good|last working|\
              previous inspection|last check|ok at|working at|interval start|start of interval|lower time|time lower|left time|time left|\
              lower age|dernière inspection|dernier contrôle|inspection précédente|dernier contrôle bon|dernière visite|début d'intervalle|\
              letzte inspektion|letzte prüfung|última inspección|última inspeção|~lower|~left|~lower bound|~lower limit|~borne inférieure|~xl"])
    .optional()
    .help(
        "Its age at the last inspection that it passed, where a failure is only found at the next.",
        "Son âge à la dernière inspection réussie, quand une panne n'est constatée qu'à la suivante.",
    );

pub static FAILED_BY: Field = Field::new("failed_by", Measure::Time, "Found failed (h)", "Trouvé en panne à (h)")
    .words(&["found failed at|failure found|failure found at|first bad|first failed inspection|failed inspection|next inspection|\
              interval end|end of interval|upper time|time upper|right time|time right|upper age|panne constatée|panne constatée à|\
              trouvé défaillant|inspection suivante|fin d'intervalle|~upper|~right|~upper bound|~upper limit|~borne supérieure|~xr|\
              ~failed at|~found at|~inspection"])
    .only_beside(&["last_up"])
    .optional()
    .help("In place of the time, and empty if it is still running.", "À la place de la durée, et vide s'il fonctionne encore.");

pub static INSTALLED: Field = Field::new("installed", Measure::Date, "Installed on", "Date de pose")
    .words(&["install date|installation date|date installed|date of installation|fitted on|date fitted|in service date|\
              commissioning date|commissioned|date d'installation|date de montage|date de mise en service|mise en service|posé le|\
              einbaudatum|inbetriebnahme|fecha de instalación|fecha de montaje|data de instalação"])
    .sniff(crate::recognise::is_date)
    .incidental()
    .help("With the date of failure, in place of the time.", "Avec la date de panne, à la place de la durée.");

pub static REMOVED: Field = Field::new("removed", Measure::Date, "Failed on", "Date de dépose")
    .words(&["failure date|date failed|date of failure|removal date|date removed|removed on|replacement date|date replaced|\
              date de panne|date de défaillance|date de remplacement|déposé le|ausfalldatum|ausbaudatum|fecha de fallo|fecha de falla|\
              fecha de avería|data da falha|data de falha"])
    .sniff(crate::recognise::is_date)
    .only_beside(&["installed"])
    .incidental()
    .optional()
    .help("Empty if it is still running.", "Vide s'il fonctionne encore.");

pub static KIND_OF_PART: Field = Field::new("group", Measure::Text, "Kind of part", "Type de pièce")
    .words(&["part type|type of part|component type|equipment type|equipment class|asset type|asset class|unit type|item type|product type|part family|subset id|\
              subset|population|type de composant|type d'équipement|type de matériel|bauteiltyp|tipo de componente|tipo de pieza|\
              tipo de peça|tipo de equipo|tipo de equipamento|~group|~groupe|~family|~famille|~model|~modèle|~modelo|~type|~typ|~tipo|\
              ~category|~catégorie|~class|~product|~produit|~design|~part|~part number|~part name|~component|~composant|~pièce|\
              ~organe|~référence|~item|~bauteil|~componente|~pieza|~peça|~gruppe|~grupo"])
    .optional()
    .incidental()
    .grouping()
    .help("Each kind gets a fit of its own.", "Chaque type a son propre ajustement.");

pub static SHAPE: Field = Field::new("weibull_shape", Measure::Number, "Weibull shape β", "Forme de Weibull β")
    .shown(Shown::Amount)
    .help("Under 1 the rate falls with age, over 1 it rises.", "Sous 1 le taux baisse avec l'âge, au-dessus il monte.");
pub static SCALE: Field = Field::new("weibull_scale", Measure::Time, "Weibull scale η (h)", "Échelle de Weibull η (h)")
    .help("The age by which 63 % have failed.", "L'âge auquel 63 % sont en panne.");
pub static B10: Field = Field::new("b10", Measure::Time, "B10 life (h)", "Durée de vie B10 (h)")
    .help("The age by which 10 % have failed.", "L'âge auquel 10 % sont en panne.");

const fn bound(key: &'static str, measure: Measure, en: &'static str, fr: &'static str) -> Field {
    Field::new(key, measure, en, fr).help("By the likelihood ratio.", "Par le rapport de vraisemblance.")
}

pub static SHAPE_LOW: Field = bound("weibull_shape_lr_low", Measure::Number, "β, lower bound", "β, borne inférieure");
pub static SHAPE_HIGH: Field = bound("weibull_shape_lr_high", Measure::Number, "β, upper bound", "β, borne supérieure");
pub static SCALE_LOW: Field =
    bound("weibull_scale_low", Measure::Time, "η, lower bound (h)", "η, borne inférieure (h)");
pub static SCALE_HIGH: Field =
    bound("weibull_scale_high", Measure::Time, "η, upper bound (h)", "η, borne supérieure (h)");
pub static B10_LOW: Field = bound("b10_low", Measure::Time, "B10, lower bound (h)", "B10, borne inférieure (h)");
pub static B10_HIGH: Field = bound("b10_high", Measure::Time, "B10, upper bound (h)", "B10, borne supérieure (h)");

pub static ROUGH_LOW: Field =
    Field::new("weibull_shape_low", Measure::Number, "β, asymptotic lower bound", "β, borne inférieure asymptotique");
pub static ROUGH_HIGH: Field =
    Field::new("weibull_shape_high", Measure::Number, "β, asymptotic upper bound", "β, borne supérieure asymptotique");
pub static CONSTANT: Field =
    Field::new("constant_rate", Measure::Choice(YES_OR_NO), "Constant rate believable", "Taux constant crédible");
