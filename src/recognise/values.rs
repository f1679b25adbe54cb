//! Reads a run of cells as one field. The whole run settles its unit, its decimal mark and its date order.

use std::collections::{BTreeMap, HashMap};

use super::dates::{self, DateOrder};
use super::faults::Fault;
use super::field::{Class, Counter, Field, Measure};
use super::formats::Formatted;
use super::numbers;
use super::scale::Scale;
use super::scan::{Scan, plain_text};
use super::units::{Money, Unit};
use super::vocabulary::{Level, Sense};
use super::words::is_placeholder;
use crate::sheet::formula::NotEvaluated;
use crate::sheet::{Area, At, CellError, FileFormat, Place, Value};

/// What a quantity is once it is known to be wrong. Whatever depends on it is this too.
pub const BAD: Value = Value::Error(CellError::NotAvailable);

/// A cell's content, as found.
#[derive(Clone, Debug, Default)]
pub struct Raw {
    pub at: At,
    pub value: Value,
    pub format: Formatted,
    /// Why its formula has no value.
    pub not_evaluated: Option<Box<NotEvaluated>>,
}

impl Raw {
    /// An input is worth what its formula gives now.
    pub fn input(scan: &Scan, place: Place) -> Self {
        Self::read(scan, place, true)
    }

    /// A result is worth what the sheet shows.
    pub fn shown(scan: &Scan, place: Place) -> Self {
        Self::read(scan, place, false)
    }

    fn read(scan: &Scan, place: Place, afresh: bool) -> Self {
        let Some(cell) = scan.book.cell(place) else { return Self { at: place.at, ..Self::default() } };
        let mut raw = Self { at: place.at, value: cell.value.clone(), format: scan.format(cell), not_evaluated: None };
        if cell.formula.is_some() && (afresh || cell.value == Value::Empty) {
            match scan.evaluator.value(place) {
                Ok(value) => raw.value = value,
                Err(reason) => raw.not_evaluated = (cell.value == Value::Empty).then(|| Box::new(reason)),
            }
        }
        raw
    }
}

