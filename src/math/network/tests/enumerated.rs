//! Agreement with the enumeration of every stock of small random networks.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::math::testing::seeded;

const AMPLE: Duration = Duration::from_secs(600);

/// A stock's spend, its backorders, and the logarithm of each place's availability.
type Figures = (f64, f64, Vec<f64>);

fn splits(places: usize, most: u64) -> Vec<Vec<u64>> {
    let extended = |split: &Vec<u64>| {
        let split = split.clone();
        (0..=most - split.iter().sum::<u64>()).map(move |units| [&split[..], &[units]].concat())
    };
    (0..places).fold(vec![Vec::new()], |all, _| all.iter().flat_map(extended).collect())
}

fn figures(item: &Candidate, stock: &[u64]) -> Figures {
    let (mut backorders, mut logarithms) = (0.0, vec![0.0; stock.len()]);
    for echelon in &item.echelons {
        for (site, served) in echelon.sites.iter().zip(echelon.exactly(stock)) {
            backorders += served.backorders;
            logarithms[site.place] = -(1.0 + served.backorders / site.cushion).ln();
        }
    }
    (item.price * stock.iter().sum::<u64>().saturating_sub(item.owned) as f64, backorders, logarithms)
}

fn added(one: &Figures, other: &Figures) -> Figures {
    (one.0 + other.0, one.1 + other.1, one.2.iter().zip(&other.2).map(|(one, other)| one + other).collect())
}

fn summed_up((spend, backorders, logarithms): &Figures, ceilings: &[f64]) -> [f64; 3] {
    [*spend, *backorders, ceilings.iter().zip(logarithms).map(|(ceiling, ln)| ceiling * ln.exp()).sum()]
}

/// The spend, backorders and availability of every stock with up to `most` units of each item.
fn every_stock(items: &[Candidate], ceilings: &[f64], most: u64) -> Vec<[f64; 3]> {
    let all = items.iter().fold(vec![(0.0, 0.0, vec![0.0; ceilings.len()])], |before: Vec<Figures>, item| {
        let allowed = splits(ceilings.len(), item.most.unwrap_or(most).max(item.least)).into_iter();
        let own: Vec<_> = allowed
            .filter(|split| split.iter().sum::<u64>() >= item.least)
            .map(|split| figures(item, &split))
            .collect();
        before.iter().flat_map(|one| own.iter().map(move |other| added(one, other))).collect()
    });
    all.iter().map(|figures| summed_up(figures, ceilings)).collect()
}

fn reached(items: &[Candidate], ceilings: &[f64], plan: &Plan) -> [f64; 3] {
    let each = items.iter().zip(&plan.stock).map(|(item, stock)| figures(item, stock));
    summed_up(&each.reduce(|one, other| added(&one, &other)).unwrap(), ceilings)
}

/// Three places or four: a depot with sites, one that has a fleet too, or two depots.
fn any_network() -> impl Strategy<Value = (Vec<Candidate>, Vec<f64>)> {
    let site = (prop_oneof![1 => Just(0.0), 5 => 0.01..1.5], 0.05..1.0);
    let limits = (select(vec![0, 0, 0, 2]), 2..6_u64, select(vec![0, 0, 0, 1, 3]));
    let item = (prop::array::uniform3(site), prop_oneof![3 => 0.1..2.0, 1 => 2.0..6.0], 1..40_u32, limits);
    (0..4, prop::collection::vec(item, 1..4), prop::array::uniform4(0.05..0.25)).prop_map(
        |(shape, mut items, weights)| {
            items.truncate(if shape < 2 { 3 } else { 2 });
            let item = |(sites, turnaround, price, (least, most, owned)): ([(f64, f64); 3], f64, u32, _)| {
                let mut echelons = match shape {
                    0 => vec![echelon(0, turnaround, &sites[..2])],
                    1 | 2 => vec![echelon(0, turnaround, &sites)],
                    _ => vec![echelon(0, turnaround, &sites[..1]), echelon(2, turnaround, &sites[2..])],
                };
                if shape == 1 {
                    echelons[0].sites[2] = Site { place: 0, on_the_way: 0.0, has_shelf: false, ..echelons[0].sites[2] };
                }
                Candidate { echelons, price: price.into(), least, most: Some(most), owned }
            };
            let items: Vec<Candidate> = items.into_iter().map(item).collect();
            let is_site =
                |place| items[0].echelons.iter().flat_map(|echelon| &echelon.sites).any(|site| site.place == place);
            let ceilings =
                (0..if shape < 2 { 3 } else { 4 }).map(|place| if is_site(place) { weights[place] } else { 0.0 });
            let ceilings = ceilings.collect();
            (items, ceilings)
        },
    )
}

