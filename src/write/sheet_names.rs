//! Names that xlsx takes, for the sheets of a format that allows more.

use crate::sheet::plan::{Content, Plan};
use crate::sheet::{FileFormat, Workbook, quoted_sheet};

const LONGEST: usize = 31;

/// The old and the new name of each sheet that needs one.
pub fn changes(book: &Workbook) -> Vec<(&str, String)> {
    let mut changes: Vec<(&str, String)> = Vec::new();
    for sheet in book.sheets.iter().filter(|_| book.format == FileFormat::Ods) {
        let plain = sheet.name.replace(|c: char| c.is_control() || "[]:*?/\\".contains(c), "_");
        let fitted = |suffix: &str| {
            let kept: String = plain.chars().take(LONGEST - suffix.len()).collect();
            kept.trim_matches('\'').to_owned() + suffix
        };
        if fitted("") == sheet.name {
            continue;
        }
        let is_free = |name: &String| {
            let is_given = changes.iter().any(|(_, new)| new.to_lowercase() == name.to_lowercase());
            !name.is_empty() && !is_given && book.sheet_index(name).is_none()
        };
        let name = [fitted("")].into_iter().chain((2..).map(|number| fitted(&format!(" {number}")))).find(is_free);
        changes.push((&sheet.name, name.unwrap_or_default()));
    }
    changes
}

/// `None` if every name will do.
pub fn changed(book: &Workbook, plan: &Plan) -> Option<(Workbook, Plan)> {
    let changes = Some(changes(book)).filter(|changes| !changes.is_empty())?;
    let rename = |name: &mut String| {
        changes.iter().find(|(old, _)| old == name).into_iter().for_each(|(_, new)| name.clone_from(new));
    };
    // The translation of an ods formula quotes every sheet, as our own formulas do.
    let prefix = |name: &str| quoted_sheet(name) + "!";
    let restated =
        |text: &str| changes.iter().fold(text.to_owned(), |text, (old, new)| text.replace(&prefix(old), &prefix(new)));
    let (mut book, mut plan) = (book.clone(), plan.clone());
    for sheet in &mut book.sheets {
        rename(&mut sheet.name);
        sheet.cells.cells_mut().flat_map(|cell| &mut cell.formula).for_each(|text| *text = restated(text).into());
    }
    for name in book.names.iter_mut().chain(&mut plan.marks).chain(&mut plan.names) {
        name.formula = restated(&name.formula);
    }
    plan.new_sheets.iter_mut().flat_map(|sheet| &mut sheet.links).for_each(|(_, name, _)| rename(name));
    let edited = plan.edits.iter_mut().flat_map(|edit| &mut edit.cells).map(|cell| &mut cell.content);
    let new = plan.new_sheets.iter_mut().flat_map(|sheet| &mut sheet.cells).map(|cell| &mut cell.content);
    for content in edited.chain(new) {
        if let Content::Formula { text, .. } = content {
            *text = restated(text);
        }
    }
    Some((book, plan))
}
