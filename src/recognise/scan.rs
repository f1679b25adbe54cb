//! A workbook as recognition sees it: the user's own cells, without the additions of an earlier run.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use super::dates::{self, DateOrder};
use super::field::{Class, Field, Measure};
use super::formats::{Formatted, of_format};
use super::numbers::{self, DecimalMark};
use super::vocabulary::{Classifier, Level, Sense, Vocabulary, unit_of};
use super::words::key;
use crate::sheet::formula::Evaluator;
use crate::sheet::marks::Mark;
use crate::sheet::{Area, At, Cell, Grid, Place, Value, Workbook};

/// What `--map` takes in place of a field, to leave a column unread.
pub const IGNORE: &str = "ignore";
/// What it takes to close the questions at a cell, and keep the reading as it is.
pub const CONFIRM: &str = "confirm";

/// What the user has settled about how to read.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// A heading or a cell's address, and the field that it names.
    pub map: Vec<(String, String)>,
    /// The same for single cells. `map` beats them.
    pub answers: BTreeMap<Place, String>,
    pub kind: Option<String>,
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalMark>,
}

impl Hints {
    pub fn is_empty(&self) -> bool {
        self.map.is_empty() && self.answers.is_empty()
    }

    /// What the user says of a cell, by its place or its text.
    pub fn answer_at(&self, book: &Workbook, place: Place) -> Option<&str> {
        self.answer(&book.cell(place).map(|cell| plain_text(&cell.value)).unwrap_or_default(), place)
    }

    /// What the user says of the cell at `place`, which holds `text`. A heading's unit in brackets may be left out.
    fn answer(&self, text: &str, place: Place) -> Option<&str> {
        let by = |test: &dyn Fn(&str) -> bool| self.map.iter().find(|(heading, _)| test(heading));
        let bare = text.split(['(', '[']).next().unwrap_or(text);
        let entry = by(&|heading| At::parse(heading) == Some(place.at) || heading == text.trim())
            .or_else(|| by(&|heading| key(heading) == key(text) && (heading.len() > 1 || heading == text)))
            .or_else(|| by(&|heading| key(heading) == key(bare) && (heading.len() > 1 || heading == bare.trim())));
        entry.map(|(_, meaning)| meaning).or_else(|| self.answers.get(&place)).map(String::as_str)
    }
}

/// What the sheet's own formulas say that a heading or a label is.
#[derive(Clone, Debug)]
pub struct Told {
    pub text: String,
    pub sense: Sense,
    pub formula: Place,
    /// The same text means the same on other sheets. A unit that a known heading left out may not.
    pub holds_elsewhere: bool,
}

pub struct Scan<'a> {
    pub book: &'a Workbook,
    pub vocabulary: &'a Vocabulary,
    pub hints: &'a Hints,
    pub marks: &'a [Mark],
    pub evaluator: Evaluator<'a>,
    pub told: Vec<Told>,
    /// The cells that a hint was found to be about.
    pub answered: RefCell<BTreeSet<Place>>,
    grids: Vec<Cow<'a, Grid>>,
    /// For each sheet, the merged areas by the row that they start on, and the height of the tallest.
    merged: Vec<(Vec<Area>, u32)>,
    formats: Vec<Formatted>,
    classifiers: RefCell<Vec<(&'static [Class], Rc<Classifier>)>>,
}

impl<'a> Scan<'a> {
    pub fn new(book: &'a Workbook, vocabulary: &'a Vocabulary, hints: &'a Hints, marks: &'a [Mark]) -> Self {
        Self {
            book,
            vocabulary,
            hints,
            marks,
            evaluator: if book.may_be_stale() { Evaluator::recalculating(book) } else { Evaluator::trusting(book) },
            grids: (0..book.sheets.len()).map(|sheet| users_cells(book, sheet, marks)).collect(),
            told: Vec::new(),
            answered: RefCell::default(),
            merged: book.sheets.iter().map(|sheet| by_first_row(&sheet.merged)).collect(),
            formats: book.number_formats.iter().map(|code| of_format(code)).collect(),
            classifiers: RefCell::default(),
        }
    }

