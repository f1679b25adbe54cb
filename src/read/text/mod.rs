//! CSV and TSV.

mod encoding;
mod fields;
mod separator;
#[cfg(test)]
mod tests;

use fields::Fields;

use super::collect::Collector;
use super::{Lookalike, ReadError, Result};
use crate::sheet::{Cell, FileFormat, Sheet, Value, Workbook};

/// How much of the start of a file says what kind it is.
const SNIFFED_CHARACTERS: usize = 4096;

pub fn read(bytes: &[u8]) -> Result<Workbook> {
    let (decoded, assumed_encoding) = encoding::decode(bytes)?;
    let text = decoded.trim_start_matches('\u{FEFF}');
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1A}', '\r', '\n']);
    if text.trim().is_empty() {
        return Err(ReadError::Empty);
    }
    if let Some(kind) = lookalike(text) {
        return Err(kind.into());
    }
    let mut fields = match separator::declared(text) {
        Some((separator, rest)) => Fields::new(rest, Some(separator), 2),
        None => Fields::new(text, separator::detect(text), 1),
    };
    let mut collector = Collector::new(FileFormat::Text);
    collector.book.assumed_encoding = assumed_encoding;
    let (mut row, mut col) = (0, 0);
    while let Some(field) = fields.next_field()? {
        collector.put(row, Cell { col, value: value(&field.text), ..Cell::default() })?;
        (row, col) = if field.ends_row { (row + 1, 0) } else { (row, col + 1) };
    }
    collector.end_sheet(Sheet { name: "Sheet1".into(), ..Sheet::default() })?;
    collector.finish()
}

fn lookalike(text: &str) -> Option<Lookalike> {
    let start: String = text.trim_start().chars().take(SNIFFED_CHARACTERS).map(|c| c.to_ascii_lowercase()).collect();
    let controls = start.bytes().filter(|byte| byte.is_ascii_control() && !b"\t\n\r\x0B\x0C".contains(byte)).count();
    let web_tags = ["<!doctype html", "<html", "<head>", "<body", "<meta ", "<table"];
    if text.contains('\0') || controls > 1 + start.len() / 50 {
        Some(Lookalike::Binary)
    } else if start.starts_with("{\\rtf") {
        Some(Lookalike::Word)
    } else if start.starts_with("<?xml") && !start.contains("<html") {
        Some(Lookalike::Xml)
    } else if start.starts_with("mime-version:")
        || (start.starts_with('<') && web_tags.iter().any(|tag| start.contains(tag)))
    {
        Some(Lookalike::Html)
    } else {
        (start.starts_with('<') && start.contains("xmlns")).then_some(Lookalike::Xml)
    }
}

fn value(text: &str) -> Value {
    if text.is_empty() {
        return Value::Empty;
    }
    if let Some(number) = whole_number(text) {
        return Value::Number(number);
    }
    // `="007"` is how a CSV file asks Excel to keep text as it is. `="a"&"b"` is not that.
    match text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if !inner.replace("\"\"", "").contains('"') => inner.replace("\"\"", "\"").into(),
        _ => text.into(),
    }
}

/// A number that means the same in every locale, and that would be written back as it was typed.
fn whole_number(text: &str) -> Option<f64> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let canonical = text == "0" || (digits.len() <= 15 && digits.starts_with(|c| matches!(c, '1'..='9')));
    if canonical { text.parse::<i64>().ok().map(|number| number as f64) } else { None }
}
