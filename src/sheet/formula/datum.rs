//! What a part of a formula evaluates to, and why it may not.

use std::rc::Rc;

use super::NotEvaluated;
use crate::sheet::{Area, At, CellError, Place, Value};

pub type Evaluated<T> = Result<T, Stop>;

/// A row and a column within a range or an array.
pub type Offset = (usize, usize);

#[derive(Debug)]
pub enum Stop {
    /// One of Excel's errors, on its way to becoming the value of the function or operator that met it.
    Error(CellError),
    Refused(NotEvaluated),
    /// The stack is deep: start again from the innermost cell.
    Deferred,
    /// The work budget is spent.
    Exhausted,
}

impl From<CellError> for Stop {
    fn from(error: CellError) -> Self {
        Self::Error(error)
    }
}

impl From<NotEvaluated> for Stop {
    fn from(reason: NotEvaluated) -> Self {
        Self::Refused(reason)
    }
}

pub fn unsupported<T>(what: impl Into<String>) -> Evaluated<T> {
    Err(NotEvaluated::Unsupported(what.into()).into())
}

/// `#NUM!` unless the arguments are in a function's domain.
pub fn require(in_domain: bool) -> Evaluated<()> {
    if in_domain { Ok(()) } else { Err(CellError::Num.into()) }
}

/// Turns one of Excel's errors into a value.
pub fn caught(outcome: Evaluated<Value>) -> Evaluated<Value> {
    match outcome {
        Err(Stop::Error(error)) => Ok(Value::Error(error)),
        other => other,
    }
}

#[derive(Clone, Debug)]
pub enum Datum {
    One(Value),
    /// A variable's value, which counts as a cell: `SUM` skips its text.
    Variable(Value),
    Range(Range),
    Array(Rc<Array>),
}

impl Datum {
    /// Rows and columns.
    pub fn size(&self) -> (usize, usize) {
        match self {
            Self::One(_) | Self::Variable(_) => (1, 1),
            Self::Range(range) => range.size(),
            Self::Array(array) => (array.rows, array.columns),
        }
    }

    pub fn is_single(&self) -> bool {
        self.size() == (1, 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub sheet: usize,
    pub area: Area,
}

impl Range {
    pub fn size(self) -> (usize, usize) {
        let Area { first, last } = self.area;
        ((last.row - first.row) as usize + 1, (last.col - first.col) as usize + 1)
    }

    /// The cell at some distance from the first.
    pub fn place(self, row: usize, column: usize) -> Place {
        Place { sheet: self.sheet, at: At::new(self.area.first.row + row as u32, self.area.first.col + column as u32) }
    }

    pub fn offset_of(self, at: At) -> (usize, usize) {
        ((at.row - self.area.first.row) as usize, (at.col - self.area.first.col) as usize)
    }

    pub fn contains(self, place: Place) -> bool {
        self.sheet == place.sheet && self.area.contains(place.at)
    }
}

#[derive(Clone, Debug)]
pub struct Array {
    pub rows: usize,
    pub columns: usize,
    /// The first rows, in reading order.
    pub values: Vec<Value>,
    /// What fills all later rows, so that a whole column costs only the part in use.
    pub rest: Value,
    /// Whether it stands for a range, as a list variable does.
    pub is_list: bool,
}

impl Array {
    pub fn new(rows: usize, columns: usize, values: Vec<Value>) -> Self {
        Self { rows, columns, values, rest: Value::Empty, is_list: false }
    }

    /// A lone row or column repeats. Anything else is `#N/A` past its edge.
    pub fn get(&self, row: usize, column: usize) -> &Value {
        let (row, column) = (if self.rows == 1 { 0 } else { row }, if self.columns == 1 { 0 } else { column });
        if row >= self.rows || column >= self.columns {
            return &Value::Error(CellError::NotAvailable);
        }
        self.values.get(row * self.columns + column).unwrap_or(&self.rest)
    }

    pub fn stored_rows(&self) -> usize {
        self.values.len().div_ceil(self.columns.max(1))
    }
}
