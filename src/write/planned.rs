//! A new sheet, ready to be handed to rust_xlsxwriter.

use crate::sheet::plan::{NewCell, NewSheet, in_order};
use crate::sheet::{Area, At, Value};

/// A new sheet, with its cells in reading order.
pub struct Planned<'a> {
    pub sheet: &'a NewSheet,
    pub cells: Vec<&'a NewCell>,
}

impl<'a> Planned<'a> {
    pub fn new(sheet: &'a NewSheet) -> Self {
        Self { sheet, cells: in_order(&sheet.cells, |cell| cell.at) }
    }

    pub fn cell(&self, at: At) -> Option<&'a NewCell> {
        self.cells.binary_search_by_key(&at, |cell| cell.at).ok().map(|index| self.cells[index])
    }

    /// What the cells of `area` show.
    pub fn values(&self, area: Area) -> impl Iterator<Item = (At, &Value)> {
        let from = self.cells.partition_point(|cell| cell.at < area.first);
        let cells = self.cells[from..].iter().take_while(move |cell| cell.at <= area.last);
        cells.filter(move |cell| area.contains(cell.at)).map(|cell| (cell.at, cell.content.value()))
    }
}

/// A column as rust_xlsxwriter takes it. One that is out of range stays so, and is refused there.
pub fn narrow(col: u32) -> u16 {
    u16::try_from(col).unwrap_or(u16::MAX)
}
