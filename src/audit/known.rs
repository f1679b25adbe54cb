//! Which cells are a table's inputs or results, and what else a formula reads on the way to them.

use rustc_hash::FxHashSet;

use super::series::Series;
use crate::recognise::{Outline, is_conversion};
use crate::sheet::formula::{self, Evaluator, Expr, NotEvaluated};
use crate::sheet::marks::Mark;
use crate::sheet::{Area, CellError, Place, Value, Workbook};
use crate::tables::Table;

/// A trace goes through so many cells, and takes so many of a range for all of it.
const MOST_FOLLOWED: usize = 60;
const MOST_OF_A_RANGE: usize = 40;

pub struct Known<'a> {
    pub book: &'a Workbook,
    marks: &'a [Mark],
    /// Each table's columns of inputs, and of results.
    columns: Vec<(&'a Outline, Vec<u32>, Vec<u32>)>,
    parameters: FxHashSet<Place>,
    totals: FxHashSet<Place>,
    pub evaluator: Evaluator<'a>,
}

/// What lies between a formula and the known cells.
#[derive(Default)]
pub struct Trace {
    /// Formulas, the nearest first.
    pub helpers: Vec<Place>,
    /// Typed numbers that no table has for an input, and that are no constant of the calendar.
    pub unmodelled: Vec<Place>,
    pub known: Vec<(usize, Area)>,
}

impl<'a> Known<'a> {
    pub fn new(book: &'a Workbook, marks: &'a [Mark], tables: &[Table<'a>], series: &[&Series]) -> Self {
        let of_table = |table: &Table<'a>| {
            let inputs = table
                .reading
                .inputs
                .columns
                .iter()
                .flat_map(|column| column.cols().iter().copied().chain(column.unit_col));
            let own = series.iter().filter(|series| series.table.id == table.id && !series.is_total());
            (table.reading.outline(), inputs.collect(), own.map(|series| series.places[0].at.col).collect())
        };
        let parameters = tables.iter().flat_map(|table| &table.reading.inputs.parameters);
        Self {
            book,
            marks,
            columns: tables.iter().map(of_table).collect(),
            parameters: parameters
                .filter_map(|parameter| parameter.displaced.as_deref().unwrap_or(parameter).source.place())
                .collect(),
            totals: series.iter().filter(|series| series.is_total()).map(|series| series.places[0]).collect(),
            evaluator: Evaluator::recalculating(book),
        }
    }

    fn on_item_row(&self, Place { sheet, at }: Place) -> impl Iterator<Item = &(&'a Outline, Vec<u32>, Vec<u32>)> {
        self.columns
            .iter()
            .filter(move |(outline, ..)| outline.sheet == sheet && outline.rows.binary_search(&at.row).is_ok())
    }

    pub fn is_input(&self, place: Place) -> bool {
        self.parameters.contains(&place) || self.on_item_row(place).any(|(_, inputs, _)| inputs.contains(&place.at.col))
    }

    pub fn is_result(&self, place: Place) -> bool {
        self.totals.contains(&place) || self.on_item_row(place).any(|(.., results)| results.contains(&place.at.col))
    }

    pub fn is_in_items(&self, place: Place) -> bool {
        self.on_item_row(place).any(|(outline, ..)| outline.area.contains(place.at))
    }

    pub fn is_ours(&self, place: Place) -> bool {
        self.marks.iter().any(|mark| mark.is_addition() && mark.covers(place))
    }

    pub fn has(&self, place: Place) -> bool {
        self.is_input(place) || self.is_result(place) || self.is_ours(place)
    }

    /// Its formula, written so that copies of it are equal.
    pub fn shape(&self, place: Place) -> Option<String> {
        Some(formula::shape(self.book.cell(place)?.formula.as_deref()?, place.at))
    }

    /// The cell above it or below it has its formula.
    pub fn is_of_a_run(&self, place: Place) -> bool {
        let mut beside = place.at.row.checked_sub(1).into_iter().chain([place.at.row + 1]);
        beside.any(|row| self.shape(Place::new(place.sheet, row, place.at.col)) == self.shape(place))
    }

    pub fn parsed(&self, place: Place) -> Option<Expr> {
        formula::parse(self.book.cell(place)?.formula.as_deref()?).ok()
    }

    /// What a formula gives, if it can be evaluated. One that reads itself gives an error.
    pub fn value(&self, place: Place) -> Option<Value> {
        self.value_by(&self.evaluator, place)
    }

    pub fn value_by(&self, evaluator: &Evaluator, place: Place) -> Option<Value> {
        match evaluator.formula(place) {
            Err(NotEvaluated::Circular)
                if self.parsed(place).is_some_and(|expr| self.trace(&expr, place).helpers.contains(&place)) =>
            {
                Some(Value::Error(CellError::Ref))
            }
            value => value.ok(),
        }
    }

    /// Of `expr`, as if typed at `place`.
    pub fn trace(&self, expr: &Expr, place: Place) -> Trace {
        let (mut trace, mut next) = (Trace::default(), 0);
        self.follow(expr, place, &mut trace);
        while let Some(&helper) = trace.helpers.get(next).filter(|_| next < MOST_FOLLOWED) {
            self.parsed(helper).into_iter().for_each(|expr| self.follow(&expr, helper, &mut trace));
            next += 1;
        }
        trace
    }

    fn follow(&self, expr: &Expr, from: Place, trace: &mut Trace) {
        let values_only = expr.rewritten(&mut |node| match node {
            Expr::Call(name, _) if ["ROW", "ROWS", "COLUMN", "COLUMNS"].contains(&name.as_str()) => Expr::number(1.0),
            other => other,
        });
        for (sheet, area) in self.evaluator.precedents(&values_only, from) {
            for (at, cell) in self.book.sheets[sheet].cells.within(area).take(MOST_OF_A_RANGE) {
                let place = Place { sheet, at };
                match cell.value.number() {
                    _ if self.has(place) => {
                        trace.known.extend((trace.known.last() != Some(&(sheet, area))).then_some((sheet, area)))
                    }
                    // =91*24 is a typed number too.
                    _ if cell.formula.as_deref().is_some_and(|text| text.contains(|c: char| c.is_alphabetic())) => {
                        trace.helpers.extend((!trace.helpers.contains(&place)).then_some(place))
                    }
                    Some(number) if !is_conversion(number) || number <= 1.0 || self.is_in_items(place) => {
                        trace.unmodelled.push(place)
                    }
                    _ => {}
                }
            }
        }
    }

    /// The heading over a cell of a table, or else the words on its left or above it.
    pub fn label(&self, Place { sheet, at }: Place) -> Option<&'a str> {
        let cells = &self.book.sheets[sheet].cells;
        let words = |row: u32, col: u32| {
            cells.get(crate::sheet::At::new(row, col)).filter(|cell| cell.formula.is_none())?.value.text()
        };
        match self.on_item_row(Place { sheet, at }).find(|(outline, ..)| outline.area.contains(at)) {
            Some((outline, ..)) => outline.header.rows().rev().find_map(|row| words(row, at.col)),
            None => (at.col.saturating_sub(16)..at.col)
                .rev()
                .find_map(|col| words(at.row, col))
                .or_else(|| words(at.row.checked_sub(1)?, at.col)),
        }
    }
}
