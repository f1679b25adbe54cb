//! `optimize`, from the workbook in to the workbook out.

use serde_json::{Value, json};

use crate::support::*;

fn optimum(done: &Done) -> &Value {
    &done.table()["optimum"]
}

#[test]
fn the_three_true_optima_are_found_and_proven() {
    for (name, model) in
        [("stock.xlsx", "stockout"), ("availability.xlsx", "stockout"), ("availability.xlsx", "backorder")]
    {
        let (done, right) =
            (on_sample(name, &format!("optimize --model {model}")), expected(name)["optimum"][model].take());
        assert_subset(optimum(&done), &right, name);
        assert_subset(optimum(&done), &json!({"proven": true, "lower_bound": right["cost"]}), name);
    }
}

#[test]
fn the_safer_optimum_stands_beside_one_that_misses_under_backorder() {
    let scratch = Scratch::new();
    let run = scratch.write("a.xlsx", bytes_of("availability.xlsx")).run(&["optimize", "a.xlsx", "--lang", "en"]);
    assert!(
        ["1250 k€", "96.56 %", "1285 k€", "saves 290"].iter().all(|words| run.stdout.contains(words)),
        "{}",
        run.stdout
    );
    let book = Book::read(&scratch.read("a.annotated.xlsx"));
    assert_eq!((&*book.names[2], book.number("F11")), ("Optimum", 9.0.into()));
    assert!(
        book.says(2, "Safer s")
            && book.cells[2].values().any(|(value, formula)| *value == 1285.0 && formula.starts_with("SUM("))
    );
    assert_eq!(
        parts(&scratch.read("a.annotated.xlsx")).keys().filter(|part| part.starts_with("xl/charts/chart")).count(),
        2
    );
}

#[test]
fn apply_writes_the_stock_and_lists_the_old_one() {
    for name in ["availability.xlsx", "availability-formulas.xlsx"] {
        let done = on_sample(name, "optimize --apply");
        assert_eq!((done.book().number("F11"), done.book().number("J16")), (10.0.into(), 1250.0.into()));
        assert!(done.book().says(1, "Feuil1!F11"));
        let again = process(&done.bytes, "audit");
        assert_eq!((again.errors(), &again.table()["totals"]["cost"]), (vec![], &1250.into()));
    }
    assert!(
        on_sample("stock-pasted-no-fleet.xlsx", "optimize --apply").message("outdated-by-apply").contains("--relink")
    );
}

#[test]
fn the_stock_may_be_absent_or_empty() {
    let tables = [
        "Item|MTBF (h)|TAT (h)|Price\nA|1000|1000|5\nB|9000|9|1",
        "Item|MTBF (h)|TAT (h)|Price|s\nA|1000|1000|5\nB|9000|9|1",
        "Item|MTBF (h)|TAT (h)|Price|s\nA|1000|1000|5\nB|9000|9|1|3",
    ];
    for table in tables.map(|table| typed(&format!("Fleet size|1\nHighest risk|10 %\n{table}"))) {
        // P(X > 2) is 8 % at a mean of 1, and P(X > 1) is 26 %.
        let done = process(&table, "optimize");
        assert_eq!((done.status, &optimum(&done)["stock"]), (0, &json!([2, 0])));
        let applied = process(process(&table, "optimize --apply").bytes, "annotate");
        assert_eq!((applied.status, &applied.table()["totals"]["cost"]), (0, &10.into()));
    }
}

#[test]
fn a_budget_buys_the_best_stock() {
    let done = on_sample("stock.xlsx", "optimize --budget 1695");
    assert_subset(
        optimum(&done),
        &json!({"question": "budget", "proven": true, "stock": expected("stock.xlsx")["optimum"]["stockout"]["stock"]}),
        "budget",
    );
    assert_eq!(done.table()["totals"]["within_budget"], false);
}

#[test]
fn both_targets_hold_together() {
    let done = on_sample("availability.xlsx", "optimize --max-risk 50%");
    let reached = ["stockout_risk", "availability"].map(|key| optimum(&done)[key].as_f64().unwrap());
    assert!(reached[0] <= 0.5 && reached[1] >= 0.97);
}

#[test]
fn least_most_and_owned_stock_bound_the_answer() {
    let sheet = "Fleet size|1\nHighest risk|0.1\nBudget|100\nItem|MTBF (h)|TAT (h)|s|Price|Min stock|Max stock|Already owned\n\
                 A|1000|1000|0|5||2|1\nB|9000|9|0|1|4||-\nC|9000|9|0|7|||3";
    assert_subset(
        optimum(&process(typed(sheet), "optimize")),
        &json!({"stock": [2, 4, 3], "cost": 35, "spend": 9}),
        "bounds",
    );
    assert!(
        process(typed(&sheet.replace("||2|1", "||1|1")), "optimize").message("unreachable-target").contains("26.42 %")
    );
}

#[test]
fn what_is_missing_or_out_of_reach_is_explained() {
    let message = |sheet: &str, command: &str, rule: &str| {
        let done = process(typed(sheet), command);
        assert_eq!((done.status, optimum(&done)), (1, &Value::Null));
        done.message(rule).to_owned()
    };
    assert!(message(&clean_sheet(), "optimize", "cannot-optimize").contains("--max-risk"));
    assert!(
        message("Item|MTBF (h)|TAT (h)\nA|1000|10", "optimize --max-risk 1%", "cannot-optimize").contains("Unit cost")
    );
    // With no wait at all: 24000/24012 × 80000/80006 × 12000/12024.
    let unreachable = message(&clean_sheet(), "optimize --availability 99.9%", "unreachable-target");
    assert!(unreachable.contains("99.74 %") && unreachable.contains("Board, Pump, Valve"), "{unreachable}");
}

#[test]
fn at_the_time_limit_the_stock_still_meets_the_target() {
    let done = on_sample("availability.xlsx", "optimize --time-limit 0");
    let [availability, bound, cost] =
        ["availability", "lower_bound", "cost"].map(|key| optimum(&done)[key].as_f64().unwrap());
    assert!(availability >= 0.97 && bound <= 1250.0 && cost >= 1250.0);
}
