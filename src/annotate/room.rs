//! Finds empty cells for additions: not under a chart or a merge, not in an Excel table, and not hidden.

use std::collections::BTreeSet;

use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Workbook};

pub struct Room<'a> {
    book: &'a Workbook,
    /// Tables, and what this run or an earlier one has added.
    taken: Vec<(usize, Area)>,
    /// Additions of an earlier run that this one clears.
    released: Vec<(usize, Area)>,
}

impl<'a> Room<'a> {
    pub fn new(book: &'a Workbook) -> Self {
        Self { book, taken: Vec::new(), released: Vec::new() }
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

    pub fn last_taken_row(&self, sheet: usize) -> u32 {
        self.taken.iter().filter(|(index, _)| *index == sheet).map(|(_, area)| area.last.row).max().unwrap_or(0)
    }

    fn obstacles(&self, sheet: usize) -> impl Iterator<Item = Area> {
        let own = &self.book.sheets[sheet];
        let hidden =
            own.hidden_columns.iter().map(|run| Area::new(At::new(0, *run.start()), At::new(MAX_ROWS - 1, *run.end())));
        let taken = self.taken.iter().filter(move |(index, _)| *index == sheet).map(|(_, area)| *area);
        let objects = own.table_objects.iter().map(|table| table.area);
        own.merged.iter().chain(&own.covered).chain(&own.arrays).copied().chain(objects).chain(hidden).chain(taken)
    }

    fn used(&self, sheet: usize, area: Area) -> impl Iterator<Item = At> {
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
        let obstacles: Vec<Area> = self.obstacles(sheet).filter(|other| other.overlaps(band)).collect();
        let is_free =
            |col: u32| !blocked.contains(&col) && !obstacles.iter().any(|other| other.columns().contains(&col));
        (area.last.col + 1..=MAX_COLUMNS.checked_sub(count)?).find(|&first| (first..first + count).all(is_free))
    }

    /// The last row of what hangs under `area`, such as totals and targets, with no more than one empty row between.
    pub fn foot_of(&self, sheet: usize, area: Area) -> u32 {
        let line = |row: u32| Area::new(At::new(row, area.first.col), At::new(row, area.last.col));
        let is_used = |row: &u32| *row < MAX_ROWS && !self.is_empty(sheet, line(*row));
        let mut foot = area.last.row;
        while let Some(next) = (foot + 1..=foot + 2).find(is_used).filter(|next| *next <= area.last.row + 40) {
            foot = next;
        }
        foot
    }
}
