//! A depot and its sites. The expected figures are scipy's and HiGHS's, by `benches/network_reference.py`.

use serde_json::json;

use crate::support::*;

const BACKORDERS: f64 = 1.1379095766411518;
const FLEET_AVAILABILITY: f64 = 0.9618589343507143;
const SITES: &str = "Site|Supplied by|Fleet size|Shipping time (h)\nDepot\nNorth|Depot|20|48\nSouth|Depot|10|120";
const INPUTS: &str = "Item|n|MTBF (h)|MDT (h)|Share repaired on site|Site repair time (h)|Depot TAT (h)|Unit cost";
const ROWS: [&str; 3] =
    ["Pump|2|20000|8|0.25|72|1000|500", "Valve|1|8000|4|0||600|120", "Board|3|90000|2|0.5|48|2000|900"];
const STOCKS: [&str; 3] = ["2|1|1", "2|1|0", "1|0|1"];
const LIST: &str = "Item|Site|Quantity\nPump|Depot|2\nPump|North|1\npump|SOUTH|1\nValve|Depot|2\nValve|North|1\nBoard|Depot|1\nBoard|South|1";

fn items(headings: &str, cells: [&str; 3]) -> String {
    let rows = ROWS.iter().zip(cells).map(|(row, cells)| format!("\n{row}|{cells}"));
    format!("{INPUTS}|{headings}{}", rows.collect::<String>())
}

fn stocked() -> String {
    items("Depot|North|South", STOCKS)
}

fn with_more(headings: &str, cells: [&str; 3]) -> String {
    let cells = [0, 1, 2].map(|row| format!("{}|{}", STOCKS[row], cells[row]));
    items(&format!("Depot|North|South|{headings}"), cells.each_ref().map(String::as_str))
}

fn network(sites: &str, items: &str, command: &str) -> Done {
    process(typed_sheets(&[("Items", items), ("Sites", sites)], &[]), command)
}

fn with_list(list: &str, command: &str) -> Done {
    process(typed_sheets(&[("Items", &items("", [""; 3])), ("Sites", SITES), ("Stocks", list)], &[]), command)
}

#[track_caller]
fn assert_figures(done: &Done) {
    let expected = json!({"kind": "network", "totals": {"backorders": BACKORDERS, "availability": FLEET_AVAILABILITY, "cost": 4160}});
    assert_subset(done.table(), &expected, &done.file["findings"].to_string());
}

#[track_caller]
fn assert_right(done: &Done) {
    assert_figures(done);
    assert_eq!((done.errors(), done.warnings()), (vec![], vec![]), "{:?}", done.findings());
    let again = process(&done.bytes, "annotate");
    assert_eq!((again.errors(), again.warnings(), again.tables()), (vec![], vec![], done.tables()));
    assert_eq!(again.book().differences(&done.book(), done.book().names.len() - 1), [""; 0]);
}

#[test]
fn each_site_gets_its_exact_figures_beside_the_live_ones() {
    let done = network(SITES, &stocked(), "annotate");
    assert_right(&done);
    let sites = json!([{"name": "North", "availability": 0.9660084983948318}, {"name": "South", "availability": 0.9535598062624798}]);
    assert_subset(&done.table()["sites"], &sites, "sites");
    let north = &done.table()["rows"][0]["sites"][1];
    let [exact, live] =
        ["backorders", "backorders_vari_metric"].map(|key| (north[key].as_f64().unwrap() * 1e6).round());
    assert_eq!((&north["name"], &north["stock"], exact, live), (&json!("North"), &json!(1), 193_272.0, 186_515.0));
    assert!(
        done.book().says(0, "Backorders (VARI-METRIC) – North") && done.book().says(0, "Backorders (exact) – North")
    );
}

