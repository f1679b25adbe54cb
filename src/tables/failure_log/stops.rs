//! Each row of a log on its own: when it began, how long it took, and how many failures it stands for.

use super::fields::*;
use crate::recognise::Reading;
use crate::recognise::field::Field;
use crate::tables::results::Prominence::Quiet;
use crate::tables::results::{Computed, Gap, Input, Results};
use crate::wording::{Lang, phrases, say};

/// Half a second, in days.
pub const INSTANT: f64 = 0.5 / 86_400.0;

/// Rounding to the second takes off the noise of day fractions.
pub fn hours_in(days: f64) -> f64 {
    (days * 86_400.0).round() / 3600.0
}

/// A formula gives #N/A for what is still open too.
pub fn known<T>(computed: Computed<T>) -> Computed<T> {
    computed.map_err(|_| Gap::Bad)
}

/// What a stop that is still open lacks is [`Gap::Absent`].
pub struct Stops<'a> {
    pub reading: &'a Reading,
    pub down: Input<'a>,
    start: Input<'a>,
    end: Input<'a>,
    start_time: Input<'a>,
    end_time: Input<'a>,
    count: Input<'a>,
    /// The column that tells failures from other work.
    pub work: Option<(&'static Field, Input<'a>)>,
    /// The column that gives each row a time of its own, in place of the period.
    pub own_time: Option<(&'static Field, Input<'a>)>,
}

