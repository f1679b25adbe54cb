//! Checks every result that a sheet already holds, and names the cell at fault.
//!
//! It works from what a kind declares, its fields and their formulas, so a new kind needs nothing here.

mod agreement;
mod blocks;
mod consequences;
mod coverage;
mod declared;
mod duplicate_item;
mod effect;
mod fragile_formula;
mod judge;
mod known;
mod lone;
mod manual_calculation;
mod meanings;
mod mistakes;
mod outcome;
mod proof;
mod readers;
mod repairs;
mod series;
mod slips;
mod suspects;
mod totals_row;
mod verdict;
mod wrong_value;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

pub use coverage::Coverage;
pub use meanings::identify as identify_workings;
pub use mistakes::CAUSES;
pub use outcome::Audited;
pub use verdict::VERDICT_FLIPS;
pub use wrong_value::WRONG_VALUE;

use self::agreement::Odd;
use self::declared::Declared;
use self::effect::Effects;
use self::judge::{Judged, StandIns};
use self::known::Known;
use self::readers::Readers;
use self::repairs::Mend;
use self::series::Series;
use self::wrong_value::Reporter;
use crate::finding::{Findings, Rule, Severity};
use crate::sheet::formula::Evaluator;
use crate::sheet::marks::Mark;
use crate::sheet::{Place, Workbook};
use crate::tables::Table;
use crate::wording::{phrases, say};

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
    /// A right formula that rounds, that would not follow an edit, or that gives another quantity than ours.
    Inexact,
    /// A right constant.
    Pasted,
    /// A wrong cell, or a constant computed from one.
    Wrong,
    /// A wrong formula that is right once `--fix` has mended it, or the helper that it reads.
    Mended,
    /// There is no result to compare it with, or no proof against it.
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
    pub fn run<'a>(&self, tables: &[Table<'a>], findings: &mut Findings) -> Audited {
        let (lang, sets) = (findings.lang, linked_sets(tables));
        let of = |table: &Table<'a>| series::of(self.book, self.marks, *table, &table.reading.workings);
        let series: Vec<Vec<Series>> = sets.iter().map(|linked| linked.iter().flat_map(of).collect()).collect();
        let known = Known::new(self.book, self.marks, tables, &series.iter().flatten().collect::<Vec<_>>());
        let readers = Readers::of(&known, self.marks, tables);
        let mut odd = readers.odd_cells(&known, tables, lang);
        let mut settled = lone::judge(&known, tables, &readers, &mut odd, findings);
        let taken: BTreeSet<Place> = odd.iter().map(|odd| odd.place).collect();
        let others = readers.others.iter().filter(|place| !taken.contains(place)).take(lone::MOST_JUDGED);
        odd.extend(others.filter_map(|place| lone::by_its_failure(&known, *place, lang)));
        let (mut mends, mut roots, mut judged, mut replaced) =
            (Vec::new(), BTreeMap::new(), Vec::new(), FxHashMap::default());
        report_all(&known, &odd, &mut roots, &mut mends, findings);
        for (linked, series) in sets.iter().zip(&series) {
            let cells = self.judge(&known, (linked, series), (&odd, &mut roots), &mut mends, findings);
            // A total that proves nothing by its value can still be held to its ranges.
            let open = cells.iter().filter(|cell| {
                [State::Unjudged, State::Live].contains(&cell.state)
                    && !roots.contains_key(&cell.place)
                    && series[cell.series].is_total()
                    && series[cell.series].section.is_none()
            });
            let unjudged = cells
                .iter()
                .filter(|cell| cell.state == State::Unjudged && !roots.contains_key(&cell.place))
                .take(lone::MOST_JUDGED);
            let short: Vec<Odd> = open
                .filter(|cell| !known.is_ours(cell.place))
                .filter_map(|cell| lone::by_its_ranges(&known, series[cell.series].table, cell.place, lang))
                .chain(unjudged.filter_map(|cell| lone::by_its_circle(&known, cell.place, lang)))
                .collect();
            report_all(&known, &short, &mut roots, &mut mends, findings);
            let wrong = cells
                .iter()
                .filter(|cell| cell.state == State::Wrong && series[cell.series].field.measure.is_numeric());
            replaced.extend(
                wrong.map(|cell| (cell.place, series[cell.series].scale(cell.index).number(cell.expected).into())),
            );
            judged.extend(cells);
            linked.iter().for_each(|table| duplicate_item::check(*table, findings));
        }
        consequences::fold_bad_inputs(&known, &roots, findings);
        manual_calculation::check(self.book, findings);
        settled.extend(roots.keys().filter(|place| !known.is_result(**place) || !known.is_in_items(**place)));
        // What we are about to write again counts for nothing, so that a second run says what the first did.
        let states = judged.iter().map(|cell| (cell.place, cell.state)).collect();
        judged.retain(|cell| !(self.is_refreshing && (cell.state == State::Ours || known.is_ours(cell.place))));
        let coverage = Coverage::of(&known, tables, &readers, &judged, &settled);
        Audited { states, coverage, mends, replaced }
    }

    fn judge<'a>(
        &self,
        known: &Known<'a>,
        (tables, series): (&'a [Table<'a>], &'a [Series<'a>]),
        (odd, roots): (&[Odd], &mut BTreeMap<Place, usize>),
        mends: &mut Vec<Mend>,
        findings: &mut Findings,
    ) -> Vec<Judged> {
        let right = if judge::has_formulas(self, series) {
            StandIns::right(self, tables, series, odd)
        } else {
            StandIns::default()
        };
        let (mut judged, count) = (judge::all(self, tables, series, &right), findings.list.len());
        roots.extend(wrong_value::stale_inputs(self, tables, findings));
        if judged.iter().any(|cell| cell.flaw.is_some() || cell.is_off && cell.state != State::Ours) {
            let (declared, right_values) = (Declared::new(self.book, tables, series), |place| right.get(place));
            let evaluator = Evaluator::recalculating(self.book).with_overrides(&right_values, &right.empty);
            let (effects, catalogues) = (Effects::new(&declared), Default::default());
            let mut reporter = Reporter {
                audit: self,
                known,
                series,
                declared: &declared,
                effects,
                catalogues,
                roots: std::mem::take(roots),
                mends,
            };
            reporter.faults(&mut judged, (&right, &evaluator), findings);
            reporter.consequences(tables, &mut judged, findings);
            if findings.list[count..].iter().any(|finding| finding.severity == Severity::Error)
                || odd.iter().any(|odd| odd.why.is_some())
            {
                tables.iter().for_each(|table| verdict::check_implied(&reporter.effects, *table, findings));
            }
            *roots = reporter.roots;
        } else {
            verdict::check_stated(known, series, &mut judged, findings);
        }
        fragile_formula::check(known, series, &mut judged, mends, findings);
        judged
    }
}

