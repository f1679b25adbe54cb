//! Risk or availability against spend: the corners of the convex hull, each of which is the best for its spend.

use super::effort::Effort;
use super::ladder::{Ladder, Triple};
use super::prices::Prices;
use super::problem::Problem;
use super::relax::{UNWEIGHTED, relax};
use super::{Candidate, Yardstick, check_range};

/// After this much work on the stocks between both ends, the hull is drawn through those evaluated so far.
const FILLING_WORK: u64 = 300_000_000;

/// Some identical items climbing one edge of their hull.
struct Step {
    gain_per_spend: f64,
    spend: f64,
    gain: f64,
}

/// At most `points` pairs of a spend and its risk or availability, by rising spend. They run from the last corner at
/// or below `from` to the first at or above `to`. There are none for input that [`super::solve`] finds too large.
pub fn curve(candidates: &[Candidate], measure: Yardstick, from: f64, to: f64, points: usize) -> Vec<(f64, f64)> {
    if points == 0 || check_range(candidates, measure.uses_times()).is_err() {
        return Vec::new();
    }
    let prices = Prices::of(candidates);
    let mut problem = Problem::best_within(candidates, &prices, prices.affordable(f64::INFINITY), measure);
    let least_spend = problem.lightest_plan().totals[1];
    let from = prices.affordable(from).max(least_spend);
    let to = prices.affordable(to).max(from);
    evaluate_between(&mut problem, from, to);
    let steps = steps(&problem, points);

    // Each sum runs from its small end, so that a tiny risk keeps its digits.
    let mut corners = vec![(least_spend, problem.offset); steps.len() + 1];
    for (index, step) in steps.iter().enumerate() {
        corners[index + 1].0 = corners[index].0 + step.spend;
    }
    for (index, step) in steps.iter().enumerate().rev() {
        corners[index].1 = corners[index + 1].1 + step.gain;
    }
    let first = corners.partition_point(|corner| corner.0 <= from).saturating_sub(1);
    let last = corners.partition_point(|corner| corner.0 < to).clamp(first, steps.len());
    let mut curve: Vec<_> = (spread(&corners[first..=last], points).into_iter())
        .map(|(spend, loss)| (prices.money(spend), measure.figure(loss)))
        .collect();
    curve.dedup_by(|later, earlier| later.0 == earlier.0 || later.1 == earlier.1);
    curve
}

/// Evaluates each item's stocks between those that it holds at both spends.
fn evaluate_between(problem: &mut Problem, from: f64, to: f64) {
    let ends = [from, to].map(|spend| {
        problem.capacity[1] = spend;
        relax(problem, UNWEIGHTED, &mut Effort::untimed())
    });
    let mut effort = Effort::untimed();
    let split = |ladder: &mut Ladder, axes: &_| {
        // One rung more on each side covers an item that is undecided at an end.
        let [low, high] = ends.map(|weights| ladder.best(weights).0);
        let stocks = ladder.rungs[low.saturating_sub(1)].stock..=ladder.rungs[high].stock;
        ladder.split(axes, |below, _| stocks.contains(&below.stock))
    };
    while problem.refine(1, &mut effort, |effort| effort.work > FILLING_WORK, split) {}
}

/// Every ladder's hull edges, most profitable first. A large set of identical items climbs in several parts.
fn steps(problem: &Problem, points: usize) -> Vec<Step> {
    let part = (problem.item_count / points.min(1_000) / 4).max(1);
    let slope = |low: Triple, high: Triple| (low[0] - high[0]) / (high[1] - low[1]);
    let (mut steps, mut hull) = (Vec::new(), Vec::<Triple>::new());
    for ladder in &problem.ladders {
        hull.clear();
        for next in ladder.rungs.iter().map(|rung| rung.amounts) {
            if hull.last().is_none_or(|last| next[0] < last[0]) {
                while matches!(hull[..], [.., before, last] if slope(before, last) < slope(last, next)) {
                    hull.pop();
                }
                hull.push(next);
            }
        }
        for edge in hull.windows(2) {
            steps.extend(ladder.members.chunks(part).map(|members| Step {
                gain_per_spend: slope(edge[0], edge[1]),
                spend: members.len() as f64 * (edge[1][1] - edge[0][1]),
                gain: members.len() as f64 * (edge[0][0] - edge[1][0]),
            }));
        }
    }
    steps.sort_by(|a, b| b.gain_per_spend.total_cmp(&a.gain_per_spend));
    steps
}

/// At most `points` of the corners, evenly spaced in spend.
fn spread(corners: &[(f64, f64)], points: usize) -> Vec<(f64, f64)> {
    if corners.len() <= points {
        return corners.to_vec();
    }
    let (start, end) = (corners[0].0, corners[corners.len() - 1].0);
    let spends = (0..points).map(|index| start + (end - start) * (index as f64 / (points - 1).max(1) as f64));
    spends.map(|spend| corners[corners.partition_point(|corner| corner.0 < spend).min(corners.len() - 1)]).collect()
}
