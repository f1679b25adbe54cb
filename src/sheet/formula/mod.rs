//! Excel formulas: parsed, printed and evaluated. What cannot be evaluated as Excel would is refused, never guessed.

mod cells;
mod coerce;
mod datum;
mod display;
mod evaluator;
mod expr;
mod functions;
mod index;
mod names;
mod operators;
mod parse;
mod reads;
mod shape;
mod text;
mod tree;

#[cfg(test)]
mod tests;

pub use evaluator::{Evaluator, Operand};
pub use expr::{BinaryOp, Expr, Group, Reference, Span, UnaryOp, Variable};
pub use parse::{MAX_LENGTH, MAX_TEXT, parse};
pub use reads::Read;
pub use shape::shape;
pub use text::{moved, relinked, stored};

/// Why a formula has no value here, though it may have one in Excel.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotEvaluated {
    #[error("the formula cannot be read")]
    Syntax,
    #[error("the formula is too long or too deeply nested")]
    TooDeep,
    #[error("the formula depends on a circular reference")]
    Circular,
    /// Names the function or the feature.
    #[error("{0} is not supported")]
    Unsupported(String),
}
