//! Runs of like formulas outside the tables that were read. They are held to each other, whatever they compute.

use std::collections::BTreeSet;

use super::agreement::{self, Odd, Usual};
use super::known::Known;
use super::lone::{self, MOST_JUDGED};
use super::repairs::moving;
use super::totals_row;
use crate::recognise::{Unit, folded, names_a_total, parse_unit};
use crate::sheet::formula::{self, BinaryOp, Expr};
use crate::sheet::{Area, At, Place};
use crate::wording::Lang;

/// In a shorter run, a range that leaves one cell out may well mean to.
const SHORTEST_SUMMED: usize = 5;

/// `formulas` are outside every table's items.
pub fn odd_cells(known: &Known, mut formulas: Vec<Place>, lang: Lang) -> Vec<Odd> {
    formulas.sort();
    let sums = formulas.iter().filter_map(|place| Some((*place, totals_row::summed(known, *place)?)));
    let sums: Vec<_> = sums.filter(|(place, _)| !known.is_of_a_run(*place)).take(MOST_JUDGED).collect();
    formulas.retain(|place| sums.binary_search_by_key(place, |(sum, _)| *sum).is_err());
    formulas.sort_by_key(|place| (place.sheet, place.at.col, place.at.row));

    let is_next = |one: &Place, other: &Place| {
        let between = on_row(*one, one.at.row + 1);
        between == *other || on_row(*one, one.at.row + 2) == *other && is_typed(known, between)
    };
    // Sections with one formula, between their subtotals, are one run.
    let mut runs: Vec<(_, Vec<Place>)> = Vec::new();
    for run in formulas.chunk_by(is_next) {
        let (first, last) = (run[0], run[run.len() - 1]);
        let typed_over = |end: Place, row: Option<u32>| {
            row.filter(|row| is_typed(known, on_row(end, *row)) && is_like(known, end, *row)).unwrap_or(end.at.row)
        };
        let rows = typed_over(first, first.at.row.checked_sub(1))..=typed_over(last, Some(last.at.row + 1));
        let places: Vec<Place> = rows.map(|row| on_row(first, row)).collect();
        let usual = Usual::of(known, &places).and_then(|usual| known.shape(Place { at: usual.origin, ..first }));
        let usual = usual.map(|shape| (first.sheet, first.at.col, shape));
        match runs.last_mut().filter(|(last, _)| usual.is_some() && *last == usual) {
            Some((_, earlier)) => earlier.extend(places),
            None => runs.push((usual, places)),
        }
    }
    let mut odd = totals_row::odd_cells(known, &sums, lang);
    let runs = runs.into_iter().map(|(_, run)| run).chain(along_rows(known, &formulas));
    odd.extend(runs.flat_map(|run| agreement::of_column(known, &run, true, lang)).filter(|odd| is_proven(known, odd)));
    odd.sort_by_key(|odd| odd.place);
    odd.dedup_by_key(|odd| odd.place);
    let taken: BTreeSet<Place> = odd.iter().map(|odd| odd.place).collect();
    let all = sums.iter().map(|(place, _)| *place).chain(formulas);
    let alone = all.filter(|place| !taken.contains(place) && !known.is_of_a_run(*place)).take(MOST_JUDGED);
    let judged = |place: Place| stops_short(known, place, lang).or_else(|| misconverts(known, place, lang));
    odd.extend(alone.filter_map(judged));
    odd
}

fn is_typed(known: &Known, place: Place) -> bool {
    !known.has(place)
        && known.book.cell(place).is_some_and(|cell| cell.formula.is_none() && cell.value.number().is_some())
}

/// The runs of a block with an item a column.
fn along_rows(known: &Known, formulas: &[Place]) -> Vec<Vec<Place>> {
    let mut all: Vec<Place> =
        formulas.iter().copied().filter(|place| !known.is_of_a_run(*place)).take(MOST_JUDGED).collect();
    all.sort();
    let on_col = |place: Place, col: u32| Place::new(place.sheet, place.at.row, col);
    let is_next = |one: &Place, other: &Place| {
        let between = on_col(*one, one.at.col + 1);
        between == *other || on_col(*one, one.at.col + 2) == *other && is_typed(known, between)
    };
    let with_typed_ends = |run: &[Place]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let end =
            |own: Place, col: Option<u32>| col.filter(|col| is_typed(known, on_col(own, *col))).unwrap_or(own.at.col);
        (end(first, first.at.col.checked_sub(1))..=end(last, Some(last.at.col + 1)))
            .map(|col| on_col(first, col))
            .collect()
    };
    all.chunk_by(is_next).map(with_typed_ends).collect()
}

