//! Demand from a column a period.

use serde_json::json;

use crate::support::history::*;
use crate::support::*;

fn each(heading: impl Fn(i32) -> String) -> String {
    joined((1..=12).map(heading))
}

fn months() -> String {
    history("months", MONTHS)
}

#[track_caller]
fn assert_settled(done: &Done, what: &str) {
    assert_eq!((done.errors(), done.warnings(), &done.file["error"]), (vec![], vec![], &json!(null)), "{what}");
    assert_subset(&done.table()["totals"]["stockout_risk"], &HISTORY_RISK.into(), what);
}

#[test]
fn every_result_follows_the_negative_binomial_law() {
    let done = process(
        typed(&format!("Fleet size|10\nMDT (h)|8\n\n{}", months())),
        "annotate --model backorder --item-confidence 95%",
    );
    let rows = json!([
        {"no_stockout": NO_STOCKOUT[0], "fill_rate": 0.9255197876378508, "backorders": 0.05833449333679428,
         "availability": 0.9945048645650023, "demand": 1.25 / 730.0, "recommended_stock": 4},
        {"no_stockout": NO_STOCKOUT[1], "fill_rate": 0.9207073980416577, "backorders": 0.38257994571410264,
         "availability": 0.9826862838838789, "recommended_stock": 11, "recommended_purchase": 2, "recommended_spend": 400},
        {"no_stockout": NO_STOCKOUT[2], "fill_rate": 0.8871303478305399, "backorders": 0.06896947385339405, "recommended_stock": 5},
    ]);
    assert_subset(&done.table()["rows"], &rows, "rows");
    assert_settled(&done, "months");
    assert!(
        done.book().says_on("Summary", "negative binomial") && done.book().says_on("Summary", "Back-test on 3 items")
    );
}

#[test]
fn poisson_keeps_the_mean_and_is_remembered() {
    let first = annotated(&months());
    let second = process(&first.bytes, "annotate --demand-law poisson");
    for done in [&second, &process(&second.bytes, "annotate")] {
        assert_near(&done.table()["totals"]["stockout_risk"], POISSON_RISK);
        assert_eq!(done.errors(), [""; 0]);
    }
}

/// The answer is that of an exhaustive search over scipy's probabilities.
#[test]
fn the_optimiser_uses_the_same_law() {
    let done = process(typed(&months()), "optimize --max-risk 2% --apply");
    assert_subset(&done.table()["optimum"], &json!({"stock": [8, 16, 8], "cost": 3560, "proven": true}), "optimum");
    assert_eq!(
        process(&done.bytes, "audit").findings().iter().filter(|finding| finding["severity"] != "note").count(),
        0
    );
}

#[test]
fn periods_are_known_in_any_usual_spelling() {
    let short = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
    let french = ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "oct.", "nov.", "déc."];
    let firsts = [44927, 44958, 44986, 45017, 45047, 45078, 45108, 45139, 45170, 45200, 45231, 45261];
    let fiscal = |n: i32| ((n + 5) % 12 + 1, 2022 + (n + 5) / 12);
    let quarter = |n: i32| ((n - 1) % 4 + 1, 2021 + (n - 1) / 4);
    for (unit, headings) in [
        ("months", joined(short)),
        ("months", joined(short.map(|month| format!("{month}23")))),
        ("months", each(|n| short[fiscal(n).0 as usize - 1].to_owned())),
        ("months", joined(french.map(|month| format!("{month}-23")))),
        ("months", joined(french.map(|month| format!("Sorties {month} 2023")))),
        ("months", joined(firsts.map(|day| format!("{day}@mmm-yy")))),
        ("months", joined(firsts.map(|day| format!("{}@dd/mm/yyyy", day - 1)))),
        ("months", joined(firsts)),
        ("months", each(|n| format!("01/{n:02}/2023"))),
        ("months", each(|n| format!("{n}/1/2023"))),
        ("months", each(|n| format!("{}-{:02}", fiscal(n).1, fiscal(n).0))),
        ("months", each(|n| format!("{:02}/{}", fiscal(n).0, fiscal(n).1 % 100))),
        ("months", each(|n| format!("2023{n:02}"))),
        ("months", each(|n| format!("2023M{n:02}"))),
        ("months", each(|n| format!("Month {n}"))),
        ("months", each(|n| format!("Demand_M{n}"))),
        ("months", each(|n| format!("M-{}", 13 - n))),
        ("weeks", each(|n| format!("Week {n}"))),
        ("weeks", each(|n| format!("Sem. {}", (n + 45) % 52 + 1))),
        ("weeks", each(|n| format!("{}-W{:02}", 2022 + (n + 45) / 52, (n + 45) % 52 + 1))),
        ("weeks", each(|n| format!("S{n:02} 2023"))),
        ("weeks", each(|n| format!("{}@yyyy-mm-dd", 44921 + 7 * n))),
        ("quarters", each(|n| format!("Q{} {}", quarter(n).0, quarter(n).1))),
        ("quarters", each(|n| format!("{}-T{}", quarter(n).1, quarter(n).0))),
        ("quarters", each(|n| format!("{}Q{}", quarter(n).0, quarter(n).1 % 100))),
        ("quarters", each(|n| format!("FY{} Q{}", quarter(n).1 % 100, quarter(n).0))),
        ("quarters", each(|n| format!("{}e trimestre {}", quarter(n).0, quarter(n).1))),
        ("years", each(|n| (2011 + n).to_string())),
        ("years", each(|n| format!("Demand {}", 2011 + n))),
        ("years", each(|n| format!("FY{}", 11 + n))),
        ("years", each(|n| format!("{}/{}", 2011 + n, 12 + n))),
        ("years", each(|n| format!("Conso N-{}", 12 - n).replace("-0", ""))),
    ] {
        assert_settled(&process(typed(&history(unit, &headings)), "audit"), &headings);
    }
}

