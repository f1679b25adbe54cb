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
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod text;
mod xlsx;
mod xml;

use std::panic::catch_unwind;

use container::Container;
pub use error::{Lookalike, Measure, ReadError};
pub use limits::MAX_FILE_BYTES;

use crate::sheet::Workbook;

type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Reads an xlsx, xlsm, xlsb, xls, ods, CSV or TSV file.
pub fn workbook(bytes: &[u8]) -> Result<Workbook> {
    limits::check(Measure::FileBytes, bytes.len() as u64)?;
    // The libraries underneath do not promise to survive a damaged file.
    catch_unwind(|| by_content(bytes)).unwrap_or_else(|_| Err(ReadError::damaged("its structure is inconsistent")))
}

fn by_content(bytes: &[u8]) -> Result<Workbook> {
    match container::open(bytes)? {
        Container::Xlsx { package, main } => xlsx::read(&package, &main),
        Container::Xlsb { package, main } => binary::xlsb::read(&package, &main),
        Container::Xls { stream } => binary::xls::read(&stream),
        Container::Ods { package } => ods::read(&package),
        Container::Text => text::read(bytes),
    }
}
