//! The cheapest stock that meets a target, or the best one within a budget, with a proof.
//!
//! This is a multiple-choice knapsack on logarithms. `docs/optimiser.md` gives the method and its tolerances.

mod curve;
mod effort;
mod free;
mod greedy;
mod ladder;
mod leap;
mod losses;
mod outlook;
mod prices;
mod problem;
mod record;
mod relax;
mod search;
mod stages;
mod sweep;
mod target;

#[cfg(test)]
mod tests;

use std::time::Duration;

pub use self::curve::curve;
use self::effort::Effort;
pub use self::losses::Losses;
use self::prices::Prices;
use self::problem::Problem;
use self::record::Best;
use self::target::{Judge, Target};
use super::spares::Model;

const MAX_ITEMS: usize = 2_000_000;
const MAX_PRICE: f64 = 1e15;
const MAX_STOCK: u64 = 1_000_000_000_000_000;
/// A Poisson tail costs about `8·√mean` terms, so this bounds the work that no time limit can cut short.
const MAX_SUM_OF_ROOT_MEANS: f64 = 1e8;

/// An item whose stock is to be chosen. Its spend is `price·max(s − owned, 0)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub losses: Losses,
    pub price: f64,
    /// It prevails over a smaller `most`.
    pub least: u64,
    pub most: Option<u64>,
    /// These units are free, so they are kept as far as `most` allows.
    pub owned: u64,
}

/// What a stock is judged by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yardstick {
    Risk,
    Availability(Model),
    /// The sum of the losses themselves, which for an item are its backorders.
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    /// The least spend that meets every target given.
    Cheapest { max_risk: Option<f64>, availability: Option<f64>, model: Model },
    /// The least spend that keeps the [`Yardstick::Sum`] to this at most.
    CheapestUnder(f64),
    /// The lowest risk or highest availability for a spend of at most `budget`.
    BestWithin { budget: f64, measure: Yardstick },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// In table order. It meets the targets or the budget, proven or not.
    pub stock: Vec<u64>,
    pub spend: f64,
    pub proven: bool,
    /// The spend, risk or availability that no stock can beat. It is this stock's own when proven.
    pub bound: f64,
}

/// Why no stock answers the question.
#[derive(Clone, Debug, PartialEq)]
pub enum Infeasible {
    /// `limiting` holds the items whose `most` caps the risk or the sum, worst first. It may be empty for a target of 0.
    Risk {
        lowest: f64,
        limiting: Vec<usize>,
    },
    /// `limiting` holds the items whose down time or `most` caps the availability, worst first.
    Availability {
        highest: f64,
        limiting: Vec<usize>,
    },
    Budget {
        least_spend: f64,
    },
    /// Over 2,000,000 items, a price or a least or owned stock over 1e15, a pipeline over 1e9, pipelines whose
    /// square roots add up to over 1e8, or an item's figure that is negative or not a number.
    TooLarge,
}

impl Candidate {
    fn lowest(&self) -> u64 {
        self.owned.min(self.most.unwrap_or(u64::MAX)).max(self.least)
    }

    /// The largest stock worth a look: `most`, or one whose upper tail underflows to zero.
    fn highest(&self) -> u64 {
        self.losses.saturating_stock().min(self.most.unwrap_or(u64::MAX)).max(self.lowest())
    }
}

/// Answers the question. At the time limit, the best stock found so far comes back with its bound.
pub fn solve(candidates: &[Candidate], question: Question, time_limit: Duration) -> Result<Solution, Infeasible> {
    let mut effort = Effort::within(time_limit);
    match question {
        Question::Cheapest { max_risk, availability, model } => {
            let targets: Vec<_> = [(Yardstick::Risk, max_risk), (Yardstick::Availability(model), availability)]
                .into_iter()
                .filter_map(|(measure, limit)| Some(Target { measure, limit: limit? }))
                .collect();
            check_range(candidates, availability.is_some())?;
            cheapest(candidates, targets, &mut effort)
        }
        Question::CheapestUnder(limit) => {
            check_range(candidates, false)?;
            cheapest(candidates, vec![Target { measure: Yardstick::Sum, limit }], &mut effort)
        }
        Question::BestWithin { budget, measure } => {
            check_range(candidates, measure.uses_times())?;
            best_within(candidates, budget, measure, &mut effort)
        }
    }
}

