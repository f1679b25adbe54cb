//! The MTBF and its bounds, from a count of failures over an up time. Logs and life tests share them.

use super::common::{CONFIDENCE, FAILURE_RATE_WORDS};
use super::results::{Computed, Gap, Input};
use crate::finding::rules;
use crate::math::estimation::mtbf_bounds;
use crate::recognise::Reading;
use crate::recognise::field::{Field, Measure};
use crate::wording::{Lang, Shown, figure, phrases, say};

const USUAL_CONFIDENCE: f64 = 0.9;

pub static FAILURES: Field = Field::new("failures", Measure::Count, "Failures", "Pannes")
    .words(&["number of failures|nombre de pannes|nombre de défaillances|défaillances"])
    .help("How many failures were seen (r).", "Le nombre de pannes observées (r).");

pub static RATE: Field = Field::new("failure_rate", Measure::Rate, "Failure rate (/h)", "Taux de défaillance (/h)")
    .words(&[FAILURE_RATE_WORDS])
    .help("Failures over up time.", "Les pannes divisées par le temps de fonctionnement.");

pub static MEAN: Field = Field::new("mtbf", Measure::Time, "MTBF (h)", "MTBF (h)")
    .words(&["mttf|mut|mean time between failures|mean time to failure"])
    .help("Up time over failures.", "Le temps de fonctionnement divisé par les pannes.");

pub static LOW: Field = Field::new("mtbf_low", Measure::Time, "MTBF, lower bound (h)", "MTBF, borne inférieure (h)")
    .words(&["mtbf lower bound|mtbf borne inférieure|lower bound|borne inférieure|mtbf min"])
    .help("From the χ² law with 2r+2 degrees of freedom.", "D'après la loi du χ² à 2r+2 degrés de liberté.");

pub static HIGH: Field = Field::new("mtbf_high", Measure::Time, "MTBF, upper bound (h)", "MTBF, borne supérieure (h)")
    .words(&["mtbf upper bound|mtbf borne supérieure|upper bound|borne supérieure|mtbf max"])
    .help("From the χ² law with 2r degrees of freedom.", "D'après la loi du χ² à 2r degrés de liberté.");

pub fn confidence(reading: &Reading) -> Computed {
    Input::of(reading, &CONFIDENCE).or(0, USUAL_CONFIDENCE)
}

pub fn assumption(reading: &Reading, lang: Lang) -> Option<String> {
    Some(say!(lang, BOUNDS, figure(lang, 100.0 * confidence(reading).ok()?, Shown::Amount)))
}

/// Each estimate's field and formula, given the formulas of the failures and the up time.
pub fn formulas(reading: &Reading, failures: &str, up: &str) -> [(&'static Field, String); 4] {
    let level = if reading.has(CONFIDENCE.key) { CONFIDENCE.key.to_owned() } else { USUAL_CONFIDENCE.to_string() };
    // The product with zero carries a bad up time through to the dash.
    let if_any = |formula: String| format!("IF({failures}+0*{up}=0,\"–\",{formula})");
    [
        (&MEAN, if_any(format!("{up}/{failures}"))),
        (&RATE, format!("IF({up}+0*{failures}=0,\"–\",{failures}/{up})")),
        (&LOW, format!("2*{up}/CHIINV((1-{level})/2,2*{failures}+2)")),
        (&HIGH, if_any(format!("2*{up}/CHIINV((1+{level})/2,2*{failures})"))),
    ]
}

/// Their values, in the same order.
pub fn values(reading: &Reading, failures: Computed, up: Computed) -> [Computed; 4] {
    let counted = failures.and_then(|failures| Ok((failures, up?)));
    let some = counted.and_then(|(failures, up)| if failures > 0.0 { Ok((failures, up)) } else { Err(Gap::Undefined) });
    let bounds = counted.and_then(|(failures, up)| Ok(mtbf_bounds(up, failures as u64, confidence(reading)?)));
    [
        some.map(|(failures, up)| up / failures),
        counted.and_then(|(failures, up)| if up > 0.0 { Ok(failures / up) } else { Err(Gap::Undefined) }),
        bounds.map(|(low, _)| low),
        some.and(bounds).and_then(|(_, high)| high.ok_or(Gap::Undefined)),
    ]
}

rules! {
    CHANGING_RATE "changing-rate" Warning {
        title: "Failure rate not constant", "Taux de panne non constant";
        about: "The Weibull fit of life data, or the Laplace test of a log, rejects a constant rate. One MTBF then describes the past only, and a spares calculation on it may mislead.",
            "L'ajustement de Weibull de durées de vie, ou le test de Laplace d'un historique, rejette un taux constant. Un MTBF unique ne décrit alors que le passé, et un calcul de rechanges fondé sur lui peut tromper.";
        example: "A shape β between 2.1 and 4.3: the units wear out.", "Une forme β entre 2,1 et 4,3 : les unités s'usent.";
    }
}

phrases! {
    BOUNDS: "The MTBF's bounds are two-sided at {0} %, for a constant failure rate and an observation that ends at a set time.",
        "Les bornes du MTBF sont bilatérales à {0} %, pour un taux de panne constant et une observation qui s'arrête à date fixée.";
}
