use super::*;
use crate::sheet::{DefinedName, FileFormat};

const SECOND: &str = "xl/worksheets/sheet2.xml";

fn legacy_book() -> Workbook {
    let mut sheet = Sheet {
        name: "Data".into(),
        merged: vec![area("A5:B5")],
        hidden_rows: vec![1..=2],
        hidden_columns: vec![4..=4],
        arrays: vec![area("D1:D2")],
        ..Sheet::default()
    };
    for (col, format, value, formula) in [
        (0, 0, Value::from("=007"), None),
        (1, 1, 40_000.5.into(), None),
        (2, 2, 1_234_567_890.5.into(), Some("B1*2")),
        (3, 0, 1.0.into(), Some("B1:B2")),
    ] {
        sheet.cells.put(0, Cell { col, format, value, formula: formula.map(Box::from) });
    }
    let name = |name: &str, scope| DefinedName { name: name.into(), scope, formula: "Data!$B$1".into() };
    Workbook {
        format: FileFormat::Xls,
        sheets: vec![Sheet { name: "Hidden".into(), hidden: true, ..Sheet::default() }, sheet],
        names: vec![name("fleet", None), name("FLEET", None), name("fleet", Some(1)), name("not valid", None)],
        number_formats: ["General", "dd/mm/yyyy hh:mm", "#,##0.00"].map(String::from).into(),
        dates_from_1904: true,
        ..Workbook::default()
    }
}

#[test]
fn another_format_is_rebuilt_then_patched() {
    let plan = Plan { new_sheets: vec![summary()], ..only(SheetEdit { sheet: 1, ..writing([put("F1", value(3.0))]) }) };
    let bytes = annotated(b"not a zip", &legacy_book(), &plan).unwrap();
    let cells = read_back(&bytes, "Data");
    assert_eq!(cells[&at("A1")], Data::String("=007".into()));
    assert!(matches!(&cells[&at("B1")], Data::DateTime(date) if date.as_f64() == 40_000.5));
    assert_eq!(cells[&at("F1")], Data::Float(3.0));
    let parts = Parts::of(&bytes);
    for expected in [
        "<f>B1*2</f><v>1234567890.5</v>",
        r#"<f t="array" ref="D1:D2">B1:B2</f>"#,
        r#"<row r="2" hidden="1"></row><row r="3" hidden="1"></row></sheetData>"#,
        r#"<mergeCell ref="A5:B5"/>"#,
        r#"<col min="5" max="5" width="9.71" customWidth="1" hidden="1"/>"#,
    ] {
        parts.assert_has(SECOND, expected);
    }
    for expected in [r#"date1904="1""#, r#"activeTab="1""#, r#"name="Hidden" sheetId="1" state="hidden""#] {
        parts.assert_has(BOOK, expected);
    }
    assert_eq!(parts.0[BOOK].matches(">Data!$B$1<").count(), 2);
}

#[test]
fn the_calculation_settings_carry_over() {
    let set = Workbook { manual_calculation: true, iterates: true, rounds_to_display: true, ..legacy_book() };
    let [set, unset] = [set, legacy_book()].map(|book| Parts::of(&annotated(b"", &book, &Plan::default()).unwrap()));
    for setting in [r#"calcMode="manual""#, r#"iterate="1""#, r#"fullPrecision="0""#] {
        assert_eq!([&set, &unset].map(|parts| parts.0[BOOK].contains(setting)), [true, false], "{setting}");
    }
}

#[test]
fn numbers_and_dates_have_room() {
    let parts = Parts::of(&annotated(b"", &legacy_book(), &Plan::default()).unwrap());
    for (col, shown) in [(2, "07/07/2013 12:00"), (3, "1,234,567,890.50")] {
        let (_, rest) = parts.0[SECOND].split_once(&format!(r#"<col min="{col}" max="{col}" width=""#)).unwrap();
        let width: f64 = rest.split('"').next().unwrap().parse().unwrap();
        assert!((shown.len() as f64 + 1.0..30.0).contains(&width), "{shown}: {width}");
    }
}
