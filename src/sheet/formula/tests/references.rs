//! Cached values, overrides, variables, names, tables and array formulas.

use super::*;
use crate::sheet::formula::{Group, Operand, Span, Variable};
use crate::sheet::{Area, CellError, DefinedName, TableObject};

fn area(text: &str) -> Area {
    Area::parse(text).unwrap()
}

#[test]
fn a_cached_value_is_trusted_or_recalculated() {
    let book = book("A1 2 | B1 =A1*2 -> 99 | C1 =B1+1 -> 7 | D1 =C1+1 | E1 =TODAY() -> 5 | F1 =E1+B1 | G1 =TODAY()");
    let (trusting, recalculating) = (Evaluator::trusting(&book), Evaluator::recalculating(&book));
    assert_eq!(["C1", "D1", "F1"].map(|at| trusting.value(place(at))), [7.0, 8.0, 104.0].map(number));
    assert_eq!(["A1", "C1"].map(|at| trusting.formula(place(at))), [2.0, 100.0].map(number));
    assert_eq!(["C1", "D1", "E1", "F1"].map(|at| recalculating.value(place(at))), [5.0, 6.0, 5.0, 9.0].map(number));
    assert_eq!(recalculating.formula(place("E1")), Err(NotEvaluated::Unsupported("TODAY".into())));
    assert_eq!(recalculating.value(place("G1")), Err(NotEvaluated::Unsupported("TODAY".into())));
    assert_eq!(trusting.value(place("Z9")), Ok(Value::Empty));
}

#[test]
fn overrides_reach_references_and_ranges_but_not_the_formula_asked_for() {
    let book = book("A1 1 | A3 =A1*3 -> 3 | B1 =SUM(A:A) -> 4 | C1 =CONCAT(A1:A5)");
    let filled = [place("A2"), place("B2"), place("A5")];
    let overrides = |at: Place| (filled.contains(&at) || at == place("A3")).then(|| f64::from(at.at.row + 5).into());
    let evaluator = Evaluator::recalculating(&book).with_overrides(&overrides, &filled);
    assert_eq!(["A3", "B1"].map(|at| evaluator.formula(place(at))), [3.0, 23.0].map(number));
    assert_eq!(evaluator.value(place("A3")), number(7.0));
    assert_eq!(evaluator.value(place("C1")), Ok("1679".into()));
}

#[test]
fn circles_are_reported_whichever_cell_is_asked_first() {
    let book =
        book("A1 =B1+1 -> 1 | B1 =A1+1 -> 2 | C1 =A1*10 | D1 =SUM(D:D) -> 0 | E1 =IF(TRUE,1,E1) | F1 =G1 | G1 =F1");
    for first in ["A1", "B1", "C1"] {
        let evaluator = Evaluator::recalculating(&book);
        assert!(evaluator.value(place(first)).is_ok());
        assert!(["A1", "B1", "D1", "F1"].iter().all(|at| evaluator.formula(place(at)) == Err(NotEvaluated::Circular)));
        assert_eq!(["B1", "C1", "E1"].map(|at| evaluator.value(place(at))), [2.0, 10.0, 1.0].map(number));
    }
    assert_eq!(Evaluator::trusting(&book).formula(place("D1")), Err(NotEvaluated::Circular));
}

#[test]
fn one_tree_serves_a_filled_column() {
    let book = book("A1 1 | A2 2 | A3 4 | B1 =SUM(A$2:A1)*$A$2 | B2 =SUM(A$2:A2)*$A$2 | B3 =SUM(A$2:A3)*$A$2");
    for order in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let evaluator = Evaluator::trusting(&book);
        for row in order {
            assert_eq!(evaluator.formula(place(["B1", "B2", "B3"][row])), number([6.0, 4.0, 12.0][row]));
        }
    }
}

fn named_book() -> Workbook {
    let mut book = book(
        r#"A1 "Part" | B1 "Unit cost" | C1 "n" | A2 "x" | B2 10 | C2 1 | A3 "y" | B3 20 | C3 2 | B4 30 | D3 =[@n]*2"#,
    );
    book.sheets.push(sheet("It's 2", "A1 100 | A2 =rate"));
    let columns = ["Part", "Unit cost", "n", "Twice"].map(String::from).into();
    let table = TableObject {
        name: "Parts".into(),
        area: area("A1:D4"),
        has_header: true,
        is_fed: false,
        has_totals: true,
        columns,
    };
    book.sheets[0].table_objects.push(table);
    let names = [
        ("Rate", None, "Data!$B$2"),
        ("rate", Some(1), "'It''s 2'!$A$1"),
        ("double", None, "rate*2"),
        ("left", None, "Data!XFD1"),
        ("weighted", None, "SUM(Data!$B$2:$B$3*Data!$C$2:$C$3)"),
        ("endless", None, "endless+endless"),
    ];
    book.names =
        names.map(|(name, scope, formula)| DefinedName { name: name.into(), scope, formula: formula.into() }).into();
    book
}

