//! `failure-log`: from a row a stop to an MTBF, an MTTR and an availability for each machine.

mod fields;
mod sheet;
mod stops;

pub use self::fields::{FAILURE, OBSERVED, PERIOD, PERIOD_END, PERIOD_START};

use self::fields::*;
use self::stops::{PREVENTIVE_LEFT_OUT, Stops};
use super::common::{ASSUMPTION, CONFIDENCE, INCONSISTENT, MISSING_INPUT};
use super::estimates::{self, FAILURES, HIGH, LOW, MEAN, RATE};
use super::life::Use;
use super::life_test::CHANGING_RATE;
use super::modifiers::{DAYS, SHIFTS, UTILISATION, WEEKS};
use super::part_numbers::{self, PART};
use super::results::Prominence::{self, Added, Quiet, Reported};
use super::results::{Computed, Gap, Groups, Input, ResultColumn, Results, every, number_of};
use super::{Context, Example, Kind};
use crate::finding::Findings;
use crate::math::estimation::{laplace_score, normal_quantile};
use crate::recognise::field::{Counter, Field, NAME, Schema};
use crate::recognise::{BAD, Parameter, Reading, Source, day_of_month};
use crate::sheet::{Place, Value};
use crate::wording::{Phrase, Shown, figure, phrases, say, shortened};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "failure-log",
        inputs: &[&START, &END, &START_TIME, &END_TIME, &DOWN, &WORK_TYPE, &CAUSE, &PREVENTIVE, &COUNT, &MACHINE],
        parameters: &[&PERIOD, &PERIOD_START, &PERIOD_END, &CONFIDENCE, &UTILISATION, &SHIFTS, &DAYS, &WEEKS],
        results: &[&FAILURE, &HOURS],
        totals: &[&FAILURES, &DOWN_TIME, &LOGGED, &MEAN, &RATE, &LOW, &HIGH, &MTTR, &AVAILABILITY],
        needs: &[
            "down!",
            "down period",
            "start! down",
            "name! start down",
            "start! end",
            "start end!",
            "name! start end",
            "start end period",
            "name! start start_time end_time",
            "start! start_time end_time",
        ],
        excludes: &[&super::common::MTBF],
        is_of_events: true,
        ..Schema::EMPTY
    },
    title: Phrase::new("Failure log", "Historique des pannes"),
    about: ABOUT,
    interpret,
    compute,
    rules: stops::RULES,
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
        add_counts(reading, &stops, &mut results, findings);
        _ = add_period(reading, &stops, &mut results, findings);
        results
    },
    ..Kind::PLAIN
};

fn has_bounds(reading: &Reading) -> bool {
    reading.has(PERIOD_START.key) && reading.has(PERIOD_END.key)
}

fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    // A log that a spares table reads is the whole fleet's, so it is not one machine's stops that may overlap.
    if let Some(mut parts) = reading.column(PART.key).filter(|_| !reading.has(NAME)).cloned() {
        (parts.values.field, parts.refusals) = (&MACHINE, Vec::new());
        reading.inputs.columns.push(parts);
    }
    stops::unify_names(&mut reading, findings);
    if let Some((col, heading)) = reading.outline().unread.first().filter(|_| !reading.has(NAME)) {
        findings
            .add(
                &ASSUMPTION,
                Place::new(reading.outline().sheet, reading.outline().header.last.row, *col),
                say!(findings.lang, ONE_MACHINE, shortened(heading)),
            )
            .ask();
    }
    // Beside two dates, a duration column with nothing in it is no input.
    if reading.has(END.key)
        && reading.values(DOWN.key).is_some_and(|down| down.all.iter().all(|value| value.number().is_none()))
    {
        reading.inputs.columns.retain(|column| *column.values.field != DOWN);
    }
    if !reading.has(PERIOD.key) && !has_bounds(&reading) && !reading.has(START.key) {
        findings.add(&MISSING_INPUT, reading.origin(""), say!(findings.lang, NO_PERIOD));
        reading.inputs.parameters.push(Parameter::new(&PERIOD, BAD, Source::Unsettled));
    }
    reading
}

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let (stops, machines, lang) = (Stops::of(reading), stops::machines(reading), findings.lang);
    stops.check_each(findings);
    let mut results = Results::of(reading);
    add_counts(reading, &stops, &mut results, findings);
    add_hours(&stops, &machines, &mut results, findings);
    let period = add_period(reading, &stops, &mut results, findings);
    if let Ok(period) = period {
        machines.iter().for_each(|items| stops.check_total(items, period, findings));
    }
    let sum = |field: &Field, items: &[usize]| -> Computed {
        let values = &results.column(field.key).ok_or(Gap::Absent)?.values;
        items.iter().try_fold(0.0, |sum, &item| Ok(sum + number_of(&values[item])?))
    };
    let tallies: Vec<_> = machines.iter().map(|items| (sum(&FAILURE, items), sum(&HOURS, items))).collect();

    let has_types = stops.failure_formula().is_some();
    let count_all =
        if has_types { "SUM(all_counted_failure)".to_owned() } else { format!("COUNTA(all_{})", HOURS.key) };
    results.add_total(&FAILURES, Added, &count_all, results.sum(&FAILURE));
    results.add_total(&DOWN_TIME, Added, "SUM(all_counted_hours)", results.sum(&HOURS));
    if has_types && reading.has(DOWN.key) {
        let logged = every((0..reading.count()).map(|item| stops.hours(item)));
        results.add_total(&LOGGED, Quiet, "SUM(all_down)", logged.map(|hours| hours.iter().sum::<f64>()));
    }
    // One machine's figures are the table's too, so that a sheet's own “MTBF:” cell is filled or audited.
    if let [only] = tallies[..] {
        for ((field, formula), value) in formulas(reading, "total_").into_iter().zip(values(reading, period, only)) {
            results.add_total(field, Quiet, &formula, value);
        }
        results.may_be(&MEAN, WITH_DOWN_TIME, "total_observed_time/total_failures");
        results.may_be(&RATE, WITH_DOWN_TIME, "total_failures/total_observed_time");
    }

    let (count, down) = match reading.has(NAME) {
        true => {
            let of_machine = part_numbers::of_this_machine(reading, &mut results);
            let count = match has_types {
                true => format!("SUMIF({of_machine},all_counted_failure)"),
                false => format!("COUNTIF({of_machine})"),
            };
            (count, format!("SUMIF({of_machine},all_counted_hours)"))
        }
        false => ("total_failures".to_owned(), "total_down_time".to_owned()),
    };
    let count_of = machines.len();
    let estimates: Vec<_> = tallies.iter().map(|&tally| values(reading, period, tally)).collect();
    let mut columns = vec![
        ResultColumn::new(&FAILURES, Added, &count, count_of, |machine| tallies[machine].0),
        ResultColumn::new(&DOWN_TIME, Reported, &down, count_of, |machine| tallies[machine].1),
    ];
    for (index, (field, formula)) in formulas(reading, "machine_").into_iter().enumerate() {
        let prominence = Prominence::added_if(*field != UP_TIME && *field != RATE);
        columns.push(ResultColumn::new(field, prominence, &formula, count_of, |machine| estimates[machine][index]));
    }
    if stops.is_one_a_row() {
        columns.extend(trends(reading, &stops, &machines, period, findings));
    }
    let groups = Groups { first_items: machines.iter().map(|items| items[0]).collect(), columns };
    results.page = Some(sheet::page(reading, &groups, lang));
    results.groups = Some(groups);
    results.assumptions.extend(estimates::assumption(reading, lang));
    let used = Use::of(reading, Counter::Hours);
    used.check(reading, findings);
    results.assumptions.extend(used.described(reading, lang).map(|inputs| say!(lang, RUNS_PART_TIME, inputs)));

    results
}

fn add_counts(reading: &Reading, stops: &Stops, results: &mut Results, findings: &mut Findings) {
    if stops.is_dated() {
        results.add(&STARTED, Quiet, stops.started_formula(), |item| stops.started(item));
        results.add(&ENDED, Quiet, stops.ended_formula(), |item| stops.ended(item));
    }
    results.add(&FAILURE, Quiet, &stops.failure_formula().unwrap_or("1".to_owned()), |item| stops.failure(item));
    part_numbers::add_text_key(reading, results);
    let preventive = || (0..reading.count()).filter(|&item| stops.preventive(item) == Ok(1.0));
    if let Some(first) = preventive().next() {
        let key = if reading.has(WORK_TYPE.key) { WORK_TYPE.key } else { PREVENTIVE.key };
        findings.add(
            &PREVENTIVE_LEFT_OUT,
            reading.place(key, first),
            say!(findings.lang, LEFT_OUT, preventive().count()),
        );
    }
}

fn add_hours(stops: &Stops, machines: &[Vec<usize>], results: &mut Results, findings: &mut Findings) {
    let overlaps = stops.overlaps(machines, findings);
    let formula = match stops.failure_formula() {
        Some(_) => format!("IF(counted_failure=0,0,{})", stops.hours_formula()),
        None => stops.hours_formula().to_owned(),
    };
    let hours = |item| match stops.failure(item)? {
        0.0 => Ok(0.0),
        _ if overlaps.contains_key(&item) => Err(Gap::Bad),
        _ => stops.hours(item),
    };
    let guarded = |(&item, earlier)| {
        let apart = format!("OR(started>=ended_at_{earlier}-5E-6,ended<=started_at_{earlier}+5E-6)");
        (item, format!("IF(AND({apart},ABS(started-started_at_{earlier})>5E-6),{formula},NA())").into())
    };
    results.add(&HOURS, Added, &formula, hours).formula.by_item = overlaps.iter().map(guarded).collect();
}

