use std::sync::Mutex;

use rand::RngExt;
use statrs::distribution::{ContinuousCDF, LogNormal};

use super::*;
use crate::math::system::testing::*;
use crate::math::system::{Condition, Law, Stock, Unit, exact};
use crate::math::testing::assert_close;

fn run(system: &System, mission: f64, runs: u64) -> Simulated {
    simulate(system, mission, Effort { seed: 1, runs: Some(runs) }, &|_| {}).unwrap()
}

fn with_laws(failure: Law, repair: Law) -> Unit {
    Unit { failure, repair, stock: None, rests_when: None }
}

fn fixed(life: f64, repair: f64) -> Unit {
    with_laws(Law::Fixed(life), Law::Fixed(repair))
}

/// Within twice the 95 % interval, which a sound simulator all but never misses.
#[track_caller]
fn assert_near(estimate: Estimate, expected: f64) {
    assert!((estimate.mean - expected).abs() <= estimate.high - estimate.low, "{estimate:?}, expected {expected}");
}

#[test]
fn the_sample_agrees_with_its_markov_values() {
    let found = run(&sample(), SAMPLE_MISSION, 8_000);
    sample_answers("exact_mission").into_iter().zip(&found.functions).for_each(|(mean, &ours)| assert_near(ours, mean));
    let markov = exact(&sample(), Some(SAMPLE_MISSION)).unwrap();
    assert_eq!(found.curve[3].len(), CURVE_POINTS + 1);
    found.curve[3].iter().zip(&markov.curve[3]).for_each(|(&ours, &chain)| assert_close(ours, chain, 0.012));
    assert_close(found.down_time.iter().sum(), (1.0 - found.functions[3].mean) * SAMPLE_MISSION, 1e-10);
    assert_eq!((found.down_time[6], found.runs, found.capped), (0.0, 8_000, false));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let on = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate_within(300_000, &sample(), SAMPLE_MISSION, Effort { seed, runs: None }, &|_| {}))
    };
    let alone = on(1, 7).unwrap();
    assert_eq!(on(5, 7).unwrap(), alone);
    assert_ne!(on(1, 8).unwrap().functions, alone.functions);
    assert!(alone.capped && (150_000..=300_000).contains(&alone.events));
}

#[test]
fn a_default_run_stops_at_the_precision() {
    let mut simple = system(vec![unit(1_000.0, 20.0, None)], vec![], &["E1"]);
    simple.functions.push(Condition::All(vec![]));
    let shown = Mutex::new(Vec::new());
    let found = simulate(&simple, 3e3, Effort { seed: 3, runs: None }, &|done| shown.lock().unwrap().push(done));
    let Simulated { functions, capped, .. } = found.unwrap();
    let width = (functions[0].high - functions[0].low) / 2.0 / (1.0 - functions[0].mean);
    assert!(!capped && (RELATIVE_PRECISION / 2.0..=RELATIVE_PRECISION).contains(&width), "{width}");
    assert_eq!(functions[1], Estimate { mean: 1.0, low: 1.0, high: 1.0 });
    let shown = shown.into_inner().unwrap();
    assert!(shown.is_sorted() && shown[0] < 0.1 && shown.last() == Some(&1.0));
}

#[test]
fn what_cannot_be_simulated_gives_nothing() {
    let attempt = |unit, mission| {
        simulate_within(100_000, &system(vec![unit], vec![], &["E1"]), mission, Effort { seed: 1, runs: None }, &|_| {})
    };
    assert_eq!(attempt(fixed(0.0, 0.0), 1.0), None);
    assert_eq!(attempt(unit(1.0, 1.0, None), 1e300), None);
    assert_eq!(attempt(unit(1.0, f64::NAN, None), 1.0), None);
    assert_eq!(attempt(unit(1.0, 1.0, None), 0.0), None);
}

