//! Whether a result that is not ours is proven wrong. It may be another quantity, or read what we do not model.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::agreement::Usual;
use super::declared::{Declared, Point};
use super::judge::{Flaw, Judged, StandIns};
use super::known::Known;
use super::mistakes::{self, Why};
use super::repairs::{ALL_SORTS, Mend, Mender, Repair, Sort, copied, typed_numbers};
use super::series::Series;
use super::slips::{Difference, difference};
use crate::recognise::Precision;
use crate::sheet::formula::{self, Evaluator};
use crate::sheet::{Place, Value};
use crate::tables::Alternative;
use crate::wording::Lang;

/// How many cells of one formula stand for all, and how many formulas of a column are searched for a mend.
const SAMPLE: usize = 8;
const MOST_SEARCHES: usize = 100;

pub enum Proof {
    /// At `place`, which may be a helper that the result reads.
    Fault {
        place: Place,
        why: Option<Why>,
        mend: Option<Mend>,
        expected: Option<f64>,
    },
    /// Only a usual mistake that gives its value could prove it wrong.
    Unexplained,
    /// It reads this cell, which no table has for an input.
    Unmodelled(Place),
    Other(&'static str),
}

/// What holds for all the cells of a series that have one formula.
enum Finding {
    Repair(Repair, Option<Why>),
    Unmodelled(Place),
    Nothing,
}

pub struct Prover<'a> {
    known: &'a Known<'a>,
    declared: &'a Declared<'a>,
    right: &'a StandIns,
    mender: Mender<'a>,
    series: &'a Series<'a>,
    cells: Vec<Judged>,
    usual: Option<Usual>,
    other: OnceCell<Option<&'a Alternative>>,
    by_shape: RefCell<FxHashMap<String, Rc<Finding>>>,
    lang: Lang,
}

pub fn mender<'a>(
    known: &'a Known,
    evaluator: &'a Evaluator,
    table: crate::tables::Table<'a>,
    items: std::ops::Range<usize>,
) -> Mender<'a> {
    let (reading, outline) = (table.reading, table.reading.outline());
    let parameters = reading.inputs.parameters.iter().filter_map(|parameter| parameter.source.place());
    let totals = reading.workings.totals.iter().filter(|total| total.section.is_none()).map(|total| total.place);
    let in_total_row = outline
        .total_row
        .into_iter()
        .flat_map(|row| outline.area.columns().map(move |col| Place::new(outline.sheet, row, col)))
        .filter(|place| !known.has(*place));
    Mender {
        known,
        evaluator,
        outline,
        rows: (outline.rows[items.start], outline.rows[items.end - 1]),
        periods: reading
            .inputs
            .columns
            .iter()
            .find(|column| column.periods.is_some())
            .map_or(&[], |column| column.cols()),
        lone: parameters.chain(totals).chain(in_total_row).collect(),
    }
}

impl<'a> Prover<'a> {
    /// `evaluator` reads the values of `right`, and `cells` are all those of the series.
    pub fn new(
        known: &'a Known<'a>,
        declared: &'a Declared<'a>,
        (right, evaluator): (&'a StandIns, &'a Evaluator<'a>),
        series: &'a Series<'a>,
        cells: &[Judged],
        lang: Lang,
    ) -> Self {
        let items = series.section.clone().filter(|items| !items.is_empty()).unwrap_or(0..series.table.reading.count());
        Self {
            known,
            declared,
            right,
            mender: mender(known, evaluator, series.table, items),
            series,
            cells: cells.iter().step_by(cells.len().div_ceil(50 * SAMPLE)).cloned().collect(),
            usual: Usual::of(known, &series.places).filter(|_| series.formula.by_item.is_empty()),
            other: OnceCell::new(),
            by_shape: RefCell::default(),
            lang,
        }
    }

    fn quantity(&self, cell: &Judged, value: &Value) -> Option<f64> {
        Some(self.series.scale(cell.index).quantity(value.number()?))
    }

    fn is(&self, cell: &Judged, value: &Value, right: f64) -> bool {
        self.quantity(cell, value).is_some_and(|value| self.series.agree(value, right))
    }

    fn worth(&self, other: &Alternative, cell: &Judged) -> Option<f64> {
        let point = Point { item: cell.index, section: self.series.section.clone(), ..Point::default() };
        self.declared.number(other.formula.expr(), &point)
    }

    fn holds(&self, other: &Alternative, cell: &Judged) -> bool {
        let (scale, worth) = (self.series.scale(cell.index), self.worth(other, cell));
        match (cell.flaw, worth) {
            (Some(Flaw::Formula(gives)), Some(worth)) => gives.is_some_and(|gives| self.series.agree(gives, worth)),
            (None, Some(worth)) if cell.is_formula && cell.precision.is_none() => {
                self.series.agree(cell.expected, worth)
            }
            (_, Some(worth)) => cell.found.is_some_and(|found| {
                let precision = cell.precision.unwrap_or(Precision::default().at_least(9));
                precision.explains(scale.number(found), scale.number(worth))
            }),
            _ => false,
        }
    }

    /// The other quantity that most of the series is, if it fits more cells than ours does.
    fn other(&self) -> Option<&'a Alternative> {
        *self.other.get_or_init(|| {
            let others =
                self.series.table.results.alternatives.iter().filter(|other| other.of == Some(self.series.field));
            let ours = self.cells.iter().filter(|cell| cell.flaw.is_none()).count();
            let fitting = others.map(|other| (other, self.cells.iter().filter(|cell| self.holds(other, cell)).count()));
            let best = fitting.rev().max_by_key(|(_, count)| *count);
            best.filter(|(_, count)| *count > ours && 2 * count > self.cells.len() && self.series.added.is_none())
                .map(|(other, _)| other)
        })
    }

