//! Reads a run of cells as one field. The whole run settles its unit, its decimal mark and its date order.

use std::collections::{BTreeMap, HashMap};

use super::dates::{self, DateOrder};
use super::faults::Fault;
use super::field::{Bounds, Class, Counter, Field, Measure};
use super::formats::Formatted;
use super::numbers::{self, DecimalMark, Typed};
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

/// A cell's number, before any unit is applied.
#[derive(Clone, Copy)]
struct Figure<'a> {
    number: f64,
    unit: Option<&'a Unit>,
    clock: bool,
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

    fn read_quantities(
        &mut self,
        sense: Sense,
        cells: &[(usize, &Raw)],
        asked: Option<DecimalMark>,
        context: Context,
        untyped: bool,
    ) {
        let measure = self.field.measure;
        let typed: Vec<Option<Typed>> =
            cells.iter().filter_map(|(_, raw)| raw.value.text()).map(numbers::parse).collect();
        let mark = asked.or_else(|| numbers::settled_mark(typed.iter().flatten().copied()));
        let (mut figures, mut typed) = (Vec::with_capacity(cells.len()), typed.iter());
        for &(index, raw) in cells {
            let typed = raw.value.text().and_then(|_| typed.next()?.as_ref());
            match figure(raw, typed, mark, sense) {
                Ok(figure) => figures.push((index, raw, figure)),
                Err(fault) => self.refuse(index, fault),
            }
        }
        let bare = || figures.iter().filter(|(.., figure)| figure.unit.is_none()).map(|(.., figure)| figure.number);
        let in_cells = || figures.iter().filter_map(|(.., figure)| figure.unit.copied());
        self.unit = sense.unit.or_else(|| in_cells().find(|unit| !matches!(unit, Unit::Factor(_))));
        let money = context.money.or(if let Some(Unit::Money(money)) = self.unit { Some(money) } else { None });
        let is_share_of_use =
            measure == Measure::Usage(Counter::Hours) && matches!(sense.unit, None | Some(Unit::Percent));
        let is_share = is_share_of_use || measure.is_probability();
        let bare_unit = match sense.unit {
            _ if is_share && self.field.is_modifier() => {
                let (is_in_percent, is_guess) = scale_of_shares(self.field, sense.unit.is_some(), bare());
                self.is_scale_guessed = is_guess && !self.is_mapped;
                is_in_percent.then_some(Unit::Percent)
            }
            // “× 10^6” and “ppm” head the same column.
            Some(Unit::Factor(factor)) if is_share => Some(Unit::Factor(factor.min(1.0 / factor))),
            _ if is_share => {
                // A wrong total of 4.8 is not 4.8 %.
                let may_be =
                    !context.unchecked || measure == Measure::Chance && !context.is_of_shares || sense.unit.is_some();
                (may_be && is_in_percent(measure, sense.unit, bare())).then_some(Unit::Percent)
            }
            stated => stated,
        };
        let may_wear = context.allows_wear && self.field.is_usually_in_hours;
        let scale_of = |unit: Option<Unit>| {
            Scale::of(measure, unit, sense.inverse, money)
                .filter(|_| may_wear || !matches!(unit, Some(Unit::Wear { .. })))
        };
        let Some(bare_scale) = scale_of(bare_unit) else {
            return figures.iter().for_each(|(index, ..)| self.refuse(*index, Fault::HeadingUnit));
        };
        // Beside "3 days", a bare 5 may be hours or days.
        let bare_is_open = sense.unit.is_none()
            && !is_share
            && figures.iter().any(|(.., figure)| {
                !figure.clock
                    && !matches!(figure.unit, Some(Unit::Factor(_)))
                    && differs_from_bare(figure.unit.copied())
            });
        let own_scale = |figure: &Figure| match figure.unit.copied() {
            // Under “hours a day”, a cell need only say hours.
            Some(Unit::Time(size) | Unit::Wear { size, .. }) if let Some(Unit::Usage(usage)) = sense.unit => {
                match figure.clock {
                    true => Ok(Scale::times(24.0 * bare_scale.factor)),
                    false => (size == 1.0 || usage.of != Counter::Hours).then_some(bare_scale).ok_or(Fault::CellUnit),
                }
            }
            _ if figure.clock => Ok(Scale::times(24.0)),
            None if bare_is_open => Err(Fault::NoUnit),
            None => Ok(bare_scale),
            Some(Unit::Time(_)) if sense.inverse || measure == Measure::Rate => Err(Fault::CellUnit),
            Some(Unit::Factor(1.0)) if measure == Measure::Usage(Counter::Hours) => Ok(Scale::SAME),
            Some(Unit::Factor(factor)) if !is_share => Ok(Scale { factor: factor * bare_scale.factor, ..bare_scale }),
            unit => scale_of(unit).ok_or(Fault::CellUnit),
        };
        let mut of_numbers = figures
            .iter()
            .filter(|(_, raw, _)| raw.value.number().is_some())
            .flat_map(|(.., figure)| own_scale(figure));
        self.scale = of_numbers.next().filter(|first| of_numbers.all(|scale| scale == *first)).unwrap_or(bare_scale);
        if self.unit.is_none() && is_share {
            self.unit = bare_unit;
        }
        for (index, raw, figure) in &figures {
            let checked = |scale: Scale| {
                if context.unchecked {
                    Ok(scale)
                } else {
                    check(self.field.bounds, figure.number, scale).map(|()| scale)
                }
            };
            match own_scale(figure).and_then(checked) {
                Ok(scale) => {
                    let unit = figure.unit.copied().filter(|unit| !matches!(unit, Unit::Factor(_))).or(sense.unit);
                    if let Some(Unit::Wear { of, .. }) = unit.filter(|_| may_wear) {
                        self.worn.insert(*index, of);
                    }
                    self.keep(*index, raw, figure, scale, untyped)
                }
                Err(fault) => self.refuse(*index, fault),
            }
        }
    }

    fn keep(&mut self, index: usize, raw: &Raw, figure: &Figure, scale: Scale, untyped: bool) {
        let quantity = scale.quantity(figure.number);
        // 3 may come out of a formula as 2.9999999999999996.
        self.all[index] = Value::from(
            if matches!(self.field.bounds, Bounds::WholeFrom(_)) && (quantity - quantity.round()).abs() < 1e-9 {
                quantity.round()
            } else {
                quantity
            },
        );
        let cleaning = match raw.value {
            Value::Text(_) if untyped && figure.unit.is_none() && scale == self.scale => {
                return self.retyped.push((raw.at, figure.number, ""));
            }
            Value::Text(_) if untyped && figure.unit == Some(&Unit::Percent) && self.scale == Scale::SAME => {
                return self.retyped.push((raw.at, quantity, self.field.shown.number_format([quantity])));
            }
            Value::Text(_) => Cleaning::Typed(raw.at, raw.value.clone()),
            _ if scale != self.scale => Cleaning::Scaled(raw.at, scale),
            _ => return,
        };
        self.cleaned.insert(index, cleaning);
    }
}

