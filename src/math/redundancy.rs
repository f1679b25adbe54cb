//! Blocks of n equal units of which k must work.

use super::estimation::{gamma_tails, gamma_term, smallest_where};

const MAX_UNITS: u64 = 1_000_000;

/// Σ over i ≥ k of C(n,i)·r^i·(1−r)^(n−i).
pub fn reliability(r: f64, n: u64, k: u64) -> f64 {
    at_least(k, n, r, 1.0 - r)
}

/// The lowest unit reliability with which the block meets `target`.
pub fn unit_reliability_needed(target: f64, n: u64, k: u64) -> f64 {
    match target {
        _ if k == 0 || target <= 0.0 => 0.0,
        _ if k > n || target >= 1.0 => 1.0,
        _ => smallest_where(1.0, |r| meets(target, r, n, k, 0.0)),
    }
}

/// The fewest units with which the block meets `target`, if a million are enough.
pub fn units_needed(target: f64, r: f64, k: u64) -> Option<u64> {
    // Two units at 0.9 meet 0.99, though not in binary.
    let enough = |n| meets(target, r, n, k, 1e-13);
    if k > MAX_UNITS || (target >= 1.0 && r < 1.0 && k > 0) || !enough(MAX_UNITS) {
        return None;
    }
    let (mut low, mut high) = (k, MAX_UNITS);
    while low < high {
        let middle = low.midpoint(high);
        if enough(middle) { high = middle } else { low = middle + 1 }
    }
    Some(high)
}

fn meets(target: f64, r: f64, n: u64, k: u64, slack: f64) -> bool {
    if target < 0.5 || k == 0 {
        return reliability(r, n, k) >= target * (1.0 - slack);
    }
    let rounding = if slack > 0.0 { f64::EPSILON / 2.0 } else { 0.0 };
    at_least(n - k + 1, n, 1.0 - r, r) <= (1.0 - target) * (1.0 + slack) + rounding
}

/// MTBF·Σ over i from k to n of 1/i, with no repair.
pub fn mean_life(mtbf: f64, n: u64, k: u64) -> f64 {
    let summed = n.min(k.saturating_add(1000));
    let head: f64 = (k..=summed).rev().map(|i| 1.0 / i as f64).sum();
    // The rest by the midpoint rule and its first correction.
    let (from, to) = (summed as f64 + 0.5, n as f64 + 0.5);
    mtbf * (head + ((n - summed) as f64 / from).ln_1p() + (to.powi(-2) - from.powi(-2)) / 24.0)
}

/// The mean life of (MTBF, n, k) blocks in series: the integral of the product of their reliabilities.
pub fn series_mean_life(blocks: &[(f64, u64, u64)]) -> f64 {
    let mut width = blocks.iter().map(|&(mtbf, n, k)| mean_life(mtbf, n, k)).fold(f64::INFINITY, f64::min);
    if blocks.len() < 2 || !width.is_normal() {
        return width;
    }
    let (plain, redundant): (Vec<_>, Vec<_>) = blocks.iter().copied().partition(|&(_, n, k)| n == k);
    let rate: f64 = plain.iter().map(|&(mtbf, n, _)| n as f64 / mtbf).sum();
    if redundant.is_empty() {
        return 1.0 / rate;
    }
    let survival = |t: f64| {
        let block = |&(mtbf, n, k): &(f64, u64, u64)| at_least(k, n, (-t / mtbf).exp(), -(-t / mtbf).exp_m1());
        (-rate * t).exp() * redundant.iter().map(block).product::<f64>()
    };
    while width.is_normal() && survival(width) < 0.5 {
        width /= 2.0;
    }
    // The hazard only rises, so the curve falls at least exponentially from here on.
    let (tolerance, mut from, mut life) = (width * 1e-11, 0.0, 0.0);
    while width.is_normal() && survival(from) > 1e-14 {
        life += refine(&survival, from, from + width, lobatto(&survival, from, from + width), tolerance, 24);
        from += width;
        width = from;
    }
    life
}

fn refine(curve: &impl Fn(f64) -> f64, from: f64, to: f64, whole: f64, tolerance: f64, halvings: u32) -> f64 {
    let middle = from.midpoint(to);
    let (left, right) = (lobatto(curve, from, middle), lobatto(curve, middle, to));
    if halvings > 0 && (left + right - whole).abs() > tolerance {
        refine(curve, from, middle, left, tolerance, halvings - 1)
            + refine(curve, middle, to, right, tolerance, halvings - 1)
    } else {
        left + right
    }
}

/// The seven-point Gauss-Lobatto rule. It samples both ends, so it cannot miss a sudden drop.
fn lobatto(curve: &impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    const PAIRS: [(f64, f64); 3] =
        [(1.0, 1.0 / 21.0), (0.830223896278567, 0.276826047361566), (0.468848793470714, 0.431745381209863)];
    let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
    let pair = |(node, weight): (f64, f64)| {
        curve((middle - node * half).max(from)) * weight + curve(middle + node * half) * weight
    };
    half * (256.0 / 525.0 * curve(middle) + PAIRS.map(pair).iter().sum::<f64>())
}

/// P(X = k) among n trials, for k ≤ n. `p` and `q` add up to one: both are given so that neither loses digits.
pub fn binomial_mass(k: u64, n: u64, p: f64, q: f64) -> f64 {
    if n <= 30 {
        let ways = (0..k.min(n - k)).fold(1, |ways, i| ways * (n - i) / (i + 1));
        return ways as f64 * p.powi(k as i32) * q.powi((n - k) as i32);
    }
    let trials = n as f64;
    gamma_term(k as f64, trials * p) / gamma_term(trials, trials) * gamma_term((n - k) as f64, trials * q)
}

