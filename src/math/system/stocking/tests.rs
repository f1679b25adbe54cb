use proptest::prelude::*;

use super::*;
use crate::math::system::testing::{any_functions, stock, system, unit};
use crate::math::system::{Condition, Law, exact};
use crate::math::testing::seeded;

const EFFORT: Effort = Effort { seed: 1, runs: None };
const MOST: u64 = 3;

fn priced(prices: &[f64]) -> Vec<Offer> {
    prices.iter().map(|&price| Offer { price, least: 0, most: None, owned: 0 }).collect()
}

fn spend(offers: &[Offer], spares: &[u64]) -> f64 {
    offers.iter().zip(spares).map(|(offer, held)| offer.spend(*held)).sum()
}

/// The spend and the availability of every stock that the offers allow.
fn enumerated(system: &System, offers: &[Offer]) -> Vec<(f64, f64)> {
    let mut all = vec![Vec::new()];
    for offer in offers {
        let longer = |spares: &Vec<u64>| {
            (offer.least..=offer.most.unwrap()).map(|held| [&spares[..], &[held]].concat()).collect::<Vec<_>>()
        };
        all = all.iter().flat_map(longer).collect();
    }
    let availability = |spares: &[u64]| *exact(&system.with_spares(spares), None).unwrap().steady.last().unwrap();
    all.iter().map(|spares| (spend(offers, spares), availability(spares))).collect()
}

/// Six units on three stocks, under any conditions, or under those and one more unit in series.
fn any_system() -> impl Strategy<Value = (System, Vec<Offer>)> {
    let any_unit = (prop::sample::select(vec![800.0, 3000.0]), prop::option::weighted(0.9, 0..3usize));
    let any_offer = (1..40u32, 0..2u64, 0..3u64).prop_map(|(price, least, owned)| Offer {
        price: price.into(),
        least,
        most: Some(MOST),
        owned,
    });
    let parts =
        (prop::collection::vec(any_unit, 6), any_functions(4), any::<bool>(), prop::collection::vec(any_offer, 3));
    parts.prop_map(|(units, mut functions, is_in_series, offers)| {
        functions.extend(
            is_in_series.then(|| Condition::All(vec![Condition::Function(1), Condition::Unit(4), Condition::Unit(5)])),
        );
        let units = units.into_iter().map(|(mtbf, stock)| unit(mtbf, 20.0, stock)).collect();
        (System { units, stocks: vec![stock(0, 300.0), stock(0, 900.0), stock(0, 500.0)], functions }, offers)
    })
}

/// With the groups that the conditions give, and then with none, so that branch and bound does all the work.
fn both_ways(system: &System, offers: &[Offer], goal: Goal) -> [Result<Stocking, Refusal>; 2] {
    let function = system.functions.len() - 1;
    let (problem, mut steady) = (Problem { system, function, offers, goal }, Steady::new(system, function).unwrap());
    let search = Search {
        offers,
        ranges: problem.ranges(NEVER_OUT[0]).unwrap(),
        is_monotone: groups::is_monotone(system, function),
        availability: &mut |spares| Ok(steady.availability(spares).unwrap()),
        goes_on: &|| true,
        least_tries: 0,
    };
    [problem.solve(None, EFFORT, Duration::MAX), search.run(goal, &[])]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_search_agrees_with_enumeration((system, offers) in any_system(), pick: prop::sample::Index) {
        let all = enumerated(&system, &offers);
        let (budget, reached) = *pick.get(&all);
        let target = reached - 1e-9;
        let cheapest = all.iter().filter(|(_, value)| *value >= target).map(|(spend, _)| *spend).fold(f64::MAX, f64::min);
        for found in both_ways(&system, &offers, Goal::Reach(target)).map(Result::unwrap) {
            prop_assert_eq!((spend(&offers, &found.spares), found.basis), (cheapest, Basis::Exact { proven: true, bound: cheapest }));
            prop_assert!(found.availability >= target - ROUNDING);
        }
        let best = all.iter().filter(|(spend, _)| *spend <= budget).map(|(_, value)| *value).fold(0.0, f64::max);
        for found in both_ways(&system, &offers, Goal::Within(budget)).map(Result::unwrap) {
            prop_assert!(spend(&offers, &found.spares) <= budget && (found.availability - best).abs() < 1e-10);
        }
        let highest = all.iter().map(|(_, value)| *value).fold(0.0, f64::max);
        for found in both_ways(&system, &offers, Goal::Reach(highest + 1e-6)) {
            prop_assert!(matches!(found, Err(Refusal::OutOfReach { .. })), "{found:?}");
        }
    }
}

