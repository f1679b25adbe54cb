//! Accounts for the columns and labelled numbers that a table did not read: each is harmless, or an open question.

use std::collections::HashMap;

use super::event_words::{self, Words};
use super::field::{Field, Measure, NAME};
use super::harmless::{self, Content};
use super::header::Header;
use super::labels::{Label, Position};
use super::layout::Layout;
use super::line::number_in;
use super::periods::PeriodName;
use super::products::{ProductReader, is_conversion};
use super::quantities::fits;
use super::reading::Reading;
use super::records::{self, OF_PARAMETERS};
use super::rules::{OPEN_QUESTION, UNREAD_COLUMN};
use super::scan::{Scan, holds_figure, plain_text, sample};
use super::units::{self, Unit};
use super::vocabulary::Sense;
use super::vocabulary::unit_of;
use super::words::{folded, known_phrases, tokens};
use super::{member_doubts, notes, summing, zones};
use crate::finding::{Findings, Rule};
use crate::sheet::{Area, At, Place, column_name};
use crate::wording::{Phrase, QUOTED, listed, phrases, say, shortened};

/// More doubts of one sort than this make a single question.
const MOST_APART: usize = 3;

known_phrases! {
    PACKS: "box|bx|pk|pkg|pack|carton|bag|set|pair|roll|boîte|paquet|sachet|lot|jeu|paire|rouleau";
    OF_FITTING: "applicability|effectivity|applies to|fitted to|fitted on|applicabilité|monté sur|variant|variante";
    OF_MEASURE: "uom|uoi|unit of issue|unit|unit of measure|unité|unité de mesure|um|udm|uq";
}

/// Something unexplained, and the field that it could be.
struct Doubt {
    place: Place,
    text: String,
    could_be: Option<&'static Field>,
}

pub struct Accountant<'a> {
    scan: &'a Scan<'a>,
    tables: &'a [Layout],
    readings: &'a [Reading],
    /// What the inputs are read from, and what their formulas read.
    used: Vec<(usize, Area)>,
    /// Those with no table.
    free_sheets: Vec<usize>,
}

impl<'a> Accountant<'a> {
    pub fn new(scan: &'a Scan<'a>, tables: &'a [Layout], readings: &'a [Reading]) -> Self {
        let mut cells: Vec<Place> = Vec::new();
        for reading in readings {
            let (sheet, rows) = (reading.outline.sheet, &reading.outline.rows);
            let cols = reading.inputs.columns.iter().filter_map(|column| column.col);
            cells.extend(cols.flat_map(|col| sample(rows).map(move |row| Place::new(sheet, row, col))));
            cells.extend(reading.inputs.parameters.iter().filter_map(|parameter| parameter.source.place()));
        }
        let used = scan.sources(cells);
        let free_sheets = (0..scan.book.sheets.len()).filter(|sheet| zones::is_free(tables, *sheet)).collect();
        Self { scan, tables, readings, used, free_sheets }
    }

    fn is_used(&self, sheet: usize, area: Area) -> bool {
        self.used.iter().any(|(other, used)| *other == sheet && used.overlaps(area))
    }

    pub fn feeds_an_input(&self, header: &Header) -> bool {
        let Area { first, last } = header.area;
        self.is_used(header.sheet, Area::new(first, At::new(last.row + 1, last.col)))
    }

    pub fn columns(&self, index: usize, findings: &mut Findings) {
        let (reading, lang) = (&self.readings[index], findings.lang);
        let outline = &reading.outline;
        let heading = |col: u32| self.tables[index].header.heading_place(self.scan, col);
        let is_ignored = |col: u32| self.scan.is_column_ignored(outline.sheet, outline.header, col);
        let unread: Vec<_> = outline.unread.iter().filter(|(col, _)| !is_ignored(*col)).collect();
        let doubts = reading.inputs.columns.iter().flat_map(|column| &column.doubts);
        let asked: Vec<Place> =
            doubts.filter_map(|doubt| doubt.question.as_ref()).flat_map(|question| question.covers.clone()).collect();
        // Numbers under no heading at all are as doubtful.
        let is_bare = |col: &u32| {
            outline.header.rows().all(|row| self.scan.grid(outline.sheet).get(At::new(row, *col)).is_none())
        };
        let is_read = |col: u32| reading.inputs.columns.iter().any(|column| column.cols().contains(&col));
        let bare = outline.area.columns().filter(is_bare).filter(|col| !is_read(*col) && !is_ignored(*col));
        let all = unread.iter().map(|(col, text)| (*col, text.clone())).chain(bare.map(|col| (col, column_name(col))));
        let mut doubts: Vec<Doubt> = all
            .filter(|(col, _)| !asked.contains(&heading(*col)))
            .filter_map(|(col, text)| {
                Some(Doubt { could_be: self.doubt_of(reading, col, &text)?, place: heading(col), text })
            })
            .collect();
        let others = unread.iter().filter(|(col, _)| {
            !doubts.iter().any(|doubt| doubt.place.at.col == *col) && !asked.contains(&heading(*col))
        });
        let others: Vec<_> = others.collect();
        if let Some((first, _)) = others.first() {
            let names = listed(lang, others.iter().map(|(_, text)| say!(lang, QUOTED, shortened(text))));
            findings.add(&UNREAD_COLUMN, heading(*first), say!(lang, UNREAD, names));
        }
        doubts.sort_by_key(|doubt| self.scan.vocabulary.senses(&doubt.text).is_empty());
        ask(&doubts, (&UNREAD_COLUMN, COLUMN, COLUMNS), findings);
    }

