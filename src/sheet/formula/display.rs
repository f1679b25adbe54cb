//! From a tree back to Excel's syntax.

use std::fmt::{self, Display, Formatter};

use super::{BinaryOp, Expr, Reference, UnaryOp};
use crate::sheet::{At, MAX_COLUMNS, MAX_ROWS, Value, column_name, quoted_sheet};

const SIGN: u8 = 6;
const PERCENT: u8 = 7;
const ATOM: u8 = 11;

impl BinaryOp {
    fn symbol_and_precedence(self) -> (&'static str, u8) {
        match self {
            Self::Eq => ("=", 1),
            Self::Ne => ("<>", 1),
            Self::Lt => ("<", 1),
            Self::Le => ("<=", 1),
            Self::Gt => (">", 1),
            Self::Ge => (">=", 1),
            Self::Concat => ("&", 2),
            Self::Add => ("+", 3),
            Self::Sub => ("-", 3),
            Self::Mul => ("*", 4),
            Self::Div => ("/", 4),
            Self::Pow => ("^", 5),
            Self::Union => (",", 8),
            Self::Intersection => (" ", 9),
            Self::Range => (":", 10),
        }
    }
}

impl Expr {
    fn precedence(&self) -> u8 {
        match self {
            // A union always has parentheses of its own, lest it read as two arguments.
            Self::Binary(BinaryOp::Union, ..) | Self::Unary(UnaryOp::Spill, _) => ATOM,
            Self::Binary(op, ..) => op.symbol_and_precedence().1,
            Self::Unary(UnaryOp::Percent, _) => PERCENT,
            Self::Unary(..) => SIGN,
            _ => ATOM,
        }
    }

    fn write_operand(&self, lowest: u8, out: &mut Formatter<'_>) -> fmt::Result {
        if self.precedence() < lowest { write!(out, "({self})") } else { self.fmt(out) }
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write_constant(value, out),
            Self::Reference(reference) => reference.fmt(out),
            Self::Name(text) | Self::Unsupported(text) => out.write_str(text),
            Self::Table(table) => out.write_str(&table.text),
            Self::Variable(variable) => out.write_str(variable.key),
            Self::SheetName(sheet, name) => write!(out, "{}!{name}", quoted_sheet(sheet)),
            Self::Unary(op, operand) => {
                let (before, after) = match op {
                    UnaryOp::Minus => ("-", ""),
                    UnaryOp::Plus => ("+", ""),
                    UnaryOp::Single => ("@", ""),
                    UnaryOp::Percent => ("", "%"),
                    UnaryOp::Spill => ("", "#"),
                };
                out.write_str(before)?;
                operand.write_operand(self.precedence(), out)?;
                out.write_str(after)
            }
            Self::Binary(BinaryOp::Union, left, right) => write!(out, "({left},{right})"),
            Self::Binary(op, left, right) => {
                // Every operator of Excel groups from the left, `^` too.
                let (symbol, precedence) = op.symbol_and_precedence();
                left.write_operand(precedence, out)?;
                out.write_str(symbol)?;
                right.write_operand(precedence + 1, out)
            }
            Self::Call(name, arguments) => {
                write!(out, "{name}(")?;
                write_list(arguments, ",", out, Self::fmt)?;
                out.write_str(")")
            }
            Self::Array(rows) => {
                out.write_str("{")?;
                write_list(rows, ";", out, |row, out| write_list(row, ",", out, write_constant))?;
                out.write_str("}")
            }
        }
    }
}

fn write_list<T>(
    items: &[T],
    separator: &str,
    out: &mut Formatter<'_>,
    write: impl Fn(&T, &mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    items.iter().enumerate().try_for_each(|(index, item)| {
        out.write_str(if index > 0 { separator } else { "" })?;
        write(item, out)
    })
}

fn write_constant(value: &Value, out: &mut Formatter<'_>) -> fmt::Result {
    match value {
        Value::Empty => Ok(()),
        Value::Number(number) if *number == 0.0 => out.write_str("0"),
        Value::Number(number) if (1e-4..1e15).contains(&number.abs()) => write!(out, "{number}"),
        Value::Number(number) => write!(out, "{number:E}"),
        Value::Text(text) => write!(out, "\"{}\"", text.replace('"', "\"\"")),
        Value::Bool(truth) => out.write_str(if *truth { "TRUE" } else { "FALSE" }),
        Value::Error(error) => out.write_str(error.code()),
    }
}

impl Display for Reference {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(sheet) = &self.sheet {
            write!(out, "{}!", quoted_sheet(sheet))?;
        }
        let (first, last) = (self.area.first, self.area.last);
        let [top, left, bottom, right] = self.fixed.map(|fixed| if fixed { "$" } else { "" });
        let row = |at: At| u64::from(at.row) + 1;
        if first.row == 0 && last.row == MAX_ROWS - 1 {
            write!(out, "{left}{}:{right}{}", column_name(first.col), column_name(last.col))
        } else if first.col == 0 && last.col == MAX_COLUMNS - 1 {
            write!(out, "{top}{}:{bottom}{}", row(first), row(last))
        } else if first == last && (top, left) == (bottom, right) {
            write!(out, "{left}{}{top}{}", column_name(first.col), row(first))
        } else {
            write!(out, "{left}{}{top}{}:", column_name(first.col), row(first))?;
            write!(out, "{right}{}{bottom}{}", column_name(last.col), row(last))
        }
    }
}
