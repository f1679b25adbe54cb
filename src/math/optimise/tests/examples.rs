//! The sample workbooks, edge cases and large tables.

use super::*;

fn expected(file: &str, model: &str) -> (Vec<u64>, f64) {
    let all: serde_json::Value = serde_json::from_str(include_str!("../../../../tests/samples/expected.json")).unwrap();
    let optimum = &all[file]["optimum"][model];
    (serde_json::from_value(optimum["stock"].clone()).unwrap(), optimum["cost"].as_f64().unwrap())
}

#[test]
fn the_risk_sample_has_its_known_optimum() {
    let rows = [
        [2.0, 3e5, 0.0, 1000.0, 10.0],
        [3.0, 15e5, 0.0, 5000.0, 200.0],
        [5.0, 25e5, 0.0, 500.0, 70.0],
        [4.0, 30e5, 0.0, 3000.0, 50.0],
        [5.0, 50e5, 0.0, 200.0, 30.0],
        [3.0, 0.5e5, 0.0, 3000.0, 30.0],
        [7.0, 3e5, 0.0, 400.0, 50.0],
        [5.0, 5e5, 0.0, 3000.0, 70.0],
        [4.0, 4e5, 0.0, 2000.0, 150.0],
        [2.0, 12e5, 0.0, 100.0, 25.0],
    ];
    let solution = proven(&table(20.0, rows), risk_at_most(0.01));
    assert_eq!((solution.stock, solution.spend), expected("stock.xlsx", "stockout"));
}

#[test]
fn the_availability_sample_has_its_known_optimum_under_each_model() {
    let rows = [
        [2.0, 3e5, 20.0, 1000.0, 10.0],
        [3.0, 15e5, 50.0, 5000.0, 200.0],
        [5.0, 25e5, 100.0, 500.0, 70.0],
        [4.0, 30e5, 25.0, 3000.0, 50.0],
        [5.0, 50e5, 25.0, 600.0, 30.0],
        [3.0, 0.5e5, 40.0, 1000.0, 60.0],
        [7.0, 3e5, 30.0, 400.0, 50.0],
        [5.0, 5e5, 10.0, 3000.0, 70.0],
        [4.0, 4e5, 150.0, 2000.0, 150.0],
        [2.0, 12e5, 300.0, 500.0, 25.0],
    ];
    for (model, name) in [(Model::Stockout, "stockout"), (Model::Backorder, "backorder")] {
        let solution = proven(&table(100.0, rows), availability_at_least(0.97, model));
        assert_eq!((solution.stock, solution.spend), expected("availability.xlsx", name));
    }
}

#[test]
fn no_time_still_gives_an_acceptable_stock_and_a_valid_bound() {
    let table = large_table(300);
    let (optimum, hasty) =
        (proven(&table, risk_at_most(0.05)), solve(&table, risk_at_most(0.05), Duration::ZERO).unwrap());
    assert!(!hasty.proven && answers(&table, &hasty.stock, risk_at_most(0.05)));
    assert!(hasty.bound <= optimum.spend && optimum.spend <= hasty.spend && hasty.spend < 1.01 * hasty.bound);
}

#[test]
fn the_cheapest_spend_is_the_least_budget_that_meets_the_target() {
    let table = large_table(400);
    let cheapest = proven(&table, availability_at_least(0.99, Model::Backorder)).spend;
    let best = |budget| proven(&table, Question::BestWithin { budget, measure: BACKORDER }).bound;
    assert!(best(cheapest) >= 0.99 && best(cheapest - 0.01) < 0.99);
}

#[test]
fn a_dear_item_among_cheap_ones_is_proven_too() {
    let cheap = large_table(300);
    let dear = candidate(1.0, 2e5);
    // The dear item's stock leaves the others a risk of their own to meet.
    let with_dear_stock = |s: u64| {
        let rest = total_risk([0.95_f64.ln() - dear.item().tails(s).ln_at_most()]);
        s as f64 * dear.price + proven(&cheap, risk_at_most(rest)).spend
    };
    let expected = (3..7).map(with_dear_stock).fold(f64::INFINITY, f64::min);
    assert_close(proven(&[cheap.clone(), vec![dear]].concat(), risk_at_most(0.05)).spend, expected, 1e-12);
}

#[test]
fn identical_items_share_the_stock_evenly_under_a_risk() {
    // The logarithm of the Poisson law's distribution function is concave, so even shares are the best.
    let table = vec![candidate(2.0, 7.5); 5000];
    let stock = proven(&table, risk_at_most(0.1)).stock;
    let [low, high] = [9, 10].map(|s| table[0].item().tails(s).ln_at_most());
    let raised = ((0.9_f64.ln() - 5000.0 * low) / (high - low)).ceil();
    assert_eq!(stock.iter().sum::<u64>(), 9 * 5000 + raised as u64);
}

