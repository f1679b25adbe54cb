//! Judges each result cell on its own: is it right, given right values in the cells that it reads?

use rustc_hash::FxHashMap;

use super::agreement::Odd;
use super::declared::{Declared, Point};
use super::series::Series;
use super::{Audit, State};
use crate::recognise::field::Measure;
use crate::recognise::{Cleaning, Precision, Scale, decimals, is_placeholder, of_format};
use crate::sheet::formula::{self, Evaluator};
use crate::sheet::marks::{Origin, Role};
use crate::sheet::{Cell, Place, Value, fingerprint};
use crate::tables::Table;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// Its formula gives this, even from right values.
    Formula(Option<f64>),
    Constant,
    /// Its formula gives another value than the one saved.
    Stale,
    /// The right number, typed as text.
    Text,
}

#[derive(Clone, Debug)]
pub struct Judged {
    pub place: Place,
    pub series: usize,
    pub index: usize,
    pub state: State,
    pub flaw: Option<Flaw>,
    pub found: Option<f64>,
    pub expected: f64,
    /// It shows something else than the result, by its own fault or another cell's.
    pub is_off: bool,
    pub is_formula: bool,
    /// It is judged as a rounded value.
    pub precision: Option<Precision>,
}

/// Values that stand in for cells while a formula is evaluated.
#[derive(Default)]
pub struct StandIns {
    values: FxHashMap<Place, Value>,
    /// Those of the places that have no cell, sorted.
    pub empty: Vec<Place>,
}

impl StandIns {
    pub fn get(&self, place: Place) -> Option<Value> {
        self.values.get(&place).cloned()
    }

    fn put(&mut self, audit: &Audit, place: Place, value: &Value, scale: Scale) {
        if audit.book.cell(place).is_none() {
            self.empty.push(place);
        }
        self.values.insert(place, value.number().map_or(value.clone(), |quantity| scale.number(quantity).into()));
    }

    /// Every result and helper right, and every input as it was read.
    pub fn right(audit: &Audit, tables: &[Table], series: &[Series], odd: &[Odd]) -> Self {
        let mut all = Self::default();
        odd.iter()
            .filter(|odd| odd.why.is_some())
            .for_each(|odd| all.put(audit, odd.place, &odd.expected, Scale::SAME));
        // Totals go first: one that the table has grown over gives way to the item's result.
        for series in series.iter().rev().filter(|series| series.section.is_none()) {
            for (index, expected) in
                series.expected.iter().enumerate().filter(|(_, expected)| expected.number().is_some())
            {
                all.put(audit, series.places[index], expected, series.scale(index));
            }
        }
        for reading in tables.iter().map(|table| table.reading) {
            for (place, values, index) in reading.input_cells() {
                let is_typed = matches!(values.cleaned.get(&index), Some(Cleaning::Typed(at, _)) if *at == place.at);
                let is_computed = || audit.book.cell(place).is_some_and(|cell| cell.formula.is_some());
                if values.field.measure.is_numeric()
                    && !values.is_derived
                    && values.all[index].number().is_some()
                    && (is_typed || is_computed())
                {
                    all.put(audit, place, &values.all[index], values.scale_at(index));
                }
            }
            for parameter in &reading.inputs.parameters {
                if let Some(own) = parameter.displaced.as_deref().filter(|own| own.values.field.measure.is_numeric()) {
                    own.source
                        .place()
                        .into_iter()
                        .for_each(|place| all.put(audit, place, parameter.value(), own.values.scale));
                }
            }
            for mark in audit.marks.iter().filter(|mark| Some(mark.table) == reading.outline().marked_as) {
                let Some(values) = reading.values(&mark.key) else { continue };
                match mark.role {
                    Role::Option | Role::Assumed | Role::Restated => {
                        all.put(audit, Place { sheet: mark.sheet, at: mark.area.last }, &values.all[0], Scale::SAME)
                    }
                    Role::Cleaned => {
                        let cells = reading
                            .outline()
                            .rows
                            .iter()
                            .flat_map(|&row| mark.area.columns().map(move |col| Place::new(mark.sheet, row, col)));
                        if values.all.len() == reading.count() * mark.area.columns().count() {
                            cells.zip(&values.all).for_each(|(place, value)| all.put(audit, place, value, Scale::SAME));
                        }
                    }
                    _ => {}
                }
            }
        }
        all.empty.sort_unstable();
        all
    }

