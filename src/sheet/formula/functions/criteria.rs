//! `COUNTIF`, `SUMIFS` and their kin.

use std::mem::discriminant;

use super::Body::Lazy;
use super::aggregate::{AVERAGE, MAX, MIN, SUM, Statistic, cells, collect};
use super::wildcard::Pattern;
use super::{Function, MANY};
use crate::sheet::formula::coerce::{compare_numbers, number_in, number_value, plain_number, truth_in};
use crate::sheet::formula::datum::{Datum, Evaluated, Offset, Range, unsupported};
use crate::sheet::formula::tree::Frame;
use crate::sheet::formula::{BinaryOp, Evaluator, Expr, NotEvaluated, operators, parse};
use crate::sheet::{Area, CellError, MAX_COLUMNS, MAX_ROWS, Value};

pub fn find(name: &str) -> Option<Function> {
    Some(match name {
        "COUNTIF" => (2..=2, Lazy(count)),
        "COUNTIFS" => (2..=MANY, Lazy(count)),
        "SUMIF" => (2..=3, Lazy(|ev, args, frame| with_one(ev, args, frame, ("SUMIFS", SUM)))),
        "AVERAGEIF" => (2..=3, Lazy(|ev, args, frame| with_one(ev, args, frame, ("AVERAGEIFS", AVERAGE)))),
        "SUMIFS" => (3..=MANY, Lazy(|ev, args, frame| with_many(ev, args, frame, ("SUMIFS", SUM)))),
        "AVERAGEIFS" => (3..=MANY, Lazy(|ev, args, frame| with_many(ev, args, frame, ("AVERAGEIFS", AVERAGE)))),
        "MINIFS" => (3..=MANY, Lazy(|ev, args, frame| with_many(ev, args, frame, ("MINIFS", MIN)))),
        "MAXIFS" => (3..=MANY, Lazy(|ev, args, frame| with_many(ev, args, frame, ("MAXIFS", MAX)))),
        _ => return None,
    })
}

enum Criterion {
    /// `""`: an empty cell or an empty text.
    Blank,
    /// `"="` alone, or `"<>"` alone if it holds `false`.
    Empty(bool),
    /// It matches, or with `false` it does not.
    Text(Pattern, bool),
    Compared(BinaryOp, Value),
}

impl Criterion {
    fn new(value: &Value) -> Evaluated<Self> {
        use BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
        let text = match value {
            Value::Text(text) if text.is_empty() => return Ok(Self::Blank),
            Value::Text(text) => text,
            Value::Empty => return Ok(Self::Compared(Eq, Value::Number(0.0))),
            other => return Ok(Self::Compared(Eq, other.clone())),
        };
        let signs = [("<>", Ne), ("<=", Le), (">=", Ge), ("<", Lt), (">", Gt), ("=", Eq)];
        let (op, rest) =
            signs.iter().find_map(|(sign, op)| Some((*op, text.strip_prefix(sign)?))).unwrap_or((Eq, text));
        Ok(if let Some(number) = number_in(rest)? {
            Self::Compared(op, Value::Number(number))
        } else if let Some(truth) = truth_in(rest)? {
            Self::Compared(op, Value::Bool(truth))
        } else if let Some(Ok(Expr::Constant(error @ Value::Error(_)))) = rest.starts_with('#').then(|| parse(rest)) {
            Self::Compared(op, error)
        } else {
            match (op, rest) {
                (Eq | Ne, "") => Self::Empty(op == Eq),
                (Eq | Ne, _) => Self::Text(Pattern::new(rest)?, op == Eq),
                (_, "") => return unsupported("a criterion that compares with nothing"),
                _ => Self::Compared(op, rest.into()),
            }
        })
    }

    fn accepts(&self, ev: &Evaluator, value: &Value) -> Evaluated<bool> {
        Ok(match (self, value) {
            (Self::Blank, _) => *value == Value::Empty || value.text() == Some(""),
            (Self::Empty(wanted), _) => (*value == Value::Empty) == *wanted,
            (Self::Text(pattern, wanted), Value::Text(text)) => pattern.matches(ev, text)? == *wanted,
            (Self::Text(_, wanted), _) => !wanted,
            // Only equality sees a number in a text.
            (Self::Compared(BinaryOp::Eq, Value::Number(wanted)), Value::Text(text)) => {
                plain_number(text).is_some_and(|number| compare_numbers(number, *wanted).is_eq())
            }
            (Self::Compared(op, other), _) if discriminant(other) != discriminant(value) => *op == BinaryOp::Ne,
            (Self::Compared(op, other), Value::Error(_)) => {
                *op == if value == other { BinaryOp::Eq } else { BinaryOp::Ne }
            }
            (Self::Compared(op, other), _) => operators::binary(*op, value, other)? == Value::Bool(true),
        })
    }

    /// The one value that it accepts, for an index to look up.
    fn only_value(&self) -> Option<Value> {
        match self {
            Self::Text(Pattern::Plain(text), true) => Some(text.as_str().into()),
            Self::Compared(BinaryOp::Eq, value) => Some(value.clone()),
            _ => None,
        }
    }
}

