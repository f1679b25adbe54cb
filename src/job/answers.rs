//! What the user has settled about a workbook: the options of this run, over the answers of its Questions sheet.

use std::collections::BTreeSet;

use super::compute::Computed;
use super::{Error, Options};
use crate::finding::{Findings, Severity, rules};
use crate::read;
use crate::recognise::field::Measure;
use crate::recognise::{DateOrder, DecimalMark, Hints, NearMiss, Source, plain_text};
use crate::report::answer_lines::Lines;
use crate::report::answer_sheet::{self, Answered, Line, Typed};
use crate::sheet::marks::{Mark, Role};
use crate::sheet::plan::NewSheet;
use crate::sheet::transposition::Transposition;
use crate::sheet::{At, Place, Value, Workbook};
use crate::tables::Kind;
use crate::wording::{Lang, listed, phrases, say, shortened};

pub struct Settled {
    pub options: Options,
    pub hints: Hints,
    /// The Questions sheet of an earlier run.
    earlier: Option<Typed>,
    /// Its cells that were not understood, or are about a cell that is gone.
    lapsed: Vec<(Place, String)>,
}

impl Settled {
    pub fn of(book: &Workbook, marks: &[Mark], given: &Options, transposition: Option<&Transposition>) -> Self {
        let earlier = answer_sheet::read(book, marks);
        let (mut options, mut hints, mut lapsed) = (given.clone(), Hints::default(), Vec::new());
        for (place, name, value) in earlier.iter().flat_map(|typed| &typed.options) {
            if remember(&mut options, name, value).is_none() {
                lapsed.push((*place, value.clone()));
            }
        }
        for answer in earlier.iter().flat_map(|typed| &typed.answers) {
            match answer.meaning.clone().zip(located(book, answer)) {
                Some((meaning, place)) => _ = hints.answers.insert(place, meaning),
                None => lapsed.push((answer.own_place, format!("{} → {}", answer.text, answer.typed))),
            }
        }
        // The first match wins.
        for (heading, meaning) in given.map.iter().rev() {
            let is_address = |_: &&Transposition| At::parse(heading).is_some() || book.area_named(heading).is_some();
            let heading = transposition
                .filter(is_address)
                .map_or(heading.clone(), |transposition| transposition.text(heading, true));
            match book.area_named(&heading) {
                Some((sheet, area)) => _ = hints.answers.insert(Place { sheet, at: area.first }, meaning.clone()),
                None => hints.map.insert(0, (heading, meaning.clone())),
            }
        }
        let hints = Hints { kind: options.kind.clone(), dates: options.dates, decimal: options.decimal, ..hints };
        Self { options, hints, earlier, lapsed }
    }

    /// What was typed there and is no answer would be lost with the sheet.
    pub fn keep_sheet_with_notes(&self, marks: &mut [Mark]) {
        let Some(typed) = &self.earlier else { return };
        if typed.answers.iter().any(|answer| answer.meaning.is_none()) {
            let ours = marks.iter_mut().filter(|mark| mark.role == Role::Sheet && mark.sheet == typed.sheet);
            ours.for_each(|mark| *mark = mark.kept());
        }
    }

    /// Whether there is something to ask or to remember.
    pub fn needs_sheet(&self, findings: &Findings, answered: &BTreeSet<Place>) -> bool {
        let has_memory = self.earlier.is_some()
            || !answered.is_empty()
            || self.hints.kind.is_some()
            || self.hints.dates.is_some()
            || self.hints.decimal.is_some();
        self.options.ask || has_memory || findings.list.iter().any(|finding| finding.question.is_some())
    }

    pub fn sheet(&self, book: &Workbook, lines: &[Line], lang: Lang) -> NewSheet {
        answer_sheet::sheet(book, lines, &kept_options(&self.options), lang)
    }

    /// The cells that may be answered for.
    pub fn lines(
        &self,
        book: &Workbook,
        tables: &[Computed],
        findings: &Findings,
        near_miss: Option<&NearMiss>,
        answered: &BTreeSet<Place>,
    ) -> Vec<Line> {
        let questions = findings.list.iter().filter(|finding| finding.question.is_some());
        let mut lines = Lines::new(book, findings.lang);
        tables.iter().for_each(|table| lines.add_table(&table.reading));
        near_miss.into_iter().for_each(|miss| lines.add_near_miss(miss));
        for (finding, id) in questions.filter_map(|finding| Some((finding, finding.table?))) {
            lines.add_question(finding, &tables[id].reading);
        }
        for &place in answered.iter().chain(self.hints.answers.keys()) {
            let is_near = |table: &&Computed| table.reading.outline().sheet == place.sheet;
            lines.add_other(place, tables.iter().find(is_near).map(|table| &table.reading)).can_be_ignored = true;
        }
        lines.with_answers(&self.hints)
    }

