//! Exact availabilities under exponential laws: one Markov chain a stock, combined on a decision diagram.

mod chain;
mod circuit;
mod generator;
mod quadrature;
mod steady;
mod transient;

#[cfg(test)]
mod tests;

use self::chain::{Chain, Class, Pool};
use self::circuit::Circuit;
pub use self::steady::Steady;
use self::transient::Transient;
use super::{CURVE_POINTS, System};
use crate::math::poisson;

/// The size of the largest chain, once identical units are lumped.
pub const MAX_STATES: usize = 300_000;
/// In multiplications, or their like. It is counted and not timed, so that every machine gives the same answer.
const MAX_WORK: u64 = 6_000_000_000;
/// How many numbers may be kept to describe the chains over the mission.
const MAX_STORED: usize = 30_000_000;
/// A shelf that is empty less often than this changes no digit of the results.
const NEVER: f64 = 1e-16;

#[derive(Clone, Debug, PartialEq)]
pub struct Exact {
    /// The availability of each function in the steady state.
    pub steady: Vec<f64>,
    /// The mean of each function over the mission.
    pub mission: Option<Vec<f64>>,
    /// Each function at `CURVE_POINTS + 1` evenly spaced times from 0 to the mission's end. Empty without a mission.
    pub curve: Vec<Vec<f64>>,
    /// For each stock, the chance of no spare on the shelf in the steady state.
    pub stock_empty: Vec<f64>,
    /// The size of the largest chain.
    pub states: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotExact {
    OtherLaws,
    Standby,
    TooManyStates { limit: usize },
    TooMuchWork,
}

/// A mission that is negative or not finite counts as none.
pub fn exact(system: &System, mission: Option<f64>) -> Result<Exact, NotExact> {
    solve(system, mission, &mut Budget { work: MAX_WORK, stored: MAX_STORED })
}

fn solve(system: &System, mission: Option<f64>, budget: &mut Budget) -> Result<Exact, NotExact> {
    let mission = mission.filter(|hours| (0.0..f64::INFINITY).contains(hours));
    let Layout { roles, pools } = Layout::of(system)?;
    pools.iter().try_for_each(|(_, pool)| budget.spend(pool.building_cost()?))?;
    let mut circuit = Circuit::new(&system.functions, &roles, &pools, budget)?;

    let mut stock_empty: Vec<f64> = system.stocks.iter().map(|stock| f64::from(stock.spares == 0)).collect();
    let mut states = 2;
    let mut fastest = roles.iter().map(Role::speed).fold(0.0, f64::max);
    let mut transients = Vec::new();
    for (stock, pool) in &pools {
        let mut chain = Chain::new(pool);
        let mut steady = chain.generator.steady_state(budget)?;
        stock_empty[*stock] = chain.chance_of_empty_shelf(&steady);
        states = states.max(steady.len());
        chain.keep_likely_states(&mut steady, mission.unwrap_or(0.0));
        fastest = fastest.max(chain.generator.fastest_exit);
        transients.push(Transient::new(&chain, &steady, mission.unwrap_or(0.0), budget)?);
    }

    let mut at = |time: f64| {
        let patterns = transients.iter().map(|chain| chain.at(time, budget)).collect::<Result<Vec<_>, _>>()?;
        circuit.evaluate(roles.iter().map(|role| role.chances(time)), &patterns, budget)
    };
    let mut result = Exact { steady: at(f64::INFINITY)?, mission: None, curve: Vec::new(), stock_empty, states };
    if let Some(hours) = mission {
        result.curve = vec![Vec::new(); system.functions.len()];
        for point in 0..=CURVE_POINTS {
            let values = at(hours * (point as f64 / CURVE_POINTS as f64))?;
            result.curve.iter_mut().zip(values).for_each(|(curve, value)| curve.push(value));
        }
        result.mission = Some(quadrature::mean(&mut at, hours, fastest)?);
    }
    Ok(result)
}

struct Budget {
    work: u64,
    stored: usize,
}

impl Budget {
    fn spend(&mut self, work: usize) -> Result<(), NotExact> {
        self.work = self.work.checked_sub(work as u64).ok_or(NotExact::TooMuchWork)?;
        Ok(())
    }

    fn store(&mut self, numbers: usize) -> Result<(), NotExact> {
        self.stored = self.stored.checked_sub(numbers).ok_or(NotExact::TooMuchWork)?;
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Role {
    /// A unit that never waits for a spare, with its two rates.
    Alone {
        failure: f64,
        repair: f64,
    },
    Pooled {
        pool: usize,
        class: usize,
    },
}

impl Role {
    fn speed(&self) -> f64 {
        match *self {
            Self::Alone { failure, repair } if failure > 0.0 && repair.is_finite() => failure + repair,
            _ => 0.0,
        }
    }

    /// The chances that a unit on its own is down and up, from its two-state chain.
    fn chances(&self, time: f64) -> [f64; 2] {
        match *self {
            Self::Alone { failure, repair } if self.speed() > 0.0 => {
                let (speed, exponent) = (self.speed(), -self.speed() * time);
                [-failure / speed * exponent.exp_m1(), (repair + failure * exponent.exp()) / speed]
            }
            _ => [0.0, 1.0],
        }
    }
}

struct Layout {
    roles: Vec<Role>,
    /// The stocks that can run out, each with its index.
    pools: Vec<(usize, Pool)>,
}

impl Layout {
    fn of(system: &System) -> Result<Self, NotExact> {
        let mut roles = Vec::new();
        let mut members = vec![Vec::new(); system.stocks.len()];
        for (index, unit) in system.units.iter().enumerate() {
            let failure = unit.failure.rate().filter(|rate| rate.is_finite()).ok_or(NotExact::OtherLaws)?;
            let repair = unit.repair.rate().ok_or(NotExact::OtherLaws)?;
            if unit.rests_when.is_some() {
                return Err(NotExact::Standby);
            }
            roles.push(Role::Alone { failure, repair });
            if let Some(sharers) = unit.stock.and_then(|stock| members.get_mut(stock)).filter(|_| failure > 0.0) {
                sharers.push((index, Class { failure, repair, units: 1 }));
            }
        }
        let mut pools = Vec::new();
        for (index, (stock, sharers)) in system.stocks.iter().zip(members).enumerate() {
            if sharers.is_empty() {
                continue;
            }
            let resupply = stock.resupply.rate().ok_or(NotExact::OtherLaws)?;
            // A duration without end would make the chain absorbing.
            if resupply == 0.0 || sharers.iter().any(|(_, class)| class.repair == 0.0) {
                return Err(NotExact::OtherLaws);
            }
            // Units that were never down would order more, so the Poisson tail is an upper bound.
            let pipeline = sharers.iter().map(|(_, class)| class.failure).sum::<f64>() / resupply;
            let ample = |fewer| pipeline <= poisson::MAX_MEAN && poisson::tails(fewer, pipeline).more_than < NEVER;
            if pipeline == 0.0 || stock.spares.checked_sub(1).is_some_and(ample) {
                continue;
            }
            let mut pool = Pool { classes: Vec::new(), spares: stock.spares, resupply };
            for (unit, class) in sharers {
                roles[unit] = Role::Pooled { pool: pools.len(), class: pool.admit(class) };
            }
            pools.push((index, pool));
        }
        Ok(Self { roles, pools })
    }
}
