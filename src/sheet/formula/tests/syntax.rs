//! Parsing, printing and shapes.

use proptest::prelude::*;

use super::*;
use crate::math::testing::seeded;
use crate::sheet::Area;
use crate::sheet::formula::{BinaryOp, Reference, UnaryOp, shape};

#[test]
fn formulas_print_as_they_were_written() {
    for text in [
        "a-(b-c)",
        "a/(b*c)",
        "a*b+c",
        "-2^2",
        "-(2^2)",
        "2^(3^2)",
        "2^-x",
        "(1+x)%",
        "1E-6*0.25+8760+1E21",
        r#"IF(A1<>"a""b",,#N/A)"#,
        "SUM($A$1:B$2,C:$D,$3:4,$A$1:A1,'It''s'!A1,'x y'!rate)",
        r#"{1,-2;"a",TRUE}"#,
        "Parts[[#This Row],[Unit cost]]*[@n]",
        "[1]Other!A1+SUM((A1,B2),A1:B2 B1:C3)",
    ] {
        assert_eq!(parse(text).unwrap().to_string(), text);
    }
}

#[test]
fn spelling_is_normalised() {
    assert_eq!(parse(" _xlfn.poisson.dist( (a1), 2.0 ,true())").unwrap().to_string(), "POISSON.DIST(A1,2,TRUE)");
    let reference =
        Reference { sheet: Some("S".into()), area: Area::parse("A1:B5").unwrap(), fixed: [false, true, true, false] };
    assert_eq!(parse("S!B$5:$A1"), Ok(Expr::Reference(reference)));
}

#[test]
fn broken_formulas_are_refused() {
    for text in ["", "1+", "SUM(1", "\"a", "1 2 +", "{1,2;3}", "{A1}", ")", "1E999"] {
        assert_eq!(parse(text), Err(NotEvaluated::Syntax), "{text}");
    }
}

#[test]
fn rewriting_goes_from_the_leaves_up() {
    let mut seen = Vec::new();
    let rewritten = parse("SUM(x,1)/x").unwrap().rewritten(&mut |node| {
        seen.push(node.to_string());
        if node == Expr::Name("x".into()) { parse("A1*2").unwrap() } else { node }
    });
    assert_eq!(seen, ["x", "1", "SUM(A1*2,1)", "x", "SUM(A1*2,1)/(A1*2)"]);
    let mut count = 0;
    rewritten.walk(&mut |_| count += 1);
    assert_eq!(count, 9);
}

#[test]
fn shapes_differ_only_where_meanings_do() {
    let at = |text, address| shape(text, place(address).at);
    assert_eq!(at("SUM( a1:B$2 , C:C,3:$4)*$D$9", "C2"), "sum(R[-1]C[-2]:R2C[-1],C:C,R[1]:R4)*R9C4");
    assert_eq!(at("LOG10(Q1!A1)+T1[B2]&\"A1\"", "B1"), at("log10(Q1!A2) + T1[B2]&\"A1\"", "B2"));
    for (one, other) in [("\"a\"", "\"A\""), ("\"a b\"", "\"ab\""), ("x y", "xy"), ("$A$1", "A1"), ("rc", "A1")] {
        assert_ne!(at(one, "A1"), at(other, "A1"));
    }
    assert_ne!(at("'A1'!$A$1", "B1"), at("'A2'!$A$1", "B2"));
}

fn trees() -> impl Strategy<Value = Expr> {
    use BinaryOp::*;
    let reference = (10..20u32, 10..20u32, 0..3u32, any::<[bool; 4]>()).prop_map(|(row, col, more, fixed)| {
        let area = Area::new(At::new(row, col), At::new(row + more, col + more));
        Expr::Reference(Reference { sheet: (more == 1).then(|| "a 'b".into()), area, fixed })
    });
    let leaf = prop_oneof![
        reference,
        prop::num::f64::POSITIVE.prop_map(|number| Expr::Constant(number.into())),
        "[a\"' ,é]{0,4}".prop_map(|text| Expr::Constant(text.into())),
        Just(Expr::Name("rate".into())),
    ];
    leaf.prop_recursive(5, 30, 3, |inner| {
        let unary = prop::sample::select(vec![UnaryOp::Minus, UnaryOp::Plus, UnaryOp::Percent]);
        let binary = prop::sample::select(vec![Add, Sub, Mul, Div, Pow, Concat, Eq, Ne, Lt, Le, Gt, Ge]);
        prop_oneof![
            (unary, inner.clone()).prop_map(|(op, operand)| Expr::Unary(op, operand.into())),
            (binary, inner.clone(), inner.clone()).prop_map(|(op, left, right)| Expr::Binary(
                op,
                left.into(),
                right.into()
            )),
            prop::collection::vec(inner, 0..3).prop_map(|arguments| Expr::Call("SUM".into(), arguments)),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_printed_tree_reads_back(tree in trees()) {
        prop_assert_eq!(parse(&tree.to_string()), Ok(tree));
    }

    #[test]
    fn any_text_has_a_shape_and_prints_if_it_parses(text in "[A-C1-3$:!'\"\\[\\]()#@,{} é.+%-]{0,12}") {
        prop_assert!(shape(&text, At::new(1, 1)).is_empty() == text.trim().is_empty());
        if let Ok(tree) = parse(&text) {
            prop_assert!(!tree.to_string().is_empty());
        }
    }
}
