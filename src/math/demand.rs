//! From records of past demand to the law of X, the number of units in resupply, and a test of it on the past.

use super::negative_binomial;
use super::poisson::{self, Tails};
use super::solve::least_enough;

/// How demand varies, when it comes from records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DemandLaw {
    /// It keeps the variance of the records, and the doubt on their mean.
    #[default]
    NegativeBinomial,
    /// It keeps their mean alone.
    Poisson,
}

impl DemandLaw {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::NegativeBinomial => "negative-binomial",
            Self::Poisson => "poisson",
        }
    }
}

/// A probability this close under a confidence level reaches it, so that an exact tie does not hang on rounding.
pub const TIE: f64 = 1e-12;

/// The law of X: Poisson for a dispersion of zero, and otherwise negative binomial.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pipeline {
    pub mean: f64,
    /// variance/mean − 1.
    pub dispersion: f64,
}

impl Pipeline {
    pub fn poisson(mean: f64) -> Self {
        Self { mean, dispersion: 0.0 }
    }

    /// r failures over a time T: size r + ½ and probability T/(T + TAT).
    pub fn of_failures(failures: f64, observed: f64, turnaround: f64) -> Self {
        Self { mean: (failures + 0.5) * turnaround / observed, dispersion: turnaround / observed }
    }

    pub fn under(self, law: DemandLaw) -> Self {
        if law == DemandLaw::Poisson { Self::poisson(self.mean) } else { self }
    }

    pub fn variance(self) -> f64 {
        self.mean * (1.0 + self.dispersion)
    }

    pub fn is_in_range(self) -> bool {
        (0.0..=poisson::MAX_MEAN).contains(&self.mean)
            && (0.0..=negative_binomial::MAX_DISPERSION).contains(&self.dispersion)
    }

    pub fn tails(self, stock: u64) -> Tails {
        match self.dispersion > 0.0 && self.mean > 0.0 {
            true => negative_binomial::tails(stock, self.mean, self.dispersion),
            false => poisson::tails(stock, self.mean),
        }
    }

    /// A stock whose upper tail underflows to zero.
    pub fn saturating_stock(self) -> u64 {
        if self.mean > 0.0 {
            (self.mean + 41.0 * self.variance().sqrt() + 200.0 + 800.0 * self.dispersion) as u64
        } else {
            0
        }
    }

    /// The least stock in `lowest..=highest` that is enough, given that `highest` is.
    pub fn least_stock(self, lowest: u64, highest: u64, is_enough: impl FnMut(u64) -> bool) -> u64 {
        least_enough(lowest, highest, |below, above| self.between(below, above), is_enough)
    }

    /// A stock strictly between two others. It moves out from the mean by growing strides, as the far tails seldom matter.
    pub fn between(self, below: u64, above: u64) -> u64 {
        let (middle, centre, stride) =
            (below.midpoint(above), self.mean as u64, 1 + (2.0 * self.variance().sqrt()) as u64);
        if centre <= below {
            middle.min(below + stride.max((below - centre) / 2))
        } else if centre >= above {
            middle.max(above.saturating_sub(stride.max(centre - above)))
        } else {
            centre
        }
    }

    /// The least s with P(X ≤ s) at or above `confidence`.
    pub fn stock_for(self, confidence: f64) -> u64 {
        self.least_stock(0, self.saturating_stock(), |stock| self.tails(stock).at_most >= confidence - TIE)
    }
}

/// The demand of one item over T periods.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub periods: f64,
    /// Never under zero, whatever the returns.
    pub mean: f64,
    /// The sample variance, or 0 for a single period.
    pub variance: f64,
}

impl Sample {
    /// `demands` may leave out periods with none.
    pub fn of(demands: impl IntoIterator<Item = f64>, periods: f64) -> Self {
        let (sum, squares) =
            demands.into_iter().fold((0.0, 0.0), |(sum, squares), demand| (sum + demand, squares + demand * demand));
        let mean = sum.max(0.0) / periods;
        let variance = if periods > 1.0 { ((squares - periods * mean * mean) / (periods - 1.0)).max(0.0) } else { 0.0 };
        Self { periods, mean, variance }
    }

