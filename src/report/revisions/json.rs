//! The comparison as JSON. Its keys are a promise, as are those of the other reports.

use serde_json::{Map, Value as Json, json};

use super::{Change, Revised, Side};
use crate::sheet::Value;
use crate::tables::revisions::{Effects, What};

fn value(value: &Value) -> Json {
    match value {
        Value::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => (*number as i64).into(),
        Value::Number(number) => (*number).into(),
        Value::Bool(yes) => (*yes).into(),
        Value::Text(text) => (**text).into(),
        _ => Json::Null,
    }
}

fn sort_of(change: &Change) -> (&'static str, Option<&'static str>) {
    match change.inner.what {
        What::Removed => ("removed", None),
        What::Changed(field) => ("changed", Some(field.key)),
        What::Added => ("added", None),
    }
}

pub fn of(table: &Revised) -> Json {
    let effects = |effects: &Effects| {
        let numeric = table.headlines.iter().zip(effects).filter(|(headline, _)| headline.rest.is_some());
        let all = numeric.map(|(headline, effect)| (headline.field.key.to_owned(), json!(effect)));
        (!effects.is_empty()).then(|| all.collect::<Map<_, _>>())
    };
    let totals = table.headlines.iter().map(|headline| {
        let [old, new] = &headline.values;
        let change = old.number().zip(new.number()).map(|(old, new)| new - old);
        let total = json!({"old": value(old), "new": value(new), "change": change, "unattributed": headline.rest});
        (headline.field.key.to_owned(), total)
    });
    let changes = table.changes.iter().map(|change| {
        let ((sort, input), [old, new]) = (sort_of(change), change.inner.values.each_ref().map(value));
        json!({
            "change": sort, "linked": change.linked, "item": change.item, "input": input, "old": old, "new": new,
            "old_cell": change.cells[0], "new_cell": change.cells[1], "effects": effects(&change.inner.effects),
        })
    });
    let inputs = table.lots.iter().map(|lot| {
        let first = &table.changes[lot.inner.changes.start];
        let ((sort, input), count) = (sort_of(first), lot.inner.changes.len());
        json!({"change": sort, "linked": first.linked, "input": input, "count": count, "effects": effects(&lot.inner.effects)})
    });
    let side = |side: &Side| json!({"sheet": side.sheet, "scenario": side.scenario});
    json!({
        "kind": table.side().map(|side| side.kind.schema.kind),
        "old": table.sides[0].as_ref().map(side),
        "new": table.sides[1].as_ref().map(side),
        "totals": totals.collect::<Map<_, _>>(),
        "inputs": inputs.collect::<Vec<_>>(),
        "changes": changes.collect::<Vec<_>>(),
        "notes": table.notes,
    })
}
