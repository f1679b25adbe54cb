//! Evaluates a kind's declared formulas on a table's values: the right ones, or those that the sheet shows.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::series::Series;
use crate::sheet::formula::{self, Evaluator, Expr, Operand};
use crate::sheet::{Place, Value, Workbook};
use crate::tables::Table;
use crate::tables::variable::{self, Meaning, Span, Variable};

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
    series: &'a [Series<'a>],
    evaluator: Evaluator<'a>,
    parsed: RefCell<FxHashMap<String, Option<Rc<Parsed>>>>,
}

pub struct Parsed {
    pub expr: Expr,
    pub names: Vec<String>,
}

impl<'a> Declared<'a> {
    pub fn new(book: &'a Workbook, series: &'a [Series<'a>]) -> Self {
        Self { series, evaluator: Evaluator::trusting(book), parsed: RefCell::default() }
    }

    pub fn parse(&self, text: &str) -> Option<Rc<Parsed>> {
        if let Some(known) = self.parsed.borrow().get(text) {
            return known.clone();
        }
        let parsed = formula::parse(text).ok().map(|expr| Rc::new(Parsed { names: variable::names(&expr), expr }));
        self.parsed.borrow_mut().insert(text.to_owned(), parsed.clone());
        parsed
    }

    /// The cells that show a variable, the user's before ours.
    pub fn shown(&self, variable: Variable) -> Option<&'a Series<'a>> {
        let holds = |series: &&Series| std::ptr::eq(series.expected, variable.values()) && series.section.is_none();
        self.series.iter().find(holds)
    }

    /// A formula with each result that the sheet does not show spelt out, down to inputs and shown cells.
    pub fn spelt_out(&self, table: Table, text: &str, item: usize) -> Option<Expr> {
        Some(self.parse(text)?.expr.rewritten(&mut |node| {
            let Expr::Name(name) = &node else { return node };
            let variable =
                table.variable(name).filter(|variable| variable.span == Span::This && self.shown(*variable).is_none());
            let inner = variable.and_then(|variable| match variable.meaning {
                Meaning::Result(column) => column.formula.of(item),
                Meaning::Total(total) => total.formula.as_deref(),
                _ => None,
            });
            inner.and_then(|inner| self.spelt_out(table, inner, item)).unwrap_or(node)
        }))
    }

    pub fn operand(&self, table: Table, name: &str, point: &Point) -> Option<Operand> {
        let variable = table.variable(name)?;
        let (right, shown) = (variable.values(), self.shown(variable).filter(|_| point.as_shown));
        let value = |index: usize| match (variable.meaning, shown.and_then(|series| series.found.all.get(index))) {
            (Meaning::Parameter(parameter), _) if point.as_shown => {
                Some(parameter.displaced.as_deref().unwrap_or(parameter).value().clone())
            }
            (_, Some(&Value::Number(found))) => Some(match (point.last_digits, shown, right[index].number()) {
                (Some(_), Some(series), Some(right)) if series.precision.explains(found, right) => right.into(),
                (Some(last_digits), Some(series), _) => (found + last_digits * series.precision.step(found)).into(),
                _ => found.into(),
            }),
            _ => right.get(index).cloned(),
        };
        match variable.span {
            Span::All => {
                Some(Operand::List(point.section.clone().unwrap_or(0..right.len()).filter_map(value).collect()))
            }
            _ => value(variable.index(point.item)).map(Operand::Value),
        }
    }

    pub fn with(&self, expr: &Expr, variables: &dyn Fn(&str) -> Option<Operand>) -> Option<Value> {
        self.evaluator.expression(expr, Place::default(), variables).ok()
    }

    pub fn number(&self, table: Table, expr: &Expr, point: &Point) -> Option<f64> {
        self.with(expr, &|name| self.operand(table, name, point))?.number()
    }
}
