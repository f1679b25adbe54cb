//! `failure-log`: from a row a stop to an MTBF, an MTTR and an availability for each machine.

mod breakdown;
mod checks;
mod fields;
mod ledger;
mod machines;
mod period;
mod settling;
mod sheet;
mod stops;
mod trends;

pub use self::fields::{FAILURE, OBSERVED, OWN_FAILURES, PERIOD, PERIOD_END, PERIOD_START};

use self::fields::*;
use self::ledger::Ledger;
use self::machines::Machines;
use self::stops::Stops;
use super::common::CONFIDENCE;
use super::estimates::{self, FAILURES, HIGH, LOW, MEAN, RATE};
use super::life::Use;
use super::modifiers::{DAYS, SHIFTS, UTILISATION, WEEKS};
use super::part_numbers;
use super::results::Prominence::Quiet;
use super::results::Results;
use super::{Context, Example, Kind};
use crate::finding::Findings;
use crate::recognise::Reading;
use crate::recognise::field::{Counter, Schema};
use crate::wording::{Phrase, phrases, say};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "failure-log",
        inputs: &[
            &START,
            &END,
            &START_TIME,
            &END_TIME,
            &DOWN,
            &WORK_TYPE,
            &REASON_AS_TYPE,
            &CAUSE_AS_TYPE,
            &PREVENTIVE,
            &COUNT,
            &CORRECTIVE,
            &RUNNING,
            &WATCHED,
            &MACHINE,
            &FAILED_PART,
            &CAUSE,
        ],
        parameters: &[&PERIOD, &PERIOD_START, &PERIOD_END, &CONFIDENCE, &UTILISATION, &SHIFTS, &DAYS, &WEEKS, &SKIP],
        results: &[&FAILURE, &HOURS],
        totals: &[&FAILURES, &DOWN_TIME, &LOGGED, &MEAN, &RATE, &LOW, &HIGH, &MTTR, &AVAILABILITY],
        needs: &[
            "down!",
            "down period",
            "start! down",
            "name start down",
            "start! end",
            "start end!",
            "name start end",
            "start end period",
            "name start start_time end_time",
            "start! start_time end_time",
            "name! start",
            "count time_running",
            "count time_watched",
        ],
        excludes: &[&super::common::MTBF],
        events: Some(&ROLES),
        ..Schema::EMPTY
    },
    title: Phrase::new("Failure log", "Historique des pannes"),
    about: ABOUT,
    interpret: settling::interpret,
    compute,
    rules: checks::RULES,
    examples: &[Example {
        parameters: &[(&PERIOD, "8760"), (&CONFIDENCE, "0.9")],
        columns: &[&MACHINE, &START, &END, &WORK_TYPE],
        rows: &[
            "Press|Presse;45675.25;45675.75;Corrective|Correctif",
            "Oven|Four;45712.5;45713.75;Corrective|Correctif",
            "Press|Presse;45760.375;45760.5;Corrective|Correctif",
            "Press|Presse;45810.25;45810.625;Preventive|Préventif",
            "Robot|Robot;45835.5;45835.625;Corrective|Correctif",
            "Press|Presse;45871.75;45872.5;Corrective|Correctif",
            "Oven|Four;45925.25;45926;Corrective|Correctif",
            "Press|Presse;45990.5;45990.75;Corrective|Correctif",
        ],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

/// Dated failures with no down time, which say nothing of a machine, and enough of the demand for spares.
pub static LIST: Kind = Kind {
    schema: Schema {
        kind: "failures",
        inputs: &[&START, &WORK_TYPE, &PREVENTIVE, &UNITS_FAILED],
        parameters: &[&PERIOD, &PERIOD_START, &PERIOD_END],
        needs_if_linked: &["start!"],
        ..Schema::EMPTY
    },
    title: Phrase::new("Failures", "Pannes"),
    about: ABOUT_LIST,
    compute: |reading, _, findings| {
        let (stops, mut results) = (Stops::of(reading), Results::of(reading));
        stops.add_moments(&mut results);
        results.add(&FAILURE, Quiet, &stops.failure_formula(), |item| stops.failure(item));
        part_numbers::add_text_key(reading, &mut results);
        checks::preventive_work(&stops, findings);
        checks::dates(&stops, &period::add(&stops, &mut results, findings), findings);
        results
    },
    ..Kind::PLAIN
};

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let (stops, mut results, lang) = (Stops::of(reading), Results::of(reading), findings.lang);
    stops.add_moments(&mut results);
    let ledger = Ledger::of(&stops);
    ledger.add_columns(&mut results);
    part_numbers::add_text_key(reading, &mut results);
    let period = period::add(&stops, &mut results, findings);
    checks::all(&ledger, &period, findings);

    let machines = Machines::of(&ledger, &period, &results);
    let mut groups = machines.add(&mut results);
    groups.columns.extend(trends::columns(&machines, findings));
    let by_name = breakdown::by_name(&machines);
    for (key, _, lines) in &by_name {
        results.add_section(key, lines);
    }
    let by_period = breakdown::by_period(&machines);
    by_period.iter().for_each(|(_, lines)| results.add_section("periods", lines));
    let quality = ledger.quality();
    results.add_section("quality", &quality);
    results.statements.extend(quality.statements(lang));
    results.pages.push(sheet::page(reading, &groups, &quality, by_period.as_ref(), &by_name, lang));
    results.groups = Some(groups);

    results.assumptions.extend(estimates::assumption(reading, lang));
    results.assumptions.extend(stops.assumptions(lang));
    let used = Use::of(reading, Counter::Hours);
    used.check(reading, findings);
    results.assumptions.extend(used.described(reading, lang).map(|inputs| say!(lang, RUNS_PART_TIME, inputs)));
    results
}

phrases! {
    ABOUT: "Each machine is watched for the same period T. Its MTBF is T less its down time, over its failures. With dates, the Laplace test says whether failures come at a constant rate.",
        "Chaque machine est suivie pendant la même durée T. Son MTBF est T moins son temps d'arrêt, divisé par ses pannes. Avec des dates, le test de Laplace dit si les pannes arrivent à taux constant.";
    ABOUT_LIST: "Each row is a failure of one part somewhere in the fleet, during the observation period T.", "Chaque ligne est une panne d'une pièce quelque part dans le parc, pendant la durée d'observation T.";
    RUNS_PART_TIME: "The up time is multiplied by the share of time in use, from {0}, so the MTBF is in operating hours. The availability is over the calendar.",
        "Le temps de marche est multiplié par la part du temps d'utilisation, d'après {0} : le MTBF est en heures de fonctionnement. La disponibilité porte sur le temps calendaire.";
}
