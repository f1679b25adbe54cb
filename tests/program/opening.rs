//! What Excel would repair, refuse or take another way.

use crate::support::*;

#[test]
fn an_excel_table_gives_a_new_row_the_right_formula() {
    let template = parts(&sparesheet::template("spares", sparesheet::Lang::En).unwrap());
    let table = String::from_utf8_lossy(&template["xl/tables/table1.xml"]).into_owned();
    let header: u32 = table.split("ref=\"A").nth(1).unwrap().split(':').next().unwrap().parse().unwrap();
    assert!(table.contains(&format!("Formula>IF(COUNTA(A{0}:G{0})=0", header + 1)), "{table}");
    let fixed = on_edited("calculated-column.xlsx", "annotate --fix").part("xl/tables/table1.xml");
    assert!(fixed.contains("[MTBF (h)]]*$B$1,TRUE)</calculatedColumnFormula>"), "{fixed}");
    assert!(on_edited("calculated-column.xlsx", "annotate").part("xl/tables/table1.xml").contains("POISSON(Parts[["));
}

#[test]
fn copies_of_a_sheet_get_names_of_their_own() {
    let first = on_edited("sheet-copied-twice.xlsx", "annotate");
    for done in [&first, &process(&first.bytes, "annotate")] {
        let xml = done.part("xl/workbook.xml");
        let mut names: Vec<&str> =
            xml.split("<definedName ").skip(1).filter_map(|name| name.split('>').next()).collect();
        let count = names.len();
        names.sort_unstable();
        names.dedup();
        assert_eq!((done.tables().len(), done.errors(), names.len()), (3, vec![], count));
        assert!(done.book().named("Total_cost_Site_B").starts_with("Site B!"));
    }
}

#[test]
fn a_name_that_reads_as_a_cell_gets_an_underscore() {
    let book = on_edited("name-like-a-cell.xls", "annotate").book();
    assert!(book.named("_TAT1").contains('!'));
    assert!(book.cells.iter().flatten().all(|(_, (_, formula))| !formula.replace("_TAT1", "").contains("TAT1")));
}

#[test]
fn what_excel_cannot_take_from_an_ods_file_is_translated_or_kept_as_a_value() {
    let done = on_edited("foreign-formulas.ods", "annotate");
    let book = done.book();
    let formulas: String = book.cells[book.sheet("Calc")].values().map(|(_, formula)| formula.as_str()).collect();
    for refused in ["BETADIST", "NETWORKDAYS", "INDIRECT", "LOGNORMDIST", ">0)", &"x".repeat(256)] {
        assert!(!formulas.contains(refused), "{refused} in {formulas}");
    }
    assert!(formulas.contains("LOGNORM.DIST(2,0,1,TRUE())") && done.message("rebuilt").contains("kept as values"));
    assert!(
        on_edited("long-sheet-name.ods", "annotate").book().names.contains(&"Hypothèses de calcul et paramèt".into())
    );
}

#[test]
fn a_protected_sheet_stays_so_and_its_added_input_is_unlocked() {
    let done = on_edited("protected.xlsx", "annotate");
    let sheet = done.part("xl/worksheets/sheet1.xml");
    let style = sheet.split(&format!("<c r=\"{}\" s=\"", done.book().beside("Fleet size, assumed"))).nth(1).unwrap();
    let styles = done.part("xl/styles.xml");
    let mut formats = styles.split("<cellXfs").nth(1).unwrap().split("<xf ").skip(1);
    assert!(formats.nth(style.split('"').next().unwrap().parse().unwrap()).unwrap().contains("locked=\"0\""));
    assert!(done.has("protected") && sheet.contains("<sheetProtection"));
}

#[test]
fn precision_as_displayed_stays_on_and_rounds_none_of_our_results() {
    let done = on_edited("precision-as-displayed.xlsx", "annotate");
    assert!(done.has("precision-as-displayed") && done.part("xl/workbook.xml").contains("fullPrecision=\"0\""));
    assert!(["0.000000", "0%", "#,##0"].iter().all(|format| !done.part("xl/styles.xml").contains(format)));
}

#[test]
fn a_signature_is_taken_off_the_copy() {
    let kinds = "http://schemas.openxmlformats.org/package/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(r#"<Relationship Id="s" Type="{kinds}/digital-signature/{kind}" Target="{target}"/></Relationships>"#)
    };
    let inner = format!(r#"<Relationships xmlns="{kinds}">{}"#, link("signature", "sig1.xml"));
    let signed = with_parts(
        &typed(&clean_sheet()),
        &[
            ("_rels/.rels", "</Relationships>", &link("origin", "_xmlsignatures/origin.sigs")),
            ("_xmlsignatures/origin.sigs", "", ""),
            ("_xmlsignatures/_rels/origin.sigs.rels", "", &inner),
            ("_xmlsignatures/sig1.xml", "", "<Signature/>"),
        ],
    );
    let copy = sparesheet::annotate(&signed, &sparesheet::Options::default()).unwrap();
    assert_eq!(copy.report.findings()[0].rule(), "signature-removed");
    assert!(
        parts(&copy.workbook)
            .iter()
            .all(|(name, bytes)| !name.contains("sig") && !String::from_utf8_lossy(bytes).contains("signature")
                || name.starts_with("xl/"))
    );
}

#[test]
fn machines_that_look_like_one_date_are_counted_apart() {
    let book = annotated("Observation period (h)|1000\n\nMachine|Down time (h)\n1-2|3\n01-02|5\n1-2|4").book();
    let page = &book.cells[book.sheet("By machine")];
    assert!(page.values().any(|(_, formula)| formula.contains("COUNTIF('Sheet1'!$D$4:$D$6,\"#\"&A")), "{page:?}");
}
