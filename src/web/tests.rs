use std::io::{Cursor, Read};

use super::*;

const UNITLESS: &str = "Fleet size,20\nItem,MTBF (h),TAT,s,Unit cost\nPump,24000,50,0,350\n";

fn shown(csv: &str, request: Value) -> Value {
    let mut request: Request = serde_json::from_value(request).unwrap();
    (request.path, request.stem) = ("a/stock.csv".into(), "a/stock.annotated".into());
    request.outcome(csv.as_bytes(), &|_| {}).0
}

fn total<'a>(shown: &'a Value, key: &str) -> &'a Value {
    &shown["view"]["tables"][0]["totals"].as_array().unwrap().iter().find(|total| total["key"] == key).unwrap()["text"]
}

fn open_lines(shown: &Value) -> Vec<&Value> {
    shown["view"]["lines"].as_array().unwrap().iter().filter(|line| !line["question"].is_null()).collect()
}

fn answer(line: &Value, meaning: &str, unit: &str) -> Value {
    json!({"cell": line["cell"], "meaning": meaning, "unit": unit, "readAsKey": line["readAsKey"]})
}

#[test]
fn an_answer_settles_the_table_and_moves_its_results() {
    let asked = shown(UNITLESS, json!({}));
    let [line] = open_lines(&asked)[..] else { panic!("{asked}") };
    assert_eq!((&line["place"], &asked["view"]["tables"][0]["isProvisional"]), (&json!("Sheet1!C2"), &json!(true)));
    let settled = shown(UNITLESS, json!({"answers": [answer(line, "", "days")]}));
    // One pump is in resupply on average, so the risk is 1 − 1/e.
    assert_eq!(total(&settled, "stockout_risk"), "63.21 %");
    assert_eq!(settled["view"]["tables"][0]["isProvisional"], false);
    assert_eq!(settled["output"], "a/stock.annotated.xlsx");
}

#[test]
fn a_transposed_table_is_asked_about_and_answered_at_its_own_cells() {
    let sheet = "Item,Pump,Valve,Fan\nMTBF (h),1200,2400,2400\nTAT,50,50,50\ns,0,0,0\n";
    let asked = shown(sheet, json!({"settings": {"fleet": "1"}}));
    let [line] = open_lines(&asked)[..] else { panic!("{asked}") };
    assert_eq!((&line["place"], &line["excerpt"]["focus"]), (&json!("Sheet1!A3"), &json!(["A3", "TAT"])));
    let settled = shown(sheet, json!({"settings": {"fleet": "1"}, "answers": [answer(line, "", "days")]}));
    // 1 − e⁻².
    assert_eq!(total(&settled, "stockout_risk"), "86.47 %");
}

#[test]
fn a_block_that_is_nearly_a_table_becomes_one_once_its_column_is_named() {
    let sheet = UNITLESS.replace("TAT", "Zorg");
    let asked = shown(&sheet, json!({}));
    assert!(asked["output"].is_null() && !asked["failure"]["text"].as_str().unwrap().contains("--"), "{asked}");
    let line = asked["view"]["lines"].as_array().unwrap().iter().find(|line| line["text"] == "Zorg").unwrap();
    assert_eq!(total(&shown(&sheet, json!({"answers": [answer(line, "tat", "days")]})), "stockout_risk"), "63.21 %");
}

#[test]
fn a_goal_gives_a_proposal_with_its_curve() {
    let sheet = UNITLESS.replace("TAT", "TAT (days)");
    let done = shown(&sheet, json!({"optimises": true, "settings": {"max-risk": "10 %"}}));
    let parts = done["view"]["tables"][0]["proposal"].as_array().unwrap();
    let series = parts.iter().find_map(|part| part["curve"]["series"].as_array()).unwrap();
    // Two spares leave a risk of 1 − 2.5/e.
    let proposed = series.iter().find(|series| series["name"] == "Proposed").unwrap();
    assert_eq!(proposed["points"][0][2], "700 · 8.03 %");
}

#[test]
fn a_typed_number_is_taken_only_if_it_has_one_meaning() {
    let options = |name: &str, text: &str| settings::options(&[(name.to_owned(), text.to_owned())].into(), Lang::En);
    assert_eq!(options("budget", "12 500,50").unwrap().budget, Some(12_500.5));
    assert_eq!(options("availability", "99,997").unwrap().availability, Some(0.99997));
    assert_eq!(options("max-risk", "0.5").unwrap().max_risk, Some(0.005));
    for (name, text) in [
        ("budget", "12,500"),
        ("fleet", "1.000"),
        ("fleet", "2.5"),
        ("budget", "inf"),
        ("max-risk", "100"),
        ("dates", "x"),
    ] {
        assert!(options(name, text).unwrap_err().to_string().contains(text), "{text}");
    }
}

#[test]
fn a_folder_gives_its_workbooks_alone_and_no_two_share_an_output() {
    let paths = ["a.xlsx", "a.xls", "~$a.xlsx", "a.annotated.xlsx", "notes.pdf"];
    let found = stems(&paths.map(|path| Chosen { path: path.into(), was_found: true }));
    assert_eq!(found, [Some("a.annotated".into()), Some("a.xls.annotated".into()), None, None, None]);
    let named = stems(&paths.map(|path| Chosen { path: path.into(), was_found: false }));
    assert_eq!(named.iter().map(Option::is_some).collect::<Vec<_>>(), [true, true, false, true, true]);
}

#[test]
fn every_template_is_shown_with_no_command_and_has_its_row_in_the_index() {
    let mut entries = Vec::new();
    for (name, lang) in Kind::template_names().into_iter().zip([Lang::En, Lang::Fr].into_iter().cycle()) {
        let request =
            Request { path: name.into(), settings: [("runs".into(), "20".into())].into(), ..Request::default() };
        let (shown, _) = request.outcome(&crate::template(name, lang).unwrap(), &|_| {});
        assert!(!shown["view"]["tables"].to_string().contains(" --"), "{name}");
        entries.push(serde_json::from_value(shown["entry"].clone()).unwrap());
    }
    let zip = archive::Archive::new(zip::DateTime::default()).finish(&entries, None).unwrap();
    let mut index = Vec::new();
    zip::ZipArchive::new(Cursor::new(zip)).unwrap().by_name("index.xlsx").unwrap().read_to_end(&mut index).unwrap();
    let index = read::workbook(&index).unwrap();
    for name in Kind::template_names() {
        assert!(
            index.sheets[0].cells.iter().any(|(at, cell)| at.col == 0 && cell.value.text() == Some(name)),
            "{name}"
        );
    }
}

#[test]
fn a_field_is_offered_only_the_units_that_suit_it() {
    let asked = shown(UNITLESS, json!({}));
    let offers = |key: &str, unit: &str| asked["view"]["units"][key].as_array().unwrap().contains(&unit.into());
    assert!(offers("tat", "days") && offers("mtbf", "FIT") && offers("price", "thousands"));
    assert!(!offers("tat", "FIT") && !offers("tat", "thousands") && !offers("stock", "days"));
}

#[test]
fn a_refused_setting_comes_with_its_control() {
    for (text, words) in [("1.5", "“1.5” does not suit “Fleet size”. Type"), ("0", "1 or more")] {
        let failure = &shown(UNITLESS, json!({"settings": {"fleet": text}}))["failure"];
        assert!(failure["text"].as_str().unwrap().contains(words), "{failure}");
    }
    assert_eq!(shown(UNITLESS, json!({"settings": {"fleet": "x"}}))["failure"]["options"], json!(["fleet"]));
}
