//! The XML of rows and cells, written with no allocation per cell.

use std::fmt::Write;

use super::xml::{Element, push_escaped};
use super::{Result, WriteError, schema};
use crate::sheet::formula::{self, MAX_LENGTH};
use crate::sheet::plan::Content;
use crate::sheet::{Area, At, CellError, MAX_COLUMNS, MAX_ROWS, Value};

const MAX_TEXT_LENGTH: usize = 32_767;

pub fn bounds(cells: impl Iterator<Item = At>) -> Option<Area> {
    cells.map(Area::cell).reduce(|area, cell| Area {
        first: At::new(area.first.row.min(cell.first.row), area.first.col.min(cell.first.col)),
        last: At::new(area.last.row.max(cell.last.row), area.last.col.max(cell.last.col)),
    })
}

/// The start of `text` that fits in `length` UTF-16 units, which is how Excel counts.
pub fn cut(text: &str, length: usize) -> &str {
    if text.len() <= length {
        return text;
    }
    let mut used = 0;
    let first_over = text.char_indices().find(|(_, character)| {
        used += character.len_utf16();
        used > length
    });
    first_over.map_or(text, |(index, _)| &text[..index])
}

/// Lists merged areas in a sheet that has none, without those that Excel refuses: single cells and overlaps.
pub fn merge(sheet: &mut Element, areas: &[Area]) {
    let mut areas: Vec<_> = areas.iter().filter(|area| area.first != area.last && fits(area.last)).collect();
    areas.sort_unstable();
    // For each column, the first row below the areas kept so far.
    let mut free_from = vec![0; areas.iter().map(|area| area.last.col as usize + 1).max().unwrap_or(0)];
    for area in areas {
        let columns = &mut free_from[area.first.col as usize..=area.last.col as usize];
        if columns.iter().all(|&row| row <= area.first.row) {
            columns.fill(area.last.row + 1);
            sheet.section("mergeCells", schema::WORKSHEET).push(Element::new("mergeCell").with("ref", area));
        }
    }
}

pub fn fits(at: At) -> bool {
    at.row < MAX_ROWS && at.col < MAX_COLUMNS
}

/// Writes into a sheet whose elements have this prefix, colon included.
#[derive(Clone, Copy)]
pub struct Markup<'a>(pub &'a str);

impl Markup<'_> {
    /// Leaves the tag open for more attributes.
    pub fn start_row(self, out: &mut String, row: u32) {
        self.start(out, "row r=\"");
        push_integer(out, row.saturating_add(1));
        out.push('"');
    }

    pub fn end_row(self, out: &mut String) {
        self.end(out, "row>");
    }

    pub fn planned(self, out: &mut String, at: At, style: u32, content: &Content) -> Result<()> {
        match content {
            Content::Value(value) => self.cell(out, at, style, None, value),
            Content::Formula { text, cached } => self.cell(out, at, style, Some((text, None)), cached),
        }
    }

    /// `formula` comes with its extent if it is an array formula.
    pub fn cell(
        self,
        out: &mut String,
        at: At,
        style: u32,
        formula: Option<(&str, Option<Area>)>,
        value: &Value,
    ) -> Result<()> {
        if !fits(at) {
            return Err(WriteError::unwritable("they go past the last row or column of the sheet; make room for them"));
        }
        self.start(out, "c");
        push_reference(out, at);
        if style != 0 {
            out.push_str(" s=\"");
            push_integer(out, style);
            out.push('"');
        }
        match (formula, value) {
            (None, Value::Text(text)) => self.inline_text(out, text),
            _ => {
                out.push_str(type_attribute(value));
                out.push('>');
                if let Some((text, array)) = formula {
                    self.formula(out, at, text, array)?;
                }
                self.value(out, value);
            }
        }
        self.end(out, "c>");
        Ok(())
    }

    pub fn formula(self, out: &mut String, at: At, text: &str, array: Option<Area>) -> Result<()> {
        if cut(text, MAX_LENGTH).len() < text.len() {
            return Err(WriteError::unwritable(format!("the formula of {at} is over {MAX_LENGTH} characters long")));
        }
        self.start(out, "f");
        if let Some(area) = array {
            _ = write!(out, " t=\"array\" ref=\"{area}\"");
        }
        out.push('>');
        push_escaped(out, &formula::stored(text));
        self.end(out, "f>");
        Ok(())
    }

    pub fn value(self, out: &mut String, value: &Value) {
        if matches!(value, Value::Empty) {
            return;
        }
        self.start(out, "v");
        match value {
            Value::Text(text) if text.trim_ascii().len() < text.len() => out.push_str(" xml:space=\"preserve\">"),
            _ => out.push('>'),
        }
        match value {
            Value::Empty => {}
            Value::Number(number) => push_number(out, *number),
            Value::Text(text) => push_escaped(out, cut(text, MAX_TEXT_LENGTH)),
            Value::Bool(truth) => out.push(if *truth { '1' } else { '0' }),
            Value::Error(error) => out.push_str(error.code()),
        }
        self.end(out, "v>");
    }

    fn inline_text(self, out: &mut String, text: &str) {
        out.push_str(" t=\"inlineStr\">");
        self.start(out, "is>");
        self.start(out, "t xml:space=\"preserve\">");
        push_escaped(out, cut(text, MAX_TEXT_LENGTH));
        self.end(out, "t>");
        self.end(out, "is>");
    }

    fn start(self, out: &mut String, rest: &str) {
        out.push('<');
        if !self.0.is_empty() {
            out.push_str(self.0);
        }
        out.push_str(rest);
    }

    fn end(self, out: &mut String, rest: &str) {
        out.push_str("</");
        if !self.0.is_empty() {
            out.push_str(self.0);
        }
        out.push_str(rest);
    }
}

/// The `t` attribute that goes with [`Markup::value`].
pub fn type_attribute(value: &Value) -> &'static str {
    match value {
        Value::Number(number) if !number.is_finite() => " t=\"e\"",
        Value::Empty | Value::Number(_) => "",
        Value::Text(_) => " t=\"str\"",
        Value::Bool(_) => " t=\"b\"",
        Value::Error(_) => " t=\"e\"",
    }
}

/// The `r` attribute of a cell.
pub fn push_reference(out: &mut String, at: At) {
    fn push_column(out: &mut String, col: u32) {
        if col >= 26 {
            push_column(out, col / 26 - 1);
        }
        out.push(char::from(b'A' + (col % 26) as u8));
    }
    out.push_str(" r=\"");
    push_column(out, at.col);
    push_integer(out, at.row + 1);
    out.push('"');
}

fn push_integer(out: &mut String, number: u32) {
    if number >= 10 {
        push_integer(out, number / 10);
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}

fn push_number(out: &mut String, number: f64) {
    if !number.is_finite() {
        out.push_str(CellError::Num.code());
    } else if f64::from(number as u32) == number || number.is_subnormal() {
        // Excel has no subnormal numbers: they become 0.
        push_integer(out, number as u32);
    } else {
        out.push_str(zmij::Buffer::new().format_finite(number));
    }
}
