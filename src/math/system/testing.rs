//! Systems and plain reference methods for the tests.

use proptest::prelude::*;

use super::{Condition, Law, Stock, System, Unit, parse};

pub const BRIDGE: &str = "E1*E2 + E3*E4 + E1*E5*E4 + E3*E5*E2";

/// `E1` is unit 0 and `F1` function 0.
pub fn condition(text: &str) -> Condition {
    let index = |number| Some(number as usize - 1);
    parse(text, &index, &index).unwrap()
}

pub fn exponential(mean: f64) -> Law {
    Law::Exponential { mean }
}

pub fn unit(mtbf: f64, mdt: f64, stock: Option<usize>) -> Unit {
    Unit { failure: exponential(mtbf), repair: exponential(mdt), stock, rests_when: None }
}

pub fn stock(spares: u64, turnaround: f64) -> Stock {
    Stock { spares, resupply: exponential(turnaround) }
}

pub fn system(units: Vec<Unit>, stocks: Vec<Stock>, functions: &[&str]) -> System {
    System { units, stocks, functions: functions.iter().map(|text| condition(text)).collect() }
}

pub const SAMPLE_MISSION: f64 = 20_000.0;

/// The architecture of `system.xlsx`.
pub fn sample() -> System {
    let mut units = vec![unit(25_000.0, 100.0, Some(0))];
    units.extend(vec![unit(2_000.0, 200.0, Some(1)); 2]);
    units.extend(vec![unit(25_000.0, 2_000.0, Some(0)); 4]);
    system(units, vec![stock(1, 2_000.0), stock(2, 1_000.0)], &["E1", "E2+E3", "2/3(E4+E5+E6)", "F1*F2*F3"])
}

/// One column of the expected results of `system.xlsx`.
pub fn sample_answers(key: &str) -> Vec<f64> {
    let all: serde_json::Value = serde_json::from_str(include_str!("../../../tests/samples/expected.json")).unwrap();
    all["system.xlsx"]["tables"][0]["rows"].as_array().unwrap().iter().map(|row| row[key].as_f64().unwrap()).collect()
}

/// Bit i of `up` is the state of unit i.
pub fn holds(functions: &[Condition], condition: &Condition, up: usize) -> bool {
    let count = |parts: &[Condition]| parts.iter().filter(|part| holds(functions, part, up)).count();
    match condition {
        Condition::Unit(unit) => up >> unit & 1 == 1,
        Condition::Function(function) => holds(functions, &functions[*function], up),
        Condition::Not(inner) => !holds(functions, inner, up),
        Condition::All(parts) => count(parts) == parts.len(),
        Condition::Any(parts) => count(parts) > 0,
        Condition::AtLeast(needed, parts) => count(parts) >= *needed,
    }
}

pub fn by_truth_table(functions: &[Condition], function: usize, units: &[f64]) -> f64 {
    let chance = |up: usize| -> f64 {
        units.iter().enumerate().map(|(unit, &value)| if up >> unit & 1 == 1 { value } else { 1.0 - value }).product()
    };
    (0..1 << units.len()).filter(|&up| holds(functions, &functions[function], up)).map(chance).sum()
}

/// Two functions, of which the second may name the first.
pub fn any_functions(units: usize) -> impl Strategy<Value = Vec<Condition>> {
    let unit = (0..units).prop_map(Condition::Unit).boxed();
    let either = prop_oneof![5 => unit.clone(), 1 => Just(Condition::Function(0))].boxed();
    vec![any_condition(unit), any_condition(either)]
}

fn any_condition(leaf: BoxedStrategy<Condition>) -> BoxedStrategy<Condition> {
    leaf.prop_recursive(3, 40, 4, |inner| {
        let parts = prop::collection::vec(inner.clone(), 2..6);
        prop_oneof![
            inner.prop_map(|part| Condition::Not(Box::new(part))),
            parts.clone().prop_map(Condition::All),
            parts.clone().prop_map(Condition::Any),
            (2..4_usize, parts).prop_map(|(needed, parts)| Condition::AtLeast(needed, parts)),
        ]
    })
    .boxed()
}