/// Why a formula cannot use a cell as it is.
#[derive(Clone, Debug, PartialEq)]
pub enum Cleaning {
    /// It holds this, and means the value that was read.
    Typed(At, Value),
    /// It holds a number in a unit of its own, or stands in a merged cell above.
    Scaled(At, Scale),
    /// It places its item in a tree, and means the product of the quantities above that item.
    Nested(At, Box<Ancestry>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ancestry {
    /// The cells that make the tree what it is, and what they hold.
    pub shape: Vec<(At, Value)>,
    /// Each quantity's cell, what it holds, and what that was read as.
    pub quantities: Vec<(At, Value, Value)>,
}

impl Cleaning {
    /// Whether what was typed is a number, if only as text.
    pub fn is_a_figure(&self) -> bool {
        !matches!(self, Self::Typed(_, typed) if numbers::parse(&plain_text(typed)).is_none())
    }

    pub fn source(&self) -> At {
        let (Self::Typed(at, _) | Self::Scaled(at, _) | Self::Nested(at, _)) = self;
        *at
    }
}

/// The cells of one field, as quantities.
#[derive(Clone, Debug)]
pub struct Values {
    pub field: &'static Field,
    /// `Empty` where there is none, and [`BAD`] where a finding says why not.
    pub all: Vec<Value>,
    /// That of the cells that need no cleaning.
    pub scale: Scale,
    /// `None` if nothing states one.
    pub unit: Option<Unit>,
    pub cleaned: BTreeMap<usize, Cleaning>,
    /// Text of a CSV file that becomes a plain number in the workbook, and its number format.
    pub retyped: Vec<(At, f64, &'static str)>,
    pub faults: Vec<(usize, Fault)>,
    /// It is read out of another field's cells, so a plain number typed there is not it.
    pub is_derived: bool,
    /// The first cell with each word that fell to its field's default class.
    pub guessed: Vec<usize>,
    /// Its figures may be shares or percentages, and the likelier was taken.
    pub is_scale_guessed: bool,
    /// The user has said what it is.
    pub is_mapped: bool,
    /// The lives that are counted in something else than hours.
    pub worn: BTreeMap<usize, Counter>,
    /// What a sample of its formulas reads, directly or not.
    pub reads: Vec<(usize, Area)>,
}

/// What lies outside the cells and bears on their meaning.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    /// It is a formula of shares, so that a large value is a fault and no percentage.
    pub is_of_shares: bool,
    pub money: Option<Money>,
    pub dates: Option<DateOrder>,
    /// Results are read to be judged, so they may be out of bounds.
    pub unchecked: bool,
    /// A life may be in cycles or kilometres.
    pub allows_wear: bool,
}

impl Values {
    pub fn of(field: &'static Field, all: Vec<Value>) -> Self {
        Self {
            field,
            all,
            scale: Scale::SAME,
            unit: None,
            cleaned: BTreeMap::new(),
            retyped: Vec::new(),
            faults: Vec::new(),
            guessed: Vec::new(),
            is_derived: false,
            is_scale_guessed: false,
            is_mapped: false,
            worn: BTreeMap::new(),
            reads: Vec::new(),
        }
    }

    pub fn read(scan: &Scan, sense: Sense, cells: &[Raw], context: Context) -> Self {
        let mut values =
            Self { is_mapped: sense.level == Level::Mapped, ..Self::of(sense.field, vec![Value::Empty; cells.len()]) };
        let mut filled = Vec::with_capacity(cells.len());
        for (index, raw) in cells.iter().enumerate() {
            match (&raw.value, &raw.not_evaluated) {
                (_, Some(reason)) => values.refuse(index, Fault::NotEvaluated(reason.to_string())),
                (Value::Error(_), _) => values.refuse(index, Fault::ExcelError),
                (value, _) if value.is_blank() => {}
                (Value::Text(text), _) if is_placeholder(text) && sense.field.measure != Measure::Text => {
                    if sense.field.optional {
                        values.cleaned.insert(index, Cleaning::Typed(raw.at, raw.value.clone()));
                    } else {
                        values.refuse(index, Fault::Placeholder);
                    }
                }
                _ => filled.push((index, raw)),
            }
        }
        let untyped = scan.book.format == FileFormat::Text;
        match sense.field.measure {
            Measure::Text => filled.iter().for_each(|(index, raw)| values.all[*index] = raw.value.clone()),
            Measure::Choice(classes) => values.read_choices(scan, classes, &filled),
            Measure::Date | Measure::TimeOfDay => values.read_moments(scan, &filled, context.dates, untyped),
            _ => values.read_quantities(sense, &filled, scan.hints.decimal, context, untyped),
        }
        if let Some(usual) = sense.field.if_empty {
            for (index, raw) in cells.iter().enumerate() {
                values.fill(index, raw.at, &raw.value, usual);
            }
        }
        values
    }

    /// Makes a cell that has no value stand for `number`. In a formula, an empty one is already zero.
    pub fn fill(&mut self, index: usize, at: At, content: &Value, number: f64) {
        if self.all[index] == Value::Empty {
            self.all[index] = number.into();
            if number != 0.0 || *content != Value::Empty {
                self.cleaned.insert(index, Cleaning::Typed(at, content.clone()));
            }
        }
    }

    pub fn counter_at(&self, index: usize) -> Counter {
        self.worn.get(&index).copied().unwrap_or(Counter::Hours)
    }

    pub fn does_read(&self, sheet: usize, area: Area) -> bool {
        self.reads.iter().any(|(other, read)| *other == sheet && read.overlaps(area))
    }

    /// That of one cell.
    pub fn scale_at(&self, index: usize) -> Scale {
        if let Some(Cleaning::Scaled(_, scale)) = self.cleaned.get(&index) { *scale } else { self.scale }
    }

    pub fn refuse(&mut self, index: usize, fault: Fault) {
        self.all[index] = BAD;
        self.faults.push((index, fault));
    }

    fn read_choices(&mut self, scan: &Scan, classes: &'static [Class], cells: &[(usize, &Raw)]) {
        let classifier = scan.classifier(classes);
        let mut known = HashMap::new();
        for &(index, raw) in cells {
            let class = known.entry(plain_text(&raw.value)).or_insert_with_key(|text| {
                let fallback = || classifier.fallback().inspect(|_| self.guessed.push(index));
                classifier.class(text).or_else(fallback).map(Class::value)
            });
            match class {
                Some(class) => {
                    if *class != raw.value {
                        self.cleaned.insert(index, Cleaning::Typed(raw.at, raw.value.clone()));
                    }
                    self.all[index] = class.clone();
                }
                None => self.refuse(index, Fault::UnknownClass(classes)),
            }
        }
    }

    fn read_moments(&mut self, scan: &Scan, cells: &[(usize, &Raw)], order: Option<DateOrder>, untyped: bool) {
        let is_date = self.field.measure == Measure::Date;
        let offset = scan.book.date_offset();
        let serial = |number: f64, raw: &Raw| match is_date {
            // With no date format, only a day number of this era is a date. 2025 is a year.
            true => (raw.format.date && number >= 1.0 || (20_000.0..80_000.0).contains(&number)).then_some(number),
            false => ((0.0..1.0).contains(&number) || raw.format.clock && number == 1.0).then_some(number),
        };
        for &(index, raw) in cells {
            let read = match &raw.value {
                Value::Number(number) => serial(*number, raw).ok_or(Fault::NotAMoment),
                Value::Text(text) => match dates::parse(text).filter(|_| is_date) {
                    Some(date) => date.value(order).map(|number| number - offset).ok_or(Fault::AmbiguousDate),
                    None => (!is_date)
                        .then(|| dates::time_of_day(text))
                        .flatten()
                        .or_else(|| {
                            serial(numbers::parse(text).filter(|typed| typed.unit.is_none())?.value(None)?, raw)
                        })
                        .ok_or(Fault::NotAMoment),
                },
                _ => Err(Fault::NotAMoment),
            };
            match read {
                Ok(number) => {
                    self.all[index] = Value::Number(number);
                    match raw.value {
                        Value::Text(_) if untyped => {
                            self.retyped.push((raw.at, number, if is_date { "yyyy-mm-dd hh:mm" } else { "hh:mm" }))
                        }
                        Value::Text(_) => _ = self.cleaned.insert(index, Cleaning::Typed(raw.at, raw.value.clone())),
                        _ => {}
                    }
                }
                Err(fault) => self.refuse(index, fault),
            }
        }
    }
}
