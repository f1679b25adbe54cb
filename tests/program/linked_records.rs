//! Demand from a list of issues or of failures, joined to the parts by their numbers.

use serde_json::{Value, json};

use crate::support::history::*;
use crate::support::*;

const YEAR: &str = "Start of period|44927@yyyy-mm-dd\nEnd of period|45291@yyyy-mm-dd\n\n";
const MID_MONTH: [i32; 12] = [44941, 44972, 45000, 45031, 45061, 45092, 45122, 45153, 45184, 45214, 45245, 45275];

fn parts() -> String {
    format!("Part number|Lead time (months)|Stock|Unit cost\n{}", PARTS.join("\n"))
}

/// A row for each month with some demand, from its day number, its part and its quantity.
fn issues_as(row: impl Fn(i32, &str, i32) -> String) -> String {
    let all =
        (0..12).flat_map(|month| (0..3).map(move |item| (MID_MONTH[month], &PARTS[item][..3], DEMANDS[item][month])));
    all.filter(|(.., quantity)| *quantity > 0)
        .map(|(day, part, quantity)| row(day, part, quantity))
        .collect::<Vec<_>>()
        .join("\n")
}

fn issues() -> String {
    format!(
        "Issue date|Part number|Quantity\n{}",
        issues_as(|day, part, quantity| format!("{day}@yyyy-mm-dd|{part}|{quantity}"))
    )
}

fn with_list(parts: &str, list: &str) -> Done {
    process(typed_sheets(&[("Parts", parts), ("List", list)], &[]), "annotate")
}

#[track_caller]
fn spares(done: &Done) -> &Value {
    done.tables().iter().find(|table| table["kind"] == "spares").unwrap_or_else(|| panic!("{}", done.file))
}

#[track_caller]
fn assert_right(done: &Done, warnings: &[&str]) {
    assert_subset(&spares(done)["totals"]["stockout_risk"], &HISTORY_RISK.into(), &done.file["findings"].to_string());
    assert_eq!(
        (done.errors(), done.warnings()),
        (vec![], warnings.iter().map(|warning| warning.to_string()).collect())
    );
    let again = process(&done.bytes, "annotate");
    assert_eq!((again.errors(), again.tables()), (vec![], done.tables()));
    assert_eq!(again.book().differences(&done.book(), done.book().names.len() - 1), [""; 0]);
}

#[test]
fn issues_give_the_results_of_their_monthly_sums() {
    let done = with_list(&parts(), &format!("{YEAR}{}", issues()));
    assert_right(&done, &[]);
    assert_eq!(spares(&done)["backtest"], annotated(&history("months", MONTHS)).table()["backtest"]);
    assert_right(&with_list(&parts(), &format!("Observation period (months)|12\n\n{}", issues())), &[]);
    assert_right(&with_list(&parts(), &issues()), &["A1 assumption"]);
}

#[test]
fn the_list_may_be_anywhere() {
    let list = format!("{YEAR}{}", issues());
    assert_right(
        &process(typed_sheets(&[("List", &list), ("Notes", "To do"), ("Parts", &parts())], &[]), "annotate"),
        &[],
    );
    assert_right(&annotated(&format!("{}\n\n\n\n{list}", parts())), &[]);
    assert_right(&annotated(&format!("{list}\n\n\n{}", parts())), &[]);
    let lowered = format!("\n\n\n{}{}", parts(), "\n".repeat(30));
    let side_by_side =
        |(list, parts): (&str, &str)| format!("{list}{}{parts}", "|".repeat(12 - list.matches('|').count()));
    assert_right(&annotated(&list.lines().zip(lowered.lines()).map(side_by_side).collect::<Vec<_>>().join("\n")), &[]);
}

#[test]
fn exports_are_read_as_they_come() {
    let day = |day: i32| format!("{day}@yyyy-mm-dd");
    let typed = |day: i32| format!("15/{:02}/2023", MID_MONTH.iter().position(|other| *other == day).unwrap() + 1);
    let units = |d, part: &str, quantity| vec![format!("{}|{part}", day(d)); quantity as usize].join("\n");
    for (header, rows, warnings) in [
        (
            "Date de sortie|Référence|Qté",
            issues_as(|d, part, n| format!("{}| {} |'{n}", typed(d), part.to_lowercase())),
            &[][..],
        ),
        ("Removal date|P/N", issues_as(units), &[]),
        ("Issue date|Item|Qty", issues_as(|d, part, n| format!("{0}|{part}|{1}\n{0}|{part}|-1", day(d), n + 1)), &[]),
        ("Issue date|Item|Qty", issues_as(|d, part, n| format!("{}|{part}|-{n}", day(d))), &["C4 assumption"]),
        ("Date|Item|In|Out", issues_as(|d, part, n| format!("{0}|{part}|50\n{0}|{part}||{n}", day(d))), &[]),
        (
            "Posting date|Material|Movement type|Quantity",
            issues_as(|d, part, n| format!("{0}|{part}|101|50\n{0}|{part}|261|-{n}", day(d))),
            &[],
        ),
        ("Date|Item|Qty", issues_as(|d, part, n| format!("{}|{part}|{n}", day(d))), &["A4 guessed-heading"]),
    ] {
        assert_right(&with_list(&parts(), &format!("{YEAR}{header}\n{rows}")), warnings);
    }
}

