//! A stock for each item, at its own confidence level.

use serde_json::json;

use crate::support::*;

/// The clean sheet's items have 1, 0.6 and 1.2 units in resupply. The stocks are scipy's quantiles.
fn with_levels(heading: &str, levels: [&str; 3]) -> String {
    let rows: Vec<String> = ITEMS.lines().zip(levels).map(|(item, level)| format!("{item}|{level}")).collect();
    format!("Fleet size|20\n\n{HEADER}|{heading}\n{}", rows.join("\n"))
}

fn stocks(done: &Done) -> Vec<Option<u64>> {
    done.table()["rows"].as_array().unwrap().iter().map(|row| row["recommended_stock"].as_u64()).collect()
}

#[test]
fn the_level_comes_from_a_column_a_label_or_the_option() {
    let by_column = annotated(&with_levels("Confidence level", ["0.9", "0.99", "0.95"]));
    assert_eq!(stocks(by_column.assert_clean()), [Some(2), Some(3), Some(3)]);
    assert_subset(&by_column.table()["totals"], &json!({"recommended_spend": 400, "recommended_cost": 965}), "totals");
    assert!(
        by_column
            .book()
            .formula(&format!("{}4", &by_column.book().find(0, "Recommended stock")[..1]))
            .contains("SUMPRODUCT")
    );
    assert_eq!(
        stocks(&annotated(&with_levels("Niveau de confiance (%)", ["90", "99", "95"]))),
        [Some(2), Some(3), Some(3)]
    );
    assert_eq!(stocks(&annotated(&with_levels("Confidence level", ["0.9", "", "0.95"]))), [Some(2), None, Some(3)]);
    for done in [
        annotated(&format!("Service level per item|95 %\n{}", clean_sheet())),
        process(typed(&with_levels("Confidence level", ["0.5"; 3])), "annotate --item-confidence 95%"),
    ] {
        assert_eq!(stocks(done.assert_clean()), [Some(3), Some(2), Some(3)]);
    }
}

#[test]
fn other_levels_keep_their_meaning() {
    let whole = annotated(&format!("Service level|0.95\n{}", clean_sheet()));
    assert_eq!(stocks(&whole), [None; 3]);
    assert_near(&whole.table()["parameters"]["max_risk"], 0.05);
    assert_eq!(stocks(annotated(&with_levels("Confidence", ["High", "Low", "High"])).assert_clean()), [None; 3]);
}

#[test]
fn a_table_with_a_level_needs_no_stock() {
    let done = annotated(
        "Fleet size|20\n\nItem|MTBF (h)|TAT (h)|Service level|Already owned|Unit cost\nPump|24000|1200|0.9|1|10\nBoard|12000|720|0.95|5|115",
    );
    let rows = json!([{"recommended_stock": 2, "recommended_purchase": 1}, {"recommended_stock": 3, "recommended_purchase": 0}]);
    assert_subset(&done.table()["rows"], &rows, "rows");
    assert_eq!((done.status, &done.table()["totals"]["recommended_spend"]), (0, &json!(10)));
}

#[test]
fn a_level_out_of_range_spoils_its_own_recommendation_alone() {
    let done = annotated(&with_levels("Confidence level", ["0.9", "1", "0.95"]));
    assert_eq!((done.errors(), stocks(&done)), (vec!["H5 not-a-probability".to_owned()], vec![Some(2), None, Some(3)]));
    assert_totals(done.table());
}

#[test]
fn a_recommended_stock_of_the_users_is_audited() {
    let sheet = format!("Confidence level per item|0.95\n{}", with_levels("Recommended stock", ["3", "1", "3"]));
    assert_eq!(process(typed(&sheet), "audit").errors().iter().map(|error| &error[..2]).collect::<Vec<_>>(), ["H6"]);
}
