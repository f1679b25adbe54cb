//! Sums and counts over a table's inputs, whatever the order of its rows. While they hold, its fixed results do too.

use rustc_hash::FxHashMap;

use super::Annotation;
use super::binding::{Binding, Destination};
use super::cleaning::literal;
use crate::recognise::{Column, Scale, Source, plain_text};
use crate::sheet::formula::BinaryOp::Eq;
use crate::sheet::formula::{Evaluator, Expr, Group, MAX_TEXT, UnaryOp};
use crate::sheet::{Area, At, CellError, Place, Value};

/// Past this many, the texts of a column are known by their lengths alone.
const MOST_TEXTS: usize = 40;
/// How many cells the counts of one column's texts may go through.
const MOST_COMPARISONS: usize = 200_000;

/// A formula, and what it gives for the inputs as they are.
pub type Check = (String, f64);

impl Annotation<'_> {
    /// Those of a table and of the tables that it reads, for a formula on the sheet `from`.
    pub fn snapshot(&self, binding: &Binding, from: usize) -> Vec<Check> {
        let (reading, sheet) = (binding.table.reading, binding.table.reading.outline().sheet);
        let mut checks: Vec<Check> = binding.linked.iter().flat_map(|linked| self.snapshot(linked, from)).collect();
        let mut add =
            |formula: Expr, value: f64| checks.extend(value.is_finite().then(|| (formula.to_string(), value)));
        if let Some(watch) = binding.watch {
            add(Expr::call("COUNTA", [binding.cells(sheet, watch.area, from)]), watch.count as f64);
        }
        let columns: Vec<(Expr, &Column, Vec<Value>)> = self
            .inputs_as_planned(binding)
            .map(|(area, column, values)| (binding.cells(sheet, area, from), column, values))
            .collect();
        let has_error = |values: &[Value]| values.iter().any(|value| matches!(value, Value::Error(_)));
        let number = |value: &Value| value.number().unwrap_or(0.0);
        // It ties each value to its row.
        let anchor = columns
            .iter()
            .filter(|(_, column, values)| column.periods.is_none() && !has_error(values))
            .filter(|(.., values)| values.iter().any(|value| value.number().is_some()))
            .max_by_key(|(_, column, _)| reading.outline().schema.is_needed(column.values.field.key));
        for (range, column, values) in &columns {
            let sum = |of: &dyn Fn(&Value) -> f64| values.iter().map(of).sum::<f64>() + 0.0;
            let weighted = |factor: Expr, of: &dyn Fn(&Value) -> f64| match anchor.filter(|_| column.periods.is_none())
            {
                Some((anchor, _, weights)) => (
                    Expr::call("SUMPRODUCT", [factor, anchor.clone()]),
                    values.iter().zip(weights).map(|(value, weight)| of(value) * number(weight)).sum::<f64>() + 0.0,
                ),
                None => (Expr::call("SUMPRODUCT", [factor]), sum(of)),
            };
            if has_error(values) {
                add(Expr::call("SUMIF", [range.clone(), literal(&"<1E+307".into())]), sum(&number));
                continue;
            }
            let is_numeric =
                column.values.field.measure.is_numeric() || values.iter().any(|value| value.number().is_some());
            if is_numeric {
                add(Expr::call("SUM", [range.clone()]), sum(&number));
                let (formula, value) = match &column.periods {
                    Some(_) => (Expr::call("SUMSQ", [range.clone()]), sum(&|value| number(value).powi(2))),
                    None => weighted(range.clone(), &number),
                };
                add(formula, value);
            }
            if let Some(test) = column.periods.as_ref().and_then(|_| binding.has_new_period(column, from)) {
                add(as_number(test), 0.0);
            }
            match distinct_texts(values) {
                Some(texts) => {
                    for text in texts {
                        let is_it = |value: &Value| {
                            f64::from(value.text().is_some_and(|own| own.to_lowercase() == text.to_lowercase()))
                        };
                        let (formula, value) = weighted(as_number(range.clone().by(Eq, literal(&text.into()))), &is_it);
                        add(formula, value);
                    }
                }
                None if values
                    .iter()
                    .all(|value| value.number().is_none_or(|number| number.fract() == 0.0 && number < 1e9)) =>
                {
                    let length = |value: &Value| match value.number() {
                        Some(number) if number > 0.0 => f64::from((number as u32).ilog10() + 1),
                        _ => plain_text(value).encode_utf16().count() as f64,
                    };
                    let is_plain = |value: &Value| {
                        value.text().is_none_or(|text| text.chars().all(|c| c.len_utf16() == 1 && !c.is_control()))
                    };
                    if values.iter().all(|value| is_plain(value) && !matches!(value, Value::Bool(_))) {
                        let (formula, value) = weighted(Expr::call("LEN", [range.clone()]), &length);
                        add(formula, value);
                    }
                }
                None => {}
            }
        }
        checks.extend(parameters(binding, from));
        checks
    }

    /// The cells of each input, row after row, as the copy will hold them.
    fn inputs_as_planned<'b>(&self, binding: &Binding<'b>) -> impl Iterator<Item = (Area, &'b Column, Vec<Value>)> {
        let (reading, outline) = (binding.table.reading, binding.table.reading.outline());
        let area = |column: &Column| {
            let first = column.col.or_else(|| Some(binding.columns.get(column.values.field.key)?.col))?;
            let last = column.cols().last().copied().unwrap_or(first);
            // The first rows of an indented list may be no items.
            let top = if column.periods.is_some() { outline.rows[0] } else { outline.header.last.row + 1 };
            Some(Area::new(At::new(top, first), At::new(outline.area.last.row, last)))
        };
        let areas: Vec<_> = reading.inputs.columns.iter().filter_map(|column| Some((area(column)?, column))).collect();
        let edited = self.edits.get(&outline.sheet).map_or(&[][..], |edit| &edit.cells);
        let last_col = areas.iter().map(|(area, _)| area.last.col).max().unwrap_or(0);
        let is_input = |at: At| at.col <= last_col && areas.iter().any(|(area, _)| area.contains(at));
        let constants = edited.iter().filter(|cell| is_input(cell.at));
        let mut planned: FxHashMap<At, &Value> = constants.map(|cell| (cell.at, cell.content.value())).collect();
        let saved = self.aftermath.saved.iter().filter(|(place, ..)| place.sheet == outline.sheet);
        planned.extend(saved.map(|(place, _, value)| (place.at, value)));
        let (book, evaluator) = (self.book, Evaluator::recalculating(self.book));
        let value = move |at: At| {
            let place = Place { sheet: outline.sheet, at };
            match (planned.get(&at), book.cell(place)) {
                (Some(value), _) => (*value).clone(),
                (_, Some(cell)) if cell.formula.is_some() => {
                    evaluator.value(place).unwrap_or_else(|_| match &cell.value {
                        Value::Empty => Value::Error(CellError::NotAvailable),
                        saved => saved.clone(),
                    })
                }
                (_, cell) => cell.map_or(Value::Empty, |cell| cell.value.clone()),
            }
        };
        areas.into_iter().map(move |(area, column)| {
            let mut values = Vec::with_capacity(area.rows().count() * area.columns().count());
            area.rows().for_each(|row| values.extend(area.columns().map(|col| value(At::new(row, col)))));
            (area, column, values)
        })
    }
}

