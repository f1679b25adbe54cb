//! Finds the dates, the duration and the machine of a log, from their values and from the stems of their headings.
//!
//! Each column gets a rank for each role, and the best takes it. `docs/records.md` states the ranks.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::dates::{self, DateOrder};
use super::event_words::{self as stems, Words};
use super::field::{EventRoles, Field, Measure, NAME};
use super::harmless::{self, Content};
use super::header::{Header, Probe};
use super::headings::Heading;
use super::line::number_in;
use super::scan::{Scan, holds_figure, plain_text};
use super::units::{self, Unit};
use super::vocabulary::{Level, Sense, unit_of};
use super::words::{generalised, tokens};
use crate::sheet::{Area, At, Cell, MAX_ROWS};

/// How far down a column is read to see whether its names come again.
const DEEPEST: usize = 5000;
/// The rank of a heading that speaks of the failure itself.
const BEST: u8 = 5;
/// That of a date whose heading says nothing.
const PLAIN: u8 = 2;
/// In so many rows, a column of words that all differ numbers the tickets.
const ROWS_TO_REPEAT: usize = 20;
const MOST_TYPES: usize = 12;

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
        let senses = |heading: &Heading| -> Rc<[Sense]> {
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

    fn date_rank(&self, column: &Candidate, side: usize) -> Option<u8> {
        let (words, [own, other]) = (&column.words, [side, 1 - side].map(|side| column.level(self.roles.dates[side])));
        let says = |stems| words.say(stems);
        match side {
            _ if own >= Some(Level::Strong) => Some(BEST),
            _ if other >= Some(Level::Strong) || says(stems::NO_EVENT) || words.side().unwrap_or(0) != side => None,
            _ if says(stems::FAILURE) => Some(BEST),
            0 if says(stems::REPORTED) => Some(4),
            0 if says(stems::START) => Some(3),
            0 => Some(if says(stems::CREATED) { 1 } else { PLAIN }),
            _ => Some(if says(stems::END) { 3 } else { 1 }),
        }
    }

    fn find_dates(&mut self) {
        for (side, field) in self.roles.dates.into_iter().enumerate() {
            self.choose(field, |finder, column| {
                let start = finder.choice(finder.roles.dates[0]).map(|start| start.col);
                let follows = || start.is_some_and(|start| finder.follows(column.heading.col, start));
                let is_unexplained =
                    || finder.date_rank(column, 0) == Some(PLAIN) && finder.holding(Holds::Dates).count() == 2;
                let rank = match finder.date_rank(column, side) {
                    _ if column.holds != Holds::Dates || side == 1 && start.is_none() => return None,
                    _ if column.level(field) < Some(Level::Strong) && finder.is_the_day_of_a_start(column) => {
                        return None;
                    }
                    None if side == 1 && is_unexplained() && follows() => 0,
                    rank => rank?,
                };
                let level = match rank {
                    BEST => Level::Strong,
                    0 => Level::Loose,
                    _ => Level::Weak,
                };
                Some((rank, sense(field, level)))
            });
        }
        // The day of a stop, given again without its time, is no rival.
        let mut choices = std::mem::take(&mut self.choices);
        let taken: Vec<u32> = choices.iter().map(|choice| choice.col).collect();
        for Choice { col, rivals, .. } in &mut choices {
            let is_its_day = |rival: u32| self.pairs(*col, rival).all(|(own, other)| own.floor() == other);
            rivals.retain(|(rival, _)| {
                !taken.contains(rival) && (!is_its_day(*rival) || self.holding(Holds::TimesOfDay).count() > 2)
            });
        }
        self.choices = choices;
    }

    /// Another column gives the same day with its time.
    fn is_the_day_of_a_start(&self, day: &Candidate) -> bool {
        let mut others = self.holding(Holds::Dates).filter(|other| self.date_rank(other, 0) >= Some(PLAIN));
        self.holding(Holds::TimesOfDay).count() == 0
            && day.words.side() != Some(1)
            && others.any(|other| {
                let pairs = || self.pairs(other.heading.col, day.heading.col);
                pairs().all(|(moment, day)| moment.floor() == day) && pairs().any(|(moment, day)| moment > day)
            })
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

    fn follows(&self, end: u32, start: u32) -> bool {
        self.pairs(start, end).all(|(start, end)| start <= end)
            && self.pairs(start, end).any(|(start, end)| start < end)
    }

    fn names_a_duration(&self, column: &Candidate) -> bool {
        let is_timed = self.roles.times.iter().any(|field| column.level(field) >= Some(Level::Strong));
        !is_timed
            && column.words.side().is_none()
            && (column.words.say(stems::DURATION) || column.level(self.roles.duration).is_some())
    }

    /// A time goes with the date that its words name, or else with the date on its left.
    fn find_times(&mut self) {
        for (side, field) in self.roles.times.into_iter().enumerate() {
            self.choose(field, |finder, column| {
                let (col, words) = (column.heading.col, &column.words);
                let date = finder.column_of(finder.roles.dates[side]);
                let on_the_left = finder.holding(Holds::Dates).filter(|date| date.heading.col < col).last();
                let is_its_neighbour =
                    date.zip(on_the_left).is_some_and(|(date, left)| date.heading.col == left.heading.col);
                let is_alike = |date: &Candidate| {
                    [stems::FAILURE, stems::REPORTED, stems::CREATED, stems::CLOSED]
                        .into_iter()
                        .all(|stems| date.words.say(stems) == words.say(stems))
                };
                let is_of_another = !is_its_neighbour
                    && on_the_left.is_some_and(|left| {
                        left.heading.col + 1 == col && left.words.side() == words.side() && is_alike(left)
                    });
                let fits = match (words.side(), date) {
                    _ if column.holds != Holds::TimesOfDay
                        || words.say(stems::NO_EVENT)
                        || finder.names_a_duration(column) =>
                    {
                        false
                    }
                    (Some(said), None) => said == 1 && side == 1 && finder.choice(finder.roles.times[0]).is_some(),
                    (Some(said), Some(_)) => said == side && !is_of_another,
                    (None, _) => {
                        is_its_neighbour
                            && words.say(stems::TIME)
                            && !words.say(stems::REPAIR)
                            && !words.say(stems::NO_STOP)
                    }
                };
                fits.then(|| ((date.is_some_and(is_alike), is_its_neighbour), sense(field, Level::Weak)))
            });
        }
    }

    /// The unit in which a column of bare numbers is the time between the dates, on nearly every row.
    fn proven_unit(&self, col: u32) -> Option<Unit> {
        let [start, end, start_time, end_time] = [self.roles.dates, self.roles.times]
            .concat()
            .into_iter()
            .map(|field| self.choice(field).map(|choice| choice.col))
            .collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let of_row = |&row: &u32| {
            let moment = |date: u32, time: Option<u32>| match time {
                Some(time) => Some(self.moment(row, date)?.floor() + self.moment(row, time)?),
                None => self.moment(row, date),
            };
            let hours = 24.0 * (moment(end.or(end_time.and(start))?, end_time)? - moment(start?, start_time)?);
            let cell = self.cell(row, col).filter(|cell| !self.scan.format(cell).clock)?;
            Some((number_in(cell)?, hours)).filter(|(number, hours)| *number > 0.0 && *hours > 0.0)
        };
        let pairs: Vec<(f64, f64)> = self.probe.rows().iter().filter_map(of_row).collect();
        let agreeing = |size: f64| {
            pairs.iter().filter(|(number, hours)| (number * size - hours).abs() <= 0.02 * hours + 0.01).count()
        };
        let has_units = self.probe.cells(col + 1).any(|cell| cell.value.text().and_then(units::parse).is_some())
            || self.probe.cells(col).any(|cell| {
                cell.value.text().is_some_and(|text| text.contains(|c: char| c.is_alphabetic() || c == ':'))
            });
        [1.0, 1.0 / 60.0, 24.0, 1.0 / 3600.0]
            .into_iter()
            .find(|size| pairs.len() > 1 && !has_units && 5 * agreeing(*size) >= 4 * pairs.len())
            .map(Unit::Time)
    }

    fn find_duration(&mut self) {
        let field = self.roles.duration;
        if self.choice(self.roles.dates[0]).is_none() {
            return;
        }
        self.choose(field, |finder, column| {
            let (words, text, known) = (&column.words, &column.heading.text, column.sense(field));
            let stated =
                known.and_then(|sense| sense.unit).or(unit_of(text).filter(|unit| matches!(unit, Unit::Time(_))));
            let is_timed = stated.is_some() || words.say(stems::DURATION) || words.say(stems::TIME);
            let is_other = words.say(stems::NO_EVENT)
                || words.say(stems::NO_STOP) && !words.say(stems::FAILURE)
                || harmless::is_money(text)
                || matches!(unit_of(text), Some(Unit::Rate(_) | Unit::Percent))
                || words.say(stems::APART)
                || words.say(stems::RUNNING);
            let holds_one =
                column.holds == Holds::Figures || column.holds == Holds::TimesOfDay && words.side().is_none();
            let proven = || finder.proven_unit(column.heading.col);
            let rank = match known.map(|sense| sense.level) {
                Some(Level::Strong) if column.holds != Holds::Dates && column.holds != Holds::Nothing => BEST,
                _ if !holds_one || is_other => return None,
                _ if words.say(stems::FAILURE) && (is_timed || proven().is_some()) => BEST,
                _ if words.say(stems::REPAIR) && (is_timed || known.is_some() || proven().is_some()) => 2,
                _ if words.say(stems::DURATION) => 3,
                Some(Level::Weak) => 2,
                _ if proven().is_some() => 2,
                _ if matches!(units::parse(text), Some(Unit::Time(_)))
                    || words.say(stems::REPAIR) && text.to_lowercase().contains("ttr") =>
                {
                    1
                }
                _ if stated.is_some()
                    && finder.speaks_of_failures()
                    && finder.choice(finder.roles.dates[1]).is_none() =>
                {
                    0
                }
                _ => return None,
            };
            let level = match rank {
                BEST => Level::Strong,
                3 if proven().is_some() && finder.speaks_of_failures() => Level::Strong,
                0 => Level::Loose,
                1 if !finder.speaks_of_failures() => Level::Loose,
                _ => Level::Weak,
            };
            Some((rank, Sense { unit: stated.or_else(proven), ..sense(field, level) }))
        });
    }

    fn find_machine(&mut self) {
        let field = self.roles.machine;
        let is_dated = self.choice(self.roles.dates[0]).is_some();
        let is_counted = self.columns.iter().any(|column| column.level(self.roles.count) >= Some(Level::Strong));
        self.choose(field, |finder, column| {
            let (words, col, text) = (&column.words, column.heading.col, &column.heading.text);
            let is_a_code = |cell: &Cell| cell.value.number().is_none_or(|number| number.fract() == 0.0);
            let is_other = |sense: &Sense| {
                sense.level >= Level::Strong
                    && sense.field.key != NAME
                    && (sense.field.measure.is_numeric() || sense.field.sniff.is_some())
            };
            let may_be = matches!(column.holds, Holds::Words | Holds::Figures)
                && finder.probe.cells(col).all(is_a_code)
                && !harmless::is_money(text)
                && unit_of(text).is_none_or(|unit| unit == Unit::Pieces)
                && !column.heading.senses.iter().any(is_other)
                && !finder.probe.cells(col).all(|cell| {
                    cell.value.text().is_some_and(|text| matches!(units::parse(text), Some(Unit::Time(_))))
                });
            let known = column.level(field);
            if !may_be && known < Some(Level::Strong) {
                return None;
            }
            let (names, cells, rows) = spread(finder.scan, finder.sheet, finder.area, col);
            let is_noun = || column.holds == Holds::Words && generalised(&tokens(text)).next().is_some();
            let is_sorted = |field: &Field| finder.probe.cells(col).all(|cell| finder.scan.suits(field, cell));
            let (rank, level) = match known {
                Some(Level::Strong) => (4, Level::Strong),
                _ if words.say(stems::PROPERTY)
                    && words.say(stems::MACHINE)
                    && names > 1
                    && column.holds == Holds::Words =>
                {
                    (1, Level::Loose)
                }
                _ if words.say(stems::PROPERTY) => return None,
                _ if words.say(stems::MACHINE)
                    && (column.holds == Holds::Words || names > 2 || !words.say(stems::FAILURE)) =>
                {
                    (4, Level::Strong)
                }
                Some(Level::Weak) => (3, Level::Weak),
                _ if words.say(stems::PLACE) && words.say(stems::CODE) => (3, Level::Weak),
                _ if words.say(stems::PLACE) && column.holds == Holds::Words => (2, Level::Weak),
                _ if is_noun() && is_dated => (2, Level::Weak),
                _ if column.holds != Holds::Words
                    || !column.heading.senses.iter().all(|sense| sense.field.key == NAME)
                    || is_sorted(finder.roles.work.0) =>
                {
                    return None;
                }
                _ if is_counted && names == rows => (0, Level::Weak),
                _ if names <= 1 || words.say(stems::FAILURE) || words.say(stems::PEOPLE) => return None,
                _ if words.say(stems::CODE) && names < cells && is_dated => (1, Level::Loose),
                _ if 2 * names <= cells && !harmless::describes(text) => (0, Level::Loose),
                _ => return None,
            };
            // Of a tag and a kind of machine, the tag tells machines apart.
            let numbers_tickets = is_dated && rows >= ROWS_TO_REPEAT && names == rows;
            let has_digits = rank == 0
                && finder.probe.cells(col).all(|cell| plain_text(&cell.value).contains(|c: char| c.is_ascii_digit()));
            Some((
                (rank, !numbers_tickets, 10 * cells >= 9 * rows, has_digits, names, Reverse(col)),
                sense(field, level),
            ))
        });
    }

    /// Under an unknown heading, a few words of which some name preventive work are its type.
    fn find_work(&mut self) {
        let (field, marks) = self.roles.work;
        let Measure::Choice(classes) = field.measure else { return };
        let is_known =
            |sense: &Sense| sense.field.key == field.key && sense.field.sniff.is_some() || marks.contains(&sense.field);
        let has_one = |column: &Candidate| {
            column
                .heading
                .senses
                .iter()
                .any(|sense| is_known(sense) && self.probe.suiting(sense.field, column.heading.col) > 0)
        };
        if self.columns.iter().any(has_one) || self.choice(self.roles.dates[0]).is_none() {
            return;
        }
        let classifier = self.scan.classifier(classes);
        self.choose(field, |finder, column| {
            let (col, is_other) =
                (column.heading.col, |text: &str| text.len() > 1 && classifier.class(text) == classes.last());
            let others = finder.probe.cells(col).filter(|cell| cell.value.text().is_some_and(is_other)).count();
            let is_free = column.holds == Holds::Words
                && column.heading.senses.iter().all(|sense| !sense.field.is_incidental)
                && !column.words.say(stems::STATUS);
            let (words, cells, _) = Some(col)
                .filter(|_| is_free && others > 0)
                .map(|col| spread(finder.scan, finder.sheet, finder.area, col))?;
            (words <= MOST_TYPES && words < cells && others < finder.probe.filled(col))
                .then(|| (Reverse(words), sense(field, Level::Weak)))
        });
    }

    /// A ticket's closing may be no repair, and a plain date no failure. That matters where nothing else shows a stop.
    fn weigh_dates(&mut self) {
        let has = |field: &Field| {
            self.choice(field).is_some() || self.columns.iter().any(|column| column.level(field) >= Some(Level::Weak))
        };
        let is_vague = self.choices.iter().all(|choice| choice.sense.level < Level::Strong)
            && self.speaks_of_maintenance()
            && !self.speaks_of_failures();
        let side = usize::from(!is_vague && self.choice(self.roles.dates[1]).is_some());
        let is_doubtful = match self.column_of(self.roles.dates[side]) {
            _ if is_vague => true,
            _ if has(self.roles.duration) || has(self.roles.count) => false,
            Some(end) if side == 1 => end.sense(self.roles.dates[1]).is_none() && self.date_rank(end, 1) == Some(1),
            _ => !has(self.roles.times[1]) || self.holding(Holds::TimesOfDay).count() < 2,
        };
        let doubtful = self
            .choices
            .iter_mut()
            .filter(|choice| choice.sense.field == self.roles.dates[side] && choice.sense.level == Level::Weak);
        doubtful.filter(|_| is_doubtful).for_each(|choice| choice.sense.level = Level::Loose);
    }
}
