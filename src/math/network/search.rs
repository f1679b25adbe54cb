//! The questions that a network's stocks answer, each put to the planner.

use web_time::Duration;

use super::availability::Search;
use super::ladders::{Candidate, Measure};
use super::planner::{Deadline, Found, Limit, Planner};
use crate::math::optimise::{self, Infeasible, Yardstick};

/// The most backorders to work out in one pass over the items, which no time limit cuts short.
const MOST_WORK: f64 = 2e10;
/// A target is met within this share of it, since two ways to add up the backorders differ in their last digits.
pub const ROUNDING: f64 = 1e-13;
const CURVE_POINTS: usize = 40;
/// How many caps on backorders are tried when two targets both bind.
const TIGHTENINGS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// The least spend that meets every target given. There is one at least.
    Cheapest { backorders: Option<f64>, availability: Option<f64> },
    /// The highest availability within a budget, or else the fewest backorders.
    BestWithin { budget: f64, by_availability: bool },
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// By item, then by place. It meets the targets or the budget, proven or not.
    pub stock: Vec<Vec<u64>>,
    pub spend: f64,
    pub proven: bool,
    /// The spend, backorders or availability that no stock can beat.
    pub bound: f64,
    /// Spends, each with its backorders or with an availability that it reaches at least.
    pub curve: Vec<(f64, f64)>,
    pub is_by_availability: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    /// `limiting` are the items whose most units cap the result, worst first.
    Backorders {
        fewest: f64,
        limiting: Vec<usize>,
    },
    Availability {
        highest: f64,
        limiting: Vec<usize>,
    },
    Budget {
        least_spend: f64,
    },
    TooLarge,
}

struct Solver<'a> {
    planner: Planner<'a>,
    ceilings: &'a [f64],
    /// A spend that the curve must reach, if there is to be one.
    drawn_to: Option<f64>,
}

/// `ceilings` are each place's share of the whole fleet, times its availability if no spare were ever awaited.
pub fn solve(
    candidates: &[Candidate],
    ceilings: &[f64],
    goal: Goal,
    drawn_to: Option<f64>,
    time_limit: Duration,
) -> Result<Plan, Refusal> {
    let planner = Planner::new(candidates, ceilings.len(), Deadline::after(time_limit));
    if planner.ladders.iter().flat_map(|ladder| &ladder.echelons).map(|echelon| echelon.size()).sum::<f64>() > MOST_WORK
    {
        return Err(Refusal::TooLarge);
    }
    let mut solver = Solver { planner, ceilings, drawn_to };
    match goal {
        Goal::BestWithin { budget, by_availability: true } => Ok(solver.by_availability(Limit::Spend(budget))?.0),
        Goal::BestWithin { budget, .. } => Ok(solver.by_backorders(Limit::Spend(budget))?.0),
        Goal::Cheapest { backorders, availability: None } => {
            Ok(solver.by_backorders(Limit::Loss(backorders.unwrap_or(f64::MAX / 2.0) * (1.0 + ROUNDING)))?.0)
        }
        Goal::Cheapest { backorders, availability: Some(target) } => {
            solver.meeting_both(backorders, ceilings.iter().sum::<f64>() - target * (1.0 - ROUNDING))
        }
    }
}

fn curve(planner: &Planner, spend: f64, drawn_to: Option<f64>) -> Vec<(f64, f64)> {
    let Some(other) = drawn_to else { return Vec::new() };
    let (from, to) = (0.7 * if other > 0.0 { spend.min(other) } else { spend }, 1.3 * spend.max(other));
    optimise::curve(&planner.candidates(), Yardstick::Sum, from, to, CURVE_POINTS)
}

