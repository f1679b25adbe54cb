//! Demand from records: the steps from an item's history or failures to the law of what it has in resupply.

use super::history::History;
use super::record_fields::*;
use super::wait::Wait;
use super::{backtest, record_checks};
use crate::finding::Findings;
use crate::math::demand::{DemandLaw, Pipeline, Sample};
use crate::recognise::Reading;
use crate::recognise::field::{Join, Link};
use crate::tables::failure_log::{self, FAILURE, OBSERVED, OWN_FAILURES};
use crate::tables::part_numbers::{self, Matched, PART};
use crate::tables::results::Prominence::{Added, Quiet};
use crate::tables::results::{Computed, Gap, Input, Results, every, number_of};
use crate::tables::{Context, Formula, Table, issues};
use crate::wording::{Phrase, phrases, say};

pub static LINKS: [Link; 3] = [
    Link { name: "issues", columns: ISSUES_COLUMN, to: &issues::KIND.schema, by: Join::Key(&PART) },
    Link { name: "failures", columns: FAILURES_COLUMN, to: &failure_log::LIST.schema, by: Join::Key(&PART) },
    Link { name: "log", columns: Phrase::NONE, to: &failure_log::KIND.schema, by: Join::Key(&PART) },
];

/// What the records say of an item.
#[derive(Clone, Copy)]
enum Evidence {
    /// With the length of a period.
    Periods(Sample, f64),
    /// So many, in so long.
    Failures(f64, f64),
}

impl Evidence {
    fn pipeline(self, wait: f64) -> Pipeline {
        match self {
            Self::Periods(sample, hours) => sample.pipeline(wait / hours),
            Self::Failures(count, observed) => Pipeline::of_failures(count, observed, wait),
        }
    }

    /// Per hour.
    fn rate(self) -> f64 {
        self.pipeline(1.0).mean
    }
}

pub struct Recorded {
    evidence: Vec<Computed<Evidence>>,
    law: Computed<DemandLaw>,
}

impl Recorded {
    pub fn pipeline(&self, item: usize, wait: Computed) -> Computed<Pipeline> {
        Ok(self.evidence[item]?.pipeline(wait?).under(self.law?))
    }

    pub fn rate(&self, item: usize) -> Computed {
        self.evidence[item].map(Evidence::rate)
    }
}

pub fn are_given(reading: &Reading) -> bool {
    reading.has(HISTORY.key) || !reading.outline().links.is_empty()
}

/// Adds the steps to `results`. `None` if the demand does not come from records.
pub fn add(reading: &Reading, context: &Context, results: &mut Results, findings: &mut Findings) -> Option<Recorded> {
    let list = context.links.0.first().map(|&(link, list)| (link, list, part_numbers::matched(reading, list.reading)));
    let law = match Input::of(reading, &LAW).value(0).text() {
        Some(code) if code == DemandLaw::Poisson.name() => Ok(DemandLaw::Poisson),
        Some(_) => Ok(DemandLaw::NegativeBinomial),
        None => Err(Gap::Bad),
    };
    let history = match (&list, reading.column(HISTORY.key)) {
        (Some((link, list, matched)), _) if list.kind.schema == issues::KIND.schema => {
            Some(History::of_issues(reading, link, *list, matched))
        }
        (Some(_), _) => None,
        (None, column) => Some(History::of_columns(reading, column?)),
    };
    if let Some((_, list, matched)) = &list {
        record_checks::parts(reading, list.reading, matched, history.is_some(), findings);
    }
    let (evidence, variance) = match (&history, &list) {
        (Some(history), _) => from_history(reading, history, results),
        (None, list) => {
            list.as_ref().map(|(link, list, matched)| from_failures(reading, link, *list, matched, results))?
        }
    };
    let (recorded, wait) = (Recorded { evidence, law }, Wait::of(reading));
    let (poisson, other) = (DemandLaw::Poisson.name(), DemandLaw::NegativeBinomial.name());
    let by_law = format!("IF(demand_law=\"{other}\",{variance},IF(demand_law=\"{poisson}\",mean_in_resupply,NA()))");
    results.add(&PIPELINE_VARIANCE, Added, &by_law, |item| Ok(recorded.pipeline(item, wait.at(item))?.variance()));

    let method = if history.is_some() { FROM_HISTORY } else { FROM_FAILURES };
    results.method = Some(say!(findings.lang, method));
    results.assumptions.extend((law == Ok(DemandLaw::Poisson)).then(|| say!(findings.lang, AS_POISSON)));
    if let Some(history) = &history {
        record_checks::history(reading, history, list.as_ref().map(|(_, list, matched)| (*list, matched)), findings);
        law.into_iter()
            .for_each(|law| backtest::add(reading, history, law, context.settings.holdout, results, findings));
    }
    Some(recorded)
}

