//! The kinds `system`, `redundancy` and `chronology`.

use serde_json::{Value, json};

use crate::support::*;

const UNITS: &str = "Mission time (h)|5000\n\nNo.|Equipment|MTBF (h)|MDT (h)|Stock no.|S|TAT (h)\n1|A|1000|100|1|1|400\n2|B|1000|100|1\n3|C|900|100";

fn with_conditions(units: &str, conditions: &[&str]) -> Vec<u8> {
    let rows: Vec<String> =
        (1..).zip(conditions).map(|(number, condition)| format!("{number}|F{number}|{condition}")).collect();
    typed(&format!("{units}\n\nNo.|Name|Condition\n{}", rows.join("\n")))
}

fn run(units: &str, conditions: &[&str]) -> Done {
    process(with_conditions(units, conditions), "annotate --runs 3000")
}

fn covers(row: &Value, truth: f64) -> bool {
    (row["simulated_low"].as_f64().unwrap_or(1.0)..=row["simulated_high"].as_f64().unwrap_or(0.0)).contains(&truth)
}

#[test]
fn the_sample_says_that_its_formula_is_optimistic() {
    let done = on_sample("system.xlsx", "annotate --runs 20000");
    assert!(covers(&done.table()["rows"][3], 0.951_116_3));
    assert_eq!(done.warnings(), ["A12 unused-unit", "C19 optimistic-formula"]);
    let book = done.book();
    assert!(
        ["optimiste", "Unités selon le temps d'arrêt", "soit vide"].iter().all(|words| book.says_on("Système", words))
    );
    let unit = |number| format!("INDEX($N$5:$N$12,MATCH({number},$A$5:$A$12,0))");
    assert_eq!(book.formula("D17"), format!("IF(C17=\"E2+E3\",1-(1-{})*(1-{}),NA())", unit(2), unit(3)));
}

#[test]
fn one_seed_gives_one_result_on_any_number_of_threads() {
    let with =
        |options: &str| on_sample("system.xlsx", &format!("audit --runs 3000 {options}")).table()["rows"].clone();
    assert_eq!(with("--seed 7 --jobs 1"), with("--seed 7 --jobs 3"));
    assert_ne!(with("--seed 7"), with("--seed 8"));
}

#[test]
fn a_bridge_of_plain_reliabilities_gets_the_analytic_result_alone() {
    let done = run("No.|Name|R\n1|a|0.9\n2|b|0.9\n3|c|0.9\n4|d|0.9\n5|e|0.9", &["E1*E4+E2*E5+E1*E3*E5+E2*E3*E4"]);
    assert_subset(&done.table()["rows"], &json!([{"analytic": 0.97848, "exact": null, "simulated": null}]), "bridge");
    assert!(done.book().formula("D9").contains("INDEX($C$1:$C$6,MATCH(3,$A$1:$A$6,0))"));
}

#[test]
fn a_plain_header_is_a_system_and_not_a_spares_table() {
    let done = run(UNITS, &["E1+E2", "E3", "~F2"]);
    // Stock 1 has a mean of 0.8 in resupply.
    let unit = 1000.0 / (1100.0 + 400.0 * (1.0 - 1.8 * (-0.8f64).exp()));
    assert_subset(
        &done.table()["rows"],
        &json!([{"analytic": 1.0 - (1.0 - unit) * (1.0 - unit)}, {"analytic": 0.9, "exact": 0.9}, {"exact": 0.1}]),
        "plain",
    );
}

#[test]
fn other_laws_and_standby_are_simulated() {
    let fixed = "Mission time (h)|1000\n\nNo.|Failure law|Failure parameter|Failure shape|Repair law|Repair parameter|Repair shape\n\
                 1|FIXED|90||Fixe|10\n2|Weibull|500|2|LOGN|20|0.5";
    let done = run(fixed, &["E1", "E2"]);
    let weibull_mean = 250.0 * std::f64::consts::PI.sqrt();
    assert_subset(
        &done.table()["rows"],
        &json!([{"simulated": 0.9, "exact": null}, {"analytic": weibull_mean / (weibull_mean + 20.0)}]),
        "laws",
    );
    assert!(done.message("method-skipped").contains("not exponential"));

    // With repairs out of reach, a cold pair lasts two lives: its mean over [0, 1/λ] is 2 − 3/e.
    let cold = run("Mission time (h)|1000\n\nNo.|MTBF (h)|MDT (h)|Rests when\n1|1000|1e12\n2|1000|1e12|E1", &["E1+E2"]);
    assert!(covers(&cold.table()["rows"][0], 2.0 - 3.0 * (-1f64).exp()), "{}", cold.table());
}