    pub fn grid(&self, sheet: usize) -> &Grid {
        &self.grids[sheet]
    }

    pub fn format(&self, cell: &Cell) -> Formatted {
        self.formats.get(cell.format as usize).copied().unwrap_or_default()
    }

    /// The text of a cell, if it holds words rather than a number or a date.
    pub fn words(&self, sheet: usize, at: At) -> Option<&str> {
        self.grid(sheet).get(at).filter(|cell| !holds_figure(cell) && !cell.is_blank())?.value.text()
    }

    pub fn merged_at(&self, sheet: usize, at: At) -> Option<Area> {
        let (areas, tallest) = &self.merged[sheet];
        let started = areas[..areas.partition_point(|area| area.first.row <= at.row)].iter().rev();
        started.take_while(|area| area.first.row + tallest >= at.row).copied().find(|area| area.contains(at))
    }

    /// The fields that `text`, standing at `place`, may name.
    pub fn senses(&self, text: &str, place: Place) -> Arc<[Sense]> {
        if let Some(meaning) = self.mapped(text, place) {
            let mut senses = self.vocabulary.senses(meaning).to_vec();
            senses.retain(|sense| sense.level > Level::Loose);
            let by_key = senses.iter().any(|sense| meaning.split(" (").next() == Some(sense.field.key));
            let chosen = senses.into_iter().filter(|sense| !by_key || meaning.starts_with(sense.field.key));
            // "Failure rate, estimated" is still a rate once it is said to give the MTBF.
            let is_rate = |sense: &Sense| {
                sense.unit.is_none()
                    && self.vocabulary.senses(text).iter().any(|usual| usual.field == sense.field && usual.inverse)
            };
            return chosen
                .map(|sense| Sense {
                    level: Level::Mapped,
                    unit: sense.unit.or(unit_of(text)),
                    inverse: sense.inverse || is_rate(&sense),
                    ..sense
                })
                .collect();
        }
        let usual = self.vocabulary.senses(text);
        let Some(Told { sense, .. }) = self.told_of(text, place.sheet) else { return usual };
        // A table with a list of members has the same formulas, over inputs of its own.
        let schemas = || self.vocabulary.schemas.iter();
        let inputs = schemas().filter(|schema| schema.members().is_some()).flat_map(|schema| schema.inputs);
        let own = inputs.filter(|field| !schemas().any(|schema| schema.is_default && schema.inputs.contains(field)));
        let of_own = |&field: &&'static Field| {
            let named = usual.iter().find(|usual| usual.field == field && usual.level >= Level::Strong);
            named.copied().or((field.key == sense.field.key).then_some(Sense { field, ..*sense }))
        };
        [*sense].into_iter().chain(own.filter_map(of_own)).collect()
    }

    pub fn told_of(&self, text: &str, sheet: usize) -> Option<&Told> {
        let same = || self.told.iter().filter(|told| told.text == text.trim());
        same().find(|told| told.formula.sheet == sheet).or_else(|| same().find(|told| told.holds_elsewhere))
    }

    /// The meaning that the user gave to a cell.
    pub fn mapped(&self, text: &str, place: Place) -> Option<&str> {
        let meaning = self.hints.answer(text, place).filter(|meaning| *meaning != CONFIRM)?;
        let mut answered = self.answered.borrow_mut();
        if answered.len() < 10_000 && self.book.cell(place).is_some() {
            answered.insert(place);
        }
        Some(meaning)
    }

    pub fn is_ignored(&self, place: Place) -> bool {
        let text = || plain_text(self.grid(place.sheet).value(place.at));
        !self.hints.is_empty() && self.mapped(&text(), place) == Some(IGNORE)
    }

    /// Whether the user ignores a column, at any line of its heading.
    pub fn is_column_ignored(&self, sheet: usize, header: Area, col: u32) -> bool {
        header.rows().any(|row| self.is_ignored(Place::new(sheet, row, col)))
    }

    /// The cells that a cell's formula reads.
    pub fn precedents(&self, place: Place) -> Vec<(usize, Area)> {
        self.grid(place.sheet).get(place.at).map_or(Vec::new(), |_| self.evaluator.precedents_at(place))
    }

    /// The same for several cells, and through the formulas that those read in turn.
    pub fn sources(&self, cells: impl IntoIterator<Item = Place>) -> Vec<(usize, Area)> {
        let (mut cells, mut all): (Vec<Place>, Vec<(usize, Area)>) = (cells.into_iter().collect(), Vec::new());
        for _ in 0..4 {
            let mut read: Vec<(usize, Area)> = cells.iter().flat_map(|place| self.precedents(*place)).collect();
            read.sort();
            read.dedup();
            cells = read.iter().take(2000).map(|&(sheet, area)| Place { sheet, at: area.first }).collect();
            all.extend(read);
        }
        all
    }

    pub fn classifier(&self, classes: &'static [Class]) -> Rc<Classifier> {
        let mut known = self.classifiers.borrow_mut();
        if let Some((_, classifier)) = known.iter().find(|(other, _)| std::ptr::eq(*other, classes)) {
            return Rc::clone(classifier);
        }
        Rc::clone(&known.push_mut((classes, Rc::new(Classifier::new(classes)))).1)
    }

    /// Whether a cell looks like a value of `field`, right or wrong.
    pub fn suits(&self, field: &Field, cell: &Cell) -> bool {
        match (field.measure, &cell.value) {
            (Measure::Text, value) => !value.is_blank(),
            (Measure::Choice(classes), value) => self.classifier(classes).class(&plain_text(value)).is_some(),
            _ => holds_figure(cell),
        }
    }
}

