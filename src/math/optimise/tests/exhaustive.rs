//! Agreement with exhaustive search on small random tables.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::math::testing::seeded;

fn any_candidate() -> impl Strategy<Value = Candidate> {
    let mean = prop_oneof![1 => select(vec![0.0, 1e-9, 1.0]), 6 => 0.01..5.0];
    let pipeline = (mean, prop_oneof![2 => Just(0.0), 1 => 0.01..20.0])
        .prop_map(|(mean, dispersion)| Pipeline { mean, dispersion });
    let price = prop_oneof![
        3 => select(vec![0.0, 10.0, 10.0, 25.0, 40.0]),
        4 => (1..5000).prop_map(|cents| f64::from(cents) / 100.0),
        1 => 0.1..50.0,
    ];
    let times = (100.0..1e4, select(vec![0.0, 3.0, 40.0]), 10.0..5000.0);
    let limits = (select(vec![0, 0, 0, 1, 2]), 0..6_u64, select(vec![0, 0, 0, 1, 3, 9]));
    (pipeline, price, times, limits).prop_map(
        |(pipeline, price, (up_time, down_time, turnaround), (least, span, owned))| {
            let item = Item { pipeline, up_time, down_time, turnaround };
            Candidate { losses: Losses::Of(item), price, least, most: Some(least + span), owned }
        },
    )
}

/// Up to five items, often with repeats.
fn any_table() -> impl Strategy<Value = Vec<Candidate>> {
    (prop::collection::vec(any_candidate(), 1..6), prop::collection::vec(any::<Index>(), 0..4)).prop_map(
        |(mut table, repeats)| {
            repeats.iter().for_each(|repeat| table.push(repeat.get(&table).clone()));
            table.truncate(5);
            table
        },
    )
}

/// The spend, risk and availability of every stock within the limits.
fn every_stock(candidates: &[Candidate], model: Model) -> Vec<[f64; 3]> {
    let mut sums = vec![[0.0; 3]];
    for one in candidates {
        let option = |s: u64| {
            let tails = one.item().tails(s);
            [spend(std::slice::from_ref(one), &[s]), tails.ln_at_most(), one.item().ln_availability(tails, model)]
        };
        let options: Vec<_> = (one.least..=one.most.unwrap()).map(option).collect();
        sums = sums.iter().flat_map(|a| options.iter().map(|b| [a[0] + b[0], a[1] + b[1], a[2] + b[2]])).collect();
    }
    sums.into_iter().map(|[spend, risk, up]| [spend, total_risk([risk]), total_availability([up])]).collect()
}

fn any_model() -> impl Strategy<Value = Model> {
    select(vec![Model::Stockout, Model::Backorder])
}

/// The best figure within a budget.
fn best_figure(stocks: &[[f64; 3]], budget: f64, measure: Yardstick) -> Option<f64> {
    let affordable = stocks.iter().filter(|stock| stock[0] <= budget * (1.0 + 1e-14));
    match measure {
        Yardstick::Sum => unreachable!(),
        Yardstick::Risk => affordable.map(|stock| stock[1]).reduce(f64::min),
        Yardstick::Availability(_) => affordable.map(|stock| stock[2]).reduce(f64::max),
    }
}

