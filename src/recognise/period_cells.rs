//! Reads the cells of a field that takes a column a period.

use super::faults::{Fault, Refusal};
use super::header::HeaderColumn;
use super::layout::Layout;
use super::period_runs::Periods;
use super::reading::Column;
use super::rules::{BAD_INPUT, COMPETING, GUESSED_HEADING, IRREGULAR_PERIODS};
use super::scan::Scan;
use super::values::{Cleaning, Context, Raw, Values};
use super::vocabulary::Level;
use crate::finding::Findings;
use crate::sheet::{Place, Value};
use crate::wording::{Lang, Shown, figure, phrases, say, shortened};

pub fn read(scan: &Scan, layout: &Layout, headed: &HeaderColumn, periods: &Periods, lang: Lang) -> Column {
    let sheet = layout.header.sheet;
    let places =
        layout.body.rows.iter().flat_map(|&row| periods.cols.iter().map(move |&col| Place::new(sheet, row, col)));
    let cells: Vec<Raw> = places.map(|place| Raw::input(scan, place)).collect();
    let mut values = Values::read(scan, headed.sense, &cells, Context::default());
    for (index, raw) in cells.iter().enumerate() {
        match raw.value.text().filter(|text| !text.is_empty() && values.all[index] == Value::Empty) {
            // A dash is how accounts write zero. "n/a" is not.
            Some(text) if text.chars().all(|c| c.is_whitespace() || "-–—".contains(c)) => {
                values.cleaned.insert(index, Cleaning::Typed(raw.at, raw.value.clone()));
            }
            Some(_) => {
                values.cleaned.remove(&index);
                values.refuse(index, Fault::Placeholder);
            }
            None => {}
        }
    }
    let refusals = Refusal::of_each(&values.faults, sheet, |index| (cells[index].at, cells[index].value.clone()));
    let mut column =
        Column { periods: Some(periods.clone()), refusals, ..Column::new(Some(headed.col), &headed.text, values) };

    let mut doubts = Findings::new(lang);
    let (heading, field) = (|col: u32| Place::new(sheet, periods.row, col), headed.sense.field);
    let (first, text) = (heading(headed.col), shortened(&headed.text));
    match (headed.rivals.first(), periods.hours) {
        (Some(rival), _) => {
            let other = heading(rival.col);
            doubts
                .add(&COMPETING, other, say!(lang, TWO_RUNS, text, shortened(&rival.text), other.at, field.key))
                .ask();
            column.unsettle();
        }
        (_, None) => {
            doubts.add(&BAD_INPUT, first, say!(lang, NO_LENGTH, text, first.at, field.key));
            column.unsettle();
        }
        (_, Some(hours)) if headed.sense.level == Level::Loose => {
            let days = figure(lang, hours / 24.0, Shown::Amount);
            doubts
                .add(
                    &GUESSED_HEADING,
                    first,
                    say!(lang, GUESSED, text, field.heading.of(lang), days, first.at, field.key),
                )
                .ask();
        }
        _ => {}
    }
    if let Some(col) = periods.first_break {
        doubts.add(&IRREGULAR_PERIODS, heading(col), say!(lang, BREAK, periods.cols.len())).ask();
    }
    column.doubts = doubts.list;
    column
}

phrases! {
    TWO_RUNS: "“{0}” and “{1}” are two runs of periods, and either could be the demand. Add them up in one, or choose one by its first heading, as with --map \"{2}={3}\".",
        "« {0} » et « {1} » sont deux suites de périodes, et chacune pourrait être la demande. Additionnez-les en une seule, ou choisissez-en une par son premier en-tête, comme avec --map \"{2}={3}\".";
    NO_LENGTH: "“{0}” does not say how long a period is. Head the columns “Month 1”, “Week 1” and so on, or pass --map \"{1}={2} (months)\".",
        "« {0} » ne dit pas combien dure une période. Intitulez les colonnes « Mois 1 », « Semaine 1 », etc., ou passez --map \"{1}={2} (mois)\".";
    GUESSED: "“{0}” is read as {1}, in periods of {2} days. Confirm with --map \"{3}={4}\", or write “Demand” above these columns.",
        "« {0} » est lu comme {1}, par périodes de {2} jours. Confirmez avec --map \"{3}={4}\", ou écrivez « Demande » au-dessus de ces colonnes.";
    BREAK: "This period does not follow on from the one before it. The {0} columns count as that many periods in a row. If one with no demand is missing, insert it.",
        "Cette période ne fait pas suite à la précédente. Les {0} colonnes comptent pour autant de périodes consécutives. S'il en manque une sans demande, insérez-la.";
}
