//! What a worksheet's relationships lead to: drawings, pivot tables and table objects.

use std::ops::RangeInclusive;

use super::unescaped;
use crate::read::package::{Package, Relationship};
use crate::read::xml::{Node, Tag};
use crate::read::{Limit, Result, limits};
use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Sheet, TableObject, quoted_sheet};

/// Drawings are measured in English Metric Units. A character is 7 pixels wide in the usual fonts.
const EMU_A_POINT: f64 = 12_700.0;
const EMU_A_CHARACTER: f64 = 7.0 * 9_525.0;

const MOST_SOURCES: usize = 10_000;

/// Enough of a sheet's geometry to place a drawing that gives its size instead of its last cell.
/// All rows are taken to have the default height.
pub struct Sizes {
    width: f64,
    height: f64,
    /// Each run of columns with a width of its own: its first column, and the one after its last.
    runs: Vec<(u32, u32, f64)>,
}

impl Default for Sizes {
    fn default() -> Self {
        Self { width: 64.0 * 9_525.0, height: 15.0 * EMU_A_POINT, runs: Vec::new() }
    }
}

impl Sizes {
    pub fn set_defaults(&mut self, characters: Option<f64>, points: Option<f64>) {
        self.width = characters.filter(|width| *width > 0.0).map_or(self.width, |width| width * EMU_A_CHARACTER);
        self.height = points.filter(|height| *height > 0.0).map_or(self.height, |height| height * EMU_A_POINT);
    }

    /// Columns come from left to right.
    pub fn set_width(&mut self, columns: RangeInclusive<u32>, characters: f64) {
        let (first, last) = (*columns.start(), (*columns.end()).min(MAX_COLUMNS - 1));
        if first <= last && self.runs.last().is_none_or(|run| run.1 <= first) {
            self.runs.push((first, last + 1, characters * EMU_A_CHARACTER));
        }
    }

    /// The cell at a distance right of and below the corner of `from`.
    fn reach(&self, from: At, mut right: f64, down: f64) -> At {
        let mut col = from.col;
        let mut runs = self.runs[self.runs.partition_point(|run| run.1 <= col)..].iter().peekable();
        while col < MAX_COLUMNS && right > 0.0 {
            let (end, width) = match runs.next_if(|run| run.0 <= col) {
                Some(&(_, end, width)) => (end, width),
                None => (runs.peek().map_or(MAX_COLUMNS, |run| run.0), self.width),
            };
            let steps = ((right / width) as u32).min(end - col);
            right -= f64::from(steps) * width;
            col += steps;
            if col < end {
                break;
            }
        }
        inside(from.row.saturating_add((down / self.height) as u32), col)
    }
}

fn inside(row: u32, col: u32) -> At {
    At::new(row.min(MAX_ROWS - 1), col.min(MAX_COLUMNS - 1))
}

/// A cell, and a distance from its corner.
#[derive(Clone, Copy, Default)]
struct Marker {
    at: At,
    right: f64,
    down: f64,
}

#[derive(Default)]
struct Anchor {
    from: Marker,
    to: Option<Marker>,
    size: (f64, f64),
}

impl Anchor {
    fn area(&self, sizes: &Sizes) -> Area {
        let Marker { at, right, down } = self.from;
        let Some(to) = self.to else {
            let last = sizes.reach(at, right + self.size.0 - 1.0, down + self.size.1 - 1.0);
            return Area::new(sizes.reach(at, right, down), last);
        };
        // A drawing that ends on the edge of a cell does not cover it.
        let row = to.at.row.saturating_sub(u32::from(to.down <= 0.0)).max(at.row);
        let col = to.at.col.saturating_sub(u32::from(to.right <= 0.0)).max(at.col);
        Area::new(inside(at.row, at.col), inside(row, col))
    }
}

/// Comments are only evidence, so a damaged or an endless list of them stops nothing.
pub fn read_comments(package: &Package<'_>, links: &[Relationship], sheet: &mut Sheet) {
    const MOST: usize = 2000;
    let Some(part) = package.related(links, "comments") else { return };
    let mut open: Option<(At, String)> = None;
    let _ = package.visit(part, |node| {
        match node {
            Node::Open(tag) if tag.name == "comment" => {
                open = At::parse(&tag.text("ref")).map(|at| (at, String::new()))
            }
            Node::Text(piece) => {
                open.iter_mut().for_each(|(_, text)| text.extend(piece.chars().take(MOST.saturating_sub(text.len()))))
            }
            Node::Close("comment") => sheet.comments.extend(open.take().filter(|_| sheet.comments.len() < MOST)),
            _ => {}
        }
        Ok(())
    });
}

