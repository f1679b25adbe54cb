//! Life data: kinds of part, ages at entry, inspections, and the ways that people write a state.

use serde_json::{Value, json};

use crate::support::*;

/// Age, whether it failed, and age at entry.
#[rustfmt::skip]
const UNITS: [(u32, bool, u32); 14] = [
    (31, true, 18), (44, false, 30), (52, true, 41), (38, false, 20), (61, true, 45), (47, true, 22), (29, false, 10),
    (55, false, 36), (66, true, 50), (41, false, 25), (58, true, 33), (35, true, 15), (49, false, 30), (63, false, 44),
];

fn table(header: &str, row: impl Fn(usize, (u32, bool, u32)) -> String) -> String {
    UNITS.into_iter().enumerate().fold(header.to_owned(), |text, (rank, unit)| text + "\n" + &row(rank, unit))
}

/// The laws are those of lifelines and scipy, to their own precision.
#[track_caller]
fn assert_law(found: &Value, shape: f64, scale: f64) {
    for (key, expected) in [("weibull_shape", shape), ("weibull_scale", scale)] {
        assert!(found[key].as_f64().is_some_and(|number| (number / expected - 1.0).abs() < 1e-5), "{key} in {found}");
    }
}

#[test]
fn a_state_comes_in_any_usual_spelling() {
    for (heading, [running, failed]) in [
        ("event", ["0.0", "1.0"]),
        ("Failed", ["FALSE", "TRUE"]),
        ("Status", ["S", "F"]),
        ("Censored", ["True", "False"]),
        ("Censoring indicator", ["Censored", "Failed"]),
        ("Estado", ["Suspenso", "Falha"]),
        ("Défaillant", ["0,00", "1,00"]),
    ] {
        let text = table(&format!("Time (h);{heading}"), |_, (age, has_failed, _)| {
            format!("{age};{}", if has_failed { failed } else { running })
        });
        let done = process(text, "annotate");
        assert_law(&done.table()["totals"], 5.487_054_3, 60.111_159);
        assert!(!done.is_provisional(), "{heading}");
    }
    let unsure =
        annotated(&table("Time (h)|Censor", |_, (age, has_failed, _)| format!("{age}|{}", u8::from(has_failed))));
    assert_eq!(unsure.questions(), ["B1"]);
}

#[test]
fn a_unit_counts_from_its_age_at_entry() {
    let sheet = table("Age (h)|Failed|Entry age (h)", |_, (age, has_failed, entry)| {
        format!("{age}|{}|{entry}", u8::from(has_failed))
    });
    let done = annotated(&sheet);
    assert_law(&done.table()["totals"], 4.332_111_2, 57.743_136);
    assert_subset(&done.table()["totals"], &json!({"total_time": 250, "mtbf": 250.0 / 7.0}), "entry");
    assert_eq!(annotated(&format!("{sheet}\n20|1|25")).errors(), ["C16 inconsistent-inputs"]);
}

#[test]
fn ages_share_their_unit_which_may_be_one_of_wear() {
    let with = |time: &str| {
        table(&format!("{time}|Failed|Entry"), |_, (age, has_failed, entry)| {
            format!("{age}|{}|{entry}", u8::from(has_failed))
        })
    };
    assert_eq!(annotated(&with("Time")).questions(), ["A1"]);
    for (time, size, heading) in [
        ("Age (days)", 24.0, "B10 life (h)"),
        ("Miles", 1.0, "B10 life (mi)"),
        ("Cycles to failure", 1.0, "B10 life (cycles)"),
    ] {
        let done = annotated(&with(time));
        assert_law(&done.table()["totals"], 4.332_111_2, size * 57.743_136);
        assert!(!done.is_provisional() && done.book().says_on("Weibull fits", heading), "{time}");
        assert_eq!(done.book().names.iter().any(|sheet| done.book().says_on(sheet, "h)")), size != 1.0, "{time}");
    }
}

#[test]
fn lives_that_follow_each_other_are_no_stops() {
    let done = annotated(
        "Asset|Start|End|Days|Failed\nA|2020-01-01|2020-01-31|30|TRUE\nA|2020-01-31|2020-02-20|20|FALSE\n\
        A|2020-02-20|2020-03-01|10|TRUE",
    );
    assert_subset(done.table(), &json!({"kind": "life-test", "totals": {"mtbf": 720}}), "lives");
    assert_eq!(annotated("Time (h)|Status\n10|Left\n20|Failed\n30|Failed").questions(), ["B2"]);
}

