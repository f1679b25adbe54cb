//! What a caller may set.

use std::time::Duration;

use super::error::{A_FIELD, A_KIND, A_RULE};
use super::{Error, ErrorKind, rules};
use crate::math::demand::DemandLaw;
use crate::math::spares::Model;
use crate::recognise::{CONFIRM, DateOrder, DecimalMark, IGNORE};
use crate::sheet::Value;
use crate::tables::{KINDS, Kind, VOCABULARY};
use crate::wording::{Lang, phrases, say};

/// Each field is the command line's option of the same name. An option beats a labelled cell of the sheet.
///
/// ```
/// let mut options = sparesheet::Options::default();
/// options.fleet = Some(20);
/// options.lang = Some(sparesheet::Lang::Fr);
/// options.model = Some(sparesheet::Model::Backorder);
/// options.decimal = Some(sparesheet::DecimalMark::Point);
/// options.map.push(("Waiting".into(), "tat (days)".into()));
///
/// let report = sparesheet::audit(b"Item;MTBF (h);Waiting;s\nPump;24,000;50;0\n", &options)?;
/// assert_eq!(report.tables()[0].column("backorders"), Some(vec![Some(1.0)]));
/// # Ok::<(), sparesheet::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language of what is written. `None` follows the sheet.
    pub lang: Option<Lang>,
    /// How many equipments share the stock.
    pub fleet: Option<u64>,
    /// The model of the wait for a spare.
    pub model: Option<Model>,
    /// One repairer serves all the units of an item.
    pub single_repairer: bool,
    /// Leaves out a log's open and bad rows, so that every machine has results.
    pub skip_bad_rows: bool,
    /// The highest acceptable stock-out risk, between 0 and 1.
    pub max_risk: Option<f64>,
    /// For a network, the most backorders that its sites may have together.
    pub max_backorders: Option<f64>,
    /// The availability target, between 0 and 1.
    pub availability: Option<f64>,
    /// The most that may be spent, in the unit of the prices.
    pub budget: Option<f64>,
    /// The confidence of two-sided bounds, between 0 and 1.
    pub confidence: Option<f64>,
    /// The chance that each item, on its own, must not run out, between 0 and 1. It gives a `recommended_stock`.
    pub item_confidence: Option<f64>,
    /// The law of a demand that comes from records.
    pub demand_law: Option<DemandLaw>,
    /// How many of the latest periods the back-test holds out. `None` is a third of them.
    pub holdout: Option<usize>,
    /// How many histories to simulate. `None` runs until the usual precision.
    pub runs: Option<u64>,
    /// The seed of the simulation.
    pub seed: u64,
    /// How long [`optimize`](crate::optimize) may search, for each table and model.
    pub time_limit: Duration,
    /// Under [`optimize`](crate::optimize), writes the proposed stock in the table's own column.
    pub apply: bool,
    /// Replaces wrong results with live formulas.
    pub fix: bool,
    /// Replaces wrong results, and every pasted one, with live formulas.
    pub relink: bool,
    /// The names of rules to silence.
    pub ignore: Vec<String>,
    /// Pairs of a heading, or its cell, and the field that it names, `ignore` or `confirm`.
    pub map: Vec<(String, String)>,
    /// Writes the Questions sheet even when there is nothing to ask, or when a block is only nearly a table.
    pub ask: bool,
    /// The kind to prefer where several fit.
    pub kind: Option<String>,
    /// How to read a date that could be read two ways.
    pub dates: Option<DateOrder>,
    /// How to read a number that could be read two ways.
    pub decimal: Option<DecimalMark>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            lang: None,
            fleet: None,
            model: None,
            single_repairer: false,
            skip_bad_rows: false,
            max_risk: None,
            max_backorders: None,
            availability: None,
            budget: None,
            confidence: None,
            item_confidence: None,
            demand_law: None,
            holdout: None,
            runs: None,
            seed: 1,
            time_limit: Duration::from_secs(60),
            apply: false,
            fix: false,
            relink: false,
            ignore: Vec::new(),
            map: Vec::new(),
            ask: false,
            kind: None,
            dates: None,
            decimal: None,
        }
    }
}

