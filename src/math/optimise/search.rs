//! Closes the gap between the first stock and the bound: by sweeps over ever larger cores, and by branching on leaps.

use super::effort::Effort;
use super::greedy::first_plan;
use super::ladder::{Triple, add, dot};
use super::leap::{Leap, Side};
use super::problem::Problem;
use super::record::{Best, Record};
use super::relax::{relax, split_within};
use super::stages::{Core, Reach};
use super::sweep::sweep;
use super::target::Judge;

/// The departures in the core and the partial stocks kept, for each sweep. Narrow sweeps find good stocks cheaply,
/// which leaves the wide ones little to do.
const SWEEPS: [(usize, usize); 6] =
    [(128, 64), (1_000, 512), (8_000, 4_000), (60_000, 30_000), (300_000, 150_000), (300_000, 600_000)];
/// The sweep that looks for a better stock at the same spend.
const TIE_SWEEP: (usize, usize) = (500, 256);
/// A leap of this many units is branched on early, if the gap is worth more than one of them.
const LONG_LEAP: u64 = 4;
const MAX_DEPTH: usize = 300;

struct Search<'a, 'b> {
    problem: Problem,
    record: Record<'a, 'b>,
    effort: &'a mut Effort,
}

/// `weights` come from the problem's relaxation. `known_bound` is any lower bound already proven on the objective.
pub fn search(problem: Problem, weights: Triple, known_bound: f64, judge: &mut Judge, effort: &mut Effort) -> Best {
    let mut record = Record::new(&problem, first_plan(&problem, weights, judge), judge, effort);
    let relaxed = problem.bound(weights);
    record.raise_bound(relaxed.max(known_bound));
    let mut search = Search { problem, record, effort };
    let bound = search.explore(weights, relaxed, 0);
    let Search { problem, mut record, effort } = search;
    record.raise_bound(bound);
    let outcome = record.outcome(effort);
    if !outcome.proven || !problem.loads_fall() {
        return outcome;
    }
    // No clock here, so that the proven stock is the same on every run.
    record.seek_lighter(problem.margin[1]);
    let mut search = Search { problem, record, effort: &mut Effort::untimed() };
    search.sweep_core(weights, TIE_SWEEP, true);
    Best { stock: search.record.into_stock(), ..outcome }
}

impl Search<'_, '_> {
    /// Searches the problem as now restricted, and returns a lower bound on its stocks that could replace the record.
    fn explore(&mut self, weights: Triple, mut bound: f64, depth: usize) -> f64 {
        for (index, size) in SWEEPS.into_iter().enumerate() {
            if bound > self.record.ceiling() || self.record.should_stop(self.effort) {
                break;
            }
            if let Some(leap) = self.leap_to_branch_on(weights, self.record.ceiling() - bound, index, depth) {
                return self.branch(&leap, weights, depth).max(bound);
            }
            if index == 0 && depth > 0 {
                self.record.offer_from(|judge| first_plan(&self.problem, weights, judge));
            }
            // The first gap may be wide, so it is narrowed before any more rungs are evaluated.
            bound = self.sweep_core(weights, size, index > 0).max(bound);
            if depth == 0 {
                self.record.raise_bound(bound);
            }
        }
        bound
    }

    fn leap_to_branch_on(&self, weights: Triple, gap: f64, sweeps_done: usize, depth: usize) -> Option<Leap> {
        let problem = &self.problem;
        let is_crowded = || Reach::new(problem, weights, gap, problem.ladders.len() + 1_000).regret < gap;
        match (sweeps_done, depth) {
            (_, MAX_DEPTH..) => None,
            // The whole problem gets a sweep before any branching, which is enough for most.
            (1, 0) | (0, 1..) => {
                Leap::undecided(problem, weights, |length, size| length >= LONG_LEAP && size < gap * length as f64)
            }
            // One unit of a dear item is a leap too, when the cheap ones cannot make up for it.
            (2, _) if is_crowded() => Leap::undecided(problem, weights, |_, _| true),
            _ => None,
        }
    }

    fn branch(&mut self, leap: &Leap, weights: Triple, depth: usize) -> f64 {
        let mut sides =
            [Side::Low, Side::High].map(|side| (side, self.on_side(leap, side, weights, |_, _, bound| bound)));
        sides.sort_by(|a, b| a.1.total_cmp(&b.1));
        let bounds = sides.map(|(side, bound)| {
            if bound > self.record.ceiling() || self.record.should_stop(self.effort) {
                return bound;
            }
            self.on_side(leap, side, weights, |search, weights, _| search.explore(weights, bound, depth + 1))
        });
        bounds[0].min(bounds[1])
    }

    /// Calls `then` with the weights and bound of one side of a leap, while the problem is restricted to that side.
    fn on_side(&mut self, leap: &Leap, side: Side, start: Triple, then: impl Fn(&mut Self, Triple, f64) -> f64) -> f64 {
        let restriction = leap.restrict(&mut self.problem, side);
        let lightest = self.problem.lightest_plan().totals;
        let bound = if (1..3).all(|axis| lightest[axis] <= self.problem.capacity[axis]) {
            let weights = relax(&mut self.problem, start, self.effort);
            then(self, weights, self.problem.bound(weights))
        } else {
            f64::INFINITY
        };
        restriction.lift(&mut self.problem);
        bound
    }

    /// Returns a lower bound on the stocks that could still replace the record.
    fn sweep_core(&mut self, weights: Triple, (departures, width): (usize, usize), adds_rungs: bool) -> f64 {
        let Self { problem, record, effort } = self;
        let relaxed = problem.bound(weights) + dot(add(problem.capacity, -1.0, record.capacity), weights);
        let gap = record.ceiling() - relaxed;
        if gap < 0.0 {
            return relaxed;
        }
        if adds_rungs {
            let reach = Reach::new(problem, weights, gap, departures).regret;
            problem.refine(usize::MAX, effort, |effort| record.should_stop(effort), split_within(weights, reach));
        }
        let core = Core::new(problem, weights, Reach::new(problem, weights, gap, departures), departures);
        let unswept = sweep(&core, weights, problem.has_two_loads, width, record, effort);
        if core.left_out < 0.0 { relaxed } else { unswept.min(relaxed + core.left_out) }
    }
}
