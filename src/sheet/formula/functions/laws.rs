//! Probability laws, under their old and new names.

use std::f64::consts::TAU;

use statrs::function::beta::{checked_beta_reg, checked_ln_beta};

use super::Body::{Law, Numeric};
use super::Function;
use crate::math::estimation::{
    MAX_SHAPE, chi_square_quantile, chi_square_upper_quantile, gamma_tails, gamma_term, normal_quantile, smallest_where,
};
use crate::math::poisson;
use crate::math::redundancy::{at_least, binomial_mass};
use crate::sheet::formula::datum::{Evaluated, require, unsupported};

/// The tails summed by a search for a quantile.
const SEARCH: usize = 64;
/// Past this, statrs's incomplete beta function stops short of converging.
const MAX_BETA_SHAPES: f64 = 2e4;

pub fn find(name: &str) -> Option<Function> {
    Some(match name {
        "POISSON" | "POISSON.DIST" => (3..=3, Law(1, |x| poisson_law(x[0], x[1], x[2] != 0.0))),
        "BINOMDIST" | "BINOM.DIST" => (4..=4, Law(1, |x| binomial(x[0], x[1], x[2], x[3] != 0.0))),
        "CRITBINOM" | "BINOM.INV" => (3..=3, Law(SEARCH, |x| binomial_quantile(x[0], x[1], x[2]))),
        "NEGBINOMDIST" => (3..=3, Law(1, |x| negative_binomial(x[0], x[1], x[2], false))),
        "NEGBINOM.DIST" => (4..=4, Law(1, |x| negative_binomial(x[0], x[1], x[2], x[3] != 0.0))),
        "EXPONDIST" | "EXPON.DIST" => (3..=3, Numeric(|x| exponential(x[0], x[1], x[2] != 0.0))),
        "WEIBULL" | "WEIBULL.DIST" => (4..=4, Numeric(|x| weibull(x[0], x[1], x[2], x[3] != 0.0))),
        "GAMMADIST" | "GAMMA.DIST" => (4..=4, Law(1, |x| gamma(x[0], x[1], x[2], x[3] != 0.0))),
        "GAMMAINV" | "GAMMA.INV" => (3..=3, Law(SEARCH, |x| gamma_quantile(x[0], x[1], x[2]))),
        "CHISQ.DIST" => (3..=3, Law(1, |x| gamma(x[0], half_degrees(x[1])?, 2.0, x[2] != 0.0))),
        "CHIDIST" | "CHISQ.DIST.RT" => (2..=2, Law(1, |x| chi_square_upper(x[0], x[1]))),
        "CHISQ.INV" => (2..=2, Law(SEARCH, |x| gamma_quantile(x[0], half_degrees(x[1])?, 2.0))),
        "CHIINV" | "CHISQ.INV.RT" => (2..=2, Law(SEARCH, |x| chi_square_upper_inverse(x[0], x[1]))),
        "BETADIST" => (3..=5, Law(1, |x| beta(x[0], x[1], x[2], true, &x[3..]))),
        "BETA.DIST" => (4..=6, Law(1, |x| beta(x[0], x[1], x[2], x[3] != 0.0, &x[4..]))),
        "BETAINV" | "BETA.INV" => (3..=5, Law(SEARCH, |x| beta_quantile(x[0], x[1], x[2], &x[3..]))),
        "NORMSDIST" => (1..=1, Numeric(|x| normal(x[0], 0.0, 1.0, true))),
        "NORM.S.DIST" => (2..=2, Numeric(|x| normal(x[0], 0.0, 1.0, x[1] != 0.0))),
        "NORMDIST" | "NORM.DIST" => (4..=4, Numeric(|x| normal(x[0], x[1], x[2], x[3] != 0.0))),
        "NORMSINV" | "NORM.S.INV" => (1..=1, Numeric(|x| Ok(normal_quantile(x[0])))),
        "NORMINV" | "NORM.INV" => {
            (3..=3, Numeric(|x| require(x[2] > 0.0).map(|()| x[1] + x[2] * normal_quantile(x[0]))))
        }
        _ => return None,
    })
}

fn within_reach(parameter: f64, limit: f64) -> Evaluated<f64> {
    if parameter <= limit { Ok(parameter) } else { unsupported("a probability law with so large a parameter") }
}

fn count(x: f64) -> Evaluated<u64> {
    require(x >= 0.0)?;
    Ok(within_reach(x, 1e15)? as u64)
}

fn is_probability(p: f64) -> bool {
    (0.0..=1.0).contains(&p)
}

/// Where Excel's documents and its versions disagree.
fn off_the_edges(p: f64) -> Evaluated<()> {
    require(is_probability(p))?;
    if p == 0.0 || p == 1.0 { unsupported("this law at a probability of 0 or 1") } else { Ok(()) }
}

fn poisson_law(x: f64, mean: f64, cumulative: bool) -> Evaluated<f64> {
    require(mean >= 0.0)?;
    let (x, mean) = (count(x)?, within_reach(mean, poisson::MAX_MEAN)?);
    Ok(if cumulative { poisson::tails(x, mean).at_most } else { poisson::mass(x, mean) })
}

fn binomial(successes: f64, trials: f64, p: f64, cumulative: bool) -> Evaluated<f64> {
    let (k, n) = (count(successes)?, count(within_reach(trials, MAX_SHAPE)?)?);
    require(k <= n && is_probability(p))?;
    Ok(if cumulative { at_least(n - k, n, 1.0 - p, p) } else { binomial_mass(k, n, p, 1.0 - p) })
}

