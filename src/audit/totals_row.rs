//! A row of totals outside the tables that were read. One sum shows which rows the others must take in.

use super::agreement::Odd;
use super::known::Known;
use super::lone;
use super::mistakes::{TYPED_OVER, Why};
use super::repairs::{Repair, copied};
use crate::recognise::{decimals, names_a_total};
use crate::sheet::formula::Expr;
use crate::sheet::{Area, Place};
use crate::wording::Lang;

const MOST_COLUMNS: usize = 200;

/// The cells above it that a formula adds up, if it does nothing else.
pub fn summed(known: &Known, place: Place) -> Option<Area> {
    let text = known.book.cell(place)?.formula.as_deref()?;
    let Expr::Call(name, arguments) = text.contains(':').then(|| known.parsed(place))?? else { return None };
    let (("SUM", [Expr::Reference(range)]) | ("SUBTOTAL", [_, Expr::Reference(range)])) =
        (name.as_str(), &arguments[..])
    else {
        return None;
    };
    let Area { first, last } = range.area;
    (range.sheet.is_none() && [first.col, last.col] == [place.at.col; 2] && last.row < place.at.row)
        .then_some(range.area)
}

/// `sums` are in the order of their rows.
pub fn odd_cells(known: &Known, sums: &[(Place, Area)], lang: Lang) -> Vec<Odd> {
    let mut odd = Vec::new();
    for row in sums.chunk_by(|(one, _), (other, _)| (one.sheet, one.at.row) == (other.sheet, other.at.row)) {
        let Some(&(model, rows)) = row.iter().max_by_key(|(_, area)| area.rows().count()) else { continue };
        let Some(expr) = known.parsed(model).filter(|_| !lone::is_of_a_part(known, model)) else { continue };
        let is_total = known.label(model).is_some_and(names_a_total);
        for cell in known.book.sheets[model.sheet].cells.row(model.at.row).iter().take(MOST_COLUMNS) {
            let place = Place::new(model.sheet, model.at.row, cell.col);
            if known.has(place) || known.label(place) != known.label(model) {
                continue;
            }
            let right = copied(&expr, model.at, place.at);
            odd.extend(match row.iter().find(|(other, _)| *other == place) {
                Some((_, own)) => {
                    let is_one_short = own.rows().count() + 1 == rows.rows().count()
                        && (own.first.row == rows.first.row || own.last.row == rows.last.row);
                    is_one_short.then(|| lone::odd(known, place, right, lang)).flatten()
                }
                None => (is_total && cell.formula.is_none()).then(|| typed_over(known, place, rows, right)).flatten(),
            });
        }
    }
    odd
}

/// A mean or an extreme is no larger than the items, and a weighted sum is seldom near the plain one.
fn typed_over(known: &Known, place: Place, rows: Area, right: Expr) -> Option<Odd> {
    let (found, expected) =
        (known.book.cell(place)?.value.clone(), known.evaluator.copied(&right, place.at, place).ok()?);
    let (typed, sum) = (found.number()?, expected.number()?);
    let is_exceeded = |row: u32| {
        let item = known.evaluator.value(Place::new(place.sheet, row, place.at.col)).ok();
        item.and_then(|item| item.number()).is_some_and(|item| item < typed)
    };
    let is_rounded = (typed - sum).abs() <= (0.5 * 10f64.powi(-decimals(typed))).max(0.005 * sum);
    ((0.67..1.5).contains(&(typed / sum)) && !is_rounded && rows.rows().all(is_exceeded)).then(|| Odd {
        place,
        found,
        expected,
        why: Some(Why::new(&TYPED_OVER, "")),
        mend: Some(Repair::new(place, right).mend(place)),
    })
}