    /// Over a lead time of L periods: mean μ·L, and variance max(v, μ)·L·(1 + L/T).
    pub fn pipeline(self, lead: f64) -> Pipeline {
        if self.mean * lead == 0.0 {
            return Pipeline::poisson(0.0);
        }
        let (lumps, doubt) = ((self.variance / self.mean).max(1.0), lead / self.periods);
        Pipeline { mean: self.mean * lead, dispersion: lumps - 1.0 + lumps * doubt }
    }
}

/// What a stock sized on the earlier periods promised, and how it fared on the later ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trial {
    /// Its P(X ≤ s).
    pub promised: f64,
    /// The share of the held-out lead times whose demand it covered.
    pub achieved: f64,
}

/// `demands` are oldest first, and the last `holdout` are held out. `None` if the item cannot be tested.
pub fn trial(demands: &[f64], holdout: usize, lead: f64, confidence: f64, law: DemandLaw) -> Option<Trial> {
    let (fitted, held_out) = demands.split_at(demands.len().checked_sub(holdout).filter(|fitted| *fitted > 1)?);
    let lead = Some((lead - 1e-9).ceil() as usize).filter(|lead| (1..=holdout).contains(lead))?;
    let pipeline = Sample::of(fitted.iter().copied(), fitted.len() as f64).pipeline(lead as f64).under(law);
    let stock = (pipeline.mean > 0.0 && pipeline.is_in_range()).then(|| pipeline.stock_for(confidence))?;
    let (mut window, mut covered) = (held_out[..lead - 1].iter().sum::<f64>(), 0.0);
    for (entering, leaving) in held_out[lead - 1..].iter().zip(held_out) {
        window += entering;
        covered += f64::from(u8::from(window <= stock as f64 + 1e-9));
        window -= leaving;
    }
    Some(Trial { promised: pipeline.tails(stock).at_most, achieved: covered / (holdout - lead + 1) as f64 })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::{assert_close, seeded};

    #[test]
    fn a_lumpy_history_keeps_its_variance_and_a_steady_one_gets_poissons() {
        let lumpy = Sample::of([0.0, 6.0, 0.0, 2.0], 4.0).pipeline(2.0);
        assert_close(lumpy.mean, 4.0, 1e-15);
        assert_close(lumpy.variance(), 8.0 * 2.0 * 1.5, 1e-15);
        assert_close(Sample::of([3.0; 4], 4.0).pipeline(2.0).variance(), 3.0 * 2.0 * 1.5, 1e-15);
    }

    /// One issue in 19 periods gives a geometric law with P(X = 0) = 19/20.
    #[test]
    fn an_exact_tie_reaches_the_level() {
        assert_eq!(Sample::of([1.0], 19.0).pipeline(1.0).stock_for(0.95), 0);
    }

    /// A Poisson mean of 2 needs 5 spares at 95 %. The three windows hold 6, 5 and 7.
    #[test]
    fn a_trial_counts_the_windows_that_the_stock_covers() {
        let found = trial(&[1.0, 1.0, 1.0, 2.0, 4.0, 1.0, 6.0], 4, 1.5, 0.95, DemandLaw::Poisson).unwrap();
        assert_close(found.promised, 0.983_436_391_519_385_6, 1e-12);
        assert_close(found.achieved, 1.0 / 3.0, 1e-15);
        assert_eq!(trial(&[0.0, 0.0, 3.0], 1, 1.0, 0.95, DemandLaw::Poisson), None);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_recommended_stock_is_the_least_that_reaches_the_level(
            mean in 0.001f64..500.0, dispersion in prop_oneof![Just(0.0), 0.001f64..2000.0], level in 0.5f64..0.99999,
        ) {
            let pipeline = Pipeline { mean, dispersion };
            let stock = pipeline.stock_for(level);
            prop_assert!(pipeline.tails(stock).at_most >= level - TIE);
            prop_assert!(stock == 0 || pipeline.tails(stock - 1).at_most < level);
            // Cantelli's inequality, which bounds the levels that the live formula counts.
            prop_assert!(stock as f64 <= mean + (pipeline.variance() * level / (1.0 - level)).sqrt());
            prop_assert_eq!(pipeline.tails(pipeline.saturating_stock()).more_than, 0.0);
        }
    }
}
