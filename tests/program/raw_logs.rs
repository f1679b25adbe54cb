//! Logs as maintenance systems export them: their columns, their codes, and the rows that are not clean.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

/// Machine, day of March 2024, hour of the failure, and hours down.
const STOPS: [(&str, u32, u32, u32); 6] =
    [("K1", 13, 0, 2), ("K2", 15, 8, 3), ("K1", 18, 10, 4), ("K2", 20, 6, 1), ("K1", 21, 9, 6), ("K2", 22, 20, 2)];

/// In `row`, `M` is the machine, `D` the date, `S` and `E` the times of day, `H` and `N` the hours and the minutes, and
/// `#` a ticket's number. Each stands between braces.
fn export(header: &str, row: &str) -> String {
    let rows = STOPS.iter().enumerate().map(|(rank, (machine, day, hour, hours))| {
        let values = [
            ("{M}", (*machine).to_owned()),
            ("{D}", format!("{day}/03/2024")),
            ("{S}", format!("{hour:02}:00")),
            ("{E}", format!("{:02}:00", hour + hours)),
            ("{H}", hours.to_string()),
            ("{N}", (60 * hours).to_string()),
            ("{#}", (10_004_321 + rank).to_string()),
        ];
        values.iter().fold(row.to_owned(), |row, (hole, value)| row.replace(hole, value))
    });
    format!("{header}\n{}", rows.collect::<Vec<_>>().join("\n"))
}

fn plain() -> String {
    export("Equipment|Failure date|Restored", "{M}|{D} {S}|{D} {E}")
}

/// The stops span 238 h.
fn by_machine() -> Value {
    json!([{"name": "K1", "failures": 3, "mtbf": 226.0 / 3.0}, {"name": "K2", "failures": 3, "mtbf": 232.0 / 3.0}])
}

#[track_caller]
fn assert_read(done: &Done, what: &str) {
    assert_eq!((done.errors(), &done.table()["kind"]), (vec![], &json!("failure-log")), "{what}");
    assert_subset(&done.table()["rows"], &by_machine(), what);
}

#[test]
fn the_standard_fields_of_maintenance_systems_settle_the_reading() {
    for (header, row) in [
        (
            "Notification|Notif.date|Equipment|Description|Malfunct. start|Start Malfn (T)|Malfunct.end|Malfunction end|Breakdown dur.|Unit|Planning plant",
            "{#}|{D}|{M}|Leak {#}|{D}|{S}|{D}|{E}|{H}|H|1000",
        ),
        ("QMNUM|EQUNR|AUSVN|AUZTV|AUSBS|AUZTB|AUSZT", "{#}|{M}|{D}|{S}|{D}|{E}|{H}"),
        (
            "Meldung|Techn. Platz|Störungsbeginn|Störungsbeginn (Uhrzeit)|Störungsende|Störungsende (Uhrzeit)|Ausfalldauer|Eckstarttermin",
            "{#}|{M}|{D}|{S}|{D}|{E}|{H}|30/03/2024",
        ),
        (
            "Aviso|Ubicación técnica|Inicio de avería|Inicio de avería (hora)|Fin de avería|Fin de la avería (hora)",
            "{#}|{M}|{D}|{S}|{D}|{E}",
        ),
        (
            "WONUM|ASSETNUM|WORKTYPE|TARGSTARTDATE|ACTSTART|ACTFINISH|ACTLABHRS",
            "{#}|{M}|CM|30/03/2024|{D} {S}|{D} {E}|7.5",
        ),
        ("WOWO_CODE|WOWO_EQUIPMENT|WOWO_START_DATE|WOWO_END_DATE|WOWO_DOWN_TIME", "{#}|{M}|{D} {S}|{D} {E}|{H}"),
        ("N° BT|Code matériel|Date début arrêt|Date fin arrêt|Coût MO (€)", "{#}|{M}|{D} {S}|{D} {E}|140"),
        (
            "Downtime Started|Downtime Ended|Asset Causing Down|Unscheduled Downtime Duration|UOM",
            "{D} {S}|{D} {E}|{M}|{N}|minutes",
        ),
        ("OS|Equipamento|Data|Hora Início|Hora Término|Tipo Manutenção", "{#}|{M}|{D}|{S}|{E}|Corretiva"),
        ("ID_Intervention|Date|ID_Machine|Duree_Arret_h", "I{#}|{D} {S}|{M}|{H}"),
        ("Equipement|Début de panne|MTBF|Durée pannes (min)", "{M}|{D} {S}|431|{N}"),
        ("Time|Date|Asset|Downtime (h)", "{S}|{D}|{M}|{H}"),
        ("Asset|Date|Timestamp|Downtime (h)", "{M}|{D}|{D} {S}|{H}"),
        // The dates show that these are minutes.
        ("Máquina|Inicio|Fin|Duración", "{M}|{D} {S}|{D} {E}|{N}"),
    ] {
        let sheet = export(header, row);
        for bytes in [typed(&sheet), sheet.replace('|', ";").into_bytes()] {
            let done = process(bytes, "annotate");
            assert_read(&done, header);
            assert_eq!(done.questions(), [""; 0], "{header}");
        }
    }
}

