//! Finding values in ranges, and cells by their positions.

use std::cmp::Ordering;
use std::mem::discriminant;
use std::rc::Rc;

use super::Body::Lazy;
use super::Function;
use super::wildcard::Pattern;
use crate::sheet::formula::coerce::{compare, equal, number, truth};
use crate::sheet::formula::datum::{Array, Datum, Evaluated, Range, unsupported};
use crate::sheet::formula::tree::{Frame, Mode};
use crate::sheet::formula::{Evaluator, Expr};
use crate::sheet::{Area, CellError, Value};

pub fn find(name: &str) -> Option<Function> {
    Some(match name {
        "VLOOKUP" => (3..=4, Lazy(|ev, args, frame| table_lookup(ev, args, frame, Axis::Rows))),
        "HLOOKUP" => (3..=4, Lazy(|ev, args, frame| table_lookup(ev, args, frame, Axis::Columns))),
        "XLOOKUP" => (3..=6, Lazy(cross_lookup)),
        "MATCH" => (2..=3, Lazy(position)),
        "INDEX" => (2..=4, Lazy(index)),
        "ROW" => (0..=1, Lazy(|ev, args, frame| coordinates(ev, args, frame, Axis::Rows))),
        "COLUMN" => (0..=1, Lazy(|ev, args, frame| coordinates(ev, args, frame, Axis::Columns))),
        "ROWS" => (1..=1, Lazy(|ev, args, frame| extent(ev, args, frame, Axis::Rows))),
        "COLUMNS" => (1..=1, Lazy(|ev, args, frame| extent(ev, args, frame, Axis::Columns))),
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Rows,
    Columns,
}

impl Axis {
    /// Of a row and a column, the one along this axis first. It is its own inverse.
    fn order<T>(self, (row, column): (T, T)) -> (T, T) {
        if self == Self::Rows { (row, column) } else { (column, row) }
    }
}

/// Evaluates a range or an array to search. An error in its place is the result.
fn table(ev: &Evaluator, argument: &Expr, frame: &Frame) -> Evaluated<Datum> {
    match ev.evaluate(argument, frame)? {
        Datum::One(Value::Error(error)) => Err(error.into()),
        datum => Ok(datum),
    }
}

/// One row, one column or one cell of a table. `None` keeps them all.
fn slice(ev: &Evaluator, table: &Datum, (row, column): (Option<usize>, Option<usize>)) -> Evaluated<Datum> {
    let span = |index: Option<usize>, size: usize| match index {
        Some(index) if index >= size => Err(CellError::Ref),
        Some(index) => Ok((index, 1)),
        None => Ok((0, size)),
    };
    let ((top, rows), (left, columns)) = (span(row, table.size().0)?, span(column, table.size().1)?);
    Ok(match table {
        Datum::Range(range) => {
            let area = Area::new(range.place(top, left).at, range.place(top + rows - 1, left + columns - 1).at);
            Datum::Range(Range { area, ..*range })
        }
        Datum::Array(array) if (rows, columns) != table.size() => {
            ev.reserve(rows * columns, rows * columns)?;
            let values =
                (0..rows * columns).map(|index| array.get(top + index / columns, left + index % columns).clone());
            Datum::Array(Rc::new(Array { is_list: array.is_list, ..Array::new(rows, columns, values.collect()) }))
        }
        whole => whole.clone(),
    })
}

/// The first position in a row or a column whose value has the type of `wanted` and equals it.
fn exact(ev: &Evaluator, line: &Datum, wanted: &Value, wildcards: bool) -> Evaluated<Option<usize>> {
    let pattern = match wanted {
        Value::Error(error) => return Err((*error).into()),
        Value::Empty => return Ok(None),
        Value::Text(text) if wildcards => Some(Pattern::new(text)?),
        Value::Text(text) => Some(Pattern::Plain(text.to_string())),
        _ => None,
    };
    let mut found = None;
    let mut try_at = |position: usize, value: &Value| -> Evaluated<bool> {
        let matches = match (&pattern, value) {
            (Some(pattern), Value::Text(text)) => found.is_none() && pattern.matches(ev, text)?,
            _ => value == wanted,
        };
        found = found.or(matches.then_some(position));
        Ok(matches)
    };
    let key = match &pattern {
        Some(Pattern::Wild(_)) => None,
        Some(Pattern::Plain(text)) => Some(text.as_str().into()),
        None => Some(wanted.clone()),
    };
    let mut try_row = |row| try_at(row, &ev.element(line, (row, 0))?);
    if !key.map_or(Ok(false), |key| ev.each_candidate(line, &key, &mut try_row))? {
        // An error is the way to leave the loop early, and is dropped once something is found.
        let scan = ev.each(line, &mut |(row, column), value| match try_at(row + column, value)? {
            true => Err(CellError::Null.into()),
            false => Ok(()),
        });
        if found.is_none() {
            scan?;
        }
    }
    Ok(found)
}

/// The last position whose value does not come after `wanted`. On unsorted values Excel's answer is an accident.
fn approximate(ev: &Evaluator, line: &Datum, wanted: &Value, after: Ordering) -> Evaluated<Option<usize>> {
    let kind = match wanted {
        Value::Error(error) => return Err((*error).into()),
        Value::Empty => return unsupported("an approximate look-up of an empty cell"),
        Value::Number(_) => 0,
        Value::Text(_) => 2,
        Value::Bool(_) => 4,
    };
    let sorted = ev.remembered_order(line, kind + u8::from(after.is_lt()), &|| {
        let mut sorted: Vec<(usize, Value)> = Vec::new();
        ev.each(line, &mut |(row, column), value| {
            if discriminant(value) == discriminant(wanted) {
                let step = sorted.last().map(|(_, last)| strict_order(last, value)).transpose()?;
                if step.is_some_and(|step| step == after || (step.is_eq() && after.is_lt())) {
                    return unsupported("an approximate look-up in unsorted values");
                }
                sorted.push((row + column, value.clone()));
            }
            Ok(())
        })?;
        Ok(Rc::new(sorted))
    })?;
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = low.midpoint(high);
        if strict_order(&sorted[middle].1, wanted)? == after { high = middle } else { low = middle + 1 }
    }
    Ok(low.checked_sub(1).map(|last| sorted[last].0))
}

/// Look-ups compare every bit of a number, unlike the operators.
fn strict_order(one: &Value, other: &Value) -> Evaluated<Ordering> {
    one.number()
        .zip(other.number())
        .and_then(|(one, other)| one.partial_cmp(&other))
        .map_or_else(|| compare(one, other), Ok)
}

fn table_lookup(ev: &Evaluator, arguments: &[Expr], frame: &Frame, axis: Axis) -> Evaluated<Datum> {
    let wanted = ev.lone(&arguments[0], frame)?;
    if let Value::Error(error) = wanted {
        return Err(error.into());
    }
    let table = table(ev, &arguments[1], &frame.for_array_argument())?;
    let across = number(&ev.lone(&arguments[2], frame)?)? as usize;
    let is_sorted = arguments.get(3).map_or(Ok(true), |argument| truth(&ev.lone(argument, frame)?))?;
    let keys = slice(ev, &table, axis.order((None, Some(0))))?;
    let found =
        if is_sorted { approximate(ev, &keys, &wanted, Ordering::Greater) } else { exact(ev, &keys, &wanted, true) };
    let along = found?.ok_or(CellError::NotAvailable)?;
    let cell = slice(ev, &table, axis.order((Some(along), Some(across.checked_sub(1).ok_or(CellError::Value)?))))?;
    ev.element(&cell, (0, 0)).map(Datum::One)
}

fn position(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let (wanted, line) = (ev.operand(&arguments[0], frame)?, table(ev, &arguments[1], frame)?);
    let kind = arguments.get(2).map_or(Ok(1.0), |argument| number(&ev.lone(argument, frame)?))?;
    if matches!(line, Datum::One(_)) {
        return unsupported("MATCH in one computed value");
    } else if line.size().0 > 1 && line.size().1 > 1 {
        return Err(CellError::NotAvailable.into());
    }
    ev.map(&[wanted], &|wanted| {
        let found = if kind == 0.0 {
            exact(ev, &line, &wanted[0], true)
        } else {
            approximate(ev, &line, &wanted[0], kind.total_cmp(&0.0))
        };
        Ok(Value::Number(found?.ok_or(CellError::NotAvailable)? as f64 + 1.0))
    })
}

fn cross_lookup(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let given = |position: usize| arguments.get(position).filter(|argument| **argument != Expr::Constant(Value::Empty));
    let option = |position, default| given(position).map_or(Ok(default), |argument| number(&ev.lone(argument, frame)?));
    let (wanted, whole) = (ev.lone(&arguments[0], frame)?, frame.for_array_argument());
    let (line, results) = (table(ev, &arguments[1], &whole)?, table(ev, &arguments[2], &whole)?);
    let axis = if line.size().1 == 1 && line.size().0 == results.size().0 { Axis::Rows } else { Axis::Columns };
    if axis.order(line.size()) != (axis.order(results.size()).0, 1) {
        return Err(CellError::Value.into());
    }
    let found = match (option(4, 0.0)?, option(5, 1.0)?, &wanted) {
        (_, _, Value::Error(error)) => return Err((*error).into()),
        (_, _, Value::Empty) => return unsupported("XLOOKUP of an empty cell"),
        (mode @ (0.0 | 2.0), 1.0, _) => exact(ev, &line, &wanted, mode == 2.0)?,
        (mode @ (-1.0 | 0.0 | 1.0), direction @ (-1.0 | 1.0), _) => nearest(ev, &line, &wanted, mode, direction < 0.0)?,
        _ => return unsupported("XLOOKUP in this search mode"),
    };
    match (found, given(3)) {
        (Some(along), _) => slice(ev, &results, axis.order((Some(along), None))),
        (None, Some(otherwise)) => ev.evaluate(otherwise, frame),
        (None, None) => Err(CellError::NotAvailable.into()),
    }
}

/// The position of `wanted`, or else of the nearest value on the side that the sign of `side` gives.
fn nearest(ev: &Evaluator, line: &Datum, wanted: &Value, side: f64, from_last: bool) -> Evaluated<Option<usize>> {
    let (side, mut best, mut has_other_types) = (side.partial_cmp(&0.0), None::<(usize, Value)>, false);
    ev.each(line, &mut |(row, column), value| {
        if discriminant(value) != discriminant(wanted) {
            has_other_types = true;
            return Ok(());
        }
        if side == Some(Ordering::Equal) && !equal(value, wanted)? {
            return Ok(());
        }
        let order = strict_order(value, wanted)?;
        if order.is_eq() || Some(order) == side {
            let gain = best.as_ref().map(|(_, best)| strict_order(best, value)).transpose()?;
            if gain.is_none_or(|gain| if gain.is_eq() { from_last } else { Some(gain) == side }) {
                best = Some((row + column, value.clone()));
            }
        }
        Ok(())
    })?;
    if best.is_none() && has_other_types && side != Some(Ordering::Equal) {
        return unsupported("XLOOKUP of the nearest value among mixed types");
    }
    Ok(best.map(|(position, _)| position))
}

fn index(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let table = table(ev, &arguments[0], &frame.for_array_argument())?;
    let index = |argument: &Expr| -> Evaluated<Option<usize>> {
        let index = number(&ev.lone(argument, frame)?)?;
        if index < 0.0 { Err(CellError::Value.into()) } else { Ok((index as usize).checked_sub(1)) }
    };
    let first = index(&arguments[1])?;
    match (&arguments[2..], table.size()) {
        ([], (1, _)) => slice(ev, &table, (None, first)),
        ([], (_, 1)) => slice(ev, &table, (first, None)),
        ([second], _) => slice(ev, &table, (first, index(second)?)),
        ([], _) => unsupported("INDEX of a table by one number"),
        _ => unsupported("INDEX with an area number"),
    }
}

fn coordinates(ev: &Evaluator, arguments: &[Expr], frame: &Frame, axis: Axis) -> Evaluated<Datum> {
    let area = match arguments.first().map(|argument| table(ev, argument, frame)).transpose()? {
        None => frame.extent,
        Some(Datum::Range(range)) => range.area,
        Some(_) => return unsupported("the position of something that is not a cell"),
    };
    let (first, last) = axis.order((area.rows(), area.columns())).0.into_inner();
    if first == last || frame.mode == Mode::Ordinary {
        return Ok(Datum::One(Value::Number(f64::from(first) + 1.0)));
    }
    let count = (last - first) as usize + 1;
    ev.reserve(count, count)?;
    let (rows, columns) = axis.order((count, 1));
    let values = (first..=last).map(|index| Value::Number(f64::from(index) + 1.0)).collect();
    Ok(Datum::Array(Rc::new(Array::new(rows, columns, values))))
}

fn extent(ev: &Evaluator, arguments: &[Expr], frame: &Frame, axis: Axis) -> Evaluated<Datum> {
    let size = table(ev, &arguments[0], &frame.for_array_argument())?.size();
    Ok(Datum::One(Value::Number(axis.order(size).0 as f64)))
}
