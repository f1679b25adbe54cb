//! Dates typed as text, turned into Excel's day numbers.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::numbers;
use super::words::folded;
use crate::sheet::calendar;

/// How to read `01/02/2025`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 February.
    DayFirst,
    /// 2 January.
    MonthFirst,
}

impl DateOrder {
    /// As options spell them.
    pub(crate) const WORDS: [(&'static str, Self); 2] = [("dmy", Self::DayFirst), ("mdy", Self::MonthFirst)];
}

/// A date under each order, in the 1900 system. At least one is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TypedDate {
    day_first: Option<f64>,
    month_first: Option<f64>,
}

impl TypedDate {
    pub fn value(self, order: Option<DateOrder>) -> Option<f64> {
        match (self.day_first, self.month_first, order) {
            (Some(one), Some(other), None) => (one == other).then_some(one),
            (Some(_), Some(month_first), Some(DateOrder::MonthFirst)) => Some(month_first),
            (day_first, month_first, _) => day_first.or(month_first),
        }
    }

    /// The order that this date proves.
    pub fn evidence(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }
}

const MONTHS: [&str; 12] = [
    "january janvier januar enero janeiro",
    "february fevrier februar febrero fevereiro",
    "march mars marz mrz marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juin juni junio junho",
    "july juillet juli julio julho",
    "august aout agosto",
    "september septembre septiembre setembro",
    "october octobre oktober octubre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dezembro",
];

/// By three letters or more that start the names of one month alone.
pub fn month_named(word: &str) -> Option<u32> {
    static BY_START: LazyLock<FxHashMap<&str, Option<u32>>> = LazyLock::new(|| {
        let mut months = FxHashMap::default();
        for (month, name) in
            (1..).zip(MONTHS).flat_map(|(month, names)| names.split(' ').map(move |name| (month, name)))
        {
            for length in 3..=name.len() {
                months.entry(&name[..length]).or_insert(Some(month)).take_if(|known| *known != month);
            }
        }
        months
    });
    *BY_START.get(word)?
}

fn day_number(year: u32, month: u32, day: u32) -> Option<f64> {
    let number = calendar::day_number(year.into(), month.into(), day.into())?;
    (1904..=9999).contains(&year).then_some(number as f64)
}

/// The day of the month of a day number in the 1900 system.
pub fn day_of_month(number: f64) -> Option<i64> {
    let day = Some(number as i64).filter(|day| (1..=calendar::LAST_DAY).contains(day))?;
    Some(calendar::date_of(day).2)
}

/// `8:30`, `8h30`, `8h` or `8:30 PM`, as a share of the day.
pub fn time_of_day(text: &str) -> Option<f64> {
    let text = folded(text);
    let text = text.trim();
    let (digits, half) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(digits), _) => (digits, Some(0.0)),
        (_, Some(digits)) => (digits, Some(12.0)),
        _ => (text, None),
    };
    // “13H02min”.
    let digits = ["min", "mn", "m", "uhr"]
        .iter()
        .find_map(|end| digits.strip_suffix(end).filter(|_| digits.contains(['h', ':'])))
        .unwrap_or(digits);
    let whole = || digits.strip_suffix('h').or(half.map(|_| digits))?.trim().parse::<u8>().ok().map(f64::from);
    let hours = numbers::clock(digits).or_else(whole)?;
    match half {
        Some(half) => (1.0..13.0).contains(&hours).then(|| (hours % 12.0 + half) / 24.0),
        None => (hours <= 24.0).then_some(hours / 24.0),
    }
}

