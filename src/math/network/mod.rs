//! One item in a depot and its sites: exact backorders, the usual approximations, and the cheapest stocks.
//!
//! A site has X = Poisson(a) + Binomial(B₀, f) units on order, where B₀ = max(Poisson(m₀) − s₀, 0) are the depot's
//! backorders. A stock is a number for each *place*, depot or site. `docs/networks.md` gives the method.

mod availability;
mod descent;
mod ladders;
mod planner;
mod ranges;
mod search;
mod sharing;

#[cfg(test)]
mod tests;

use self::descent::Descent;
pub use self::ladders::Candidate;
pub use self::search::{Goal, Plan, ROUNDING, Refusal, solve};
use super::demand::Pipeline;
use super::poisson;

/// The most units of one item in resupply, since the work grows with their square.
pub const MAX_IN_RESUPPLY: f64 = 20_000.0;
/// VARI-METRIC's law is taken for Poisson once its size, mean²/(variance − mean), is over this.
pub const LARGEST_SIZE: f64 = 1e8;

/// A fleet, as one item sees it.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub place: usize,
    /// a: the mean number in repair on site, or being shipped to it.
    pub on_the_way: f64,
    /// f: its share of the depot's demand.
    pub share: f64,
    /// A depot's own fleet has none, and draws on the depot's.
    pub has_shelf: bool,
    /// So many backorders would halve its availability: the fleet, with the down time of the replacements.
    pub cushion: f64,
}

/// A depot and the sites that it supplies.
#[derive(Clone, Debug)]
pub struct Echelon {
    pub depot: usize,
    /// m₀: the mean number in repair at the depot.
    pub in_repair: f64,
    pub sites: Vec<Site>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Served {
    pub backorders: f64,
    /// The share of failures that find a spare on the shelf.
    pub fill_rate: f64,
}

/// What the depot's stock leaves waiting.
#[derive(Clone, Copy, Debug)]
pub struct Shortage {
    pub served: Served,
    pub variance: f64,
}

impl Served {
    fn by(pipeline: Pipeline, stock: u64) -> Self {
        let fill_rate = stock.checked_sub(1).map_or(0.0, |fewer| pipeline.tails(fewer).at_most);
        Self { backorders: pipeline.tails(stock).mean_excess, fill_rate }
    }
}

impl Site {
    fn stock(&self, stock: &[u64]) -> u64 {
        if self.has_shelf { stock[self.place] } else { 0 }
    }

    /// The mean number on order with no depot stock.
    fn most_on_order(&self, in_repair: f64) -> f64 {
        self.on_the_way + self.share * in_repair
    }

    /// METRIC takes X for Poisson with this mean.
    pub fn mean(&self, depot: Shortage) -> f64 {
        self.on_the_way + self.share * depot.served.backorders
    }

    pub fn variance(&self, depot: Shortage) -> f64 {
        self.mean(depot) + self.share * self.share * (depot.variance - depot.served.backorders).max(0.0)
    }

    pub fn by_metric(&self, depot: Shortage, stock: &[u64]) -> Served {
        self.with_depots_shelf(Served::by(Pipeline::poisson(self.mean(depot)), self.stock(stock)), depot)
    }

    /// A negative binomial with X's mean and variance.
    pub fn by_vari_metric(&self, depot: Shortage, stock: &[u64]) -> Served {
        let (mean, variance) = (self.mean(depot), self.variance(depot));
        let dispersion = if variance - mean > mean * mean / LARGEST_SIZE { (variance - mean) / mean } else { 0.0 };
        self.with_depots_shelf(Served::by(Pipeline { mean, dispersion }, self.stock(stock)), depot)
    }

    fn with_depots_shelf(&self, served: Served, depot: Shortage) -> Served {
        if self.has_shelf { served } else { Served { fill_rate: depot.served.fill_rate, ..served } }
    }
}

impl Echelon {
    pub fn is_in_range(&self) -> bool {
        let in_resupply = self.in_repair + self.sites.iter().map(|site| site.on_the_way).sum::<f64>();
        (0.0..=MAX_IN_RESUPPLY).contains(&in_resupply)
    }

    pub fn shortage(&self, depot_stock: u64) -> Shortage {
        let (mean, served) = (self.in_repair, Served::by(Pipeline::poisson(self.in_repair), depot_stock));
        let at_least = depot_stock.checked_sub(1).map_or(1.0, |fewer| poisson::tails(fewer, mean).more_than);
        let waiting = served.backorders;
        Shortage { served, variance: ((mean - depot_stock as f64 - waiting) * waiting + mean * at_least).max(0.0) }
    }

    /// One for each site.
    pub fn exactly(&self, stock: &[u64]) -> Vec<Served> {
        let length = |site: &Site| descent::useful_stock(self, site).min(site.stock(stock)) as usize + 1;
        let mut descent = Descent::new(self, &self.sites.iter().map(length).collect::<Vec<_>>());
        descent.lower_to(stock[self.depot]);
        let depot = self.shortage(stock[self.depot]);
        let served = |(index, site): (usize, &Site)| {
            let row = descent.row(index);
            let served = match site.stock(stock) {
                0 => Served { backorders: row.at(0), fill_rate: 0.0 },
                held if held >= row.len() as u64 => Served { backorders: 0.0, fill_rate: 1.0 },
                // One more spare takes P(X > s) off the backorders.
                held => {
                    let [fewer, backorders] = [held - 1, held].map(|held| row.at(held as usize));
                    Served { backorders, fill_rate: (1.0 - (fewer - backorders)).clamp(0.0, 1.0) }
                }
            };
            site.with_depots_shelf(served, depot)
        };
        self.sites.iter().enumerate().map(served).collect()
    }

    /// The same fleets with no depot stock: each has a shelf, and waits for its own repairs.
    pub fn with_sites_alone(&self) -> Self {
        let alone =
            |site: &Site| Site { on_the_way: site.most_on_order(self.in_repair), share: 0.0, has_shelf: true, ..*site };
        Self { depot: self.depot, in_repair: 0.0, sites: self.sites.iter().map(alone).collect() }
    }
}
