//! How far a pasted value may be from the truth and still be its rounding.

/// The decimals of a number as it was typed, binary noise aside.
pub fn decimals(number: f64) -> i32 {
    if number == number.round() {
        return 0;
    }
    let (digits, exponent) = scientific(number);
    (digits - 1 - exponent).max(0)
}

pub fn significant_digits(number: f64) -> i32 {
    scientific(number).0
}

/// How many significant digits it has, and the power of ten of the first.
fn scientific(number: f64) -> (i32, i32) {
    let text = format!("{:.14e}", number.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.trim_end_matches('0').len() as i32 - 1, exponent.parse().unwrap_or(0))
}

/// The precision that a column of pasted values carries. A 0.5 among eight-digit values stands for 0.50000000.
#[derive(Clone, Copy, Debug, Default)]
pub struct Precision {
    decimals: i32,
    /// Set for rates, which people round to so many digits rather than so many decimals.
    digits: Option<i32>,
}

impl Precision {
    /// Medians, so that neither trailing zeros nor one unrounded value set it.
    pub fn of(numbers: impl IntoIterator<Item = f64>, by_digits: bool) -> Self {
        let fractions = numbers.into_iter().filter(|number| *number != number.round()).take(500);
        let (mut places, mut digits): (Vec<i32>, Vec<i32>) =
            fractions.map(|number| (decimals(number), scientific(number).0)).unzip();
        let median = |counts: &mut Vec<i32>| {
            counts.sort_unstable();
            counts.get(counts.len() / 2).copied()
        };
        Self { decimals: median(&mut places).unwrap_or(0), digits: median(&mut digits).filter(|_| by_digits) }
    }

    pub fn at_least(self, decimals: i32) -> Self {
        Self { decimals: self.decimals.max(decimals), ..self }
    }

    /// One unit of the last digit that `number` vouches for.
    pub fn step(self, number: f64) -> f64 {
        let by_digits = self.digits.filter(|_| number != 0.0).map(|digits| digits - 1 - scientific(number).1);
        10f64.powi(
            -by_digits
                .map_or(self.decimals, |places| places.min(self.decimals.max(decimals(number))))
                .max(decimals(number)),
        )
    }

    pub fn explains(self, pasted: f64, exact: f64) -> bool {
        let gap = (pasted - exact).abs();
        gap <= 1e-11 * exact.abs() || gap <= 0.500_001 * self.step(pasted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_value_is_judged_like_its_column() {
        let column = Precision::of([0.9698, 0.7358, 0.5, 1.0, 0.9953], false);
        assert!(column.explains(1.0, 0.999_96) && column.explains(0.9698, 0.969_787_89));
        assert!(!column.explains(1.0, 0.9999) && !column.explains(0.5, 0.51));
    }

    #[test]
    fn rates_may_be_rounded_to_digits() {
        let column = Precision::of([0.015, 0.001_8, 0.001_95, 0.002_41, 0.009_01], true);
        assert!(column.explains(0.015, 0.014_992_5) && !column.explains(0.001_8, 0.001_84));
    }

    #[test]
    fn binary_noise_adds_no_decimals() {
        assert_eq!([0.1 + 0.2, 97.01, 1.5e-7, 1200.0].map(decimals), [1, 2, 8, 0]);
    }
}
