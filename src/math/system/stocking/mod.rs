//! The spares of each shared stock that give a system its availability for the least, or the most within a budget.
//!
//! `docs/systems.md` gives the method and what its proof rests on.

mod frontier;
mod groups;
mod search;

#[cfg(test)]
mod tests;

use std::cell::Cell;

use rustc_hash::FxHashMap;
use web_time::{Duration, Instant};

use self::search::Search;
use super::exact::Steady;
use super::simulation::{Common, Estimate};
use super::{Effort, System, simulate};
use crate::math::Offer;
use crate::math::poisson::{self, MAX_MEAN};
use crate::math::solve::least_enough;

/// A target is met within this, since the search multiplies what the chains give in another order.
pub const ROUNDING: f64 = 1e-11;
/// No stock is tried beyond the one that runs out so seldom: exactly, and by simulation.
const NEVER_OUT: [f64; 2] = [1e-13, 1e-6];
const MOST_SPARES: u64 = 100_000;
/// The events of a whole search by simulation, and the most of one trial.
const EVENTS: [u64; 2] = [400_000_000, 4_000_000];
/// The trials that a search by simulation may make after its first descent.
const FURTHER_TRIALS: u64 = 60;
/// How many answers are put to fresh random numbers before one that falls short is given as it is.
const CONFIRMATIONS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Reach(f64),
    Within(f64),
}

#[derive(Clone, Debug)]
pub struct Stocking {
    pub spares: Vec<u64>,
    pub availability: f64,
    pub basis: Basis,
    /// Spends, each with an availability that it reaches.
    pub curve: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    /// In the long run. No stock beats `bound`, which is a spend or an availability.
    Exact { proven: bool, bound: f64 },
    /// Over the mission, on numbers that the search did not see.
    Simulated { low: f64, high: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    OutOfReach {
        highest: f64,
    },
    Budget {
        least_spend: f64,
    },
    /// There is no exact method, and nothing to simulate over.
    NoMission,
    TooLarge,
}

pub struct Problem<'a> {
    pub system: &'a System,
    /// The function whose availability counts.
    pub function: usize,
    pub offers: &'a [Offer],
    pub goal: Goal,
}

impl Problem<'_> {
    pub fn solve(&self, mission: Option<f64>, effort: Effort, time_limit: Duration) -> Result<Stocking, Refusal> {
        let end = Instant::now().checked_add(time_limit);
        let has_time = || end.is_none_or(|end| Instant::now() < end);
        match self.exactly(&has_time) {
            Err(Refusal::TooLarge) => self.by_simulation(mission.ok_or(Refusal::NoMission)?, effort, &has_time),
            answer => answer,
        }
    }

    /// The fewest and the most spares to try for each stock. Units that were never down would order more than they do.
    fn ranges(&self, never_out: f64) -> Result<Vec<(u64, u64)>, Refusal> {
        let (system, is_monotone) = (self.system, groups::is_monotone(self.system, self.function));
        let range = |(index, offer): (usize, &Offer)| {
            let users = system.units.iter().filter(|unit| unit.stock == Some(index));
            let mean = users.map(|unit| system.stocks[index].resupply.mean() / unit.failure.mean()).sum::<f64>();
            let is_ample =
                |spares: u64| mean == 0.0 || spares > 0 && poisson::tails(spares - 1, mean).more_than < never_out;
            let ample = Some(mean)
                .filter(|mean| *mean <= MAX_MEAN)
                .map(|_| least_enough(0, (2.0 * mean) as u64 + 200, u64::midpoint, is_ample))
                .ok_or(Refusal::TooLarge)?;
            let most = offer.most.unwrap_or(u64::MAX);
            let lowest = if is_monotone { offer.least.max(offer.owned.min(most)) } else { offer.least };
            Some((lowest, ample.min(most).max(lowest)))
                .filter(|(low, high)| high - low <= MOST_SPARES)
                .ok_or(Refusal::TooLarge)
        };
        self.offers.iter().enumerate().map(range).collect()
    }

    fn exactly(&self, has_time: &dyn Fn() -> bool) -> Result<Stocking, Refusal> {
        let mut steady = Steady::new(self.system, self.function).map_err(|_| Refusal::TooLarge)?;
        let search = Search {
            offers: self.offers,
            ranges: self.ranges(NEVER_OUT[0])?,
            is_monotone: groups::is_monotone(self.system, self.function),
            availability: &mut |spares| steady.availability(spares).map_err(|_| Refusal::TooLarge),
            goes_on: has_time,
            least_tries: 2_000,
        };
        search.run(self.goal, &groups::independent(self.system, self.function))
    }

    fn by_simulation(&self, mission: f64, effort: Effort, has_time: &dyn Fn() -> bool) -> Result<Stocking, Refusal> {
        let ranges = self.ranges(NEVER_OUT[1])?;
        let descent = ranges.iter().map(|(low, high)| high - low).sum::<u64>() * ranges.len() as u64;
        let events = (EVENTS[0] / (descent + FURTHER_TRIALS)).min(EVENTS[1]);
        let events = effort.runs.map_or(events, |runs| events.min(runs.saturating_mul(100)));
        let common = Common::new(self.system, self.function, mission, effort.seed, events).ok_or(Refusal::TooLarge)?;
        let (mut known, trials) = (FxHashMap::<Vec<u64>, f64>::default(), Cell::new(0));
        let mut availability = |spares: &[u64]| {
            if !known.contains_key(spares) {
                known.insert(spares.to_vec(), common.availability(spares).ok_or(Refusal::TooLarge)?);
                trials.set(trials.get() + 1);
            }
            Ok(known[spares])
        };
        let (mut goal, mut latest) = (self.goal, None);
        for _ in 0..CONFIRMATIONS {
            let goes_on = &|| trials.get() < descent + FURTHER_TRIALS && has_time();
            let search = Search {
                offers: self.offers,
                ranges: ranges.clone(),
                is_monotone: true,
                availability: &mut availability,
                goes_on,
                // The length of each trial was set so that the whole descent fits.
                least_tries: usize::MAX,
            };
            let found = match search.run(goal, &[]) {
                Ok(found) => found,
                Err(refusal) => return latest.ok_or(refusal),
            };
            let fresh =
                simulate(&self.system.with_spares(&found.spares), mission, effort, &|_| {}).ok_or(Refusal::TooLarge)?;
            let (Estimate { mean, low, high }, searched) = (fresh.functions[self.function], found.availability);
            latest = Some(Stocking { availability: mean, basis: Basis::Simulated { low, high }, ..found });
            match self.goal {
                // The search was lucky by that much.
                Goal::Reach(target) if mean < target => {
                    goal = Goal::Reach(searched + (target - mean).max(4.0 * ROUNDING))
                }
                _ => break,
            }
        }
        latest.ok_or(Refusal::TooLarge)
    }
}
