use proptest::prelude::*;
use statrs::distribution::{Binomial, DiscreteCDF};

use super::*;
use crate::math::system::testing::*;
use crate::math::system::{Condition, Law, probabilities};
use crate::math::testing::{assert_close, seeded};

/// The mean over `hours` of a two-state chain that starts up.
fn two_state_mean(mtbf: f64, mdt: f64, hours: f64) -> f64 {
    let decay = (1.0 / mtbf + 1.0 / mdt) * hours;
    (mtbf - mdt * (-decay).exp_m1() / decay) / (mtbf + mdt)
}

#[test]
fn the_sample_has_its_twelve_values() {
    let sample = sample();
    let risks = [poisson::tails(1, 0.4).more_than, poisson::tails(2, 1.0).more_than];
    let availability = |unit: &crate::math::system::Unit| {
        let (stock, mtbf) = (unit.stock.unwrap(), unit.failure.mean());
        mtbf / (mtbf + unit.repair.mean() + risks[stock] * sample.stocks[stock].resupply.mean())
    };
    let units: Vec<f64> = sample.units.iter().map(availability).collect();
    let analytic = probabilities(&sample.functions, &units).into_iter().flatten().collect();
    let found = exact(&sample, Some(SAMPLE_MISSION)).unwrap();
    let mission = found.mission.unwrap();
    // The file's mission means are good to about 1e-8. These come from SciPy's DOP853 on the chains without lumping.
    let integrated = vec![0.985_345_456_875_465, 0.983_157_957_954_786, 0.981_388_286_080_185, 0.951_116_340_459_262];
    for (values, answers, tolerance) in [
        (&analytic, sample_answers("analytic"), 1e-12),
        (&found.steady, sample_answers("exact"), 1e-12),
        (&mission, sample_answers("exact_mission"), 1e-7),
        (&mission, integrated, 1e-11),
    ] {
        (0..4).for_each(|row| assert_close(values[row], answers[row], tolerance));
    }
}

#[test]
fn a_unit_alone_follows_its_closed_form() {
    let alone = system(vec![unit(900.0, 100.0, None), unit(50.0, 0.0, None)], vec![], &["E1*E2"]);
    let found = exact(&alone, Some(200.0)).unwrap();
    assert_close(found.steady[0], 0.9, 1e-14);
    assert_close(found.mission.unwrap()[0], two_state_mean(900.0, 100.0, 200.0), 1e-12);
    assert_eq!((found.curve[0].len(), found.curve[0][0]), (CURVE_POINTS + 1, 1.0));
    assert_close(found.curve[0][CURVE_POINTS], 0.9 + 0.1 * (-200.0_f64 / 90.0).exp(), 1e-14);
    let without_mission = exact(&alone, None).unwrap();
    assert_eq!((without_mission.mission, without_mission.curve), (None, vec![]));
}

#[test]
fn an_instant_repair_leaves_only_the_wait() {
    // With one spare, the orders are an Erlang loss system of two servers: weights 1, 1/2 and 1/8.
    let found = exact(&system(vec![unit(100.0, 0.0, Some(0))], vec![stock(1, 50.0)], &["E1"]), Some(0.0)).unwrap();
    assert_close(found.steady[0], 12.0 / 13.0, 1e-13);
    assert_close(found.stock_empty[0], 5.0 / 13.0, 1e-13);
    assert_close(found.mission.unwrap()[0], 1.0, 1e-13);
    assert_eq!(found.states, 3);
}

#[test]
fn a_stock_that_never_runs_out_needs_no_chain() {
    let units = (0..40).map(|index| unit(900.0 + f64::from(index), 100.0, Some(index as usize % 2))).collect();
    let found = exact(&system(units, vec![stock(u64::MAX, 500.0), stock(0, 0.0)], &["E1"]), None).unwrap();
    assert_close(found.steady[0], 0.9, 1e-14);
    assert_eq!((found.states, found.stock_empty), (2, vec![0.0, 1.0]));
}

#[test]
fn a_thousand_units_alone_vote() {
    let mut vote = system(vec![unit(990.0, 10.0, None); 1_000], vec![], &[]);
    vote.functions.push(Condition::AtLeast(997, (0..1_000).map(Condition::Unit).collect()));
    let found = exact(&vote, Some(10.0)).unwrap();
    assert_close(found.steady[0], Binomial::new(0.99, 1_000).unwrap().sf(996), 1e-9);
}

