//! Numbers and users' text, made fit to show.

use serde::{Deserialize, Serialize};

use super::Lang;

/// How a figure is best shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shown {
    Percent,
    Probability,
    Whole,
    Amount,
    Rate,
    Plain,
    Date,
    Day,
}

impl Shown {
    /// The Excel format under which none of `values` passes for 0 or for 100 %.
    pub fn number_format(self, values: impl IntoIterator<Item = f64>) -> &'static str {
        let mut values = values.into_iter();
        match self {
            Self::Percent => match values.map(percent_decimals).max().unwrap_or(2) {
                0..=2 => "0.00%",
                3 => "0.000%",
                4 => "0.0000%",
                5 | 6 => "0.000000%",
                _ => "0.00000000%",
            },
            Self::Probability => "0.000000",
            Self::Whole => "#,##0",
            Self::Amount if values.all(|value| (value - value.round()).abs() < 1e-9) => "#,##0",
            Self::Amount => "#,##0.00",
            Self::Rate => "0.000E+00",
            Self::Plain => "0.000",
            Self::Date => "yyyy-mm-dd hh:mm",
            Self::Day => "yyyy-mm-dd",
        }
    }
}

/// Enough for two digits of the distance to 0 or to 100 %.
fn percent_decimals(fraction: f64) -> usize {
    let distance = 100.0 * fraction.min(1.0 - fraction).abs();
    if distance == 0.0 { 2 } else { (1.0 - (distance * 1.0001).log10().floor()).clamp(2.0, 8.0) as usize }
}

pub fn figure(lang: Lang, value: f64, shown: Shown) -> String {
    let tiny = value != 0.0 && value.abs() < 1e-4;
    let text = match shown {
        Shown::Percent if value != 0.0 && value.abs() < 1e-8 => format!("{:.2e} %", value * 100.0),
        Shown::Percent => format!("{:.*} %", percent_decimals(value), value * 100.0),
        Shown::Probability if !tiny => format!("{value:.6}"),
        Shown::Probability | Shown::Rate => format!("{value:.3e}"),
        Shown::Whole | Shown::Amount if (1.0..1e15).contains(&value.abs()) => trimmed(format!("{value:.2}")),
        _ if tiny || value.abs() >= 1e15 => format!("{:e}", format!("{value:.7e}").parse().unwrap_or(value)),
        Shown::Plain | Shown::Date | Shown::Day => trimmed(format!("{value:.8}")),
        Shown::Whole | Shown::Amount => trimmed(format!("{value:.4}")),
    };
    localised(lang, text)
}

/// The figures of a column. Percentages get the same decimals, so that they line up.
pub fn aligned(lang: Lang, value: f64, shown: Shown, column: impl IntoIterator<Item = f64>) -> String {
    match column.into_iter().map(percent_decimals).max().filter(|_| shown == Shown::Percent) {
        Some(decimals) => fixed(lang, value * 100.0, decimals) + " %",
        None => figure(lang, value, shown),
    }
}

pub fn fixed(lang: Lang, value: f64, decimals: usize) -> String {
    localised(lang, format!("{value:.decimals$}"))
}

fn localised(lang: Lang, number: String) -> String {
    if lang == Lang::Fr { number.replace('.', ",") } else { number }
}

fn trimmed(decimal: String) -> String {
    decimal.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// One line with no control character, so that a cell cannot drive the terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if steers(c) { ' ' } else { c }).collect()
}

/// A user's text as a message quotes it.
pub fn shortened(text: &str) -> String {
    let text = text.trim();
    match text.char_indices().nth(48) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_never_round_to_certainty() {
        assert_eq!(figure(Lang::Fr, 0.008_104_8, Shown::Percent), "0,81 %");
        assert_eq!(figure(Lang::En, 0.970_126, Shown::Percent), "97.01 %");
        assert_eq!(figure(Lang::En, 0.999_987, Shown::Percent), "99.9987 %");
        assert_eq!(figure(Lang::En, 1700.0, Shown::Amount), "1700");
        assert_eq!(figure(Lang::En, 0.0, Shown::Amount), "0");
        assert_eq!(Shown::Percent.number_format([0.5, 0.999_987]), "0.0000%");
    }

    #[test]
    fn escape_sequences_are_disarmed() {
        assert_eq!(printable("a\u{1b}[2J\nb"), "a [2J b");
    }
}
