//! What an item loses at each stock: worked out from its law, or listed by the caller.

use std::sync::Arc;

use super::Yardstick;
use crate::math::solve::least_enough;
use crate::math::spares::Item;

/// Stands for an infinite loss: e^−800 underflows to zero as well, so no figure changes.
pub const TOTAL_LOSS: f64 = 800.0;

/// A loss never grows with the stock, and it adds up over items.
#[derive(Clone, Debug, PartialEq)]
pub enum Losses {
    /// −ln P(X ≤ s) or −ln A.
    Of(Item),
    /// From a stock of 0 up, under [`Yardstick::Sum`]. The last holds for every larger stock.
    Listed(Arc<[f64]>),
}

impl Losses {
    /// Under each of up to two measures.
    pub(super) fn under(&self, stock: u64, measures: impl IntoIterator<Item = Yardstick>) -> [f64; 2] {
        let item = match self {
            Self::Of(item) => item,
            Self::Listed(all) => return [all[stock.min(self.saturating_stock()) as usize], 0.0],
        };
        let (tails, mut losses) = (item.tails(stock), [0.0; 2]);
        for (loss, measure) in losses.iter_mut().zip(measures) {
            *loss = match measure {
                Yardstick::Risk => (-tails.ln_at_most()).min(TOTAL_LOSS),
                Yardstick::Availability(model) => (-item.ln_availability(tails, model)).min(TOTAL_LOSS),
                Yardstick::Sum => tails.mean_excess,
            };
        }
        losses
    }

    pub(super) fn at(&self, stock: u64, measure: Yardstick) -> f64 {
        self.under(stock, [measure])[0]
    }

    /// No larger stock loses less.
    pub(super) fn saturating_stock(&self) -> u64 {
        match self {
            Self::Of(item) => item.pipeline.saturating_stock(),
            Self::Listed(all) => all.len() as u64 - 1,
        }
    }

    /// A stock strictly between two others.
    pub(super) fn between(&self, below: u64, above: u64) -> u64 {
        match self {
            Self::Of(item) => item.pipeline.between(below, above),
            Self::Listed(_) => below.midpoint(above),
        }
    }

    /// The least stock in `lowest..=highest` that is enough, given that `highest` is.
    pub(super) fn least_stock(&self, lowest: u64, highest: u64, is_enough: impl FnMut(u64) -> bool) -> u64 {
        least_enough(lowest, highest, |below, above| self.between(below, above), is_enough)
    }

    pub(super) fn depend_on_stock(&self, measure: Yardstick) -> bool {
        match self {
            Self::Of(item) => {
                item.pipeline.mean > 0.0 && (!matches!(measure, Yardstick::Availability(_)) || item.turnaround > 0.0)
            }
            Self::Listed(all) => all.first() != all.last(),
        }
    }

    /// A Poisson tail costs about 8 times this many terms.
    pub(super) fn spread(&self) -> f64 {
        if let Self::Of(item) = self { item.pipeline.mean.sqrt() } else { 0.0 }
    }

    pub(super) fn are_in_range(&self, uses_times: bool) -> bool {
        let is_amount = |amount: &f64| amount.is_finite() && *amount >= 0.0;
        match self {
            Self::Of(item) => {
                let times = [item.down_time, item.turnaround, item.down_time + item.turnaround];
                item.pipeline.is_in_range() && (!uses_times || item.up_time > 0.0 && times.iter().all(is_amount))
            }
            Self::Listed(all) => !all.is_empty() && all.iter().all(is_amount),
        }
    }

    /// Equal for two items that a question cannot tell apart.
    pub(super) fn likeness(&self, uses_times: bool) -> ([u64; 5], Vec<u64>) {
        match self {
            Self::Of(Item { pipeline, up_time, down_time, turnaround }) => {
                let [up, down, wait] = if uses_times { [*up_time, *down_time, *turnaround] } else { [0.0; 3] };
                ([pipeline.mean, pipeline.dispersion, up, down, wait].map(f64::to_bits), Vec::new())
            }
            Self::Listed(all) => ([0; 5], all.iter().map(|loss| loss.to_bits()).collect()),
        }
    }
}