fn pair_and_single() -> System {
    let units = vec![unit(2000.0, 10.0, Some(0)), unit(2000.0, 10.0, Some(0)), unit(4000.0, 10.0, Some(1))];
    system(units, vec![stock(0, 400.0); 2], &["(E1+E2)*E3"])
}

#[test]
fn a_search_with_no_time_gives_a_stock_that_meets_the_target_and_no_proof() {
    let (system, offers) = (pair_and_single(), priced(&[10.0, 7.0]));
    let found = Problem { system: &system, function: 0, offers: &offers, goal: Goal::Reach(0.995) }
        .solve(None, EFFORT, Duration::ZERO)
        .unwrap();
    assert!(exact(&system.with_spares(&found.spares), None).unwrap().steady[0] >= 0.995);
    assert!(matches!(found.basis, Basis::Exact { proven: false, bound } if bound <= spend(&offers, &found.spares)));
}

#[test]
fn a_long_descent_stops_with_the_time() {
    let (offers, mut trials) = (priced(&[1.0; 40]), 0);
    let mut availability = |spares: &[u64]| {
        trials += 1;
        Ok(spares.iter().map(|held| 1.0 - 0.5f64.powi(*held as i32 + 1)).product())
    };
    let search = Search {
        offers: &offers,
        ranges: vec![(0, 20); 40],
        is_monotone: true,
        availability: &mut availability,
        goes_on: &|| false,
        least_tries: 100,
    };
    let found = search.run(Goal::Within(10.0), &[]).unwrap();
    assert!(trials < 200 && spend(&offers, &found.spares) <= 10.0, "{trials}");
    assert!(matches!(found.basis, Basis::Exact { proven: false, .. }));
}

#[test]
fn simulation_finds_the_stock_of_the_exact_method_and_gives_an_interval() {
    let (mut system, offers) = (pair_and_single(), priced(&[10.0, 7.0]));
    let solve = |system: &System, mission| {
        let problem = Problem { system, function: 0, offers: &offers, goal: Goal::Reach(0.988) };
        problem.solve(mission, Effort { seed: 1, runs: Some(1500) }, Duration::MAX)
    };
    let exactly = solve(&system, None).unwrap();
    // The steady state does not depend on the law of a replacement that takes so little time.
    system.units[2].repair = Law::Fixed(10.0);
    assert_eq!(solve(&system, None).unwrap_err(), Refusal::NoMission);
    let simulated = solve(&system, Some(100_000.0)).unwrap();
    assert_eq!(simulated.spares, exactly.spares);
    let Basis::Simulated { low, high } = simulated.basis else { panic!("{simulated:?}") };
    assert!(
        low >= 0.988 && low - 3e-4 < exactly.availability && exactly.availability < high + 3e-4,
        "{simulated:?} {exactly:?}"
    );
}

#[test]
fn common_numbers_never_make_one_more_spare_look_harmful_where_nothing_waits() {
    let system = pair_and_single();
    let common = Common::new(&system, 0, 20_000.0, 1, 20_000).unwrap();
    assert_eq!(common.availability(&[12, 12]), common.availability(&[13, 14]));
    assert!(common.availability(&[12, 0]) < common.availability(&[12, 1]));
}
