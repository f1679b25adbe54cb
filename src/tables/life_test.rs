//! `life-test`: units on test, each failed or still running.

use super::common::*;
use super::estimates::{self, FAILURES, HIGH, LOW, MEAN, RATE};
use super::page::Tone;
use super::results::Prominence::{Added, Quiet, Reported};
use super::results::{Computed, Gap, Input, Results, every};
use super::{Context, Example, Kind};
use crate::finding::{Findings, rules};
use crate::math::weibull::{self, Fit};
use crate::recognise::Reading;
use crate::recognise::field::{Bounds, Class, Field, Measure, Schema};
use crate::sheet::Value;
use crate::wording::{Phrase, Shown, figure, phrases, say};

const MOST_UNITS_FITTED: f64 = 5e6;

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "life-test",
        inputs: &[&HOURS, &STATE, &CENSORED, &COUNT, &NAME],
        parameters: &[&CONFIDENCE, &ON_TEST],
        results: &[&FAILED],
        totals: &[&FAILURES, &TOTAL_TIME, &RATE, &MEAN, &LOW, &HIGH, &SHAPE, &SCALE],
        needs: &["time state", "time censored", "time!"],
        ..Schema::EMPTY
    },
    title: Phrase::new("Life test", "Essai de durée de vie"),
    about: ABOUT,
    interpret,
    compute,
    rules: RULES,
    examples: &[Example {
        parameters: &[(&CONFIDENCE, "0.9")],
        columns: &[&NAME, &HOURS, &STATE],
        rows: &[
            "A;210;Failed|Défaillant",
            "B;480;Failed|Défaillant",
            "C;890;Failed|Défaillant",
            "D;1350;Failed|Défaillant",
            "E;1500;Running|En fonctionnement",
            "F;1500;Running|En fonctionnement",
        ],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

static NAME: Field = name_field(
    "Unit",
    "Unité",
    &[
        "specimen|sample|éprouvette|échantillon|serial number|n° de série|s/n",
        PART_WORDS,
        EQUIPMENT_WORDS,
        VAGUE_NAME_WORDS,
    ],
);

static HOURS: Field = Field::new("time", Measure::Time, "Time on test (h)", "Durée d'essai (h)")
    .words(&["time to failure|ttf|failure time|hours to failure|temps avant panne|temps jusqu'à défaillance|durée avant défaillance|\
              ~time|~t|~durée|~duration|~temps|~hours|~heures|~age|~life|~lifetime|~durée de vie|~time on test|~test time|~durée d'essai|\
              ~Time on test (h)|~Durée d'essai (h)|~operating hours|~running time|~operating time|~temps de fonctionnement|\
              ~durée de fonctionnement|~laufzeit|~lebensdauer|~zeit|~tiempo|~duración"])
    .help("Until it failed, or until the test stopped.", "Jusqu'à sa panne, ou jusqu'à l'arrêt de l'essai.");

const STATES: &[Class] = &[
    Class {
        code: "0",
        name: Phrase::new("Running", "En fonctionnement"),
        words: "=s|=c|=no|=non|=n|=false|=faux|=nein|running|working|ok|survived|suspended|suspension|censored|not failed|\
    unfailed|pass|ras|conforme|en cours|removed|retiré|no fail|\
    no failure|passed|\
                operating|alive|fonctionnement|fonctionne|en marche|en service|survivant|suspendu|censuré|censurée|non défaillant|\
                pas de panne|sans panne|sans défaillance|intakt|zensiert|in betrieb|funcionando|censurado",
    },
    Class {
        code: "1",
        name: Phrase::new("Failed", "Défaillant"),
        words: "=f|=d|=x|=yes|=y|=oui|=true|=vrai|=ja|=si|failed|failure|fail|ko|hs|broken|dead|not working|\
    stopped working|rompu|\
    not running|not ok|nok|\
                défaillant|défaillante|défaillance|panne|cassé|hors service|ne fonctionne|ausgefallen|ausfall|defekt|fallo|fallado",
    },
];

static STATE: Field = Field::new("state", Measure::Choice(STATES), "State", "État")
    .words(&[
        "status|statut|failed|failure|f/s|défaillant|défaillance|en panne|result|résultat|outcome|event|zustand|estado",
    ])
    .sniff(|_| true)
    .help("Failed (1, yes) or still running (0, no).", "Défaillant (1, oui) ou encore en fonctionnement (0, non).");

static CENSORED: Field = Field::new("censored", Measure::Choice(YES_OR_NO), "Censored", "Censuré")
    .words(&["suspended|suspension|suspendu|censure|censoring|still running|running|en fonctionnement|survived|zensiert|censurado"])
    .unless(&["state"])
    .sniff(|_| true)
    .help("In place of the state: yes if it is still running.", "À la place de l'état : oui s'il fonctionne encore.");

static COUNT: Field = Field::new("count", Measure::Count, "Quantity", "Quantité")
    .words(&[QUANTITY_WORDS, "effectif|frequency"])
    .bounds(Bounds::WholeFrom(1))
    .help(
        "How many units the row stands for. 1 if there is no such column.",
        "Combien d'unités la ligne représente. 1 si la colonne est absente.",
    );

static ON_TEST: Field = Field::new("units_on_test", Measure::Text, "Units on test", "Unités en essai")
    .words(&["sample size|number of units on test|number of units tested|nombre d'unités en essai|taille de l'échantillon"])
    .unused(
        "Only the rows count. Give the units still running a row too, with their time, their state and a quantity.",
        "Seules les lignes comptent. Donnez aussi une ligne aux unités encore en marche, avec leur durée, leur état et une quantité.",
    );

static FAILED: Field = Field::new("counted_failures", Measure::Count, "Failures counted", "Pannes comptées").help(
    "1 for a failure, 0 for a unit still running.",
    "1 pour une panne, 0 pour une unité encore en fonctionnement.",
);
static UNIT_HOURS: Field = Field::new("unit_hours", Measure::Time, "Hours counted", "Heures comptées");

static TOTAL_TIME: Field = Field::new("total_time", Measure::Time, "Total time (h)", "Temps cumulé (h)")
    .words(&["temps total|durée totale|durée cumulée|cumulative time|total hours|total test time"])
    .under("time")
    .help("Of all the units, failed or not.", "Celui de toutes les unités, défaillantes ou non.");

static SHAPE: Field = Field::new("weibull_shape", Measure::Number, "Weibull shape β", "Forme de Weibull β")
    .help("Under 1 the rate falls with age, over 1 it rises.", "Sous 1 le taux baisse avec l'âge, au-dessus il monte.");
static SCALE: Field = Field::new("weibull_scale", Measure::Time, "Weibull scale η (h)", "Échelle de Weibull η (h)")
    .help("The age by which 63 % have failed.", "L'âge auquel 63 % sont en panne.");
static SHAPE_LOW: Field = Field::new("weibull_shape_low", Measure::Number, "β, lower bound", "β, borne inférieure");
static SHAPE_HIGH: Field = Field::new("weibull_shape_high", Measure::Number, "β, upper bound", "β, borne supérieure");
pub static CONSTANT: Field =
    Field::new("constant_rate", Measure::Choice(YES_OR_NO), "Constant rate believable", "Taux constant crédible");

fn interpret(reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    if !reading.has(STATE.key) && !reading.has(CENSORED.key) {
        let finding = findings.add(&ASSUMPTION, reading.origin(HOURS.key), say!(findings.lang, ALL_FAILED));
        // Any other column may say which units were still running.
        if !reading.outline().unread.is_empty() {
            finding.ask();
        }
    }
    reading
}

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let [time, state, censored, count] = [&HOURS, &STATE, &CENSORED, &COUNT].map(|field| Input::of(reading, field));
    let failed = |item| if state.is_given() { state.at(item) } else { Ok(1.0 - censored.or(item, 0.0)?) };
    let flag = match (state.is_given(), censored.is_given()) {
        (true, _) => "state",
        (_, true) => "(1-censored)",
        _ => "1",
    };
    let mut results = Results::of(reading);
    let times_count = if count.is_given() { "*count" } else { "" };
    results.add(&FAILED, Added, &format!("{flag}{times_count}"), |item| Ok(failed(item)? * count.or(item, 1.0)?));
    results.add(&UNIT_HOURS, Quiet, &format!("time{times_count}"), |item| Ok(time.at(item)? * count.or(item, 1.0)?));
    let (failures, total_time) = (results.sum(&FAILED), results.sum(&UNIT_HOURS));
    results.add_total(&FAILURES, Added, "SUM(all_counted_failures)", failures);
    results.add_total(
        &TOTAL_TIME,
        Added,
        if count.is_given() { "SUM(all_unit_hours)" } else { "SUM(all_time)" },
        total_time,
    );
    let formulas = estimates::formulas(reading, "total_failures", "total_total_time");
    for ((field, formula), value) in formulas.into_iter().zip(estimates::values(reading, failures, total_time)) {
        results.add_total(field, Added, &formula, value);
    }
    let units =
        every((0..reading.count()).map(|item| Ok((time.at(item)?, failed(item)? == 1.0, count.or(item, 1.0)?))));
    let fit = units.and_then(|units| fitted(&units, estimates::confidence(reading)?));
    results.add_total(&SHAPE, Reported, "", fit.map(|fit| fit.shape));
    results.add_total(&SCALE, Reported, "", fit.map(|fit| fit.scale));
    results.add_total(&SHAPE_LOW, Quiet, "", fit.map(|fit| fit.shape_low));
    results.add_total(&SHAPE_HIGH, Quiet, "", fit.map(|fit| fit.shape_high));
    results.add_total(
        &CONSTANT,
        Quiet,
        "",
        fit.map(|fit| Value::Bool((fit.shape_low..=fit.shape_high).contains(&1.0))),
    );
    results.statements.extend(conclusion(reading, fit, findings));
    results.assumptions.extend(estimates::assumption(reading, findings.lang));
    results
}

fn fitted(units: &[(f64, bool, f64)], confidence: f64) -> Computed<Fit> {
    if units.iter().map(|(.., count)| count).sum::<f64>() > MOST_UNITS_FITTED {
        return Err(Gap::Undefined);
    }
    let each: Vec<_> =
        units.iter().flat_map(|&(time, failed, count)| std::iter::repeat_n((time, failed), count as usize)).collect();
    weibull::fit(&each, confidence).ok_or(Gap::Undefined)
}

fn conclusion(reading: &Reading, fit: Computed<Fit>, findings: &mut Findings) -> Option<(String, Tone)> {
    let lang = findings.lang;
    let fit = match fit {
        Err(Gap::Undefined) => return Some((say!(lang, NO_FIT), Tone::Muted)),
        other => other.ok()?,
    };
    let [low, high] =
        [fit.shape_low, fit.shape_high].map(|shape| figure(lang, (shape * 100.0).round() / 100.0, Shown::Amount));
    if (fit.shape_low..=fit.shape_high).contains(&1.0) {
        return Some((say!(lang, STEADY, low, high), Tone::Good));
    }
    let text = say!(lang, if fit.shape > 1.0 { RISING } else { FALLING }, low, high);
    findings.add(&CHANGING_RATE, reading.origin(HOURS.key), text.clone());
    Some((text, Tone::Warning))
}

rules! {
    CHANGING_RATE "changing-rate" Warning {
        title: "Failure rate not constant", "Taux de panne non constant";
        about: "The Weibull fit of a life test, or the Laplace test of a log, rejects a constant rate. One MTBF then describes the past only, and a spares calculation on it may mislead.",
            "L'ajustement de Weibull d'un essai, ou le test de Laplace d'un historique, rejette un taux constant. Un MTBF unique ne décrit alors que le passé, et un calcul de rechanges fondé sur lui peut tromper.";
        example: "A shape β between 2.1 and 4.3: the units wear out.", "Une forme β entre 2,1 et 4,3 : les unités s'usent.";
    }
}

phrases! {
    ABOUT: "The failure rate is the failures over the total time, that of units still running included. A Weibull law, fitted by maximum likelihood, says whether that rate is constant.",
        "Le taux de défaillance est le nombre de pannes sur le temps cumulé, unités encore en fonctionnement comprises. Une loi de Weibull, ajustée par maximum de vraisemblance, dit si ce taux est constant.";
    ALL_FAILED: "There is no state column, so every unit is taken to have failed. Add one if some were still running.",
        "Il n'y a pas de colonne d'état : toutes les unités sont supposées défaillantes. Ajoutez-en une si certaines fonctionnaient encore.";
    NO_FIT: "No Weibull law is fitted: that takes two failures at different times, and at most five million units.",
        "Aucune loi de Weibull n'est ajustée : il faut deux pannes à des temps différents, et au plus cinq millions d'unités.";
    STEADY: "A constant failure rate is believable: the Weibull shape lies between {0} and {1}.", "Un taux de panne constant est crédible : la forme de Weibull est entre {0} et {1}.";
    RISING: "The failure rate rises with age (wear-out): the Weibull shape lies between {0} and {1}.", "Le taux de panne monte avec l'âge (usure) : la forme de Weibull est entre {0} et {1}.";
    FALLING: "The failure rate falls with age (early failures): the Weibull shape lies between {0} and {1}.", "Le taux de panne baisse avec l'âge (jeunesse) : la forme de Weibull est entre {0} et {1}.";
}
