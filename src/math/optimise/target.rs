//! Targets as limits on a sum of losses, and the exact test that every returned stock passes.

use super::losses::TOTAL_LOSS;
use super::prices::Prices;
use super::{Candidate, Infeasible, Yardstick};
use crate::math::spares::{total_availability, total_risk};

impl Yardstick {
    pub(super) fn uses_times(self) -> bool {
        matches!(self, Self::Availability(_))
    }

    /// The risk or availability for a sum of losses. Negation is exact, so it has every bit of the usual total.
    pub(super) fn figure(self, loss: f64) -> f64 {
        match self {
            Self::Risk => total_risk([-loss]),
            Self::Availability(_) => total_availability([-loss]),
            Self::Sum => loss,
        }
    }
}

/// How far two ways of adding `count` terms up to `total` can differ.
pub fn rounding_margin(count: usize, total: f64) -> f64 {
    2.0 * (count + 8) as f64 * f64::EPSILON * total
}

#[derive(Clone, Copy)]
pub struct Target {
    pub measure: Yardstick,
    pub limit: f64,
}

impl Target {
    fn allows(&self, loss: f64) -> bool {
        match self.measure {
            Yardstick::Risk | Yardstick::Sum => self.measure.figure(loss) <= self.limit,
            Yardstick::Availability(_) => self.measure.figure(loss) >= self.limit,
        }
    }

    /// The largest sum of losses that meets the target, to the last bit.
    pub fn capacity(&self) -> f64 {
        if self.measure == Yardstick::Sum {
            return self.limit;
        }
        let (mut allowed, mut refused) = (0, TOTAL_LOSS.to_bits());
        while refused - allowed > 1 {
            let middle = allowed.midpoint(refused);
            *(if self.allows(f64::from_bits(middle)) { &mut allowed } else { &mut refused }) = middle;
        }
        f64::from_bits(allowed)
    }

    /// For a reachable target, whether the stock matters to it at all.
    pub fn can_be_missed(&self, candidates: &[Candidate]) -> bool {
        (self.measure == Yardstick::Sum || !self.allows(TOTAL_LOSS))
            && candidates.iter().any(|candidate| candidate.losses.depend_on_stock(self.measure))
    }

    pub fn check_reachable(&self, candidates: &[Candidate]) -> Result<(), Infeasible> {
        let least_loss = |one: &Candidate| one.losses.at(one.highest(), self.measure);
        let least_losses: Vec<f64> = candidates.iter().map(least_loss).collect();
        let total = least_losses.iter().sum();
        // Only rounding could meet a risk of 0 or an availability of 1.
        let asks_perfection = self.limit == self.measure.figure(0.0) && self.can_be_missed(candidates);
        if self.allows(total) && !asks_perfection {
            return Ok(());
        }
        let mut limiting: Vec<usize> = (0..candidates.len()).filter(|&index| least_losses[index] > 0.0).collect();
        limiting.sort_by(|&a, &b| least_losses[b].total_cmp(&least_losses[a]));
        let best = self.measure.figure(total);
        Err(match self.measure {
            Yardstick::Risk | Yardstick::Sum => Infeasible::Risk { lowest: best, limiting },
            Yardstick::Availability(_) => Infeasible::Availability { highest: best, limiting },
        })
    }
}

/// Recomputes a stock in table order, with none of the search's margins or regrouping.
pub enum Judge<'a> {
    /// `last` keeps each item's latest stock and losses, since few change from one call to the next.
    Targets {
        candidates: &'a [Candidate],
        targets: &'a [Target],
        last: Vec<(u64, [f64; 2])>,
    },
    Budget {
        candidates: &'a [Candidate],
        prices: &'a Prices,
        allowed: f64,
    },
}

impl<'a> Judge<'a> {
    pub fn of_targets(candidates: &'a [Candidate], targets: &'a [Target]) -> Self {
        Self::Targets { candidates, targets, last: vec![(u64::MAX, [0.0; 2]); candidates.len()] }
    }

    pub fn accepts(&mut self, stock: &[u64]) -> bool {
        match self {
            Self::Budget { candidates, prices, allowed } => prices.total(candidates, stock) <= *allowed,
            Self::Targets { candidates, targets, last } => {
                let mut totals = [0.0; 2];
                for ((candidate, &s), last) in candidates.iter().zip(stock).zip(last) {
                    if last.0 != s {
                        *last = (s, candidate.losses.under(s, targets.iter().map(|target| target.measure)));
                    }
                    totals = [totals[0] + last.1[0], totals[1] + last.1[1]];
                }
                targets.iter().zip(totals).all(|(target, total)| target.allows(total))
            }
        }
    }
}
