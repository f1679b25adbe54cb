//! Says what a block lacks to be a table, and suggests only what its values bear out.

use super::field::{Field, Measure, NAME, Schema};
use super::harmless::{self, Content};
use super::header::Header;
use super::probe::Probe;
use super::quantities::fits;
use super::scan::Scan;
use super::vocabulary::{Level, Sense, suits, unit_of};
use crate::sheet::Place;
use crate::wording::{Lang, QUOTED, listed, phrases, say, shortened};

fn content(scan: &Scan, header: &Header, probe: &Probe, col: u32) -> Content {
    Content::of(scan, header.sheet, col, probe.rows(), col <= header.area.first.col + 1)
}

/// The headings of the unread columns that could hold `field`.
fn candidates<'h>(scan: &Scan, header: &'h Header, probe: &Probe, field: &Field) -> Vec<&'h str> {
    let could_be = |col: u32, text: &str| match (content(scan, header, probe, col), field.measure) {
        (Content::Dates, Measure::Date) | (Content::Words(..), Measure::Text) => true,
        (content @ Content::Words(..), Measure::Choice(_)) => content.is_classes(),
        (Content::Quantities(numbers), measure) if measure.is_numeric() && measure != Measure::Date => {
            numbers.iter().all(|number| fits(field.bounds, *number))
                && unit_of(text).is_none_or(|unit| suits(measure, unit) && !unit.is_foreign())
                && !harmless::by_words(text)
                && (measure != Measure::Time
                    || scan.vocabulary.of_periods.as_ref().is_none_or(|known| !known.is_named_in(text)))
                && harmless::is_money(text) == (measure == Measure::Money)
        }
        _ => false,
    };
    let is_unknown =
        |senses: &[Sense]| senses.iter().all(|sense| sense.level < Level::Strong || sense.field.key == NAME);
    let unknown = header.unread.iter().filter(|heading| is_unknown(&heading.senses) && !heading.has_figure);
    unknown.filter(|heading| could_be(heading.col, &heading.text)).map(|heading| heading.text.as_str()).collect()
}

/// Orders the kinds that a block is not quite: by whether it was asked for, whether it has a place for the block's
/// dates, whether it has a needed column, and how much it knows.
pub fn likelihood(scan: &Scan, header: &Header, probe: &Probe) -> (bool, bool, bool, u32) {
    let is_needed = |field: &Field| field.key != NAME && header.schema.is_needed(field.key);
    let has_needed = header.inputs.iter().any(|headed| {
        is_needed(headed.sense.field)
            && headed.sense.field.measure != Measure::Count
            && (headed.sense.level >= Level::Strong || headed.sense.unit.is_some() || headed.periods.is_some())
    });
    let is_dated = |field: &&&Field| field.measure == Measure::Date && is_needed(field);
    let has_dates = header
        .schema
        .inputs
        .iter()
        .filter(is_dated)
        .any(|field| header.input(field.key).is_some() || !candidates(scan, header, probe, field).is_empty());
    // A stock list may have a date too, but it names each part once, and has rates or lead times.
    let cols = header.input(NAME).map(|names| names.col).into_iter().chain(header.area.columns());
    let mut repeats = cols.filter_map(|col| match content(scan, header, probe, col) {
        Content::Words(words, count) => Some(words.len() < count),
        _ => None,
    });
    let is_timed =
        |sense: &Sense| sense.level >= Level::Strong && matches!(sense.field.measure, Measure::Time | Measure::Rate);
    let is_log = has_dates
        && !header.unread.iter().any(|heading| heading.senses.iter().any(is_timed))
        && repeats.next().unwrap_or(true);
    (scan.hints.kind.as_deref() == Some(header.schema.kind), is_log, has_needed, header.score)
}

/// Whether a block has enough of a table for its being left out to matter.
pub fn is_worth_a_warning(scan: &Scan, header: &Header) -> bool {
    let probe = Probe::under(scan, header.sheet, header.area);
    let sure =
        || header.inputs.iter().filter(|headed| headed.sense.level >= Level::Strong).map(|headed| headed.sense.field);
    let has_needed = sure().any(|field| field.key != NAME && header.schema.is_needed(field.key));
    let could_be_whole =
        probe.rows().len() > 1 && header.lacks.iter().all(|field| !candidates(scan, header, &probe, field).is_empty());
    sure().count() > 1 && has_needed
        || could_be_whole && (has_needed || sure().filter(|field| field.measure.is_numeric()).count() > 1)
}

