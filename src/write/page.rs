//! Printing an edited sheet one page wide.

use super::columns::Columns;
use super::schema::{SHEET_PROPERTIES, WORKSHEET};
use super::xml::Element;
use crate::sheet::Area;
use crate::sheet::plan::EditedCell;

/// An upright A4 page holds about 90 characters. Up to this many, shrinking does less harm than turning the page.
const PORTRAIT_WIDTH: f64 = 100.0;

/// Whether the new cells are printed: not if a print area stops short of them, or is beyond our reading.
pub fn prints(print_area: Option<&str>, cells: &[&EditedCell]) -> bool {
    let Some(formula) = print_area else { return true };
    let areas: Vec<_> = formula.split(',').filter_map(|piece| Area::parse(piece.rsplit('!').next()?)).collect();
    let mut alongside =
        cells.iter().filter(|cell| areas.iter().any(|area| area.rows().contains(&cell.at.row))).peekable();
    alongside.peek().is_some() && alongside.all(|cell| areas.iter().any(|area| area.contains(cell.at)))
}

pub fn is_fitted(sheet: &Element) -> bool {
    sheet.child("sheetPr").and_then(|properties| properties.child("pageSetUpPr")).is_some_and(|it| it.flag("fitToPage"))
}

/// Whether the user chose a scale, or where pages end across the sheet.
pub fn has_own_layout(sheet: &Element) -> bool {
    sheet.child("pageSetup").and_then(|setup| setup.number::<u32>("scale")).is_some_and(|scale| scale != 100)
        || sheet.child("colBreaks").is_some_and(|breaks| !breaks.children.is_empty())
}

/// The half of the setting that comes before the rows.
pub fn turn_fit_on(sheet: &mut Element) {
    sheet.section("sheetPr", WORKSHEET).section("pageSetUpPr", SHEET_PROPERTIES).set("fitToPage", 1);
}

/// The half that comes after them.
pub fn set_one_page_wide(sheet: &mut Element, columns: &Columns, last_col: u32) {
    let setup = sheet.section("pageSetup", WORKSHEET);
    setup.unset("fitToWidth");
    setup.set("fitToHeight", 0);
    if (0..=last_col).map(|col| columns.width(col)).sum::<f64>() > PORTRAIT_WIDTH {
        setup.set("orientation", "landscape");
    }
}
