//! Totals and statistics of whole ranges.

use super::Body::{Aggregate, Lazy};
use super::{Function, MANY};
use crate::sheet::formula::coerce::{number, number_value};
use crate::sheet::formula::datum::{Datum, Evaluated, Range, Stop, require, unsupported};
use crate::sheet::formula::operators::divide;
use crate::sheet::formula::tree::Frame;
use crate::sheet::formula::{Evaluator, Expr};
use crate::sheet::{CellError, Value};

pub type Statistic = fn(&mut [f64]) -> Evaluated<f64>;

pub const SUM: Statistic = |x| Ok(x.iter().sum());
pub const AVERAGE: Statistic = |x| divide(x.iter().sum(), x.len() as f64);
pub const MIN: Statistic = |x| Ok(x.iter().copied().reduce(f64::min).unwrap_or(0.0));
pub const MAX: Statistic = |x| Ok(x.iter().copied().reduce(f64::max).unwrap_or(0.0));
const PRODUCT: Statistic = |x| Ok(if x.is_empty() { 0.0 } else { x.iter().product() });
const VAR: Statistic = |x| divide(squared_deviations(x)?, x.len() as f64 - 1.0);
const VARP: Statistic = |x| divide(squared_deviations(x)?, x.len() as f64);
const STDEV: Statistic = |x| VAR(x).map(f64::sqrt);
const STDEVP: Statistic = |x| VARP(x).map(f64::sqrt);

pub fn find(name: &str) -> Option<Function> {
    let body: fn(&Evaluator, &[Datum]) -> Evaluated<Value> = match name {
        "SUM" => sum,
        "PRODUCT" => |ev, data| of_numbers(ev, data, PRODUCT),
        "AVERAGE" => |ev, data| of_numbers(ev, data, AVERAGE),
        "MIN" => |ev, data| of_numbers(ev, data, MIN),
        "MAX" => |ev, data| of_numbers(ev, data, MAX),
        "MEDIAN" => |ev, data| of_numbers(ev, data, median),
        "SUMSQ" => |ev, data| of_numbers(ev, data, |x| Ok(x.iter().map(|x| x * x).sum())),
        "VAR" | "VAR.S" => |ev, data| of_numbers(ev, data, VAR),
        "VARP" | "VAR.P" => |ev, data| of_numbers(ev, data, VARP),
        "STDEV" | "STDEV.S" => |ev, data| of_numbers(ev, data, STDEV),
        "STDEVP" | "STDEV.P" => |ev, data| of_numbers(ev, data, STDEVP),
        "COUNT" => count_numbers,
        "COUNTA" => count_values,
        "LARGE" => return Some((2..=2, Aggregate(|ev, data| ranked(ev, data, true)))),
        "SMALL" => return Some((2..=2, Aggregate(|ev, data| ranked(ev, data, false)))),
        "RANK" | "RANK.EQ" => return Some((2..=3, Aggregate(rank))),
        "SLOPE" => return Some((2..=2, Aggregate(|ev, data| Line::of(ev, data)?.slope().map(number_value)))),
        "INTERCEPT" => return Some((2..=2, Aggregate(|ev, data| Line::of(ev, data)?.intercept().map(number_value)))),
        "RSQ" => return Some((2..=2, Aggregate(|ev, data| Line::of(ev, data)?.r_squared().map(number_value)))),
        "COUNTBLANK" => return Some((1..=1, Aggregate(count_blanks))),
        "AGGREGATE" => return Some((3..=3, Aggregate(past_errors))),
        "SUMPRODUCT" => return Some((1..=MANY, Lazy(sum_of_products))),
        "SUBTOTAL" => return Some((2..=MANY, Lazy(subtotal))),
        _ => return None,
    };
    Some((1..=MANY, Aggregate(body)))
}

fn sum(ev: &Evaluator, data: &[Datum]) -> Evaluated<Value> {
    let [range @ Datum::Range(_)] = data else { return of_numbers(ev, data, SUM) };
    let add = |mut sum, cells: &Datum| {
        ev.each(cells, &mut |_, value| {
            sum += if matches!(value, Value::Text(_) | Value::Bool(_)) { 0.0 } else { number(value)? };
            Ok(())
        })?;
        Ok(sum)
    };
    ev.running_sum(range, &add).map(number_value)
}

/// Text and logical values count when they are given directly, and not in a range or an array.
fn of_numbers(ev: &Evaluator, data: &[Datum], statistic: Statistic) -> Evaluated<Value> {
    let mut numbers = Vec::new();
    for datum in data {
        match datum {
            Datum::One(value) => numbers.push(number(value)?),
            _ => ev.each(datum, &mut |_, value| {
                collect(value, &mut numbers)?;
                ev.reserve(numbers.len() / 4, 0)
            })?,
        }
    }
    statistic(&mut numbers).map(number_value)
}

/// Keeps a cell's value if it is a number, and stops at an error.
pub fn collect(value: &Value, numbers: &mut Vec<f64>) -> Evaluated<()> {
    match value {
        Value::Number(number) => numbers.push(*number),
        Value::Error(error) => return Err((*error).into()),
        _ => {}
    }
    Ok(())
}