#[test]
fn each_fault_of_a_condition_has_its_own_finding() {
    let deep = format!("{}E1{}", "(".repeat(500), ")".repeat(500));
    for (condition, error) in [
        ("E1*(E2+", "condition-syntax"),
        ("E1*E9", "unknown-unit"),
        ("E1*F2", "circular-function"),
        ("2/3(E1+E2)", "vote-mismatch"),
        (&deep, "condition-too-deep"),
    ] {
        let done = run(UNITS, &["E3", condition]);
        assert_eq!(done.errors(), [format!("C10 {error}")]);
        assert_subset(
            &done.table()["rows"],
            &json!([{"analytic": 0.9}, {"analytic": null, "exact": null, "simulated": null}]),
            error,
        );
    }
    assert!(run(UNITS, &["E1 & E2"]).message("condition-syntax").contains("position 4"));
}

#[test]
fn each_fault_of_a_unit_has_its_own_finding() {
    let laws = "Mission time (h)|100\n\nNo.|Failure law|λ|Repair law|μ\n1|EXP|0.001|EXP|0.1";
    assert_eq!(run(&laws.replace("EXP|0.001", "GAMMA|0.001"), &["E1"]).errors(), ["B4 unknown-law"]);
    assert_eq!(run(&laws.replace("EXP|0.001", "WEIBULL|1000"), &["E1"]).errors(), ["B4 missing-input"]);
    assert_eq!(run(&laws.replace("0.1", "24"), &["E1"]).warnings(), ["E4 implausible-input"]);
    let twice = run(&UNITS.replace("100|1\n", "100|1|2\n"), &["E1*E2", "E3"]);
    assert_eq!(
        (twice.errors(), &twice.table()["rows"][0]["analytic"]),
        (vec!["F5 stock-description".to_owned()], &Value::Null)
    );
}

#[test]
fn redundancy_takes_an_mtbf_and_gives_mean_lives() {
    let done = annotated("Mission time (h)|1000\nTarget|99 %\n\nBlock|MTBF (h)|n|k\nPair|10000|2|1\nLone|10000|1");
    let unit = (-0.1f64).exp();
    let rows = json!([{"reliability": unit * (2.0 - unit), "mean_life": 15_000, "units_needed": 2, "unit_reliability_needed": 0.9}, {"mean_life": 10_000, "units_needed": 2}]);
    // The integral of 2e^(−2λt) − e^(−3λt) is 2/(3λ).
    assert_subset(done.table(), &json!({"rows": rows, "totals": {"mean_life": 20_000.0 / 3.0}}), "redundancy");
    assert_eq!(annotated("Block|R|n|k\nVoter|0.9|3|4").errors(), ["D2 inconsistent-inputs"]);
}

#[test]
fn a_chronology_takes_a_given_availability_and_answers_how_long() {
    let done = annotated(
        "Service duration (days)|1\nAvailability target|0.9\n\nResource|MTBF (h)|Availability\nLink|2400|0.95",
    );
    let totals = json!({"service_availability": 0.95 * (-0.01f64).exp(), "longest_duration": 2400.0 * (0.95f64 / 0.9).ln(), "target_met": true});
    assert_subset(&done.table()["totals"], &totals, "chronology");
}

#[test]
fn a_layout_column_gives_n_and_k() {
    for (columns, expected) in [
        ("Redundancy\nA|0.9|2/3", 0.972),
        ("Units in parallel\nA|0.9|3", 0.999),
        ("n|Configuration\nA|0.9|2|Parallel\nB|0.5|2|série", 0.2475),
    ] {
        assert_near(&annotated(&format!("Block|R|{columns}")).table()["totals"]["reliability"], expected);
    }
    assert_eq!(annotated("Block|R|Redundancy\nA|0.9|cold").errors(), ["C2 inconsistent-inputs"]);
}