pub fn parse(text: &str) -> Option<TypedDate> {
    if text.len() > 48 || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let text = folded(text);
    let (mut rest, mut numbers, mut named) = (text.trim(), Vec::new(), None);
    while numbers.len() + usize::from(named.is_some()) < 3 {
        rest = rest.trim_start_matches([' ', '/', '-', '.', ',']);
        let digits = rest.starts_with(|c: char| c.is_ascii_digit());
        let belongs = |c: char| if digits { c.is_ascii_digit() } else { c.is_ascii_alphabetic() };
        let (word, after) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
        match word {
            _ if digits && word.len() == 8 && numbers.is_empty() => {
                numbers.extend([&word[..4], &word[4..6], &word[6..]])
            }
            _ if digits => numbers.push(word),
            "er" | "st" | "nd" | "rd" | "th" | "de" | "le" => {}
            _ if named.is_none() && (word.len() >= 3 && month_named(word).is_none() && numbers.is_empty()) => {
                // Only a weekday may come first.
                is_weekday(word).then_some(())?;
            }
            _ => named = Some(month_named(word).filter(|_| named.is_none())?),
        }
        rest = after;
    }
    let time = time_after(rest)?;
    let number = |index: usize| numbers[index].parse::<u32>().ok();
    let year = |index: usize| match (numbers[index].len(), number(index)?) {
        (2, short) => Some(short + if short < 70 { 2000 } else { 1900 }),
        (4, year) => Some(year),
        _ => None,
    };
    let (day_first, month_first) = match (named, numbers[0].len()) {
        (Some(month), 4) => [day_number(year(0)?, month, number(1)?); 2].into(),
        (Some(month), _) => [day_number(year(1)?, month, number(0)?); 2].into(),
        (None, 4) => [day_number(year(0)?, number(1)?, number(2)?); 2].into(),
        (None, _) => (day_number(year(2)?, number(1)?, number(0)?), day_number(year(2)?, number(0)?, number(1)?)),
    };
    let timed = |day: Option<f64>| day.map(|day| day + time);
    day_first.or(month_first).map(|_| TypedDate { day_first: timed(day_first), month_first: timed(month_first) })
}

/// Whether a cell's text is a date or a day number, rather than a time of day or a duration.
pub fn is_date(text: &str) -> bool {
    text.parse().map_or_else(|_| parse(text).is_some(), |number: f64| number >= 20_000.0)
}

/// Whether Excel would make a date of a code such as `MAR-12`.
pub fn looks_like_month(text: &str) -> bool {
    let letters: String = folded(text).chars().filter(|c| c.is_alphabetic()).collect();
    letters.len() < text.len() && month_named(&letters).is_some()
}

fn is_weekday(word: &str) -> bool {
    let days =
        "monday tuesday wednesday thursday friday saturday sunday lundi mardi mercredi jeudi vendredi samedi dimanche";
    days.split(' ').any(|day| day.starts_with(word))
}

/// The time that follows a date, in days. An offset such as `+02:00` is taken off, so that durations stay true.
fn time_after(text: &str) -> Option<f64> {
    let text = text.trim_start_matches([' ', ',', '-']);
    let text = ["at ", "a ", "t"].iter().find_map(|word| text.strip_prefix(word)).unwrap_or(text);
    let text = text.trim_end_matches("utc").trim_end_matches('z').trim();
    if text.is_empty() {
        return Some(0.0);
    }
    let Some(sign) = text.rfind(['+', '-']) else { return time_of_day(text) };
    let offset = numbers::clock(&text[sign + 1..])? / 24.0;
    Some(time_of_day(&text[..sign])? + if text[sign..].starts_with('+') { -offset } else { offset })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::seeded;

    #[test]
    fn spellings_of_one_moment_agree() {
        // 20 January 2025 is day 45677 in Excel.
        for text in [
            "2025-01-20T18:00:00Z",
            "2025-01-20T20:00:00+02:00",
            "20250120 18:00",
            "20/01/2025 18:00",
            "1/20/25 6:00 PM",
            "20.01.2025 18h00",
            "lundi 20 janvier 2025 à 18h",
            "Jan 20th, 2025 6 pm",
            "20-janv.-25 18:00:00",
        ] {
            assert_eq!(parse(text).and_then(|date| date.value(None)), Some(45_677.75), "{text}");
        }
    }

    #[test]
    fn an_open_order_is_not_guessed() {
        let date = parse("01/02/2025").unwrap();
        let orders = [None, Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst)];
        assert_eq!(orders.map(|order| date.value(order)), [None, Some(45_689.0), Some(45_659.0)]);
    }

    #[test]
    fn impossible_dates_are_refused() {
        for text in ["29/02/2025", "13/13/2025", "20/01", "2025-01-20 25:00", "20 jui 2025", "pump 1 2 2025", "1.5"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_day_of_the_month_reads_back(year in 1904u32..2200, month in 1u32..=12, day in 1u32..=28) {
            let number = parse(&format!("{year}-{month}-{day} 12:00")).unwrap().value(None).unwrap();
            prop_assert_eq!(day_of_month(number), Some(i64::from(day)));
        }

        #[test]
        fn whatever_is_read_is_a_real_date(text in "([0-9]{1,8}|[-/ :té+]|mar|th){0,9}") {
            let value = parse(&text).and_then(|date| date.value(Some(DateOrder::DayFirst)));
            prop_assert!(value.is_none_or(|number| number.is_finite() && number < 3e6));
        }
    }
}