fn check_range(candidates: &[Candidate], uses_times: bool) -> Result<(), Infeasible> {
    let in_range = |candidate: &Candidate| {
        (0.0..=MAX_PRICE).contains(&candidate.price)
            && candidate.losses.are_in_range(uses_times)
            && candidate.lowest() <= MAX_STOCK
    };
    let fits = candidates.len() <= MAX_ITEMS
        && candidates.iter().all(in_range)
        && candidates.iter().map(|candidate| candidate.losses.spread()).sum::<f64>() <= MAX_SUM_OF_ROOT_MEANS;
    if fits { Ok(()) } else { Err(Infeasible::TooLarge) }
}

fn cheapest(candidates: &[Candidate], mut targets: Vec<Target>, effort: &mut Effort) -> Result<Solution, Infeasible> {
    for target in &targets {
        target.check_reachable(candidates)?;
    }
    targets.retain(|target| target.can_be_missed(candidates));
    let prices = Prices::of(candidates);
    let Best { mut stock, proven, bound } = if targets.is_empty() {
        Best { stock: candidates.iter().map(Candidate::lowest).collect(), proven: true, bound: 0.0 }
    } else {
        meet_targets(candidates, &prices, &targets, effort)
    };
    free::trim(candidates, &targets, &mut stock);
    let spend = prices.money(prices.total(candidates, &stock));
    let bound = if proven { spend } else { prices.money(bound).min(spend) };
    Ok(Solution { stock, spend, proven, bound })
}

fn meet_targets(candidates: &[Candidate], prices: &Prices, targets: &[Target], effort: &mut Effort) -> Best {
    let relaxed = |effort: &mut Effort| {
        let mut problem = Problem::cheapest(candidates, prices, targets);
        let weights = relax::relax(&mut problem, relax::UNWEIGHTED, effort);
        (problem, weights)
    };
    let mut judge = Judge::of_targets(candidates, targets);
    let (problem, weights) = relaxed(effort);
    // One constraint is much easier than two, so a target that binds alone is tried alone.
    let binding = match (targets, weights) {
        ([first, _], [_, _, 0.0]) => *first,
        ([_, second], [_, 0.0, _]) => *second,
        _ => return search::search(problem, weights, 0.0, &mut judge, effort),
    };
    drop(problem);
    let alone = meet_targets(candidates, prices, &[binding], effort);
    if judge.accepts(&alone.stock) {
        return alone;
    }
    let (problem, weights) = relaxed(effort);
    search::search(problem, weights, alone.bound, &mut judge, effort)
}

fn best_within(
    candidates: &[Candidate],
    budget: f64,
    measure: Yardstick,
    effort: &mut Effort,
) -> Result<Solution, Infeasible> {
    let prices = Prices::of(candidates);
    let lowest: Vec<_> = candidates.iter().map(Candidate::lowest).collect();
    let allowed = prices.affordable(budget);
    let mut judge = Judge::Budget { candidates, prices: &prices, allowed };
    if !judge.accepts(&lowest) {
        return Err(Infeasible::Budget { least_spend: prices.money(prices.total(candidates, &lowest)) });
    }
    let mut problem = Problem::best_within(candidates, &prices, allowed, measure);
    let offset = problem.offset;
    let weights = relax::relax(&mut problem, relax::UNWEIGHTED, effort);
    let Best { stock, proven, bound } = search::search(problem, weights, 0.0, &mut judge, effort);
    let loss: f64 = candidates.iter().zip(&stock).map(|(one, &s)| one.losses.at(s, measure)).sum();
    let reached = measure.figure(loss);
    let bound = if proven { reached } else { measure.figure(loss.min(bound + offset)) };
    let spend = prices.money(prices.total(candidates, &stock));
    Ok(Solution { stock, spend, proven, bound })
}
