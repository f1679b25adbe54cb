//! Between calendar dates and day numbers, counted from 30 December 1899. Excel agrees from March 1900.

/// Days between the 1900 and the 1904 systems.
pub const OFFSET_1904: i64 = 1462;
/// 31 December 9999.
pub const LAST_DAY: i64 = 2_958_465;

/// A month past 12, or under 1, runs into the next or the last year.
pub fn first_of_month(year: i64, month: i64) -> i64 {
    // Years that start in March have their leap day last.
    let months = 12 * year + month - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5 - 693_899
}

/// `None` if there is no such date.
pub fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    let number = first_of_month(year, month) + day - 1;
    ((1..=12).contains(&month) && day >= 1 && number < first_of_month(year, month + 1)).then_some(number)
}

/// The year, the month and the day of a day number.
pub fn date_of(day: i64) -> (i64, i64, i64) {
    let month = month_of(day);
    (month.div_euclid(12), month.rem_euclid(12) + 1, day - first_of_month(0, month + 1) + 1)
}

/// How many whole months lie between the start of the year 0 and a day.
pub fn month_of(day: i64) -> i64 {
    let near = 12 * 1900 + (day as f64 / 30.436_875) as i64;
    (near - 2..=near + 1).rev().find(|month| first_of_month(0, month + 1) <= day).unwrap_or(near)
}

/// `2025-01-31`.
pub fn written(day: i64) -> String {
    let (year, month, day) = date_of(day);
    format!("{year}-{month:02}-{day:02}")
}
