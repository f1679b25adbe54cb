//! An item's least loss for each number of its units, over the depot stocks tried so far.

use super::descent::{self, Descent, NEGLIGIBLE, Row};
use super::sharing::Sharing;
use super::{Echelon, Site};
use crate::math::optimise::{self, Losses};

/// An item whose stocks are to be chosen. The limits, and what is owned, count its units in all places.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub echelons: Vec<Echelon>,
    pub price: f64,
    pub least: u64,
    pub most: Option<u64>,
    pub owned: u64,
}

/// What the sites' backorders are judged by.
#[derive(Clone, Debug)]
pub enum Measure {
    Backorders,
    /// The sum of each place's weight times what it loses of the logarithm of its availability.
    Availability(Vec<f64>),
}

/// What one site's backorders lose.
#[derive(Clone, Copy)]
pub struct Penalty {
    pub weight: f64,
    cushion: Option<f64>,
}

impl Measure {
    pub fn of(&self, site: &Site, worth: f64) -> Penalty {
        match self {
            Self::Backorders => Penalty { weight: worth, cushion: None },
            Self::Availability(weights) => Penalty { weight: worth * weights[site.place], cushion: Some(site.cushion) },
        }
    }
}

impl Penalty {
    pub fn times(self, factor: f64) -> Self {
        Self { weight: self.weight * factor, ..self }
    }

    fn on(self, backorders: f64) -> f64 {
        self.weight * self.cushion.map_or(backorders, |cushion| (backorders / cushion).ln_1p())
    }

    /// The least of price·s plus the penalty. The logarithm is taken only where one more spare might not pay.
    pub fn least_with_spares(self, row: Row, price: f64) -> f64 {
        let price_at = |backorders: f64| price * self.cushion.map_or(1.0, |cushion| cushion + backorders);
        let (mut least, mut backorders) = (f64::INFINITY, row.at(0));
        for stock in 0..row.len() {
            let next = if stock + 1 < row.len() { row.at(stock + 1) } else { backorders };
            let relief = self.weight * (backorders - next);
            if relief <= price_at(backorders) {
                least = least.min(price * stock as f64 + self.on(backorders));
                if relief <= price_at(0.0) {
                    break;
                }
            }
            backorders = next;
        }
        least
    }
}

pub struct EchelonLadder<'a> {
    pub echelon: &'a Echelon,
    lengths: Vec<usize>,
    /// For each depot stock that can be of use.
    pub is_tried: Vec<bool>,
    /// For each number of units, the least loss and the depot stock that gives it.
    best: Vec<(f64, u64)>,
}

impl<'a> EchelonLadder<'a> {
    /// A few depot stocks about the mean are marked to be tried first.
    fn new(echelon: &'a Echelon) -> Self {
        let (top, mean) = (descent::ample_stock(echelon), echelon.in_repair);
        let (near, stride) =
            (mean - 2.0 * mean.sqrt()..=mean + 4.0 * mean.sqrt() + 1.0, 1 + (mean.sqrt() / 2.0) as u64);
        let is_first =
            |stock: u64| stock == 0 || stock == top || stock.is_multiple_of(stride) && near.contains(&(stock as f64));
        Self {
            echelon,
            lengths: echelon.sites.iter().map(|site| descent::useful_stock(echelon, site) as usize + 1).collect(),
            is_tried: (0..=top).map(is_first).collect(),
            best: Vec::new(),
        }
    }

    pub fn descent(&self) -> Descent<'a> {
        Descent::new(self.echelon, &self.lengths)
    }

    /// How many backorders a whole descent works out.
    pub fn size(&self) -> f64 {
        self.is_tried.len() as f64 * self.lengths.iter().sum::<usize>() as f64
    }

    fn curves(&self, descent: &Descent, measure: &Measure) -> Vec<Vec<f64>> {
        let curve = |(index, site): (usize, &Site)| {
            let (row, penalty) = (descent.row(index), measure.of(site, 1.0));
            let last = (0..row.len()).position(|stock| row.at(stock) < NEGLIGIBLE).unwrap_or(row.len() - 1);
            (0..=last).map(|stock| penalty.on(row.at(stock))).collect()
        };
        self.echelon.sites.iter().enumerate().map(curve).collect()
    }

    /// Returns whether any depot stock was wanted.
    pub fn try_stocks(&mut self, measure: &Measure, is_wanted: impl Fn(usize, bool) -> bool) -> bool {
        let wanted: Vec<usize> =
            (0..self.is_tried.len()).filter(|&stock| is_wanted(stock, self.is_tried[stock])).collect();
        if wanted.is_empty() {
            return false;
        }
        let mut descent = self.descent();
        for &stock in wanted.iter().rev() {
            descent.lower_to(stock as u64);
            let losses = Sharing::new(&self.curves(&descent, measure)).losses();
            // An ample depot stock reaches the least loss that there is, so no longer ladder is of use.
            if self.best.is_empty() {
                self.best = vec![(f64::INFINITY, 0); stock + losses.len()];
            }
            for (best, loss) in self.best[stock..].iter_mut().zip(losses).filter(|(best, loss)| *loss < best.0) {
                *best = (loss, stock as u64);
            }
            self.is_tried[stock] = true;
        }
        true
    }

    fn losses(&self) -> Vec<f64> {
        let lower = |least: &mut f64, (loss, _): &(f64, u64)| {
            *least = least.min(*loss);
            Some(*least)
        };
        self.best.iter().scan(f64::INFINITY, lower).collect()
    }

    /// Adds the best split of some units to `stock`, and what each site then loses to `lost`.
    fn place(&self, units: usize, measure: &Measure, stock: &mut [u64], lost: &mut [f64]) {
        let rungs = self.best.iter().take(units + 1).enumerate();
        let Some((used, &(_, depot))) = rungs.min_by(|(_, one), (_, other)| one.0.total_cmp(&other.0)) else { return };
        let mut descent = self.descent();
        descent.lower_to(depot);
        let split = Sharing::new(&self.curves(&descent, measure)).split(used - depot as usize);
        stock[self.echelon.depot] += depot;
        for (index, (site, held)) in self.echelon.sites.iter().zip(split).enumerate() {
            stock[site.place] += held as u64;
            lost[site.place] += (descent.row(index).at(held) / site.cushion).ln_1p();
        }
    }
}

