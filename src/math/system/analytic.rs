//! The probability of each function when the units are independent.

use super::Condition;
use super::bdd::{Diagram, NODE_LIMIT};
use super::check::post_order;
use super::gates::Gates;

/// What the functions may spend between them when they have to be taken one by one.
const SEPARATE_ALLOWANCE: usize = 4 * NODE_LIMIT;
/// What a function still gets once that is spent.
const SMALLEST_ALLOWANCE: usize = 2_000;

/// Exact with repeated units. A function has no value past [`NODE_LIMIT`], or if it rests on a unit given as NaN.
pub fn probabilities(functions: &[Condition], units: &[f64]) -> Vec<Option<f64>> {
    evaluate(&Gates::of_all(functions), units, &mut { NODE_LIMIT })
        .unwrap_or_else(|| one_by_one(functions, units, SEPARATE_ALLOWANCE))
}

/// Gives each function its own order of units, and keeps one that is too large from costing the others their values.
fn one_by_one(functions: &[Condition], units: &[f64], mut left: usize) -> Vec<Option<f64>> {
    let mut values = vec![None; functions.len()];
    let mut too_large = vec![false; functions.len()];
    let mut seen = vec![false; functions.len()];
    for start in 0..functions.len() {
        for function in post_order(start, &mut seen, |function| functions[function].functions()) {
            too_large[function] = true;
            if functions[function].functions().iter().any(|&other| too_large.get(other) == Some(&true)) {
                continue;
            }
            let granted = left.clamp(SMALLEST_ALLOWANCE, NODE_LIMIT);
            let mut allowance = granted;
            if let Some(found) = evaluate(&Gates::of(functions, [function]), units, &mut allowance) {
                (values[function], too_large[function]) = (found[function], false);
            }
            left = left.saturating_sub(granted - allowance);
        }
    }
    values
}

fn evaluate(gates: &Gates, units: &[f64], allowance: &mut usize) -> Option<Vec<Option<f64>>> {
    let order = gates.units();
    let diagram = Diagram::new(gates, &order, allowance)?;
    let mut values = vec![0.0, 1.0];
    for node in &diagram.nodes[2..] {
        let up = units.get(order[node.level as usize - 1]).copied().unwrap_or(f64::NAN);
        values.push(up * values[node.up as usize] + (1.0 - up) * values[node.down as usize]);
    }
    Some(diagram.roots.iter().map(|&root| Some(values[root as usize]).filter(|value| value.is_finite())).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use statrs::distribution::{Binomial, DiscreteCDF};

    use super::*;
    use crate::math::system::testing::{BRIDGE, any_functions, by_truth_table, condition};
    use crate::math::testing::{assert_close, seeded};

    #[test]
    fn a_bridge_counts_each_unit_once() {
        assert_close(probabilities(&[condition(BRIDGE)], &[0.9; 5])[0].unwrap(), 0.97848, 1e-14);
    }

    #[test]
    fn a_large_vote_is_binomial() {
        let vote = Condition::AtLeast(980, (0..1_000).map(Condition::Unit).collect());
        let expected = Binomial::new(0.98, 1_000).unwrap().sf(979);
        assert_close(probabilities(&[vote], &[0.98; 1_000])[0].unwrap(), expected, 1e-10);
    }

    #[test]
    fn a_deep_diagram_needs_no_stack() {
        let series = Condition::All((0..20_000).map(Condition::Unit).collect());
        let found = probabilities(&[series, condition("~F1")], &vec![0.9999; 20_000]);
        assert_close(found[1].unwrap(), 1.0 - 0.9999_f64.powi(20_000), 1e-10);
    }

    #[test]
    fn a_function_past_the_limit_spares_the_others() {
        let vote = Condition::AtLeast(100, (0..200).map(Condition::Unit).collect());
        let functions = [vote, condition("F1*E1"), condition("E1+E2")];
        assert_eq!(one_by_one(&functions, &[0.5; 200], 0), [None, None, Some(0.75)]);
    }

    #[test]
    fn an_unknown_availability_touches_only_its_functions() {
        assert_eq!(probabilities(&[condition("E1"), condition("E1+E2")], &[0.5, f64::NAN]), [Some(0.5), None]);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn agrees_with_the_truth_table(functions in any_functions(6), units in prop::array::uniform6(0.0..=1.0)) {
            for found in [probabilities(&functions, &units), one_by_one(&functions, &units, NODE_LIMIT)] {
                for (function, value) in found.into_iter().enumerate() {
                    assert_close(value.unwrap(), by_truth_table(&functions, function, &units), 1e-12);
                }
            }
        }
    }
}
