//! What a formula looks like wherever it is copied, found without parsing it.

use crate::sheet::{At, MAX_COLUMNS, MAX_ROWS};

/// One end of a reference. Each index comes with whether it has a `$`.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub row: Option<(u32, bool)>,
    pub col: Option<(u32, bool)>,
}

/// The formula with its references in R1C1 form, in lower case and with no idle space, strings aside.
///
/// Formulas filled down or across have equal shapes.
pub fn shape(text: &str, at: At) -> String {
    let mut out = String::with_capacity(2 * text.len());
    write_shape(text, at, &mut out);
    out
}

pub(super) fn write_shape(text: &str, at: At, out: &mut String) {
    let mut rest = text;
    while let Some(&first) = rest.as_bytes().first() {
        let length = match first {
            b'"' | b'\'' | b'[' => {
                let length = enclosed_length(rest.as_bytes());
                if first == b'"' {
                    out.push_str(&rest[..length])
                } else {
                    push_folded(&rest[..length], out)
                }
                length
            }
            _ if first.is_ascii_whitespace() => {
                let after = rest.trim_ascii_start();
                // Between two operands a space is the intersection operator.
                let closes = out.bytes().next_back().is_some_and(|b| in_word(b) || b")]\"'".contains(&b));
                if closes && after.bytes().next().is_some_and(|b| in_word(b) || b"(['\"".contains(&b)) {
                    out.push(' ');
                }
                rest.len() - after.len()
            }
            _ if in_word(first) => push_word(rest, at, out),
            _ => {
                out.push(char::from(first));
                1
            }
        };
        rest = &rest[length..];
    }
}

fn push_word(text: &str, at: At, out: &mut String) -> usize {
    let Some((one, other, length)) = corners(text) else {
        let length = text.bytes().position(|b| !in_word(b)).unwrap_or(text.len());
        push_folded(&text[..length], out);
        return length;
    };
    push_corner(one, at, out);
    if let Some(other) = other {
        out.push(':');
        push_corner(other, at, out);
    }
    length
}

fn push_folded(text: &str, out: &mut String) {
    let start = out.len();
    out.push_str(text);
    out[start..].make_ascii_lowercase();
}

fn push_corner(corner: Corner, at: At, out: &mut String) {
    push_index('R', corner.row, at.row, out);
    push_index('C', corner.col, at.col, out);
}

fn push_index(letter: char, index: Option<(u32, bool)>, origin: u32, out: &mut String) {
    let Some((index, fixed)) = index else { return };
    out.push(letter);
    if fixed {
        push_digits(index + 1, out);
    } else if index != origin {
        out.push_str(if index < origin { "[-" } else { "[" });
        push_digits(index.abs_diff(origin), out);
        out.push(']');
    }
}

fn push_digits(number: u32, out: &mut String) {
    if number >= 10 {
        push_digits(number / 10, out);
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}

/// The length of the string, quoted sheet name or bracketed specifier that `text` starts with.
fn enclosed_length(text: &[u8]) -> usize {
    if text[0] != b'[' {
        return text[1..].iter().position(|&b| b == text[0]).map_or(text.len(), |end| end + 2);
    }
    let (mut depth, mut escaped) = (0, false);
    let closes = |&byte: &u8| {
        match byte {
            _ if escaped => escaped = false,
            b'\'' => escaped = true,
            b'[' => depth += 1,
            b']' => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    text.iter().position(closes).map_or(text.len(), |end| end + 1)
}

fn in_word(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'$' | b'_' | b'.' | b'\\' | b'?' | 0x80..)
}

/// The `B7`, `B7:C9`, `B:C` or `7:9` that `text` starts with, and its length.
pub(super) fn corners(text: &str) -> Option<(Corner, Option<Corner>, usize)> {
    let (one, rest) = corner(text.as_bytes())?;
    let kind = |corner: Corner| (corner.row.is_some(), corner.col.is_some());
    match rest.strip_prefix(b":").and_then(corner) {
        Some((other, rest)) if kind(other) == kind(one) => Some((one, Some(other), text.len() - rest.len())),
        _ => (kind(one) == (true, true)).then_some((one, None, text.len() - rest.len())),
    }
}

fn corner(text: &[u8]) -> Option<(Corner, &[u8])> {
    let letter = |b: u8| b.is_ascii_alphabetic().then(|| b.to_ascii_uppercase() - b'A' + 1);
    let (col, rest) = index(text, 26, MAX_COLUMNS, letter)?;
    let (row, rest) = index(rest, 10, MAX_ROWS, |b| b.is_ascii_digit().then(|| b - b'0'))?;
    // Otherwise it only starts a name, or names a function, a sheet or a table.
    let ends = rest.first().is_none_or(|&b| !in_word(b) && !matches!(b, b'(' | b'!' | b'['));
    (ends && rest.len() < text.len()).then_some((Corner { row, col }, rest))
}

type Index<'t> = (Option<(u32, bool)>, &'t [u8]);

/// Reads a row or a column if there is one. It fails on one that is off the sheet.
fn index(text: &[u8], base: u32, limit: u32, digit: impl Fn(u8) -> Option<u8>) -> Option<Index<'_>> {
    let start = usize::from(text.first() == Some(&b'$'));
    let (mut number, mut end) = (0, start);
    while let Some(digit) = text.get(end).and_then(|&b| digit(b)) {
        number = number * base + u32::from(digit);
        end += 1;
        if number > limit {
            return None;
        }
    }
    Some(if end == start { (None, text) } else { (Some((number.checked_sub(1)?, start == 1)), &text[end..]) })
}
