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

pub use meanings::settle as settle_meanings;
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
}

impl Audit<'_> {
    pub fn run(&self, tables: &[Table], findings: &mut Findings) -> States {
        let mut states = States::default();
        for &table in tables {
            let series = series::series(self, table);
            let mut judged = judge::all(self, table, &series);
            wrong_value::report(self, table, &series, &mut judged, findings);
            fragile_formula::check(self.book, &series, &mut judged, findings);
            duplicate_item::check(table.reading, findings);
            states.extend(judged.iter().map(|cell| (cell.place, cell.state)));
        }
        manual_calculation::check(self.book, findings);
        states
    }
}
