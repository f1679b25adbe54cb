//! Free items are solved at their highest stock. This takes back the units that the targets do not need.

use super::Candidate;
use super::target::{Judge, Target, rounding_margin};

/// An item's share of the capacity is tried from 1 down to 2 to the minus this, far below any rounding.
const SMALLEST_SHARE: u64 = 100;
/// Rows that may be added up again to settle the cases that lie within rounding of a target.
const EXACT_ROWS: usize = 100_000_000;

/// `stock` meets the targets, before and after.
pub fn trim(candidates: &[Candidate], targets: &[Target], stock: &mut [u64]) {
    let is_trimmable = |&index: &usize| candidates[index].price == 0.0 && stock[index] > candidates[index].lowest();
    let free: Vec<usize> = (0..candidates.len()).filter(is_trimmable).collect();
    if free.is_empty() {
        return;
    }
    let capacity = [0, 1].map(|index| targets.get(index).map_or(1.0, Target::capacity));
    let mut trimmer = Trimmer { candidates, targets, free, capacity, judge: Judge::of_targets(candidates, targets) };
    trimmer.trim_evenly(stock);
    trimmer.trim_each(stock);
}

struct Trimmer<'a> {
    candidates: &'a [Candidate],
    targets: &'a [Target],
    free: Vec<usize>,
    capacity: [f64; 2],
    judge: Judge<'a>,
}

impl Trimmer<'_> {
    fn losses(&self, index: usize, stock: u64) -> [f64; 2] {
        self.candidates[index].losses.under(stock, self.targets.iter().map(|target| target.measure))
    }

    /// Gives every free item the same share of the capacity, or the first would take all that is left.
    fn trim_evenly(&mut self, stock: &mut [u64]) {
        let floors: Vec<_> = self.free.iter().map(|&index| self.losses(index, stock[index])).collect();
        let mut short: Vec<_> = self.candidates.iter().map(Candidate::lowest).collect();
        let (mut low, mut high) = (0, SMALLEST_SHARE + 1);
        while low < high {
            let halvings = low.midpoint(high);
            let allowed = self.capacity.map(|capacity| capacity * 0.5_f64.powi(halvings as i32));
            let mut trial = stock.to_vec();
            for (&index, floor) in self.free.iter().zip(&floors) {
                trial[index] = self.candidates[index].losses.least_stock(short[index], stock[index], |s| {
                    let losses = self.losses(index, s);
                    (0..2).all(|k| losses[k] - floor[k] <= allowed[k])
                });
            }
            if self.judge.accepts(&trial) {
                stock.copy_from_slice(&trial);
                high = halvings;
            } else {
                (short, low) = (trial, halvings + 1);
            }
        }
    }

    /// Lowers each in turn as far as the targets allow.
    fn trim_each(&mut self, stock: &mut [u64]) {
        let all = (0..stock.len()).map(|index| self.losses(index, stock[index]));
        let mut totals = all.fold([0.0; 2], |sum, losses| [sum[0] + losses[0], sum[1] + losses[1]]);
        let margin = self.capacity.map(|capacity| 2.0 * rounding_margin(stock.len(), capacity));
        let mut exact_tests = EXACT_ROWS / stock.len();
        let before = stock.to_vec();
        for index in self.free.clone() {
            let (candidate, held) = (&self.candidates[index], self.losses(index, stock[index]));
            let totals_with = |losses: [f64; 2]| [0, 1].map(|k| totals[k] + (losses[k] - held[k]));
            stock[index] = candidate.losses.least_stock(candidate.lowest(), before[index], |s| {
                let trial = totals_with(self.losses(index, s));
                let fits = |side: f64| (0..2).all(|k| trial[k] <= self.capacity[k] + side * margin[k]);
                if fits(-1.0) || !fits(1.0) || exact_tests == 0 {
                    return fits(-1.0);
                }
                exact_tests -= 1;
                stock[index] = s;
                self.judge.accepts(stock)
            });
            totals = totals_with(self.losses(index, stock[index]));
        }
        if !self.judge.accepts(stock) {
            stock.copy_from_slice(&before);
        }
    }
}
