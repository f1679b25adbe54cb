//! The user's workbook comes back whole.

use rust_xlsxwriter::{
    Chart, ChartType, ConditionalFormatCell, ConditionalFormatCellRule, DataValidation, DataValidationRule, Format,
    Note, Table, TableColumn, Worksheet,
};

use crate::support::*;

const SHEET: &str = "xl/worksheets/sheet1.xml";
const MAY_CHANGE: [&str; 5] =
    [SHEET, "[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"];

#[track_caller]
fn assert_kept(before: &[u8], after: &[u8]) {
    let new = parts(after);
    for (name, content) in parts(before).iter().filter(|(name, _)| !MAY_CHANGE.contains(&name.as_str())) {
        assert!(new.get(name) == Some(content), "{name} changed");
    }
    let (old, new) = (Book::read(before), Book::read(after));
    assert!(old.cells[0].iter().all(|(cell, content)| new.cells[0].get(cell) == Some(content)));
}

fn furnish(sheet: &mut Worksheet) -> Result<(), rust_xlsxwriter::XlsxError> {
    let mut chart = Chart::new(ChartType::Column);
    chart.add_series().set_values("Sheet1!$F$4:$F$6");
    sheet.insert_chart(1, 10, &chart)?.insert_note(3, 2, &Note::new("From the vendor"))?.merge_range(
        1,
        0,
        1,
        6,
        "Site B",
        &Format::new(),
    )?;
    sheet.add_data_validation(
        3,
        5,
        5,
        5,
        &DataValidation::new().allow_whole_number(DataValidationRule::GreaterThan(-1)),
    )?;
    sheet.add_conditional_format(
        3,
        5,
        5,
        5,
        &ConditionalFormatCell::new()
            .set_rule(ConditionalFormatCellRule::GreaterThan(3))
            .set_format(Format::new().set_bold()),
    )?;
    let columns: Vec<_> = HEADER.split('|').map(|heading| TableColumn::new().set_header(heading)).collect();
    sheet.add_table(2, 0, 5, 6, &Table::new().set_columns(&columns))?.write(4, 8, "to check")?;
    Ok(())
}

#[test]
fn a_furnished_sheet_keeps_everything_and_the_results_avoid_it() {
    let before = workbook_of(&clean_sheet(), |sheet| furnish(sheet).unwrap());
    let done = process(&before, "annotate");
    assert_kept(&before, &done.assert_clean().bytes);
    let [old, new] =
        [&before, &done.bytes].map(|bytes| String::from_utf8(parts(bytes).remove(SHEET).unwrap()).unwrap());
    for element in ["mergeCells", "dataValidations", "conditionalFormatting", "tableParts"] {
        let whole = &old[old.find(&format!("<{element}")).unwrap()..old.find(&format!("</{element}>")).unwrap()];
        assert!(new.contains(whole), "{element}");
    }
    // The note is in column I, and the chart covers K to R.
    assert_eq!(done.book().find(0, "No stock-out"), "S3");
}

#[test]
fn macros_are_kept_and_the_output_stays_xlsm() {
    let before = with_parts(
        &typed(&clean_sheet()),
        &[
            ("xl/vbaProject.bin", "", "Sub Review()"),
            (
                "[Content_Types].xml",
                "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
                "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
            ),
            (
                "[Content_Types].xml",
                "<Default ",
                "<Default Extension=\"bin\" ContentType=\"application/vnd.ms-office.vbaProject\"/><Default ",
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "</Relationships>",
                "<Relationship Id=\"rId90\" Type=\"http://schemas.microsoft.com/office/2006/relationships/vbaProject\" Target=\"vbaProject.bin\"/></Relationships>",
            ),
        ],
    );
    let scratch = Scratch::new();
    assert_eq!(scratch.write("m.xlsm", &before).run(&["m.xlsm"]).status, 0);
    assert_kept(&before, &scratch.read("m.annotated.xlsm"));
    assert!(scratch.run(&["m.xlsm", "-o", "m.xlsx"]).stderr.contains(".xlsm"));
}

#[test]
fn a_sheet_of_the_users_named_summary_is_left_alone() {
    let before = typed_sheets(&[("Stock", &clean_sheet()), ("Summary", "Mine")], &[]);
    let done = process(&before, "annotate");
    assert_kept(&before, &done.bytes);
    assert_eq!(done.book().names, ["Stock", "Summary", "Summary 2"]);
}

#[test]
fn an_old_format_keeps_its_formulas_and_says_what_it_loses() {
    for name in ["availability-formulas.xls", "availability-formulas.ods"] {
        let done = on_sample(name, "annotate");
        assert_eq!(done.book().formula("J16"), "SUM(J6:J15)");
        assert!(done.message("rebuilt").contains("graphiques"));
    }
}