fn as_number(test: Expr) -> Expr {
    let minus = |operand| Expr::Unary(UnaryOp::Minus, Box::new(operand));
    minus(minus(test))
}

/// `None` if there are too many to count one by one, or one that a formula cannot spell.
fn distinct_texts(values: &[Value]) -> Option<Vec<&str>> {
    let mut texts: Vec<&str> = Vec::new();
    for text in values.iter().filter(|value| !value.is_blank()).filter_map(Value::text) {
        if !texts.contains(&text) {
            texts.push(text);
        }
        let is_plain = text.len() <= MAX_TEXT && !text.contains(char::is_control);
        if !is_plain || texts.len() > MOST_TEXTS.min(MOST_COMPARISONS / values.len()) {
            return None;
        }
    }
    Some(texts)
}

fn parameters(binding: &Binding, from: usize) -> Vec<Check> {
    let table = binding.table;
    let check = |parameter: &crate::recognise::Parameter| {
        let (field, value) = (parameter.values.field, parameter.value());
        let is_there = binding.parameters.contains_key(field.key) || matches!(parameter.source, Source::Name(_));
        let bound = binding.bind(&table.variable(Group::Parameters, field).into(), Destination::on(from, 0));
        let text = binding.text(&bound, 0, value, Scale::SAME).filter(|_| is_there)?;
        match value {
            Value::Number(number) => Some((text, *number)),
            Value::Text(_) => Some((as_number(Expr::Name(text).by(Eq, literal(value))).to_string(), 1.0)),
            _ => None,
        }
    };
    table.reading.inputs.parameters.iter().filter_map(check).collect()
}
