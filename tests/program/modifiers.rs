//! Use, needless removals, scrap, transit, indented lists and scenarios. Each sheet comes to the clean one.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

/// The clean sheet, with each MTBF multiplied by `factor` and headed `life`.
fn with_lives(labels: &str, life: &str, factor: f64) -> String {
    let [pump, valve, board] = [48_000.0, 240_000.0, 12_000.0].map(|hours| hours * factor);
    format!(
        "Fleet size|20\n{labels}\n\nItem|n|{life}|MDT (h)|TAT (h)|s|Unit cost (k€)\n\
         Pump|2|{pump}|12|1200|2|10\nValve|3|{valve}|6|2400|1|200\nBoard|1|{board}|24|720|4|115"
    )
}

#[track_caller]
fn assert_settled(sheet: &str) -> Done {
    let done = annotated(sheet);
    assert_eq!(done.questions(), [""; 0], "{sheet}\n{:?}", done.findings());
    done.assert_clean();
    done
}

#[test]
fn a_quarter_of_the_time_is_said_in_many_ways() {
    for labels in [
        "Utilisation|25 %",
        "Taux d'utilisation (%)|25",
        "Heures de vol par an et par avion|2190",
        "Flight hours|182.5|per month",
        "Utilisation|42|h/week",
        "Utilisation: 6 h/day",
        "Operating hours per day|8.4\nOperating days per week|5",
        "Hours per shift|3\nShifts per day|2",
        "Total fleet flight hours per year|43800",
        "Total fleet hours per year|43800",
        "Hours per year|8760\nAnnual operating hours|2190",
        "Hours per day|6\nOperating hours per year|=B2*365",
        "Duty cycle|0.25",
    ] {
        assert_settled(&with_lives(labels, "MTBF (h)", 0.25));
    }
}

#[test]
fn a_usage_converts_a_life_in_its_own_unit() {
    assert_settled(&with_lives("Kilométrage annuel|87600", "MTBF (km)", 10.0));
    assert_settled(&with_lives("Utilisation|87600|km/year", "MTBF (1000 km)", 0.01));
    assert_settled(&with_lives("Landings per day|12\nFlight hours per year|3000", "MTBF (cycles)", 0.5));
    assert_settled(&with_lives("Cycles per hour|8\nOperating hours per day|6", "MTBF (cycles)", 2.0));
    let mixed = with_lives("Cycles per day|48\nHours per day|12", "MTBF", 1.0);
    assert_settled(&mixed.replace("48000", "96000 cycles").replace("240000", "120000 h").replace("12000|", "6000 h|"));
    assert_eq!(annotated(&with_lives("Hours per day|6", "MTBF (km)", 1.0)).errors(), ["C4 unit"]);
}

#[test]
fn each_item_has_its_duty_and_its_needless_removals() {
    let sheet = "Fleet size|20\nUtilisation|50 %\n\nItem|n|MTBF (h)|MDT (h)|TAT (h)|s|Unit cost (k€)|Duty cycle (%)|NFF rate\n\
                 Pump|2|15000|12|1200|2|10|50|0.2\nValve|3|120000|6|2400|1|200||\nBoard|1|1200|24|720|4|115|10|0.5";
    let done = assert_settled(sheet);
    assert_near(&done.table()["rows"][0]["effective_mtbf"], 48_000.0);
    assert!(done.book().says_on("Summary", "multiplied by 1 − f"));
}

const SCRAPPED: &str = "Fleet size|20\nTransit time (days)|5\n\n\
    Item|n|MTBF (h)|MDT (h)|Repair TAT (days)|s|Unit cost (k€)|Scrap rate|Lead time (days)\n\
    Pump|2|48000|12|30|2|10|0.1|180\nValve|3|240000|6|n/a|1|200|1|95\nBoard|1|12000|24|25|4|115||";

#[test]
fn scrap_and_transit_lengthen_the_wait() {
    let done = assert_settled(SCRAPPED);
    assert_near(&done.table()["rows"][0]["effective_tat"], 1200.0);
    assert_eq!(annotated(&SCRAPPED.replace("0.1|180", "0.1|")).errors(), ["I5 missing-input"]);
    assert_eq!(
        annotated(&with_columns("Scrap rate", |row| format!("0.{}", row - 4))).errors(),
        ["H5 missing-input", "H6 missing-input"]
    );
}

#[test]
fn the_optimum_takes_them_in() {
    let cost =
        |sheet: &str| process(typed(sheet), "optimize --max-risk 1%").table()["optimum"]["cost"].as_f64().unwrap();
    assert_eq!([cost(SCRAPPED), cost(&with_lives("Hours per day|6", "MTBF (h)", 0.25))], [cost(&clean_sheet()); 2]);
}

