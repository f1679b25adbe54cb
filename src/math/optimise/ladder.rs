//! The stocks that an item may hold, evaluated only where they can matter.
//!
//! Spend rises and losses fall with the stock, so two evaluated rungs bound every stock between them. Nothing else
//! is assumed of the shape: gains are not concave at low stock.

use std::array;

use super::Yardstick;
use super::losses::Losses;

/// The objective, then the load on each of two constraints. Weights on them are 1, then the Lagrange multipliers.
pub type Triple = [f64; 3];

pub fn dot(a: Triple, b: Triple) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// `a + times·b`.
pub fn add(a: Triple, times: f64, b: Triple) -> Triple {
    array::from_fn(|axis| a[axis] + times * b[axis])
}

/// What the three numbers of a [`Triple`] stand for.
pub enum Axes {
    /// The spend, then each measure's avoidable loss as a share of the room for it.
    Cheapest { measures: Vec<Yardstick>, room: [f64; 2] },
    /// The avoidable loss, then the spend.
    BestWithin(Yardstick),
}

#[derive(Clone, Copy)]
pub struct Rung {
    pub stock: u64,
    pub amounts: Triple,
}

/// One item, or several that the question cannot tell apart.
#[derive(Clone)]
pub struct Ladder {
    /// The places in the table.
    pub members: Vec<usize>,
    pub losses: Losses,
    pub price: f64,
    pub owned: u64,
    /// The losses at the top rung, which no spend avoids.
    pub floor: [f64; 2],
    /// By rising stock. The lowest and highest stocks are always there.
    pub rungs: Vec<Rung>,
}

impl Ladder {
    pub fn copies(&self) -> f64 {
        self.members.len() as f64
    }

    fn spend(&self, stock: u64) -> f64 {
        self.price * stock.saturating_sub(self.owned) as f64
    }

    pub fn evaluate(&self, stock: u64, axes: &Axes) -> Rung {
        let avoidable = |losses: [f64; 2], index: usize| (losses[index] - self.floor[index]).max(0.0);
        let amounts = match axes {
            Axes::Cheapest { measures, room } => {
                let losses = self.losses.under(stock, measures.iter().copied());
                [self.spend(stock), avoidable(losses, 0) / room[0], avoidable(losses, 1) / room[1]]
            }
            Axes::BestWithin(measure) => [avoidable(self.losses.under(stock, [*measure]), 0), self.spend(stock), 0.0],
        };
        Rung { stock, amounts }
    }

    /// The index and weighted value of the best rung.
    pub fn best(&self, weights: Triple) -> (usize, f64) {
        best_of(&self.rungs, weights)
    }

    /// The best that the stocks strictly between two rungs could be, unless none of them can be of use.
    fn hope(&self, below: &Rung, above: &Rung, axes: &Axes) -> Option<Triple> {
        if above.stock - below.stock < 2 || !above.improves_on(below, axes) {
            return None;
        }
        let (spend, [first, second, third]) = (self.spend(below.stock + 1), above.amounts);
        Some(match axes {
            Axes::Cheapest { .. } => [spend, second, third],
            Axes::BestWithin(_) => [first, spend, third],
        })
    }

    /// A lower bound on the weighted value of the stocks not yet evaluated.
    pub fn least_unexplored(&self, weights: Triple, axes: &Axes) -> f64 {
        let hopes = self.rungs.windows(2).filter_map(|pair| self.hope(&pair[0], &pair[1], axes));
        hopes.map(|hope| dot(hope, weights)).fold(f64::INFINITY, f64::min)
    }

    /// Adds a rung in each gap for which `wanted(lower rung, hope)` holds, and returns how many it added.
    pub fn split(&mut self, axes: &Axes, wanted: impl Fn(&Rung, Triple) -> bool) -> usize {
        let added: Vec<Rung> = (self.rungs.windows(2))
            .filter(|pair| self.hope(&pair[0], &pair[1], axes).is_some_and(|hope| wanted(&pair[0], hope)))
            .map(|pair| self.evaluate(self.losses.between(pair[0].stock, pair[1].stock), axes))
            .collect();
        if !added.is_empty() {
            // Doubling the capacity would waste too much over 100,000 ladders.
            if self.rungs.capacity() < self.rungs.len() + added.len() {
                self.rungs.reserve_exact(added.len() + 4);
            }
            self.rungs.extend(&added);
            self.rungs.sort_by_key(|rung| rung.stock);
        }
        added.len()
    }

    /// The work of evaluating one rung.
    pub fn rung_work(&self) -> u64 {
        50 + (8.0 * self.losses.spread()) as u64
    }
}

impl Rung {
    /// Whether some loss is smaller here than at a lower rung.
    pub fn improves_on(&self, below: &Self, axes: &Axes) -> bool {
        match axes {
            Axes::Cheapest { .. } => self.amounts[1] < below.amounts[1] || self.amounts[2] < below.amounts[2],
            Axes::BestWithin(_) => self.amounts[0] < below.amounts[0],
        }
    }
}

/// The index and weighted value of the best of some rungs. A tie goes to the lowest.
pub fn best_of(rungs: &[Rung], weights: Triple) -> (usize, f64) {
    let values = rungs.iter().map(|rung| dot(rung.amounts, weights)).enumerate();
    values.fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}
