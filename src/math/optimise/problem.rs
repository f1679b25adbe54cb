//! Both questions in one form: pick a rung for each item, to minimise one sum with one or two others capped.

use std::array;
use std::collections::HashMap;

use super::effort::Effort;
use super::ladder::{Axes, Ladder, Triple, dot};
use super::prices::Prices;
use super::target::{Target, rounding_margin};
use super::{Candidate, Yardstick};

/// No budget is spent to remove the last part of the whole table's loss.
pub const NEGLIGIBLE_LOSS: f64 = 1e-15;
/// 160 MB of rungs.
const MAX_RUNGS: usize = 5_000_000;
/// Sums of whole numbers are exact up to here.
const MAX_EXACT: f64 = 9e15;

pub struct Problem {
    pub ladders: Vec<Ladder>,
    pub axes: Axes,
    pub item_count: usize,
    /// The cap on each load, after a zero. It errs on the wide side, so that bounds hold for every acceptable stock.
    pub capacity: Triple,
    /// A load this far under its capacity is acceptable however it is rounded.
    pub margin: Triple,
    pub has_two_loads: bool,
    /// Whether the objective is always a whole number.
    pub whole: bool,
    /// The unavoidable loss, which the objective leaves out.
    pub offset: f64,
}

impl Problem {
    /// For one or two targets that can be both reached and missed.
    pub fn cheapest(candidates: &[Candidate], prices: &Prices, targets: &[Target]) -> Self {
        let measures: Vec<_> = targets.iter().map(|target| target.measure).collect();
        let mut ladders = group(candidates, prices, &measures);
        let (mut room, mut margin) = ([1.0; 2], [0.0; 3]);
        for ladder in &mut ladders {
            ladder.floor = ladder.losses.under(candidates[ladder.members[0]].highest(), measures.iter().copied());
        }
        for (index, target) in targets.iter().enumerate() {
            let capacity = target.capacity();
            let rounding = rounding_margin(candidates.len(), capacity);
            let floor: f64 = ladders.iter().map(|ladder| ladder.copies() * ladder.floor[index]).sum();
            room[index] = (capacity - floor + rounding).max(f64::from_bits(1));
            margin[index + 1] = 2.0 * rounding / room[index];
        }
        let axes = Axes::Cheapest { measures, room };
        for ladder in &mut ladders {
            let candidate = &candidates[ladder.members[0]];
            let highest = candidate.highest();
            let fits_alone = |stock| ladder.evaluate(stock, &axes).amounts[1..].iter().all(|&load| load <= 1.0);
            let start = if ladder.price > 0.0 { candidate.lowest() } else { highest };
            set_ends(ladder, ladder.losses.least_stock(start, highest, fits_alone), highest, &axes);
        }
        Self {
            ladders,
            axes,
            item_count: candidates.len(),
            capacity: [0.0, 1.0, 1.0],
            margin,
            has_two_loads: targets.len() > 1,
            whole: prices.whole,
            offset: 0.0,
        }
    }

    /// For a spend, in price steps, that covers the lowest stocks.
    pub fn best_within(candidates: &[Candidate], prices: &Prices, allowed: f64, measure: Yardstick) -> Self {
        let is_exact = prices.whole && allowed < MAX_EXACT;
        let rounding = if is_exact { 0.0 } else { rounding_margin(candidates.len(), allowed) };
        let lowest: Vec<_> = candidates.iter().map(Candidate::lowest).collect();
        let spare = allowed + rounding - prices.total(candidates, &lowest);
        let axes = Axes::BestWithin(measure);
        let mut ladders = group(candidates, prices, &[measure]);
        for ladder in &mut ladders {
            let candidate = &candidates[ladder.members[0]];
            let (lowest, is_free) = (candidate.lowest(), ladder.price == 0.0);
            let affordable = if is_free { u64::MAX } else { lowest.saturating_add((spare / ladder.price) as u64) };
            let highest = candidate.highest().min(affordable);
            let loss = |stock| candidate.losses.at(stock, measure);
            let enough = loss(highest) + NEGLIGIBLE_LOSS / candidates.len() as f64;
            let highest = candidate.losses.least_stock(lowest, highest, |stock| loss(stock) <= enough);
            ladder.floor = [loss(highest), 0.0];
            set_ends(ladder, if is_free { highest } else { lowest }, highest, &axes);
        }
        Self {
            offset: ladders.iter().map(|ladder| ladder.copies() * ladder.floor[0]).sum(),
            ladders,
            axes,
            item_count: candidates.len(),
            capacity: [0.0, allowed + rounding, 1.0],
            margin: [0.0, 2.0 * rounding, 0.0],
            has_two_loads: false,
            whole: false,
        }
    }

