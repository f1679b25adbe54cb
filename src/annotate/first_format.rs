//! A proposal of format 1 read each item by its row, so a sort gave it another item's figures.

use rustc_hash::FxHashMap;

use super::binding::{Binding, Destination, Location};
use super::keys::Key;
use super::{Annotation, looks};
use crate::sheet::formula::relinked;
use crate::sheet::marks::{Mark, Origin, Role};
use crate::sheet::plan::{Content, Look};
use crate::sheet::{Cell, Place};
use crate::wording::{phrases, say};

pub fn is_proposal(mark: &Mark) -> bool {
    (mark.role, &*mark.key, mark.origin) == (Role::Sheet, "optimum", Origin::FirstFormat)
}

impl Annotation<'_> {
    /// Makes the lines of a proposal find their items by name. Returns whether the table has changed under it.
    pub(super) fn find_items_by_name(&mut self, binding: &Binding, sheet: usize) -> bool {
        let (book, reading) = (self.book, binding.table.reading);
        let (outline, cells) = (reading.outline(), &book.sheets[sheet].cells);
        let items: FxHashMap<String, usize> = (0..reading.count()).map(|item| (reading.title(item), item)).collect();
        let is_line = |cells: &[Cell]| cells[0].col == 0 && cells.iter().any(|cell| cell.formula.is_some());
        // The items come last, under the last line with no formula.
        let all = cells.rows(0..=u32::MAX).filter(|(_, cells)| cells[0].col == 0);
        let lines: Vec<_> = all.rev().take_while(|(_, cells)| is_line(cells)).collect();
        let (mut is_shuffled, mut lacks_items) = (false, lines.len() != reading.count());
        for (row, cells) in lines {
            let item = cells[0].value.text().and_then(|name| items.get(name)).copied();
            lacks_items |= item.is_none();
            let is_named = |item: &usize| matches!(binding.keys.of(*item, false), Key::Unique(..));
            let is_sure = item.filter(|_| items.len() == reading.count()).filter(is_named);
            for (col, text) in cells.iter().filter_map(|cell| Some((cell.col, cell.formula.as_deref()?))) {
                let by_name = relinked(text, |name, at, address| {
                    let is_item = book.sheet_index(name?) == Some(outline.sheet) && !address.contains('$');
                    let there = outline.rows.binary_search(&at.row).ok().filter(|_| is_item)?;
                    let is_another = cells[0].value.text() != Some(&reading.title(there));
                    is_shuffled |= is_another;
                    let (column, to) = (Location::ours(outline.sheet, at.col), Destination::on(sheet, 0));
                    let found =
                        is_sure.map(|item| binding.one_item(column, Some(item), to, &mut Vec::new()).to_string());
                    found.or_else(|| is_another.then(|| "NA()".to_owned()))
                });
                if by_name != text {
                    self.restated.insert(Place::new(sheet, row, col), by_name.into_owned());
                }
            }
        }
        let title = cells.value(Default::default()).text().unwrap_or_default();
        if lacks_items && !title.contains('⚠') {
            let title = Content::Value(say!(self.lang, OUT_OF_DATE, title).into());
            self.put(Place::new(sheet, 0, 0), title, Look::Own(looks::TITLE));
        }
        is_shuffled || lacks_items
    }
}

phrases! {
    OUT_OF_DATE: "{0} – ⚠ out of date: the table has other items now", "{0} – ⚠ périmé : le tableau a maintenant d'autres articles";
}
