//! Which of a table's usages lead from the unit of its lives to the hours of the calendar.

use super::faults::Fault;
use super::field::{Counter, Field, Measure, UsedBy};
use super::reading::{Parameter, Reading};
use super::rules::{ASSUMED_UNIT, COUNTED_TWICE};
use super::units::Unit;
use super::usage_words;
use super::values::{BAD, Values};
use crate::finding::{Findings, Severity};
use crate::sheet::{Area, Place, Value};
use crate::wording::{phrases, say, shortened};

fn all(reading: &Reading) -> impl Iterator<Item = &Values> {
    let columns = reading.inputs.columns.iter().map(|column| &column.values);
    let labelled = reading.inputs.parameters.iter().map(|parameter| &parameter.values);
    columns.chain(labelled).filter(|values| values.field.used_by.is_some())
}

/// The usages whose product is the use of one equipment for each hour: cycles an hour, hours a day, days a week.
pub fn chain(reading: &Reading, start: Counter) -> Vec<&'static Field> {
    let find = |of: Counter| all(reading).find(|values| values.field.measure == Measure::Usage(of));
    let (mut links, mut next) = (Vec::new(), Some(start));
    while let Some(counter) = next {
        let of_whole_days =
            || [Counter::Days, Counter::Weeks].into_iter().filter(|_| counter == Counter::Hours).find_map(find);
        match find(counter).or_else(of_whole_days).filter(|values| !links.contains(&values.field)) {
            Some(values) => {
                links.push(values.field);
                next = if let Some(Unit::Usage(usage)) = values.unit { usage.per } else { None };
            }
            // Hours a shift say nothing with no count of shifts.
            None if counter == Counter::Shifts => return Vec::new(),
            None => break,
        }
    }
    links
}

/// “Hours per year: 8760” is a constant of the sheet's formulas.
pub fn is_calendar(label: &str, share: Option<f64>) -> bool {
    let said =
        usage_words::said_by(label).filter(|said| matches!(said.of, Counter::Hours | Counter::Days | Counter::Weeks));
    said.is_some_and(|said| !said.speaks_of_use && said.by == UsedBy::One) && share.is_some_and(|share| share > 0.98)
}

pub fn ask_unused(place: Option<Place>, unused: &str, used: &str, findings: &mut Findings) {
    let [unused, used] = [unused, used].map(|text| shortened(text.trim_end_matches([' ', ':', '='])));
    findings.add(&COUNTED_TWICE, place, say!(findings.lang, NOT_WITH, unused, used)).ask();
}

/// A labelled cell gives what a column gives too. Under the fleet's use, a column of shares is each item's part of it.
pub fn beside_its_column(reading: &mut Reading, labelled: Parameter, findings: &mut Findings) {
    let (field, lang) = (labelled.values.field, findings.lang);
    let (Some(column), Some(place)) = (reading.column(field.key), labelled.source.place()) else { return };
    if column.values.does_read(place.sheet, Area::cell(place.at)) {
        return;
    }
    let (heading, origin) = (column.heading.clone(), reading.origin(field.key));
    let is_duty =
        |other: &&&Field| other.measure == field.measure && other.used_by.is_none() && !reading.has(other.key);
    let is_share = field.used_by.is_some() && !matches!(column.values.unit, Some(Unit::Usage(_)));
    match reading.outline.schema.inputs.iter().find(is_duty).filter(|_| is_share) {
        Some(duty) => {
            reading.column_mut(field.key).into_iter().for_each(|column| column.values.field = duty);
            reading.inputs.parameters.push(labelled);
            findings
                .add(&COUNTED_TWICE, origin, say!(lang, AS_DUTY, shortened(&heading), place.at))
                .ask_or(place, super::scan::IGNORE);
        }
        None => ask_unused(Some(place), field.name(lang), &heading, findings),
    }
}

/// Refuses the lives that no usage converts, and takes out the usages that no life needs.
pub fn settle(reading: &mut Reading, findings: &mut Findings) {
    let counters = refuse_unconverted(reading, findings);
    keep_chains(reading, &counters, findings);
}

/// The same, where a list of members may give the use of each. Lives are then left in the unit of that use.
pub fn settle_beside(reading: &mut Reading, members: &mut Reading, findings: &mut Findings) {
    let lives = reading.inputs.columns.iter().map(|column| &column.values).find(|values| !values.worn.is_empty());
    let counter = |item: usize| lives.map_or(Counter::Hours, |lives| lives.counter_at(item));
    let (first, lang) = (counter(0), findings.lang);
    let are_alike = (0..reading.count()).all(|item| counter(item) == first);
    let Some(used) = chain(members, first).first().map(|field| members.heading(field.key, lang)).filter(|_| are_alike)
    else {
        keep_chains(members, &[], findings);
        return settle(reading, findings);
    };
    keep_chains(members, &[first], findings);
    for field in all(reading).map(|values| values.field).collect::<Vec<_>>() {
        let is_read = chain(members, first)
            .iter()
            .flat_map(|own| members.values(own.key))
            .any(|own| reading.is_read_by(field.key, own));
        if let Some((place, heading)) = reading.set_aside(field.key, lang).filter(|_| !is_read) {
            ask_unused(Some(place), &heading, &used, findings);
        }
    }
    reading.inputs.columns.iter_mut().for_each(|column| column.values.worn.clear());
}

