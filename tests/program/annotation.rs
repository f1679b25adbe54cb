//! What the annotated workbook holds.

use crate::support::*;

#[test]
fn empty_columns_and_totals_are_filled_in_place() {
    let book = on_sample("availability.xlsx", "annotate").book();
    assert_eq!(book.formula("G6"), "POISSON(F6,$C$3*B6*E6/C6,TRUE)");
    assert_eq!(book.formula("H6"), "C6/B6/(C6/B6+D6+(1-G6)*E6)");
    assert_eq!(book.formula("J6"), "F6*I6");
    assert_eq!(book.formula("J16"), "IF(COUNTA($C$5:$C$1048576)-COUNTA($J$6:$J$15)<>1,NA(),SUM($J$6:$J$15))");
    assert_near(&book.number("H16"), 0.970_126_4);
    let verdict = book.beside("Objectif atteint");
    assert_eq!((book.formula(&verdict), &*book.text(&verdict)), ("IF($H$16>=$H$18,\"Oui\",\"Non\")", "Oui"));
    assert_eq!(book.names, ["Feuil1", "Synthèse"]);
}

#[test]
fn missing_columns_go_on_the_right_and_join_the_total_row() {
    let book = on_sample("english-other-units.xlsx", "annotate").book();
    assert_eq!(["I5", "J5", "K5"].map(|cell| book.text(cell)), ["No stock-out (1-p)", "Availability", "Cost ($)"]);
    assert_eq!(book.formula("I6"), "POISSON(H6,$B$2*D6*(G6*24)*E6/1000000,TRUE)");
    assert!(book.formula("K17").ends_with(",SUM($K$6:$K$16))") && book.number("K17") == 1540.0);
    assert_eq!(book.names[1], "Summary");
}

#[test]
fn the_summary_says_how_each_column_was_read_and_charts_the_heaviest_items() {
    let done = on_sample("english-other-units.xlsx", "annotate");
    for words in ["a rate, per 1000000 h", "day (24 h)", "minute", "Supplier", "not used", "008-A", "Poisson"] {
        assert!(done.book().says(1, words), "{words}");
    }
    assert!(parts(&done.bytes).keys().any(|part| part.starts_with("xl/charts/")));
}

#[test]
fn a_finding_is_highlighted_linked_and_remarked() {
    let done = on_sample("stock-bad-cells.xlsx", "annotate");
    assert_eq!(done.book().text("I7"), "✗ MTBF (hr) : pas de valeur");
    let xml: Vec<String> =
        parts(&done.bytes).into_values().map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).collect();
    assert!(xml.iter().any(|part| ["C7", "D9", "E11"].iter().all(|cell| part.contains(&format!("sqref=\"{cell}\"")))));
    assert!(xml.iter().any(|part| part.contains("location=\"") && part.contains("!D9\"")));
}

#[test]
fn the_backorder_model_adds_its_columns_and_decides_the_verdict() {
    let done = on_sample("availability.xlsx", "annotate --model backorder --availability 97.2%");
    assert_eq!(
        ["K5", "L5", "M5"].map(|cell| done.book().text(cell)),
        ["Taux de service", "Demandes en attente", "Disponibilité (backorder)"]
    );
    assert_eq!(done.table()["totals"]["target_met"], true);
    assert_eq!(on_sample("availability.xlsx", "audit --availability 97.2%").table()["totals"]["target_met"], false);
}

#[test]
fn an_option_beats_a_cell_and_the_workbook_says_so() {
    let done = process(typed(&clean_sheet()), "annotate --fleet 50");
    assert_near(&done.table()["totals"]["stockout_risk"], 0.7526876372);
    assert_eq!(done.warnings(), ["B1 option-used"]);
    let (book, cell) = (done.book(), done.book().beside("Fleet size, from an option"));
    assert_eq!((book.number("B1"), book.number(&cell)), (20.0.into(), 50.0.into()));
    assert!(book.formula("H4").contains(&format!("${}${}*", &cell[..1], &cell[1..])));
}

#[test]
fn a_missing_fleet_size_means_one_with_a_warning() {
    let done = annotated(&format!("{HEADER}\n{ITEMS}"));
    assert_near(&done.table()["totals"]["stockout_risk"], 0.0004611652482);
    assert_eq!((done.status, done.warnings()), (0, vec!["A1 missing-fleet".to_owned()]));
}

#[test]
fn one_repairer_comes_from_an_option_or_a_cell() {
    let by_option = process(typed(&clean_sheet()), "annotate --single-repairer");
    let by_cell = annotated(&format!("Un seul réparateur :|oui\n{}", clean_sheet()));
    let by_count = annotated(&format!("Number of repairers|1\n{}", clean_sheet()));
    for done in [by_option, by_cell, by_count] {
        assert_near(&done.table()["totals"]["availability"], 0.9887210681);
    }
    annotated(&format!("Single repairer|no\n{}", clean_sheet())).assert_clean();
}

#[test]
fn lang_overrides_the_sheets_language() {
    let book = on_sample("stock.xlsx", "annotate --lang en").book();
    assert_eq!((&*book.names[1], &*book.text(&book.beside("Target met"))), ("Summary", "Yes"));
}

#[test]
fn users_text_stays_text() {
    let csv = format!(
        "Fleet size;20\n{}\n=1+1;2;48000;12;1200;2;10\n@cmd\u{1b}[2J;3;240000;6;2400;1;200",
        HEADER.replace('|', ";")
    );
    let book = process(&csv, "optimize --max-risk 5%").book();
    let found: Vec<_> =
        book.cells.iter().flat_map(|cells| cells.values()).filter(|(value, _)| *value == "=1+1").collect();
    assert!(found.len() >= 3 && found.iter().all(|(_, formula)| formula.is_empty()));
    assert!(!Scratch::new().write("a.csv", csv).run(&["audit", "a.csv"]).stdout.contains('\u{1b}'));
}