    pub fn proof(&self, cell: &Judged) -> Proof {
        let other = self.other();
        if let Some(other) = other.filter(|other| self.holds(other, cell)) {
            return Proof::Other(other.name.of(self.lang));
        }
        let expected = other.and_then(|other| self.worth(other, cell));
        let fault = |why, mend, expected| Proof::Fault { place: cell.place, why, mend, expected };
        if let Some(usual) = self.usual.as_ref().filter(|usual| !usual.holds_at(cell.index)) {
            let gives = self.mender.evaluator.copied(&usual.expr, usual.origin, cell.place).unwrap_or_default();
            let why = usual.slip(self.known, cell.place, self.lang);
            if self.is(cell, &gives, expected.unwrap_or(cell.expected)) {
                let extra = why.is_none().then(|| self.unmodelled(cell.place)).flatten();
                return extra.map_or_else(|| fault(why, Some(usual.mend(cell.place)), expected), Proof::Unmodelled);
            }
            // The column itself is not ours, so this cell can only be held to the column.
            let model = self.cells.iter().find(|model| usual.holds_at(model.index) && model.flaw.is_some());
            let is_wrong = |finding: &Finding| matches!(finding, Finding::Repair(_, why) if why.as_ref().is_none_or(|why| why.cause != &mistakes::CALENDAR));
            if let Some(finding) = model.map(|model| self.finding(model)).filter(|finding| !is_wrong(finding)) {
                let odd = usual.odd(self.known, &self.known.evaluator, &self.series.places, cell.index, self.lang);
                match (odd.filter(|odd| odd.why.is_some()), &*finding) {
                    (Some(odd), _) => return fault(odd.why, odd.mend, self.quantity(cell, &odd.expected)),
                    (None, Finding::Unmodelled(read)) => return Proof::Unmodelled(*read),
                    _ => {}
                }
            }
        }
        if !cell.is_formula || other.is_some() {
            return fault(None, None, expected);
        }
        match &*self.finding(cell) {
            Finding::Repair(repair, why) => {
                let place = self.mender.target(cell.place, repair);
                let why = if place == repair.place || self.cells.len() > SAMPLE {
                    why.clone()
                } else {
                    self.why(repair, place)
                };
                let expected = (place != cell.place).then(|| self.mender.value(place, repair, 0)?.number()).flatten();
                Proof::Fault { place, why, mend: Some(repair.mend(place)), expected }
            }
            Finding::Unmodelled(read) => Proof::Unmodelled(*read),
            Finding::Nothing => Proof::Unexplained,
        }
    }

    fn unmodelled(&self, place: Place) -> Option<Place> {
        self.known.trace(&self.known.parsed(place)?, place).unmodelled.first().copied()
    }

