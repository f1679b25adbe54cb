//! The Weibull law fitted by maximum likelihood to lives, some of which have not ended.

use super::estimation::{normal_quantile, smallest_where};

/// A shape under 1 is a falling failure rate, and over 1 a rising one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub shape: f64,
    pub scale: f64,
    pub shape_low: f64,
    pub shape_high: f64,
}

/// Fits (time, failed) units. The two-sided bounds take ln(shape) as normal, with the observed information.
///
/// There is no fit with under two distinct failure times, or with a failure at time zero.
pub fn fit(units: &[(f64, bool)], confidence: f64) -> Option<Fit> {
    if units.iter().any(|&(time, failed)| !time.is_finite() || (failed && time <= 0.0)) {
        return None;
    }
    // Times are taken relative to the longest, so that no power of one overflows.
    let ln_longest = units.iter().map(|&(time, _)| time).fold(0.0, f64::max).ln();
    let logs = |only_failed: bool| -> Vec<f64> {
        let kept = units.iter().filter(|&&(time, failed)| time > 0.0 && (failed || !only_failed));
        kept.map(|(time, _)| time.ln() - ln_longest).collect()
    };
    let (all, failed) = (logs(false), logs(true));
    let first = failed.first()?;
    failed.iter().find(|&log| log != first)?;
    let failures = failed.len() as f64;
    let failed_mean = failed.iter().sum::<f64>() / failures;

    let weighted = |shape: f64| all.iter().map(move |&log| (log, (shape * log).exp()));
    let total_and_mean = |shape: f64| {
        let (total, sum) = weighted(shape).fold((0.0, 0.0), |(total, sum), (log, w)| (total + w, sum + w * log));
        (total, sum / total)
    };
    let shape = smallest_where(1e30, |shape| total_and_mean(shape).1 - failed_mean >= 1.0 / shape);
    let (total, mean) = total_and_mean(shape);
    let spread = weighted(shape).map(|(log, weight)| weight * (shape * (log - mean)).powi(2)).sum::<f64>() / total;
    let factor = (-normal_quantile((1.0 - confidence) / 2.0) / (failures * (1.0 + spread)).sqrt()).exp();
    let scale = (ln_longest + (total / failures).ln() / shape).exp();
    scale.is_finite().then_some(Fit { shape, scale, shape_low: shape / factor, shape_high: shape * factor })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::{assert_close, seeded};

    fn sample(change: impl Fn(f64) -> f64) -> [(f64, bool); 8] {
        [65.0, 115.0, 135.0, 340.0, 535.0, 550.0, 550.0, 550.0].map(|time| (change(time), time < 550.0))
    }

    #[test]
    fn the_sample_matches_mpmath() {
        let found = fit(&sample(|time| time), 0.9).unwrap();
        assert_close(found.shape, 1.1028283018225974, 1e-12);
        assert_close(found.scale, 554.3523286099212, 1e-12);
        assert_close(found.shape_low, 0.5766122849436349, 1e-12);
        assert_close(found.shape_high, 2.109268732316036, 1e-12);
    }

    #[test]
    fn a_fit_needs_two_distinct_positive_failure_times() {
        assert_eq!(fit(&[], 0.9), None);
        assert_eq!(fit(&[(5.0, true), (5.0, true), (9.0, false)], 0.9), None);
        assert_eq!(fit(&[(0.0, true), (5.0, true), (9.0, true)], 0.9), None);
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_root_of_the_times_multiplies_the_shape(root in 0.1..5000.0, exponent in -250..250) {
            let unit = 10f64.powi(exponent);
            let found = fit(&sample(|time| unit * time.powf(1.0 / root)), 0.9).unwrap();
            assert_close(found.shape, 1.1028283018225974 * root, 1e-8);
            assert_close(found.scale, unit * 554.3523286099212f64.powf(1.0 / root), 1e-8);
        }
    }
}
