//! One sheet: its cells, stored sparsely, and what else takes up room on it.

use std::ops::RangeInclusive;

use super::{Area, At, Value};

/// A cell that holds a value, a formula or both. One that is only formatted is not stored.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    pub col: u32,
    /// An index into `Workbook::number_formats`.
    pub format: u32,
    /// For a formula, its cached value: `Empty` if the file has none.
    pub value: Value,
    /// In Excel's A1 syntax, without `=`. A shared formula is spelt out in each of its cells.
    pub formula: Option<Box<str>>,
}

impl Cell {
    pub fn is_blank(&self) -> bool {
        self.formula.is_none() && self.value.is_blank()
    }
}

/// Cells in reading order. Memory follows the cells in use, however far apart they are.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    cells: Vec<Cell>,
    /// Each row in use, with the index of its first cell.
    rows: Vec<(u32, usize)>,
}

impl Grid {
    /// Stores a cell, replacing any at the same place. It takes constant time in reading order only.
    pub fn put(&mut self, row: u32, cell: Cell) {
        let last = self.last_row().zip(self.cells.last().map(|last| last.col));
        if last < Some((row, cell.col)) {
            if self.last_row() != Some(row) {
                self.rows.push((row, self.cells.len()));
            }
            return self.cells.push(cell);
        }
        let slot = self.first_slot_from(row);
        if self.rows.get(slot).is_none_or(|&(index, _)| index != row) {
            let start = self.rows.get(slot).map_or(self.cells.len(), |&(_, start)| start);
            self.rows.insert(slot, (row, start));
        }
        let start = self.rows[slot].1;
        match self.slot(slot).binary_search_by_key(&cell.col, |other| other.col) {
            Ok(offset) => self.cells[start + offset] = cell,
            Err(offset) => {
                self.cells.insert(start + offset, cell);
                self.rows[slot + 1..].iter_mut().for_each(|(_, start)| *start += 1);
            }
        }
    }

    pub fn reserve(&mut self, cells: usize) {
        self.cells.reserve(cells);
    }

    pub fn shrink_to_fit(&mut self) {
        self.cells.shrink_to_fit();
    }

    pub fn get(&self, at: At) -> Option<&Cell> {
        let cells = self.row(at.row);
        // Most rows have no gap.
        let guess = cells.get(at.col.checked_sub(cells.first()?.col)? as usize).filter(|cell| cell.col == at.col);
        guess.or_else(|| cells.binary_search_by_key(&at.col, |cell| cell.col).ok().map(|offset| &cells[offset]))
    }

    pub fn value(&self, at: At) -> &Value {
        self.get(at).map_or(&Value::Empty, |cell| &cell.value)
    }

    pub fn row(&self, row: u32) -> &[Cell] {
        let slot = self.first_slot_from(row);
        if self.rows.get(slot).is_some_and(|&(index, _)| index == row) { self.slot(slot) } else { &[] }
    }

    /// The rows in use among `rows`, each with its cells.
    pub fn rows(&self, rows: RangeInclusive<u32>) -> impl DoubleEndedIterator<Item = (u32, &[Cell])> {
        let slots = self.first_slot_from(*rows.start())..self.first_slot_from(rows.end().saturating_add(1));
        slots.map(|slot| (self.rows[slot].0, self.slot(slot)))
    }

    pub fn within(&self, area: Area) -> impl Iterator<Item = (At, &Cell)> {
        self.rows(area.rows()).flat_map(move |(row, cells)| {
            let from = cells.partition_point(|cell| cell.col < area.first.col);
            let inside = cells[from..].iter().take_while(move |cell| cell.col <= area.last.col);
            inside.map(move |cell| (At::new(row, cell.col), cell))
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = (At, &Cell)> {
        self.rows(0..=u32::MAX).flat_map(|(row, cells)| cells.iter().map(move |cell| (At::new(row, cell.col), cell)))
    }

    pub fn cells_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.cells.iter_mut()
    }

    pub fn last_row(&self) -> Option<u32> {
        self.rows.last().map(|&(row, _)| row)
    }

    fn slot(&self, slot: usize) -> &[Cell] {
        let end = self.rows.get(slot + 1).map_or(self.cells.len(), |&(_, start)| start);
        &self.cells[self.rows[slot].1..end]
    }

    /// The first slot whose row is `row` or later. Most tables have no gap, so the distance from the end finds it.
    fn first_slot_from(&self, row: u32) -> usize {
        let Some(distance) = self.last_row().and_then(|last| last.checked_sub(row)) else { return self.rows.len() };
        match self.rows.len().checked_sub(distance as usize + 1) {
            Some(guess) if self.rows[guess].0 == row => guess,
            _ => self.rows.partition_point(|&(index, _)| index < row),
        }
    }
}

/// An Excel table object, which structured references name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TableObject {
    pub name: String,
    /// Header and totals rows included.
    pub area: Area,
    pub has_header: bool,
    pub has_totals: bool,
    /// A query or an XML map fills it, and decides what columns it has.
    pub is_fed: bool,
    pub columns: Vec<String>,
}

/// A chart sheet or a macro sheet is a `Sheet` with no cells, so that indices match the file's.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: String,
    pub hidden: bool,
    pub cells: Grid,
    pub merged: Vec<Area>,
    /// Sorted, and not overlapping.
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
    /// Cells under a chart, a picture, a text box or a pivot table.
    pub covered: Vec<Area>,
    /// The extent of each array formula. Its text is in its first cell only.
    pub arrays: Vec<Area>,
    pub table_objects: Vec<TableObject>,
    /// The text of each note on a cell, in an xlsx file.
    pub comments: Vec<(At, String)>,
    /// The cells of its autofilter, headings included. An Excel table has one of its own.
    pub filter: Option<Area>,
    /// The references that its charts read.
    pub chart_sources: Vec<String>,
    pub is_protected: bool,
}

impl Sheet {
    /// What a formula can see of it, other than its cells.
    pub fn without_cells(&self) -> Self {
        Self {
            name: self.name.clone(),
            hidden_rows: self.hidden_rows.clone(),
            arrays: self.arrays.clone(),
            table_objects: self.table_objects.clone(),
            ..Self::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_grid_behaves_as_a_sorted_map(places in prop::collection::vec((0u32..12, 0u32..6), 0..40)) {
            let (mut grid, mut map) = (Grid::default(), BTreeMap::new());
            for (index, (row, col)) in places.into_iter().enumerate() {
                let value = Value::Number(index as f64);
                grid.put(row, Cell { col, value: value.clone(), ..Cell::default() });
                map.insert(At::new(row, col), value);
            }
            prop_assert!(grid.iter().map(|(at, cell)| (at, &cell.value)).eq(map.iter().map(|(at, value)| (*at, value))));
            prop_assert!(map.iter().all(|(at, value)| grid.value(*at) == value));
            let area = Area::new(At::new(2, 1), At::new(8, 3));
            prop_assert!(grid.within(area).map(|(at, _)| at).eq(map.into_keys().filter(|at| area.contains(*at))));
        }
    }
}
