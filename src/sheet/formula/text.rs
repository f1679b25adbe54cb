//! Rewrites a formula's text without parsing it, so that whatever we cannot evaluate is kept as it is.

use std::borrow::Cow;
use std::ops::Range;

use crate::sheet::{At, MAX_COLUMNS, MAX_ROWS, column_name};

/// Adds `_xlfn.` to the functions that Excel shows as `#NAME?` without it.
pub fn stored(formula: &str) -> Cow<'_, str> {
    let bytes = formula.as_bytes();
    let name_before = |end: usize| {
        let length =
            bytes[..end].iter().rev().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'.').count();
        &formula[end - length..end]
    };
    // Few formulas have one, and this is much faster than telling functions from text.
    if !(0..bytes.len()).any(|end| bytes[end] == b'(' && needs_prefix(name_before(end))) {
        return formula.into();
    }
    rewrite(formula, |word, _, after| (after.starts_with('(') && needs_prefix(word)).then(|| format!("_xlfn.{word}")))
}

/// Functions newer than Excel 2007 do. Most of them have a dot in their name.
#[rustfmt::skip]
fn needs_prefix(function: &str) -> bool {
    match function {
          "ACOT" | "ACOTH" | "ARABIC" | "BASE" | "BITAND" | "BITLSHIFT" | "BITOR" | "BITRSHIFT" | "BITXOR"
        | "COMBINA" | "CONCAT" | "COT" | "COTH" | "CSC" | "CSCH" | "DAYS" | "DECIMAL" | "FORMULATEXT" | "GAMMA"
        | "GAUSS" | "IFNA" | "IFS" | "ISFORMULA" | "ISOWEEKNUM" | "MAXIFS" | "MINIFS" | "MUNIT" | "NUMBERVALUE"
        | "PDURATION" | "PERMUTATIONA" | "PHI" | "RRI" | "SEC" | "SECH" | "SHEET" | "SHEETS" | "SWITCH" | "TEXTJOIN"
        | "UNICHAR" | "UNICODE" | "XLOOKUP" | "XMATCH" | "XOR" | "AGGREGATE" => true,
        "ERROR.TYPE" | "NETWORKDAYS.INTL" | "WORKDAY.INTL" | "ISO.CEILING" | "ECMA.CEILING" => false,
        _ => function.contains('.') && function.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'.')),
    }
}

/// The formula of the cell `from`, as it reads in the cell `to`. References wrap around, as in a conditional format.
pub fn moved(formula: &str, from: At, to: At) -> Cow<'_, str> {
    let shift = |index: u32, from: u32, to: u32, count: u32| (index + count + to % count - from % count) % count;
    let column = |text: &str| {
        let col = At::parse(&format!("{text}$1"))?.col;
        Some(if text.starts_with('$') {
            text.to_owned()
        } else {
            column_name(shift(col, from.col, to.col, MAX_COLUMNS))
        })
    };
    let row = |text: &str| {
        let row = At::parse(&format!("A{text}")).filter(|at| at.col == 0)?.row;
        Some(if text.starts_with('$') {
            text.to_owned()
        } else {
            (shift(row, from.row, to.row, MAX_ROWS) + 1).to_string()
        })
    };
    rewrite(formula, |word, before, after| {
        if after.starts_with(['(', '!', '[']) {
            None
        } else if At::parse(word).is_some() {
            let (letters, digits) = word.split_at(word.rfind(|c: char| c.is_ascii_alphabetic())? + 1);
            Some(column(letters)? + &row(digits)?)
        } else {
            let other = other_end(before, after)?;
            column(other).and(column(word)).or_else(|| row(other).and(row(word)))
        }
    })
}

/// `replace` gets each reference to a single cell of this workbook, as its sheet's name, its cell and its address.
/// What it returns takes the place of the whole reference.
pub fn relinked(formula: &str, mut replace: impl FnMut(Option<&str>, At, &str) -> Option<String>) -> Cow<'_, str> {
    let (mut out, mut copied) = (String::new(), 0);
    for word in words(formula) {
        let (before, address) = (&formula[..word.start], &formula[word.clone()]);
        let (start, sheet) = before.strip_suffix('!').map_or((word.start, None), sheet_at_end);
        let is_alone =
            !formula[..start].ends_with([':', ']']) && !formula[word.end..].starts_with(['(', '!', '[', ':']);
        if let Some(new) = At::parse(address).filter(|_| is_alone).and_then(|at| replace(sheet.as_deref(), at, address))
        {
            out.extend([formula.get(copied..start).unwrap_or_default(), &new]);
            copied = word.end;
        }
    }
    if copied == 0 { Cow::Borrowed(formula) } else { Cow::Owned(out + &formula[copied..]) }
}

