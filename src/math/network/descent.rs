//! The exact backorders of every site at every stock, for each depot stock in turn from the highest down.
//!
//! One spare fewer at the depot is one more backorder there whenever it was out, and that backorder is a site's with the
//! chance f. So each step blends a site's backorders at s with those at s − 1. No term is negative, and none cancels.

use super::{Echelon, Site};
use crate::math::demand::Pipeline;
use crate::math::poisson;

/// A stock that leaves fewer backorders than this is as good as any larger one.
pub const NEGLIGIBLE: f64 = 1e-15;
/// Arithmetic on subnormal numbers is very slow.
const NOTHING: f64 = 1e-150;

fn stock_leaving(backorders: f64, mean: f64) -> u64 {
    let pipeline = Pipeline::poisson(mean);
    pipeline.least_stock(0, pipeline.saturating_stock(), |stock| pipeline.tails(stock).mean_excess < backorders)
}

/// The most that a site can use, whatever the depot holds.
pub fn useful_stock(echelon: &Echelon, site: &Site) -> u64 {
    if site.has_shelf { stock_leaving(NEGLIGIBLE, site.most_on_order(echelon.in_repair)) } else { 0 }
}

/// The depot stock that the descent starts from, at which nothing waits.
pub fn ample_stock(echelon: &Echelon) -> u64 {
    stock_leaving(NEGLIGIBLE / 1000.0, echelon.in_repair)
}

/// P(X = k) for each k under `count`, outwards from the likeliest.
fn masses(mean: f64, count: usize) -> Vec<f64> {
    let (mut all, mode) = (vec![0.0; count], (mean as usize).min(count - 1));
    let kept = |mass: f64| if mass < NOTHING { 0.0 } else { mass };
    all[mode] = kept(poisson::mass(mode as u64, mean));
    (mode + 1..count).for_each(|k| all[k] = kept(all[k - 1] * mean / k as f64));
    (0..mode).rev().for_each(|k| all[k] = kept(all[k + 1] * (k + 1) as f64 / mean));
    all
}

/// E[max(X − s, 0)] for each s under `count`.
fn backorders(mean: f64, count: usize) -> Vec<f64> {
    let (mut all, last) = (masses(mean, count), poisson::tails(count as u64 - 1, mean));
    let (mut more_than, mut excess) =
        if last.mean_excess < NOTHING { (0.0, 0.0) } else { (last.more_than, last.mean_excess) };
    for slot in all.iter_mut().rev() {
        more_than += std::mem::replace(slot, excess);
        excess += more_than;
    }
    all
}

pub struct Descent<'a> {
    echelon: &'a Echelon,
    pub depot_stock: u64,
    in_repair: Vec<f64>,
    /// The chance that the depot has backorders.
    short: f64,
    /// For each site, its backorders if the depot has none, and those that fall in the rest of the time.
    sites: Vec<(Vec<f64>, Vec<f64>)>,
}

/// One site's backorders, by its stock.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    unhindered: &'a [f64],
    hindered: &'a [f64],
    supplied: f64,
}

impl Row<'_> {
    pub fn len(self) -> usize {
        self.hindered.len()
    }

    pub fn at(self, stock: usize) -> f64 {
        self.supplied * self.unhindered[stock] + self.hindered[stock]
    }
}

impl<'a> Descent<'a> {
    /// `lengths` are how many stocks of each site are wanted, from 0 up.
    pub fn new(echelon: &'a Echelon, lengths: &[usize]) -> Self {
        let depot_stock = ample_stock(echelon);
        let site = |(site, &length): (&Site, &usize)| (backorders(site.on_the_way, length), vec![0.0; length]);
        Self {
            echelon,
            depot_stock,
            in_repair: masses(echelon.in_repair, depot_stock as usize + 1),
            short: 0.0,
            sites: echelon.sites.iter().zip(lengths).map(site).collect(),
        }
    }

    pub fn lower_to(&mut self, depot_stock: u64) {
        while self.depot_stock > depot_stock {
            let just_enough = self.in_repair[self.depot_stock as usize];
            self.short += just_enough;
            self.depot_stock -= 1;
            for (Site { share, .. }, (unhindered, hindered)) in self.echelon.sites.iter().zip(&mut self.sites) {
                // With a stock of −1, there would be one backorder more than with none.
                let mut with_one_fewer = hindered[0] + just_enough * unhindered[0] + self.short;
                for (hindered, unhindered) in hindered.iter_mut().zip(&*unhindered) {
                    let before = *hindered + just_enough * unhindered;
                    *hindered = (1.0 - share) * before + share * with_one_fewer;
                    with_one_fewer = before;
                }
            }
        }
    }

    pub fn row(&self, site: usize) -> Row<'_> {
        let (unhindered, hindered) = &self.sites[site];
        Row { unhindered, hindered, supplied: (1.0 - self.short).max(0.0) }
    }
}
