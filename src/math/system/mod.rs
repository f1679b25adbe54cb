//! The availability of an architecture whose units share stocks of spares, by three methods: a formula that takes
//! the units as independent, Markov chains, and simulation.
//!
//! Times are in hours. The methods take functions that passed [`check`], over units and stocks that exist.

mod analytic;
mod arithmetic;
mod bdd;
mod check;
mod condition;
mod exact;
mod gates;
mod law;
mod parse;
mod simulation;
pub mod stocking;

#[cfg(test)]
mod testing;

pub use analytic::probabilities;
pub use arithmetic::arithmetic;
pub use check::{Broken, check};
pub use condition::Condition;
pub use exact::{Exact, NotExact, exact};
pub use law::Law;
pub use parse::{Fault, MAX_NESTING, parse};
pub use simulation::{Effort, Simulated, simulate};

/// The steps of a curve over the mission, which has one more value than this.
pub const CURVE_POINTS: usize = 100;

/// A unit that fails and is replaced by a new one.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub failure: Law,
    /// The time to replace the unit once it has a spare.
    pub repair: Law,
    /// With no stock, a spare is always at hand.
    pub stock: Option<usize>,
    /// Cold standby: while this holds and the unit is up, it does not age. It still counts as up.
    pub rests_when: Option<Condition>,
}

/// Spares served first come first served. Each failure orders one, and orders travel independently.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stock {
    pub spares: u64,
    pub resupply: Law,
}

/// An architecture. It starts with every unit new and every stock full.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    pub units: Vec<Unit>,
    pub stocks: Vec<Stock>,
    pub functions: Vec<Condition>,
}

impl System {
    /// The same, with other spares in each stock.
    pub fn with_spares(&self, spares: &[u64]) -> Self {
        let stocks = self.stocks.iter().zip(spares).map(|(stock, &spares)| Stock { spares, ..*stock });
        Self { stocks: stocks.collect(), ..self.clone() }
    }
}