#[test]
fn the_tables_may_be_laid_out_as_people_do() {
    let grouped = format!("||||||||Stock\n{}", stocked());
    let french = "Base|Approvisionné par|Nombre de rames|Délai d'expédition (jours)\nDépôt|-|0|-\nNord|dépôt|20|2\nSud|DEPOT|10|5";
    let in_french = items("Stock Dépôt|Stock Nord|Stock Sud", STOCKS).replace(
        INPUTS,
        "Article|Qté|MTBF (h)|MDT (h)|Part réparée sur place|Temps de réparation sur site (h)|Délai de réparation au dépôt (h)|Prix unitaire",
    );
    let as_nrts =
        stocked().replace("Share repaired on site", "NRTS").replace("|0.25|", "|0.75|").replace("|4|0|", "|4|1|");
    let layouts = [
        (SITES, items("South|Depot|North", ["1|2|1", "|2|1", "1|1|-"])),
        (SITES, items("Stock at depot|s (North)|SOUTH stock", STOCKS)),
        (SITES, grouped),
        (SITES, as_nrts),
        (SITES, with_more("Total", ["4", "3", "2"])),
        (SITES, with_more("Stock", ["4", "3", "2"])),
        (french, in_french),
        ("Wind farm|Supplied by|Fleet size|Shipping time (h)\nDepot\nNorth|Depot|20|48\nSouth|Depot|10|120", stocked()),
        (
            "Site|Type|Fleet size|Transport (h)\nHub|Warehouse\nNorth|POP|20|48\nSouth|POP|10|120",
            items("Hub|North|South", STOCKS),
        ),
        (
            "Code|Supplied by|Fleet size|Shipping time (h)|Site name\nD1||||Depot\nN1|D1|20|48|North\nS1|D1|10|120|South",
            stocked(),
        ),
        ("Site|Aircraft|Shipping time (h)\nNorth|20|48\nSouth|10|120\nDepot|0", stocked()),
        ("Site|Supplied by|Fleet size|Shipping time (h)\nN|D|20|48\nS|D|10|120\nD", items("D|N|S", STOCKS)),
        (
            "Site|Supplied by|Fleet size|Shipping time (h)\nHub\nS1|Hub|20|48\nS1 bis|Hub|10|120",
            items("Hub|S1|S1 bis", STOCKS),
        ),
    ];
    layouts.iter().for_each(|(sites, items)| assert_right(&network(sites, items, "annotate")));
    assert_right(&annotated(&format!("{SITES}\n\n{}", stocked())));
    assert_right(&annotated(&format!("{}\n\n\n{SITES}", stocked())));
    assert_figures(&process(format!("{SITES}\n\n{}\n", stocked()).replace('|', ";"), "annotate"));
}

#[test]
fn the_stocks_may_be_a_list() {
    assert_right(&with_list(LIST, "annotate"));
    let doubtful = with_list(&format!("{LIST}\nFan|North|3\nValve|North|0"), "annotate");
    assert_figures(&doubtful);
    assert_eq!(doubtful.questions(), ["A9", "B10"]);
    let states = LIST.lines().zip(["Condition", "Good", "Good", "Scrapped"].into_iter().chain(["Good"; 4]));
    let with_states: String = states.map(|(line, state)| format!("{line}|{state}\n")).collect();
    assert_eq!(with_list(&with_states, "annotate").questions(), ["D1"]);
    let orders = typed_sheets(&[("Items", &items("", [""; 3])), ("Sites", SITES), ("Purchase orders", LIST)], &[]);
    assert_eq!(process(orders, "annotate").errors(), ["A1 missing-input"]);
    let wrong = with_list(&LIST.replace("Board|South", "Board|West"), "annotate");
    assert_eq!(
        (wrong.errors(), &wrong.table()["totals"]["backorders"]),
        (vec!["B8 bad-site".to_owned()], &json!(null))
    );
}

