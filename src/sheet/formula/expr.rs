//! The tree of a formula.

use rustc_hash::FxHashSet;

use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// `Empty` is an omitted argument.
    Constant(Value),
    Reference(Reference),
    Name(String),
    /// In a declared formula only. No text parses to one.
    Variable(Variable),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// The name is in upper case, without `_xlfn.`.
    Call(String, Vec<Expr>),
    /// The rows of `{1,2;3,4}`.
    Array(Vec<Vec<Value>>),
    /// `Sheet1!name`, as the sheet and the name.
    SheetName(String, String),
    Table(Box<TableReference>),
    /// The text of something never evaluated, such as a link to another file.
    Unsupported(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Minus,
    Plus,
    Percent,
    /// `@`, the implicit intersection.
    Single,
    /// `#`, the range that a formula spills into.
    Spill,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Concat,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    /// `:` between anything but two plain addresses.
    Range,
    Union,
    Intersection,
}

/// A field of a table, before it is known which cells hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// Its index in the workbook's list of tables.
    pub table: usize,
    pub group: Group,
    pub key: &'static str,
    pub span: Span,
}

/// The fields among which a key is unique.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    Inputs,
    Parameters,
    Results,
    Totals,
    /// The columns of this grid, on a sheet of our own.
    Grid(&'static str),
}

/// Which items a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Span {
    This,
    Item(usize),
    All,
}

impl Variable {
    /// The field alone, so that two spans of it compare equal.
    pub fn field(self) -> Self {
        Self { span: Span::This, ..self }
    }

    /// Which of its field's values it stands for, in the formula of `item`.
    pub fn index(self, item: usize) -> usize {
        match (self.group, self.span) {
            (Group::Parameters | Group::Totals, _) => 0,
            (_, Span::Item(index)) => index,
            _ => item,
        }
    }
}

/// Whole columns and rows are areas of full extent, fixed along that extent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    pub sheet: Option<String>,
    pub area: Area,
    /// `$` on the first row, first column, last row and last column.
    pub fixed: [bool; 4],
}

/// A structured reference, such as `Parts[[#This Row],[MTBF]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableReference {
    /// Empty for the table that holds the formula.
    pub table: String,
    /// The first and last bands of rows, or `None` for the formula's own row.
    pub bands: Option<(Band, Band)>,
    /// The first and last columns, or `None` for all.
    pub columns: Option<(String, String)>,
    /// As it was written.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Band {
    Headers,
    Data,
    Totals,
}

impl Reference {
    /// The area once the formula is copied between two cells. It wraps round the sheet, as a defined name's does.
    pub fn copied(&self, from: At, to: At) -> Area {
        let moved = |index: u32, fixed: bool, from: u32, to: u32, size: u32| {
            if fixed { index } else { index.wrapping_add(to).wrapping_sub(from) % size }
        };
        let corner = |at: At, row_fixed, col_fixed| At {
            row: moved(at.row, row_fixed, from.row, to.row, MAX_ROWS),
            col: moved(at.col, col_fixed, from.col, to.col, MAX_COLUMNS),
        };
        let [first_row, first_col, last_row, last_col] = self.fixed;
        Area::new(corner(self.area.first, first_row, first_col), corner(self.area.last, last_row, last_col))
    }
}

impl Expr {
    pub fn number(number: f64) -> Self {
        Self::Constant(Value::Number(number))
    }

    pub fn call(name: &str, arguments: impl Into<Vec<Self>>) -> Self {
        Self::Call(name.to_owned(), arguments.into())
    }

    /// This on the left of `op`, and `other` on its right.
    pub fn by(self, op: BinaryOp, other: Self) -> Self {
        Self::Binary(op, Box::new(self), Box::new(other))
    }

    /// Visits every node, parents first and left to right.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        match self {
            Self::Unary(_, operand) => operand.walk(visit),
            Self::Binary(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            Self::Call(_, arguments) => arguments.iter().for_each(|argument| argument.walk(visit)),
            _ => {}
        }
    }

    /// Its distinct variables, from left to right.
    pub fn variables(&self) -> Vec<Variable> {
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        self.walk(&mut |node| match node {
            Self::Variable(variable) if seen.insert(*variable) => all.push(*variable),
            _ => {}
        });
        all
    }

    /// A copy with `change` applied to every node, children first.
    pub fn rewritten(&self, change: &mut impl FnMut(Expr) -> Expr) -> Expr {
        let node = match self {
            Self::Unary(op, operand) => Self::Unary(*op, Box::new(operand.rewritten(change))),
            Self::Binary(op, left, right) => {
                Self::Binary(*op, Box::new(left.rewritten(change)), Box::new(right.rewritten(change)))
            }
            Self::Call(name, arguments) => {
                Self::Call(name.clone(), arguments.iter().map(|argument| argument.rewritten(change)).collect())
            }
            leaf => leaf.clone(),
        };
        change(node)
    }
}
