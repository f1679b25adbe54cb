//! Sizes each item on the earlier part of its history, and sees how that stock would have fared since.

use serde::Serialize;

use super::history::History;
use super::record_fields::{HISTORY, LEVEL};
use super::rules::{BACKTEST_MISSED, FEW_PERIODS};
use crate::finding::Findings;
use crate::math::demand::{self, DemandLaw};
use crate::recognise::Reading;
use crate::tables::page::Tone;
use crate::tables::results::{Input, Results};
use crate::wording::{Shown, figure, phrases, say};

const USUAL_LEVEL: f64 = 0.95;
/// A promise missed by more than this gets a warning.
const TOLERANCE: f64 = 0.03;

/// Its fields are the keys of the JSON report.
#[derive(Serialize)]
struct Backtest {
    items: usize,
    promised: f64,
    achieved: f64,
    holdout: usize,
}

pub fn add(
    reading: &Reading,
    history: &History,
    law: DemandLaw,
    asked: Option<usize>,
    results: &mut Results,
    findings: &mut Findings,
) {
    let (lang, level, place) = (findings.lang, Input::of(reading, &LEVEL), reading.origin(HISTORY.key));
    let Some(periods) = history.demands.iter().flatten().map(Vec::len).next() else { return };
    let holdout = asked.unwrap_or(periods / 3);
    let trial = |item: usize| {
        let (demands, lead) = (history.of_item(item).ok()?.1, history.lead(reading, item).ok()?);
        demand::trial(demands, holdout, lead, level.or(item, USUAL_LEVEL).ok()?, law)
    };
    let trials: Vec<_> = (0..reading.count()).filter_map(trial).collect();
    if trials.is_empty() {
        let text = say!(lang, NOT_TESTED, holdout, periods);
        match asked {
            Some(_) => _ = findings.add(&FEW_PERIODS, place, text),
            None => results.statements.push((text, Tone::Muted)),
        }
        return;
    }
    let mean = |of: fn(&demand::Trial) -> f64| trials.iter().map(of).sum::<f64>() / trials.len() as f64;
    let test = Backtest {
        items: trials.len(),
        promised: mean(|trial| trial.promised),
        achieved: mean(|trial| trial.achieved),
        holdout,
    };
    let [promised, achieved, usual] =
        [test.promised, test.achieved, USUAL_LEVEL].map(|share| figure(lang, share, Shown::Percent));
    let sized = if level.is_given() { say!(lang, AT_OWN_LEVEL) } else { say!(lang, AT_LEVEL, usual) };
    let is_missed = test.promised - test.achieved > TOLERANCE;
    let text = say!(lang, TESTED, test.items, sized, periods - holdout, promised, holdout, achieved);
    results.statements.push((text, if is_missed { Tone::Warning } else { Tone::Good }));
    if is_missed {
        let remedy = if law == DemandLaw::Poisson { USE_OTHER_LAW } else { LOOK_FOR_CHANGE };
        let finding = findings.add(&BACKTEST_MISSED, place, say!(lang, MISSED, promised, achieved, remedy.of(lang)));
        (finding.found, finding.expected) = (Some(test.achieved), Some(test.promised));
    }
    results.add_section("backtest", &test);
}

phrases! {
    TESTED: "Back-test on {0} items: sized {1} from the first {2} periods, a stock promised to cover {3} of lead times. Over the last {4} it would have covered {5}.",
        "Test sur le passé, pour {0} articles : dimensionné {1} d'après les {2} premières périodes, un stock promettait de couvrir {3} des délais. Sur les {4} dernières, il en aurait couvert {5}.";
    AT_LEVEL: "at {0} each", "à {0} chacun";
    AT_OWN_LEVEL: "at their confidence level", "à leur niveau de confiance";
    NOT_TESTED: "No back-test: with {0} of the {1} periods held out, no item has both some earlier demand and a lead time that fits in them. --holdout sets how many.",
        "Pas de test sur le passé : avec {0} des {1} périodes mises de côté, aucun article n'a à la fois une demande antérieure et un délai qui y tienne. --holdout en fixe le nombre.";
    MISSED: "On the latest periods, a stock that promised {0} would have delivered {1}, so these results may flatter too. {2}",
        "Sur les dernières périodes, un stock qui promettait {0} n'aurait tenu que {1} : ces résultats peuvent donc être optimistes eux aussi. {2}";
    USE_OTHER_LAW: "Use the negative binomial law, which allows for lumpy demand.", "Utilisez la loi binomiale négative, qui tient compte d'une demande irrégulière.";
    LOOK_FOR_CHANGE: "Look for a rise in demand or for new parts, and leave out the older periods or raise the level.",
        "Cherchez une hausse de la demande ou des pièces nouvelles, et écartez les périodes anciennes ou relevez le niveau.";
}
