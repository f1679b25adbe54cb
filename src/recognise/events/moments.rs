//! Which columns of a log say when a stop began and ended.

use crate::recognise::event_words as stems;
use crate::recognise::field::Field;
use crate::recognise::vocabulary::Level;

use super::{BEST, Candidate, Choice, Finder, Holds, sense};

/// That of a date whose heading says nothing.
const PLAIN: u8 = 2;

impl Finder<'_> {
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

    pub(super) fn find_dates(&mut self) {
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
    pub(super) fn find_times(&mut self) {
        for (side, field) in self.roles.times.into_iter().enumerate() {
            self.choose(field, |finder, column| {
                let (col, words) = (column.heading.col, &column.words);
                let date = finder.column_of(finder.roles.dates[side]);
                let on_the_left = finder.holding(Holds::Dates).filter(|date| date.heading.col < col).last();
                let only_date = date.filter(|_| finder.holding(Holds::Dates).count() == 1);
                let is_its_neighbour = date
                    .zip(on_the_left.or(only_date))
                    .is_some_and(|(date, left)| date.heading.col == left.heading.col);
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

    /// A ticket's closing may be no repair, and a plain date no failure. That matters where nothing else shows a stop.
    pub(super) fn weigh_dates(&mut self) {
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
