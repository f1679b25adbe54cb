//! What the plan does to the user's formulas: which values change, and whether they may.
//!
//! Excel recalculates on opening, but a preview, a script or LibreOffice may show the saved values, so those are
//! brought up to date too.

use std::borrow::Cow;

use super::Annotation;
use crate::audit::State;
use crate::sheet::formula::Evaluator;
use crate::sheet::marks::{Mark, Role};
use crate::sheet::plan::{Content, EditedCell, Look, in_order};
use crate::sheet::{At, Cell, Grid, Place, Sheet, Value, Workbook};

/// A formula of the user's that gives something else in the copy.
pub struct Change {
    pub place: Place,
    pub before: Value,
    pub after: Value,
}

#[derive(Default)]
pub struct Aftermath {
    pub changes: Vec<Change>,
    /// The first of them that comes from neither an option nor a cell that was ours already.
    pub unasked: Option<Place>,
    /// Formulas with a new value to save, and a new text if they follow a moved cell.
    pub(super) saved: Vec<(Place, Option<String>, Value)>,
}

fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Number(one), Value::Number(other)) => (one - other).abs() <= 1e-12 * other.abs(),
        _ => one == other,
    }
}

impl Annotation<'_> {
    /// `stays` tells whether a sheet of an earlier run will be left in place.
    pub(super) fn aftermath(&self, stays: &dyn Fn(&Mark) -> bool) -> Aftermath {
        let book = self.book;
        let staying = self.old.iter().filter(|mark| mark.role == Role::Sheet && stays(mark)).flat_map(|mark| {
            let cells = book.sheets[mark.sheet].cells.iter().filter(|(_, cell)| cell.formula.is_some());
            cells.map(|(at, _)| Place { sheet: mark.sheet, at })
        });
        let mut formulas: Vec<Place> = self.readers.formulas.iter().copied().chain(staying).collect();
        if formulas.is_empty() {
            return Aftermath::default();
        }
        formulas.sort_unstable();
        let copy = self.carried_out(&formulas, &|_| true);
        let (before, after) = (Evaluator::recalculating(book), Evaluator::recalculating(&copy));
        let whole_sheets: Vec<usize> =
            self.old.iter().filter(|mark| mark.role.is_whole_sheet()).map(|mark| mark.sheet).collect();
        let mut aftermath = Aftermath::default();
        for &place in &formulas {
            let (Some(cell), Some(Cell { formula: Some(text), .. })) = (book.cell(place), copy.cell(place)) else {
                continue;
            };
            let restated = (cell.formula.as_ref() != Some(text)).then(|| text.to_string());
            let now = after.formula(place).unwrap_or_else(|_| cell.value.clone());
            if restated.is_none() && is_same(&now, &cell.value) {
                continue;
            }
            let then = before.formula(place).ok().filter(|then| !is_same(&now, then));
            let mends_stale = self.policy.fix || self.policy.relink;
            let is_due = (cell.value == Value::Empty || mends_stale) && self.edits.contains_key(&place.sheet);
            let is_ours = self.readers.formulas.binary_search(&place).is_err();
            if is_due || is_ours || then.is_some() || restated.is_some() {
                aftermath.saved.push((place, restated, now.clone()));
            }
            let then = then.filter(|_| !whole_sheets.contains(&place.sheet));
            aftermath.changes.extend(then.map(|before| Change { place, before, after: now }));
        }
        if !aftermath.changes.is_empty() && !self.policy.may_change_values() {
            let refreshed = self.carried_out(&formulas, &|place| self.was_ours(place));
            let refreshed = Evaluator::recalculating(&refreshed);
            // An error is no value to keep.
            let is_unasked = |change: &&Change| {
                let due = refreshed.formula(change.place);
                due.is_ok_and(|due| !matches!(due, Value::Error(_)) && !is_same(&due, &change.after))
            };
            aftermath.unasked = aftermath.changes.iter().find(is_unasked).map(|change| change.place);
        }
        aftermath
    }

    /// Whether a cell belongs to an addition of an earlier run, as it grows or moves.
    fn was_ours(&self, place: Place) -> bool {
        let is_in = |mark: &Mark| {
            let grows = mark.role.is_column() || mark.role == Role::Filled && mark.area.first != mark.area.last;
            let is_under = mark.area.columns().contains(&place.at.col) && place.at.row >= mark.area.first.row;
            mark.is_addition() && mark.covers(place) || grows && mark.sheet == place.sheet && is_under
        };
        self.states.get(&place) == Some(&State::Ours)
            || self.old.iter().any(is_in)
            || self.moves.values().any(|to| *to == place)
    }

    /// The workbook with those planned cells that `is_written`, as values, and with `formulas` following moved cells.
    fn carried_out(&self, formulas: &[Place], is_written: &dyn Fn(Place) -> bool) -> Workbook {
        let count = self.own_sheets.keys().next_back().map_or(0, |last| last + 1).max(self.book.sheets.len());
        let sheet = |index: usize| {
            let (mut sheet, planned): (Sheet, Vec<(At, &Content)>) = match self.own_sheets.get(&index) {
                Some(own) => (
                    Sheet { name: own.name.clone(), ..Sheet::default() },
                    own.cells.iter().map(|cell| (cell.at, &cell.content)).collect(),
                ),
                None => {
                    let edited = self.edits.get(&index).map_or(&[][..], |edit| &edit.cells);
                    let edited = edited.iter().filter(|cell| is_written(Place { sheet: index, at: cell.at }));
                    (self.book.sheets[index].without_cells(), edited.map(|cell| (cell.at, &cell.content)).collect())
                }
            };
            let old = self.book.sheets.get(index).filter(|_| !self.own_sheets.contains_key(&index));
            let old = old.into_iter().flat_map(|sheet| sheet.cells.iter()).map(|(at, cell)| {
                let place = Place { sheet: index, at };
                // Of a sheet that is yet to be written anew, only the values count.
                let text = cell
                    .formula
                    .as_deref()
                    .filter(|_| cell.value == Value::Empty || formulas.binary_search(&place).is_ok());
                let text = text.map(|text| self.restated.get(&place).map_or(text, String::as_str));
                let formula = text.map(|text| Cow::into_owned(self.following(text, Some(index))).into());
                (at, Cell { formula, value: cell.value.clone(), ..*cell })
            });
            sheet.cells = merged(old, &planned);
            sheet.arrays.retain(|array| sheet.cells.get(array.first).is_some_and(|cell| cell.formula.is_some()));
            for (name, col) in self.edits.get(&index).iter().flat_map(|edit| &edit.widened_tables) {
                let widened = sheet.table_objects.iter_mut().find(|object| object.name == *name);
                let is_new = |row| is_written(Place::new(index, row, *col));
                widened
                    .filter(|object| is_new(object.area.first.row))
                    .into_iter()
                    .for_each(|object| object.area.last.col = *col);
            }
            sheet
        };
        let mut names = self.book.names.clone();
        for moved in self.moved_names() {
            names
                .iter_mut()
                .filter(|name| (&name.name, name.scope) == (&moved.name, moved.scope))
                .for_each(|name| name.clone_from(&moved));
        }
        Workbook {
            sheets: (0..count).map(sheet).collect(),
            names,
            dates_from_1904: self.book.dates_from_1904,
            ..Workbook::default()
        }
    }

    pub(super) fn save(&mut self, saved: Vec<(Place, Option<String>, Value)>) {
        for (Place { sheet, at }, text, cached) in saved {
            match text {
                Some(text) => {
                    let look = Look::Like { beside: at.col, number_format: "" };
                    self.edit(sheet).cells.push(EditedCell { at, content: Content::Formula { text, cached }, look });
                }
                None => self.edit(sheet).recached.push((at, cached)),
            }
        }
    }
}

/// `old` comes in reading order.
fn merged(old: impl Iterator<Item = (At, Cell)>, planned: &[(At, &Content)]) -> Grid {
    let (mut grid, mut old) = (Grid::default(), old.peekable());
    for (at, content) in in_order(planned, |(at, _)| *at) {
        while let Some((own, cell)) = old.next_if(|(own, _)| own <= at) {
            if own != *at {
                grid.put(own.row, cell);
            }
        }
        if *content.value() != Value::Empty {
            grid.put(at.row, Cell { col: at.col, value: content.value().clone(), ..Cell::default() });
        }
    }
    old.for_each(|(at, cell)| grid.put(at.row, cell));
    grid
}
