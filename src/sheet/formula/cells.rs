//! Reads cells and ranges as a formula sees them.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::datum::{Array, Datum, Evaluated, Offset, Range, Stop, unsupported};
use super::{Evaluator, NotEvaluated};
use crate::sheet::{Area, At, Cell, Place, Value};

/// The most values held by one array, and by all of a workbook's array formulas.
const MAX_ARRAY: usize = 1 << 21;

impl<'a> Evaluator<'a> {
    pub(super) fn read(&self, place: Place) -> Evaluated<Value> {
        self.read_cell(place, self.book.cell(place))
    }

    pub(super) fn read_cell(&self, place: Place, cell: Option<&Cell>) -> Evaluated<Value> {
        if let Some(value) = self.overrides.and_then(|overrides| overrides(place)) {
            return Ok(value);
        }
        let cached = cell.map_or(&Value::Empty, |cell| &cell.value);
        let has_cache = !matches!(cached, Value::Empty);
        if has_cache
            && self.trusts_cache
            && (cell.is_some_and(|c| c.formula.is_none()) || self.current() != Some(place))
        {
            return Ok(cached.clone());
        }
        let Some(source) = self.source(place, cell)? else { return Ok(cached.clone()) };
        match self.computed(place, source) {
            Err(Stop::Refused(_)) if has_cache && !self.in_circle() => Ok(cached.clone()),
            outcome => outcome,
        }
    }

    /// Whether reading the cell takes no evaluation.
    pub(super) fn is_settled(&self, place: Place, cell: Option<&Cell>) -> Evaluated<bool> {
        let trusted = self.trusts_cache && cell.is_some_and(|cell| cell.value != Value::Empty);
        Ok(trusted
            || self.overrides.is_some_and(|overrides| overrides(place).is_some())
            || self.source(place, cell)?.is_none_or(|at| self.is_done(Place { at, ..place })))
    }

    /// The cell whose formula gives this one's value.
    pub(super) fn source(&self, place: Place, cell: Option<&Cell>) -> Evaluated<Option<At>> {
        if cell.is_some_and(|cell| cell.formula.is_some()) {
            return Ok(Some(place.at));
        }
        Ok(self.array_at(place)?.map(|area| area.first))
    }

    /// The extent of the array formula that covers a cell.
    pub(super) fn array_at(&self, place: Place) -> Evaluated<Option<Area>> {
        Ok(self.array_cells(place.sheet)?.and_then(|cells| cells.get(&place).copied()))
    }

    fn array_cells(&self, sheet: usize) -> Evaluated<Option<&BTreeMap<Place, Area>>> {
        if self.book.sheets.get(sheet).is_none_or(|sheet| sheet.arrays.is_empty()) {
            return Ok(None);
        }
        let cells = self.array_cells.get_or_init(|| {
            let sheets = self.book.sheets.iter().enumerate();
            let arrays = sheets.flat_map(|(sheet, of)| of.arrays.iter().map(move |&area| Range { sheet, area }));
            let count: u64 = arrays.clone().map(|range| range.size().0 as u64 * range.size().1 as u64).sum();
            let cells = |Range { sheet, area }| {
                let row = move |row| area.columns().map(move |col| (Place { sheet, at: At::new(row, col) }, area));
                area.rows().flat_map(row)
            };
            (count <= MAX_ARRAY as u64).then(|| arrays.flat_map(cells).collect())
        });
        cells.as_ref().map_or_else(|| unsupported("an array formula of millions of cells"), |cells| Ok(Some(cells)))
    }

