//! Closes the questions that were answered, weighs the others, and makes their tables provisional.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use super::compute::{self, Computed, Input};
use crate::finding::{Answer, Finding, Findings, Severity};
use crate::recognise::field::Field;
use crate::recognise::{CONFIRM, Hints, plain_text};
use crate::report::answer_sheet::spoken;
use crate::sheet::{Place, Value, Workbook};
use crate::tables::Results;
use crate::tables::page::{Block, Tone};
use crate::tables::{Prominence, Settings};
use crate::wording::{Lang, figure, listed, phrases, say};

/// Each other reading computes the workbook again, so a large one gets fewer of them.
const MOST_OTHER_READINGS: usize = 6;
const CELLS_FOR_OTHER_READINGS: usize = 1_000_000;
const SEARCH_FOR_ANOTHER_READING: Duration = Duration::from_secs(2);

/// Drops the questions whose reading the user has confirmed, and returns their cells.
pub fn close_confirmed(book: &Workbook, hints: &Hints, findings: &mut Findings) -> BTreeSet<Place> {
    let is_confirmed = |place: Place| !hints.is_empty() && hints.answer_at(book, place) == Some(CONFIRM);
    let is_closed = |finding: &mut Finding| {
        finding.question.is_some() && finding.severity != Severity::Error && finding.place.is_some_and(is_confirmed)
    };
    findings.list.extract_if(.., is_closed).filter_map(|finding| finding.place).collect()
}

/// Adds to each question that has another reading the headline result under both.
pub fn weigh(input: Input, settings: Settings, computed: &[Computed], findings: &mut Findings) {
    let (book, lang) = (input.book, findings.lang);
    let has_other = |finding: &&mut Finding| {
        finding.question.as_ref().is_some_and(|question| !question.other.is_empty())
            && !is_of_later_scenario(finding, computed)
    };
    let mut asking = findings.list.iter_mut().filter(has_other).peekable();
    if asking.peek().is_none() {
        return;
    }
    let cells: usize = book.sheets.iter().map(|sheet| sheet.cells.iter().count()).sum();
    let optimise = settings.optimise.map(|limit| limit.min(SEARCH_FOR_ANOTHER_READING));
    for finding in asking.take(MOST_OTHER_READINGS.min(CELLS_FOR_OTHER_READINGS / cells.max(1))) {
        let (Some(question), Some(id)) = (&finding.question, finding.table) else { continue };
        let mut hints = input.hints.clone();
        // They must beat what the options say of the same cells.
        hints.map.retain(|(heading, _)| {
            !question
                .other
                .iter()
                .any(|(place, _)| book.cell(*place).is_some_and(|cell| plain_text(&cell.value).trim() == heading))
        });
        hints.answers.extend(question.other.iter().cloned());
        let other =
            compute::all(Input { hints: &hints, ..input }, Settings { optimise, progress: &|_| {}, ..settings });
        // A list matters through the table that reads it.
        let reads_it = |table: &&Computed| table.reading.outline().links.iter().any(|(_, linked)| *linked == id);
        let own = computed.iter().find(reads_it).unwrap_or(&computed[id]);
        let is_same = |table: &&Computed| {
            let (one, other) = (own.reading.outline(), table.reading.outline());
            one.schema == other.schema && one.sheet == other.sheet && one.anchor().overlaps(other.anchor())
        };
        let other = other.ok().and_then(|other| other.tables.into_iter().find(|table| is_same(&table)));
        if question.only_if_it_matters
            && other.as_ref().is_some_and(|other| gives_the_same(&own.results, &other.results))
        {
            (finding.question, finding.severity) = (None, Severity::Note);
            finding.message += &say!(lang, NO_MATTER);
            continue;
        }
        let theirs = other.and_then(|other| headline(&other, lang));
        if let Some((ours, theirs)) = headline(own, lang).zip(theirs).filter(|(ours, theirs)| ours != theirs) {
            finding.message += &say!(lang, TWO_READINGS, ours, described(&question.other, lang), theirs);
        }
    }
}

/// Whether every figure that a reader sees agrees to about the three digits that are shown.
fn gives_the_same(one: &Results, other: &Results) -> bool {
    fn shown(results: &Results) -> Vec<&Value> {
        let columns = results.groups.as_ref().map_or(&results.columns, |groups| &groups.columns);
        let values =
            columns.iter().filter(|column| column.prominence != Prominence::Quiet).flat_map(|column| &column.values);
        values
            .chain(
                results.totals.iter().filter(|total| total.prominence != Prominence::Quiet).map(|total| &total.value),
            )
            .collect()
    }
    let agree = |(one, other): (&&Value, &&Value)| match one.number().zip(other.number()) {
        Some((one, other)) => (one - other).abs() <= 1e-3 * one.abs(),
        None => one == other,
    };
    let (one, other) = (shown(one), shown(other));
    one.len() == other.len() && one.iter().zip(&other).all(agree)
}

