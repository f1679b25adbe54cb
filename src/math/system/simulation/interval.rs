//! The 95 % interval of a mean availability.
//!
//! Down time is skewed and often rare, so mean ± 1.96·σ/√n is too narrow, down to nothing when no history saw an
//! outage. Each bound is instead a quantile of the gamma law with the mean and variance of the sum, after adding one
//! imagined history at that end. With many outages this tends to the usual interval, and with none to 3.7/n.

use std::ops::AddAssign;

const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// A mean and its 95 % interval, all within 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

/// A sample of shares of the mission, each from 0 to 1.
#[derive(Clone, Copy)]
pub struct Shares {
    count: f64,
    sum: f64,
    squares: f64,
    smallest: f64,
    largest: f64,
    above_zero: f64,
    below_one: f64,
}

impl AddAssign for Shares {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
        self.smallest = self.smallest.min(other.smallest);
        self.largest = self.largest.max(other.largest);
        self.above_zero += other.above_zero;
        self.below_one += other.below_one;
    }
}

impl Shares {
    pub const NONE: Self =
        Self { count: 0.0, sum: 0.0, squares: 0.0, smallest: 1.0, largest: 0.0, above_zero: 0.0, below_one: 0.0 };

    pub fn add(&mut self, share: f64) {
        *self += Self {
            count: 1.0,
            sum: share,
            squares: share * share,
            smallest: share,
            largest: share,
            above_zero: f64::from(share > 0.0),
            below_one: f64::from(share < 1.0),
        };
    }

    /// The availability, if these are the shares of down time.
    pub fn availability(&self) -> Estimate {
        let mean = 1.0 - self.sum / self.count;
        // The skew is that of whichever is rarer, down time or up time.
        let (low, high) = if mean >= 0.5 {
            let (least, most) = self.bounds(self.sum, self.largest, self.above_zero);
            (1.0 - most, 1.0 - least)
        } else {
            self.bounds(self.count - self.sum, 1.0 - self.smallest, self.below_one)
        };
        Estimate { mean, low: low.min(mean).max(0.0), high: high.max(mean).min(1.0) }
    }

    /// The bounds on the mean of these shares, or of their complements, of which `seen` are not 0.
    fn bounds(&self, sum: f64, largest: f64, seen: f64) -> (f64, f64) {
        let spread = (self.squares - self.sum * self.sum / self.count).max(0.0);
        let bound = |imagined: f64, deviations: f64| {
            let variance = spread + (imagined - sum / self.count).powi(2);
            gamma_quantile(sum + imagined, variance, deviations) / (self.count + 1.0)
        };
        // The fewer were seen, the less the largest says of how large one can be.
        let worst = largest + (1.0 - largest) / (1.0 + seen).powi(2);
        (bound(0.0, -NORMAL_QUANTILE), bound(worst, NORMAL_QUANTILE))
    }
}

/// By the Wilson–Hilferty approximation.
fn gamma_quantile(mean: f64, variance: f64, deviations: f64) -> f64 {
    if mean <= 0.0 {
        return 0.0;
    }
    let spread = variance.sqrt() / (3.0 * mean);
    mean * (1.0 - spread * spread + deviations * spread).max(0.0).powi(3)
}
