//! What histories add up to.

use std::ops::AddAssign;

use super::Simulated;
use super::interval::{Estimate, Shares};
use super::logic::Wiring;
use crate::math::system::gates::TRUE;
use crate::math::system::{CURVE_POINTS, System};

pub struct Tally {
    pub runs: u64,
    pub events: u64,
    /// The events, and the other work counted as events.
    pub work: u64,
    pub down_shares: Vec<Shares>,
    /// For each function, the outages begun less those ended since the previous point. One more slot takes those that
    /// outlast the mission.
    pub curve_steps: Vec<[i64; CURVE_POINTS + 2]>,
    pub empty_hours: Vec<f64>,
    /// The down time of the last function, by the unit that began the outage.
    pub blamed_hours: Vec<f64>,
    /// The rest of it, from outages under way at the start.
    pub unblamed_hours: f64,
}

impl Tally {
    pub fn new(system: &System) -> Self {
        Self {
            runs: 0,
            events: 0,
            work: 0,
            down_shares: vec![Shares::NONE; system.functions.len()],
            curve_steps: vec![[0; CURVE_POINTS + 2]; system.functions.len()],
            empty_hours: vec![0.0; system.stocks.len()],
            blamed_hours: vec![0.0; system.units.len()],
            unblamed_hours: 0.0,
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        self.runs += other.runs;
        self.events += other.events;
        self.work += other.work;
        add_each(&mut self.down_shares, &other.down_shares);
        add_each(self.curve_steps.as_flattened_mut(), other.curve_steps.as_flattened());
        add_each(&mut self.empty_hours, &other.empty_hours);
        add_each(&mut self.blamed_hours, &other.blamed_hours);
        self.unblamed_hours += other.unblamed_hours;
    }

    pub fn estimates(&self, wiring: &Wiring) -> Vec<Estimate> {
        let estimate = |(shares, &gate): (&Shares, &usize)| {
            // A constant is known without sampling, and must not hold a run back.
            let constant = f64::from(gate == TRUE);
            if gate <= TRUE {
                Estimate { mean: constant, low: constant, high: constant }
            } else {
                shares.availability()
            }
        };
        self.down_shares.iter().zip(&wiring.function_gates).map(estimate).collect()
    }

    pub fn summary(&self, wiring: &Wiring, mission: f64, capped: bool) -> Simulated {
        let runs = self.runs as f64;
        let curve = |(steps, &gate): (&[i64; CURVE_POINTS + 2], &usize)| {
            let mut up = if wiring.holds_at_start(gate) { self.runs as i64 } else { 0 };
            let after = |step: &i64| {
                up -= step;
                up as f64 / runs
            };
            steps[..=CURVE_POINTS].iter().map(after).collect()
        };
        let mut down_time: Vec<f64> = self.blamed_hours.iter().map(|hours| hours / runs).collect();
        let every_unit: Vec<usize> = (0..down_time.len()).collect();
        let sharers = if wiring.last_units.is_empty() { &every_unit } else { &wiring.last_units };
        sharers.iter().for_each(|&unit| down_time[unit] += self.unblamed_hours / runs / sharers.len() as f64);
        Simulated {
            functions: self.estimates(wiring),
            curve: self.curve_steps.iter().zip(&wiring.function_gates).map(curve).collect(),
            stock_empty: self.empty_hours.iter().map(|hours| (hours / runs / mission).min(1.0)).collect(),
            down_time,
            runs: self.runs,
            events: self.events,
            capped,
        }
    }
}

fn add_each<T: AddAssign + Copy>(sums: &mut [T], terms: &[T]) {
    sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum += term);
}
