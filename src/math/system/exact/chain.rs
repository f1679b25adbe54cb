//! The Markov chain of one stock and its units.
//!
//! Units with the same rates are interchangeable, whatever the conditions make of them, so a state only counts them
//! by class. A *pattern* is the number of units down in each class, written as one number in mixed radix.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use statrs::function::factorial::binomial;

use super::generator::{Generator, Transition};
use super::{MAX_STATES, NotExact};

/// Past this, the chance of one given set of units being down could underflow.
const MAX_UNITS: usize = 1_000;
/// A bound on the chance that a mission reaches any of the states left out.
const UNREACHED: f64 = 1e-14;
const WORK_TO_BUILD_A_STATE: usize = 1_500;

#[derive(Clone, Copy)]
pub struct Class {
    pub failure: f64,
    /// Infinite when a replacement takes no time.
    pub repair: f64,
    pub units: usize,
}

pub struct Pool {
    pub classes: Vec<Class>,
    pub spares: u64,
    pub resupply: f64,
}

impl Pool {
    /// Adds units, and gives the index of their class.
    pub fn admit(&mut self, new: Class) -> usize {
        let same = self.classes.iter().position(|class| (class.failure, class.repair) == (new.failure, new.repair));
        let index = same.unwrap_or_else(|| {
            self.classes.push(Class { units: 0, ..new });
            self.classes.len() - 1
        });
        self.classes[index].units += new.units;
        index
    }

    /// What one more unit of a class adds to a pattern.
    pub fn stride(&self, class: usize) -> usize {
        self.classes[..class].iter().map(|class| class.units + 1).product()
    }

    pub fn patterns(&self) -> usize {
        self.stride(self.classes.len())
    }

    pub fn count(&self, pattern: usize, class: usize) -> usize {
        pattern / self.stride(class) % (self.classes[class].units + 1)
    }

    /// How many sets of units have this pattern.
    pub fn ways(&self, pattern: usize) -> f64 {
        let ways = |(index, class): (usize, &Class)| binomial(class.units as u64, self.count(pattern, index) as u64);
        self.classes.iter().enumerate().map(ways).product()
    }

    /// Refuses a chain that is too large without building it.
    pub fn building_cost(&self) -> Result<usize, NotExact> {
        let states = self.states().ok_or(NotExact::TooManyStates { limit: MAX_STATES })?;
        if self.classes.iter().map(|class| class.units).sum::<usize>() > MAX_UNITS {
            return Err(NotExact::TooMuchWork);
        }
        Ok(states * WORK_TO_BUILD_A_STATE)
    }

    fn states(&self) -> Option<usize> {
        let mut by_queue_length = vec![1.0];
        for class in &self.classes {
            let mut extended = vec![0.0; by_queue_length.len() + class.units];
            let mut total = 0.0;
            for (others, states) in by_queue_length.iter().enumerate() {
                let mut interleavings = 1.0;
                for waiting in 0..=class.units {
                    let repairing = if class.repair.is_finite() { class.units - waiting + 1 } else { 1 };
                    let added = states * interleavings * repairing as f64;
                    extended[others + waiting] += added;
                    total += added;
                    if total > MAX_STATES as f64 {
                        return None;
                    }
                    interleavings = interleavings * (others + waiting + 1) as f64 / (waiting + 1) as f64;
                }
            }
            by_queue_length = extended;
        }
        let states = self.spares as f64 * by_queue_length[0] + by_queue_length.iter().sum::<f64>();
        (states <= MAX_STATES as f64).then_some(states as usize)
    }

    /// Calls `reach` with each state that follows `state`, and the rate to it.
    fn successors(&self, state: &State, mut reach: impl FnMut(State, f64)) {
        for (index, class) in self.classes.iter().enumerate() {
            let repairing = self.count(state.repairing, index);
            let up = class.units - repairing - self.count(state.waiting, index);
            if up > 0 {
                reach(self.after_failure(state.clone(), index), up as f64 * class.failure);
            }
            if repairing > 0 {
                let repaired = State { repairing: state.repairing - self.stride(index), ..state.clone() };
                reach(repaired, repairing as f64 * class.repair);
            }
        }
        if state.orders > 0 {
            reach(self.after_delivery(state.clone()), state.orders as f64 * self.resupply);
        }
    }