pub struct ItemLadder<'a> {
    pub candidate: &'a Candidate,
    pub echelons: Vec<EchelonLadder<'a>>,
    losses: std::sync::Arc<[f64]>,
}

/// A price for every unit, and a constant, that together never exceed an item's spend.
#[derive(Clone, Copy)]
pub struct Tariff {
    pub price: f64,
    pub constant: f64,
}

impl<'a> ItemLadder<'a> {
    pub fn new(candidate: &'a Candidate) -> Self {
        Self { candidate, echelons: candidate.echelons.iter().map(EchelonLadder::new).collect(), losses: [].into() }
    }

    /// Starts again with the depot stocks tried so far.
    pub fn weigh(&mut self, measure: &Measure) {
        for echelon in &mut self.echelons {
            echelon.best.clear();
            echelon.try_stocks(measure, |_, is_tried| is_tried);
        }
        self.gather();
    }

    fn curves(&self) -> Vec<Vec<f64>> {
        self.echelons.iter().map(EchelonLadder::losses).collect()
    }

    /// Takes in what the echelons have tried.
    pub fn gather(&mut self) {
        let mut curves = self.curves();
        self.losses = if curves.len() == 1 { curves.remove(0) } else { Sharing::new(&curves).losses() }.into();
    }

    pub fn for_optimiser(&self) -> optimise::Candidate {
        let Candidate { price, least, most, owned, .. } = *self.candidate;
        optimise::Candidate { losses: Losses::Listed(self.losses.clone()), price, least, most, owned }
    }

    pub fn loss(&self, units: u64) -> f64 {
        self.losses[units.min(self.losses.len() as u64 - 1) as usize]
    }

    pub fn spend(&self, units: u64) -> f64 {
        self.candidate.price * units.saturating_sub(self.candidate.owned) as f64
    }

    /// The fewest units that it may have, and the most that are of use.
    pub fn range(&self) -> (u64, u64) {
        let Candidate { least, most, owned, .. } = *self.candidate;
        let (most, lowest) = (most.unwrap_or(u64::MAX), owned.min(most.unwrap_or(u64::MAX)).max(least));
        (lowest, most.min(self.losses.len() as u64 - 1).max(lowest))
    }

    /// The units in a range with the least spend + worth·loss, and that value.
    pub fn best(&self, (lowest, highest): (u64, u64), worth: f64) -> (u64, f64) {
        let values = (lowest..=highest).map(|units| (units, self.spend(units) + worth * self.loss(units)));
        values.fold((lowest, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
    }

    /// At a limit, the price is what the last unit is worth, so that the tariff picks the same units.
    pub fn tariff(&self, worth: f64) -> Tariff {
        let (Candidate { price, most, .. }, (lowest, _)) = (self.candidate, self.range());
        let (units, _) = self.best(self.range(), worth);
        let gain = |units: u64| worth * (self.loss(units) - self.loss(units + 1));
        let marginal = price.min(units.checked_sub(1).map_or(f64::INFINITY, gain)).max(gain(units));
        let price = if most.is_some() { marginal } else { marginal.min(*price) };
        let ends = [lowest, most.unwrap_or(lowest).max(lowest)].map(|units| self.spend(units) - price * units as f64);
        Tariff { price, constant: ends[0].min(ends[1]) }
    }

    /// The stock of each place, and what each loses of the logarithm of its availability.
    pub fn place(&self, units: u64, measure: &Measure, places: usize) -> (Vec<u64>, Vec<f64>) {
        let (mut stock, mut lost) = (vec![0; places], vec![0.0; places]);
        let useful = units.min(self.losses.len() as u64 - 1) as usize;
        let split = if self.echelons.len() == 1 { vec![useful] } else { Sharing::new(&self.curves()).split(useful) };
        self.echelons
            .iter()
            .zip(split)
            .for_each(|(echelon, units)| echelon.place(units, measure, &mut stock, &mut lost));
        // Units that must be held, and that no site can use.
        stock[self.echelons[0].echelon.depot] += units - stock.iter().sum::<u64>();
        (stock, lost)
    }
}
