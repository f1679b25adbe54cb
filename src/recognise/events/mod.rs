//! Finds the dates, the duration and the machine of a log, from their values and from the stems of their headings.
//!
//! Each column gets a rank for each role, and the best takes it. `docs/records.md` states the ranks.

mod duration;
mod moments;
mod names;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::dates::{self, DateOrder};
use super::event_words::{self as stems, Words};
use super::field::{EventRoles, Field, Measure, NAME};
use super::harmless::{self, Content};
use super::header::Header;
use super::headings::Heading;
use super::probe::Probe;
use super::scan::{Scan, holds_figure, plain_text};
use super::vocabulary::{Level, Sense};
use crate::sheet::{Area, At, Cell, MAX_ROWS};

/// How far down a column is read to see whether its names come again.
const DEEPEST: usize = 5000;
/// The rank of a heading that speaks of the failure itself.
const BEST: u8 = 5;

#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Dates,
    TimesOfDay,
    Figures,
    Words,
    Nothing,
}

struct Candidate<'a> {
    heading: &'a Heading,
    words: Words,
    holds: Holds,
}

impl Candidate<'_> {
    fn sense(&self, field: &Field) -> Option<Sense> {
        self.heading.senses.iter().find(|sense| sense.field == field).copied()
    }

    fn level(&self, field: &Field) -> Option<Level> {
        self.sense(field).map(|sense| sense.level)
    }

    fn is_mapped(&self) -> bool {
        self.heading.senses.iter().any(|sense| sense.level == Level::Mapped)
    }
}

/// A role, the column that takes it, and the others that could.
struct Choice {
    sense: Sense,
    col: u32,
    rivals: Vec<(u32, Sense)>,
}

pub struct Finder<'a> {
    scan: &'a Scan<'a>,
    probe: &'a Probe<'a>,
    roles: &'static EventRoles,
    sheet: usize,
    area: Area,
    columns: Vec<Candidate<'a>>,
    choices: Vec<Choice>,
}

fn is_a_date(scan: &Scan, cell: &Cell) -> bool {
    let is_day = |number: f64| scan.format(cell).date && number >= 1.0;
    cell.value
        .number()
        .map_or_else(|| cell.value.text().is_some_and(|text| dates::parse(text).is_some() && text.len() > 5), is_day)
}

fn holds(scan: &Scan, probe: &Probe, col: u32) -> Holds {
    let is_a_time = |cell: &Cell| match cell.value.number() {
        Some(number) => scan.format(cell).clock && number <= 1.0,
        None => cell.value.text().is_some_and(|text| dates::time_of_day(text).is_some()),
    };
    let mostly =
        |test: &dyn Fn(&Cell) -> bool| 2 * probe.cells(col).filter(|cell| test(cell)).count() > probe.filled(col);
    match () {
        _ if probe.filled(col) == 0 => Holds::Nothing,
        _ if mostly(&|cell| is_a_date(scan, cell)) => Holds::Dates,
        _ if mostly(&is_a_time) => Holds::TimesOfDay,
        _ if mostly(&holds_figure) => Holds::Figures,
        _ => Holds::Words,
    }
}

/// How many different texts a column holds, in how many filled cells, over how many rows.
fn spread(scan: &Scan, sheet: usize, header: Area, col: u32) -> (usize, usize, usize) {
    let (grid, mut last) = (scan.grid(sheet), header.last.row);
    let rows = grid.rows(header.last.row + 1..=MAX_ROWS).take(DEEPEST).map(|(row, _)| row);
    let rows: Vec<u32> = rows.take_while(|row| *row <= std::mem::replace(&mut last, *row) + 2).collect();
    let values = || rows.iter().map(|row| grid.value(At::new(*row, col))).filter(|value| !value.is_blank());
    (values().map(plain_text).collect::<FxHashSet<_>>().len(), values().count(), rows.len())
}

/// Whether a machine comes again in a header's rows.
pub fn repeats_its_machines(scan: &Scan, header: &Header) -> bool {
    header
        .input(NAME)
        .map(|names| spread(scan, header.sheet, header.area, names.col))
        .is_some_and(|(names, cells, _)| names < cells)
}

