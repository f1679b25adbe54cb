//! The sheets that are wholly ours: which are written anew, and which are left to the user.

use super::Annotation;
use crate::sheet::marks::{Mark, Role};
use crate::sheet::plan::NewSheet;
use crate::sheet::{Area, Workbook};

impl Annotation<'_> {
    pub fn sheet_name(&self, sheet: usize) -> &str {
        self.own_sheets.get(&sheet).map_or_else(|| &self.book.sheets[sheet].name, |own| &own.name)
    }

    /// The index of one more sheet, called `wanted` if no other is.
    pub(super) fn new_sheet(&mut self, wanted: &str) -> usize {
        let is_free = |name: &String| {
            self.book.sheet_index(name).is_none() && self.own_sheets.values().all(|own| own.name != *name)
        };
        let name =
            [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted} {number}"))).find(is_free);
        let sheet = self.own_sheets.keys().next_back().map_or(0, |last| last + 1).max(self.book.sheets.len());
        self.own_sheets.insert(sheet, NewSheet { name: name.unwrap_or_default(), ..NewSheet::default() });
        sheet
    }

    /// The index of a sheet of ours, empty unless its `content` is given. It takes the place of the one that an earlier
    /// run made for the same purpose, unless that would lose a typed figure or break a link.
    pub fn own_sheet(&mut self, table: usize, key: &str, wanted: &str, content: Option<NewSheet>) -> usize {
        let earlier = self.old.iter().find(|mark| mark.role == Role::Sheet && mark.table == table && mark.key == key);
        let is_safe = |mark: &&Mark| content.as_ref().is_none_or(|new| !loses_figures(self.book, mark, new));
        let moves = earlier.filter(is_safe).and_then(|mark| self.moves_within(mark.sheet, content.as_ref()));
        let sheet = match (earlier, moves) {
            (Some(mark), Some(moves)) => {
                self.moves.extend(moves);
                mark.sheet
            }
            _ => {
                self.marks.extend(earlier.map(Mark::kept));
                self.new_sheet(wanted)
            }
        };
        let name = self.sheet_name(sheet).to_owned();
        self.own_sheets.insert(sheet, NewSheet { name, ..content.unwrap_or_default() });
        self.mark(table, Role::Sheet, key, sheet, Area::default(), "");
        sheet
    }

    /// The sheets that this run leaves to the user, though they did not touch them.
    pub fn left_alone(&self) -> impl Iterator<Item = usize> {
        self.marks.iter().filter(|mark| mark.role == Role::Kept).map(|mark| mark.sheet)
    }
}

/// A proposal of format 1 invites other figures, and has no checksum to show whether it got any.
fn loses_figures(book: &Workbook, mark: &Mark, new: &NewSheet) -> bool {
    if !super::first_format::is_proposal(mark) {
        return false;
    }
    let lines = new
        .cells
        .iter()
        .filter(|cell| cell.at.col == 0)
        .filter_map(|cell| Some((cell.at.row, cell.content.value().text()?)));
    let names: rustc_hash::FxHashMap<u32, &str> = lines.collect();
    let proposed: rustc_hash::FxHashSet<(&str, u64)> = new
        .cells
        .iter()
        .filter(|cell| cell.content.formula().is_none())
        .filter_map(|cell| Some((*names.get(&cell.at.row)?, cell.content.value().number()?.to_bits())))
        .collect();
    book.sheets[mark.sheet].cells.rows(0..=u32::MAX).any(|(_, cells)| {
        let Some(name) = cells[0].value.text().filter(|_| cells[0].col == 0) else { return false };
        let printed = cells.iter().zip(0..).take_while(|(cell, col)| cell.col == *col).map(|(cell, _)| cell);
        let mut typed = printed.filter(|cell| cell.formula.is_none()).filter_map(|cell| cell.value.number());
        typed.any(|number| !proposed.contains(&(name, number.to_bits())))
    })
}
