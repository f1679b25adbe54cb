//! Roots, minima and thresholds of functions of one variable, where each value is costly.

/// How many times a search doubles its step before it gives up.
const MOST_DOUBLINGS: i32 = 9;

/// Where `f`, which is `height` ≥ 0 at `start`, first turns negative in the direction of `step`.
pub fn crossing((start, height): (f64, f64), step: f64, f: impl Fn(f64) -> f64) -> Option<f64> {
    let mut near = (start, height);
    for doubling in 0..MOST_DOUBLINGS {
        let x = near.0 + step * 2f64.powi(doubling);
        match f(x) {
            y if y < 0.0 => return Some(between(near, (x, y), f)),
            y if y.is_nan() => return None,
            y => near = (x, y),
        }
    }
    None
}

/// The root of a falling function, from a guess at it.
pub fn root(guess: f64, step: f64, f: impl Fn(f64) -> f64) -> Option<f64> {
    match f(guess) {
        y if y < 0.0 => crossing((guess, -y), -step, |x| -f(x)),
        y => crossing((guess, y), step, f).filter(|_| !y.is_nan()),
    }
}

/// Anderson and Björck's false position, between two points of opposite signs.
fn between(mut old: (f64, f64), mut new: (f64, f64), f: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..200 {
        let chord = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
        let is_steep = !(1e-6..1e6).contains(&(old.1 / new.1).abs()) && (new.0 - old.0).abs() > 0.1;
        let x = if chord.is_finite() && !is_steep { chord } else { f64::midpoint(old.0, new.0) };
        if (x - new.0).abs() <= 1e-14 * x.abs().max(1.0) {
            return x;
        }
        let y = f(x);
        match (y < 0.0) == (new.1 < 0.0) {
            true => old.1 *= Some(1.0 - y / new.1).filter(|factor| *factor > 0.0).unwrap_or(0.5),
            false => old = new,
        }
        new = (x, y);
    }
    new.0
}

/// The least value of a function with one trough in a range, by golden sections. The trough is found to a thousandth of
/// the range, and so its depth to a millionth.
pub fn least((mut low, mut high): (f64, f64), f: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let at = |x: f64| (x, f(x));
    let (mut left, mut right) = (at(high - GOLDEN * (high - low)), at(low + GOLDEN * (high - low)));
    for _ in 0..14 {
        if left.1 < right.1 {
            (high, right) = (right.0, left);
            left = at(high - GOLDEN * (high - low));
        } else {
            (low, left) = (left.0, right);
            right = at(low + GOLDEN * (high - low));
        }
    }
    left.1.min(right.1)
}

/// The least whole number in `lowest..=highest` that is enough, given that `highest` is. `between` picks the next to try.
pub fn least_enough(
    lowest: u64,
    highest: u64,
    between: impl Fn(u64, u64) -> u64,
    mut is_enough: impl FnMut(u64) -> bool,
) -> u64 {
    if lowest == highest || is_enough(lowest) {
        return lowest;
    }
    let (mut short, mut enough) = (lowest, highest);
    while enough - short > 1 {
        let tried = between(short, enough);
        *(if is_enough(tried) { &mut enough } else { &mut short }) = tried;
    }
    enough
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::{assert_close, seeded};

    #[test]
    fn a_function_that_stays_positive_has_no_crossing() {
        assert_eq!(crossing((0.0, 1.0), 1.0, |x| 1.0 / (1.0 + x)), None);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_logarithm_is_a_root_and_a_trough(ln in 1f64..40.0, sign in prop::sample::select(vec![-1.0, 1.0])) {
            let wanted = (sign * ln).exp();
            assert_close(root(0.0, 0.5, |x| wanted - x.exp()).unwrap(), sign * ln, 1e-12);
            assert_close(least((ln - 0.3, ln + 1.0), |x| (x - ln).cosh()), 1.0, 1e-6);
        }
    }
}