    /// States what was taken from the sheet, and which of the `given` options changed nothing.
    pub fn remark(
        &self,
        book: &Workbook,
        given: &Options,
        tables: &[Computed],
        answered: &BTreeSet<Place>,
        findings: &mut Findings,
    ) {
        let lang = findings.lang;
        for (place, text) in &self.lapsed {
            findings.add(&ANSWER_USED, *place, say!(lang, LAPSED, shortened(text))).severity = Severity::Warning;
        }
        if let Some(typed) = &self.earlier {
            let is_remembered =
                |name: &str| kept_options(given).iter().any(|(known, value, _)| *known == name && value.is_none());
            let count = typed.answers.len() + typed.options.iter().filter(|(_, name, _)| is_remembered(name)).count();
            if count > self.lapsed.len() {
                findings.add(
                    &ANSWER_USED,
                    Place::new(typed.sheet, 0, 0),
                    say!(lang, OBEYED, count - self.lapsed.len()),
                );
            }
        }
        let any = |test: &dyn Fn(&Computed) -> bool| tables.iter().any(test);
        let takes = |key: &str| {
            any(&|table| {
                table.reading.parameter(key).is_some_and(|parameter| parameter.source == Source::Option)
                    && table.reads(key)
            })
        };
        let has_section = |key: &str| any(&|table| table.results.sections.iter().any(|(name, _)| *name == key));
        let simulates = any(&|table| table.results.total("seed").is_some());
        let has_dates = any(&|table| {
            table
                .reading
                .inputs
                .columns
                .iter()
                .any(|column| column.values.field.measure == Measure::Date || column.periods.is_some())
        });
        let mut idle: Vec<String> = given
            .parameters()
            .into_iter()
            .filter(|(_, key, _)| !takes(key))
            .map(|(name, ..)| format!("--{name}"))
            .collect();
        let others = [
            ("--holdout", given.holdout.is_some() && !has_section("backtest")),
            ("--runs", given.runs.is_some() && !simulates),
            ("--seed", given.seed != Options::default().seed && !simulates),
            ("--dates", given.dates.is_some() && !has_dates),
        ];
        idle.extend(others.into_iter().filter(|(_, is_idle)| *is_idle).map(|(name, _)| name.to_owned()));
        let is_about = |entry: &(String, String), place: &Place| {
            Hints { map: vec![entry.clone()], ..Hints::default() }.answer_at(book, *place).is_some()
        };
        let is_known = |heading: &str| {
            book.names.iter().any(|name| name.name == heading)
                || tables
                    .iter()
                    .flat_map(|table| &table.reading.inputs.columns)
                    .any(|column| column.periods.is_some() || column.heading.starts_with(heading))
        };
        let unmatched = self
            .hints
            .map
            .iter()
            .filter(|entry| !answered.iter().any(|place| is_about(entry, place)) && !is_known(&entry.0));
        idle.extend(unmatched.map(|(heading, meaning)| format!("--map \"{}={meaning}\"", shortened(heading))));
        if !idle.is_empty() {
            findings.add(&UNUSED_OPTION, None, say!(lang, NO_EFFECT, listed(lang, idle)));
        }
    }
}

/// The options that the Questions sheet keeps, by their names on the command line.
fn kept_options(options: &Options) -> Vec<answer_sheet::KeptOption> {
    let number = |number: Option<u64>| number.map(|number| number.to_string());
    vec![
        ("kind", options.kind.clone(), Kind::names()),
        kept_choice("dates", DateOrder::WORDS, options.dates),
        kept_choice("decimal", DecimalMark::WORDS, options.decimal),
        ("holdout", number(options.holdout.map(|count| count as u64)), Vec::new()),
        ("runs", number(options.runs), Vec::new()),
        ("seed", number(Some(options.seed).filter(|seed| *seed != Options::default().seed)), Vec::new()),
    ]
}