#[test]
fn a_column_that_only_its_values_show_is_asked_about() {
    for (header, row, asked) in [
        ("Zork|Failure date|Downtime (h)", "{M}|{D} {S}|{H}", "A1"),
        ("Asset|Failure date|Blip", "{M}|{D} {S}|{D} {E}", "C1"),
        ("Asset|Created on|Closed on", "{M}|{D} {S}|{D} {E}", "C1"),
    ] {
        let done = annotated(&export(header, row));
        assert_read(&done, header);
        assert_eq!(done.questions(), [asked], "{header}");
    }
}

#[test]
fn a_choice_of_dates_is_a_question_only_if_it_changes_the_result() {
    let sheet = export("Asset|Actual start|Reported|Restored", "{M}|{D} {E}|{D} {S}|{D} {E}");
    let done = annotated(&sheet);
    assert_read(&done, "reported");
    assert_eq!(done.questions(), ["C1"]);
    assert!(done.message("open-question").contains("Actual start"));
    assert_eq!(process(typed(&sheet), "audit --map B1=start").table()["rows"][0]["down_time"], 0);

    let sheet = export("Asset|Failure date|Reported|Downtime (h)", "{M}|{D} {S}|{D} {E}|{H}");
    let done = annotated(&format!("Observation period (h)|1000\n\n{sheet}"));
    assert_eq!((done.questions(), &done.finding("guessed-heading")["severity"]), (vec![], &json!("note")));
}

#[test]
fn a_down_time_that_the_dates_contradict_is_one_question() {
    let sheet = export("Asset|Failure_Date|Resolution_Date|Downtime (h)", "{M}|{D} {S}|{D} {E}|0.25");
    let done = annotated(&sheet);
    assert_eq!((done.questions(), &done.table()["rows"][0]["down_time"]), (vec!["D2"], &json!(0.75)));
    assert_read(&process(typed(&sheet), "audit --map D1=ignore"), "by the dates");
}

#[test]
fn a_list_of_machines_and_dates_is_not_always_a_log() {
    for (header, row) in [
        ("Equipment|Purchase date|Supplier", "{M}|{D}|Acme"),
        ("Machine|Timestamp|Vibration|Torque", "{M}|{D} {S}|{H}.5|{N}"),
        ("Equipment|Date|Owner", "{M}-{#}|{D}|Acme"),
    ] {
        assert_eq!(annotated(&export(header, row)).status, 2, "{header}");
    }
}

#[test]
fn counts_and_an_mtbf_need_no_duration() {
    let sheet = export("date|heure|lieu|equipement", "{D}|{S}min|Site 1|{M}").replace(':', "H");
    let done = annotated(&sheet);
    assert_subset(&done.table()["rows"], &json!([{"failures": 3, "mtbf": 236.0 / 3.0, "mttr": null}, {}]), "bare");
    assert_eq!(done.questions(), ["A1"]);
    for header in ["Equipment|Failure date", "Equipment|Failure date|Downtime (h)", "Equipment|Failure date|Restored"] {
        let done = annotated(&export(header, "{M}|{D} {S}"));
        assert_subset(done.table(), &json!({"provisional": false, "rows": [{"mtbf": 236.0 / 3.0}, {}]}), header);
    }
}

#[test]
fn a_row_may_give_a_unit_its_own_time_and_count() {
    let by_unit = annotated("Unit label|Calendar Days|Failures|Unit MTBF\nU0|100|2|50\nU1|50|0|0\nU2|30|3|10");
    let rows = json!([{"name": "U0", "mtbf": 1200}, {"mtbf": null, "mtbf_low": 1200.0 / 20f64.ln()}, {"mtbf": 240}]);
    assert_subset(&by_unit.table()["rows"], &rows, "by unit");
    assert_eq!(by_unit.questions(), [""; 0]);

    let months = "A|Jan|500|2|10\nB|Jan|400||\nA|Feb|300|2|30\nB|Feb|450|1|50";
    for (time, mtbf, availability) in [("Operating hours", 200, 800.0 / 840.0), ("Planned hours", 190, 0.95)] {
        let done = annotated(&format!("Machine|Month|{time}|Failures|Downtime (h)\n{months}"));
        assert_subset(
            &done.table()["rows"],
            &json!([{"mtbf": mtbf, "availability": availability}, {"failures": 1}]),
            time,
        );
        assert_eq!((done.errors(), done.warnings()), (vec![], vec![]));
    }
    assert_eq!(annotated("Machine|Operating hours|Failures\nA|100|2\nA|210|0\nA|290|3\nA|400|2").questions(), ["B1"]);
}

