//! The tree of an indented list, and how many of each item's parent one equipment holds.

use super::faults::Refusal;
use super::field::NestingRoles;
use super::reading::{Column, Reading};
use super::rules::{BAD_TREE, COUNTED_TWICE, SKIPPED_ROW};
use super::scan::{Scan, plain_text};
use super::values::{Ancestry, BAD, Cleaning, Context, Raw, Values};
use super::vocabulary::{Level, Sense};
use crate::finding::{Findings, Severity};
use crate::sheet::{At, Place, Value};
use crate::wording::{Phrase, listed, phrases, say, shortened};

/// No real list is deeper, and each level lengthens a formula.
pub const DEEPEST: usize = 40;

#[derive(Clone, Copy, Debug)]
pub enum Above {
    Nothing,
    /// Its index among the rows.
    Row(usize),
    Broken(Phrase),
}

#[derive(Clone, Debug)]
pub struct Tree {
    /// The column of levels or of parents.
    pub col: u32,
    /// The one that names a parent.
    pub key_col: u32,
    pub rows: Vec<u32>,
    pub above: Vec<Above>,
    /// The rows that are no items.
    pub groups: Vec<u32>,
    /// Otherwise the quantities are for a whole equipment already.
    pub multiplies: bool,
}

pub fn ancestors(above: &[Above], index: usize) -> impl Iterator<Item = usize> {
    let up = |index: &usize| if let Above::Row(parent) = above[*index] { Some(parent) } else { None };
    std::iter::successors(up(&index), up)
}

impl Tree {
    /// Adds the count of each item's parents to the inputs.
    pub fn read_into(&self, scan: &Scan, reading: &mut Reading, findings: &mut Findings) {
        let (outline, lang) = (reading.outline.clone(), findings.lang);
        let (Some(roles), sheet) = (outline.schema.nesting, outline.sheet) else { return };
        if let Some(&first) = self.groups.first() {
            let message = say!(lang, GROUPS, listed(lang, self.groups.iter().map(|row| row + 1)));
            findings.add(&SKIPPED_ROW, Place::new(sheet, first, self.key_col), message).severity = Severity::Note;
        }
        let units = reading.column(roles.units).filter(|_| self.multiplies);
        let Some((units_col, units)) = units.and_then(|units| Some((units.col?, units))) else {
            return self.doubt_roll_ups(reading, roles, findings);
        };
        let held = |row: u32, col: u32| (At::new(row, col), scan.grid(sheet).value(At::new(row, col)).clone());
        for (above, &row) in self.above.iter().zip(&self.rows) {
            if let Above::Broken(phrase) = above {
                let message = say!(lang, *phrase, shortened(&plain_text(&held(row, self.col).1)));
                findings.add(&BAD_TREE, Place::new(sheet, row, self.col), message);
            }
        }
        let cells: Vec<Raw> =
            self.rows.iter().map(|row| Raw::input(scan, Place::new(sheet, *row, units_col))).collect();
        let sense = Sense { field: units.values.field, level: Level::Strong, inverse: false, unit: None };
        let quantities = Values::read(scan, sense, &cells, Context::default());
        let is_group = |at: At| self.groups.binary_search(&at.row).is_ok();
        for refusal in
            Refusal::of_each(&quantities.faults, sheet, |index| (cells[index].at, cells[index].value.clone()))
        {
            if is_group(refusal.place.at) {
                refusal.fault.report(findings, refusal.place, sense.field, &units.heading, &refusal.content);
            }
        }
        let mut values = Values { is_derived: true, ..Values::of(roles.parents, Vec::new()) };
        values.retyped = quantities.retyped.iter().filter(|(at, ..)| is_group(*at)).copied().collect();
        for (item, row) in outline.rows.iter().enumerate() {
            let index = self.rows.binary_search(row).unwrap_or_default();
            let line: Vec<usize> = ancestors(&self.above, index).take(DEEPEST).collect();
            let quantity = |index: &usize| {
                let read =
                    if quantities.all[*index] == Value::Empty { 1.0.into() } else { quantities.all[*index].clone() };
                let is_retyped = quantities.retyped.binary_search_by_key(&cells[*index].at, |(at, ..)| *at).is_ok();
                (cells[*index].at, if is_retyped { read.clone() } else { cells[*index].value.clone() }, read)
            };
            let names = line.iter().map(|index| held(self.rows[*index], self.key_col));
            let ancestry = Ancestry {
                shape: [held(*row, self.col)].into_iter().chain(names).collect(),
                quantities: line.iter().map(quantity).collect(),
            };
            let is_rooted = matches!(self.above[line.last().copied().unwrap_or(index)], Above::Nothing);
            let product: Option<f64> = ancestry.quantities.iter().map(|(.., read)| read.number()).product();
            values.all.push(product.filter(|_| is_rooted).map_or(BAD, Value::from));
            let ancestry = if is_rooted {
                ancestry
            } else {
                Ancestry { quantities: vec![(At::new(*row, self.col), held(*row, self.col).1, BAD)], ..ancestry }
            };
            values.cleaned.insert(item, Cleaning::Nested(At::new(*row, self.col), Box::new(ancestry)));
        }
        let heading = reading
            .inputs
            .columns
            .iter()
            .find(|column| column.col == Some(self.col))
            .map(|column| column.heading.clone());
        reading.inputs.columns.push(Column::new(Some(self.col), &heading.unwrap_or_default(), values));
        self.doubt_roll_ups(reading, roles, findings);
    }

