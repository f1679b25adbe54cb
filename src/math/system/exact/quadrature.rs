//! The mean over the mission of values that move fast at first.

use super::NotExact;

/// The positive nodes of the 8-point Gauss–Legendre rule, with their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];
/// What halving a panel may change in a mean. The halves, which are kept, are far more accurate than that.
const TOLERANCE: f64 = 1e-10;
/// As a share of the mission. Nothing shorter can weigh on a mean.
const SHORTEST_PANEL: f64 = 1e-12;

type Values = Result<Vec<f64>, NotExact>;

/// The mean of the probabilities `at(t)` from 0 to `end`. Nothing in them is quicker than the rate `fastest`.
pub fn mean(at: &mut impl FnMut(f64) -> Values, end: f64, fastest: f64) -> Values {
    let mut at_share = |share: f64| at(share * end);
    // Panels that shrink towards 0 miss no time scale.
    let mut panels = Vec::new();
    let mut to = 1.0;
    while to > 0.0 {
        let from = if to * end * fastest > 1.0 && to > SHORTEST_PANEL { to / 4.0 } else { 0.0 };
        panels.push((from, to, gauss(&mut at_share, from, to)?));
        to = from;
    }
    let mut means = Vec::new();
    while let Some((from, to, whole)) = panels.pop() {
        let middle = f64::midpoint(from, to);
        let (left, right) = (gauss(&mut at_share, from, middle)?, gauss(&mut at_share, middle, to)?);
        let mut errors = whole.iter().zip(&left).zip(&right).map(|((whole, left), right)| left + right - whole);
        if errors.any(|error| error.abs() > TOLERANCE) {
            panels.extend([(from, middle, left), (middle, to, right)]);
        } else {
            accumulate(&mut means, 1.0, &left);
            accumulate(&mut means, 1.0, &right);
        }
    }
    Ok(means.into_iter().map(|mean| mean.min(1.0)).collect())
}

fn gauss(at: &mut impl FnMut(f64) -> Values, from: f64, to: f64) -> Values {
    let (middle, half) = (f64::midpoint(from, to), (to - from) / 2.0);
    let mut integrals = Vec::new();
    for (node, weight) in GAUSS {
        accumulate(&mut integrals, weight * half, &at(middle - node * half)?);
        accumulate(&mut integrals, weight * half, &at(middle + node * half)?);
    }
    Ok(integrals)
}

fn accumulate(sums: &mut Vec<f64>, weight: f64, values: &[f64]) {
    sums.resize(values.len(), 0.0);
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}
