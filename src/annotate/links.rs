//! The user's links to our cells: the names to link by, and the references that follow a cell when it has to move.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Annotation;
use super::readers::is_users;
use crate::recognise::field::Field;
use crate::sheet::formula::relinked;
use crate::sheet::plan::{NewSheet, in_order};
use crate::sheet::{At, DefinedName, MAX_ROWS, Place, Value, column_name, quoted_sheet};
use crate::tables::Table;

impl Annotation<'_> {
    /// Gives a total a name of the whole workbook, unless it has one.
    pub(super) fn name_total(&mut self, table: Table, field: &Field, place: Place) {
        let global = || self.book.names.iter().filter(|name| name.scope.is_none() && is_users(name));
        let leads_here = |name: &DefinedName| {
            let cell = self.book.area_named(&name.formula).filter(|(_, area)| area.first == area.last);
            let cell = cell.map(|(sheet, area)| Place { sheet, at: area.first });
            cell.is_some_and(|cell| *self.moves.get(&cell).unwrap_or(&cell) == place)
        };
        if global().any(leads_here) {
            return;
        }
        let word = |text: &str| {
            let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
            words.join("_")
        };
        let plain = DefinedName::allowed(&word(&table.reading.with_scenario(field.name(self.lang))));
        let by_sheet = format!("{plain}_{}", word(&self.book.sheets[table.reading.outline().sheet].name));
        // A name whose cell was deleted leads to the new one, and mends the links that went by it.
        let is_free = |new: &String| {
            let live = self.book.names.iter().filter(|name| !name.formula.contains("#REF!") || name.name != *new);
            let objects = self.book.sheets.iter().flat_map(|sheet| &sheet.table_objects).map(|object| &object.name);
            live.chain(&self.names)
                .map(|name| &name.name)
                .chain(objects)
                .all(|name| name.to_lowercase() != new.to_lowercase())
        };
        let numbered = (2..).map(|number| format!("{by_sheet}_{number}"));
        let name = [plain, by_sheet.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        let formula = format!("{}!{}", quoted_sheet(self.sheet_name(place.sheet)), place.at.anchored());
        self.names.push(DefinedName { name, scope: None, formula });
    }

    /// `text` with its references to moved cells following them. `home` is its sheet.
    pub(super) fn following<'t>(&self, text: &'t str, home: Option<usize>) -> Cow<'t, str> {
        if self.moves.is_empty() {
            return Cow::Borrowed(text);
        }
        relinked(text, |name, at, address| {
            let sheet = name.map_or(home, |name| self.book.sheet_index(name))?;
            let to = self.moves.get(&Place { sheet, at })?;
            let is_here = name.is_none() && to.sheet == sheet;
            let prefix = if is_here { String::new() } else { quoted_sheet(self.sheet_name(to.sheet)) + "!" };
            let anchor = |is_fixed: bool| if is_fixed { "$" } else { "" };
            let [col, row] = [address.starts_with('$'), address[1..].contains('$')].map(anchor);
            Some(format!("{prefix}{col}{}{row}{}", column_name(to.at.col), to.at.row + 1))
        })
    }

    /// The user's names that lead to a moved cell.
    pub(super) fn moved_names(&self) -> Vec<DefinedName> {
        let moved = |name: &DefinedName| match self.following(&name.formula, None) {
            Cow::Owned(formula) => Some(DefinedName { formula, ..name.clone() }),
            Cow::Borrowed(_) => None,
        };
        self.book.names.iter().filter(|name| is_users(name)).filter_map(moved).collect()
    }

    /// Where the cells that the user reads on a sheet of ours are in its `new` content. `None` if a link would break.
    pub(super) fn moves_within(&self, sheet: usize, new: Option<&NewSheet>) -> Option<Vec<(Place, Place)>> {
        let links: Vec<_> = self.readers.links.iter().filter(|(index, ..)| *index == sheet).collect();
        if links.is_empty() {
            return Some(Vec::new());
        }
        let cells = &self.book.sheets[sheet].cells;
        let old: FxHashMap<At, Meaning> =
            meanings(cells.iter().map(|(at, cell)| (at, cell.formula.is_some(), &cell.value))).collect();
        let planned = in_order(&new?.cells, |cell| cell.at);
        let planned = planned.iter().map(|cell| (cell.at, cell.content.formula().is_some(), cell.content.value()));
        let new: FxHashMap<Meaning, At> = meanings(planned).map(|(at, meaning)| (meaning, at)).collect();
        let mut moves = Vec::new();
        for &(_, area, can_follow) in links {
            let is_whole = area.first.row == 0 && area.last.row == MAX_ROWS - 1;
            if cells.within(area).next().is_none() && new.values().any(|at| area.contains(*at)) {
                return None;
            }
            for (at, meaning) in cells.within(area).filter_map(|(at, _)| Some((at, old.get(&at)?))) {
                match new.get(meaning) {
                    Some(&to) if to == at || is_whole => {}
                    Some(&to) if can_follow => moves.push((Place { sheet, at }, Place { sheet, at: to })),
                    None if is_whole && meaning.2.is_none() => {}
                    _ => return None,
                }
            }
        }
        Some(moves)
    }
}

/// What a cell is: its column, its line's label or else its own text, its heading, and its rank among its like.
type Meaning<'v> = (u32, &'v str, Option<&'v str>, usize);

/// `cells` come in reading order, each with whether it holds a formula.
fn meanings<'v>(cells: impl Iterator<Item = (At, bool, &'v Value)>) -> impl Iterator<Item = (At, Meaning<'v>)> {
    let (mut label, mut headings, mut ranks) = ((0, ""), FxHashMap::default(), FxHashMap::default());
    cells.filter(|(_, is_formula, value)| *is_formula || !value.is_blank()).map(move |(at, is_formula, value)| {
        let (text, heading) = match value.text().filter(|_| !is_formula) {
            Some(text) => {
                headings.insert(at.col, text);
                label = if at.col == 0 { (at.row, text) } else { label };
                (text, None)
            }
            None => (if label.0 == at.row { label.1 } else { "" }, Some(*headings.get(&at.col).unwrap_or(&""))),
        };
        let rank: &mut usize = ranks.entry((at.col, text, heading)).or_default();
        *rank += 1;
        (at, (at.col, text, heading, *rank))
    })
}
