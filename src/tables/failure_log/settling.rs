//! Settles what the columns of a log mean, and which of its faults matter.

use rustc_hash::FxHashSet;

use super::fields::*;
use super::ledger::{Fate, Ledger};
use super::stops::Stops;
use crate::finding::Findings;
use crate::recognise::field::NAME;
use crate::recognise::{BAD, Cleaning, Column, IGNORE, Parameter, Reading, Source, Values};
use crate::sheet::{Place, Value};
use crate::tables::common::{ASSUMPTION, MISSING_INPUT};
use crate::tables::part_numbers::PART;
use crate::tables::results::Input;
use crate::tables::{Context, grouping};
use crate::wording::{QUOTED, listed, phrases, say, shortened};

/// What people and programs put in place of the end of a stop that has none yet.
const STILL_OPEN: [&str; 18] = [
    "open",
    "ongoing",
    "pending",
    "in progress",
    "nat",
    "en cours",
    "ouvert",
    "en attente",
    "offen",
    "abierto",
    "abierta",
    "pendiente",
    "aberto",
    "aberta",
    "em aberto",
    "em andamento",
    "00.00.0000",
    "00/00/0000",
];

pub fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    settle_names(&mut reading, findings);
    settle_times(&mut reading, findings);
    settle_reasons(&mut reading, findings);
    settle_work(&mut reading, findings);
    settle_bad_rows(&mut reading);
    reading
}

fn settle_names(reading: &mut Reading, findings: &mut Findings) {
    // A log that a spares table reads is the whole fleet's, and its parts stand for its machines.
    if let Some(mut parts) = reading.column(PART.key).filter(|_| !reading.has(NAME)).cloned() {
        (parts.values.field, parts.refusals) = (&MACHINE, Vec::new());
        reading.inputs.columns.push(parts);
    }

    // No formula reads these, and a cell that is wrong in one spoils no figure.
    for key in [FAILED_PART.key, CAUSE.key] {
        reading.column_mut(key).into_iter().for_each(|column| (column.refusals, column.doubts) = Default::default());
    }
    grouping::unify(reading, NAME, findings);
    if let Some((col, heading)) = reading.outline().unread.first().filter(|_| !reading.has(NAME)) {
        let place = Place::new(reading.outline().sheet, reading.outline().header.last.row, *col);
        findings.add(&ASSUMPTION, place, say!(findings.lang, ONE_MACHINE, shortened(heading))).ask();
    }
}

fn settle_times(reading: &mut Reading, findings: &mut Findings) {
    let lang = findings.lang;
    // In a dated log, a column of durations or of ends with nothing in it is no input.
    for field in [&DOWN, &END] {
        let is_void = reading.column(field.key).is_some_and(|column| {
            column.refusals.iter().filter(|refusal| refusal.is_blank()).count() == reading.count()
                || *field == DOWN
                    && reading.has(END.key)
                    && column.values.all.iter().all(|value| value.number().is_none())
        });
        if is_void && reading.has(START.key) {
            reading.set_aside(field.key, lang);
            if *field == END {
                reading.set_aside(END_TIME.key, lang);
            }
        }
    }
    [&DOWN, &END, &END_TIME].iter().for_each(|field| reading.allow_blanks(field.key, &STILL_OPEN));
    // A spares table needs one period for the whole fleet.
    if !reading.has(COUNT.key) || reading.has(PART.key) {
        [&RUNNING, &WATCHED].iter().for_each(|field| _ = reading.set_aside(field.key, lang));
    }
    if reading.has(RUNNING.key) {
        reading.set_aside(WATCHED.key, lang);
    }
    let has_bounds = reading.has(PERIOD_START.key) && reading.has(PERIOD_END.key);
    if !has_bounds && ![&PERIOD, &START, &RUNNING, &WATCHED].iter().any(|field| reading.has(field.key)) {
        findings.add(&MISSING_INPUT, reading.origin(""), say!(lang, NO_PERIOD));
        reading.inputs.parameters.push(Parameter::new(&PERIOD, BAD, Source::Unsettled));
    }
}

