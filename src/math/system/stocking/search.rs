//! The search for a system's spares: a first descent, then every choice for the small groups of stocks, and branch
//! and bound for the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::frontier::{Choice, Frontier, Point, efficient};
use super::{Basis, Goal, ROUNDING, Refusal, Stocking};
use crate::math::Offer;

/// A group with more choices is left to branch and bound.
const MOST_CHOICES: f64 = 20_000.0;
const MOST_BOXES: usize = 500_000;
const SPEND_ROUNDING: f64 = 1.0 + 1e-12;

/// The spares of each stock, after their score.
type Scored = (f64, Vec<u64>);

pub struct Search<'a> {
    pub offers: &'a [Offer],
    /// The fewest and the most spares of each stock.
    pub ranges: Vec<(u64, u64)>,
    pub is_monotone: bool,
    pub availability: &'a mut dyn FnMut(&[u64]) -> Result<f64, Refusal>,
    pub goes_on: &'a dyn Fn() -> bool,
    /// The descent has this many tries whatever `goes_on` says, so that there is a stock to propose.
    pub least_tries: usize,
}

/// What is minimised: the spend, or the unavailability. It is never negative, so its bits sort as it does.
fn score(goal: Goal, spend: f64, availability: f64) -> f64 {
    match goal {
        Goal::Reach(target) if availability >= target - ROUNDING => spend,
        Goal::Within(budget) if spend <= budget * SPEND_ROUNDING => (1.0 - availability).max(0.0),
        _ => f64::INFINITY,
    }
}

/// The best point to go with the other stocks' spend and availability, and the score of the two together.
fn completed(goal: Goal, points: &[Point], spend: f64, availability: f64) -> Option<(f64, Point)> {
    let index = match goal {
        Goal::Reach(target) => points.partition_point(|point| point.value * availability < target - ROUNDING),
        Goal::Within(budget) => {
            points.partition_point(|point| point.spend + spend <= budget * SPEND_ROUNDING).checked_sub(1)?
        }
    };
    points.get(index).map(|point| (score(goal, spend + point.spend, availability * point.value), *point))
}