fn is_of_later_scenario(finding: &Finding, computed: &[Computed]) -> bool {
    finding.table.is_some_and(|id| computed[id].reading.outline().is_later_scenario())
}

/// What scenarios share is said once. A question may have been weighed for the first, and so be longer there.
pub fn drop_repeats(computed: &[Computed], findings: &mut Findings) {
    if !computed.iter().any(|table| table.reading.outline().is_later_scenario()) {
        return;
    }
    let mut said: HashMap<Option<Place>, Vec<String>> = HashMap::new();
    findings.list.retain(|finding| {
        let here = said.entry(finding.place).or_default();
        let is_new = !here.iter().any(|earlier| earlier.starts_with(&finding.message));
        here.push(finding.message.clone());
        is_new
    });
}

fn described(answers: &[Answer], lang: Lang) -> String {
    let same = answers.iter().filter(|(_, meaning)| *meaning == answers[0].1);
    let (meaning, unit) = spoken(&answers[0].1, lang);
    say!(lang, READ_AS, listed(lang, same.map(|(place, _)| place.at)), format!("{meaning} {unit}").trim_end())
}

/// Its first totals, or else the first result of its first item.
fn headline(table: &Computed, lang: Lang) -> Option<String> {
    let (reading, results) = (&table.reading, &table.results);
    let shown = |field: &Field, value: &Value| {
        Some(format!(
            "{} {}",
            reading.with_currency(field, field.heading.of(lang)),
            figure(lang, value.number()?, field.shown)
        ))
    };
    let totals = results.totals.iter().filter(|total| total.is_headline() && !total.field.is_step);
    let totals: Vec<String> = totals.filter_map(|total| shown(total.field, &total.value)).take(3).collect();
    let of_first_item = || {
        let mut columns =
            results.columns.iter().filter(|column| column.prominence == Prominence::Added && !column.field.is_step);
        columns
            .find_map(|column| Some(format!("{} ({})", shown(column.field, column.values.first()?)?, reading.title(0))))
    };
    results.headline.clone().or_else(|| (!totals.is_empty()).then(|| totals.join(", "))).or_else(of_first_item)
}

/// Counts each table's open questions, with those of the tables that it reads, and says so beside its conclusions.
pub fn mark_provisional(computed: &mut [Computed], findings: &Findings) {
    let lang = findings.lang;
    for id in findings.list.iter().filter(|finding| finding.question.is_some()).filter_map(|finding| finding.table) {
        computed[id].results.open_questions += 1;
    }
    for id in 0..computed.len() {
        let links = &computed[id].reading.outline().links;
        let inherited: usize = links.iter().map(|(_, linked)| computed[*linked].results.open_questions).sum();
        let results = &mut computed[id].results;
        results.open_questions += inherited;
        if results.open_questions == 0 {
            continue;
        }
        let warning = say!(lang, PROVISIONAL, results.open_questions);
        let on_page = results.pages.iter_mut().flat_map(|page| &mut page.blocks);
        let on_page =
            on_page.filter_map(|block| if let Block::Text(text, tone) = block { Some((text, tone)) } else { None });
        for (text, tone) in results.statements.iter_mut().map(|(text, tone)| (text, tone)).chain(on_page) {
            if matches!(tone, Tone::Strong | Tone::Good) {
                (*text, *tone) = (say!(lang, PROVISIONALLY, text), Tone::Warning);
            }
        }
        results.pages.iter_mut().for_each(|page| page.blocks.insert(1, Block::Text(warning.clone(), Tone::Warning)));
        results.statements.insert(0, (warning, Tone::Warning));
    }
}

phrases! {
    TWO_READINGS: " As read: {0}. With {1}: {2}.", " Tel que lu : {0}. Avec {1} : {2}.";
    NO_MATTER: " Either gives the same results.", " Les deux donnent les mêmes résultats.";
    READ_AS: "the answer “{1}” for {0}", "la réponse « {1} » pour {0}";
    PROVISIONAL: "These results are provisional. Open questions that could change them: {0}. Answer on the Questions sheet of the annotated workbook, and run it again.",
        "Ces résultats sont provisoires. Questions ouvertes qui peuvent les changer : {0}. Répondez sur la feuille Questions du classeur annoté, puis relancez sur celui-ci.";
    PROVISIONALLY: "Provisional. {0}", "Provisoire. {0}";
}
