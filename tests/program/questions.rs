//! What is not accounted for is asked about, what is harmless is not, and a provisional table says so everywhere.

use rust_xlsxwriter::Format;

use crate::support::*;

/// The risk of the pump and the valve alone, from scipy.
const RISK_WITHOUT_BOARD: f64 = 0.19241392802137824;

#[test]
fn ordinary_extras_raise_no_question() {
    let columns = with_columns(
        "Supplier|Weight (kg)|Drawing no.|Last bought|Bin|MOQ|Criticality|Barcode|Pipeline",
        |row| {
            format!(
                "Acme|{row}.5|4410{row}|4500{row}@yyyy-mm-dd|1{row}|10|{row}|301{row}554{row}7|=$B$1*B{row}*E{row}/C{row}"
            )
        },
    );
    let done = annotated(&format!(
        "{columns}\n\nPage|1 of 1\nIndice|B\nRevision|3\nDate|45000@yyyy-mm-dd\nVAT|0.2\nFreight (k€)|12"
    ));
    assert_eq!((done.assert_clean().questions(), done.is_provisional()), (vec![], false));
    assert!(!done.book().names.contains(&"Questions".to_owned()));
}

#[test]
fn what_could_move_a_result_is_asked_about_at_its_cell() {
    for (sheet, cell) in [
        (with_columns("Stress", |_| "0.5".into()), "H3"),
        (with_columns("Field life", |row| format!("=C{row}*0.4")), "H3"),
        (with_columns("Status", |row| if row == 5 { "Obsolete" } else { "Live" }.into()), "A5"),
        (with_columns("Inclus", |row| if row == 6 { "Non" } else { "Oui" }.into()), "A6"),
        (clean_sheet().replace("\n\n", "\nEnvironment factor|2\n"), "A2"),
        (clean_sheet().replace("\n\n", "\nPertes : 15 %\n"), "A2"),
        (clean_sheet().replace("\n\n", "\nThe fleet runs 10 hours a day.\n"), "A2"),
        (clean_sheet().replace("size|20", "size|20|35"), "B1"),
        (clean_sheet().replace("size|20", "size|20|per depot"), "C1"),
        (with_columns("Remarks", |row| if row == 5 { "now quoted at six months" } else { "checked" }.into()), "H5"),
        (clean_sheet().replace("\n\n", "\nSea freight|21|days\n"), "A2"),
        (with_columns("Issued as", |row| if row == 4 { "BX/10" } else { "EA" }.into()), "H3"),
        (clean_sheet() + "\n\nNB: the board's lead time is quoted in weeks", "A8"),
        (with_columns("Applicability", |row| if row == 4 { "Units 1-4" } else { "All" }.into()), "H3"),
        (with_columns("Douane (j)", |_| "10".into()), "H3"),
        (clean_sheet().replace("Fleet size", "Trams based here"), "A1"),
        (clean_sheet().replace("TAT (h)", "TAT"), "E3"),
    ] {
        let done = annotated(&sheet);
        assert_eq!(
            (done.assert_clean().questions(), done.is_provisional(), done.status),
            (vec![cell], true, 0),
            "{sheet}"
        );
    }
}

#[test]
fn a_comment_on_a_heading_is_read() {
    let comment = rust_xlsxwriter::Note::new("Values are in cycles");
    let commented = workbook_of(&clean_sheet(), |sheet| _ = sheet.insert_note(2, 2, &comment));
    assert_eq!(process(commented, "annotate").assert_clean().questions(), ["C3"]);
}

#[test]
fn forty_unknown_columns_raise_one_question() {
    let headings = history::joined(
        (0..40).map(|index| format!("Zeta {}", char::from(b'a' + index % 26)).repeat(1 + usize::from(index) / 26)),
    );
    let done = annotated(&with_columns(&headings, |row| {
        history::joined((0..40).map(|index| f64::from(index * row % 7) / 2.0))
    }));
    assert_eq!(done.assert_clean().questions(), ["H3"]);
}

#[test]
fn a_question_gives_the_result_under_each_reading() {
    let struck = workbook_of(&clean_sheet(), |sheet| {
        _ = sheet.write_with_format(5, 0, "Board", &Format::new().set_font_strikethrough())
    });
    let done = process(&struck, "annotate");
    assert!(
        ["19.87 %", "19.24 %"].iter().all(|risk| done.message("open-question").contains(risk)),
        "{:?}",
        done.findings()
    );
    let left_out = process(&struck, "annotate --map A6=ignore");
    assert_near(&left_out.table()["totals"]["stockout_risk"], RISK_WITHOUT_BOARD);
    assert!(!left_out.is_provisional());
}

#[test]
fn a_provisional_table_says_so_beside_its_verdict_and_its_proof() {
    let scratch = Scratch::new();
    scratch.write("a.xlsx", typed(&clean_sheet().replace("\n\n", "\nDerating|0.5\n")));
    let run = scratch.run(&[
        "optimize",
        "a.xlsx",
        "--max-risk",
        "5%",
        "--summary",
        "index.xlsx",
        "--ignore",
        "open-question",
    ]);
    let proof = run.stdout.lines().find(|line| line.contains("proven")).unwrap();
    assert!(proof.contains("Provisional") && run.stdout.contains("Provisional tables: 1."), "{}", run.stdout);
    let book = Book::read(&scratch.read("a.annotated.xlsx"));
    assert!(book.text(&book.beside("Target met (provisional)")) == "No");
    assert!(book.says_on("Summary", "are provisional") && book.says_on("Optimum", "are provisional"));
    assert!(Book::read(&scratch.read("index.xlsx")).says(0, "No (provisional)"));
}

