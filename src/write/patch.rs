//! Carries out the edit of one existing sheet.

use std::collections::HashSet;
use std::io::Read;

use super::cells::{Markup, bounds, fits};
use super::columns::Columns;
use super::package::Part;
use super::rows::{Changes, Merger};
use super::scan::Scanner;
use super::sink::Sink;
use super::styles::Styles;
use super::workbook::Host;
use super::xml::Element;
use super::{Result, WriteError, highlights, page, tables};
use crate::sheet::plan::{Content, EditedCell, SheetEdit, in_order};
use crate::sheet::{Area, MAX_COLUMNS, Sheet, Workbook};

pub fn edit_sheet(host: &mut Host, book: &Workbook, edit: &SheetEdit) -> Result<()> {
    let link = host.sheet_link(edit.sheet).filter(|link| link.kind == "worksheet");
    let (Some(link), Some(model)) = (link, book.sheets.get(edit.sheet)) else {
        if edit.cells.is_empty() {
            return Ok(());
        }
        return Err(WriteError::unwritable(format!("sheet {} is not a worksheet", edit.sheet.saturating_add(1))));
    };
    let (cells, recached) = (in_order(&edit.cells, |cell| cell.at), in_order(&edit.recached, |(at, _)| *at));
    check_structures(model, &cells)?;
    let name = host.package.stored_name(&link.part);
    let patch = Patch { name: &name, edit, model, changes: Changes { cells: &cells, recached: &recached } };
    let mut fit = edit.fit_to_page && page::prints(host.local_name(edit.sheet, "_xlnm.Print_Area").as_deref(), &cells);
    loop {
        match host.package.stream(&name, |source| patch.apply(source, &mut host.styles, fit))? {
            Patched::Changed(part) => break host.package.put(&name, part),
            Patched::Unchanged => break,
            Patched::MustNotFit => fit = false,
        }
    }
    tables::edit(host, &link.part, model, edit, &cells)
}

enum Patched {
    Changed(Part),
    Unchanged,
    /// Fitting is turned on before the rows, and a scale of the user's shows only after them.
    MustNotFit,
}

struct Patch<'a> {
    name: &'a str,
    edit: &'a SheetEdit,
    model: &'a Sheet,
    changes: Changes<'a>,
}

impl Patch<'_> {
    fn apply(&self, source: &mut dyn Read, styles: &mut Styles, fit: bool) -> Result<Patched> {
        let Self { name, edit, model, changes } = *self;
        let mut scanner = Scanner::new(source, name);
        let mut sheet = scanner.head()?;
        let mut columns = Columns::of(&sheet);
        let widened = columns.widen(&mut sheet, &edit.widths);
        let edited = bounds(changes.cells.iter().map(|cell| cell.at)).filter(|area| fits(area.last));
        extend_dimension(&mut sheet, edited);
        let fit = fit && !page::is_fitted(&sheet);
        if fit {
            page::turn_fit_on(&mut sheet);
        }

        let mut sink = Sink::start(name.to_owned(), &sheet);
        let markup = Markup(sheet.child("sheetData").map_or("", Element::prefix));
        Merger { changes, model, columns: &columns, styles, markup, orphaned: HashSet::new() }
            .run(&mut scanner, &mut sink)?;
        scanner.tail(&mut sheet)?;
        if let Some((filter, area)) = sheet.child_mut("autoFilter").zip(edit.filter) {
            tables::widen(filter, area.last.col);
        }

        if fit {
            if page::has_own_layout(&sheet) {
                return Ok(Patched::MustNotFit);
            }
            let row_ends = model.cells.rows(0..=u32::MAX).filter_map(|(_, cells)| Some(cells.last()?.col));
            let last_col = row_ends.chain(edited.map(|area| area.last.col)).max().unwrap_or(0);
            page::set_one_page_wide(&mut sheet, &columns, last_col.min(MAX_COLUMNS));
        }
        let highlighted = highlights::replace(&mut sheet, &edit.highlights, styles);
        if widened || fit || highlighted || !changes.cells.is_empty() || !changes.recached.is_empty() {
            sink.finish(&sheet).map(Patched::Changed)
        } else {
            Ok(Patched::Unchanged)
        }
    }
}

fn extend_dimension(sheet: &mut Element, edited: Option<Area>) {
    let (Some(dimension), Some(edited)) = (sheet.child_mut("dimension"), edited) else { return };
    let old = dimension.get("ref").and_then(|text| Area::parse(&text));
    if let Some(new) = old.and_then(|old| bounds([old.first, old.last, edited.first, edited.last].into_iter())) {
        dimension.set("ref", new);
    }
}

/// Excel calls a file damaged if a table's heading differs from its definition, and ignores a cell inside an array.
fn check_structures(model: &Sheet, cells: &[&EditedCell]) -> Result<()> {
    let within = |area: Area| {
        let from = cells.partition_point(|cell| cell.at < area.first);
        cells[from..].iter().take_while(move |cell| cell.at <= area.last).filter(move |cell| area.contains(cell.at))
    };
    let refusal = |cell: &EditedCell, role: &str| {
        WriteError::unwritable(format!("cell {} of sheet \"{}\" is {role}; change it by hand", cell.at, model.name))
    };
    for table in model.table_objects.iter().filter(|table| table.has_header) {
        let mut header = table.area;
        header.last.row = header.first.row;
        let differs = |cell: &&&EditedCell| cell.content != Content::Value(model.cells.value(cell.at).clone());
        if let Some(cell) = within(header).find(differs) {
            return Err(refusal(cell, "the heading of an Excel table"));
        }
    }
    for &array in &model.arrays {
        // Once its first cell is replaced, the rest of an array is plain values.
        if let Some(cell) = within(array).next().filter(|cell| cell.at != array.first) {
            return Err(refusal(cell, "part of an array formula"));
        }
    }
    Ok(())
}
