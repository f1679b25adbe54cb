//! What keeps a look-up or a total that is filled down a column from taking quadratic time.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::Evaluator;
use super::coerce::{fifteen_digits, folded, plain_number};
use super::datum::{Datum, Outcome, Range, caught};
use crate::sheet::{Area, MAX_ROWS, Value};

/// A range with fewer rows is simply read again.
const SMALL: usize = 32;
const MAX_RESULTS: usize = 1 << 18;
const MAX_SORTED: usize = 16;

/// The values of one type in a row or a column, each with its position.
pub type Sorted = Rc<Vec<(usize, Value)>>;

#[derive(Default)]
pub struct Indexes {
    columns: RefCell<HashMap<(usize, u32), Column>>,
    results: RefCell<HashMap<(String, Vec<Argument>), Value>>,
    sorted: RefCell<HashMap<(Range, u8), Sorted>>,
}

#[derive(Default)]
struct Column {
    index: Option<Rc<ColumnIndex>>,
    /// The rows read since the index was built that a new one might have spared.
    waste: usize,
}

/// The rows of a whole column by their values. Building it evaluates nothing, so it cannot close a false circle.
#[derive(Default)]
struct ColumnIndex {
    rows: HashMap<u64, Vec<u32>>,
    /// Formulas whose values were not known yet.
    unsettled: Vec<u32>,
}

#[derive(PartialEq, Eq, Hash)]
enum Argument {
    Range(Range),
    Number(u64),
    Text(Arc<str>),
    Bool(bool),
    Empty,
}

/// Equal for any two values that a look-up or a criterion may take as equal.
fn key(value: &Value) -> u64 {
    let of_number = |number: f64| {
        let is_short = number.abs() < 1e15 && number.fract() == 0.0;
        (if is_short { number } else { fifteen_digits(number) } + 0.0).to_bits()
    };
    match value {
        Value::Number(number) => of_number(*number),
        Value::Text(text) => plain_number(text).map(of_number).unwrap_or_else(|| {
            let mut hasher = DefaultHasher::new();
            folded(text).for_each(|c| hasher.write_u32(c.into()));
            hasher.finish()
        }),
        _ => 1,
    }
}

impl Evaluator<'_> {
    /// Visits in order, until `visit` gives `true`, the rows of `datum` that may equal `wanted`.
    ///
    /// It gives `false`, having visited nothing, if no index serves.
    pub(super) fn each_candidate(
        &self,
        datum: &Datum,
        wanted: &Value,
        visit: &mut dyn FnMut(usize) -> Outcome<bool>,
    ) -> Outcome<bool> {
        let Some(range) = self.large_range(datum).filter(|range| range.size().1 == 1) else { return Ok(false) };
        let Some(index) = self.column_index(range)? else { return Ok(false) };
        let Area { first, last } = range.area;
        let [mut equal, mut unsettled] =
            [index.rows.get(&key(wanted)).map_or(&[][..], Vec::as_slice), &index.unsettled].map(|rows| {
                &rows[rows.partition_point(|&row| row < first.row)..rows.partition_point(|&row| row <= last.row)]
            });
        let unread = unsettled.len();
        loop {
            let equal_is_next = unsettled.first().is_none_or(|other| equal.first().is_some_and(|row| row < other));
            match if equal_is_next { equal.split_off_first() } else { unsettled.split_off_first() } {
                Some(row) if !visit((row - first.row) as usize)? => {}
                _ => break,
            }
        }
        self.indexes.columns.borrow_mut().entry((range.sheet, first.col)).or_default().waste +=
            unread - unsettled.len();
        Ok(true)
    }

    /// Builds the index, or builds it again, once doing without has cost more than that would.
    fn column_index(&self, range: Range) -> Outcome<Option<Rc<ColumnIndex>>> {
        let (sheet, col) = (range.sheet, range.area.first.col);
        let height = self.book.sheets.get(sheet).and_then(|sheet| sheet.cells.last_row()).unwrap_or(0) as usize + 1;
        let mut columns = self.indexes.columns.borrow_mut();
        let column = columns.entry((sheet, col)).or_default();
        if column.waste < 4 * height {
            column.waste += if column.index.is_none() { range.size().0.min(height) } else { 0 };
            return Ok(column.index.clone());
        }
        let mut index = ColumnIndex::default();
        self.each_place(Range { sheet, area: Area::column(col, 0, MAX_ROWS - 1) }, &mut |place, cell| {
            let is_settled = self.current() != Some(place) && self.is_settled(place, cell)?;
            match is_settled.then(|| self.read_cell(place, cell)) {
                Some(Ok(value)) => index.rows.entry(key(&value)).or_default().push(place.at.row),
                _ => index.unsettled.push(place.at.row),
            }
            self.spend(4)
        })?;
        *column = Column { index: Some(Rc::new(index)), waste: 0 };
        Ok(column.index.clone())
    }

    /// A range worth remembering things about. One that holds the formula itself must be read, to find the circle.
    fn large_range(&self, datum: &Datum) -> Option<Range> {
        let &Datum::Range(range) = datum else { return None };
        let is_large = range.size().0.max(range.size().1) >= SMALL;
        (is_large && !self.current().is_some_and(|place| range.contains(place))).then_some(range)
    }

    /// Computes a function of large ranges once for each set of arguments.
    pub(super) fn remembered(
        &self,
        name: &str,
        arguments: &[Datum],
        compute: &dyn Fn() -> Outcome<Value>,
    ) -> Outcome<Value> {
        if arguments.iter().all(|datum| self.large_range(datum).is_none()) {
            return compute();
        }
        let argument = |datum: &Datum| match datum {
            Datum::Range(range) if self.current().is_some_and(|place| range.contains(place)) => None,
            Datum::Range(range) => Some(Argument::Range(*range)),
            Datum::One(Value::Number(number)) => Some(Argument::Number(number.to_bits())),
            Datum::One(Value::Text(text)) => Some(Argument::Text(Arc::clone(text))),
            Datum::One(Value::Bool(truth)) => Some(Argument::Bool(*truth)),
            Datum::One(Value::Empty) => Some(Argument::Empty),
            _ => None,
        };
        let Some(arguments) = arguments.iter().map(argument).collect() else { return compute() };
        let key = (name.to_owned(), arguments);
        if let Some(value) = self.indexes.results.borrow().get(&key) {
            return Ok(value.clone());
        }
        let value = caught(compute())?;
        let mut results = self.indexes.results.borrow_mut();
        if results.len() >= MAX_RESULTS {
            results.clear();
        }
        results.insert(key, value.clone());
        Ok(value)
    }

    /// Sorts out a large range once for each `kind` of approximate look-up.
    pub(super) fn remembered_order(
        &self,
        datum: &Datum,
        kind: u8,
        compute: &dyn Fn() -> Outcome<Sorted>,
    ) -> Outcome<Sorted> {
        let Some(range) = self.large_range(datum) else { return compute() };
        if let Some(sorted) = self.indexes.sorted.borrow().get(&(range, kind)) {
            return Ok(Rc::clone(sorted));
        }
        let sorted = compute()?;
        let mut all = self.indexes.sorted.borrow_mut();
        if all.len() >= MAX_SORTED {
            all.clear();
        }
        all.insert((range, kind), Rc::clone(&sorted));
        Ok(sorted)
    }
}