pub struct NearMiss {
    pub lacks: String,
    /// What could stand for that.
    pub advice: String,
    pub schema: &'static Schema,
    /// Each heading, and the field that it was taken for.
    pub headings: Vec<(Place, Option<&'static Field>)>,
}

impl NearMiss {
    pub(super) fn of(scan: &Scan, header: &Header, lang: Lang) -> Self {
        let known = header.inputs.iter().chain(&header.results).map(|headed| (headed.col, Some(headed.sense.field)));
        let all = known.chain(header.unread.iter().map(|heading| (heading.col, None)));
        let mut headings: Vec<_> = all.map(|(col, field)| (header.heading_place(scan, col), field)).collect();
        headings.sort_by_key(|(place, _)| place.at.col);
        Self { lacks: lacks(scan, header, lang), advice: advice(scan, header, lang), schema: header.schema, headings }
    }
}

fn quoted<'t>(texts: impl Iterator<Item = &'t str>, lang: Lang) -> String {
    listed(lang, texts.map(|text| say!(lang, QUOTED, shortened(text))))
}

fn lacks(scan: &Scan, header: &Header, lang: Lang) -> String {
    let place = format!("{}!{}", scan.book.sheets[header.sheet].name, header.area);

    let mut known: Vec<_> = header.inputs.iter().collect();
    known.sort_by_key(|headed| headed.col);
    let known = quoted(known.iter().map(|headed| headed.text.as_str()), lang);
    if header.lacks.is_empty() {
        return say!(lang, NO_VALUES, place, known);
    }
    let lacks = listed(lang, header.lacks.iter().map(|field| field.heading.of(lang)));
    let mut message = say!(lang, LACKS, place, header.schema.kind, lacks);
    if !known.is_empty() {
        message += &say!(lang, KNOWN, known);
    }
    message
}

fn advice(scan: &Scan, header: &Header, lang: Lang) -> String {
    let (probe, mut message) = (Probe::under(scan, header.sheet, header.area), String::new());
    let Some(first) = header.lacks.first() else { return message };
    // Where no figure is known, any column of numbers would fit anything.
    let has_footing = header.inputs.iter().any(|headed| headed.sense.field.measure.is_numeric());
    for field in header.lacks.iter().filter(|field| has_footing && header.schema.inputs.contains(field)) {
        let fitting = candidates(scan, header, &probe, field);
        // Values that fit do not prove a meaning, and say nothing of the unit.
        let unit = if matches!(field.measure, Measure::Time | Measure::Rate) { UNIT.of(lang) } else { "" };
        let (example, unit) = match fitting[..] {
            [] => continue,
            [only] => (shortened(only), if unit_of(only).is_some() { "" } else { unit }),
            _ => (say!(lang, HEADING), unit),
        };
        message += &say!(lang, COULD_BE, field.name(lang), quoted(fitting.into_iter(), lang), field.key, unit, example);
    }
    let lacks_the_first = has_footing && header.schema.needs.first().is_some_and(|needs| needs.starts_with(first.key));
    message + if lacks_the_first { header.schema.instead.of(lang) } else { "" }
}

phrases! {
    NO_VALUES: "The nearest header, {0} ({1}), has no value under it. Fill in at least one row.",
        "L'en-tête le plus proche, {0} ({1}), n'a aucune valeur en dessous. Remplissez au moins une ligne.";
    LACKS: "The nearest header, {0}, lacks this to be a {1} table: {2}.",
        "À l'en-tête le plus proche, {0}, il manque ceci pour être un tableau {1} : {2}.";
    KNOWN: " Known: {0}.", " Reconnus : {0}.";
    COULD_BE: " By its values alone, “{0}” could be {1}. Only if it is, pass --map \"{4}={2}{3}\".",
        " D'après ses seules valeurs, « {0} » pourrait être {1}. Seulement si c'est le cas, passez --map \"{4}={2}{3}\".";
    HEADING: "HEADING", "EN-TÊTE";
    UNIT: " (UNIT)", " (UNITÉ)";
}
