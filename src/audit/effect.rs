//! What one wrong value does to the totals and to the verdict.

use std::cell::RefCell;
use std::collections::HashMap;

use super::declared::{Declared, Point};
use super::series::Series;
use crate::sheet::Value;
use crate::sheet::formula::{Expr, Group, Operand, Span, Variable};
use crate::tables::{Formula, Prominence, TARGET_MET, Table, Total};

#[derive(Default)]
pub struct Effect<'a> {
    /// The total that matters most among those that move, and where it goes.
    pub total: Option<(&'a Total, f64)>,
    pub flips_verdict: bool,
}

pub struct Effects<'a> {
    declared: &'a Declared<'a>,
    /// The sum and the product of each column, so that one changed item costs no pass over the rest.
    folds: RefCell<HashMap<Variable, (f64, f64)>>,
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
        let mut moved = vec![(series.variable, found)];
        let columns = table.results.columns.iter().filter(|column| !series.is_total() && column.field != series.field);
        for column in columns {
            let value = column.formula.of(item).and_then(|formula| self.again(table, formula, item, &moved)?.number());
            moved.extend(value.map(|value| (table.variable(Group::Results, column.field), value)));
        }
        let verdict = table.results.total(TARGET_MET.key).and_then(|verdict| verdict.formula.as_ref());
        let decides = |total: &Total| {
            verdict
                .iter()
                .flat_map(|verdict| verdict.variables())
                .any(|read| read == table.variable(Group::Totals, total.field))
        };
        let importance = |total: &Total| (decides(total), total.prominence == Prominence::Added);
        for total in table.results.totals.iter().filter(|total| !series.is_total() || total.field != series.field) {
            match total.formula.as_ref().and_then(|formula| self.again(table, formula, item, &moved)) {
                Some(Value::Number(value)) => {
                    moved.push((table.variable(Group::Totals, total.field), value));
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
    fn again(&self, table: Table, formula: &Formula, item: usize, moved: &[(Variable, f64)]) -> Option<Value> {
        let moved_to =
            |variable: Variable| moved.iter().find(|(field, _)| *field == variable.field()).map(|(_, value)| *value);
        formula.variables().find_map(moved_to)?;
        let point = Point { item, ..Point::default() };
        let is_small = table.reading.count() <= 2000;
        self.declared.with(formula.expr(), &|variable| match (moved_to(variable), variable.span) {
            (Some(value), Span::This) => Some(Operand::Value(value.into())),
            (_, Span::All) if variable.table != table.id => None,
            (value, Span::All) => self.folded(formula.expr(), variable, item, value).or_else(|| {
                let Operand::List(mut all) = is_small.then(|| self.declared.operand(variable, &point))?? else {
                    return None;
                };
                value.into_iter().for_each(|value| all[item] = value.into());
                Some(Operand::List(all))
            }),
            _ => self.declared.operand(variable, &point),
        })
    }

    /// A column that is only summed, or only multiplied, as two values: the other items together, and this one.
    fn folded(&self, expr: &Expr, variable: Variable, item: usize, value: Option<f64>) -> Option<Operand> {
        let (mut uses, mut sums, mut products) = (0, 0, 0);
        let is_it = |node: &Expr| *node == Expr::Variable(variable);
        expr.walk(&mut |node| match node {
            Expr::Call(function, arguments) if arguments.iter().all(is_it) => {
                sums += usize::from(function == "SUM");
                products += usize::from(function == "PRODUCT");
            }
            other => uses += usize::from(is_it(other)),
        });
        let values = self.declared.meaning(variable).filter(|_| variable.group == Group::Results)?.values();
        let numbers = || values.iter().map(|value| value.number().unwrap_or(f64::NAN));
        let (sum, product) =
            *self.folds.borrow_mut().entry(variable).or_insert_with(|| (numbers().sum(), numbers().product()));
        let old = values[item].number()?;
        let others =
            if uses == sums { sum - old } else { (uses == products && old != 0.0).then_some(product / old)? };
        Some(Operand::List(vec![others.into(), value.unwrap_or(old).into()]))
    }

    /// The verdict that a reader would draw from the sheet's own numbers.
    pub fn shown_verdict(&self, table: Table) -> Option<Value> {
        let formula = table.results.total(TARGET_MET.key)?.formula.as_ref()?;
        self.declared.with(&self.declared.spelt_out(formula, 0), &|variable| {
            self.declared
                .operand(variable, &Point { as_shown: variable.group != Group::Parameters, ..Point::default() })
        })
    }
}
