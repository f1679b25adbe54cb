//! Checks every result that a sheet already holds, and names the cell at fault.
//!
//! It works from what a kind declares, its fields and their formulas, so a new kind needs nothing here.

mod consequences;
mod declared;
mod duplicate_item;
mod effect;
mod fragile_formula;
mod judge;
mod manual_calculation;
mod meanings;
mod mistakes;
mod repairs;
mod series;
mod verdict;
mod wrong_value;

use rustc_hash::FxHashMap;

pub use meanings::identify as identify_workings;
pub use mistakes::CAUSES;
pub use verdict::VERDICT_FLIPS;
pub use wrong_value::WRONG_VALUE;

use crate::finding::{Findings, Rule};
use crate::sheet::marks::Mark;
use crate::sheet::{Place, Workbook};
use crate::tables::Table;

pub fn rules() -> impl Iterator<Item = &'static Rule> {
    [
        wrong_value::RULES,
        verdict::RULES,
        meanings::RULES,
        fragile_formula::RULES,
        manual_calculation::RULES,
        duplicate_item::RULES,
    ]
    .into_iter()
    .flatten()
    .copied()
}

/// What a result cell turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// A formula that gives the result exactly, and follows its inputs.
    Live,
    /// The same, with a cached value that is out of date.
    Stale,
    /// A right formula that rounds, or that would not follow an edit.
    Inexact,
    /// A right constant.
    Pasted,
    /// A wrong cell, or a constant computed from one.
    Wrong,
    /// There is no result to compare it with.
    Unjudged,
    /// A formula of an earlier run, to be written again.
    Ours,
}

/// The state of each result cell that is not empty.
pub type States = FxHashMap<Place, State>;

pub struct Audit<'a> {
    pub book: &'a Workbook,
    pub marks: &'a [Mark],
    /// The formulas of an earlier run are about to be written again, so being out of date is no fault in them.
    pub is_refreshing: bool,
    /// The user has said how to read some cells, perhaps since our formulas were written.
    pub has_answers: bool,
}

impl Audit<'_> {
    pub fn run<'a>(&self, tables: &[Table<'a>], findings: &mut Findings) -> States {
        let mut states = States::default();
        for linked in linked_sets(tables) {
            let of = |table: &Table<'a>| series::of(self.book, self.marks, *table, &table.reading.workings);
            let series: Vec<_> = linked.iter().flat_map(of).collect();
            let mut judged = judge::all(self, &linked, &series);
            wrong_value::report(self, &linked, &series, &mut judged, findings);
            fragile_formula::check(self.book, &series, &mut judged, findings);
            linked.iter().for_each(|table| duplicate_item::check(*table, findings));
            states.extend(judged.iter().map(|cell| (cell.place, cell.state)));
        }
        manual_calculation::check(self.book, findings);
        states
    }
}

/// Tables that read each other are judged together, so that a fault in one is traced into the next.
fn linked_sets<'a>(tables: &[Table<'a>]) -> Vec<Vec<Table<'a>>> {
    let mut sets: Vec<Vec<Table>> = Vec::new();
    for &table in tables {
        let links = &table.reading.outline().links;
        let is_read = |set: &mut Vec<Table>| links.iter().any(|(_, id)| set.iter().any(|other| other.id == *id));
        let mut set: Vec<Table> = sets.extract_if(.., is_read).flatten().chain([table]).collect();
        set.sort_by_key(|table| table.id);
        sets.push(set);
    }
    sets
}