#[test]
fn the_inputs_of_a_spares_table_apply() {
    let halved =
        |sheet: String| sheet.replace("|20000|", "|10000|").replace("|8000|", "|4000|").replace("|90000|", "|45000|");
    let with_use = |heading: &str, value: &str| {
        SITES
            .replace("(h)", &format!("(h)|{heading}"))
            .replace("|48", &format!("|48|{value}"))
            .replace("|120", &format!("|120|{value}"))
    };
    assert_right(&network(&with_use("Utilisation", "0.5@0%"), &halved(stocked()), "annotate"));
    assert_right(&network(&with_use("Operating hours per year", "4380"), &halved(stocked()), "annotate"));
    assert_right(&network(
        &with_use("km per year", "4380"),
        &halved(stocked()).replace("MTBF (h)", "MTBF (km)"),
        "annotate",
    ));
    assert_right(&network(SITES, &format!("Utilisation|0.5@0%\n\n{}", halved(stocked())), "annotate"));
    assert_right(&network(SITES, &halved(with_more("Duty cycle", ["0.5@0%"; 3])), "annotate"));
    let demands = |headings: &str, cells: [&str; 3]| {
        let sheet = stocked().replace("n|MTBF (h)", headings).replace("2|20000", cells[0]);
        sheet.replace("1|8000", cells[1]).replace("3|90000", cells[2])
    };
    assert_right(&network(SITES, &demands("Demand (/year)", ["26.28", "32.85", "8.76"]), "annotate"));
    assert_right(&network(
        SITES,
        &demands("Demand North (/year)|Demand South (/year)", ["17.52|8.76", "21.9|10.95", "5.84|2.92"]),
        "annotate",
    ));
    assert_right(&network(
        SITES,
        &demands("Units in the fleet|MTBF (h)", ["60|20000", "30|8000", "90|90000"]),
        "annotate",
    ));
}

#[test]
fn a_site_that_stocks_alone_is_a_spares_table() {
    let alone = network(
        "Site|Fleet size\nNorth|20\nSouth|20",
        "Item|n|MTBF (h)|MDT (h)|TAT (h)|North|South\nPump|2|48000|12|1200|2|2",
        "annotate",
    );
    let spares = process(typed(&clean_sheet()), "audit --model backorder");
    assert_eq!((alone.errors(), alone.questions()), (vec![], vec!["A1"]));
    for (ours, theirs) in
        [("backorders", "backorders"), ("fill_rate", "fill_rate"), ("availability", "availability_backorder")]
    {
        assert_near(&alone.table()["sites"][1][ours], spares.table()["rows"][0][theirs].as_f64().unwrap());
    }
}

#[test]
fn a_register_of_sites_leaves_a_spares_table_alone() {
    process(typed_sheets(&[("Stock", &clean_sheet()), ("Sites", SITES)], &[]), "annotate").assert_clean();
}

#[test]
fn a_wrong_site_is_an_error_at_its_cell() {
    let cases = [
        (SITES.replace("North|Depot", "North|Dpot"), vec!["B3"]),
        (format!("{SITES}\nnorth|Depot|5|24"), vec!["A5"]),
        (SITES.replace("\nDepot", "\nDepot|South"), vec!["B2", "B4"]),
        (SITES.replace("\nDepot", "\nDepot|Depot"), vec!["B2"]),
        (SITES.replace("South|Depot", "South|North"), vec!["B4"]),
    ];
    for (sites, cells) in cases {
        let done = network(&sites, &stocked(), "annotate");
        let expected: Vec<String> = cells.iter().map(|cell| format!("{cell} bad-site")).collect();
        assert_eq!(
            (done.errors(), &done.table()["totals"]["backorders"], done.status),
            (expected, &json!(null), 1),
            "{sites}"
        );
    }
    let misspelt = network(SITES, &items("Depot|Nrth|South", STOCKS), "annotate");
    assert_eq!(
        (misspelt.errors(), &misspelt.table()["totals"]["cost"]),
        (vec!["J1 bad-site".into(), "A3 missing-input".into()], &json!(null))
    );
    for heading in ["West", "Stock West", "Stock"] {
        let done = network(SITES, &with_more(heading, ["1", "0", "3"]), "annotate");
        assert_eq!((done.errors(), done.is_provisional()), (vec!["L1 bad-site".to_owned()], true), "{heading}");
        assert_figures(&network(SITES, &with_more(heading, ["1", "0", "3"]), "annotate --map L1=ignore"));
    }
}

