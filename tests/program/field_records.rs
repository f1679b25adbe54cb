//! The kinds `failure-log`, `time-budget`, `life-test` and `rate-history`.

use serde_json::{Value, json};

use crate::support::*;

const DATE: &str = "@yyyy-mm-dd hh:mm";

/// Two stops, of 7 h and 22 h.
#[track_caller]
fn assert_two_stops(done: &Done) {
    assert_eq!(done.errors(), [""; 0]);
    assert_subset(&done.table()["rows"], &json!([{"failures": 2, "mttr": 14.5, "mtbf": 3985.5}]), "log");
}

fn log(header: &str, rows: &str) -> Vec<u8> {
    typed(&format!("Observation period (h)|8000\n\n{header}\n{rows}"))
}

fn by_dates(rows: &str) -> Vec<u8> {
    log("Asset|Failure date|Restored", rows)
}

#[test]
fn dates_come_in_every_usual_form() {
    for sheet in [
        by_dates("P1|20/01/2025 08:00|20/01/2025 15:00\np1 |02/03/2025 08:00|03/03/2025 06:00"),
        by_dates("P1|1/20/25 8:00 AM|1/20/25 3:00 PM\nP1|3/2/25 8:00 AM|3/3/25 6:00 AM"),
        by_dates(&format!("P1|45677.25{DATE}|2025-01-20 13:00\nP1|2 March 2025 02:00|45719{DATE}")),
        log("Machine|Failure date|Time|Restored|Time", &format!("P1|45677{DATE}|08:00|45677{DATE}|0.625@hh:mm\nP1|2025-03-02|8h|2025-03-03|6:00")),
        log("Machine|Date|Start|End", "P1|2025-01-20|08:00|15:00\nP1|2025-03-02|08:00|06:00"),
        log("Machine|Date|Downtime (min)", "P1|2025-01-20|420\nP1|2025-03-02|1320"),
        b"Observation period (h);8000\nAsset;Failure date;Restored\nP1;20/01/2025 08:00;20/01/2025 15:00\nP1;02/03/2025 08:00;03/03/2025 06:00".to_vec(),
    ] {
        assert_two_stops(&process(sheet, "annotate"));
    }
}

#[test]
fn text_dates_join_date_cells_of_the_1904_system() {
    let sheet = by_dates(&format!("P1|44215.25{DATE}|2025-01-20 13:00\nP1|2025-03-02 02:00|44257{DATE}"));
    assert_two_stops(&process(
        with_parts(&sheet, &[("xl/workbook.xml", "<workbookPr ", "<workbookPr date1904=\"1\" ")]),
        "annotate",
    ));
}

#[test]
fn an_open_order_follows_a_french_sheet_and_is_asked_for_otherwise() {
    let rows = "P1|01/02/2025 08:00|01/02/2025 15:00\nP1|02/03/2025 08:00|03/03/2025 06:00";
    let french =
        annotated(&format!("Durée d'observation (h)|8000\n\nÉquipement|Date de panne|Remise en service\n{rows}"));
    assert_two_stops(&french);
    assert_eq!(french.warnings(), ["B4 date-order"]);
    assert!(process(by_dates(rows), "annotate").message("bad-input").contains("--dates"));
    assert_two_stops(&process(by_dates(rows), "annotate --dates dmy"));
}

#[test]
fn preventive_work_is_left_out_and_said_to_be() {
    for (heading, marks) in [("Work type", ["CM", "PM", "Breakdown"]), ("Préventif", ["", "x", "non"])] {
        let rows = format!("P1|7|{}\nP1|40|{}\nP1|22|{}", marks[0], marks[1], marks[2]);
        let done = process(log(&format!("Asset|Downtime (h)|{heading}"), &rows), "annotate");
        assert_two_stops(&done);
        assert_eq!(done.finding("preventive-left-out")["cell"], "C5");
    }
}

#[test]
fn a_bad_stop_has_a_finding_and_spoils_its_own_machine_alone() {
    let sound = "P1|2025-01-20 08:00|2025-01-20 15:00\nP2|2025-01-20 08:00|2025-01-20 18:00";
    for (row, error) in [
        ("P1|2025-02-02 08:00|2025-02-01 08:00", "C6 inconsistent-inputs"),
        ("P1|2025-02-01 08:00|2026-02-01 08:00", "C6 past-the-period"),
        ("P1|someday|2025-02-01 08:00", "B6 not-a-date"),
    ] {
        let done = process(by_dates(&format!("{sound}\n{row}")), "annotate");
        assert_eq!(done.errors(), [error]);
        assert_subset(&done.table()["rows"], &json!([{"mtbf": null}, {"mtbf": 7990}]), error);
    }
    let undated = process(log("Asset|Downtime (h)", "P1|7\nP1|-3\nP1"), "annotate");
    assert_eq!([undated.errors(), undated.warnings()], [["B5 negative"], ["B6 open-ticket"]]);
}