/// Takes out the usages that lead from none of `counters`.
fn keep_chains(reading: &mut Reading, counters: &[Counter], findings: &mut Findings) {
    let (lang, used): (_, Vec<&Field>) = (findings.lang, counters.iter().flat_map(|of| chain(reading, *of)).collect());
    for field in all(reading).map(|values| values.field).collect::<Vec<_>>() {
        let is_read = used.iter().any(|other| reading.is_worked_into(field.key, other.key));
        if used.contains(&field) {
            let is_of_days = matches!(field.measure, Measure::Usage(Counter::Days | Counter::Weeks));
            if is_of_days && used[0] == field {
                findings
                    .add(
                        &ASSUMED_UNIT,
                        reading.origin(field.key),
                        say!(lang, WHOLE_DAYS, reading.heading(field.key, lang)),
                    )
                    .ask();
            }
        } else if let Some((place, heading)) = reading.set_aside(field.key, lang).filter(|_| !is_read) {
            let is_in_another_unit = matches!(field.measure, Measure::Usage(of @ (Counter::Cycles | Counter::Distance | Counter::Hours)) if !counters.contains(&of));
            match used.first() {
                Some(_) if is_in_another_unit => {
                    findings.add(&COUNTED_TWICE, place, say!(lang, NO_SUCH_LIFE, heading)).severity = Severity::Note
                }
                Some(other) => ask_unused(Some(place), &heading, &reading.heading(other.key, lang), findings),
                None => _ = findings.add(&COUNTED_TWICE, place, say!(lang, LEADS_NOWHERE, heading)).ask(),
            }
        }
    }
}

/// Returns what the other lives are counted in.
fn refuse_unconverted(reading: &mut Reading, findings: &mut Findings) -> Vec<Counter> {
    let Some(lives) = reading.inputs.columns.iter().find(|column| !column.values.worn.is_empty()) else {
        return vec![Counter::Hours];
    };
    let (field, heading, values) = (lives.values.field, lives.heading.clone(), &lives.values);
    let items = || (0..reading.count()).filter(|item| values.all[*item].number().is_some());
    let mut counters = vec![Counter::Hours, Counter::Cycles, Counter::Distance];
    counters.retain(|of| {
        items().any(|item| values.counter_at(item) == *of) && (*of == Counter::Hours || !chain(reading, *of).is_empty())
    });
    let refused: Vec<usize> = items().filter(|item| !counters.contains(&values.counter_at(*item))).collect();
    let places = match counters.is_empty() {
        true => vec![reading.origin(field.key)],
        false => refused.iter().map(|item| reading.place(field.key, *item)).collect(),
    };
    places.into_iter().for_each(|place| _ = Fault::NoUsage.report(findings, place, field, &heading, &Value::Empty));
    if let Some(column) = reading.column_mut(field.key) {
        refused.iter().for_each(|item| column.values.all[*item] = BAD);
        if counters.is_empty() {
            column.unsettle();
        }
    }
    counters
}

phrases! {
    NOT_WITH: "“{0}” is not used, since “{1}” may count the same thing. If both apply, work one into the other, then confirm.",
        "« {0} » n'est pas utilisé, car « {1} » compte peut-être la même chose. Si les deux s'appliquent, intégrez l'un à l'autre, puis confirmez.";
    AS_DUTY: "“{0}” is read as each item's share of the use given in {1}, so the two are multiplied. If it is a share of all the time, ignore {1}.",
        "« {0} » est lu comme la part de chaque article dans l'utilisation donnée en {1} : les deux sont multipliés. Si c'est une part de tout le temps, ignorez {1}.";
    WHOLE_DAYS: "“{0}” is taken with 24 h a day. Otherwise add a cell labelled “Operating hours per day”.",
        "« {0} » est pris avec 24 h par jour. Sinon, ajoutez une cellule libellée « Heures de fonctionnement par jour ».";
    NO_SUCH_LIFE: "“{0}” is not used, since no MTBF is in its unit.", "« {0} » n'est pas utilisé, car aucun MTBF n'est dans son unité.";
    LEADS_NOWHERE: "“{0}” is not used, since it gives no operating hours. Put the MTBF's unit in its heading, or add a cell labelled “Operating hours per year”.",
        "« {0} » n'est pas utilisé, car il ne donne pas d'heures de fonctionnement. Indiquez l'unité du MTBF dans son en-tête, ou ajoutez une cellule libellée « Heures de fonctionnement par an ».";
}
