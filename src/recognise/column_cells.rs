//! The cells of a table's column.

use super::layout::Layout;
use super::scan::Scan;
use super::values::Raw;
use crate::sheet::{Area, Place};

#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub scan: &'a Scan<'a>,
    pub layout: &'a Layout,
}

impl<'a> Cells<'a> {
    pub fn places(self, col: u32) -> impl Iterator<Item = Place> + use<'a> {
        self.layout.body.rows.iter().map(move |&row| Place::new(self.layout.header.sheet, row, col))
    }

    pub fn heading_place(&self, col: u32) -> Place {
        self.layout.header.heading_place(self.scan, col)
    }

    /// An input's cells. A merged cell gives its value to every row that it spans.
    pub fn of(&self, col: u32) -> Vec<Raw> {
        let sheet = &self.scan.book.sheets[self.layout.header.sheet];
        let mut merged: Vec<Area> = sheet.merged.iter().copied().filter(|area| area.first.col == col).collect();
        merged.sort();
        let source = |place: Place| {
            let above = merged[..merged.partition_point(|area| area.first.row <= place.at.row)].last();
            let spanning =
                above.filter(|area| area.contains(place.at) && area.first.row > self.layout.header.area.last.row);
            Place { at: spanning.map_or(place.at, |area| area.first), ..place }
        };
        self.places(col).map(|place| Raw::input(self.scan, source(place))).collect()
    }
}
