//! The operators, on single values and on references.

use super::coerce::{compare, equal, number, number_value, text, text_value};
use super::datum::{Datum, Evaluated, Range, require, unsupported};
use super::{BinaryOp, UnaryOp};
use crate::sheet::{Area, At, CellError, Value};

pub fn unary(op: UnaryOp, operand: &Value) -> Evaluated<Value> {
    match op {
        UnaryOp::Minus => Ok(number_value(-number(operand)?)),
        UnaryOp::Percent => Ok(number_value(number(operand)? / 100.0)),
        UnaryOp::Plus | UnaryOp::Single => Ok(operand.clone()),
        UnaryOp::Spill => unsupported("a reference to a spilled range"),
    }
}

pub fn binary(op: BinaryOp, left: &Value, right: &Value) -> Evaluated<Value> {
    Ok(match op {
        BinaryOp::Add => number_value(number(left)? + number(right)?),
        BinaryOp::Sub => number_value(number(left)? - number(right)?),
        BinaryOp::Mul => number_value(number(left)? * number(right)?),
        BinaryOp::Div => number_value(divide(number(left)?, number(right)?)?),
        BinaryOp::Pow => number_value(power(number(left)?, number(right)?)?),
        BinaryOp::Concat => text_value([text(left)?, text(right)?].concat())?,
        BinaryOp::Eq => Value::Bool(equal(left, right)?),
        BinaryOp::Ne => Value::Bool(!equal(left, right)?),
        BinaryOp::Lt => Value::Bool(compare(left, right)?.is_lt()),
        BinaryOp::Le => Value::Bool(compare(left, right)?.is_le()),
        BinaryOp::Gt => Value::Bool(compare(left, right)?.is_gt()),
        BinaryOp::Ge => Value::Bool(compare(left, right)?.is_ge()),
        BinaryOp::Range | BinaryOp::Union | BinaryOp::Intersection => return unsupported("a union of ranges"),
    })
}

/// Where a formula ends on a sum that cancels down to its last three bits, Excel gives zero.
pub fn last_sum(op: BinaryOp, left: &Value, right: &Value) -> Evaluated<Value> {
    match (binary(op, left, right)?, left) {
        (Value::Number(sum), Value::Number(left)) if sum.abs() < 8.0 * (left.abs().next_up() - left.abs()) => {
            Ok(Value::Number(0.0))
        }
        (sum, _) => Ok(sum),
    }
}

pub fn divide(dividend: f64, divisor: f64) -> Evaluated<f64> {
    if divisor == 0.0 { Err(CellError::Div0.into()) } else { Ok(dividend / divisor) }
}

pub fn power(base: f64, exponent: f64) -> Evaluated<f64> {
    require(base != 0.0 || exponent != 0.0)?;
    if base == 0.0 && exponent < 0.0 {
        return Err(CellError::Div0.into());
    } else if base < 0.0 && exponent.fract() != 0.0 && ((1.0 / exponent).abs() % 2.0 - 1.0).abs() < 1e-9 {
        return unsupported("an odd root of a negative number");
    }
    Ok(base.powf(exponent))
}

/// The rectangle round two ranges, or the one that they share.
pub fn combine(op: BinaryOp, left: &Datum, right: &Datum) -> Evaluated<Datum> {
    let (sheet, one, other) = match (left, right) {
        (Datum::Range(one), Datum::Range(other)) if one.sheet == other.sheet => (one.sheet, one.area, other.area),
        (Datum::One(Value::Error(error)), _) | (_, Datum::One(Value::Error(error))) => return Err((*error).into()),
        _ => return unsupported("a range between things that are not cells of one sheet"),
    };
    let lower = |one: At, other: At| At::new(one.row.min(other.row), one.col.min(other.col));
    let upper = |one: At, other: At| At::new(one.row.max(other.row), one.col.max(other.col));
    let area = match op {
        BinaryOp::Range => Area::new(lower(one.first, other.first), upper(one.last, other.last)),
        _ if one.overlaps(other) => Area::new(upper(one.first, other.first), lower(one.last, other.last)),
        _ => return Err(CellError::Null.into()),
    };
    Ok(Datum::Range(Range { sheet, area }))
}
