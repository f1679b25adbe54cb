//! What the audit checked, and which formulas that read a table it could not.

use std::collections::BTreeSet;

use super::State;
use super::judge::Judged;
use super::known::Known;
use super::readers::{Readers, is_near};
use crate::sheet::Place;
use crate::tables::Table;

#[derive(Clone, Debug, Default)]
pub struct Coverage {
    pub checked: usize,
    /// In reading order.
    pub unchecked: Vec<Place>,
}

/// The helpers of right results are right too, and so is a column that holds one of our results under another name.
fn helper_columns(
    known: &Known,
    tables: &[Table],
    readers: &Readers,
    judged: &[Judged],
) -> (BTreeSet<(usize, u32)>, BTreeSet<Place>) {
    let (mut columns, mut cells) = (BTreeSet::new(), BTreeSet::new());
    for series in judged.chunk_by(|one, other| one.series == other.series).take(500) {
        let right = series.iter().find(|cell| cell.is_formula && cell.state != State::Unjudged);
        let trace =
            right.and_then(|cell| Some(known.trace(&known.parsed(cell.place)?, cell.place))).unwrap_or_default();
        for helper in trace.helpers {
            _ = if known.is_in_items(helper) {
                columns.insert((helper.sheet, helper.at.col))
            } else {
                cells.insert(helper)
            };
        }
    }
    for table in tables {
        let outline = table.reading.outline();
        for col in outline
            .area
            .columns()
            .filter(|col| readers.all.contains_key(&Place::new(outline.sheet, outline.rows[0], *col)))
        {
            let shown = |row: &u32| known.evaluator.value(Place::new(outline.sheet, *row, col)).ok()?.number();
            let is_it = |column: &crate::tables::ResultColumn| {
                let pairs = outline.rows.iter().map(shown).zip(&column.values);
                pairs
                    .into_iter()
                    .all(|(own, right)| own.zip(right.number()).is_some_and(|(own, right)| is_near(own, right)))
            };
            if table.results.columns.iter().any(is_it) {
                columns.insert((outline.sheet, col));
            }
        }
    }
    (columns, cells)
}

impl Coverage {
    /// `settled` are other formulas that were found right, or wrong.
    pub(super) fn of(
        known: &Known,
        tables: &[Table],
        readers: &Readers,
        judged: &[Judged],
        settled: &BTreeSet<Place>,
    ) -> Self {
        let (columns, cells) =
            if readers.all.is_empty() { Default::default() } else { helper_columns(known, tables, readers, judged) };
        let is_checked = |place: &Place| {
            settled.contains(place)
                || cells.contains(place)
                || columns.contains(&(place.sheet, place.at.col)) && known.is_in_items(*place)
        };
        let is_open = |cell: &&Judged| cell.state == State::Unjudged && !settled.contains(&cell.place);
        let (checked, mut unchecked): (Vec<Place>, Vec<Place>) =
            readers.all.keys().partition(|place| is_checked(place));
        unchecked.extend(
            judged
                .iter()
                .filter(is_open)
                .filter(|cell| cell.is_formula && !known.is_ours(cell.place))
                .map(|cell| cell.place),
        );
        unchecked.sort_unstable();
        unchecked.dedup();
        Self { checked: checked.len() + judged.len() - judged.iter().filter(is_open).count(), unchecked }
    }
}
