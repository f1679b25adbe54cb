//! The best stocks under one sum of losses. The optimiser picks a rung of each ladder, and the depot stocks that were
//! left out of the ladders are tried as long as one could be part of a better answer.

use rayon::prelude::*;
use web_time::{Duration, Instant};

use super::ladders::{Candidate, EchelonLadder, ItemLadder, Measure};
use crate::math::optimise::{self, Infeasible, Question, Yardstick};

/// What a unit of loss may be worth in spend, as powers of ten.
const WORTHS: (f64, f64) = (-30.0, 40.0);
const ROUNDING: f64 = 1e-12;

/// The most that the loss may be, or that the spend may be.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Loss(f64),
    Spend(f64),
}

#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(time: Duration) -> Self {
        Self(Instant::now().checked_add(time))
    }

    fn left(self) -> Duration {
        self.0.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()))
    }

    pub fn has_passed(self) -> bool {
        self.left().is_zero()
    }
}

#[derive(Clone, Debug)]
pub struct Found {
    /// By item, then by place.
    pub stock: Vec<Vec<u64>>,
    /// What each place loses of the logarithm of its availability.
    pub lost: Vec<f64>,
    pub spend: f64,
    pub proven: bool,
    /// The spend or the loss that no stock can beat.
    pub bound: f64,
    /// What a unit of loss is worth at the margin.
    pub worth: f64,
}

pub struct Planner<'a> {
    pub ladders: Vec<ItemLadder<'a>>,
    pub measure: Measure,
    pub places: usize,
    pub deadline: Deadline,
}

/// For each depot stock, the least of price·units + worth·loss over the sites' stocks.
fn values(ladder: &EchelonLadder, measure: &Measure, price: f64, worth: f64) -> Vec<f64> {
    let (mut descent, mut all) = (ladder.descent(), vec![0.0; ladder.is_tried.len()]);
    for (stock, value) in all.iter_mut().enumerate().rev() {
        descent.lower_to(stock as u64);
        let sites = ladder.echelon.sites.iter().enumerate();
        let of_sites = sites.map(|(index, site)| measure.of(site, worth).least_with_spares(descent.row(index), price));
        *value = price * stock as f64 + of_sites.sum::<f64>();
    }
    all
}

pub fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

impl<'a> Planner<'a> {
    pub fn new(candidates: &'a [Candidate], places: usize, deadline: Deadline) -> Self {
        let ladders = candidates.par_iter().map(ItemLadder::new).collect();
        Self { ladders, measure: Measure::Backorders, places, deadline }
    }

    pub fn weigh(&mut self, measure: Measure) {
        self.ladders.par_iter_mut().for_each(|ladder| ladder.weigh(&measure));
        self.measure = measure;
    }

    pub fn candidates(&self) -> Vec<optimise::Candidate> {
        self.ladders.iter().map(ItemLadder::for_optimiser).collect()
    }

    /// Unless `seeks_proof`, the optimiser's first stock will do.
    pub fn solve(&mut self, limit: Limit, seeks_proof: bool) -> Result<Found, Infeasible> {
        let question = match limit {
            Limit::Loss(most) => Question::CheapestUnder(most),
            Limit::Spend(budget) => Question::BestWithin { budget, measure: Yardstick::Sum },
        };
        loop {
            let first = match optimise::solve(&self.candidates(), question, Duration::ZERO) {
                // A limit on the units may need the very best split.
                Err(Infeasible::Risk { .. }) if self.try_all_within_limits() => continue,
                first => first?,
            };
            let worth = self.worth(limit);
            let reached = match limit {
                Limit::Loss(most) => first.spend + worth * most,
                Limit::Spend(budget) => budget + worth * self.loss(&first.stock),
            };
            let (has_grown, least_value) = self.try_within(reached, worth);
            let has_time = !self.deadline.has_passed();
            if has_grown && has_time {
                continue;
            }
            let relaxed = match limit {
                Limit::Loss(most) => least_value - worth * most,
                Limit::Spend(budget) => (least_value - budget) / worth,
            };
            let (solution, is_whole) = match !has_grown && has_time && seeks_proof {
                true => (optimise::solve(&self.candidates(), question, self.deadline.left())?, true),
                false => (first, !has_grown),
            };
            let bound = if is_whole { solution.bound } else { relaxed.clamp(0.0, solution.bound) };
            let (stock, lost) = self.place(&solution.stock);
            return Ok(Found { stock, lost, spend: solution.spend, proven: solution.proven && is_whole, bound, worth });
        }
    }

