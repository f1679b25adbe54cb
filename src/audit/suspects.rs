//! Lists each cell that is off by no fault of its own under its cause, which may only then become a fault.

use std::collections::BTreeMap;

use super::consequences::{Link, Tracer};
use super::judge::{Flaw, Judged};
use super::series::Series;
use super::wrong_value::{Reporter, TEXT_RESULT, WRONG_VALUE};
use super::{Audit, State, mistakes};
use crate::finding::{Finding, Findings, Severity};
use crate::recognise::{Cleaning, rules::OPTION_USED};
use crate::sheet::{Place, Value};
use crate::tables::Table;
use crate::wording::{Shown, figure, phrases, say};

/// A cell that is no fault in itself, and becomes one if a result is off because of it.
enum Suspect {
    /// An input or a right result, typed as text.
    Text(f64),
    EmptyResult(f64),
    /// A parameter that an option beats.
    Overridden,
}

fn suspects(audit: &Audit, tables: &[Table], series: &[Series], judged: &[Judged]) -> BTreeMap<Place, Suspect> {
    let mut suspects: BTreeMap<Place, Suspect> = judged
        .iter()
        .filter(|cell| cell.flaw == Some(Flaw::Text))
        .map(|cell| (cell.place, Suspect::Text(cell.expected)))
        .collect();
    let is_blank = |place: &Place| audit.book.cell(*place).is_none_or(|cell| cell.is_blank());
    for series in series.iter().filter(|series| !series.places.iter().all(is_blank)) {
        let blanks = series.places.iter().zip(series.expected).filter(|(place, _)| is_blank(place));
        suspects
            .extend(blanks.filter_map(|(place, expected)| Some((*place, Suspect::EmptyResult(expected.number()?)))));
    }
    for reading in tables.iter().map(|table| table.reading) {
        for (place, values, index) in reading.input_cells() {
            if let (Some(Cleaning::Typed(_, Value::Text(_))), Some(number)) =
                (values.cleaned.get(&index), values.all[index].number())
            {
                suspects.insert(place, Suspect::Text(values.scale.number(number)));
            }
        }
        let beaten = reading
            .inputs
            .parameters
            .iter()
            .filter_map(|parameter| parameter.displaced.as_ref().filter(|own| own.value() != parameter.value()));
        suspects.extend(beaten.filter_map(|own| Some((own.source.place()?, Suspect::Overridden))));
    }
    suspects
}

impl Reporter<'_> {
    /// Lists each cell that is off by no fault of its own under the faults that it reads.
    pub fn consequences(&mut self, tables: &[Table], judged: &mut [Judged], findings: &mut Findings) {
        let audit = self.audit;
        let followers: Vec<usize> = (0..judged.len())
            .filter(|&index| judged[index].is_off && !self.roots.contains_key(&judged[index].place))
            .collect();
        let suspects =
            if followers.is_empty() { BTreeMap::new() } else { suspects(audit, tables, self.series, judged) };
        let links = followers.iter().map(|&index| (judged[index].place, Link::Follower(index)));
        let links = links.chain(self.roots.keys().chain(suspects.keys()).map(|place| (*place, Link::Root))).collect();
        let tracer = Tracer { known: self.known, declared: self.declared, series: self.series, judged, links };
        let traced: Vec<_> = followers.iter().map(|&index| (index, tracer.roots(&judged[index]))).collect();
        for (index, causes) in traced {
            let follower = &mut judged[index];
            for &root in causes.iter().filter(|root| **root != follower.place) {
                let suspect = suspects.get(&root);
                follower.state = match (follower.state, suspect) {
                    (State::Pasted, Some(Suspect::Overridden)) => State::Pasted,
                    (State::Pasted, _) => State::Wrong,
                    (State::Live, Some(Suspect::Overridden | Suspect::Text(_))) => State::Inexact,
                    (State::Live, None) if !self.known.has(root) => State::Mended,
                    (state, _) => state,
                };
                if follower.state == State::Ours
                    && (audit.is_refreshing || matches!(suspect, Some(Suspect::Overridden)))
                {
                    continue;
                }
                if let Some(finding) = self.roots.get(&root).copied().or_else(|| self.accuse(root, suspect?, findings))
                {
                    findings.list[finding].consequences.push(follower.place);
                }
            }
        }
        for cell in judged.iter_mut().filter(|cell| cell.flaw == Some(Flaw::Text)) {
            match self.roots.contains_key(&cell.place) {
                true => cell.state = State::Wrong,
                false => _ = findings.add(&TEXT_RESULT, cell.place, say!(findings.lang, RIGHT_BUT_TEXT)),
            }
        }
    }

    /// Gives a suspect its finding, now that it has a consequence.
    fn accuse(&mut self, place: Place, suspect: &Suspect, findings: &mut Findings) -> Option<usize> {
        let lang = findings.lang;
        let (cause, phrase, expected) = match suspect {
            Suspect::Overridden => {
                let is_its = |finding: &Finding| finding.place == Some(place) && finding.rule.name == OPTION_USED.name;
                return findings.list.iter().position(is_its).inspect(|&index| _ = self.roots.insert(place, index));
            }
            Suspect::Text(number) => (&mistakes::AS_TEXT, SKIPS_TEXT, *number),
            Suspect::EmptyResult(number) => (&mistakes::EMPTY, SKIPS_EMPTY, *number),
        };
        self.roots.insert(place, findings.list.len());
        let finding = findings.add(&WRONG_VALUE, place, say!(lang, phrase, figure(lang, expected, Shown::Plain)));
        (finding.cause, finding.expected) = (Some(cause), Some(expected));
        if self.audit.is_refreshing && matches!(suspect, Suspect::EmptyResult(_)) {
            finding.severity = Severity::Warning;
        }
        Some(findings.list.len() - 1)
    }
}

phrases! {
    SKIPS_TEXT: "This number is stored as text, and a formula that reads it skips it or fails. Retype it as the number {0}.",
        "Ce nombre est stocké en texte, et une formule qui le lit l'ignore ou échoue. Ressaisissez-le comme le nombre {0}.";
    SKIPS_EMPTY: "This result is empty, so the sheet's total left it out. It should be {0}, which annotate fills in.",
        "Ce résultat est vide, donc le total de la feuille l'omettait. Il doit valoir {0}, ce que annotate remplit.";
    RIGHT_BUT_TEXT: "This result is right, but stored as text, which a sum or a product would skip. Retype it as a number.",
        "Ce résultat est juste, mais stocké en texte, qu'une somme ou un produit ignorerait. Ressaisissez-le comme nombre.";
}
