//! The laws of a duration.

use statrs::function::gamma::ln_gamma;

/// The law of a life, a repair or a resupply. The mean of the last two may be 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Exponential {
        mean: f64,
    },
    /// P(T > t) = exp(−(t / scale)^shape).
    Weibull {
        scale: f64,
        shape: f64,
    },
    /// `mean` is that of the duration, `sigma` the standard deviation of its logarithm.
    Lognormal {
        mean: f64,
        sigma: f64,
    },
    Fixed(f64),
}

impl Law {
    pub fn mean(&self) -> f64 {
        match *self {
            Self::Exponential { mean } | Self::Lognormal { mean, .. } | Self::Fixed(mean) => mean,
            Self::Weibull { scale, shape } if scale == 0.0 || shape == 1.0 => scale,
            Self::Weibull { scale, shape } => scale * ln_gamma(1.0 + 1.0 / shape).exp(),
        }
    }

    pub(super) fn is_valid(&self) -> bool {
        match *self {
            Self::Exponential { mean } | Self::Fixed(mean) => mean >= 0.0,
            Self::Weibull { scale, shape } => scale >= 0.0 && shape > 0.0,
            Self::Lognormal { mean, sigma } => mean >= 0.0 && sigma >= 0.0 && sigma.is_finite(),
        }
    }

    /// The constant rate of a law without memory. A duration of 0 has an infinite one.
    pub(super) fn rate(&self) -> Option<f64> {
        let memoryless = matches!(self, Self::Exponential { .. } | Self::Weibull { shape: 1.0, .. });
        (self.is_valid() && (memoryless || self.mean() == 0.0)).then(|| self.mean().abs().recip())
    }
}
