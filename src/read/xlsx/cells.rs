//! The pass over a worksheet for its values and formulas.

use std::collections::HashMap;
use std::sync::Arc;

use calamine::{CellErrorType, DataRef, XlsxFormulaMetadata as Formula};

use super::Calamine;
use super::shared::SharedFormulas;
use crate::read::collect::Collector;
use crate::read::dates::{self, Epoch};
use crate::read::{ReadError, Result};
use crate::sheet::{At, Cell, CellError, Value};

/// A shorter string is cheaper to copy than to look up.
const SHARED_FROM_BYTES: usize = 24;

/// Reads as many cells as `formats` yields.
pub fn read(
    calamine: &mut Calamine,
    name: &str,
    formats: impl Iterator<Item = u32>,
    collector: &mut Collector,
) -> Result<()> {
    let mut formats = formats.peekable();
    if formats.peek().is_none() {
        return Ok(());
    }
    let mut reader = calamine.worksheet_cells_reader(name).map_err(ReadError::damaged)?;
    let (mut strings, mut shared, mut waiting) = (HashMap::new(), SharedFormulas::default(), Vec::new());
    for format in formats {
        let record = reader.next_cell_with_formula_metadata().map_err(ReadError::damaged)?;
        let record = record.ok_or_else(|| ReadError::damaged("a cell is outside the sheet's data"))?;
        let at = At::new(record.pos.0, record.pos.1);
        let mut cell = Cell { col: at.col, format, ..Cell::default() };
        set_value(&mut cell, record.value, &mut strings, collector)?;
        let group = match record.formula {
            Some(Formula::Shared { shared_index, formula, .. }) if !formula.is_empty() => {
                cell.formula = tidy(formula);
                cell.formula.iter().for_each(|text| shared.define(shared_index, at, text.clone()));
                None
            }
            Some(Formula::Normal { formula }) => {
                cell.formula = tidy(formula);
                None
            }
            other => other.and_then(|formula| formula.shared_index()),
        };
        if let Some(group) = group {
            cell.formula = shared.at(group, at);
            if cell.formula.is_none() {
                waiting.push((group, at, cell));
                collector.expect_cells(waiting.len() as u64)?;
                continue;
            }
        }
        collector.put(at.row, cell)?;
    }
    // The cell that holds a group's text may come after the others, or never.
    for (group, at, mut cell) in waiting {
        cell.formula = shared.at(group, at);
        collector.book.unread_formulas += usize::from(cell.formula.is_none());
        collector.put(at.row, cell)?;
    }
    Ok(())
}

fn tidy(formula: String) -> Option<Box<str>> {
    let bare = formula.trim().trim_start_matches('=');
    match bare.len() {
        0 => None,
        length if length == formula.len() => Some(formula.into()),
        _ => Some(bare.into()),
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
        DataRef::SharedString(text) if text.len() < SHARED_FROM_BYTES => Value::from(text),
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
