//! Bounds on time and memory. A full sheet of 1,048,576 rows by a dozen columns is well inside all of them.

use super::{Limit, ReadError, Result};
use crate::sheet::{MAX_COLUMNS, MAX_ROWS};

/// A caller can compare a file's length with this before loading it.
pub const MAX_FILE_BYTES: u64 = 512 << 20;

pub const fn most(what: Limit) -> u64 {
    match what {
        Limit::FileBytes => MAX_FILE_BYTES,
        Limit::UnpackedBytes => 4_000_000_000,
        Limit::ItemBytes => 128 << 20,
        Limit::TextBytes => 1 << 30,
        Limit::Cells => 25_000_000,
        Limit::Rows => MAX_ROWS as u64,
        Limit::Columns => MAX_COLUMNS as u64,
        Limit::Sheets => 10_000,
    }
}

pub const fn exceeded(what: Limit) -> ReadError {
    ReadError::TooLarge { what, limit: most(what) }
}

pub fn check(what: Limit, amount: u64) -> Result<()> {
    if amount > most(what) { Err(exceeded(what)) } else { Ok(()) }
}
