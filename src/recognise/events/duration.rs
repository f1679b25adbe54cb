//! Which column of a log says how long a stop took, and in what unit.

use crate::recognise::event_words as stems;
use crate::recognise::harmless;
use crate::recognise::line::number_in;
use crate::recognise::units::{self, Unit};
use crate::recognise::vocabulary::{Level, Sense, unit_of};

use super::{BEST, Finder, Holds, sense};

impl Finder<'_> {
    /// The unit in which a column of bare numbers is the time between the dates, on nearly every row.
    fn proven_unit(&self, col: u32) -> Option<Unit> {
        let col_of = |field| self.choice(field).map(|choice| choice.col);
        let ([start, end], [start_time, end_time]) = (self.roles.dates.map(col_of), self.roles.times.map(col_of));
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

    pub(super) fn find_duration(&mut self) {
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
}
