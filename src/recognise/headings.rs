//! The heading of each column in a header of one to four rows.

use std::rc::Rc;
use std::sync::Arc;

use super::field::Measure;
use super::period_runs::{RecentRuns, Run};
use super::scan::{Scan, holds_figure, plain_text};
use super::units::{self, Unit};
use super::vocabulary::{Level, Sense, suits, unit_of};
use super::words::is_placeholder;
use crate::sheet::{Area, At, Place};

#[derive(Clone, Debug)]
pub struct Heading {
    pub col: u32,
    pub text: String,
    pub senses: Arc<[Sense]>,
    /// A number stands among its cells, so these rows are no header here.
    pub has_figure: bool,
    /// The run of periods that it is one of.
    pub run: Option<Rc<Run>>,
}

impl Heading {
    pub fn unknown(col: u32, text: String) -> Self {
        Self { col, text, senses: Arc::default(), has_figure: false, run: None }
    }
}

/// The headings of `window`, left to right. Columns with none are left out.
pub fn within(scan: &Scan, runs: &RecentRuns, sheet: usize, window: Area) -> Vec<Heading> {
    let used = scan.grid(sheet).within(window).filter(|(_, cell)| !cell.is_blank());
    let mut columns: Vec<u32> = used.map(|(at, _)| at.col).collect();
    columns.sort_unstable();
    columns.dedup();
    let top = Area::new(window.first, At::new(window.first.row, window.last.col));
    // One text alone on the top row is a title, not a row of headings.
    let top_texts = scan.grid(sheet).within(top).filter(|(at, _)| scan.words(sheet, *at).is_some()).count();
    let mut headings: Vec<Heading> =
        columns.iter().map(|&col| of_column(scan, sheet, window, col, top_texts > 1)).collect();
    for run in runs_within(scan, runs, sheet, window) {
        for index in run.periods.cols.iter().filter_map(|col| columns.binary_search(col).ok()) {
            (headings[index].run, headings[index].has_figure) = (Some(Rc::clone(&run)), false);
        }
    }
    headings
}

/// The runs of periods on the row that has the most of them, if no figure stands under them in the window.
fn runs_within(scan: &Scan, recent: &RecentRuns, sheet: usize, window: Area) -> Vec<Rc<Run>> {
    let of_row = |row: u32| {
        let runs = recent.along(scan, sheet, Area::new(At::new(row, window.first.col), At::new(row, window.last.col)));
        let is_header = |run: &Rc<Run>| {
            let cells =
                (row + 1..=window.last.row).flat_map(|row| run.periods.cols.iter().map(move |&col| At::new(row, col)));
            !cells.filter_map(|at| scan.grid(sheet).get(at)).any(holds_figure)
        };
        runs.into_iter().filter(is_header).collect::<Vec<_>>()
    };
    window
        .rows()
        .map(of_row)
        .max_by_key(|runs| runs.iter().map(|run| run.periods.cols.len()).sum::<usize>())
        .unwrap_or_default()
}

