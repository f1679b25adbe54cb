//! The negative binomial law, by its mean and its dispersion d = variance/mean − 1.
//!
//! Its size is k = mean/d and its probability q = 1/(1 + d), so P(X ≤ s) is the incomplete beta function I_q(k, s+1).

use super::estimation::gamma_term;
use super::poisson::Tails;

/// The largest dispersion accepted. Past it, 1 − q keeps too few digits.
pub const MAX_DISPERSION: f64 = 1e9;

/// P(X = s), as a ratio of Poisson masses, which keep their digits at any size.
fn mass(s: f64, size: f64, dispersion: f64) -> f64 {
    if s == 0.0 {
        return (-size * dispersion.ln_1p()).exp();
    }
    let trials = size + s;
    let successes = trials / (1.0 + dispersion);
    size / trials * gamma_term(size, successes) * gamma_term(s, successes * dispersion) / gamma_term(trials, trials)
}

/// The continued fraction of I_x(a, b), by Lentz's method. It is quick for x under (a+1)/(a+b+2).
fn beta_fraction(x: f64, a: f64, b: f64) -> f64 {
    let off_zero = |value: f64| if value.abs() < 1e-300 { 1e-300 } else { value };
    let (mut forward, mut backward) = (1.0, 1.0 / off_zero(1.0 - (a + b) * x / (a + 1.0)));
    let mut fraction = backward;
    for step in (1..200_000).map(f64::from) {
        let middle = a + 2.0 * step;
        let even = step * (b - step) * x / ((middle - 1.0) * middle);
        let odd = -(a + step) * (a + b + step) * x / (middle * (middle + 1.0));
        for numerator in [even, odd] {
            (forward, backward) = (off_zero(1.0 + numerator / forward), 1.0 / off_zero(1.0 + numerator * backward));
            fraction *= forward * backward;
        }
        if (forward * backward - 1.0).abs() < 4e-16 {
            break;
        }
    }
    fraction
}

/// Both tails at `s`, for a mean and a dispersion above zero. The smaller is worked out on its own.
pub fn tails(s: u64, mean: f64, dispersion: f64) -> Tails {
    let (stock, size, q) = (s as f64, mean / dispersion, 1.0 / (1.0 + dispersion));
    // (s+1)·P(X = s+1), which is the factor before both fractions.
    let next = mass(stock, size, dispersion) * (stock + size) * dispersion * q;
    let (at_most, more_than) = if (size + 1.0) * dispersion > stock + 2.0 {
        let at_most = (next / size * beta_fraction(q, size, stock + 1.0)).min(1.0);
        (at_most, 1.0 - at_most)
    } else {
        let more_than = (next / (stock + 1.0) * beta_fraction(dispersion * q, stock + 1.0, size)).min(1.0);
        let more_than = if more_than < 1e-300 { 0.0 } else { more_than };
        (1.0 - more_than, more_than)
    };
    let mean_excess = if more_than > 0.0 { ((mean - stock) * more_than + next / q).max(more_than) } else { 0.0 };
    Tails { at_most, more_than, mean_excess }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::{assert_close, seeded};

    /// The reference is mpmath's sum of the masses, at over a hundred digits.
    #[test]
    fn tails_match_the_high_precision_reference() {
        let lines: Vec<_> =
            include_str!("../../tests/samples/negative-binomial-reference.csv").lines().skip(1).collect();
        assert_eq!(lines.len(), 15);
        for line in lines {
            let numbers: Vec<f64> = line.split(',').map(|field| field.parse().unwrap()).collect();
            let found = tails(numbers[0] as u64, numbers[1], numbers[2]);
            assert_close(found.at_most, numbers[3], 1e-10);
            assert_close(found.more_than, numbers[4], 1e-10);
            assert_close(found.mean_excess, numbers[5], 1e-9);
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn one_more_spare_removes_the_upper_tail_from_the_excess(s in 0u64..150, mean in 0.5f64..120.0, d in 0.05f64..40.0) {
            let (here, next) = (tails(s, mean, d), tails(s + 1, mean, d));
            assert_close(here.mean_excess, next.mean_excess + here.more_than, 1e-9);
            assert_close(next.at_most, here.at_most + mass(s as f64 + 1.0, mean / d, d), 1e-10);
        }
    }
}
