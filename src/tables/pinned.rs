//! A condition, a law, a stock number or a supplier decides the text of a formula, which must not outlive it.

use crate::recognise::Reading;
use crate::recognise::field::Field;
use crate::sheet::Value;
use crate::sheet::formula::{Expr, MAX_TEXT};

/// `formula`, that of `item`, while each of `cells` holds what it does now, and #N/A afterwards.
pub fn to(
    reading: &Reading,
    item: usize,
    cells: impl IntoIterator<Item = (&'static Field, usize)>,
    formula: &str,
) -> String {
    let test = |(field, row): (&Field, usize)| {
        let cell = if row == item { field.key.to_owned() } else { format!("{}_at_{row}", field.key) };
        Some(match &reading.column(field.key)?.values.all[row] {
            Value::Error(_) => return None,
            Value::Empty => format!("{cell}=\"\""),
            Value::Text(text) if text.len() > MAX_TEXT => format!("LEN({cell})={}", text.encode_utf16().count()),
            value => format!("{cell}={}", Expr::Constant(value.clone())),
        })
    };
    match &cells.into_iter().filter_map(test).collect::<Vec<_>>()[..] {
        _ if formula == "NA()" => formula.to_owned(),
        [] => formula.to_owned(),
        [test] => format!("IF({test},{formula},NA())"),
        tests => format!("IF(AND({}),{formula},NA())", tests.join(",")),
    }
}
