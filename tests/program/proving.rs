//! An error needs proof: other models are named, unknown ones are listed, and `--fix` mends the user's own formula.

use proptest::prelude::*;
use serde_json::json;

use crate::support::*;

/// Five items, with `columns` from H on. `#` is the row.
fn spares(above: &str, headings: &str, columns: &str, below: &str) -> String {
    let items = [
        "Pump|2|48000|1200|2|4150|1.3",
        "Valve|3|240000|2400|1|207|1.1",
        "Board|1|12000|720|4|1153|1.7",
        "Fan|4|91000|500|2|89|1.2",
        "Seal|6|133000|310|1|31|1.4",
    ];
    let rows = (5..).zip(items).map(|(row, item)| format!("\n{item}|{}", columns.replace('#', &row.to_string())));
    format!(
        "Fleet size|20\n{above}\n\nItem|n|MTBF (h)|TAT (h)|Stock|Unit cost|Severity|{headings}{}\n\n{below}",
        rows.collect::<String>()
    )
}

fn with_a_helper() -> String {
    spares("", "Mean|1-p|Cost", "=$B$1*B#*D#/C#|=POISSON(E#,H#,TRUE)|=E#*F#", "Total cost|=SUM(J5:J9)")
}

fn audited(sheet: &str) -> Done {
    process(typed(sheet), "audit")
}

#[test]
fn a_formula_that_reads_what_we_do_not_model_is_listed_and_left_alone() {
    let sheet = spares("", "1-p", "=POISSON(E#,$B$1*B#*D#/C#*G#,TRUE)", "");
    let done = process(typed(&sheet), "annotate --fix");
    assert_eq!((done.errors().len(), done.book().formula("H6")), (0, "POISSON(E6,$B$1*B6*D6/C6*G6,TRUE)"));
    assert!(done.message("unexplained-difference").contains("Severity"));
    assert_eq!(done.file["coverage"]["unchecked"].as_array().unwrap().len(), 5);
    assert_eq!(audited(&sheet.replace("*G7", "*G6")).errors(), ["H7 wrong-row"]);
}

#[test]
fn other_quantities_and_models_are_named() {
    let normal = "=ROUNDUP($B$1*B#*D#/C#+NORMSINV($B$2)*SQRT($B$1*B#*D#/C#),0)";
    let done = audited(&spares("Item confidence|0.95", "Recommended stock", normal, ""));
    assert!(done.errors().is_empty() && done.message("other-result").contains("normal"), "{:?}", done.findings());
}

#[test]
fn fix_mends_the_helper_at_fault_and_keeps_the_rest() {
    let fixed = process(
        typed(&with_a_helper().replace("TAT (h)", "TAT (weeks)").replace("MTBF (h)", "MTBF (days)")),
        "annotate --fix",
    );
    assert_eq!(fixed.errors().len(), 5);
    let book = fixed.book();
    assert!(book.formula("H7").contains("*7") && book.formula("H7").contains("$B$1"), "{}", book.formula("H7"));
    assert_eq!((book.formula("I7"), book.formula("B11")), ("POISSON(E7,H7,TRUE)", "SUM(J5:J9)"));
    assert_eq!(process(&fixed.bytes, "audit").errors(), [""; 0]);
}

#[test]
fn totals_on_other_sheets_are_judged_and_the_rest_is_listed() {
    let bid = |total: &str| {
        let sheet = format!("Spares|={total}\nMargin|0.15\nPrice|=B1*(1+B2)");
        process(typed_sheets(&[("Stock", &with_a_helper()), ("Bid", &sheet)], &[]), "audit")
    };
    let right = bid("SUM(Stock!J5:J9)");
    assert_eq!((right.errors().len(), &right.file["coverage"]), (0, &json!({"checked": 17, "unchecked": ["Bid!B3"]})));
    assert_eq!(bid("SUM(Stock!J5:J8)").errors(), ["B1 short-range"]);
    assert_eq!(bid("SUM(Stock!J5:J9)+B1").errors(), ["B1 wrong-cell"]);
    let summary =
        process(typed_sheets(&[("Stock", &with_a_helper()), ("Bid", "Price|=Stock!B11*1.15")], &[]), "annotate");
    assert!(summary.book().says(2, "Bid!B1"));
}