/// Ranges of one size, each with its criterion.
struct Filter<'f, 'a> {
    ev: &'f Evaluator<'a>,
    tests: Vec<(&'f Datum, Criterion)>,
}

impl Filter<'_, '_> {
    fn accepts(&self, offset: Offset) -> Evaluated<bool> {
        for (range, criterion) in &self.tests {
            if !criterion.accepts(self.ev, &self.ev.element(range, offset)?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The offsets that pass, or `None` if all the empty rows would too.
    fn passing(&self) -> Evaluated<Option<Vec<Offset>>> {
        let mut passing = Vec::new();
        let mut keep = |offset| self.accepts(offset).map(|passes| passing.extend(passes.then_some(offset)));
        for (range, criterion) in &self.tests {
            if let Some(wanted) = criterion.only_value()
                && self.ev.each_candidate(range, &wanted, &mut |row| keep((row, 0)).map(|()| false))?
            {
                return Ok(Some(passing));
            }
        }
        for (range, criterion) in &self.tests {
            if !criterion.accepts(self.ev, &Value::Empty)? {
                self.ev.each(range, &mut |offset, value| {
                    if criterion.accepts(self.ev, value)? { keep(offset) } else { Ok(()) }
                })?;
                return Ok(Some(passing));
            }
        }
        Ok(None)
    }

    fn count(&self) -> Evaluated<f64> {
        if let Some(passing) = self.passing()? {
            return Ok(passing.len() as f64);
        }
        let mut failing = Vec::new();
        for (range, criterion) in &self.tests {
            self.ev.each(range, &mut |offset, value| {
                failing.extend((!criterion.accepts(self.ev, value)?).then_some(offset));
                self.ev.reserve(failing.len(), 0)
            })?;
        }
        failing.sort_unstable();
        failing.dedup();
        let (rows, columns) = self.tests[0].0.size();
        Ok(rows as f64 * columns as f64 - failing.len() as f64)
    }

    fn numbers(&self, of: &Datum) -> Evaluated<Vec<f64>> {
        let mut numbers = Vec::new();
        match self.passing()? {
            Some(passing) => passing.into_iter().try_for_each(|at| collect(&self.ev.element(of, at)?, &mut numbers))?,
            None => self
                .ev
                .each(of, &mut |at, value| if self.accepts(at)? { collect(value, &mut numbers) } else { Ok(()) })?,
        }
        Ok(numbers)
    }
}

/// A statistic, with the name that its results are remembered under.
type Named = (&'static str, Statistic);

fn count(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<Datum> {
    let (ranges, criteria) = pairs(ev, arguments, frame)?;
    filtered(ev, "COUNTIFS", &ranges, &criteria, &|filter| filter.count())
}

fn with_many(ev: &Evaluator, arguments: &[Expr], frame: &Frame, (name, statistic): Named) -> Evaluated<Datum> {
    let values = ev.evaluate(&arguments[0], frame)?;
    let (mut ranges, criteria) = pairs(ev, &arguments[1..], frame)?;
    ranges.push(values.clone());
    filtered(ev, name, &ranges, &criteria, &|filter| statistic(&mut filter.numbers(&values)?))
}

fn with_one(ev: &Evaluator, arguments: &[Expr], frame: &Frame, (name, statistic): Named) -> Evaluated<Datum> {
    let (mut ranges, criteria) = pairs(ev, &arguments[..2], frame)?;
    let values = match arguments.get(2) {
        None | Some(Expr::Constant(Value::Empty)) => ranges[0].clone(),
        Some(argument) => resized(ev.evaluate(argument, frame)?, ranges[0].size())?,
    };
    ranges.push(values.clone());
    filtered(ev, name, &ranges, &criteria, &|filter| statistic(&mut filter.numbers(&values)?))
}

/// `SUMIF` takes only the first cell of the range to add, and gives it the size of the range tested.
fn resized(datum: Datum, (rows, columns): (usize, usize)) -> Evaluated<Datum> {
    let Datum::Range(range) = datum else { return Ok(datum) };
    let last = range.place(rows - 1, columns - 1).at;
    if last.row >= MAX_ROWS || last.col >= MAX_COLUMNS {
        return unsupported("a range that runs off the sheet");
    }
    Ok(Datum::Range(Range { area: Area::new(range.area.first, last), ..range }))
}

fn pairs(ev: &Evaluator, arguments: &[Expr], frame: &Frame) -> Evaluated<(Vec<Datum>, Vec<Datum>)> {
    let (pairs, []) = arguments.as_chunks() else { return Err(NotEvaluated::Syntax.into()) };
    pairs.iter().map(|[range, criterion]| Ok((ev.evaluate(range, frame)?, ev.operand(criterion, frame)?))).collect()
}

/// Runs `compute` for the criteria, or for each of them if they are arrays. A range left over has none.
fn filtered(
    ev: &Evaluator,
    name: &str,
    ranges: &[Datum],
    criteria: &[Datum],
    compute: &dyn Fn(&Filter) -> Evaluated<f64>,
) -> Evaluated<Datum> {
    for range in ranges {
        if cells(range)?.size() != cells(&ranges[0])?.size() {
            return Err(CellError::Value.into());
        }
    }
    ev.map(criteria, &|criteria| {
        let arguments: Vec<_> = ranges.iter().cloned().chain(criteria.iter().cloned().map(Datum::One)).collect();
        ev.spend(20)?;
        ev.remembered(name, &arguments, &|| {
            let tests = ranges.iter().zip(criteria).map(|(range, value)| Ok((range, Criterion::new(value)?)));
            compute(&Filter { ev, tests: tests.collect::<Evaluated<_>>()? }).map(number_value)
        })
    })
}
