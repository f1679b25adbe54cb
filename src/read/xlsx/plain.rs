//! Decodes a cell or a string that is written the way spreadsheets write them, with no XML parser.
//!
//! Anything else gives `None`, and is left to calamine or to the parser.

use std::borrow::Cow;

use quick_xml::escape::unescape;

use super::unescaped;
use crate::sheet::{At, MAX_COLUMNS};

#[derive(Default)]
pub struct PlainCell<'a> {
    pub at: At,
    pub style: usize,
    /// Its `t` attribute.
    pub kind: &'a [u8],
    pub value: Option<Cow<'a, str>>,
    pub formula: Option<Cow<'a, str>>,
    /// The group of a shared formula.
    pub group: Option<usize>,
    /// The range of an array formula.
    pub array: Option<&'a [u8]>,
}

fn until(bytes: &[u8], end: u8) -> Option<(&[u8], &[u8])> {
    Some(bytes.split_at(bytes.iter().position(|&byte| byte == end)?))
}

pub fn whole(digits: &[u8]) -> Option<usize> {
    let add = |sum: usize, digit: &u8| digit.is_ascii_digit().then(|| 10 * sum + usize::from(digit - b'0'));
    (1..=9).contains(&digits.len()).then(|| digits.iter().try_fold(0, add))?
}

fn address(text: &[u8]) -> Option<At> {
    let (letters, digits) = text.split_at(text.iter().take(3).take_while(|byte| byte.is_ascii_uppercase()).count());
    let col = letters.iter().fold(0, |col, letter| 26 * col + u32::from(letter - b'@')).checked_sub(1)?;
    (col < MAX_COLUMNS).then_some(At::new(whole(digits)?.checked_sub(1)? as u32, col))
}

/// Reads the rest of a tag. Gives what follows it, and whether the element has a content.
fn attributes<'a>(
    mut rest: &'a [u8],
    mut on: impl FnMut(&'a [u8], &'a [u8]) -> Option<()>,
) -> Option<(&'a [u8], bool)> {
    loop {
        match rest {
            [b'>', after @ ..] => return Some((after, true)),
            [b'/', b'>', after @ ..] | [b' ', b'/', b'>', after @ ..] => return Some((after, false)),
            [b' ', after @ ..] => {
                let (name, after) = until(after, b'=')?;
                let (value, after) = until(after.strip_prefix(b"=\"")?, b'"')?;
                on(name, value)?;
                rest = &after[1..];
            }
            _ => return None,
        }
    }
}

/// The text up to the tag `end`, and what follows that tag.
fn content<'a>(bytes: &'a [u8], end: &[u8]) -> Option<(Cow<'a, str>, &'a [u8])> {
    // A parser would turn a carriage return into a line feed.
    let stop = bytes.iter().position(|byte| matches!(byte, b'<' | b'&' | b'\r'))?;
    if let Some(after) = bytes[stop..].strip_prefix(end) {
        return Some((str::from_utf8(&bytes[..stop]).ok()?.into(), after));
    }
    let (text, rest) = until(bytes, b'<').filter(|(text, _)| !text.contains(&b'\r'))?;
    Some((unescape(str::from_utf8(text).ok()?).ok()?, rest.strip_prefix(end)?))
}

/// A `t` element as the text that it stands for.
pub fn shown(text: Cow<'_, str>, keeps_space: bool) -> Cow<'_, str> {
    let kept = if keeps_space { &*text } else { text.trim_matches([' ', '\t', '\r', '\n']) };
    if kept.len() == text.len() && !kept.contains('_') { text } else { unescaped(kept).into() }
}

/// A string of one run, after its opening tag and up to the tags `end`.
fn string<'a>(bytes: &'a [u8], end: &[u8]) -> Option<(Cow<'a, str>, &'a [u8])> {
    let kept = bytes.strip_prefix(b"<t xml:space=\"preserve\">");
    let (text, rest) = content(kept.or_else(|| bytes.strip_prefix(b"<t>"))?, end)?;
    Some((shown(text, kept.is_some()), rest))
}

/// The shared string that `bytes` start with, and what follows it.
pub fn shared_string(bytes: &[u8]) -> Option<(Cow<'_, str>, &[u8])> {
    string(bytes.trim_ascii_start().strip_prefix(b"<si>")?, b"</t></si>")
}

/// The cell that `bytes` start with, and what follows it.
pub fn cell(bytes: &[u8]) -> Option<(PlainCell<'_>, &[u8])> {
    let (mut cell, mut at) = (PlainCell::default(), None);
    let (mut rest, has_content) = attributes(bytes.trim_ascii_start().strip_prefix(b"<c")?, |name, value| {
        match name {
            b"r" => at = address(value),
            b"s" => cell.style = whole(value)?,
            b"t" => cell.kind = value,
            b"cm" | b"vm" => {}
            _ => return None,
        }
        Some(())
    })?;
    cell.at = at?;
    if !has_content {
        return Some((cell, rest));
    }
    if let Some(tag) = rest.strip_prefix(b"<f") {
        rest = formula(tag, &mut cell)?;
    }
    if cell.kind == b"inlineStr" {
        let (text, after) = string(rest.strip_prefix(b"<is>")?, b"</t></is>")?;
        (cell.value, rest) = (Some(text), after);
    } else if let Some(tag) = rest.strip_prefix(b"<v") {
        let (after, has_content) = attributes(tag, |name, _| (name == b"xml:space").then_some(()))?;
        let (text, after) = if has_content { content(after, b"</v>")? } else { ("".into(), after) };
        (cell.value, rest) = (Some(if cell.kind == b"str" { shown(text, true) } else { text }), after);
    }
    Some((cell, rest.strip_prefix(b"</c>")?))
}

fn formula<'a>(tag: &'a [u8], cell: &mut PlainCell<'a>) -> Option<&'a [u8]> {
    let (mut kind, mut range, mut group) = (&b"normal"[..], None, None);
    let (rest, has_content) = attributes(tag, |name, value| {
        match name {
            b"t" => kind = value,
            b"ref" => range = Some(value),
            b"si" => group = whole(value),
            b"ca" | b"aca" => {}
            _ => return None,
        }
        Some(())
    })?;
    match kind {
        b"normal" => {}
        b"shared" => cell.group = Some(group?),
        b"array" => cell.array = Some(range?),
        _ => return None,
    }
    let (text, rest) = if has_content { content(rest, b"</f>")? } else { ("".into(), rest) };
    cell.formula = Some(text);
    Some(rest)
}