    fn after_failure(&self, mut state: State, class: usize) -> State {
        state.orders += 1;
        if state.orders <= self.spares {
            return self.with_repair(state, class);
        }
        state.waiting += self.stride(class);
        match state.queue.last_mut() {
            Some((last, run)) if usize::from(*last) == class => *run += 1,
            _ => state.queue.push((class as u16, 1)),
        }
        state
    }

    fn after_delivery(&self, mut state: State) -> State {
        state.orders -= 1;
        let Some((first, run)) = state.queue.first_mut() else { return state };
        let class = usize::from(*first);
        *run -= 1;
        state.queue.retain(|&(_, run)| run > 0);
        state.waiting -= self.stride(class);
        self.with_repair(state, class)
    }

    fn with_repair(&self, mut state: State, class: usize) -> State {
        if self.classes[class].repair.is_finite() {
            state.repairing += self.stride(class);
        }
        state
    }

    /// Failures raise it; deliveries and repairs lower it.
    fn disorder(&self, state: &State) -> u64 {
        2 * state.orders + (0..self.classes.len()).map(|class| self.count(state.repairing, class) as u64).sum::<u64>()
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    orders: u64,
    /// The pattern of the units being replaced.
    repairing: usize,
    /// The pattern of the units in the queue.
    waiting: usize,
    /// Runs of one class, as (class, length), the first come first.
    queue: Vec<(u16, u16)>,
}

/// The states are in the order that [`Generator`] asks for, which ends with the initial one.
pub struct Chain {
    pub generator: Generator,
    pattern_of: Vec<u32>,
    patterns: usize,
    shelf_is_empty: Vec<bool>,
}

impl Chain {
    /// The pool must have passed [`Pool::building_cost`].
    pub fn new(pool: &Pool) -> Self {
        let mut states = vec![State::default()];
        let mut known = FxHashMap::from_iter([(State::default(), 0)]);
        let mut transitions = Vec::new();
        let mut from = 0;
        while let Some(state) = states.get(from as usize).cloned() {
            pool.successors(&state, |next, rate| {
                let to = *known.entry(next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() as u32 - 1
                });
                transitions.push(Transition { from, to, rate });
            });
            from += 1;
        }
        debug_assert_eq!(Some(states.len()), pool.states());

        let mut order: Vec<usize> = (0..states.len()).collect();
        order.sort_by_cached_key(|&state| Reverse(pool.disorder(&states[state])));
        let mut rank = vec![0; states.len()];
        order.iter().zip(0..).for_each(|(&state, position)| rank[state] = position);
        for transition in &mut transitions {
            (transition.from, transition.to) = (rank[transition.from as usize], rank[transition.to as usize]);
        }
        Self {
            generator: Generator::new(states.len(), transitions),
            pattern_of: order.iter().map(|&state| (states[state].repairing + states[state].waiting) as u32).collect(),
            patterns: pool.patterns(),
            shelf_is_empty: order.iter().map(|&state| states[state].orders >= pool.spares).collect(),
        }
    }

    /// Drops, here and from `steady`, the states that are all but never reached within the mission.
    pub fn keep_likely_states(&mut self, steady: &mut Vec<f64>, mission: f64) {
        // At any time, the chance of a state is at most its steady one over that of the initial state.
        let initial = steady.last().copied().unwrap_or(0.0);
        let visits = (1.0 + self.generator.fastest_exit * mission) * steady.len() as f64;
        let kept: Vec<usize> =
            (0..steady.len()).filter(|&state| steady[state] >= UNREACHED * initial / visits).collect();
        self.generator = self.generator.restricted(&kept);
        self.pattern_of = kept.iter().map(|&state| self.pattern_of[state]).collect();
        self.shelf_is_empty = kept.iter().map(|&state| self.shelf_is_empty[state]).collect();
        *steady = kept.iter().map(|&state| steady[state]).collect();
    }

    /// Sums a vector over the states of each pattern.
    pub fn by_pattern(&self, chances: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.patterns];
        self.pattern_of.iter().zip(chances).for_each(|(&pattern, chance)| sums[pattern as usize] += chance);
        sums
    }

    pub fn chance_of_empty_shelf(&self, chances: &[f64]) -> f64 {
        let empty = chances.iter().zip(&self.shelf_is_empty).filter(|(_, empty)| **empty);
        empty.map(|(chance, _)| chance).sum::<f64>() / chances.iter().sum::<f64>()
    }
}
