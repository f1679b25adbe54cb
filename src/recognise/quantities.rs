//! Reads a run of cells as numbers in one unit. The whole run settles that unit and the decimal mark.

use super::faults::Fault;
use super::field::{Bounds, Counter, Field, Measure};
use super::numbers::{self, DecimalMark, Typed};
use super::scale::Scale;
use super::scan::plain_text;
use super::units::{Money, Unit};
use super::values::{Cleaning, Context, Raw, Values};
use super::vocabulary::Sense;
use crate::sheet::Value;

/// A cell's number, before any unit is applied.
#[derive(Clone, Copy)]
struct Figure<'a> {
    number: f64,
    unit: Option<&'a Unit>,
    clock: bool,
}

impl Values {
    pub(super) fn read_quantities(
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
