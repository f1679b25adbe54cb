//! Evaluates the nodes of one formula, on single values or element by element.

use std::rc::Rc;

use super::datum::{Array, Datum, Evaluated, Range, Stop, caught, unsupported};
use super::parse::MAX_NESTING;
use super::{BinaryOp, Evaluator, Expr, Operand, UnaryOp, Variable, operators};
use crate::sheet::{Area, At, CellError, Place, Value};

/// Any one parsed formula fits. Each unit stands for a kilobyte or two of stack in an unoptimised build.
const MAX_DEPTH: usize = MAX_NESTING + 170;

/// What becomes of a range where one value is expected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// It gives its cell in the formula's row or column.
    Ordinary,
    /// As `Array`, but in an argument such as `SUMPRODUCT`'s, where some functions stay ordinary.
    ArrayArgument,
    /// The formula is applied to each of its cells.
    Array,
}

/// Where and how a tree is evaluated.
#[derive(Clone, Copy)]
pub struct Frame<'v> {
    pub place: Place,
    /// The cell that the tree's relative references were written in.
    pub origin: At,
    /// The cells that the formula fills.
    pub extent: Area,
    /// The sheet whose local names are in sight.
    pub scope: Option<usize>,
    pub mode: Mode,
    pub variables: &'v dyn Fn(Variable) -> Option<Operand>,
    /// The names that LET has given, the latest last.
    pub locals: &'v [(&'v str, Datum)],
}

impl Frame<'_> {
    pub fn new(place: Place, origin: At, mode: Mode) -> Self {
        Self {
            place,
            origin,
            extent: Area::cell(place.at),
            scope: Some(place.sheet),
            mode,
            variables: &|_| None,
            locals: &[],
        }
    }

    pub fn for_array_argument(&self) -> Self {
        Self { mode: if self.mode == Mode::Array { Mode::Array } else { Mode::ArrayArgument }, ..*self }
    }
}

