//! The Weibull law of each kind of part, and what it says of a constant rate.

use rayon::prelude::*;
use serde_json::json;

use super::fields::*;
use crate::finding::Findings;
use crate::math::weibull::{self, Fit, Life};
use crate::recognise::field::Field;
use crate::recognise::{Reading, plain_text};
use crate::sheet::Value;
use crate::tables::estimates::{self, CHANGING_RATE, FAILURES};
use crate::tables::grouping;
use crate::tables::page::Tone;
use crate::tables::results::Prominence::{self, Added, Quiet, Reported};
use crate::tables::results::{Computed, Gap, ResultColumn, Results, every, value_of};
use crate::wording::{Lang, Shown, figure, phrases, say, shortened};

/// Past so many kinds, the sheet and the JSON report have the others' conclusions.
const MOST_CONCLUSIONS: usize = 8;

/// The units of one kind, or all of them.
pub struct Population {
    /// `Empty` for all.
    pub name: Value,
    items: Vec<usize>,
    pub lives: Computed<Vec<Life>>,
    pub fit: Computed<Fit>,
}

impl Population {
    pub fn fitted(confidence: Computed, name: Value, items: Vec<usize>, each: &[Computed<Life>]) -> Self {
        let lives = every(items.iter().map(|&item| each[item]));
        let fit =
            lives.as_ref().map_err(|gap| *gap).and_then(|lives| weibull::fit(lives, confidence?).ok_or(Gap::Undefined));
        Self { name, items, lives, fit }
    }
}

/// None where there is only one.
pub fn of_each_kind(reading: &Reading, each: &[Computed<Life>]) -> Vec<Population> {
    let (kinds, confidence) = (grouping::groups(reading, KIND_OF_PART.key), estimates::confidence(reading));
    if kinds.len() == 1 {
        return Vec::new();
    }
    kinds.into_par_iter().map(|(name, items)| Population::fitted(confidence, name, items, each)).collect()
}

/// The figures of a fit. A constant rate is believable if it is for each of the `kinds` that it pools.
pub fn figures(population: &Population, kinds: &[Population]) -> Vec<(&'static Field, Prominence, Computed<Value>)> {
    let of = |pick: fn(&Fit) -> f64| {
        let number = pick(&population.fit?);
        if number.is_finite() && number > 0.0 { Ok(number.into()) } else { Err(Gap::Undefined) }
    };
    let judged = if kinds.is_empty() { std::slice::from_ref(population) } else { kinds };
    let verdicts = || judged.iter().map(|kind| kind.fit.map(|fit| fit.allows_a_constant_rate()));
    let is_constant =
        if verdicts().any(|verdict| verdict == Ok(false)) { Ok(false) } else { every(verdicts()).map(|_| true) };
    vec![
        (&SHAPE, Reported, of(|fit| fit.shape.value)),
        (&SHAPE_LOW, Quiet, of(|fit| fit.shape.low)),
        (&SHAPE_HIGH, Quiet, of(|fit| fit.shape.high)),
        (&SCALE, Reported, of(|fit| fit.scale.value)),
        (&SCALE_LOW, Quiet, of(|fit| fit.scale.low)),
        (&SCALE_HIGH, Quiet, of(|fit| fit.scale.high)),
        (&B10, Reported, of(|fit| fit.b10.value)),
        (&B10_LOW, Reported, of(|fit| fit.b10.low)),
        (&B10_HIGH, Reported, of(|fit| fit.b10.high)),
        (&ROUGH_LOW, Quiet, of(|fit| fit.asymptotic_shape.0)),
        (&ROUGH_HIGH, Quiet, of(|fit| fit.asymptotic_shape.1)),
        (&CONSTANT, Quiet, is_constant.map(Value::Bool)),
    ]
}

/// The results that follow the table, with a line a kind. `hours` is the key of the column of times.
pub fn live_columns(reading: &Reading, kinds: &[Population], hours: &str, results: &mut Results) -> Vec<ResultColumn> {
    if kinds.is_empty() {
        return Vec::new();
    }
    let sums = |field: &Field| kinds.iter().map(|kind| results.sum_of(field, &kind.items)).collect::<Vec<_>>();
    let (failures, times, count) = (sums(&FAILED), sums(&UNIT_HOURS), kinds.len());
    let of_kind = grouping::of_this_group(reading, KIND_OF_PART.key, "kind_name", results);
    let mut columns = vec![
        ResultColumn::new(&FAILURES, Added, &format!("SUMIF({of_kind},all_{})", FAILED.key), count, |kind| {
            failures[kind]
        }),
        ResultColumn::new(&TOTAL_TIME, Added, &format!("SUMIF({of_kind},all_{hours})"), count, |kind| times[kind]),
    ];
    let values: Vec<_> = (0..count).map(|kind| estimates::values(reading, failures[kind], times[kind])).collect();
    for (index, (field, formula)) in estimates::formulas(reading, "kind_failures", "kind_total_time").iter().enumerate()
    {
        columns.push(ResultColumn::new(field, Added, formula, count, |kind| values[kind][index]));
    }
    columns
}

