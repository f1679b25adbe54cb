//! A table with its results, and what a variable stands for in it.

use super::Kind;
use super::formula::Formula;
use super::results::{ResultColumn, Results, Total};
use crate::recognise::field::Field;
use crate::recognise::{Column, Parameter, Reading};
use crate::sheet::Value;
use crate::sheet::formula::{Group, Span, Variable};

#[derive(Clone, Copy)]
pub struct Table<'a> {
    /// Its index in the workbook's list, where each table comes after those that it reads.
    pub id: usize,
    pub kind: &'static Kind,
    pub reading: &'a Reading,
    pub results: &'a Results,
}

/// The tables that one reads, by the name of each link.
#[derive(Default)]
pub struct Links<'a>(pub Vec<(&'static str, Table<'a>)>);

impl<'a> Links<'a> {
    pub fn named(&self, name: &str) -> Option<Table<'a>> {
        self.0.iter().find(|(link, _)| *link == name).map(|(_, table)| *table)
    }
}

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Input(&'a Column),
    Parameter(&'a Parameter),
    Result(&'a ResultColumn),
    Total(&'a Total),
}

impl<'a> Table<'a> {
    pub fn variable(self, group: Group, field: &Field) -> Variable {
        Variable { table: self.id, group, key: field.key, span: Span::This }
    }

    pub fn find(self, group: Group, key: &str) -> Option<Meaning<'a>> {
        match group {
            Group::Inputs => self.reading.column(key).map(Meaning::Input),
            Group::Parameters => self.reading.parameter(key).map(Meaning::Parameter),
            Group::Results => self.results.column(key).map(Meaning::Result),
            Group::Totals => self.results.total(key).map(Meaning::Total),
            Group::Grid(_) => None,
        }
    }
}

impl<'a> Meaning<'a> {
    /// `tables` are in the order of their ids. `None` for a column of a page's grid.
    pub fn of(variable: Variable, tables: &[Table<'a>]) -> Option<(Table<'a>, Self)> {
        let table = tables[tables.binary_search_by_key(&variable.table, |table| table.id).ok()?];
        Some((table, table.find(variable.group, variable.key)?))
    }

    pub fn field(self) -> &'static Field {
        match self {
            Self::Input(column) => column.values.field,
            Self::Parameter(parameter) => parameter.values.field,
            Self::Result(column) => column.field,
            Self::Total(total) => total.field,
        }
    }

    /// One value an item, or a single one for a parameter or a total.
    pub fn values(self) -> &'a [Value] {
        match self {
            Self::Input(column) => &column.values.all,
            Self::Parameter(parameter) => &parameter.values.all,
            Self::Result(column) => &column.values,
            Self::Total(total) => std::slice::from_ref(&total.value),
        }
    }

    /// What gives a result of `item`, or a total.
    pub fn formula(self, item: usize) -> Option<&'a Formula> {
        match self {
            Self::Result(column) => column.formula.of(item),
            Self::Total(total) => total.formula.as_ref(),
            _ => None,
        }
    }
}
