//! The exact method against a discrete-event simulation, which knows nothing of its formulas.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;

use super::*;

/// Each site's failures an hour and its shipping time.
const SITES: [(f64, f64); 3] = [(0.02, 30.0), (0.01, 80.0), (0.004, 200.0)];
const REPAIRED_ON_SITE: f64 = 0.25;
const SITE_REPAIR: f64 = 50.0;
const DEPOT_REPAIR: f64 = 300.0;
const HOURS: f64 = 8e6;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Failure(usize),
    Arrival(usize),
    RepairedAtDepot,
}

/// Repairs take exponential times, shipping a constant one.
fn simulate(stock: [u64; 4]) -> Vec<Served> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut agenda: BinaryHeap<_> = (0..3).map(|site| Reverse((0_u64, Event::Failure(site)))).collect();
    let (mut at_depot, mut queue) = (stock[0], VecDeque::new());
    // What each shelf holds, less what it owes.
    let mut net = [1, 2, 3].map(|place| stock[place] as i64);
    let (mut now, mut waited, mut failures, mut filled) = (0.0, [0.0; 3], [0.0; 3], [0.0; 3]);
    while let Some(Reverse((bits, event))) = agenda.pop().filter(|_| now < HOURS) {
        let time = f64::from_bits(bits);
        (0..3).for_each(|site| waited[site] += (time - now) * (-net[site]).max(0) as f64);
        now = time;
        let mut after = |hours: f64, event| agenda.push(Reverse(((now + hours).to_bits(), event)));
        match event {
            Event::Failure(site) => {
                after(random.sample::<f64, _>(Exp1) / SITES[site].0, event);
                failures[site] += 1.0;
                filled[site] += f64::from(net[site] > 0);
                net[site] -= 1;
                if random.random_bool(REPAIRED_ON_SITE) {
                    after(SITE_REPAIR * random.sample::<f64, _>(Exp1), Event::Arrival(site));
                } else {
                    after(DEPOT_REPAIR * random.sample::<f64, _>(Exp1), Event::RepairedAtDepot);
                    queue.push_back(site);
                }
            }
            Event::Arrival(site) => net[site] += 1,
            Event::RepairedAtDepot => at_depot += 1,
        }
        while let Some(site) = queue.pop_front_if(|_| at_depot > 0) {
            at_depot -= 1;
            after(SITES[site].1, Event::Arrival(site));
        }
    }
    (0..3).map(|site| Served { backorders: waited[site] / now, fill_rate: filled[site] / failures[site] }).collect()
}

#[test]
fn a_simulated_depot_agrees_with_the_exact_method_and_not_with_metric() {
    let sent = 1.0 - REPAIRED_ON_SITE;
    let sites = SITES.map(|(rate, shipping)| (rate * (REPAIRED_ON_SITE * SITE_REPAIR + sent * shipping), rate * sent));
    let network = echelon(0, DEPOT_REPAIR, &sites);
    for stock in [[7, 3, 2, 1], [3, 4, 2, 2]] {
        let simulated = simulate(stock);
        for (exact, simulated) in network.exactly(&stock).iter().zip(&simulated) {
            assert_close(simulated.backorders, exact.backorders, 0.05);
            assert_close(simulated.fill_rate, exact.fill_rate, 0.015);
        }
        let by_metric = network.sites[0].by_metric(network.shortage(stock[0]), &stock).backorders;
        assert!(by_metric < 0.9 * simulated[0].backorders, "{by_metric} {simulated:?}");
    }
}
