//! Widens the Excel tables and the autofilter of a sheet, and keeps the formulas that tables give their new rows.

use super::Result;
use super::package::Part;
use super::workbook::Host;
use super::xml::Element;
use crate::sheet::plan::{EditedCell, SheetEdit};
use crate::sheet::{Area, At, Sheet, TableObject, formula};

const COLUMN: &[&str] = &["calculatedColumnFormula", "totalsRowFormula", "xmlColumnPr", "extLst"];

/// `part` is the sheet's, and `cells` are its planned ones in reading order.
pub fn edit(host: &mut Host, part: &str, model: &Sheet, edit: &SheetEdit, cells: &[&EditedCell]) -> Result<()> {
    if model.table_objects.is_empty() {
        return Ok(());
    }
    for link in host.package.relationships(part)?.links().filter(|link| link.kind == "table") {
        if !host.package.has(&link.part) {
            continue;
        }
        let mut root = host.package.tree(&link.part)?;
        let area = root.get("ref").and_then(|text| Area::parse(&text));
        let Some(table) = model.table_objects.iter().find(|table| Some(table.area) == area) else { continue };
        let before = root.clone();
        edit_table(&mut root, table, edit, cells);
        if root != before {
            host.package.put(&link.part, Part::Text(root.document()));
        }
    }
    Ok(())
}

fn edit_table(root: &mut Element, table: &TableObject, edit: &SheetEdit, cells: &[&EditedCell]) {
    let Area { first, last } = table.area;
    let planned = |at: At| cells.binary_search_by_key(&at, |cell| cell.at).ok().map(|index| &cells[index].content);
    let last_col = edit.widened_tables.iter().find(|(name, _)| *name == table.name).map_or(last.col, |(_, col)| *col);
    if last_col > last.col {
        widen(root, last_col);
    }
    let Some(columns) = root.child_mut("tableColumns") else { return };
    let last_id = columns.children.iter().filter_map(|column| column.number::<u32>("id")).max().unwrap_or(0);
    for (id, col) in (last_id + 1..).zip(last.col + 1..=last_col) {
        let heading = planned(At::new(first.row, col)).and_then(|content| content.value().text());
        columns.push(Element::new("tableColumn").with("id", id).with("name", heading.unwrap_or_default()));
        columns.set("count", columns.children.len());
    }
    for (column, col) in columns.children.iter_mut().zip(first.col..) {
        let top = At::new(first.row + u32::from(table.has_header), col);
        if let Some((_, text)) = edit.calculated.iter().find(|(at, _)| *at == top) {
            set_formula(column, "calculatedColumnFormula", text);
        }
        let total = planned(At::new(last.row, col)).filter(|_| table.has_totals);
        if let Some(text) = total.and_then(|content| content.formula()) {
            column.unset("totalsRowLabel");
            column.set("totalsRowFunction", "custom");
            set_formula(column, "totalsRowFormula", text);
        }
    }
}

fn set_formula(column: &mut Element, name: &str, text: &str) {
    let element = column.section(name, COLUMN);
    element.unset("array");
    *element = std::mem::take(element).with_text(&formula::stored(text));
}

/// Takes a table or an autofilter as far as `last_col`, with the filter and the sort that it holds.
pub fn widen(element: &mut Element, last_col: u32) {
    if let Some(area) = element.get("ref").and_then(|text| Area::parse(&text)) {
        element.set("ref", Area { last: At { col: last_col, ..area.last }, ..area });
    }
    let is_extent = |child: &&mut Element| matches!(child.local_name(), "autoFilter" | "sortState");
    element.children.iter_mut().filter(is_extent).for_each(|child| widen(child, last_col));
}