/// The highest ln A at each whole budget up to `most`, by the textbook recurrence over every stock.
fn best_by_budget(candidates: &[Candidate], model: Model, most: usize) -> Vec<f64> {
    candidates.iter().fold(vec![0.0; most + 1], |before, one| {
        let gains: Vec<_> = (0..70).map(|s| one.item().ln_availability(one.item().tails(s), model)).collect();
        let best = |budget: usize| {
            let options = before[..=budget].iter().rev().step_by(one.price as usize).zip(&gains);
            options.map(|(rest, gain)| rest + gain).fold(f64::NEG_INFINITY, f64::max)
        };
        (0..=most).map(best).collect()
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Too little money for every long pipeline, so some items, or some of a set of identical ones, get nothing.
    #[test]
    fn leaps_agree_with_the_textbook_recurrence(
        kinds in prop::collection::vec((0.5..20.0, 1..9, 1..6_usize), 2..7),
        model in any_model(),
        budget in 20..600_usize,
    ) {
        let copies = |&(mean, price, count)| vec![candidate(mean, f64::from(price)); count];
        let table: Vec<_> = kinds.iter().flat_map(copies).collect();
        let best = best_by_budget(&table, model, budget);
        let question = Question::BestWithin { budget: budget as f64, measure: Yardstick::Availability(model) };
        assert_close(proven(&table, question).bound, best[budget].exp(), 1e-9);

        let target = best[budget].exp() * (1.0 - 1e-7);
        let least = best.iter().position(|ln| ln.exp() >= target).unwrap();
        prop_assert_eq!(proven(&table, availability_at_least(target, model)).spend, least as f64);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn extreme_figures_still_give_an_acceptable_stock(
        items in prop::collection::vec(
            (select(vec![0.0, 1e-300, 1e-9, 0.3, 40.0, 3000.0]), select(vec![0.0, 1e-12, 0.01, 7.0, 1e9])),
            1..5,
        ),
        limit in select(vec![1e-300, 1e-12, 0.5, 0.99, 1.0 - 1e-15]),
        budget in select(vec![0.0, 1e-9, 100.0, 1e12, f64::MAX]),
    ) {
        let table: Vec<_> = items.iter().map(|&(mean, price)| candidate(mean, price)).collect();
        let both = Question::Cheapest { max_risk: Some(limit), availability: Some(limit.min(0.9)), model: Model::Backorder };
        let within = |measure| Question::BestWithin { budget, measure };
        for question in [risk_at_most(limit), both, within(Yardstick::Risk), within(STOCKOUT)] {
            let solution = solve(&table, question, Duration::from_millis(50)).unwrap();
            prop_assert!(answers(&table, &solution.stock, question) && solution.bound.is_finite());
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    /// The targets are some stocks' own figures, to the last bit or a little off.
    #[test]
    fn the_cheapest_stock_is_found(
        table in any_table(),
        model in any_model(),
        picks in any::<[Index; 2]>(),
        factor in select(vec![1.0, 1.0, 0.999, 1.001]),
    ) {
        let stocks = every_stock(&table, model);
        let risk = Some(picks[0].get(&stocks)[1] * factor);
        let up = Some(picks[1].get(&stocks)[2] * factor).filter(|&up| up != 1.0);
        for (max_risk, availability) in [(risk, None), (None, up), (risk, up)] {
            let question = Question::Cheapest { max_risk, availability, model };
            let least_spend = |margin: f64| {
                let meets = |stock: &&[f64; 3]| {
                    max_risk.is_none_or(|limit| stock[1] <= limit * (1.0 - margin))
                        && availability.is_none_or(|limit| stock[2] >= limit * (1.0 + margin))
                };
                stocks.iter().filter(meets).map(|stock| stock[0]).reduce(f64::min)
            };
            let Some(expected) = least_spend(0.0) else {
                prop_assert!(solve(&table, question, AMPLE).is_err());
                continue;
            };
            let solution = proven(&table, question);
            prop_assert_eq!(solution.bound, solution.spend);
            // Swapping the stocks of identical items changes the order of a sum, and so perhaps its last bit.
            let has_twins = (0..table.len()).any(|index| table[..index].contains(&table[index]));
            let at_most = if has_twins { least_spend(1e-14).unwrap_or(f64::INFINITY) } else { expected };
            prop_assert!(solution.spend <= at_most * (1.0 + 1e-10), "{solution:?} for {question:?}, not {expected}");

            let hasty = solve(&table, question, Duration::ZERO).unwrap();
            prop_assert!(answers(&table, &hasty.stock, question) && hasty.bound <= expected * (1.0 + 1e-10));
        }
    }

    #[test]
    fn the_best_stock_within_a_budget_is_found(
        table in any_table(),
        model in any_model(),
        pick in any::<Index>(),
        factor in select(vec![1.0, 1.0, 0.9, 1.1]),
    ) {
        let stocks = every_stock(&table, model);
        let budget = pick.get(&stocks)[0] * factor;
        for (measure, better) in [(Yardstick::Risk, -1.0), (Yardstick::Availability(model), 1.0)] {
            let question = Question::BestWithin { budget, measure };
            let Some(expected) = best_figure(&stocks, budget, measure) else {
                let refused = matches!(solve(&table, question, AMPLE), Err(Infeasible::Budget { .. }));
                prop_assert!(refused);
                continue;
            };
            let solution = proven(&table, question);
            prop_assert_eq!(solution.bound, figure(&table, &solution.stock, measure));
            prop_assert!((solution.bound - expected).abs() <= 2e-15 + 1e-9 * expected, "{solution:?}, not {expected}");

            let hasty = solve(&table, question, Duration::ZERO).unwrap();
            prop_assert!(answers(&table, &hasty.stock, question));
            prop_assert!(better * (hasty.bound - expected) >= -2e-15 - 1e-9 * expected);
        }
    }

    #[test]
    fn each_point_of_the_curve_is_the_best_for_its_spend(
        table in any_table(),
        model in any_model(),
        (from, span) in (0.0..200.0, 0.0..400.0),
        points in 1..12_usize,
    ) {
        let stocks = every_stock(&table, model);
        for measure in [Yardstick::Risk, Yardstick::Availability(model)] {
            let curve = curve(&table, measure, from, from + span, points);
            prop_assert!((1..=points).contains(&curve.len()) && curve.is_sorted_by(|a, b| a.0 < b.0));
            for (spend, found) in curve {
                let expected = best_figure(&stocks, spend, measure).unwrap();
                prop_assert!((found - expected).abs() <= 2e-15 + 1e-9 * expected, "{found} at {spend}, not {expected}");
            }
        }
    }

    /// Two items with long ladders and no `most`: for each stock of one, the other's least stock is plain to find.
    #[test]
    fn long_ladders_skip_no_stock_that_matters(
        means in [0.5..80.0, 0.5..80.0],
        prices in [1..300, 1..300],
        model in any_model(),
        (max_risk, share) in (prop::option::of(0.001..0.999), 0.001..0.999),
    ) {
        let table = [0, 1].map(|k| candidate(means[k], f64::from(prices[k])));
        let [worst, best] = [0, 160].map(|s| figure(&table, &[s, s], Yardstick::Availability(model)));
        let question = Question::Cheapest { max_risk, availability: Some(worst + share * (best - worst)), model };
        let (mut second, mut expected) = (160, f64::INFINITY);
        for first in (0..160).filter(|&first| answers(&table, &[first, 160], question)) {
            while second > 0 && answers(&table, &[first, second - 1], question) {
                second -= 1;
            }
            expected = expected.min(spend(&table, &[first, second]));
        }
        prop_assert_eq!(proven(&table, question).spend, expected);
    }
}
