//! The mathematics of the field. Nothing here knows of cells or files.

pub mod bathtub;
pub mod demand;
pub mod equipment;
pub mod estimation;
pub mod negative_binomial;
pub mod network;
pub mod optimise;
pub mod poisson;
pub mod redundancy;
mod solve;
pub mod spares;
pub mod system;
pub mod weibull;

#[cfg(test)]
pub mod testing;

/// The price of a spare, and the bounds of a search for how many to hold.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub price: f64,
    pub least: u64,
    pub most: Option<u64>,
    pub owned: u64,
}

impl Offer {
    /// What is left to buy of so many spares.
    pub fn spend(&self, spares: u64) -> f64 {
        self.price * spares.saturating_sub(self.owned) as f64
    }

    /// What several stocks cost, and what is left to buy of them.
    pub fn cost_and_spend(stocks: impl Iterator<Item = (Self, u64)>) -> (f64, f64) {
        stocks.fold((0.0, 0.0), |(cost, spend), (offer, held)| {
            (cost + held as f64 * offer.price, spend + offer.spend(held))
        })
    }
}