#[test]
fn the_period_may_be_two_dates_or_the_span_of_the_log() {
    let rows =
        "Asset|Failure date|Restored\nP1|2025-01-01 00:00|2025-01-01 10:00\nP1|2025-01-10 14:00|2025-01-11 00:00";
    let spanned = annotated(rows);
    assert_eq!(
        (&spanned.table()["rows"][0]["mtbf"], spanned.warnings()),
        (&110.into(), vec!["B1 assumption".to_owned()])
    );
    assert_eq!(annotated(&format!("From|2025-01-01\nTo|2025-01-31\n\n{rows}")).table()["rows"][0]["mtbf"], 362);
}

#[test]
fn bounds_follow_the_confidence() {
    // 19,520 h up over 7 failures: the check of the NIST handbook's method.
    let sheet = typed(&format!("Observation period (h)|19527\n\nDowntime (h){}", "\n1".repeat(7)));
    assert_near(&process(sheet, "annotate --confidence 80%").table()["rows"][0]["mtbf_low"], 1_658.324_85);
}

#[test]
fn failures_that_crowd_at_the_end_are_a_trend() {
    let rows: Vec<String> =
        [0, 200, 260, 280, 290, 295, 298, 300].iter().map(|day| format!("P1|{}{DATE}|2", 45_658 + day)).collect();
    let done = process(log("Asset|Failure date|Downtime (h)", &rows.join("\n")), "annotate");
    // The six inner failures average day 270.5 of 300.
    assert_subset(
        &done.table()["rows"],
        &json!([{"trend": "worsening", "laplace": 120.5 / 300.0 * 72f64.sqrt()}]),
        "trend",
    );
    assert_eq!(done.warnings(), ["B4 changing-rate"]);
}

#[test]
fn odd_machine_names_are_counted_apart_and_the_results_suit_a_spares_table() {
    let done = process(log("Asset|Downtime (h)", "P*|1\nP1|2\n>5|3\n'007|4\n7|5\nP1|6"), "annotate");
    let failures: Vec<&Value> = done.table()["rows"].as_array().unwrap().iter().map(|row| &row["failures"]).collect();
    assert_eq!(failures, [1, 2, 1, 1, 1]);
    assert_eq!(
        ["Equipment", "MTBF (h)", "MTTR (h)"].map(|heading| done.book().find(2, heading)[..1].to_owned()),
        ["A", "B", "C"]
    );
}

#[test]
fn a_class_overrides_a_label_and_an_unknown_label_is_an_error() {
    let sheet = "Opening time (h)|100\n\nActivity|Duration (h)|Class\nRepair|5|external\nWaiting for spares|3\nMisc|2";
    let unknown = annotated(sheet);
    assert_eq!(
        (unknown.errors(), &unknown.table()["totals"]["intrinsic"]),
        (vec!["A6 unknown-class".to_owned()], &Value::Null)
    );
    assert!(unknown.message("unknown-class").contains("maintenance logistics"));
    assert_subset(
        &annotated(&format!("{sheet}|a")).table()["totals"],
        &json!({"intrinsic": 90.0 / 92.0, "maintenance": 90.0 / 95.0, "operational": 0.9}),
        "classes",
    );
}

#[test]
fn an_edited_class_holds_in_the_next_run() {
    let first = on_sample("time-budget.xlsx", "annotate");
    assert_eq!(["C3", "C4"].map(|cell| first.book().text(cell)), ["Classe", "a"]);
    let second = process(with_parts(&first.bytes, &[("xl/worksheets/sheet1.xml", ">a</t>", ">c</t>")]), "annotate");
    assert_near(&second.tables()[0]["totals"]["intrinsic"], 389.0 / 396.0);
}

#[test]
fn a_time_budget_may_log_its_up_time_or_have_a_row_a_machine() {
    let logged = annotated("Nature des temps|Durée (h)\nFonctionnement|80\nAttente|10\nPanne|10\nTotal|100");
    assert_eq!((logged.errors(), &logged.table()["totals"]["intrinsic"]), (vec![], &0.9.into()));
    assert_subset(
        annotated("Machine|TBF (h)|TTR (h)|TTE (h)\nLathe|80|5|15").table(),
        &json!({"kind": "time-budget", "rows": [{"availability": 0.8}]}),
        "machines",
    );
    assert_eq!(
        annotated("Temps requis (h)|10\n\nNature des temps|Durée (h)\nPanne|11").errors(),
        ["B1 inconsistent-inputs"]
    );
}