fn of_column(scan: &Scan, sheet: usize, window: Area, col: u32, top_counts: bool) -> Heading {
    let cells = || window.rows().filter_map(|row| Some((At::new(row, col), scan.grid(sheet).get(At::new(row, col))?)));
    let mut lines: Vec<(At, String)> = Vec::new();
    let (mut unit, mut has_figure) = (None, false);
    for (at, cell) in cells().filter(|(_, cell)| !cell.is_blank()) {
        let text = plain_text(&cell.value).trim().to_owned();
        // Under a heading that has its unit, or a known name, a lone letter is the column's symbol.
        let above = lines.last().map(|(at, above)| (above.as_str(), scan.senses(above, Place { sheet, at: *at })));
        let is_letter = text.chars().count() == 1 && text.chars().all(char::is_alphabetic);
        // “op. hours” under “MTBF”.
        let is_under_a_time = above.as_ref().is_some_and(|(above, senses)| {
            senses.iter().any(|sense| sense.level >= Level::Strong && sense.field.measure == Measure::Time)
                && unit_of(above).is_none()
        });
        let is_no_name = || {
            scan.senses(&text, Place { sheet, at })
                .iter()
                .all(|sense| sense.field.measure != Measure::Time || sense.level < Level::Strong)
        };
        let may_be_unit =
            above.as_ref().is_some_and(|(above, _)| !is_letter || unit_of(above).is_none() && text != "s");
        let among_words = || is_under_a_time && !holds_figure(cell) && text.split(' ').count() <= 2;
        let own_unit = may_be_unit
            .then(|| {
                units::parse(&text)
                    .or_else(|| among_words().then(|| units::time_among(&text))?.filter(|_| is_no_name()))
            })
            .flatten();
        let is_symbol = is_letter
            && own_unit.is_none()
            && scan.merged_at(sheet, At::new(at.row.saturating_sub(1), col)).is_none()
            && above.is_some_and(|(_, senses)| senses.iter().any(|sense| sense.level >= Level::Strong));
        // Four lines are one more than a group, a name and a unit, so one in brackets is a comment.
        let is_comment = window.rows().count() > 3 && !lines.is_empty() && text.starts_with('(') && own_unit.is_none();
        if is_symbol || is_comment {
            continue;
        }
        if own_unit.is_some() && (at.row == window.last.row || window.rows().count() > 3) {
            unit = own_unit.map(|unit| (text, unit));
        } else if lines.is_empty() || !is_placeholder(text.trim_matches(['(', ')', '[', ']'])) {
            has_figure |= holds_figure(cell);
            lines.push((at, text));
        }
    }
    let Some((at, own)) = lines.pop() else {
        return Heading { has_figure, ..Heading::unknown(col, String::new()) };
    };
    // An answer may be given at any line of the heading.
    let is_answered = |at: &At| scan.mapped("", Place { sheet, at: *at }).is_some() && scan.words(sheet, *at).is_some();
    let place = Place { sheet, at: cells().map(|(at, _)| at).find(is_answered).unwrap_or(at) };
    let group = lines.pop().map(|(_, text)| (text, true)).or_else(|| group_above(scan, sheet, window, at));
    let joined = group.as_ref().map(|(group, _)| format!("{group} {own}"));
    let is_title = at.row == window.first.row && at.row < window.last.row && !top_counts;
    let by_both = joined.as_ref().map(|joined| scan.senses(joined, place));
    let alone = if is_title { Arc::default() } else { scan.senses(&own, place) };
    // What the two lines say together beats what the lower says alone: "Repair" over "Law".
    let firm_together = by_both.as_ref().is_some_and(|both| both.iter().any(|sense| sense.level >= Level::Strong));
    let (text, senses) = match (joined, by_both) {
        (Some(joined), Some(both)) if firm_together && !alone.iter().any(|sense| sense.level == Level::Mapped) => {
            let others = alone.iter().filter(|sense| !both.iter().any(|other| other.field.key == sense.field.key));
            (joined, both.iter().copied().chain(others.map(|sense| Sense { level: Level::Loose, ..*sense })).collect())
        }
        (Some(joined), Some(both)) if alone.is_empty() && !both.is_empty() => (joined, both),
        _ => (own.clone(), alone),
    };
    let shared_unit =
        group.filter(|(_, certain)| *certain && !senses.is_empty()).and_then(|(group, _)| unit_of(&group));
    let with_unit = |sense: &Sense| {
        let fitting = |unit: &Unit| suits(sense.field.measure, *unit);
        let below = unit.as_ref().map(|(_, unit)| *unit).filter(fitting);
        let asked = scan.mapped(&own, place).and_then(unit_of).filter(fitting);
        match (sense.field.measure, &unit) {
            (Measure::Usage(_), Some((_, below))) if asked.is_none() => scan.vocabulary.usage_in(*sense, *below),
            _ => Sense { unit: asked.or(below).or(sense.unit).or(shared_unit.filter(fitting)), ..*sense },
        }
    };
    let senses = senses.iter().map(with_unit).collect();
    let text = match &unit {
        Some((unit, _)) => format!("{text} ({})", unit.trim_matches(['(', ')', '[', ']'])),
        None => text,
    };
    Heading { col, text: text.split_whitespace().collect::<Vec<_>>().join(" "), senses, has_figure, run: None }
}

/// The heading that spans this column from the left, and whether a merge proves it. A CSV file has no merges.
pub fn group_above(scan: &Scan, sheet: usize, window: Area, at: At) -> Option<(String, bool)> {
    let row = at.row.checked_sub(1).filter(|row| *row >= window.first.row)?;
    if let Some(merged) = scan.merged_at(sheet, At::new(row, at.col)) {
        return Some((scan.words(sheet, merged.first)?.trim().to_owned(), true));
    }
    let unbroken =
        (window.first.col..at.col).rev().take_while(|&col| scan.words(sheet, At::new(at.row, col)).is_some());
    unbroken.take(8).find_map(|col| Some((scan.words(sheet, At::new(row, col))?.trim().to_owned(), false)))
}