    /// The places of a range that have a value but no stored cell, in reading order.
    fn unstored(&self, range: Range) -> Evaluated<Vec<At>> {
        let Range { sheet, area } = range;
        let (first, last) = (Place { sheet, at: area.first }, Place { sheet, at: area.last });
        let filled = &self.filled[self.filled.partition_point(|place| *place < first)..];
        let in_arrays = self.array_cells(sheet)?.into_iter().flat_map(|cells| cells.range(first..=last));
        let mut places = Vec::new();
        for place in filled.iter().take_while(|place| **place <= last).chain(in_arrays.map(|(place, _)| place)) {
            self.spend(1)?;
            if area.contains(place.at) && self.book.cell(*place).is_none() {
                places.push(place.at);
            }
        }
        places.sort();
        places.dedup();
        Ok(places)
    }

    /// Visits, in reading order, the places of a range that may have a value.
    pub(super) fn each_place(
        &self,
        range: Range,
        visit: &mut dyn FnMut(Place, Option<&'a Cell>) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let Range { sheet, area } = range;
        if area.first == area.last {
            return visit(range.place(0, 0), self.book.cell(range.place(0, 0)));
        }
        let grid = &self.book.sheets.get(sheet).ok_or(NotEvaluated::Syntax)?.cells;
        let mut unstored = self.unstored(range)?.into_iter().peekable();
        for (row, cells) in grid.rows(area.rows()) {
            let cells = &cells[cells.partition_point(|cell| cell.col < area.first.col)..];
            self.spend(1)?;
            for cell in cells.iter().take_while(|cell| cell.col <= area.last.col) {
                let at = At::new(row, cell.col);
                while let Some(at) = unstored.next_if(|earlier| *earlier < at) {
                    visit(Place { sheet, at }, None)?;
                }
                self.spend(1)?;
                visit(Place { sheet, at }, Some(cell))?;
            }
        }
        unstored.try_for_each(|at| visit(Place { sheet, at }, None))
    }

    /// Visits the values that are not empty, in reading order, each with its row and column.
    pub(super) fn each(&self, datum: &Datum, visit: &mut dyn FnMut(Offset, &Value) -> Evaluated<()>) -> Evaluated<()> {
        let mut visit =
            |offset, value: &Value| if matches!(value, Value::Empty) { Ok(()) } else { visit(offset, value) };
        match datum {
            Datum::One(value) | Datum::Variable(value) => visit((0, 0), value),
            Datum::Range(range) => self
                .each_place(*range, &mut |place, cell| visit(range.offset_of(place.at), &self.read_cell(place, cell)?)),
            Datum::Array(array) => {
                let rows = if array.rest == Value::Empty { array.stored_rows() } else { array.rows };
                self.spend(rows.saturating_mul(array.columns))?;
                (0..rows)
                    .try_for_each(|row| (0..array.columns).try_for_each(|col| visit((row, col), array.get(row, col))))
            }
        }
    }

    /// The value at a row and a column.
    pub(super) fn element(&self, datum: &Datum, (row, column): (usize, usize)) -> Evaluated<Value> {
        self.spend(1)?;
        match datum {
            Datum::One(value) | Datum::Variable(value) => Ok(value.clone()),
            Datum::Range(range) => self.read(range.place(row, column)),
            Datum::Array(array) => Ok(array.get(row, column).clone()),
        }
    }

    pub(super) fn array(&self, datum: &Datum) -> Evaluated<Rc<Array>> {
        if let Datum::Array(array) = datum {
            return Ok(Rc::clone(array));
        }
        let ((rows, columns), mut values) = (datum.size(), Vec::new());
        self.each(datum, &mut |(row, column), value| {
            let position = row.saturating_mul(columns).saturating_add(column);
            self.reserve(position, position - values.len())?;
            values.resize(position, Value::Empty);
            values.push(value.clone());
            Ok(())
        })?;
        Ok(Rc::new(Array::new(rows, columns, values)))
    }

    /// Pays for `added` values of an array that grows to `total`.
    pub(super) fn reserve(&self, total: usize, added: usize) -> Evaluated<()> {
        if total > MAX_ARRAY {
            unsupported("an array of millions of values")
        } else {
            self.spend(added.saturating_mul(4))
        }
    }
}
