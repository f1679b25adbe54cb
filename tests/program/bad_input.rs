//! A bad cell is a finding at that cell, and spoils only what depends on it.

use serde_json::Value::Null;

use crate::support::*;

#[test]
fn each_sort_of_bad_cell_is_named() {
    for (row, error) in [
        ("Pump|2|soon|12|1200|2|10", "C4 text"),
        ("Pump|2||12|1200|2|10", "C4 empty"),
        ("Pump|2|0|12|1200|2|10", "C4 zero"),
        ("Pump|2|#N/A|12|1200|2|10", "C4 excel-error"),
        ("Pump|2|48000|12|-5|2|10", "E4 negative"),
        ("Pump|2|48000|12|-|2|10", "E4 empty"),
        ("Pump|2|48000|12|45677@d-mmm|2|10", "E4 date"),
        ("Pump|2|48000|12|3 km|2|10", "E4 unit"),
        ("Pump|2|48000|12|1,200|2|10", "E4 ambiguous-number"),
        ("Pump|2|48000|12|=WEBSERVICE(Z1)|2|10", "E4 not-evaluated"),
        ("Pump|2|48000|12|1200|1.5|10", "F4 fractional"),
        ("Pump|0|48000|12|1200|2|10", "B4 zero"),
        ("Pump|2|1e300|12|1200|2|10", "C4 out-of-range"),
    ] {
        let done = annotated(&clean_sheet().replace("Pump|2|48000|12|1200|2|10", row));
        assert_eq!((done.status, done.errors()), (1, vec![error.to_owned()]), "{row}");
        let table = done.table();
        assert_eq!(
            [&table["rows"][0]["no_stockout"], &table["totals"]["stockout_risk"], &table["totals"]["availability"]],
            [&Null; 3]
        );
        assert_near(&table["rows"][1]["no_stockout"], 1.6 * (-0.6f64).exp());
        assert_eq!(done.book().text("H4"), "#N/A");
    }
}

#[test]
fn a_bad_price_spoils_the_cost_alone() {
    let done = annotated(&clean_sheet().replace("|200\n", "|ask\n"));
    assert_eq!(done.table()["totals"]["cost"], Null);
    assert_near(&done.table()["totals"]["availability"], AVAILABILITY);
}

#[test]
fn a_bad_fleet_size_is_not_replaced_by_one() {
    let done = annotated(&clean_sheet().replace("|20\n", "|twenty\n"));
    assert_eq!((done.errors(), &done.table()["totals"]["stockout_risk"]), (vec!["B1 text".to_owned()], &Null));
}

#[test]
fn a_table_with_no_stock_says_how_to_get_one() {
    let done = annotated("Item|MTBF (h)|TAT (h)\nPump|48000|1200");
    assert_eq!(done.status, 1);
    assert!(done.message("missing-input").contains("optimize"));
}

#[test]
fn with_no_table_the_nearest_header_is_named_with_what_it_lacks() {
    let scratch = Scratch::new();
    let run = scratch.write("a.xlsx", typed(&clean_sheet().replace("TAT (h)", "Waiting"))).run(&["a.xlsx"]);
    assert_eq!((run.status, scratch.path("a.annotated.xlsx").exists()), (2, false));
    for words in ["a.xlsx", "Sheet1!A3:G3", "TAT", "--map \"Waiting=tat (UNIT)\"", "--ask"] {
        assert!(run.stderr.contains(words), "{words} in {}", run.stderr);
    }
}

#[test]
fn each_unreadable_file_has_its_own_message() {
    let whole = bytes_of("stock.xlsx");
    for (bytes, words) in [(&whole[..3000], "cut short"), (b"%PDF-1.7\n", "PDF"), (b"", "empty")] {
        let done = process(bytes, "annotate");
        assert_eq!(done.status, 2);
        assert!(done.file["error"].as_str().unwrap().contains(words), "{}", done.file);
    }
}

#[test]
fn a_stray_cell_at_the_far_end_changes_nothing() {
    let bytes = workbook_of(&clean_sheet(), |sheet| _ = sheet.write(1_048_575, 89, "x").unwrap());
    process(bytes, "audit").assert_clean();
}
