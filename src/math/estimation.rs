//! Bounds on a constant failure rate, a test of its trend, and the gamma law that both rest on.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::{erf::erfc_inv, gamma::ln_gamma};

/// The largest shape for [`gamma_tails`]. A tail costs about `8·√shape` terms.
pub const MAX_SHAPE: f64 = 1e9;

/// Two-sided bounds on the MTBF after a time-truncated observation. With no failure there is no upper one.
pub fn mtbf_bounds(up_time: f64, failures: u64, confidence: f64) -> (f64, Option<f64>) {
    let (tail, degrees) = ((1.0 - confidence) / 2.0, 2.0 * failures as f64);
    let low = 2.0 * up_time / chi_square_upper_quantile(tail, degrees + 2.0);
    (low, (failures > 0).then(|| 2.0 * up_time / chi_square_quantile(tail, degrees)))
}

/// Laplace's statistic for events in [0, period]: standard normal at a constant rate, positive at a rising one.
pub fn laplace_score(times: &[f64], period: f64) -> Option<f64> {
    let offsets: f64 = times.iter().map(|time| time / period - 0.5).sum();
    (times.len() >= 2 && period > 0.0).then(|| offsets * (12.0 / times.len() as f64).sqrt())
}

/// The power law of Crow-AMSAA by maximum likelihood, for events in (0, period]: its shape, and the mean time between
/// events at the end.
pub fn power_law(times: &[f64], period: f64) -> Option<(f64, f64)> {
    let logs: Vec<f64> =
        times.iter().filter(|time| **time > 0.0 && **time <= period).map(|time| (period / time).ln()).collect();
    let (count, shape) = (logs.len() as f64, logs.len() as f64 / logs.iter().sum::<f64>());
    (count >= 2.0 && shape.is_finite()).then(|| (shape, period / (count * shape)))
}

/// The z with P(Z ≤ z) = p.
pub fn normal_quantile(p: f64) -> f64 {
    if p.is_nan() { p } else { 0.0 - SQRT_2 * erfc_inv(2.0 * p) }
}

/// The x with P(χ² ≤ x) = p.
pub fn chi_square_quantile(p: f64, degrees: f64) -> f64 {
    chi_square_between(p, 1.0 - p, degrees)
}

/// The x with P(χ² > x) = p.
pub fn chi_square_upper_quantile(p: f64, degrees: f64) -> f64 {
    chi_square_between(1.0 - p, p, degrees)
}

/// Solves on the smaller tail, which is the one known best.
fn chi_square_between(below: f64, above: f64, degrees: f64) -> f64 {
    if below.is_nan() || degrees.is_nan() {
        return f64::NAN;
    } else if below <= 0.0 || degrees <= 0.0 {
        return 0.0;
    } else if above <= 0.0 {
        return f64::INFINITY;
    } else if degrees > 1e8 {
        // Wilson and Hilferty's approximation errs as degrees^(−3/2).
        let z = if below < above { normal_quantile(below) } else { -normal_quantile(above) };
        let variance = 2.0 / (9.0 * degrees);
        return degrees * (1.0 - variance + z * variance.sqrt()).powi(3);
    }
    smallest_where(2.0 * degrees + 4000.0, |x| {
        let (lower, upper) = gamma_tails(degrees / 2.0, x / 2.0);
        if below < above { lower >= below } else { upper <= above }
    })
}

/// The smallest float of (0, `limit`] where a rising condition holds. Halving bit patterns takes 63 steps at most.
pub fn smallest_where(limit: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0, limit.to_bits());
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        if holds(f64::from_bits(middle)) { high = middle } else { low = middle }
    }
    f64::from_bits(high)
}

/// x^a·e^(−x)/Γ(a+1): the Poisson mass, for a count that need not be whole.
pub fn gamma_term(a: f64, x: f64) -> f64 {
    if a == 0.0 {
        return (-x).exp();
    } else if a < 15.0 {
        return (a * x.ln() - x - ln_gamma(a + 1.0)).exp();
    }
    // The three terms above nearly cancel for a large a, which is where statrs's tails lose their ninth digit.
    let series = [1188.0, 1680.0, 1260.0, 360.0, 12.0].iter().fold(0.0, |sum, divisor| 1.0 / divisor - sum / (a * a));
    let gap = a - x;
    let ln_ratio = if gap.abs() < 0.5 * x { (gap / x).ln_1p() } else { (a / x).ln() };
    (gap - a * ln_ratio - series / a).exp() / (TAU * a).sqrt()
}

