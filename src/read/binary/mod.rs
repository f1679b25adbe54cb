//! xls and xlsb, which share their formula tokens.
//!
//! calamine gives neither their number formats nor the scope of their names, garbles some formulas (add-in functions,
//! array constants, links to other files) and loads an xls sheet as a dense rectangle. So the records are read here.

mod fields;
mod names;
mod sheet;
#[cfg(test)]
mod tests;
mod tokens;
pub mod xls;
pub mod xlsb;

use super::ReadError;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// Excel 5 and 95, whose formulas are not read.
    Xls95(&'static encoding_rs::Encoding),
    Xls,
    Xlsb,
}

fn malformed(kind: u16) -> ReadError {
    ReadError::damaged(format_args!("record {kind:#06X} is malformed"))
}
