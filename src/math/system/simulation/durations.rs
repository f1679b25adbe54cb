//! Random durations, from a generator whose stream is the same on every platform.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

use crate::math::system::Law;

const BATCH: usize = 128;

/// Each duration is drawn for a unit: its life, the resupply of the spare that it takes, or its repair.
pub trait Durations {
    fn start_history(&mut self) {}

    fn exponential(&mut self, unit: usize) -> f64;

    fn normal(&mut self, unit: usize) -> f64;

    #[inline(always)]
    fn draw(&mut self, unit: usize, law: &Law) -> f64 {
        match *law {
            Law::Exponential { mean } => mean * self.exponential(unit),
            Law::Weibull { scale, shape } => scale * self.exponential(unit).powf(shape.recip()),
            Law::Lognormal { mean, sigma } => mean * (sigma * (self.normal(unit) - sigma / 2.0)).exp(),
            Law::Fixed(duration) => duration,
        }
    }
}

pub struct OneStream {
    random: Xoshiro256PlusPlus,
    /// Drawn ahead, so that an event does not wait for the generator.
    exponentials: [f64; BATCH],
    used: usize,
}

impl OneStream {
    pub fn new(seed: u64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), exponentials: [0.0; BATCH], used: BATCH }
    }

    #[cold]
    fn refill(&mut self) {
        self.exponentials.fill_with(|| self.random.sample(Exp1));
        self.used = 0;
    }
}

impl Durations for OneStream {
    #[inline(always)]
    fn exponential(&mut self, _: usize) -> f64 {
        if self.used >= BATCH {
            self.refill();
        }
        self.used += 1;
        self.exponentials[self.used - 1]
    }

    fn normal(&mut self, _: usize) -> f64 {
        self.random.sample(StandardNormal)
    }
}

/// A stream for each unit of each history, so that a unit has the same lives and repairs whatever the stocks.
pub struct ByUnit {
    seeds: Xoshiro256PlusPlus,
    streams: Vec<Xoshiro256PlusPlus>,
}

impl ByUnit {
    pub fn new(seed: u64, units: usize) -> Self {
        let seeds = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { streams: vec![seeds.clone(); units], seeds }
    }
}

impl Durations for ByUnit {
    fn start_history(&mut self) {
        self.streams.fill_with(|| Xoshiro256PlusPlus::seed_from_u64(self.seeds.next_u64()));
    }

    fn exponential(&mut self, unit: usize) -> f64 {
        self.streams[unit].sample(Exp1)
    }

    fn normal(&mut self, unit: usize) -> f64 {
        self.streams[unit].sample(StandardNormal)
    }
}
