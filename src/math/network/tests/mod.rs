//! What the network's tests share, and its reference figures.

mod enumerated;
mod simulated;

use statrs::distribution::{Binomial, Discrete, Poisson};

use super::*;
use crate::math::testing::assert_close;

/// A depot at place `depot`, and after it a site for each pair of an a and a demand on the depot.
fn echelon(depot: usize, turnaround: f64, sites: &[(f64, f64)]) -> Echelon {
    let demand: f64 = sites.iter().map(|(_, demand)| demand).sum();
    let site = |(index, &(on_the_way, own)): (usize, &(f64, f64))| Site {
        place: depot + 1 + index,
        on_the_way,
        share: if demand > 0.0 { own / demand } else { 0.0 },
        has_shelf: true,
        cushion: 2.0 + 3.0 * index as f64,
    };
    Echelon { depot, in_repair: demand * turnaround, sites: sites.iter().enumerate().map(site).collect() }
}

/// The law of X at a site, by the three sums of its definition.
fn on_order(echelon: &Echelon, site: &Site, depot_stock: u64, count: u64) -> Vec<f64> {
    let poisson = |mean: f64, k: u64| Poisson::new(mean).map_or(f64::from(k == 0), |law| law.pmf(k));
    let mut owed = vec![0.0; count as usize];
    for in_repair in 0..count {
        let waiting = in_repair.saturating_sub(depot_stock);
        let own = Binomial::new(site.share, waiting).unwrap();
        (0..=waiting).for_each(|k| owed[k as usize] += poisson(echelon.in_repair, in_repair) * own.pmf(k));
    }
    (0..count).map(|total| (0..=total).map(|k| owed[k as usize] * poisson(site.on_the_way, total - k)).sum()).collect()
}

fn excess(law: &[f64], stock: u64) -> f64 {
    (0..).zip(law).map(|(count, chance): (u64, _)| count.saturating_sub(stock) as f64 * chance).sum()
}

/// Four bases of 45 units: Rossetti's textbook prints 1.6218 by METRIC and 1.9259 by VARI-METRIC.
#[test]
fn the_textbook_example_has_its_three_figures() {
    let demand = 45.0 / 8760.0;
    let bases = echelon(0, 1440.0, &[(demand * (0.3 * 720.0 + 0.7 * 240.0), demand * 0.7); 4]);
    let (stock, depot) = ([16, 4, 4, 4, 4], bases.shortage(16));
    assert_close(4.0 * bases.sites[0].by_metric(depot, &stock).backorders, 1.6218, 4e-5);
    assert_close(4.0 * bases.sites[0].by_vari_metric(depot, &stock).backorders, 1.9259, 4e-5);
    assert_close(bases.exactly(&stock).iter().map(|served| served.backorders).sum(), 1.932_064_848_972_039, 1e-12);
}

#[test]
fn the_descent_gives_the_sums_of_the_definition() {
    for (turnaround, sites) in
        [(3.0, [(0.4, 2.0), (1.5, 0.5)]), (40.0, [(0.0, 1.0), (9.0, 1.5)]), (1.0, [(0.2, 0.0); 2])]
    {
        let network = echelon(0, turnaround, &sites);
        for stock in [[0, 0, 1], [2, 1, 3], [95, 6, 14], [110, 30, 2]] {
            for (site, served) in network.sites.iter().zip(network.exactly(&stock)) {
                let (law, held) = (on_order(&network, site, stock[0], 230), stock[site.place]);
                assert!((served.backorders - excess(&law, held)).abs() < 1e-11, "{stock:?} {served:?}");
                assert!((served.fill_rate - law[..held as usize].iter().sum::<f64>()).abs() < 1e-11);

                let (depot, mean) = (network.shortage(stock[0]), excess(&law, 0));
                let variance: f64 =
                    (0..).zip(&law).map(|(count, chance)| (f64::from(count) - mean).powi(2) * chance).sum();
                assert!((site.mean(depot) - mean).abs() < 1e-10 && (site.variance(depot) - variance).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn a_long_pipeline_with_no_depot_stock_is_poisson() {
    let network = echelon(0, 5000.0, &[(30.0, 1.0), (10.0, 2.0)]);
    let served = network.exactly(&[0, 5100, u64::MAX]);
    assert_close(served[0].backorders, poisson::tails(5100, 5030.0).mean_excess, 1e-9);
    assert_eq!(served[1], Served { backorders: 0.0, fill_rate: 1.0 });
}
