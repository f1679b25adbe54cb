//! The worksheet functions. Each family lists its own, with how many arguments they take.

mod aggregate;
mod criteria;
mod indirection;
mod laws;
mod logic;
mod lookup;
mod numeric;
mod text;
mod wildcard;

use std::ops::RangeInclusive;

use super::coerce::{number, number_value, truth_in};
use super::datum::{Datum, Evaluated, unsupported};
use super::tree::Frame;
use super::{Evaluator, Expr, NotEvaluated};
use crate::sheet::Value;

/// Excel's limit on the arguments of a call.
const MANY: usize = 255;

type Function = (RangeInclusive<usize>, Body);

/// A function's code, by what it takes.
#[derive(Clone, Copy)]
enum Body {
    /// Single numbers.
    Numeric(fn(&[f64]) -> Evaluated<f64>),
    /// As `Numeric`, at the cost of summing about this many tails of a law.
    Law(usize, fn(&[f64]) -> Evaluated<f64>),
    /// Single values, errors included.
    Scalar(fn(&[Value]) -> Evaluated<Value>),
    /// Whole ranges and arrays.
    Aggregate(fn(&Evaluator, &[Datum]) -> Evaluated<Value>),
    /// Its arguments unevaluated.
    Lazy(fn(&Evaluator, &[Expr], &Frame) -> Evaluated<Datum>),
}

fn find(name: &str) -> Option<Function> {
    logic::find(name)
        .or_else(|| laws::find(name))
        .or_else(|| aggregate::find(name))
        .or_else(|| numeric::find(name))
        .or_else(|| lookup::find(name))
        .or_else(|| criteria::find(name))
        .or_else(|| text::find(name))
        .or_else(|| indirection::find(name))
}

impl Evaluator<'_> {
    pub(super) fn call(&self, name: &str, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
        let Some((counts, body)) = find(name) else { return unsupported(name) };
        if !counts.contains(&arguments.len()) {
            return Err(NotEvaluated::Syntax.into());
        }
        if !self.leaves_out && matches!(name, "ROUND" | "ROUNDUP" | "ROUNDDOWN" | "TRUNC" | "INT" | "CEILING" | "FLOOR")
        {
            return self.operand(&arguments[0], frame);
        }
        match body {
            Body::Numeric(body) => self.map(&self.operands(arguments, frame)?, &|values| self.numeric(values, 0, body)),
            Body::Law(tails, body) => {
                self.map(&self.operands(arguments, frame)?, &|values| self.numeric(values, tails, body))
            }
            Body::Scalar(body) => self.map(&self.operands(arguments, frame)?, &|values| {
                self.spend(values.iter().filter_map(Value::text).map(str::len).sum::<usize>() / 8)?;
                body(values)
            }),
            Body::Aggregate(body) => {
                let data = self.data(arguments, frame)?;
                self.remembered(name, &data, &|| body(self, &data)).map(Datum::One)
            }
            Body::Lazy(body) => body(self, arguments, frame),
        }
    }

    fn operands(&self, arguments: &[Expr], frame: &Frame) -> Evaluated<Vec<Datum>> {
        let mut operands = Vec::with_capacity(arguments.len());
        for argument in arguments {
            operands.push(self.operand(argument, frame)?);
        }
        Ok(operands)
    }

    fn data(&self, arguments: &[Expr], frame: &Frame) -> Evaluated<Vec<Datum>> {
        let mut data = Vec::with_capacity(arguments.len());
        for argument in arguments {
            data.push(self.evaluate(argument, frame)?);
        }
        Ok(data)
    }

    /// An argument that Excel does not go through element by element, or not dependably.
    fn lone(&self, argument: &Expr, frame: &Frame) -> Evaluated<Value> {
        match self.operand(argument, frame)? {
            Datum::One(value) => Ok(value),
            _ => unsupported("an array in place of one value"),
        }
    }

    fn numeric(&self, values: &[Value], tails: usize, body: fn(&[f64]) -> Evaluated<f64>) -> Evaluated<Value> {
        let mut numbers = [0.0; 6];
        for (slot, value) in numbers.iter_mut().zip(values) {
            if value.text().map_or(Ok(None), truth_in)?.is_some() {
                return unsupported("a logical value in quotes");
            }
            *slot = number(value)?;
        }
        if tails > 0 {
            let largest = numbers.iter().copied().fold(0.0, f64::max).min(1e9);
            self.spend(tails * (4 + largest.sqrt() as usize))?;
        }
        body(&numbers[..values.len()]).map(number_value)
    }
}
