//! What changed between two revisions of a workbook's tables, and how much of each headline result's change is due to it.

mod attribution;
mod matching;

use std::collections::BTreeSet;

use self::matching::Matched;
use super::Table;
use crate::recognise::field::Field;
use crate::recognise::{Column, Reading};
use crate::sheet::{Place, Value};

/// Of the old revision, then of the new.
pub type Both<T> = [T; 2];

/// On each headline in turn. `None` where it cannot be told apart from the effects of other changes.
pub type Effects = Vec<Option<f64>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    Removed,
    Changed(&'static Field),
    Added,
}

impl What {
    /// Items are removed at their old inputs, and added at their new ones.
    fn stage(self) -> u8 {
        match self {
            Self::Removed => 0,
            Self::Changed(_) => 1,
            Self::Added => 2,
        }
    }
}

#[derive(Debug)]
pub struct Change {
    /// Its table, among the [`Compared::tables`].
    pub table: usize,
    pub what: What,
    /// `None` where the item is not, and for an input of the whole table.
    pub items: Both<Option<usize>>,
    pub values: Both<Value>,
    pub places: Both<Option<Place>>,
    /// Empty when there are too many changes to try each.
    pub effects: Effects,
}

/// The changes of one sort to one table.
pub struct Lot {
    /// Their indices.
    pub changes: std::ops::Range<usize>,
    pub effects: Effects,
}

pub struct Headline {
    pub field: &'static Field,
    pub values: Both<Value>,
    /// What the lots leave of its change.
    pub rest: Option<f64>,
}

pub struct Compared<'a> {
    /// The tables that it reads, and then the table itself.
    pub tables: Vec<Both<Table<'a>>>,
    pub headlines: Vec<Headline>,
    pub changes: Vec<Change>,
    pub lots: Vec<Lot>,
    /// Its items have no name, so they were matched by their figures and then by their order.
    pub is_by_order: bool,
}

/// `all` are each revision's tables, among which `pair` finds those that it reads.
pub fn compare<'a>(pair: Both<Table<'a>>, all: Both<&[Table<'a>]>) -> Compared<'a> {
    let mut tables = Vec::new();
    let reads_alike = gather(pair, all, &mut tables);
    let matched: Vec<Matched> = tables.iter().map(|pair| matching::items(*pair)).collect();
    let mut changes = Vec::new();
    for (index, (pair, matched)) in tables.iter().zip(&matched).enumerate() {
        list_changes(index, pair.map(|table| table.reading), matched, &mut changes);
    }
    changes.sort_by_key(|change| change.what.stage());
    let is_by_order = matched.last().is_some_and(|matched| matched.is_by_order);
    let mut next = 0;
    let lots = changes.chunk_by(|one, other| (one.table, one.what) == (other.table, other.what)).map(|lot| {
        next += lot.len();
        Lot { changes: next - lot.len()..next, effects: Vec::new() }
    });
    let mut compared = Compared { lots: lots.collect(), headlines: headlines(pair), tables, changes, is_by_order };
    // Other tables call such an item by its rank, which a hybrid of the two lists would shift.
    let is_reranked = compared.tables.iter().zip(&matched).any(|([old, _], matched)| {
        old.kind.schema.inputs.iter().any(|field| field.identifies) && !matched.keeps_ranks()
    });
    if reads_alike && !is_reranked {
        attribution::share_out(&mut compared, &matched);
    }
    for (index, headline) in compared.headlines.iter_mut().enumerate() {
        let [Some(old), Some(new)] = headline.values.each_ref().map(Value::number) else { continue };
        let rest = new - old - compared.lots.iter().filter_map(|lot| *lot.effects.get(index)?).sum::<f64>();
        headline.rest = Some(if rest.abs() > 1e-11 * old.abs().max(new.abs()) { rest } else { 0.0 });
    }
    compared
}

/// Returns false if one of the two reads a table that the other does not.
fn gather<'a>(pair: Both<Table<'a>>, all: Both<&[Table<'a>]>, tables: &mut Vec<Both<Table<'a>>>) -> bool {
    let [old, new] = pair.map(|table| &table.reading.outline().links);
    let mut reads_alike = old.len() == new.len();
    for (link, id) in old {
        let other = new.iter().find(|(other, _)| other.name == link.name).map(|(_, id)| all[1][*id]);
        match other.filter(|other| other.kind.schema == all[0][*id].kind.schema) {
            Some(other) => reads_alike &= gather([all[0][*id], other], all, tables),
            None => reads_alike = false,
        }
    }
    tables.push(pair);
    reads_alike
}

fn headlines(pair: Both<Table>) -> Vec<Headline> {
    let mut seen = BTreeSet::new();
    let shown = pair
        .iter()
        .rev()
        .flat_map(|table| &table.results.totals)
        .filter(|total| total.is_headline() && total.value != Value::Empty && seen.insert(total.field.key));
    let value = |table: Table, key| table.results.total(key).map_or(Value::Empty, |total| total.value.clone());
    shown
        .map(|total| Headline {
            field: total.field,
            values: pair.map(|table| value(table, total.field.key)),
            rest: None,
        })
        .collect()
}

fn list_changes(table: usize, readings: Both<&Reading>, matched: &Matched, changes: &mut Vec<Change>) {
    let mut add = |what, items: Both<Option<usize>>, values| {
        let place = |side: usize| match (what, items[side]) {
            (What::Changed(field), Some(item)) => Some(readings[side].place(field.key, item)),
            (What::Changed(field), None) => match readings[side].parameter(field.key) {
                Some(parameter) => parameter.source.place(),
                None => readings[side].has(field.key).then(|| readings[side].origin(field.key)),
            },
            (_, item) => item.map(|item| readings[side].place(crate::recognise::field::NAME, item)),
        };
        changes.push(Change { table, what, items, values, places: [0, 1].map(place), effects: Vec::new() });
    };
    matched.removed.iter().for_each(|&item| add(What::Removed, [Some(item), None], Default::default()));
    matched.added.iter().for_each(|&item| add(What::Added, [None, Some(item)], Default::default()));
    let mut seen = BTreeSet::new();
    let parameters =
        readings.iter().flat_map(|reading| &reading.inputs.parameters).map(|parameter| parameter.values.field);
    let columns = readings.iter().flat_map(|reading| &reading.inputs.columns).map(|column| column.values.field);
    for field in parameters.chain(columns).filter(|field| seen.insert(field.key)) {
        let single = |reading: &Reading| reading.parameter(field.key).map_or(Value::Empty, |own| own.value().clone());
        match readings.map(|reading| reading.column(field.key)) {
            [Some(old), Some(new)]
                if old.width() == new.width() && (old.width() == 1 || old.heading == new.heading) =>
            {
                for &[one, other] in &matched.pairs {
                    if !matching::are_same(old.of_item(one), new.of_item(other)) {
                        add(What::Changed(field), [Some(one), Some(other)], [summed(old, one), summed(new, other)]);
                    }
                }
            }
            [None, None] if matching::are_same(&[single(readings[0])], &[single(readings[1])]) => {}
            _ => add(What::Changed(field), [None; 2], readings.map(single)),
        }
    }
}

/// An item's value, or its total over the periods.
fn summed(column: &Column, item: usize) -> Value {
    match column.of_item(item) {
        [value] => value.clone(),
        periods => periods.iter().filter_map(Value::number).sum::<f64>().into(),
    }
}
