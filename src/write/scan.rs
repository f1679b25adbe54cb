//! Reads a worksheet a row at a time, keeping the bytes of that row so that they can be copied as they are.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::package::MAX_HELD_BYTES;
use super::xml::{Element, is_true};
use super::{Result, WriteError};
use crate::sheet::{At, MAX_ROWS};

const READ_BYTES: u64 = 64 << 10;

/// Ranges index the text that comes with the row. A `tag` is what stands between `<` and `>` or `/>`.
#[derive(Default)]
pub struct Row {
    pub index: u32,
    pub tag: Range<usize>,
    /// The style of the cells that the row does not list.
    pub style: Option<u32>,
    pub cells: Vec<Cell>,
    /// Children that are not cells.
    pub others: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Cell {
    pub col: u32,
    pub style: u32,
    pub has_reference: bool,
    pub tag: Range<usize>,
    pub whole: Range<usize>,
    pub formula: Option<Range<usize>>,
    pub shared: Option<Shared>,
}

#[derive(Clone, Copy)]
pub struct Shared {
    pub group: u32,
    /// Whether this cell holds the text of the group's formula.
    pub is_master: bool,
}

pub struct Scanner<'a> {
    reader: Reader<Tape<'a>>,
    event: Vec<u8>,
    part: &'a str,
    next_row: u32,
    has_more_rows: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a mut dyn Read, part: &'a str) -> Self {
        let reader = Reader::from_reader(Tape { source, bytes: Vec::new(), start: 0, position: 0 });
        Self { reader, event: Vec::new(), part, next_row: 0, has_more_rows: false }
    }

    /// The worksheet as far as its `sheetData`, which is left empty.
    pub fn head(&mut self) -> Result<Element> {
        let (mut depth, mut end_of_root) = (0usize, String::new());
        let end_of_data = loop {
            self.event.clear();
            let is_data = |tag: &BytesStart| depth == 1 && tag.local_name().into_inner() == "sheetData";
            match self.reader.read_event_into(&mut self.event).map_err(|cause| WriteError::damaged(self.part, cause))? {
                Event::Empty(tag) if is_data(&tag) => break String::new(),
                Event::Start(tag) if is_data(&tag) => break format!("</{}>", tag.name().into_inner()),
                Event::Start(tag) => {
                    if depth == 0 {
                        end_of_root = format!("</{}>", tag.name().into_inner());
                    }
                    depth += 1;
                }
                Event::End(_) => depth = depth.saturating_sub(1),
                Event::Eof => return Err(WriteError::damaged(self.part, "the sheet has no list of rows")),
                _ => {}
            }
        };
        self.has_more_rows = !end_of_data.is_empty();
        Element::parse(&[self.held()?, &end_of_data, &end_of_root].concat(), self.part)
    }

    /// Fills `row` and returns its text, along with whatever stood between it and the previous row.
    pub fn row(&mut self, row: &mut Row) -> Result<Option<&str>> {
        self.reader.get_mut().release();
        row.cells.clear();
        row.others.clear();
        // The depth is 1 inside a row, and 2 inside a cell.
        let (mut depth, mut is_row, mut is_cell, mut is_formula, mut child_start) = (0usize, false, false, false, 0);
        while self.has_more_rows {
            self.event.clear();
            let event =
                self.reader.read_event_into(&mut self.event).map_err(|cause| WriteError::damaged(self.part, cause))?;
            let end = self.reader.get_ref().held().len();
            match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    let opens = matches!(event, Event::Start(_));
                    let tag_end = end - if opens { 1 } else { 2 };
                    let span = tag_end - tag.len()..tag_end;
                    match (depth, tag.local_name().into_inner()) {
                        (0, "row") => {
                            is_row = true;
                            read_row(tag, span, self.next_row, row).ok_or_else(|| bad_address(self.part))?;
                        }
                        (1, name) if is_row => {
                            (is_cell, child_start) = (name == "c", span.start - 1);
                            if is_cell {
                                let next = row.cells.last().map_or(0, |cell| cell.col + 1);
                                row.cells.push(read_cell(tag, span, next).ok_or_else(|| bad_address(self.part))?);
                            }
                        }
                        (2, "f") if is_cell => {
                            is_formula = true;
                            if let Some(cell) = row.cells.last_mut() {
                                (cell.formula, cell.shared) = (Some(span.start - 1..end), read_shared(tag));
                            }
                        }
                        _ => {}
                    }
                    if opens {
                        depth += 1;
                        if depth == 1 && is_row {
                            self.reader.get_mut().take_plain_cells(row);
                        }
                        continue;
                    }
                }
                Event::End(_) if depth == 0 => self.has_more_rows = false,
                Event::End(_) => depth -= 1,
                Event::Eof => return Err(WriteError::damaged(self.part, "the XML is cut short")),
                _ => continue,
            }
            // An element has just ended.
            match (depth, row.cells.last_mut()) {
                (0, _) if is_row => {
                    self.next_row = row.index + 1;
                    return self.held().map(Some);
                }
                (1, Some(cell)) if is_cell => cell.whole = child_start..end,
                (1, _) if is_row => row.others.push(child_start..end),
                (2, Some(Cell { formula: Some(formula), .. })) if is_formula => {
                    (formula.end, is_formula) = (end, false)
                }
                _ => {}
            }
            if depth == 1 && is_row {
                self.reader.get_mut().take_plain_cells(row);
            }
        }
        Ok(None)
    }

    /// Adds what follows the rows to `sheet`.
    pub fn tail(mut self, sheet: &mut Element) -> Result<()> {
        let tape = self.reader.get_mut();
        tape.release();
        io::copy(tape, &mut io::sink()).map_err(|cause| WriteError::damaged(self.part, cause))?;
        let mut xml = String::new();
        sheet.write_start(&mut xml);
        sheet.children.append(&mut Element::parse(&(xml + self.held()?), self.part)?.children);
        Ok(())
    }

    fn held(&self) -> Result<&str> {
        str::from_utf8(self.reader.get_ref().held()).map_err(|cause| WriteError::damaged(self.part, cause))
    }
}

