//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// A fixed seed, so that a failure shows on every machine.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(60_500), failure_persistence: None, ..Config::default() }
}

/// The tolerance is relative: under an absolute one, 1e-9 would equal 4e-8.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "found {found:e}, expected {expected:e}");
}
