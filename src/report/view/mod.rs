//! A report as the page shows it: every figure already in words, so that the page computes and rounds nothing.
//!
//! `src/web/page/model.ts` declares the same shapes. They are no promise to other programs.

mod cells;
mod proposal;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use self::cells::Excerpt;
pub use self::proposal::Proposal;
use super::answer_sheet::Line;
use super::entries::{self, Entry};
use super::for_readers::{options_named, without_commands};
use super::{Figure, Report, TableReport};
use crate::finding::Severity;
use crate::recognise::field::{Field, Measure};
use crate::recognise::{OFFERED_UNITS, Unit, parse_unit, plain_text, unit_suits};
use crate::sheet::{Area, Place, Workbook, quoted_sheet};
use crate::tables::TARGET_MET;
use crate::tables::page::Tone;
use crate::wording::{Lang, listed, phrases, say, shortened};

const MOST_ROWS: usize = 100;
const MOST_ENTRIES: usize = 200;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View<'a> {
    lang: &'static str,
    tally: String,
    errors: usize,
    warnings: usize,
    tables: Vec<Table<'a>>,
    lines: Vec<Asked>,
    /// By the key of each field that a line may be, the keys of the units that suit it.
    units: BTreeMap<&'static str, Vec<&'static str>>,
    findings: Vec<Found>,
    /// What is left out, and what was not checked.
    footnotes: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Table<'a> {
    title: String,
    place: String,
    is_provisional: bool,
    target_met: Option<bool>,
    parameters: Vec<Labelled<'a>>,
    totals: Vec<Labelled<'a>>,
    statements: Vec<Statement>,
    /// The totals of each member, such as each site.
    members: Option<Grid>,
    rows: Grid,
    /// The keys of the parameters that `optimize` could be given.
    goals: Vec<&'static str>,
    proposal: Option<&'a Proposal>,
}

#[derive(Serialize)]
struct Labelled<'a> {
    key: &'static str,
    label: &'a str,
    text: String,
}

#[derive(Debug, Serialize)]
struct Statement {
    text: String,
    tone: &'static str,
}

#[derive(Debug, Default, Serialize)]
struct Grid {
    columns: Vec<(String, Vec<String>)>,
    /// Says how many rows are left out.
    more: Option<String>,
}

/// A message, with the options that it advises taken out of its text.
#[derive(Default, Serialize)]
pub struct Advice {
    text: String,
    options: Vec<String>,
}

#[derive(Serialize)]
struct Found {
    severity: &'static str,
    level: &'static str,
    title: &'static str,
    place: Option<String>,
    message: Advice,
    excerpt: Option<Excerpt>,
}

/// A cell that may be answered for.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Asked {
    /// As `--map` takes it.
    cell: String,
    place: String,
    text: String,
    read_as: String,
    read_as_key: &'static str,
    question: Option<Advice>,
    /// Each one's key and name.
    choices: Vec<(&'static str, &'static str)>,
    /// It is a heading or a label, and not a row or a code.
    is_named: bool,
    /// The meaning and the unit that the workbook's own Questions sheet gives it.
    answer: Option<(String, String)>,
    excerpt: Option<Excerpt>,
}

impl Advice {
    pub fn of(message: &str) -> Self {
        Self { text: without_commands(message).into_owned(), options: options_named(message) }
    }
}

impl Statement {
    fn of(text: &str, tone: Tone) -> Self {
        let tone = match tone {
            Tone::Warning | Tone::Bad => "warning",
            Tone::Muted => "muted",
            Tone::Plain => "plain",
            Tone::Strong | Tone::Good => "strong",
        };
        Self { text: without_commands(text).into_owned(), tone }
    }
}

impl Grid {
    fn of(columns: Vec<(String, Vec<String>)>, rows: usize, lang: Lang) -> Self {
        Self { columns, more: (rows > MOST_ROWS).then(|| say!(lang, MORE_ROWS, rows - MOST_ROWS)) }
    }
}

impl<'a> View<'a> {
    /// `book` is the workbook as the user saved it.
    pub fn of(report: &'a Report, book: &Workbook) -> Self {
        let (lang, cells) = (report.lang, Cells { report, book });
        let asked: BTreeSet<Place> =
            report.lines.iter().filter(|line| !line.questions.is_empty()).map(|line| line.place).collect();
        let findings = report.shown().map(|finding| &finding.inner).filter(|finding| {
            finding.question.is_none()
                || finding.severity == Severity::Error
                || !finding.place.is_some_and(|place| asked.contains(&place))
        });
        let all = entries::of(findings);
        let fields = report.lines.iter().flat_map(|line| line.fields.iter().chain(&line.field));
        let fields: BTreeMap<_, _> = fields.map(|field| (field.key, *field)).collect();
        let more = (all.len() > MOST_ENTRIES).then(|| say!(lang, MORE_FINDINGS, all.len() - MOST_ENTRIES));
        let unchecked =
            (!report.unchecked.is_empty()).then(|| say!(lang, entries::NOT_CHECKED, listed(lang, &report.unchecked)));
        Self {
            lang: if lang == Lang::Fr { "fr" } else { "en" },
            tally: entries::tally_of(lang, &[report]),
            errors: report.count(Severity::Error),
            warnings: report.count(Severity::Warning),
            tables: report.tables.iter().map(|table| Table::of(table, lang)).collect(),
            lines: report.lines.iter().map(|line| cells.asked(line)).collect(),
            units: fields.into_iter().map(|(key, field)| (key, units_of(field))).collect(),
            findings: all.iter().take(MOST_ENTRIES).map(|entry| cells.found(entry)).collect(),
            footnotes: more.into_iter().chain(unchecked).collect(),
        }
    }
}

