//! The options that the page offers, under their names on the command line.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::{Value, json};

use super::language;
use crate::job::chosen;
use crate::job::{Error, ErrorKind, Options};
use crate::tables::{KINDS, Kind};
use crate::wording::{Lang, Phrase, phrases, say};
use crate::{DateOrder, DecimalMark, DemandLaw, Model};

#[derive(Clone, Copy)]
enum Control {
    Flag(fn(&mut Options)),
    Whole(fn(&mut Options, u64)),
    Amount(fn(&mut Options, f64)),
    /// Typed as a percentage, and given as a share.
    Percent(fn(&mut Options, f64)),
    Choice(fn() -> Vec<(&'static str, Phrase)>, fn(&mut Options, &str)),
}

#[derive(Clone, Copy)]
enum Group {
    Reading,
    Method,
    Copy,
    Search,
    /// What to optimise for, with the key of the parameter that it gives.
    Goal(&'static str),
}

use Control::{Amount, Choice, Flag, Percent, Whole};

const MODELS: [(&str, Model); 2] =
    [(Model::Stockout.name(), Model::Stockout), (Model::Backorder.name(), Model::Backorder)];
const LAWS: [(&str, DemandLaw); 2] = [
    (DemandLaw::NegativeBinomial.name(), DemandLaw::NegativeBinomial),
    (DemandLaw::Poisson.name(), DemandLaw::Poisson),
];

fn named<T>(words: [(&'static str, T); 2], names: [Phrase; 2]) -> Vec<(&'static str, Phrase)> {
    words.into_iter().map(|(word, _)| word).zip(names).collect()
}

static SETTINGS: &[(&str, Phrase, Group, Control)] = &[
    ("max-risk", MAX_RISK, Group::Goal("max_risk"), Percent(|options, share| options.max_risk = Some(share))),
    (
        "max-backorders",
        MAX_BACKORDERS,
        Group::Goal("max_backorders"),
        Amount(|options, most| options.max_backorders = Some(most)),
    ),
    (
        "availability",
        AVAILABILITY,
        Group::Goal("availability_target"),
        Percent(|options, share| options.availability = Some(share)),
    ),
    ("budget", BUDGET, Group::Goal("budget"), Amount(|options, amount| options.budget = Some(amount))),
    ("apply", APPLY, Group::Search, Flag(|options| options.apply = true)),
    ("time-limit", TIME_LIMIT, Group::Search, Whole(|options, time| options.time_limit = Duration::from_secs(time))),
    ("kind", KIND, Group::Reading, Choice(kinds, |options, kind| options.kind = Some(kind.to_owned()))),
    (
        "decimal",
        DECIMAL,
        Group::Reading,
        Choice(
            || named(DecimalMark::WORDS, [POINT, COMMA]),
            |options, word| options.decimal = chosen(DecimalMark::WORDS, word),
        ),
    ),
    (
        "dates",
        DATES,
        Group::Reading,
        Choice(
            || named(DateOrder::WORDS, [DAY_FIRST, MONTH_FIRST]),
            |options, word| options.dates = chosen(DateOrder::WORDS, word),
        ),
    ),
    ("skip-bad-rows", SKIP, Group::Reading, Flag(|options| options.skip_bad_rows = true)),
    ("fleet", FLEET, Group::Method, Whole(|options, fleet| options.fleet = Some(fleet))),
    ("item-confidence", OF_ITEM, Group::Method, Percent(|options, share| options.item_confidence = Some(share))),
    ("confidence", OF_BOUNDS, Group::Method, Percent(|options, share| options.confidence = Some(share))),
    (
        "model",
        MODEL,
        Group::Method,
        Choice(|| named(MODELS, [STOCKOUT, BACKORDER]), |options, word| options.model = chosen(MODELS, word)),
    ),
    (
        "demand-law",
        LAW,
        Group::Method,
        Choice(|| named(LAWS, [LUMPY, POISSON]), |options, word| options.demand_law = chosen(LAWS, word)),
    ),
    ("holdout", HOLDOUT, Group::Method, Whole(|options, count| options.holdout = Some(count.min(1 << 30) as usize))),
    ("runs", RUNS, Group::Method, Whole(|options, runs| options.runs = Some(runs))),
    ("single-repairer", REPAIRER, Group::Method, Flag(|options| options.single_repairer = true)),
    (
        "lang",
        LANGUAGE,
        Group::Copy,
        Choice(|| vec![("en", ENGLISH), ("fr", FRENCH)], |options, code| options.lang = Some(language(code))),
    ),
    ("fix", FIX, Group::Copy, Flag(|options| options.fix = true)),
    ("relink", RELINK, Group::Copy, Flag(|options| options.relink = true)),
];

fn kinds() -> Vec<(&'static str, Phrase)> {
    let titled = |name| Some((name, KINDS.iter().find(|kind| kind.schema.kind == name)?.title));
    Kind::names().into_iter().filter_map(titled).collect()
}

pub fn described(lang: Lang) -> Vec<Value> {
    let described = |(name, label, group, control): &(&str, Phrase, Group, Control)| {
        let (control, choices) = match control {
            Flag(_) => ("flag", Vec::new()),
            Whole(_) => ("whole", Vec::new()),
            Amount(_) => ("amount", Vec::new()),
            Percent(_) => ("percent", Vec::new()),
            Choice(choices, _) => ("choice", choices().iter().map(|(value, name)| (*value, name.of(lang))).collect()),
        };
        let (group, key) = match group {
            Group::Reading => ("reading", None),
            Group::Method => ("method", None),
            Group::Copy => ("copy", None),
            Group::Search => ("search", None),
            Group::Goal(key) => ("goal", Some(key)),
        };
        json!({"name": name, "label": label.of(lang), "group": group, "key": key, "control": control, "choices": choices})
    };
    SETTINGS.iter().map(described).collect()
}

/// Space may group the digits. “1,500” and “1.500” are refused, since either could be 1.5 or 1500.
fn number(text: &str, can_be_thousands: bool) -> Option<f64> {
    let digits: String = text.chars().filter(|c| !c.is_whitespace()).collect::<String>().replace(',', ".");
    let is_ambiguous = digits.split_once('.').is_some_and(|(whole, decimals)| {
        can_be_thousands && decimals.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    });
    digits.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0 && !is_ambiguous)
}

impl Control {
    /// The error says what to type instead.
    fn set(self, options: &mut Options, text: &str) -> Result<(), Phrase> {
        match self {
            Flag(set) => set(options),
            Whole(set) => {
                set(options, number(text, true).filter(|number| number.fract() == 0.0).ok_or(A_WHOLE_NUMBER)? as u64)
            }
            Amount(set) => set(options, number(text, true).ok_or(AN_AMOUNT)?),
            Percent(set) => {
                let percent = number(text.trim().trim_end_matches('%'), false);
                // Dividing by 100 would not always give the number that 0.97 is read as.
                let share = percent.and_then(|percent| format!("{percent}e-2").parse().ok());
                set(options, share.filter(|share| *share > 0.0 && *share < 1.0).ok_or(A_PERCENTAGE)?)
            }
            Choice(choices, set) => {
                set(options, choices().iter().find(|(value, _)| *value == text).ok_or(ONE_OF_THE_LIST)?.0)
            }
        }
        Ok(())
    }
}

pub fn options(typed: &BTreeMap<String, String>, lang: Lang) -> Result<Options, Error> {
    let mut options = Options::default();
    for (name, label, _, control) in SETTINGS {
        if let Some(text) = typed.get(*name).filter(|text| !text.trim().is_empty()) {
            let refused = |remedy: Phrase| say!(lang, REFUSED, text, label.of(lang), name, remedy.of(lang));
            control.set(&mut options, text).map_err(|remedy| Error::new(ErrorKind::BadOption, refused(remedy)))?;
        }
    }
    Ok(options)
}

phrases! {
    REFUSED: "“{0}” does not suit “{1}” (--{2}). {3}", "« {0} » ne convient pas pour « {1} » (--{2}). {3}";
    A_WHOLE_NUMBER: "Type a whole number, such as 20 or 1500.", "Saisissez un nombre entier, comme 20 ou 1500.";
    AN_AMOUNT: "Type an amount with no mark for thousands, such as 1500 or 1500.50.", "Saisissez un montant sans séparateur de milliers, comme 1500 ou 1500,50.";
    A_PERCENTAGE: "Type a percentage above 0 and under 100, such as 97.5.", "Saisissez un pourcentage strictement compris entre 0 et 100, comme 97,5.";
    ONE_OF_THE_LIST: "Choose from the list.", "Choisissez dans la liste.";
    MAX_RISK: "Highest stock-out risk", "Risque de rupture maximal";
    MAX_BACKORDERS: "Most backorders", "Demandes en attente, au plus";
    AVAILABILITY: "Availability target", "Objectif de disponibilité";
    BUDGET: "Budget", "Budget";
    APPLY: "Write the proposed stock in my table", "Écrire le stock proposé dans mon tableau";
    TIME_LIMIT: "Longest search, in seconds", "Durée maximale de la recherche, en secondes";
    KIND: "Kind of table", "Type de tableau";
    DECIMAL: "Decimal mark", "Séparateur décimal";
    POINT: "Point: 1,234.5", "Point : 1,234.5";
    COMMA: "Comma: 1.234,5", "Virgule : 1.234,5";
    DATES: "Order in dates", "Ordre des dates";
    DAY_FIRST: "Day first: 31/12", "Le jour d'abord : 31/12";
    MONTH_FIRST: "Month first: 12/31", "Le mois d'abord : 12/31";
    SKIP: "Leave out a log's open and bad rows", "Écarter les lignes ouvertes ou fausses d'un historique";
    FLEET: "Fleet size", "Taille du parc";
    OF_ITEM: "Confidence level of each item", "Niveau de confiance de chaque article";
    OF_BOUNDS: "Confidence of the bounds", "Confiance des bornes";
    MODEL: "Wait for a spare", "Attente d'un rechange";
    STOCKOUT: "p·TAT (stockout)", "p·TAT (stockout)";
    BACKORDER: "True mean wait (backorder)", "Vraie attente moyenne (backorder)";
    LAW: "Law of past demand", "Loi de la demande passée";
    LUMPY: "Negative binomial", "Binomiale négative";
    POISSON: "Poisson", "Poisson";
    HOLDOUT: "Periods held out by the back-test", "Périodes réservées au test rétrospectif";
    RUNS: "Histories to simulate", "Histoires à simuler";
    REPAIRER: "One repairer serves all the units of an item", "Un seul réparateur pour toutes les unités d'un article";
    LANGUAGE: "Language of the results", "Langue des résultats";
    ENGLISH: "English", "English";
    FRENCH: "Français", "Français";
    FIX: "Replace wrong results with live formulas", "Remplacer les résultats faux par des formules";
    RELINK: "Replace every pasted result too", "Remplacer aussi tous les résultats collés";
}
