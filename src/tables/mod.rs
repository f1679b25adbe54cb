//! The kinds of table. Each declares its columns, computes its results, and gives the formula of each.
//!
//! A result's formula is Excel's, with keys in place of cells. See [`resolve`] for the forms that a key takes.

mod arrangement;
mod blocks;
mod chronology;
mod common;
mod equipment;
mod estimates;
mod failure_log;
mod formula;
mod grouping;
mod issues;
mod life;
mod life_test;
mod modifiers;
mod network;
pub mod page;
mod part_numbers;
mod pinned;
mod plausibility;
pub mod proposal;
mod rate_history;
mod redundancy;
pub mod resolve;
mod results;
pub mod revisions;
mod sensitivity;
mod spares;
mod system;
mod table;
mod time_budget;
mod verdict;

use std::sync::LazyLock;
use std::time::Duration;

pub use formula::{ColumnFormula, Formula};
pub use results::{Alternative, Prominence, ResultColumn, Results, Total, displayed};
pub use spares::rules::{CANNOT_OPTIMISE, NOT_PROVEN};
pub use table::{Links, Meaning, Table};
pub use verdict::TARGET_MET;

use crate::finding::{Findings, Rule};
use crate::recognise::field::{Field, Schema};
use crate::recognise::{Reading, Vocabulary};
use crate::wording::Phrase;

/// Every kind. Of two that fit a table equally well, the earlier wins.
pub static KINDS: &[&Kind] = &[
    &spares::KIND,
    &network::KIND,
    &network::SITES,
    &network::STOCK_LIST,
    &system::KIND,
    &system::EQUIPMENT,
    &equipment::KIND,
    &chronology::KIND,
    &redundancy::KIND,
    &time_budget::KIND,
    &time_budget::BY_MACHINE,
    &failure_log::KIND,
    &life_test::KIND,
    &rate_history::KIND,
    &redundancy::PARTS_COUNT,
    &issues::KIND,
    &failure_log::LIST,
];

pub static VOCABULARY: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::new(KINDS.iter().map(|kind| &kind.schema).collect()));

pub fn rules() -> impl Iterator<Item = &'static Rule> {
    [common::RULES, verdict::RULES, grouping::RULES]
        .into_iter()
        .chain(KINDS.iter().map(|kind| kind.rules))
        .flatten()
        .copied()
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
    pub interpret: fn(Reading, &Context, &mut Findings) -> Reading,
    pub compute: fn(&Reading, &Context, &mut Findings) -> Results,
    /// It proposes inputs of its own under `optimize`.
    pub optimises: bool,
    pub rules: &'static [&'static Rule],
    /// None for a table that only serves another.
    pub examples: &'static [Example],
}

/// What a kind is given beside its own table.
pub struct Context<'a> {
    pub settings: Settings<'a>,
    pub links: Links<'a>,
}

impl Kind {
    /// What a kind need not declare.
    const PLAIN: Self = Self {
        schema: Schema::EMPTY,
        title: Phrase::NONE,
        about: Phrase::NONE,
        distinct_items: false,
        interpret: |reading, _, _| reading,
        compute: |reading, _, _| Results::of(reading),
        optimises: false,
        rules: &[],
        examples: &[],
    };

    pub fn of(schema: &Schema) -> Option<&'static Self> {
        KINDS.iter().copied().find(|kind| kind.schema == *schema)
    }

    /// Every example, with its kind.
    pub fn examples() -> impl Iterator<Item = (&'static Self, &'static Example)> {
        KINDS.iter().flat_map(|kind| kind.examples.iter().map(move |example| (*kind, example)))
    }

    /// What `template` takes.
    pub fn template_names() -> Vec<&'static str> {
        let mut names: Vec<_> = Self::examples().map(|(kind, example)| example.layout(kind).name).collect();
        names.dedup();
        names
    }

    /// Each name once: a kind may have two layouts.
    pub fn names() -> Vec<&'static str> {
        let mut seen = std::collections::HashSet::new();
        Self::examples().map(|(kind, _)| kind.schema.kind).filter(|name| seen.insert(*name)).collect()
    }
}

/// The content of a kind's template. Cells are between `;`, and a text may be `English|French`.
#[derive(Debug)]
pub struct Example {
    /// `None` for its kind's first.
    pub variant: Option<Variant>,
    pub parameters: &'static [(&'static Field, &'static str)],
    pub columns: &'static [&'static Field],
    pub rows: &'static [&'static str],
    /// The tables that it reads.
    pub linked: &'static [Example],
}

/// Another way to lay out a kind, with a template of its own.
#[derive(Clone, Copy, Debug)]
pub struct Variant {
    pub name: &'static str,
    pub title: Phrase,
    pub about: Phrase,
}

impl Example {
    const EMPTY: Self = Self { variant: None, parameters: &[], columns: &[], rows: &[], linked: &[] };

    pub fn layout(&self, kind: &Kind) -> Variant {
        self.variant.unwrap_or(Variant { name: kind.schema.kind, title: kind.title, about: kind.about })
    }
}

/// How much to compute.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// How long to search for the cheapest stock, if it is asked for.
    pub optimise: Option<Duration>,
    pub runs: Option<u64>,
    pub seed: u64,
    /// How many periods the back-test holds out.
    pub holdout: Option<usize>,
    /// Told what share of a simulation is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl Settings<'_> {
    /// Enough to get a kind's formulas.
    pub const BRIEF: Self = Self { optimise: None, runs: Some(2), seed: 0, holdout: None, progress: &|_| {} };
}
