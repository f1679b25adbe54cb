use std::iter::Peekable;
use std::str::Chars;

use proptest::prelude::*;

use super::*;
use crate::math::system::testing::{BRIDGE, any_functions, by_truth_table, condition};
use crate::math::testing::{assert_close, seeded};

fn letter(unit: usize) -> String {
    char::from(b'a' + (unit % 26) as u8).to_string()
}

fn written(text: &str) -> String {
    arithmetic(&[condition(text)], 0, &letter, 8_000).unwrap()
}

/// A calculator by precedence climbing, in which `a` is `units[0]`.
fn calculate(text: &mut Peekable<Chars>, units: &[f64], weakest: u8) -> f64 {
    let mut value = match text.next().unwrap() {
        '(' => {
            let inner = calculate(text, units, 0);
            assert_eq!(text.next(), Some(')'));
            inner
        }
        letter @ 'a'..='z' => units[letter as usize - 'a' as usize],
        first => {
            let rest: String = std::iter::from_fn(|| text.next_if(char::is_ascii_digit)).collect();
            format!("{first}{rest}").parse().unwrap()
        }
    };
    let strength = |operator| [")", "+-", "*", "^"].iter().position(|set| set.contains(operator)).unwrap() as u8;
    while let Some(operator) = text.next_if(|&operator| strength(operator) > weakest) {
        let right = calculate(text, units, strength(operator));
        value = match operator {
            '+' => value + right,
            '-' => value - right,
            '*' => value * right,
            _ => value.powf(right),
        };
    }
    value
}

fn value(text: &str, units: &[f64]) -> f64 {
    calculate(&mut text.chars().peekable(), units, 0)
}

#[test]
fn independent_parts_read_as_in_a_textbook() {
    assert_eq!(written("E1*(E2+E3)"), "a*(1-(1-b)*(1-c))");
    assert_eq!(written("2/3(E1+E2+E3)"), "a*(1-(1-b)*(1-c))+(1-a)*b*c");
    assert_eq!(written("E1*(E2*E1)*~E3"), "a*b*(1-c)");
    assert_eq!(written("E1*E2+E1*E3"), "a*(1-(1-b)*(1-c))");
    assert_eq!(arithmetic(&[condition("2/3(E1+E2+E3)")], 0, &|_| "p".into(), 99).unwrap(), "3*p^2*(1-p)+p^3");
    assert_eq!(arithmetic(&[Condition::All(vec![])], 0, &letter, 99).unwrap(), "1");
}

#[test]
fn a_bridge_counts_each_unit_once() {
    assert_close(value(&written(BRIDGE), &[0.9; 5]), 0.97848, 1e-14);
}

#[test]
fn eight_of_sixteen_fits_in_a_cell() {
    let vote = Condition::AtLeast(8, (0..16).map(Condition::Unit).collect());
    assert_close(value(&arithmetic(&[vote], 0, &letter, 8_000).unwrap(), &[0.5; 16]), 39_203.0 / 65_536.0, 1e-14);
}

#[test]
fn gives_up_on_what_is_too_long_or_too_deep() {
    let pair = [condition("E1*E2")];
    assert_eq!((arithmetic(&pair, 0, &letter, 3), arithmetic(&pair, 0, &letter, 2)), (Some("a*b".into()), None));
    let vote = Condition::AtLeast(500, (0..1_000).map(Condition::Unit).collect());
    assert_eq!(arithmetic(&[vote], 0, &letter, usize::MAX), None);

    let chain = |step: &str| -> Vec<_> {
        let links = (1..300).map(|below| condition(&format!("{step}F{below}*E{}", below + 1)));
        [condition("E1")].into_iter().chain(links).collect()
    };
    assert!(arithmetic(&chain("~"), 60, &letter, 8_000).is_some());
    assert_eq!(arithmetic(&chain("~"), 61, &letter, 8_000), None);
    assert_eq!(arithmetic(&chain("~"), 299, &letter, 8_000), None);
    assert_eq!(arithmetic(&chain(""), 299, &letter, 8_000).map(|text| text.len()), Some(599));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn agrees_with_the_truth_table(
        functions in any_functions(7),
        symbols in prop::array::uniform7(0.0..=1.0),
        distinct in 1..=7_usize,
    ) {
        let last = functions.len() - 1;
        let text = arithmetic(&functions, last, &|unit| letter(unit % distinct), 8_000).unwrap();
        let units: Vec<f64> = (0..7).map(|unit| symbols[unit % distinct]).collect();
        prop_assert!((value(&text, &symbols) - by_truth_table(&functions, last, &units)).abs() < 1e-13, "{}", text);
    }
}
