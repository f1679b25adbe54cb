//! Numbers typed as text: `1 500,5`, `97 %`, `$10`, `8 hours`, `1:30`.

use super::units::{self, Unit};
use super::words::is_invisible;

/// The character before the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,500` is fifteen hundred.
    Point,
    /// `1,500` is one and a half.
    Comma,
}

impl DecimalMark {
    /// As options spell them.
    pub(crate) const WORDS: [(&'static str, Self); 2] = [("point", Self::Point), ("comma", Self::Comma)];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Typed {
    /// The value if the decimal mark is a point, and if it is a comma. At least one is there.
    with_point: Option<f64>,
    with_comma: Option<f64>,
    pub unit: Option<Unit>,
}

impl Typed {
    /// `None` if the number can be read two ways and `mark` does not choose.
    pub fn value(self, mark: Option<DecimalMark>) -> Option<f64> {
        match (self.with_point, self.with_comma, mark) {
            (Some(point), Some(comma), None) => (point == comma).then_some(point),
            (Some(_), Some(comma), Some(DecimalMark::Comma)) => Some(comma),
            (point, comma, _) => point.or(comma),
        }
    }

    /// The smaller reading, for a quantity that cannot reach a thousand.
    pub fn smaller(self) -> Option<f64> {
        self.with_point.into_iter().chain(self.with_comma).reduce(f64::min)
    }

    /// The decimal mark that this number proves.
    pub fn evidence(self) -> Option<DecimalMark> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// The decimal mark of a column, if all the numbers that prove one agree.
pub fn settled_mark(numbers: impl IntoIterator<Item = Typed>) -> Option<DecimalMark> {
    let mut proofs = numbers.into_iter().filter_map(Typed::evidence);
    let first = proofs.next()?;
    proofs.all(|mark| mark == first).then_some(first)
}

pub fn parse(text: &str) -> Option<Typed> {
    in_digits_alone(text).or_else(|| in_any_form(text))
}

/// Most cells of a CSV file: digits, perhaps with one mark that cannot be that of thousands.
fn in_digits_alone(text: &str) -> Option<Typed> {
    let mark = text.bytes().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len());
    let (whole, fraction) = (&text[..mark], text.get(mark + 1..).unwrap_or_default());
    let is_plain = (1..=15).contains(&whole.len())
        && fraction.len() != 3
        && text.len() <= 64
        && fraction.bytes().all(|byte| byte.is_ascii_digit());
    let (with_point, with_comma) = match text.as_bytes().get(mark).filter(|_| is_plain) {
        None if is_plain => [whole.parse().ok(); 2].into(),
        Some(b'.') if !fraction.is_empty() => (text.parse().ok(), None),
        Some(b',') if !fraction.is_empty() => (None, text.replace(',', ".").parse().ok()),
        _ => return None,
    };
    Some(Typed { with_point, with_comma, unit: None })
}

fn in_any_form(text: &str) -> Option<Typed> {
    if text.len() > 64 || !text.chars().any(char::is_numeric) {
        return None;
    }
    let text: String = text.chars().filter(|&c| !is_invisible(c)).map(plain_sign).collect();
    let text = text.trim().trim_start_matches('\'');
    if let Some(inside) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        return signed(inside, -1.0);
    }
    match text.strip_prefix('-') {
        Some(rest) => signed(rest, -1.0),
        None => signed(text.strip_prefix('+').unwrap_or(text), 1.0),
    }
}

fn plain_sign(c: char) -> char {
    match c {
        '−' | '–' => '-',
        '’' => '\'',
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
        c if c.is_whitespace() => ' ',
        c => c,
    }
}

fn signed(text: &str, sign: f64) -> Option<Typed> {
    if let Some(hours) = clock(text).or_else(|| compound(text)) {
        let hours = Some(sign * hours);
        return Some(Typed { with_point: hours, with_comma: hours, unit: Some(Unit::Time(1.0)) });
    }
    let (before, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit() || c == '.' || c == ',')?);
    let length = rest.find(|c: char| !c.is_ascii_digit() && !" .,'".contains(c)).unwrap_or(rest.len());
    let (digits, after) = (rest[..length].trim_end(), &rest[length..]);
    let (exponent, after) = exponent(after);
    let unit = match (before.trim(), after.trim()) {
        ("", "") => None,
        ("", "k" | "K") => Some(Unit::Factor(1e3)),
        ("", after) => Some(units::parse(after)?),
        (before, after) => Some(units::parse_money(&[before, after].concat())?),
    };
    let read = |decimal| plain(digits, decimal, exponent).map(|value| sign * value + 0.0);
    let (with_point, with_comma) = (read('.'), read(','));
    with_point.or(with_comma).map(|_| Typed { with_point, with_comma, unit })
}

fn exponent(text: &str) -> (i32, &str) {
    let power = || {
        let rest =
            ["e", "E", "x10^", "×10^", "*10^", "x 10^", "× 10^"].iter().find_map(|mark| text.strip_prefix(mark))?;
        let end = rest.char_indices().find(|&(index, c)| !(c.is_ascii_digit() || index == 0 && "+-".contains(c)));
        let (digits, after) = rest.split_at(end.map_or(rest.len(), |(index, _)| index));
        Some((digits.parse().ok()?, after))
    };
    power().unwrap_or((0, text))
}

