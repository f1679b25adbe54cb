//! A first acceptable stock: the relaxation's choice, repaired and then thinned by marginal analysis.

use super::ladder::{Ladder, Triple, add, dot};
use super::problem::{Plan, Problem};
use super::target::Judge;

const MAX_PASSES: usize = 30;

pub fn first_plan(problem: &Problem, weights: Triple, judge: &mut Judge) -> Plan {
    let limit = add(problem.capacity, -1.0, problem.margin);
    let excess = |totals: Triple| [0.0, (totals[1] - limit[1]).max(0.0), (totals[2] - limit[2]).max(0.0)];
    let fits = |totals: Triple| excess(totals) == [0.0; 3];
    let mut plan = problem.uniform_plan(|ladder| ladder.best(weights).0);
    for _ in 0..MAX_PASSES {
        let need = excess(plan.totals);
        let price_of_relief = |change: Triple| {
            let relief = (-change[1]).min(need[1]) + (-change[2]).min(need[2]);
            (relief > 0.0).then(|| change[0] / relief)
        };
        if fits(plan.totals) || !shift(problem, &mut plan, price_of_relief, |before, _| !fits(before)) {
            break;
        }
    }
    if !judge.accepts(&plan.stock) {
        return problem.lightest_plan();
    }
    let mut thinned = plan.clone();
    let waste = |change: Triple| {
        (change[0] < 0.0 && fits(add(plan.totals, 1.0, change))).then(|| dot(change, weights) / -change[0])
    };
    shift(problem, &mut thinned, waste, |_, after| fits(after));
    if judge.accepts(&thinned.stock) { thinned } else { plan }
}

/// Finds each item's change of lowest `rank`, and in that order makes those that `allowed(totals before, after)` lets
/// through. Returns whether there was any to try.
fn shift(
    problem: &Problem,
    plan: &mut Plan,
    rank: impl Fn(Triple) -> Option<f64>,
    allowed: impl Fn(Triple, Triple) -> bool,
) -> bool {
    let best_change = |ladder: &Ladder, member: usize| {
        let now = ladder.rungs[ladder.rungs.partition_point(|rung| rung.stock < plan.stock[member])].amounts;
        let changes = ladder.rungs.iter().map(|rung| (rung.stock, add(rung.amounts, -1.0, now)));
        let ranked = changes.filter_map(|(stock, change)| Some((rank(change)?, member, stock, change)));
        ranked.min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let members = problem.ladders.iter().flat_map(|ladder| ladder.members.iter().map(move |&member| (ladder, member)));
    let mut changes: Vec<_> = members.filter_map(|(ladder, member)| best_change(ladder, member)).collect();
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    for &(_, member, stock, change) in &changes {
        let after = add(plan.totals, 1.0, change);
        if allowed(plan.totals, after) {
            plan.stock[member] = stock;
            plan.totals = after;
        }
    }
    !changes.is_empty()
}
