//! A workbook in memory, and the additions planned for it. Nothing here knows of reliability or file formats.

mod address;
mod book;
pub mod calendar;
pub mod fingerprint;
mod first_format;
pub mod formula;
mod grid;
pub mod marks;
pub mod plan;
pub mod style;
pub mod transposition;
mod value;

pub use address::{Area, At, MAX_COLUMNS, MAX_ROWS, column_name, quoted_sheet};
pub use book::{DefinedName, FileFormat, Place, Workbook};

pub use grid::{Cell, Grid, Sheet, TableObject};
pub use value::{CellError, Value};