#[test]
fn a_support_period_stands_for_the_tat_and_gives_no_availability() {
    let sheet = "Fleet size|20\nSupport period (days)|50\n\nItem|n|MTBF (h)|MDT (h)|s\nPump|2|48000|12|2\nValve|3|120000|6|1\nBoard|1|20000|24|4";
    let done = annotated(sheet);
    assert_near(&done.table()["totals"]["stockout_risk"], RISK);
    assert!(done.table()["totals"]["availability"].is_null() && !done.is_provisional());
}

#[test]
fn an_input_out_of_range_is_an_error_at_its_cell() {
    for (label, error) in [
        ("Operating hours per day|25", "B2 out-of-range"),
        ("Utilisation|1.2", "B2 out-of-range"),
        ("Utilisation|120 %", "B2 out-of-range"),
        ("NFF rate|100 %", "B2 out-of-range"),
        ("Transit time (days)|-2", "B2 negative"),
        ("Hours per shift|12\nShifts per day|3", "B2 inconsistent-inputs"),
    ] {
        let done = annotated(&with_lives(label, "MTBF (h)", 1.0));
        assert_eq!(done.errors(), [error], "{label}");
        assert!(done.table()["totals"]["stockout_risk"].is_null());
    }
}

#[test]
fn what_may_be_counted_twice_is_asked_about_and_not_applied() {
    for (labels, life) in
        [("NFF rate|20 %", "MTBUR (h)"), ("Support period (years)|2", "MTBF (h)"), ("km per year|9000", "MTBF (h)")]
    {
        assert_eq!(annotated(&with_lives(labels, life, 1.0)).assert_clean().questions(), ["B2"], "{labels}");
    }
    let by_demand = "Hours per year|2000\n\nItem|Demand (/year)|TAT (days)|s\nPump|4|30|2";
    assert_eq!(annotated(by_demand).questions(), ["B1"]);
    let worked_in = with_lives("Utilisation|0.5", "MTBF (h)", 1.0).replace("48000", "=24000/B2");
    assert_settled(&worked_in);
}

const INDENTED: &str = "Fleet size|10\n\nItem|Level|Qty|MTBF (h)|MDT (h)|TAT (h)|s|Unit cost (k€)\n\
    Bogie|1|2\nPump|2|2|48000|12|1200|2|10\nBrake|2|3\nValve|3|1|240000|6|2400|1|200\nBoard|1|2|12000|24|720|4|115";
const BY_PARENT: &str = "Fleet size|10\n\nItem|Parent|Qty|MTBF (h)|TAT (h)|s\n\
    Valve|Brake|1|240000|2400|1\nBrake|Bogie|3\nBogie||2\nPump|Bogie|2|48000|1200|2\nBoard||2|12000|720|4";

#[test]
fn quantities_multiply_up_the_tree() {
    let outline =
        INDENTED.replace("Pump|2|", "Pump|'1.1|").replace("Brake|2", "Brake|'1.2").replace("Valve|3", "Valve|1.2.1");
    for sheet in [INDENTED, BY_PARENT, &outline] {
        let done = annotated(sheet);
        assert_near(&done.table()["totals"]["stockout_risk"], RISK);
        assert_eq!((done.table()["rows"].as_array().unwrap().len(), done.is_provisional()), (3, false), "{sheet}");
    }
    let whole =
        INDENTED.replace("|Qty|", "|Qty per system|").replace("size|10", "size|20").replace("Valve|3|1", "Valve|3|3");
    assert_settled(&whole.replace("Board|1|2", "Board|1|1"));
}

#[test]
fn a_broken_tree_is_an_error_at_its_cell() {
    assert_eq!(
        annotated(&INDENTED.replace("Valve|3", "Valve|4").replace("Brake|2|3", "Brake|2|3|9000|1|9|1|1")).errors(),
        ["B7 bad-tree"]
    );
    assert_eq!(annotated(&BY_PARENT.replace("Pump|Bogie", "Pump|Boogie")).errors(), ["B7 bad-tree"]);
    let looped = annotated(&BY_PARENT.replace("Bogie||2", "Bogie|Brake|2"));
    assert_eq!(looped.errors(), ["B5 bad-tree", "B6 bad-tree"]);
    assert!(looped.table()["rows"][0]["no_stockout"].is_null() && looped.table()["rows"][2]["no_stockout"].is_number());
}

#[test]
fn a_level_that_makes_no_tree_is_asked_about() {
    assert_eq!(annotated(&with_columns("Level", |row| (1 + row % 2).to_string())).assert_clean().questions(), ["H3"]);
}

