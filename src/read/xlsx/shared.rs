//! Spells out shared formulas. calamine can too, but it takes the `A1` of `'Site A1'!B2` for a reference, and counts
//! from the corner of the group's range instead of the cell that holds the text.

use std::collections::HashMap;

use crate::sheet::{At, MAX_COLUMNS, MAX_ROWS, column_name};

/// Each group's text, and the cell that holds it.
#[derive(Default)]
pub struct SharedFormulas(HashMap<usize, (At, Box<str>)>);

impl SharedFormulas {
    pub fn define(&mut self, group: usize, at: At, text: Box<str>) {
        self.0.insert(group, (at, text));
    }

    pub fn at(&self, group: usize, at: At) -> Option<Box<str>> {
        let (origin, text) = self.0.get(&group)?;
        Some(moved(text, At::new(at.row.wrapping_sub(origin.row), at.col.wrapping_sub(origin.col))).into())
    }
}

/// Offsets wrap round the sheet, as they do in Excel.
fn moved(formula: &str, by: At) -> String {
    let (mut text, mut rest) = (String::with_capacity(formula.len() + 8), formula);
    while let Some(next) = rest.chars().next() {
        let length = match next {
            '"' | '\'' => rest[1..].find(next).map_or(rest.len(), |close| close + 2),
            '[' => bracketed_length(rest),
            _ if is_word(next) => match reference(rest, by) {
                Some((reference, after)) => {
                    text += &reference;
                    rest = after;
                    continue;
                }
                None => split_word(rest).0.len(),
            },
            _ => next.len_utf8(),
        };
        text += &rest[..length];
        rest = &rest[length..];
    }
    text
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || !c.is_ascii() || matches!(c, '_' | '.' | '$' | '\\' | '?')
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_word(c)).unwrap_or(text.len()))
}

/// Brackets nest, and an apostrophe escapes the character after it.
fn bracketed_length(text: &str) -> usize {
    let (mut depth, mut escaped) = (0, false);
    let close = text.bytes().position(|byte| {
        if !escaped {
            depth += i64::from(byte == b'[') - i64::from(byte == b']');
        }
        escaped = !escaped && byte == b'\'';
        depth == 0
    });
    close.map_or(text.len(), |close| close + 1)
}

/// Moves the cell, the columns or the rows that `text` starts with, and gives what follows them.
fn reference(text: &str, by: At) -> Option<(String, &str)> {
    // Before these, a word is a function, a sheet or a table.
    let operand = |text| Some(split_word(text)).filter(|(_, after)| !after.starts_with(['(', '!', '[']));
    let (word, after) = operand(text)?;
    let (letters, digits) =
        word.split_at(word.bytes().rposition(|byte| !matches!(byte, b'0'..=b'9' | b'$')).map_or(0, |last| last + 1));
    if let Some((column, row)) = column(letters, by).zip(row(digits, by)) {
        return Some((column + &row, after));
    }
    let (last, after) = operand(after.strip_prefix(':')?)?;
    let (first, last) = column(word, by).zip(column(last, by)).or_else(|| row(word, by).zip(row(last, by)))?;
    Some((format!("{first}:{last}"), after))
}

fn column(text: &str, by: At) -> Option<String> {
    let letters = text.strip_prefix('$').unwrap_or(text);
    if !(1..=3).contains(&letters.len()) || !letters.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let number = letters.bytes().fold(0, |sum, byte| sum * 26 + u32::from(byte.to_ascii_uppercase() - b'A') + 1);
    let moved = || column_name((number - 1).wrapping_add(by.col) % MAX_COLUMNS);
    (number <= MAX_COLUMNS).then(|| if text.starts_with('$') { text.to_owned() } else { moved() })
}

fn row(text: &str, by: At) -> Option<String> {
    let number =
        text.strip_prefix('$').unwrap_or(text).parse().ok().filter(|number| (1..=MAX_ROWS).contains(number))?;
    Some(if text.starts_with('$') {
        text.to_owned()
    } else {
        ((number - 1).wrapping_add(by.row) % MAX_ROWS + 1).to_string()
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::seeded;

    #[test]
    fn only_relative_references_move() {
        for (formula, expected) in [
            ("A1+$A1+A$1+$A$1", "B3+$A3+B$1+$A$1"),
            ("SUM(A:$C,1:$5,A1:INDEX(Z9:Z10,2))", "SUM(B:$C,3:$5,B3:INDEX(AA11:AA12,2))"),
            ("'Site A1'!B2&\"A1\"\"B2\"&'l''A1\"'!C3", "'Site A1'!C4&\"A1\"\"B2\"&'l''A1\"'!D5"),
            ("LOG10(coût1)*1E5+1.5E-3+T_A1+XFE1", "LOG10(coût1)*1E5+1.5E-3+T_A1+XFE1"),
            ("Parts[[#This Row],[Q1']]]+[1]Jan:Mar!A1", "Parts[[#This Row],[Q1']]]+[1]Jan:Mar!B3"),
            ("XFD1048576", "A2"),
        ] {
            assert_eq!(moved(formula, At::new(2, 1)), expected);
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_move_by_nothing_changes_nothing(formula in "[AB1-3$:!é'\"\\[\\]( ]{0,16}") {
            prop_assert_eq!(moved(&formula, At::default()), formula);
        }
    }
}