/// The observation period: given, between two labelled dates, or else the span of the log.
fn add_period(reading: &Reading, stops: &Stops, results: &mut Results, findings: &mut Findings) -> Computed {
    let [given, opening, closing] = [&PERIOD, &PERIOD_START, &PERIOD_END].map(|field| Input::of(reading, field));
    let lang = findings.lang;
    let (formula, hours) = if given.is_given() {
        ("period".to_owned(), given.at(0))
    } else if has_bounds(reading) {
        let days = closing.at(0).and_then(|end| {
            let start = opening.at(0)?;
            // From 1 January to 1 January is a year.
            let is_whole_months = end > start && day_of_month(end) == day_of_month(start);
            Ok(end + f64::from(u8::from(end.fract() == 0.0 && !is_whole_months)) - start)
        });
        results.may_be(&OBSERVED, LESS_THE_LAST_DAY, "24*(period_end-period_start)");
        let has_last_day =
            "AND(period_end=INT(period_end),OR(period_end<=period_start,DAY(period_end)<>DAY(period_start)))";
        (format!("24*(period_end+IF({has_last_day},1,0)-period_start)"), days.map(|days| 24.0 * days))
    } else {
        let extreme =
            |field, pick: fn(f64, f64) -> f64| results.numbers(field)?.into_iter().reduce(pick).ok_or(Gap::Bad);
        let span = extreme(&ENDED, f64::max)
            .and_then(|last| Ok(((last - extreme(&STARTED, f64::min)?) * 86_400.0).round() / 3600.0));
        let shown = span.map_or("?".to_owned(), |hours| figure(lang, hours, Shown::Amount));
        findings.add(&ASSUMPTION, reading.origin(START.key), say!(lang, SPAN_OF_DATES, shown));
        let all = |formula: &str, input: &str, result: &str| {
            format!("all_{}", if [input, "start"].contains(&formula) { formula } else { result })
        };
        let (first, last) =
            (all(stops.started_formula(), "start", "started"), all(stops.ended_formula(), "end", "ended"));
        (format!("ROUND((MAX({last})-MIN({first}))*86400,0)/3600"), span)
    };
    if hours.is_ok_and(|hours| hours <= 0.0) {
        findings.add(&INCONSISTENT, reading.origin(PERIOD_END.key), say!(lang, EMPTY_PERIOD));
    }
    let hours = hours.and_then(|hours| if hours > 0.0 { Ok(hours) } else { Err(Gap::Bad) });
    let formula = if given.is_given() { formula } else { format!("IF({formula}>0,{formula},NA())") };
    results.add_total(&OBSERVED, Prominence::added_if(!given.is_given()), &formula, hours);
    if let Ok(period) = hours {
        stops.check_dates(opening.at(0).ok(), period, findings);
    }
    hours
}

/// A machine's estimates, over variables that start with `prefix`.
fn formulas(reading: &Reading, prefix: &str) -> Vec<(&'static Field, String)> {
    let [failures, down, up] = [&FAILURES, &DOWN_TIME, &UP_TIME].map(|field| format!("{prefix}{}", field.key));
    let used = Use::of(reading, Counter::Hours).formula(1);
    let not_down = format!("total_observed_time-{down}");
    let running = used.as_ref().map_or(not_down.clone(), |used| format!("({not_down})*({used})"));
    let mut formulas = vec![(&UP_TIME, format!("IF({down}>total_observed_time,NA(),{running})"))];
    formulas.extend(estimates::formulas(reading, &failures, &up));
    formulas.push((&MTTR, format!("IF({failures}=0,\"–\",{down}/{failures})")));
    formulas.push((
        &AVAILABILITY,
        format!("{up}{}/total_observed_time", used.map_or(String::new(), |used| format!("/({used})"))),
    ));
    formulas
}

/// Their values, in the same order.
fn values(reading: &Reading, period: Computed, (failures, down): (Computed, Computed)) -> Vec<Computed> {
    let up = period.and_then(|period| Some(period - down?).filter(|up| *up >= 0.0).ok_or(Gap::Bad));
    let mttr = failures.and_then(|failures| if failures > 0.0 { Ok(down? / failures) } else { Err(Gap::Undefined) });
    let running = up.and_then(|up| Ok(up * Use::of(reading, Counter::Hours).at(0)?));
    [running]
        .into_iter()
        .chain(estimates::values(reading, failures, running))
        .chain([mttr, running.and(up).and_then(|up| Ok(up / period?))])
        .collect()
}

