//! The phases of the bathtub curve, by a rule simple enough for a formula to repeat.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    EarlyLife,
    UsefulLife,
    WearOut,
}

/// A rate is low if it is at most this many times the lowest one.
pub const TOLERANCE: f64 = 1.5;

/// The phase of each (age, rate), in input order. Useful life runs from the first low age to the last.
pub fn phases(points: &[(f64, f64)]) -> Vec<Phase> {
    let lowest = points.iter().map(|&(_, rate)| rate).fold(f64::INFINITY, f64::min);
    // Excel compares 15 digits, so a rate right on the limit is low however it was rounded.
    let limit = TOLERANCE * lowest * (1.0 + 4.0 * f64::EPSILON);
    let low_ages = || points.iter().filter(|&&(_, rate)| rate <= limit).map(|&(age, _)| age);
    let (first, last) = (low_ages().fold(f64::INFINITY, f64::min), low_ages().fold(f64::NEG_INFINITY, f64::max));
    let phase = |&(age, _): &(f64, f64)| match age {
        _ if age < first => Phase::EarlyLife,
        _ if age > last => Phase::WearOut,
        _ => Phase::UsefulLife,
    };
    points.iter().map(phase).collect()
}

#[cfg(test)]
mod tests {
    use super::Phase::*;
    use super::*;

    #[test]
    fn the_sample_is_useful_from_4000_to_12000_hours() {
        let mtbfs = [66.7, 100., 250., 500., 400., 555.6, 416.7, 526.32, 500., 476.2, 555.6, 512., 200., 111.1, 100.];
        let points: Vec<_> = (1..).zip(mtbfs).map(|(age, mtbf)| (f64::from(age) * 1000.0, 1.0 / mtbf)).collect();
        assert_eq!(phases(&points), [&[EarlyLife; 3][..], &[UsefulLife; 9], &[WearOut; 3]].concat());
    }

    #[test]
    fn ages_may_be_unsorted_and_phases_missing() {
        let points = [(4.0, 9.0), (1.0, 0.3), (3.0, 0.45), (2.0, 5.0)];
        assert_eq!(phases(&points), [WearOut, UsefulLife, UsefulLife, UsefulLife]);
        assert_eq!(phases(&[]), []);
    }
}