/// Returns the formula of the variance in resupply too.
fn from_history(reading: &Reading, history: &History, results: &mut Results) -> (Vec<Computed<Evidence>>, String) {
    let (formulas, hours, all) = (&history.formulas, history.hours, 0..reading.count());
    let samples: Vec<_> = all.clone().map(|item| history.sample(item)).collect();
    let evidence: Vec<_> = all.map(|item| Ok(Evidence::Periods(samples[item]?, hours))).collect();
    let (wait, tat) = (Wait::of(reading), Wait::of(reading).key());
    let squares = &formulas.sum_of_squares;
    let variance =
        format!("IF(periods_counted>1,MAX({squares}-periods_counted*period_mean^2,0)/(periods_counted-1),0)");
    results.add(&PERIODS, Added, &formulas.periods, |item| history.periods[item]);
    results
        .add(&PERIOD_MEAN, Added, &format!("MAX({},0)/periods_counted", formulas.sum), |item| Ok(samples[item]?.mean));
    results.add(&PERIOD_VARIANCE, Added, &variance, |item| Ok(samples[item]?.variance));
    results.add(&HOURLY_DEMAND, Quiet, &format!("period_mean/{hours}"), |item| evidence[item].map(Evidence::rate));
    results.add(&PIPELINE, Added, &format!("period_mean*({tat}/{hours})"), |item| {
        Ok(evidence[item]?.pipeline(wait.at(item)?).mean)
    });
    let variance = format!(
        "IF(mean_in_resupply=0,0,MAX(period_variance,period_mean)*({tat}/{hours})*(1+{tat}/{hours}/periods_counted))"
    );
    (evidence, variance)
}

fn from_failures(
    reading: &Reading,
    link: &str,
    log: Table,
    matched: &Matched,
    results: &mut Results,
) -> (Vec<Computed<Evidence>>, String) {
    // A row that is merged with another stop, or has no down time, still used its part.
    let counted = log.results.column(OWN_FAILURES.key).or(log.results.column(FAILURE.key));
    let (wait, all) = (Wait::of(reading), 0..reading.count());
    let observed = log.results.total(OBSERVED.key).map_or(Err(Gap::Bad), |total| number_of(&total.value));
    let of_item = |item: usize| -> Computed {
        let counted = counted.filter(|_| reading.name(item).is_some()).ok_or(Gap::Bad)?;
        Ok(every(matched.by_item[item].iter().map(|&row| number_of(&counted.values[row])))?.iter().sum::<f64>() + 0.0)
    };
    let failures: Vec<Computed> = all.clone().map(of_item).collect();
    let evidence: Vec<_> = all.map(|item| Ok(Evidence::Failures(failures[item]?, observed?))).collect();
    let tat = wait.key();
    let part = part_numbers::of_this_part(reading, link, log.reading);
    let count = match counted.and_then(|counted| counted.formula.usual.as_ref()).map(Formula::text) {
        Some("1") => format!("COUNTIF({part})"),
        _ => format!("SUMIF({part},{link}.all_{})", counted.map_or(FAILURE.key, |counted| counted.field.key)),
    };
    results.add(&RECORDED_FAILURES, Added, &format!("IF(name=\"\",NA(),{count})"), |item| failures[item]);
    results.add(&HOURLY_DEMAND, Quiet, &format!("(failures_on_record+0.5)/{link}.total_observed_time"), |item| {
        evidence[item].map(Evidence::rate)
    });
    results.add(&PIPELINE, Added, &format!("demand*{tat}"), |item| Ok(evidence[item]?.pipeline(wait.at(item)?).mean));
    (evidence, format!("mean_in_resupply*(1+{tat}/{link}.total_observed_time)"))
}

phrases! {
    ISSUES_COLUMN: "Column of a list of issues", "Colonne d'une liste de sorties";
    FAILURES_COLUMN: "Column of a list of failures", "Colonne d'une liste de pannes";
    pub FROM_HISTORY: "An item's T periods give a mean demand μ and a variance v. Over a lead time of L periods, the number in resupply is negative binomial, with mean μ·L and variance max(v, μ)·L·(1 + L/T). A blank is a zero, and a return is netted in its own period. Items are independent, and the future is taken to be like the past.",
        "Les T périodes d'un article donnent une demande moyenne μ et une variance v. Sur un délai de L périodes, le nombre en réapprovisionnement suit une loi binomiale négative, de moyenne μ·L et de variance max(v, μ)·L·(1 + L/T). Un vide vaut zéro, et un retour est déduit de sa propre période. Les articles sont indépendants, et l'avenir est supposé semblable au passé.";
    FROM_FAILURES: "An item failed r times in the whole fleet over the time T. The number in resupply is negative binomial, with size r + ½ and probability T/(T + TAT), so a part that never failed still has a risk. Items are independent, and the fleet is taken to stay as it was.",
        "Un article a eu r pannes dans tout le parc pendant la durée T. Le nombre en réapprovisionnement suit une loi binomiale négative, de taille r + ½ et de probabilité T/(T + TAT) : une pièce jamais en panne garde donc un risque. Les articles sont indépendants, et le parc est supposé rester le même.";
    AS_POISSON: "Here the law is set to Poisson, which keeps that mean and drops the extra variance. It promises more than lumpy demand delivers.",
        "Ici, la loi choisie est celle de Poisson, qui garde cette moyenne et ignore le surcroît de variance. Elle promet plus qu'une demande irrégulière ne tient.";
}
