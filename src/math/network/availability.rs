//! The best stocks for the fleet's availability, Σ w·exp(−L), where a site's loss L is a sum over the items.
//!
//! Its *shortfall* Σ w·(1 − exp(−L)) is concave. A tangent lies above it, and gives stocks that meet a target. A chord
//! over a range of losses lies under it, and gives a bound. Ranges are split until the two meet.

use super::ladders::Measure;
use super::planner::{Found, Limit, Planner};
use super::ranges;
use crate::math::optimise::Infeasible;

const MOST_TANGENTS: usize = 6;
/// Past so many items times places, over all the ranges tried, a gap under `SMALL_GAP` is left open.
const PATIENCE: usize = 200_000;
const SMALL_GAP: f64 = 1e-4;
/// A stock must be better by this share to count.
const TOLERANCE: f64 = 1e-10;

/// For each place, the value at no loss and the slope of a line that stands for its shortfall.
type Lines = Vec<(f64, f64)>;

pub struct Search<'a, 'b> {
    pub planner: &'a mut Planner<'b>,
    /// The weights w: each place's share of the fleet, times its availability with no wait.
    pub ceilings: &'a [f64],
    /// On the shortfall, or on the spend.
    pub limit: Limit,
}

impl Search<'_, '_> {
    pub fn shortfall(&self, lost: &[f64]) -> f64 {
        self.ceilings.iter().zip(lost).map(|(ceiling, lost)| -ceiling * (-lost).exp_m1()).sum()
    }

    fn objective(&self, found: &Found) -> f64 {
        match self.limit {
            Limit::Loss(most) if self.shortfall(&found.lost) > most => f64::INFINITY,
            Limit::Loss(_) => found.spend,
            Limit::Spend(_) => self.shortfall(&found.lost),
        }
    }

    /// Through both ends of each range, which is the tangent where they are one.
    fn lines(&self, ranges: impl Iterator<Item = (f64, f64)>) -> Lines {
        let line = |(ceiling, (low, high)): (&f64, (f64, f64))| {
            let flattening = if high > low { -(low - high).exp_m1() / (high - low) } else { 1.0 };
            let slope = ceiling * (-low).exp() * flattening;
            (-ceiling * (-low).exp_m1() - slope * low, slope)
        };
        self.ceilings.iter().zip(ranges).map(line).collect()
    }

    /// Under a budget, its bound is on the shortfall as the lines have it.
    fn solve(&mut self, lines: &Lines, limit: Limit, seeks_proof: bool) -> Result<Found, Infeasible> {
        let at_no_loss: f64 = lines.iter().map(|(value, _)| value).sum();
        self.planner.weigh(Measure::Availability(lines.iter().map(|(_, slope)| *slope).collect()));
        match limit {
            Limit::Loss(most) => self.planner.solve(Limit::Loss(most - at_no_loss), seeks_proof),
            Limit::Spend(_) => {
                self.planner.solve(limit, seeks_proof).map(|found| Found { bound: found.bound + at_no_loss, ..found })
            }
        }
    }

    fn along_tangents(&mut self, at: &[f64], limit: Limit, seeks_proof: bool) -> Result<Found, Infeasible> {
        // Rounding must not take a stock on the tangent past the target.
        let limit = if let Limit::Loss(most) = limit { Limit::Loss(most * (1.0 - 1e-13)) } else { limit };
        self.solve(&self.lines(at.iter().map(|lost| (*lost, *lost))), limit, seeks_proof)
    }

    /// `Infeasible::Risk` has the least shortfall, if that is over the limit.
    fn first_stock(&mut self) -> Result<Found, Infeasible> {
        let total: f64 = self.ceilings.iter().sum();
        let even = if let Limit::Loss(most) = self.limit { -(-(most / total).clamp(0.0, 0.999)).ln_1p() } else { 0.0 };
        let at = vec![even; self.ceilings.len()];
        let (lowest, limiting) = match self.along_tangents(&at, self.limit, false) {
            Err(Infeasible::Risk { lowest, limiting }) => (lowest, limiting),
            first => return first,
        };
        let (Limit::Loss(most), true) = (self.limit, lowest.is_finite()) else {
            return Err(Infeasible::Risk { lowest, limiting });
        };
        // The limits on the units may leave the sites far apart, so only the best stock of all can tell.
        let ample = self.planner.ladders.iter().map(|ladder| ladder.spend(ladder.range().1)).sum::<f64>();
        let mut search = Search { planner: self.planner, ceilings: self.ceilings, limit: Limit::Spend(2.0 * ample) };
        let best = if most < 0.0 { search.first_stock()? } else { search.run(&mut |_, _| {})? };
        match self.shortfall(&best.lost) {
            least if least > most => Err(Infeasible::Risk { lowest: least, limiting }),
            _ => Ok(self.along_tangents(&best.lost, self.limit, false).unwrap_or(best)),
        }
    }

