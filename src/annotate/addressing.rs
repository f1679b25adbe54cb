//! The references of a bound formula, and the tests that tell when an edit has left them behind.

use super::binding::{Binding, Destination, ITEM_ROW, Location};
use super::cleaning::{literal, unless};
use super::keys::{Key, without_wildcards};
use crate::recognise::Column;
use crate::sheet::formula::BinaryOp::{Add, Gt, Ne, Sub};
use crate::sheet::formula::Expr;
use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Value, column_name};
use crate::tables::Meaning;

impl Binding<'_> {
    pub(super) fn cells(&self, sheet: usize, area: Area, from: usize) -> Expr {
        Expr::Name(self.prefix(sheet, from) + &area.anchored())
    }

    /// A whole column of items. `stale` gets the tests that it no longer is.
    pub(super) fn all_items(&self, meaning: Meaning, location: Location, from: usize, stale: &mut Vec<Expr>) -> Expr {
        let outline = self.table.reading.outline();
        // A range over a plain list starts at its header, so as to take in a row inserted just under it.
        let is_plain_list = outline.reach.is_some() && outline.schema.needs.is_empty();
        let first = if is_plain_list { outline.header.last.row } else { outline.rows[0] };
        let range = |sheet, col| self.cells(sheet, Area::column(col, first, self.last_row), from);
        let (all, count) = (range(location.sheet, location.col), |range: &Expr| Expr::call("COUNTA", [range.clone()]));
        let Some(watch) = self.watch else { return all };
        let (typed, watched) =
            (range(outline.sheet, watch.area.first.col), self.cells(outline.sheet, watch.area, from));
        let mut differs = |counted: Expr, expected: usize| {
            let surplus = Expr::number((watch.count + watch.gaps) as f64 - expected as f64);
            stale.push(count(&watched).by(Sub, counted).by(if watch.gaps == 0 { Ne } else { Gt }, surplus));
        };
        let in_range = watch.within + watch.gaps + usize::from(is_plain_list);
        if outline.reach.is_some() {
            if !is_plain_list || self.last_row < MAX_ROWS - 1 {
                differs(count(&typed), in_range);
            }
            stale.extend((!location.is_raw).then(|| count(&typed).by(Gt, count(&all))));
        } else if location.is_raw {
            differs(count(&typed), in_range);
        } else {
            let (function, expected) = self.counted(meaning, location);
            differs(Expr::call(function, [all.clone()]), expected);
        }
        all
    }

    /// How to count the cells of a column of formulas, and what that gives once it is written.
    fn counted(&self, meaning: Meaning, location: Location) -> (&'static str, usize) {
        let (reading, values) = (self.table.reading, meaning.values());
        let (outline, is_helper) = (reading.outline(), matches!(meaning, Meaning::Input(_)));
        let is_users = reading.workings.columns.iter().any(|users| users.col == Some(location.col));
        let is_users = is_users && location.sheet == outline.sheet;
        if !is_users && values.iter().all(|value| value.number().is_some()) {
            return ("COUNT", reading.count());
        }
        let is_written = |item: usize| is_helper || values[item] != Value::Empty;
        let area = Area::column(location.col, outline.rows[0], self.last_row);
        let there = self.book.sheets[outline.sheet].cells.within(area).filter(|_| location.sheet == outline.sheet);
        let kept = there.filter(|(at, cell)| {
            (is_users || cell.formula.is_none()) && !outline.rows.binary_search(&at.row).is_ok_and(is_written)
        });
        ("COUNTA", (0..reading.count()).filter(|item| is_written(*item)).count() + kept.count())
    }

    /// The cell or the periods of one item: the formula's own, or the `fixed` one.
    pub(super) fn one_item(
        &self,
        location: Location,
        fixed: Option<usize>,
        to: Destination,
        stale: &mut Vec<Expr>,
    ) -> Expr {
        let rows = &self.table.reading.outline().rows;
        let mut column = self.keys.rows(location.col);
        column.last.col += location.width - 1;
        let looked_up = |position: Expr| {
            let whole_row = (location.width > 1).then(|| Expr::number(0.0));
            let arguments = [self.cells(location.sheet, column, to.sheet), position].into_iter().chain(whole_row);
            Expr::call("INDEX", arguments.collect::<Vec<_>>())
        };
        let address = |row: &str, anchor: &str| {
            let [first, last] = [column.first.col, column.last.col].map(column_name);
            let cells =
                if first == last { format!("{anchor}{first}{row}") } else { format!("${first}{row}:${last}{row}") };
            Expr::Name(self.prefix(location.sheet, to.sheet) + &cells)
        };
        let Some(item) = fixed else {
            let on_own_row = || address(&ITEM_ROW.to_string(), "");
            return to.position.map_or_else(on_own_row, |cell| looked_up(Expr::Name(cell.to_owned())));
        };
        let holding = match self.keys.of(item, to.is_from_another_table) {
            Key::Rank => {
                let position = Expr::number(f64::from(rows[item] - column.first.row + 1));
                let cell = looked_up(position);
                stale.push(Expr::call("ISBLANK", [cell.clone()]));
                return cell;
            }
            Key::Unique(col, value) if !to.is_short_of_room => {
                stale.extend(self.misaligned(to.sheet));
                return looked_up(self.matched(col, literal(&without_wildcards(&value)), to.sheet));
            }
            Key::Unique(col, value) => vec![(col, value)],
            Key::Holding(values) => values,
        };
        stale.extend(self.differing(item, &holding, to.sheet));
        address(&format!("${}", rows[item] + 1), "$")
    }

    /// The test that a period was inserted beside the first or the last, where a range does not take it in.
    pub(super) fn has_new_period(&self, periods: &Column, from: usize) -> Option<Expr> {
        let outline = self.table.reading.outline();
        let (first, last) = (*periods.cols().first()?, *periods.cols().last()?);
        let headings =
            |first, last| Area::new(At::new(outline.header.last.row, first), At::new(outline.header.last.row, last));
        let around = headings(first.saturating_sub(1), (last + 1).min(MAX_COLUMNS - 1));
        let columns = |area| Expr::call("COLUMNS", [self.cells(outline.sheet, area, from)]);
        let margin = around.columns().count() as u32 - (last - first + 1);
        self.watch.map(|_| columns(around).by(Sub, columns(headings(first, last))).by(Ne, Expr::number(margin.into())))
    }

    /// The formula of an item's place in the ranges that are looked up, and its value. `shown` is a cell of the same
    /// line, with the text that it shows.
    pub fn position(&self, item: usize, shown: (&str, &Value), from: usize) -> (String, f64) {
        let outline = self.table.reading.outline();
        let (top, row) = (outline.header.last.row, outline.rows[item]);
        let mut stale = Vec::from_iter(self.misaligned(from));
        let formula = match self.keys.of(item, false) {
            Key::Unique(col, value) if without_wildcards(&value) == *shown.1 => {
                self.matched(col, Expr::Name(shown.0.to_owned()), from)
            }
            Key::Unique(col, value) => self.matched(col, literal(&without_wildcards(&value)), from),
            key => {
                if let Key::Holding(values) = key {
                    stale.extend(self.differing(item, &values, from));
                }
                let number = |row| {
                    Expr::call(
                        "ROW",
                        [self.cells(outline.sheet, Area::cell(At::new(row, outline.area.first.col)), from)],
                    )
                };
                number(row).by(Sub, number(top)).by(Add, Expr::number(1.0))
            }
        };
        (unless(stale, formula).to_string(), f64::from(row - top + 1))
    }

    fn matched(&self, col: u32, key: Expr, from: usize) -> Expr {
        let range = self.cells(self.table.reading.outline().sheet, self.keys.rows(col), from);
        Expr::call("MATCH", [key, range, Expr::number(0.0)])
    }

    fn differing(&self, item: usize, values: &[(u32, Value)], from: usize) -> Vec<Expr> {
        let outline = self.table.reading.outline();
        let cell = |col: u32| self.cells(outline.sheet, Area::cell(At::new(outline.rows[item], col)), from);
        values.iter().map(|(col, value)| cell(*col).by(Ne, literal(value))).collect()
    }

    /// The test that rows were inserted in the table, and not in the columns that it has on another sheet.
    fn misaligned(&self, from: usize) -> Option<Expr> {
        let outline = self.table.reading.outline();
        let apart = self.columns.values().map(|location| location.sheet).find(|sheet| *sheet != outline.sheet)?;
        let rows = |sheet| Expr::call("ROWS", [self.cells(sheet, self.keys.rows(outline.area.first.col), from)]);
        Some(rows(outline.sheet).by(Ne, rows(apart)))
    }
}