#[test]
fn fixed_durations_share_a_stock_first_come_first_served() {
    // Unit 3 takes the spare at 50. Units 2 and 1 wait from 60 and 70, for the orders due at 80 and 90.
    let units = [70.0, 60.0, 50.0].map(|life| Unit { stock: Some(0), ..fixed(life, 2.0) }).to_vec();
    let stocks = vec![Stock { spares: 1, resupply: Law::Fixed(30.0) }];
    let found = run(&system(units, stocks, &["E1", "E2", "E3", "F1*F2*F3"]), 101.0, 3);
    for (estimate, down) in found.functions.iter().zip([22.0, 22.0, 2.0, 34.0]) {
        assert_close(estimate.mean, 1.0 - down / 101.0, 1e-12);
    }
    assert_close(found.stock_empty[0], 50.0 / 101.0, 1e-12);
    assert_eq!(found.down_time, [0.0, 32.0, 2.0]);
    assert_eq!(found.curve[2][49..53], [1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn an_outage_at_the_start_is_shared_and_a_negation_does_not_shift_the_blame() {
    let units = vec![fixed(10.0, 99.0), fixed(30.0, 99.0), fixed(20.0, 99.0)];
    let found = run(&system(units.clone(), vec![], &["~E1*E2"]), 50.0, 1);
    assert_eq!(found.down_time, [5.0, 25.0, 0.0]);
    assert_eq!([0, 21, 61].map(|point| found.curve[0][point]), [0.0, 1.0, 0.0]);
    for text in ["E1+E3*~E3", "E1+~(E3+~E3)"] {
        assert_eq!(run(&system(units.clone(), vec![], &[text]), 50.0, 1).down_time, [40.0, 0.0, 0.0]);
    }
}

#[test]
fn a_resting_unit_keeps_its_age() {
    // Unit 2 works from 10 to 14 and from 24, so its 6 hours run out at 26. Unit 1 is back at 28.
    let spare = Unit { rests_when: Some(condition("E1")), ..fixed(6.0, 100.0) };
    let found = run(&system(vec![fixed(10.0, 4.0), spare], vec![], &["E2", "E1+E2"]), 30.0, 1);
    assert_close(found.functions[0].mean, 26.0 / 30.0, 1e-12);
    assert_close(found.functions[1].mean, 28.0 / 30.0, 1e-12);
}

#[test]
fn a_cold_pair_without_repair_has_an_erlang_life() {
    let main = with_laws(exponential(100.0), Law::Fixed(1e9));
    let spare = Unit { rests_when: Some(condition("E1")), ..main.clone() };
    // The mean of (1 + x)·exp(−x) for x from 0 to 2.
    let expected = 1.0 - 2.0 * (-2.0_f64).exp();
    assert_near(run(&system(vec![main, spare], vec![], &["E1+E2"]), 200.0, 20_000).functions[0], expected);
}

#[test]
fn weibull_and_lognormal_lives_have_their_laws() {
    let (weibull, lognormal) = (Law::Weibull { scale: 100.0, shape: 2.0 }, Law::Lognormal { mean: 90.0, sigma: 0.5 });
    let weibull_mean = 50.0 * std::f64::consts::PI.sqrt();
    assert_close(weibull.mean(), weibull_mean, 1e-12);
    let units = vec![with_laws(weibull, Law::Fixed(1e9)), with_laws(lognormal, Law::Fixed(1e9))];
    let found = run(&system(units, vec![], &["E1", "E2"]), 1_000.0, 20_000);
    assert_near(found.functions[0], weibull_mean / 1_000.0);
    assert_near(found.functions[1], 0.09);
    assert_close(found.curve[0][5], (-0.25_f64).exp(), 0.015);
    assert_close(found.curve[1][5], LogNormal::new(90_f64.ln() - 0.125, 0.5).unwrap().sf(50.0), 0.015);
}

#[test]
fn no_outage_seen_is_not_certainty() {
    let found = run(&system(vec![unit(1e12, 1.0, None)], vec![], &["E1", "~E1"]), 10.0, 1_000).functions;
    let clopper_pearson = 1.0 - 0.025_f64.powf(1e-3);
    assert_eq!((found[0].mean, found[0].high, found[1].mean, found[1].low), (1.0, 1.0, 0.0, 0.0));
    assert_close(1.0 - found[0].low, clopper_pearson, 0.01);
    assert_close(found[1].high, clopper_pearson, 0.01);
}

fn covers(system: &System, mission: f64, effort: Effort) -> bool {
    let truth = exact(system, Some(mission)).unwrap().mission.unwrap()[0];
    let Estimate { low, high, .. } = simulate(system, mission, effort, &|_| {}).unwrap().functions[0];
    (low..=high).contains(&truth)
}

#[test]
fn intervals_hold_when_outages_are_rare() {
    let rare = system(vec![unit(10_000.0, 5.0, None)], vec![], &["E1"]);
    let covered = (0..100).filter(|&seed| covers(&rare, 100.0, Effort { seed, runs: Some(300) })).count();
    assert!(covered >= 94, "{covered}");
}

#[test]
fn intervals_cover_the_markov_value_95_times_in_100() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(60_500);
    let shapes = ["E1*E2*E3", "E1*(E2+E3)", "2/3(E1+E2+E3)", "E1*E2+~E1*E3", "E1*E2+E2*E3"];
    let mut trial = |seed: u64| {
        let mut any_unit = || {
            let stock = Some(random.random_range(0..3)).filter(|&stock| stock < 2);
            unit(random.random_range(300.0..1_500.0), random.random_range(50.0..200.0), stock)
        };
        let units = vec![any_unit(), any_unit(), any_unit()];
        let stocks = [(); 2].map(|()| stock(random.random_range(0..3), random.random_range(100.0..600.0))).to_vec();
        let system = system(units, stocks, &[shapes[seed as usize % shapes.len()]]);
        covers(&system, 1_000.0, Effort { seed, runs: Some(800) })
    };
    // 190 are expected, with a standard deviation of 3.
    let covered = (0..200).filter(|&seed| trial(seed)).count();
    assert!((183..=197).contains(&covered), "{covered}");
}