impl Evaluator<'_> {
    pub(super) fn whole_formula(&self, expr: &Expr, frame: &Frame) -> Evaluated<Datum> {
        match expr {
            Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), left, right) => {
                self.binary(*op, [left, right], frame, operators::last_sum)
            }
            _ => self.evaluate(expr, frame),
        }
    }

    /// Excel's errors come back as values, never as `Stop::Error`.
    pub(super) fn evaluate(&self, expr: &Expr, frame: &Frame) -> Evaluated<Datum> {
        self.spend(1)?;
        let outcome = match expr {
            Expr::Constant(value) => return Ok(Datum::One(value.clone())),
            Expr::Binary(op, left, right) => {
                self.deeper(1, || self.binary(*op, [left, right], frame, operators::binary))
            }
            Expr::Unary(op, operand) => self.deeper(1, || self.unary(*op, operand, frame)),
            Expr::Call(name, arguments) => self.deeper(3, || self.call(name, arguments, frame)),
            _ => self.leaf(expr, frame),
        };
        match outcome {
            Err(Stop::Error(error)) => Ok(Datum::One(Value::Error(error))),
            other => other,
        }
    }

    pub(super) fn deeper(&self, weight: usize, step: impl FnOnce() -> Evaluated<Datum>) -> Evaluated<Datum> {
        let depth = self.depth.get();
        if depth + weight > MAX_DEPTH {
            return Err(Stop::Deferred);
        }
        self.depth.set(depth + weight);
        let outcome = step();
        self.depth.set(depth);
        outcome
    }

    fn leaf(&self, expr: &Expr, frame: &Frame) -> Evaluated<Datum> {
        match expr {
            Expr::Reference(reference) => self.range(reference, frame).map(Datum::Range),
            Expr::Table(table) => self.table_range(table, frame.place).map(Datum::Range),
            Expr::Name(name) => match frame.locals.iter().rfind(|(own, _)| own.eq_ignore_ascii_case(name)) {
                Some((_, datum)) => Ok(datum.clone()),
                None => self.named(name, frame.scope, frame.place),
            },
            Expr::Variable(variable) => match (frame.variables)(*variable) {
                Some(Operand::Value(value)) => Ok(Datum::Variable(value)),
                Some(Operand::List(values)) => {
                    // The caller paid for the list by building it. An empty one reads as one empty cell.
                    self.budget.set(self.budget.get() + 8 * values.len() as u64);
                    Ok(Datum::Array(Rc::new(Array { is_list: true, ..Array::new(values.len().max(1), 1, values) })))
                }
                Some(Operand::Row(values)) => {
                    Ok(Datum::Array(Rc::new(Array { is_list: true, ..Array::new(1, values.len().max(1), values) })))
                }
                None => Err(CellError::NotAvailable.into()),
            },
            Expr::SheetName(sheet, name) => self.named(name, Some(self.sheet(sheet)?), frame.place),
            Expr::Array(rows) => {
                let (columns, values) = (rows.first().map_or(0, Vec::len), rows.concat());
                self.spend(values.len())?;
                Ok(Datum::Array(Rc::new(Array::new(rows.len().max(1), columns.max(1), values))))
            }
            _ => unsupported(format!("the reference {expr}")),
        }
    }

    fn unary(&self, op: UnaryOp, operand: &Expr, frame: &Frame) -> Evaluated<Datum> {
        match op {
            UnaryOp::Single => self.single(self.evaluate(operand, frame)?, frame).map(Datum::One),
            _ => self.map(&[self.operand(operand, frame)?], &|values| operators::unary(op, &values[0])),
        }
    }

    fn binary(&self, op: BinaryOp, [left, right]: [&Expr; 2], frame: &Frame, apply: Binary) -> Evaluated<Datum> {
        if matches!(op, BinaryOp::Range | BinaryOp::Intersection) {
            return operators::combine(op, &self.evaluate(left, frame)?, &self.evaluate(right, frame)?);
        }
        let left = self.operand(left, frame)?;
        self.apply(op, [left, self.operand(right, frame)?], apply)
    }

    fn apply(&self, op: BinaryOp, operands: [Datum; 2], apply: Binary) -> Evaluated<Datum> {
        match &operands {
            [Datum::One(left), Datum::One(right)] => self.paid(apply(op, left, right)).map(Datum::One),
            _ => self.map(&operands, &|values| apply(op, &values[0], &values[1])),
        }
    }

    /// Evaluates where one value is expected. It gives `One`, or an `Array` of several to go through.
    pub(super) fn operand(&self, expr: &Expr, frame: &Frame) -> Evaluated<Datum> {
        let datum = self.evaluate(expr, frame)?;
        if matches!(datum, Datum::One(_)) { Ok(datum) } else { self.as_operand(datum, frame) }
    }

    pub(super) fn as_operand(&self, datum: Datum, frame: &Frame) -> Evaluated<Datum> {
        let is_range = !matches!(&datum, Datum::Array(array) if !array.is_list);
        if datum.is_single() || (is_range && frame.mode == Mode::Ordinary) {
            return self.single(datum, frame).map(Datum::One);
        }
        self.array(&datum).map(Datum::Array)
    }

    /// The implicit intersection: a range's cell in the formula's row or column, or an array's first value.
    pub(super) fn single(&self, datum: Datum, frame: &Frame) -> Evaluated<Value> {
        match datum {
            Datum::One(value) | Datum::Variable(value) => Ok(value),
            Datum::Array(array) if array.is_list && array.rows > 1 => unsupported("a list in place of one value"),
            Datum::Array(array) => Ok(array.get(0, 0).clone()),
            Datum::Range(Range { sheet, area }) => {
                let pick = |first, last, own| if first == last { first } else { own };
                let row = pick(area.first.row, area.last.row, frame.place.at.row);
                let at = At::new(row, pick(area.first.col, area.last.col, frame.place.at.col));
                if area.contains(at) { self.read(Place { sheet, at }) } else { Ok(Value::Error(CellError::Value)) }
            }
        }
    }

    /// Applies a function of single values to operands, element by element if some are arrays.
    pub(super) fn map(&self, operands: &[Datum], apply: &dyn Fn(&[Value]) -> Evaluated<Value>) -> Evaluated<Datum> {
        let mut values = Vec::with_capacity(operands.len());
        let mut at = |row, column| {
            values.clear();
            for operand in operands {
                values.push(self.element(operand, (row, column))?);
            }
            self.paid(apply(&values))
        };
        let sizes = operands.iter().map(Datum::size);
        let (rows, columns) = sizes.fold((1, 1), |(rows, columns), size| (size.0.max(rows), size.1.max(columns)));
        if (rows, columns) == (1, 1) {
            return at(0, 0).map(Datum::One);
        }
        let varied_rows = |operand: &Datum| match operand {
            Datum::Array(array) if array.rows == rows && array.columns == columns => array.stored_rows(),
            other => {
                if other.is_single() {
                    0
                } else {
                    rows
                }
            }
        };
        let stored = operands.iter().map(varied_rows).max().unwrap_or(rows);
        let count = stored.saturating_mul(columns);
        self.reserve(count, count)?;
        let results = (0..count).map(|index| at(index / columns, index % columns)).collect::<Evaluated<_>>()?;
        let rest = if stored < rows { at(stored, 0)? } else { Value::Empty };
        Ok(Datum::Array(Rc::new(Array { rest, ..Array::new(rows, columns, results) })))
    }

    /// Text is paid for by its length, which bounds the memory that formulas can fill.
    fn paid(&self, outcome: Evaluated<Value>) -> Evaluated<Value> {
        if let Ok(Value::Text(text)) = &outcome {
            self.spend(text.len())?;
        }
        caught(outcome)
    }
}

type Binary = fn(BinaryOp, &Value, &Value) -> Evaluated<Value>;