pub fn fits(bounds: Bounds, number: f64) -> bool {
    check(bounds, number, Scale::SAME).is_ok()
}

fn differs_from_bare(unit: Option<Unit>) -> bool {
    match unit {
        Some(Unit::Time(size) | Unit::Rate(size) | Unit::Money(Money { factor: size, .. })) => size != 1.0,
        Some(Unit::Wear { .. }) => true,
        _ => false,
    }
}

fn figure<'a>(
    raw: &'a Raw,
    typed: Option<&'a Typed>,
    mark: Option<DecimalMark>,
    sense: Sense,
) -> Result<Figure<'a>, Fault> {
    let measure = sense.field.measure;
    if let Some(number) = raw.value.number() {
        let is_in_hours = matches!(sense.unit, Some(Unit::Usage(usage)) if usage.of == Counter::Hours);
        let clock = raw.format.clock && (measure == Measure::Time && !sense.inverse || is_in_hours);
        let unit = if clock { Some(&Unit::Time(1.0)) } else { raw.format.unit.as_ref() };
        return match (sense.unit, unit.copied()) {
            _ if raw.format.date || raw.format.clock && !clock => Err(Fault::Date),
            (Some(stated), Some(shown))
                if !clock
                    && stated != shown
                    && std::mem::discriminant(&stated) == std::mem::discriminant(&shown)
                    && !matches!(shown, Unit::Factor(_)) =>
            {
                Err(Fault::TwoUnits)
            }
            _ => Ok(Figure { number, unit, clock }),
        };
    }
    let typed = typed.ok_or(Fault::Text)?;
    // Under "min", 1:30 may be minutes and seconds.
    let in_minutes = matches!(sense.unit, Some(Unit::Time(hours)) if hours < 1.0);
    if in_minutes && plain_text(&raw.value).matches(':').count() == 1 {
        return Err(Fault::TwoUnits);
    }
    let number = if measure.is_probability() { typed.smaller() } else { typed.value(mark) };
    Ok(Figure {
        number: number.ok_or(Fault::AmbiguousNumber)?,
        unit: typed.unit.as_ref().or(raw
            .format
            .unit
            .as_ref()
            .filter(|unit| !matches!(unit, Unit::Factor(_) | Unit::Money(_)))),
        clock: false,
    })
}

