//! One repairable equipment with constant failure and repair rates.

/// Mean up time and mean down time, in hours. The down time may be zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repairable {
    pub mtbf: f64,
    pub mdt: f64,
}

impl Repairable {
    /// A = μ/(λ+μ).
    pub fn availability(&self) -> f64 {
        1.0 / (1.0 + self.mdt / self.mtbf)
    }

    /// λ/(λ+μ).
    pub fn unavailability(&self) -> f64 {
        1.0 / (1.0 + self.mtbf / self.mdt)
    }

    /// A + (D(0)−A)·e^(−x), where `initial` is D(0): 1 up, 0 down.
    pub fn availability_at(&self, t: f64, initial: f64) -> f64 {
        let x = self.relaxation(t);
        initial * (-x).exp() - self.availability() * (-x).exp_m1()
    }

    /// A + (D(0)−A)·(1−e^(−x))/x, the mean over [0, t].
    pub fn mean_availability(&self, t: f64, initial: f64) -> f64 {
        let x = self.relaxation(t);
        if x < 1e-3 {
            let settled = x / 2.0 * (1.0 - x / 3.0 * (1.0 - x / 4.0 * (1.0 - x / 5.0)));
            return initial * (1.0 - settled) + self.availability() * settled;
        }
        let remembered = -(-x).exp_m1() / x;
        initial * remembered + self.availability() * (1.0 - remembered)
    }

    /// x = (λ+μ)·t.
    fn relaxation(&self, t: f64) -> f64 {
        if t == 0.0 { 0.0 } else { t / self.mtbf + t / self.mdt }
    }
}

/// e^(−λt).
pub fn reliability(t: f64, mtbf: f64) -> f64 {
    (-t / mtbf).exp()
}

/// 1 − e^(−μt). A repair that takes no time is always done.
pub fn maintainability(t: f64, mdt: f64) -> f64 {
    if mdt == 0.0 { 1.0 } else { -(-t / mdt).exp_m1() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;

    const PUMP: Repairable = Repairable { mtbf: 1000.0, mdt: 50.0 };

    #[test]
    fn the_sample_pump_matches_its_reference() {
        assert_close(PUMP.availability(), 0.9523809523809523, 1e-14);
        assert_close(PUMP.availability_at(24.0, 1.0), 0.9811480658502792, 1e-14);
        assert_close(PUMP.availability_at(24.0, 0.0), 0.37703868299441456, 1e-14);
        assert_close(PUMP.mean_availability(24.0, 1.0), 0.9897855836303983, 1e-14);
        assert_close(PUMP.mean_availability(24.0, 0.0), 0.2042883273920345, 1e-14);
        assert_close(reliability(24.0, PUMP.mtbf), 0.9762857097579093, 1e-14);
        assert_close(maintainability(24.0, PUMP.mdt), 0.38121660819385916, 1e-14);
    }

    #[test]
    fn small_probabilities_keep_their_digits() {
        assert_close(Repairable { mtbf: 1e18, mdt: 1.0 }.unavailability(), 1e-18, 1e-14);
        assert_close(PUMP.availability_at(1e-12, 0.0), 2e-14, 1e-12);
        assert_close(PUMP.mean_availability(1e-12, 0.0), 1e-14, 1e-12);
    }

    #[test]
    fn zero_times_give_the_limits() {
        let instant = Repairable { mtbf: 1000.0, mdt: 0.0 };
        assert_eq!(
            (instant.availability(), instant.unavailability(), maintainability(0.0, instant.mdt)),
            (1.0, 0.0, 1.0)
        );
        assert_eq!((instant.availability_at(5.0, 0.0), instant.mean_availability(5.0, 0.0)), (1.0, 1.0));
        assert_eq!((instant.availability_at(0.0, 0.0), PUMP.mean_availability(0.0, 1.0)), (0.0, 1.0));
    }
}
