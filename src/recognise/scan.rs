//! A workbook as recognition sees it: the user's own cells, without the additions of an earlier run.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::dates::{self, DateOrder};
use super::field::{Class, Field, Measure};
use super::formats::{Formatted, of_format};
use super::numbers::{self, DecimalMark};
use super::vocabulary::{Classifier, Level, Sense, Vocabulary, unit_of};
use super::words::key;
use crate::sheet::formula::Evaluator;
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, At, Cell, Grid, Value, Workbook};

/// What `--map` takes in place of a field, to leave a column unread.
pub const IGNORE: &str = "ignore";

/// What the user has settled about how to read.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// A heading or a cell's address, and the field that it names.
    pub map: Vec<(String, String)>,
    pub kind: Option<String>,
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalMark>,
}

pub struct Scan<'a> {
    pub book: &'a Workbook,
    pub vocabulary: &'a Vocabulary,
    pub hints: &'a Hints,
    pub marks: &'a [Mark],
    pub evaluator: Evaluator<'a>,
    grids: Vec<Cow<'a, Grid>>,
    formats: Vec<Formatted>,
    senses: RefCell<HashMap<String, Rc<[Sense]>>>,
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
            formats: book.number_formats.iter().map(|code| of_format(code)).collect(),
            senses: RefCell::default(),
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
        self.book.sheets[sheet].merged.iter().copied().find(|area| area.contains(at))
    }

    /// The fields that `text`, standing at `at`, may name.
    pub fn senses(&self, text: &str, at: At) -> Rc<[Sense]> {
        if let Some(meaning) = self.mapped(text, at) {
            let senses = self.vocabulary.senses(meaning).into_iter().filter(|sense| sense.level > Level::Loose);
            let senses: Vec<Sense> = senses.collect();
            let by_key = senses.iter().any(|sense| sense.field.key == meaning);
            let chosen = senses.into_iter().filter(|sense| !by_key || sense.field.key == meaning);
            return chosen
                .map(|sense| Sense { level: Level::Mapped, unit: sense.unit.or(unit_of(text)), ..sense })
                .collect();
        }
        if let Some(known) = self.senses.borrow().get(text) {
            return Rc::clone(known);
        }
        let senses: Rc<[Sense]> = self.vocabulary.senses(text).into();
        let mut cache = self.senses.borrow_mut();
        if cache.len() < 10_000 {
            cache.insert(text.to_owned(), Rc::clone(&senses));
        }
        senses
    }

    /// What `--map` says of a heading. Its unit in brackets may be left out there.
    pub fn mapped(&self, text: &str, at: At) -> Option<&str> {
        let by = |test: &dyn Fn(&str) -> bool| self.hints.map.iter().find(|(heading, _)| test(heading));
        let bare = text.split(['(', '[']).next().unwrap_or(text);
        let entry = by(&|heading| At::parse(heading) == Some(at) || heading == text.trim())
            .or_else(|| by(&|heading| key(heading) == key(text) && (heading.len() > 1 || heading == text)))
            .or_else(|| by(&|heading| key(heading) == key(bare) && (heading.len() > 1 || heading == bare.trim())));
        entry.map(|(_, meaning)| meaning.as_str())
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

fn users_cells<'a>(book: &'a Workbook, sheet: usize, marks: &[Mark]) -> Cow<'a, Grid> {
    let all = &book.sheets[sheet].cells;
    let ours: Vec<&Mark> = marks.iter().filter(|mark| mark.sheet == sheet && mark.is_addition()).collect();
    if ours.is_empty() {
        return Cow::Borrowed(all);
    }
    let mut kept = Grid::default();
    if !ours.iter().any(|mark| mark.role == Role::Sheet) {
        for (at, cell) in all.iter().filter(|(at, _)| !ours.iter().any(|mark| mark.area.contains(*at))) {
            kept.put(at.row, cell.clone());
        }
    }
    Cow::Owned(kept)
}
