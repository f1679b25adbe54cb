//! The pass over a worksheet for all but its values and formulas.

use std::cell::RefCell;
use std::io::BufRead;
use std::mem;
use std::sync::mpsc::Sender;

use super::objects::Sizes;
use crate::read::collect::check_ranges;
use crate::read::xml::{self, Node, Tag, is_true};
use crate::read::{Limit, ReadError, Result, limits};
use crate::sheet::{Area, Sheet};

const BATCH: usize = 4096;
/// Cells that are only formatted take no memory, so more of them are allowed.
const BLANKS_A_CELL: u64 = 8;

#[derive(Default)]
pub struct Layout {
    pub sizes: Sizes,
    /// What-if tables, whose formula has no text.
    pub data_tables: usize,
    next_row: u32,
}

/// Sends the number format of every `c` element that has ended, in the order of the file.
pub fn read(source: impl BufRead, formats: &[u32], sender: Sender<Vec<u32>>, sheet: &mut Sheet) -> Result<Layout> {
    let outbox = RefCell::new(Outbox { formats, sender, batch: Vec::new(), sent: 0 });
    let (mut layout, mut style, mut is_worksheet) = (Layout::default(), 0, false);
    let plain_cells = |bytes: &[u8]| {
        let (mut rest, mut outbox) = (bytes, outbox.borrow_mut());
        while let Some((style, after)) = plain_cell(rest) {
            outbox.push(style)?;
            rest = after;
        }
        Ok(bytes.len() - rest.len())
    };
    xml::visit_with_shortcut(source, plain_cells, |node| {
        match node {
            Node::Open(tag) if tag.name == "c" => style = tag.parsed("s").unwrap_or(0),
            Node::Open(tag) if tag.name == "worksheet" => is_worksheet = true,
            Node::Open(tag) => layout.note(tag, sheet)?,
            Node::Close("c") => outbox.borrow_mut().push(style)?,
            _ => {}
        }
        Ok(())
    })?;
    outbox.into_inner().send()?;
    if is_worksheet { Ok(layout) } else { Err(ReadError::damaged("not a worksheet")) }
}

struct Outbox<'a> {
    formats: &'a [u32],
    sender: Sender<Vec<u32>>,
    batch: Vec<u32>,
    sent: u64,
}

impl Outbox<'_> {
    fn push(&mut self, style: usize) -> Result<()> {
        self.batch.push(self.formats.get(style).copied().unwrap_or(0));
        if self.batch.len() == BATCH { self.send() } else { Ok(()) }
    }

    fn send(&mut self) -> Result<()> {
        self.sent += self.batch.len() as u64;
        // Sending fails only if the other pass has failed, and it reports that itself.
        drop(self.sender.send(mem::take(&mut self.batch)));
        limits::check(Limit::Cells, self.sent / BLANKS_A_CELL)
    }
}

/// The style of the cell that `bytes` start with, and what follows the cell, if it is written as Excel writes most.
/// This is several times faster than the XML parser, which gets everything else.
fn plain_cell(bytes: &[u8]) -> Option<(usize, &[u8])> {
    fn from(bytes: &[u8], wanted: u8) -> Option<&[u8]> {
        bytes.iter().position(|&byte| byte == wanted).map(|index| &bytes[index..])
    }
    let (mut style, mut rest) = (0, bytes.strip_prefix(b"<c")?);
    while let [b' ', name @ (b'r' | b's' | b't'), b'=', b'"', value @ ..] = rest {
        let end = from(value, b'"')?;
        if *name == b's' {
            style = str::from_utf8(&value[..value.len() - end.len()]).ok()?.parse().ok()?;
        }
        rest = &end[1..];
    }
    if let Some(after) = rest.strip_prefix(b"/>") {
        return Some((style, after));
    }
    rest = rest.strip_prefix(b">")?;
    loop {
        rest = &from(rest, b'<')?[1..];
        match rest {
            [b'/', b'c', b'>', after @ ..] => return Some((style, after)),
            [b'v' | b'f' | b't', b'>', ..] | [b'/', b'v' | b'f' | b't', b'>', ..] => {}
            _ if rest.starts_with(b"is>") || rest.starts_with(b"/is>") || rest.starts_with(b"f t=\"shared\"") => {}
            _ => return None,
        }
    }
}

impl Layout {
    fn note(&mut self, tag: &Tag<'_>, sheet: &mut Sheet) -> Result<()> {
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
        check_ranges(sheet)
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
