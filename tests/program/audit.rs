//! The audit: the cell at fault, its cause, and no false alarm.

use serde_json::json;

use crate::support::*;

const SURE: &str = "=POISSON(F#,$B$1*B#*E#/C#,TRUE)";
const UP: &str = "=(C#/B#)/(C#/B#+D#+(1-H#)*E#)";
const TOTALS: &str = "Total|||||||=1-PRODUCT(H4:H6)|=PRODUCT(I4:I6)|=SUM(J4:J6)";

/// The clean sheet with results in H, I and J. `#` is the row.
fn with_results(cells: &str, totals: &str) -> String {
    let rows: Vec<String> = (4..)
        .zip(ITEMS.lines())
        .map(|(row, item)| format!("{item}|{}", cells.replace('#', &row.to_string())))
        .collect();
    format!("Fleet size|20\n\n{HEADER}|1-p|Availability|Cost (k€)|Step\n{}\n{totals}", rows.join("\n"))
}

fn by_formulas() -> String {
    with_results(&format!("{SURE}|{UP}|=F#*G#"), TOTALS)
}

/// Values from scipy, to four decimals.
fn pasted() -> String {
    let results = ["0.9197|0.9955|20", "0.8781|0.9963|200", "0.9923|0.9975|460"];
    let rows: Vec<String> = ITEMS.lines().zip(results).map(|(item, results)| format!("{item}|{results}")).collect();
    format!("Fleet size|20\n\n{HEADER}|1-p|Availability|Cost (k€)\n{}\nTotal|||||||0.1987|0.9894|680", rows.join("\n"))
}

fn audited(sheet: &str) -> Done {
    process(typed(sheet), "audit")
}

#[test]
fn the_faulty_sample_has_five_faults_each_with_its_cause() {
    let done = on_sample("availability-faulty.xlsx", "audit");
    assert_eq!(
        done.errors(),
        ["G7 not-cumulative", "G9 left-out", "G12 typed-over", "H14 wrong-row", "J16 short-range"]
    );
    assert_eq!(done.findings()[0]["rule"], "verdict-flips");
    let first = done.finding("wrong-value");
    assert_subset(
        first,
        &json!({"found": (-1f64).exp(), "expected": 2.0 * (-1f64).exp(), "consequences": ["H7", "H16"]}),
        "G7",
    );
    assert!(first["message"].as_str().unwrap().contains("96,66 % au lieu de 97,01 %"));
    assert_eq!((done.status, &done.file["output"]), (1, &json!(null)));
}

#[test]
fn a_right_sheet_raises_nothing_however_it_is_written() {
    for cells in [
        format!("{SURE}|{UP}|=F#*G#"),
        "=POISSON.DIST(F#,K#,1)|=1/(1+B#*(D#+E#-H#*E#)/C#)|=PRODUCT(F#:G#)|=$B$1*B#/C#*E#".to_owned(),
        format!("=1-GAMMADIST($B$1*B#*E#/C#,F#+1,1,TRUE)|{UP}|=IF(F#=0,\"\",F#*G#)"),
        format!("=IFERROR(CHIDIST(2*$B$1*B#*E#/C#,2*F#+2),0)|{UP}|=G#*F#"),
        format!("=ROUND(POISSON(F#,$B$1*B#*E#/C#,TRUE),2)|=ROUNDDOWN(K#,3)|=F#*G#|{UP}"),
    ] {
        assert_eq!(
            audited(&with_results(&cells, TOTALS))
                .assert_clean()
                .findings()
                .iter()
                .filter(|f| f["severity"] != "note")
                .count(),
            0,
            "{cells}"
        );
    }
    let named = by_formulas().replace("$B$1", "Parc").replace("=SUM(J4:J6)", "=SUMPRODUCT(F4:F6,G4:G6)");
    process(typed_sheets(&[("S", &named)], &[("Parc", "=S!$B$1")]), "audit").assert_clean();
    audited(&pasted()).assert_clean();
}

#[test]
fn each_usual_mistake_in_a_formula_is_named() {
    for (right, wrong, error) in [
        ("E5/C5,TRUE", "E5/C5,FALSE", "H5 not-cumulative"),
        ("$B$1*B5*", "B5*", "H5 left-out"),
        ("$B$1*B5*", "$B$1*", "H5 left-out"),
        ("POISSON(F5,", "POISSON(F5-1,", "H5 off-by-one"),
        ("=POISSON(F5", "=1-POISSON(F5", "H5 complement"),
        ("(1-H5)", "H5", "I5 complement"),
        ("B5*E5/C5", "B5*E5/24/C5", "H5 unit-mix-up"),
        ("=PRODUCT(I4:I6)", "=SUM(I4:I6)", "I7 sum-for-product"),
        ("=PRODUCT(I4:I6)", "=AVERAGE(I4:I6)", "I7 mean-for-total"),
        ("SUM(J4:J6)", "SUM(J4:J5)", "J7 short-range"),
        ("SUM(J4:J6)", "J4+J5", "J7 short-range"),
        ("=F5*G5", "=F4*G5", "J5 wrong-row"),
        ("$B$1*B5*", "B2*B5*", "H5 slipped-anchor"),
        ("$B$1*B5*", "25*B5*", "H5 typed-parameter"),
        ("=F5*G5", "150", "J5 typed-over"),
        ("=F5*G5", "'200", "J5 number-as-text"),
        ("=F5*G5", "=F5*G5→400", "J5 stale"),
        ("|=F5*G5", "|", "J5 empty"),
        ("=F5*G5", "=F5*G5+7", "J5 odd-helper"),
        ("|2400|", "|=1200*2→1200|", "E5 stale"),
    ] {
        assert_eq!(audited(&by_formulas().replace(right, wrong)).errors(), [error], "{wrong}");
    }
}

