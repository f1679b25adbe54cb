//! The promises to those who work in an annotated workbook. `.ci/edit_workbooks.py` checks them under real edits.

use rust_xlsxwriter::{Chart, ChartType};

use crate::support::*;

/// The clean sheet with room above it for the totals. Its items are on rows 8 to 10.
fn roomy() -> String {
    clean_sheet().replacen("\n\n", "\n\n\n\n\n\n", 1)
}

fn with_reader(sheet: &str, formula: &str) -> Vec<u8> {
    typed_sheets(&[("Parts", sheet), ("Bid", formula)], &[])
}

#[test]
fn nothing_is_added_in_a_range_that_a_formula_reads() {
    let done = on_edited("open-range.xlsx", "annotate");
    let book = done.book();
    assert_eq!([book.number("Dash!B1"), book.number("Dash!B2"), book.number(&book.named("Total_cost"))], [6890.0; 3]);
    assert!(!book.named("Total_cost").contains("!J"));
    for formula in
        ["SUM(Parts!H:I)", "SUM(INDIRECT(A9&\"!H1:I\"&99))", "SUM(OFFSET(Parts!G1,0,1,COUNT(A9),2))", "Parts!I5"]
    {
        let book = process(with_reader(&clean_sheet(), &format!("={formula}→0")), "annotate").book();
        assert_eq!(book.find(0, "No stock-out"), "J3", "{formula}");
    }
}

#[test]
fn nor_in_one_that_a_name_a_chart_or_a_pivot_table_reads() {
    let named = typed_sheets(&[("Parts", &clean_sheet())], &[("Later", "=Parts!$H$1:$I$50")]);
    let charted = workbook_of(&clean_sheet(), |sheet| {
        let mut chart = Chart::new(ChartType::Line);
        chart.add_series().set_values("Sheet1!$H$4:$I$6");
        sheet.insert_chart(20, 0, &chart).unwrap();
    });
    let link = r#"<Relationship Id="p" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/pivotCacheDefinition" Target="cache.xml"/></Relationships>"#;
    let cache = r#"<pivotCacheDefinition><cacheSource><worksheetSource ref="A3:I900" sheet="Sheet1"/></cacheSource></pivotCacheDefinition>"#;
    let edits = [("xl/_rels/workbook.xml.rels", "</Relationships>", link), ("xl/cache.xml", "", cache)];
    for bytes in [named, charted, with_parts(&typed(&clean_sheet()), &edits)] {
        let copy = sparesheet::annotate(&bytes, &sparesheet::Options::default()).unwrap().workbook;
        assert_eq!(Book::read(&copy).find(0, "No stock-out"), "J3");
    }
}

#[test]
fn empty_cells_that_a_formula_reads_are_filled_only_on_request_and_the_changes_are_listed() {
    let sheet = format!("Fleet size|20\n{HEADER}|Cost\n{ITEMS}\nTotal|||||||=SUM(H3:H5)→0\n\nWith tax|=H6*1.5→0");
    let kept = annotated(&sheet);
    assert_eq!((kept.book().number("B8"), kept.book().text("H3")), (0.0.into(), String::new()));
    assert!(kept.has("value-kept") && kept.book().says(0, "Cost (k€), recomputed"));
    let filled = process(typed(&sheet), "annotate --fix");
    assert_eq!([filled.assert_clean().book().number("H6"), filled.book().number("B8")], [680.0, 1020.0]);
    let listed: Vec<_> = filled.findings().iter().filter(|finding| finding["rule"] == "value-changed").collect();
    assert_eq!(listed[1]["message"], "This formula gave 0, and gives 1020 in the copy.");
    assert!(filled.book().says_on("Summary", "Formulas whose value changed"));
}

#[test]
fn a_range_that_only_evaluation_shows_keeps_the_results_off_the_sheet() {
    // SUMIF stretches its last argument to the size of its first.
    let done = process(
        with_reader(
            &clean_sheet(),
            "=SUMIF(Parts!B4:B6,\">0\",Parts!J4)+SUM(Parts!G4:INDEX(Parts!G4:G6,3):Parts!Z30)→325",
        ),
        "annotate",
    );
    assert_eq!(done.book().number("Bid!A1"), 325.0);
    assert!(done.book().says_on("Results", "No stock-out") && done.has("value-kept"));
}