    /// An assembly with an MTBF of its own is an item, though that MTBF may only sum up its parts. Both can be stocked.
    fn doubt_roll_ups(&self, reading: &Reading, roles: &NestingRoles, findings: &mut Findings) {
        let Some(lives) = reading.inputs.columns.iter().find(|column| column.values.field.is_usually_in_hours) else {
            return;
        };
        let rate = |index: usize| {
            let item = reading.outline.rows.binary_search(&self.rows[index]).ok()?;
            let count = |key: &str| reading.values(key).map_or(Some(1.0), |values| values.all[item].number());
            Some((item, count(roles.units)? * count(roles.parents.key)? / lives.values.all[item].number()?))
        };
        let mut of_parts = vec![0.0; self.rows.len()];
        for (index, above) in self.above.iter().enumerate() {
            if let (Above::Row(parent), Some((_, rate))) = (above, rate(index)) {
                of_parts[*parent] += rate;
            }
        }
        let is_roll_up = |own: f64, parts: f64| {
            parts > 0.0 && (!reading.outline.schema.is_default || (parts / own - 1.0).abs() < 0.1)
        };
        let doubtful = of_parts
            .iter()
            .enumerate()
            .filter_map(|(index, parts)| rate(index).filter(|(_, own)| is_roll_up(*own, *parts)));
        let items: Vec<usize> = doubtful.map(|(item, _)| item).collect();
        if let Some(&first) = items.first() {
            let names = listed(findings.lang, items.iter().map(|item| shortened(&reading.title(*item))));
            findings
                .add(&COUNTED_TWICE, reading.place(lives.values.field.key, first), say!(findings.lang, ROLL_UP, names))
                .ask();
        }
    }
}

phrases! {
    GROUPS: "These rows are assemblies with no MTBF of their own, and are no items: {0}.", "Ces lignes sont des ensembles sans MTBF propre, et ne sont pas des articles : {0}.";
    ROLL_UP: "These assemblies are counted, and so are their parts: {0}. If their MTBF only sums up those parts, empty it. Otherwise confirm.",
        "Ces ensembles sont comptés, et leurs pièces aussi : {0}. Si leur MTBF ne fait que résumer ces pièces, effacez-le. Sinon, confirmez.";
}