#[test]
fn a_group_heading_may_name_the_demand_the_period_or_the_year() {
    let rows = rows_with(|_, demands| joined(demands));
    let halves = "Jul|Aug|Sep|Oct|Nov|Dec|Jan|Feb|Mar|Apr|May|Jun";
    for header in [
        format!("||||Demand\nPart|Lead time (months)|Stock|Unit cost|{MONTHS}"),
        format!("Part|Lead time (months)|Stock|Unit cost|Consommation mensuelle\n||||{}", each(|n| n.to_string())),
        format!("Part|Lead time|Stock|Unit cost|Demand (units/month)\n|(months)|||{}", each(|n| format!("P{n}"))),
        format!("||||2022||||||2023\nPart|Lead time (months)|Stock|Unit cost|{halves}"),
        format!("Part|Lead time (months)|Stock|Unit cost|Sorties de stock\n||||2022||||||2023\n||||{halves}"),
        format!("Stock review, prices of 2024\nPart|Lead time (months)|Stock|Unit cost|{MONTHS}"),
    ] {
        assert_settled(&annotated(&format!("{header}\n{rows}")), &header);
    }
    let merged = workbook_of(&format!("Part|Lead time (months)|Stock|Unit cost\n||||{MONTHS}\n{rows}"), |sheet| {
        sheet.merge_range(0, 4, 0, 15, "Issues", &rust_xlsxwriter::Format::new()).unwrap();
    });
    assert_settled(&process(merged, "annotate"), "merged");
}

#[test]
fn totals_and_averages_are_no_periods() {
    let sum = |demands: &[i32]| demands.iter().sum::<i32>();
    let after =
        rows_with(|_, demands| format!("{}|{}|{}", joined(demands), sum(&demands), f64::from(sum(&demands)) / 12.0));
    for extra in ["Total|Average", "Total 2023|Moyenne", "2023|Mean", "Total demand|Average demand per month"] {
        assert_settled(
            &annotated(&format!(
                "Part|Lead time (months)|Stock|Unit cost|{MONTHS}|{extra}\n{after}\nTotal||||=SUM(E2:E4)"
            )),
            extra,
        );
    }
    let among = rows_with(|_, demands| {
        joined(demands.chunks(3).map(|quarter| format!("{}|{}", joined(quarter), sum(quarter))))
    });
    let headings = "Jan|Feb|Mar|Q1|Apr|May|Jun|Q2|Jul|Aug|Sep|Q3|Oct|Nov|Dec|Q4";
    let done = annotated(&format!("Part|Lead time (months)|Stock|Unit cost|{headings}\n{among}"));
    assert_settled(&done, headings);
    assert_eq!(process(&done.bytes, "annotate").book().differences(&done.book(), 9), [""; 0]);
}