    fn why(&self, repair: &Repair, place: Place) -> Option<Why> {
        let (own, right) = (self.known.parsed(place)?, copied(&repair.expr, repair.place.at, place.at));
        let Difference::Slip { mut why, .. } = difference(&own, &right, self.lang) else { return None };
        let [own, right] = [own, right].map(|expr| typed_numbers(&expr));
        let is_near =
            |(one, other): (&f64, &f64)| (one / other - 1.0).abs() < 0.02 && (*one == *other || *other > 30.0);
        if own != right && own.len() == right.len() && own.iter().zip(&right).all(is_near) {
            why.cause = &mistakes::CALENDAR;
        }
        Some(why)
    }

    fn finding(&self, cell: &Judged) -> Rc<Finding> {
        let shape = |cell: &Judged| match &self.usual {
            Some(usual) if usual.holds_at(cell.index) => Some(String::new()),
            _ => Some(formula::shape(self.known.book.cell(cell.place)?.formula.as_deref()?, cell.place.at)),
        };
        let own = shape(cell).unwrap_or_default();
        if let Some(known) = self.by_shape.borrow().get(&own) {
            return Rc::clone(known);
        }
        // The cells that are right must stay so.
        let like = self
            .cells
            .iter()
            .filter(|other| other.index != cell.index && other.found.is_some() && shape(other).as_ref() == Some(&own));
        let sample: Vec<&Judged> = [cell].into_iter().chain(like).take(SAMPLE).collect();
        let finding =
            Rc::new(if self.by_shape.borrow().len() < MOST_SEARCHES { self.search(&sample) } else { Finding::Nothing });
        self.by_shape.borrow_mut().insert(own, Rc::clone(&finding));
        finding
    }

    fn search(&self, sample: &[&Judged]) -> Finding {
        let places: Vec<Place> = sample.iter().map(|cell| cell.place).collect();
        let passes = |index: usize, value: &Value| self.is(sample[index], value, sample[index].expected);
        let found = |repair: Repair| {
            let why = self.why(&repair, repair.place);
            Finding::Repair(repair, why)
        };
        let trace = self.known.parsed(places[0]).map(|expr| self.known.trace(&expr, places[0])).unwrap_or_default();
        // Many edits would give one small whole number, or several once they are rounded.
        let rounds = self
            .known
            .book
            .cell(places[0])
            .and_then(|cell| cell.formula.as_deref())
            .is_some_and(|text| ["ROUND", "CEILING", "FLOOR", "INT("].iter().any(|name| text.contains(name)));
        let is_telling = sample.len() > 2 && !rounds || sample[0].expected.fract() != 0.0 || sample[0].expected > 200.0;
        let sorts = &ALL_SORTS[..if is_telling && trace.unmodelled.is_empty() { ALL_SORTS.len() } else { 2 }];
        if let Some(repair) = self.mender.search(&places, sorts, &passes) {
            return found(repair);
        }
        let Some(&read) = trace.unmodelled.first() else { return Finding::Nothing };
        // With its own factors at 1, a formula can still be held to its units. A large factor may be a unit itself.
        let is_small = |place: &Place| {
            self.known
                .evaluator
                .value(*place)
                .ok()
                .and_then(|value| value.number())
                .is_some_and(|factor| factor > 0.01 && factor <= 5.0)
        };
        let is_factor = |place: Place| {
            trace.unmodelled.iter().any(|own| {
                *own == place
                    || self.known.is_in_items(*own) && self.known.is_in_items(place) && own.at.col == place.at.col
            })
        };
        let neutral = |place: Place| if is_factor(place) { Some(1.0.into()) } else { self.right.get(place) };
        let evaluator = Evaluator::recalculating(self.known.book).with_overrides(&neutral, &self.right.empty);
        let is_right = evaluator.formula(places[0]).is_ok_and(|value| passes(0, &value));
        let mender = Mender { evaluator: &evaluator, lone: self.mender.lone.clone(), ..self.mender };
        let may_search = !is_right && is_telling && trace.unmodelled.iter().all(is_small);
        may_search
            .then(|| mender.search(&places, &[Sort::Ranges, Sort::Units], &passes))
            .flatten()
            .map_or(Finding::Unmodelled(read), found)
    }

    /// Whether a formula reads any cell of an input, so that it cannot be said to leave it out.
    pub fn reads(&self, cell: &Judged, key: &str) -> bool {
        let (input, own) = (self.series.table.reading.place(key, cell.index), self.known.parsed(cell.place));
        let trace = own.map(|expr| self.known.trace(&expr, cell.place)).unwrap_or_default();
        self.series.table.reading.has(key)
            && trace.known.iter().any(|(sheet, area)| *sheet == input.sheet && area.contains(input.at))
    }
}
