//! A bound on every stock under an availability, and the range of each site's loss in any that could be better.
//!
//! The fleet's availability is Σ w·exp(−L), which is no sum over the items. But spend + worth·unavailability is a
//! constant plus one term for each site, if each site bears a part of the regret of every depot stock and is let choose
//! that stock by itself. The least of a site's term, given its loss L, is bounded by a line for each price put on L.

use rayon::prelude::*;

use super::ladders::{EchelonLadder, ItemLadder, Measure};
use super::planner::{Planner, least};

/// The prices put on a site's loss, as multiples of the planner's. They rise from 0, and are closest about 1.
const FACTORS: [f64; 19] =
    [0.0, 0.0001, 0.001, 0.006, 0.025, 0.1, 0.3, 0.5, 0.75, 0.88, 0.95, 0.985, 1.0, 1.015, 1.05, 1.12, 1.3, 2.0, 5.0];
const USUAL: usize = 12;

type Lines = [f64; FACTORS.len()];

/// The least spend + worth·shortfall of any stock is at least a constant plus a term for each place.
pub struct Ranges {
    constant: f64,
    terms: Vec<Term>,
    /// The most that each place can lose.
    pub widest: Vec<(f64, f64)>,
}

/// Adds each site's lines to those of its place, and returns the echelon's constant. `parts` share out the regrets.
fn add_echelon(
    ladder: &EchelonLadder,
    measure: &Measure,
    (price, worth): (f64, f64),
    parts: &[f64],
    sums: &mut [Lines],
) -> f64 {
    let (sites, mut descent) = (&ladder.echelon.sites, ladder.descent());
    let shares: f64 = sites.iter().map(|site| parts[site.place]).sum();
    let (mut lines, mut constant) = (vec![[f64::INFINITY; FACTORS.len()]; sites.len()], f64::INFINITY);
    let part = |index: usize| if shares > 0.0 { parts[sites[index].place] / shares } else { 1.0 / sites.len() as f64 };
    let mut own = vec![[0.0; FACTORS.len()]; sites.len()];
    for stock in (0..ladder.is_tried.len() as u64).rev() {
        descent.lower_to(stock);
        for (index, (site, own)) in sites.iter().zip(&mut own).enumerate() {
            let (penalty, row) = (measure.of(site, worth), descent.row(index));
            *own = FACTORS.map(|factor| penalty.times(factor).least_with_spares(row, price));
        }
        let value = price * stock as f64 + own.iter().map(|own| own[USUAL]).sum::<f64>();
        constant = constant.min(value);
        for (index, (lines, own)) in lines.iter_mut().zip(&own).enumerate() {
            let borne = part(index) * value - own[USUAL];
            lines.iter_mut().zip(own).for_each(|(line, own)| *line = line.min(own + borne));
        }
    }
    for (index, (site, lines)) in sites.iter().zip(lines).enumerate() {
        sums[site.place].iter_mut().zip(lines).for_each(|(sum, line)| *sum += line - part(index) * constant);
    }
    constant
}

/// A site's term, by its loss. It is concave between two corners.
struct Term {
    lines: Lines,
    /// The planner's price of the loss, and the price of the whole of the site's availability.
    usual: f64,
    whole: f64,
}

impl Term {
    fn at(&self, loss: f64) -> f64 {
        let lines = self.lines.iter().zip(FACTORS).map(|(line, factor)| line - factor * self.usual * loss);
        lines.fold(f64::NEG_INFINITY, f64::max) - self.whole * (-loss).exp_m1()
    }

    /// In order, from one end of a range to the other.
    fn corners(&self, (low, high): (f64, f64)) -> Vec<f64> {
        let crossing = |k: usize| (self.lines[k] - self.lines[k - 1]) / ((FACTORS[k] - FACTORS[k - 1]) * self.usual);
        let inner = (1..FACTORS.len()).map(crossing).filter(|loss| (low..high).contains(loss));
        let mut corners: Vec<f64> = inner.chain([low, high]).collect();
        corners.sort_by(f64::total_cmp);
        corners
    }

    /// Outside this range, it is over `highest`.
    fn range(&self, corners: &[f64], highest: f64) -> (f64, f64) {
        let edge = |mut inside: f64, mut outside: f64| {
            for _ in 0..60 {
                let middle = f64::midpoint(inside, outside);
                *(if self.at(middle) <= highest { &mut inside } else { &mut outside }) = middle;
            }
            outside
        };
        let is_inside = |loss: &f64| self.at(*loss) <= highest;
        let first = corners.iter().position(is_inside).unwrap_or(0);
        let last = corners.iter().rposition(is_inside).unwrap_or(corners.len() - 1);
        let (before, after) = (corners[first.saturating_sub(1)], corners[(last + 1).min(corners.len() - 1)]);
        (edge(corners[first], before), edge(corners[last], after))
    }
}

/// `ceilings` are the weights w. The bound is closest where the places lose `lost`.
pub fn of(planner: &Planner, ceilings: &[f64], lost: &[f64], worth: f64) -> Ranges {
    let Planner { ladders, measure, places, .. } = planner;
    // Any parts give a bound. The sites that lose most are the nearest to being given up, so they need the most holding.
    let parts: Vec<f64> = ceilings.iter().zip(lost).map(|(ceiling, lost)| ceiling * lost * lost).collect();
    let of_item = |ladder: &ItemLadder| {
        let (tariff, mut lines) = (ladder.tariff(worth), vec![[0.0; FACTORS.len()]; *places]);
        let echelons = ladder
            .echelons
            .iter()
            .map(|echelon| add_echelon(echelon, measure, (tariff.price, worth), &parts, &mut lines));
        (tariff.constant + echelons.sum::<f64>(), lines)
    };
    let each: Vec<(f64, Vec<Lines>)> = ladders.par_iter().map(of_item).collect();
    let (mut usual, mut most) = (vec![0.0; *places], vec![0.0; *places]);
    for echelon in ladders.iter().flat_map(|ladder| &ladder.candidate.echelons) {
        for site in &echelon.sites {
            usual[site.place] = measure.of(site, worth).weight;
            most[site.place] += (site.most_on_order(echelon.in_repair) / site.cushion).ln_1p();
        }
    }
    let sum = |place: usize| std::array::from_fn(|line| each.iter().map(|(_, lines)| lines[place][line]).sum());
    Ranges {
        constant: each.iter().map(|(constant, _)| constant).sum(),
        terms: (0..*places)
            .map(|place| Term { lines: sum(place), usual: usual[place], whole: worth * ceilings[place] })
            .collect(),
        widest: most.into_iter().map(|most| (0.0, most)).collect(),
    }
}

impl Ranges {
    /// Narrows `losses` to where spend + worth·shortfall could be `reached` at most. Returns the least that it can be.
    pub fn narrow(&self, losses: &mut [(f64, f64)], reached: f64) -> f64 {
        let corners: Vec<Vec<f64>> =
            self.terms.iter().zip(&*losses).map(|(term, range)| term.corners(*range)).collect();
        let lowest =
            |(term, corners): (&Term, &Vec<f64>)| least(&corners.iter().map(|loss| term.at(*loss)).collect::<Vec<_>>());
        let lowest: Vec<f64> = self.terms.iter().zip(&corners).map(lowest).collect();
        let least = self.constant + lowest.iter().sum::<f64>();
        let slack = (reached - least).max(0.0) + 1e-11 * reached;
        for (place, range) in losses.iter_mut().enumerate() {
            *range = self.terms[place].range(&corners[place], lowest[place] + slack);
        }
        least - 1e-13 * reached
    }
}