#[test]
fn blanks_dashes_and_typed_numbers_give_the_clean_result() {
    let header = format!("Part|Lead time (months)|Stock|Unit cost|{MONTHS}");
    for (zero, prefix) in [("", ""), ("-", ""), (" ", ""), ("0", "'")] {
        let rows = rows_with(|_, demands| {
            joined(
                demands.map(|demand| if demand == 0 { format!("{prefix}{zero}") } else { format!("{prefix}{demand}") }),
            )
        });
        assert_settled(&annotated(&format!("{header}\n{rows}")), zero);
    }
    assert_settled(&process(months().replace('|', ";").replace("0.5", "0,5"), "annotate"), "csv");
}

#[test]
fn the_newest_period_may_come_first() {
    let rows = rows_with(|_, demands| joined(demands.into_iter().rev()));
    let done = annotated(&format!("Part|Lead time (months)|Stock|Unit cost|{}\n{rows}", joined(MONTHS.rsplit('|'))));
    assert_settled(&done, "reversed");
    assert_eq!(done.table()["backtest"], annotated(&months()).table()["backtest"]);
}

#[test]
fn a_bad_period_spoils_its_own_item_alone() {
    for (typed, cause) in [("tbc", "empty"), ("two", "text"), ("#N/A", "excel-error"), ("45000@d-mmm", "date")] {
        let done = annotated(&months().replace("|9|0|0|2|0", &format!("|{typed}|0|0|2|0")));
        assert_eq!(done.errors(), [format!("L3 {cause}")]);
        assert_subset(
            &done.table()["rows"],
            &json!([{"no_stockout": NO_STOCKOUT[0]}, {"no_stockout": null}, {"no_stockout": NO_STOCKOUT[2]}]),
            typed,
        );
    }
}

#[test]
fn what_could_be_something_else_is_not_taken_in_silence() {
    let warned = |sheet: &str| process(typed(sheet), "audit").warnings();
    assert_eq!(warned(&history("months", &each(|n| format!("M{n}")))), ["E1 guessed-heading"]);
    assert_eq!(warned(&format!("||||Atelier nord\n{}", months())), ["E2 guessed-heading"]);
    assert_eq!(warned(&months().replace("Dec 2023", "Jan 2024")), ["P1 irregular-periods"]);
    for group in ["Stock", "Receipts", "Unit price", "Consumption (€)", "Forecast"] {
        assert_eq!(process(typed(&format!("||||{group}\n{}", months())), "audit").status, 2, "{group}");
    }
    let unnamed = typed(&history("months", &each(|n| format!("Period {n}"))));
    assert_eq!(process(&unnamed, "annotate").errors(), ["E1 bad-input"]);
    assert_settled(&process(&unnamed, "annotate --map E1=history␣(months)"), "mapped");

    let twice = format!(
        "Part|Lead time (months)|Stock|Unit cost|{MONTHS}|{MONTHS}\n{}",
        rows_with(|_, demands| format!("{0}|{0}", joined(demands)))
    );
    assert_eq!(annotated(&twice).errors(), ["Q1 competing-inputs"]);
    assert_settled(&process(typed(&twice), "annotate --map Q1=history"), "chosen");
}

#[test]
fn mapping_one_period_to_the_demand_takes_them_all() {
    let sheet = typed(&history("weeks", &each(|n| format!("W{n}"))));
    assert_settled(&process(sheet, "annotate --map W1=demand␣(per␣week)"), "mapped");
}

#[test]
fn an_mtbf_keeps_its_results_beside_periods() {
    let rows: Vec<String> = ITEMS.lines().map(|item| format!("{item}|1|0|2")).collect();
    annotated(&format!("Fleet size|20\n\n{HEADER}|Jan|Feb|Mar\n{}", rows.join("\n"))).assert_clean();
}

#[test]
fn short_idle_and_unfinished_histories_are_said() {
    let header = "Part|Lead time (months)|Stock|Unit cost";
    let short = annotated(&format!("{header}|2021|2022|2023\nA|1|2|5|4|9|5\nB|1|0|5|0|0|0"));
    assert_eq!(
        (short.warnings(), &short.table()["rows"][1]["no_stockout"]),
        (vec!["E1 few-periods".to_owned()], &json!(1))
    );
    assert!(short.message("no-demand").contains(": B."));
    let unfinished = annotated(&history("months", &format!("{MONTHS}|Jan 2024|Feb 2024")));
    assert!(unfinished.warnings().contains(&"Q1 assumption".to_owned()));
}