fn binomial_quantile(trials: f64, p: f64, level: f64) -> Evaluated<f64> {
    let n = count(within_reach(trials, MAX_SHAPE)?)?;
    off_the_edges(p).and(off_the_edges(level))?;
    let (mut low, mut high) = (0, n);
    while low < high {
        let middle = u64::midpoint(low, high);
        if at_least(n - middle, n, 1.0 - p, p) >= level * (1.0 - 1e-14) { high = middle } else { low = middle + 1 }
    }
    Ok(low as f64)
}

fn negative_binomial(failures: f64, successes: f64, p: f64, cumulative: bool) -> Evaluated<f64> {
    let (failures, k) = (count(within_reach(failures, MAX_SHAPE)?)?, count(within_reach(successes, MAX_SHAPE)?)?);
    require(k >= 1).and(off_the_edges(p))?;
    let n = failures + k;
    Ok(if cumulative { at_least(k, n, p, 1.0 - p) } else { p * binomial_mass(k - 1, n - 1, p, 1.0 - p) })
}

fn exponential(x: f64, rate: f64, cumulative: bool) -> Evaluated<f64> {
    require(x >= 0.0 && rate > 0.0)?;
    Ok(if cumulative { -(-rate * x).exp_m1() } else { rate * (-rate * x).exp() })
}

/// A density at the end of its range is zero for a shape over one. Otherwise Excel's answer is its own.
fn density_at_edge(shape: f64) -> Evaluated<f64> {
    if shape > 1.0 { Ok(0.0) } else { unsupported("a density at the end of its range") }
}

fn weibull(x: f64, shape: f64, scale: f64, cumulative: bool) -> Evaluated<f64> {
    require(x >= 0.0 && shape > 0.0 && scale > 0.0)?;
    let hazard = (x / scale).powf(shape);
    match cumulative {
        true => Ok(-(-hazard).exp_m1()),
        false if x == 0.0 => density_at_edge(shape),
        false => Ok(shape / x * hazard * (-hazard).exp()),
    }
}

fn gamma(x: f64, shape: f64, scale: f64, cumulative: bool) -> Evaluated<f64> {
    require(x >= 0.0 && within_reach(shape, MAX_SHAPE)? > 0.0 && scale > 0.0)?;
    match cumulative {
        true => Ok(gamma_tails(shape, x / scale).0),
        false if x == 0.0 => density_at_edge(shape),
        false => Ok(gamma_term(shape, x / scale) * shape / x),
    }
}

fn gamma_quantile(p: f64, shape: f64, scale: f64) -> Evaluated<f64> {
    require(is_probability(p) && shape > 0.0 && scale > 0.0)?;
    Ok(chi_square_quantile(p, 2.0 * shape) * scale / 2.0)
}

fn half_degrees(degrees: f64) -> Evaluated<f64> {
    require((1.0..=1e10).contains(&degrees))?;
    within_reach(degrees.trunc() / 2.0, MAX_SHAPE)
}

fn chi_square_upper(x: f64, degrees: f64) -> Evaluated<f64> {
    require(x >= 0.0)?;
    Ok(gamma_tails(half_degrees(degrees)?, x / 2.0).1)
}

fn chi_square_upper_inverse(p: f64, degrees: f64) -> Evaluated<f64> {
    require(is_probability(p))?;
    Ok(chi_square_upper_quantile(p, 2.0 * half_degrees(degrees)?))
}

/// The start and the width of a beta law's range, once its parameters are checked.
fn beta_range(a: f64, b: f64, bounds: &[f64]) -> Evaluated<(f64, f64)> {
    let (low, high) = (*bounds.first().unwrap_or(&0.0), *bounds.get(1).unwrap_or(&1.0));
    if high == 0.0 {
        return unsupported("a beta law whose upper bound is zero or omitted");
    }
    require(a > 0.0 && b > 0.0 && low < high)?;
    within_reach(a + b, if a.fract() == 0.0 && b.fract() == 0.0 { MAX_SHAPE } else { MAX_BETA_SHAPES })?;
    Ok((low, high - low))
}

fn beta_below(x: f64, a: f64, b: f64) -> f64 {
    if a.fract() == 0.0 && b.fract() == 0.0 {
        return at_least(a as u64, (a + b) as u64 - 1, x, 1.0 - x);
    }
    checked_beta_reg(a, b, x).unwrap_or(f64::NAN)
}

fn beta(x: f64, a: f64, b: f64, cumulative: bool, bounds: &[f64]) -> Evaluated<f64> {
    let (low, width) = beta_range(a, b, bounds)?;
    let x = (x - low) / width;
    require(is_probability(x))?;
    if cumulative {
        return Ok(beta_below(x, a, b));
    } else if x == 0.0 || x == 1.0 {
        return density_at_edge(if x == 0.0 { a } else { b });
    }
    within_reach(a + b, MAX_BETA_SHAPES)?;
    let ln_beta = checked_ln_beta(a, b).unwrap_or(f64::NAN);
    Ok(((a - 1.0) * x.ln() + (b - 1.0) * (-x).ln_1p() - ln_beta).exp() / width)
}

fn beta_quantile(p: f64, a: f64, b: f64, bounds: &[f64]) -> Evaluated<f64> {
    let (low, width) = beta_range(a, b, bounds)?;
    off_the_edges(p)?;
    Ok(low + width * smallest_where(1.0, |x| beta_below(x, a, b) >= p))
}

fn normal(x: f64, mean: f64, deviation: f64, cumulative: bool) -> Evaluated<f64> {
    require(deviation > 0.0)?;
    let z = (x - mean) / deviation;
    if !cumulative {
        return Ok((-z * z / 2.0).exp() / (deviation * TAU.sqrt()));
    }
    // statrs's erfc has only ten digits.
    let tail = gamma_tails(0.5, z * z / 2.0).1 / 2.0;
    Ok(if z < 0.0 { tail } else { 1.0 - tail })
}
