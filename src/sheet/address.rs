//! Cell addresses and rectangles. Rows and columns count from zero.

use std::fmt;

pub const MAX_ROWS: u32 = 1_048_576;
pub const MAX_COLUMNS: u32 = 16_384;

/// A cell's position. Positions sort in reading order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct At {
    pub row: u32,
    pub col: u32,
}

impl At {
    pub const fn new(row: u32, col: u32) -> Self {
        Self { row, col }
    }

    /// Reads `B7` or `$B$7`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.strip_prefix('$').unwrap_or(text);
        let (letters, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic())?);
        let digits = rest.strip_prefix('$').unwrap_or(rest);
        if !(1..=3).contains(&letters.len()) || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return None;
        }
        let col = letters.bytes().fold(0, |sum, b| sum * 26 + u32::from(b.to_ascii_uppercase() - b'A') + 1);
        let row: u32 = digits.parse().ok()?;
        ((1..=MAX_ROWS).contains(&row) && col <= MAX_COLUMNS).then(|| Self::new(row - 1, col - 1))
    }

    /// `$B$7`.
    pub fn anchored(self) -> String {
        format!("${}${}", column_name(self.col), self.row + 1)
    }
}

impl fmt::Display for At {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", column_name(self.col), self.row + 1)
    }
}

/// `A` for 0, `AA` for 26.
pub fn column_name(col: u32) -> String {
    let mut name = if col >= 26 { column_name(col / 26 - 1) } else { String::new() };
    name.push(char::from(b'A' + (col % 26) as u8));
    name
}

/// A sheet's name as a formula writes it. Quotes are always allowed, so they are always there.
pub fn quoted_sheet(name: &str) -> String {
    format!("'{}'", name.replace('\'', "''"))
}

/// A rectangle of cells, both corners included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Area {
    pub first: At,
    pub last: At,
}

impl Area {
    /// The rectangle between any two opposite corners.
    pub fn new(one: At, other: At) -> Self {
        Self {
            first: At::new(one.row.min(other.row), one.col.min(other.col)),
            last: At::new(one.row.max(other.row), one.col.max(other.col)),
        }
    }

    pub const fn cell(at: At) -> Self {
        Self { first: at, last: at }
    }

    pub fn column(col: u32, first_row: u32, last_row: u32) -> Self {
        Self::new(At::new(first_row, col), At::new(last_row, col))
    }

    /// Reads `B7:C9` or `B7`.
    pub fn parse(text: &str) -> Option<Self> {
        let (first, last) = text.split_once(':').unwrap_or((text, text));
        Some(Self::new(At::parse(first)?, At::parse(last)?))
    }

    pub fn rows(self) -> std::ops::RangeInclusive<u32> {
        self.first.row..=self.last.row
    }

    pub fn columns(self) -> std::ops::RangeInclusive<u32> {
        self.first.col..=self.last.col
    }

    pub fn contains(self, at: At) -> bool {
        self.rows().contains(&at.row) && self.columns().contains(&at.col)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.first.row <= other.last.row
            && other.first.row <= self.last.row
            && self.first.col <= other.last.col
            && other.first.col <= self.last.col
    }

    /// `$B$7:$C$9`.
    pub fn anchored(self) -> String {
        if self.first == self.last {
            return self.first.anchored();
        }
        format!("{}:{}", self.first.anchored(), self.last.anchored())
    }
}

impl fmt::Display for Area {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last { self.first.fmt(out) } else { write!(out, "{}:{}", self.first, self.last) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::seeded;

    #[test]
    fn addresses_stop_at_the_edge_of_the_sheet() {
        assert_eq!(At::parse("$XFD$1048576"), Some(At::new(1_048_575, 16_383)));
        for text in ["XFE1", "A0", "A1048577", "A", "7", "A+1", "é1"] {
            assert_eq!(At::parse(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_written_address_reads_back(row in 0..MAX_ROWS, col in 0..MAX_COLUMNS) {
            let at = At::new(row, col);
            prop_assert_eq!(At::parse(&at.to_string()), Some(at));
            prop_assert_eq!(At::parse(&at.anchored()), Some(at));
        }
    }
}