impl Options {
    pub(crate) fn check(&self, lang: Lang) -> Result<(), Error> {
        let is_fraction = |value: Option<f64>| value.is_none_or(|value| value > 0.0 && value < 1.0);
        let ranges = [
            (self.fleet != Some(0), "fleet", FROM_ONE),
            (self.runs.is_none_or(|runs| runs >= 2), "runs", FROM_TWO),
            (is_fraction(self.max_risk), "max-risk", A_SHARE),
            (self.max_backorders.is_none_or(|most| most > 0.0 && most <= 1e15), "max-backorders", ABOVE_ZERO),
            (is_fraction(self.availability), "availability", A_SHARE),
            (is_fraction(self.confidence), "confidence", A_SHARE),
            (is_fraction(self.item_confidence), "item-confidence", A_SHARE),
            (self.holdout != Some(0), "holdout", FROM_ONE),
            (self.budget.is_none_or(|budget| (0.0..=1e15).contains(&budget)), "budget", AN_AMOUNT),
        ];
        if let Some((_, name, phrase)) = ranges.iter().find(|(holds, ..)| !holds) {
            return Err(Error::new(ErrorKind::BadOption, say!(lang, phrase, name)));
        }
        if let Some(name) = self.ignore.iter().find(|name| !rules().any(|rule| rule.name == *name)) {
            return Err(Error::unknown(A_RULE, name, rules().map(|rule| rule.name), lang));
        }
        if let Some(name) = self.kind.as_ref().filter(|name| !Kind::names().contains(&name.as_str())) {
            return Err(Error::unknown(A_KIND, name, Kind::names(), lang));
        }
        let keys = KINDS.iter().flat_map(|kind| kind.schema.fields()).map(|field| field.key);
        let unknown =
            self.map.iter().find(|(_, field)| ![IGNORE, CONFIRM].contains(&field.as_str()) && !VOCABULARY.knows(field));
        unknown.map_or(Ok(()), |(_, field)| Err(Error::unknown(A_FIELD, field, keys, lang)))
    }

    /// The parameters that it gives: the option's name, the field's key, and the value.
    pub(super) fn parameters(&self) -> Vec<(&'static str, &'static str, Value)> {
        let all = [
            ("fleet", "fleet", self.fleet.map(|fleet| (fleet as f64).into())),
            ("max-risk", "max_risk", self.max_risk.map(Value::from)),
            ("max-backorders", "max_backorders", self.max_backorders.map(Value::from)),
            ("availability", "availability_target", self.availability.map(Value::from)),
            ("budget", "budget", self.budget.map(Value::from)),
            ("confidence", "confidence", self.confidence.map(Value::from)),
            ("item-confidence", "item_confidence", self.item_confidence.map(Value::from)),
            ("single-repairer", "single_repairer", self.single_repairer.then_some(Value::Number(1.0))),
            ("skip-bad-rows", "skip_bad_rows", self.skip_bad_rows.then_some(Value::Number(1.0))),
            ("model", "wait_model", self.model.map(|model| model.name().into())),
            ("demand-law", "demand_law", self.demand_law.map(|law| law.name().into())),
        ];
        all.into_iter().filter_map(|(name, key, value)| Some((name, key, value?))).collect()
    }
}

phrases! {
    FROM_ONE: "{0} must be 1 or more", "{0} doit valoir 1 ou plus";
    FROM_TWO: "{0} must be 2 or more", "{0} doit valoir 2 ou plus";
    A_SHARE: "{0} must be between 0 and 100 %, both left out", "{0} doit être strictement compris entre 0 et 100 %";
    ABOVE_ZERO: "{0} must be above 0, and at most 1e15", "{0} doit être supérieur à 0, et valoir au plus 1e15";
    AN_AMOUNT: "{0} must be from 0 to 1e15", "{0} doit être compris entre 0 et 1e15";
}