impl<'a> Stops<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let input = |field: &'static Field| Input::of(reading, field);
        let first = |fields: &[&'static Field]| {
            fields.iter().map(|&field| (field, input(field))).find(|(_, input)| input.is_given())
        };
        let [down, start, end, start_time, end_time, count] =
            [&DOWN, &START, &END, &START_TIME, &END_TIME, &COUNT].map(input);
        let (work, own_time) = (first(&[&CORRECTIVE, &WORK_TYPE, &PREVENTIVE]), first(&[&RUNNING, &WATCHED]));
        Self { reading, down, start, end, start_time, end_time, count, work, own_time }
    }

    pub fn items(&self) -> std::ops::Range<usize> {
        0..self.reading.count()
    }

    pub fn is_dated(&self) -> bool {
        self.start.is_given()
    }

    /// Whether the log says when each stop ended.
    pub fn gives_ends(&self) -> bool {
        self.is_dated() && (self.end.is_given() || self.end_time.is_given() && self.start_time.is_given())
    }

    pub fn has_durations(&self) -> bool {
        self.down.is_given() || self.gives_ends()
    }

    /// Whether each row is one dated stop.
    pub fn is_one_a_row(&self) -> bool {
        self.is_dated() && !self.count.is_given()
    }

    pub fn has_times(&self) -> bool {
        self.items().any(|item| self.started(item).is_ok_and(|day| day.fract() != 0.0))
    }

    /// Beside a time of its own, a row with no count had no failure.
    fn usual_count(&self) -> f64 {
        if self.own_time.is_some() { 0.0 } else { 1.0 }
    }

    pub fn failure_formula(&self) -> String {
        let mark = self.work.map(|(field, _)| match *field == CORRECTIVE {
            true => format!("N({})", field.key),
            false => format!("(1-N({}))", field.key),
        });
        let count = self.count.is_given().then(|| format!("IF(count=\"\",{},count)", self.usual_count()));
        mark.into_iter().chain(count).reduce(|mark, count| format!("{mark}*{count}")).unwrap_or("1".to_owned())
    }

    /// 1 for a row of failures, and 0 for other work.
    pub fn is_corrective(&self, item: usize) -> Computed {
        let Some((field, work)) = self.work else { return Ok(1.0) };
        work.or(item, 0.0).map(|mark| if *field == CORRECTIVE { mark } else { 1.0 - mark })
    }

    /// How many failures a row stands for.
    pub fn failure(&self, item: usize) -> Computed {
        Ok(self.is_corrective(item)? * self.count.or(item, self.usual_count())?)
    }

    pub fn started_formula(&self) -> &'static str {
        if self.start_time.is_given() { "INT(start)+start_time" } else { "start" }
    }

    pub fn started(&self, item: usize) -> Computed {
        if self.start_time.is_given() {
            Ok(self.start.at(item)?.floor() + self.start_time.at(item)?)
        } else {
            self.start.at(item)
        }
    }

    fn has_blank(&self, input: Input) -> bool {
        input.is_given() && self.items().any(|item| input.is_blank(item))
    }

    /// The test that a row has no end, if some row has none.
    fn no_end_formula(&self) -> Option<&'static str> {
        let is_needed = self.gives_ends() && (self.has_blank(self.end) || self.has_blank(self.end_time));
        is_needed.then_some(match (self.end.is_given(), self.end_time.is_given()) {
            (true, true) => "OR(end=\"\",end_time=\"\")",
            (true, false) => "end=\"\"",
            _ => "end_time=\"\"",
        })
    }

    /// With one date and two times, an end before the start is on the next day.
    pub fn stated_end(&self, item: usize) -> Computed {
        if [self.end, self.end_time].iter().any(|input| input.at(item) == Err(Gap::Bad)) {
            return Err(Gap::Bad);
        }
        Ok(match (self.end.is_given(), self.end_time.is_given()) {
            (true, true) => self.end.at(item)?.floor() + self.end_time.at(item)?,
            (true, false) => self.end.at(item)?,
            _ => {
                let end = self.end_time.at(item)?;
                self.start.at(item)?.floor() + end + f64::from(u8::from(end < self.start_time.at(item)?))
            }
        })
    }

    pub fn ends_first(&self, item: usize) -> bool {
        self.gives_ends()
            && matches!((self.started(item), self.stated_end(item)), (Ok(start), Ok(end)) if end < start - INSTANT)
    }

    pub fn ended_formula(&self) -> String {
        let stated = match (self.gives_ends(), self.end.is_given(), self.end_time.is_given()) {
            (false, ..) if !self.down.is_given() => return self.started_formula().to_owned(),
            (false, ..) if self.has_blank(self.down) => return "IF(down=\"\",NA(),started+down/24)".to_owned(),
            (false, ..) => return "started+down/24".to_owned(),
            (_, true, true) => "INT(end)+end_time",
            (_, true, false) => "end",
            _ => "INT(start)+end_time+IF(end_time<start_time,1,0)",
        };
        let stated = match self.items().any(|item| self.ends_first(item) || self.started(item).is_err()) {
            true => format!("IF({stated}<started-5E-6,NA(),{stated})"),
            false => stated.to_owned(),
        };
        let otherwise = if self.down.is_given() { "IF(N(down)>0,started+down/24,NA())" } else { "NA()" };
        self.no_end_formula().map_or(stated.clone(), |has_none| format!("IF({has_none},{otherwise},{stated})"))
    }

    pub fn ended(&self, item: usize) -> Computed {
        let by_duration = || Ok(self.started(item)? + self.down.at(item)? / 24.0);
        match self.gives_ends().then(|| self.stated_end(item)) {
            None if !self.down.is_given() => self.started(item),
            None => by_duration(),
            Some(Err(Gap::Absent)) if self.down.at(item) != Ok(0.0) => by_duration(),
            Some(_) if self.ends_first(item) => Err(Gap::Bad),
            Some(stated) => self.started(item).and(stated),
        }
    }

    /// The end of a stop, or the start of one that is open: the machines were still watched then.
    pub fn last_known(&self, item: usize) -> Computed {
        self.ended(item).or_else(|gap| if gap == Gap::Absent { self.started(item) } else { Err(gap) })
    }

    /// `None` if no stop is open.
    pub fn last_known_formula(&self) -> Option<String> {
        let is_open = match self.no_end_formula() {
            Some(has_none) if self.down.is_given() => format!("IF({has_none},N(down)=0,FALSE)"),
            has_none => has_none.unwrap_or("down=\"\"").to_owned(),
        };
        self.items().any(|item| self.ended(item) == Err(Gap::Absent)).then(|| format!("IF({is_open},started,ended)"))
    }

    pub fn hours_formula(&self) -> String {
        let between = "IF(ended<started-5E-6,NA(),ROUND((ended-started)*86400,0)/3600)";
        if !self.down.is_given() {
            return between.to_owned();
        }
        // A maintenance system gives an open ticket a duration of zero.
        let stated = self
            .no_end_formula()
            .map_or("down".to_owned(), |has_none| format!("IF(down=0,IF({has_none},NA(),0),down)"));
        match self.has_blank(self.down) {
            true => format!("IF(down=\"\",{},{stated})", if self.gives_ends() { between } else { "NA()" }),
            false => stated,
        }
    }

    pub fn hours(&self, item: usize) -> Computed {
        match self.down.at(item) {
            Err(Gap::Absent) if self.gives_ends() => Ok(hours_in(self.ended(item)? - self.started(item)?).max(0.0)),
            Ok(0.0) if self.gives_ends() && self.stated_end(item) == Err(Gap::Absent) => Err(Gap::Absent),
            stated => stated,
        }
    }

    /// The column that says when a stop ended, or how long it took.
    pub fn end_key(&self) -> &'static str {
        let keys = [&END, &END_TIME, &DOWN].map(|field| field.key);
        keys.into_iter().find(|key| self.reading.has(key)).unwrap_or(START.key)
    }

    pub fn add_moments(&self, results: &mut Results) {
        if self.is_dated() {
            results.add(&STARTED, Quiet, self.started_formula(), |item| self.started(item));
            results.add(&ENDED, Quiet, &self.ended_formula(), |item| known(self.ended(item)));
        }
    }

    pub fn assumptions(&self, lang: Lang) -> impl Iterator<Item = String> {
        let all = [(!self.has_durations(), NO_DURATION), (self.own_time.is_some(), BY_OWN_TIME)];
        all.into_iter().filter(|(applies, _)| *applies).map(move |(_, phrase)| say!(lang, phrase))
    }
}

phrases! {
    NO_DURATION: "The log gives no down time, so the MTBF is the whole time over the failures, and there is no MTTR or availability.",
        "L'historique ne donne pas de temps d'arrêt : le MTBF est tout le temps divisé par les pannes, et il n'y a ni MTTR ni disponibilité.";
    BY_OWN_TIME: "Each row has a time of its own, and a machine's rows add up in place of T. An empty count is no failure.",
        "Chaque ligne a sa propre durée, et celles d'une machine s'additionnent à la place de T. Un nombre vide vaut zéro panne.";
}