#[test]
fn a_missing_or_bad_value_spoils_only_what_depends_on_it() {
    let cases = [
        (SITES.replace("|10|120", "|10"), stocked(), "D4 missing-input", true),
        (SITES.replace("|10|120", "||120"), stocked(), "C4 missing-input", false),
        (SITES.to_owned(), stocked().replace("|0.25|72|", "|0.25||"), "F2 missing-input", false),
        (SITES.to_owned(), items("Depot|North|South", ["2|1|many", STOCKS[1], STOCKS[2]]), "K2 bad-input", true),
        (SITES.to_owned(), stocked().replace("|20000|", "|1.5|"), "C2 inconsistent-inputs", false),
    ];
    for (sites, items, error, is_north_known) in cases {
        let done = network(&sites, &items, "annotate");
        let cell = |error: &str| error.split(' ').next().unwrap().to_owned();
        assert_eq!(
            done.errors().iter().map(|error| cell(error)).collect::<Vec<_>>(),
            [cell(error)],
            "{:?}",
            done.findings()
        );
        let known =
            (done.table()["totals"]["backorders"].is_number(), done.table()["sites"][0]["backorders"].is_number());
        assert_eq!(known, (false, is_north_known), "{error}");
    }
}

#[test]
fn what_the_sheet_leaves_open_is_asked() {
    let cases = [
        ("Site|Supplied by|Fleet size\nDepot\nNorth|Depot|20\nSouth|Depot|10".to_owned(), stocked(), "A1"),
        (SITES.replace("South|Depot|10|120", "South||10"), stocked(), "B4"),
        (SITES.replace("\nDepot", "\nDepot||5"), stocked(), "C2"),
        (SITES.to_owned(), with_more("Transit time (h)", ["24"; 3]), "L1"),
        (SITES.to_owned(), items("Depot|North|Qty South", STOCKS), "K1"),
        (SITES.to_owned(), items("Depot|North (20 trains)|South", STOCKS), "J1"),
        (SITES.to_owned(), format!("||||||||||On order\n{}", stocked()), "K2"),
        (SITES.to_owned(), with_more("Fitted where", ["All", "North only", "All"]), "L1"),
        (SITES.replace("(h)", "(h)|Repair shop").replace("|48", "|48|Yes").replace("|120", "|120|No"), stocked(), "E1"),
    ];
    for (sites, items, cell) in cases {
        let done = network(&sites, &items, "annotate");
        assert_eq!((done.questions(), done.errors()), (vec![cell], vec![]), "{:?}", done.findings());
    }
}

#[test]
fn the_audit_knows_each_method_for_what_it_is() {
    let audited = |cells| network(SITES, &with_more("EBO North|EBO South", cells), "audit");
    let exact = audited(["0.193272|0.069973", "0.197877|0.382649", "0.277253|0.016886"]);
    assert_eq!(
        (exact.errors(), exact.has("other-result"), &exact.file["coverage"]["checked"]),
        (vec![], false, &json!(6))
    );
    for (cells, name) in [
        (["0.186515|0.068984", "0.191396|0.382649", "0.277253|0.01661"], "(VARI-METRIC)"),
        (["0.136961|0.051958", "0.142238|0.382649", "0.277253|0.010795"], "(METRIC)"),
    ] {
        let done = audited(cells);
        assert!(done.errors().is_empty() && done.message("other-result").contains(name), "{:?}", done.findings());
    }
    let slipped = audited(["0.136961|0.051958", "0.412238|0.382649", "0.277253|0.010795"]);
    assert_eq!((slipped.errors().len(), &slipped.finding("wrong-value")["cell"]), (1, &json!("L3")));
    let of_sites = |north: &str| {
        let sites = SITES
            .replace("(h)", "(h)|Availability")
            .replace("|48", &format!("|48|{north}"))
            .replace("|120", "|120|0.95356");
        network(&sites, &stocked(), "audit")
    };
    assert_eq!(
        (of_sites("0.966008").errors(), of_sites("0.996008").finding("wrong-value")["cell"].as_str()),
        (vec![], Some("E3"))
    );
}

