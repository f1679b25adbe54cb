//! Dynamic programming over the core's stages, keeping the partial stocks that are neither dominated nor bounded out.

use super::effort::Effort;
use super::ladder::{Triple, add, dot};
use super::outlook::Outlook;
use super::problem::Plan;
use super::record::Record;
use super::stages::Core;

/// 48 MB of history.
const MAX_LINKS: usize = 6_000_000;
/// With two loads, a state is compared with this many before it. One that dominates it is seldom farther back.
const LOOK_BACK: usize = 8;
const STATE_WORK: u64 = 10;
const NONE: u32 = u32::MAX;

/// The base, with some moves made in the stages decided so far.
#[derive(Clone, Copy)]
struct State {
    totals: Triple,
    bound: f64,
    /// `last_move` is that of the current stage, until it is filed in the history.
    trail: Link,
}

#[derive(Clone, Copy)]
struct Link {
    earlier: u32,
    last_move: u32,
}

struct Sweep<'a> {
    core: &'a Core<'a>,
    weights: Triple,
    look_back: usize,
    width: usize,
    outlook: Outlook,
    history: Vec<Link>,
    /// The lowest bound of any state dropped for lack of room.
    dropped: f64,
}

/// Offers the record every better stock that it finds, keeping at most `width` states. Returns a lower bound on the
/// core's stocks that it did not rule out: infinite if there are none.
pub fn sweep(
    core: &Core,
    weights: Triple,
    has_two_loads: bool,
    width: usize,
    record: &mut Record,
    effort: &mut Effort,
) -> f64 {
    let outlook = Outlook::new(core, weights, has_two_loads);
    let look_back = if has_two_loads { LOOK_BACK } else { 1 };
    let mut sweep = Sweep { core, weights, look_back, width, outlook, history: Vec::new(), dropped: f64::INFINITY };
    sweep.run(record, effort).map_or(f64::NEG_INFINITY, |()| sweep.dropped)
}

impl Sweep<'_> {
    /// Returns `None` when stopped before the end.
    fn run(&mut self, record: &mut Record, effort: &mut Effort) -> Option<()> {
        let core = self.core;
        let start = State { totals: core.base.totals, bound: 0.0, trail: Link { earlier: NONE, last_move: NONE } };
        self.offer(&start, record, effort)?;
        let (mut states, mut next) = (vec![start], Vec::new());
        for stage in &core.stages {
            let moves = &core.moves[stage.clone()];
            self.outlook.decide(moves);
            let gap = record.ceiling() - dot(add(core.base.totals, -1.0, record.capacity), self.weights);
            let useful = (stage.start as u32..).zip(moves).take_while(|(_, one)| one.regret <= gap);
            if useful.clone().next().is_none() {
                continue;
            }
            let mut cutoff = f64::INFINITY;
            for (last_move, change) in [(NONE, [0.0; 3])].into_iter().chain(useful.map(|(at, one)| (at, one.change))) {
                if record.should_stop(effort) {
                    return None;
                }
                if next.len() > 2 * self.width {
                    self.drop_dominated(&mut next);
                    cutoff = cutoff.min(self.narrow(&mut next));
                }
                let ceiling = record.ceiling().min(cutoff);
                next.extend(states.iter().filter_map(|state| {
                    let totals = add(state.totals, 1.0, change);
                    let excess = add(totals, -1.0, record.capacity);
                    let relaxed = dot(excess, self.weights);
                    let bound = relaxed + self.outlook.penalty(excess, ceiling - relaxed);
                    (bound <= ceiling).then_some(State { totals, bound, trail: Link { last_move, ..state.trail } })
                }));
                effort.work += STATE_WORK * (states.len() as u64 + 4);
            }
            self.drop_dominated(&mut next);
            for state in next.iter().filter(|state| state.trail.last_move != NONE) {
                self.offer(state, record, effort)?;
            }
            self.narrow(&mut next);
            self.file(&mut next)?;
            std::mem::swap(&mut states, &mut next);
            next.clear();
            if states.is_empty() {
                break;
            }
        }
        Some(())
    }

    /// A state is also a whole stock, with the remaining stages left at the base.
    fn offer(&self, state: &State, record: &mut Record, effort: &mut Effort) -> Option<()> {
        if !record.would_take(state.totals) {
            return Some(());
        }
        let mut stock = self.core.base.stock.clone();
        let links = std::iter::successors(Some(&state.trail), |link| self.history.get(link.earlier as usize));
        for made in links.filter_map(|link| self.core.moves.get(link.last_move as usize)) {
            made.members.iter().for_each(|&member| stock[member] = made.stock);
        }
        effort.work += stock.len() as u64;
        record.offer(Plan { stock, totals: state.totals });
        (!record.should_stop(effort)).then_some(())
    }

    fn drop_dominated(&self, states: &mut Vec<State>) {
        // Each move appends a sorted run, and the stable sort merges runs in linear time.
        states.sort_by(|a, b| a.totals[0].total_cmp(&b.totals[0]).then_with(|| a.totals[1].total_cmp(&b.totals[1])));
        let mut kept: usize = 0;
        for index in 0..states.len() {
            let state = states[index];
            let dominates = |other: &State| other.totals[1] <= state.totals[1] && other.totals[2] <= state.totals[2];
            if !states[kept.saturating_sub(self.look_back)..kept].iter().any(dominates) {
                states[kept] = state;
                kept += 1;
            }
        }
        states.truncate(kept);
    }

    /// Keeps the `width` states of lowest bound, and returns the lowest bound dropped.
    fn narrow(&mut self, states: &mut Vec<State>) -> f64 {
        if states.len() <= self.width {
            return f64::INFINITY;
        }
        let mut bounds: Vec<f64> = states.iter().map(|state| state.bound).collect();
        let (lower, &mut cutoff, _) = bounds.select_nth_unstable_by(self.width, f64::total_cmp);
        let mut ties = lower.iter().filter(|&&bound| bound == cutoff).count();
        states.retain(|state| {
            let takes_a_tie = state.bound == cutoff && ties > 0;
            ties -= usize::from(takes_a_tie);
            state.bound < cutoff || takes_a_tie
        });
        self.dropped = self.dropped.min(cutoff);
        cutoff
    }

    /// Files the current stage's moves in the history. Returns `None` when there is no room for them.
    fn file(&mut self, states: &mut [State]) -> Option<()> {
        if self.history.len() + states.len() > MAX_LINKS {
            self.forget_unused(states);
            if self.history.len() > MAX_LINKS / 4 * 3 {
                return None;
            }
        }
        for state in states.iter_mut().filter(|state| state.trail.last_move != NONE) {
            self.history.push(state.trail);
            state.trail = Link { earlier: self.history.len() as u32 - 1, last_move: NONE };
        }
        Some(())
    }

    fn forget_unused(&mut self, states: &mut [State]) {
        let mut places = vec![NONE; self.history.len()];
        for state in states.iter() {
            let mut at = state.trail.earlier as usize;
            while places.get(at) == Some(&NONE) {
                places[at] = 0;
                at = self.history[at].earlier as usize;
            }
        }
        let moved =
            |places: &[u32], link: Link| Link { earlier: *places.get(link.earlier as usize).unwrap_or(&NONE), ..link };
        let mut kept = 0;
        for at in 0..places.len() {
            if places[at] != NONE {
                self.history[kept] = moved(&places, self.history[at]);
                places[at] = kept as u32;
                kept += 1;
            }
        }
        self.history.truncate(kept);
        states.iter_mut().for_each(|state| state.trail = moved(&places, state.trail));
    }
}