pub fn read_drawings(package: &Package<'_>, links: &[Relationship], sizes: &Sizes, sheet: &mut Sheet) -> Result<()> {
    let Some(part) = package.related(links, "drawing") else { return Ok(()) };
    let (mut anchor, mut marker, mut text) = (Anchor::default(), Marker::default(), String::new());
    package.visit(part, |node| {
        match node {
            Node::Open(tag) => {
                let length = |name| tag.parsed(name).unwrap_or(0.0);
                text.clear();
                match tag.name {
                    "pos" => anchor.from = Marker { at: At::default(), right: length("x"), down: length("y") },
                    "ext" => anchor.size = (length("cx"), length("cy")),
                    "sp" | "grpSp" | "graphicFrame" | "cxnSp" | "pic" | "contentPart" => tag.skip(),
                    _ => {}
                }
            }
            Node::Text(piece) => text += piece,
            Node::Close("col") => marker.at.col = text.trim().parse().unwrap_or(0),
            Node::Close("row") => marker.at.row = text.trim().parse().unwrap_or(0),
            Node::Close("colOff") => marker.right = text.trim().parse().unwrap_or(0.0),
            Node::Close("rowOff") => marker.down = text.trim().parse().unwrap_or(0.0),
            Node::Close("from") => anchor.from = marker,
            Node::Close("to") => anchor.to = Some(marker),
            Node::Close("twoCellAnchor" | "oneCellAnchor" | "absoluteAnchor") => {
                sheet.covered.push(std::mem::take(&mut anchor).area(sizes));
            }
            Node::Close(_) => {}
        }
        Ok(())
    })
}

/// What the charts of a sheet read. A damaged chart reads nothing.
pub fn chart_sources(package: &Package<'_>, links: &[Relationship]) -> Vec<String> {
    let charts = package.related(links, "drawing").and_then(|part| package.relationships(part).ok());
    let (mut sources, mut text) = (Vec::new(), None);
    for chart in charts.iter().flatten().filter(|link| matches!(&*link.kind, "chart" | "chartEx")).take(MOST_SOURCES) {
        _ = package.visit(&chart.target, |node| {
            match node {
                Node::Open(tag) if tag.name.ends_with("Cache") => tag.skip(),
                Node::Open(tag) => text = (tag.name == "f" && sources.len() < MOST_SOURCES).then(String::new),
                Node::Text(piece) => text.iter_mut().for_each(|text| *text += piece),
                Node::Close(_) => sources.extend(text.take()),
            }
            Ok(())
        });
    }
    sources
}

/// What the pivot tables read. `links` are those of the workbook.
pub fn pivot_sources(package: &Package<'_>, links: &[Relationship]) -> Vec<String> {
    let mut sources = Vec::new();
    for cache in links.iter().filter(|link| link.kind == "pivotCacheDefinition").take(MOST_SOURCES) {
        _ = package.visit(&cache.target, |node| {
            match node {
                Node::Open(tag) if tag.name == "cacheFields" => tag.skip(),
                Node::Open(tag) if matches!(tag.name, "worksheetSource" | "rangeSet") => {
                    let cells = tag.get("ref").map(|area| format!("{}!{area}", quoted_sheet(&tag.text("sheet"))));
                    sources.push(cells.unwrap_or_else(|| tag.text("name")));
                }
                _ => {}
            }
            Ok(())
        });
    }
    sources
}

pub fn read_tables(package: &Package<'_>, links: &[Relationship], sheet: &mut Sheet) -> Result<()> {
    let mut bytes = 0;
    for link in links.iter().filter(|link| matches!(&*link.kind, "table" | "pivotTable") && package.has(&link.target)) {
        bytes += package.size(&link.target).unwrap_or(0);
        limits::check(Limit::ItemBytes, bytes)?;
        let mut table = None;
        package.visit(&link.target, |node| {
            let Node::Open(tag) = node else { return Ok(()) };
            match (tag.name, &mut table) {
                ("location", _) => sheet.covered.extend(pivot_area(tag)),
                ("table", None) => table = table_object(tag),
                ("tableColumn", Some(table)) => table.columns.push(unescaped(&tag.text("name"))),
                ("extLst", _) => tag.skip(),
                _ => {}
            }
            Ok(())
        })?;
        sheet.table_objects.extend(table);
    }
    Ok(())
}

/// Report filters sit above the table proper, with a blank row between.
fn pivot_area(tag: &Tag<'_>) -> Option<Area> {
    let mut area = Area::parse(&tag.get("ref")?)?;
    if let Some(filters @ 1..) = tag.parsed::<u32>("rowPageCount") {
        area.first.row = area.first.row.saturating_sub(filters).saturating_sub(1);
    }
    Some(area)
}

fn table_object(tag: &Tag<'_>) -> Option<TableObject> {
    Some(TableObject {
        name: tag.get("displayName").or_else(|| tag.get("name"))?.into_owned(),
        area: Area::parse(&tag.get("ref")?)?,
        has_header: tag.parsed("headerRowCount").unwrap_or(1u32) > 0,
        has_totals: tag.parsed("totalsRowCount").unwrap_or(0u32) > 0,
        is_fed: tag.get("tableType").is_some_and(|kind| kind != "worksheet"),
        columns: Vec::new(),
    })
}