pub fn has_blanks(scan: &Scan, header: &Header, col: u32) -> bool {
    let (_, cells, rows) = spread(scan, header.sheet, header.area, col);
    cells < rows
}

fn sense(field: &'static Field, level: Level) -> Sense {
    Sense { field, level, inverse: false, unit: None }
}

impl<'a> Finder<'a> {
    /// `None` for headings that have nothing of a log.
    pub fn new(
        scan: &'a Scan<'a>,
        probe: &'a Probe<'a>,
        roles: &'static EventRoles,
        headings: &'a [Heading],
        area: Area,
    ) -> Option<Self> {
        let is_telling = |sense: &Sense| [roles.duration, roles.count, roles.dates[0]].contains(&sense.field);
        let may_be_one = |heading: &Heading| {
            heading.senses.iter().any(is_telling) || probe.cells(heading.col).take(3).any(|cell| is_a_date(scan, cell))
        };
        if headings.iter().any(|heading| heading.has_figure) || !headings.iter().any(may_be_one) {
            return None;
        }
        let sheet = probe.sheet;
        let free = headings.iter().filter(|heading| !scan.is_column_ignored(sheet, area, heading.col));
        let columns = free.map(|heading| Candidate {
            heading,
            words: Words::of(&heading.text),
            holds: holds(scan, probe, heading.col),
        });
        let mut finder = Self { scan, probe, roles, sheet, area, columns: columns.collect(), choices: Vec::new() };
        finder.find_dates();
        finder.find_times();
        finder.find_duration();
        finder.find_machine();
        finder.find_work();
        finder.weigh_dates();
        Some(finder)
    }

    /// The headings, where each role that was found is named by its column alone.
    pub fn sensed(&self, headings: &[Heading]) -> Vec<Heading> {
        let is_decided = |sense: &&Sense| self.choice(sense.field).is_some() || self.is_of_another_date(sense);
        let senses = |heading: &Heading| -> Arc<[Sense]> {
            match self.choices.iter().find(|choice| choice.col == heading.col) {
                Some(choice) => [choice.sense].into(),
                None => heading.senses.iter().filter(|sense| !is_decided(sense)).copied().collect(),
            }
        };
        headings.iter().map(|heading| Heading { senses: senses(heading), ..heading.clone() }).collect()
    }

    /// Gives the columns that were passed over their sense, so that the choice is asked about.
    pub fn mark_rivals(&self, header: &mut Header) {
        for &(col, sense) in self.choices.iter().flat_map(|choice| &choice.rivals) {
            header
                .unread
                .iter_mut()
                .filter(|heading| heading.col == col)
                .for_each(|heading| heading.senses = [sense].into());
        }
    }

    /// With no duration, a list of machines and dates may be anything. Measures beside them make it no log.
    pub fn is_a_bare_log(&self, header: &Header) -> bool {
        let is_measure = |heading: &Heading| {
            matches!(
                Content::of(
                    self.scan,
                    self.sheet,
                    heading.col,
                    self.probe.rows(),
                    heading.col <= self.area.first.col + 1
                ),
                Content::Quantities(_)
            ) && !harmless::by_words(&heading.text)
        };
        let is_sure = header.input(self.roles.dates[0].key).is_some_and(|start| start.sense.level >= Level::Strong);
        is_sure
            || repeats_its_machines(self.scan, header)
                && (self.speaks_of_failures() || !header.unread.iter().any(is_measure))
    }

    /// Each row starts when the one before it ends, as the lives of one part do.
    pub fn are_back_to_back(&self) -> bool {
        let [Some(start), Some(end)] = self.roles.dates.map(|field| self.choice(field)) else { return false };
        let pairs: Vec<_> = self.pairs(start.col, end.col).filter(|(start, end)| start < end).collect();
        2 * pairs.windows(2).filter(|two| two[0].1 == two[1].0).count() > pairs.len()
    }

