//! Monte-Carlo simulation of a system over its mission.
//!
//! Histories run in blocks, each with its own random stream, and blocks in rounds. The size of both depends only on
//! the results so far, which are added up in order, so the number of threads changes nothing.

mod agenda;
mod common;
mod durations;
mod history;
mod interval;
mod logic;
mod tally;

#[cfg(test)]
mod tests;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

pub use self::common::Common;
use self::durations::OneStream;
use self::history::History;
pub use self::interval::Estimate;
use self::logic::Wiring;
use self::tally::Tally;
use super::{CURVE_POINTS, System};

/// By default, histories run until the half-width of each interval is within this share of the unavailability…
pub const RELATIVE_PRECISION: f64 = 0.02;
/// …and within this…
pub const ABSOLUTE_PRECISION: f64 = 5e-4;
/// …though it need never be smaller than this.
pub const FINEST_PRECISION: f64 = 1e-6;
/// Where a default run stops short of its precision. Restarting a history and updating gates count as events too.
pub const EVENT_CAP: u64 = 250_000_000;

/// The first histories, which must fit in the cap. They tell what one costs.
const PILOT_RUNS: u64 = 32;
/// The variance of fewer histories is too uncertain to stop on.
const FEWEST_RUNS: u64 = 1_000;
const EVENTS_A_BLOCK: u64 = 40_000;
const MOST_BLOCKS_A_ROUND: u64 = 256;
/// How many numbers the tallies of one round may hold.
const NUMBERS_A_ROUND: u64 = 8_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    pub seed: u64,
    /// So many histories, even past the cap. With none, they run until the precision or the cap.
    pub runs: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Simulated {
    /// The mean availability of each function over the mission.
    pub functions: Vec<Estimate>,
    /// Each function at `CURVE_POINTS + 1` evenly spaced times from 0 to the mission's end.
    pub curve: Vec<Vec<f64>>,
    /// For each stock, the share of the mission with no spare on the shelf.
    pub stock_empty: Vec<f64>,
    /// For each unit, the mean hours of the last function's down time that it causes. An outage is charged in full to
    /// the unit that began it. One under way at the start is shared equally by the units of the function.
    pub down_time: Vec<f64>,
    pub runs: u64,
    pub events: u64,
    /// The cap came before the precision.
    pub capped: bool,
}

/// There is no result if a few histories do not fit in the cap, or if the mission or a law makes no sense.
pub fn simulate(system: &System, mission: f64, effort: Effort, progress: &(dyn Fn(f64) + Sync)) -> Option<Simulated> {
    simulate_within(EVENT_CAP, system, mission, effort, progress)
}

fn is_sound(system: &System, mission: f64) -> bool {
    let unit_laws = system.units.iter().flat_map(|unit| [unit.failure, unit.repair]);
    let mut laws = unit_laws.chain(system.stocks.iter().map(|stock| stock.resupply));
    let stocks_exist = system.units.iter().filter_map(|unit| unit.stock).all(|stock| stock < system.stocks.len());
    mission > 0.0 && mission.is_finite() && stocks_exist && laws.all(|law| law.is_valid())
}

fn simulate_within(
    cap: u64,
    system: &System,
    mission: f64,
    effort: Effort,
    progress: &(dyn Fn(f64) + Sync),
) -> Option<Simulated> {
    if !is_sound(system, mission) {
        return None;
    }
    let wiring = Wiring::new(system)?;
    let first_stream = Xoshiro256PlusPlus::seed_from_u64(effort.seed).next_u64();
    let mut campaign = Campaign { system, wiring: &wiring, mission, stream: first_stream, total: Tally::new(system) };
    let asked = effort.runs.map(|runs| runs.max(1));
    campaign.round(asked.unwrap_or(PILOT_RUNS).min(PILOT_RUNS), 1, cap / PILOT_RUNS)?;

    let tally_size = (system.functions.len() * (CURVE_POINTS + 8) + system.units.len() + 1) as u64;
    let most_blocks = (NUMBERS_A_ROUND / tally_size).clamp(4, MOST_BLOCKS_A_ROUND);
    let mut shown = 0.0_f64;
    loop {
        let Tally { runs, work, .. } = campaign.total;
        let cost = work.div_ceil(runs);
        let wanted = asked.unwrap_or_else(|| campaign.runs_for_precision());
        let goal = asked.unwrap_or(wanted.min(runs + cap.saturating_sub(work) / cost));
        shown = shown.max(runs as f64 / goal.max(runs) as f64);
        progress(shown);
        if runs >= goal {
            return Some(campaign.total.summary(&wiring, mission, runs < wanted));
        }
        let block = (EVENTS_A_BLOCK.max(tally_size) / cost).max(1);
        // Growing by steps keeps a poor early estimate, of the cost or of the variance, from being paid in full.
        let more = (goal - runs).min(3 * runs).min(block * most_blocks);
        campaign.round(more, block, 2 * cap / PILOT_RUNS)?;
    }
}

struct Campaign<'a> {
    system: &'a System,
    wiring: &'a Wiring,
    mission: f64,
    /// The seed of the next block.
    stream: u64,
    total: Tally,
}

impl Campaign<'_> {
    /// Fails if a history takes more than `limit` events.
    fn round(&mut self, runs: u64, block: u64, limit: u64) -> Option<()> {
        let blocks = runs.div_ceil(block);
        let run_block = |index: u64| {
            let durations = OneStream::new(self.stream.wrapping_add(index));
            History::new(self.system, self.wiring, self.mission, durations)
                .repeat(block.min(runs - index * block), limit)
        };
        let tallies: Vec<Tally> = (0..blocks).into_par_iter().map(run_block).collect::<Option<_>>()?;
        tallies.iter().for_each(|tally| self.total.absorb(tally));
        self.stream = self.stream.wrapping_add(blocks);
        Some(())
    }

    /// An estimate, which is the number already run once the precision is reached.
    fn runs_for_precision(&self) -> u64 {
        let runs = self.total.runs;
        let excess = |Estimate { mean, low, high }| {
            let wanted = (RELATIVE_PRECISION * (1.0 - mean)).clamp(FINEST_PRECISION, ABSOLUTE_PRECISION);
            (high - low) / 2.0 / wanted
        };
        let worst = self.total.estimates(self.wiring).into_iter().map(excess).fold(0.0, f64::max);
        let needed = if worst <= 1.0 { runs } else { (1.05 * worst * worst * runs as f64).ceil() as u64 };
        needed.max(FEWEST_RUNS)
    }
}
