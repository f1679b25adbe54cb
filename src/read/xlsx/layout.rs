//! The pass over a worksheet: its layout, and its cells for as long as they are plain.

use std::cell::RefCell;
use std::io::BufRead;

use super::cells::Cells;
use super::objects::Sizes;
use super::plain;
use crate::read::collect::check_ranges;
use crate::read::xml::{self, Node, Tag, is_true};
use crate::read::{Limit, ReadError, Result, limits};
use crate::sheet::{Area, Sheet};

/// Cells that are only formatted take no memory, so more of them are allowed.
const BLANKS_A_CELL: u64 = 8;

#[derive(Default)]
pub struct Layout {
    pub sizes: Sizes,
    /// What-if tables, whose formula has no text.
    pub data_tables: usize,
    /// How many `c` elements were taken, from the first.
    pub taken: u64,
    /// The number format of each of the others, in the order of the file.
    pub left: Vec<u32>,
    next_row: u32,
}

pub fn read(source: impl BufRead, formats: &[u32], cells: &mut Cells, sheet: &mut Sheet) -> Result<Layout> {
    let format = |style: usize| formats.get(style).copied().unwrap_or(0);
    let (state, mut style, mut is_worksheet) = (RefCell::new((Layout::default(), sheet)), 0, false);
    let (mut is_number, mut pieces) = (false, None);
    let plain_cells = |bytes: &[u8]| {
        let (mut rest, (layout, sheet)) = (bytes, &mut *state.borrow_mut());
        while let Some((cell, after)) = plain::cell(rest) {
            match layout.left.is_empty() && cells.add_plain(&cell, format(cell.style))? {
                true => layout.taken += 1,
                false => layout.left.push(format(cell.style)),
            }
            sheet.arrays.extend(cell.array.and_then(|range| Area::parse(str::from_utf8(range).ok()?)));
            rest = after;
        }
        limits::check(Limit::Cells, (layout.taken + layout.left.len() as u64) / BLANKS_A_CELL)?;
        check_ranges(sheet).map(|()| bytes.len() - rest.len())
    };
    xml::visit_with_shortcut(source, plain_cells, |node| {
        let (layout, sheet) = &mut *state.borrow_mut();
        match node {
            Node::Open(tag) if tag.name == "c" => {
                style = tag.parsed("s").unwrap_or(0);
                is_number = tag.get("t").is_none_or(|kind| matches!(&*kind, "n" | "s" | "b"));
            }
            Node::Open(tag) if tag.name == "v" => pieces = is_number.then_some(0),
            // calamine would take the first piece for the whole.
            Node::Text(_) if pieces == Some(1) => return Err(ReadError::damaged("a number is written in pieces")),
            Node::Text(_) => pieces = pieces.map(|count| count + 1),
            Node::Close("v") => pieces = None,
            Node::Open(tag) if tag.name == "worksheet" => is_worksheet = true,
            Node::Open(tag) => layout.note(tag, sheet),
            Node::Close("c") => layout.left.push(format(style)),
            _ => {}
        }
        Ok(())
    })?;
    if is_worksheet { Ok(state.into_inner().0) } else { Err(ReadError::damaged("not a worksheet")) }
}

impl Layout {
    fn note(&mut self, tag: &Tag<'_>, sheet: &mut Sheet) {
        let area = || Area::parse(&tag.get("ref")?);
        match tag.name {
            "row" => self.row(tag, sheet),
            "f" => match tag.get("t").as_deref() {
                Some("array") => sheet.arrays.extend(area()),
                Some("dataTable") => self.data_tables += 1,
                _ => {}
            },
            "col" => self.columns(tag, sheet),
            "mergeCell" => sheet.merged.extend(area()),
            "sheetFormatPr" => self.sizes.set_defaults(tag.parsed("defaultColWidth"), tag.parsed("defaultRowHeight")),
            "autoFilter" => sheet.filter = area(),
            "sheetProtection" => sheet.is_protected = tag.flag("sheet"),
            "is" | "extLst" | "customSheetViews" => tag.skip(),
            _ => {}
        }
    }

    fn row(&mut self, tag: &Tag<'_>, sheet: &mut Sheet) {
        let (mut row, mut hidden) = (self.next_row, false);
        for (name, value) in tag.attributes() {
            match name {
                "r" => row = value.parse::<u32>().map_or(row, |number| number.saturating_sub(1)),
                "hidden" => hidden |= is_true(&value),
                "ht" => hidden |= value.parse() == Ok(0.0),
                _ => {}
            }
        }
        if hidden {
            sheet.hidden_rows.push(row..=row);
        }
        self.next_row = row.saturating_add(1);
    }

    fn columns(&mut self, tag: &Tag<'_>, sheet: &mut Sheet) {
        let index = |name| tag.parsed::<u32>(name)?.checked_sub(1);
        let (Some(first), Some(last)) = (index("min"), index("max")) else { return };
        let width = if tag.flag("hidden") { Some(0.0) } else { tag.parsed("width") };
        if width == Some(0.0) {
            sheet.hidden_columns.push(first..=last);
        }
        if let Some(width) = width {
            self.sizes.set_width(first..=last, width);
        }
    }
}