fn median(numbers: &mut [f64]) -> Evaluated<f64> {
    require(!numbers.is_empty())?;
    numbers.sort_unstable_by(f64::total_cmp);
    Ok(numbers[(numbers.len() - 1) / 2].midpoint(numbers[numbers.len() / 2]))
}

fn numbers_of(ev: &Evaluator, datum: &Datum) -> Evaluated<Vec<f64>> {
    let mut numbers = Vec::new();
    ev.each(datum, &mut |_, value| {
        collect(value, &mut numbers)?;
        ev.reserve(numbers.len() / 4, 0)
    })?;
    Ok(numbers)
}

fn only_number(ev: &Evaluator, datum: &Datum) -> Evaluated<f64> {
    match (datum, &numbers_of(ev, datum)?[..]) {
        (Datum::One(value), _) => number(value),
        (_, [only]) => Ok(*only),
        _ => unsupported("a rank among several values"),
    }
}

fn ranked(ev: &Evaluator, data: &[Datum], from_largest: bool) -> Evaluated<Value> {
    let (mut numbers, rank) = (numbers_of(ev, &data[0])?, only_number(ev, &data[1])?.ceil());
    require((1.0..=numbers.len() as f64).contains(&rank))?;
    let index = if from_largest { numbers.len() - rank as usize } else { rank as usize - 1 };
    Ok(number_value(*numbers.select_nth_unstable_by(index, f64::total_cmp).1))
}

fn rank(ev: &Evaluator, data: &[Datum]) -> Evaluated<Value> {
    let (own, numbers) = (only_number(ev, &data[0])?, numbers_of(ev, &data[1])?);
    let is_rising = data.get(2).map_or(Ok(0.0), |order| only_number(ev, order))? != 0.0;
    let ahead = numbers.iter().filter(|other| if is_rising { **other < own } else { **other > own }).count();
    if numbers.contains(&own) { Ok(Value::Number(ahead as f64 + 1.0)) } else { Err(CellError::NotAvailable.into()) }
}

/// The least-squares line: the means of y and x, and the sums of yy, xx and xy about them.
struct Line([f64; 2], [f64; 3]);

impl Line {
    fn of(ev: &Evaluator, data: &[Datum]) -> Evaluated<Self> {
        let (mut ys, mut xs) = (numbers_of(ev, &data[0])?, numbers_of(ev, &data[1])?);
        let sizes = [data[0].size(), data[1].size()].map(|(rows, columns)| rows * columns);
        if sizes[0] != sizes[1] {
            return Err(CellError::NotAvailable.into());
        } else if [ys.len(), xs.len()] != sizes {
            return unsupported("a line through a range with gaps");
        }
        let [y, x] = [AVERAGE(&mut ys)?, AVERAGE(&mut xs)?];
        let both = ys.iter().zip(&xs).map(|(own_y, own_x)| (own_y - y) * (own_x - x)).sum();
        Ok(Self([y, x], [squared_deviations(&mut ys)?, squared_deviations(&mut xs)?, both]))
    }

    fn slope(&self) -> Evaluated<f64> {
        divide(self.1[2], self.1[1])
    }

    fn intercept(&self) -> Evaluated<f64> {
        Ok(self.0[0] - self.slope()? * self.0[1])
    }

    fn r_squared(&self) -> Evaluated<f64> {
        divide(self.1[2].powi(2), self.1[0] * self.1[1])
    }
}

fn squared_deviations(numbers: &mut [f64]) -> Evaluated<f64> {
    let mean = AVERAGE(numbers)?;
    Ok(numbers.iter().map(|x| (x - mean).powi(2)).sum())
}

fn count(ev: &Evaluator, datum: &Datum, counts: fn(&Value) -> bool) -> Evaluated<f64> {
    let mut count = 0.0;
    ev.each(datum, &mut |_, value| {
        count += f64::from(counts(value));
        Ok(())
    })?;
    Ok(count)
}

fn count_numbers(ev: &Evaluator, data: &[Datum]) -> Evaluated<Value> {
    let of = |datum: &Datum| match datum {
        Datum::One(value) => match number(value) {
            Err(Stop::Error(_)) => Ok(0.0),
            other => other.map(|_| 1.0),
        },
        _ => count(ev, datum, |value| value.number().is_some()),
    };
    data.iter().map(of).sum::<Evaluated<f64>>().map(Value::Number)
}

fn count_values(ev: &Evaluator, data: &[Datum]) -> Evaluated<Value> {
    let of = |datum: &Datum| if matches!(datum, Datum::One(_)) { Ok(1.0) } else { count(ev, datum, |_| true) };
    data.iter().map(of).sum::<Evaluated<f64>>().map(Value::Number)
}

fn count_blanks(ev: &Evaluator, data: &[Datum]) -> Evaluated<Value> {
    let (rows, columns) = cells(&data[0])?.size();
    Ok(Value::Number(rows as f64 * columns as f64 - count(ev, &data[0], |value| value.text() != Some(""))?))
}

