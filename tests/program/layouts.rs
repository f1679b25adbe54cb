//! Layouts that people use, each of which must give the clean sheet's results.

use rust_xlsxwriter::Format;

use crate::support::*;

fn item(index: usize) -> &'static str {
    ITEMS.lines().nth(index).unwrap_or_default()
}

#[test]
fn columns_may_come_in_any_order_among_others_and_away_from_the_corner() {
    annotated(
        "\n||Site B, 2024 review\n||Fleet size:||20\n\n\
         ||Supplier|s|Unit cost (k€)|2023|TAT (h)||Item|MDT (h)|MTBF (h)|n\n\
         ||Acme|2|10|7|1200||Pump|12|48000|2\n||Acme|1|200|8|2400||Valve|6|240000|3\n||Bolt|4|115|9|720||Board|24|12000|1",
    )
    .assert_clean();
}

#[test]
fn a_header_may_take_two_rows_or_break_its_lines() {
    for header in [
        "Item|n|MTBF|MDT|TAT|s|Unit cost\n||(h)|h|[hours]|-|k€",
        "Item|Qty↵per system|MTBF↵(h)|MDT↵(h)|Lead↵time↵(h)|Stock↵level|Unit↵cost (k€)",
        "Part|Qty per|MTBF|MDT|Lead|Stock|Unit\nnumber|system|(h)|(h)|time (h)|level|cost (k€)",
        "Stock|||||\nItem|n|MTBF (h)|MDT (h)|TAT (h)|s|C (k€)",
        "Item|Reliability|||Logistics\n|n|MTBF|MDT|TAT|s|C\n||h|h|h||k€",
    ] {
        assert_eq!(
            annotated(&format!("Fleet size|20\n\n{header}\n{ITEMS}")).assert_clean().warnings(),
            [""; 0],
            "{header}"
        );
    }
}

#[test]
fn a_merged_group_heading_gives_its_unit_and_a_merged_cell_its_value() {
    let sheet = "Fleet size|20\n\n\n|n|MTBF (h)|MDT|TAT|s|C (k€)\nPump|2|48000|0.5|50|2|10\nValve|3|240000|0.25|100|1|200\nBoard|1|12000|1|30|4|115";
    let dress = |sheet: &mut rust_xlsxwriter::Worksheet| {
        sheet
            .merge_range(2, 0, 3, 0, "Item", &Format::new())
            .unwrap()
            .merge_range(2, 3, 2, 4, "Times (days)", &Format::new())
            .unwrap();
    };
    process(workbook_of(sheet, dress), "annotate").assert_clean();

    let shared = workbook_of("Item|MTBF (h)|TAT (h)|s\nA|1000||0\nB|2000||0", |sheet| {
        sheet.merge_range(1, 2, 2, 2, "", &Format::new()).unwrap().write(1, 2, 500).unwrap();
    });
    assert_near(&process(shared, "annotate").table()["totals"]["stockout_risk"], 1.0 - (-0.75f64).exp());
}

#[test]
fn titles_gaps_repeated_headers_and_subtotals_are_not_items() {
    let done = annotated(&format!(
        "Fleet size|20\n\n{HEADER}|Cost (k€)\nHydraulics\n{}\n\n{}\nSubtotal|||||3||220\n\nElectronics\n{HEADER}\n{}\nSubtotal|||||4||460\nTotal|6|300000|42|4320|7|325\n\nChecked by Ops|3",
        item(0),
        item(1),
        item(2),
    ));
    assert_eq!(done.assert_clean().table()["rows"].as_array().unwrap().len(), 3);
    assert_eq!(done.warnings(), ["A16 skipped-row"]);
    assert_eq!(done.book().number("H14"), 680.0);
}

#[test]
fn an_item_may_be_called_total_or_budget() {
    annotated(&clean_sheet().replace("Pump", "Total pressure probe").replace("Valve", "Budget")).assert_clean();
}