    /// In its headings, its words or the name of its sheet.
    fn speaks_of_failures(&self) -> bool {
        let says_so = |text: &str| Words::of(text).say(stems::FAILURE) || Words::of(text).say(stems::CORRECTIVE);
        let mut texts = self
            .holding(Holds::Words)
            .flat_map(|column| self.probe.cells(column.heading.col))
            .filter_map(|cell| cell.value.text());
        self.columns.iter().any(|column| column.words.say(stems::FAILURE))
            || texts.any(|text| text.len() <= 40 && says_so(text))
            || Words::of(&self.scan.book.sheets[self.sheet].name).say(stems::FAILURE)
    }

    pub fn speaks_of_maintenance(&self) -> bool {
        self.speaks_of_failures() || self.columns.iter().any(|column| column.words.say(stems::MAINTENANCE))
    }

    fn is_of_another_date(&self, sense: &Sense) -> bool {
        self.roles.times.contains(&sense.field) && sense.level < Level::Mapped && self.holding(Holds::Dates).count() > 2
    }

    fn holding(&self, holds: Holds) -> impl Iterator<Item = &Candidate<'a>> + Clone {
        self.columns.iter().filter(move |column| column.holds == holds)
    }

    fn choice(&self, field: &Field) -> Option<&Choice> {
        self.choices.iter().find(|choice| choice.sense.field == field)
    }

    fn column_of(&self, field: &Field) -> Option<&Candidate<'a>> {
        self.columns.iter().find(|column| Some(column.heading.col) == self.choice(field).map(|choice| choice.col))
    }

    /// The user's word has the role. Otherwise the best rank has, among the columns that are mostly filled if there are any.
    fn choose<K: Ord>(&mut self, field: &'static Field, rank: impl Fn(&Self, &Candidate) -> Option<(K, Sense)>) {
        if let Some((col, sense)) = self.columns.iter().find_map(|column| {
            Some((column.heading.col, column.sense(field).filter(|sense| sense.level == Level::Mapped)?))
        }) {
            return self.choices.push(Choice { sense, col, rivals: Vec::new() });
        }
        let is_free = |column: &&Candidate| {
            !column.is_mapped() && self.choices.iter().all(|choice| choice.col != column.heading.col)
        };
        let mut ranked: Vec<_> = self
            .columns
            .iter()
            .filter(is_free)
            .filter_map(|column| Some((rank(self, column)?, column.heading.col)))
            .collect();
        let is_filled = |col: u32| 2 * self.probe.filled(col) > self.probe.rows().len();
        ranked.sort_by(|((one, _), own), ((other, _), col)| (is_filled(*col), other).cmp(&(is_filled(*own), one)));
        let mut ranked = ranked.into_iter().map(|((_, sense), col)| (col, sense));
        if let Some((col, sense)) = ranked.next() {
            let is_asked = matches!(field.measure, Measure::Date | Measure::Time);
            let rivals = ranked.filter(|(_, sense)| is_asked && sense.level > Level::Loose).collect();
            self.choices.push(Choice { sense, col, rivals });
        }
    }

    fn cell(&self, row: u32, col: u32) -> Option<&Cell> {
        self.scan.grid(self.sheet).get(At::new(row, col))
    }

    /// A date or a time of day, in days. Either order of day and month will do to compare two dates of a row.
    fn moment(&self, row: u32, col: u32) -> Option<f64> {
        let value = &self.cell(row, col)?.value;
        let of_text = |text: &str| {
            let date =
                dates::parse(text).and_then(|date| date.value(self.scan.hints.dates.or(Some(DateOrder::DayFirst))));
            date.map(|day| day - self.scan.book.date_offset()).or_else(|| dates::time_of_day(text))
        };
        value.number().or_else(|| of_text(value.text()?))
    }

    fn pairs(&self, one: u32, other: u32) -> impl Iterator<Item = (f64, f64)> {
        self.probe.rows().iter().filter_map(move |&row| self.moment(row, one).zip(self.moment(row, other)))
    }
}
