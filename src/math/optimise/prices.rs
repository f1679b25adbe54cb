//! Prices as whole multiples of their greatest common divisor, so that spends add up exactly.

use super::Candidate;

const MAX_DECIMALS: u32 = 9;
/// Far above this, every number would pass for a whole one.
const MAX_SCALED_PRICE: f64 = 1e12;
/// How far a typed or computed decimal may lie from its binary value, relatively.
const DECIMAL_NOISE: f64 = 2e-15;

pub struct Prices {
    /// Each item's price, in steps of `divisor / scale`.
    pub steps: Vec<f64>,
    /// False when the prices share no decimal grid. `steps` then holds them unchanged.
    pub whole: bool,
    divisor: f64,
    scale: f64,
}

impl Prices {
    pub fn of(candidates: &[Candidate]) -> Self {
        let prices = || candidates.iter().map(|candidate| candidate.price);
        let is_whole = |price: f64| price <= MAX_SCALED_PRICE && (price - price.round()).abs() <= DECIMAL_NOISE * price;
        let mut scales = (0..=MAX_DECIMALS).map(|decimals| f64::from(10_u32.pow(decimals)));
        let Some(scale) = scales.find(|scale| prices().all(|price| is_whole(price * scale))) else {
            return Self { steps: prices().collect(), whole: false, divisor: 1.0, scale: 1.0 };
        };
        let scaled = || prices().map(|price| (price * scale).round());
        let divisor = scaled().fold(0, |divisor, price| gcd(price as u64, divisor)).max(1) as f64;
        Self { steps: scaled().map(|price| price / divisor).collect(), whole: true, divisor, scale }
    }

    /// A stock's spend, in steps.
    pub fn total(&self, candidates: &[Candidate], stock: &[u64]) -> f64 {
        let bought = candidates.iter().zip(stock).map(|(candidate, s)| s.saturating_sub(candidate.owned) as f64);
        bought.zip(&self.steps).fold(0.0, |total, (units, price)| total + units * price)
    }

    pub fn money(&self, steps: f64) -> f64 {
        steps * self.divisor / self.scale
    }

    /// The most steps that a budget pays for. It is never infinite.
    pub fn affordable(&self, budget: f64) -> f64 {
        let steps = (budget * self.scale / self.divisor * (1.0 + DECIMAL_NOISE)).clamp(-1.0, 1e100);
        if self.whole { steps.floor() } else { steps }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
