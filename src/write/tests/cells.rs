use proptest::prelude::*;

use super::*;
use crate::math::testing::seeded;
use crate::sheet::TableObject;

#[test]
fn cells_and_rows_go_in_order_and_the_later_wins() {
    let before = Parts::with_sheet(concat!(
        r#"<dimension ref="B2:D4"/><sheetData><row r="2" spans="2:4" ht='20'><c r="B2"><v>1</v></c><c r="D2"/></row>"#,
        r#"<row  r="4" spans="2:2"><!-- mine --><c r="B4"><v>2</v></c></row><row r="5"/></sheetData>"#
    ));
    let cells = [("E6", 6.0), ("C2", 0.0), ("A2", 3.0), ("C2", 4.0), ("A1", 5.0), ("A5", 7.0)];
    let after = before.edited(writing(cells.map(|(cell, number)| put(cell, value(number)))));
    after.assert_has(
        SHEET,
        concat!(
            r#"<dimension ref="A1:E6"/><sheetData><row r="1"><c r="A1"><v>5</v></c></row><row r="2" ht="20">"#,
            r#"<c r="A2"><v>3</v></c><c r="B2"><v>1</v></c><c r="C2"><v>4</v></c><c r="D2"/></row>"#,
            r#"<row  r="4" spans="2:2"><!-- mine --><c r="B4"><v>2</v></c></row>"#,
            r#"<row r="5"><c r="A5"><v>7</v></c></row><row r="6"><c r="E6"><v>6</v></c></row></sheetData>"#
        ),
    );
}

