//! Groups findings for people to read: a fault filled down a column is one entry.

use std::collections::{BTreeSet, HashMap};

use crate::finding::{Finding, Severity};
use crate::sheet::{Area, Place};
use crate::wording::{Lang, Phrase, listed, phrases, say};

/// Fewer like findings than this in a column stay apart.
const SMALLEST_GROUP: usize = 3;

pub struct Entry<'a> {
    /// At least one, in order.
    findings: Vec<&'a Finding>,
}

pub fn of<'a>(findings: impl Iterator<Item = &'a Finding> + Clone) -> Vec<Entry<'a>> {
    let key = |finding: &Finding| {
        let place = finding.place?;
        Some((
            finding.rule.name,
            finding.cause.map(|cause| cause.name),
            finding.severity,
            finding.question.is_some(),
            place.sheet,
            place.at.col,
        ))
    };
    let mut cells: HashMap<_, BTreeSet<Place>> = HashMap::new();
    for (finding, key) in findings.clone().filter_map(|finding| Some((finding, key(finding)?))) {
        let places = cells.entry(key).or_default();
        places.extend(finding.place.filter(|_| places.len() < SMALLEST_GROUP));
    }
    let (mut entries, mut groups) = (Vec::<Entry>::new(), HashMap::new());
    for finding in findings {
        let group = key(finding).filter(|key| cells[key].len() >= SMALLEST_GROUP && finding.severity != Severity::Note);
        let index = group.map_or(entries.len(), |key| *groups.entry(key).or_insert(entries.len()));
        match entries.get_mut(index) {
            Some(entry) => entry.findings.push(finding),
            None => entries.push(Entry { findings: vec![finding] }),
        }
    }
    entries
}

impl<'a> Entry<'a> {
    pub fn first(&self) -> &'a Finding {
        self.findings[0]
    }

    /// From its first cell to its last.
    pub fn cells(&self) -> Option<Area> {
        Some(Area::new(self.first().place?.at, self.findings.last()?.place?.at))
    }

    pub fn message(&self, lang: Lang) -> String {
        let first = self.first();
        let mut text = match (self.findings.len(), first.place) {
            (count @ 2.., Some(place)) => {
                let is_unbroken = self.cells().is_some_and(|area| area.rows().count() == count);
                let cells = self.findings.iter().filter_map(|finding| Some(finding.place?.at));
                let which = if is_unbroken { String::new() } else { format!(" ({})", listed(lang, cells)) };
                say!(lang, GROUP, count, which, place.at, first.message)
            }
            _ => first.message.clone(),
        };
        let consequences: BTreeSet<Place> =
            self.findings.iter().flat_map(|finding| finding.consequences.iter().copied()).collect();
        if !consequences.is_empty() {
            text += &say!(lang, CONSEQUENCES, listed(lang, consequences.iter().map(|place| place.at)));
        }
        text
    }
}

pub fn level(finding: &Finding) -> Phrase {
    if finding.question.is_some() && finding.severity == Severity::Warning {
        QUESTION
    } else {
        severity(finding.severity)
    }
}

/// What follows the title of a table.
pub fn caveat(is_provisional: bool, lang: Lang) -> String {
    if is_provisional { format!(" – {}", PROVISIONAL.of(lang)) } else { String::new() }
}

pub fn severity(severity: Severity) -> Phrase {
    match severity {
        Severity::Error => ERROR,
        Severity::Warning => WARNING,
        Severity::Note => NOTE,
    }
}

/// `coverage` counts the results that were checked, and the formulas that were not.
pub fn tally(lang: Lang, errors: usize, warnings: usize, provisional: usize, coverage: (usize, usize)) -> String {
    let counts = if errors + warnings == 0 { say!(lang, ALL_CLEAR) } else { say!(lang, TALLY, errors, warnings) };
    let counts = if provisional == 0 { counts } else { counts + &say!(lang, PROVISIONAL_TABLES, provisional) };
    counts
        + &if coverage == (0, 0) { say!(lang, NOTHING_TO_CHECK) } else { say!(lang, COVERAGE, coverage.0, coverage.1) }
}

pub fn tally_of(lang: Lang, reports: &[&super::Report]) -> String {
    let sum = |count: &dyn Fn(&super::Report) -> usize| reports.iter().map(|report| count(report)).sum();
    let [errors, warnings] = [Severity::Error, Severity::Warning].map(|severity| sum(&|report| report.count(severity)));
    let provisional = sum(&|report| report.tables.iter().filter(|table| table.is_provisional).count());
    tally(lang, errors, warnings, provisional, (sum(&|report| report.checked), sum(&|report| report.unchecked.len())))
}

phrases! {
    GROUP: "The same in {0} cells{1}. In {2}: {3}", "De même dans {0} cellules{1}. En {2} : {3}";
    CONSEQUENCES: " It also affects {0}.", " Cela affecte aussi {0}.";
    ERROR: "error", "erreur";
    WARNING: "warning", "avertissement";
    QUESTION: "question", "question";
    PROVISIONAL: "provisional", "provisoire";
    PROVISIONAL_TABLES: " Provisional tables: {0}.", " Tableaux provisoires : {0}.";
    NOTE: "note", "note";
    ALL_CLEAR: "No error and no warning.", "Aucune erreur et aucun avertissement.";
    TALLY: "Errors: {0}. Warnings: {1}.", "Erreurs : {0}. Avertissements : {1}.";
    COVERAGE: " Results checked: {0}. Formulas not checked: {1}.", " Résultats vérifiés : {0}. Formules non vérifiées : {1}.";
    pub NOT_CHECKED: "Not checked: {0}.", "Non vérifié : {0}.";
    NOTHING_TO_CHECK: " There was no result of your own to check.", " Il n'y avait aucun de vos résultats à vérifier.";
}
