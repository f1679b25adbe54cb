//! Lists of equipment: quantities, k of n, logistic delay, the system's availability, and parts counts.

use crate::support::*;

/// Units at 0.9 with their delay: 2 of 3 give 0.972, and 2 of 2 give 0.81.
const PLANT: &str =
    "Availability target|0.8\n\nEquipment|Qty|k|MTBF (h)|MTTR (h)|MLDT (h)\nPump|3|2|900|25|75\nFan|2||450|50|";

#[test]
fn blocks_in_series_give_the_systems_availability_and_its_verdict() {
    let done = annotated(PLANT);
    let (rows, totals) = (&done.table()["rows"], &done.table()["totals"]);
    assert_near(&rows[0]["availability"], 900.0 / 925.0);
    assert_near(&rows[0]["operational_availability"], 0.9);
    assert_near(&rows[0]["block_availability"], 0.972);
    assert_near(&totals["availability"], 0.972 * 0.81);
    assert!(totals["target_met"] == false && totals["mtbf"].is_null() && !done.is_provisional());
    assert_eq!(annotated(&PLANT.replace("3|2|", "3|4|")).errors(), ["C4 inconsistent-inputs"]);
}

#[test]
fn the_sheets_own_total_is_checked() {
    let sheet = |last: u32| {
        format!(
            "Equipment|Qty|MTBF (h)|MTTR (h)|Availability\nPump|2|900|100|=(C2/(C2+D2))^B2\nFan|1|950|50|=(C3/(C3+D3))^B3\nPLC|3|990|10|=(C4/(C4+D4))^B4\nSystem||||=PRODUCT(E2:E{last})"
        )
    };
    assert_eq!([annotated(&sheet(4)).errors(), annotated(&sheet(3)).errors()], [vec![], vec!["E5 short-range"]]);
}

#[test]
fn ai_stands_beside_ao() {
    let sheet = "Equipment|MTBF (h)|MTTR (h)|Logistic delay (days)|Ai|Ao\nPump|900|4|4|=B2/(B2+C2)|=B2/(B2+C2+24*D2)\n\
                 Fan|450|2|2|=B3/(B3+C3)|=B3/(B3+C3+24*D3)\nTotal||||=E2*E3|=F2*F3";
    let done = process(typed(sheet), "annotate --fix");
    assert_eq!((done.errors(), done.is_provisional()), (vec![], false));
    assert_near(&done.table()["totals"]["availability"], 0.81);
}

#[test]
fn a_parts_count_needs_no_time() {
    let done = annotated("Part|Qty|λ (FIT)\nCapacitor|200|2\nRelay|4|150");
    assert_near(&done.table()["totals"]["failure_rate"], 1e-6);
    assert_near(&done.table()["totals"]["mtbf"], 1e6);
    assert_eq!((done.warnings(), done.is_provisional()), (vec![], false));
    let nested = annotated("Part|Level|Qty|λ (FIT)|Duty cycle\nBoard|1|4\nCapacitor|2|50|2\nRelay|2|2|150|0.5");
    assert_near(&nested.table()["totals"]["mtbf"], 1e6);
}

#[test]
fn a_use_that_the_sheets_own_results_leave_out_is_asked_about() {
    let sheet = "Operating hours per year|4380\n\nEquipment|MTBF (h)|MDT (h)|Availability\nPump|900|100|=B4/(B4+C4)";
    let done = annotated(sheet);
    assert_eq!((done.errors(), done.questions()), (vec![], vec!["B1"]));
    let by_distance = annotated("km per year|87600\n\nEquipment|MTBF (km)|MDT (h)\nDoor|9000|100");
    assert_near(&by_distance.table()["rows"][0]["availability"], 0.9);
    assert!(!by_distance.is_provisional());
}

#[test]
fn a_typed_total_among_the_parts_is_set_aside_or_asked_about() {
    let parts = "Part|Qty|Failure rate (FIT)\nCapacitor|12|1.5\nResistor|20|0.31\nRelay|2|75";
    for row in ["Power subtotal|1|174.2", "Sous-total alimentation|1|174.2"] {
        assert_near(&annotated(&format!("{parts}\n{row}")).table()["totals"]["failure_rate"], 174.2e-9);
    }
    for row in ["Board total|1|174.2", "System|1|174", "Power card|1|174.2"] {
        assert_eq!(annotated(&format!("{parts}\n{row}")).questions(), ["A5"], "{row}");
    }
    assert_eq!(annotated(&format!("{parts}\nFan|1|900")).questions(), [""; 0]);
}

#[test]
fn redundancy_is_read_in_its_usual_spellings_or_asked_about() {
    let list = |heading: &str, name: &str, cell: &str| {
        annotated(&format!("Equipment|Qty|MTBF (h)|MTTR (h)|{heading}\n{name}|3|900|100|{cell}"))
    };
    for (heading, cell) in
        [("Arrangement", "3 x 50 %"), ("Redundancy", "N+1"), ("Voting", "2+1"), ("Qty required", "2"), ("Needed", "2")]
    {
        // 3·0.9²·0.1 + 0.9³
        assert_near(&list(heading, "Pumps", cell).table()["totals"]["availability"], 0.972);
    }
    for (heading, name, cell) in
        [("Area", "Pumps (2oo3)", "North"), ("Mode", "Pumps", "Parallel"), ("Redundant?", "Pumps", "Yes")]
    {
        assert!(list(heading, name, cell).is_provisional(), "{heading}");
    }
    assert!(!list("Area", "Pumps", "North").is_provisional());
}

#[test]
fn a_tree_is_read_from_outline_numbers_or_letters_and_asked_about_without_either() {
    let list = |heading: &str, [top, one, two]: [&str; 3], quantity: &str| {
        annotated(&format!(
            "{heading}|Part name|{quantity}|Failure rate (FIT)\n{top}|Rack|3|\n{one}|Card|2|100\n{two}|Fan|1|50"
        ))
    };
    for (heading, levels) in
        [("WBS", ["1", "1.1", "1.2"]), ("Item no.", ["1", "1.1", "1.2"]), ("Indenture", ["A", "B", "B"])]
    {
        let done = list(heading, levels, "Qty");
        assert_near(&done.table()["totals"]["failure_rate"], 750e-9);
        assert!(!done.is_provisional(), "{heading}");
    }
    assert_eq!(list("Level", ["1", "2", "2"], "Qty installed").questions(), ["C1"]);
    assert_eq!(annotated("Part|Qty per NHA|Failure rate (FIT)\nRack|3|10\nCard|2|100").questions(), ["B1"]);
}
