//! The observation period of a log: given, between two labelled dates, or else the span of its stops.

use super::fields::*;
use super::stops::{Stops, hours_in, known};
use crate::finding::Findings;
use crate::recognise::day_of_month;
use crate::tables::common::{ASSUMPTION, INCONSISTENT};
use crate::tables::results::{Computed, Gap, Input, Prominence, Results};
use crate::wording::{Shown, figure, phrases, say};

pub struct Period {
    /// Absent where each row has a time of its own.
    pub hours: Computed,
    /// Its labelled start.
    pub opening: Option<f64>,
    /// The first date of the stops, and the last.
    pub span: Option<(f64, f64)>,
    pub is_the_span: bool,
}

impl Period {
    /// The dates over which the machines are known to have been watched.
    pub fn window(&self) -> Option<(f64, f64)> {
        self.opening.zip(self.hours.ok()).map(|(opening, hours)| (opening, opening + hours / 24.0)).or(self.span)
    }
}

pub fn add(stops: &Stops, results: &mut Results, findings: &mut Findings) -> Period {
    let (reading, lang) = (stops.reading, findings.lang);
    let [given, opening, closing] = [&PERIOD, &PERIOD_START, &PERIOD_END].map(|field| Input::of(reading, field));
    let first = stops.items().flat_map(|item| stops.started(item)).reduce(f64::min);
    let span = first.zip(stops.items().flat_map(|item| stops.last_known(item)).reduce(f64::max));
    let mut period = Period { hours: Err(Gap::Absent), opening: opening.at(0).ok(), span, is_the_span: false };
    let (formula, hours) = if stops.own_time.is_some() {
        return period;
    } else if given.is_given() {
        ("period".to_owned(), given.at(0))
    } else if opening.is_given() && closing.is_given() {
        let days = closing.at(0).and_then(|end| {
            let start = opening.at(0)?;
            // From 1 January to 1 January is a year.
            let is_whole_months = end > start && day_of_month(end) == day_of_month(start);
            Ok(end + f64::from(u8::from(end.fract() == 0.0 && !is_whole_months)) - start)
        });
        results.may_be(&OBSERVED, LESS_THE_LAST_DAY, "24*(period_end-period_start)");
        let has_last_day =
            "AND(period_end=INT(period_end),OR(period_end<=period_start,DAY(period_end)<>DAY(period_start)))";
        (format!("24*(period_end+IF({has_last_day},1,0)-period_start)"), days.map(|days| 24.0 * days))
    } else {
        let hours = span.map(|(first, last)| hours_in(last - first)).ok_or(Gap::Bad);
        let shown = hours.map_or("?".to_owned(), |hours| figure(lang, hours, Shown::Amount));
        findings.add(&ASSUMPTION, reading.origin(START.key), say!(lang, SPAN_OF_DATES, shown));
        (period.is_the_span, period.opening) = (true, None);
        (span_formula(stops, results), hours)
    };
    if hours.is_ok_and(|hours| hours <= 0.0) {
        findings.add(&INCONSISTENT, reading.origin(PERIOD_END.key), say!(lang, EMPTY_PERIOD));
    }
    period.hours = hours.and_then(|hours| if hours > 0.0 { Ok(hours) } else { Err(Gap::Bad) });
    let formula = if given.is_given() { formula } else { format!("IF({formula}>0,{formula},NA())") };
    results.add_total(&OBSERVED, Prominence::added_if(!given.is_given()), &formula, period.hours);
    period
}

/// A date that is wrong or missing is passed over, so that it spoils its own machine alone.
fn span_formula(stops: &Stops, results: &mut Results) -> String {
    let extreme = |function: &str, code: u8, formula: &str, result: &str, has_gap: bool| match has_gap {
        true => format!("AGGREGATE({code},6,all_{result})"),
        false => format!("{function}(all_{})", if [START.key, END.key].contains(&formula) { formula } else { result }),
    };
    let first =
        extreme("MIN", 5, stops.started_formula(), STARTED.key, stops.items().any(|item| stops.started(item).is_err()));
    let last = match stops.last_known_formula() {
        Some(formula) => {
            results.add(&LAST_KNOWN, Prominence::Quiet, &formula, |item| known(stops.last_known(item)));
            extreme("MAX", 4, &formula, LAST_KNOWN.key, true)
        }
        None => {
            extreme("MAX", 4, &stops.ended_formula(), ENDED.key, stops.items().any(|item| stops.ended(item).is_err()))
        }
    };
    format!("ROUND(({last}-{first})*86400,0)/3600")
}

phrases! {
    SPAN_OF_DATES: "No observation period is given, so the span of the dates is used ({0} h). That understates the MTBF. Type the period beside a label “Observation period (h)”.",
        "La durée d'observation n'est pas donnée : l'étendue des dates est utilisée ({0} h), ce qui sous-estime le MTBF. Saisissez-la à côté d'un libellé « Durée d'observation (h) ».";
    EMPTY_PERIOD: "The observation period has no length. Check its dates.", "La période d'observation est vide. Vérifiez ses dates.";
    LESS_THE_LAST_DAY: "the period less its last day", "la période sans son dernier jour";
}
