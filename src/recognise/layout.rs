//! Walks the sheets, and finds each table's header and rows.

use super::body::{self, Body};
use super::detect::Detector;
use super::field::{Field, Link, Schema};
use super::header::Header;
use super::reading::Scenario;
use super::scan::Scan;
use super::tree::Tree;
use super::vocabulary::Sense;
use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Place};

/// Where a table is.
#[derive(Clone, Debug)]
pub struct Layout {
    pub header: Header,
    pub body: Body,
    /// Another kind that fits as well.
    pub tied: Option<&'static Schema>,
    /// The tables that it reads, by their index in the list.
    pub links: Vec<(&'static Link, usize)>,
    /// The field by which another table finds its items here.
    pub key: Option<&'static Field>,
    /// Other lists that name its items, and are not read.
    pub passed_over: Vec<(usize, Area)>,
    pub tree: Option<Tree>,
    pub scenario: Option<Scenario>,
    /// The inputs that an earlier run may have added a column for, beyond those of its kind.
    pub added_inputs: Vec<&'static Field>,
}

impl Layout {
    /// The header and the items.
    pub fn area(&self) -> Area {
        let Area { first, last } = self.header.area;
        Area::new(first, At::new(self.body.rows.last().map_or(last.row, |row| *row), last.col))
    }

    pub fn overlaps(&self, header: &Header) -> bool {
        self.header.sheet == header.sheet && self.area().overlaps(header.area)
    }
}

#[derive(Default)]
pub struct Survey {
    /// In sheet order, then top to bottom, then left to right.
    pub tables: Vec<Layout>,
    /// Headers that make a table if a link joins them to another.
    pub linkable: Vec<Header>,
    /// Headers that lack something, the closest to a table first.
    pub near_misses: Vec<Header>,
}

pub fn survey(scan: &Scan, shared: &[Sense]) -> Survey {
    let mut survey = Survey::default();
    for sheet in 0..scan.book.sheets.len() {
        survey_sheet(&Detector::new(scan, sheet, shared), &mut survey);
    }
    drop_catalogues(scan, &mut survey.tables);
    survey
}

/// A list with no stock and no results, in which another table looks its inputs up, is only that.
fn drop_catalogues(scan: &Scan, tables: &mut Vec<Layout>) {
    let may_be_one = |Layout { header, .. }: &Layout| {
        header.results.is_empty() && header.schema.scenarios.is_some_and(|stock| header.input(stock.key).is_none())
    };
    let first_row = |table: &Layout| {
        let places =
            table.header.inputs.iter().map(|headed| Place::new(table.header.sheet, table.body.rows[0], headed.col));
        places.collect::<Vec<_>>()
    };
    if !tables.iter().any(may_be_one) {
        return;
    }
    let readers = tables.iter().filter(|table| !may_be_one(table)).take(50);
    let read = scan.sources(readers.flat_map(first_row));
    let is_read =
        |table: &Layout| read.iter().any(|(sheet, area)| *sheet == table.header.sheet && area.overlaps(table.area()));
    tables.retain(|table| !(may_be_one(table) && is_read(table)));
}

fn survey_sheet(detector: &Detector, survey: &mut Survey) {
    // Only tables that reach the current row can be in the way, and only the last ones bound a header from above.
    let mut taken: Vec<Area> = Vec::new();
    for (row, cells) in detector.scan.grid(detector.sheet).rows(0..=MAX_ROWS) {
        let free = |col: u32| !taken.iter().rev().take(64).any(|area| area.contains(At::new(row, col)));
        if !cells.iter().any(|cell| cell.value.text().is_some() && free(cell.col)) {
            continue;
        }
        for strip in free_strips(&taken, row) {
            let above = taken.iter().rev().take(64).filter(|area| area.last.row < row);
            let beneath = |area: &&Area| cells.iter().any(|cell| area.columns().contains(&cell.col));
            let ceiling = above.filter(beneath).map(|area| area.last.row + 1).max().unwrap_or(0);
            let detected = detector.detect(strip, ceiling);
            survey.linkable.extend(detected.linkable);
            let is_apart = |miss: &Header| !detected.tables.iter().any(|(header, _)| header.area.overlaps(miss.area));
            if let Some(miss) = detected.near_miss.filter(is_apart) {
                keep_best(&mut survey.near_misses, miss);
            }
            for (header, tied) in detected.tables {
                let layout = Layout { tied, ..lay_out(detector, header) };
                if !layout.body.rows.is_empty() {
                    taken.push(layout.area());
                    survey.tables.push(layout);
                }
            }
        }
    }
}

/// Keeps one reading of the same rows, and a bounded number in all.
fn keep_best(misses: &mut Vec<Header>, miss: Header) {
    let weakest =
        (misses.len() >= 32).then(|| (0..misses.len()).min_by_key(|&index| misses[index].likelihood)).flatten();
    match misses.iter().position(|other| other.sheet == miss.sheet && other.area.overlaps(miss.area)).or(weakest) {
        Some(index) if misses[index].likelihood < miss.likelihood => misses[index] = miss,
        Some(_) => {}
        None => misses.push(miss),
    }
}

fn free_strips(taken: &[Area], row: u32) -> Vec<Area> {
    let mut blocking: Vec<&Area> = taken.iter().rev().take(64).filter(|area| area.rows().contains(&row)).collect();
    blocking.sort_by_key(|area| area.first.col);
    let (mut strips, mut start) = (Vec::new(), 0);
    for (from, to) in blocking.iter().map(|area| (area.first.col, area.last.col)).chain([(MAX_COLUMNS, MAX_COLUMNS)]) {
        if start < from {
            strips.push(Area::new(At::new(row, start), At::new(row, from - 1)));
        }
        start = to + 1;
    }
    strips
}

pub fn lay_out(detector: &Detector, header: Header) -> Layout {
    let starts_table = |row: u32| {
        let detected = detector.detect(Area::new(At::new(row, 0), At::new(row, MAX_COLUMNS - 1)), row);
        let in_the_way = |other: &Header| {
            other.area.first.row == row
                && other.area.first.col <= header.area.last.col
                && header.area.first.col <= other.area.last.col
        };
        detected
            .tables
            .iter()
            .map(|(other, _)| other)
            .chain(&detected.linkable)
            .any(|other| in_the_way(other) && !is_same(other, &header))
    };
    let body = body::read(detector.scan, &header, &starts_table);
    Layout {
        header,
        body,
        tied: None,
        links: Vec::new(),
        key: None,
        passed_over: Vec::new(),
        tree: None,
        scenario: None,
        added_inputs: Vec::new(),
    }
}

fn is_same(one: &Header, other: &Header) -> bool {
    one.inputs
        .iter()
        .map(|headed| (headed.col, &headed.text))
        .eq(other.inputs.iter().map(|headed| (headed.col, &headed.text)))
}
