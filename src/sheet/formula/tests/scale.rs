//! Long chains, deep formulas and big ranges.

use proptest::prelude::*;

use super::*;
use crate::math::testing::seeded;
use crate::sheet::formula::evaluator::BUDGET;

/// `content` takes the row's number as a formula writes it.
fn filled(rows: u32, content: impl Fn(u32) -> Vec<String>) -> Workbook {
    let mut book = book("");
    for row in 0..rows {
        (0..).zip(content(row + 1)).for_each(|(col, content)| put(&mut book.sheets[0], At::new(row, col), &content));
    }
    book
}

fn at(row: u32, col: u32) -> Place {
    Place { sheet: 0, at: At::new(row, col) }
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_long_chain_evaluates_from_either_end() {
    on_a_small_stack(|| {
        let book = filled(100_000, |row| vec![if row == 1 { "1".into() } else { format!("=A{}+1", row - 1) }]);
        let downwards = Evaluator::trusting(&book);
        assert!((0..100_000).all(|row| downwards.value(at(row, 0)) == number(f64::from(row + 1))));
        assert_eq!(Evaluator::trusting(&book).value(at(99_999, 0)), number(1e5));
    });
}

#[test]
fn depth_never_makes_a_stale_value_count() {
    on_a_small_stack(|| {
        for formula in ["SUM(A#:B#)", "SUMIF(A#:B#,\">0\")", "VLOOKUP(1E9,A#:B#,1)", "SUMPRODUCT(A#:B#*1)"] {
            let link = |row: u32| format!("={}+1 -> 0", formula.replace('#', &(row - 1).to_string()));
            let book = filled(500, |row| vec![if row == 1 { "1".into() } else { link(row) }]);
            assert_eq!(Evaluator::recalculating(&book).value(at(499, 0)), number(500.0), "{formula}");
        }
    });
}

#[test]
fn a_long_circle_is_found() {
    let book = filled(3000, |row| vec![format!("=A{}+1 -> 0", row % 3000 + 1), "=A1+5".into()]);
    let evaluator = Evaluator::recalculating(&book);
    assert_eq!(evaluator.formula(at(7, 1)), number(5.0));
    assert!((0..3000).all(|row| evaluator.formula(at(row, 0)) == Err(NotEvaluated::Circular)));
}

#[test]
fn nesting_is_evaluated_or_refused() {
    on_a_small_stack(|| {
        let book = book("");
        for (before, after, allowed) in
            [("IF(1,", ")", 64), ("SUM(", ")", 64), ("(", ")", 64), ("0+", "", 250), ("", "*1", 250), ("--", "", 30)]
        {
            let nested = |depth| format!("{}1{}", before.repeat(depth), after.repeat(depth));
            assert_eq!(typed(&Evaluator::trusting(&book), "A1", &nested(allowed)), number(1.0), "{before}");
            let tree = parse(&nested(allowed)).unwrap();
            assert_eq!(parse(&tree.rewritten(&mut |node| node).to_string()), Ok(tree));
            assert_eq!(
                [1000, 100_000].map(|depth| parse(&nested(depth))),
                [Err(NotEvaluated::TooDeep), Err(NotEvaluated::TooDeep)]
            );
        }
    });
}

#[test]
fn repeated_look_ups_and_totals_take_linear_work() {
    const ROWS: u32 = 3000;
    let book = filled(ROWS, |row| {
        let formulas = [
            r#"="p"&B#"#,
            "#",
            "=VLOOKUP(A#,A:B,2,FALSE)",
            "=SUMIFS(B:B,A:A,A#)",
            "=COUNTIF(A$1:A#,A#)*B#",
            "=MATCH(B#+0.5,B:B)",
            "=MAX(B:B)-3000+B#",
            "=2*SUM(A$1:B#)/(B#+1)",
        ];
        formulas.map(|formula| formula.replace('#', &row.to_string())).into()
    });
    for col in 2..8 {
        let evaluator = Evaluator::recalculating(&book);
        let mut work = 0;
        for row in 0..ROWS {
            evaluator.budget.set(BUDGET);
            assert_eq!(evaluator.formula(at(row, col)), number(f64::from(row + 1)), "column {col}");
            work += BUDGET - evaluator.budget.get();
        }
        assert!(work < 100 * u64::from(ROWS), "column {col} took {work}");
    }
}

#[test]
fn a_spent_budget_refuses_only_what_is_costly() {
    let book = filled(2000, |row| vec!["1".into(), format!("=COUNT(A$1:A{row})"), "=SUM(B:B)".into()]);
    let evaluator = Evaluator::trusting(&book);
    evaluator.budget.set(10_000);
    assert!(matches!(evaluator.formula(at(0, 2)), Err(NotEvaluated::Unsupported(_))));
    assert_eq!(evaluator.formula(at(199, 1)), number(200.0));
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn an_index_changes_no_answer(picks in prop::collection::vec(0..10usize, 60)) {
        let contents = ["1", "\"1\"", "\"a\"", "\"A\"", "TRUE", "=1+1", "0.3", "=0.1+0.2", "\"a~*\"", "\"a*\""];
        let book = filled(60, |row| vec![contents[picks[row as usize - 1]].into(), row.to_string()]);
        let seasoned = Evaluator::trusting(&book);
        for row in 1..=60 {
            for formula in ["MATCH(A#,A9:A55,0)", "SUMIF(A5:A50,A#,B5:B50)", "COUNTIFS(B:B,\">#\",A:A,A#)"] {
                let formula = formula.replace('#', &row.to_string());
                prop_assert_eq!(typed(&seasoned, "D1", &formula), typed(&Evaluator::trusting(&book), "D1", &formula));
            }
        }
    }
}