fn coded() -> String {
    export("Equipment|Failure date|Restored|Order type", "{M}|{D} {S}|{D} {E}|PM01")
        + "\nK1|19/03/2024 08:00|19/03/2024 09:00|PM02\nK2|19/03/2024 08:00||PM02"
}

#[test]
fn coded_work_is_one_question_that_lists_the_codes() {
    let asked = annotated(&coded());
    assert_eq!((asked.questions(), &asked.table()["rows"][0]["failures"]), (vec!["D2"], &json!(4)));
    assert!(asked.message("open-question").contains("“PM01” (6), “PM02” (2)"));
    let answered = process(typed(&coded()), "annotate --map PM02=preventive --map PM01=corrective");
    for done in [&answered, &process(&answered.bytes, "annotate")] {
        assert_read(done, "answered");
        assert_eq!((done.questions(), &done.table()["quality"]["preventive"]), (vec![], &json!(2)));
    }
    // The code of the first row is no heading, whatever is said of it.
    let reversed = process(typed(&coded()), "audit --map PM01=preventive --map PM02=confirm");
    assert_eq!((reversed.questions(), &reversed.table()["quality"]["preventive"]), (vec![], &json!(6)));
}

#[test]
fn a_type_of_work_is_found_by_its_values() {
    let sheet = export("Equipment|Failure date|Restored|Zork", "{M}|{D} {S}|{D} {E}|Repair");
    assert_read(&annotated(&format!("{sheet}\nK1|19/03/2024 08:00|19/03/2024 09:00|PLANNED_PM")), "by its values");
}

#[test]
fn a_mark_of_breakdown_tells_failures_from_other_work() {
    let marked = export("Equipment|Failure date|Restored|Breakdown", "{M}|{D} {S}|{D} {E}|X");
    let done = annotated(&format!("{marked}\nK1|19/03/2024 08:00|19/03/2024 09:00"));
    assert_read(&done, "marked");
    assert_eq!(done.questions(), [""; 0]);
    let daily = export("Machine|Date|Downtime (h)", "{M}|{D} {S}|{H}") + "\nK1|14/03/2024|0\nK1|16/03/2024|0";
    assert_eq!(annotated(&daily).questions(), ["A8"]);
}

#[test]
fn the_reason_for_a_stop_may_show_that_it_is_no_failure() {
    let with = |heading: &str, reason: &str| {
        let sheet =
            export(&format!("Line|Date|Duration (min)|{heading}"), &format!("{{M}}|{{D}} {{S}}|{{N}}|{reason}"));
        annotated(&format!("{sheet}\nK1|19/03/2024 08:00|30|Changeover"))
    };
    let (known, unknown) = (with("Reason", "Breakdown"), with("Cause", "Belt"));
    assert_read(&known, "reasons");
    assert_read(&unknown, "causes");
    assert_eq!((known.questions(), unknown.questions()), (vec![], vec!["D2"]));
    assert_subset(&unknown.table()["causes"], &json!([{"name": "Belt", "failures": 6}]), "causes");
    let typed = export("Machine|Failure date|Downtime (h)|Work type|Cause", "{M}|{D} {S}|{H}|Unplanned|No operator");
    assert_eq!(annotated(&typed).questions(), ["E1"]);
}

#[test]
fn a_cost_or_a_shift_is_never_the_machine() {
    let sheet = export("Turno|cout_materiel|id_zork|Failure date|Downtime (h)", "T{H}|{N}|{M}|{D} {S}|{H}");
    assert_read(&annotated(&sheet), "by its code");
}

#[test]
fn a_machine_that_is_mostly_down_is_asked_about() {
    let done = annotated("Machine|Failure date|Downtime (h)\nA|2024-03-01|90\nA|2024-03-09|60");
    assert_eq!(done.questions(), ["C1"]);
}

