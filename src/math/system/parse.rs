//! Reads a condition as users write it: `E1 * (F2 + ~E3) * 2/3(E4 + E5 + E6)`.

use super::Condition;

/// How deep parentheses, lists and negations may go in one condition.
pub const MAX_NESTING: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ConditionError {
    /// In characters, from 1. The end of the text is one past its last character.
    pub position: usize,
    pub fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Unexpected(char),
    UnexpectedEnd,
    UnknownUnit(u64),
    UnknownFunction(u64),
    /// The n of `k/n(…)` is not the length of its list.
    ListMismatch {
        stated: u64,
        listed: usize,
    },
    /// The k of `k/n(…)` is not between 1 and n.
    BadThreshold {
        k: u64,
        n: u64,
    },
    TooDeep,
}

/// `unit` and `function` turn the numbers that users write into indices.
pub fn parse(
    text: &str,
    unit: &dyn Fn(u64) -> Option<usize>,
    function: &dyn Fn(u64) -> Option<usize>,
) -> Result<Condition, ConditionError> {
    let mut parser = Parser { text: text.chars().collect(), at: 0, depth: 0, unit, function };
    parser.accept(&['=']);
    let condition = parser.sum()?;
    if parser.peek().is_some() { Err(parser.unexpected()) } else { Ok(condition) }
}

type Parsed<T = Condition> = Result<T, ConditionError>;

struct Parser<'a> {
    text: Vec<char>,
    at: usize,
    depth: usize,
    unit: &'a dyn Fn(u64) -> Option<usize>,
    function: &'a dyn Fn(u64) -> Option<usize>,
}

impl Parser<'_> {
    fn sum(&mut self) -> Parsed {
        Ok(joined(self.separated(&['+'], Self::product)?, Condition::Any))
    }

    fn product(&mut self) -> Parsed {
        Ok(joined(self.separated(&['*', '×'], Self::operand)?, Condition::All))
    }

    fn separated(&mut self, separators: &[char], item: fn(&mut Self) -> Parsed) -> Parsed<Vec<Condition>> {
        let mut items = vec![item(self)?];
        while self.accept(separators) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn operand(&mut self) -> Parsed {
        let first = self.peek();
        let position = self.at + 1;
        let error = |fault| ConditionError { position, fault };
        if self.accept(&['E', 'e']) {
            let number = self.number()?;
            return (self.unit)(number).map(Condition::Unit).ok_or(error(Fault::UnknownUnit(number)));
        }
        if self.accept(&['F', 'f']) {
            let number = self.number()?;
            return (self.function)(number).map(Condition::Function).ok_or(error(Fault::UnknownFunction(number)));
        }
        if !matches!(first, Some('~' | '(' | '0'..='9')) {
            return Err(self.unexpected());
        }
        if self.depth == MAX_NESTING {
            return Err(error(Fault::TooDeep));
        }
        self.depth += 1;
        let nested = if self.accept(&['~']) {
            Condition::Not(Box::new(self.operand()?))
        } else if self.accept(&['(']) {
            let inner = self.sum()?;
            self.require(')')?;
            inner
        } else {
            self.vote(position)?
        };
        self.depth -= 1;
        Ok(nested)
    }

    fn vote(&mut self, position: usize) -> Parsed {
        let k = self.number()?;
        self.require('/')?;
        let n = self.number()?;
        self.require('(')?;
        let items = self.separated(&['+', ',', ';'], Self::product)?;
        self.require(')')?;
        let fault = if !(1..=n).contains(&k) {
            Fault::BadThreshold { k, n }
        } else if n != items.len() as u64 {
            Fault::ListMismatch { stated: n, listed: items.len() }
        } else {
            return Ok(Condition::AtLeast(k as usize, items));
        };
        Err(ConditionError { position, fault })
    }

    fn number(&mut self) -> Parsed<u64> {
        if !matches!(self.peek(), Some('0'..='9')) {
            return Err(self.unexpected());
        }
        let mut number = 0_u64;
        while let Some(digit) = self.text.get(self.at).and_then(|character| character.to_digit(10)) {
            let longer = number.checked_mul(10).and_then(|tens| tens.checked_add(digit.into()));
            number = longer.ok_or_else(|| self.unexpected())?;
            self.at += 1;
        }
        Ok(number)
    }

    /// Moves to the next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.at += self.text[self.at..].iter().take_while(|character| character.is_whitespace()).count();
        self.text.get(self.at).copied()
    }

    fn accept(&mut self, choices: &[char]) -> bool {
        let found = self.peek().is_some_and(|next| choices.contains(&next));
        self.at += usize::from(found);
        found
    }

    fn require(&mut self, character: char) -> Parsed<()> {
        if self.accept(&[character]) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&mut self) -> ConditionError {
        let fault = self.peek().map_or(Fault::UnexpectedEnd, Fault::Unexpected);
        ConditionError { position: self.at + 1, fault }
    }
}

