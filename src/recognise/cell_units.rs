//! The unit of each cell, where something other than its own text or its heading gives it.

use super::field::Measure;
use super::header::HeaderColumn;
use super::layout::Layout;
use super::scan::Scan;
use super::units::{self, Unit};
use super::values::Raw;
use super::vocabulary::suits;
use super::words::tokens;
use crate::sheet::At;

/// Gives `cells` their units, and returns the column that holds them if there is one.
pub fn complete(scan: &Scan, layout: &Layout, headed: &HeaderColumn, cells: &mut [Raw]) -> Option<u32> {
    let (header, measure) = (&layout.header, headed.sense.field.measure);
    if !matches!(measure, Measure::Time | Measure::Rate) {
        return None;
    }
    // A cell shown as 73 % holds 0.73, where its heading expects 73.
    for raw in cells.iter_mut().filter(|raw| headed.text.contains('%') && raw.format.unit == Some(Unit::Factor(1.0))) {
        raw.format.unit = Some(Unit::Factor(100.0));
    }
    let unit_at = |row: u32, col: u32| {
        units::parse(scan.words(header.sheet, At::new(row, col))?)
            .filter(|unit| suits(measure, *unit) && *unit != Unit::Pieces)
    };
    let holds_units = |col: &u32| {
        let filled =
            || layout.body.rows.iter().filter(|row| scan.words(header.sheet, At::new(**row, *col)).is_some()).take(50);
        let known = || filled().filter_map(|row| unit_at(*row, *col));
        // "M" and "S" are sizes, and "H" and "D" may be classes, unless the heading needs a unit.
        2 * known().filter(|unit| *unit != Unit::Foreign).count() > filled().count()
            && (headed.sense.unit.is_none()
                || filled()
                    .any(|row| scan.words(header.sheet, At::new(*row, *col)).is_some_and(|text| text.trim().len() > 1)))
    };
    let own_words = tokens(&headed.text);
    let named_after_it =
        header.unread.iter().filter(|heading| tokens(&heading.text).iter().any(|word| own_words.contains(word)));
    let col = [headed.col + 1].into_iter().chain(named_after_it.map(|heading| heading.col)).find(holds_units)?;
    for (raw, &row) in cells.iter_mut().zip(&layout.body.rows) {
        let has_words = scan.words(header.sheet, At::new(row, col)).is_some();
        // A word that is no unit must not pass for the column's.
        raw.format.unit = unit_at(row, col).or(has_words.then_some(Unit::Foreign)).or(raw.format.unit);
    }
    Some(col)
}
