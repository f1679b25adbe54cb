use super::*;
use crate::sheet::TableObject;

const NEW_SHEET: &str = "xl/worksheets/sheet1.xml";
const CHART: &str = "xl/charts/chart1.xml";

fn adding(new_sheets: Vec<NewSheet>) -> Plan {
    Plan { new_sheets, ..Plan::default() }
}

#[test]
fn a_new_sheet_goes_last_with_its_print_names() {
    let mut sheet = summary();
    sheet.heights = vec![(3, 30.0), (0, 20.0)];
    sheet.merged = vec![area("C1:D2"), area("D2:E3"), area("F1")];
    let after = Parts::with_rows("").planned(&adding(vec![sheet]));
    after.assert_has(BOOK, r#"<sheet name="Bob's summary" sheetId="8" r:id="rId3"/></sheets>"#);
    after.assert_has(BOOK, r#"name="_xlnm.Print_Area" localSheetId="1">'Bob''s summary'!$A$1:$H$20<"#);
    after.assert_has(BOOK, r#"name="_xlnm.Print_Titles" localSheetId="1">'Bob''s summary'!$1:$1<"#);
    after.assert_has(NEW_SHEET, r#"<row r="1" ht="20" customHeight="1"><c r="A1""#);
    after.assert_has(NEW_SHEET, r#"<row r="4" ht="30" customHeight="1"></row>"#);
    after.assert_has(NEW_SHEET, r#"<mergeCells><mergeCell ref="C1:D2"/></mergeCells>"#);
    after.assert_has(NEW_SHEET, r#"<hyperlink ref="A1" location="'Data'!C9"/>"#);
    after.assert_has(NEW_SHEET, r#"paperSize="9" fitToHeight="0""#);
    after.assert_lacks(NEW_SHEET, "tabSelected");
    let cells = read_back(&after.zipped(), "Bob's summary");
    assert_eq!((&cells[&at("A2")], &cells[&at("B2")]), (&Data::String("valve".into()), &Data::Float(2.5)));
}

#[test]
fn a_chart_carries_its_data_and_its_text_stays_text() {
    let after = Parts::with_rows("").planned(&adding(vec![summary()]));
    for expected in ["<c:v>valve</c:v>", "<c:v>2.5</c:v>", "<c:tx><c:v>Data!A1</c:v>", "<a:t>=(A1) &lt;b&gt;</a:t>"] {
        after.assert_has(CHART, expected);
    }
    after.assert_has(CHART, "<c:f>'Bob''s summary'!$B$1:$B$2</c:f>");
}

fn drawn_as(kind: ChartKind, drawn: Drawn) -> String {
    let mut sheet = summary();
    let chart = &mut sheet.charts[0];
    (chart.kind, chart.across.title, chart.values.title) = (kind, "Item".into(), "Hours".into());
    chart.series.push(Series { drawn, ..chart.series[0].clone() });
    Parts::of(&fresh(&[sheet]).unwrap()).0[CHART].clone()
}

#[test]
fn bars_start_at_the_top_and_each_axis_has_its_own_title() {
    let chart = drawn_as(ChartKind::Bars, Drawn::Filled);
    let (categories, values) = chart.split_once("<c:valAx>").unwrap();
    assert!(categories.contains(">Item<") && categories.contains("maxMin"));
    assert!(values.contains(">Hours<") && values.contains("minMax"));
}

#[test]
fn a_line_over_columns_has_an_axis_of_percentages() {
    let chart = drawn_as(ChartKind::Columns, Drawn::Line);
    let (_, second) = chart.rsplit_once("<c:valAx>").unwrap();
    assert!(second.contains(r#"<c:max val="1"/><c:min val="0"/>"#) && second.contains(r#"formatCode="0%""#));
}

#[test]
fn a_scatter_series_follows_the_schema_and_is_never_smoothed() {
    let chart = drawn_as(ChartKind::Scatter, Drawn::Line);
    assert_eq!(chart.matches("</c:spPr><c:marker>").count(), 2);
    assert_eq!(chart.matches(r#"</c:yVal><c:smooth val="0"/>"#).count(), 2);
}

#[test]
fn a_replaced_sheet_keeps_its_place_and_takes_its_own_parts_away() {
    let last = NewSheet { name: "Last".into(), ..summary() };
    let first = Parts::with_rows("").planned(&adding(vec![summary(), last]));
    let after = first.planned(&adding(vec![NewSheet { name: "BOB'S SUMMARY".into(), ..NewSheet::default() }]));
    let names = Xlsx::new(Cursor::new(after.zipped())).unwrap().sheet_names();
    assert_eq!(names, ["Data", "BOB'S SUMMARY", "Last"]);
    for stale in ["chart1.xml", "drawing1.xml", "sheet1.xml.rels", "localSheetId=\"1\""] {
        assert!(after.0.iter().all(|(name, text)| !name.contains(stale) && !text.contains(stale)), "{stale}");
    }
    assert_eq!(after.0["xl/charts/chart2.xml"], first.0["xl/charts/chart2.xml"]);
    after.assert_has(BOOK, "localSheetId=\"2\"");
}

#[test]
fn a_part_that_another_sheet_uses_outlives_a_replaced_sheet() {
    let first = Parts::with_rows("").planned(&adding(vec![summary()]));
    let links = first.0["xl/worksheets/_rels/sheet1.xml.rels"].clone();
    let after = first.clone().and("xl/worksheets/_rels/data.xml.rels", &links).planned(&adding(vec![summary()]));
    assert_eq!(after.0[CHART], first.0[CHART]);
    after.assert_has("xl/drawings/_rels/drawing2.xml.rels", "../charts/chart2.xml");
}

#[test]
fn a_fresh_workbook_has_its_tables_validations_links_and_filter() {
    let cells = [("A1", value("n")), ("B1", value("Twice n")), ("A2", value(2.0)), ("B2", formula("2*A2", 4.0))];
    let cells = Vec::from(cells.map(|(cell, content)| new_cell(cell, content)));
    let table = TableObject { name: "Parts".into(), area: area("A1:B2"), has_header: true, ..TableObject::default() };
    let rule = Validation { area: area("A2:A99"), allowed: Allowed::WholeFrom(1), help: "é".repeat(300) };
    let sheets = [
        NewSheet {
            name: "Form".into(),
            cells: cells.clone(),
            table_objects: vec![table],
            validations: vec![rule],
            ..NewSheet::default()
        },
        NewSheet {
            name: "Index".into(),
            cells,
            file_links: vec![(at("A2"), "lot 1/a.xlsx".into())],
            filter: Some(area("A1:B2")),
            ..NewSheet::default()
        },
    ];
    let bytes = fresh(&sheets).unwrap();
    assert_eq!(fresh(&sheets).unwrap(), bytes);
    assert_eq!(read_back(&bytes, "Form")[&at("B2")], Data::Float(4.0));
    let parts = Parts::of(&bytes);
    parts.assert_has("xl/tables/table1.xml", r#"name="Twice n" dataDxfId="0"><calculatedColumnFormula>2*A2<"#);
    parts.assert_lacks("xl/tables/table1.xml", "autoFilter");
    parts.assert_lacks("xl/tables/table1.xml", "TableStyle");
    parts.assert_has(NEW_SHEET, r#"type="whole" operator="greaterThanOrEqual""#);
    parts.assert_has(NEW_SHEET, "tabSelected");
    parts.assert_has("xl/worksheets/sheet2.xml", r#"<autoFilter ref="A1:B2"/>"#);
    parts.assert_has("xl/worksheets/_rels/sheet2.xml.rels", r#"Target="lot%201/a.xlsx" TargetMode="External""#);
    parts.assert_has(BOOK, r#"name="_xlnm._FilterDatabase" localSheetId="1""#);
}

#[test]
fn bad_and_repeated_sheet_names_are_errors() {
    let named = |name: &str| NewSheet { name: name.into(), ..NewSheet::default() };
    assert!(matches!(fresh(&[named("a/b")]), Err(WriteError::SheetName { .. })));
    assert!(matches!(fresh(&[named("a"), named("A")]), Err(WriteError::Unwritable { .. })));
}
