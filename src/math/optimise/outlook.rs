//! What the stages still to be decided must add to a partial stock's bound.
//!
//! Any multipliers give a valid bound. A partial stock that overfills a constraint is bounded better by a higher
//! multiplier, and one that leaves room by a lower one, so a fan of nearby multipliers is kept up to date. The best
//! of them comes close to the linear relaxation of the remaining stages.

use super::ladder::{Triple, dot};
use super::stages::{Core, Move};

/// Each ray has this many multipliers, each twice as far out as the last.
const MARKS: usize = 26;
const FARTHEST: f64 = 64.0;
const DIRECTIONS: [[f64; 2]; 8] =
    [[1.0, 0.0], [-1.0, 0.0], [1.0, -1.0], [-1.0, 1.0], [0.0, 1.0], [0.0, -1.0], [1.0, 1.0], [-1.0, -1.0]];

pub struct Outlook {
    rays: Vec<Ray>,
}

struct Ray {
    direction: Triple,
    distances: [f64; MARKS],
    /// What the remaining stages could gain by leaving the base, at each distance.
    gains: [f64; MARKS],
    /// The best mark for the last partial stock. The next one is usually alike.
    cursor: usize,
}

impl Outlook {
    pub fn new(core: &Core, weights: Triple, has_two_loads: bool) -> Self {
        let mut rays = Vec::new();
        for &[first, second] in &DIRECTIONS[..if has_two_loads { 8 } else { 2 }] {
            let direction = [0.0, first, second];
            // No multiplier may fall below zero.
            let falling = (1..3).filter(|&axis| direction[axis] < 0.0).map(|axis| weights[axis]);
            let farthest = falling.fold(FARTHEST * (weights[1] + weights[2]), f64::min);
            if farthest > 0.0 {
                let distances = std::array::from_fn(|mark| farthest / f64::from(1 << (MARKS - 1 - mark)));
                let mut ray = Ray { direction, distances, gains: [0.0; MARKS], cursor: 0 };
                core.stages.iter().for_each(|stage| ray.count(&core.moves[stage.clone()], 1.0));
                // Taking the stages off again leaves rounding errors, which must not raise a bound.
                let safety = 1.0 + core.stages.len() as f64 * 2.0 * f64::EPSILON;
                ray.gains = ray.gains.map(|gain| gain * safety);
                rays.push(ray);
            }
        }
        Self { rays }
    }

    /// Takes a stage off those that remain.
    pub fn decide(&mut self, moves: &[Move]) {
        self.rays.iter_mut().for_each(|ray| ray.count(moves, -1.0));
    }

    /// The least further regret, given each load's excess over its capacity. It may stop early once above `enough`.
    pub fn penalty(&mut self, excess: Triple, enough: f64) -> f64 {
        let mut penalty = 0.0;
        for ray in &mut self.rays {
            if penalty > enough {
                break;
            }
            let pull = dot(ray.direction, excess);
            if pull > 0.0 {
                penalty = ray.best(pull).max(penalty);
            }
        }
        penalty
    }
}

impl Ray {
    fn count(&mut self, moves: &[Move], sign: f64) {
        let mut best = [0.0; MARKS];
        for one in moves {
            let relief = -dot(self.direction, one.change);
            if relief > 0.0 {
                for (best, distance) in best.iter_mut().zip(self.distances) {
                    *best = (distance * relief - one.regret).max(*best);
                }
            }
        }
        for (gain, best) in self.gains.iter_mut().zip(best) {
            *gain += sign * best;
        }
    }

    /// The bound is concave along a ray, so climbing finds its best mark.
    fn best(&mut self, pull: f64) -> f64 {
        let at = |mark: usize| self.distances[mark] * pull - self.gains[mark];
        let mut mark = self.cursor;
        while mark + 1 < MARKS && at(mark + 1) > at(mark) {
            mark += 1;
        }
        while mark > 0 && at(mark - 1) > at(mark) {
            mark -= 1;
        }
        let best = at(mark);
        self.cursor = mark;
        best
    }
}