#[test]
fn an_unrelated_table_below_is_not_taken_in() {
    annotated(&format!("{}\n\nYear|Jan|Feb|Mar|Apr|May|Jun\n2024|1|2|3|4|5|6", clean_sheet())).assert_clean();
}

#[test]
fn stacked_tables_keep_their_own_parameters() {
    let above = format!("Fleet size|1\n{HEADER}\n{ITEMS}\n\nFleet size|20\n{HEADER}\n{ITEMS}");
    let below = format!("{HEADER}\n{ITEMS}\nFleet size|1\n\n{HEADER}\n{ITEMS}\n\nFleet size|20");
    for sheet in [above, below] {
        let done = annotated(&sheet);
        assert_eq!((done.tables().len(), &done.tables()[0]["parameters"]["fleet"]), (2, &1.into()));
        assert_totals(&done.tables()[1]);
    }
}

#[test]
fn tables_may_stand_side_by_side() {
    for gap in ["||", "|"] {
        let rows: Vec<String> =
            [HEADER].into_iter().chain(ITEMS.lines()).map(|line| format!("{line}{gap}{line}")).collect();
        let done = annotated(&format!("Fleet size|1|||||{gap}Fleet size|20\n{}", rows.join("\n")));
        assert_eq!((done.tables().len(), &done.tables()[0]["parameters"]["fleet"]), (2, &1.into()));
        assert_totals(&done.tables()[1]);
        assert_eq!(done.book().names, ["Sheet1", "Results", "Totals", "Summary"]);
        assert_eq!(process(&done.bytes, "annotate").book().differences(&done.book(), 9), [""; 0]);
    }
}

#[test]
fn a_parameter_may_be_anywhere_near() {
    let table = format!("{HEADER}\n{ITEMS}");
    for sheet in [
        format!("{table}\nFleet size|20"),
        format!("{table}\n\n\n|Nombre d'équipements (N)|=|20").replace("|=|", "|'=|"),
        format!("Fleet size: 20\n{table}"),
        format!("N = 20\n{table}"),
        format!("Fleet size|Budget (k€)\n20|900\n\n{table}"),
        format!("Fleet size|20 aircraft\n{table}"),
        format!("{HEADER}||Fleet size|20\n{ITEMS}"),
        format!("{HEADER}||Fleet size\n{}||20\n{}\n{}", item(0), item(1), item(2)),
        format!("{HEADER}|Fleet size\n{}|20", ITEMS.replace('\n', "|20\n")),
    ] {
        annotated(&sheet).assert_clean();
    }
}

#[test]
fn a_parameter_may_be_a_name_or_on_another_sheet() {
    let table = format!("{HEADER}\n{ITEMS}");
    for (other, names) in
        [("Fleet size|20", &[][..]), ("x|20", &[("fleet_size", "='My data'!$B$1")]), ("", &[("NbEquipements", "=20")])]
    {
        let done = process(typed_sheets(&[("Stock", &table), ("My data", other)], names), "annotate");
        assert!(done.assert_clean().message("distant-parameter").contains("Fleet size"));
    }
}

#[test]
fn one_lead_time_may_serve_every_item() {
    let done = annotated("Lead time (days)|25\n\nItem|MTBF (h)|s\nA|1200|0\nB|2400|0");
    assert_near(&done.table()["totals"]["stockout_risk"], 1.0 - (-0.75f64).exp());
}

#[test]
fn two_cells_that_disagree_are_not_chosen_between() {
    let done = annotated(&format!("Fleet size|30\n{}", clean_sheet()));
    assert_eq!(done.errors(), ["B2 competing-inputs"]);
    assert!(done.table()["totals"]["stockout_risk"].is_null());
}

#[test]
fn hidden_rows_are_counted_with_a_note() {
    let done = process(workbook_of(&clean_sheet(), |sheet| _ = sheet.set_row_hidden(4).unwrap()), "annotate");
    assert!(done.assert_clean().message("hidden-rows").contains('5'));
}

