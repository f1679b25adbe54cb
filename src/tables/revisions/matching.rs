//! Which item of the new revision each item of the old one has become.

use std::collections::{HashSet, VecDeque};

use rustc_hash::FxHashMap;

use super::Both;
use crate::recognise::field::NAME;
use crate::recognise::{Reading, folded, plain_text};
use crate::sheet::Value;
use crate::tables::Table;

#[derive(Default)]
pub struct Matched {
    /// In the new order.
    pub pairs: Vec<Both<usize>>,
    pub removed: Vec<usize>,
    pub added: Vec<usize>,
    pub is_by_order: bool,
}

impl Matched {
    pub fn keeps_ranks(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty() && self.pairs.iter().all(|[old, new]| old == new)
    }

    /// Pairs the items left that have one key, in their order.
    fn pair_by(&mut self, key: impl Fn(usize, usize) -> String) {
        let mut waiting: FxHashMap<String, VecDeque<usize>> = FxHashMap::default();
        self.removed.iter().for_each(|&item| waiting.entry(key(0, item)).or_default().push_back(item));
        let pairs = &mut self.pairs;
        self.added.retain(|&item| {
            let old = waiting.get_mut(&key(1, item)).and_then(VecDeque::pop_front);
            pairs.extend(old.map(|old| [old, item]));
            old.is_none()
        });
        self.removed = waiting.into_values().flatten().collect();
        self.removed.sort_unstable();
    }
}

/// Two ways to write a quantity, as days and as hours, differ in their last digits.
fn spelt(value: &Value) -> String {
    value.number().map_or_else(|| folded(plain_text(value).trim()), |number| format!("{number:.11e}"))
}

pub fn are_same(old: &[Value], new: &[Value]) -> bool {
    old.iter().zip(new).all(|(old, new)| old == new || spelt(old) == spelt(new))
}

fn name(reading: &Reading, item: usize) -> String {
    reading.name(item).map_or(String::new(), |name| folded(&name).split_whitespace().collect::<Vec<_>>().join(" "))
}

pub fn items(tables: Both<Table>) -> Matched {
    let readings = tables.map(|table| table.reading);
    let [removed, added] = readings.map(|reading| (0..reading.count()).collect());
    let mut matched = Matched { removed, added, ..Matched::default() };
    let keys = readings[0].inputs.columns.iter().map(|column| column.values.field.key);
    let shared: Vec<&str> = keys.filter(|key| *key != NAME && readings[1].column(key).is_some()).collect();
    let figures = |side: usize, item: usize| {
        let values = shared.iter().filter_map(|key| readings[side].column(key)).flat_map(|column| column.of_item(item));
        values.map(spelt).collect::<Vec<_>>().join("|")
    };
    let is_named = readings.iter().all(|reading| reading.has(NAME));
    let is_unique = |reading: &&Reading| {
        let mut seen = HashSet::new();
        (0..reading.count()).all(|item| seen.insert(name(reading, item)))
    };
    matched.pair_by(|side, item| format!("{}|{}", name(readings[side], item), figures(side, item)));
    // The rows of a log have no key: one that differs is another row.
    if tables[0].kind.distinct_items || is_named && readings.iter().all(is_unique) {
        if is_named {
            matched.pair_by(|side, item| name(readings[side], item));
        }
        matched.pair_by(figures);
        if !is_named {
            matched.is_by_order = true;
            matched.pair_by(|_, _| String::new());
        }
    }
    matched.pairs.sort_unstable_by_key(|[_, new]| *new);
    matched
}