    /// Whether a higher rung lightens the loads. Under a budget it adds to them.
    pub fn loads_fall(&self) -> bool {
        matches!(self.axes, Axes::Cheapest { .. })
    }

    /// Runs `split` on each ladder until it adds nothing, at most `depth` times. Returns whether any rung was added.
    pub fn refine(
        &mut self,
        depth: usize,
        effort: &mut Effort,
        mut should_stop: impl FnMut(&mut Effort) -> bool,
        split: impl Fn(&mut Ladder, &Axes) -> usize,
    ) -> bool {
        let before: usize = self.ladders.iter().map(|ladder| ladder.rungs.len()).sum();
        let mut rung_count = before;
        let mut next_check = effort.work;
        'ladders: for ladder in &mut self.ladders {
            for _ in 0..depth {
                if effort.work >= next_check {
                    if rung_count >= MAX_RUNGS || should_stop(effort) {
                        break 'ladders;
                    }
                    next_check = effort.work + 100_000;
                }
                let added = split(ladder, &self.axes);
                rung_count += added;
                effort.work += added as u64 * ladder.rung_work() + ladder.rungs.len() as u64;
                if added == 0 {
                    break;
                }
            }
        }
        rung_count > before
    }

    /// The Lagrangian bound on the objective. It holds for any multipliers, however few rungs are evaluated.
    pub fn bound(&self, weights: Triple) -> f64 {
        let least = |ladder: &Ladder| ladder.best(weights).1.min(ladder.least_unexplored(weights, &self.axes));
        accurate_sum(self.ladders.iter().map(|ladder| ladder.copies() * least(ladder))) - dot(self.capacity, weights)
    }

    /// The highest stocks under targets, and the lowest under a budget.
    pub fn lightest_plan(&self) -> Plan {
        self.uniform_plan(|ladder| if self.loads_fall() { ladder.rungs.len() - 1 } else { 0 })
    }

    /// The stock and totals when each ladder's members all take the rung that `pick` names.
    pub fn uniform_plan(&self, pick: impl Fn(&Ladder) -> usize) -> Plan {
        let picked: Vec<_> = self.ladders.iter().map(|ladder| (ladder, ladder.rungs[pick(ladder)])).collect();
        let mut stock = vec![0; self.item_count];
        for (ladder, rung) in &picked {
            for &member in &ladder.members {
                stock[member] = rung.stock;
            }
        }
        let total = |axis| accurate_sum(picked.iter().map(|(ladder, rung)| ladder.copies() * rung.amounts[axis]));
        Plan { stock, totals: array::from_fn(total) }
    }
}

/// A stock, with its objective and loads.
#[derive(Clone)]
pub struct Plan {
    pub stock: Vec<u64>,
    pub totals: Triple,
}

/// Kahan's summation: over 100,000 terms, plain rounding could add up to a price step.
fn accurate_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut lost) = (0.0, 0.0);
    for term in terms {
        let next = sum + (term - lost);
        lost = (next - sum) - (term - lost);
        sum = next;
    }
    sum
}

/// One ladder, still without rungs, for each set of identical items.
fn group(candidates: &[Candidate], prices: &Prices, measures: &[Yardstick]) -> Vec<Ladder> {
    let uses_times = measures.iter().any(|measure| measure.uses_times());
    let mut places = HashMap::with_capacity(candidates.len());
    let mut ladders: Vec<Ladder> = Vec::new();
    for (index, (candidate, &price)) in candidates.iter().zip(&prices.steps).enumerate() {
        let Candidate { ref losses, owned, .. } = *candidate;
        let key = (losses.likeness(uses_times), [price.to_bits(), owned, candidate.lowest(), candidate.highest()]);
        let place = *places.entry(key).or_insert(ladders.len());
        match ladders.get_mut(place) {
            Some(ladder) => ladder.members.push(index),
            None => ladders.push(Ladder {
                members: vec![index],
                losses: losses.clone(),
                price,
                owned,
                floor: [0.0; 2],
                rungs: vec![],
            }),
        }
    }
    ladders
}

fn set_ends(ladder: &mut Ladder, lowest: u64, highest: u64, axes: &Axes) {
    let ends = [lowest].into_iter().chain((highest > lowest).then_some(highest));
    ladder.rungs = ends.map(|stock| ladder.evaluate(stock, axes)).collect();
}
