//! The kinds of table. Each declares its columns, computes its results, and gives the formula of each.
//!
//! A result's formula is Excel's, with keys in place of cells. See [`variable`] for the forms that a key takes.

mod chronology;
mod common;
mod equipment;
mod estimates;
mod failure_log;
mod life_test;
pub mod page;
mod plausibility;
mod rate_history;
mod redundancy;
mod results;
mod spares;
mod system;
mod time_budget;
pub mod variable;
mod verdict;

use std::sync::LazyLock;
use std::time::Duration;

pub use results::{Formula, Prominence, ResultColumn, Results, Total, displayed};
pub use spares::{CANNOT_OPTIMISE, Optimum, apply_optimum, is_about_search, with_proposal};
pub use verdict::TARGET_MET;

use crate::finding::{Findings, Rule};
use crate::recognise::field::{Field, Schema};
use crate::recognise::{Reading, Vocabulary};
use crate::wording::Phrase;

/// Every kind. Of two that fit a table equally well, the earlier wins.
pub static KINDS: &[&Kind] = &[
    &spares::KIND,
    &system::KIND,
    &equipment::KIND,
    &chronology::KIND,
    &redundancy::KIND,
    &time_budget::KIND,
    &time_budget::BY_MACHINE,
    &failure_log::KIND,
    &life_test::KIND,
    &rate_history::KIND,
];

pub static VOCABULARY: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::new(KINDS.iter().map(|kind| &kind.schema).collect()));

pub fn rules() -> impl Iterator<Item = &'static Rule> {
    [common::RULES, verdict::RULES].into_iter().chain(KINDS.iter().map(|kind| kind.rules)).flatten().copied()
}

#[derive(Debug)]
pub struct Kind {
    pub schema: Schema,
    pub title: Phrase,
    /// What it is for, and the method with its assumptions.
    pub about: Phrase,
    /// Two rows with one name are probably one item entered twice.
    pub distinct_items: bool,
    /// Settles what the inputs mean, before anything is computed.
    pub prepare: fn(&mut Reading, &Settings, &mut Findings),
    pub compute: fn(&Reading, &Settings, &mut Findings) -> Results,
    pub rules: &'static [&'static Rule],
    pub example: Example,
}

impl Kind {
    pub fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().copied().find(|kind| kind.schema.kind == name)
    }

    pub fn of(reading: &Reading) -> &'static Self {
        KINDS.iter().find(|kind| kind.schema == *reading.schema).unwrap_or(&KINDS[0])
    }

    /// Each name once: a kind may have two layouts.
    pub fn names() -> Vec<&'static str> {
        let mut names: Vec<_> = KINDS.iter().map(|kind| kind.schema.kind).collect();
        names.dedup();
        names
    }
}

fn nothing_to_prepare(_: &mut Reading, _: &Settings, _: &mut Findings) {}

/// The content of a kind's template. Cells are between `;`, and a text may be `English|French`.
#[derive(Debug)]
pub struct Example {
    pub parameters: &'static [(&'static Field, f64)],
    pub columns: &'static [&'static Field],
    pub rows: &'static [&'static str],
    pub companion: Option<&'static Example>,
}

/// How much to compute.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// How long to search for the cheapest stock, if it is asked for.
    pub optimise: Option<Duration>,
    pub runs: Option<u64>,
    pub seed: u64,
    /// Told what share of a simulation is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl Settings<'_> {
    /// Enough to get a kind's formulas.
    pub const BRIEF: Self = Self { optimise: None, runs: Some(2), seed: 0, progress: &|_| {} };
}

/// A table with its results.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub reading: &'a Reading,
    pub results: &'a Results,
}

impl<'a> Table<'a> {
    pub fn companion(self) -> Option<Self> {
        Some(Self { reading: self.reading.companion.as_deref()?, results: self.results.companion.as_deref()? })
    }

    /// The companion first, since the table reads it.
    pub fn parts(self) -> impl Iterator<Item = Table<'a>> {
        self.companion().into_iter().chain([self])
    }
}
