//! From the number in a cell to the quantity that it stands for, and back.

use super::field::{Counter, Measure};
use super::units::{Money, Unit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub factor: f64,
    /// The cell holds a rate, and the quantity is a time.
    pub inverse: bool,
    /// The cell holds one less the quantity.
    pub complement: bool,
}

impl Default for Scale {
    fn default() -> Self {
        Self::SAME
    }
}

impl Scale {
    pub const SAME: Self = Self::times(1.0);

    pub const fn times(factor: f64) -> Self {
        Self { factor, inverse: false, complement: false }
    }

    /// `None` if the unit cannot be that of the measure. Money is brought to `money`, the unit of the prices.
    pub fn of(measure: Measure, unit: Option<Unit>, inverse: bool, money: Option<Money>) -> Option<Self> {
        let factor = match (measure, unit) {
            (Measure::Time, Some(Unit::Rate(factor) | Unit::Wear { size: factor, is_rate: true, .. })) => {
                return Some(Self { inverse: true, ..Self::times(factor) });
            }
            // "λ × 10^6" and "λ (10^-6)" head the same column.
            (Measure::Time, Some(Unit::Factor(factor))) if inverse => factor.min(1.0 / factor),
            (Measure::Time, Some(Unit::Time(size) | Unit::Wear { size, .. })) if !inverse => size,
            (Measure::Usage(of), Some(Unit::Usage(usage))) if usage.of == of => usage.factor,
            (Measure::Usage(Counter::Hours), Some(Unit::Percent)) => 0.01,
            (Measure::Usage(of), None) if of != Counter::Hours => return None,
            (Measure::Time | Measure::Rate, Some(Unit::Time(hours))) => 1.0 / hours,
            (Measure::Rate, Some(Unit::Rate(factor))) | (_, Some(Unit::Factor(factor))) => factor,
            (Measure::Money, Some(Unit::Money(own))) => match money {
                Some(base) => (base.currency == own.currency).then_some(own.factor / base.factor)?,
                None => 1.0,
            },
            (Measure::Chance | Measure::Risk, Some(Unit::Percent)) => 0.01,
            (Measure::Date | Measure::TimeOfDay, Some(_)) | (_, None) => 1.0,
            (Measure::Count | Measure::Rate | Measure::Number | Measure::Money, Some(Unit::Pieces)) => 1.0,
            _ => return None,
        };
        Some(Self { inverse, ..Self::times(factor) })
    }

    /// 1/factor, as the whole number that it often is: 60 for minutes.
    pub fn divisor(self) -> Option<f64> {
        let divisor = 1.0 / self.factor;
        ((divisor - divisor.round()).abs() < 1e-12 * divisor).then(|| divisor.round())
    }

    pub fn quantity(self, number: f64) -> f64 {
        match (self.inverse, self.divisor()) {
            _ if self.complement => 1.0 - Self::times(self.factor).quantity(number),
            (true, divisor) => divisor.unwrap_or(1.0 / self.factor) / number,
            (false, Some(divisor)) => number / divisor,
            (false, None) => number * self.factor,
        }
    }

    pub fn number(self, quantity: f64) -> f64 {
        match (self.inverse, self.complement) {
            (true, _) => self.quantity(quantity),
            (_, complement) => {
                Self::times(1.0 / self.factor).quantity(if complement { 1.0 - quantity } else { quantity })
            }
        }
    }
}