#[test]
fn a_bare_total_is_known_by_its_values() {
    let audited = |cells| network(SITES, &with_more("Total", cells), "audit");
    for (cells, checked) in [(["4", "3", "2"], 3), (["2000", "360", "1800"], 3), (["60", "30", "90"], 0)] {
        let done = audited(cells);
        assert_eq!((done.errors(), &done.file["coverage"]["checked"]), (vec![], &json!(checked)), "{cells:?}");
    }
    assert!(audited(["60", "30", "90"]).message("other-result").contains("is not checked"));
    assert_eq!(audited(["4", "5", "2"]).finding("wrong-value")["cell"], "L3");
}

#[test]
fn the_textbook_availability_is_no_error() {
    // Π(1 − EBO/(N·n))^n over METRIC's backorders.
    let sites =
        SITES.replace("(h)", "(h)|Availability").replace("|48", "|48|0.972493").replace("|120", "|120|0.955712");
    let done = network(&sites, &stocked(), "audit");
    assert!(done.errors().is_empty() && done.message("other-result").contains("Sherbrooke"), "{:?}", done.findings());
}

#[test]
fn empty_results_get_the_live_formulas() {
    let done = network(&SITES.replace("(h)", "(h)|Availability"), &with_more("Backorders North", [""; 3]), "annotate");
    assert_right(&done);
    assert!(done.book().formula("L2").contains("BETADIST"));
}

#[test]
fn the_cheapest_stock_is_proven_and_can_be_applied() {
    let bare = items("", [""; 3]);
    for sheet in [stocked(), bare] {
        let done = network(SITES, &sheet, "optimize --max-backorders 0.3");
        assert_subset(
            &done.table()["optimum"],
            &json!({"cost": 5140, "proven": true, "gap": 0, "lower_bound": 5140}),
            "optimum",
        );
        assert!(done.errors().is_empty() && done.table()["optimum"]["sites_alone"]["cost"].as_f64().unwrap() > 5140.0);
        let applied = network(SITES, &sheet, "optimize --max-backorders 0.3 --apply");
        let again = process(&applied.bytes, "audit");
        assert_eq!((again.errors(), again.warnings()), (vec![], vec![]), "{:?}", again.findings());
        assert_subset(&again.table()["totals"], &json!({"cost": 5140, "target_met": true}), "totals");
        assert_eq!(again.table()["totals"]["backorders"], done.table()["optimum"]["backorders"]);
    }
    let from_list = process(with_list(LIST, "optimize --max-backorders 0.3 --apply").bytes, "audit");
    assert_eq!((&from_list.table()["totals"]["cost"], from_list.is_provisional()), (&json!(5140), false));
}

#[test]
fn the_steps_lead_from_the_stock_held_to_the_proposed_one() {
    let done = network(SITES, &items("Depot|North|South", ["9|0|0", "0|0|2", "1|0|1"]), "optimize --availability 98%");
    let (optimum, names) = (&done.table()["optimum"], ["Depot", "North", "South"]);
    let mut held = [[9, 0, 0], [0, 0, 2], [1, 0, 1]];
    for step in optimum["moves"].as_array().unwrap() {
        let item = ROWS.iter().position(|row| row.starts_with(step["item"].as_str().unwrap())).unwrap();
        for (end, sign) in [("from", -1), ("to", 1)] {
            names
                .iter()
                .position(|name| step[end] == *name)
                .into_iter()
                .for_each(|site| held[item][site] += sign * step["units"].as_i64().unwrap());
        }
    }
    assert_eq!((json!(held), &optimum["proven"]), (optimum["stock"].clone(), &json!(true)));
    assert!(optimum["availability"].as_f64().unwrap() >= 0.98);
    assert!(["Move", "Shed", "Buy", "Sites stocking alone"].iter().all(|word| done.book().says_on("Optimum", word)));
}