#[test]
fn a_doubt_in_a_list_makes_the_table_that_reads_it_provisional() {
    let parts = "Part|Lead time (days)|Stock\nSeal|30|2";
    let issues = "Issue date|Part|Quantity|Cancelled\n45292@yyyy-mm-dd|Seal|2|\n45330@yyyy-mm-dd|Seal|50|yes\n45360@yyyy-mm-dd|Seal|1|";
    let done = process(typed_sheets(&[("Parts", parts), ("Issues", issues)], &[]), "annotate");
    assert_eq!((done.questions(), &done.tables()[0]["provisional"]), (vec!["A3"], &true.into()));
}

#[test]
fn a_borrowed_parameter_is_a_question_for_the_table_that_borrows_it() {
    let done = annotated(&format!("{}\n\n\nNorth depot\n{HEADER}\n{ITEMS}", clean_sheet()));
    let provisional: Vec<_> = done.tables().iter().map(|table| table["provisional"].clone()).collect();
    assert_eq!((provisional, done.questions()), (vec![false.into(), true.into()], vec!["A10"]));
}

#[test]
fn sections_that_list_the_same_items_may_be_sites() {
    assert_eq!(annotated(&format!("{}\nNorth depot\n{ITEMS}", clean_sheet())).questions(), ["A7"]);
}

#[test]
fn a_block_that_is_nearly_a_table_is_reported_beside_a_whole_one() {
    let other = "Designation|Life span|Lead time (days)\nFan|30000|20\nBelt|9000|10";
    let done = process(typed_sheets(&[("Main", &clean_sheet()), ("Other", other)], &[]), "annotate");
    assert_eq!(done.assert_clean().warnings(), ["A1 incomplete-table"]);
    assert!(done.message("incomplete-table").contains("Life span=mtbf (UNIT)"));
}

#[test]
fn doubtful_values_get_a_warning_and_are_used() {
    let more = "\nFan|1|30000|1|100|1|1\nBelt|1|9|0|100|1|1";
    for (sheet, cell) in [
        (clean_sheet() + more, "C8"),
        (clean_sheet().replace("|720|", "|0|"), "E6"),
        (clean_sheet().replace("|115", "|0"), "G6"),
        (clean_sheet().replace("|720|4|", "|720|=IFERROR(VLOOKUP(A6,A4:B5,2,FALSE),0)|"), "F6"),
    ] {
        let done = annotated(&sheet);
        assert_eq!((done.errors(), done.warnings()), (vec![], vec![format!("{cell} doubtful-value")]));
    }
}

#[test]
fn a_refusal_names_the_likeliest_kind_and_only_columns_that_fit() {
    let refusal =
        |sheet: &str, command: &str| process(typed(sheet), command).file["error"].as_str().unwrap().to_owned();
    let log = "When|What|Lost\n45292@yyyy-mm-dd|Press|2.5\n45300@yyyy-mm-dd|Oven|4\n45310@yyyy-mm-dd|Press|1";
    assert!(refusal(log, "audit").contains("failure-log") && !refusal(log, "audit").contains("TAT"));
    let parts = "Item|MTBF (h)|Maker|Mass (kg)|Repair price\nPump|48000|Acme|12|300\nValve|9000|Brix|3|40";
    assert!(!refusal(parts, "audit").contains("--map"), "{}", refusal(parts, "audit"));
    assert!(refusal(parts, "audit --kind equipment").contains("to be a equipment table: MDT"));
}

#[test]
fn an_option_with_no_effect_says_so() {
    let done = process(typed("Item|MTBF (h)|MDT (h)\nPump|950|50"), "audit --fleet 3 --runs 9 --map Wait=tat");
    assert!(done.message("unused-option").ends_with("--fleet, --runs, --map \"Wait=tat\"."), "{:?}", done.findings());
    let used = process(
        typed(&clean_sheet()),
        "audit --fleet 3 --max-risk 5% --model backorder --budget 9 --single-repairer --map n=units",
    );
    assert!(used.findings().iter().all(|finding| finding["rule"] != "unused-option"), "{:?}", used.findings());
}

#[test]
fn usage_and_file_errors_come_in_french() {
    let scratch = Scratch::new();
    scratch.write("a.xlsx", typed(&clean_sheet())).write("a.annotated.xlsx", "").write("b.xlsx", "%PDF-1.4");
    for (arguments, words) in [
        ("c.xlsx", "ce fichier n'existe pas"),
        ("b.xlsx", "un document PDF"),
        ("a.xlsx", "existe déjà"),
        ("a.xlsx --flet 3", "Vouliez-vous dire « --fleet »"),
        ("a.xlsx --max-risk beaucoup", "« beaucoup » ne convient pas"),
        ("a.xlsx --ignore bad-inpu", "n'est pas une règle"),
    ] {
        let arguments: Vec<&str> = arguments.split(' ').collect();
        let by_option = scratch.run(&[&arguments[..], &["--lang", "fr"]].concat());
        let by_system = scratch.command(&arguments).env("LC_ALL", "fr_FR.UTF-8").output().unwrap();
        assert!(
            by_option.status == 2 && by_option.stderr.starts_with("erreur : ") && by_option.stderr.contains(words),
            "{}",
            by_option.stderr
        );
        // The workbook's own language comes before the system's.
        assert!(String::from_utf8_lossy(&by_system.stderr).contains(words) || words == "existe déjà");
    }
}
