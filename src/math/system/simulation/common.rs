//! Common random numbers: the same histories under several stocks, so that a difference is the stocks' own.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::durations::ByUnit;
use super::history::History;
use super::logic::Wiring;
use super::tally::Tally;
use super::{EVENT_CAP, PILOT_RUNS, is_sound};
use crate::math::system::System;

const BLOCKS: u64 = 16;
const FEWEST_A_BLOCK: u64 = 8;

pub struct Common<'a> {
    system: &'a System,
    wiring: Wiring,
    function: usize,
    mission: f64,
    first_stream: u64,
    runs_a_block: u64,
}

impl<'a> Common<'a> {
    /// Each trial takes about so many `events`. Its numbers are not those that [`super::simulate`] draws from `seed`.
    pub fn new(system: &'a System, function: usize, mission: f64, seed: u64, events: u64) -> Option<Self> {
        let wiring = Wiring::new(system).filter(|_| is_sound(system, mission))?;
        let first_stream = Xoshiro256PlusPlus::seed_from_u64(!seed).next_u64();
        let pilot = Self { system, wiring, function, mission, first_stream, runs_a_block: PILOT_RUNS / BLOCKS };
        let Tally { work, runs, .. } = pilot.tally(system)?;
        Some(Self { runs_a_block: (events / work.div_ceil(runs) / BLOCKS).max(FEWEST_A_BLOCK), ..pilot })
    }

    fn tally(&self, system: &System) -> Option<Tally> {
        let run_block = |block: u64| {
            let durations = ByUnit::new(self.first_stream.wrapping_add(block), system.units.len());
            History::new(system, &self.wiring, self.mission, durations)
                .repeat(self.runs_a_block, EVENT_CAP / PILOT_RUNS)
        };
        let tallies: Vec<Tally> = (0..BLOCKS).into_par_iter().map(run_block).collect::<Option<_>>()?;
        let mut total = Tally::new(system);
        tallies.iter().for_each(|tally| total.absorb(tally));
        Some(total)
    }

    /// The mean over the mission.
    pub fn availability(&self, spares: &[u64]) -> Option<f64> {
        Some(self.tally(&self.system.with_spares(spares))?.estimates(&self.wiring)[self.function].mean)
    }
}