/// Where the sheet's name that ends `text` starts, and that name.
fn sheet_at_end(text: &str) -> (usize, Option<String>) {
    let Some(mut rest) = text.strip_suffix('\'') else {
        let start = text.trim_end_matches(|c: char| c.is_alphanumeric() || "_.".contains(c)).len();
        return (start, Some(text[start..].to_owned()));
    };
    while let Some(doubled) = rest[..rest.rfind('\'').unwrap_or(0)].strip_suffix('\'') {
        rest = doubled;
    }
    let start = rest.rfind('\'').unwrap_or(0);
    (start, text.get(start + 1..text.len() - 1).map(|name| name.replace("''", "'")))
}

/// The word across the colon, as in `A:C` or `1:5`, unless it names a function or a sheet, as in `Jan:Mar!A1`.
fn other_end<'a>(before: &'a str, after: &'a str) -> Option<&'a str> {
    let is_outside = |c: char| !(c.is_alphanumeric() || c == '$');
    if let Some(rest) = after.strip_prefix(':') {
        let (word, rest) = rest.split_at(rest.find(is_outside).unwrap_or(rest.len()));
        return (!rest.starts_with(['(', '!', '['])).then_some(word);
    }
    before.strip_suffix(':')?.rsplit(is_outside).next()
}

/// `replace` gets each word with the text before and after it.
fn rewrite(formula: &str, replace: impl Fn(&str, &str, &str) -> Option<String>) -> Cow<'_, str> {
    let (mut out, mut copied) = (String::new(), 0);
    for word in words(formula) {
        if let Some(new) = replace(&formula[word.clone()], &formula[..word.start], &formula[word.end..]) {
            out.extend([&formula[copied..word.start], &new]);
            copied = word.end;
        }
    }
    if copied == 0 { Cow::Borrowed(formula) } else { Cow::Owned(out + &formula[copied..]) }
}

/// Names, references and numbers, outside quotes and brackets.
fn words(formula: &str) -> impl Iterator<Item = Range<usize>> {
    let is_in_word =
        |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'$' | b'_' | b'.' | b'\\' | b'?' | 0x80..);
    let bytes = formula.as_bytes();
    let (mut next, mut brackets) = (0, 0usize);
    std::iter::from_fn(move || {
        loop {
            let (start, byte) = (next, *bytes.get(next)?);
            next += 1;
            match byte {
                b'[' => brackets += 1,
                b']' => brackets = brackets.saturating_sub(1),
                b'\'' if brackets > 0 => next += 1,
                _ if brackets > 0 => {}
                b'"' | b'\'' => next += bytes[next..].iter().position(|&other| other == byte)? + 1,
                _ if is_in_word(byte) => {
                    next += bytes[next..].iter().take_while(|&&other| is_in_word(other)).count();
                    return Some(start..next);
                }
                _ => {}
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::seeded;

    #[test]
    fn newer_functions_get_their_prefix_once() {
        assert_eq!(
            stored(r#"IFNA(POISSON.DIST(1,2,1),_xlfn.T.INV(1,2))&"IFS("&ERROR.TYPE(POISSON(1.5,2,1))"#),
            r#"_xlfn.IFNA(_xlfn.POISSON.DIST(1,2,1),_xlfn.T.INV(1,2))&"IFS("&ERROR.TYPE(POISSON(1.5,2,1))"#
        );
    }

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
            assert_eq!(moved(formula, At::default(), At::new(2, 1)), expected);
        }
    }

    #[test]
    fn only_single_cells_of_this_workbook_are_relinked() {
        let formula = "J9*1.2+'l''an 2'!$J$9+Été!J9+SUM(J9:J10,Été!I1:J9)+[1]Été!J9+A:B!J9&\"J9\"";
        let named = |sheet: Option<&str>, _, address: &str| Some(format!("<{}|{address}>", sheet.unwrap_or("")));
        let expected = "<|J9>*1.2+<l'an 2|$J$9>+<Été|J9>+SUM(J9:J10,Été!I1:J9)+[1]Été!J9+A:B!J9&\"J9\"";
        assert_eq!(relinked(formula, named), expected);
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_move_by_nothing_changes_nothing(formula in "[AB1-3$:!é'\"\\[\\]( ]{0,16}") {
            prop_assert_eq!(moved(&formula, At::default(), At::default()), formula.as_str());
        }
    }
}