#[test]
fn rows_of_statistics_and_of_column_numbers_are_not_items() {
    for last in [
        "Max|=MAX(B4:B6)|=MAX(C4:C6)|=MAX(D4:D6)|=MAX(E4:E6)|=MAX(F4:F6)|=MAX(G4:G6)",
        "Moyenne|2|100000|14|1440|2.3|108",
        "Whole train|6|=1/SUMPRODUCT(B4:B6/C4:C6)|||=SUM(F4:F6)",
    ] {
        annotated(&format!("{}\n{last}", clean_sheet())).assert_clean();
    }
    for second in ["1|2|3|4|5|6|7", "(1)|(2)|(3)|(4)|(5)|(6)|(7)", "|n|θ|d|T|s|C", "-|-|-||||-"] {
        annotated(&format!("Fleet size|20\n\n{HEADER}\n{second}\n{ITEMS}")).assert_clean();
    }
    let series = annotated("Composant|Fiabilité\nAlim|0.95\nRécepteur|0.92\nSystème|0.874");
    assert_near(&series.table()["totals"]["reliability"], 0.874);
}

#[test]
fn an_unknown_label_does_not_join_two_tables() {
    let done = annotated(&format!("{}\n\n\nSite B\nNumber of widgets|5\n\n{HEADER}\n{ITEMS}", clean_sheet()));
    assert_eq!((done.tables().len(), done.errors()), (2, vec![]));
}

#[test]
fn a_doubtful_label_is_never_passed_over_in_silence() {
    let warnings = |above: &str| annotated(&format!("{above}\n\n{HEADER}\n{ITEMS}")).assert_clean().warnings();
    assert_eq!(warnings("Fleet size|20|25|30"), ["B1 guessed-heading"]);
    assert_eq!(warnings("Fleet size|aircraft|20\nOperating hours|2000"), ["A2 open-question"]);
    assert_eq!(warnings("Fleet size|20\n0.01|Highest risk:"), ["C2 empty-label"]);
    assert_eq!(warnings("Fleet size|20\nAvailability target|||||||0.99"), ["H2 missed-target"]);
}

#[test]
fn an_item_is_no_total_for_a_word_or_a_formula_in_another_column() {
    annotated(&format!("Fleet size|20\n\n{HEADER}|Criticité\n{}|Total", ITEMS.replace('\n', "|Moyenne\n")))
        .assert_clean();
    process(typed(&clean_sheet().replace("|2400|", "|=AVERAGE(Orders[Hours])→2400|")), "audit").assert_clean();
}

#[test]
fn an_empty_row_with_waiting_formulas_needs_no_second_column() {
    let row = |item: &str, row: u32| format!("{item}|=IF(B{row}=\"\",\"\",POISSON(D{row},$B$1*C{row}/B{row},TRUE))");
    let rows = [row("Pump|20000|1000|2", 4), row("|||", 5), row("Fan|20000|1000|1", 6)].join("\n");
    let done = annotated(&format!("Fleet size|20\n\nItem|MTBF (h)|TAT (h)|s|1-p\n{rows}"));
    // Both pipelines have a mean of 1.
    assert_near(&done.table()["totals"]["no_stockout"], 2.5 * 2.0 / std::f64::consts::E.powi(2));
    assert!(!done.book().says(0, "recomputed"));
}

#[test]
fn a_log_without_rows_is_told_from_another_kind() {
    let done = annotated("Observation period (h)|8760\n\nAsset|Failure date|Restored|Work type");
    let error = done.file["error"].as_str().unwrap_or_default();
    assert!(done.status == 2 && error.contains("“Failure date”") && !error.contains("MTBF"), "{error}");
}

#[test]
fn a_verdict_of_no_is_audited() {
    // P(X > 2) is 8 % for a mean of 1, so the target is met.
    let sheet = "Target met:|No\nFleet size:|20\nHighest risk:|0.5\n\nItem|MTBF (h)|TAT (h)|s\nPump|20000|1000|2";
    assert_eq!(annotated(sheet).errors(), ["B1 wrong-value"]);
}