impl Solver<'_> {
    fn refusal(&self, reason: Infeasible, out_of_reach: impl Fn(f64, Vec<usize>) -> Refusal) -> Refusal {
        match reason {
            Infeasible::Risk { lowest, mut limiting } => {
                limiting.retain(|item| self.planner.ladders[*item].candidate.most.is_some());
                out_of_reach(lowest, limiting)
            }
            Infeasible::Budget { least_spend } => Refusal::Budget { least_spend },
            Infeasible::Availability { .. } | Infeasible::TooLarge => Refusal::TooLarge,
        }
    }

    /// With what each place loses.
    fn by_backorders(&mut self, limit: Limit) -> Result<(Plan, Vec<f64>), Refusal> {
        self.planner.weigh(Measure::Backorders);
        let solved = self.planner.solve(limit, true);
        let Found { stock, lost, spend, proven, bound, .. } = solved
            .map_err(|reason| self.refusal(reason, |fewest, limiting| Refusal::Backorders { fewest, limiting }))?;
        let curve = curve(&self.planner, spend, self.drawn_to);
        Ok((Plan { stock, spend, proven, bound, curve, is_by_availability: false }, lost))
    }

    fn by_availability(&mut self, limit: Limit) -> Result<(Plan, Vec<f64>), Refusal> {
        let (ceilings, drawn_to, mut points) = (self.ceilings, self.drawn_to, Vec::new());
        let highest: f64 = ceilings.iter().sum();
        // By Jensen's inequality, from any losses: Σ v·exp(L₀ − L) ≥ V·exp(Σ v·(L₀ − L)/V).
        let mut draw = |planner: &Planner, found: &Found| {
            let Measure::Availability(weights) = &planner.measure else { return };
            let total: f64 = weights.iter().sum();
            let at_tangent = weights.iter().zip(ceilings).filter(|(weight, _)| **weight > 0.0);
            let at_tangent: f64 = at_tangent.map(|(weight, ceiling)| weight * (ceiling / weight).ln()).sum();
            let drawn = curve(planner, found.spend, drawn_to).into_iter();
            points.extend(drawn.map(|(spend, loss)| (spend, total * ((at_tangent - loss) / total).exp())));
        };
        let solved = Search { planner: &mut self.planner, ceilings, limit }.run(&mut draw);
        let out_of_reach = |shortfall: f64, limiting| Refusal::Availability { highest: highest - shortfall, limiting };
        let Found { stock, lost, spend, proven, bound, .. } =
            solved.map_err(|reason| self.refusal(reason, out_of_reach))?;
        let bound = if let Limit::Spend(_) = limit { highest - bound } else { bound };
        Ok((Plan { stock, spend, proven, bound, curve: points, is_by_availability: true }, lost))
    }

    fn backorders(&self, plan: &Plan) -> f64 {
        let items = self.planner.ladders.iter().zip(&plan.stock);
        let served = items
            .flat_map(|(ladder, stock)| ladder.candidate.echelons.iter().flat_map(|echelon| echelon.exactly(stock)));
        served.map(|served| served.backorders).sum()
    }

    /// The optimum for one target is that for both if it meets the other. If neither does, the cap is tightened.
    fn meeting_both(&mut self, cap: Option<f64>, shortfall: f64) -> Result<Plan, Refusal> {
        let (first, _) = self.by_availability(Limit::Loss(shortfall))?;
        let Some(cap) = cap.map(|cap| cap * (1.0 + ROUNDING)).filter(|cap| self.backorders(&first) > *cap) else {
            return Ok(first);
        };
        let is_enough = |lost: &[f64], ceilings: &[f64]| {
            ceilings.iter().zip(lost).map(|(ceiling, lost)| -ceiling * (-lost).exp_m1()).sum::<f64>() <= shortfall
        };
        let (second, lost) = self.by_backorders(Limit::Loss(cap))?;
        if is_enough(&lost, self.ceilings) {
            return Ok(second);
        }
        let (bound, mut best, mut caps) = (first.bound.max(second.bound), None, (0.0, cap));
        for _ in 0..TIGHTENINGS {
            let tried = f64::midpoint(caps.0, caps.1);
            match self.by_backorders(Limit::Loss(tried)) {
                Ok((_, lost)) if !is_enough(&lost, self.ceilings) => caps.1 = tried,
                solved => (best, caps.0) = (solved.ok().map(|(plan, _)| plan).or(best), tried),
            }
            if best.is_some() && self.planner.deadline.has_passed() {
                break;
            }
        }
        let best = best.ok_or_else(|| Refusal::Backorders { fewest: self.backorders(&first), limiting: Vec::new() })?;
        Ok(Plan { proven: best.spend <= bound, bound, ..best })
    }
}