fn joined(items: Vec<Condition>, join: fn(Vec<Condition>) -> Condition) -> Condition {
    <[Condition; 1]>::try_from(items).map_or_else(join, |[only]| only)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Condition::{All, Any, AtLeast, Function, Not, Unit};
    use super::*;
    use crate::math::testing::seeded;

    fn read(text: &str) -> Parsed {
        let index = |number| (1..=9).contains(&number).then(|| number as usize - 1);
        parse(text, &index, &index)
    }

    #[test]
    fn not_binds_before_and_before_or() {
        let expected = Any(vec![Unit(0), All(vec![Not(Box::new(Unit(1))), Function(2)])]);
        assert_eq!(read("E1+~E2*F3"), Ok(expected.clone()));
        assert_eq!(read(" = e 1\u{a0}+ ((~e02) ×\u{202f}f3)\n"), Ok(expected));
    }

    #[test]
    fn a_list_splits_at_its_top_level_only() {
        let items = vec![All(vec![Unit(0), Unit(1)]), Any(vec![Unit(2), Unit(3)]), Unit(4)];
        for text in ["2/3(E1*E2+(E3+E4)+E5)", "2 / 3 (E1*E2, (E3+E4); E5)"] {
            assert_eq!(read(text), Ok(AtLeast(2, items.clone())));
        }
    }

    #[test]
    fn names_come_once_in_the_order_of_the_text() {
        let condition = read("E3*~(F2+E1)*1/2(E3,F1)").unwrap();
        assert_eq!((condition.units(), condition.functions()), (vec![2, 0], vec![1, 0]));
    }

    #[test]
    fn a_fault_has_its_position() {
        for (text, position, fault) in [
            ("", 1, Fault::UnexpectedEnd),
            ("E1+", 4, Fault::UnexpectedEnd),
            ("(E1", 4, Fault::UnexpectedEnd),
            ("E1)", 3, Fault::Unexpected(')')),
            ("E1 E2", 4, Fault::Unexpected('E')),
            ("E1 2", 4, Fault::Unexpected('2')),
            ("E1,E2", 3, Fault::Unexpected(',')),
            ("E1×é", 4, Fault::Unexpected('é')),
            ("E99999999999999999999", 21, Fault::Unexpected('9')),
            ("E1* E12", 5, Fault::UnknownUnit(12)),
            ("~F0", 2, Fault::UnknownFunction(0)),
            ("E1*2/3(E1+E2)", 4, Fault::ListMismatch { stated: 3, listed: 2 }),
            ("3/2(E1+E2)", 1, Fault::BadThreshold { k: 3, n: 2 }),
            ("0/1(E1)", 1, Fault::BadThreshold { k: 0, n: 1 }),
        ] {
            assert_eq!(read(text), Err(ConditionError { position, fault }), "{text}");
        }
    }

    #[test]
    fn nesting_stops_at_the_limit() {
        let nested = |depth| format!("{}E1{}", "(".repeat(depth), ")".repeat(depth));
        let too_deep = Err(ConditionError { position: MAX_NESTING + 1, fault: Fault::TooDeep });
        assert_eq!(read(&nested(MAX_NESTING)), Ok(Unit(0)));
        assert_eq!(read(&nested(30_000)), too_deep);
        assert_eq!(read(&"~".repeat(30_000)), too_deep);
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_text_parses_or_points_at_its_fault(text in r"(E1|F2|1/2\(|[EF0-9()+*~/,;= ×é]){0,12}") {
            match read(&text) {
                Ok(condition) => prop_assert!(condition.units().len() + condition.functions().len() > 0),
                Err(ConditionError { position, fault: Fault::Unexpected(character) }) => {
                    prop_assert_eq!(text.chars().nth(position - 1), Some(character));
                }
                Err(error) => prop_assert!((1..=text.chars().count() + 1).contains(&error.position)),
            }
        }
    }
}
