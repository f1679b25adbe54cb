use super::formula::translate;
use crate::read::testing::*;
use crate::read::{Limit, ReadError, Result, workbook};
use crate::sheet::{At, Value, Workbook};

const ONE: &str = r#"value-type="float" value="1""#;

fn document(styles: &str, before: &str, table: &str) -> Result<Workbook> {
    let body = format!(r#"<spreadsheet>{before}<table name="One">{table}</table></spreadsheet>"#);
    let content = format!("<content><automatic-styles>{styles}</automatic-styles><body>{body}</body></content>");
    workbook(&zipped(&[("mimetype", b""), ("content.xml", content.as_bytes())]))
}

fn block(rows: u32, columns: u32, attributes: &str) -> String {
    let cell = format!(r#"<table-cell number-columns-repeated="{columns}" {attributes}/>"#);
    format!(r#"<table-row number-rows-repeated="{rows}">{cell}</table-row>"#)
}

#[test]
fn repeats_cost_only_the_cells_in_use() {
    let stray = format!(r#"<table-row><table-cell number-columns-repeated="89"/><table-cell {ONE}/></table-row>"#);
    let book = document("", "", &(block(2, 2, ONE) + &block(1_048_573, 16_384, "") + &stray)).unwrap();
    let addresses: Vec<_> = book.sheets[0].cells.iter().map(|(at, _)| at.to_string()).collect();
    assert_eq!(addresses, ["A1", "B1", "A2", "B2", "CL1048576"]);
}

#[test]
fn too_many_repeats_are_refused_before_they_are_made() {
    for (rows, columns, measure) in
        [(1_048_576, 16_384, Limit::Cells), (2_000_000, 1, Limit::Rows), (1, u32::MAX, Limit::Columns)]
    {
        let error = document("", "", &block(rows, columns, ONE)).unwrap_err();
        assert!(matches!(error, ReadError::TooLarge { what, .. } if what == measure), "{error}");
    }
}

#[test]
fn a_format_comes_from_the_column_and_from_parent_styles() {
    let styles = r#"<number-style name="N">
        <number decimal-places="1" min-integer-digits="1"/><text> h</text></number-style>
        <style name="hours" family="table-cell" data-style-name="N"/>
        <style name="child" family="table-cell" parent-style-name="hours"/>
        <style name="loop" family="table-cell" parent-style-name="loop"/>"#;
    let columns = r#"<table-column/><table-column default-cell-style-name="child"/>"#;
    let rows = block(1, 2, ONE) + &block(1, 2, &format!(r#"{ONE} style-name="loop""#));
    let book = document(styles, "", &format!("{columns}{rows}")).unwrap();
    assert_eq!(["A1", "B1", "B2"].map(|at| format(&book, at)), ["General", "0.0 \"h\"", "General"]);
}

#[test]
fn dates_follow_the_null_date_and_get_a_format() {
    let settings = r#"<calculation-settings><null-date date-value="1904-01-01"/></calculation-settings>"#;
    let book = document("", settings, &block(1, 1, r#"value-type="date" date-value="1904-02-01""#)).unwrap();
    assert_eq!((book.dates_from_1904, value(&book, "A1"), format(&book, "A1")), (true, 31.0.into(), "yyyy-mm-dd"));
}

#[test]
fn the_calculation_settings_are_read() {
    let of = |settings| document("", settings, &block(1, 1, ONE)).map(|book| (book.iterates, book.rounds_to_display));
    let set = r#"<calculation-settings precision-as-shown="true"><iteration status="enable"/></calculation-settings>"#;
    let unset = r#"<calculation-settings><iteration steps="50"/></calculation-settings>"#;
    assert_eq!([of(set).unwrap(), of(unset).unwrap()], [(true, true), (false, false)]);
}

#[test]
fn a_formula_with_no_equivalent_leaves_its_value() {
    let rows =
        block(1, 1, &format!(r#"{ONE} formula="of:=ORG.OPENOFFICE.ROT13(1)""#)) + &block(1, 1, r#"formula="of:=2""#);
    let book = document("", "", &rows).unwrap();
    assert_eq!((formula(&book, "A1"), value(&book, "A1"), book.unread_formulas), (None, 1.0.into(), 1));
    assert_eq!((formula(&book, "A2"), value(&book, "A2")), (Some("2"), Value::Empty));
}

#[test]
fn a_string_too_long_for_excel_is_joined_from_pieces() {
    let text = translate(&format!("of:=LEN(\"{}\")", "x".repeat(300)), At::default()).unwrap();
    assert_eq!(text, format!("LEN((\"{0}\"&\"{0}\"&\"{1}\"))", "x".repeat(127), "x".repeat(46)));
}

#[test]
fn formulas_keep_their_meaning_or_are_left_out() {
    for (source, expected) in [
        ("of:=POISSON([.F6];[.$C$3];TRUE())", Some("POISSON(F6,$C$3,TRUE())")),
        ("of:=POISSON(ROUND([.F6]);2)", Some("POISSON(ROUND(F6,0),2,TRUE)")),
        ("of:=LEGACY.FINV(0.1;2;3)-FINV(0.1;2;3)", Some("FINV(0.1,2,3)-_xlfn.F.INV(0.1,2,3)")),
        (r#"of:="a;""[.b]"&[$'x]:y'.A1:.B2]"#, Some(r#""a;""[.b]"&'x]:y'!A1:B2"#)),
        ("of:=IFNA([.#REF!];#N/A)+#DIV/0!", Some("_xlfn.IFNA(#REF!,#N/A)+#DIV/0!")),
        ("msoxl:=SUM(A1,B1)", Some("SUM(A1,B1)")),
        ("of:=['file:///other.ods'#$One.A1]", None),
        ("of:=INDEX([.A1]~[.B1];1)", None),
        ("of:=SUM([.A1]", None),
        ("of:=IF([.B1]>0)+TAT1+R2C3", Some("IF(B1>0,TRUE)+_TAT1+_R2C3")),
        ("of:=LOGNORMDIST(2;0;1;TRUE())+ERF(1)", Some("_xlfn.LOGNORM.DIST(2,0,1,TRUE())+ERF(1)")),
        ("of:=BETADIST(0.5;2;3;0;1;0)", None),
        ("of:=NETWORKDAYS(45000;45030;;{1;0;0;0;0;0;1})", None),
        ("of:=NORMINV(0.5)", None),
        ("of:=SUM()", None),
        (r#"of:=INDIRECT("One.B1")"#, None),
    ] {
        assert_eq!(translate(source, At::default()).as_deref(), expected);
    }
}

#[test]
fn a_relative_name_is_counted_from_a1() {
    assert_eq!(translate("[$One.$B5:.D4]", At::new(4, 2)).as_deref(), Some("'One'!$B1:B1048576"));
}