#[test]
fn a_life_test_with_no_failure_has_a_lower_bound_alone() {
    for table in ["Unit|Hours|Status\n1|500|OK\n2|500|running", "Time (h)|Censored|Quantity\n500|yes|2"] {
        let totals = json!({"failures": 0, "failure_rate": 0, "mtbf": null, "mtbf_high": null, "mtbf_low": 1000.0 / 20f64.ln(), "weibull_shape": null});
        assert_subset(&annotated(table).table()["totals"], &totals, table);
    }
}

#[test]
fn a_life_test_says_when_units_wear_out() {
    let done = annotated("Time to failure (h)\n950\n980\n1000\n1010\n1040\n1060");
    assert_eq!(done.table()["totals"]["constant_rate"], false);
    assert!(done.message("changing-rate").contains("wear-out"));
}

#[test]
fn a_rate_history_copes_with_a_missing_phase() {
    let done = annotated("Age (years)|Failure rate (FPMH)\n1|90\n2|20\n\n3|22");
    let rows =
        json!([{"phase": "early life", "failure_rate": 9e-5}, {"phase": "useful life"}, {"phase": "useful life"}]);
    assert_subset(done.table(), &json!({"rows": rows, "totals": {"wear_out_after": null}}), "history");
}

#[test]
fn a_negation_turns_a_word_round() {
    let test =
        annotated("Unit|Time (h)|Status\n1|100|Failed\n2|500|Aucune défaillance\n3|500|Did not fail\n4|200|Non OK");
    assert_eq!(test.table()["totals"]["failures"], 2);
    let rows = "P1|7|Non préventif\nP1|40|PREV\nP1|22|Mechanical";
    let done = process(log("Asset|Downtime (h)|Type", rows), "annotate");
    assert_two_stops(&done);
    assert!(done.message("guessed-heading").contains("Mechanical"));
}

#[test]
fn no_row_of_a_log_or_a_test_is_dropped_in_silence() {
    let open_stop = process(
        by_dates("A|2025-01-13 08:00|2025-01-13 10:00\nA|2025-02-13 08:00\nB|2025-01-13 08:00|2025-01-13 10:00"),
        "annotate",
    );
    assert_eq!(open_stop.warnings(), ["C5 open-ticket"]);
    let trailing = annotated("Unit|Time to failure (h)\nU1|100\nU2|200\nU3\nU4|>500\nU5|>500");
    assert_eq!(
        (trailing.errors(), &trailing.finding("skipped-row")["cell"]),
        (vec!["B5 text".to_owned(), "B6 text".to_owned()], &json!("A4"))
    );
}

#[test]
fn a_log_may_count_its_failures_and_is_split_by_its_finest_name() {
    assert_two_stops(&process(
        log("Machine|Month|Number of failures|Downtime (h)", "A|Jan|2|29\nA|Feb|0|0"),
        "annotate",
    ));
    let tagged = process(log("Equipment|Tag|Downtime (h)", "Pump|P-101|3\nPump|P-102|4"), "annotate");
    assert_eq!(tagged.table()["rows"][1]["name"], "P-102");
    assert_eq!(process(log("Loco|Downtime (h)", "V1|3\nV2|4"), "audit").warnings(), ["A3 assumption"]);
}

#[test]
fn annual_down_time_is_a_result() {
    let done = annotated("Equipment|MTBF (h)|MTTR (h)|Downtime per year (h)|MLDT (h)\nA|1000|10|86.7|40");
    assert_eq!((done.errors(), done.warnings()), (vec![], vec![]));
    assert_eq!(annotated("Equipment|MTBF (h)|Downtime per year (h)\nA|1000|86.7").status, 2);
}

#[test]
fn a_formula_that_gives_no_class_is_not_overwritten() {
    let done =
        annotated("Opening time (h)|100\n\nActivity|Duration (h)|Class\nRepair|5|=IF(B4>9,\"c\",\"\")\nMisc|5|c");
    assert_near(&done.table()["totals"]["intrinsic"], 90.0 / 95.0);
    assert_eq!(done.book().formula("C4"), "IF(B4>9,\"c\",\"\")");
}
