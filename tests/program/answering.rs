//! The Questions sheet: what is typed there is obeyed, remembered, and serves other workbooks.

use crate::support::*;

/// The clean sheet, with its lead times in days under a heading that does not say so.
fn in_days(heading: &str) -> String {
    clean_sheet()
        .replace("TAT (h)", heading)
        .replace("|1200|", "|50|")
        .replace("|2400|", "|100|")
        .replace("|720|", "|30|")
}

/// Types `text` on the last sheet, in `column`, on the line about the cell that says `about`.
#[track_caller]
fn answered(bytes: &[u8], about: &str, column: char, text: &str) -> Vec<u8> {
    let book = Book::read(bytes);
    let lines = book.cells.last().unwrap();
    let (cell, _) = lines.iter().find(|(cell, (value, _))| cell.starts_with('B') && *value == about).unwrap();
    let is_it = |(name, content): &(String, Vec<u8>)| {
        name.contains("worksheets/") && String::from_utf8_lossy(content).contains("ADDRESS(")
    };
    let (part, content) = parts(bytes).into_iter().find(is_it).unwrap();
    let (content, start) = (String::from_utf8(content).unwrap(), format!("<c r=\"{column}{}\"", &cell[1..]));
    assert!(content.contains(&format!("sqref=\"{column}{}\"", &cell[1..])), "no drop-down there");
    let rest = &content[content.find(&start).unwrap()..];
    let old = ["/>", "</c>"]
        .map(|end| rest.split_inclusive(end).next().unwrap())
        .into_iter()
        .min_by_key(|old| old.len())
        .unwrap();
    with_parts(bytes, &[(&part, old, &format!("{start} t=\"inlineStr\"><is><t>{text}</t></is></c>"))])
}

#[test]
fn an_answer_is_obeyed_and_remembered() {
    let first = annotated(&in_days("TAT").replace("\n\n", "\nDerating|0.5\n"));
    assert_eq!(first.questions(), ["A2", "E3"]);
    let second = process(answered(&answered(&first.bytes, "TAT", 'E', "days"), "Derating", 'D', "ignore"), "annotate");
    let third = process(&second.bytes, "annotate");
    for done in [&second, &third, &process(&third.bytes, "audit")] {
        assert_eq!((done.assert_clean().warnings(), done.is_provisional()), (vec![], false));
    }
    assert_eq!(third.book().differences(&second.book(), 3), [""; 0]);
}

#[test]
fn a_label_a_value_and_a_row_can_be_answered_for() {
    let label = annotated(&clean_sheet().replace("Fleet size", "Fordon"));
    assert!(label.message("open-question").contains("19.87 %"));
    process(answered(&label.bytes, "Fordon", 'D', "Fleet size [fleet]"), "annotate").assert_clean();
    let values = annotated(&clean_sheet().replace("size|20", "size|12|20"));
    assert!(
        !process(answered(&values.bytes, "20", 'D', "Fleet size [fleet]"), "annotate").assert_clean().is_provisional()
    );
    let rows = annotated(&(with_columns("Note", |_| String::new()) + "\nOld pump|2|9000|1|700|1|5|deleted"));
    assert!(!process(answered(&rows.bytes, "Old pump", 'D', "ignorer"), "annotate").assert_clean().is_provisional());
}

#[test]
fn answers_saved_by_another_program_follow_an_inserted_row_and_a_renamed_sheet() {
    // Answered, edited and saved in LibreOffice. Never to be regenerated.
    let bytes = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/questions-v1.xlsx")).unwrap();
    let done = process(bytes, "annotate");
    assert_eq!((done.assert_clean().warnings(), &done.table()["sheet"]), (vec![], &"Depot 2".into()));
}

#[test]
fn confirming_keeps_the_reading_and_closes_the_question() {
    let first = annotated(&clean_sheet().replace("TAT (h)", "TAT"));
    let second = process(answered(&first.bytes, "TAT", 'D', "confirm"), "annotate");
    assert!(!second.assert_clean().is_provisional() && !process(&second.bytes, "audit").is_provisional());
}

#[test]
fn an_answer_that_no_longer_holds_is_dropped_and_its_question_comes_back() {
    let first = annotated(&in_days("TAT"));
    let renamed = with_parts(
        &answered(&first.bytes, "TAT", 'E', "days"),
        &[("xl/sharedStrings.xml", "<t>TAT</t>", "<t>Lead time</t>")],
    );
    for bytes in [renamed, answered(&first.bytes, "TAT", 'E', "fortnights")] {
        let done = process(bytes, "annotate");
        assert_eq!((done.questions(), &done.finding("answer-used")["severity"]), (vec!["E3"], &"warning".into()));
    }
}

#[test]
fn options_are_remembered_and_a_new_one_beats_them() {
    let first = process(
        typed(&in_days("Waiting").replace("|48000|", "|'48,000|")),
        "annotate --map Waiting=tat␣(days) --decimal point",
    );
    process(&first.assert_clean().bytes, "annotate").assert_clean();
    assert_near(&process(&first.bytes, "annotate --map Waiting=tat␣(hours)").table()["rows"][0]["tat"], 50.0);
}

#[test]
fn a_refused_workbook_gets_its_sheet_on_request_and_that_sheet_settles_a_batch() {
    let scratch = Scratch::new();
    let workbook = typed(&in_days("Waiting"));
    let refused = scratch.write("a.xlsx", &workbook).run(&["a.xlsx", "--ask"]);
    assert!(
        refused.status == 2 && refused.stderr.contains("Questions sheet of a.annotated.xlsx"),
        "{}",
        refused.stderr
    );
    let answers =
        answered(&answered(&scratch.read("a.annotated.xlsx"), "Waiting", 'D', "TAT [tat]"), "Waiting", 'E', "days");
    process(&answers, "annotate").assert_clean();

    scratch
        .write("answers.xlsx", answers)
        .write("all/b.xlsx", &workbook)
        .write("all/c.xlsx", typed(&format!("Title\n\n{}", in_days("Waiting"))));
    let batch = scratch.run(&["audit", "all", "--settings", "answers.xlsx", "--format", "json"]).json();
    [0, 1].into_iter().for_each(|index| assert_totals(&batch["files"][index]["tables"][0]));
}
