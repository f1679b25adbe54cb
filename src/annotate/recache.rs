//! Brings up to date the saved values of the user's formulas that read cells we wrote.
//!
//! Excel recalculates on opening, but a preview, a script or LibreOffice may show the saved values.

use rustc_hash::FxHashMap;

use super::Annotation;
use crate::audit::{State, States};
use crate::sheet::formula::Evaluator;
use crate::sheet::plan::Content;
use crate::sheet::{Place, Value};

impl Annotation<'_> {
    pub(super) fn recache(&mut self, states: &States, mends_stale: bool) {
        let book = self.book;
        let is_ours = |place: &Place| {
            states.get(place) == Some(&State::Ours)
                || self
                    .old
                    .iter()
                    .any(|mark| mark.is_addition() && mark.sheet == place.sheet && mark.area.contains(place.at))
        };
        let sheets = book.sheets.iter().enumerate().filter(|(sheet, _)| !self.is_own_sheet(*sheet));
        let formulas = sheets.flat_map(|(sheet, own)| {
            own.cells.iter().filter(|(_, cell)| cell.formula.is_some()).map(move |(at, _)| Place { sheet, at })
        });
        let formulas: Vec<Place> = formulas.filter(|place| !is_ours(place)).collect();
        if formulas.is_empty() {
            return;
        }
        let planned = self
            .edits
            .values()
            .flat_map(|edit| edit.cells.iter().map(|cell| (Place { sheet: edit.sheet, at: cell.at }, &cell.content)));
        let written: FxHashMap<Place, &Value> = planned
            .map(|(place, Content::Value(value) | Content::Formula { cached: value, .. })| (place, value))
            .collect();
        let mut new: Vec<Place> = written.keys().copied().filter(|place| book.cell(*place).is_none()).collect();
        new.sort_unstable();
        let written_value = |place| written.get(&place).map(|value| (*value).clone());
        let (before, after) =
            (Evaluator::recalculating(book), Evaluator::recalculating(book).with_overrides(&written_value, &new));
        let is_same = |one: &Value, other: &Value| match (one, other) {
            (Value::Number(one), Value::Number(other)) => (one - other).abs() <= 1e-12 * other.abs(),
            _ => one == other,
        };
        let mut changed = Vec::new();
        for place in formulas.into_iter().filter(|place| !written.contains_key(place)) {
            let (Some(cell), Ok(now)) = (book.cell(place), after.formula(place)) else { continue };
            let is_due = (cell.value == Value::Empty || mends_stale) && self.edits.contains_key(&place.sheet);
            if !is_same(&now, &cell.value) && (is_due || before.formula(place).is_ok_and(|then| !is_same(&now, &then)))
            {
                changed.push((place, now));
            }
        }
        for (place, value) in changed {
            self.edit(place.sheet).recached.push((place.at, value));
        }
    }
}