/// The answers of a workbook as options for others: the long name of each, and its value.
pub fn as_options(bytes: &[u8], lang: Lang) -> Result<Option<Vec<(String, String)>>, Error> {
    let book = read::workbook(bytes).map_err(|error| Error::unreadable(error, lang))?;
    let Some(typed) = answer_sheet::read(&book, &Mark::all(&book)) else { return Ok(None) };
    // A number says nothing of another workbook's cells.
    let by_words = typed.answers.into_iter().filter(|answer| answer.text.contains(char::is_alphabetic));
    let map = by_words
        .map(|answer| ("map".to_owned(), format!("{}={}", answer.text, answer.meaning.unwrap_or(answer.typed))));
    Ok(Some(map.chain(typed.options.into_iter().map(|(_, name, value)| (name, value))).collect()))
}

fn kept_choice<T: PartialEq>(
    name: &'static str,
    words: [(&'static str, T); 2],
    chosen: Option<T>,
) -> answer_sheet::KeptOption {
    let word = words.iter().find(|(_, choice)| chosen.as_ref() == Some(choice)).map(|(word, _)| (*word).to_owned());
    (name, word, words.map(|(word, _)| word).into())
}

/// The choice that a word names.
pub fn chosen<T>(words: [(&str, T); 2], typed: &str) -> Option<T> {
    words.into_iter().find(|(word, _)| typed.eq_ignore_ascii_case(word)).map(|(_, choice)| choice)
}

/// An option of this run beats the one remembered. `None` if the value is none of that option's.
fn remember(options: &mut Options, name: &str, value: &str) -> Option<()> {
    let from = |least: u64| value.parse::<u64>().ok().filter(|number| *number >= least);
    match name {
        "kind" => _ = options.kind.get_or_insert(Kind::names().into_iter().find(|kind| *kind == value)?.to_owned()),
        "dates" => _ = options.dates.get_or_insert(chosen(DateOrder::WORDS, value)?),
        "decimal" => _ = options.decimal.get_or_insert(chosen(DecimalMark::WORDS, value)?),
        "holdout" => _ = options.holdout.get_or_insert(from(1)? as usize),
        "runs" => _ = options.runs.get_or_insert(from(2)?),
        "seed" if options.seed == Options::default().seed => options.seed = from(0)?,
        _ => {}
    }
    Some(())
}

/// The cell that an answer is about. A sort moves a row away from the reference to it, so its text has the last word.
fn located(book: &Workbook, answer: &Answered) -> Option<Place> {
    let place = answer.about?;
    let cells = &book.sheets[place.sheet].cells;
    let holds_it = |value: &Value| plain_text(value).trim() == answer.text;
    // A parameter may change its value, but a confirmed value must still be the same.
    let is_parameter =
        answer.names_a_field() && answer.text.parse::<f64>().is_ok() && cells.value(place.at).number().is_some();
    if holds_it(cells.value(place.at)) || is_parameter {
        return Some(place);
    }
    let mut same =
        cells.iter().filter(|(at, cell)| (at.col == place.at.col || at.row == place.at.row) && holds_it(&cell.value));
    // The answer for a code holds for the code, wherever it stands in its column.
    let is_twin = |(at, _): (At, _)| at.col == place.at.col && answer.names_a_field();
    same.next().filter(|_| same.all(is_twin)).map(|(at, _)| Place { at, ..place })
}

rules! {
    ANSWER_USED "answer-used" Note {
        title: "Answers from the Questions sheet", "Réponses de la feuille Questions";
        about: "The workbook is read as its Questions sheet says. This is a warning for an answer that is not understood, or whose cell has since changed: it is dropped, and its question comes back.",
            "Le classeur est lu comme l'indique sa feuille Questions. C'est un avertissement pour une réponse incomprise, ou dont la cellule a changé depuis : elle est abandonnée, et sa question revient.";
        example: "“Lead time” was answered “days”.", "« Délai » a reçu la réponse « jours ».";
    }
    UNUSED_OPTION "unused-option" Note {
        title: "Option with no effect", "Option sans effet";
        about: "No table of the workbook has a use for an option, or --map names a heading that is not there.",
            "Aucun tableau du classeur n'a l'usage d'une option, ou --map désigne un en-tête absent.";
        example: "--fleet 20 on a failure log.", "--fleet 20 sur un historique de pannes.";
    }
}

phrases! {
    OBEYED: "Answers and options taken from this sheet: {0}.", "Réponses et options tirées de cette feuille : {0}.";
    LAPSED: "The answer “{0}” is dropped: it is not one of the list, or the cell that it is about has changed. Answer again.",
        "La réponse « {0} » est abandonnée : elle n'est pas dans la liste, ou la cellule qu'elle concerne a changé. Répondez de nouveau.";
    NO_EFFECT: "These options have no effect on any table: {0}.", "Ces options n'ont d'effet sur aucun tableau : {0}.";
}