/// A column of reasons that gives the type of work gives the causes too. Beside another type, it may contradict that.
fn settle_reasons(reading: &mut Reading, findings: &mut Findings) {
    if let Some(reasons) =
        reading.column(WORK_TYPE.key).filter(|types| *types.values.field != WORK_TYPE && !reading.has(CAUSE.key))
    {
        let typed = |item: usize| match reasons.values.cleaned.get(&item) {
            Some(Cleaning::Typed(_, typed)) => typed.clone(),
            _ => Value::Empty,
        };
        let causes = Values::of(&CAUSE, (0..reading.count()).map(typed).collect());
        return reading.inputs.columns.push(Column::new(reasons.col, &reasons.heading, causes));
    }
    let (stops, causes, mut seen) = (Stops::of(reading), Input::of(reading, &CAUSE), FxHashSet::default());
    let failures = stops.items().filter(|&item| stops.is_corrective(item) == Ok(1.0));
    let others = failures
        .filter_map(|item| causes.value(item).text())
        .filter(|cause| seen.insert(*cause) && is_another_stop(cause));
    let (lang, place) = (findings.lang, reading.origin(CAUSE.key));
    let others = listed(lang, others.map(|cause| say!(lang, QUOTED, shortened(cause))));
    if !others.is_empty() {
        let question =
            findings.add(&ASSUMPTION, place, say!(lang, OTHER_STOPS, others, reading.heading(CAUSE.key, lang))).ask();
        question.other.push((place, WORK_TYPE.key.to_owned()));
    }
}

/// A mark of failure beats a type of work.
fn settle_work(reading: &mut Reading, findings: &mut Findings) {
    let key = if reading.has(WORK_TYPE.key) { WORK_TYPE.key } else { PREVENTIVE.key };
    let (Some(marks), Some(types)) = (reading.values(CORRECTIVE.key), reading.values(key)) else { return };
    let pairs =
        marks.all.iter().zip(&types.all).map(|(mark, work)| [mark, work].map(|value| value.number() == Some(1.0)));
    let differing = pairs.filter(|[is_failure, is_preventive]| is_failure == is_preventive).count();
    if differing > 0 && !marks.is_mapped {
        let (lang, place) = (findings.lang, reading.origin(CORRECTIVE.key));
        let message =
            say!(lang, MARK_OR_TYPE, reading.heading(CORRECTIVE.key, lang), reading.heading(key, lang), differing);
        findings.add(&ASSUMPTION, place, message).ask_or(place, IGNORE);
    }
    reading.set_aside(key, findings.lang);
}

/// Offers the choice to leave rows out, and drops the faults of the rows that do not count.
fn settle_bad_rows(reading: &mut Reading) {
    let stops = Stops::of(reading);
    let ledger = Ledger::unmerged(&stops);
    let has_unsound = ledger.fates.iter().any(|fate| fate.is_unsound());
    let is_spared: Vec<bool> =
        (0..reading.count()).map(|item| ledger.fates[item] == Fate::Preventive || ledger.is_left_out(item)).collect();
    let is_of_the_row = |key: &str| ![RUNNING.key, WATCHED.key].contains(&key);
    for column in reading.inputs.columns.iter_mut().filter(|column| is_of_the_row(column.values.field.key)) {
        column.refusals.retain(|refusal| !is_spared[refusal.index]);
    }
    if has_unsound && !reading.has(SKIP.key) {
        let source = Source::Assumed(reading.empty_label(&SKIP));
        reading.inputs.parameters.push(Parameter::new(&SKIP, 0.0.into(), source));
    }
}

phrases! {
    NO_PERIOD: "With no dates, an MTBF needs the observation period. Type it beside a label “Observation period (h)”.",
        "Sans dates, un MTBF demande la durée d'observation. Saisissez-la à côté d'un libellé « Durée d'observation (h) ».";
    ONE_MACHINE: "No column names the machine, so all the stops are taken as one machine's. If one does, pass --map \"{0}=name\".",
        "Aucune colonne ne nomme la machine : tous les arrêts sont pris pour ceux d'une seule. Si une colonne la nomme, passez --map \"{0}=name\".";
    OTHER_STOPS: "These stops count as failures, and may be none: {0}. Confirm it, or say that “{1}” is the type of work, as with --map \"{1}=work_type\".",
        "Ces arrêts comptent comme des pannes, et n'en sont peut-être pas : {0}. Confirmez-le, ou dites que « {1} » est le type d'intervention, comme avec --map \"{1}=work_type\".";
    MARK_OR_TYPE: "Only the rows marked under “{0}” are failures. Rows of which “{1}” says otherwise: {2}. Confirm it, or ignore this column to go by the other.",
        "Seules les lignes marquées sous « {0} » sont des pannes. Lignes dont « {1} » dit autre chose : {2}. Confirmez-le, ou ignorez cette colonne pour suivre l'autre.";
}
