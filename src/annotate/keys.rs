//! How a formula finds an item again after its table is sorted, or has rows added or deleted.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::recognise::field::{Measure, NAME};
use crate::recognise::{Column, Reading};
use crate::sheet::formula::MAX_TEXT;
use crate::sheet::{Area, At, Value, Workbook};

pub enum Key {
    /// A value that no other row has in this column.
    Unique(u32, Value),
    /// Its place among the rows is what names it.
    Rank,
    /// Nothing names it, so it is known only while its row holds these values.
    Holding(Vec<(u32, Value)>),
}

pub struct Keys<'a> {
    book: &'a Workbook,
    reading: &'a Reading,
    /// For each set of columns tried, how many rows have each checksum.
    counts: RefCell<FxHashMap<Vec<u32>, FxHashMap<u64, u32>>>,
}

impl<'a> Keys<'a> {
    pub fn new(book: &'a Workbook, reading: &'a Reading) -> Self {
        Self { book, reading, counts: RefCell::default() }
    }

    /// `is_called` if another table calls the item by its number.
    pub fn of(&self, item: usize, is_called: bool) -> Key {
        let (outline, columns) = (self.reading.outline(), &self.reading.inputs.columns);
        let row = outline.rows[item];
        let cols = |is_wanted: &dyn Fn(&Column) -> bool| -> Vec<u32> {
            let plain = columns.iter().filter(|column| column.periods.is_none() && !column.is_new);
            plain.filter(|column| is_wanted(column)).filter_map(|column| column.col).collect()
        };
        let numbers = cols(&|column| column.values.field.identifies);
        if is_called && numbers.is_empty() && outline.schema.inputs.iter().any(|field| field.identifies) {
            return Key::Rank;
        }
        let names = cols(&|column| column.values.field.key == NAME);
        let is_typed_text = |col: &u32| {
            let cell = self.book.sheets[outline.sheet].cells.get(At::new(row, *col));
            cell.is_some_and(|cell| cell.formula.is_none() && cell.value.text().is_some())
        };
        let others = outline.unread.iter().map(|(col, _)| *col).filter(is_typed_text);
        for col in numbers.into_iter().chain(names.iter().copied()).chain(others) {
            if let Some(value) = self.value(row, col).filter(|_| self.is_unique(row, &[col])) {
                return Key::Unique(col, value);
            }
        }
        let needed = [names, cols(&|column| outline.schema.is_needed(column.values.field.key))].concat();
        let cols = match self.is_unique(row, &needed) {
            _ if self.reading.count() == 1 => Vec::new(),
            true => needed,
            false => cols(&|column| !matches!(column.values.field.measure, Measure::Choice(_))),
        };
        Key::Holding(cols.into_iter().filter_map(|col| Some((col, self.value(row, col)?))).collect())
    }

    /// What a cell will hold, if a formula can spell that.
    fn value(&self, row: u32, col: u32) -> Option<Value> {
        let at = At::new(row, col);
        let retyped = self.reading.inputs.columns.iter().filter(|column| column.col == Some(col)).find_map(|column| {
            let index = column.values.retyped.binary_search_by_key(&at, |(at, ..)| *at).ok()?;
            Some(column.values.retyped[index].1.into())
        });
        retyped.or_else(|| match self.book.sheets[self.reading.outline().sheet].cells.value(at) {
            value @ Value::Number(_) => Some(value.clone()),
            // Escapes may double its length.
            value @ Value::Text(text) if !value.is_blank() && text.len() <= MAX_TEXT / 2 => Some(value.clone()),
            _ => None,
        })
    }

    fn is_unique(&self, row: u32, cols: &[u32]) -> bool {
        let checksum = |row: u32| {
            let mut hasher = FxHasher::default();
            for &col in cols {
                match self.value(row, col) {
                    Some(Value::Number(number)) => number.to_bits().hash(&mut hasher),
                    // LibreOffice may take "07" for 7.
                    Some(Value::Text(text)) => match text.trim().parse::<f64>() {
                        Ok(number) => number.to_bits().hash(&mut hasher),
                        Err(_) if text.is_ascii() => {
                            text.bytes().for_each(|byte| char::from(byte.to_ascii_lowercase()).hash(&mut hasher))
                        }
                        Err(_) => text.chars().flat_map(char::to_lowercase).for_each(|c| c.hash(&mut hasher)),
                    },
                    _ => {}
                }
                col.hash(&mut hasher);
            }
            hasher.finish()
        };
        let mut known = self.counts.borrow_mut();
        let counts = known.entry(cols.to_vec()).or_insert_with(|| {
            let mut counts = FxHashMap::with_capacity_and_hasher(self.reading.count(), Default::default());
            self.rows(0).rows().for_each(|row| *counts.entry(checksum(row)).or_default() += 1);
            counts
        });
        counts.get(&checksum(row)) == Some(&1)
    }

    /// What a look-up goes through. It starts at the heading, so that it outlives any row.
    pub fn rows(&self, col: u32) -> Area {
        let outline = self.reading.outline();
        Area::column(col, outline.header.last.row, outline.area.last.row)
    }
}

/// What MATCH takes to find that value and no other.
pub fn without_wildcards(value: &Value) -> Value {
    match value.text().filter(|text| text.contains(['~', '*', '?'])) {
        Some(text) => text.replace('~', "~~").replace('*', "~*").replace('?', "~?").into(),
        None => value.clone(),
    }
}
