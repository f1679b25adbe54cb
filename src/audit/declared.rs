//! Evaluates a kind's declared formulas on a table's values: the right ones, or those that the sheet shows.

use std::ops::Range;

use super::series::Series;
use crate::sheet::formula::{Evaluator, Expr, Operand, Span, Variable};
use crate::sheet::{Place, Value, Workbook};
use crate::tables::{Formula, Meaning, Table};

/// Which values a formula's variables take.
#[derive(Clone, Default)]
pub struct Point {
    pub item: usize,
    /// The sheet's own results and parameters, rather than the right ones.
    pub as_shown: bool,
    /// With `as_shown`: a rounded right value is unrounded, and a wrong one moves by this many of its last digit.
    pub last_digits: Option<f64>,
    /// The items that a whole column stands for.
    pub section: Option<Range<usize>>,
}

pub struct Declared<'a> {
    tables: &'a [Table<'a>],
    series: &'a [Series<'a>],
    evaluator: Evaluator<'a>,
}

impl<'a> Declared<'a> {
    pub fn new(book: &'a Workbook, tables: &'a [Table<'a>], series: &'a [Series<'a>]) -> Self {
        Self { tables, series, evaluator: Evaluator::trusting(book) }
    }

    pub fn meaning(&self, variable: Variable) -> Option<Meaning<'a>> {
        Some(Meaning::of(variable, self.tables)?.1)
    }

    /// The cells that show a variable, the user's before ours.
    pub fn shown(&self, variable: Variable) -> Option<&'a Series<'a>> {
        self.series.iter().find(|series| series.variable == variable.field() && series.section.is_none())
    }

    /// Its steps would each go through the records again.
    fn reads_records(&self, variable: Variable) -> bool {
        Meaning::of(variable, self.tables).is_none_or(|(Table { reading, .. }, _)| {
            !reading.outline().links.is_empty() || reading.inputs.columns.iter().any(|column| column.periods.is_some())
        })
    }

    /// A formula with each result that the sheet does not show spelt out, down to inputs, steps and shown cells.
    pub fn spelt_out(&self, formula: &Formula, item: usize) -> Expr {
        formula.expr().rewritten(&mut |node| match node {
            Expr::Variable(variable) if variable.span == Span::This && self.shown(variable).is_none() => {
                let inner = self
                    .meaning(variable)
                    .filter(|meaning| !meaning.field().is_step || !self.reads_records(variable))
                    .and_then(|meaning| meaning.formula(item));
                inner.map_or(node, |inner| self.spelt_out(inner, item))
            }
            _ => node,
        })
    }

    pub fn operand(&self, variable: Variable, point: &Point) -> Option<Operand> {
        let meaning = self.meaning(variable)?;
        let (right, shown) = (meaning.values(), self.shown(variable).filter(|_| point.as_shown));
        let value = |index: usize| match (meaning, shown.and_then(|series| series.found.all.get(index))) {
            (Meaning::Parameter(parameter), _) if point.as_shown => {
                Some(parameter.displaced.as_deref().unwrap_or(parameter).value().clone())
            }
            (_, Some(&Value::Number(found))) => Some(match (point.last_digits, shown, right[index].number()) {
                (Some(_), Some(series), Some(right)) if series.precision.explains(found, right) => right.into(),
                (Some(digits), Some(series), _) => (found + digits * series.precision.step(found)).into(),
                _ => found.into(),
            }),
            _ => right.get(index).cloned(),
        };
        match variable.span {
            _ if let Meaning::Input(column) = meaning
                && column.periods.is_some() =>
            {
                Some(Operand::Row(column.of_item(variable.index(point.item)).to_vec()))
            }
            Span::All => {
                Some(Operand::List(point.section.clone().unwrap_or(0..right.len()).filter_map(value).collect()))
            }
            _ => value(variable.index(point.item)).map(Operand::Value),
        }
    }

    pub fn with(&self, expr: &Expr, variables: &dyn Fn(Variable) -> Option<Operand>) -> Option<Value> {
        self.evaluator.expression(expr, Place::default(), variables).ok()
    }

    pub fn number(&self, expr: &Expr, point: &Point) -> Option<f64> {
        self.with(expr, &|variable| self.operand(variable, point))?.number()
    }
}
