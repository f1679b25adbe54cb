//! Builds a workbook from cells that come in any order, within the limits.

use std::collections::HashMap;
use std::mem;
use std::ops::RangeInclusive;

use super::{Limit, ReadError, Result, limits};
use crate::sheet::{Area, At, Cell, FileFormat, Grid, MAX_COLUMNS, MAX_ROWS, Sheet, Value, Workbook};

const MOST_RESERVED: u64 = 1 << 22;

pub struct Collector {
    pub book: Workbook,
    format_indices: HashMap<String, u32>,
    struck_indices: HashMap<u32, u32>,
    /// The cells of the sheet being read, as long as they come in reading order.
    grid: Grid,
    last: Option<At>,
    /// All the cells from the first one out of order, to be sorted once.
    unsorted: Vec<(u32, Cell)>,
    cell_count: u64,
    text_bytes: u64,
}

impl Collector {
    pub fn new(format: FileFormat) -> Self {
        Self {
            book: Workbook { format, number_formats: vec!["General".into()], ..Workbook::default() },
            format_indices: HashMap::new(),
            struck_indices: HashMap::new(),
            grid: Grid::default(),
            last: None,
            unsorted: Vec::new(),
            cell_count: 0,
            text_bytes: 0,
        }
    }

    /// The index of a number format code.
    pub fn format(&mut self, code: &str) -> u32 {
        if code.is_empty() || code.eq_ignore_ascii_case("General") {
            return 0;
        }
        if let Some(&index) = self.format_indices.get(code) {
            return index;
        }
        let index = self.book.number_formats.len() as u32;
        self.book.number_formats.push(code.to_owned());
        self.format_indices.insert(code.to_owned(), index);
        index
    }

    /// The index of the same number format in a struck-out font.
    pub fn struck(&mut self, format: u32) -> u32 {
        *self.struck_indices.entry(format).or_insert_with(|| {
            let formats = &mut self.book.number_formats;
            formats.push(formats[format as usize].clone());
            *self.book.struck_formats.push_mut(formats.len() as u32 - 1)
        })
    }

    /// Fails now if that many more cells would fail later.
    pub fn expect_cells(&self, count: u64) -> Result<()> {
        limits::check(Limit::Cells, self.cell_count.saturating_add(count))
    }

    /// Makes room for the cells that a sheet may hold, so that they are not moved as they come.
    pub fn reserve(&mut self, count: u64) {
        self.grid.reserve(count.min(MOST_RESERVED) as usize);
    }

    /// Counts text that takes more room in memory than in the file.
    pub fn count_text(&mut self, bytes: u64) -> Result<()> {
        self.text_bytes = self.text_bytes.saturating_add(bytes);
        limits::check(Limit::TextBytes, self.text_bytes)
    }

    /// Adds a cell to the sheet being read. Of two at one place, the later wins.
    pub fn put(&mut self, row: u32, cell: Cell) -> Result<()> {
        if cell.formula.is_none() && matches!(cell.value, Value::Empty) {
            return Ok(());
        }
        if row >= MAX_ROWS || cell.col >= MAX_COLUMNS {
            return Err(limits::exceeded(if row >= MAX_ROWS { Limit::Rows } else { Limit::Columns }));
        }
        self.expect_cells(1)?;
        self.cell_count += 1;
        if let Some(formula) = &cell.formula {
            self.count_text(formula.len() as u64)?;
        }
        let at = Some(At::new(row, cell.col));
        if self.unsorted.is_empty() && at >= self.last {
            self.last = at;
            self.grid.put(row, cell);
        } else {
            self.unsorted.push((row, cell));
        }
        Ok(())
    }

    /// Adds a sheet, with the cells put since the one before.
    pub fn end_sheet(&mut self, mut sheet: Sheet) -> Result<()> {
        sheet.cells = mem::take(&mut self.grid);
        sheet.cells.shrink_to_fit();
        self.last = None;
        if !self.unsorted.is_empty() {
            let mut cells: Vec<_> =
                mem::take(&mut sheet.cells).iter().map(|(at, cell)| (at.row, cell.clone())).collect();
            cells.extend(mem::take(&mut self.unsorted));
            cells.sort_by_key(|(row, cell)| (*row, cell.col));
            cells.into_iter().for_each(|(row, cell)| sheet.cells.put(row, cell));
        }
        sheet.hidden_rows = joined(sheet.hidden_rows, MAX_ROWS);
        sheet.hidden_columns = joined(sheet.hidden_columns, MAX_COLUMNS);
        let headings = sheet.table_objects.iter().flat_map(|table| &table.columns);
        let heading_bytes: usize = headings.map(|heading| size_of::<String>() + heading.len()).sum();
        self.count_text((range_count(&sheet) * size_of::<Area>() + heading_bytes) as u64)?;
        self.book.sheets.push(sheet);
        limits::check(Limit::Sheets, self.book.sheets.len() as u64)
    }

    pub fn finish(self) -> Result<Workbook> {
        if self.book.sheets.is_empty() { Err(ReadError::damaged("it has no sheet")) } else { Ok(self.book) }
    }
}

/// Fails if a sheet's lists of ranges outgrow what its cells could need.
pub fn check_ranges(sheet: &Sheet) -> Result<()> {
    limits::check(Limit::Cells, range_count(sheet) as u64)
}

fn range_count(sheet: &Sheet) -> usize {
    sheet.merged.len() + sheet.arrays.len() + sheet.covered.len() + sheet.hidden_rows.len() + sheet.hidden_columns.len()
}

/// Sorted, cut at `count`, and with neighbours made one.
fn joined(mut spans: Vec<RangeInclusive<u32>>, count: u32) -> Vec<RangeInclusive<u32>> {
    spans.retain(|span| !span.is_empty() && *span.start() < count);
    spans.sort_by_key(|span| *span.start());
    let mut joined: Vec<RangeInclusive<u32>> = Vec::new();
    for span in spans {
        let (start, end) = (*span.start(), (*span.end()).min(count - 1));
        match joined.last_mut() {
            Some(last) if start <= last.end() + 1 => *last = *last.start()..=end.max(*last.end()),
            _ => joined.push(start..=end),
        }
    }
    joined
}
