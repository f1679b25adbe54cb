use proptest::prelude::*;

use super::*;
use crate::math::testing::seeded;

fn whole_plan() -> Plan {
    let own = EditedCell { look: Look::Own(BOLD), ..put("B1", value("Risk")) };
    let like = EditedCell { look: Look::Like { beside: 0, number_format: "0.0%" }, ..put("C1", formula("A1", 0.5)) };
    let edit = SheetEdit {
        widths: vec![(1, 20.0)],
        highlights: vec![highlight(&["A1"], None)],
        fit_to_page: true,
        ..writing([own, like])
    };
    Plan { edits: vec![edit], new_sheets: vec![summary()], marks: mark("Data!$B$1"), ..Plan::default() }
}

fn mark(formula: &str) -> Vec<crate::sheet::DefinedName> {
    vec![crate::sheet::DefinedName { name: "_sparesheet_a".into(), scope: None, formula: formula.into() }]
}

fn linking(parts: Parts, kind: &str, target: &str) -> Parts {
    let link =
        format!(r#"<Relationship Id="{kind}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/></Relationships>"#);
    parts.replacing(BOOK_LINKS, "</Relationships>", &link)
}

#[test]
fn the_calculation_chain_goes_and_the_mode_stays() {
    let before = linking(Parts::with_rows(""), "calcChain", "/xl/CalcChain.xml")
        .and("xl/calcChain.xml", "<calcChain/>")
        .replacing(TYPES, "</Types>", r#"<Override PartName="/xl/calcChain.xml" ContentType="chain"/></Types>"#)
        .replacing(BOOK, "</sheets>", r#"</sheets><calcPr calcMode="manual"/>"#);
    let after = before.planned(&whole_plan());
    assert!(after.0.iter().all(|(name, text)| !name.contains("Chain") && !text.contains("Chain")));
    after.assert_has(BOOK, r#"</definedNames><calcPr calcMode="manual" fullCalcOnLoad="1"/>"#);
}

#[test]
fn macros_stay_and_a_template_becomes_a_workbook() {
    let plain = "openxmlformats-officedocument.spreadsheetml.sheet";
    for (old, new) in [
        ("ms-excel.sheet.macroEnabled", "ms-excel.sheet.macroEnabled"),
        ("ms-excel.template.macroEnabled", "ms-excel.sheet.macroEnabled"),
        ("openxmlformats-officedocument.spreadsheetml.template", plain),
    ] {
        let before = linking(Parts::with_rows(""), "vbaProject", "vbaProject.bin").and("xl/vbaProject.bin", "\0code");
        let after = before.replacing(TYPES, plain, old).planned(&whole_plan());
        assert_eq!(after.0["xl/vbaProject.bin"], "\0code");
        after.assert_has(BOOK_LINKS, "vbaProject.bin");
        after.assert_has(TYPES, &format!("application/vnd.{new}.main+xml"));
    }
}

#[test]
fn an_edit_with_no_effect_leaves_the_sheet_and_styles_as_they_are() {
    let before = Parts::with_sheet("\n<sheetData/>\n");
    let after = before.edited(SheetEdit { widths: vec![(0, 2.0)], ..SheetEdit::default() });
    assert_eq!((&after.0[SHEET], &after.0[STYLES]), (&before.0[SHEET], &before.0[STYLES]));
}

#[test]
fn annotating_again_adds_nothing() {
    let (book, plan) = (model(Sheet::default()), whole_plan());
    let original = Parts::with_rows(r#"<row r="1"><c r="A1" s="3"><v>1</v></c></row>"#).zipped();
    let once = annotated(&original, &book, &plan).unwrap();
    assert_eq!(annotated(&original, &book, &plan).unwrap(), once);
    let twice = annotated(&once, &book, &plan).unwrap();
    assert_eq!(annotated(&twice, &book, &plan).unwrap(), twice);
    // Content types may change their order.
    assert_eq!(Parts::of(&once).0[TYPES].len(), Parts::of(&twice).0[TYPES].len());
    assert_eq!(Parts::of(&once).and(TYPES, ""), Parts::of(&twice).and(TYPES, ""));
}

#[test]
fn marks_replace_ours_only() {
    let names = r#"<definedName name="_SpareSheet_old">1</definedName><definedName name="mine">2</definedName>"#;
    let before =
        Parts::with_rows("").replacing(BOOK, "</sheets>", &format!("</sheets><definedNames>{names}</definedNames>"));
    let after = before.planned(&Plan { marks: mark("\"<\""), ..Plan::default() });
    after.assert_has(
        BOOK,
        r#"<definedNames><definedName name="mine">2</definedName><definedName name="_sparesheet_a" hidden="1">"&lt;"<"#,
    );
    after.replacing(BOOK, "mine", "_sparesheet_b").planned(&Plan::default()).assert_lacks(BOOK, "definedName");
}

#[test]
fn missing_styles_are_created_in_schema_order() {
    let link = format!(r#"<Relationship Id="rId2" Type="{RELATIONSHIPS}/styles" Target="styles.xml"/>"#);
    let mut before = Parts::with_rows("").replacing(BOOK_LINKS, &link, "");
    before.0.remove(STYLES);
    let after = before.planned(&whole_plan());
    let sections = ["<numFmts", "<fonts", "<fills", "<borders", "<cellStyleXfs", "<cellXfs", "<cellStyles", "<dxfs"];
    assert!(sections.map(|section| after.0[STYLES].find(section).unwrap()).is_sorted());
    after.assert_has(STYLES, r#"fontId="1" fillId="2" borderId="1""#);
    after.assert_has(BOOK_LINKS, r#"Target="styles.xml""#);
    after.assert_has(TYPES, "/xl/styles.xml");
    after.assert_has(TYPES, r#"<Default Extension="rels""#);
}

#[test]
fn a_strict_workbook_stays_strict() {
    let mut before = Parts::with_rows("");
    for text in before.0.values_mut() {
        *text = text.replace(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main");
        *text = text.replace(RELATIONSHIPS, "http://purl.oclc.org/ooxml/officeDocument/relationships");
    }
    let after = before.planned(&whole_plan());
    after.assert_has("xl/charts/chart1.xml", "http://purl.oclc.org/ooxml/drawingml/chart");
    for part in after.0.keys() {
        for family in ["spreadsheetml", "officeDocument", "drawingml"] {
            after.assert_lacks(part, &format!("schemas.openxmlformats.org/{family}"));
        }
    }
}

#[test]
fn damage_is_reported() {
    let write = |bytes: &[u8]| annotated(bytes, &model(Sheet::default()), &whole_plan());
    let deep = "<a>".repeat(50_000) + &"</a>".repeat(50_000) + "<sheetData/>";
    for bytes in [
        b"PK".to_vec(),
        Parts::with_rows(r#"<row r="1"><c r="A1">"#).zipped(),
        Parts::with_rows(r#"<row r="2"/><row r="1"/>"#).zipped(),
        Parts::with_rows(r#"<row r="0"/>"#).zipped(),
        Parts::with_sheet(&deep).zipped(),
    ] {
        assert!(matches!(write(&bytes), Err(WriteError::Damaged { .. })));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_mangled_part_gives_an_error_or_a_whole_package(
        part in 0..6usize,
        start in 0.0..1.0,
        length in 0..12usize,
        new in "[<>/\"=: 09cé]{0,3}",
    ) {
        let mut parts = Parts::with_sheet(concat!(
            r#"<cols><col min="1" max="3"/></cols><sheetData><row r="1"><c r="A1" s="2"><v>1</v></c>"#,
            r#"<c><f t="shared" ref="B1:B2" si="0">A1</f></c><c/><c><f>1</f></c></row></sheetData>"#
        ));
        let text = parts.0.values_mut().nth(part).unwrap();
        let start = (start * text.len() as f64) as usize;
        text.replace_range(start..text.len().min(start + length), &new);
        if let Ok(bytes) = annotated(&parts.zipped(), &model(Sheet::default()), &whole_plan()) {
            Parts::of(&bytes).assert_has(SHEET, "Risk");
        }
    }
}