/// Digits with `decimal` as their decimal mark, and anything else as separators of true thousands.
fn plain(digits: &str, decimal: char, exponent: i32) -> Option<f64> {
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split([' ', '.', ',', '\'']).collect();
    let grouped = groups.len() == 1
        || exponent == 0
            && (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
    let fraction = fraction.replace(' ', "");
    if !grouped || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    format!("{}.{fraction}e{exponent}", groups.concat()).parse().ok().filter(|value: &f64| value.is_finite())
}

/// `1:30`, `1:30:15` or `1h30`, in hours.
pub fn clock(text: &str) -> Option<f64> {
    let parts: Vec<&str> = text.trim().split([':', 'h', 'H']).map(str::trim).collect();
    let sixtieths = |part: &str| {
        let whole = part.split('.').next().is_some_and(|whole| whole.len() == 2);
        part.parse::<f64>().ok().filter(|count| whole && (0.0..60.0).contains(count))
    };
    let hours = f64::from(parts[0].parse::<u32>().ok()?);
    match parts[1..] {
        [minutes] => Some(hours + sixtieths(minutes)? / 60.0),
        [minutes, seconds] => Some(hours + sixtieths(minutes)? / 60.0 + sixtieths(seconds)? / 3600.0),
        _ => None,
    }
}

/// `2 days 4 h` or `1h 30min`, in hours.
fn compound(text: &str) -> Option<f64> {
    let (mut rest, mut hours, mut sizes) = (text, 0.0, Vec::new());
    while !rest.is_empty() {
        let (count, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        let (unit, next) = after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let count = f64::from(count.parse::<u32>().ok()?);
        let size = match (unit.trim(), units::parse(unit)) {
            ("m", _) if sizes.last() == Some(&1.0) => 1.0 / 60.0,
            (_, Some(Unit::Time(size))) if !unit.starts_with(['.', ',']) => size,
            _ => return None,
        };
        hours += count * size;
        sizes.push(size);
        rest = next;
    }
    (sizes.len() > 1 && sizes.is_sorted_by(|larger, smaller| larger > smaller)).then_some(hours)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::seeded;

    fn value(text: &str) -> Option<f64> {
        parse(text)?.value(None)
    }

    #[test]
    fn numbers_are_read_as_people_type_them() {
        for (text, expected) in [
            ("1\u{202f}500\u{a0}000", 1_500_000.0),
            ("1.500.000", 1_500_000.0),
            ("1,500.25", 1500.25),
            ("1'500", 1500.0),
            ("10,00", 10.0),
            ("0,500", 0.5),
            (",5", 0.5),
            ("3,3E-06", 3.3e-6),
            ("1.500E+03", 1500.0),
            ("−5", -5.0),
            ("(5)", -5.0),
            ("$10", 10.0),
            ("8 hours", 8.0),
            ("1:30", 1.5),
            ("2h15", 2.25),
            ("2 j 4 h", 52.0),
            ("1h 30m", 1.5),
        ] {
            assert_eq!(value(text), Some(expected), "{text}");
        }
    }

    #[test]
    fn near_numbers_are_refused() {
        for text in ["1,5,0", "12 34", "2-3", "about 5", "5 apples", "1:5", "1e999", "01/02/2024", "A1", ">5", "1..2"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn only_its_column_settles_an_ambiguous_number() {
        let settle = |others: &[&str]| {
            parse("1,500").unwrap().value(settled_mark(others.iter().map(|text| parse(text).unwrap())))
        };
        assert_eq!(settle(&["200", "3 000"]), None);
        assert_eq!(settle(&["2,5"]), Some(1.5));
        assert_eq!(settle(&["2,500,000"]), Some(1500.0));
        assert_eq!(settle(&["2,5", "2.5"]), None);
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_short_way_reads_as_the_long_one(text in "[0-9]{0,5}[.,é]?[0-9]{0,5}") {
            prop_assert_eq!(parse(&text), in_any_form(&text));
        }

        #[test]
        fn any_grouping_reads_back(whole in 0u64..10_000_000_000, cents in 0u64..100, style in 0usize..5) {
            let (separator, decimal) = [("", '.'), (" ", ','), (",", '.'), (".", ','), ("'", '.')][style];
            let digits = whole.to_string().into_bytes();
            let groups: Vec<_> = digits.rchunks(3).rev().map(|group| str::from_utf8(group).unwrap()).collect();
            let text = format!("{}{decimal}{cents:02}", groups.join(separator));
            prop_assert_eq!(value(&text), Some((whole * 100 + cents) as f64 / 100.0));
        }

        #[test]
        fn whatever_is_read_is_finite(text in "[-0-9 .,:eEh%€é(']{0,12}") {
            prop_assert!(parse(&text).is_none_or(|typed| typed.smaller().is_some_and(f64::is_finite)));
        }
    }
}
