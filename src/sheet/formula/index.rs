//! What keeps a look-up or a total that is filled down a column from taking quadratic time.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::Evaluator;
use super::coerce::{fifteen_digits, folded, plain_number};
use super::datum::{Datum, Evaluated, Range, caught};
use crate::sheet::{Area, At, Cell, MAX_ROWS, Place, Value};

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
    /// The latest sum from each first cell and up to each column, with the row it reached.
    running: RefCell<HashMap<Range, (u32, f64)>>,
}

#[derive(Default)]
struct Column {
    index: Option<Rc<RefCell<ColumnIndex>>>,
    rows_read: usize,
}

/// The rows of a whole column by their values. Building it evaluates nothing, so it cannot close a false circle.
#[derive(Default)]
struct ColumnIndex {
    /// The key of each value, with its row.
    filed: BTreeSet<(u64, u32)>,
    /// Formulas whose values are not known yet.
    unsettled: BTreeSet<u32>,
}

impl ColumnIndex {
    /// The first row from `from` on that may have this key, and whether it is known to.
    fn next(&self, key: u64, from: u32) -> Option<(u32, bool)> {
        let filed = self.filed.range((key, from)..=(key, u32::MAX)).next().map(|&(_, row)| (row, true));
        filed.into_iter().chain(self.unsettled.range(from..).next().map(|&row| (row, false))).min()
    }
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
        visit: &mut dyn FnMut(usize) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        let Some(range) = self.large_range(datum).filter(|range| range.size().1 == 1) else { return Ok(false) };
        let Some(index) = self.column_index(range)? else { return Ok(false) };
        let (Area { first, last }, key) = (range.area, key(wanted));
        let mut from = first.row;
        loop {
            // A visit may evaluate formulas that use the index, so it is not held meanwhile.
            let Some((row, is_filed)) = index.borrow().next(key, from).filter(|&(row, _)| row <= last.row) else {
                return Ok(true);
            };
            let is_last = visit((row - first.row) as usize)?;
            if !is_filed {
                let place = range.place((row - first.row) as usize, 0);
                self.file(&index, place, self.book.cell(place))?;
            }
            if is_last {
                return Ok(true);
            }
            from = row + 1;
        }
    }

    /// Builds the index once doing without has cost more than that would.
    fn column_index(&self, range: Range) -> Evaluated<Option<Rc<RefCell<ColumnIndex>>>> {
        let (sheet, col) = (range.sheet, range.area.first.col);
        let height = self.book.sheets.get(sheet).and_then(|sheet| sheet.cells.last_row()).unwrap_or(0) as usize + 1;
        let mut columns = self.indexes.columns.borrow_mut();
        let column = columns.entry((sheet, col)).or_default();
        if column.index.is_none() && column.rows_read >= 4 * height {
            let (index, area) = (RefCell::default(), Area::column(col, 0, MAX_ROWS - 1));
            self.each_place(Range { sheet, area }, &mut |place, cell| self.file(&index, place, cell))?;
            column.index = Some(Rc::new(index));
        }
        column.rows_read = column.rows_read.saturating_add(range.size().0.min(height));
        Ok(column.index.clone())
    }

    /// Files a cell under its value, or as unsettled if that would take an evaluation.
    fn file(&self, index: &RefCell<ColumnIndex>, place: Place, cell: Option<&Cell>) -> Evaluated<()> {
        self.spend(4)?;
        let is_settled = self.current() != Some(place) && self.is_settled(place, cell)?;
        let (mut index, row) = (index.borrow_mut(), place.at.row);
        if let Some(Ok(value)) = is_settled.then(|| self.read_cell(place, cell)) {
            index.filed.insert((key(&value), row));
            index.unsettled.remove(&row);
        } else {
            index.unsettled.insert(row);
        }
        Ok(())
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
        compute: &dyn Fn() -> Evaluated<Value>,
    ) -> Evaluated<Value> {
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

    /// Sums `datum` with `add`, going on from the sum of a shorter range with the same top row if there is one.
    pub(super) fn running_sum(&self, datum: &Datum, add: &dyn Fn(f64, &Datum) -> Evaluated<f64>) -> Evaluated<f64> {
        let Some(range) = self.large_range(datum) else { return add(0.0, datum) };
        let Area { first, last } = range.area;
        let top = Range { area: Area::new(first, At::new(first.row, last.col)), ..range };
        let shorter = self.indexes.running.borrow().get(&top).copied().filter(|&(row, _)| row < last.row);
        let (from, sum) = shorter.map_or((first.row, 0.0), |(row, sum)| (row + 1, sum));
        let sum = add(sum, &Datum::Range(Range { area: Area::new(At::new(from, first.col), last), ..range }))?;
        self.indexes.running.borrow_mut().insert(top, (last.row, sum));
        Ok(sum)
    }

    /// Sorts out a large range once for each `kind` of approximate look-up.
    pub(super) fn remembered_order(
        &self,
        datum: &Datum,
        kind: u8,
        compute: &dyn Fn() -> Evaluated<Sorted>,
    ) -> Evaluated<Sorted> {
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