#[test]
fn a_catalogue_is_no_table_and_a_look_up_of_the_wrong_row_is_an_error() {
    let catalogue = "Item|MTBF (h)|TAT (h)\nA|41000|700\nB|52000|900\nC|63000|1100\nD|74000|1300";
    let row =
        |(row, name)| format!("\n{name}|=VLOOKUP(A{row},List!$A$2:$C$5,2,0)|=VLOOKUP(A{row},List!$A$2:$C$5,3,0)|2");
    let sheet =
        format!("Fleet size|20\nItem|MTBF (h)|TAT (h)|Stock{}", (3..).zip("ABCD".chars()).map(row).collect::<String>());
    let run = |sheet: &str| process(typed_sheets(&[("Stock", sheet), ("List", catalogue)], &[]), "audit");
    assert_eq!((run(&sheet).errors().len(), run(&sheet).tables().len()), (0, 1));
    assert_eq!(run(&sheet.replace("(A4,List!$A$2:$C$5,2", "(A3,List!$A$2:$C$5,2")).errors(), ["B4 wrong-row"]);
    // A round figure is an override, which may be meant.
    assert_eq!(run(&sheet.replace("=VLOOKUP(A4,List!$A$2:$C$5,2,0)", "30000")).warnings(), ["B4 inconsistent-formula"]);
}

