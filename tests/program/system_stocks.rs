//! The cheapest stocks of a redundant system.

use serde_json::json;

use crate::support::*;

const PRICES: [f64; 2] = [100.0, 30.0];

/// Two pumps in parallel share a stock, and a valve has its own.
fn plant(pumps: &str, valves: &str) -> String {
    format!(
        "Mission time (h)|20000\n\nNo.|Unit|MTBF (h)|MDT (h)|Stock no.|S|TAT (h)|Unit cost\n\
         1|Pump A|2000|10|1|{pumps}|400|100\n2|Pump B|2000|10|1\n3|Valve|4000|10|2|{valves}|400|30\n\n\
         No.|Function|Condition\n1|Plant|(E1+E2)*E3"
    )
}

#[test]
fn the_optimum_is_the_cheapest_of_the_stocks_that_the_audit_passes() {
    let stocks = (0..3).flat_map(|pumps| (0..4).map(move |valves| [pumps, valves]));
    let passes = |stock: &[u32; 2]| {
        let audited =
            process(typed(&plant(&stock[0].to_string(), &stock[1].to_string())), "audit --runs 2 --availability 99%");
        audited.table()["totals"]["target_met"] == true
    };
    let cost = |stock: &[u32; 2]| f64::from(stock[0]) * PRICES[0] + f64::from(stock[1]) * PRICES[1];
    let best = stocks.filter(passes).min_by(|one, other| cost(one).total_cmp(&cost(other))).unwrap();
    for sheet in [plant("2", "0"), plant("", ""), plant("", "").replace("|S|", "|").replace("||400", "|400")] {
        let done = process(typed(&sheet), "optimize --runs 200 --availability 99% --apply");
        assert_subset(
            &done.table()["optimum"],
            &json!({"stock": best, "cost": cost(&best), "proven": true, "gap": 0}),
            &sheet,
        );
        let again = process(&done.bytes, "audit --runs 200");
        assert_subset(&again.table()["totals"], &json!({"target_met": true, "cost": cost(&best)}), &sheet);
        assert_near(&again.table()["totals"]["exact"], done.table()["optimum"]["availability"].as_f64().unwrap());
        assert_eq!((done.errors(), again.errors()), (vec![], vec![]));
    }
    let within = process(typed(&plant("2", "0")), &format!("optimize --runs 200 --budget {}", cost(&best) - 1.0));
    assert!(within.table()["optimum"]["availability"].as_f64().unwrap() < 0.99);
}

#[test]
fn a_standby_unit_gets_an_interval_and_no_proof() {
    let sheet = plant("0", "0")
        .replace("Unit cost", "Unit cost|Rests when")
        .replace("2|Pump B|2000|10|1", "2|Pump B|2000|10|1||||E1");
    let done = process(typed(&sheet), "optimize --runs 2000 --availability 99% --apply");
    let optimum = &done.table()["optimum"];
    assert_subset(optimum, &json!({"method": "simulated", "proven": false, "gap": null}), "optimum");
    let [low, high] = [0, 1].map(|end| optimum["interval"][end].as_f64().unwrap());
    assert!((low..high).contains(&optimum["availability"].as_f64().unwrap()) && !done.has("not-proven"));
    assert_eq!(
        (&done.table()["totals"]["simulated"], &done.table()["totals"]["target_met"]),
        (&optimum["availability"], &json!(true))
    );
    assert!(done.book().says_on("Optimum", "95 % interval") && done.book().names.contains(&"System".to_owned()));
}

#[test]
fn what_stops_the_search_is_named() {
    let run = |sheet: &str, options: &str| process(typed(sheet), &format!("optimize --runs 2 {options}"));
    let sheet = plant("1", "1");
    assert!(run(&sheet, "--availability 99.99%").message("unreachable-target").contains("99.7"));
    assert_eq!(run(&sheet.replace("|400|30", "|400"), "--availability 99%").errors(), ["H6 cannot-optimize"]);
    assert_eq!(run(&sheet.replace("10|1\n3", "10|1|||90\n3"), "--availability 99%").errors(), ["H4 cannot-optimize"]);
    // A workbook whose search is meant for another table keeps its status.
    let unpriced = run(&sheet.replace("|Unit cost", "|Weight (kg)"), "--availability 99%");
    assert_eq!((unpriced.status, unpriced.has("cannot-optimize")), (0, true));
}

#[test]
fn a_budget_is_converted_to_the_unit_of_the_prices() {
    let sheet = plant("0", "0").replace("20000\n", "20000\nBudget (€)|160000\n").replace("Unit cost", "Unit cost (k€)");
    assert_eq!(process(typed(&sheet), "optimize --runs 2").table()["optimum"]["cost"], 160.0);
}

#[test]
fn a_target_with_two_systems_to_choose_from_is_a_question() {
    let sheet = format!("{}\n2|Pumps alone|E1+E2", plant("1", "1"));
    let questions = |options: &str| process(typed(&sheet), &format!("audit --runs 2{options}")).questions().join(" ");
    assert_eq!([questions(""), questions(" --availability 99%")], ["", "C10"]);
}