/// With no heading to say what a run holds, a product among sums may be another quantity.
fn is_proven(known: &Known, odd: &Odd) -> bool {
    let functions = |text: &str| -> Vec<String> {
        let mut names = Vec::new();
        if let Ok(expr) = formula::parse(text) {
            expr.walk(&mut |node| names.extend(if let Expr::Call(name, _) = node { Some(name.clone()) } else { None }));
        }
        names
    };
    let own = known.book.cell(odd.place).and_then(|cell| cell.formula.as_deref());
    odd.why.is_some() && own.zip(odd.mend.as_ref()).is_none_or(|(own, mend)| functions(own) == functions(&mend.text))
}

fn on_row(place: Place, row: u32) -> Place {
    Place::new(place.sheet, row, place.at.col)
}

/// Whether another row is filled as that of `place` is, with figures where it has figures, and is no total.
fn is_like(known: &Known, place: Place, row: u32) -> bool {
    let cells = &known.book.sheets[place.sheet].cells;
    let sort = |row: u32, col: u32| {
        let cell = cells.get(At::new(row, col)).filter(|cell| !cell.is_blank())?;
        Some(cell.value.text().filter(|_| cell.formula.is_none()))
    };
    let left = (0..place.at.col).rev().take_while(|col| sort(place.at.row, *col).is_some());
    left.clone().count() > 1
        && left.into_iter().all(|col| match (sort(place.at.row, col), sort(row, col)) {
            (Some(Some(_)), Some(Some(words))) => !names_a_total(words),
            (one, other) => one == other,
        })
}

/// A range that takes in a whole run of like formulas but its first or its last.
fn stops_short(known: &Known, place: Place, lang: Lang) -> Option<Odd> {
    let expr = known.parsed(place).filter(|_| !lone::is_of_a_part(known, place))?;
    let read = known.evaluator.precedents(&expr, place);
    let whole = |sheet: usize, area: Area| {
        let cell = |row: u32| Place::new(sheet, row, area.first.col);
        let is_long = area.first.col == area.last.col && area.rows().count() + 1 >= SHORTEST_SUMMED;
        let usual =
            known.shape(cell(area.first.row)).filter(|_| is_long && !known.is_in_items(cell(area.first.row)))?;
        let is_usual = |row: &u32| known.shape(cell(*row)).as_ref() == Some(&usual);
        let above = (0..area.first.row).rev().take_while(is_usual).take(2);
        let [missed] = above.chain((area.last.row + 1..).take_while(is_usual).take(2)).collect::<Vec<_>>()[..] else {
            return None;
        };
        let is_read =
            read.iter().any(|(other, own)| *other == sheet && own.contains(cell(missed).at) && own.first == own.last);
        let is_slip = !is_read && is_usual(&area.last.row) && is_like(known, cell(area.last.row), missed);
        is_slip.then(|| Area::column(area.first.col, missed.min(area.first.row), missed.max(area.last.row)))
    };
    let right =
        moving(&expr, |reference| match known.evaluator.precedents(&Expr::Reference(reference.clone()), place)[..] {
            [(sheet, area)] if sheet != place.sheet || !area.rows().contains(&place.at.row) => whole(sheet, area),
            _ => None,
        });
    (right != expr).then(|| lone::odd(known, place, right, lang))?
}

/// “Life (h)” from “Life (years)” alone, and not by the factor between those units.
fn misconverts(known: &Known, place: Place, lang: Lang) -> Option<Odd> {
    let expr = known.parsed(place)?;
    let [(sheet, area)] = known.evaluator.precedents(&expr, place)[..] else { return None };
    let source = Place { sheet, at: area.first };
    let labelled = |cell: Place| {
        let (name, unit) = known.label(cell)?.trim_end_matches([' ', ':']).strip_suffix(')')?.rsplit_once('(')?;
        let Unit::Time(hours) = parse_unit(unit)? else { return None };
        Some((folded(name), hours, known.value(cell).or_else(|| Some(known.book.cell(cell)?.value.clone()))?.number()?))
    };
    let ((name, hours, value), (same, from, given)) = (labelled(place)?, labelled(source)?);
    let cell = match &expr {
        Expr::Binary(_, cell, number) if matches!(**number, Expr::Constant(_)) => (**cell).clone(),
        cell => cell.clone(),
    };
    let (factor, is_growing) = ((from / hours).max(hours / from), from > hours);
    // A day or a year of work is shorter than one of the calendar.
    let used = if is_growing { value / given } else { given / value };
    let is_slip = used <= 1.0 || used > 1.1 * factor;
    let right = cell.clone().by(if is_growing { BinaryOp::Mul } else { BinaryOp::Div }, Expr::number(factor));
    (name == same && factor > 1.0 && is_slip && matches!(cell, Expr::Reference(_)))
        .then(|| lone::odd(known, place, right, lang))?
}