    /// `None` if the column is harmless, and otherwise the input that it could be.
    fn doubt_of(&self, reading: &Reading, col: u32, text: &str) -> Option<Option<&'static Field>> {
        let (scan, outline) = (self.scan, &reading.outline);
        let schema = outline.schema;
        let cells = Area::column(col, outline.rows[0], outline.area.last.row);
        let senses = scan.vocabulary.senses(text);
        let is_an_input =
            senses.iter().any(|sense| schema.inputs.contains(&sense.field) && sense.field.measure.is_numeric());
        if self.is_used(outline.sheet, cells) {
            return None;
        }
        let is_there = |key: &&str| reading.has(key) || outline.links.iter().any(|(link, _)| link.name == *key);
        let mut lacking =
            schema.inputs.iter().copied().filter(|field| !reading.has(field.key) && !field.unless.iter().any(is_there));
        let content = Content::of(scan, outline.sheet, col, &outline.rows, col <= outline.area.first.col + 1);
        let numbers = match &content {
            Content::Quantities(_) if !is_an_input && harmless::by_words(text) => return None,
            Content::Quantities(numbers) if harmless::are_years(text, numbers) => return None,
            Content::Quantities(numbers)
                if schema.events.is_some() && !may_bear_on_a_log(reading, &senses, text, numbers) =>
            {
                return None;
            }
            Content::Quantities(numbers) => numbers,
            Content::Words(words, _) if member_doubts::may_matter(scan, self.readings, reading, (col, text), words) => {
                return Some(None);
            }
            Content::Words(words, _) => {
                let is_time = |word: &String| {
                    units::parse(word)
                        .is_some_and(|unit| matches!(unit, Unit::Time(_) | Unit::Rate(_)) || unit.is_foreign())
                };
                let are_units = words.iter().all(is_time)
                    && words.iter().any(|word| word.len() > 1)
                    && !OF_MEASURE.are(&tokens(text));
                let is_counted_pack = |word: &String| {
                    PACKS.start(&tokens(word))
                        && word.len() < 12
                        && word.ends_with(|c: char| c.is_ascii_digit())
                        && !harmless::describes(text)
                };
                let has_packs = (OF_MEASURE.are(&tokens(text)) || words.iter().any(is_counted_pack))
                    && (outline.reach.is_some()
                        || reading.inputs.columns.iter().any(|column| column.values.field.is_usually_in_hours))
                    && words.iter().any(|word| PACKS.are_in(&tokens(word)));
                // In a list of events, a few words may say which rows count.
                let has_choice = reading
                    .inputs
                    .columns
                    .iter()
                    .any(|column| matches!(column.values.field.measure, Measure::Choice(_)));
                let are_codes = words.iter().all(|word| word.len() < 5 || word.contains(|c: char| c.is_ascii_digit()));
                let sorts = |field: &Field| {
                    let Measure::Choice(classes) = field.measure else { return false };
                    let classifier = scan.classifier(classes);
                    let is_other = |word: &String| {
                        word.len() > 3 && classifier.class(word).is_some_and(|class| *class != classes[0])
                    };
                    let is_mixed = words.iter().any(is_other) && (words.len() == 1 || !words.iter().all(is_other));
                    is_mixed
                        || content.is_classes() && (are_codes || outline.reach.is_some()) && !harmless::describes(text)
                };
                let sorts = !has_choice && !OF_MEASURE.are(&tokens(text)) && lacking.any(sorts);
                if schema.events.is_some() && Words::of(text).say(event_words::SITE) && self.splits_a_name(reading, col)
                {
                    return Some(None);
                }
                let is_filled = matches!(content, Content::Words(_, count) if count == sample(&outline.rows).count());
                let may_group = is_filled && words.len() > 1 && 3 * words.len() <= outline.rows.len().min(100);
                if let Some(field) =
                    schema.inputs.iter().find(|field| field.groups_rows && !reading.has(field.key) && may_group)
                {
                    return Some(Some(field));
                }
                let is_partly_fitted = words.len() > 1 && OF_FITTING.are_in(&tokens(text));
                return (are_units || has_packs || sorts || is_partly_fitted).then_some(None);
            }
            _ => return None,
        };
        let has_periods = reading.inputs.columns.iter().any(|column| column.periods.is_some());
        let is_of_periods = || {
            let known = scan.vocabulary.of_periods.as_ref();
            summing::by_words(text).is_some()
                || PeriodName::of_text(text, None).is_some()
                || known.is_some_and(|known| known.is_ruled_out(text) && !harmless::is_money(text))
        };
        let is_a_result = !is_an_input
            && senses.iter().any(|sense| {
                scan.vocabulary
                    .schemas
                    .iter()
                    .any(|schema| schema.results.contains(&sense.field) && sense.field.measure.is_probability())
            });
        let takes_money = schema.inputs.iter().any(|field| field.measure == Measure::Money);
        if has_periods && is_of_periods()
            || is_a_result
            || !takes_money && harmless::is_money(text)
            || self.is_working(reading, col)
        {
            return None;
        }
        let is_default = |field: &&Field| schema.inputs[0] == *field && field.measure == Measure::Count;
        Some(
            lacking
                .filter(is_default)
                .find(|field| numbers.iter().all(|number| fits(field.bounds, *number)))
                .filter(|_| unit_of(text).is_none()),
        )
    }

    /// Rows with one name have different values in a column, so the name may be that of several machines.
    fn splits_a_name(&self, reading: &Reading, col: u32) -> bool {
        let (grid, mut first) = (self.scan.grid(reading.outline.sheet), HashMap::new());
        let values = reading
            .outline
            .rows
            .iter()
            .map(|&row| folded(plain_text(grid.value(At::new(row, col))).trim()))
            .enumerate();
        values
            .filter(|(_, value)| !value.is_empty())
            .any(|(item, value)| *first.entry(reading.name(item)).or_insert_with(|| value.clone()) != value)
    }

    /// Its formulas compute from the figures of their row, and are no input restated with a factor of their own.
    fn is_working(&self, reading: &Reading, col: u32) -> bool {
        let (scan, sheet) = (self.scan, reading.outline.sheet);
        let is_computed = |place: Place| {
            let in_row = |(other, area): (usize, Area)| {
                let row = Area::new(At::new(place.at.row, area.first.col), At::new(place.at.row, area.last.col));
                other == sheet
                    && area.rows().contains(&place.at.row)
                    && scan.grid(sheet).within(row).any(|(_, cell)| holds_figure(cell))
            };
            let product = ProductReader { scan, is_known: &|_| true }.of_cell(place);
            let is_timed = |cell: Place| {
                let mut columns = reading.inputs.columns.iter().filter(|column| column.col == Some(cell.at.col));
                columns.any(|column| matches!(column.values.field.measure, Measure::Time | Measure::Rate))
            };
            let is_restated = product.is_some_and(|product| {
                product.factors.iter().any(|(cell, _)| cell.at.row == place.at.row && is_timed(*cell))
                    && !is_conversion(product.constant)
            });
            !is_restated && scan.precedents(place).into_iter().any(in_row)
        };
        let places = || sample(&reading.outline.rows).take(12).map(|row| Place::new(sheet, row, col));
        2 * places().filter(|place| is_computed(*place)).count() > places().count()
    }

    /// Those of `numbers` that nothing explains, each with the table of its sheet. `known` name some field for sure.
    pub fn unexplained<'l>(&self, numbers: &'l [Label], known: &[Label]) -> Vec<(&'l Label, Option<usize>)> {
        let unexplained = numbers.iter().filter(|label| !self.is_explained(label, known));
        unexplained.map(|label| (label, zones::nearest(self.scan, self.tables, label))).collect()
    }

    /// `labels` are all those with a number, whose words are therefore no note.
    pub fn labelled_numbers(
        &self,
        index: usize,
        unexplained: &[(&Label, Option<usize>)],
        labels: &[Label],
        findings: &mut Findings,
    ) {
        let reading = &self.readings[index];
        let borrows_from = |sheet: usize| {
            OF_PARAMETERS.are_in(&tokens(&self.scan.book.sheets[sheet].name))
                || reading
                    .inputs
                    .parameters
                    .iter()
                    .any(|parameter| parameter.source.place().is_some_and(|place| place.sheet == sheet))
        };
        let far: Vec<usize> = self.free_sheets.iter().copied().filter(|sheet| borrows_from(*sheet)).collect();
        let own = unexplained.iter().filter(|(label, table)| *table == Some(index) || far.contains(&label.place.sheet));
        let lacking = reading
            .outline
            .schema
            .parameters
            .first()
            .copied()
            .filter(|field| field.measure == Measure::Count && !reading.has(field.key));
        let doubt = |label: &Label| {
            let value = self.scan.book.cell(label.value_place()).and_then(number_in);
            let could_be = lacking.filter(|field| value.is_some_and(|value| fits(field.bounds, value)));
            Doubt { place: label.place, text: label.text.clone(), could_be }
        };
        let doubts: Vec<Doubt> = own.map(|(label, _)| doubt(label)).collect();
        ask(&doubts, (&OPEN_QUESTION, NUMBER, NUMBERS), findings);
        let is_label = |place: &Place| {
            labels
                .iter()
                .any(|label| label.place == *place && label.has_figure && label.value_place().at.row == place.at.row)
        };
        let is_comment =
            |place: &Place| self.scan.book.sheets[place.sheet].comments.iter().any(|(at, _)| *at == place.at);
        let notes = notes::of(self.scan, self.tables, &self.tables[index], reading, &far).into_iter();
        let notes = notes.filter(|(place, _)| (is_comment(place) || !is_label(place)) && !self.scan.is_ignored(*place));
        let doubt = |(place, text): (Place, &str)| Doubt { place, text: text.to_owned(), could_be: None };
        ask(&notes.map(doubt).collect::<Vec<_>>(), (&OPEN_QUESTION, NOTE, NOTES), findings);
    }

    fn is_explained(&self, label: &Label, known: &[Label]) -> bool {
        let (scan, value) = (self.scan, label.value_place());
        let is_read = |reading: &Reading| {
            let schema = reading.outline.schema;
            let is_own = |label: &Label| {
                label
                    .senses
                    .iter()
                    .any(|sense| schema.parameters.contains(&sense.field) || schema.totals.contains(&sense.field))
            };
            reading.inputs.parameters.iter().any(|parameter| parameter.source.place() == Some(value))
                || reading.workings.totals.iter().any(|total| total.place == value)
                || known.iter().any(|known| known.value_place() == value && is_own(known))
        };
        let cell = scan.book.cell(value).filter(|_| matches!(label.position, Position::Cell(_)));
        let is_date =
            cell.is_some_and(|cell| scan.format(cell).date || number_in(cell).is_none() && cell.formula.is_none());
        let is_amount = cell.is_some_and(|cell| matches!(scan.format(cell).unit, Some(Unit::Money(_))))
            || harmless::is_money(&label.text);
        let beside = scan.words(value.sheet, At::new(value.at.row, value.at.col + 1)).and_then(units::parse);
        let is_timed =
            matches!(beside.or(cell.and_then(|cell| scan.format(cell).unit)), Some(Unit::Time(_) | Unit::Rate(_)));
        let is_in_table = |table: &Layout| {
            table.header.sheet == value.sheet
                && (table.area().contains(value.at)
                    || table.body.total_rows.iter().any(|total| total.row == value.at.row)
                    || table.body.partial_rows.contains(&value.at.row)
                    || table.body.ignored_rows.contains(&value.at.row))
        };
        let is_label = |text: &str| harmless::describes(text) || text.trim_end().ends_with(':');
        let own_label = value.at.col.checked_sub(1).and_then(|col| scan.words(value.sheet, At::new(value.at.row, col)));
        // Words above a number are not its label if it has one beside it.
        let heads_a_known_row = value.at.row > label.place.at.row
            && (own_label.is_some_and(is_label)
                || label.text.starts_with(|c: char| c.is_ascii_digit())
                || known.iter().any(|known| {
                    (known.place.sheet, known.place.at.row) == (value.sheet, value.at.row)
                        && known.value_place().at.row == value.at.row
                }));
        // A formula is a result, or repeats numbers that are accounted for where they stand.
        let is_computed = || {
            scan.precedents(value)
                .iter()
                .any(|(sheet, _)| *sheet == value.sheet || !zones::is_free(self.tables, *sheet))
        };
        is_date
            || heads_a_known_row
            || is_amount
            || harmless::by_words(&label.text) && !is_timed
            || scan.is_ignored(label.place)
            || scan.is_ignored(value)
            || self.is_used(value.sheet, Area::cell(value.at))
            || self.readings.iter().any(is_read)
            || self.tables.iter().any(is_in_table)
            || is_computed()
            || records::is_in_a_table(scan, label)
                && (!label.others.is_empty() || zones::is_free(self.tables, value.sheet))
    }
}

