//! Which columns of a log name the machine and the type of work.

use std::cmp::Reverse;

use crate::recognise::event_words as stems;
use crate::recognise::field::{Field, Measure, NAME};
use crate::recognise::harmless;
use crate::recognise::scan::plain_text;
use crate::recognise::units::{self, Unit};
use crate::recognise::vocabulary::{Level, Sense, unit_of};
use crate::recognise::words::{generalised, tokens};
use crate::sheet::Cell;

use super::{Candidate, Finder, Holds, sense, spread};

/// In so many rows, a column of words that all differ numbers the tickets.
const ROWS_TO_REPEAT: usize = 20;
const MOST_TYPES: usize = 12;

impl Finder<'_> {
    pub(super) fn find_machine(&mut self) {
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
    pub(super) fn find_work(&mut self) {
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
}
