//! A table with an item a column is read, audited and annotated where it stands.

use crate::support::*;

fn sheet(more: &str) -> String {
    let lines: Vec<Vec<&str>> =
        [HEADER].into_iter().chain(ITEMS.lines()).map(|line| line.split('|').collect()).collect();
    let rows = (0..lines[0].len()).map(|field| history::joined(lines.iter().map(|line| line[field])));
    format!("Fleet size|20\n\n{}{more}", rows.collect::<Vec<_>>().join("\n"))
}

#[test]
fn its_results_are_added_as_rows_and_a_second_run_changes_nothing() {
    let done = annotated(&sheet(""));
    assert_eq!((done.assert_clean().warnings(), &done.table()["range"]), (vec![], &"A3:D9".into()));
    let book = done.book();
    assert_eq!(
        (book.text("A10"), book.formula("C10")),
        ("No stock-out (1-p)".into(), "POISSON(C8,$B$1*C4*C7/C5,TRUE)")
    );
    assert_eq!(process(&done.bytes, "annotate").assert_clean().book().differences(&book, 2), [""; 0]);
}

#[test]
fn its_faults_are_named_at_their_own_cells() {
    let formulas =
        "\n1-p|=POISSON(B8,$B$1*B4*B7/B5,TRUE)|=POISSON(C8,$B$1*C4*C7/C5,FALSE)|=POISSON(D8,$B$1*D4*D7/D5,TRUE)";
    let fixed = process(typed(&sheet(formulas)), "annotate --fix");
    assert_eq!(fixed.errors().iter().map(|error| &error[..3]).collect::<Vec<_>>(), ["C10"]);
    process(&fixed.bytes, "audit").assert_clean();
    assert_eq!(annotated(&sheet("").replace("|240000|", "|n/a|")).errors(), ["C5 empty"]);
    let asked = annotated(&sheet("\nLoad|0.5|0.2|1"));
    assert!(asked.questions() == ["A10"] && asked.book().says_on("Questions", "Sheet1!A10"));
    assert!(!process(typed(&sheet("\nLoad|0.5|0.2|1")), "audit --map A10=ignore").is_provisional());
}

#[test]
fn a_history_may_have_a_month_a_row() {
    let months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"].map(|month| format!("\n{month}-24|2|5"));
    let done = annotated(&format!("Part|Seal|Belt\nLead time (days)|30|60\nStock|3|9{}", months.concat()));
    assert_near(&done.table()["rows"][1]["demand"], 5.0 / 730.0);
}