    /// Every result and input as the file saved it, so that only the cells between them are computed afresh.
    fn saved(audit: &Audit, tables: &[Table], series: &[Series]) -> Self {
        let inputs = tables.iter().flat_map(|table| table.reading.input_cells().map(|(place, ..)| place));
        let places = series.iter().flat_map(|series| series.places.iter().copied()).chain(inputs);
        let saved = |place: Place| {
            Some((
                place,
                audit
                    .book
                    .cell(place)
                    .filter(|cell| cell.formula.is_some() && cell.value != Value::Empty)?
                    .value
                    .clone(),
            ))
        };
        Self { values: places.filter_map(saved).collect(), empty: Vec::new() }
    }
}

struct Judge<'a> {
    audit: &'a Audit<'a>,
    declared: Declared<'a>,
    from_right: Evaluator<'a>,
    unrounded: Evaluator<'a>,
    from_saved: Evaluator<'a>,
}

pub fn all<'a>(audit: &Audit, tables: &'a [Table<'a>], series: &'a [Series<'a>], right: &StandIns) -> Vec<Judged> {
    let cell = |place: &Place| audit.book.cell(*place).filter(|cell| !cell.is_blank());
    let saved = if has_formulas(audit, series) { StandIns::saved(audit, tables, series) } else { StandIns::default() };
    let (right_values, saved_values) = (|place| right.get(place), |place| saved.get(place));
    let from_right = || Evaluator::recalculating(audit.book).with_overrides(&right_values, &right.empty);
    let judge = Judge {
        audit,
        declared: Declared::new(audit.book, tables, series),
        from_right: from_right(),
        unrounded: from_right().leaving_nothing_out(),
        from_saved: Evaluator::recalculating(audit.book).with_overrides(&saved_values, &[]),
    };
    let mut judged = Vec::new();
    for (number, series) in series.iter().enumerate() {
        let cells: Vec<(usize, &Cell)> = series
            .places
            .iter()
            .enumerate()
            .filter(|(_, place)| series.added.is_none_or(|area| area.contains(place.at)))
            .filter_map(|(index, place)| Some((index, cell(place)?)))
            .collect();
        let column = Column::of(audit, series, &cells);
        judged.extend(cells.iter().map(|&(index, cell)| judge.cell(series, number, index, cell, &column)));
    }
    judged
}

pub fn has_formulas(audit: &Audit, series: &[Series]) -> bool {
    series
        .iter()
        .flat_map(|series| &series.places)
        .any(|place| audit.book.cell(*place).is_some_and(|cell| cell.formula.is_some()))
}

/// What the constants of a column have in common.
struct Column {
    precision: Precision,
    is_mostly_formulas: bool,
    /// It is a step of ours, or may be written for another reading, with one formula copied all the way down.
    is_one_formula: bool,
    /// Its values were cut off rather than rounded, as in many printed tables.
    is_truncated: bool,
}

impl Column {
    fn of(audit: &Audit, series: &Series, cells: &[(usize, &Cell)]) -> Self {
        let constants = cells.iter().filter(|(_, cell)| cell.formula.is_none());
        let in_cell = |index: usize, value: &Value| Some(series.scale(index).number(value.number()?));
        let pairs: Vec<(f64, Option<f64>)> = constants
            .clone()
            .filter_map(|&(index, _)| {
                Some((in_cell(index, &series.found.all[index])?, in_cell(index, &series.expected[index])))
            })
            .collect();
        let is_mostly_formulas = 2 * constants.clone().count() < cells.len();
        let mut precision = Precision::of(pairs.iter().map(|(found, _)| *found), series.field.measure == Measure::Rate);
        if is_mostly_formulas || cells.len() == 1 {
            let shown = constants.filter_map(|(_, cell)| of_format(audit.book.number_format(cell)).decimals).max();
            precision = Precision::default().at_least(shown.unwrap_or(0));
        }
        if series.field.measure.is_probability() && series.found.scale == Scale::SAME {
            precision = precision.at_least(if is_mostly_formulas { 4 } else { 2 });
        }
        let is_cut = |&(found, expected): &(f64, Option<f64>)| {
            let step = precision.step(found);
            expected.is_none_or(|expected| {
                (found - 1e-9 * step..found + step).contains(&expected) && (found == expected || found >= 100.0 * step)
            })
        };
        let shape =
            |&(index, cell): &(usize, &Cell)| Some(formula::shape(cell.formula.as_deref()?, series.places[index].at));
        let is_one_formula = (series.field.is_step || audit.has_answers)
            && cells.windows(2).all(|pair| shape(&pair[0]) == shape(&pair[1]));
        Self {
            precision,
            is_mostly_formulas,
            is_one_formula,
            is_truncated: !is_mostly_formulas && pairs.iter().all(is_cut),
        }
    }
}

impl Judge<'_> {
    fn cell(&self, series: &Series, number: usize, index: usize, cell: &Cell, column: &Column) -> Judged {
        let (place, found) = (series.places[index], series.found.all[index].number());
        let is_formula = cell.formula.is_some();
        let mut judged = Judged {
            place,
            series: number,
            index,
            state: State::Unjudged,
            flaw: None,
            found,
            expected: 0.0,
            is_off: false,
            is_formula,
            precision: None,
        };
        match self.expected(series, index, found) {
            Some(expected) => {
                judged.expected = expected;
                if !is_formula || !self.formula(series, cell, &mut judged) {
                    self.constant(series, cell, column, &mut judged);
                }
            }
            // A verdict or a class is a word. A formula that shows the right one is taken to be live.
            None if is_formula && says_the_same(&series.found.all[index], &series.expected[index]) => {
                judged.state = State::Live
            }
            None if is_formula && series.expected[index] == Value::Empty => judged.state = State::Live,
            None => {}
        }
        let is_filled = |mark: &crate::sheet::marks::Mark| {
            mark.role == Role::Filled && mark.sheet == place.sheet && mark.area.contains(place.at)
        };
        let is_ours = (series.added.is_some() || self.audit.marks.iter().any(is_filled))
            && (is_formula || series.formula.of(index).is_none());
        // A step of ours that is wrong all the way down was written for records of another shape, or for another reading.
        let is_outdated =
            column.is_one_formula && (matches!(judged.flaw, Some(Flaw::Formula(_))) || self.audit.has_answers);
        // An edit may have stopped it by its own tests, or given the table an input that it does not read. In format 1,
        // a sort gave it other rows to read.
        let was_overtaken = || {
            let mark = self.audit.marks.iter().find(|mark| {
                series.added == Some(mark.area) && mark.sheet == place.sheet
                    || mark.role == Role::Total && mark.covers(place)
            });
            let shape = |index: usize| {
                let place = *series.places.get(index)?;
                Some(formula::shape(self.audit.book.cell(place)?.formula.as_deref()?, place.at))
            };
            let is_usual =
                series.places.len() == 1 || [index.wrapping_sub(1), index + 1].map(shape).contains(&shape(index));
            let form = cell.formula.as_deref().map(fingerprint::of_formula);
            // A step that differs by item is either a constant or a guarded one, made for the rows as they were.
            let is_for_other_rows = series.field.is_step
                && !series.formula.by_item.is_empty()
                && cell.formula.as_deref().is_some_and(|text| text.contains("NA()") || text.starts_with('"'));
            is_for_other_rows
                || matches!(self.from_right.formula(place), Ok(Value::Error(_)))
                || mark.is_some_and(|mark| match mark.origin {
                    Origin::FirstFormat => !series.formula.by_item.is_empty(),
                    _ => is_usual && form == Some(mark.form),
                })
        };
        if is_ours
            && ((is_outdated || judged.flaw.is_some() && was_overtaken()) && self.audit.is_refreshing
                || judged.flaw.is_none() && judged.state != State::Inexact
                || self.audit.is_refreshing && (judged.flaw == Some(Flaw::Stale) || !is_formula))
        {
            (judged.state, judged.flaw) = (State::Ours, None);
        }
        judged
    }

    /// A subtotal may cover its section, or everything above it.
    fn expected(&self, series: &Series, index: usize, found: Option<f64>) -> Option<f64> {
        let Some(section) = &series.section else { return series.expected[index].number() };
        let expr = self.declared.spelt_out(series.formula.of(0)?, 0);
        let over = |section| self.declared.number(&expr, &Point { section: Some(section), ..Point::default() });
        let distance = |value: &f64| (value - found.unwrap_or(*value)).abs();
        let own = over(section.clone());
        // The running total is long to work out, so it is tried only when the section's is far off.
        let running = own.is_none_or(|own| distance(&own) > 1e-3 * own.abs()).then(|| over(0..section.end)).flatten();
        own.into_iter().chain(running).min_by(|one, other| distance(one).total_cmp(&distance(other)))
    }

    /// Returns false if the formula can only be judged by the value that it shows.
    fn formula(&self, series: &Series, cell: &Cell, judged: &mut Judged) -> bool {
        let quantity = |value: &Value| Some(series.scale(judged.index).quantity(value.number()?));
        let is_right = |value: Option<f64>| value.is_some_and(|value| series.agree(value, judged.expected));
        let Ok(from_right) = self.from_right.formula(judged.place) else { return false };
        // IF(s=0,"",s*C) leaves a zero out, which no sum minds.
        let shows_no_zero = judged.expected == 0.0 && from_right.text().is_some_and(is_placeholder);
        // A formula of ours may test that a cell still holds its text, which a stand-in does not.
        let is_stopped = series.added.is_some() && matches!(from_right, Value::Error(_)) && is_right(judged.found);
        let is_exact = is_right(quantity(&from_right))
            || shows_no_zero
            || is_stopped && self.from_saved.formula(judged.place).is_ok_and(|value| is_right(quantity(&value)));
        let is_rounded =
            !is_exact && self.unrounded.formula(judged.place).is_ok_and(|value| is_right(quantity(&value)));
        let shows_right = is_right(judged.found) || shows_no_zero && judged.found.is_none();
        if !is_exact
            && !is_rounded
            && (shows_right && !self.audit.book.may_be_stale() || from_right.text().is_some() && judged.found.is_some())
        {
            return false;
        }
        judged.is_off = !(shows_right || is_rounded && judged.found == quantity(&from_right));
        (judged.state, judged.flaw) = match () {
            _ if !is_exact && !is_rounded => (State::Wrong, Some(Flaw::Formula(quantity(&from_right)))),
            _ if judged.is_off && self.is_stale(series, cell, judged) => (State::Stale, Some(Flaw::Stale)),
            _ if is_rounded => (State::Inexact, None),
            _ => (State::Live, None),
        };
        true
    }

    fn is_stale(&self, series: &Series, cell: &Cell, judged: &Judged) -> bool {
        let scale = series.scale(judged.index);
        cell.value != Value::Empty
            && self.from_saved.formula(judged.place).is_ok_and(|now| match (now.number(), cell.value.number()) {
                (Some(now), Some(saved)) => !series.agree(scale.quantity(saved), scale.quantity(now)),
                (now, saved) => now.is_some() && saved.is_none(),
            })
    }

    fn constant(&self, series: &Series, cell: &Cell, column: &Column, judged: &mut Judged) {
        let scale = series.scale(judged.index);
        let Some(found) = judged.found else {
            let is_blank_zero = judged.expected == 0.0 && cell.value.text().is_some_and(is_placeholder);
            (judged.state, judged.flaw) = match () {
                _ if cell.value == Value::Empty => (State::Unjudged, None),
                _ if is_blank_zero => (State::Pasted, None),
                _ => (State::Wrong, Some(Flaw::Constant)),
            };
            judged.is_off = judged.flaw.is_some();
            return;
        };
        let number = scale.number(found);
        // Among formulas, a bare 0 or 1 is no rounding.
        let is_bare = column.is_mostly_formulas && decimals(number) == 0 && series.field.measure.is_probability();
        let precision = column.precision.at_least(if is_bare { 9 } else { 0 });
        let explains =
            |quantity: f64| series.agree(found, quantity) || precision.explains(number, scale.number(quantity));
        // It may have been computed from the values shown, or from what they were before they were rounded.
        let follows_shown = || {
            let expr = self.declared.spelt_out(series.formula.of(judged.index)?, judged.index);
            let point = |last_digits| Point {
                item: judged.index,
                as_shown: true,
                last_digits,
                section: series.section.clone(),
            };
            let [shown, low, high] =
                [None, Some(-0.5), Some(0.5)].map(|last_digits| self.declared.number(&expr, &point(last_digits)));
            Some(explains(shown?) || explains(found.clamp(low?.min(high?), low?.max(high?))))
        };
        let is_off =
            !(explains(judged.expected) || column.is_truncated && !judged.is_formula && series.section.is_none());
        let is_wrong = is_off && follows_shown() != Some(true);
        judged.precision = Some(precision);
        judged.is_off = is_off;
        (judged.state, judged.flaw) = match () {
            _ if is_wrong => (State::Wrong, Some(Flaw::Constant)),
            _ if judged.is_formula => {
                (if series.agree(found, judged.expected) { State::Live } else { State::Inexact }, None)
            }
            _ if cell.value.text().is_some() && self.audit.book.format != crate::sheet::FileFormat::Text => {
                (State::Pasted, Some(Flaw::Text))
            }
            _ => (State::Pasted, None),
        };
    }
}

fn says_the_same(found: &Value, expected: &Value) -> bool {
    match expected {
        Value::Bool(yes) => found.number() == Some(f64::from(u8::from(*yes))),
        Value::Text(_) => found == expected || *found == crate::recognise::BAD,
        _ => false,
    }
}
