//! The words of a column of choices that are not known, such as a site's codes for its types of work.

use rustc_hash::FxHashMap;

use super::field::{Field, Measure, Schema};
use super::rules::GUESSED_HEADING;
use super::scan::{Scan, plain_text};
use super::values::{Cleaning, Raw, Values};
use crate::finding::Findings;
use crate::sheet::Place;
use crate::wording::{phrases, say, shortened};

/// More than this are free text, and the first ones stand for the rest.
const MOST_LISTED: usize = 30;

/// Gives each word the class that the user has said it is, and asks about the others in one question.
pub fn settle(scan: &Scan, schema: &Schema, sheet: usize, cells: &[Raw], values: &mut Values, findings: &mut Findings) {
    let Measure::Choice(classes) = values.field.measure else { return };
    let answers: &[&Field] =
        schema.events.filter(|roles| roles.work.0.key == values.field.key).map_or(&[], |roles| &roles.work.1);
    let Some(default) = scan.classifier(classes).fallback() else { return };
    let place = |index: usize| Place { sheet, at: cells[index].at };
    let mut rows: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    cells.iter().enumerate().for_each(|(index, raw)| rows.entry(plain_text(&raw.value)).or_default().push(index));
    for (text, indices) in rows.iter().filter(|_| !scan.hints.is_empty()) {
        let answered =
            indices.iter().find(|index| scan.hints.answers.contains_key(&place(**index))).unwrap_or(&indices[0]);
        let meaning = scan.mapped(text, place(*answered));
        if let Some((class, _)) = classes.iter().zip(answers).find(|(_, field)| Some(field.key) == meaning) {
            for &index in indices {
                values.all[index] = class.value();
                values.cleaned.insert(index, Cleaning::Typed(cells[index].at, cells[index].value.clone()));
            }
            values.guessed.retain(|index| *index != indices[0]);
        }
    }
    let count = |index: usize| rows[&plain_text(&cells[index].value)].len();
    let mut unknown = values.guessed.clone();
    unknown.sort_by_key(|index| std::cmp::Reverse(count(*index)));
    let Some(&first) = unknown.first() else { return };
    let (lang, word) = (findings.lang, |index: usize| shortened(&plain_text(&cells[index].value)));
    let mut listed: Vec<String> =
        unknown.iter().take(MOST_LISTED).map(|&index| say!(lang, CODE, word(index), count(index))).collect();
    listed.extend((unknown.len() > MOST_LISTED).then(|| "…".to_owned()));
    let remedy = answers.last().map_or(say!(lang, RETYPE), |other| say!(lang, SAY_WHICH, word(first), other.key));
    let question = findings
        .add(&GUESSED_HEADING, place(first), say!(lang, UNKNOWN, listed.join(", "), default.name.of(lang), remedy))
        .ask();
    question.covers = unknown.iter().take(MOST_LISTED).skip(1).map(|index| place(*index)).collect();
    question.choices = answers.iter().map(|field| field.key).collect();
}

phrases! {
    CODE: "“{0}” ({1})", "« {0} » ({1})";
    UNKNOWN: "These words are not known, each with its count of rows: {0}. They are read as “{1}”. {2}",
        "Ces mots sont inconnus, chacun avec son nombre de lignes : {0}. Ils sont lus comme « {1} ». {2}";
    RETYPE: "Retype any that is not.", "Ressaisissez ceux qui ne le sont pas.";
    SAY_WHICH: "Say which are not, as with --map \"{0}={1}\". Then confirm the rest.",
        "Dites lesquels ne le sont pas, comme avec --map \"{0}={1}\". Confirmez ensuite les autres.";
}
