//! The Weibull law fitted by maximum likelihood to lives that may be censored, truncated, or known between two ages.

use super::estimation::normal_quantile;
use super::solve::{crossing, least, root};

/// −ln(0.9): the cumulative hazard by which a tenth have failed.
pub const HAZARD_OF_B10: f64 = 0.105_360_515_657_826_3;

/// Units that share a history.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Life {
    /// Their age when they came under observation.
    pub entry: f64,
    /// The last age at which they were known to work.
    pub last_up: f64,
    /// The age by which they had failed. It is `last_up` for a failure that was seen to happen.
    pub failed_by: Option<f64>,
    pub count: f64,
}

impl Life {
    /// The age reached, where a failure between two ages counts halfway.
    pub fn middle(&self) -> f64 {
        self.failed_by.map_or(self.last_up, |age| f64::midpoint(self.last_up, age))
    }
}

/// With its two-sided likelihood-ratio bounds. One that the data do not set is 0 or infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    /// Under 1 the failure rate falls, and over 1 it rises.
    pub shape: Estimate,
    pub scale: Estimate,
    pub b10: Estimate,
    /// The bounds that take ln(shape) as normal, with the observed information.
    pub asymptotic_shape: (f64, f64),
}

impl Fit {
    pub fn hazard(&self, age: f64) -> f64 {
        (age / self.scale.value).powf(self.shape.value)
    }

    pub fn allows_a_constant_rate(&self) -> bool {
        (self.shape.low..=self.shape.high).contains(&1.0)
    }
}

/// The cumulative hazard is rate·age^shape. Ages are logarithms, relative to the longest so that no power overflows.
struct Likelihood {
    /// Each age that was outlived, with its count. An age of entry counts against.
    outlived: Vec<(f64, f64)>,
    /// The failures that were seen to happen, and the sum of their ages.
    exact: (f64, f64),
    /// The two ends of each interval, and its count.
    intervals: Vec<((f64, f64), f64)>,
}

/// The likelihood at one shape, as a function of ln(rate).
struct Section<'a> {
    of: &'a Likelihood,
    shape: f64,
    /// Σ age^shape, and its slope in the shape.
    exposure: (f64, f64),
    /// The same across each interval, with its count.
    widths: Vec<(f64, f64, f64)>,
}

/// Adds up the counts of equal keys.
fn merged<K: PartialOrd + Copy>(mut all: Vec<(K, f64)>) -> Vec<(K, f64)> {
    all.sort_unstable_by(|one, other| one.0.partial_cmp(&other.0).unwrap_or(std::cmp::Ordering::Equal));
    let same = all.chunk_by(|one, other| one.0 == other.0);
    same.map(|same| (same[0].0, same.iter().map(|(_, count)| count).sum())).collect()
}

impl Likelihood {
    fn new(lives: &[Life], ln_longest: f64) -> Self {
        let ln = |age: f64| age.ln() - ln_longest;
        let outlived = lives.iter().flat_map(|life| [(life.last_up, life.count), (life.entry, -life.count)]);
        let outlived = merged(outlived.filter(|(age, _)| *age > 0.0).collect());
        let (mut exact, mut intervals) = ((0.0, 0.0), Vec::new());
        for life in lives {
            match life.failed_by {
                Some(age) if age > life.last_up => intervals.push(((ln(life.last_up), ln(age)), life.count)),
                Some(age) => exact = (exact.0 + life.count, exact.1 + life.count * ln(age)),
                None => {}
            }
        }
        let outlived = outlived.into_iter().map(|(age, count)| (ln(age), count)).collect();
        Self { outlived, exact, intervals: merged(intervals) }
    }

    fn at(&self, ln_shape: f64) -> Section<'_> {
        let shape = ln_shape.exp();
        let power =
            |age: f64| Some((shape * age).exp()).filter(|power| *power > 0.0).map_or((0.0, 0.0), |p| (p, p * age));
        let exposure = self.outlived.iter().fold((0.0, 0.0), |sum, &(age, count)| {
            let (power, slope) = power(age);
            (sum.0 + count * power, sum.1 + count * slope)
        });
        let width = |&((from, to), count): &((f64, f64), f64)| {
            let (from, to) = (power(from), power(to));
            (to.0 - from.0, to.1 - from.1, count)
        };
        Section { of: self, shape, exposure, widths: self.intervals.iter().map(width).collect() }
    }
}

impl Section<'_> {
    fn height(&self, ln_rate: f64) -> f64 {
        let (rate, (exact, ages)) = (ln_rate.exp(), self.of.exact);
        let within: f64 = self.widths.iter().map(|(width, _, count)| count * (-(-rate * width).exp_m1()).ln()).sum();
        exact * (self.shape.ln() + ln_rate) + self.shape * ages - rate * self.exposure.0 + within
    }

    /// NaN if no rate is best.
    fn best_rate(&self) -> f64 {
        let failures = self.of.exact.0 + self.widths.iter().map(|(.., count)| count).sum::<f64>();
        let most = (failures / self.exposure.0).ln();
        let slope = |ln_rate: f64| {
            let rate = ln_rate.exp();
            let within = self.widths.iter().map(|(width, _, count)| count * rate * width / (rate * width).exp_m1());
            self.of.exact.0 - rate * self.exposure.0 + within.sum::<f64>()
        };
        if self.widths.is_empty() { most } else { root(most, 1.0, slope).unwrap_or(f64::NAN) }
    }

    /// The slope in ln(shape), at the best rate.
    fn score(&self) -> f64 {
        let (rate, (exact, ages)) = (self.best_rate().exp(), self.of.exact);
        let within = self.widths.iter().map(|(width, slope, count)| count * rate * slope / (rate * width).exp_m1());
        exact + self.shape * (ages - rate * self.exposure.1 + within.sum::<f64>())
    }

    /// The ln(age) at which the hazard reaches `hazard`, for the rate on one `side` of the best whose height is `floor`.
    fn age_on_contour(&self, hazard: f64, floor: f64, side: f64) -> f64 {
        let best = self.best_rate();
        let above = |ln_rate: f64| self.height(ln_rate) - floor;
        let ln_rate = crossing((best, above(best).max(0.0)), side / 2.0, above).unwrap_or(side * f64::INFINITY);
        (hazard.ln() - ln_rate) / self.shape
    }
}

