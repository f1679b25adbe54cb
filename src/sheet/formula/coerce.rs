//! How Excel turns one type into another, and how it compares them.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::datum::{Evaluated, unsupported};
use crate::sheet::{CellError, Value};

/// The most characters that a cell holds.
pub const MAX_TEXT: usize = 32_767;

const MONTHS: &str = "january february march april may june july august september october november december \
    janvier février mars avril mai juin juillet août septembre octobre novembre décembre";

pub fn number(value: &Value) -> Evaluated<f64> {
    match value {
        Value::Number(number) => Ok(*number),
        Value::Empty => Ok(0.0),
        Value::Bool(truth) => Ok(f64::from(*truth)),
        Value::Text(text) => number_in(text)?.ok_or(CellError::Value.into()),
        Value::Error(error) => Err((*error).into()),
    }
}

/// The number that a text spells, or `None` if it spells none in any locale.
pub fn number_in(text: &str) -> Evaluated<Option<f64>> {
    match plain_number(text) {
        None if may_be_local_number(text.trim()) => unsupported(format!("reading the text \"{text}\" as a number")),
        number => Ok(number),
    }
}

/// A number as a formula would write it, such as `-1.5E3` or `12%`.
pub fn plain_number(text: &str) -> Option<f64> {
    let text = text.trim_matches(' ');
    let (digits, divisor) = text.strip_suffix('%').map_or((text, 1.0), |digits| (digits.trim_end_matches(' '), 100.0));
    let number = digits.parse::<f64>().ok().filter(|number| number.is_finite())?;
    // Excel drops digits past the fifteenth, so that long serial numbers collide.
    let mantissa = digits.bytes().take_while(|b| !b.eq_ignore_ascii_case(&b'e')).filter(u8::is_ascii_digit);
    mantissa.skip_while(|&b| b == b'0').skip(15).all(|b| b == b'0').then_some(number / divisor)
}

/// Whether some locale may read a date, a time, an amount or a grouped number here.
fn may_be_local_number(text: &str) -> bool {
    if text.len() > 60 || !text.bytes().any(|b| b.is_ascii_digit()) {
        return false;
    }
    let lower = text.to_lowercase();
    let starts_with_digit = !lower.starts_with(char::is_alphabetic);
    let numeric_word = |word: &str| {
        (starts_with_digit && ["e", "a", "p", "am", "pm"].contains(&word))
            || (word.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(word)))
    };
    let is_part_number = starts_with_digit
        && !lower.starts_with('-')
        && !lower.ends_with('-')
        && lower.contains('-')
        && lower.bytes().all(|b| b.is_ascii_digit() || b == b'-')
        && (lower.split('-').count() > 3 || lower.split('-').any(|group| group.len() == 3 || group.len() > 4));
    !is_part_number && lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).all(numeric_word)
}

/// The logical value that a text spells. The French words are logical values only in a French Excel.
pub fn truth_in(text: &str) -> Evaluated<Option<bool>> {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    if is("VRAI") || is("FAUX") {
        return unsupported(format!("reading the text \"{text}\" as a logical value"));
    }
    Ok((is("TRUE") || is("FALSE")).then(|| is("TRUE")))
}

pub fn truth(value: &Value) -> Evaluated<bool> {
    match value {
        Value::Text(text) => truth_in(text)?.ok_or(CellError::Value.into()),
        other => Ok(number(other)? != 0.0),
    }
}

pub fn text(value: &Value) -> Evaluated<Cow<'_, str>> {
    Ok(match value {
        Value::Text(text) => Cow::Borrowed(text),
        Value::Empty => "".into(),
        Value::Bool(truth) => if *truth { "TRUE" } else { "FALSE" }.into(),
        Value::Number(number) => spelt(*number).into(),
        Value::Error(error) => return Err((*error).into()),
    })
}

/// Fifteen digits, in scientific form where the plain one would pass twenty characters.
fn spelt(number: f64) -> String {
    let shown = fifteen_digits(number) + 0.0;
    let plain = shown.to_string();
    if plain.trim_start_matches('-').len() <= 20 {
        return plain;
    }
    let scientific = format!("{shown:E}");
    let (digits, exponent) = scientific.split_once('E').unwrap_or((&scientific, "0"));
    format!("{digits}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

/// A text result, which is `#VALUE!` if no cell could hold it.
pub fn text_value(text: String) -> Evaluated<Value> {
    if text.len() > MAX_TEXT && text.chars().count() > MAX_TEXT {
        Err(CellError::Value.into())
    } else {
        Ok(text.into())
    }
}

/// A numeric result. Excel has no infinity, no negative zero and no subnormal number.
pub fn number_value(number: f64) -> Value {
    if number.abs() < f64::MIN_POSITIVE { Value::Number(0.0) } else { number.into() }
}

pub fn fifteen_digits(number: f64) -> f64 {
    format!("{number:.14e}").parse().ok().filter(|rounded: &f64| rounded.is_finite()).unwrap_or(number)
}

/// The comparison operators see fifteen digits.
pub fn compare_numbers(one: f64, other: f64) -> Ordering {
    let close = (one - other).abs() <= 1e-14 * one.abs();
    if one == other || (close && fifteen_digits(one) == fifteen_digits(other)) {
        return Ordering::Equal;
    }
    one.total_cmp(&other)
}

pub fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_lowercase)
}

pub fn same_text(one: &str, other: &str) -> bool {
    if one.is_ascii() && other.is_ascii() { one.eq_ignore_ascii_case(other) } else { folded(one).eq(folded(other)) }
}

/// Text sorts by the locale's collation, which is certain only for spaces, digits and plain letters.
fn compare_texts(one: &str, other: &str) -> Evaluated<Ordering> {
    let plain = |c: Option<char>| c.is_none_or(|c| c.is_ascii_alphanumeric() || c == ' ');
    let (mut one, mut other) = (folded(one), folded(other));
    loop {
        match (one.next(), other.next()) {
            (None, None) => return Ok(Ordering::Equal),
            (left, right) if left == right => {}
            (left, right) if plain(left) && plain(right) => return Ok(left.cmp(&right)),
            _ => return unsupported("ordering text with accents or punctuation"),
        }
    }
}

/// Numbers come before text, and text before logical values. An empty cell is the zero of the other's type.
pub fn compare(one: &Value, other: &Value) -> Evaluated<Ordering> {
    Ok(match (one, other) {
        (Value::Error(error), _) | (_, Value::Error(error)) => return Err((*error).into()),
        (Value::Text(one), Value::Text(other)) => compare_texts(one, other)?,
        (Value::Text(text), Value::Empty) => text.len().cmp(&0),
        (Value::Empty, Value::Text(text)) => 0.cmp(&text.len()),
        (Value::Number(_), Value::Text(_) | Value::Bool(_)) | (Value::Text(_), Value::Bool(_)) => Ordering::Less,
        (Value::Text(_) | Value::Bool(_), Value::Number(_)) | (Value::Bool(_), Value::Text(_)) => Ordering::Greater,
        _ => compare_numbers(number(one)?, number(other)?),
    })
}

pub fn equal(one: &Value, other: &Value) -> Evaluated<bool> {
    match (one, other) {
        (Value::Text(one), Value::Text(other)) => Ok(same_text(one, other)),
        _ => Ok(compare(one, other)?.is_eq()),
    }
}
