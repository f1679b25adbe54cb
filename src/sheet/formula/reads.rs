//! The cells that a formula names, those in the text of INDIRECT and at the reach of OFFSET included.

use super::{Evaluator, Expr, Reference, parse};
use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Place, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Read {
    pub sheet: usize,
    pub area: Area,
    /// It stands in the formula as a reference, and is not worked out.
    pub is_literal: bool,
}

impl Evaluator<'_> {
    /// Defined names are not followed. `formula` is that of the cell at `place`.
    pub fn reads(&self, formula: &str, place: Place, visit: &mut dyn FnMut(Read)) {
        let tree = self.tree(formula, place.at);
        let Ok(expr) = &tree.0 else { return };
        let located = |reference: &Reference| {
            let sheet = reference.sheet.as_ref().map_or(Some(place.sheet), |name| self.book.sheet_index(name))?;
            Some(Read { sheet, area: reference.copied(tree.1, place.at), is_literal: true })
        };
        expr.walk(&mut |node| match node {
            Expr::Reference(reference) => located(reference).into_iter().for_each(&mut *visit),
            Expr::Call(name, arguments) => match (name.as_str(), &arguments[..]) {
                ("OFFSET", [Expr::Reference(from), steps @ ..]) => {
                    let offset = |read: Read| Read { area: reach(read.area, steps), is_literal: false, ..read };
                    located(from).map(offset).into_iter().for_each(&mut *visit);
                }
                ("INDIRECT", [text, ..]) => self.reads_by_text(text, place.sheet, visit),
                _ => {}
            },
            _ => {}
        });
    }

    /// Where the sheet's name is not spelt out, as in `A2&"!J:J"`, it may be any.
    fn reads_by_text(&self, text: &Expr, home: usize, visit: &mut dyn FnMut(Read)) {
        text.walk(&mut |node| {
            let Expr::Constant(Value::Text(piece)) = node else { return };
            let (name, cells) = piece.rsplit_once('!').map_or((None, &**piece), |(name, cells)| (Some(name), cells));
            // In `"J5:J"&n`, the last row is still to come.
            let ended = [cells.to_owned(), format!("{cells}{MAX_ROWS}")];
            let Some(Expr::Reference(Reference { area, .. })) =
                ended.iter().filter_map(|text| parse(text).ok()).find(|expr| matches!(expr, Expr::Reference(_)))
            else {
                return;
            };
            let named = name.map_or(Some(home), |name| self.book.sheet_index(name.trim_matches('\'')));
            let sheets = named.map_or(0..self.book.sheets.len(), |sheet| sheet..sheet + 1);
            sheets.for_each(|sheet| visit(Read { sheet, area, is_literal: false }));
        });
    }
}

/// What OFFSET gives. A row that is worked out may be any below, and a column that is worked out stays as it is.
fn reach(from: Area, steps: &[Expr]) -> Area {
    let step = |index: usize| match steps.get(index) {
        None | Some(Expr::Constant(Value::Empty)) => Ok(None),
        Some(expr) => expr.to_string().parse::<i64>().map(Some),
    };
    let within = |index: i64, count: u32| index.clamp(0, i64::from(count) - 1) as u32;
    let top = i64::from(from.first.row) + step(0).unwrap_or_default().unwrap_or(0);
    let left = i64::from(from.first.col) + step(1).unwrap_or_default().unwrap_or(0);
    let height = step(0).and(step(2)).map_or(MAX_ROWS.into(), |rows| rows.unwrap_or(from.rows().count() as i64));
    let width = step(3).unwrap_or_default().unwrap_or(from.columns().count() as i64);
    let corner = |row, col| At::new(within(row, MAX_ROWS), within(col, MAX_COLUMNS));
    Area::new(corner(top, left), corner(top.saturating_add(height) - 1, left.saturating_add(width) - 1))
}