fn bad_address(part: &str) -> WriteError {
    WriteError::damaged(part, "a row or a cell has a malformed address")
}

fn read_row(tag: &BytesStart, span: Range<usize>, next: u32, row: &mut Row) -> Option<()> {
    let (mut style, mut is_styled) = (None, false);
    (row.index, row.tag) = (next, span);
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.ok()?;
        match attribute.key.into_inner() {
            "r" => row.index = attribute.value.trim().parse::<u32>().ok()?.checked_sub(1)?,
            "s" => style = attribute.value.parse().ok(),
            "customFormat" => is_styled = is_true(&attribute.value),
            _ => {}
        }
    }
    row.style = style.filter(|_| is_styled);
    (row.index < MAX_ROWS).then_some(())
}

fn read_cell(tag: &BytesStart, span: Range<usize>, next: u32) -> Option<Cell> {
    let mut cell = Cell { col: next, tag: span, ..Cell::default() };
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.ok()?;
        match attribute.key.into_inner() {
            "r" => (cell.col, cell.has_reference) = (At::parse(&attribute.value)?.col, true),
            "s" => cell.style = attribute.value.parse().unwrap_or(0),
            _ => {}
        }
    }
    Some(cell)
}

/// The cell at `start`, if it is spelt exactly as `<c r="B2" s="1" t="s"><v>3</v></c>`, where `s`, `t` and the value
/// are optional. Most cells of most files are, and this is several times faster than five XML events.
fn plain_cell(bytes: &[u8], start: usize) -> Option<Cell> {
    fn split_while(bytes: &[u8], is_taken: impl Fn(&u8) -> bool) -> (&[u8], &[u8]) {
        bytes.split_at(bytes.iter().take_while(|byte| is_taken(byte)).count())
    }
    let (letters, rest) = split_while(bytes[start..].strip_prefix(b"<c r=\"")?, u8::is_ascii_uppercase);
    let mut rest = split_while(rest, u8::is_ascii_digit).1.strip_prefix(b"\"")?;
    let mut digits: &[u8] = &[];
    if let Some(value) = rest.strip_prefix(b" s=\"") {
        (digits, rest) = split_while(value, u8::is_ascii_digit);
        rest = rest.strip_prefix(b"\"")?;
    }
    if let Some(value) = rest.strip_prefix(b" t=\"") {
        rest = split_while(value, u8::is_ascii_alphabetic).1.strip_prefix(b"\"")?;
    }
    let after = match rest.strip_prefix(b"><v>") {
        Some(value) => split_while(value, |&byte| byte != b'<').1.strip_prefix(b"</v></c>")?,
        None => rest.strip_prefix(b"/>")?,
    };
    ((1..=3).contains(&letters.len()) && digits.len() <= 9).then(|| Cell {
        col: letters.iter().fold(0, |sum, letter| sum * 26 + u32::from(letter - b'A') + 1) - 1,
        style: digits.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')),
        has_reference: true,
        tag: start + 1..bytes.len() - rest.len(),
        whole: start..bytes.len() - after.len(),
        ..Cell::default()
    })
}

fn read_shared(tag: &BytesStart) -> Option<Shared> {
    let (mut is_shared, mut group, mut is_master) = (false, None, false);
    for attribute in tag.attributes().with_checks(false).flatten() {
        match attribute.key.into_inner() {
            "t" => is_shared = attribute.value == "shared",
            "si" => group = attribute.value.parse().ok(),
            "ref" => is_master = true,
            _ => {}
        }
    }
    Some(Shared { group: group.filter(|_| is_shared)?, is_master })
}

/// A buffered reader that keeps what was read since the last release.
struct Tape<'a> {
    source: &'a mut dyn Read,
    bytes: Vec<u8>,
    start: usize,
    position: usize,
}

impl Tape<'_> {
    fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.position]
    }

    fn release(&mut self) {
        self.start = self.position;
    }

    /// Steps over the cells that come next and need no parser. To be called right after a tag.
    fn take_plain_cells(&mut self, row: &mut Row) {
        while let Some(cell) = plain_cell(&self.bytes[self.start..], self.position - self.start) {
            self.position = self.start + cell.whole.end;
            row.cells.push(cell);
        }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.bytes.drain(..self.start);
        (self.start, self.position) = (0, self.bytes.len());
        if self.bytes.len() > MAX_HELD_BYTES {
            return Err(io::Error::other("too large"));
        }
        self.source.take(READ_BYTES).read_to_end(&mut self.bytes).map(drop)
    }
}

impl BufRead for Tape<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.bytes.len() {
            self.refill()?;
        }
        Ok(&self.bytes[self.position..])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl Read for Tape<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(out)?;
        self.consume(amount);
        Ok(amount)
    }
}
