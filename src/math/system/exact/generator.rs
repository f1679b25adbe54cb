//! The sparse generator Q of a chain, and the linear algebra on it.
//!
//! The states are ordered so that only failures lead to an earlier one. A Gauss–Seidel sweep then carries out every
//! repair and delivery in full, and its convergence does not depend on how fast they are.

use super::{Budget, NotExact};

/// The change of a sweep, relative to the vector, that is down to rounding.
const ROUNDING: f64 = 2e-15;
/// The same, once so many sweeps have brought no progress.
const STALLED_ROUNDING: f64 = 2e-14;
const STALLED_SWEEPS: usize = 200;
/// Most solutions take fewer sweeps than this, and damping would only slow them.
const PLAIN_SWEEPS: usize = 30;
/// Smaller values are dropped, as arithmetic on subnormal numbers is very slow.
const NEGLIGIBLE: f64 = 1e-150;

pub struct Transition {
    pub from: u32,
    pub to: u32,
    pub rate: f64,
}

pub struct Generator {
    /// The transitions into state i are at `starts[i]..starts[i + 1]` in `sources` and `rates`.
    starts: Vec<u32>,
    sources: Vec<u32>,
    rates: Vec<f64>,
    exits: Vec<f64>,
    pub fastest_exit: f64,
    /// The highest total rate of failures out of a state.
    pub fastest_failure: f64,
}

impl Generator {
    pub fn new(states: usize, mut transitions: Vec<Transition>) -> Self {
        transitions.sort_unstable_by_key(|transition| (transition.to, transition.from));
        let mut starts = vec![0; states + 1];
        let mut exits = vec![0.0; states];
        let mut failures = vec![0.0; states];
        for &Transition { from, to, rate } in &transitions {
            starts[to as usize + 1] += 1;
            exits[from as usize] += rate;
            if to < from {
                failures[from as usize] += rate;
            }
        }
        (0..states).for_each(|state| starts[state + 1] += starts[state]);
        Self {
            starts,
            sources: transitions.iter().map(|transition| transition.from).collect(),
            rates: transitions.iter().map(|transition| transition.rate).collect(),
            fastest_exit: exits.iter().copied().fold(0.0, f64::max),
            fastest_failure: failures.into_iter().fold(0.0, f64::max),
            exits,
        }
    }

    /// The generator of the states `kept`, which are in order, without the transitions that leave them.
    pub fn restricted(&self, kept: &[usize]) -> Self {
        let mut renumbered = vec![None; self.exits.len()];
        kept.iter().zip(0..).for_each(|(&state, number)| renumbered[state] = Some(number));
        let mut transitions = Vec::new();
        for (&state, to) in kept.iter().zip(0..) {
            for entry in self.starts[state] as usize..self.starts[state + 1] as usize {
                let from = renumbered[self.sources[entry] as usize];
                transitions.extend(from.map(|from| Transition { from, to, rate: self.rates[entry] }));
            }
        }
        Self::new(kept.len(), transitions)
    }

    /// All the probability on the last state.
    pub fn initial(&self) -> Vec<f64> {
        (1..=self.exits.len()).map(|state| f64::from(state == self.exits.len())).collect()
    }

    /// The π of πQ = 0.
    pub fn steady_state(&self, budget: &mut Budget) -> Result<Vec<f64>, NotExact> {
        let mut chances = self.initial();
        self.relax(0.0, &vec![0.0; chances.len()], &mut chances, 0.0, budget)?;
        let total: f64 = chances.iter().sum();
        if !total.is_normal() {
            return Err(NotExact::TooMuchWork);
        }
        Ok(chances.into_iter().map(|chance| chance / total).collect())
    }

    /// Solves x(I − step·Q) = `given` to within `tolerance` in the 1-norm, from the guess in `solution`.
    pub fn implicit_step(
        &self,
        step: f64,
        given: &[f64],
        solution: &mut [f64],
        tolerance: f64,
        budget: &mut Budget,
    ) -> Result<(), NotExact> {
        // The inverse is stochastic, so the error is at most the residual, which only failures leave behind.
        self.relax(step.recip(), given, solution, tolerance / (step * self.fastest_failure), budget)
    }

    /// Sweeps x(shift·I − Q) = shift·`given` until x changes by `enough` at most.
    fn relax(
        &self,
        shift: f64,
        given: &[f64],
        x: &mut [f64],
        enough: f64,
        budget: &mut Budget,
    ) -> Result<(), NotExact> {
        let (mut sweeps, mut smallest_change, mut best_sweep) = (0, f64::INFINITY, 0);
        loop {
            budget.spend(self.work_of_a_pass())?;
            sweeps += 1;
            // The queue of a starved stock goes round, and the sweeps with it, unless some are taken by half.
            let before = (sweeps > PLAIN_SWEEPS && sweeps % 4 == 0).then(|| x.to_vec());
            let (mut change, mut size) = (0.0, 0.0);
            for (state, (exit, given)) in self.exits.iter().zip(given).enumerate() {
                let value = flushed((shift * given + self.inflow(state, x)) / (shift + exit));
                change += (value - x[state]).abs();
                size += value.abs();
                x[state] = value;
            }
            if !size.is_finite() {
                return Err(NotExact::TooMuchWork);
            }
            if change < smallest_change {
                (smallest_change, best_sweep) = (change, sweeps);
            }
            let rounding = if sweeps - best_sweep > STALLED_SWEEPS { STALLED_ROUNDING } else { ROUNDING };
            if change <= enough.max(rounding * size) {
                return Ok(());
            }
            if let Some(before) = before {
                x.iter_mut().zip(before).for_each(|(value, before)| *value = (*value + before) / 2.0);
            }
        }
    }

    /// Sets `next` to x(I + Q / `fastest_exit`), a step of the uniformised chain.
    pub fn explicit_step(&self, x: &[f64], next: &mut [f64], budget: &mut Budget) -> Result<(), NotExact> {
        let step = self.fastest_exit.recip();
        for (state, (exit, next)) in self.exits.iter().zip(next).enumerate() {
            *next = flushed(x[state] + step * (self.inflow(state, x) - exit * x[state]));
        }
        budget.spend(self.work_of_a_pass())
    }

    #[inline]
    fn inflow(&self, state: usize, x: &[f64]) -> f64 {
        let range = self.starts[state] as usize..self.starts[state + 1] as usize;
        self.sources[range.clone()].iter().zip(&self.rates[range]).map(|(&from, rate)| x[from as usize] * rate).sum()
    }

    fn work_of_a_pass(&self) -> usize {
        self.rates.len() + 4 * self.exits.len() + 50
    }
}

fn flushed(value: f64) -> f64 {
    if value.abs() < NEGLIGIBLE { 0.0 } else { value }
}
