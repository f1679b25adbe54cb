use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::math::testing::{assert_close, seeded};

fn life(age: f64, has_failed: bool) -> Life {
    Life { entry: 0.0, last_up: age, failed_by: has_failed.then_some(age), count: 1.0 }
}

fn sample(change: impl Fn(f64) -> f64) -> [Life; 8] {
    [65.0, 115.0, 135.0, 340.0, 535.0, 550.0, 550.0, 550.0].map(|age| life(change(age), age < 550.0))
}

#[test]
fn the_sample_matches_mpmath() {
    let found = fit(&sample(|age| age), 0.9).unwrap();
    assert_close(found.shape.value, 1.1028283018225974, 1e-12);
    assert_close(found.scale.value, 554.3523286099212, 1e-12);
    assert_close(found.asymptotic_shape.0, 0.5766122849436349, 1e-9);
    assert_close(found.asymptotic_shape.1, 2.109268732316036, 1e-9);
}

#[test]
fn the_bounds_match_profiles_in_scipy() {
    let Fit { shape, scale, b10, .. } = fit(&sample(|age| age), 0.9).unwrap();
    for (found, (low, high)) in [
        (shape, (0.5012722019019451, 2.0216309821410454)),
        (scale, (281.21766543967385, 1721.603434289735)),
        (b10, (6.859870824730654, 199.66560722418387)),
    ] {
        assert_close(found.low, low, 1e-5);
        assert_close(found.high, high, 1e-5);
    }
}

#[track_caller]
fn assert_law(lives: &[Life], shape: f64, scale: f64) {
    let found = fit(lives, 0.9).unwrap();
    assert_close(found.shape.value, shape, 2e-5);
    assert_close(found.scale.value, scale, 2e-5);
}

#[test]
fn truncation_and_intervals_match_lifelines_and_surpyval() {
    let ages = [31, 44, 52, 38, 61, 47, 29, 55, 66, 41, 58, 35, 49, 63];
    let entries = [18, 30, 41, 20, 45, 22, 10, 36, 50, 25, 33, 15, 30, 44];
    let has_failed = |unit: usize| [0, 2, 4, 5, 8, 10, 11].contains(&unit);
    let truncated = |unit: usize| Life { entry: entries[unit].into(), ..life(ages[unit].into(), has_failed(unit)) };
    assert_law(&(0..14).map(truncated).collect::<Vec<_>>(), 4.332100366018318, 57.7430997251291);

    let inspected = (0..).zip([1.0, 4.0, 9.0, 7.0, 5.0, 6.0]).map(|(rank, count)| {
        let last_up = 100.0 * f64::from(rank);
        Life { entry: 0.0, last_up, failed_by: (rank < 5).then_some(last_up + 100.0), count }
    });
    assert_law(&inspected.collect::<Vec<_>>(), 2.3744301055766632, 396.02206869740826);

    let both = [(5, 20, 30), (10, 35, 50), (0, 42, 42), (40, 60, 80), (30, 55, 0), (0, 70, 0)];
    let both = both.map(|(entry, last_up, failed_by): (u8, u8, u8)| Life {
        entry: entry.into(),
        failed_by: (failed_by > 0).then_some(failed_by.into()),
        ..life(last_up.into(), false)
    });
    assert_law(&both, 2.34414277, 60.51625178);
}

#[test]
fn a_fit_needs_two_distinct_failures_and_a_peak() {
    let between = |last_up, failed_by| Life { failed_by: Some(failed_by), ..life(last_up, false) };
    for lives in [
        vec![],
        vec![life(5.0, true), life(5.0, true), life(9.0, false)],
        vec![life(0.0, true), life(5.0, true), life(9.0, true)],
        // Every unit may have failed at 6.
        vec![between(4.0, 8.0), between(5.0, 7.0)],
        vec![between(0.0, 8.0), between(0.0, 7.0)],
    ] {
        assert_eq!(fit(&lives, 0.9), None, "{lives:?}");
    }
}

#[test]
fn positions_are_near_the_median_ranks() {
    let lives = [10.0, 20.0, 30.0, 40.0, 50.0].map(|age| life(age, true));
    let positions = plotting_positions(&lives, &fit(&lives, 0.9).unwrap());
    for ((_, hazard), rank) in positions.into_iter().zip([0.12945, 0.31381, 0.5, 0.68619, 0.87055]) {
        assert_close(1.0 - (-hazard).exp(), rank, 0.04);
    }
}

/// The share of 2,000 samples whose 90 % bounds hold the true shape, scale and B10.
fn coverage(observe: impl Fn(&mut dyn FnMut() -> f64) -> Vec<Life>) -> [f64; 3] {
    let (mut random, mut held) = (StdRng::seed_from_u64(16), [0.0; 3]);
    let mut draw = || (-(1.0 - random.random::<f64>()).ln()).sqrt();
    for Fit { shape, scale, b10, .. } in
        std::iter::repeat_with(|| observe(&mut draw)).filter_map(|lives| fit(&lives, 0.9)).take(2000)
    {
        for (held, (found, truth)) in held.iter_mut().zip([(shape, 2.0), (scale, 1.0), (b10, HAZARD_OF_B10.sqrt())]) {
            *held += f64::from(u8::from((found.low..=found.high).contains(&truth))) / 2000.0;
        }
    }
    held
}

#[test]
fn the_bounds_cover_about_nine_times_in_ten_with_five_failures() {
    let until = |end: f64, age: f64| life(age.min(end), age <= end);
    let until_the_fifth = |units: usize| {
        coverage(|draw| {
            let mut ages: Vec<f64> = (0..units).map(|_| draw()).collect();
            ages.sort_by(f64::total_cmp);
            ages.iter().map(|age| until(ages[4], *age)).collect()
        })
    };
    // These two have five failures on average.
    let at_random = coverage(|draw| (0..12).map(|_| until(0.85 * draw(), draw())).collect());
    let at_a_set_time = coverage(|draw| (0..30).map(|_| until(0.427, draw())).collect());
    for held in [until_the_fifth(5), until_the_fifth(20), at_random, at_a_set_time] {
        println!("{held:.3?}");
        assert!(held.iter().all(|share| (0.87..=0.935).contains(share)), "{held:?}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_root_of_the_times_multiplies_the_shape(root in 0.1..5000.0, exponent in -250..250) {
        let unit = 10f64.powi(exponent);
        let found = fit(&sample(|age| unit * age.powf(1.0 / root)), 0.9).unwrap();
        assert_close(found.shape.value, 1.1028283018225974 * root, 1e-8);
        assert_close(found.shape.high, 2.0216309821410454 * root, 1e-6);
        assert_close(found.scale.value, unit * 554.3523286099212f64.powf(1.0 / root), 1e-8);
    }

    #[test]
    fn a_narrow_interval_is_a_failure_seen(ages in prop::collection::btree_set(1u16..2000, 3..12)) {
        let seen: Vec<Life> = ages.iter().map(|age| life((*age).into(), true)).collect();
        let between: Vec<Life> = seen.iter().map(|life| Life { last_up: life.last_up - 1e-5, ..*life }).collect();
        let [seen, between] = [seen, between].map(|lives| fit(&lives, 0.9).unwrap());
        assert_close(between.shape.value, seen.shape.value, 1e-4);
        assert_close(between.b10.low, seen.b10.low, 1e-3);
    }
}
