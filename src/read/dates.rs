//! ISO 8601 dates, times and durations, as numbers of days.

use crate::sheet::calendar::{OFFSET_1904, day_number};

const SECONDS_A_DAY: f64 = 86_400.0;

/// Where day numbers start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Epoch {
    /// Excel's usual system, which counts a 29 February 1900.
    Excel1900,
    /// LibreOffice's, which agrees with Excel's from March 1900.
    December1899,
    January1904,
}

/// The number of days, and a format for a cell that has none.
pub fn days(text: &str, epoch: Epoch) -> Option<(f64, &'static str)> {
    let text = text.trim();
    let found = if let Some(period) = text.strip_prefix('P') {
        (duration(period)?, "[h]:mm:ss")
    } else if let Some(period) = text.strip_prefix("-P") {
        (-duration(period)?, "[h]:mm:ss")
    } else {
        match text.split_once(['T', ' ']) {
            Some(("", clock)) => (time(clock)?, "h:mm:ss"),
            Some((day, clock)) => (date(day, epoch)? + time(clock)?, "yyyy-mm-dd hh:mm:ss"),
            None if text.get(2..3) == Some(":") => (time(text)?, "h:mm:ss"),
            None => (date(text, epoch)?, "yyyy-mm-dd"),
        }
    };
    found.0.is_finite().then_some(found)
}

fn date(text: &str, epoch: Epoch) -> Option<f64> {
    let mut fields = text.trim_end_matches('Z').split(['-', '+']).map(|field| field.parse::<u16>().ok().map(i64::from));
    let (year, month, day) = (fields.next()??, fields.next()??, fields.next()??);
    let since_1899 = day_number(year, month, day)?;
    Some(match epoch {
        Epoch::Excel1900 if (1..=60).contains(&since_1899) => since_1899 - 1,
        Epoch::Excel1900 | Epoch::December1899 => since_1899,
        Epoch::January1904 => since_1899 - OFFSET_1904,
    } as f64)
}

/// A spreadsheet has no time zones, so an offset is dropped.
fn time(text: &str) -> Option<f64> {
    let mut fields = text.split(['Z', '+', '-']).next()?.split(':').map(|field| field.parse::<f64>().ok());
    let (hours, minutes, seconds) = (fields.next()??, fields.next()??, fields.next().unwrap_or(Some(0.0))?);
    Some((hours * 3600.0 + minutes * 60.0 + seconds) / SECONDS_A_DAY)
}

fn duration(text: &str) -> Option<f64> {
    let (mut seconds, mut in_time) = (None, false);
    for field in text.split_inclusive(|c: char| c.is_ascii_alphabetic()) {
        let (amount, unit) = field.split_at_checked(field.len() - 1)?;
        if field == "T" {
            in_time = true;
            continue;
        }
        let amount: f64 = amount.parse().ok()?;
        let scale = match (unit, in_time) {
            ("W", false) => 7.0 * SECONDS_A_DAY,
            ("D", false) => SECONDS_A_DAY,
            ("H", true) => 3600.0,
            ("M", true) => 60.0,
            ("S", true) => 1.0,
            // Years and months have no fixed length.
            ("Y" | "M", false) if amount == 0.0 => 0.0,
            _ => return None,
        };
        *seconds.get_or_insert(0.0) += amount * scale;
    }
    Some(seconds? / SECONDS_A_DAY)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rust_xlsxwriter::ExcelDateTime;

    use super::*;
    use crate::math::testing::seeded;

    #[test]
    fn dates_times_and_durations_become_days() {
        for (text, epoch, expected) in [
            ("1900-01-01", Epoch::Excel1900, 1.0),
            ("1900-02-28", Epoch::Excel1900, 59.0),
            ("1900-03-01", Epoch::Excel1900, 61.0),
            ("1900-01-01", Epoch::December1899, 2.0),
            ("1904-01-02T06:00:00Z", Epoch::January1904, 1.25),
            ("2008-01-01+02:00", Epoch::Excel1900, 39_448.0),
            ("18:00:00", Epoch::January1904, 0.75),
            ("PT36H00M00S", Epoch::January1904, 1.5),
            ("-P0Y0M2DT720M", Epoch::Excel1900, -2.5),
        ] {
            assert_eq!(days(text, epoch).map(|(days, _)| days), Some(expected), "{text}");
        }
    }

    #[test]
    fn what_has_no_exact_meaning_is_refused() {
        for text in ["", "P", "P1M", "P1é", "2023-02-29", "2023-13-01", "soon", "12:inf"] {
            assert_eq!(days(text, Epoch::Excel1900), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn day_numbers_agree_with_rust_xlsxwriter(year in 1901u16..9999, month in 1u8..=12, day in 1u8..=31) {
            let expected = ExcelDateTime::from_ymd(year, month, day).ok().map(|date| date.to_excel());
            let found = days(&format!("{year}-{month:02}-{day:02}"), Epoch::Excel1900);
            prop_assert_eq!(found.map(|(days, _)| days), expected);
        }
    }
}
