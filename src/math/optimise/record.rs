//! The best stock so far, what it takes to replace it, and when to stop trying.

use super::Yardstick;
use super::effort::Effort;
use super::ladder::{Axes, Triple};
use super::problem::{NEGLIGIBLE_LOSS, Plan, Problem};
use super::target::Judge;

/// The search gives up a proof after `PATIENCE` units of work if the relative gap is within `SMALL_GAP`.
const PATIENCE: u64 = 1_000_000_000;
const SMALL_GAP: f64 = 1e-4;
/// The work given to finding a better stock at the same spend.
const TIE_WORK: u64 = 2_000_000;
/// The least relative improvement that counts, when the objective is a whole number and when it is not.
const WHOLE_TOLERANCE: f64 = 1e-12;
const TOLERANCE: f64 = 1e-10;
/// The relative rounding error allowed for in a bound.
const BOUND_ERROR: f64 = 1e-14;

pub struct Best {
    pub stock: Vec<u64>,
    pub proven: bool,
    /// No acceptable stock has a lower objective.
    pub bound: f64,
}

pub struct Record<'a, 'b> {
    pub capacity: Triple,
    best: Plan,
    bound: f64,
    goal: Goal,
    judge: &'a mut Judge<'b>,
    whole: bool,
    /// The objective's offset, when it is a loss.
    loss_offset: Option<f64>,
    /// From this objective up, every stock has a risk of 1 or an availability of 0, so none is better than another.
    hopeless: f64,
}

#[derive(Clone, Copy)]
enum Goal {
    /// A lower objective, until the total work reaches this and the gap is small.
    Lower { patience: u64 },
    /// The same objective, with a first load lighter by at least this.
    Lighter { by: f64 },
}

impl<'a, 'b> Record<'a, 'b> {
    /// `best` must be acceptable.
    pub fn new(problem: &Problem, best: Plan, judge: &'a mut Judge<'b>, effort: &Effort) -> Self {
        let goal = Goal::Lower { patience: effort.work + PATIENCE };
        let loss_offset = (!problem.loads_fall()).then_some(problem.offset);
        let hopeless = match problem.axes {
            Axes::BestWithin(Yardstick::Risk) => 38.0 - problem.offset,
            Axes::BestWithin(Yardstick::Availability(_)) => 746.0 - problem.offset,
            Axes::BestWithin(Yardstick::Sum) | Axes::Cheapest { .. } => f64::INFINITY,
        };
        Self { capacity: problem.capacity, best, bound: 0.0, goal, judge, whole: problem.whole, loss_offset, hopeless }
    }

    /// Takes note that no replacement has an objective below `bound`.
    pub fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    /// From now on, a replacement has the same objective and a first load lighter by `margin` or more.
    pub fn seek_lighter(&mut self, margin: f64) {
        self.goal = Goal::Lighter { by: margin };
        self.capacity[1] = self.best.totals[1] - margin;
    }

    pub fn outcome(&self, effort: &Effort) -> Best {
        let objective = self.best.totals[0];
        let bound = self.bound.min(self.ceiling()) - BOUND_ERROR * objective;
        let bound = match self.loss_offset {
            Some(_) => bound - NEGLIGIBLE_LOSS,
            None if self.whole && self.is_proven() => objective,
            None if self.whole => bound.ceil(),
            None => bound,
        };
        // After an interruption a proof would be luck, and the stock might differ from one run to the next.
        let proven = self.is_proven() && !effort.interrupted;
        Best { stock: self.best.stock.clone(), proven, bound: bound.max(0.0) }
    }

    /// The highest objective that a replacement may have, with the rounding error of a bound.
    pub fn ceiling(&self) -> f64 {
        let objective = self.best.totals[0];
        let gain = match (self.goal, self.loss_offset) {
            (Goal::Lighter { .. }, _) => 0.0,
            (_, Some(offset)) => TOLERANCE * (objective + offset) + NEGLIGIBLE_LOSS * TOLERANCE,
            _ if self.whole => (WHOLE_TOLERANCE * objective).max(1.0),
            _ => (TOLERANCE * objective).max(f64::MIN_POSITIVE),
        };
        objective - gain + BOUND_ERROR * objective
    }

    pub fn would_take(&self, totals: Triple) -> bool {
        totals[1] <= self.capacity[1] && totals[2] <= self.capacity[2] && totals[0] <= self.ceiling()
    }

    /// Takes the plan if it passes the exact test.
    pub fn offer(&mut self, plan: Plan) {
        if self.judge.accepts(&plan.stock) {
            if let Goal::Lighter { by } = self.goal {
                self.capacity[1] = plan.totals[1] - by;
            }
            self.best = plan;
        }
    }

    pub fn offer_from(&mut self, propose: impl FnOnce(&mut Judge) -> Plan) {
        let plan = propose(self.judge);
        if self.would_take(plan.totals) {
            self.offer(plan);
        }
    }

    pub fn into_stock(self) -> Vec<u64> {
        self.best.stock
    }

    fn is_proven(&self) -> bool {
        self.bound > self.ceiling() || self.bound >= self.hopeless
    }

    pub fn should_stop(&self, effort: &mut Effort) -> bool {
        let Goal::Lower { patience } = self.goal else { return effort.work > TIE_WORK };
        // A difference of losses is a relative difference of availabilities.
        let scale = self.loss_offset.map_or(self.bound, |offset| (self.bound + offset).min(1.0));
        let is_close = self.best.totals[0] - self.bound <= SMALL_GAP * scale;
        self.is_proven() || effort.work > patience && is_close || effort.is_out_of_time()
    }
}