/// A number, a date, or something that stands for one: an error, or a formula not yet computed.
pub fn holds_figure(cell: &Cell) -> bool {
    match &cell.value {
        Value::Number(_) | Value::Error(_) => true,
        Value::Text(text) => {
            numbers::parse(text).is_some() || dates::parse(text).is_some() || dates::time_of_day(text).is_some()
        }
        Value::Empty => cell.formula.is_some(),
        Value::Bool(_) => false,
    }
}

/// A value as its cell would show it with no format.
pub fn plain_text(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Empty => "".into(),
        Value::Number(number) => number.to_string().into(),
        Value::Text(text) => Cow::Borrowed(text),
        Value::Bool(true) => "TRUE".into(),
        Value::Bool(false) => "FALSE".into(),
        Value::Error(error) => error.code().into(),
    }
}

fn by_first_row(merged: &[Area]) -> (Vec<Area>, u32) {
    let mut areas = merged.to_vec();
    areas.sort();
    (areas, merged.iter().map(|area| area.last.row - area.first.row).max().unwrap_or(0))
}

fn users_cells<'a>(book: &'a Workbook, sheet: usize, marks: &[Mark]) -> Cow<'a, Grid> {
    let all = &book.sheets[sheet].cells;
    let ours: Vec<&Mark> = marks.iter().filter(|mark| mark.sheet == sheet && mark.is_addition()).collect();
    if ours.is_empty() {
        return Cow::Borrowed(all);
    }
    let mut kept = Grid::default();
    if !ours.iter().any(|mark| mark.role.is_whole_sheet()) {
        for (at, cell) in all.iter().filter(|(at, _)| !ours.iter().any(|mark| mark.area.contains(*at))) {
            kept.put(at.row, cell.clone());
        }
    }
    Cow::Owned(kept)
}

/// Enough items to judge a column by, from all along it.
pub fn sample<T: Copy>(all: &[T]) -> impl Iterator<Item = T> + Clone {
    all.iter().copied().step_by(all.len().div_ceil(100).max(1))
}
