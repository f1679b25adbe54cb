//! The Lagrange multipliers that give the highest bound, found along with the rungs that matter to them.

use super::effort::Effort;
use super::ladder::{Axes, Ladder, Triple, add, best_of, dot};
use super::problem::Problem;

/// The weights to start from when none better are known.
pub const UNWEIGHTED: Triple = [1.0, 0.0, 0.0];
/// The clock is ignored for this much work, so that even no time at all gives a sensible stock.
const GRACE: u64 = 100_000_000;
/// While the multipliers still move a lot, ladders are split only twice a round.
const SHALLOW_ROUNDS: usize = 4;
const MAX_ROUNDS: usize = 200;
const MAX_PROBES: usize = 200;
const MAX_MULTIPLIER: f64 = 1e200;
/// Relative distances from the highest bound, while rungs are being added and at the end.
const ROUGH: f64 = 1e-6;
const EXACT: f64 = 1e-15;

/// Returns the weights. Unless time or memory ran out, each ladder then holds its best stock under them.
pub fn relax(problem: &mut Problem, mut weights: Triple, effort: &mut Effort) -> Triple {
    let should_stop = |effort: &mut Effort| effort.work > GRACE && effort.is_out_of_time();
    let mut precision = ROUGH;
    for round in 0..MAX_ROUNDS {
        weights = best_weights(problem, weights, precision, effort);
        if should_stop(effort) {
            break;
        }
        let depth = if round < SHALLOW_ROUNDS { 2 } else { usize::MAX };
        let added = problem.refine(depth, effort, should_stop, split_within(weights, 0.0));
        if !added && precision == EXACT {
            break;
        }
        if !added || round > SHALLOW_ROUNDS {
            precision = EXACT;
        }
    }
    // Rounding up needs a rung a little above the best: the top one may be hundreds of units away.
    problem.refine(1, effort, should_stop, |ladder, axes| {
        let (best, _) = ladder.best(weights);
        let under_top = (best + 2 == ladder.rungs.len()).then_some(ladder.rungs[best].stock);
        ladder.split(axes, |below, _| Some(below.stock) == under_top)
    });
    weights
}

/// Splits the gaps that could hold a stock whose weighted value is less than `reach` above the ladder's best.
pub fn split_within(weights: Triple, reach: f64) -> impl Fn(&mut Ladder, &Axes) -> usize {
    move |ladder, axes| {
        let limit = ladder.best(weights).1 + reach;
        ladder.split(axes, |_, hope| dot(hope, weights) < limit)
    }
}

/// The best weights for the rungs evaluated so far. The second multiplier is searched around the first.
fn best_weights(problem: &Problem, start: Triple, precision: f64, effort: &mut Effort) -> Triple {
    if !problem.has_two_loads {
        return best_first_multiplier(problem, start, precision, effort).0;
    }
    let mut tried = vec![start];
    let (found, _) = maximise([1.0, 0.0, start[2]], 2, problem.capacity, precision, |[_, _, second]| {
        let first = tried.last().map_or(0.0, |weights| weights[1]);
        let (weights, totals) = best_first_multiplier(problem, [1.0, first, second], precision / 10.0, effort);
        tried.push(weights);
        totals
    });
    tried.into_iter().rfind(|weights| weights[2] == found[2]).unwrap_or(start)
}

fn best_first_multiplier(problem: &Problem, start: Triple, precision: f64, effort: &mut Effort) -> (Triple, Triple) {
    // A ladder's best rung moves one way with the multiplier, so each probe narrows the rungs left to try.
    let mut open: Vec<_> = problem.ladders.iter().map(|ladder| (&ladder.rungs[..], ladder.copies(), 0)).collect();
    let mut settled = [0.0; 3];
    maximise(start, 1, problem.capacity, precision, |weights| {
        let mut unsettled = [0.0; 3];
        for (rungs, copies, best) in &mut open {
            *best = best_of(rungs, weights).0;
            unsettled = add(unsettled, *copies, rungs[*best].amounts);
            effort.work += 2 + rungs.len() as u64;
        }
        let totals = add(settled, 1.0, unsettled);
        let climbs = (totals[1] > problem.capacity[1]) == problem.loads_fall();
        open.retain_mut(|(rungs, copies, best)| {
            *rungs = if climbs { &rungs[*best..] } else { &rungs[..=*best] };
            if let [only] = rungs {
                settled = add(settled, *copies, only.amounts);
            }
            rungs.len() > 1
        });
        totals
    })
}

/// Maximises the bound, a concave broken line, over the multiplier of one axis. `probe` gives the totals of the best
/// choice under some weights. Returns the best weights, and the blend of two choices that just fills the capacity.
fn maximise(
    start: Triple,
    axis: usize,
    capacity: Triple,
    precision: f64,
    mut probe: impl FnMut(Triple) -> Triple,
) -> (Triple, Triple) {
    let height = |totals: Triple, weights: Triple| dot(add(totals, -1.0, capacity), weights);
    let mut weights = start;
    let mut best = (f64::NEG_INFINITY, start);
    let (mut overloaded, mut fitting) = (None, None);
    let mut blend = [0.0; 3];
    let mut stride: f64 = if start[axis] > 0.0 { 0.02 } else { 1.0 };
    for _ in 0..MAX_PROBES {
        let (multiplier, totals) = (weights[axis], probe(weights));
        if height(totals, weights) >= best.0 {
            best = (height(totals, weights), weights);
        }
        *(if totals[axis] > capacity[axis] { &mut overloaded } else { &mut fitting }) = Some((multiplier, totals));
        let (Some((low, heavy)), Some((high, light))) = (overloaded, fitting) else {
            blend = totals;
            weights[axis] = match overloaded {
                Some(_) if multiplier == 0.0 => 1.0,
                Some(_) => (multiplier * (1.0 + stride)).min(MAX_MULTIPLIER),
                None if stride > 1e30 => 0.0,
                None => multiplier / (1.0 + stride),
            };
            if weights[axis] == multiplier {
                return (weights, blend);
            }
            stride *= stride.max(8.0);
            continue;
        };
        let change = add(light, -1.0, heavy);
        blend = add(light, (capacity[axis] - light[axis]) / change[axis], change);
        weights[axis] = 0.0;
        // The tangents at both ends cross above the maximum.
        let (crossing, summit) = (-dot(change, weights) / change[axis], height(blend, weights));
        if summit - best.0 <= precision * summit.abs() || !(low < crossing && crossing < high) {
            break;
        }
        weights[axis] = if low > 0.0 && high > 4.0 * low { low.sqrt() * high.sqrt() } else { crossing };
    }
    (best.1, blend)
}
