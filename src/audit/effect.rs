//! What one wrong value does to the totals and to the verdict.

use std::cell::RefCell;
use std::collections::HashMap;

use super::declared::{Declared, Point};
use super::series::Series;
use crate::sheet::Value;
use crate::sheet::formula::{Expr, Operand};
use crate::tables::variable::{self, Meaning, Span};
use crate::tables::{Prominence, TARGET_MET, Table, Total};

#[derive(Default)]
pub struct Effect<'a> {
    /// The total that matters most among those that move, and where it goes.
    pub total: Option<(&'a Total, f64)>,
    pub flips_verdict: bool,
}

pub struct Effects<'a> {
    declared: &'a Declared<'a>,
    /// The sum and the product of each column, so that one changed item costs no pass over the rest.
    folds: RefCell<HashMap<&'static str, (f64, f64)>>,
}

impl<'a> Effects<'a> {
    pub fn new(declared: &'a Declared<'a>) -> Self {
        Self { declared, folds: RefCell::default() }
    }

    /// With this one cell at `found`, and every other right.
    pub fn of(&self, series: &Series<'a>, item: usize, found: f64) -> Effect<'a> {
        let (table, mut effect) = (series.table, Effect::default());
        if series.section.is_some() {
            return effect;
        }
        let own = if series.is_total { format!("total_{}", series.field.key) } else { series.field.key.to_owned() };
        let mut moved: Vec<(String, f64)> = vec![(own, found)];
        let columns = table.results.columns.iter().filter(|column| !series.is_total && column.field != series.field);
        for column in columns {
            let value = column.formula.of(item).and_then(|formula| self.again(table, formula, item, &moved)?.number());
            moved.extend(value.map(|value| (column.field.key.to_owned(), value)));
        }
        let verdict =
            table.results.total(TARGET_MET.key).and_then(|verdict| verdict.formula.as_deref()).unwrap_or_default();
        let importance = |total: &Total| {
            (verdict.contains(&format!("total_{}", total.field.key)), total.prominence == Prominence::Added)
        };
        for total in table.results.totals.iter().filter(|total| !series.is_total || total.field != series.field) {
            match total.formula.as_deref().and_then(|formula| self.again(table, formula, item, &moved)) {
                Some(Value::Number(value)) => {
                    moved.push((format!("total_{}", total.field.key), value));
                    if total.prominence != Prominence::Quiet
                        && effect.total.is_none_or(|(best, _)| importance(total) > importance(best))
                    {
                        effect.total = Some((total, value));
                    }
                }
                Some(value @ Value::Bool(_)) if *total.field == TARGET_MET => {
                    effect.flips_verdict = value != total.value
                }
                _ => {}
            }
        }
        effect
    }

    /// `None` if the formula reads nothing that moved.
    fn again(&self, table: Table, formula: &str, item: usize, moved: &[(String, f64)]) -> Option<Value> {
        let parsed = self.declared.parse(formula)?;
        let moved_to =
            |name: &str| moved.iter().find(|(key, _)| key == variable::split(name).0).map(|(_, value)| *value);
        parsed.names.iter().find_map(|name| moved_to(name))?;
        let point = Point { item, ..Point::default() };
        let is_small = table.reading.rows.len() <= 2000;
        self.declared.with(&parsed.expr, &|name| match (moved_to(name), variable::split(name).1) {
            (Some(value), Span::This) => Some(Operand::Value(value.into())),
            (value, Span::All) => self.folded(table, &parsed.expr, name, item, value).or_else(|| {
                let Operand::List(mut all) = is_small.then(|| self.declared.operand(table, name, &point))?? else {
                    return None;
                };
                all[item] = value.map_or(all[item].clone(), Value::from);
                Some(Operand::List(all))
            }),
            _ => self.declared.operand(table, name, &point),
        })
    }

    /// A column that is only summed, or only multiplied, as two values: the other items together, and this one.
    fn folded(&self, table: Table, expr: &Expr, name: &str, item: usize, value: Option<f64>) -> Option<Operand> {
        let (mut uses, mut sums, mut products) = (0, 0, 0);
        let is_it = |node: &Expr| matches!(node, Expr::Name(other) if other == name);
        expr.walk(&mut |node| match node {
            Expr::Call(function, arguments) if arguments.iter().all(is_it) => {
                sums += usize::from(function == "SUM");
                products += usize::from(function == "PRODUCT");
            }
            other => uses += usize::from(is_it(other)),
        });
        let Meaning::Result(column) = table.variable(name)?.meaning else { return None };
        let numbers = || column.values.iter().map(|value| value.number().unwrap_or(f64::NAN));
        let (sum, product) =
            *self.folds.borrow_mut().entry(column.field.key).or_insert_with(|| (numbers().sum(), numbers().product()));
        let old = column.values[item].number()?;
        let others =
            if uses == sums { sum - old } else { (uses == products && old != 0.0).then_some(product / old)? };
        Some(Operand::List(vec![others.into(), value.unwrap_or(old).into()]))
    }

    /// The verdict that a reader would draw from the sheet's own numbers.
    pub fn shown_verdict(&self, table: Table) -> Option<Value> {
        let formula = table.results.total(TARGET_MET.key)?.formula.as_deref()?;
        let expr = self.declared.spelt_out(table, formula, 0)?;
        self.declared.with(&expr, &|name| {
            let is_parameter = matches!(table.variable(name)?.meaning, Meaning::Parameter(_));
            self.declared.operand(table, name, &Point { as_shown: !is_parameter, ..Point::default() })
        })
    }
}
