//! Finds empty cells for additions: not under a chart or a merge, not in an Excel table, not hidden, and not in a
//! range that something of the user's reads.

use std::collections::BTreeSet;

use super::readers::Readers;
use crate::sheet::{Area, At, Cell, MAX_COLUMNS, MAX_ROWS, Workbook};
use crate::tables::Table;

pub struct Room<'a> {
    book: &'a Workbook,
    readers: &'a Readers,
    pub tables: Vec<(usize, Area)>,
    /// Tables, and what this run or an earlier one has added.
    taken: Vec<(usize, Area)>,
    /// Additions of an earlier run that this one clears.
    released: Vec<(usize, Area)>,
}

impl<'a> Room<'a> {
    pub fn new(book: &'a Workbook, readers: &'a Readers, tables: &[Table]) -> Self {
        let outlines = || tables.iter().map(|table| table.reading.outline());
        let areas: Vec<_> = outlines().map(|outline| (outline.sheet, outline.area)).collect();
        let totals = tables.iter().flat_map(|table| &table.reading.workings.totals);
        let totals = totals.map(|users| (users.place.sheet, Area::cell(users.place.at)));
        let labels = outlines().flat_map(|outline| &outline.empty_labels).map(|&(_, sheet, area)| (sheet, area));
        let taken = totals.chain(labels).chain(areas.iter().copied()).collect();
        Self { book, readers, tables: areas, taken, released: Vec::new() }
    }

    pub fn take(&mut self, sheet: usize, area: Area) {
        self.taken.push((sheet, area));
    }

    pub fn release(&mut self, sheet: usize, area: Area) {
        self.taken.retain(|taken| *taken != (sheet, area));
        self.released.push((sheet, area));
    }

    pub fn is_released(&self, sheet: usize, area: Area) -> bool {
        self.released.contains(&(sheet, area))
    }

    fn obstacles(&self, sheet: usize) -> impl Iterator<Item = Area> {
        let own = &self.book.sheets[sheet];
        let hidden =
            own.hidden_columns.iter().map(|run| Area::new(At::new(0, *run.start()), At::new(MAX_ROWS - 1, *run.end())));
        let taken = self.taken.iter().filter(move |(index, _)| *index == sheet).map(|(_, area)| *area);
        let objects = own.table_objects.iter().map(|table| table.area);
        let drawn = own.merged.iter().chain(&own.covered).chain(&own.arrays).copied();
        drawn.chain(objects).chain(hidden).chain(taken).chain(self.readers.on(sheet))
    }

    pub fn used(&self, sheet: usize, area: Area) -> impl Iterator<Item = At> {
        let is_released = move |at: At| self.released.iter().any(|(index, area)| *index == sheet && area.contains(at));
        self.book.sheets[sheet]
            .cells
            .within(area)
            .filter(move |(at, cell)| !cell.is_blank() && !is_released(*at))
            .map(|(at, _)| at)
    }

    pub fn is_empty(&self, sheet: usize, area: Area) -> bool {
        self.used(sheet, area).next().is_none()
    }

    pub fn is_free(&self, sheet: usize, area: Area) -> bool {
        let is_hidden = self.book.sheets[sheet]
            .hidden_rows
            .iter()
            .any(|run| *run.start() <= area.last.row && area.first.row <= *run.end());
        area.last.row < MAX_ROWS
            && area.last.col < MAX_COLUMNS
            && !is_hidden
            && self.is_empty(sheet, area)
            && !self.obstacles(sheet).any(|other| other.overlaps(area))
    }

    /// Whether no text from the left runs on over a cell.
    pub fn is_clear_of_text(&self, sheet: usize, at: At) -> bool {
        let reach = |cell: &Cell| cell.col + cell.value.text().map_or(0, |text| text.chars().count() as u32 / 12);
        let on_the_left = self.book.sheets[sheet].cells.row(at.row).iter().rfind(|cell| cell.col < at.col);
        on_the_left.is_none_or(|cell| reach(cell) < at.col)
    }

    /// The last row that a count down from `from` may take in: that of the next typed cell, or the one before the next
    /// formula or table, or else the sheet's last.
    pub fn open_until(&self, sheet: usize, from: At) -> u32 {
        let under = Area::column(from.col, (from.row + 1).min(MAX_ROWS - 1), MAX_ROWS - 1);
        let is_typed = |at: At| self.book.sheets[sheet].cells.get(at).is_some_and(|cell| cell.formula.is_none());
        let next = self.used(sheet, under).next().map(|at| at.row - u32::from(!is_typed(at)));
        let taken = self.taken.iter().filter(|(_, area)| area.columns().contains(&from.col));
        let below = taken.chain(&self.tables).filter(|(index, area)| *index == sheet && area.first.row > from.row);
        below.map(|(_, area)| area.first.row - 1).chain(next).min().unwrap_or(MAX_ROWS - 1)
    }

    /// The first of `count` free columns side by side, right of `area` and as high as it.
    pub fn columns_right_of(&self, sheet: usize, area: Area, count: u32) -> Option<u32> {
        let band = Area::new(At::new(area.first.row, area.last.col), At::new(area.last.row, MAX_COLUMNS - 1));
        let mut blocked = BTreeSet::new();
        for at in self.used(sheet, band) {
            // A long note runs on over the empty cells beside it.
            let length = self.book.sheets[sheet].cells.value(at).text().map_or(0, |text| text.chars().count() as u32);
            let is_note = at.col > area.last.col && length > 10 || length > 30;
            blocked.extend(
                (at.col..=at.col + if is_note { (length / 10).min(8) } else { 0 }).filter(|col| *col > area.last.col),
            );
        }
        let is_in_the_way = |other: &Area| other.overlaps(band) && other.last.col > area.last.col;
        let obstacles: Vec<Area> = self.obstacles(sheet).filter(is_in_the_way).collect();
        let is_free =
            |col: u32| !blocked.contains(&col) && !obstacles.iter().any(|other| other.columns().contains(&col));
        (area.last.col + 1..=MAX_COLUMNS.checked_sub(count)?).find(|&first| (first..first + count).all(is_free))
    }
}
