//! The chances of a chain's patterns at any time of the mission.
//!
//! The gap d to the steady state is followed over windows that grow geometrically, until it has died out. In each,
//! d·exp(tQ) is a series whose vectors do not depend on t, so that they can be kept and summed for any time:
//!
//! - Σ Poisson(k; Λt)·d(I + Q/Λ)^k, uniformisation, whose cost grows with the fastest rate Λ;
//! - Σ Laguerre(k; t/h)·dR(I − R)^k with R = (I − hQ)⁻¹, whose cost does not. It needs the fast modes to have died
//!   out, which the earlier windows see to.

use super::chain::Chain;
use super::{Budget, NotExact};

/// The gap, in the 1-norm, at which the chain is in its steady state. It can only shrink afterwards.
const SETTLED: f64 = 3e-11;
/// The length of a window, over the time before it.
const GROWTH: f64 = 2.0;
/// The bounds on Λ·length for a uniformised window.
const FEWEST_JUMPS: f64 = 100.0;
const MOST_JUMPS: f64 = 2_000.0;
/// About how many sweeps a Laguerre window takes: so many, and so many more for each failure in it.
const SWEEPS_A_WINDOW: f64 = 200.0;
const SWEEPS_A_FAILURE: f64 = 50.0;
/// length / h. Errors are magnified by exp(half of it) at most.
const LAGUERRE_SPAN: f64 = 8.0;
const LAGUERRE_TERMS: usize = 120;
const LAST_TERM: f64 = 3e-12;
const SOLVER_TOLERANCE: f64 = 5e-13;

pub struct Transient {
    steady: Vec<f64>,
    windows: Vec<Window>,
}

struct Window {
    start: f64,
    length: f64,
    series: Series,
    /// The vectors of the series, summed by pattern.
    terms: Vec<Vec<f64>>,
}

#[derive(Clone, Copy)]
enum Series {
    Poisson { rate: f64 },
    Laguerre { step: f64 },
}

impl Transient {
    pub fn new(chain: &Chain, steady: &[f64], mission: f64, budget: &mut Budget) -> Result<Self, NotExact> {
        let mut gap = chain.generator.initial();
        let mut windows = Vec::new();
        let mut start = 0.0;
        // Even a mission of no length has its first instant.
        while start <= mission {
            // After the first time, this only takes out the mass that rounding has let in.
            let mass: f64 = gap.iter().sum();
            add_scaled(&mut gap, -mass, steady);
            if norm(&gap) < SETTLED {
                break;
            }
            let window = next_window(chain, &mut gap, start, mission, budget)?;
            start += window.length;
            windows.push(window);
        }
        Ok(Self { steady: chain.by_pattern(steady), windows })
    }

    /// `time` is within the mission, or infinite for the steady state.
    pub fn at(&self, time: f64, budget: &mut Budget) -> Result<Vec<f64>, NotExact> {
        let mut chances = self.steady.clone();
        let index = self.windows.partition_point(|window| window.start + window.length <= time);
        if let Some(window) = self.windows.get(index) {
            let weights = window.series.weights(time - window.start, window.terms.len());
            for (&weight, term) in weights.iter().zip(&window.terms).filter(|(weight, _)| **weight != 0.0) {
                add_scaled(&mut chances, weight, term);
            }
            budget.spend(weights.len() * (chances.len() / 2 + 8))?;
        }
        Ok(chances)
    }
}

/// Takes the cheaper series, and moves `gap` to the end of the window.
fn next_window(
    chain: &Chain,
    gap: &mut Vec<f64>,
    start: f64,
    mission: f64,
    budget: &mut Budget,
) -> Result<Window, NotExact> {
    let (rate, failures) = (chain.generator.fastest_exit, chain.generator.fastest_failure);
    // A little past the end, so that the end itself falls inside a window.
    let remaining = mission * (1.0 + 1e-9) - start;
    let mut length = (GROWTH * start).min(remaining);
    while rate * length > SWEEPS_A_WINDOW + SWEEPS_A_FAILURE * failures * length {
        let step = length / LAGUERRE_SPAN;
        if let Some(terms) = laguerre_terms(chain, gap, step, budget)? {
            return Ok(Window { start, length, series: Series::Laguerre { step }, terms });
        }
        length /= 2.0;
    }
    let jumps = (rate * length).clamp(FEWEST_JUMPS, MOST_JUMPS).min((rate * remaining).max(1e-3));
    let terms = poisson_terms(chain, gap, jumps, budget)?;
    Ok(Window { start, length: jumps / rate, series: Series::Poisson { rate }, terms })
}