#[test]
fn identical_units_are_lumped_even_when_stocks_interleave() {
    let units = (0..60).map(|index| unit(1_000.0, 0.0, Some(index % 2))).collect();
    let pairs: Vec<String> = (0..30).map(|pair| format!("(E{}+E{})", 2 * pair + 1, 2 * pair + 2)).collect();
    let found = exact(&system(units, vec![stock(0, 100.0); 2], &[&pairs.join("*")]), None).unwrap();
    // With no spares each failure brings one order, so the units are as if independent.
    assert_close(found.steady[0], (1.0 - 1.0 / 121.0_f64).powi(30), 1e-11);
    assert_eq!(found.states, 31);
}

#[test]
fn a_chain_of_over_100_000_states_is_solved() {
    let mut vote = system(vec![unit(1e7, 20.0, Some(0)); 450], vec![stock(0, 100.0)], &[]);
    vote.functions.push(Condition::AtLeast(449, (0..450).map(Condition::Unit).collect()));
    let found = exact(&vote, Some(1e4)).unwrap();
    // With no spares the chain is a closed queueing network, in which each unit is down for MDT + TAT on average.
    let down = Binomial::new(120.0 / (1e7 + 120.0), 450).unwrap().sf(1);
    assert_eq!(found.states, 451 * 452 / 2);
    assert_close(1.0 - found.steady[0], down, 1e-7);
    assert_close(1.0 - found.curve[0][CURVE_POINTS], down, 1e-7);
}

#[test]
fn a_starved_stock_converges() {
    for (count, turnaround) in [(2, 2e4), (3, 12e3), (5, 1e4)] {
        let units = (0..count).map(|index| unit(300.0, 0.05 + 80.0 * f64::from(index), Some(0))).collect();
        let mut budget = Budget { work: 50_000_000, stored: MAX_STORED };
        let found = solve(&system(units, vec![stock(0, turnaround)], &["E1"]), None, &mut budget).unwrap();
        assert_close(found.steady[0], 300.0 / (300.05 + turnaround), 1e-10);
    }
}

#[test]
fn refusals_say_why() {
    let changed = |change: fn(&mut System)| {
        let mut system = sample();
        change(&mut system);
        exact(&system, Some(SAMPLE_MISSION)).err()
    };
    assert_eq!(changed(|system| system.stocks[0].resupply = Law::Fixed(5.0)), Some(NotExact::OtherLaws));
    assert_eq!(changed(|system| system.units[0].failure = exponential(f64::NAN)), Some(NotExact::OtherLaws));
    assert_eq!(changed(|system| system.units[0].repair = Law::Fixed(0.0)), None);
    assert_eq!(changed(|system| system.units[2].rests_when = Some(condition("E2"))), Some(NotExact::Standby));
    assert_eq!(
        changed(|system| system.units.extend((1..500).map(|mdt| unit(1e4, f64::from(mdt), Some(0))))),
        Some(NotExact::TooManyStates { limit: MAX_STATES })
    );
    let mut small = Budget { work: 200_000, stored: MAX_STORED };
    assert_eq!(solve(&sample(), Some(SAMPLE_MISSION), &mut small), Err(NotExact::TooMuchWork));
}

/// The whole system as one chain, with no lumping: the units up, the units in repair, each stock's orders and queue.
type Plain = (usize, usize, Vec<(u64, Vec<usize>)>);

fn plain_successors(system: &System, state: &Plain) -> Vec<(Plain, f64)> {
    let serve = |state: &mut Plain, unit: usize| {
        *if system.units[unit].repair.mean() == 0.0 { &mut state.0 } else { &mut state.1 } |= 1 << unit;
    };
    let mut successors = Vec::new();
    for (index, unit) in system.units.iter().enumerate() {
        let mut next = state.clone();
        next.0 ^= 1 << index;
        if state.1 >> index & 1 == 1 {
            next.1 ^= 1 << index;
            successors.push((next, 1.0 / unit.repair.mean()));
        } else if state.0 >> index & 1 == 1 {
            unit.stock.iter().for_each(|&stock| next.2[stock].0 += 1);
            match unit.stock.filter(|&stock| next.2[stock].0 > system.stocks[stock].spares) {
                Some(stock) => next.2[stock].1.push(index),
                None => serve(&mut next, index),
            }
            successors.push((next, 1.0 / unit.failure.mean()));
        }
    }
    for (stock, (orders, queue)) in state.2.iter().enumerate().filter(|(_, (orders, _))| *orders > 0) {
        let mut next = state.clone();
        next.2[stock] = (orders - 1, queue.iter().skip(1).copied().collect());
        queue.iter().take(1).for_each(|&unit| serve(&mut next, unit));
        successors.push((next, *orders as f64 / system.stocks[stock].resupply.mean()));
    }
    successors
}