#[test]
fn a_wrong_helper_cell_is_blamed_rather_than_the_result_that_reads_it() {
    let sheet = with_results(&format!("=POISSON(F#,K#,TRUE)|{UP}|=F#*G#|=$B$1*B#*E#/C#"), TOTALS);
    let done = audited(&sheet.replace("$B$1*B5*E5", "$B$1*E5"));
    assert_eq!(
        (done.errors(), &done.finding("wrong-value")["consequences"]),
        (vec!["K5 left-out".to_owned()], &json!(["H5", "I5", "H7", "I7"]))
    );
}

#[test]
fn pasted_values_are_judged_at_their_columns_precision() {
    assert_eq!(audited(&pasted().replace("0.8781", "0.88")).errors(), ["H5 unexplained"]);
    assert_eq!(audited(&pasted().replace("0.8781", "0.5488")).errors(), ["H5 off-by-one"]);
    let carried = audited(&pasted().replace("|200\n", "|400\n").replace("|680", "|880"));
    assert_eq!((carried.errors().len(), &carried.finding("wrong-value")["consequences"]), (1, &json!(["J7"])));
}

#[test]
fn a_fault_filled_down_reads_as_one_entry() {
    let scratch = Scratch::new();
    let run = scratch.write("a.xlsx", typed(&by_formulas().replace("TRUE", "FALSE"))).run(&["a.xlsx"]);
    assert_eq!((run.stdout.matches("[wrong-value]").count(), run.stdout.contains("Sheet1!H4:H6")), (1, true));
    let summary = Book::read(&scratch.read("a.annotated.xlsx")).cells.remove(1);
    assert_eq!(summary.values().filter(|(value, _)| value.to_string().contains("[wrong-value]")).count(), 1);
}

#[test]
fn fragile_and_doubtful_things_are_warnings() {
    for (right, fragile, warning) in [
        ("=F5*G5", "=G5*F5+0", "J5 inconsistent-formula"),
        ("=F5*G5", "200", "J5 constant-among-formulas"),
        ("$B$1*B5*", "20*B5*", "H5 typed-parameter"),
        ("Valve", "pump ", "A5 duplicate-item"),
        ("|24|720|", "|24000|720|", "D6 implausible-input"),
        ("|20\n", "|20|Highest risk|0.01\n", "D1 missed-target"),
    ] {
        let done = audited(&by_formulas().replace(right, fragile));
        assert_eq!((done.errors(), done.warnings()), (vec![], vec![warning.to_owned()]), "{fragile}");
    }
    assert_eq!(audited("Fleet size|1\nItem|MTBF (h)|TAT (h)|s\nA|0.00002|1|2").warnings(), ["B3 implausible-input"]);
    assert!(
        process(typed(&clean_sheet()), "audit --availability 99.99%")
            .message("unreachable-target")
            .contains("Board, Pump")
    );
    assert!(
        process(typed(&clean_sheet().replace("|1|200", "|0|200")), "audit --availability 97.5%")
            .message("optimistic-model")
            .contains("backorder")
    );
    let manual = with_parts(&typed(&by_formulas()), &[("xl/workbook.xml", "<calcPr ", "<calcPr calcMode=\"manual\" ")]);
    assert_eq!(process(manual, "audit").warnings(), ["- manual-calculation"]);
}

#[test]
fn an_option_that_beats_a_cell_does_not_make_the_sheets_results_errors() {
    for sheet in [by_formulas(), pasted()] {
        let done = process(typed(&sheet), "annotate --fleet 50");
        assert_eq!((done.errors(), done.warnings()), (vec![], vec!["B1 option-used".to_owned()]));
    }
}

#[test]
fn a_fleet_size_is_recovered_only_when_one_number_explains_the_values() {
    let done = audited(&pasted().replace("Fleet size|20", ""));
    assert_eq!(done.assert_clean().warnings(), ["A3 recovered-fleet"]);
    let vague = audited("Item|MTBF (h)|TAT (h)|s|1-p\nA|1000000|100|0|0.99");
    assert_eq!(
        (&vague.table()["parameters"]["fleet"], vague.warnings()),
        (&1.into(), vec!["A1 missing-fleet".to_owned()])
    );
}

