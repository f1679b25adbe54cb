//! Turns the names in a declared formula into typed variables. This is the only place that reads them.
//!
//! | Form | Stands for |
//! | --- | --- |
//! | `mtbf` | this item's input or result, or a parameter |
//! | `all_cost` | the whole column |
//! | `cost_at_3` | the fourth item's |
//! | `total_cost` | a total |
//! | `equipment.availability_at_3` | any of these, in the table of the link `equipment` |
//! | `plan_stock` | on a page, the column `stock` of the grid `plan`, in any of the three spans |
//!
//! A field that the kind declares and this table lacks is `NA()`. Any other name is a fault in the declaration.

use super::formula::Formula;
use super::page::{Block, Grid, grids};
use super::table::{Links, Table};
use crate::sheet::formula::{self, Expr, Group, Span, Variable};

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum BadDeclaration {
    #[error("the formula {0} cannot be parsed")]
    Syntax(String),
    #[error("“{0}” names nothing in the formula {1}")]
    UnknownName(String, String),
}

/// Resolves every formula of a table's results.
pub fn all(table: Table, links: &Links) -> Result<(), BadDeclaration> {
    let results = table.results;
    let of_columns = results.columns.iter().flat_map(|column| column.formula.all());
    let mut on_sheet = of_columns
        .chain(results.totals.iter().flat_map(|total| &total.formula))
        .chain(results.alternatives.iter().map(|other| &other.formula));
    on_sheet.try_for_each(|formula| Scope { table, links, grids: &[] }.resolve(formula))?;
    for blocks in results.runs_of_blocks() {
        let grids: Vec<&Grid> = grids(blocks).collect();
        let scope = Scope { table, links, grids: &grids };
        blocks.iter().flat_map(Block::formulas).try_for_each(|formula| scope.resolve(formula))?;
    }
    Ok(())
}

struct Scope<'a> {
    table: Table<'a>,
    links: &'a Links<'a>,
    grids: &'a [&'a Grid],
}

impl Scope<'_> {
    fn resolve(&self, declared: &Formula) -> Result<(), BadDeclaration> {
        if declared.is_resolved() {
            return Ok(());
        }
        let text = declared.text();
        let parsed = formula::parse(text).map_err(|_| BadDeclaration::Syntax(text.to_owned()))?;
        let mut unknown = None;
        let expr = parsed.rewritten(&mut |node| match &node {
            Expr::Name(name) => self.name(name).unwrap_or_else(|| {
                unknown = Some(BadDeclaration::UnknownName(name.clone(), text.to_owned()));
                node.clone()
            }),
            _ => node,
        });
        unknown.map_or(Ok(()), Err)?;
        declared.resolve_to(expr);
        Ok(())
    }

    fn name(&self, name: &str) -> Option<Expr> {
        if let Some((link, name)) = name.split_once('.') {
            return in_table(self.links.named(link)?, name);
        }
        let (key, span) = split(name);
        let in_grid = self.grids.iter().find_map(|grid| {
            let key = key.strip_prefix(grid.id)?.strip_prefix('_')?;
            let key = grid.columns.iter().find(|column| column.key == key)?.key;
            Some(Variable { table: self.table.id, group: Group::Grid(grid.id), key, span })
        });
        in_grid.map(Expr::Variable).or_else(|| in_table(self.table, name))
    }
}

fn split(name: &str) -> (&str, Span) {
    let indexed = || name.rsplit_once("_at_").and_then(|(key, index)| Some((key, Span::Item(index.parse().ok()?))));
    name.strip_prefix("all_").map(|key| (key, Span::All)).or_else(indexed).unwrap_or((name, Span::This))
}

fn in_table(table: Table, name: &str) -> Option<Expr> {
    let (key, span) = split(name);
    let total = key.strip_prefix("total_");
    let groups = [Group::Inputs, Group::Parameters, Group::Results].map(|group| (group, key));
    let found = groups.into_iter().chain(total.map(|key| (Group::Totals, key))).find_map(|(group, key)| {
        Some(Variable { table: table.id, group, key: table.find(group, key)?.field().key, span })
    });
    let is_declared = || {
        let schema = &table.kind.schema;
        schema.fields().any(|field| field.key == key) || schema.totals.iter().any(|field| Some(field.key) == total)
    };
    found.map(Expr::Variable).or_else(|| is_declared().then(|| Expr::call("NA", [])))
}
