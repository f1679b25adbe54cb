//! What a number format says of its cell: a unit, a date, a precision.

use super::units::{Money, Unit, parse};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Formatted {
    pub unit: Option<Unit>,
    /// A duration or a time of day, stored in days.
    pub clock: bool,
    pub date: bool,
    /// How many decimals of the stored value are shown.
    pub decimals: Option<i32>,
}

pub fn of_format(code: &str) -> Formatted {
    let (mut literal, mut pattern) = (String::new(), String::new());
    let mut characters = code.chars();
    while let Some(c) = characters.next() {
        match c {
            ';' => break,
            '"' => literal.extend(characters.by_ref().take_while(|&c| c != '"')),
            '\\' => literal.extend(characters.next()),
            '_' | '*' => _ = characters.next(),
            '[' => {
                let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                match inside.strip_prefix('$') {
                    Some(currency) => literal.push_str(currency.split('-').next().unwrap_or_default()),
                    None if inside.chars().all(|c| "hmsHMS".contains(c)) => pattern.push('h'),
                    None => {}
                }
            }
            '€' | '$' | '£' | 'k' | 'K' => literal.push(c),
            _ => pattern.push(c.to_ascii_lowercase()),
        }
    }
    let pattern = pattern.replace("general", "");
    let timed = pattern.contains(['h', 's']);
    // `d "days" h:mm` is a duration: a date has a year, or a month that is not minutes.
    let date = pattern.contains('y') || pattern.contains("mmm") || !timed && pattern.contains(['d', 'm']);
    if date || timed {
        return Formatted { clock: !date, date, ..Formatted::default() };
    }
    let percent = pattern.contains('%');
    let shown = pattern.split_once('.').map_or(0, |(_, after)| after.chars().take_while(|c| "0#".contains(*c)).count());
    // Each comma after the last digit shows the value in thousands, so `#,##0, "k€"` holds euros.
    let thousands = pattern.rsplit(['0', '#']).next().map_or(0, |end| end.matches(',').count()) as i32;
    let unit = match parse(&literal) {
        Some(Unit::Money(money)) => Some(Unit::Money(Money { factor: money.factor / 1e3f64.powi(thousands), ..money })),
        Some(Unit::Time(hours)) => Some(Unit::Time(hours / 1e3f64.powi(thousands))),
        _ if percent => Some(Unit::Factor(1.0)),
        unit => unit,
    };
    let decimals = (pattern.contains('0') && !pattern.contains('e')).then_some(shown as i32 + 2 * i32::from(percent));
    Formatted { unit, clock: false, date: false, decimals }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EUROS: Money = Money { factor: 1.0, currency: "€" };
    const KILO_EUROS: Money = Money { factor: 1e3, ..EUROS };

    #[test]
    fn number_formats_carry_units() {
        assert_eq!(of_format("0\" jours\"").unit, Some(Unit::Time(24.0)));
        assert_eq!(of_format("#,##0\\ \\k\\€").unit, Some(Unit::Money(KILO_EUROS)));
        assert_eq!(of_format("#,##0,\" k€\"").unit, Some(Unit::Money(EUROS)));
        assert_eq!(of_format("_-* #,##0.00\\ [$€-40C]_-;\\-* #,##0.00").unit, Some(Unit::Money(EUROS)));
        assert!(of_format("[h]:mm").clock && of_format("[mm]:ss").clock && !of_format("0 \"h\"").clock);
        assert!(of_format("dd/mm/yyyy hh:mm").date && !of_format("[Red]0.0").date);
        assert_eq!(of_format("0.00%").decimals, Some(4));
        assert_eq!(of_format("General"), Formatted::default());
    }
}
