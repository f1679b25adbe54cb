//! Annotating an annotated workbook.

use crate::support::*;

const SHEET: &str = "xl/worksheets/sheet1.xml";

fn row(number: u32, cells: &[&str]) -> String {
    let cell = |(letter, content): (char, &&str)| match content.parse::<f64>() {
        Ok(_) => format!("<c r=\"{letter}{number}\"><v>{content}</v></c>"),
        Err(_) => format!("<c r=\"{letter}{number}\" t=\"inlineStr\"><is><t>{content}</t></is></c>"),
    };
    ('A'..).zip(cells).map(cell).collect()
}

#[test]
fn a_second_run_changes_no_result_and_adds_nothing() {
    let samples = std::fs::read_dir(sample("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let plain = samples.filter(|name| name.ends_with(".xlsx")).map(|name| (name, "annotate --runs 200"));
    let with_options = [
        ("availability.xlsx", "annotate --fleet 80 --model backorder --single-repairer --lang en"),
        ("availability.xlsx", "optimize"),
        ("life-test.xlsx", "annotate --confidence 80%"),
    ];
    for (name, command) in plain.chain(with_options.map(|(name, command)| (name.to_owned(), command))) {
        let first = on_sample(&name, command);
        let verb = command.split(' ').next().unwrap_or_default();
        let second = process(&first.bytes, if command.ends_with("--runs 200") { command } else { verb });
        assert_eq!((second.tables(), second.findings()), (first.tables(), first.findings()), "{name}");
        assert_eq!(second.book().differences(&first.book(), 9), [""; 0], "{name}");
        assert!(parts(&second.bytes).keys().eq(parts(&first.bytes).keys()), "{name}");
        assert_eq!(process(&first.bytes, "audit --runs 200").errors(), first.errors(), "{name}");
    }
}

#[test]
fn a_mended_cell_loses_its_guard_its_remark_and_its_highlight() {
    let first = annotated(&clean_sheet().replace("|1200|", "|-5|"));
    let second = process(with_parts(&first.bytes, &[(SHEET, "<v>-5</v>", "<v>1200</v>")]), "annotate");
    assert_eq!(second.assert_clean().book().differences(&annotated(&clean_sheet()).book(), 1), [""; 0]);
    assert!(!String::from_utf8_lossy(&parts(&second.bytes)[SHEET]).contains("conditionalFormatting"));
}

#[test]
fn a_new_option_reaches_the_formulas_of_an_earlier_run() {
    for first in [on_sample("stock.xlsx", "annotate"), on_sample("stock.xlsx", "annotate --fleet 3")] {
        let second = process(&first.bytes, "annotate --fleet 50");
        assert_eq!(second.errors(), [""; 0]);
        assert_eq!(
            second.book().number("F16"),
            on_sample("stock.xlsx", "audit --fleet 50").table()["totals"]["stockout_risk"]
        );
    }
}

#[test]
fn rows_typed_under_the_table_join_it() {
    let first = annotated(&clean_sheet().replace("\nValve|3|240000|6|2400|1|200\nBoard|1|12000|24|720|4|115", ""));
    let (valve, board) = (
        row(5, &["Valve", "3", "240000", "6", "2400", "1", "200"]),
        row(6, &["Board", "1", "12000", "24", "720", "4", "115"]),
    );
    let edited = with_parts(
        &first.bytes,
        &[(SHEET, "</sheetData>", &format!("<row r=\"5\">{valve}</row><row r=\"6\">{board}</row></sheetData>"))],
    );
    let second = process(&edited, "annotate");
    assert_eq!(second.assert_clean().book().differences(&annotated(&clean_sheet()).book(), 1), [""; 0]);
    assert_eq!(process(&edited, "audit").status, 1);
}

#[test]
fn a_formula_of_ours_that_was_tampered_with_is_an_error() {
    for first in [on_sample("stock.xlsx", "annotate"), annotated(&clean_sheet())] {
        let edited = with_parts(&first.bytes, &[(SHEET, ",TRUE)</f>", ",FALSE)</f>")]);
        for command in ["audit", "annotate"] {
            let errors = process(&edited, command).errors();
            assert!(errors.len() == 1 && errors[0].ends_with("not-cumulative"), "{errors:?}");
        }
    }
}

#[test]
fn an_assumed_fleet_size_may_be_edited() {
    let first = annotated(&format!("{HEADER}\n{}", ITEMS.replace("|1|", "|1.0000000001|")));
    let cell = first.book().beside("Fleet size, assumed");
    assert_eq!(cell, "Totals!B5");
    let second =
        process(with_parts(&first.bytes, &[("xl/worksheets/sheet2.xml", "<v>1</v>", "<v>20</v>")]), "annotate");
    assert_eq!(second.assert_clean().warnings(), [""; 0]);
}

#[test]
fn a_workbook_of_the_first_release_is_still_known_as_ours() {
    let kept = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/marks-v1.xlsx")).unwrap();
    let done = process(&kept, "optimize");
    assert_eq!((&done.table()["parameters"]["fleet"], done.errors()), (&20.into(), vec![]));
    assert_totals(done.table());
    let (before, after) = (Book::read(&kept), done.book());
    assert_eq!(after.names, [before.names, vec!["Totals".into()]].concat());
    assert!(after.cells[0].keys().all(|cell| before.cells[0].contains_key(cell)));
}

#[test]
fn a_copy_of_an_annotated_sheet_is_another_table() {
    let first = process(
        typed_sheets(&[("One", &format!("\n\n\n\n{}", clean_sheet())), ("Two", "")], &[]),
        "annotate --fleet 50",
    );
    let all = parts(&first.bytes);
    let text = |part: &str| String::from_utf8_lossy(&all[part]).into_owned();
    let book = text("xl/workbook.xml");
    let own = book
        .split_inclusive("</definedName>")
        .filter(|name| name.contains("'One'!") && !name.contains(".original."))
        .filter_map(|name| name.rsplit_once("<definedName "));
    let local: String = own
        .map(|(_, name)| {
            format!(
                "<definedName localSheetId=\"1\" {}",
                name.replace("'One'", "'Two'").replace(" localSheetId=\"0\"", "")
            )
        })
        .collect();
    let copy = text(SHEET).replace("<v>50</v>", "<v>20</v>").replace(" tabSelected=\"1\"", "");
    let second = "xl/worksheets/sheet2.xml";
    let edits =
        [(second, &*text(second), &*copy), ("xl/workbook.xml", "</definedNames>", &format!("{local}</definedNames>"))];
    let done = process(with_parts(&first.bytes, &edits), "annotate");
    assert_eq!((done.errors(), &done.tables()[0]["parameters"]["fleet"]), (vec![], &50.into()));
    assert_totals(&done.tables()[1]);
}

#[test]
fn a_workbook_of_the_second_format_is_still_known_as_ours() {
    let kept = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/marks-v2.xlsx")).unwrap();
    let done = process(&kept, "optimize");
    assert_eq!((&done.table()["parameters"]["fleet"], done.errors()), (&20.into(), vec![]));
    assert_totals(done.table());
    let (before, after) = (Book::read(&kept), done.book());
    assert_eq!(after.names, before.names);
    assert!(after.cells[0].keys().all(|cell| before.cells[0].contains_key(cell)));
}