#[test]
fn stocks_side_by_side_are_a_table_each() {
    let sheet = "Fleet size|20\n\nItem|n|MTBF (h)|MDT (h)|TAT (h)|Unit cost (k€)|Stock A|Stock B|1-p A|1-p B\n\
                 Pump|2|48000|12|1200|10|0|2|0.367879|0.919699\nValve|3|240000|6|2400|200|0|1|0.548812|0.878099\n\
                 Board|1|12000|24|720|115|0|4|0.301194|0.5";
    let done = annotated(sheet);
    assert_eq!((done.errors(), done.is_provisional()), (vec!["J6 unexplained".to_owned()], false));
    assert_eq!([&done.tables()[0]["scenario"], &done.tables()[1]["scenario"]], ["Stock A", "Stock B"]);
    assert_near(&done.tables()[0]["totals"]["stockout_risk"], 1.0 - (-2.8f64).exp());
    assert_totals(&done.tables()[1]);
    assert!(done.book().says_on("Summary", "compared"));
    assert_eq!(process(&done.bytes, "annotate").book().cells[0].len(), done.book().cells[0].len());
}

#[test]
fn the_margins_are_where_the_verdict_flips() {
    let report = |factor: f64| process(typed(&with_lives("Highest risk|0.3", "MTBF (h)", factor)), "audit");
    let done = report(1.0);
    let sensitivity = &done.table()["sensitivity"];
    let margin = sensitivity["margins"]["mtbf"].as_f64().unwrap();
    assert_eq!([0.999, 1.001].map(|side| report(margin * side).table()["totals"]["target_met"] == true), [false, true]);
    assert_eq!(sensitivity["inputs"][0]["input"], "mtbf");
    assert_near(&sensitivity["inputs"][0]["lower"], report(0.9).table()["totals"]["stockout_risk"].as_f64().unwrap());
}

#[test]
fn a_formula_that_leaves_the_use_out_is_named() {
    let sheet = with_lives("Hours per day|6", "MTBF (h)", 0.25).replace("(k€)", "(k€)|1-p");
    let done = annotated(&sheet.replace("|2|10", "|2|10|=POISSON(F5,B1*B5*E5/C5,TRUE)"));
    assert_eq!(done.errors(), ["H5 left-out"]);
}

#[test]
fn a_log_counts_operating_hours() {
    let log = "Observation period (h)|1000\nUtilisation|50 %\n\nMachine|Down time (h)\nPress|60\nPress|40";
    let row = &annotated(log).table()["rows"][0].clone();
    assert_near(&row["mtbf"], 225.0);
    assert_near(&row["availability"], 0.9);
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_use_and_share_of_removals_come_to_the_same(hours in 1u32..=24, percent in 0u32..90) {
        let factor = f64::from(hours) / 24.0 / (1.0 - f64::from(percent) / 100.0);
        let sheet = with_lives(&format!("Running hours per day|{hours}\nNo fault found|{percent} %"), "MTBF (h)", factor);
        process(typed(&sheet), "audit").assert_clean();
    }
}

#[test]
fn words_that_may_change_a_modifier_are_asked_about() {
    let under = |label: &str| annotated(&clean_sheet().replacen("\n\n", &format!("\n{label}\n\n"), 1));
    for label in [
        "Operating hours per year|4000|whole fleet",
        "Operating hours per day|16|Mon-Fri",
        "Transit time (days)|5|each way",
    ] {
        assert_eq!(under(label).questions(), ["C2"], "{label}");
    }
    assert!(!under("Operating hours per year|4000|from the logbook").is_provisional());
    for (label, heading, cell) in [
        ("Utilisation|50 %", "Time base", "Calendar"),
        ("Scrap rate|5 %\nProcurement lead time (days)|90", "Repairable?", "N"),
        ("Utilisation|50 %", "Duty (h/day)", "12"),
    ] {
        let sheet = with_columns(heading, |_| cell.to_owned()).replacen("\n\n", &format!("\n{label}\n\n"), 1);
        assert!(annotated(&sheet).is_provisional(), "{heading}");
    }
}

#[test]
fn the_name_of_a_life_may_give_its_unit() {
    annotated(&clean_sheet().replace("MTBF (h)", "MCBF").replacen("\n\n", "\nCycles per year|8760\n\n", 1))
        .assert_clean();
}

#[test]
fn a_share_that_is_not_known_is_asked_about_and_an_empty_one_is_stated() {
    let with = |cell: &str| {
        annotated(&format!(
            "Fleet size|9\nItem|MTBF (h)|TAT (h)|NFF rate|s\nPump|9000|700|0.2|2\nFan|8000|600|{cell}|1"
        ))
    };
    for cell in ["?", "TBD", "NaN"] {
        assert_eq!(with(cell).questions(), ["D4"], "{cell}");
    }
    for cell in ["", "-"] {
        assert!(with(cell).questions().is_empty() && with(cell).message("doubtful-value").contains("taken as 0"));
    }
}
