//! Whether each cell of a column has the formula that the others have. It needs no knowledge of what they compute.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::known::Known;
use super::mistakes::{TYPED_OVER, Why};
use super::repairs::{Mend, copied};
use super::slips::{Difference, difference};
use crate::recognise::{decimals, significant_digits};
use crate::sheet::formula::{Evaluator, Expr};
use crate::sheet::{At, Place, Value};
use crate::wording::{Lang, phrases, say};

/// The formula that most of a column has.
pub struct Usual {
    pub expr: Expr,
    pub origin: At,
    text: Rc<str>,
    /// For each cell, how many have its shape. 0 if it has no formula.
    counts: Vec<u32>,
    count: u32,
}

/// A cell that gives something else than its column's formula would.
pub struct Odd {
    pub place: Place,
    pub found: Value,
    pub expected: Value,
    /// `None` if the difference may be meant.
    pub why: Option<Why>,
    pub mend: Option<Mend>,
}

impl Usual {
    pub fn of(known: &Known, places: &[Place]) -> Option<Self> {
        let mut shapes: FxHashMap<String, usize> = FxHashMap::default();
        let mut firsts: Vec<(u32, Place)> = Vec::new();
        let mut rank = |place: &Place| {
            let shape = known.shape(*place)?;
            let rank = *shapes.entry(shape).or_insert_with(|| {
                firsts.push((0, *place));
                firsts.len() - 1
            });
            firsts[rank].0 += 1;
            Some(rank)
        };
        let ranks: Vec<Option<usize>> = places.iter().map(&mut rank).collect();
        let filled =
            places.iter().filter(|place| known.book.cell(**place).is_some_and(|cell| !cell.is_blank())).count();
        let &(count, first) = firsts.iter().find(|(count, _)| *count >= 2 && 2 * *count as usize > filled)?;
        let counts = ranks.iter().map(|rank| rank.map_or(0, |rank| firsts[rank].0)).collect();
        let text = known.book.cell(first)?.formula.as_deref()?.into();
        Some(Self { expr: known.parsed(first)?, origin: first.at, text, counts, count })
    }

    pub fn holds_at(&self, index: usize) -> bool {
        self.counts[index] == self.count
    }

    /// Two thirds of the cells have it, and three at least.
    pub fn is_plain(&self) -> bool {
        self.count >= 3 && 3 * self.count as usize >= 2 * self.counts.len()
    }

    pub fn mend(&self, place: Place) -> Mend {
        Mend { place, text: Rc::clone(&self.text), origin: self.origin }
    }

    /// A running total starts otherwise than it goes on. `side` is where, along the run, the cells that it reads are.
    fn reads_along(&self, is_a_row: bool, side: Ordering) -> bool {
        let (mut reads, rank) = (false, |at: At| if is_a_row { at.col } else { at.row });
        self.expr.walk(&mut |node| reads |= matches!(node, Expr::Reference(cell) if !cell.fixed[usize::from(is_a_row)] && cell.sheet.is_none() && rank(cell.area.first).cmp(&rank(self.origin)) == side));
        reads
    }

    /// Why a cell that is known to be wrong is so, if a slip sets it apart from its column.
    pub fn slip(&self, known: &Known, place: Place, lang: Lang) -> Option<Why> {
        let Some(own) = known.parsed(place) else {
            return Some(Why::new(&TYPED_OVER, say!(lang, COMPARE, self.origin)));
        };
        let Difference::Slip { why, other } = difference(&own, &copied(&self.expr, self.origin, place.at), lang) else {
            return None;
        };
        // One row may have a factor of its own among the assumptions.
        let is_own_parameter = other.is_some_and(|other| {
            let read = known.evaluator.precedents(&Expr::Reference(other), place);
            let cell = read
                .first()
                .filter(|(_, area)| area.first == area.last)
                .map(|&(sheet, area)| Place { sheet, at: area.first });
            cell.is_some_and(|cell| {
                !known.has(cell)
                    && known.book.cell(cell).is_some_and(|cell| cell.formula.is_none() && cell.value.number().is_some())
            })
        });
        (!is_own_parameter).then_some(why)
    }

    /// `evaluator` gives the values that the cells read.
    pub fn odd(&self, known: &Known, evaluator: &Evaluator, places: &[Place], index: usize, lang: Lang) -> Option<Odd> {
        let place = places[index];

        let cell = known
            .book
            .cell(place)
            .filter(|cell| !self.holds_at(index) && (cell.formula.is_some() || cell.value.number().is_some()))?;
        let (found, expected) =
            (known.value_by(evaluator, place)?, evaluator.copied(&self.expr, self.origin, place).ok()?);
        let is_same = match (found.number(), expected.number()) {
            (Some(typed), Some(right)) if cell.formula.is_none() && right.abs() > 1e-6 => {
                (typed - right).abs() <= (0.5 * 10f64.powi(-decimals(typed))).min(0.005 * right.abs())
            }
            (Some(own), Some(right)) => {
                (own - right).abs() <= 1e-9 * right.abs().min((1.0 - right).abs()).max(1e-6 * right.abs())
            }
            _ => found == expected,
        };
        if is_same || matches!(expected, Value::Error(_)) {
            return None;
        }
        let why = self.slip(known, place, lang).filter(|_| self.counts[index] < 2);
        let is_a_row = places.iter().take(2).all(|other| other.at.row == place.at.row);
        let starts_a_run = (index == 0 && self.reads_along(is_a_row, Ordering::Less)
            || index + 1 == places.len() && self.reads_along(is_a_row, Ordering::Greater))
            && why.as_ref().is_none_or(|why| why.cause != &super::mistakes::WRONG_OPERATOR);
        (!starts_a_run).then(|| Odd { place, found, expected, why, mend: Some(self.mend(place)) })
    }
}

/// The odd cells of a column that is no result. An input may be typed in place of its formula.
pub fn of_column(known: &Known, places: &[Place], may_be_input: bool, lang: Lang) -> Vec<Odd> {
    let Some(usual) = Usual::of(known, places).filter(|usual| usual.is_plain() || !may_be_input) else {
        return Vec::new();
    };
    let mut all: Vec<Odd> =
        (0..places.len()).filter_map(|index| usual.odd(known, &known.evaluator, places, index, lang)).collect();
    for odd in all.iter_mut().filter(|odd| known.is_input(odd.place)) {
        // A formula with typed numbers may be the way that an input is entered, as =24*45 is.
        let reads_cells = !known.evaluator.precedents(&usual.expr, Place { at: usual.origin, ..odd.place }).is_empty();
        // An override is typed as a round figure, or says so in a comment. A pasted result is neither.
        let has_comment = known.book.sheets[odd.place.sheet].comments.iter().any(|(at, _)| *at == odd.place.at);
        let is_pasted = !has_comment
            && odd.found.number().is_some_and(|typed| significant_digits(typed) > 3 && typed.fract() != 0.0);
        odd.why = odd.why.take().filter(|why| (why.cause != &TYPED_OVER || is_pasted) && reads_cells);
    }
    all
}

phrases! {
    COMPARE: "compare with {0}", "comparez avec {0}";
}