impl Search<'_> {
    fn spend(&self, stocks: impl IntoIterator<Item = usize>, spares: &[u64]) -> f64 {
        stocks.into_iter().map(|stock| self.offers[stock].spend(spares[stock])).sum::<f64>() + 0.0
    }

    /// `groups` are independent of each other. The stocks in none of them are searched together.
    pub fn run(mut self, goal: Goal, groups: &[Vec<usize>]) -> Result<Stocking, Refusal> {
        let (all, (lowest, top)): (_, (Vec<u64>, Vec<u64>)) =
            (0..self.ranges.len(), self.ranges.iter().copied().unzip());
        let least_spend = self.spend(all.clone(), &lowest);
        if matches!(goal, Goal::Within(budget) if least_spend > budget * SPEND_ROUNDING) {
            return Err(Refusal::Budget { least_spend });
        }
        let (mut best, curve) = self.descend(goal, top.clone())?;
        let (at_top, highest) =
            ((self.availability)(&top)?, curve.last().map_or(0.0, |(_, availability)| *availability));
        let (mut frontier, mut is_listed, mut ceiling) = (Frontier::new(), vec![false; top.len()], 1.0);
        let count =
            |group: &[usize]| group.iter().map(|stock| (top[*stock] - lowest[*stock] + 1) as f64).product::<f64>();
        let small: Vec<&Vec<usize>> =
            groups.iter().filter(|group| at_top > 0.0 && count(group) <= MOST_CHOICES).collect();
        for group in small {
            if !(self.goes_on)() {
                break;
            }
            let choices = self.choices(group, &top, at_top)?;
            ceiling *= choices.last().map_or(1.0, |(_, factor, _)| *factor);
            // Under a negation, the groups to come may raise the availability.
            let is_of_use = |point: &Point| {
                score(goal, point.spend, if self.is_monotone { point.value * at_top } else { 1.0 }) <= best.0
            };
            frontier.add(group.clone(), choices, is_of_use);
            group.iter().for_each(|stock| is_listed[*stock] = true);
        }
        let rest: Vec<usize> = all.clone().filter(|stock| !is_listed[*stock]).collect();
        let bound = self.branch(goal, &rest, &frontier, &top, &mut best)?;
        if best.0 == f64::INFINITY {
            return Err(Refusal::OutOfReach { highest: highest.max(at_top * ceiling) });
        }
        let basis = Basis::Exact {
            proven: bound >= best.0,
            bound: if let Goal::Within(_) = goal {
                1.0 - bound.min(best.0)
            } else {
                bound.min(best.0).max(least_spend)
            },
        };
        Ok(Stocking { availability: (self.availability)(&best.1)?, spares: best.1, basis, curve })
    }

    /// Takes away, one at a time, the spare that gives least for its price. Returns the best stock on the way with its
    /// score, and the curve. Going up instead would stall where no single spare helps.
    fn descend(&mut self, goal: Goal, mut spares: Vec<u64>) -> Result<(Scored, Vec<(f64, f64)>), Refusal> {
        let (mut best, mut curve) = ((f64::INFINITY, spares.clone()), Vec::new());
        let (mut now, mut tries) = ((self.availability)(&spares)?, 0);
        loop {
            let spend = self.spend(0..spares.len(), &spares);
            curve.push((spend, now));
            if score(goal, spend, now) <= best.0 {
                best = (score(goal, spend, now), spares.clone());
            }
            let mut next: Option<(f64, usize, f64)> = None;
            for stock in (0..spares.len()).filter(|stock| spares[*stock] > self.ranges[*stock].0).collect::<Vec<_>>() {
                spares[stock] -= 1;
                let after = (self.availability)(&spares)?;
                spares[stock] += 1;
                tries += 1;
                let loss = (now - after) / self.offers[stock].price.max(f64::MIN_POSITIVE);
                next = next.filter(|(least, ..)| *least <= loss).or(Some((loss, stock, after)));
                // A spare that makes no difference goes at once.
                if loss <= 0.0 {
                    break;
                }
            }
            let Some((_, stock, after)) = next else { return Ok((best, efficient(curve, |point| *point))) };
            (spares[stock], now) = (spares[stock] - 1, after);
            if tries > self.least_tries && !(self.goes_on)() {
                spares = self.ranges.iter().map(|(fewest, _)| *fewest).collect();
                now = (self.availability)(&spares)?;
            }
        }
    }

    /// A group's efficient choices. Each one's factor is against the availability with the most spares.
    fn choices(&mut self, group: &[usize], top: &[u64], at_top: f64) -> Result<Vec<Choice>, Refusal> {
        let (mut spares, mut all) = (top.to_vec(), Vec::new());
        loop {
            let chosen = group.iter().map(|stock| spares[*stock]).collect();
            all.push((self.spend(group.iter().copied(), &spares), (self.availability)(&spares)? / at_top, chosen));
            let Some(position) = group.iter().position(|stock| spares[*stock] > self.ranges[*stock].0) else {
                all.reverse();
                return Ok(efficient(all, |(spend, factor, _)| (*spend, *factor)));
            };
            spares[group[position]] -= 1;
            group[..position].iter().for_each(|stock| spares[*stock] = top[*stock]);
        }
    }

    /// Splits boxes of the spares of `stocks`, the most promising first. None in a box is cheaper than its lowest
    /// corner, nor better than its highest. Returns a score that no stock can beat.
    fn branch(
        &mut self,
        goal: Goal,
        stocks: &[usize],
        frontier: &Frontier,
        top: &[u64],
        best: &mut Scored,
    ) -> Result<f64, Refusal> {
        let lowest: Vec<u64> = self.ranges.iter().map(|(low, _)| *low).collect();
        let (mut boxes, mut bound) = (BinaryHeap::from([(Reverse(0), lowest, top.to_vec())]), f64::INFINITY);
        while let Some((Reverse(promise), low, high)) = boxes.pop() {
            let promise = f64::from_bits(promise);
            if promise >= best.0 || !stocks.is_empty() && !(self.goes_on)() || boxes.len() > MOST_BOXES {
                return Ok(bound.min(promise));
            }
            let (availability, points) = ((self.availability)(&high)?, frontier.points());
            if let Some((score, point)) =
                completed(goal, points, self.spend(stocks.iter().copied(), &high), availability)
                && score < best.0
            {
                *best = (score, high.clone());
                frontier.write(point, &mut best.1);
            }
            let width = |stock: &&usize| {
                (high[**stock] - low[**stock]) as f64 * self.offers[**stock].price.max(f64::MIN_POSITIVE)
            };
            let widest = stocks
                .iter()
                .filter(|stock| low[**stock] < high[**stock])
                .max_by(|one, other| width(one).total_cmp(&width(other)));
            let promise_of = |low: &[u64]| {
                let spend = self.spend(stocks.iter().copied(), low) - frontier.slack;
                let hoped = if self.is_monotone || widest.is_none() { availability } else { 1e12 };
                completed(goal, points, spend, hoped).map_or(f64::INFINITY, |(score, _)| score.max(promise))
            };
            let Some(&stock) = widest else {
                bound = bound.min(promise_of(&low));
                continue;
            };
            let (middle, mut upper, mut lower) = (low[stock].midpoint(high[stock]), low.clone(), high.clone());
            (upper[stock], lower[stock]) = (middle + 1, middle);
            for (low, high) in [(low, lower), (upper, high)] {
                let promise = promise_of(&low);
                boxes.extend((promise < best.0).then(|| (Reverse(promise.to_bits()), low, high)));
            }
        }
        Ok(bound)
    }
}