#[test]
fn overlaps_and_repeats_are_one_failure() {
    let more = "\nK1|18/03/2024 11:00|18/03/2024 12:00\nK1|18/03/2024 13:00|18/03/2024 16:00\nK2|15/03/2024 08:00|15/03/2024 11:00";
    let done = annotated(&(plain() + more));
    assert_subset(
        &done.table()["rows"],
        &json!([{"failures": 3, "down_time": 14}, {"failures": 3, "down_time": 6}]),
        "merged",
    );
    assert_eq!((done.errors(), done.is_provisional()), (vec![], false));
    assert!(done.message("overlapping-stops").contains("8 with 4, 9 with 4, 10 with 3"));
    assert_eq!(process(&done.bytes, "audit").errors(), [""; 0]);
    // With no time of day, two stops of one day may both be real.
    let by_day = annotated("Machine|Date|Downtime (h)\nA|2024-03-01|2\nA|2024-03-01|2\nA|2024-03-09|1");
    assert_eq!((by_day.questions(), &by_day.table()["rows"][0]["failures"]), (vec!["A3"], &json!(3)));
}

const UNSOUND: &str = "\nK3|16/03/2024 08:00\nK3|17/03/2024 08:00|17/03/2024 10:00\nK4|16/03/2042 08:00|16/03/2024 09:00\n\
    K5|someday|16/03/2024 09:00\n|16/03/2024 08:00|16/03/2024 09:00\nK6|16/03/2024 08:00|en cours";

#[test]
fn open_and_bad_rows_blank_their_own_machine_alone() {
    let done = annotated(&(plain() + UNSOUND));
    let rows = done.table()["rows"].as_array().unwrap();
    assert_subset(&json!(rows[..2]), &by_machine(), "sound");
    assert_subset(&rows[2], &json!({"name": "K3", "failures": 2, "mtbf": null}), "open");
    assert_eq!(done.errors(), ["C10 inconsistent-inputs", "B11 not-a-date", "A12 empty"]);
    assert_eq!(done.warnings(), ["B1 assumption", "C8 open-ticket", "C13 open-ticket"]);
    let quality = json!({"rows": 12, "counted": 7, "merged": 0, "preventive": 0, "open": 2, "bad": 3, "left_out": 0});
    assert_eq!(done.table()["quality"], quality);
    assert_eq!(process(&done.bytes, "annotate").table()["rows"], done.table()["rows"]);
}

#[test]
fn the_span_of_a_log_reaches_its_last_open_ticket() {
    for (sheet, open) in [(plain(), ""), (export("Asset|Failure date|Downtime (min)", "{M}|{D} {S}|{N}"), "|-")] {
        let done = annotated(&format!("{sheet}\nK3|24/03/2024 00:00{open}"));
        assert_eq!(
            (&done.table()["totals"]["observed_time"], &done.table()["rows"][0]["mtbf"]),
            (&json!(264), &json!(84))
        );
    }
}

#[test]
fn a_column_that_may_change_what_a_machine_or_its_time_is_gets_a_question() {
    for (header, row) in [
        ("Asset|Failure date|Downtime (h)|Site", "{M}|{D} {S}|{H}|Depot {H}"),
        ("Asset|Failure date|Downtime (h)|Hours running at failure", "{M}|{D} {S}|{H}|{N}"),
        ("Asset|Date|Failures|Zork (h)", "{M}|{D}|{H}|{H}"),
    ] {
        assert_eq!(annotated(&export(header, row)).questions(), ["D1"], "{header}");
    }
}

#[test]
fn the_user_may_leave_them_out() {
    let labelled = format!("Leave out open and bad rows|yes\n\n{}{UNSOUND}", plain());
    let by_option = process(typed(&(plain() + UNSOUND)), "annotate --skip-bad-rows");
    for done in [&annotated(&labelled), &by_option, &process(&by_option.bytes, "annotate")] {
        assert_subset(&done.table()["rows"][2], &json!({"name": "K3", "failures": 1, "mtbf": 236}), "left out");
        assert_eq!((done.errors(), &done.table()["quality"]["left_out"]), (vec![], &json!(5)));
        assert!(done.book().says_on("By machine", "left out, as asked: 5"));
    }
}

#[test]
fn a_row_falls_back_on_whichever_of_its_end_and_its_duration_it_has() {
    let sheet = export("Asset|Failure date|Restored|Downtime (min)", "{M}|{D} {S}|{D} {E}|{N}");
    assert_read(&annotated(&sheet.replace("|240", "|-").replace("22/03/2024 22:00", "")), "either");
    // A maintenance system gives an open ticket no end, and a duration of zero.
    assert_eq!(annotated(&format!("{sheet}\nK3|19/03/2024 08:00||0")).table()["quality"]["open"], 1);
}