fn assert_cheapest(items: &[Candidate], ceilings: &[f64], stocks: &[[f64; 3]], targets: [Option<f64>; 2]) {
    let [backorders, availability] = targets;
    let meets = |stock: &[f64; 3]| {
        backorders.is_none_or(|most| stock[1] <= most * (1.0 + 1e-12))
            && availability.is_none_or(|least| stock[2] >= least * (1.0 - 1e-12))
    };
    let solved = |time| solve(items, ceilings, Goal::Cheapest { backorders, availability }, Some(0.0), time);
    let Some(least) = stocks.iter().filter(|stock| meets(stock)).map(|stock| stock[0]).reduce(f64::min) else {
        return assert!(solved(AMPLE).is_err());
    };
    if targets.contains(&None) {
        let plan = solved(AMPLE).unwrap();
        assert_eq!((plan.spend, plan.bound, plan.proven), (least, least, true), "{targets:?}");
    }
    for plan in [AMPLE, Duration::ZERO].into_iter().flat_map(solved) {
        let reached = reached(items, ceilings, &plan);
        assert!(meets(&reached) && reached[0] == plan.spend, "{plan:?} gives {reached:?}");
        assert!(plan.bound <= least * (1.0 + 1e-9) && (!plan.proven || plan.spend == least), "{plan:?}, not {least}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_cheapest_stocks_are_found((items, ceilings) in any_network(), picks in any::<[Index; 2]>(), ease in select(vec![1.0, 1.001, 0.99])) {
        let stocks = every_stock(&items, &ceilings, 0);
        let (backorders, availability) = (Some(picks[0].get(&stocks)[1] * ease), Some(picks[1].get(&stocks)[2] / ease));
        for targets in [[backorders, None], [None, availability], [backorders, availability]] {
            assert_cheapest(&items, &ceilings, &stocks, targets);
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_best_stocks_within_a_budget_are_found((items, ceilings) in any_network(), pick in any::<Index>()) {
        let stocks = every_stock(&items, &ceilings, 0);
        let budget = pick.get(&stocks)[0];
        for (by_availability, figure, better) in [(false, 1, -1.0), (true, 2, 1.0)] {
            let best_for = |spend: f64| {
                better * stocks.iter().filter(|stock| stock[0] <= spend).map(|stock| better * stock[figure]).fold(f64::MIN, f64::max)
            };
            let plan = solve(&items, &ceilings, Goal::BestWithin { budget, by_availability }, Some(0.0), AMPLE).unwrap();
            let reached = reached(&items, &ceilings, &plan);
            prop_assert!(plan.proven && reached[0] <= budget);
            assert_close(reached[figure], best_for(budget), 1e-9);
            assert_close(plan.bound, best_for(budget), 1e-9);
            prop_assert!(plan.curve.iter().all(|(spend, value)| better * value <= better * best_for(*spend) + 1e-12));
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// With no limit on the units and a long pipeline, most depot stocks are never tried.
    #[test]
    fn no_depot_stock_that_matters_is_left_out(
        sites in prop::array::uniform2((0.1..3.0, 0.3..1.0)),
        turnaround in 4.0..12.0,
        (backorders, availability) in (0.2..12.0, 0.3..0.85),
    ) {
        let echelons = vec![echelon(0, turnaround, &sites)];
        let (items, ceilings) = ([Candidate { echelons, price: 3.0, least: 0, most: None, owned: 0 }], [0.0, 0.3, 0.65]);
        let stocks = every_stock(&items, &ceilings, 40);
        assert_cheapest(&items, &ceilings, &stocks, [Some(backorders), None]);
        assert_cheapest(&items, &ceilings, &stocks, [None, Some(availability)]);
    }
}
