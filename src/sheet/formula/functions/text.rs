//! Simple functions of text.

use super::Body::{Aggregate, Scalar};
use super::{Function, MANY};
use crate::sheet::formula::Evaluator;
use crate::sheet::formula::coerce::{MAX_TEXT, number, text, text_value};
use crate::sheet::formula::datum::{Datum, Evaluated, unsupported};
use crate::sheet::{CellError, Value};

pub fn find(name: &str) -> Option<Function> {
    Some(match name {
        "CONCATENATE" => (1..=MANY, Scalar(|v| text_value(v.iter().map(text).collect::<Evaluated<_>>()?))),
        "CONCAT" => (1..=MANY, Aggregate(join)),
        "LEN" => (1..=1, Scalar(|v| Ok(Value::Number(characters(&v[0])?.len() as f64)))),
        "LEFT" => (1..=2, Scalar(|v| Ok(part(&characters(&v[0])?, 0, v.get(1).map_or(Ok(1), length)?)))),
        "RIGHT" => (1..=2, Scalar(right)),
        "MID" => (3..=3, Scalar(|v| Ok(part(&characters(&v[0])?, position(&v[1])?, length(&v[2])?)))),
        "TRIM" => (1..=1, Scalar(trim)),
        "UPPER" => (1..=1, Scalar(|v| recased(&v[0], char::to_uppercase))),
        "LOWER" => (1..=1, Scalar(|v| recased(&v[0], char::to_lowercase))),
        "EXACT" => (2..=2, Scalar(|v| Ok(Value::Bool(text(&v[0])? == text(&v[1])?)))),
        "SUBSTITUTE" => (3..=4, Scalar(substitute)),
        "VALUE" => (1..=1, Scalar(value)),
        _ => return None,
    })
}

fn characters(value: &Value) -> Evaluated<Vec<char>> {
    let characters: Vec<char> = text(value)?.chars().collect();
    // Such a character counts for one or for two, by the version of Excel.
    if characters.iter().any(|c| c.len_utf16() > 1) { unsupported("counting emoji") } else { Ok(characters) }
}

fn length(value: &Value) -> Evaluated<usize> {
    let length = number(value)?;
    if length < 0.0 { Err(CellError::Value.into()) } else { Ok(length as usize) }
}

fn position(value: &Value) -> Evaluated<usize> {
    length(value)?.checked_sub(1).ok_or(CellError::Value.into())
}

fn part(characters: &[char], start: usize, length: usize) -> Value {
    characters.iter().skip(start).take(length).collect::<String>().into()
}

fn right(values: &[Value]) -> Evaluated<Value> {
    let (characters, length) = (characters(&values[0])?, values.get(1).map_or(Ok(1), length)?);
    Ok(part(&characters, characters.len().saturating_sub(length), length))
}

fn trim(values: &[Value]) -> Evaluated<Value> {
    Ok(text(&values[0])?.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into())
}

/// Excel maps one character to one, so `ß` stays, and it leaves the micro sign alone.
fn recased<I: ExactSizeIterator<Item = char>>(value: &Value, change: fn(char) -> I) -> Evaluated<Value> {
    let one = |c| if c != 'µ' && change(c).len() == 1 { change(c).next().unwrap_or(c) } else { c };
    Ok(text(value)?.chars().map(one).collect::<String>().into())
}

fn substitute(values: &[Value]) -> Evaluated<Value> {
    let (whole, old, new) = (text(&values[0])?, text(&values[1])?, text(&values[2])?);
    let instance = values.get(3).map(position).transpose()?;
    let found = whole.match_indices(&*old).enumerate();
    let (mut result, mut done) = (String::new(), 0);
    for (_, (start, _)) in found.filter(|(count, _)| !old.is_empty() && instance.is_none_or(|wanted| wanted == *count))
    {
        if result.len() > 4 * MAX_TEXT {
            return Err(CellError::Value.into());
        }
        result.extend([&whole[done..start], &new]);
        done = start + old.len();
    }
    text_value(result + &whole[done..])
}

fn value(values: &[Value]) -> Evaluated<Value> {
    if matches!(values[0], Value::Bool(_)) {
        Err(CellError::Value.into())
    } else {
        number(&values[0]).map(Value::Number)
    }
}

fn join(ev: &Evaluator, data: &[Datum]) -> Evaluated<Value> {
    let mut joined = String::new();
    for datum in data {
        ev.each(datum, &mut |_, value| {
            joined.push_str(&text(value)?);
            if joined.len() > 4 * MAX_TEXT { Err(CellError::Value.into()) } else { Ok(()) }
        })?;
    }
    ev.spend(joined.len())?;
    text_value(joined)
}