#[test]
fn of_equal_spends_the_lower_risk_wins() {
    let table = [candidate(0.10, 5.0), candidate(0.12, 5.0), candidate(0.11, 5.0)];
    assert_eq!(proven(&table, risk_at_most(0.25)).stock, [0, 1, 0]);
}

#[test]
fn a_pipeline_of_a_million_gets_its_quantile() {
    // scipy.stats.poisson.ppf(0.99, 1e6)
    assert_eq!(proven(&[candidate(1e6, 1.0), candidate(1e-9, 1.0)], risk_at_most(0.01)).stock, [1_002_327, 0]);
    let hopeless = proven(&[candidate(1e6, 1.0)], Question::BestWithin { budget: 10.0, measure: Yardstick::Risk });
    assert_eq!(hopeless.bound, 1.0);
}

#[test]
fn free_items_hold_no_unit_too_many() {
    let mut table = large_table(40);
    table.iter_mut().step_by(2).for_each(|one| one.price = 0.0);
    let stock = proven(&table, risk_at_most(0.05)).stock;
    for index in (0..40).step_by(2).filter(|&index| stock[index] > 0) {
        let mut fewer = stock.clone();
        fewer[index] -= 1;
        assert!(stock[index] < 30 && !answers(&table, &fewer, risk_at_most(0.05)));
    }
}

#[test]
fn a_budget_buys_nothing_of_negligible_use() {
    // For a mean of 1, P(X > 16) is 1.1e-15 and P(X > 17) is 6.1e-17.
    let question = Question::BestWithin { budget: f64::INFINITY, measure: Yardstick::Risk };
    assert_eq!(proven(&[candidate(1.0, 0.0), candidate(1.0, 3.0)], question).stock, [17, 17]);
}

#[test]
fn decimal_prices_add_up_as_typed() {
    let table = [0.1, 0.2].map(|price| Candidate { least: 1, ..candidate(1.0, price) });
    let within = |budget| Question::BestWithin { budget, measure: STOCKOUT };
    assert_eq!(proven(&table, within(0.3)).spend, 0.3);
    assert_eq!(solve(&table, within(0.299), AMPLE), Err(Infeasible::Budget { least_spend: 0.3 }));
}

#[test]
fn an_unreachable_risk_names_the_capped_items() {
    let capped = |mean| Candidate { most: Some(0), ..candidate(mean, 1.0) };
    let table = [capped(0.1), candidate(9.0, 1.0), capped(0.4)];
    let Err(Infeasible::Risk { lowest, limiting }) = solve(&table, risk_at_most(0.1), AMPLE) else { panic!() };
    assert_close(lowest, 1.0 - (-0.5_f64).exp(), 1e-12);
    assert_eq!(limiting, [2, 0]);
    assert_eq!(solve(&table[1..2], risk_at_most(0.0), AMPLE), Err(Infeasible::Risk { lowest: 0.0, limiting: vec![] }));
}

#[test]
fn an_unreachable_availability_names_the_worst_down_times() {
    let table = [candidate(1.0, 1.0), candidate(10.0, 1.0)];
    let refusal = solve(&table, availability_at_least(0.999_999, Model::Stockout), AMPLE);
    let Err(Infeasible::Availability { highest, limiting }) = refusal else { panic!() };
    assert_close(highest, 1.0 / (1.0 + 1e-6) / (1.0 + 1e-5), 1e-14);
    assert_eq!(limiting, [1, 0]);
    assert!(proven(&table, availability_at_least(highest, Model::Stockout)).spend < 70.0);
}

#[test]
fn absurd_input_is_refused_and_an_empty_table_is_not() {
    for absurd in [candidate(2e9, 1.0), candidate(f64::NAN, 1.0), candidate(1.0, -1.0), candidate(1.0, f64::INFINITY)] {
        assert_eq!(solve(std::slice::from_ref(&absurd), risk_at_most(0.1), AMPLE), Err(Infeasible::TooLarge));
        assert_eq!(curve(&[absurd], Yardstick::Risk, 0.0, 1.0, 5), []);
    }
    assert_eq!(proven(&[], risk_at_most(0.0)).spend, 0.0);
    assert_eq!(proven(&[], Question::BestWithin { budget: 0.0, measure: STOCKOUT }).bound, 1.0);
}

#[test]
fn the_curve_spreads_over_its_range_even_for_identical_items() {
    let found = curve(&vec![candidate(2.0, 1.0); 10_000], Yardstick::Risk, 100_000.0, 110_000.0, 11);
    assert_eq!(found.len(), 11);
    let [low, high] = [10, 11].map(|s| candidate(2.0, 1.0).item().tails(s).ln_at_most());
    for (index, (spend, risk)) in found.into_iter().enumerate() {
        assert_close(spend, 100_000.0 + 1000.0 * index as f64, 0.003);
        assert_close(risk, total_risk([(110_000.0 - spend) * low, (spend - 100_000.0) * high]), 1e-10);
    }
}
