//! One cell element, from its opening tag to its end.

use std::mem;

use super::formula;
use super::styles::Styles;
use crate::read::collect::Collector;
use crate::read::dates::{self, Epoch};
use crate::read::xml::{Tag, is_true, unescaped};
use crate::read::{Limit, ReadError, Result, limits};
use crate::sheet::{At, CellError, Value};

#[derive(Default)]
pub struct OpenCell {
    pub repeats: u32,
    /// Rows and columns.
    pub merged: (u32, u32),
    pub array: Option<(u32, u32)>,
    pub formula: Option<Box<str>>,
    /// From the cell's own style.
    pub format: Option<u32>,
    /// What the type of the value calls for, if no style gives a format.
    pub implied_format: &'static str,
    /// `None` if the paragraphs hold the value.
    value: Option<Value>,
    is_error: bool,
    is_text: bool,
    text: String,
    paragraphs: usize,
    in_paragraph: bool,
}

impl OpenCell {
    pub fn new(tag: &Tag<'_>, styles: &mut Styles, collector: &mut Collector) -> Result<Self> {
        let mut cell = Self { repeats: 1, ..Self::default() };
        let (mut kind, mut number, mut moment, mut truth, mut string) = (None, None, None, None, None);
        for (name, value) in tag.attributes() {
            let count = || value.parse().unwrap_or(1).max(1);
            match name {
                // LibreOffice adds a second type, in a namespace of its own, to mark errors.
                "value-type" if value == "error" => cell.is_error = true,
                "value-type" => kind = Some(value),
                "value" => number = Some(value),
                "date-value" | "time-value" => moment = Some(value),
                "boolean-value" => truth = Some(is_true(&value)),
                "string-value" => string = Some(unescaped(value)),
                "style-name" => cell.format = Some(styles.format(&unescaped(value), collector)),
                "number-columns-repeated" => cell.repeats = count(),
                "number-rows-spanned" => cell.merged.0 = count(),
                "number-columns-spanned" => cell.merged.1 = count(),
                "number-matrix-rows-spanned" => cell.array.get_or_insert_default().0 = count(),
                "number-matrix-columns-spanned" => cell.array.get_or_insert_default().1 = count(),
                "formula" => {
                    cell.formula = formula::translate(&unescaped(value), At::default()).map(Into::into);
                    collector.book.unread_formulas += usize::from(cell.formula.is_none());
                }
                _ => {}
            }
        }
        let epoch = if collector.book.dates_from_1904 { Epoch::January1904 } else { Epoch::December1899 };
        cell.is_text = kind.as_deref() == Some("string");
        cell.value = match (kind.as_deref(), number) {
            _ if cell.is_error => None,
            (Some(kind @ ("float" | "percentage" | "currency")), Some(number)) if !number.is_empty() => {
                cell.implied_format = if kind == "percentage" { "0.00%" } else { "" };
                let number: f64 = number.trim().parse().map_err(|_| ReadError::damaged("a number is malformed"))?;
                Some(number.into())
            }
            (Some("date" | "time"), _) => moment.and_then(|text| dates::days(&text, epoch)).map(|(days, code)| {
                cell.implied_format = code;
                days.into()
            }),
            (Some("boolean"), _) => truth.map(Value::Bool),
            _ => string.filter(|text| !text.is_empty()).map(|text| Value::from(&*text)),
        };
        Ok(cell)
    }

    /// Gives `false` for a child that is not the cell's text, such as a comment or a drawing.
    pub fn open_child(&mut self, tag: &Tag<'_>) -> Result<bool> {
        match tag.name {
            "p" | "h" if self.value.is_some() => tag.skip(),
            "p" | "h" => {
                self.in_paragraph = true;
                self.paragraphs += 1;
                self.push_text(if self.paragraphs > 1 { "\n" } else { "" })?;
            }
            "annotation" | "ruby-text" => return Ok(false),
            "s" => self.push_text(&" ".repeat(tag.parsed::<u16>("c").unwrap_or(1).into()))?,
            "tab" => self.push_text("\t")?,
            "line-break" => self.push_text("\n")?,
            _ => return Ok(self.in_paragraph),
        }
        Ok(true)
    }

    pub fn close_child(&mut self, name: &str) {
        self.in_paragraph &= !matches!(name, "p" | "h");
    }

    pub fn push_text(&mut self, text: &str) -> Result<()> {
        if self.in_paragraph {
            self.text += text;
        }
        limits::check(Limit::ItemBytes, self.text.len() as u64)
    }

    pub fn take_value(&mut self, collector: &mut Collector) -> Result<Value> {
        let text = mem::take(&mut self.text);
        collector.count_text(text.len() as u64)?;
        Ok(match self.value.take() {
            Some(value) => value,
            None if self.is_error => Value::Error(error(&text)),
            None if self.is_text || !text.is_empty() || (self.paragraphs > 0 && self.formula.is_some()) => text.into(),
            None => Value::Empty,
        })
    }
}

/// The text is in the language of the program that saved the file.
fn error(text: &str) -> CellError {
    match text {
        "#NULL!" | "#NUL!" => CellError::Null,
        "#DIV/0!" => CellError::Div0,
        "#REF!" => CellError::Ref,
        "#NAME?" | "#NOM?" | "#NOM ?" => CellError::Name,
        "#NUM!" | "#NOMBRE!" | "Err:502" => CellError::Num,
        "#N/A" | "#N/D" => CellError::NotAvailable,
        _ => CellError::Value,
    }
}
