//! A sheet's formulas and values say what its headings do not.

use crate::support::*;

#[track_caller]
fn assert_risk(done: &Done, is_provisional: bool) {
    assert_near(&done.table()["totals"]["stockout_risk"], RISK);
    assert_eq!((done.errors(), done.is_provisional()), (vec![], is_provisional), "{:?}", done.findings());
}

/// The clean sheet's three items, where `#` stands for the number of the row.
fn sheet(top: &str, header: &str, rows: [&str; 3], formulas: &str) -> String {
    let rows = (4..).zip(rows).map(|(row, cells)| format!("\n{cells}{formulas}").replace('#', &row.to_string()));
    format!("{top}\n\n{header}{}", rows.collect::<String>())
}

const IN_DAYS: [&str; 3] = ["Pump|2|48000|50|2", "Valve|3|240000|100|1", "Board|1|12000|30|4"];

#[test]
fn a_poisson_formula_names_the_columns_the_fleet_and_the_units() {
    let (top, header) = ("Fordon|20", "Del|Antal|Livslängd|Ledtid|Lager|Medel|Chans");
    for formulas in ["||=POISSON(E#,$B$1*B#*D#*24/C#,TRUE)", "|=B#/C#*(D#*24)*B$1|=POISSON.DIST(E#,F#,1)"] {
        assert_risk(&annotated(&sheet(top, header, IN_DAYS, formulas)), false);
    }
    let rates = ["Pump|2|=1000/48|50|2", "Valve|3|=1000/240|100|1", "Board|1|=1000/12|30|4"];
    let by_rate = sheet(top, "Del|Qty|Fel|TAT (days)|Lager|Chans", rates, "|=POISSON(E#,$B$1*B#*C#/10^6*D#*24,TRUE)");
    assert_risk(&annotated(&by_rate), false);
}

#[test]
fn a_formula_never_overrules_a_clear_heading() {
    let forgets_the_days = "|=POISSON(E#,$B$1*B#*D#/C#,TRUE)";
    let done = annotated(&sheet("Fleet size|20", "Item|n|MTBF (h)|TAT (days)|s|1-p", IN_DAYS, forgets_the_days));
    assert_near(&done.table()["totals"]["stockout_risk"], RISK);
    assert_eq!(done.status, 1);
    assert_eq!(
        annotated(&sheet("Fleet size|20", "Item|n|MTBF (h)|TAT|s|1-p", IN_DAYS, forgets_the_days)).questions(),
        ["D3"]
    );
}

#[test]
fn our_own_formulas_settle_nothing() {
    let first = annotated(&sheet("Fleet size|20", "Item|n|MTBF (years)|TAT|s|1-p", IN_DAYS, ""));
    assert_eq!((first.questions(), process(&first.bytes, "annotate").questions()), (vec!["D3"], vec!["D3"]));
}

#[test]
fn a_figure_is_counted_once_whomever_it_is_for() {
    let fleet = "Number of locomotives|20";
    for (header, rows) in [
        (
            "Item|Total qty installed|MTBF (h)|TAT (days)|s",
            ["Pump|40|48000|50|2", "Valve|60|240000|100|1", "Board|20|12000|30|4"],
        ),
        (
            "Item|Annual demand per locomotive|TAT (days)|s",
            ["Pump|0.365|50|2", "Valve|0.1095|100|1", "Board|0.73|30|4"],
        ),
        (
            "Item|Qty per loco|Removals per 1000 FH|TAT (days)|s",
            ["Pump|2|=1/48|50|2", "Valve|3|=1/240|100|1", "Board|1|=1/12|30|4"],
        ),
        ("Item|n|AFR (%)|TAT (days)|s", ["Pump|2|0.1825@0%|50|2", "Valve|3|0.0365@0%|100|1", "Board|1|0.73@0%|30|4"]),
        ("Item|n|λ (/h)|TAT (days)|s", ["Pump|2|=B#/48000|50|2", "Valve|3|=B#/240000|100|1", "Board|1|=B#/12000|30|4"]),
    ] {
        assert_risk(&annotated(&sheet(fleet, header, rows, "")), false);
    }
    let yearly = ["Pump|2|0.1825|50|2", "Valve|3|0.0365|100|1", "Board|1|0.73|30|4"];
    let in_doubt = annotated(&sheet(fleet, "Item|n|Failures per year|TAT (days)|s", yearly, ""));
    assert!(in_doubt.questions() == ["C3"] && in_doubt.message("open-question").contains("19.87 %"));
}

#[test]
fn the_whole_fleets_count_and_one_equipments_demand_give_the_same_availability() {
    let pooled =
        clean_sheet().replace("|n|", "|Total installed|").replace("Pump|2", "Pump|40").replace("Valve|3", "Valve|60");
    annotated(&pooled.replace("Board|1", "Board|20")).assert_clean();
    let each = clean_sheet()
        .replace("n|MTBF (h)", "Demand per system (/year)")
        .replace("2|48000", "0.365")
        .replace("3|240000", "0.1095");
    annotated(&each.replace("1|12000", "0.73")).assert_clean();
}

#[test]
fn a_unit_may_stand_in_a_column_of_its_own() {
    let rows = ["Pump|2|48000|50|jours|2", "Valve|3|240000|2400|h|1", "Board|1|12000|30|j|4"];
    let header = "Item|n|MTBF (h)|Délai|Unité|s";
    assert_risk(&annotated(&sheet("Parc|20", header, rows, "")), false);
    let unknown = annotated(&sheet("Parc|20", header, rows, "").replace("|j|", "|quinzaines|"));
    assert_eq!(unknown.errors(), ["D6 unit"]);
}

#[test]
fn of_several_values_the_selected_one_is_taken() {
    for top in ["|Low|High|Retenu\nFleet size|12|30|20", "Case|2\nFleet size|12|20|=CHOOSE(B1,B2,C2)"] {
        let done = annotated(&format!("{top}\n\n{HEADER}\n{ITEMS}"));
        assert!(!done.assert_clean().is_provisional(), "{:?}", done.findings());
    }
}

#[test]
fn a_value_of_another_table_is_no_label() {
    let assets = "Code|Regulated|Quantity\nA1|Y|9\nA2|N|7\nA3|Y|3";
    let done = process(typed_sheets(&[("Parts", &format!("{HEADER}\n{ITEMS}")), ("Assets", assets)], &[]), "annotate");
    assert_eq!(
        (&done.table()["parameters"]["fleet"], done.warnings()),
        (&1.into(), vec!["A1 missing-fleet".to_owned()])
    );
}

#[test]
fn a_row_with_its_inputs_filled_in_is_an_item_whatever_its_formulas_read() {
    annotated(&clean_sheet().replace("Board|1|12000", "Board|1|=MIN(C4:C5)/4")).assert_clean();
}

#[test]
fn a_header_is_still_found_under_a_column_of_known_words() {
    let flags: String = (0..50).map(|row| format!("Stock|N|x{row}\n")).collect();
    annotated(&format!("{flags}\n\n{}", clean_sheet())).assert_clean();
}

#[test]
fn a_period_that_heads_receipts_and_issues_gives_the_issues() {
    let months = ["Jan-24", "Feb-24", "Mar-24", "Apr-24", "May-24", "Jun-24"].join("||");
    let sheet = format!(
        "Item|Lead time (days)|Stock|{months}\n|||{}\nSeal|30|2|{}",
        ["In|Out"; 6].join("|"),
        ["9|2"; 6].join("|")
    );
    assert_near(&annotated(&sheet).table()["rows"][0]["demand"], 2.0 / 730.0);
}