/// P(X ≥ k) among n trials, summed from the side where the terms shrink.
pub fn at_least(k: u64, n: u64, p: f64, q: f64) -> f64 {
    if k == 0 || k > n {
        return f64::from(u8::from(k == 0));
    } else if p <= 0.0 || q <= 0.0 {
        return f64::from(u8::from(q <= 0.0));
    }
    let variance = n as f64 * p * q;
    if variance > 1e9 {
        // Too many terms to sum: the normal law, corrected for skewness.
        let z = (k as f64 - 0.5 - n as f64 * p) / variance.sqrt();
        let z = z - (q - p) * (z * z - 1.0).min(1600.0) / (6.0 * variance.sqrt());
        let tail = gamma_tails(0.5, z * z / 2.0).1 / 2.0;
        return if z > 0.0 { tail } else { 1.0 - tail };
    }
    let past_the_mean = k as f64 * q > (n - k) as f64 * p;
    if past_the_mean { shrinking_tail(k, n, p, q) } else { 1.0 - shrinking_tail(n - k + 1, n, q, p) }
}

fn shrinking_tail(k: u64, n: u64, p: f64, q: f64) -> f64 {
    let (mut term, mut sum) = (binomial_mass(k, n, p, q), 0.0);
    let (mut successes, mut failures) = (k as f64, (n - k) as f64);
    while term > sum * 1e-18 {
        sum += term;
        successes += 1.0;
        term *= failures * p / (successes * q);
        failures -= 1.0;
    }
    sum.min(1.0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::{assert_close, seeded};

    #[test]
    fn reliabilities_match_the_sample_and_scipy() {
        for (r, n, k, expected) in [
            (0.9999, 2000, 2000, 0.8187225652655495),
            (0.75, 3, 1, 0.984375),
            (0.9, 4, 2, 0.9963),
            (0.5, 1_000_000, 500_500, 0.15889734568166486),
            (1e-9, 3, 2, 2.9999999980000005e-18),
            (0.3, 100, 90, 4.477482114901701e-36),
            (0.999, 1_000_000, 999_000, 0.5084093682207649),
            (0.5, u64::MAX, 1 << 63, 0.5),
            (1.0, 3, 3, 1.0),
            (0.0, 3, 1, 0.0),
        ] {
            assert_close(reliability(r, n, k), expected, 1e-11);
        }
    }

    #[test]
    fn needs_match_the_sample_and_scipy() {
        assert_close(unit_reliability_needed(0.9, 2000, 2000), 0.9999473211297515, 1e-14);
        assert_close(unit_reliability_needed(0.99, 3, 1), 0.7845565309968117, 1e-14);
        assert_close(unit_reliability_needed(0.999, 1000, 900), 0.9262054658081036, 1e-13);
        assert_eq!(units_needed(0.999, 0.75, 1), Some(5));
    }

    #[test]
    fn a_target_met_exactly_needs_no_more_units() {
        assert_eq!([0.9, 0.99, 0.999, 0.999_999].map(|target| units_needed(target, 0.9, 1)), [1, 2, 3, 6].map(Some));
        assert_eq!(units_needed(0.91, 0.7, 1), Some(2));
        assert_eq!(units_needed(1.0, 1.0, 3), Some(3));
    }

    #[test]
    fn some_targets_are_out_of_reach() {
        assert_eq!([units_needed(1.0, 0.9, 1), units_needed(0.5, 0.0, 1), units_needed(0.9, 1e-9, 1)], [None; 3]);
    }

    #[test]
    fn mean_lives_match_closed_forms_and_mpmath() {
        assert_close(mean_life(600.0, 3, 2), 500.0, 1e-14);
        assert_close(mean_life(1.0, 1_000_000, 1), 14.392726722865724, 1e-13);
        assert_close(series_mean_life(&[(100.0, 1, 1), (200.0, 2, 2)]), 50.0, 1e-14);
        let blocks = [(1000.0, 3, 2), (5000.0, 2, 1), (300.0, 40, 5), (2e4, 2, 2)];
        assert_close(series_mean_life(&blocks), 499.9082527245657, 1e-10);
    }

    #[test]
    fn thousands_of_pairs_match_their_recurrence() {
        // The mean life of m pairs is ∫ (1−u²)^m/(1−u) du = J(m−1) + 1/(2m), with J Wallis's integral.
        let wallis: f64 = (1..2000).map(|i| f64::from(2 * i) / f64::from(2 * i + 1)).product();
        assert_close(series_mean_life(&[(1.0, 2, 1); 2000]), wallis + 1.0 / 4000.0, 1e-10);
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn a_block_that_never_fails_leaves_the_mean_life_alone(k in 1u64..3000, spare in 0u64..3000) {
            let found = series_mean_life(&[(70.0, k + spare, k), (1e30, 2, 1)]);
            assert_close(found, mean_life(70.0, k + spare, k), 1e-10);
        }

        #[test]
        fn the_needed_reliability_meets_the_target(target in 0.001..0.999, k in 1u64..60, spare in 0u64..60) {
            assert_close(reliability(unit_reliability_needed(target, k + spare, k), k + spare, k), target, 1e-11);
        }
    }
}