#[test]
fn a_budget_buys_what_the_same_money_is_proven_to_need() {
    let cheapest = network(SITES, &stocked(), "optimize --availability 98%");
    let cost = cheapest.table()["optimum"]["cost"].as_f64().unwrap();
    let reached = |budget: f64| {
        network(SITES, &stocked(), &format!("optimize --budget {budget}")).table()["optimum"]["availability"]
            .as_f64()
            .unwrap()
    };
    assert!(reached(cost) >= 0.98 && reached(cost - 1.0) < 0.98);
}

#[test]
fn a_question_that_has_no_answer_says_why() {
    assert!(network(SITES, &stocked(), "optimize").message("cannot-optimize").contains("--max-backorders"));
    assert!(
        network(SITES, &stocked(), "optimize --availability 99.99%").message("unreachable-target").contains("Pump")
    );
    let capped = network(SITES, &with_more("Most stock", ["1", "", ""]), "optimize --max-backorders 0.01");
    assert!(capped.message("unreachable-target").contains("Pump"));
}

#[test]
fn a_network_too_large_for_formulas_has_fixed_values() {
    let names: Vec<String> = (1..=31).map(|number| format!("Base {number}")).collect();
    let sites = names.iter().map(|name| format!("\n{name}|Depot|3|48")).collect::<String>();
    let stocks = vec!["1"; 32].join("|");
    let sites = format!("Site|Supplied by|Fleet size|Shipping time (h)\nDepot{sites}");
    let done =
        network(&sites, &items(&format!("Depot|{}", names.join("|")), [&stocks; 3]), "annotate --max-backorders 9");
    assert_eq!((done.errors(), done.warnings(), &done.table()["totals"]["target_met"]), (vec![], vec![], &json!(true)));
    assert!(done.book().says(0, "Backorders (exact) (fixed value)") && !done.book().says(0, "VARI-METRIC"));
}

#[test]
fn revisions_compare_whatever_their_items_and_sites() {
    let compared = |sites: &str, items: &str| {
        let stocked = stocked();
        let (old, new) = ([("Items", &*stocked), ("Sites", SITES)], [("Items", items), ("Sites", sites)]);
        let scratch = Scratch::new();
        scratch.write("old.xlsx", typed_sheets(&old, &[])).write("new.xlsx", typed_sheets(&new, &[]));
        let json = scratch.run(&["compare", "old.xlsx", "new.xlsx", "--format", "json"]).json();
        let tables = json["comparison"]["tables"].as_array().unwrap().iter();
        let changes = tables.flat_map(|table| table["changes"].as_array().unwrap());
        changes.map(|change| format!("{} {}", change["change"], change["item"]).replace('"', "")).collect::<Vec<_>>()
    };
    let others = format!("{INPUTS}|Depot|North|South\nFan|1|5000|3|0||300|40|1|0|0\nHorn|4|70000|1|0||900|15|0|1|1");
    let replaced = compared(SITES, &others);
    for change in ["added Fan", "added Horn", "removed Pump", "removed Valve", "removed Board"] {
        assert!(replaced.contains(&change.to_owned()), "{replaced:?}");
    }
    let fewer = compared(&SITES.replace("\nSouth|Depot|10|120", ""), &items("Depot|North", ["2|1", "2|1", "1|0"]));
    assert!(fewer.contains(&"removed South".to_owned()), "{fewer:?}");
    let more = compared(
        &format!("{SITES}\nWest|Depot|4|24"),
        &items("Depot|North|South|West", ["2|1|1|1", "2|1|0|0", "1|0|1|0"]),
    );
    assert!(more.contains(&"added West".to_owned()), "{more:?}");
}
