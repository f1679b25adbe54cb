//! Makes the added columns part of their table: in its Excel table or its autofilter, they sort and fill with its rows.

use super::Annotation;
use super::binding::Location;
use super::columns::{Addition, heading_row};
use crate::recognise::Reading;
use crate::sheet::{Area, At, DefinedName, TableObject, formula, quoted_sheet};
use crate::tables::Table;

const FILTER_NAME: &str = "_xlnm._FilterDatabase";

impl<'a> Annotation<'a> {
    pub(super) fn excel_table(&self, reading: &Reading) -> Option<&'a TableObject> {
        let outline = reading.outline();
        self.book.sheets[outline.sheet].table_objects.iter().find(|object| object.area.overlaps(outline.area))
    }

    fn filter(&self, reading: &Reading) -> Option<Area> {
        self.book.sheets[reading.outline().sheet].filter.filter(|filter| filter.overlaps(reading.outline().area))
    }

    pub(super) fn adjoin(&mut self, table: Table, additions: &mut [Addition], may_widen_table: bool) {
        let (reading, sheet, top) = (table.reading, table.reading.outline().sheet, heading_row(self, table));
        let on_sheet = |addition: &Addition| addition.location.filter(|location| location.sheet == sheet);
        let locations: Vec<Location> = additions.iter().filter_map(on_sheet).collect();
        // An earlier scenario has widened it already.
        let earlier = self
            .sorted_together
            .iter()
            .filter(|(index, area)| *index == sheet && area.overlaps(reading.outline().area));
        let reached = earlier.map(|(_, area)| area.last.col).max().unwrap_or(0);
        let widened = |area: Area| {
            let mut last = At { col: area.last.col.max(reached), ..area.last };
            while let Some(next) = locations.iter().find(|location| location.col == last.col + 1) {
                last.col += next.width;
            }
            Area { last, ..area }
        };
        let headed = |col: u32| self.book.sheets[sheet].cells.value(At::new(top, col));
        let mut sorted = reading.outline().area;
        loop {
            sorted = widened(sorted);
            if headed(sorted.last.col + 1).is_blank() {
                break;
            }
            sorted.last.col += 1;
        }
        for addition in additions.iter_mut() {
            let Some(Location { col, .. }) = on_sheet(addition) else { continue };
            let is_in_table = self.excel_table(reading).is_some_and(|object| object.area.columns().contains(&col));
            let field = table.results.column(addition.key).map(|column| column.field);
            // Formulas may find a column by its heading.
            let is_settled =
                |text: &&str| is_in_table || field.is_some_and(|field| field.heading.of(self.lang) == *text);
            if let Some(heading) = headed(col).text().filter(is_settled) {
                heading.clone_into(&mut addition.heading);
            }
        }
        if let Some(object) = self.excel_table(reading) {
            let can_grow = may_widen_table && object.has_header && !object.is_fed && object.area.first.row == top;
            let has_one_run = locations.iter().filter(|location| location.width > 1).count() < 2;
            sorted = if can_grow && has_one_run { widened(object.area) } else { object.area };
            if sorted != object.area {
                let is_new = |addition: &&mut Addition| {
                    on_sheet(addition).is_some_and(|at| (object.area.last.col + 1..=sorted.last.col).contains(&at.col))
                };
                head_apart(additions.iter_mut().filter(is_new), &object.columns);
                self.edit(sheet).widened_tables.retain(|(name, _)| *name != object.name);
                self.edit(sheet).widened_tables.push((object.name.clone(), sorted.last.col));
            }
        } else if let Some(filter) = self.filter(reading) {
            sorted = widened(filter);
            if sorted != filter {
                self.edit(sheet).filter = Some(sorted);
                let formula = format!("{}!{}", quoted_sheet(self.sheet_name(sheet)), sorted.anchored());
                if self.book.names.iter().any(|name| name.name == FILTER_NAME && name.scope == Some(sheet)) {
                    self.names.retain(|name| (&*name.name, name.scope) != (FILTER_NAME, Some(sheet)));
                    self.names.push(DefinedName { name: FILTER_NAME.to_owned(), scope: Some(sheet), formula });
                }
            }
        }
        self.sorted_together.push((sheet, sorted));
    }

    /// Whether sorting the table takes a column along.
    pub(super) fn goes_with_rows(&self, reading: &Reading, location: Location) -> bool {
        self.sorted_together.iter().any(|&(sheet, area)| {
            sheet == location.sheet && area.overlaps(reading.outline().area) && area.columns().contains(&location.col)
        })
    }

    /// Sets what an Excel table puts in a column of a new row: `formula`, that of the first item, or else #N/A.
    pub(super) fn fill_new_rows(&mut self, reading: &Reading, location: Location, formula: Option<String>) {
        let Some(object) = self.excel_table(reading).filter(|_| self.goes_with_rows(reading, location)) else { return };
        let first_item = At::new(reading.outline().rows[0], location.col);
        let top = At { row: object.area.first.row + u32::from(object.has_header), ..first_item };
        let text = formula.map_or("NA()".to_owned(), |text| formula::moved(&text, first_item, top).into_owned());
        self.edit(location.sheet).calculated.push((top, text));
    }
}

/// No two columns of an Excel table may have one heading.
fn head_apart<'n>(additions: impl Iterator<Item = &'n mut Addition>, headings: &[String]) {
    let mut taken: Vec<String> = headings.iter().map(|heading| heading.to_lowercase()).collect();
    for addition in additions {
        let numbered = (2..).map(|number| format!("{} {number}", addition.heading));
        let free =
            [addition.heading.clone()].into_iter().chain(numbered).find(|new| !taken.contains(&new.to_lowercase()));
        addition.heading = free.unwrap_or_default();
        taken.push(addition.heading.to_lowercase());
    }
}