fn report_all(
    known: &Known,
    all: &[Odd],
    roots: &mut BTreeMap<Place, usize>,
    mends: &mut Vec<Mend>,
    findings: &mut Findings,
) {
    for odd in all {
        match wrong_value::report_odd(known, odd, findings) {
            Some(finding) => {
                roots.insert(odd.place, finding);
                mends.extend(odd.mend.clone());
            }
            None => {
                let message = odd.mend.as_ref().map(|mend| say!(findings.lang, MAY_BE_MEANT, mend.origin));
                findings.add(&fragile_formula::INCONSISTENT, odd.place, message.unwrap_or_default());
            }
        }
    }
}

/// Scenarios, and tables that read each other, are judged together, so that a fault in one is traced into the next.
fn linked_sets<'a>(tables: &[Table<'a>]) -> Vec<Vec<Table<'a>>> {
    let mut sets: Vec<Vec<Table>> = Vec::new();
    for &table in tables {
        let links = &table.reading.outline().links;
        let first = table.reading.outline().scenario.as_ref().map(|scenario| scenario.first);
        let is_read = |set: &mut Vec<Table>| {
            links.iter().map(|(_, id)| *id).chain(first).any(|id| set.iter().any(|other| other.id == id))
        };
        let mut set: Vec<Table> = sets.extract_if(.., is_read).flatten().chain([table]).collect();
        set.sort_by_key(|table| table.id);
        sets.push(set);
    }
    sets
}

phrases! {
    MAY_BE_MEANT: "This cell is unlike the others of its column, and gives another value than their formula would. If that is not meant, copy {0} over it.",
        "Cette cellule diffère des autres de sa colonne, et donne une autre valeur que leur formule. Si ce n'est pas voulu, recopiez-y {0}.";
}
