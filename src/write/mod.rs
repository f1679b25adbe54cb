//! Planned additions, carried out on a file.
//!
//! An xlsx or xlsm file is patched: parts that need no change are copied as they are, and edited sheets are streamed.
//! rust_xlsxwriter lays out each new sheet and draws its charts in a donor workbook. The graft moves those parts over
//! and writes the cells in the styles of the receiving workbook. Other formats are rebuilt as xlsx, then patched.

mod cells;
mod chart;
mod chart_part;
mod columns;
mod donor;
mod error;
mod graft;
mod highlights;
mod opc;
mod package;
mod page;
mod patch;
mod planned;
mod rebuild;
mod rows;
#[cfg(not(target_family = "wasm"))]
mod save;
mod scan;
mod schema;
mod sheet_names;
mod sink;
mod styles;
mod tables;
#[cfg(test)]
mod tests;
mod workbook;
mod xml;

pub use error::WriteError;
#[cfg(not(target_family = "wasm"))]
pub use save::save;
pub use sheet_names::changes as sheet_name_changes;

use crate::sheet::plan::{NewSheet, Plan};
use crate::sheet::{FileFormat, Workbook};
use donor::Features;
use workbook::Host;

type Result<T, E = WriteError> = std::result::Result<T, E>;

/// The workbook with the plan carried out. `book` is the model that was read from `original`.
pub fn annotated(original: &[u8], book: &Workbook, plan: &Plan) -> Result<Vec<u8>> {
    match book.format {
        FileFormat::Xlsx | FileFormat::Xlsm => patched(original, book, plan),
        _ => match sheet_names::changed(book, plan) {
            Some((book, plan)) => patched(&rebuild::as_xlsx(&book)?, &book, &plan),
            None => patched(&rebuild::as_xlsx(book)?, book, plan),
        },
    }
}

/// A workbook that holds these sheets only.
pub fn fresh(sheets: &[NewSheet]) -> Result<Vec<u8>> {
    let blank = donor::blank(sheets.iter().map(|sheet| (sheet.name.as_str(), false)))?;
    let mut host = Host::open(&blank)?;
    graft::add_sheets(&mut host, sheets, Features::All)?;
    host.finish()
}

fn patched(original: &[u8], book: &Workbook, plan: &Plan) -> Result<Vec<u8>> {
    let mut host = Host::open(original)?;
    for edit in &plan.edits {
        patch::edit_sheet(&mut host, book, edit)?;
    }
    graft::add_sheets(&mut host, &plan.new_sheets, Features::Portable)?;
    host.replace_marks(&plan.marks);
    plan.names.iter().for_each(|name| host.set_name(name));
    host.remove_signatures()?;
    host.finish()
}
