//! The core: the few departures from the relaxation's choice that a better stock could contain.
//!
//! A departure's regret, or reduced cost, is how much it raises the Lagrangian bound. A stock's objective is at least
//! the bound plus its regrets, so a departure whose regret exceeds the gap is of no use.

use std::ops::Range;

use super::ladder::{Ladder, Triple, add, dot};
use super::problem::{Plan, Problem};

/// Some members of a ladder all moving to another stock.
pub struct Move<'a> {
    pub members: &'a [usize],
    pub stock: u64,
    pub change: Triple,
    pub regret: f64,
}

pub struct Core<'a> {
    /// The relaxation's choice.
    pub base: Plan,
    pub moves: Vec<Move<'a>>,
    /// Ranges of moves that exclude each other, in the order to decide them.
    pub stages: Vec<Range<usize>>,
    /// The least regret of any stock that the moves cannot make. Negative if the base itself may not be the best.
    pub left_out: f64,
}

impl Move<'_> {
    /// The regret per unit of objective moved. A large move may have a large regret and still be a close call.
    pub fn reluctance(&self) -> f64 {
        self.regret / self.change[0].abs().max(f64::MIN_POSITIVE)
    }
}

/// Which departures enter the core: of those within the gap, the least regretted and the least reluctant.
#[derive(Clone, Copy)]
pub struct Reach {
    gap: f64,
    pub regret: f64,
    reluctance: f64,
}

impl Reach {
    /// Admits about `count` of each kind, among the rungs evaluated.
    pub fn new(problem: &Problem, weights: Triple, gap: f64, count: usize) -> Self {
        let all = problem.ladders.iter().flat_map(|ladder| departures(problem, ladder, weights));
        let (mut regrets, mut reluctances): (Vec<f64>, Vec<f64>) =
            all.filter(|one| one.regret <= gap).map(|one| (one.regret, one.reluctance())).unzip();
        if regrets.len() <= count {
            return Self { gap, regret: gap, reluctance: 0.0 };
        }
        let nth = |values: &mut [f64]| *values.select_nth_unstable_by(count, f64::total_cmp).1;
        Self { gap, regret: nth(&mut regrets).min(gap), reluctance: nth(&mut reluctances) }
    }

    fn admits(&self, one: &Move) -> bool {
        one.regret <= self.regret || one.regret <= self.gap && one.reluctance() <= self.reluctance
    }
}

/// One member's moves to the other rungs, less those that cost more than the rung below for nothing.
pub fn departures<'a>(problem: &'a Problem, ladder: &'a Ladder, weights: Triple) -> impl Iterator<Item = Move<'a>> {
    let (rungs, (base, least)) = (&ladder.rungs, ladder.best(weights));
    let is_useful = move |index: usize| index == 0 || rungs[index].improves_on(&rungs[index - 1], &problem.axes);
    (0..rungs.len()).filter(move |&index| index != base && is_useful(index)).map(move |index| Move {
        members: &[],
        stock: rungs[index].stock,
        change: add(rungs[index].amounts, -1.0, rungs[base].amounts),
        regret: dot(rungs[index].amounts, weights) - least,
    })
}

impl<'a> Core<'a> {
    /// Identical items add at most about `allowance` moves to the departures within reach.
    pub fn new(problem: &'a Problem, weights: Triple, reach: Reach, mut allowance: usize) -> Self {
        let base = problem.uniform_plan(|ladder| ladder.best(weights).0);
        let mut core = Self { base, moves: Vec::new(), stages: Vec::new(), left_out: f64::INFINITY };
        let mut near = Vec::new();
        for ladder in &problem.ladders {
            core.leave_out(ladder.least_unexplored(weights, &problem.axes) - ladder.best(weights).1);
            near.clear();
            for departure in departures(problem, ladder, weights) {
                if reach.admits(&departure) { near.push(departure) } else { core.leave_out(departure.regret) }
            }
            near.sort_by(|a, b| a.regret.total_cmp(&b.regret));
            core.add_ladder(&ladder.members, &near, reach.regret, &mut allowance);
        }
        // Large and doubtful moves come first: the small ones that remain then give tight bounds.
        let rank = |one: &Move| (one.regret + 0.1 * reach.regret + f64::MIN_POSITIVE).sqrt() / one.change[0].abs();
        let mut ranked: Vec<_> = (core.stages.drain(..))
            .map(|stage| (core.moves[stage.clone()].iter().map(rank).fold(f64::INFINITY, f64::min), stage))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        core.stages = ranked.into_iter().map(|(_, stage)| stage).collect();
        core
    }

    fn leave_out(&mut self, regret: f64) {
        self.left_out = self.left_out.min(regret);
    }

    /// Of identical items, only a few can afford any move but the least regretted, and those get a stage each. The
    /// others take that move or none, so bundles of 1, 2, 4… members can make up any number of them.
    fn add_ladder(&mut self, members: &'a [usize], near: &[Move], reach: f64, allowance: &mut usize) {
        let Some(first) = near.first() else { return };
        let mut singles = 0;
        if let Some(second) = near.get(1) {
            let affordable = if second.regret > 0.0 { (reach / second.regret) as usize } else { usize::MAX };
            singles = affordable.min(*allowance / near.len()).clamp(1, members.len());
            *allowance -= (singles - 1) * near.len();
            if singles < members.len() {
                self.leave_out((singles + 1) as f64 * second.regret);
            }
        }
        let (singles, mut others) = members.split_at(singles);
        for single in singles.chunks(1) {
            self.add_stage(single, near);
        }
        let mut size = 1;
        while !others.is_empty() {
            let (bundle, rest) = others.split_at(size.min(others.len()));
            self.add_stage(bundle, std::slice::from_ref(first));
            (others, size) = (rest, 2 * size);
        }
    }

    fn add_stage(&mut self, members: &'a [usize], departures: &[Move]) {
        let (start, copies) = (self.moves.len(), members.len() as f64);
        self.moves.extend(departures.iter().map(|one| Move {
            members,
            stock: one.stock,
            change: one.change.map(|amount| copies * amount),
            regret: copies * one.regret,
        }));
        self.stages.push(start..self.moves.len());
    }
}
