//! `life-test`: units on test or in service, each failed or still running.

mod fields;
mod fits;
mod lives;
mod sheet;

use self::fields::*;
use self::fits::Population;
use self::lives::Lives;
use super::common::CONFIDENCE;
use super::estimates::{self, FAILURES, HIGH, LOW, MEAN, RATE};
use super::failure_log::PERIOD_END;
use super::results::Prominence::{Added, Quiet};
use super::results::Results;
use super::{Context, Example, Kind};
use crate::finding::Findings;
use crate::recognise::Reading;
use crate::recognise::field::Schema;
use crate::sheet::Value;
use crate::wording::{Phrase, phrases};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "life-test",
        inputs: &[
            &HOURS,
            &STATE,
            &CENSORED,
            &COUNT,
            &ENTRY,
            &LAST_UP,
            &FAILED_BY,
            &INSTALLED,
            &REMOVED,
            &NAME,
            &KIND_OF_PART,
        ],
        parameters: &[&CONFIDENCE, &ON_TEST, &PERIOD_END],
        results: &[&FAILED],
        totals: &[&FAILURES, &TOTAL_TIME, &RATE, &MEAN, &LOW, &HIGH, &SHAPE, &SCALE, &B10],
        needs: &["time state", "time censored", "time!", "last_up failed_by", "time last_up!", "installed! removed"],
        ages_share_a_unit: true,
        ..Schema::EMPTY
    },
    title: Phrase::new("Life test", "Essai de durée de vie"),
    about: ABOUT,
    interpret: lives::interpret,
    compute,
    rules: estimates::RULES,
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

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let (lives, mut results, lang) = (Lives::of(reading), Results::of(reading), findings.lang);
    let each: Vec<_> = (0..reading.count()).map(|item| lives.checked(item, findings)).collect();
    let hours = lives.add_columns(&each, &mut results);
    let (failures, total_time) = (results.sum(&FAILED), results.sum(&UNIT_HOURS));
    results.add_total(&FAILURES, Added, "SUM(all_counted_failures)", failures);
    results.add_total(&TOTAL_TIME, Added, &format!("SUM(all_{hours})"), total_time);
    let formulas = estimates::formulas(reading, "total_failures", "total_total_time");
    for ((field, formula), value) in formulas.into_iter().zip(estimates::values(reading, failures, total_time)) {
        results.add_total(field, Added, &formula, value);
    }

    let whole = Population::fitted(estimates::confidence(reading), Value::Empty, (0..reading.count()).collect(), &each);
    let kinds = fits::of_each_kind(reading, &each);
    for (field, prominence, value) in fits::figures(&whole, &kinds) {
        results.add_total(field, if kinds.is_empty() { prominence } else { Quiet }, "", value);
    }
    results.statements = fits::conclusions(reading, &whole, &kinds, findings);
    let columns = fits::live_columns(reading, &kinds, hours, &mut results);
    if !kinds.is_empty() {
        results.add_section("groups", &fits::section(&kinds, &columns));
    }
    results.pages.extend(sheet::page(
        if kinds.is_empty() { std::slice::from_ref(&whole) } else { &kinds },
        &columns,
        lang,
    ));
    results.pages.iter_mut().for_each(|page| sheet::put_in_own_unit(page, reading));
    results.assumptions.extend(estimates::assumption(reading, lang));
    results.assumptions.extend(lives.assumptions(whole.lives.as_deref().unwrap_or_default(), lang));
    results
}

phrases! {
    ABOUT: "The failure rate is the failures over the total time, that of units still running included. A Weibull law, fitted by maximum likelihood, says whether that rate is constant.",
        "Le taux de défaillance est le nombre de pannes sur le temps cumulé, unités encore en fonctionnement comprises. Une loi de Weibull, ajustée par maximum de vraisemblance, dit si ce taux est constant.";
}
