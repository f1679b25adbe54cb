//! The Poisson law, with each tail summed on its own so that a small one keeps its digits.

use std::f64::consts::TAU;

use statrs::function::factorial::ln_factorial;

/// The largest mean accepted. A tail costs about `8·√mean` terms.
pub const MAX_MEAN: f64 = 1e9;

/// P(X ≤ s), P(X > s) and E[max(X − s, 0)].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tails {
    pub at_most: f64,
    pub more_than: f64,
    pub mean_excess: f64,
}

/// P(X = k).
pub fn mass(k: u64, mean: f64) -> f64 {
    if mean == 0.0 {
        return f64::from(u8::from(k == 0));
    }
    let count = k as f64;
    if k < 30 {
        return (count * mean.ln() - mean - ln_factorial(k)).exp();
    }
    // The three terms above nearly cancel for a large k. Stirling's series lets them cancel exactly.
    let square = count * count;
    let stirling = (1.0 / 12.0 - (1.0 / 360.0 - (1.0 / 1260.0 - 1.0 / (1680.0 * square)) / square) / square) / count;
    let gap = count - mean;
    let ln_ratio = if gap.abs() < 0.5 * mean { (gap / mean).ln_1p() } else { (count / mean).ln() };
    (gap - count * ln_ratio - stirling).exp() / (TAU * count).sqrt()
}

/// Both tails at `s`, for a mean from 0 to [`MAX_MEAN`].
pub fn tails(s: u64, mean: f64) -> Tails {
    let stock = s as f64;
    if stock + 1.0 > mean {
        let (mut term, mut more_than, mut mean_excess) = (mass(s.saturating_add(1), mean), 0.0, 0.0);
        let mut excess = 1.0;
        while term >= f64::MIN_POSITIVE && term * excess > mean_excess * 1e-18 {
            more_than += term;
            mean_excess += excess * term;
            excess += 1.0;
            term *= mean / (stock + excess);
        }
        return Tails { at_most: 1.0 - more_than, more_than, mean_excess };
    }
    let (mut term, mut at_most, mut mean_shortfall) = (mass(s, mean), 0.0, 0.0);
    let mut count = stock;
    while term >= f64::MIN_POSITIVE && term > at_most * 1e-18 {
        at_most += term;
        mean_shortfall += (stock - count) * term;
        term *= count / mean;
        count -= 1.0;
    }
    Tails { at_most, more_than: 1.0 - at_most, mean_excess: mean - stock + mean_shortfall }
}

impl Tails {
    /// ln P(X ≤ s), from whichever tail is known best.
    pub fn ln_at_most(self) -> f64 {
        if self.more_than < 0.5 { (-self.more_than).ln_1p() } else { self.at_most.ln() }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::{assert_close, seeded};

    #[test]
    fn tails_match_the_high_precision_reference() {
        let lines: Vec<_> = include_str!("../../tests/samples/poisson-reference.csv").lines().skip(1).collect();
        assert_eq!(lines.len(), 11);
        for line in lines {
            let numbers: Vec<f64> = line.split(',').map(|field| field.trim().parse().unwrap()).collect();
            let found = tails(numbers[0] as u64, numbers[1]);
            assert_close(found.at_most, numbers[2], 1e-11);
            assert_close(found.more_than, numbers[3], 1e-11);
        }
    }

    #[test]
    fn a_zero_mean_never_runs_out() {
        assert_eq!(tails(0, 0.0), Tails { at_most: 1.0, more_than: 0.0, mean_excess: 0.0 });
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn one_more_spare_removes_the_upper_tail_from_the_excess(s in 0u64..150, mean in 1f64..120.0) {
            let (here, next) = (tails(s, mean), tails(s + 1, mean));
            assert_close(here.mean_excess, next.mean_excess + here.more_than, 1e-10);
            assert_close(next.at_most, here.at_most + mass(s + 1, mean), 1e-10);
        }
    }
}
