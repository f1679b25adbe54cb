//! Branching on a move too large for the other items to make up for.
//!
//! Under an availability, the first units of a long pipeline gain next to nothing, so the item is worth many spares or
//! none. If the relaxation takes a fraction of that leap, or of one very dear unit, the gap is so wide that the core
//! would hold nearly every stock.

use super::ladder::{Ladder, Triple};
use super::problem::Problem;
use super::stages::departures;

/// Under this reluctance, both ends of a leap are as good as each other.
const TIED: f64 = 1e-4;

pub struct Leap {
    ladder: usize,
    /// The highest stock of the low side.
    middle: u64,
}

/// For identical items, `High` puts half of them (rounded up) on the high side, and `Low` allows fewer than that.
#[derive(Clone, Copy)]
pub enum Side {
    Low,
    High,
}

/// What it takes to undo [`Leap::restrict`].
pub struct Restriction {
    place: usize,
    original: Ladder,
    ladder_count: usize,
}

impl Leap {
    /// The largest leap that the relaxation hesitates over, of those for which `matters(units, objective)` holds.
    pub fn undecided(problem: &Problem, weights: Triple, matters: impl Fn(u64, f64) -> bool) -> Option<Self> {
        let matters = &matters;
        let leaps = problem.ladders.iter().enumerate().flat_map(|(place, ladder)| {
            let base = ladder.rungs[ladder.best(weights).0].stock;
            departures(problem, ladder, weights).filter_map(move |one| {
                let (length, size) = (base.abs_diff(one.stock), one.change[0].abs());
                (one.reluctance() <= TIED && matters(length, size))
                    .then_some((size, Self { ladder: place, middle: base.midpoint(one.stock) }))
            })
        });
        leaps.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, leap)| leap)
    }

    pub fn restrict(&self, problem: &mut Problem, side: Side) -> Restriction {
        let original = problem.ladders[self.ladder].clone();
        let (mut held, mut others) = (original.clone(), original.clone());
        let (count, half) = (original.members.len(), original.members.len().div_ceil(2));
        match side {
            Side::Low => {
                held.rungs.retain(|rung| rung.stock < self.middle);
                held.rungs.push(held.evaluate(self.middle, &problem.axes));
                others.members = held.members.split_off(count - half + 1);
            }
            Side::High => {
                held.rungs.retain(|rung| rung.stock > self.middle + 1);
                held.rungs.insert(0, held.evaluate(self.middle + 1, &problem.axes));
                others.members = held.members.split_off(half);
            }
        }
        let restriction = Restriction { place: self.ladder, original, ladder_count: problem.ladders.len() };
        problem.ladders[self.ladder] = held;
        problem.ladders.extend((!others.members.is_empty()).then_some(others));
        restriction
    }
}

impl Restriction {
    pub fn lift(self, problem: &mut Problem) {
        problem.ladders.truncate(self.ladder_count);
        problem.ladders[self.place] = self.original;
    }
}
