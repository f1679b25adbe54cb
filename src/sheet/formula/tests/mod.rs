//! Small workbooks written as text, and the tests that use them.

mod answers;
mod references;
mod scale;
mod syntax;

use super::{Evaluator, Expr, NotEvaluated, parse};
use crate::sheet::{At, Cell, Place, Sheet, Value, Workbook};

fn place(address: &str) -> Place {
    Place { sheet: 0, at: At::parse(address).unwrap() }
}

fn constant(text: &str) -> Value {
    match (text.parse(), parse(text)) {
        (Ok(number), _) => Value::Number(number),
        (_, Ok(Expr::Constant(value))) => value,
        other => panic!("{text} is not a constant: {other:?}"),
    }
}

/// `content` is a constant, `=formula`, or `=formula -> cached value`.
fn put(sheet: &mut Sheet, at: At, content: &str) {
    let (formula, value) = match content.strip_prefix('=').map(|rest| rest.split_once(" -> ").ok_or(rest)) {
        Some(Ok((formula, cached))) => (Some(formula.into()), constant(cached)),
        Some(Err(formula)) => (Some(formula.into()), Value::Empty),
        None => (None, constant(content)),
    };
    sheet.cells.put(at.row, Cell { col: at.col, value, formula, ..Cell::default() });
}

/// Cells are an address and a content, between bars or on separate lines.
fn sheet(name: &str, cells: &str) -> Sheet {
    let mut sheet = Sheet { name: name.into(), ..Sheet::default() };
    for cell in cells.lines().flat_map(|line| line.split(" | ")) {
        let (address, content) = cell.trim().split_once(' ').unwrap();
        put(&mut sheet, place(address).at, content);
    }
    sheet
}

fn book(cells: &str) -> Workbook {
    Workbook { sheets: vec![sheet("Data", cells)], ..Workbook::default() }
}

fn typed(evaluator: &Evaluator, address: &str, formula: &str) -> Result<Value, NotEvaluated> {
    evaluator.expression(&parse(formula)?, place(address), &|_| None)
}

fn number(number: f64) -> Result<Value, NotEvaluated> {
    Ok(Value::Number(number))
}
