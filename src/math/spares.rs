//! One item of a spare stock: its chance of running out, and the availability that follows.

use super::demand::Pipeline;
use super::poisson::Tails;

/// How long a failure waits for a spare, on average.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// p·TAT, as most existing sheets have it. It is optimistic for slow movers.
    #[default]
    Stockout,
    /// TAT·EBO/m, the mean wait by Palm's theorem and Little's law.
    Backorder,
}

impl Model {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Stockout => "stockout",
            Self::Backorder => "backorder",
        }
    }
}

/// An item, with its times in hours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Item {
    /// The units in resupply. From an MTBF, their mean is m = N·n·TAT / MTBF.
    pub pipeline: Pipeline,
    /// MTBF / n, the mean up time of one equipment against this item.
    pub up_time: f64,
    /// The down time with a spare at hand, already weighted if there is one repairer.
    pub down_time: f64,
    pub turnaround: f64,
}

/// MDT·n·(MTBF + MDT)/MTBF, the down time when one repairer serves all n units.
pub fn single_repairer_down_time(mdt: f64, units: f64, mtbf: f64) -> f64 {
    mdt * units * (1.0 + mdt / mtbf)
}

impl Item {
    pub fn tails(&self, stock: u64) -> Tails {
        self.pipeline.tails(stock)
    }

    /// P(X ≤ s − 1), the share of failures served from the shelf.
    pub fn fill_rate(&self, stock: u64) -> f64 {
        stock.checked_sub(1).map_or(0.0, |fewer| self.tails(fewer).at_most)
    }

    /// Down time over up time, given the tails at some stock. The availability is 1/(1 + this).
    pub fn down_ratio(&self, tails: Tails, model: Model) -> f64 {
        let share_of_turnaround = match model {
            Model::Stockout => tails.more_than,
            Model::Backorder if self.pipeline.mean > 0.0 => tails.mean_excess / self.pipeline.mean,
            Model::Backorder => 0.0,
        };
        (self.down_time + share_of_turnaround * self.turnaround) / self.up_time
    }

    /// ln of (MTBF/n) / (MTBF/n + MDT + wait).
    pub fn ln_availability(&self, tails: Tails, model: Model) -> f64 {
        -self.down_ratio(tails, model).ln_1p()
    }
}

/// 1 − ∏(1 − p), from each item's ln(1 − p), summed in table order.
pub fn total_risk(ln_no_stockouts: impl IntoIterator<Item = f64>) -> f64 {
    0.0 - ln_no_stockouts.into_iter().sum::<f64>().exp_m1()
}

/// ∏ A, from each item's ln A, summed in table order.
pub fn total_availability(ln_availabilities: impl IntoIterator<Item = f64>) -> f64 {
    ln_availabilities.into_iter().sum::<f64>().exp()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;

    const SLOW_MOVER: Item =
        Item { pipeline: Pipeline { mean: 0.01, dispersion: 0.0 }, up_time: 1e5, down_time: 0.0, turnaround: 1000.0 };

    #[test]
    fn with_no_spare_every_failure_waits_a_whole_turnaround() {
        assert_close(SLOW_MOVER.down_ratio(SLOW_MOVER.tails(0), Model::Backorder), 1000.0 / 1e5, 1e-12);
        assert_eq!(SLOW_MOVER.fill_rate(0), 0.0);
    }

    #[test]
    fn a_tiny_total_risk_keeps_its_digits() {
        let tails = Pipeline::poisson(1e-9).tails(3);
        assert_close(total_risk([tails.ln_at_most(); 2]), 2.0 * 4.166_666_663_333_334e-38, 1e-10);
    }

    #[test]
    fn one_repairer_lengthens_the_down_time() {
        assert_close(single_repairer_down_time(50.0, 3.0, 1000.0), 157.5, 1e-12);
    }
}
