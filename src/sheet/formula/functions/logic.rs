//! Conditions, and questions about a value's type.

use super::Body::{Aggregate, Lazy, Scalar};
use super::{Function, MANY};
use crate::sheet::formula::coerce::{number, truth};
use crate::sheet::formula::datum::{Datum, Evaluated, unsupported};
use crate::sheet::formula::tree::{Frame, Mode};
use crate::sheet::formula::{Evaluator, Expr, NotEvaluated};
use crate::sheet::{CellError, Value};

const NOT_AVAILABLE: Value = Value::Error(CellError::NotAvailable);

pub fn find(name: &str) -> Option<Function> {
    Some(match name {
        "IF" => (2..=3, Lazy(|ev, args, frame| select(ev, args, frame, branch))),
        "CHOOSE" => (2..=MANY, Lazy(|ev, args, frame| select(ev, args, frame, choice))),
        "IFERROR" => (2..=2, Lazy(|ev, args, frame| rescue(ev, args, frame, |value| matches!(value, Value::Error(_))))),
        "IFNA" => (2..=2, Lazy(|ev, args, frame| rescue(ev, args, frame, |value| *value == NOT_AVAILABLE))),
        "IFS" => (2..=MANY, Lazy(first_true)),
        "AND" => (1..=MANY, Aggregate(|ev, data| tally(ev, data).map(|(_, falses)| Value::Bool(falses == 0)))),
        "OR" => (1..=MANY, Aggregate(|ev, data| tally(ev, data).map(|(trues, _)| Value::Bool(trues > 0)))),
        "XOR" => (1..=MANY, Aggregate(|ev, data| tally(ev, data).map(|(trues, _)| Value::Bool(trues % 2 == 1)))),
        "NOT" => (1..=1, Scalar(|v| Ok(Value::Bool(!truth(&v[0])?)))),
        "NA" => (0..=0, Scalar(|_| Ok(NOT_AVAILABLE))),
        "N" => (1..=1, Lazy(as_number)),
        "SINGLE" => (1..=1, Lazy(|ev, args, frame| ev.single(ev.evaluate(&args[0], frame)?, frame).map(Datum::One))),
        "ISNUMBER" => (1..=1, Scalar(|v| Ok(Value::Bool(matches!(v[0], Value::Number(_)))))),
        "ISBLANK" => (1..=1, Scalar(|v| Ok(Value::Bool(matches!(v[0], Value::Empty))))),
        "ISTEXT" => (1..=1, Scalar(|v| Ok(Value::Bool(matches!(v[0], Value::Text(_)))))),
        "ISNONTEXT" => (1..=1, Scalar(|v| Ok(Value::Bool(!matches!(v[0], Value::Text(_)))))),
        "ISLOGICAL" => (1..=1, Scalar(|v| Ok(Value::Bool(matches!(v[0], Value::Bool(_)))))),
        "ISERROR" => (1..=1, Scalar(|v| Ok(Value::Bool(matches!(v[0], Value::Error(_)))))),
        "ISERR" => (1..=1, Scalar(|v| Ok(Value::Bool(matches!(v[0], Value::Error(_)) && v[0] != NOT_AVAILABLE)))),
        "ISNA" => (1..=1, Scalar(|v| Ok(Value::Bool(v[0] == NOT_AVAILABLE)))),
        "ISEVEN" => (1..=1, Scalar(|v| is_even(&v[0]).map(Value::Bool))),
        "ISODD" => (1..=1, Scalar(|v| is_even(&v[0]).map(|even| Value::Bool(!even)))),
        _ => return None,
    })
}

fn is_even(value: &Value) -> Evaluated<bool> {
    if matches!(value, Value::Bool(_)) { Err(CellError::Value.into()) } else { Ok(number(value)?.trunc() % 2.0 == 0.0) }
}

/// From the first argument and the number of arguments, the position of the one to give.
type Selector = fn(&Value, usize) -> Evaluated<usize>;

fn branch(condition: &Value, _count: usize) -> Evaluated<usize> {
    Ok(if truth(condition)? { 1 } else { 2 })
}

fn choice(index: &Value, count: usize) -> Evaluated<usize> {
    Some(number(index)? as usize).filter(|index| (1..count).contains(index)).ok_or(CellError::Value.into())
}

/// The argument that decides. Inside `SUMPRODUCT`, whether a range counts whole depends on the version of Excel.
fn deciding(ev: &Evaluator, argument: &Expr, frame: &Frame) -> Evaluated<Datum> {
    let datum = ev.operand(argument, frame)?;
    if frame.mode == Mode::ArrayArgument && !datum.is_single() {
        return unsupported("a condition on a range outside an array formula");
    }
    Ok(datum)
}

fn select(ev: &Evaluator, arguments: &[Expr], frame: &Frame, selector: Selector) -> Evaluated<Datum> {
    match deciding(ev, &arguments[0], frame)? {
        Datum::One(first) => match arguments.get(selector(&first, arguments.len())?) {
            Some(Expr::Constant(Value::Empty)) => Ok(Datum::One(Value::Number(0.0))),
            Some(chosen) => ev.evaluate(chosen, frame),
            None => Ok(Datum::One(Value::Bool(false))),
        },
        first => ev.map(&[vec![first], ev.operands(&arguments[1..], frame)?].concat(), &|values| {
            let chosen = selector(&values[0], values.len())?;
            Ok(values.get(chosen).map_or(Value::Bool(false), or_zero))
        }),
    }
}

fn or_zero(value: &Value) -> Value {
    if *value == Value::Empty { Value::Number(0.0) } else { value.clone() }
}

fn rescue(ev: &Evaluator, arguments: &[Expr], frame: &Frame, failed: fn(&Value) -> bool) -> Evaluated<Datum> {
    match deciding(ev, &arguments[0], frame)? {
        Datum::One(value) if !failed(&value) => Ok(Datum::One(value)),
        Datum::One(_) => ev.operand(&arguments[1], frame),
        tried => ev.map(&[tried, ev.operand(&arguments[1], frame)?], &|v| Ok(or_zero(&v[usize::from(failed(&v[0]))]))),
    }
}

fn first_true(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let (pairs, []) = arguments.as_chunks() else { return Err(NotEvaluated::Syntax.into()) };
    for [condition, result] in pairs {
        if truth(&ev.lone(condition, frame)?)? {
            return ev.evaluate(result, frame);
        }
    }
    Ok(Datum::One(NOT_AVAILABLE))
}

/// How many values are true, and how many false.
fn tally(ev: &Evaluator, data: &[Datum]) -> Evaluated<(usize, usize)> {
    let mut counts = [0, 0];
    for datum in data {
        match datum {
            Datum::One(Value::Text(_)) => return unsupported("text given to a logical function"),
            Datum::One(value) => counts[usize::from(truth(value)?)] += 1,
            _ => ev.each(datum, &mut |_, value| {
                if value.text().is_none() {
                    counts[usize::from(truth(value)?)] += 1;
                }
                Ok(())
            })?,
        }
    }
    if counts == [0, 0] { Err(CellError::Value.into()) } else { Ok((counts[1], counts[0])) }
}

/// Of a range, `N` reads the first cell only.
fn as_number(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let operand = match ev.evaluate(&arguments[0], frame)? {
        Datum::Range(range) => Datum::One(ev.read(range.place(0, 0))?),
        other => ev.as_operand(other, frame)?,
    };
    ev.map(&[operand], &|v| Ok(Value::Number(if v[0].text().is_some() { 0.0 } else { number(&v[0])? })))
}
