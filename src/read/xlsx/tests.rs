use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_xlsxwriter::{Chart, ChartType, Format, Table, TableColumn};

use crate::read::testing::*;
use crate::read::{ReadError, Result, workbook};
use crate::sheet::{At, CellError, FileFormat, TableObject, Value, Workbook};

/// A Strict package with unusual part names, around the content of one worksheet.
fn package(sheet: &str, settings: &str, more: &[(&str, &[u8])]) -> Result<Workbook> {
    let book = format!(r#"<x:workbook><x:sheets><x:sheet name="One" r:id="r0"/></x:sheets>{settings}</x:workbook>"#);
    let sheet = format!("<x:worksheet>{sheet}</x:worksheet>");
    let root = relationships(&[("officeDocument", "/book/main.xml")]);
    let links = relationships(&[("worksheet", "../ONE.xml"), ("sharedStrings", "words.xml"), ("styles", "looks.xml")]);
    let strings = "<sst><si><r><t>a_x000D_</t></r><r><t>&amp;b</t></r><rPh><t>sound</t></rPh></si></sst>";
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0 &quot;h&quot;"/></numFmts>
        <cellStyleXfs><xf numFmtId="9"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="46"/></cellXfs>
        <dxfs><dxf><numFmt numFmtId="164" formatCode="0.0"/></dxf></dxfs></styleSheet>"#;
    let parts: [(&str, &[u8]); 6] = [
        ("_rels/.rels", &root),
        ("book/main.xml", book.as_bytes()),
        ("book/_rels/main.xml.rels", &links),
        ("book/words.xml", strings.as_bytes()),
        ("book/looks.xml", styles.as_bytes()),
        ("one.xml", sheet.as_bytes()),
    ];
    workbook(&zipped(&[&parts, more].concat()))
}

fn with_rows(rows: &str) -> Workbook {
    package(&format!("<x:sheetData>{rows}</x:sheetData>"), "", &[]).unwrap()
}

#[test]
fn every_field_of_the_model_is_filled() {
    let mut source = rust_xlsxwriter::Workbook::new();
    let mut chart = Chart::new(ChartType::Column);
    chart.add_series().set_values("Stock!$A$1:$A$2");
    let sheet = source.add_worksheet().set_name("Stock").unwrap();
    sheet.write_with_format(0, 0, 30, &Format::new().set_num_format("0 \"days\"")).unwrap();
    sheet.write_with_format(1, 0, 0.5, &Format::new().set_num_format_index(10)).unwrap();
    sheet.write_blank(2, 0, &Format::new().set_bold()).unwrap();
    sheet.write_array_formula(0, 1, 1, 1, "A1:A2*2").unwrap();
    sheet.merge_range(4, 0, 5, 2, "Title", &Format::new()).unwrap();
    sheet.set_row_hidden(7).unwrap().set_row_hidden(8).unwrap().set_column_hidden(3).unwrap();
    let columns = ["Part", "Unit\ncost"].map(|name| TableColumn::new().set_header(name));
    sheet.add_table(10, 0, 13, 1, &Table::new().set_name("Parts").set_columns(&columns).set_total_row(true)).unwrap();
    sheet.insert_chart(20, 5, chart.set_width(128).set_height(50)).unwrap();
    sheet.write(1_048_575, 89, "stray").unwrap();
    source.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    source.add_worksheet().set_name("Notes").unwrap().set_hidden(true).write(0, 0, true).unwrap();
    source.define_name("fleet", "=Stock!$A$1").unwrap().define_name("Notes!fleet", "=Notes!$A$1").unwrap();

    let book = workbook(&source.save_to_buffer().unwrap()).unwrap();
    let sheets: Vec<_> = book.sheets.iter().map(|sheet| (&*sheet.name, sheet.hidden, sheet.cells.last_row())).collect();
    assert_eq!(sheets, [("Stock", false, Some(1_048_575)), ("Chart1", false, None), ("Notes", true, Some(0))]);
    assert_eq!(names(&book), [("fleet", None, "Stock!$A$1"), ("fleet", Some(2), "Notes!$A$1")]);
    assert_eq!([format(&book, "A1"), format(&book, "A2"), format(&book, "B1")], ["0 \"days\"", "0.00%", "General"]);
    assert_eq!([formula(&book, "B1"), formula(&book, "B2")], [Some("A1:A2*2"), None]);
    let sheet = &book.sheets[0];
    assert_eq!(sheet.cells.get(At::new(2, 0)), None);
    assert_eq!(
        [&sheet.arrays, &sheet.merged, &sheet.covered],
        [&[area("B1:B2")], &[area("A5:C6")], &[area("F21:G23")]]
    );
    assert_eq!([&sheet.hidden_rows, &sheet.hidden_columns], [&[7..=8], &[3..=3]]);
    let columns = vec!["Part".into(), "Unit\ncost".into()];
    let table = TableObject {
        name: "Parts".into(),
        area: area("A11:B14"),
        has_header: true,
        is_fed: false,
        has_totals: true,
        columns,
    };
    assert_eq!(sheet.table_objects, [table]);
    assert_eq!((book.format, book.dates_from_1904, book.manual_calculation), (FileFormat::Xlsx, false, false));
}

#[test]
fn rows_and_cells_need_no_address() {
    let book = with_rows(
        r#"<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c/><x:c s="1"><x:v>2</x:v></x:c></x:row>
        <x:row hidden="true"><x:c t="inlineStr"><x:is><x:t>in</x:t></x:is></x:c>
        <x:c t="e"><x:v>#N/A</x:v></x:c></x:row>"#,
    );
    assert_eq!(value(&book, "A1"), "a\r&b".into());
    assert_eq!((value(&book, "C1"), format(&book, "C1")), (2.0.into(), "0 \"h\""));
    assert_eq!([value(&book, "A2"), value(&book, "B2")], ["in".into(), Value::Error(CellError::NotAvailable)]);
    assert_eq!(book.sheets[0].hidden_rows, [1..=1]);
}

#[test]
fn a_style_is_found_however_the_cell_is_written() {
    let book = with_rows(
        r#"<row><c s="1"><v>1</v></c><c s="2"/><c s='2'><v>1</v></c><c  s="1" ><v>1</v></c>
        <c cm="1" s="2"><v>1</v></c><c s="1"><!-- </c><c> --><v>1</v></c><c><v>1</v></c></row>"#,
    );
    let (hours, elapsed) = ("0 \"h\"", "[h]:mm:ss");
    let found = ["A1", "C1", "D1", "E1", "F1", "G1"].map(|at| format(&book, at));
    assert_eq!(found, [hours, elapsed, hours, elapsed, hours, "General"]);
}

#[test]
fn a_missing_or_empty_cached_value_is_no_value() {
    let book = with_rows(r#"<row><c><f>1</f></c><c><f>2</f><v/></c><c t="str"><f>""</f><v></v></c></row>"#);
    assert_eq!(["A1", "B1", "C1"].map(|at| value(&book, at)), [Value::Empty, Value::Empty, Value::Empty]);
    assert_eq!(["A1", "B1", "C1"].map(|at| formula(&book, at)), [Some("1"), Some("2"), Some("\"\"")]);
}

#[test]
fn shared_formulas_count_from_the_cell_that_holds_the_text() {
    let book = with_rows(
        r#"<row><c r="C1"><f t="shared" si="0"/></c><c r="B1"><f t="shared" si="0" ref="A1:C2">E1*$E$1</f></c></row>
        <row><c r="A2"><f t="shared" si="0"/></c><c r="D2"><f t="shared" si="9"/><v>4</v></c></row>"#,
    );
    let expected = [Some("E1*$E$1"), Some("F1*$E$1"), Some("D2*$E$1"), None];
    assert_eq!(["B1", "C1", "A2", "D2"].map(|at| formula(&book, at)), expected);
    assert_eq!((value(&book, "D2"), book.unread_formulas), (4.0.into(), 1));
}

#[test]
fn settings_apply_and_iso_dates_follow_them() {
    let rows = r#"<sheetData><row><c t="d"><v>1904-01-11</v></c><c t="d" s="2"><v>PT36H</v></c></row></sheetData>"#;
    let settings = r#"<workbookPr date1904="true"/><calcPr calcMode="manual"/>
        <definedNames><definedName name="_mark" hidden="1">"a&amp;b"</definedName></definedNames>"#;
    let types = br#"<Types><Override ContentType="application/vnd.ms-excel.template.macroEnabled.main+xml"/></Types>"#;
    let book = package(rows, settings, &[("[Content_Types].xml", types)]).unwrap();
    assert_eq!((book.format, book.dates_from_1904, book.manual_calculation), (FileFormat::Xlsm, true, true));
    assert_eq!((value(&book, "A1"), format(&book, "A1")), (10.0.into(), "yyyy-mm-dd"));
    assert_eq!((value(&book, "B1"), format(&book, "B1")), (1.5.into(), "[h]:mm:ss"));
    assert_eq!(names(&book), [("_mark", None, "\"a&b\"")]);
}

#[test]
fn a_long_sheet_in_reverse_keeps_formats_with_their_cells_past_one_that_is_not_plain() {
    let row = |row: u32| {
        let space = if row == 7_000 { "  " } else { " " };
        format!(r#"<row r="{row}"><c{space}r="A{row}" s="{}"><v>{row}</v></c></row>"#, row % 3)
    };
    let book = with_rows(&(1..=10_000).rev().map(row).collect::<String>());
    let found = book.sheets[0].cells.iter().map(|(_, cell)| (cell.value.clone(), book.number_format(cell)));
    let codes = ["General", "0 \"h\"", "[h]:mm:ss"];
    assert!(found.eq((1..=10_000).map(|row| (Value::Number(row as f64), codes[row % 3]))));
}

/// The attributes and the content of a cell.
fn written_cell() -> impl Strategy<Value = (String, String)> {
    let text = || "(a|é| |\n|\r\n|&amp;|&lt;|&#13;|_x000D_|_x005F_|_xD83D_|_xDE00_|_|=|\"|>){0,6}";
    let typed = |kind: &'static str| move |value: String| (kind.to_owned(), format!("<v>{value}</v>"));
    let value = prop_oneof![
        "-?[0-9]{0,20}(\\.[0-9]{1,20})?(E[+-][0-9]{1,3})?".prop_map(typed("")),
        " ?[0-9]{1,3}".prop_map(typed(r#" t="n""#)),
        "0|".prop_map(typed(r#" t="s""#)),
        "0|1|true".prop_map(typed(r#" t="b""#)),
        "#N/A|#DIV/0!|#SPILL!|".prop_map(typed(r#" t="e""#)),
        text().prop_map(typed(r#" t="str""#)),
        (text(), "( xml:space=\"preserve\")?")
            .prop_map(|(text, space)| (r#" t="inlineStr""#.to_owned(), format!("<is><t{space}>{text}</t></is>"))),
        "(<v/>|<v />)?".prop_map(|content| (String::new(), content)),
    ];
    let formula = r#"|<f( ca="1")?>( |=|A1|&amp;|&gt;){0,4}</f>|<f t="shared" si="[01]"(/>| ref="A1:Z1">B2\+1</f>)|<f t="array" ref="A9:B9">A1</f>"#;
    (value, formula, 0..3)
        .prop_map(|((kind, value), formula, style)| (format!(r#" s="{style}"{kind}"#), formula + &value))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

    #[test]
    fn plain_cells_are_read_as_calamine_reads_them(cells in prop::collection::vec(written_cell(), 1..6)) {
        let cell = |(col, (attributes, content)): (char, &(String, String))| format!(r#"<c r="{col}1"{attributes}>{content}</c>"#);
        let row: String = ('B'..).zip(&cells).map(cell).collect();
        // A cell with no address is not plain, so calamine reads all that follow it.
        let [ours, theirs] = ["", "<c/>"].map(|first| with_rows(&format!("<row>{first}{row}</row>")));
        let cells = |book: &Workbook| format!("{:?} {:?}", book.sheets[0].cells, (&book.sheets[0].arrays, book.unread_formulas));
        prop_assert_eq!(cells(&ours), cells(&theirs));
    }
}

#[test]
fn what_spreadsheets_write_is_plain() {
    for cell in [
        r#"<c r="A1" s="3"/>"#,
        r#"<c r="XFD1048576" s="1" t="s"><v>12</v></c>"#,
        r#"<c r="B2" t="str"><f aca="false">A1&amp;&quot;x&quot;</f><v>x</v></c>"#,
        r#"<c r="B2"><f t="shared" si="0"/><v>1.5E-3</v></c>"#,
        r#"<c r="B2" t="inlineStr"><is><t xml:space="preserve"> a</t></is></c>"#,
    ] {
        assert!(super::plain::cell(cell.as_bytes()).is_some_and(|(_, rest)| rest.is_empty()), "{cell}");
    }
}

#[test]
fn drawings_given_by_size_and_pivot_tables_cover_cells() {
    let links = relationships(&[("drawing", "drawing.xml"), ("pivotTable", "pivot.xml")]);
    // 200 pixels by 50, over columns of 64, 140 and 64 pixels and rows of 20.
    let drawing = br#"<wsDr><oneCellAnchor><from><col>1</col><colOff>0</colOff><row>1</row><rowOff>0</rowOff></from>
        <ext cx="1905000" cy="476250"/><pic><ext cx="1" cy="1"/></pic></oneCellAnchor></wsDr>"#;
    let pivot = br#"<pivotTableDefinition><location ref="H5:J9" rowPageCount="1"/></pivotTableDefinition>"#;
    let sheet = r#"<cols><col min="3" max="3" width="20"/></cols><sheetData/>"#;
    let book = package(sheet, "", &[("_rels/one.xml.rels", &links), ("drawing.xml", drawing), ("pivot.xml", pivot)]);
    assert_eq!(book.unwrap().sheets[0].covered, [area("B2:C4"), area("H3:J9")]);
}

#[test]
fn an_unreadable_worksheet_is_an_error_that_names_it() {
    let errors = [
        package("<sheetData><row><c><v>1</v></c>", "", &[]),
        package(r#"<sheetData><row><c t="s"><v>7</v></c></row></sheetData>"#, "", &[]),
        package("<sheetData><row><c><v>7<!---->20</v></c></row></sheetData>", "", &[]),
        package("<sheetData><row><c><v>7&#50;0</v></c></row></sheetData>", "", &[]),
        package("<sheetData/>", r#"<sheet name="One more" r:id="r9"/>"#, &[]),
    ];
    for error in errors.map(Result::unwrap_err) {
        assert!(matches!(&error, ReadError::Damaged { detail } if detail.starts_with("sheet \"One")), "{error}");
    }
}
