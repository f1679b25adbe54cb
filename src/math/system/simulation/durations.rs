//! Random durations, from a generator whose stream is the same on every platform.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

use crate::math::system::Law;

const BATCH: usize = 128;

pub struct Durations {
    random: Xoshiro256PlusPlus,
    /// Drawn ahead, so that an event does not wait for the generator.
    exponentials: [f64; BATCH],
    used: usize,
}

impl Durations {
    pub fn new(seed: u64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), exponentials: [0.0; BATCH], used: BATCH }
    }

    #[inline(always)]
    pub fn draw(&mut self, law: &Law) -> f64 {
        match *law {
            Law::Exponential { mean } => mean * self.exponential(),
            Law::Weibull { scale, shape } => scale * self.exponential().powf(shape.recip()),
            Law::Lognormal { mean, sigma } => {
                mean * (sigma * (self.random.sample::<f64, _>(StandardNormal) - sigma / 2.0)).exp()
            }
            Law::Fixed(duration) => duration,
        }
    }

    #[inline(always)]
    fn exponential(&mut self) -> f64 {
        if self.used >= BATCH {
            self.refill();
        }
        self.used += 1;
        self.exponentials[self.used - 1]
    }

    #[cold]
    fn refill(&mut self) {
        self.exponentials.fill_with(|| self.random.sample(Exp1));
        self.used = 0;
    }
}