fn poisson_terms(
    chain: &Chain,
    gap: &mut Vec<f64>,
    jumps: f64,
    budget: &mut Budget,
) -> Result<Vec<Vec<f64>>, NotExact> {
    // The Poisson tail past this count is under 1e-13.
    let count = (jumps + 7.5 * jumps.sqrt() + 14.0) as usize;
    let mut next = vec![0.0; gap.len()];
    let mut term = std::mem::replace(gap, next.clone());
    let mut terms = Vec::new();
    for weight in poisson_weights(jumps, count) {
        terms.push(kept(chain, &term, budget)?);
        if weight > 0.0 {
            add_scaled(gap, weight, &term);
        }
        chain.generator.explicit_step(&term, &mut next, budget)?;
        std::mem::swap(&mut term, &mut next);
    }
    Ok(terms)
}

/// Leaves `gap` as it was if the series does not converge.
fn laguerre_terms(
    chain: &Chain,
    gap: &mut Vec<f64>,
    step: f64,
    budget: &mut Budget,
) -> Result<Option<Vec<Vec<f64>>>, NotExact> {
    let (mut rest, mut term) = (gap.clone(), gap.clone());
    let mut at_end = vec![0.0; gap.len()];
    let mut terms = Vec::new();
    for weight in laguerre_weights(LAGUERRE_SPAN, LAGUERRE_TERMS) {
        chain.generator.implicit_step(step, &rest, &mut term, SOLVER_TOLERANCE, budget)?;
        terms.push(kept(chain, &term, budget)?);
        add_scaled(&mut at_end, weight, &term);
        add_scaled(&mut rest, -1.0, &term);
        if norm(&term) < LAST_TERM {
            *gap = at_end;
            return Ok(Some(terms));
        }
    }
    Ok(None)
}

fn kept(chain: &Chain, term: &[f64], budget: &mut Budget) -> Result<Vec<f64>, NotExact> {
    let sums = chain.by_pattern(term);
    budget.spend(2 * term.len())?;
    budget.store(sums.len() + 5)?;
    Ok(sums)
}

impl Series {
    fn weights(self, elapsed: f64, count: usize) -> Vec<f64> {
        match self {
            Self::Poisson { rate } => poisson_weights(rate * elapsed, count),
            Self::Laguerre { step } => laguerre_weights(elapsed / step, count),
        }
    }
}

/// Built outwards from the mode, since exp(−mean) may underflow.
fn poisson_weights(mean: f64, count: usize) -> Vec<f64> {
    let significant = |weight: f64| if weight < 1e-20 { 0.0 } else { weight };
    let mode = (mean as usize).min(count - 1);
    let mut weights = vec![0.0; count];
    weights[mode] = 1.0;
    (mode + 1..count).for_each(|k| weights[k] = significant(weights[k - 1] * mean / k as f64));
    (0..mode).rev().for_each(|k| weights[k] = significant(weights[k + 1] * (k + 1) as f64 / mean));
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}

fn laguerre_weights(x: f64, count: usize) -> Vec<f64> {
    let (mut before, mut current) = (0.0, 1.0);
    let next = |k: f64| {
        (before, current) = (current, ((2.0 * k + 1.0 - x) * current - k * before) / (k + 1.0));
        before
    };
    (0..count).map(|k| k as f64).map(next).collect()
}

fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

fn norm(vector: &[f64]) -> f64 {
    vector.iter().map(|value| value.abs()).sum()
}