/// P(X ≤ x) and P(X > x) under the gamma law of unit scale, for a shape up to [`MAX_SHAPE`].
pub fn gamma_tails(shape: f64, x: f64) -> (f64, f64) {
    if x == f64::INFINITY {
        return (1.0, 0.0);
    }
    let first = gamma_term(shape, x);
    if x < shape + 1.0 {
        let (mut term, mut lower, mut divisor) = (first, 0.0, shape);
        while term > lower * 1e-18 {
            lower += term;
            divisor += 1.0;
            term *= x / divisor;
        }
        return (lower.min(1.0), (1.0 - lower).max(0.0));
    }
    // Legendre's continued fraction, by Lentz's method.
    let mut base = x + 1.0 - shape;
    let (mut forward, mut backward) = (f64::INFINITY, 1.0 / base);
    let mut fraction = backward;
    for step in (1..100_000).map(f64::from) {
        let numerator = step * (shape - step);
        base += 2.0;
        backward = 1.0 / (base + numerator * backward);
        forward = base + numerator / forward;
        fraction *= forward * backward;
        if (forward * backward - 1.0).abs() <= f64::EPSILON {
            break;
        }
    }
    let upper = first * shape * fraction;
    (1.0 - upper, upper)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::poisson;
    use crate::math::testing::{assert_close, seeded};

    #[test]
    fn quantiles_match_scipy() {
        for (p, degrees, expected) in [
            (0.05, 2.0, 0.10258658877510106),
            (0.95, 12.0, 21.02606981748307),
            (1e-12, 1.0, 1.5707963267948931e-24),
            (0.05, 2e6, 1996711.4301674357),
            (0.95, 2e6, 2003290.84389038),
            (0.999999999, 10.0, 62.94545748504156),
            (0.5, 0.1, 1.1147756881492512e-06),
            (0.9, 2e4, 20256.734747348353),
        ] {
            assert_close(chi_square_quantile(p, degrees), expected, 1e-12);
        }
        assert_close(chi_square_quantile(0.95, 1e8 + 1e-6), chi_square_quantile(0.95, 1e8), 1e-11);
        assert_close(normal_quantile(0.95), 1.6448536269514722, 1e-14);
        assert_close(normal_quantile(1e-12), -7.034483825301131, 1e-14);
    }

    #[test]
    fn bounds_match_the_samples() {
        let (low, high) = mtbf_bounds(7950.0, 5, 0.9);
        assert_close(low, 756.2040903516466, 1e-12);
        assert_close(high.unwrap(), 4035.226628925557, 1e-12);
        assert_close(mtbf_bounds(19_520.0, 7, 0.8).0, 1658.32485, 1e-8);
    }

    #[test]
    fn no_failure_gives_a_lower_bound_alone() {
        let (low, high) = mtbf_bounds(1000.0, 0, 0.9);
        assert_close(low, 1000.0 / 20f64.ln(), 1e-12);
        assert_eq!(high, None);
    }

    #[test]
    fn the_power_law_matches_a_growth_test() {
        // 27 failures in 300 h.
        let times = [
            2.6, 16.5, 16.5, 17.0, 21.4, 29.1, 33.3, 56.5, 63.1, 70.6, 73.0, 77.7, 93.9, 95.5, 98.1, 101.1, 132.0,
            142.2, 147.7, 149.0, 167.2, 190.7, 193.0, 198.7, 251.9, 282.5, 286.1,
        ];
        let (shape, mtbf) = power_law(&times, 300.0).unwrap();
        assert_close(shape, 0.716, 1e-3);
        assert_close(mtbf, 15.5, 2e-3);
    }

    #[test]
    fn late_events_score_high() {
        assert_close(laplace_score(&[70.0, 80.0, 90.0], 100.0).unwrap(), 1.8, 1e-12);
        assert_eq!(laplace_score(&[70.0], 100.0), None);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_whole_shape_gives_the_poisson_tails(count in 0u64..200, mean in 5f64..200.0) {
            let ((lower, upper), tails) = (gamma_tails(count as f64 + 1.0, mean), poisson::tails(count, mean));
            assert_close(lower, tails.more_than, 1e-11);
            assert_close(upper, tails.at_most, 1e-11);
        }
    }
}