/// There is no fit with under two distinct failures, with one at age zero, or where the likelihood has no peak.
pub fn fit(lives: &[Life], confidence: f64) -> Option<Fit> {
    let failed = || lives.iter().filter_map(|life| Some((life.last_up, life.failed_by?, life.count)));
    let first = failed().next()?;
    failed().find(|other| (other.0, other.1) != (first.0, first.1))?;
    let longest = lives.iter().map(|life| life.failed_by.unwrap_or(life.last_up)).fold(0.0, f64::max);
    if !longest.is_finite() || failed().any(|(_, age, _)| age <= 0.0) {
        return None;
    }
    let likelihood = Likelihood::new(lives, longest.ln());
    let score = |ln_shape: f64| if ln_shape < LEAST_LN_SHAPE { f64::NAN } else { likelihood.at(ln_shape).score() };
    let ln_shape = root(0.0, 0.25, score)?;
    let peak = likelihood.at(ln_shape);
    let ln_rate = peak.best_rate();
    let error = (2e-5 / (score(ln_shape - 1e-5) - score(ln_shape + 1e-5))).sqrt();

    let z = -normal_quantile((1.0 - confidence) / 2.0);
    let widening = small_sample_factor(lives, failed().map(|(.., count)| count).sum());
    let drop = widening * z * z / 2.0;
    let floor = peak.height(ln_rate) - drop;
    let [low, high] = [-1.0, 1.0].map(|side: f64| {
        let above = |ln_shape: f64| {
            let section = likelihood.at(ln_shape.max(LEAST_LN_SHAPE));
            section.height(section.best_rate()) - floor
        };
        crossing((ln_shape, drop), side * (z * error).min(0.5), above).unwrap_or(side * f64::INFINITY)
    });
    let age = |hazard: f64| {
        let shapes = (low.max(LEAST_LN_SHAPE), high.min(ln_shape + 5.0));
        let farthest =
            |side: f64| side * least(shapes, |at| side * likelihood.at(at).age_on_contour(hazard, floor, side));
        let [value, low, high] = [(hazard.ln() - ln_rate) / peak.shape, farthest(1.0), farthest(-1.0)];
        let [value, low, high] = [value, low, high].map(|age| (age + longest.ln()).exp());
        Estimate { value, low, high }
    };
    let fit = Fit {
        shape: Estimate { value: peak.shape, low: low.exp(), high: high.exp() },
        scale: age(1.0),
        b10: age(HAZARD_OF_B10),
        asymptotic_shape: ((ln_shape - z * error).exp(), (ln_shape + z * error).exp()),
    };
    (fit.scale.value.is_finite() && error.is_finite()).then_some(fit)
}

/// A shape of 0.001. Under it, the powers of all ages are too near 1 to tell apart.
const LEAST_LN_SHAPE: f64 = -6.9;

/// With few failures, twice the fall of the log-likelihood runs above its χ² law by about this factor (Bartlett's
/// correction). The excess is larger where a failure ended the observation. Both constants come from simulation.
fn small_sample_factor(lives: &[Life], failures: f64) -> f64 {
    let oldest = |has_failed: bool| {
        let these = lives.iter().filter(|life| life.failed_by.is_some() == has_failed);
        these.map(|life| life.last_up).fold(0.0, f64::max)
    };
    1.0 + if oldest(true) >= oldest(false) { 1.9 } else { 0.4 } / (failures - 1.0)
}

/// The cumulative hazard at each age of failure, from the data alone (Nelson's estimate), for a probability plot.
///
/// A failure between two ages stands halfway. The count starts from the hazard that `fit` gives to the youngest entry.
pub fn plotting_positions(lives: &[Life], fit: &Fit) -> Vec<(f64, f64)> {
    let failures =
        merged(lives.iter().filter(|life| life.failed_by.is_some()).map(|life| (life.middle(), life.count)).collect());
    let changes =
        merged(lives.iter().flat_map(|life| [(life.entry, life.count), (life.middle(), -life.count)]).collect());
    let mut hazard = changes.first().map_or(0.0, |(youngest, _)| fit.hazard(*youngest));
    let (mut changes, mut at_risk) = (changes.into_iter().peekable(), 0.0);
    let position = |(age, failed): (f64, f64)| {
        while let Some((_, change)) = changes.next_if(|(other, _)| *other < age) {
            at_risk += change;
        }
        let step = ((at_risk.max(failed) + 0.5) / (at_risk.max(failed) - failed + 0.5)).ln();
        hazard += step;
        // A third of a step down is about the median rank of one failure.
        (age, hazard - step / if failed == 1.0 { 3.0 } else { 2.0 })
    };
    failures.into_iter().map(position).collect()
}

#[cfg(test)]
mod tests;
