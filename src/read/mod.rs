//! Bytes to a [`Workbook`]. The format is told by the content, never by a file name.

mod binary;
mod collect;
mod container;
mod dates;
mod error;
mod formats;
mod functions;
mod limits;
mod ods;
mod package;
pub mod part_names;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod text;
mod xlsx;
mod xml;

use std::panic::{AssertUnwindSafe, catch_unwind};

use container::Container;
pub use error::{Limit, Lookalike, ReadError};
pub use limits::MAX_FILE_BYTES;

use crate::sheet::{Value, Workbook};

type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Reads an xlsx, xlsm, xlsb, xls, ods, CSV or TSV file.
pub fn workbook(bytes: &[u8]) -> Result<Workbook> {
    limits::check(Limit::FileBytes, bytes.len() as u64)?;
    guarded(|| by_content(bytes))
}

/// A panic of ours is a bug, and says nothing of the file.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or(Err(ReadError::Bug))
}

/// The libraries underneath do not promise to survive a damaged file.
fn in_library<T>(call: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(call)).map_err(|_| ReadError::damaged("its structure is inconsistent"))
}

/// Programs that write formulas without computing them save an empty text, or 0, as the value of every one.
fn without_stand_in_values(mut book: Workbook) -> Workbook {
    let formulas = book.sheets.iter().flat_map(|sheet| sheet.cells.iter()).filter(|(_, cell)| cell.formula.is_some());
    let is_all_zero = formulas.map(|(_, cell)| &cell.value).all(|value| *value == Value::Number(0.0));
    for cell in book.sheets.iter_mut().flat_map(|sheet| sheet.cells.cells_mut()) {
        if cell.formula.is_some() && (is_all_zero || cell.value.text() == Some("")) {
            cell.value = Value::Empty;
        }
    }
    book
}

fn by_content(bytes: &[u8]) -> Result<Workbook> {
    match container::open(bytes)? {
        Container::Xlsx { package, main } => xlsx::read(&package, &main).map(without_stand_in_values),
        Container::Xlsb { package, main } => binary::xlsb::read(&package, &main),
        Container::Xls { stream } => binary::xls::read(&stream),
        Container::Ods { package } => ods::read(&package),
        Container::Text => text::read(bytes),
    }
}
