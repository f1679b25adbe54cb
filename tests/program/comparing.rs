//! `compare`: what changed between two revisions, and what each change did.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

fn run(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>, options: &[&str]) -> (Scratch, Run) {
    let scratch = Scratch::new();
    let run =
        scratch.write("b.xlsx", old).write("c.xlsx", new).run(&[&["compare", "b.xlsx", "c.xlsx"], options].concat());
    (scratch, run)
}

fn tables(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Vec<Value> {
    run(old, new, &["--format", "json"]).1.json()["comparison"]["tables"].as_array().unwrap().clone()
}

fn compared(old: &str, new: &str) -> Value {
    tables(typed(old), typed(new)).remove(0)
}

fn listed(table: &Value) -> Vec<String> {
    let words = |change: &Value| {
        ["change", "item", "input"].map(|key| change[key].as_str().unwrap_or("-").to_owned()).join(" ")
    };
    table["changes"].as_array().unwrap().iter().map(words).collect()
}

#[track_caller]
fn assert_adds_up(table: &Value) {
    for (key, total) in table["totals"].as_object().unwrap() {
        let Some(change) = total["change"].as_f64() else { continue };
        let sum: f64 = table["inputs"].as_array().unwrap().iter().filter_map(|lot| lot["effects"][key].as_f64()).sum();
        assert!(
            (sum - change).abs() <= 1e-9 * (1.0 + change.abs()) && total["unattributed"] == 0.0,
            "{key} in {table}"
        );
    }
}

#[test]
fn a_price_and_a_stock_share_what_they_do_together() {
    let table = compared(&clean_sheet(), &clean_sheet().replace("1200|2|10", "1200|5|14"));
    // 3 more at the mean price of 12, and 4 more on the mean stock of 3.5.
    let expected = json!([
        {"item": "Pump", "input": "stock", "old": 2, "new": 5, "new_cell": "Sheet1!F4", "effects": {"cost": 36}},
        {"item": "Pump", "input": "price", "effects": {"cost": 14, "stockout_risk": 0}},
    ]);
    assert_subset(&table["changes"], &expected, "changes");
    assert_subset(&table["totals"], &json!({"cost": {"old": COST, "new": 730}, "stockout_risk": {"old": RISK}}), "");
    assert_adds_up(&table);
}

#[test]
fn order_units_case_and_annotation_are_no_change() {
    let header = "Item|Unit cost (k€)|n|MTBF (h)|MDT (h)|TAT (days)|s";
    let new = format!(
        "Fleet size|20\n\n{header}\nBOARD |115|1|12000|24|30|4\nPump|10|2|48000|12|50|2\nValve|200|3|240000|6|100|1"
    );
    assert_eq!(listed(&compared(&clean_sheet(), &new)), [""; 0]);
    assert_eq!(listed(&tables(typed(&clean_sheet()), annotated(&clean_sheet()).bytes)[0]), [""; 0]);
}

#[test]
fn items_come_go_and_are_renamed_and_parameters_change() {
    let new = clean_sheet().replace("Valve|3|240000|6|2400|1|200", "Fan|1|9000|2|100|3|7").replace("Board", "Card");
    let table = compared(&clean_sheet(), &new.replace("size|20", "size|25\nUtilisation|50 %"));
    let expected = ["removed Valve -", "changed - fleet", "changed - utilisation", "changed Card name", "added Fan -"];
    assert_eq!(listed(&table), expected);
    assert_eq!([0, 4].map(|index| table["changes"][index]["effects"]["cost"].as_f64()), [Some(-200.0), Some(21.0)]);
    assert_adds_up(&table);
}

#[test]
fn a_log_is_compared_by_its_rows() {
    let old = "Machine|Start|End\nPress|2024-01-01 08:00|2024-01-01 10:00\nPress|2024-02-01 08:00|2024-02-01 12:00\nPress|2024-03-01 08:00|2024-03-01 11:00";
    let table =
        compared(old, &old.replace("\nPress|2024-03", "\nPress|2024-02-10 08:00|2024-02-10 15:00\nPress|2024-03"));
    assert_eq!(listed(&table), ["added Press -"]);
    assert_subset(&table["changes"][0]["effects"], &json!({"failures": 1, "down_time": 7}), "effects");
}

#[test]
fn a_bad_input_is_reported_and_nothing_is_shared_out() {
    let (_, run) = run(typed(&clean_sheet()), typed(&clean_sheet().replace("48000", "tbd")), &["--format", "json"]);
    let json = run.json();
    assert_eq!((run.status, &json["files"][1]["findings"][0]["cell"]), (1, &json!("C4")));
    assert_eq!(json["comparison"]["tables"][0]["totals"]["stockout_risk"]["change"], Value::Null);
}

#[test]
fn many_changes_are_shared_out_by_input() {
    let sheet = |price: u32| {
        let rows = (0..600).map(|item| format!("\nP{item}|900000|100|2|{price}"));
        format!("Fleet size|1\nItem|MTBF (h)|TAT (h)|Stock|Unit cost{}", rows.collect::<String>())
    };
    let table = compared(&sheet(10), &sheet(11));
    assert_subset(&table["inputs"], &json!([{"input": "price", "count": 600, "effects": {"cost": 1200}}]), "inputs");
    assert_eq!(table["changes"][0]["effects"], Value::Null);
}

#[test]
fn the_workbook_has_a_waterfall_and_names_stay_text() {
    let [old, new] = [clean_sheet(), clean_sheet().replace("1200|2|10", "900|5|14")]
        .map(|sheet| typed(&sheet.replace("Pump", "+Pump")));
    let (scratch, done) = run(&old, &new, &["-o", "out.xlsx"]);
    assert!(done.stdout.contains("+Pump – TAT (h)") && done.status == 0, "{}", done.stdout);
    let bytes = scratch.read("out.xlsx");
    keep(&new, &bytes, "out.xlsx");
    let parts = parts(&bytes);
    let charts: Vec<_> = parts.iter().filter(|(name, _)| name.starts_with("xl/charts/chart")).collect();
    assert!(charts.len() == 3 && String::from_utf8_lossy(charts[0].1).contains("stacked"));
    assert!(!String::from_utf8_lossy(&parts["xl/worksheets/sheet1.xml"]).contains("<f>"));
    assert_eq!(scratch.run(&["compare", "b.xlsx", "c.xlsx", "-o", "b.xlsx", "--force"]).status, 2);
    assert_eq!(scratch.read("b.xlsx"), old);
}

#[test]
fn reading_options_apply_to_both_and_a_file_that_fails_is_named() {
    let sheet = typed(&clean_sheet().replace("TAT (h)", "Zorp"));
    let refused = run(typed(&clean_sheet()), &sheet, &[]).1;
    assert!(refused.status == 2 && refused.stderr.contains("c.xlsx"), "{}", refused.stderr);
    let told = run(&sheet, &sheet, &["--map", "Zorp=tat (h)", "--lang", "fr"]).1;
    assert!(told.status == 0 && told.stdout.contains("Aucune donnée n'a changé"), "{}", told.stdout);
}

/// Hybrids of unlike tables are the likeliest to break what a kind expects of its inputs.
#[test]
fn any_two_examples_can_be_compared() {
    let names = [
        "spares",
        "repairables",
        "history",
        "system",
        "equipment",
        "availability",
        "redundancy",
        "parts-count",
        "chronology",
        "failure-log",
        "life-test",
        "time-budget",
        "rate-history",
    ];
    let mut books: Vec<Vec<u8>> =
        names.iter().map(|name| sparesheet::template(name, sparesheet::Lang::En).unwrap()).collect();
    let samples = std::fs::read_dir(sample("")).unwrap().map(|entry| entry.unwrap().path());
    books.extend(
        samples
            .filter(|path| path.extension().is_some_and(|extension| extension == "xlsx"))
            .map(|path| std::fs::read(path).unwrap()),
    );
    let kind = |book: &Vec<u8>| process(book, "audit --runs 2").tables().first().map(|table| table["kind"].to_string());
    let mut books: Vec<_> = books.iter().filter_map(|book| Some((kind(book)?, book))).collect();
    books.sort();
    for pair in books.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        for [old, new] in [[pair[0].1, pair[1].1], [pair[1].1, pair[0].1]] {
            let run = run(old, new, &["--runs", "2", "-o", "out.xlsx"]).1;
            assert!(run.status < 2, "{}: {}", pair[0].0, run.stderr);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn effects_add_up_and_reverse_with_the_revisions(rows in prop::collection::vec([[1u32..4, 1..4, 0..3], [1..4, 1..4, 0..3]], 2..6)) {
        let [old, new] = [0, 1].map(|side| {
            let rows = rows.iter().enumerate().map(|(item, row)| format!("\nP{item}|{}0000|{}00|{}|{}", row[side][0], row[side][1], row[side][2], item + 5));
            format!("Fleet size|{}\nItem|MTBF (h)|TAT (h)|Stock|Unit cost{}", 20 + side, rows.collect::<String>())
        });
        let [there, back] = [compared(&old, &new), compared(&new, &old)];
        assert_adds_up(&there);
        for (one, other) in there["changes"].as_array().unwrap().iter().zip(back["changes"].as_array().unwrap()) {
            let [one, other] = [one, other].map(|change| change["effects"]["stockout_risk"].as_f64().unwrap());
            prop_assert!((one + other).abs() < 1e-12);
        }
    }
}
