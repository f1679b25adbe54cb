//! `template`.

use crate::support::*;

const KINDS: [&str; 12] = [
    "spares",
    "history",
    "equipment",
    "redundancy",
    "chronology",
    "system",
    "system-stocks",
    "network",
    "time-budget",
    "failure-log",
    "life-test",
    "rate-history",
];

fn template(kind: &str, lang: &str) -> Vec<u8> {
    let scratch = Scratch::new();
    assert_eq!(scratch.run(&["template", kind, "--lang", lang]).status, 0);
    let bytes = scratch.read(&format!("{kind}.xlsx"));
    keep(b"", &bytes, "template.xlsx");
    bytes
}

#[test]
fn each_template_is_its_own_kind_and_passes_its_own_audit() {
    for (kind, lang) in KINDS.into_iter().flat_map(|kind| [(kind, "en"), (kind, "fr")]) {
        let bytes = template(kind, lang);
        let done = process(&bytes, "annotate --runs 300 --ignore optimistic-formula,preventive-left-out,unused-option");
        assert_eq!(
            (&done.table()["kind"], done.findings()),
            (&(if kind == "history" { "spares" } else { kind.trim_end_matches("-stocks") }).into(), &[][..]),
            "{kind} in {lang}"
        );
        let (before, after) = (Book::read(&bytes), done.book());
        assert!(after.names[2..].iter().any(|name| name == if lang == "fr" { "Synthèse" } else { "Summary" }));
        assert!(
            before.cells[0].values().any(|(_, formula)| !formula.is_empty()) && before.cells[1].len() > 6,
            "{kind}"
        );
        assert!(!after.says(0, "recomputed") && !after.says(0, "recalcul"), "{kind}");
    }
}

#[test]
fn the_spares_template_checks_its_inputs_and_grows_as_a_table() {
    let all = parts(&template("spares", "en"));
    let text = |part: &str| String::from_utf8_lossy(&all[part]).into_owned();
    assert_eq!(text("xl/tables/table1.xml").matches("<calculatedColumnFormula>").count(), 3);
    assert!(text("xl/worksheets/sheet1.xml").contains("<dataValidation type=\"whole\""));
}