#[test]
fn names_and_tables_resolve() {
    let book = named_book();
    let evaluator = Evaluator::trusting(&book);
    for (formula, expected) in [
        ("RATE+double", 30.0),
        ("'it''s 2'!rate+'It''s 2'!A2", 200.0),
        ("left", 4.0),
        ("weighted", 50.0),
        ("SUM(Parts[Unit cost])", 30.0),
        ("Parts[[#This Row],[unit cost]]*Parts[@n]+Parts[@[Unit cost]]", 60.0),
        ("Parts[n]", 2.0),
        ("SUM(Parts[[Unit cost]:[n]])", 33.0),
        ("Parts[[#Totals],[Unit cost]]", 30.0),
        ("ROWS(Parts[#All])*100+ROWS(Parts[[#Headers],[#Data]])*10+ROWS(Parts)", 432.0),
    ] {
        assert_eq!(typed(&evaluator, "E3", formula), number(expected), "{formula}");
    }
    assert_eq!(typed(&evaluator, "E9", "Parts[@n]"), Ok(Value::Error(CellError::Value)));
    assert_eq!(typed(&evaluator, "E3", "endless"), Err(NotEvaluated::Circular));
}

#[test]
fn precedents_go_through_names_and_tables() {
    let book = named_book();
    let expr = parse("double+rate+endless+SUM(Parts[n],'It''s 2'!A1:A2)").unwrap();
    let mut found = Evaluator::trusting(&book).precedents(&expr, place("E3"));
    found.sort();
    assert_eq!(found, [(0, area("B2")), (0, area("C2:C3")), (1, area("A1:A2"))]);
}

#[test]
fn variables_behave_as_cells() {
    let book = named_book();
    let variables = |variable: Variable| match variable.key {
        "rate" => Some(Operand::Value(3.0.into())),
        "word" => Some(Operand::Value("x".into())),
        "all" => Some(Operand::List(vec![0.5.into(), "x".into(), Value::Empty, 0.25.into()])),
        "none" => Some(Operand::List(Vec::new())),
        _ => None,
    };
    for (formula, expected) in [
        ("rate+double", 23.0),
        ("SUM(rate,word,none)", 3.0),
        ("1-PRODUCT(all)", 0.875),
        ("SUMPRODUCT(--ISNUMBER(all),all)", 0.75),
        ("COUNTIF(all,\"<0.3\")+SUMIF(all,\">0.3\",all)", 1.5),
        ("INDEX(all,MATCH(MIN(all),all,0))+ROWS(all)", 4.25),
    ] {
        let typed = parse(formula).unwrap().rewritten(&mut |node| {
            let key = ["rate", "word", "all", "none"].into_iter().find(|key| node == Expr::Name((*key).to_owned()));
            key.map_or(node, |key| Expr::Variable(Variable { table: 0, group: Group::Inputs, key, span: Span::This }))
        });
        let found = Evaluator::trusting(&book).expression(&typed, place("E3"), &variables);
        assert_eq!(found, number(expected), "{formula}");
    }
}

#[test]
fn an_array_formula_fills_its_extent() {
    let mut book = book("A1 1 | A2 2 | A3 3 | B1 =A1:A3*10 | B2 99 | D1 =SUM(B1:B3)");
    book.sheets[0].arrays.push(area("B1:B4"));
    assert_eq!(Evaluator::trusting(&book).value(place("D1")), number(139.0));
    assert_eq!(Evaluator::trusting(&book).formula(place("B2")), number(20.0));
    assert_eq!(Evaluator::recalculating(&book).value(place("D1")), number(60.0));
    assert_eq!(Evaluator::trusting(&book).value(place("B4")), Ok(Value::Error(CellError::NotAvailable)));
}

#[test]
fn subtotals_skip_hidden_rows() {
    let mut book = book("A1 1 | A2 2 | A3 4");
    book.sheets[0].hidden_rows.push(1..=1);
    let evaluator = Evaluator::trusting(&book);
    assert_eq!(typed(&evaluator, "B1", "SUBTOTAL(109,A:A)"), number(5.0));
    assert!(matches!(typed(&evaluator, "B1", "SUBTOTAL(9,A:A)"), Err(NotEvaluated::Unsupported(_))));
}

#[test]
fn dates_follow_the_calendar_of_the_workbook() {
    let book = Workbook { dates_from_1904: true, ..book("") };
    assert_eq!(typed(&Evaluator::trusting(&book), "A1", "DATE(1904,1,2)"), number(1.0));
}

#[test]
fn let_offset_and_indirect_reach_the_cells_that_excel_would() {
    let book = book("A1 2 | A2 3 | A3 5 | B1 7 | C1 \"A\"");
    for (formula, expected) in [
        ("_xlfn.LET(_xlpm.m,A1*A2,_xlpm.s,_xlpm.m+1,_xlpm.m*_xlpm.s)", 42.0),
        ("LET(cells,A1:A3,SUM(cells))", 10.0),
        ("OFFSET(A2,-1,1)", 7.0),
        ("SUM(OFFSET(A1,1,0,2,1))", 8.0),
        ("INDIRECT(C1&3)", 5.0),
        ("SUM(INDIRECT(\"Data!A1:A\"&A1))", 5.0),
        ("IFERROR(OFFSET(A1,-1,0),9)", 9.0),
    ] {
        assert_eq!(typed(&Evaluator::recalculating(&book), "E9", formula), number(expected), "{formula}");
    }
}