#[test]
fn a_prefixed_sheet_without_addresses_keeps_its_places() {
    let rows = "<x:row/><x:row><x:c><x:v>1</x:v></x:c><x:c/><x:c><x:f>A2</x:f></x:c></x:row>";
    let sheet = format!(r#"<x:worksheet xmlns:x="{MAIN}"><x:sheetData>{rows}</x:sheetData></x:worksheet>"#);
    let edit = SheetEdit { highlights: vec![highlight(&["A1"], None)], ..writing([put("B2", value(2.0))]) };
    let after = Parts::with_rows("").and(SHEET, &format!("\u{FEFF}{sheet}")).edited(edit);
    after.assert_has(
        SHEET,
        concat!(
            r#"<x:row/><x:row r="2"><x:c r="A2"><x:v>1</x:v></x:c><x:c r="B2"><x:v>2</x:v></x:c>"#,
            r#"<x:c r="C2"><x:f>A2</x:f></x:c></x:row></x:sheetData><x:conditionalFormatting sqref="A1"><x:cfRule "#
        ),
    );
}

#[test]
fn cached_values_keep_their_type() {
    let cached = [1e-9.into(), "12".into(), Value::Bool(true), Value::Error(CellError::Div0), Value::Empty];
    let cells = ["A1", "B1", "C1", "D1", "E1"].into_iter().zip(cached).map(|(cell, it)| put(cell, formula("1<2", it)));
    Parts::with_sheet("<sheetData/>").edited(writing(cells)).assert_has(
        SHEET,
        concat!(
            r#"<c r="A1"><f>1&lt;2</f><v>1e-9</v></c><c r="B1" t="str"><f>1&lt;2</f><v>12</v></c>"#,
            r#"<c r="C1" t="b"><f>1&lt;2</f><v>1</v></c><c r="D1" t="e"><f>1&lt;2</f><v>#DIV/0!</v></c>"#,
            r#"<c r="E1"><f>1&lt;2</f></c></row></sheetData>"#
        ),
    );
}

#[test]
fn text_is_escaped_and_cut_between_characters() {
    let long = "a".repeat(32_766);
    let cells = [put("A1", value("=a&b\u{1}_x0041_ ")), put("B1", value(format!("{long}😀")))];
    let after = Parts::with_rows("").edited(writing(cells));
    after.assert_has(SHEET, r#"t="inlineStr"><is><t xml:space="preserve">=a&amp;b_x0001__x005F_x0041_ </t>"#);
    after.assert_has(SHEET, &format!(">{long}</t>"));
}

#[test]
fn replacing_a_master_spells_out_its_group_only() {
    let before = Parts::with_rows(concat!(
        r#"<row r="1"><c r="B1" cm="1" vm="2"><f t="shared" ref="B1:B3" si="0">A1</f><v>1</v></c>"#,
        r#"<c r="C1"><f t="shared" ref="C1:C2" si="1">B1</f></c></row>"#,
        r#"<row r="2"><c r="B2" s="3"><f t="shared" si="0"/><v>2</v></c><c r="C2"><f t="shared" si="1"/></c></row>"#,
        r#"<row r="3"><c r="B3" t="e"><f t="shared" si="0"></f><v>#N/A</v></c></row>"#
    ));
    let mut sheet = Sheet::default();
    for (row, text) in [(1, "A2"), (2, "A3")] {
        sheet.cells.put(row, Cell { col: 1, formula: Some(text.into()), ..Cell::default() });
    }
    let plan = only(SheetEdit { recached: vec![(at("B3"), 3.0.into())], ..writing([put("B1", value(9.0))]) });
    let after = Parts::of(&annotated(&before.zipped(), &model(sheet), &plan).unwrap());
    after.assert_has(SHEET, r#"<c r="B1"><v>9</v></c>"#);
    after.assert_has(SHEET, r#"<c r="B2" s="3"><f>A2</f><v>2</v></c><c r="C2"><f t="shared" si="1"/></c>"#);
    after.assert_has(SHEET, r#"<c r="B3"><f>A3</f><v>3</v></c>"#);
    assert!(annotated(&before.zipped(), &model(Sheet::default()), &plan).is_err());
}

#[test]
fn recaching_changes_formulas_only() {
    let row = r#"<row r="1"><c r="A1" cm="1"><f t="array" ref="A1">X</f><v>1</v></c><c r="B1"><v>5</v></c></row>"#;
    let recached = vec![(at("B1"), 6.0.into()), (at("A1"), "no".into()), (at("A9"), 1.0.into())];
    Parts::with_rows(row).edited(SheetEdit { recached, ..SheetEdit::default() }).assert_has(
        SHEET,
        r#"<c r="A1" cm="1" t="str"><f t="array" ref="A1">X</f><v>no</v></c><c r="B1"><v>5</v></c></row></sheetData>"#,
    );
}

#[test]
fn a_result_keeps_or_borrows_a_style() {
    let before = Parts::with_sheet(concat!(
        r#"<cols><col min="5" max="5" style="1"/></cols><sheetData>"#,
        r#"<row r="1"><c r="B1" s="1"/><c r="C1" s="3"/><c r="D1" s="0"/><c r="F1" s="2"/></row>"#,
        r#"<row r="2" s="1" customFormat="1"/></sheetData>"#
    ));
    let like = |cell, beside, number_format| EditedCell {
        look: Look::Like { beside, number_format },
        ..put(cell, value(1.0))
    };
    let after = before.edited(writing([
        like("A1", 5, ""),
        like("B1", 2, "0.00"),
        like("C1", 1, "0.00"),
        like("D1", 2, "0.00"),
        like("E1", 2, "0.00"),
        like("G1", 9, ""),
        like("A2", 9, "0.00"),
    ]));
    for (cell, style) in [("A1", 4), ("B1", 1), ("C1", 5), ("D1", 5), ("E1", 1), ("A2", 1)] {
        after.assert_has(SHEET, &format!(r#"<c r="{cell}" s="{style}">"#));
    }
    after.assert_has(SHEET, r#"<c r="G1">"#);
    after.assert_has(
        STYLES,
        concat!(
            r#"<xf numFmtId="0" fontId="0" applyNumberFormat="1"/>"#,
            r#"<xf numFmtId="2" fillId="1" applyNumberFormat="1"/></cellXfs>"#
        ),
    );
}

#[test]
fn edits_that_would_damage_the_file_are_refused() {
    let table = TableObject { area: area("A1:B3"), has_header: true, ..TableObject::default() };
    let book = model(Sheet { table_objects: vec![table], arrays: vec![area("D1:D3")], ..Sheet::default() });
    let original = Parts::with_rows("").zipped();
    let write = |cell: EditedCell| annotated(&original, &book, &only(writing([cell])));
    assert!(write(put("B2", value(1.0))).is_ok());
    let outside = EditedCell { at: At::new(0, 16_384), ..put("A1", value(1.0)) };
    for cell in [put("B1", value(1.0)), put("D2", value(1.0)), put("F1", formula(&"1".repeat(8_193), 1.0)), outside] {
        assert!(matches!(write(cell), Err(WriteError::Unwritable { .. })));
    }
}

#[test]
fn a_large_sheet_streams_inside_a_pool_of_one_thread() {
    let rows: String =
        (1..=8_000).map(|row| format!(r#"<row r="{row}"><c r="A{row}"><v>{row}</v></c></row>"#)).collect();
    let original = Parts::with_sheet(&format!(r#"<sheetData>{rows}</sheetData><pageSetup scale="80"/>"#)).zipped();
    let cells = (1..=8_000).map(|row| put(&format!("B{row}"), formula("A1", f64::from(row))));
    let plan = only(SheetEdit { fit_to_page: true, ..writing(cells) });
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let cells = read_back(&pool.install(|| annotated(&original, &model(Sheet::default()), &plan)).unwrap(), "Data");
    assert_eq!(cells.len(), 16_000);
    assert!(cells.iter().all(|(at, data)| *data == Data::Float(f64::from(at.row + 1))));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn another_reader_sees_the_edits_over_the_original(
        old in prop::collection::btree_set((0u32..6, 0u16..5), 0..15),
        new in prop::collection::vec(
            (0u32..8, 0u32..7, prop::num::f64::NORMAL, "[a-c_x0-9<&\" é\r\n\t]{1,9}", any::<bool>()),
            0..15,
        ),
    ) {
        let (mut original, mut expected, mut cells) = (rust_xlsxwriter::Workbook::new(), BTreeMap::new(), Vec::new());
        let sheet = original.add_worksheet();
        for (row, col) in old {
            sheet.write_string(row, col, "old").unwrap();
            expected.insert(At::new(row, col.into()), Data::String("old".into()));
        }
        for (row, col, number, text, is_text) in new {
            let (content, data) =
                if is_text { (value(&*text), Data::String(text)) } else { (value(number), Data::Float(number)) };
            cells.push(put(&At::new(row, col).to_string(), content));
            expected.insert(At::new(row, col), data);
        }
        let original = original.save_to_buffer().unwrap();
        let bytes = annotated(&original, &model(Sheet::default()), &only(writing(cells))).unwrap();
        prop_assert_eq!(read_back(&bytes, "Sheet1"), expected);
        let xml = &Parts::of(&bytes).0["xl/worksheets/sheet1.xml"];
        let order = xml.split("<c r=\"").skip(1).map(|rest| at(rest.split('"').next().unwrap()));
        prop_assert!(order.is_sorted_by(|one, other| one < other));
    }
}