/// An export has many figures. Only one that may be a time that the log lacks, a count or a mark can change its results.
fn may_bear_on_a_log(reading: &Reading, senses: &[Sense], text: &str, numbers: &[f64]) -> bool {
    let schema = reading.outline.schema;
    let has_durations = schema.events.is_some_and(|roles| {
        [roles.duration, roles.dates[1], roles.times[1], roles.count].iter().any(|field| reading.has(field.key))
    });
    let is_a_mark = [0.0, 1.0].iter().all(|mark| numbers.contains(mark))
        && numbers.iter().all(|number| [0.0, 1.0].contains(number));
    let words = Words::of(text);
    let is_timed = words.say(event_words::TIME) || matches!(unit_of(text), Some(Unit::Time(_)));
    !words.say(event_words::NO_INPUT)
        && (is_a_mark
            || !has_durations
            || words.say(event_words::COUNT)
            || is_timed
                && (words.say(event_words::RUNNING) || schema.events.is_some_and(|roles| reading.has(roles.count.key)))
            || words.say(event_words::FAILURE) && !harmless::describes(text)
            || senses.iter().any(|sense| {
                schema.inputs.contains(&sense.field) && sense.field.measure != Measure::Time && sense.field.key != NAME
            }))
}

fn ask(doubts: &[Doubt], (rule, one, many): (&'static Rule, Phrase, Phrase), findings: &mut Findings) {
    let lang = findings.lang;
    if doubts.len() > MOST_APART {
        let names = listed(lang, doubts.iter().map(|doubt| say!(lang, QUOTED, shortened(&doubt.text))));
        let question = findings.add(rule, doubts[0].place, say!(lang, many, names)).ask();
        question.covers = doubts[1..].iter().map(|doubt| doubt.place).collect();
        return;
    }
    for doubt in doubts {
        let question = findings.add(rule, doubt.place, say!(lang, one, shortened(&doubt.text))).ask();
        question.other.extend(doubt.could_be.map(|field| (doubt.place, field.key.to_owned())));
    }
}

phrases! {
    NOTE: "The note “{0}” is not used. Does it bear on the results? Work it into the inputs if they do not allow for it, then confirm.",
        "La note « {0} » n'est pas utilisée. Joue-t-elle sur les résultats ? Intégrez-la aux données si elles n'en tiennent pas compte, puis confirmez.";
    NOTES: "These notes are not used: {0}. Does one bear on the results? Work it into the inputs, then confirm the first to close them all.",
        "Ces notes ne sont pas utilisées : {0}. L'une joue-t-elle sur les résultats ? Intégrez-la aux données, puis confirmez la première pour les clore toutes.";
    UNREAD: "Columns not used: {0}.", "Colonnes non utilisées : {0}.";
    COLUMN: "The column “{0}” is not used. Does it bear on the results? Say what it is, work it into the inputs, or ignore it.",
        "La colonne « {0} » n'est pas utilisée. Joue-t-elle sur les résultats ? Dites ce qu'elle est, intégrez-la aux données, ou ignorez-la.";
    COLUMNS: "These columns are not used: {0}. Does one bear on the results? Say what it is, or confirm the first to leave them all out.",
        "Ces colonnes ne sont pas utilisées : {0}. L'une joue-t-elle sur les résultats ? Dites ce qu'elle est, ou confirmez la première pour les écarter toutes.";
    NUMBER: "The number labelled “{0}” is not used. Does it bear on the results? Say what it is, work it into the inputs, or ignore it.",
        "Le nombre libellé « {0} » n'est pas utilisé. Joue-t-il sur les résultats ? Dites ce qu'il est, intégrez-le aux données, ou ignorez-le.";
    NUMBERS: "These figures are not used: {0}. Does one bear on the results? Say what it is, or confirm the first to leave them all out.",
        "Ces chiffres ne sont pas utilisés : {0}. L'un joue-t-il sur les résultats ? Dites ce qu'il est, ou confirmez le premier pour les écarter tous.";
}
