//! Formulas over `cells.txt`, each typed in J2, against answers from elsewhere. Brackets mark an array formula.

use proptest::prelude::*;

use super::*;
use crate::math::testing::seeded;
use crate::sheet::Area;

fn answer(formula: &str) -> Result<Value, NotEvaluated> {
    let (mut book, place) = (book(include_str!("cells.txt")), place("J2"));
    let array = formula.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    book.sheets[0].arrays.extend(array.map(|_| Area::cell(place.at)));
    put(&mut book.sheets[0], place.at, &format!("={}", array.unwrap_or(formula)));
    Evaluator::trusting(&book).formula(place)
}

fn check(cases: &str) {
    let failure = |line: &str| {
        let (formula, expected) = line.split_once(" => ").unwrap();
        let found = answer(formula);
        let agrees = match (&found, constant(expected)) {
            (Ok(Value::Number(found)), Value::Number(expected)) => (found - expected).abs() <= 1e-12 * expected.abs(),
            (found, expected) => *found == Ok(expected),
        };
        (!agrees).then(|| format!("{line}, not {found:?}"))
    };
    let failures: Vec<_> = cases.lines().filter_map(failure).collect();
    assert!(failures.is_empty() && !cases.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn answers_match_libreoffice() {
    check(include_str!("libreoffice.txt"));
}

/// Where LibreOffice departs from Excel's documented behaviour or lacks the function. The large POISSON is mpmath's.
#[test]
fn answers_match_the_rules_of_excel() {
    check(include_str!("excel.txt"));
}

#[test]
fn what_is_uncertain_is_refused() {
    for formula in [
        r#""1,5"+1"#,
        r#""1 000"*2"#,
        r#"VALUE("3/4/2025")"#,
        r#""5 Jan 2025"+0"#,
        r#""12:30"+0"#,
        r#"COUNTIF(A1:A5,">1,5")"#,
        r#""é"<"f""#,
        r#"IFERROR(INDIRECT("R1C1",FALSE),0)"#,
        "ISERROR(TODAY())",
        "[1]Sheet1!A1+1",
        "SUM(Jan:Mar!A1)",
        "SUM((A1,A2))",
        "SUM(A1#)",
        "Elsewhere!A1",
        "undefined_name",
        "POISSON(1,2E9,TRUE)",
        "MATCH(20,G1:G3)",
        "SUMPRODUCT(IF(A1:A5>2,1,0))",
        "SUMPRODUCT(A:A*8:8)",
    ] {
        assert!(matches!(answer(formula), Err(NotEvaluated::Unsupported(_))), "{formula}: {:?}", answer(formula));
    }
    assert_eq!(answer("SQRT(1,2)"), Err(NotEvaluated::Syntax));
    assert_eq!(answer("WEBSERVICE(A1)").unwrap_err().to_string(), "WEBSERVICE is not supported");
}

/// The outer call of each formula, as its name and its arguments.
fn outer_calls() -> Vec<(String, Vec<Expr>)> {
    let formulas = concat!(include_str!("libreoffice.txt"), include_str!("excel.txt"))
        .lines()
        .filter_map(|line| parse(line.split(" => ").next()?).ok());
    formulas
        .filter_map(|expr| if let Expr::Call(name, arguments) = expr { Some((name, arguments)) } else { None })
        .collect()
}

#[test]
fn odd_arguments_never_give_an_infinity() {
    let odd = ["0", "-1", "0.5", "1E308", "-1E308", "1E-300", "1E14", "\"\"", "H9", "F1", "A1:C8", "{1,\"a\"}"];
    let (book, odd) = (book(include_str!("cells.txt")), odd.map(|text| parse(text).unwrap()));
    let evaluator = Evaluator::trusting(&book);
    for (name, arguments) in outer_calls() {
        for (position, odd) in (0..arguments.len()).flat_map(|position| odd.iter().map(move |odd| (position, odd))) {
            let mut arguments = arguments.clone();
            arguments[position] = odd.clone();
            let call = Expr::Call(name.clone(), arguments);
            let found = evaluator.expression(&call, place("J2"), &|_| None);
            assert!(!matches!(found, Ok(Value::Number(number)) if !number.is_finite()), "{call}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_decimal_half_rounds_away_from_zero(whole in 0u64..100_000_000_000, digits in 0..9i32) {
        let expected: f64 = format!("-{}e-{digits}", whole + 1).parse().unwrap();
        let found = typed(&Evaluator::trusting(&book("")), "A1", &format!("ROUND(-{whole}5E-{},{digits})", digits + 1));
        prop_assert_eq!(found, number(expected));
    }
}