#[test]
fn totals_have_names_and_stay_where_they_are_as_the_table_grows() {
    for sheet in [roomy(), clean_sheet(), format!("{HEADER}\n{ITEMS}")] {
        let first = process(typed(&sheet), "annotate --fleet 20 --availability 90%");
        let row = sheet.lines().count() + 1;
        let cells = ["1", "2", "48000", "12", "1200", "2", "10"].iter().zip('A'..);
        let cells: String = cells.map(|(value, col)| format!("<c r=\"{col}{row}\"><v>{value}</v></c>")).collect();
        let second = process(
            first.edited(1, "</sheetData>", &format!("<row r=\"{row}\">{cells}</row></sheetData>")),
            "annotate",
        );
        let (before, after) = (first.book(), second.book());
        for name in ["Total_cost", "Availability", "Target_met"] {
            assert_eq!(before.named(name), after.named(name));
        }
        assert_eq!([&before, &after].map(|book| book.number(&book.named("Total_cost"))), [680.0, 700.0]);
        assert_eq!((second.errors(), after.names), (vec![], before.names));
    }
}

#[test]
fn links_follow_the_totals_of_format_1_to_their_new_place() {
    let done = on_edited("rows-appended.xlsx", "annotate");
    let book = done.book();
    assert_eq!((done.errors(), book.number("Bid!B1")), (vec![], 152_028.0.into()));
    assert_eq!(book.formula("Bid!B1").replace('\'', ""), format!("{}*1.2", book.named("Total_cost")));
    assert_eq!(book.formula("J18"), "E18*F18");
}

#[test]
fn a_link_to_the_summary_follows_its_line() {
    let first = process(with_reader(&roomy(), "=1+1→2"), "annotate --max-risk 50%");
    let cell = format!("B{}", &first.book().find(2, "Fleet size")[1..]);
    let second = process(
        first.edited(2, "<f>1+1</f><v>2</v>", &format!("<f>Summary!{cell}*2</f><v>40</v>")),
        "annotate --model backorder",
    );
    let book = second.book();
    assert_eq!((&book.names, book.number("Bid!A1")), (&first.book().names, 40.0.into()));
    assert_eq!(book.formula("Bid!A1"), format!("'Summary'!B{}*2", &book.find(2, "Fleet size")[1..]));
    assert_ne!(&book.find(2, "Fleet size")[1..], &cell[1..]);
}

#[test]
fn a_sorted_proposal_of_format_1_finds_its_items_again() {
    let done = on_edited("sorted-after-optimize.xlsx", "annotate");
    let book = done.book();
    let row = &book.find(book.sheet("Optimum"), "Cooling fan")[1..];
    assert_eq!(["D", "E"].map(|col| book.number(&format!("Optimum!{col}{row}"))), [3.0, 980.0]);
    assert!(done.has("inputs-changed"));
    assert!(on_edited("row-deleted-after-optimize.xlsx", "annotate").book().says_on("Optimum", "out of date"));
}

#[test]
fn a_changed_input_raises_the_flag_of_a_proposal_and_the_next_run_says_so() {
    let first = process(typed(&roomy()), "optimize --max-risk 5%");
    assert!(!process(&first.bytes, "annotate").has("inputs-changed"));
    for (old, new) in [("<v>48000</v>", "<v>48001</v>"), ("<v>20</v>", "<v>21</v>"), ("<v>0.05</v>", "<v>0.04</v>")] {
        let edited = first.edited(1, old, new);
        let second = process(&edited, "annotate");
        assert_eq!(second.finding("inputs-changed")["severity"], "warning");
        assert!(second.book().text("Optimum!A2").starts_with('⚠') && process(&edited, "audit").has("inputs-changed"));
        assert!(process(&edited, "optimize").book().text("Optimum!A2").starts_with("The inputs have not changed"));
    }
}

#[test]
fn items_of_one_name_are_told_apart_by_another_column_or_by_their_values() {
    let twins = clean_sheet().replace("Valve", "Pump");
    let position = |sheet: &str| {
        let book = process(typed(sheet), "optimize --max-risk 5%").book();
        let page = &book.cells[book.sheet("Optimum")];
        page.values().map(|(_, formula)| formula.clone()).filter(|text| !text.contains("INDEX")).collect::<String>()
    };
    assert!(position(&twins).contains("'Sheet1'!$A$5<>\"Pump\",'Sheet1'!$C$5<>240000"));
    let lines = twins.lines().zip(["", "", "|Drawing", "|D*1", "|D*2", "|D*3"]);
    let drawn: Vec<String> = lines.map(|(line, more)| format!("{line}{more}")).collect();
    assert!(position(&drawn.join("\n")).contains("MATCH(\"D~*2\",'Sheet1'!$H$3:$H$6,0)"));
}

