//! The first rows under a header, by which its columns are judged.

use super::field::{Field, Measure};
use super::scan::{Scan, holds_figure, plain_text};
use super::vocabulary::{Level, Sense};
use super::words::is_placeholder;
use crate::sheet::{Area, At, Cell, MAX_ROWS};

pub struct Probe<'a> {
    scan: &'a Scan<'a>,
    pub sheet: usize,
    rows: Vec<u32>,
}

impl<'a> Probe<'a> {
    pub fn under(scan: &'a Scan<'a>, sheet: usize, header: Area) -> Self {
        let mut rows: Vec<(u32, usize)> = Vec::new();
        for (row, cells) in scan.grid(sheet).rows(header.last.row + 1..=MAX_ROWS).take(40) {
            let cells = cells.iter().filter(|cell| header.columns().contains(&cell.col) && !cell.is_blank());
            let figures = cells.clone().filter(|cell| holds_figure(cell)).count();
            // Words after a gap may start another table.
            let is_past_gap = rows.last().is_some_and(|(last, _)| last + 1 < row);
            match cells.count() {
                0 => {}
                2.. if figures == 0 && is_past_gap && rows.iter().any(|(_, figures)| *figures > 0) => break,
                _ => rows.push((row, figures)),
            }
        }
        // Titles, totals and targets have few figures, and say nothing of what a column holds.
        let most = rows.iter().map(|(_, figures)| *figures).max().unwrap_or(0);
        let rows = rows.into_iter().filter(|(_, figures)| 2 * figures >= most).map(|(row, _)| row).collect();
        Self { scan, sheet, rows }
    }

    pub fn cells(&self, col: u32) -> impl Iterator<Item = &Cell> {
        let cells = self.rows.iter().filter_map(move |&row| self.scan.grid(self.sheet).get(At::new(row, col)));
        cells.filter(|cell| !cell.is_blank() && !cell.value.text().is_some_and(is_placeholder))
    }

    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    pub fn is_filled(&self, col: u32) -> bool {
        self.cells(col).next().is_some()
    }

    pub fn filled(&self, col: u32) -> usize {
        self.cells(col).count()
    }

    pub fn suiting(&self, field: &Field, col: u32) -> usize {
        self.cells(col).filter(|cell| self.suits(field, cell)).count()
    }

    pub fn has_suiting(&self, field: &Field, col: u32) -> bool {
        self.cells(col).any(|cell| self.suits(field, cell))
    }

    fn suits(&self, field: &Field, cell: &Cell) -> bool {
        self.scan.suits(field, cell) && field.sniff.is_none_or(|test| test(&plain_text(&cell.value)))
    }

    /// Under a sure heading, a choice that has a default class may hold nothing but a site's own codes.
    fn holds_codes(&self, field: &Field, col: u32) -> bool {
        matches!(field.measure, Measure::Choice(classes) if self.scan.classifier(classes).fallback().is_some())
            && self.cells(col).any(|cell| !holds_figure(cell))
    }

    /// A column of words under a vague heading is about something else: "Availability" over "in stock".
    pub fn may_hold(&self, sense: Sense, col: u32, is_result: bool) -> bool {
        let field = sense.field;
        let vague = is_result || sense.level < Level::Strong;
        sense.level == Level::Mapped
            || self.has_suiting(field, col)
            || self.rows.is_empty()
            || !vague && self.holds_codes(field, col)
            || field.sniff.is_none() && (!vague || !self.is_filled(col) || is_result && !field.measure.is_numeric())
    }
}