#[test]
fn fix_replaces_the_wrong_results_alone_and_lists_them() {
    let fixed = on_sample("availability-faulty.xlsx", "annotate --fix");
    let (before, after) = (Book::read(&bytes_of("availability-faulty.xlsx")), fixed.book());
    let is_changed = |cell: &&String| {
        after.formula(cell) != before.formula(cell)
            || before.formula(cell).is_empty() && after.text(cell) != before.text(cell)
    };
    assert_eq!(before.cells[0].keys().filter(is_changed).collect::<Vec<_>>(), ["G12", "G7", "G9", "H14", "J16"]);
    assert!(after.says(1, "=SUM(J6:J14)") && after.says(1, "0.5"));
    assert_near(&after.number("H16"), 0.970_126_4);
    assert_eq!(process(&fixed.bytes, "audit").findings().len(), 0);
}

#[test]
fn relink_makes_every_pasted_result_live() {
    let done = on_sample("availability-pasted-no-fleet.xlsx", "annotate --relink");
    assert!(["G6", "H15", "J10", "H16", "J16"].iter().all(|cell| !done.book().formula(cell).is_empty()));
    assert!(done.book().says(1, "0.96978789"));
    assert_eq!(process(&done.bytes, "audit").table()["totals"], done.table()["totals"]);
}

#[test]
fn ignore_silences_a_rule_and_strict_fails_on_a_warning() {
    let sheet = typed(&format!("{HEADER}\n{ITEMS}"));
    let statuses = ["audit", "audit --strict", "audit --strict --ignore missing-fleet"]
        .map(|command| process(&sheet, command).status);
    assert_eq!(statuses, [0, 1, 0]);
}

#[test]
fn slips_of_published_examples_are_caught_in_other_kinds() {
    let equipment = "Equipment|MTBF (h)|MDT (h)|Availability\nInverter|50000|10|";
    assert_eq!(
        (audited(&format!("{equipment}0.998")).errors().len(), audited(&format!("{equipment}0.9998")).errors().len()),
        (1, 0)
    );
    let test =
        "Unit|Time (h)|State\n1|65|F\n2|115|F\n3|135|F\n4|340|F\n5|535|F\n6|550|S\n7|550|S\n8|550|S\n\nFailure rate:|";
    assert_eq!(
        (audited(&format!("{test}0.00171")).errors(), audited(&format!("{test}0.00176")).errors()),
        (vec!["B11 unexplained".to_owned()], vec![])
    );
    assert_eq!(
        audited("Block|R|n|k|Reliability\nVoter|0.9|3|2|=BINOMDIST(C2-D2,C2,1-B2,FALSE)").errors(),
        ["E2 not-cumulative"]
    );
}

#[test]
fn totals_with_tax_or_in_other_units_and_foreign_columns_raise_no_error() {
    let costs = |heading: &str, cell: &str, under: &str| {
        let rows: Vec<String> = (4..)
            .zip(ITEMS.lines())
            .map(|(row, item)| format!("{item}|{}", cell.replace('#', &row.to_string())))
            .collect();
        format!(
            "Fleet size|20\n\n{}|{heading}\n{}\n{}",
            HEADER.replace(" (k€)", ""),
            rows.join("\n"),
            under.replace("→", "|||||||")
        )
    };
    for sheet in [
        costs("Cost", "=F#*G#", "Total HT→=SUM(H4:H6)\nTVA 20 %→=H7*0.2\nTotal TTC→=H7+H8"),
        costs("Cost", "=F#*G#", "Subtotal→=SUM(H4:H6)\nContingency→=H7*0.1\nGrand total→=H7+H8"),
        costs("Cost", "=F#*G#", "Total→=SUM(H4:H6)\nTotal per aircraft→=H7/B1"),
        costs("Cost (k€)", "=F#*G#/1000", "Total→=SUM(H4:H6)"),
        costs("Backorders", "2", ""),
    ] {
        audited(&sheet).assert_clean();
    }
    let per_unit = by_formulas()
        .replace("=(C4/B4)/(C4/B4+D4+(1-H4)*E4)", "=(C4/(C4+D4+(1-H4)*E4))^B4")
        .replace("=(C5/B5)/(C5/B5+D5+(1-H5)*E5)", "=(C5/(C5+D5+(1-H5)*E5))^B5");
    assert_eq!(audited(&per_unit).assert_clean().finding("other-result")["cell"], "I4");
}

#[test]
fn a_wrong_verdict_is_an_error_and_another_fleet_size_is_named() {
    let verdict =
        |word: &str| audited(&format!("{}\n\nAvailability target|0.99\nTarget met|{word}", by_formulas())).errors();
    assert_eq!((verdict("Yes"), verdict("NOK")), (vec!["B10 wrong-value".to_owned()], vec![]));
    assert!(audited(&pasted().replace("|20\n\n", "|25\n\n")).message("recovered-fleet").contains("fleet of 20"));
}