/// Whether probabilities with no sign of their own are percentages. An availability of 0.97 % is not a reading.
fn is_in_percent(measure: Measure, stated: Option<Unit>, numbers: impl Iterator<Item = f64>) -> bool {
    let least = if measure == Measure::Chance && stated.is_none() { 50.0 } else { 1.0 };
    let (count, large) =
        numbers.fold((0, 0), |(count, large), number| (count + 1, large + usize::from(number > least)));
    2 * large > count || measure == Measure::Risk && stated == Some(Unit::Percent) && count > 0
}

/// Whether shares with no sign of their own are percentages, and whether that is a guess. Their heading may have a sign.
fn scale_of_shares(field: &Field, has_sign: bool, numbers: impl Iterator<Item = f64>) -> (bool, bool) {
    let numbers: Vec<f64> = numbers.filter(|number| *number != 0.0).collect();
    let most = numbers.iter().copied().fold(0.0, f64::max);
    let are_large = 2 * numbers.iter().filter(|number| **number > 1.0).count() > numbers.len();
    match (field.measure, has_sign) {
        // Nothing runs for under 1 % of the time, and a bare 1.2 is a slip. A bare 16 may be hours a day.
        (Measure::Usage(_), true) => (are_large, false),
        (Measure::Usage(_), false) => {
            let is_in_percent = are_large && (5.0..=100.0).contains(&most);
            (is_in_percent, is_in_percent && (most <= 24.0 || field.used_by.is_some()))
        }
        (_, true) => (!numbers.is_empty(), most <= 1.0 && numbers.iter().any(|number| *number < 1.0)),
        (_, false) => (are_large, are_large && most < 2.0),
    }
}

fn check(bounds: Bounds, number: f64, scale: Scale) -> Result<(), Fault> {
    let quantity = scale.quantity(number);
    match bounds {
        Bounds::Any => Ok(()),
        _ if number < 0.0 => Err(Fault::Negative),
        _ if number == 0.0 && (scale.inverse || matches!(bounds, Bounds::Positive | Bounds::Share)) => Err(Fault::Zero),
        _ if quantity > 1e15
            || quantity != 0.0 && quantity < 1e-15 && !matches!(bounds, Bounds::Fraction | Bounds::OpenFraction) =>
        {
            Err(Fault::Huge)
        }
        Bounds::WholeFrom(_) if (quantity - quantity.round()).abs() > 1e-9 => Err(Fault::Fractional),
        Bounds::WholeFrom(least) if quantity.round() < f64::from(least) => Err(Fault::Zero),
        Bounds::Fraction if quantity > 1.0 => Err(Fault::NotAProbability),
        Bounds::UnderOne if quantity >= 1.0 => Err(Fault::NotAShare),
        // A month may have 31 days.
        Bounds::Share if quantity > if scale.factor <= 1.0 / 730.0 { 1.02 } else { 1.0 + 1e-12 } => {
            Err(Fault::MoreThanAll)
        }
        Bounds::OpenFraction if quantity >= 1.0 || quantity == 0.0 => Err(Fault::NotAProbability),
        _ => Ok(()),
    }
}