#[test]
fn a_failure_may_lie_between_two_inspections() {
    let found = "100|200|4\n200|300|9\n300|400|7\n400|500|5";
    let by_state: String = found.lines().map(|row| format!("\n{row}|F")).collect();
    for sheet in [
        format!("Last inspection (h)|Found failed (h)|Quantity\n|100|1\n{found}\n500||6"),
        "Lower (min)|Upper (min)|Count\n0|6000|1\n6000|12000|4\n12000|18000|9\n18000|24000|7\n24000|30000|5\n30000|inf|6".to_owned(),
        format!("Last Inspected (h)|State End Time (h)|Number in State|State F or S\n0|100|1|F{by_state}\n|500|6|S"),
    ] {
        let done = annotated(&sheet);
        assert_law(&done.table()["totals"], 2.374_430_1, 396.022_07);
        assert_subset(&done.table()["totals"], &json!({"failures": 26, "total_time": 10_600}), &sheet);
        assert_eq!((done.errors(), done.is_provisional()), (vec![], false), "{sheet}");
    }
    let reversed = annotated("Last inspection (h)|Found failed (h)\n100|200\n300|250\n200|300");
    assert_eq!(reversed.errors(), ["A3 inconsistent-inputs"]);
}

const BELTS: [u32; 8] = [820, 910, 1000, 1040, 1130, 1210, 760, 980];
const MOTORS: [u32; 8] = [8100, 9400, 10200, 11000, 12300, 8800, 9900, 10700];

fn two_kinds(header: &str, row: impl Fn(&str, u32) -> String) -> String {
    let rows = BELTS.iter().zip(MOTORS).flat_map(|(belt, motor)| [row("Belt", *belt), row("Motor", motor)]);
    rows.fold(header.to_owned(), |text, row| text + "\n" + &row)
}

#[test]
fn each_kind_of_part_has_its_own_fit() {
    for sheet in [
        two_kinds("Component|Time to failure (h)|Status", |kind, age| format!("{kind}|{age}|Failed"))
            .replacen("Belt", "Belt ", 1),
        two_kinds("Serial number|Type|Time to failure (h)|Status", |kind, age| format!("S{age}|{kind}|{age}|Failed")),
    ] {
        let done = annotated(&sheet);
        let groups = &done.table()["groups"];
        let expected =
            json!([{"name": "Belt", "failures": 8, "mtbf": 981.25, "constant_rate": false}, {"mtbf": 10_050}]);
        assert_subset(groups, &expected, &sheet);
        assert_law(&groups[0], 7.846_849_2, 1_042.495_5);
        assert_law(&groups[1], 8.702_580_4, 10_604.198);
        assert!((groups[0]["b10"].as_f64().unwrap() - 782.57).abs() < 0.01);
        assert_eq!((&done.table()["totals"]["constant_rate"], done.is_provisional()), (&json!(false), false));
        assert!(!done.book().says_on("Summary", "believable"));
        assert!(done.part("xl/charts/chart2.xml").contains("Weibull probability plot: Motor"));
    }
}

#[test]
fn words_that_may_sort_the_units_are_asked_about() {
    let sheet =
        two_kinds("Zork|Serial number|Time to failure (h)|Status", |kind, age| format!("{kind}|S{age}|{age}|Failed"));
    assert_eq!(annotated(&sheet).questions(), ["A1"]);
    assert_eq!(process(typed(&sheet), "audit --map Zork=group").table()["groups"][1]["mtbf"], 10_050.0);
}

#[test]
fn life_data_may_have_dates_too_or_dates_alone() {
    let failed_on =
        |age: u32, has_failed: bool| if has_failed { format!("{}@yyyy-mm-dd", 45_000 + age) } else { String::new() };
    let both = table(
        "asset_id|install_date|failure_date|operating_hours|censored|downtime_hours",
        |rank, (age, has_failed, _)| {
            format!(
                "U{rank}|2023-01-09|{}|{age}|{}|{}",
                failed_on(age, has_failed),
                !has_failed,
                if has_failed { "3" } else { "" }
            )
        },
    );
    assert_law(&annotated(&both).table()["totals"], 5.487_054_3, 60.111_159);

    let running = "|2023-01-09||0|true|\n";
    let running_first = both.replacen('\n', &format!("\nV1{running}V2{running}"), 1);
    assert_law(&annotated(&running_first).table()["totals"], 5.487_054_3, 60.111_159);

    let alone = table("Serial number|Install date|Failure date", |rank, (age, has_failed, _)| {
        format!("U{rank}|{}@yyyy-mm-dd|{}", if has_failed { 45_000 } else { 45_066 - age }, failed_on(age, has_failed))
    });
    let (open, dated) = (annotated(&alone), annotated(&format!("End of period|45066@yyyy-mm-dd\n\n{alone}")));
    assert_eq!((open.questions(), dated.questions()), (vec!["C1"], vec![]));
    for done in [open, dated] {
        assert_law(&done.table()["totals"], 5.487_054_3, 24.0 * 60.111_159);
    }
}