/// An argument that must be cells, not computed values.
pub fn cells(datum: &Datum) -> Evaluated<&Datum> {
    match datum {
        Datum::Range(_) | Datum::Variable(_) => Ok(datum),
        Datum::Array(array) if array.is_list => Ok(datum),
        Datum::One(Value::Error(error)) => Err((*error).into()),
        _ => Err(CellError::Value.into()),
    }
}

fn sum_of_products(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let data = ev.data(arguments, &frame.for_array_argument())?;
    let compute = || {
        let arrays = data.iter().map(|datum| ev.array(datum)).collect::<Evaluated<Vec<_>>>()?;
        let (rows, columns) = data[0].size();
        if data.iter().any(|datum| datum.size() != (rows, columns)) {
            let error =
                data.iter().find_map(|datum| if let Datum::One(Value::Error(e)) = datum { Some(*e) } else { None });
            return Err(error.unwrap_or(CellError::Value).into());
        } else if (rows, columns) == (1, 1)
            && arrays.iter().any(|a| matches!(a.get(0, 0), Value::Text(_) | Value::Bool(_)))
        {
            return unsupported("SUMPRODUCT of one value that is not a number");
        }
        let factor =
            |value: &Value| if matches!(value, Value::Text(_) | Value::Bool(_)) { Ok(0.0) } else { number(value) };
        let product =
            |row, column| arrays.iter().map(|array| factor(array.get(row, column))).product::<Evaluated<f64>>();
        let stored = arrays.iter().map(|array| array.stored_rows()).max().unwrap_or(0);
        ev.spend(stored.saturating_mul(columns).saturating_mul(arrays.len()))?;
        let sum =
            (0..stored * columns).map(|index| product(index / columns, index % columns)).sum::<Evaluated<f64>>()?;
        let rest = if stored < rows { product(stored, 0)? * (rows - stored) as f64 * columns as f64 } else { 0.0 };
        Ok(number_value(sum + rest))
    };
    ev.remembered("SUMPRODUCT", &data, &compute).map(Datum::One)
}

/// AGGREGATE, with the option that passes over errors and nothing else.
fn past_errors(ev: &Evaluator, data: &[Datum]) -> Evaluated<Value> {
    let statistic = match (only_number(ev, &data[0])?, only_number(ev, &data[1])?) {
        (1.0, 6.0) => AVERAGE,
        (4.0, 6.0) => MAX,
        (5.0, 6.0) => MIN,
        (9.0, 6.0) => SUM,
        _ => return unsupported("this form of AGGREGATE"),
    };
    let mut numbers = Vec::new();
    ev.each(&data[2], &mut |_, value| {
        numbers.extend(value.number());
        ev.reserve(numbers.len() / 4, 0)
    })?;
    statistic(&mut numbers).map(number_value)
}

fn subtotal(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let code = number(&ev.lone(&arguments[0], frame)?)? as usize;
    if !matches!(code, 1..=11 | 101..=111) {
        return Err(CellError::Value.into());
    }
    let data = ev.data(&arguments[1..], frame)?;
    let compute = || {
        let mut values = Vec::new();
        for datum in &data {
            let Datum::Range(range) = cells(datum)? else { return unsupported("SUBTOTAL of a variable") };
            gather_visible(ev, *range, code > 100, &mut values)?;
        }
        let statistic = match code % 100 {
            1 => AVERAGE,
            2 => return Ok(Value::Number(values.iter().filter_map(Value::number).count() as f64)),
            3 => return Ok(Value::Number(values.iter().filter(|value| **value != Value::Empty).count() as f64)),
            other => [MAX, MIN, PRODUCT, STDEV, STDEVP, SUM, VAR, VARP][other - 4],
        };
        let mut numbers = Vec::new();
        values.iter().try_for_each(|value| collect(value, &mut numbers))?;
        statistic(&mut numbers).map(number_value)
    };
    ev.remembered(&format!("SUBTOTAL {code}"), &data, &compute).map(Datum::One)
}

/// The values of a range, less other subtotals and hidden rows.
fn gather_visible(ev: &Evaluator, range: Range, skips_hidden: bool, values: &mut Vec<Value>) -> Evaluated<()> {
    let hidden = ev.book.sheets.get(range.sheet).filter(|_| ev.leaves_out).map_or(&[][..], |sheet| &sheet.hidden_rows);
    ev.each_place(range, &mut |place, cell| {
        let row = place.at.row;
        let formula = cell.and_then(|cell| cell.formula.as_deref()).unwrap_or("");
        ev.spend(formula.len() / 8)?;
        if formula.as_bytes().windows(9).any(|word| word.eq_ignore_ascii_case(b"SUBTOTAL(")) {
            return Ok(());
        } else if hidden.get(hidden.partition_point(|rows| *rows.end() < row)).is_some_and(|rows| rows.contains(&row)) {
            // Codes 1 to 11 skip a filtered row but count one hidden by hand, and the two look alike here.
            return if skips_hidden { Ok(()) } else { unsupported("SUBTOTAL 1 to 11 over hidden rows") };
        }
        values.push(ev.read_cell(place, cell)?);
        ev.reserve(values.len(), 0)
    })
}