/// For the JSON report: each kind's name, and the keys of the totals.
pub fn section(kinds: &[Population], live: &[ResultColumn]) -> Vec<serde_json::Map<String, serde_json::Value>> {
    let entry = |(field, value): (&Field, Value)| {
        let value = match value {
            Value::Bool(yes) => json!(yes),
            Value::Number(count) if *field == FAILURES => json!(count as u64),
            other => json!(other.number()),
        };
        (field.key.to_owned(), value)
    };
    let of_kind = |(index, kind): (usize, &Population)| {
        let fitted = figures(kind, &[]).into_iter().map(|(field, _, value)| (field, value_of(value)));
        let all = live.iter().map(|column| (column.field, column.values[index].clone())).chain(fitted);
        [("name".to_owned(), json!(plain_text(&kind.name)))].into_iter().chain(all.map(entry)).collect()
    };
    kinds.iter().enumerate().map(of_kind).collect()
}

pub fn conclusions(
    reading: &Reading,
    whole: &Population,
    kinds: &[Population],
    findings: &mut Findings,
) -> Vec<(String, Tone)> {
    let lang = findings.lang;
    let mut conclude = |population: &Population| {
        let (text, tone) = conclusion(population.fit, lang)?;
        let (text, place) = match (&population.name, population.fit) {
            (Value::Empty, _) => (text, reading.origin(HOURS.key)),
            (name, fit) => {
                let name = shortened(&plain_text(name));
                let figures = fit
                    .map(|fit| [fit.shape.value, fit.scale.value, fit.b10.value].map(|number| rounded(number, lang)));
                let law = figures.map_or(String::new(), |[shape, scale, b10]| {
                    say!(lang, LAW, shape, scale, b10, reading.wear_unit().unwrap_or("h"))
                });
                (say!(lang, OF_KIND, name, law, text), reading.place(KIND_OF_PART.key, population.items[0]))
            }
        };
        if tone == Tone::Warning {
            findings.add(&CHANGING_RATE, place, text.clone());
        }
        Some((text, tone))
    };
    if kinds.is_empty() {
        return conclude(whole).into_iter().collect();
    }
    let each: Vec<_> = kinds.iter().filter_map(conclude).collect();
    let pooled = say!(lang, POOLED, kinds.len(), reading.heading(KIND_OF_PART.key, lang));
    [(pooled, Tone::Warning)].into_iter().chain(each.into_iter().take(MOST_CONCLUSIONS)).collect()
}

fn rounded(number: f64, lang: Lang) -> String {
    if number.is_finite() { figure(lang, (number * 100.0).round() / 100.0, Shown::Amount) } else { "∞".to_owned() }
}

fn conclusion(fit: Computed<Fit>, lang: Lang) -> Option<(String, Tone)> {
    let fit = match fit {
        Err(Gap::Undefined) => return Some((say!(lang, NO_FIT), Tone::Muted)),
        other => other.ok()?,
    };
    let [low, high] = [fit.shape.low, fit.shape.high].map(|shape| rounded(shape, lang));
    Some(match fit.allows_a_constant_rate() {
        true => (say!(lang, STEADY, low, high), Tone::Good),
        false => (say!(lang, if fit.shape.value > 1.0 { RISING } else { FALLING }, low, high), Tone::Warning),
    })
}

phrases! {
    NO_FIT: "No Weibull law is fitted: that takes two failures at ages that are known to differ, and none at age zero.",
        "Aucune loi de Weibull n'est ajustée : il faut deux pannes à des âges sûrement différents, et aucune à l'âge zéro.";
    POOLED: "The totals pool {0} kinds of part (“{1}”), and describe none of them. The sheet of Weibull fits has each one's own.",
        "Les totaux mêlent {0} types de pièce (« {1} »), et n'en décrivent aucun. La feuille des ajustements de Weibull donne ceux de chacun.";
    OF_KIND: "{0}{1}. {2}", "{0}{1}. {2}";
    LAW: ": β {0}, η {1} {3}, B10 {2} {3}", " : β {0}, η {1} {3}, B10 {2} {3}";
    STEADY: "A constant failure rate is believable: the Weibull shape lies between {0} and {1}.", "Un taux de panne constant est crédible : la forme de Weibull est entre {0} et {1}.";
    RISING: "The failure rate rises with age (wear-out): the Weibull shape lies between {0} and {1}.", "Le taux de panne monte avec l'âge (usure) : la forme de Weibull est entre {0} et {1}.";
    FALLING: "The failure rate falls with age (early failures): the Weibull shape lies between {0} and {1}.", "Le taux de panne baisse avec l'âge (jeunesse) : la forme de Weibull est entre {0} et {1}.";
}
