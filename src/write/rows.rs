//! Merges planned cells into the rows of a sheet as they stream by.

use std::collections::HashSet;

use quick_xml::events::attributes::Attributes;

use super::cells::{Markup, push_reference, type_attribute};
use super::columns::Columns;
use super::scan::{Cell, Row, Scanner};
use super::sink::Sink;
use super::styles::{Origin, Styles};
use super::{Result, WriteError};
use crate::sheet::plan::{EditedCell, Look};
use crate::sheet::{At, Sheet, Value};

/// Both lists are in reading order, with one entry a cell.
#[derive(Clone, Copy)]
pub struct Changes<'a> {
    pub cells: &'a [&'a EditedCell],
    pub recached: &'a [&'a (At, Value)],
}

pub struct Merger<'a> {
    pub changes: Changes<'a>,
    pub model: &'a Sheet,
    pub columns: &'a Columns,
    pub styles: &'a mut Styles,
    pub markup: Markup<'a>,
    /// Groups of shared formulas whose master cell was replaced.
    pub orphaned: HashSet<u32>,
}

impl<'a> Merger<'a> {
    pub fn run(mut self, scanner: &mut Scanner, sink: &mut Sink) -> Result<()> {
        let (mut row, mut pending, mut first_unwritten) = (Row::default(), self.changes.cells, 0);
        while let Some(text) = scanner.row(&mut row)? {
            if row.index < first_unwritten && !of_row(self.changes.cells, row.index, |cell| cell.at).is_empty() {
                return Err(WriteError::damaged(&self.model.name, "its rows are out of order"));
            }
            first_unwritten = first_unwritten.max(row.index + 1);
            self.new_rows(sink, take_while(&mut pending, |cell| cell.at.row < row.index))?;
            let edits = take_while(&mut pending, |cell| cell.at.row == row.index);
            let recached = of_row(self.changes.recached, row.index, |(at, _)| *at);
            if edits.is_empty() && recached.is_empty() && self.orphaned.is_empty() {
                sink.xml.push_str(text);
            } else {
                row.cells.sort_by_key(|cell| cell.col);
                self.old_row(&mut sink.xml, text, &row, Changes { cells: edits, recached })?;
            }
            sink.drain()?;
        }
        self.new_rows(sink, pending)
    }

    fn new_rows(&mut self, sink: &mut Sink, edits: &[&EditedCell]) -> Result<()> {
        for edits in edits.chunk_by(|one, other| one.at.row == other.at.row) {
            self.markup.start_row(&mut sink.xml, edits[0].at.row);
            sink.xml.push('>');
            self.planned(&mut sink.xml, &Row::default(), edits)?;
            self.markup.end_row(&mut sink.xml);
            sink.drain()?;
        }
        Ok(())
    }

    fn old_row(&mut self, out: &mut String, text: &str, row: &Row, changes: Changes) -> Result<()> {
        let tag = &text[row.tag.clone()];
        Markup(prefix_of(tag)).start_row(out, row.index);
        copy_attributes(out, tag, &["r", "spans"]);
        out.push('>');
        let mut edits = changes.cells;
        for cell in &row.cells {
            self.planned(out, row, take_while(&mut edits, |edit| edit.at.col < cell.col))?;
            let is_replaced = edits.first().is_some_and(|edit| edit.at.col == cell.col);
            if let Some(shared) = cell.shared.filter(|shared| shared.is_master) {
                _ = if is_replaced { self.orphaned.insert(shared.group) } else { self.orphaned.remove(&shared.group) };
            }
            if !is_replaced {
                let found = changes.recached.binary_search_by_key(&cell.col, |(at, _)| at.col);
                let cached = found.ok().map(|index| &changes.recached[index].1);
                self.kept(out, text, At::new(row.index, cell.col), cell, cached)?;
            }
        }
        self.planned(out, row, edits)?;
        out.extend(row.others.iter().map(|other| &text[other.clone()]));
        Markup(prefix_of(tag)).end_row(out);
        Ok(())
    }

    fn kept(&self, out: &mut String, text: &str, at: At, cell: &Cell, cached: Option<&Value>) -> Result<()> {
        let is_orphan = cell.shared.is_some_and(|shared| self.orphaned.contains(&shared.group));
        let cached = cached.filter(|_| cell.formula.is_some());
        if cell.has_reference && !is_orphan && cached.is_none() {
            out.push_str(&text[cell.whole.clone()]);
            return Ok(());
        }
        let tag = &text[cell.tag.clone()];
        let markup = Markup(prefix_of(tag));
        out.extend(["<", markup.0, "c"]);
        push_reference(out, at);
        copy_attributes(out, tag, if cached.is_some() { &["r", "t", "vm"] } else { &["r"] });
        out.push_str(cached.map_or("", type_attribute));
        let Some(formula) = cell.formula.clone() else {
            out.push_str(&text[cell.tag.end..cell.whole.end]);
            return Ok(());
        };
        out.push_str(if cached.is_some() { ">" } else { &text[cell.tag.end..formula.start] });
        if is_orphan {
            let spelt_out = self.model.cells.get(at).and_then(|cell| cell.formula.as_deref());
            let lost = || WriteError::damaged(&self.model.name, format!("the shared formula of {at} is unreadable"));
            markup.formula(out, at, spelt_out.ok_or_else(lost)?, None)?;
        } else {
            out.push_str(&text[formula.clone()]);
        }
        if let Some(cached) = cached {
            markup.value(out, cached);
            out.extend(["</", markup.0, "c>"]);
        } else {
            out.push_str(&text[formula.end..cell.whole.end]);
        }
        Ok(())
    }

    fn planned(&mut self, out: &mut String, row: &Row, edits: &[&EditedCell]) -> Result<()> {
        for edit in edits {
            let style = match edit.look {
                Look::Own(style) => self.styles.own(&style),
                Look::Like { beside, number_format } => match self.style_at(row, edit.at.col) {
                    0 => self.styles.like(self.style_at(row, beside), number_format, Origin::Borrowed),
                    own => self.styles.like(own, number_format, Origin::Kept),
                },
            };
            self.markup.planned(out, edit.at, style, &edit.content)?;
        }
        Ok(())
    }

    /// The style that a cell shows in the original.
    fn style_at(&self, row: &Row, col: u32) -> u32 {
        match row.cells.binary_search_by_key(&col, |cell| cell.col) {
            Ok(index) => row.cells[index].style,
            Err(_) => row.style.unwrap_or_else(|| self.columns.style(col)),
        }
    }
}

fn take_while<'a, T>(items: &mut &'a [T], is_taken: impl Fn(&T) -> bool) -> &'a [T] {
    let (taken, rest) = items.split_at(items.iter().take_while(|item| is_taken(item)).count());
    *items = rest;
    taken
}

fn of_row<T>(items: &[T], row: u32, at: impl Fn(&T) -> At) -> &[T] {
    take_while(&mut &items[items.partition_point(|item| at(item).row < row)..], |item| at(item).row == row)
}

fn name_length(tag: &str) -> usize {
    tag.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(tag.len())
}

fn prefix_of(tag: &str) -> &str {
    &tag[..tag[..name_length(tag)].find(':').map_or(0, |colon| colon + 1)]
}

fn copy_attributes(out: &mut String, tag: &str, except: &[&str]) {
    for attribute in Attributes::new(tag, name_length(tag)).with_checks(false).flatten() {
        let key = attribute.key.into_inner();
        if !except.contains(&key) {
            let quote = if attribute.value.contains('"') { "'" } else { "\"" };
            out.extend([" ", key, "=", quote, &attribute.value, quote]);
        }
    }
}
