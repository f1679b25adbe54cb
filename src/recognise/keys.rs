//! Finds the two columns by which a list names the items of a table, and spells those names one way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::field::{Field, Measure, NAME};
use super::header::HeaderColumn;
use super::headings::Heading;
use super::layout::Layout;
use super::reading::Column;
use super::scan::{Scan, plain_text};
use super::values::{Cleaning, Raw};
use super::vocabulary::{Level, Sense};
use super::words::folded;
use crate::sheet::{At, Place, Value};

/// How many columns of each side are tried, and how many of the list's rows.
const MOST_COLUMNS: usize = 12;
const MOST_RECORDS: usize = 2000;

/// Equal for two spellings of one part number: case, accents, spaces and leading zeros aside.
fn loosely(value: &Value) -> String {
    let text: String = folded(&plain_text(value)).split_whitespace().collect();
    let is_number = text.bytes().all(|byte| byte.is_ascii_digit()) && text.contains(|c| c != '0');
    if is_number { text.trim_start_matches('0').to_owned() } else { text }
}

/// A column that may hold the key.
#[derive(Clone)]
pub struct KeyColumn {
    col: u32,
    text: String,
    /// `None` if its heading says nothing of it.
    level: Option<Level>,
    keys: Vec<String>,
}

fn key_columns(scan: &Scan, table: &Layout, field: &Field, rows: &[u32]) -> Vec<KeyColumn> {
    let header = &table.header;
    let may_name = |own: &Field| {
        [NAME, field.key].contains(&own.key) || own.is_incidental && own.measure == Measure::Text && !own.is_unused
    };
    let named = header.inputs.iter().filter(|headed| may_name(headed.sense.field));
    let unread = header.unread.iter().map(|heading| (heading.col, &heading.text));
    let level = |col: u32, text: &str| {
        let senses = scan.senses(text, Place::new(header.sheet, header.area.last.row, col));
        senses.iter().filter(|sense| sense.field == field).map(|sense| sense.level).max()
    };
    let mut columns: Vec<_> = named
        .map(|headed| (headed.col, &headed.text))
        .chain(unread)
        .map(|(col, text)| (level(col, text), col, text))
        .collect();
    columns.sort_by_key(|(level, col, _)| (std::cmp::Reverse(*level), *col));
    let best = columns.first().and_then(|(level, ..)| *level);
    let column = |(level, col, text): (Option<Level>, u32, &String)| {
        let values = rows.iter().map(|&row| Raw::input(scan, Place::new(header.sheet, row, col)).value);
        // Under an unknown heading, small numbers would match by chance.
        let keys = values.filter(|value| level.is_some() || value.text().is_some_and(|text| text.len() > 2));
        KeyColumn {
            col,
            text: text.clone(),
            level,
            keys: keys.map(|value| loosely(&value)).filter(|key| !key.is_empty()).collect(),
        }
    };
    columns
        .into_iter()
        .filter(|(level, ..)| best != Some(Level::Mapped) || *level == best)
        .take(MOST_COLUMNS)
        .map(column)
        .collect()
}

/// The table's column and the list's, if some two share their values.
pub fn matching_columns(scan: &Scan, table: &Layout, list: &Layout, key: &Field) -> Option<(KeyColumn, KeyColumn)> {
    let name = table.header.schema.inputs.iter().find(|field| field.key == NAME)?;
    let sample: Vec<u32> = list.body.rows.iter().copied().step_by(list.body.rows.len() / MOST_RECORDS + 1).collect();
    let (own, theirs) = (key_columns(scan, table, name, &table.body.rows), key_columns(scan, list, key, &sample));
    let mut pairs = Vec::new();
    for own in &own {
        let names: FxHashSet<&String> = own.keys.iter().collect();
        for theirs in &theirs {
            let matched = theirs.keys.iter().filter(|key| names.contains(key)).count();
            let level = own.level.min(theirs.level);
            if matched > 0 && (level >= Some(Level::Strong) || 2 * matched >= sample.len()) {
                pairs.push((matched, (names.len(), level, matched), own, theirs));
            }
        }
    }
    // A description may match more rows than the part number does, but it tells fewer items apart.
    let most = pairs.iter().map(|(matched, ..)| *matched).max()?;
    let likely = pairs.into_iter().rev().filter(|(matched, ..)| 2 * matched >= most);
    likely.max_by_key(|(_, merit, ..)| *merit).map(|(.., own, theirs)| (own.clone(), theirs.clone()))
}

/// Makes `column` the one that a table reads as `field`.
pub fn assign(table: &mut Layout, field: &'static Field, column: &KeyColumn) {
    let header = &mut table.header;
    for old in header.inputs.extract_if(.., |headed| headed.sense.field.key == field.key) {
        header.unread.push(Heading { col: old.col, text: old.text, senses: [].into(), has_figure: false, run: None });
    }
    header.unread.retain(|heading| heading.col != column.col);
    header.inputs.retain(|headed| headed.col != column.col || !headed.sense.field.is_incidental);
    header.unread.sort_by_key(|heading| heading.col);
    let sense = Sense { field, level: Level::Mapped, inverse: false, unit: None };
    header.inputs.push(HeaderColumn::new(column.col, &column.text, sense));
}

/// Gives each of a list's keys the very spelling of the item that it names, so that a formula finds it too.
pub fn respell(keys: &mut Column, rows: &[u32], names: &[Value]) {
    let mut spellings: FxHashMap<String, Vec<&Value>> = FxHashMap::default();
    names
        .iter()
        .filter(|name| !name.is_blank())
        .for_each(|name| spellings.entry(loosely(name)).or_default().push(name));
    let is_same = |name: &Value, key: &Value| match (name, key) {
        (Value::Text(name), Value::Text(key)) => name.eq_ignore_ascii_case(key),
        _ => name == key,
    };
    for (record, key) in keys.values.all.iter_mut().enumerate() {
        let Some(fitting) = spellings.get(&loosely(key)) else { continue };
        let exact = fitting.iter().find(|name| is_same(name, key));
        // "7" may be "07" or "007". It is left as it is, and reported as a part that is not listed.
        let Some(name) = exact.or(fitting.first().filter(|first| fitting.iter().all(|name| is_same(name, first))))
        else {
            continue;
        };
        if exact.is_none() {
            let at = At::new(rows[record], keys.col.unwrap_or_default());
            keys.values.cleaned.entry(record).or_insert(Cleaning::Typed(at, key.clone()));
        }
        *key = (*name).clone();
    }
}