    fn loss(&self, units: &[u64]) -> f64 {
        self.ladders.iter().zip(units).map(|(ladder, units)| ladder.loss(*units)).sum()
    }

    fn place(&self, units: &[u64]) -> (Vec<Vec<u64>>, Vec<f64>) {
        let placed =
            self.ladders.par_iter().zip(units).map(|(ladder, units)| ladder.place(*units, &self.measure, self.places));
        let (stock, each): (Vec<_>, Vec<_>) = placed.unzip();
        (stock, (0..self.places).map(|place| each.iter().map(|lost| lost[place]).sum()).collect())
    }

    /// The worth at which the items, each choosing alone, cross the limit. Each probe narrows what they may choose.
    fn worth(&self, limit: Limit) -> f64 {
        let ((mut low, mut high), mut ranges) =
            (WORTHS, self.ladders.iter().map(ItemLadder::range).collect::<Vec<_>>());
        while high - low > 1e-12 {
            let middle = f64::midpoint(low, high);
            let choices =
                self.ladders.iter().zip(&ranges).map(|(ladder, range)| ladder.best(*range, 10f64.powf(middle)).0);
            let units: Vec<u64> = choices.collect();
            let is_too_low = match limit {
                Limit::Loss(most) => self.loss(&units) > most,
                Limit::Spend(budget) => {
                    self.ladders.iter().zip(&units).map(|(ladder, units)| ladder.spend(*units)).sum::<f64>() <= budget
                }
            };
            *(if is_too_low { &mut low } else { &mut high }) = middle;
            ranges
                .iter_mut()
                .zip(units)
                .for_each(|(range, units)| *(if is_too_low { &mut range.0 } else { &mut range.1 }) = units);
        }
        10f64.powf(high)
    }

    /// Tries each depot stock that could keep the sum of spend + worth·loss to `reached`. Returns whether there was one,
    /// and the least that this sum can be.
    fn try_within(&mut self, reached: f64, worth: f64) -> (bool, f64) {
        let known: Vec<f64> = self.ladders.iter().map(|ladder| ladder.best(ladder.range(), worth).1).collect();
        let (gap, measure, deadline) = (reached - known.iter().sum::<f64>(), &self.measure, self.deadline);
        let try_item = |(ladder, known): (&mut ItemLadder, &f64)| {
            if ladder.echelons.iter().all(|echelon| !echelon.is_tried.contains(&false)) {
                return (false, *known);
            }
            let tariff = ladder.tariff(worth);
            let all: Vec<_> =
                ladder.echelons.iter().map(|echelon| values(echelon, measure, tariff.price, worth)).collect();
            let least_value = tariff.constant + all.iter().map(|values| least(values)).sum::<f64>();
            let (reach, mut has_grown) = (known - least_value + gap + ROUNDING * reached, false);
            for (echelon, values) in ladder.echelons.iter_mut().zip(&all) {
                let highest = least(values) + reach;
                let is_wanted = |stock: usize, is_tried: bool| !is_tried && values[stock] <= highest;
                has_grown |= match deadline.has_passed() {
                    true => echelon.is_tried.iter().enumerate().any(|(stock, is_tried)| is_wanted(stock, *is_tried)),
                    false => echelon.try_stocks(measure, is_wanted),
                };
            }
            if has_grown {
                ladder.gather();
            }
            (has_grown, if has_grown { least_value } else { *known })
        };
        let each: Vec<(bool, f64)> = self.ladders.par_iter_mut().zip(&known).map(try_item).collect();
        (each.iter().any(|(has_grown, _)| *has_grown), each.iter().map(|(_, value)| value).sum())
    }

    fn try_all_within_limits(&mut self) -> bool {
        let measure = &self.measure;
        let try_item = |ladder: &mut ItemLadder| {
            let grown = ladder.echelons.iter_mut().map(|echelon| echelon.try_stocks(measure, |_, is_tried| !is_tried));
            let has_grown = grown.filter(|has_grown| *has_grown).count() > 0;
            ladder.gather();
            has_grown
        };
        let limited = self.ladders.par_iter_mut().filter(|ladder| ladder.candidate.most.is_some());
        limited.map(try_item).filter(|has_grown| *has_grown).count() > 0
    }
}