#[test]
fn added_columns_join_the_excel_table_or_the_autofilter() {
    let table = on_edited("table-without-stock.xlsx", "optimize --apply").part("xl/tables/table1.xml");
    assert!(table.matches("ref=\"A4:J8\"").count() == 2 && table.contains("count=\"10\""), "{table}");
    assert!(table.contains("name=\"s\"/>") && table.contains("<calculatedColumnFormula>G5*F5<"), "{table}");
    let mixed = on_edited("table-with-mixed-units.xlsx", "annotate").part("xl/tables/table1.xml");
    assert!(mixed.contains("as read\"><calculatedColumnFormula>NA()<"), "{mixed}");
    let done = process(workbook_of(&clean_sheet(), |sheet| _ = sheet.autofilter(2, 0, 5, 6)), "annotate");
    assert!(done.part("xl/worksheets/sheet1.xml").contains("<autoFilter ref=\"A3:J6\""));
    assert_eq!(done.book().named("_xlnm._FilterDatabase"), "Sheet1!A3:J6");
}

#[test]
fn a_sheet_that_was_renamed_or_written_on_is_left_as_it_is() {
    let noted = on_edited("notes-on-our-sheets.xlsx", "optimize");
    assert_eq!(noted.book().names, ["Spares", "Summary", "Optimum", "Summary 2", "Optimum 2"]);
    assert_eq!(noted.book().text("Summary!G3"), "Approved by K. Ostrand");
    assert_eq!(
        on_edited("optimum-renamed.xlsx", "optimize").book().names,
        ["Spares", "Summary", "Option 98.5", "Optimum"]
    );

    let first = process(typed(&roomy()), "optimize --max-risk 5%");
    let renamed = with_parts(
        &first.bytes,
        &[
            ("xl/workbook.xml", "name=\"Optimum\"", "name=\"Plan\""),
            ("xl/workbook.xml", ">'Optimum'!$A$1<", ">'Plan'!$A$1<"),
        ],
    );
    assert_eq!(process(renamed, "optimize").book().names, ["Sheet1", "Summary", "Plan", "Optimum"]);
    for (old, new) in [("Item by item", "Item by item, ordered"), ("*INDEX(", "*1.2*INDEX(")] {
        let second = process(first.edited(3, old, new), "optimize");
        let third = process(&second.bytes, "optimize");
        assert!(second.has("sheet-kept") && !third.has("sheet-kept") && third.tables().len() == 1);
        assert_eq!(third.book().names, ["Sheet1", "Summary", "Optimum", "Optimum 2"]);
        assert!(third.part("xl/worksheets/sheet3.xml").contains(new));
    }
}

#[test]
fn text_added_to_a_remark_outlives_it() {
    let first = annotated(&clean_sheet().replace("|1200|", "|-5|"));
    let second = process(first.edited(1, "negative value<", "negative value – asked Ana<"), "annotate");
    assert_eq!(second.book().text("K4"), "✗ TAT (h): negative value – asked Ana");
    assert_eq!(process(second.edited(1, "<v>-5</v>", "<v>1200</v>"), "annotate").book().text("K4"), "– asked Ana");
}

#[test]
fn a_value_typed_over_a_result_stays_until_it_is_fixed() {
    let first = annotated(&roomy());
    let edited = first.edited(1, "<f>F8*G8</f><v>20</v>", "<v>25</v>");
    let second = process(&edited, "annotate");
    let book = second.book();
    assert_eq!((second.errors(), book.number("J8")), (vec!["J8 typed-over".to_owned()], 25.0.into()));
    assert_eq!(
        (book.number(&book.named("Total_cost")), book.text("K7")),
        (680.0.into(), "Cost (k€), recomputed".into())
    );
    assert_eq!(process(&second.bytes, "annotate").book().differences(&book, 1), [""; 0]);
    assert_eq!(process(&edited, "annotate --fix").book().formula("J8"), "F8*G8");
}

#[test]
fn our_formulas_take_in_an_input_that_the_table_did_not_have() {
    let first = annotated(&roomy().replace("|n|", "|Shelf|"));
    let second = process(with_parts(&first.bytes, &[("xl/sharedStrings.xml", ">Shelf<", ">n<")]), "annotate");
    assert_eq!(second.assert_clean().book().formula("H8"), "POISSON(F8,$B$1*B8*E8/C8,TRUE)");
}

#[test]
fn the_sheets_that_we_add_name_no_option() {
    let faulty = with_columns("1-p|Duty", |_| "0.5|0.3".to_owned());
    let runs =
        [(faulty.as_str(), "annotate"), (&format!("{HEADER}\n{ITEMS}"), "optimize --availability 99.9% --seed 4")];
    for ((sheet, command), lang) in runs.into_iter().flat_map(|run| [(run, "en"), (run, "fr")]) {
        let done = process(typed(sheet), &format!("{command} --lang {lang}"));
        assert!(done.findings().iter().any(|finding| finding["message"].as_str().unwrap().contains(" --")));
        let book = done.book();
        assert!((0..book.names.len()).all(|sheet| !book.says(sheet, "--")), "{command} {lang}");
    }
}