#[test]
fn the_key_is_the_column_whose_values_match() {
    let described = parts()
        .replace("Part number", "Désignation|Référence")
        .replace("\nA", "\nJoint|A")
        .replace("\nB", "\nJoint|B")
        .replace("\nC", "\nVis|C");
    assert_right(&with_list(&described, &format!("{YEAR}{}", issues().replace("Part number", "MATNR"))), &[]);
}

#[test]
fn part_numbers_that_excel_would_confuse_stay_apart() {
    for names in [
        ["'007", "'07", "7"],
        ["A*", "AB", "A?"],
        ["'1E3", "1000", ">5"],
        ["'12-1", "MAR-1", "'0012345678901234567"],
        ["101", "102", "103"],
    ] {
        let renamed = |text: String| text.replace("A-1", names[0]).replace("B-2", names[1]).replace("C-3", names[2]);
        assert_right(&with_list(&renamed(parts()), &renamed(format!("{YEAR}{}", issues()))), &[]);
    }
    let padded = issues().replace("A-1", "'000101").replace("B-2", "'102").replace("C-3", "103");
    assert_right(
        &with_list(
            &parts().replace("A-1", "101").replace("B-2", "102").replace("C-3", "'103"),
            &format!("{YEAR}{padded}"),
        ),
        &[],
    );
}

#[test]
fn parts_in_one_list_only_get_one_finding() {
    let list = format!("{YEAR}{}\n45000|X-9|2\n45001|X-9|1\n45002|Y-8|1", issues());
    let done = with_list(&format!("{}\nD-4|1|0|5", parts()), &list);
    assert_right(&done, &["B26 unmatched-parts"]);
    let message = done.message("unmatched-parts");
    assert!(message.contains("(3)") && message.contains("“X-9”, “Y-8”") && message.contains("D-4"), "{message}");
    assert_eq!(done.findings().len(), 1);
}

#[test]
fn a_bad_row_spoils_its_own_part_alone() {
    for (row, error) in
        [("soon|B-2|1", "A23 not-a-date"), ("45000|B-2|few", "C23 text"), ("45000|B-2|#N/A", "C23 excel-error")]
    {
        let done = with_list(&parts(), &format!("{}\n{row}\n45100|C-3|0", issues()));
        assert_eq!(done.errors(), [error]);
        assert_subset(
            &spares(&done)["rows"],
            &json!([{"no_stockout": NO_STOCKOUT[0]}, {"no_stockout": null}, {"no_stockout": NO_STOCKOUT[2]}]),
            row,
        );
    }
}

#[test]
fn dates_that_do_not_fit_are_said() {
    assert_right(&with_list(&parts(), &format!("{YEAR}{}\n45400|A-1|50", issues())), &["A26 assumption"]);
    let mistyped = with_list(&parts(), &format!("{}\n41000|A-1|1", issues()));
    assert!(mistyped.warnings().contains(&"A23 implausible-input".to_owned()));
    assert_eq!(
        with_list(&parts(), &format!("{}{}", YEAR.replace("45291", "44000"), issues())).errors(),
        ["B2 inconsistent-inputs"]
    );
}

#[test]
fn orders_are_no_issues_and_a_second_list_is_not_passed_over_in_silence() {
    let (list, vague) = (format!("{YEAR}{}", issues()), issues().replace("Issue date", "Date"));
    let run = |sheets: &[(&str, &str)]| process(typed_sheets(sheets, &[]), "annotate");
    assert_eq!(run(&[("Parts", &parts()), ("Purchase orders", &vague)]).status, 2);
    assert_right(&run(&[("Parts", &parts()), ("Other", &vague), ("List", &list)]), &["A1 guessed-heading"]);
    assert_eq!(run(&[("List", &list)]).status, 2);
}

#[test]
fn a_table_with_its_own_mtbf_reads_no_list() {
    with_list(&clean_sheet(), "Issue date|Item|Quantity\n45000|Pump|3\n45100|Valve|1").assert_clean();
}

/// The three chances are scipy's, for sizes of 3.5, 1.5 and 0.5.
#[test]
fn failures_give_a_risk_even_to_a_part_that_never_failed() {
    let parts = "Part number|TAT (h)|Stock\nA-1|730|1\nB-2|1460|1\nC-3|365|0";
    let failures = ["45000|A-1", "45000.1|B-2", "45100|A-1", "45200|a-1 "];
    let rows = |more: &str| failures.map(|row| format!("{row}{more}")).join("\n");
    for log in [
        format!("Failure date|Part number|Down time (h)\n{}", rows("|8")),
        format!("Failure date|Failed part\n{}", rows("")),
        format!("Failure date|Component|Down time (h)\n{}", rows("|8")),
        format!(
            "Failure date|Part|Machine|Down time (h)|Type\n{}\n45250|C-3|Press|2|Preventive",
            rows("|Press|1|Corrective")
        ),
    ] {
        let done = with_list(parts, &format!("Observation period (h)|8760\n\n{log}"));
        let expected = json!([{"no_stockout": 0.9591206024909446, "demand": 3.5 / 8760.0}, {"no_stockout": 0.9636086752734717}, {"no_stockout": 0.9797958971132712}]);
        assert_subset(&spares(&done)["rows"], &expected, &log);
        assert_eq!((done.errors(), done.warnings()), (vec![], vec![]), "{log}");
        assert_eq!(process(&done.bytes, "audit").errors(), [""; 0], "{log}");
    }
}
