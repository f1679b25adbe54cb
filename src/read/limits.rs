//! Bounds on time and memory. A full sheet of 1,048,576 rows by a dozen columns is well inside all of them.

use super::{Measure, ReadError, Result};
use crate::sheet::{MAX_COLUMNS, MAX_ROWS};

/// A caller can compare a file's length with this before loading it.
pub const MAX_FILE_BYTES: u64 = 512 << 20;

pub const fn most(what: Measure) -> u64 {
    match what {
        Measure::FileBytes => MAX_FILE_BYTES,
        Measure::UnpackedBytes => 4_000_000_000,
        Measure::ItemBytes => 128 << 20,
        Measure::TextBytes => 1 << 30,
        Measure::Cells => 25_000_000,
        Measure::Rows => MAX_ROWS as u64,
        Measure::Columns => MAX_COLUMNS as u64,
        Measure::Sheets => 10_000,
    }
}

pub const fn exceeded(what: Measure) -> ReadError {
    ReadError::TooLarge { what, limit: most(what) }
}

pub fn check(what: Measure, amount: u64) -> Result<()> {
    if amount > most(what) { Err(exceeded(what)) } else { Ok(()) }
}
