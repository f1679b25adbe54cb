//! Recovers a missing fleet size from the 1-p values that a sheet already holds.

use super::fields::STOCK;
use super::items::Items;
use crate::math::poisson::{MAX_MEAN, tails};
use crate::recognise::{Precision, Reading};
use crate::tables::common::NO_STOCKOUT;
use crate::tables::results::Input;

const LARGEST_FLEET: u64 = 10_000_000;
const ROWS_TRIED: usize = 40;

/// One row's evidence.
struct Row {
    stock: u64,
    mean_of_one: f64,
    shown: f64,
}

impl Row {
    fn at(&self, fleet: u64) -> f64 {
        let mean = self.mean_of_one * fleet as f64;
        if mean > MAX_MEAN { 0.0 } else { tails(self.stock, mean).at_most }
    }

    /// The first fleet size whose 1-p is no more than the one shown.
    fn crossing(&self) -> u64 {
        let (mut low, mut high) = (1, LARGEST_FLEET);
        while low < high {
            let middle = low.midpoint(high);
            if self.at(middle) <= self.shown { high = middle } else { low = middle + 1 }
        }
        low
    }
}

/// The one whole number that explains most of the rows. A few may be wrong: the audit will say so.
pub fn recovered(reading: &Reading) -> Option<u64> {
    let shown = reading.workings.columns.iter().find(|column| *column.values.field == NO_STOCKOUT)?;
    let (items, stock) = (Items::of(reading), Input::of(reading, &STOCK));
    let row = |item: usize| {
        let shown = shown.values.all[item].number().filter(|shown| *shown > 0.0 && *shown < 1.0)?;
        Some(Row { stock: stock.at(item).ok()? as u64, mean_of_one: items.pipeline_of_one(item).ok()?, shown })
    };
    let rows: Vec<Row> = (0..items.count()).filter_map(row).take(ROWS_TRIED).collect();
    let precision = Precision::of(rows.iter().map(|row| row.shown), false);
    let explained = |fleet: u64| rows.iter().filter(|row| precision.explains(row.shown, row.at(fleet))).count();
    let around = |fleet: u64| fleet.saturating_sub(2).max(1)..=fleet + 1;
    let mut candidates: Vec<u64> = rows.iter().flat_map(|row| around(row.crossing())).collect();
    candidates.sort_unstable();
    candidates.dedup();
    let scores: Vec<(u64, usize)> = candidates.into_iter().map(|fleet| (fleet, explained(fleet))).collect();
    let &(fleet, best) = scores.iter().max_by_key(|(_, score)| *score)?;
    let is_alone = scores.iter().filter(|(_, score)| *score == best).count() == 1;
    (is_alone && 2 * best > rows.len()).then_some(fleet)
}
