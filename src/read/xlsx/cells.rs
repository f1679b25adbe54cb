//! A worksheet's values and formulas, from plain cells or from calamine.

use std::collections::HashMap;
use std::sync::Arc;

use calamine::{CellErrorType, DataRef, XlsxFormulaMetadata as Formula};

use super::Calamine;
use super::plain::{self, PlainCell};
use super::shared::SharedFormulas;
use crate::read::collect::Collector;
use crate::read::dates::{self, Epoch};
use crate::read::{ReadError, Result, in_library};
use crate::sheet::{At, Cell, CellError, Value};

pub struct Cells<'a> {
    collector: &'a mut Collector,
    strings: &'a [Arc<str>],
    shared: SharedFormulas,
    /// Cells of a shared formula whose text has not come yet, each with its group.
    waiting: Vec<(usize, At, Cell)>,
}

impl<'a> Cells<'a> {
    pub fn new(collector: &'a mut Collector, strings: &'a [Arc<str>]) -> Self {
        Self { collector, strings, shared: SharedFormulas::default(), waiting: Vec::new() }
    }

    /// `None` if it is not one that its type usually holds.
    fn plain_value(&self, cell: &PlainCell) -> Option<Value> {
        let Some(text) = cell.value.as_deref() else { return Some(Value::Empty) };
        Some(match (cell.kind, text) {
            (b"str" | b"inlineStr", _) => Value::from(text),
            (b"" | b"n", "") => Value::Empty,
            (b"" | b"n", _) => Value::from(text.parse::<f64>().ok()?),
            (b"s", _) => Value::Text(self.strings.get(plain::whole(text.as_bytes())?)?.clone()),
            (b"b", "0" | "1") => Value::Bool(text == "1"),
            (b"e", _) => Value::Error(cell_error(&text.parse().ok()?)),
            _ => return None,
        })
    }

    /// Whether it could be taken.
    pub fn add_plain(&mut self, plain: &PlainCell, format: u32) -> Result<bool> {
        let Some(value) = self.plain_value(plain) else { return Ok(false) };
        if let Some(text) = value.text().filter(|_| plain.kind != b"s") {
            self.collector.count_text(text.len() as u64)?;
        }
        let cell = Cell { col: plain.at.col, format, value, formula: None };
        self.add(plain.at, cell, plain.formula.as_deref().unwrap_or_default(), plain.group).map(|()| true)
    }

    /// Passes over the first `taken` cells of a sheet, and reads one for each of `formats`.
    pub fn add_others(&mut self, calamine: &mut Calamine, name: &str, taken: u64, formats: &[u32]) -> Result<()> {
        let mut reader = in_library(|| calamine.worksheet_cells_reader(name))?.map_err(ReadError::damaged)?;
        let mut next = || {
            let record = in_library(|| reader.next_cell_with_formula_metadata())?.map_err(ReadError::damaged)?;
            record.ok_or_else(|| ReadError::damaged("a cell is outside the sheet's data"))
        };
        (0..taken).try_for_each(|_| next().map(drop))?;
        let mut strings = HashMap::new();
        for &format in formats {
            let record = next()?;
            let at = At::new(record.pos.0, record.pos.1);
            let mut cell = Cell { col: at.col, format, ..Cell::default() };
            set_value(&mut cell, record.value, &mut strings, self.collector)?;
            let text = match &record.formula {
                Some(Formula::Shared { formula, .. } | Formula::Normal { formula }) => formula,
                _ => "",
            };
            self.add(at, cell, text, record.formula.as_ref().and_then(Formula::shared_index))?;
        }
        Ok(())
    }

    fn add(&mut self, at: At, mut cell: Cell, formula: &str, group: Option<usize>) -> Result<()> {
        if !formula.is_empty() {
            cell.formula = Some(formula.trim().trim_start_matches('=')).filter(|bare| !bare.is_empty()).map(Box::from);
            if let Some((group, text)) = group.zip(cell.formula.as_ref()) {
                self.shared.define(group, at, text.clone());
            }
        } else if let Some(group) = group {
            cell.formula = self.shared.at(group, at);
            if cell.formula.is_none() {
                self.waiting.push((group, at, cell));
                return self.collector.expect_cells(self.waiting.len() as u64);
            }
        }
        self.collector.put(at.row, cell)
    }

    /// The cell that holds a group's text may come after the others, or never.
    pub fn finish(self) -> Result<()> {
        for (group, at, mut cell) in self.waiting {
            cell.formula = self.shared.at(group, at);
            self.collector.book.unread_formulas += usize::from(cell.formula.is_none());
            self.collector.put(at.row, cell)?;
        }
        Ok(())
    }
}

/// `strings` holds the shared strings met so far, by their address in calamine's table.
fn set_value(
    cell: &mut Cell,
    data: DataRef<'_>,
    strings: &mut HashMap<usize, Arc<str>>,
    collector: &mut Collector,
) -> Result<()> {
    cell.value = match data {
        DataRef::Empty => Value::Empty,
        DataRef::Int(number) => Value::from(number as f64),
        DataRef::Float(number) => Value::from(number),
        DataRef::DateTime(moment) => Value::from(moment.as_f64()),
        DataRef::Bool(truth) => Value::Bool(truth),
        DataRef::Error(CellErrorType::Other(code)) if code.is_empty() => Value::Empty,
        DataRef::Error(error) => Value::Error(cell_error(&error)),
        DataRef::SharedString(text) => {
            Value::Text(strings.entry(text.as_ptr().addr()).or_insert_with(|| text.into()).clone())
        }
        DataRef::String(text) => {
            collector.count_text(text.len() as u64)?;
            Value::from(text)
        }
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            let epoch = if collector.book.dates_from_1904 { Epoch::January1904 } else { Epoch::Excel1900 };
            match dates::days(&text, epoch) {
                Some((days, code)) => {
                    if cell.format == 0 {
                        cell.format = collector.format(code);
                    }
                    Value::Number(days)
                }
                None if text.is_empty() => Value::Empty,
                None => Value::from(text),
            }
        }
    };
    Ok(())
}

fn cell_error(error: &CellErrorType) -> CellError {
    match error {
        CellErrorType::Null => CellError::Null,
        CellErrorType::Div0 => CellError::Div0,
        CellErrorType::Ref => CellError::Ref,
        CellErrorType::Name => CellError::Name,
        CellErrorType::Num => CellError::Num,
        CellErrorType::NA | CellErrorType::GettingData => CellError::NotAvailable,
        // Excel itself stores its newer errors, such as #SPILL!, as #VALUE!.
        _ => CellError::Value,
    }
}
