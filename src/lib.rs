//! Spare stocks and availability, computed in the workbooks that hold them.
//!
//! [`annotate`], [`audit`] and [`optimize`] take the bytes of a workbook (xlsx, xlsm, xlsb, xls, ods, CSV or TSV) and
//! never touch a file. [`template`] makes one to start from.
//!
//! ```
//! let workbook = "Fleet size,20\nItem,MTBF (h),TAT (h),s,Unit cost\nPump,20000,1000,2,350\n";
//! let annotated = sparesheet::annotate(workbook.as_bytes(), &sparesheet::Options::default())?;
//!
//! // One pump is in resupply on average, so P(X > 2) is 1 − 2.5/e.
//! let risk = annotated.report.tables()[0].total("stockout_risk").unwrap_or(1.0);
//! assert!((risk - (1.0 - 2.5 / std::f64::consts::E)).abs() < 1e-12);
//! assert!(annotated.workbook.starts_with(b"PK"));
//! # Ok::<(), sparesheet::Error>(())
//! ```

// The page has no use for what only the command line calls.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

// A module imports only those listed before it. The blank lines keep rustfmt from sorting them.
mod wording;

mod math;

mod sheet;

mod finding;

mod read;

mod recognise;

mod tables;

mod audit;

mod annotate;

mod write;

mod report;

mod job;

#[cfg(any(test, target_family = "wasm"))]
mod web;

#[cfg(not(target_family = "wasm"))]
mod cli;

#[cfg(not(target_family = "wasm"))]
pub use cli::run_command_line;
pub use finding::Severity;
pub use job::{Annotated, Error, ErrorKind, Options, annotate, audit, explain, optimize, template};
pub use math::demand::DemandLaw;
pub use math::spares::Model;
pub use recognise::{DateOrder, DecimalMark};
pub use report::{Finding, Report, TableReport};
pub use wording::Lang;