#[test]
fn an_mtbf_worked_out_from_a_rate_is_a_helper_of_an_equipment_list() {
    let row =
        |row: u32| format!("\nU{row}|0.000{row}3|6|=1/B{row}|=D{row}/(D{row}+C{row})|=D{row}/(D{row}+C{row}+$B$1)");
    let header =
        "Équipement|Taux de défaillance (/h)|MTTR (h)|MTBF (h)|Disponibilité intrinsèque|Disponibilité opérationnelle";
    let sheet = format!("Délai logistique (h)|36\n\n{header}{}", (4..8).map(row).collect::<String>());
    let done = audited(&sheet);
    assert_eq!(
        (done.table()["kind"].as_str(), done.errors().len(), done.is_provisional()),
        (Some("equipment"), 0, false)
    );
    assert_eq!(audited(&sheet.replace("=1/B5", "=2/B5")).errors(), ["D5 wrong-constant"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn one_slip_is_one_error_and_fix_restores_the_formula(row in 5u32..10, slip in 0usize..7) {
        let (col, right, wrong) = [
            ("H", "$B$1*B#*D#/C#", "$B$1*B#*D#*C#"),
            ("H", "$B$1*B#*D#/C#", "B#*D#/C#"),
            ("H", "$B$1*B#*D#/C#", "$B$1*B#*E#/C#"),
            ("I", "POISSON(E#,H#,TRUE)", "POISSON(E#,H#,FALSE)"),
            ("I", "POISSON(E#,H#,TRUE)", "POISSON(E#,G#,TRUE)"),
            ("J", "E#*F#", "E#+F#"),
            ("J", "E#*F#", "E#*G#"),
        ][slip];
        let ([right, wrong], cell) = ([right, wrong].map(|text| text.replace('#', &row.to_string())), format!("{col}{row}"));
        let fixed = process(typed(&with_a_helper().replace(&format!("={right}"), &format!("={wrong}"))), "annotate --fix");
        let (errors, book) = (fixed.errors(), fixed.book());
        prop_assert!(errors.len() == 1 && errors[0].starts_with(&cell), "{errors:?}");
        prop_assert_eq!(book.formula(&cell), right);
        prop_assert_eq!(process(&fixed.bytes, "audit").errors().len(), 0);
    }
}

/// Five rows under headings that make no table.
fn unread_block(below: &str) -> String {
    let rows = (2..7).map(|row| format!("\nUnit {row}|{}|{}|=B{row}*C{row}/1000", 100 * row + 37, row + 6));
    format!("Equipment|MTBF (h)|Zork|Blip{}\n\n{below}", rows.collect::<String>())
}

#[test]
fn formulas_are_held_to_each_other_where_no_table_is_found() {
    let right = unread_block("Grand|=SUM(D2:D6)\nLife (years)|7\nLife (h)|=B9*8760");
    assert_eq!((audited(&right).status, audited(&right).errors().len()), (2, 0));
    for (old, new, error) in [
        ("B4*C4", "B4*C3", "D4 wrong-row"),
        ("=B6*C6/1000", "7.1", "D6 typed-over"),
        ("D2:D6", "D2:D5", "B8 short-range"),
        ("B9*8760", "B9", "B10 unit-mix-up"),
    ] {
        let done = audited(&right.replace(old, new));
        assert_eq!((done.status, done.errors()), (2, vec![error.to_owned()]));
        assert!(!done.message("wrong-value").contains("--fix"));
    }
    assert_eq!(audited(&right.replace("B9*8760", "B9*2000")).errors(), [""; 0]);
}

#[test]
fn totals_may_head_the_items() {
    let sheet = "Item|MTBF (h)|TAT (h)|Stock|Unit cost|Line\nAll parts|||=SUM(D3:D6)||=SUM(F3:F6)\n\
        A|9000|700|2|15|=D3*E3\nB|8000|600|1|27|=D4*E4\nC|7000|500|3|31|=D5*E5\nD|6000|400|2|44|=D6*E6";
    assert_eq!((audited(sheet).errors().len(), &audited(sheet).table()["totals"]["cost"]), (0, &json!(238)));
    assert_eq!(audited(&sheet.replace("F3:F6", "F4:F6")).errors(), ["F2 short-range"]);
}

#[test]
fn results_under_a_narrow_table_are_no_items() {
    let sheet = "Rank|Hours to failure\n1|100\n2|300\n3|800\n\nTrend|=SLOPE(B2:B4,A2:A4)\nNext one|=B4+B6";
    assert_eq!(audited(sheet).table()["totals"]["mtbf"], 400);
}

#[test]
fn the_mean_of_a_poisson_formula_is_no_input_and_a_fill_rate_names_the_stock() {
    let rows = (4..7).map(|row| {
        format!("\nP{row}|{row}|0.0{row}|12|=B{row}*$B$1*C{row}*D{row}/52|3|=POISSON(F{row}-1,E{row},TRUE)")
    });
    let sheet = format!(
        "Fleet size|48\n\nItem|Zork|Blip|Lead time (weeks)|Lead-time demand|Frob|Quux{}",
        rows.collect::<String>()
    );
    let done = audited(&sheet);
    assert_eq!(done.errors(), [""; 0]);
    assert_subset(&done.table()["rows"][0], &json!({"units": 4, "mtbf": 8760.0 / 0.04, "stock": 3}), "first row");
}

#[test]
fn a_row_that_combines_other_rows_is_asked_about() {
    let done = audited("Block|Reliability\nLeft|0.9\nRight|0.8\nEither|=1-(1-B2)*(1-B3)\nValve|0.99");
    assert_eq!(done.questions(), ["A4"]);
}

#[test]
fn an_input_that_fails_through_a_slip_elsewhere_is_its_consequence() {
    let rows = (3..7).map(|row| format!("\nU{row}|{row}000|=B{row}*$B$1|=C{row}+5|4"));
    let sheet = format!("Derating|0.8\nEquipment|Zork|Blip|MTBF (h)|MDT (h){}", rows.collect::<String>());
    let done = audited(&sheet.replace("B4*$B$1", "A4*$B$1"));
    assert_eq!(done.errors(), ["C4 wrong-cell"]);
}

#[test]
fn a_slip_is_named_in_a_column_that_counts_52_weeks_a_year() {
    let rows = (2..7).map(|row| format!("\nP{row}|{row}|14|4|=B{row}*C{row}/52|=POISSON(D{row},E{row},TRUE)"));
    let sheet = format!("Item|Demand (/year)|TAT (weeks)|Stock|Lead-time demand|1-p{}", rows.collect::<String>());
    assert_eq!(audited(&sheet).errors(), [""; 0]);
    assert_eq!(audited(&sheet.replace("C4/52", "C4")).errors(), ["E4 unit-mix-up"]);
}

/// The errors of a block that is no table of ours.
fn beside_a_table(block: &str) -> Vec<String> {
    let sheets = [("Spares", "Item|MTBF (h)|TAT (h)|Stock\nPump|9000|700|2"), ("Notes", block)];
    process(typed_sheets(&sheets, &[]), "audit").errors()
}

#[test]
fn a_row_of_totals_is_held_to_its_own_sums() {
    let block = "Zone|Zork|Blip\nNorth|14|120\nSouth|25|310\nEast|31|95\nTotal|=SUM(B2:B4)|=SUM(C2:C4)";
    assert_eq!(beside_a_table(block), [""; 0]);
    assert_eq!(beside_a_table(&block.replace("C2:C4", "C3:C4")), ["C5 short-range"]);
    assert_eq!(beside_a_table(&block.replace("=SUM(C2:C4)", "470")), ["C5 typed-over"]);
    for meant in ["525", "175", "310", "=AVERAGE(C2:C4)"] {
        assert_eq!(beside_a_table(&block.replace("=SUM(C2:C4)", meant)), [""; 0], "{meant}");
    }
}

#[test]
fn a_run_may_go_along_a_row_and_another_function_may_be_meant() {
    let block = "Zork|2|3|5|7|=SUM(B1:E1)\nBlip|4|6|8|9|=SUM(B2:E2)\nFrob|=B1*B2|=C1*C2|=D1*D2|=E1*E2|=SUM(B3:E3)\n\
        Quux|=B1|=B4+C1|=C4+D1|=D4+E1|=PRODUCT(B4:E4)";
    assert_eq!(beside_a_table(block), [""; 0]);
    assert_eq!(beside_a_table(&block.replace("D1*D2", "D1*C2")), ["D3 wrong-cell"]);
}

#[test]
fn a_formula_may_read_itself_under_iterative_calculation() {
    let book = typed_sheets(&[("Stock", &with_a_helper()), ("Bid", "Fee|=0.02*(Stock!B11+B1)")], &[]);
    let iterating = process(with_parts(&book, &[("xl/workbook.xml", "<calcPr ", "<calcPr iterate=\"1\" ")]), "audit");
    assert_eq!((iterating.errors().len(), &iterating.file["coverage"]["unchecked"]), (0, &json!(["Bid!B1"])));
    assert_eq!(process(book, "audit").errors(), ["B1 wrong-cell"]);
}

#[test]
fn an_empty_cell_is_a_slip_unless_it_has_a_label() {
    assert_eq!(beside_a_table("Zork|12\nBlip|=C1*3"), ["B2 wrong-cell"]);
    assert_eq!(beside_a_table("Zork|12\nFrob\nBlip|=B1/B2"), [""; 0]);
}

#[test]
fn unavailability_may_be_in_ppm() {
    let rows = (2..5).map(|row| format!("\nU{row}|{row}000|4|=C{row}/(B{row}+C{row})*10^6"));
    let sheet = format!("Equipment|MTBF (h)|MTTR (h)|Unavailability (ppm){}", rows.collect::<String>());
    assert_eq!(audited(&sheet).errors(), [""; 0]);
    assert_eq!(audited(&sheet.replace("C3/(", "C2*2/(")).errors().len(), 1);
}

#[test]
fn a_period_of_whole_months_ends_as_its_last_date_begins() {
    let observed = |end: &str| {
        let sheet =
            format!("Start of period|2024-01-01\nEnd of period|{end}\n\nMachine|Downtime (h)\nPress|4\nPress|6");
        audited(&sheet).table()["totals"]["observed_time"].clone()
    };
    assert_eq!([observed("2025-01-01"), observed("2024-12-31"), observed("2024-01-01")], [8784, 8784, 24]);
}

#[test]
fn a_recommended_stock_is_assessed_where_there_is_no_other() {
    let done = audited(
        "Item|MTBF (h)|TAT (h)|Spares needed\nPump|9000|700|=ROUNDUP(20*C2/B2,0)\nFan|800|90|=ROUNDUP(20*C3/B3,0)",
    );
    assert_eq!((done.errors().len(), &done.table()["rows"][1]["stock"]), (0, &json!(3)));
}

#[test]
fn a_wrong_subtotal_is_the_only_error_of_its_grand_total() {
    let row = |row: u32| format!("P{row}|9000|700|{row}|1{row}|=D{row}*E{row}");
    let section = |from: u32| {
        format!("{}\n{}\n{}\nSubtotal|||||=SUM(F{from}:F{})", row(from), row(from + 1), row(from + 2), from + 2)
    };
    let sheet =
        format!("Item|MTBF (h)|TAT (h)|Stock|Unit cost|Line cost\n{}\n{}\nTotal|||||=F5+F9", section(2), section(6));
    assert_eq!(audited(&sheet).errors(), [""; 0]);
    assert_eq!(audited(&sheet.replace("F6:F8", "F7:F8")).errors(), ["F9 short-range"]);
}

#[test]
fn a_report_on_a_log_is_no_second_log() {
    let log = "Observation period (h)|900\nMachine|Downtime (h)\nPress|4\nOven|6\nPress|1";
    let report = "Zone|Downtime (h)\nPress|=SUMIF(Log!A3:A5,A2,Log!B3:B5)\nOven|=SUMIF(Log!A3:A5,A3,Log!B3:B5)";
    let done = process(typed_sheets(&[("Log", log), ("Report", report)], &[]), "audit");
    assert_eq!((done.errors().len(), done.file["tables"].as_array().unwrap().len()), (0, 1));
}

#[test]
fn an_active_redundancy_may_say_so_and_a_standby_is_asked_about() {
    let done = audited(
        "Block|Configuration|R|Block reliability\nFeeder|1 of 2, active|0.9|=1-(1-C2)^2\nPump|Duty + cold standby|0.8|=C3*(1-LN(C3))",
    );
    assert_eq!((done.errors().len(), done.questions()), (0, vec!["B3"]));
    assert_subset(&done.table()["rows"][0], &json!({"reliability": 0.99}), "first row");
}

#[test]
fn a_total_beside_its_label_is_that_of_the_column_that_it_reads() {
    let rows = (2..7).map(|row| format!("\nU{row}|{row}000|4|=B{row}/(B{row}+C{row})"));
    let sheet = format!("Equipment|MTBF (h)|MTTR (h)|Availability{}\n\nZork|=PRODUCT(D2:D6)", rows.collect::<String>());
    assert_eq!(audited(&sheet).file["coverage"], json!({"checked": 6, "unchecked": []}));
    assert_eq!(audited(&sheet.replace("PRODUCT", "SUM")).errors(), ["B8 sum-for-product"]);
}