#[test]
fn a_date_far_from_the_others_is_asked_about() {
    let rows: String = (1..=20).map(|day| format!("\nK{}|2024-03-{day:02} 08:00|2", day % 2)).collect();
    let done = annotated(&format!("Machine|Failure date|Downtime (h){rows}\nK1|2042-03-05 08:00|2"));
    assert_eq!(done.questions(), ["A22"]);
}

#[test]
fn hundreds_of_like_findings_read_as_one() {
    let rows: String =
        (0..300).map(|rank| format!("\nK3|{}@yyyy-mm-dd hh:mm", 45_365.0 + f64::from(rank) / 64.0)).collect();
    let scratch = Scratch::new();
    let text = scratch.write("log.xlsx", typed(&(plain() + &rows))).run(&["audit", "log.xlsx"]).stdout;
    assert_eq!((text.matches("[open-ticket]").count(), text.contains("The same in 300 cells")), (1, true), "{text}");
}

#[test]
fn results_come_by_part_by_cause_and_by_month() {
    let done = annotated(
        "From|2024-01-01\nTo|2024-03-31\n\nMachine|Failure date|Downtime (h)|Component|Cause\nA|2024-01-10 08:00|4|Belt|Wear\n\
        B|2024-01-31 20:00|10|belt|Jam\nA|2024-03-05 08:00|6|Motor|Wear\nB|2024-03-20 08:00|4|Belt",
    );
    let (table, up) = (done.table(), 2.0 * 91.0 * 24.0 - 24.0);
    let parts =
        json!([{"name": "Belt", "failures": 3, "down_time": 18, "mtbf": up / 3.0}, {"name": "Motor", "mttr": 6}]);
    assert_subset(&table["parts"], &parts, "parts");
    assert_subset(
        &table["causes"],
        &json!([{"name": "Wear", "failures": 2}, {"name": "Jam"}, {"name": "?"}]),
        "causes",
    );
    let months = json!([
        {"name": "2024-01", "failures": 2, "down_time": 8, "mtbf": 740},
        {"name": "2024-02", "failures": 0, "down_time": 6, "mtbf": null},
        {"name": "2024-03", "mtbf": 739}
    ]);
    assert_subset(&table["periods"], &months, "months");
    assert!(done.part("xl/charts/chart2.xml").contains("MTBF by month"));
    let years = annotated("Machine|Failure date|Downtime (h)\nA|2020-02-10|4\nA|2023-11-01|4");
    assert_eq!(years.table()["periods"][15]["name"], "2023-Q4");
}

#[test]
fn a_trend_gives_the_present_mtbf() {
    let days = [200.0, 260.0, 280.0, 290.0, 295.0, 298.0];
    let rows: String = days.iter().map(|day| format!("\nP1|{}@yyyy-mm-dd", 45_658.0 + day)).collect();
    let done =
        annotated(&format!("Start of period|2025-01-01\nObservation period (days)|300\n\nAsset|Failure date{rows}"));
    // β = 6/Σ ln(300/t), and the MTBF is 7,200 h/(6·β).
    let row = json!([{"trend": "worsening", "mtbf": 1200, "power_law_shape": 8.889462010564827, "present_mtbf": 134.99129627572967}]);
    assert_subset(&done.table()["rows"], &row, "power law");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: prop::test_runner::RngSeed::Fixed(16), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_down_time_is_the_union_of_the_stops(stops in prop::collection::vec((0usize..2, 0u32..60, 1u32..12), 2..14)) {
        let moment = |hour: u32| format!("{}@yyyy-mm-dd hh:mm", 45_000.01 + f64::from(hour) / 24.0);
        let rows: String = stops.iter().map(|&(machine, at, hours)| format!("\nM{machine}|{}|{}", moment(at), moment(at + hours))).collect();
        let done = annotated(&format!("Observation period (h)|100\n\nMachine|Failure date|Restored{rows}"));
        for row in done.table()["rows"].as_array().unwrap() {
            let own = || stops.iter().filter(|(machine, ..)| row["name"] == format!("M{machine}"));
            let down = (0..80).filter(|hour| own().any(|(_, at, hours)| (*at..at + hours).contains(hour))).count();
            let is_first = |hour: &u32| own().any(|(_, at, _)| at == hour) && !own().any(|(_, at, hours)| (at + 1..at + hours).contains(hour));
            prop_assert_eq!((&row["down_time"], &row["failures"]), (&json!(down), &json!((0..80).filter(is_first).count())));
        }
    }
}
