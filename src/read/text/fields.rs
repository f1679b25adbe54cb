//! Splits text into fields. The csv crate would skip empty lines and accept a quote that never closes.

use std::borrow::Cow;

use crate::read::{ReadError, Result};

pub struct Field<'a> {
    pub text: Cow<'a, str>,
    pub quoted: bool,
    pub ends_row: bool,
}

pub struct Fields<'a> {
    text: &'a str,
    /// Beyond the end once the last field is out.
    position: usize,
    /// An ASCII character. `None` for a single column.
    separator: Option<u8>,
    first_line: usize,
}

impl<'a> Fields<'a> {
    pub fn new(text: &'a str, separator: Option<u8>, first_line: usize) -> Self {
        Self { text, position: 0, separator, first_line }
    }

    pub fn next_field(&mut self) -> Result<Option<Field<'a>>> {
        let Some(rest) = self.text.get(self.position..) else { return Ok(None) };
        let quoted = rest.starts_with('"');
        let (text, length) = if quoted {
            self.quoted_field(rest).ok_or_else(|| ReadError::UnclosedQuote { line: self.line() })?
        } else {
            let length = self.bare_length(rest);
            (Cow::Borrowed(&rest[..length]), length)
        };
        let after = &rest.as_bytes()[length..];
        self.position += length + if after.starts_with(b"\r\n") { 2 } else { 1 };
        Ok(Some(Field { text, quoted, ends_row: matches!(after.first(), None | Some(b'\r' | b'\n')) }))
    }

    fn bare_length(&self, text: &str) -> usize {
        let separator = self.separator.unwrap_or(b'\n');
        text.bytes().position(|byte| byte == separator || byte == b'\r' || byte == b'\n').unwrap_or(text.len())
    }

    /// The field's text, and its length in the file.
    fn quoted_field(&self, rest: &'a str) -> Option<(Cow<'a, str>, usize)> {
        let mut close = 1 + rest[1..].find('"')?;
        while rest[close + 1..].starts_with('"') {
            close += 2 + rest[close + 2..].find('"')?;
        }
        let (inner, length) = (&rest[1..close], close + 1 + self.bare_length(&rest[close + 1..]));
        if rest[close + 1..length].trim().is_empty() {
            let text = if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner.into() };
            return Some((text, length));
        }
        // Text after the second mark: on one line these are marks that someone typed, as in `"A" type`.
        // Over several, the second one opens a later field and the first was never closed.
        let spans_fields =
            inner.contains(['\r', '\n']) || inner.bytes().last().is_some_and(|last| Some(last) == self.separator);
        (!spans_fields).then(|| (rest[..length].into(), length))
    }

    fn line(&self) -> usize {
        let before = &self.text[..self.position];
        self.first_line + before.matches(['\r', '\n']).count() - before.matches("\r\n").count()
    }
}