    /// Leaves the planner's ladders as the tangent at the best stock weighs them.
    fn climb(&mut self) -> Result<(Found, f64), Infeasible> {
        let mut best = self.first_stock()?;
        let mut worth = best.worth;
        for round in 1..=MOST_TANGENTS {
            if self.planner.deadline.has_passed() {
                break;
            }
            let Ok(next) = self.along_tangents(&best.lost.clone(), self.limit, true) else { break };
            let gain = 1.0 - self.objective(&next) / self.objective(&best);
            worth = next.worth;
            best = if gain > 0.0 { next } else { best };
            if gain.is_nan() || gain < SMALL_GAP * round as f64 {
                break;
            }
        }
        Ok((best, worth))
    }

    /// Its `bound` is on the spend or on the shortfall. `look` sees the planner as a tangent near the stock weighs it.
    pub fn run(&mut self, look: &mut dyn FnMut(&Planner, &Found)) -> Result<Found, Infeasible> {
        let (mut best, worth) = self.climb()?;
        look(self.planner, &best);
        let (ranges, limit) = (ranges::of(self.planner, self.ceilings, &best.lost, worth), self.limit);
        // A range of losses, narrowed to what could beat `objective`, after its bound.
        let narrowed = |known: f64, mut losses: Vec<(f64, f64)>, objective: f64| {
            let bound = match limit {
                Limit::Loss(most) => ranges.narrow(&mut losses, objective + worth * most) - worth * most,
                Limit::Spend(budget) => (ranges.narrow(&mut losses, budget + worth * objective) - budget) / worth,
            };
            (bound.max(known), losses)
        };
        // `given_up` is the least bound of those that the optimiser left unproven.
        let mut open = vec![narrowed(0.0, ranges.widest.clone(), self.objective(&best))];
        let (mut given_up, mut work) = (f64::INFINITY, 0);
        loop {
            let objective = self.objective(&best);
            let is_useful = |bound: f64| bound < objective * (1.0 - TOLERANCE);
            open.retain(|(bound, _)| is_useful(*bound));
            open.sort_by(|one, other| other.0.total_cmp(&one.0));
            let bound = open.last().map_or(objective, |(bound, _)| *bound).min(given_up);
            work += self.planner.ladders.len() * self.planner.places + 50;
            let is_done =
                self.planner.deadline.has_passed() || work > PATIENCE && objective - bound <= SMALL_GAP * bound;
            let Some((known, losses)) = open.pop().filter(|_| !is_done) else {
                let proven = !is_useful(bound);
                return Ok(Found { proven, bound: if proven { objective } else { bound }, ..best });
            };
            let lines = self.lines(losses.iter().copied());
            let Ok(found) = self.solve(&lines, self.limit, true) else { continue };
            let bound = found.bound.max(known);
            match self.loosest(&lines, &losses, &found.lost) {
                Some(place) => open.extend(
                    [(losses[place].0, found.lost[place]), (found.lost[place], losses[place].1)].map(|half| {
                        let mut halved = losses.clone();
                        halved[place] = half;
                        narrowed(bound, halved, objective)
                    }),
                ),
                None if !found.proven => given_up = given_up.min(bound),
                None => {}
            }
            if self.objective(&found) < objective {
                best = found;
            }
        }
    }

    /// The place whose chord lies furthest under its shortfall, unless that is rounding.
    fn loosest(&self, lines: &Lines, ranges: &[(f64, f64)], lost: &[f64]) -> Option<usize> {
        let slack = |place: usize| {
            -self.ceilings[place] * (-lost[place]).exp_m1() - (lines[place].0 + lines[place].1 * lost[place])
        };
        let inside = (0..lost.len()).filter(|&place| ranges[place].0 < lost[place] && lost[place] < ranges[place].1);
        let noise = 1e-13 * self.shortfall(lost);
        inside.filter(|&place| slack(place) > noise).max_by(|&one, &other| slack(one).total_cmp(&slack(other)))
    }
}