#[test]
fn a_return_is_netted_in_its_own_period() {
    let done = annotated(&months().replace("|0|3|2|0|3", "|0|3|2|-1|3"));
    assert_near(&done.table()["rows"][0]["no_stockout"], 0.9590774385683648);
    assert_eq!((&done.finding("returns")["cell"], done.warnings()), (&json!("H2"), vec![]));
}

#[test]
fn a_part_that_starts_late_counts_from_its_entry_into_service() {
    let rows = |entry: &str| {
        rows_with(
            |item, demands| if item == 1 { format!("|||{}|{entry}", joined(&demands[3..])) } else { joined(demands) },
        )
    };
    let table = |heading: &str, entry: &str| {
        annotated(&format!("Part|Lead time (months)|Stock|Unit cost|{MONTHS}|{heading}\n{}", rows(entry)))
    };
    let unsaid = table("", "");
    assert_near(&unsaid.table()["totals"]["stockout_risk"], HISTORY_RISK);
    assert_eq!(unsaid.warnings(), ["A3 late-start"]);
    for done in [table("In service since", "45017@yyyy-mm-dd"), table("Periods in service", "9")] {
        assert_subset(
            &done.table()["rows"],
            &json!([{"no_stockout": NO_STOCKOUT[0]}, {"no_stockout": 0.9047135716374536}, {}]),
            "late",
        );
        assert_eq!(done.warnings(), [""; 0]);
    }
}

/// Eight months at 1 give a Poisson stock of 3, which covers 98.1 %. Two of the last four months need more.
#[test]
fn a_missed_promise_gets_a_warning() {
    let sheet = typed(&format!("Part|Lead time (months)|Stock|{MONTHS}\nA|1|3|1|1|1|1|1|1|1|1|7|1|9|0"));
    let done = process(&sheet, "annotate --demand-law poisson");
    assert_subset(
        &done.table()["backtest"],
        &json!({"items": 1, "promised": 0.9810118431238462, "achieved": 0.5}),
        "test",
    );
    assert_eq!(done.warnings(), ["D1 backtest-missed"]);
    assert_eq!(process(&sheet, "annotate --holdout 11").warnings(), ["D1 few-periods"]);
}

#[test]
fn the_audit_knows_the_law_and_its_usual_stand_ins() {
    let with = |formula: &dyn Fn(&str, &str, usize) -> String| {
        let cell = |item: usize, demands| {
            let row = item + 2;
            let mean = format!("(AVERAGE(E{row}:P{row})*B{row})");
            let variance = format!("(MAX(VAR(E{row}:P{row}),AVERAGE(E{row}:P{row}))*B{row}*(1+B{row}/12))");
            format!("{}|={}", joined(demands), formula(&mean, &variance, row))
        };
        process(
            typed(&format!("Part|Lead time (months)|Stock|Unit cost|{MONTHS}|1-p\n{}", rows_with(cell))),
            "annotate",
        )
    };
    let right = |m: &str, v: &str, row| format!("BETADIST({m}/{v},{m}^2/({v}-{m}),C{row}+1)");
    assert_settled(&with(&right), "right");
    let poisson = with(&|m, _, row| format!("POISSON(C{row},{m},TRUE)"));
    assert_eq!(
        (poisson.errors(), poisson.warnings()),
        (vec![], [2, 3, 4].map(|row| format!("Q{row} poisson-for-records")).into())
    );
    assert_eq!(with(&|m, v, row| right(m, v, row).replace("E2:P2", "E2:O2")).errors(), ["Q2 short-range"]);
    let cut = with(&|m, v, row| {
        if row == 2 { format!("NEGBINOM.DIST(C2,{m}^2/({v}-{m}),{m}/{v},TRUE)") } else { right(m, v, row) }
    });
    assert_eq!(cut.errors(), ["Q2 whole-size"]);
}

#[test]
fn a_period_added_after_a_run_is_taken_in_by_the_next() {
    let sheet = |last: &str| history("months", &format!("{MONTHS}|{last}")).replace("0|0|3\n", "0|0|3|7\n");
    let first = annotated(&sheet("Notes"));
    let edited = with_parts(&first.bytes, &[("xl/sharedStrings.xml", "Notes", "Jan 2024")]);
    assert_eq!(process(&edited, "audit").status, 1);
    let second = process(&edited, "annotate");
    assert_near(&second.table()["rows"][0]["no_stockout"], 0.9018764657583149);
    assert_eq!((second.errors(), process(&second.bytes, "audit").errors()), (vec![], vec![]));
}
