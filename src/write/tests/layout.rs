use super::*;

fn highlighting(highlights: Vec<Highlight>) -> SheetEdit {
    SheetEdit { highlights, ..SheetEdit::default() }
}

fn fitting(cell: &str) -> SheetEdit {
    SheetEdit { fit_to_page: true, ..writing([put(cell, value(1.0))]) }
}

#[test]
fn columns_are_split_but_never_narrowed_or_unhidden() {
    let before = Parts::with_sheet(concat!(
        r#"<sheetFormatPr defaultColWidth="15"/><cols><col min="1" max="3" width="5" style="1"/>"#,
        r#"<col min="4" max="4" width="5" hidden="1"/></cols><sheetData/>"#
    ));
    let widths = vec![(6, 20.0), (1, 10.0), (1, 6.0), (2, 3.0), (3, 10.0), (5, 12.0)];
    before.edited(SheetEdit { widths, ..SheetEdit::default() }).assert_has(
        SHEET,
        concat!(
            r#"<cols><col min="1" max="1" width="5" style="1"/>"#,
            r#"<col min="2" max="2" width="10.71" style="1" customWidth="1"/>"#,
            r#"<col min="3" max="3" width="5" style="1"/>"#,
            r#"<col min="4" max="4" width="5" hidden="1"/><col min="7" max="7" width="20.71" customWidth="1"/></cols>"#
        ),
    );
}

#[test]
fn highlights_come_first_and_leave_without_a_trace() {
    let before = Parts::with_sheet(concat!(
        r#"<sheetData/><conditionalFormatting sqref="A1"><cfRule priority="2"/></conditionalFormatting><pageMargins/>"#,
        r#"<extLst><ext xmlns:x14="urn:x"><x14:conditionalFormattings><x14:conditionalFormatting>"#,
        r#"<x14:cfRule priority="1"/></x14:conditionalFormatting></x14:conditionalFormattings></ext></extLst>"#
    ));
    let after = before.edited(highlighting(vec![highlight(&["B2:B9"], Some("B2>1"))]));
    after.assert_has(
        SHEET,
        concat!(
            r#"</sheetData><conditionalFormatting sqref="B2:B9"><cfRule type="expression" dxfId="0" priority="1">"#,
            r#"<formula>AND(ISTEXT("sparesheet"),B2&gt;1)</formula></cfRule></conditionalFormatting>"#,
            r#"<conditionalFormatting sqref="A1"><cfRule priority="3"/>"#
        ),
    );
    after.assert_has(SHEET, r#"<x14:cfRule priority="2"/>"#);
    let resaved = after.replacing(SHEET, "\"sparesheet\"", "&quot;sparesheet&quot;");
    let cleared = resaved.edited(SheetEdit::default());
    cleared.assert_has(SHEET, &before.0[SHEET].replace("<sheetData/>", "<sheetData></sheetData>"));
}

#[test]
fn a_highlight_moved_to_the_extension_list_is_removed() {
    let before = Parts::with_sheet(concat!(
        r#"<sheetData/><extLst><ext><x14:conditionalFormattings><x14:conditionalFormatting><x14:cfRule>"#,
        r#"<xm:f>ISTEXT("sparesheet")</xm:f></x14:cfRule><xm:sqref>A1</xm:sqref>"#,
        r#"</x14:conditionalFormatting></x14:conditionalFormattings></ext></extLst>"#
    ));
    before.edited(SheetEdit::default()).assert_has(SHEET, "</sheetData></worksheet>");
}

#[test]
fn a_split_highlight_moves_its_formula() {
    let mut long = highlight(&["C5"], Some("C5>$A$1"));
    long.areas.extend((0..400).map(|index| Area::cell(At::new(index * 2, 1))));
    let after = Parts::with_rows("").edited(highlighting(vec![long]));
    for first in ["B1", "B701", "C5"] {
        after.assert_has(SHEET, &format!("sqref=\"{first}"));
        after.assert_has(SHEET, &format!(",{first}&gt;$A$1)"));
    }
}

#[test]
fn fitting_follows_the_schema_and_turns_wide_pages_only() {
    let before = Parts::with_sheet("<sheetPr><tabColor/></sheetPr><sheetData/><pageMargins/><drawing/>");
    let narrow = before.edited(fitting("C1"));
    narrow.assert_has(SHEET, r#"<sheetPr><tabColor/><pageSetUpPr fitToPage="1"/></sheetPr>"#);
    narrow.assert_has(SHEET, r#"<pageMargins/><pageSetup fitToHeight="0"/><drawing/>"#);
    before.edited(fitting("P1")).assert_has(SHEET, r#"orientation="landscape""#);
}

#[test]
fn the_users_own_printing_is_left_alone() {
    let scaled = Parts::with_sheet(r#"<sheetData/><pageSetup scale="70"/>"#).edited(fitting("P1"));
    scaled.assert_lacks(SHEET, "fitTo");
    scaled.assert_has(SHEET, r#"<c r="P1">"#);
    let fitted = Parts::with_sheet(r#"<sheetPr><pageSetUpPr fitToPage="true"/></sheetPr><sheetData/>"#);
    fitted.edited(fitting("P1")).assert_lacks(SHEET, "<pageSetup");
    let name = r#"<definedName name="_xlnm.Print_Area" localSheetId="0">Data!$A$1:$D$9</definedName>"#;
    let bounded =
        Parts::with_rows("").replacing(BOOK, "</sheets>", &format!("</sheets><definedNames>{name}</definedNames>"));
    let outside = bounded.edited(fitting("E1"));
    outside.assert_lacks(SHEET, "fitTo");
    outside.assert_has(BOOK, name);
    bounded.edited(fitting("D1")).assert_has(SHEET, "fitToPage");
}
