//! The names that a declared formula uses in place of cells.
//!
//! | Form | Stands for |
//! | --- | --- |
//! | `mtbf` | this item's input or result, or a parameter |
//! | `all_cost` | the whole column |
//! | `cost_at_3` | the fourth item's |
//! | `total_cost` | a total |
//! | `part_availability_at_3` | the same, in the companion table |

use super::{ResultColumn, Table, Total};
use crate::recognise::{Column, Parameter};
use crate::sheet::Value;
use crate::sheet::formula::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    This,
    All,
    Item(usize),
}

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Input(&'a Column),
    Parameter(&'a Parameter),
    Result(&'a ResultColumn),
    Total(&'a Total),
}

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub meaning: Meaning<'a>,
    pub span: Span,
    pub in_companion: bool,
}

pub fn split(name: &str) -> (&str, Span) {
    if let Some(key) = name.strip_prefix("all_") {
        return (key, Span::All);
    }
    let indexed = name
        .rsplit_once('_')
        .and_then(|(key, index)| Some((key.strip_suffix("_at")?, Span::Item(index.parse().ok()?))));
    indexed.unwrap_or((name, Span::This))
}

/// The distinct names in a formula.
pub fn names(formula: &Expr) -> Vec<String> {
    let mut names = Vec::new();
    formula.walk(&mut |node| match node {
        Expr::Name(name) if !names.contains(name) => names.push(name.clone()),
        _ => {}
    });
    names
}

impl<'a> Table<'a> {
    pub fn variable(self, name: &str) -> Option<Variable<'a>> {
        let (key, span) = split(name);
        let meaning = (self.reading.column(key).map(Meaning::Input))
            .or_else(|| self.reading.parameter(key).map(Meaning::Parameter))
            .or_else(|| self.results.column(key).map(Meaning::Result))
            .or_else(|| self.results.total(key.strip_prefix("total_")?).map(Meaning::Total));
        match meaning {
            Some(meaning) => Some(Variable { meaning, span, in_companion: false }),
            None => {
                Some(Variable { span, in_companion: true, ..self.companion()?.variable(key.strip_prefix("part_")?)? })
            }
        }
    }
}

impl<'a> Variable<'a> {
    pub fn field(self) -> &'static crate::recognise::field::Field {
        match self.meaning {
            Meaning::Input(column) => column.values.field,
            Meaning::Parameter(parameter) => parameter.values.field,
            Meaning::Result(column) => column.field,
            Meaning::Total(total) => total.field,
        }
    }

    /// One value an item, or a single one for a parameter or a total.
    pub fn values(self) -> &'a [Value] {
        match self.meaning {
            Meaning::Input(column) => &column.values.all,
            Meaning::Parameter(parameter) => &parameter.values.all,
            Meaning::Result(column) => &column.values,
            Meaning::Total(total) => std::slice::from_ref(&total.value),
        }
    }

    /// Which of its values it stands for, in the formula of `item`.
    pub fn index(self, item: usize) -> usize {
        match (self.meaning, self.span) {
            (Meaning::Parameter(_) | Meaning::Total(_), _) => 0,
            (_, Span::Item(index)) => index,
            _ => item,
        }
    }
}