/// Each function at the end of the mission and on average, by doubling one tiny step of the dense plain chain.
fn by_dense_doubling(system: &System, mission: f64) -> Vec<(f64, f64)> {
    let mut states: Vec<Plain> = vec![((1 << system.units.len()) - 1, 0, vec![(0, vec![]); system.stocks.len()])];
    let mut rates = Vec::new();
    let mut from = 0;
    while from < states.len() {
        for (next, rate) in plain_successors(system, &states[from]) {
            if !states.contains(&next) {
                states.push(next.clone());
            }
            rates.push((from, states.iter().position(|state| *state == next).unwrap(), rate));
        }
        from += 1;
    }
    let size = states.len();
    let times = |row: &[f64], matrix: &[Vec<f64>]| {
        let mut product = vec![0.0; size];
        for (weight, other) in row.iter().zip(matrix) {
            let mut column = 0;
            while column < size {
                product[column] += weight * other[column];
                column += 1;
            }
        }
        product
    };
    let step = mission / 2_f64.powi(42);
    let mut matrix = vec![vec![0.0; size]; size];
    rates.into_iter().for_each(|(from, to, rate)| matrix[from][to] += rate * step);
    let mut mean: Vec<f64> = (0..size).map(|state| f64::from(state == 0)).collect();
    for _ in 0..42 {
        for (state, row) in matrix.iter_mut().enumerate() {
            row[state] += 1.0 - row.iter().sum::<f64>();
        }
        mean = times(&mean, &matrix).iter().zip(&mean).map(|(later, earlier)| (later + earlier) / 2.0).collect();
        matrix = matrix.iter().map(|row| times(row, &matrix)).collect();
    }
    let chance = |function: &Condition, chances: &[f64]| -> f64 {
        let up = states.iter().zip(chances).filter(|(state, _)| holds(&system.functions, function, state.0));
        up.map(|(_, chance)| chance).sum()
    };
    system.functions.iter().map(|function| (chance(function, &matrix[0]), chance(function, &mean))).collect()
}

fn assert_agrees_with_the_plain_chain(system: &System, mission: f64) {
    let found = exact(system, Some(mission)).unwrap();
    for (function, (at_end, mean)) in by_dense_doubling(system, mission).into_iter().enumerate() {
        let errors = [found.curve[function][CURVE_POINTS] - at_end, found.mission.as_ref().unwrap()[function] - mean];
        assert!(errors.iter().all(|error| error.abs() < 1e-9), "{errors:?}");
    }
}

#[test]
fn repairs_of_a_minute_over_ten_years() {
    let units = vec![unit(8_000.0, 1.0 / 60.0, Some(0)), unit(8_000.0, 1.0 / 60.0, Some(0)), unit(3e4, 48.0, Some(0))];
    let stiff = system(units, vec![stock(1, 9_000.0)], &["E1*E3", "2/3(E1+E2+E3)"]);
    for mission in [0.5, 5_000.0, 87_600.0] {
        assert_agrees_with_the_plain_chain(&stiff, mission);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn agrees_with_the_plain_chain(
        functions in any_functions(3),
        units in prop::collection::vec((0..2_usize, 0..4_usize, prop::option::weighted(0.9, 0..2_usize)), 3),
        stocks in prop::collection::vec((0..2_u64, 20.0..2_000.0), 2),
        mission in 10.0..10_000.0,
    ) {
        let units = units.into_iter().map(|(life, repair, stock)| {
            unit([300.0, 2_000.0][life], [0.0, 0.05, 80.0, 80.0][repair], stock)
        });
        let stocks = stocks.into_iter().map(|(spares, turnaround)| stock(spares, turnaround)).collect();
        assert_agrees_with_the_plain_chain(&System { units: units.collect(), stocks, functions }, mission);
    }
}