/// The Laplace test. With no dated start to the period, it runs from a machine's first failure to its last.
fn trends(
    reading: &Reading,
    stops: &Stops,
    machines: &[Vec<usize>],
    period: Computed,
    findings: &mut Findings,
) -> [ResultColumn; 2] {
    let window = Input::of(reading, &PERIOD_START).at(0).and_then(|opening| Ok((opening, opening + period? / 24.0)));
    let score = |items: &Vec<usize>| -> Computed {
        let mut days =
            every(items.iter().filter(|&&item| stops.failure(item) != Ok(0.0)).map(|&item| stops.started(item)))?;
        days.sort_by(f64::total_cmp);
        let (from, to, inner) = match (window, &days[..]) {
            (Ok((from, to)), all) => (from, to, all),
            (_, [first, inner @ .., last]) => (*first, *last, inner),
            _ => return Err(Gap::Undefined),
        };
        laplace_score(&inner.iter().map(|day| day - from).collect::<Vec<_>>(), to - from).ok_or(Gap::Undefined)
    };
    let scores: Vec<Computed> = machines.iter().map(score).collect();
    let limit = estimates::confidence(reading).map(|level| normal_quantile((1.0 + level) / 2.0));
    let trend = |machine: usize| {
        Ok((scores[machine]?, limit?))
            .map(|(score, limit)| usize::from(score > limit) + 2 * usize::from(score < -limit))
    };
    for (machine, items) in machines.iter().enumerate() {
        if let Ok(trend @ 1..) = trend(machine) {
            let name =
                reading.name(items[0]).map_or(MACHINE.heading.of(findings.lang).to_owned(), |name| shortened(&name));
            findings.add(
                &CHANGING_RATE,
                reading.place(START.key, items[0]),
                say!(findings.lang, if trend == 1 { WORSENING } else { IMPROVING }, name),
            );
        }
    }
    [
        ResultColumn::new(&LAPLACE, Quiet, "", machines.len(), |machine| scores[machine]),
        ResultColumn::new(&TREND, Added, "", machines.len(), |machine| Ok(Value::from(TRENDS[trend(machine)?].code))),
    ]
}

phrases! {
    ABOUT: "Each machine is watched for the same period T. Its MTBF is T less its down time, over its failures. With dates, the Laplace test says whether failures come at a constant rate.",
        "Chaque machine est suivie pendant la même durée T. Son MTBF est T moins son temps d'arrêt, divisé par ses pannes. Avec des dates, le test de Laplace dit si les pannes arrivent à taux constant.";
        ABOUT_LIST: "Each row is a failure of one part somewhere in the fleet, during the observation period T.", "Chaque ligne est une panne d'une pièce quelque part dans le parc, pendant la durée d'observation T.";
    NO_PERIOD: "With no dates, an MTBF needs the observation period. Type it beside a label “Observation period (h)”.",
        "Sans dates, un MTBF demande la durée d'observation. Saisissez-la à côté d'un libellé « Durée d'observation (h) ».";
    SPAN_OF_DATES: "No observation period is given, so the span of the dates is used ({0} h). That understates the MTBF. Type the period beside a label “Observation period (h)”.",
        "La durée d'observation n'est pas donnée : l'étendue des dates est utilisée ({0} h), ce qui sous-estime le MTBF. Saisissez-la à côté d'un libellé « Durée d'observation (h) ».";
    ONE_MACHINE: "No column names the machine, so all the stops are taken as one machine's. If one does, pass --map \"{0}=name\".",
        "Aucune colonne ne nomme la machine : tous les arrêts sont pris pour ceux d'une seule. Si une colonne la nomme, passez --map \"{0}=name\".";
    EMPTY_PERIOD: "The observation period has no length. Check its dates.", "La période d'observation est vide. Vérifiez ses dates.";
    LEFT_OUT: "Rows of preventive work: {0}. They count neither as failures nor as down time.", "Lignes de préventif : {0}. Elles ne comptent ni comme pannes ni comme temps d'arrêt.";
    WORSENING: "{0}: failures are coming more and more often (Laplace test), so this MTBF flatters the present.",
        "{0} : les pannes sont de plus en plus fréquentes (test de Laplace), donc ce MTBF embellit la situation actuelle.";
    IMPROVING: "{0}: failures are coming less and less often (Laplace test), so this MTBF understates the present one.",
        "{0} : les pannes sont de moins en moins fréquentes (test de Laplace), donc ce MTBF sous-estime l'actuel.";
    RUNS_PART_TIME: "The up time is multiplied by the share of time in use, from {0}, so the MTBF is in operating hours. The availability is over the calendar.",
        "Le temps de marche est multiplié par la part du temps d'utilisation, d'après {0} : le MTBF est en heures de fonctionnement. La disponibilité porte sur le temps calendaire.";
    LESS_THE_LAST_DAY: "the period less its last day", "la période sans son dernier jour";
    WITH_DOWN_TIME: "the figure over the whole period, down time included", "le chiffre sur toute la période, arrêts compris";
}