impl<'a> Table<'a> {
    fn of(table: &'a TableReport, lang: Lang) -> Self {
        let labelled =
            |figure: &'a Figure| Labelled { key: figure.field.key, label: &figure.heading, text: figure.text(0, lang) };
        let columns = table.first_rows(MOST_ROWS, lang).into_iter().map(|(name, cells)| (name.to_owned(), cells));
        // A provisional table first says to answer in the workbook, and the page asks by itself.
        let statements = table.statements.iter().skip(usize::from(table.is_provisional));
        let parameters = table.kind.schema.parameters.iter().filter(|_| table.kind.optimises);
        Self {
            title: table.title(lang),
            place: format!("{}!{}", table.sheet, table.area),
            is_provisional: table.is_provisional,
            target_met: table.target_met(),
            parameters: table.parameters.iter().map(labelled).collect(),
            totals: table.headlines().filter(|total| *total.field != TARGET_MET).map(labelled).collect(),
            statements: statements.map(|(text, tone)| Statement::of(text, *tone)).collect(),
            members: table.by_member(lang).map(|columns| Grid::of(columns, 0, lang)),
            rows: Grid::of(columns.collect(), table.rows.len(), lang),
            goals: parameters.map(|field| field.key).collect(),
            proposal: table.proposal.as_ref(),
        }
    }
}

/// Only a life is given as a rate or in cycles.
fn units_of(field: &Field) -> Vec<&'static str> {
    let is_duration = field.measure == Measure::Time && !field.is_usually_in_hours;
    let fits = |unit: Unit| match unit {
        Unit::Time(_) => field.measure == Measure::Time,
        Unit::Usage(_) => matches!(field.measure, Measure::Usage(_)),
        Unit::Factor(_) if field.measure.is_probability() => false,
        _ => !is_duration && unit_suits(field.measure, unit),
    };
    OFFERED_UNITS.iter().map(|unit| unit.en).filter(|unit| parse_unit(unit).is_some_and(fits)).collect()
}

struct Cells<'a> {
    report: &'a Report,
    book: &'a Workbook,
}

impl Cells<'_> {
    fn excerpt(&self, sheet: usize, marked: Area) -> Excerpt {
        let tables =
            self.report.tables.iter().flat_map(|table| table.parts.iter().map(|(_, part)| part).chain([table]));
        let mut around = tables.filter(|table| table.sheet == self.book.sheets[sheet].name).map(|table| table.area);
        Excerpt::of(self.book, sheet, marked, around.find(|area| area.contains(marked.first)), self.report.lang)
    }

    fn found(&self, entry: &Entry) -> Found {
        let (first, lang) = (entry.first(), self.report.lang);
        let place = first.place.map(|place| place.sheet).zip(entry.cells());
        Found {
            severity: first.severity.name(),
            level: entries::level(first).of(lang),
            title: first.rule.title.of(lang),
            place: place.map(|(sheet, cells)| format!("{}!{cells}", self.book.sheets[sheet].name)),
            message: Advice::of(&entry.message(lang)),
            excerpt: place.map(|(sheet, cells)| self.excerpt(sheet, cells)),
        }
    }

    fn asked(&self, line: &Line) -> Asked {
        let (Place { sheet, at }, lang) = (line.place, self.report.lang);
        let name = &self.book.sheets[sheet].name;
        let verdicts = line.verdicts().map(|(key, word)| (key, word.of(lang)));
        let split = |answer: &String| {
            let (meaning, unit) = answer.split_once(" (").unwrap_or((answer, ""));
            (meaning.to_owned(), unit.trim_end_matches(')').to_owned())
        };
        let is_open = !line.questions.is_empty();
        Asked {
            cell: format!("{}!{at}", quoted_sheet(name)),
            place: format!("{name}!{at}"),
            text: self.book.cell(line.place).map(|cell| shortened(&plain_text(&cell.value))).unwrap_or_default(),
            read_as: line.read_as(lang, |field| field.name(lang).to_owned()),
            read_as_key: line.field.map_or("", |field| field.key),
            question: is_open.then(|| Advice::of(&line.questions.join(" "))),
            choices: verdicts.chain(line.fields.iter().map(|field| (field.key, field.name(lang)))).collect(),
            is_named: !line.is_kept,
            answer: line.answer.as_ref().map(split),
            excerpt: (is_open || line.answer.is_some()).then(|| self.excerpt(sheet, Area::cell(at))),
        }
    }
}

phrases! {
    MORE_ROWS: "… and {0} more rows, in the workbook.", "… et {0} autres lignes, dans le classeur.";
    MORE_FINDINGS: "… and {0} more, in the workbook's summary.", "… et {0} autres, dans la synthèse du classeur.";
}
