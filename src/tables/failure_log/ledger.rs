//! Accounts for every row of a log, and says what each adds to its machine.

use std::collections::BTreeMap;

use serde::Serialize;

use super::fields::*;
use super::stops::{INSTANT, Stops, hours_in, known};
use crate::recognise::field::NAME;
use crate::sheet::Value;
use crate::tables::Formula;
use crate::tables::grouping::{self, UNNAMED};
use crate::tables::page::Tone;
use crate::tables::part_numbers::PART;
use crate::tables::results::Prominence::{self, Added, Quiet};
use crate::tables::results::{Computed, DASH, Gap, Input, Results};
use crate::wording::{Lang, Phrase, phrases, say};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Counted,
    /// It repeats an earlier stop of its machine, or starts before that has ended.
    Merged,
    /// Or any other work that is no failure.
    Preventive,
    /// A failure whose down time is not known yet.
    Open,
    Bad,
}

impl Fate {
    pub fn is_unsound(self) -> bool {
        matches!(self, Self::Open | Self::Bad)
    }
}

pub struct Ledger<'a> {
    pub stops: &'a Stops<'a>,
    /// Each one's name and rows.
    pub machines: Vec<(Value, Vec<usize>)>,
    pub fates: Vec<Fate>,
    /// Each merged row, with the earlier one that ends last.
    pub merged: BTreeMap<usize, usize>,
    /// Rows like an earlier one of the same day, in a log with no times. They are counted.
    pub lookalikes: Vec<usize>,
    skip: Input<'a>,
}

impl<'a> Ledger<'a> {
    /// With each row judged on its own.
    pub fn unmerged(stops: &'a Stops<'a>) -> Self {
        let (reading, names) = (stops.reading, Input::named(stops.reading, NAME));
        let fate = |item: usize| match (stops.failure(item), stops.has_durations().then(|| stops.hours(item))) {
            (Ok(0.0), _) if stops.is_corrective(item) == Ok(0.0) => Fate::Preventive,
            (Ok(0.0), _) => Fate::Counted,
            (Err(_), _) | (_, Some(Err(Gap::Bad))) => Fate::Bad,
            _ if stops.is_dated() && stops.started(item).is_err() || names.value(item).text() == Some(UNNAMED) => {
                Fate::Bad
            }
            (_, Some(Err(_))) => Fate::Open,
            _ => Fate::Counted,
        };
        let (machines, fates) = (grouping::groups(reading, NAME), stops.items().map(fate).collect());
        let (merged, skip) = (BTreeMap::new(), Input::of(reading, &SKIP));
        Self { stops, machines, fates, merged, lookalikes: Vec::new(), skip }
    }

    pub fn of(stops: &'a Stops<'a>) -> Self {
        let (mut ledger, reading) = (Self::unmerged(stops), stops.reading);
        // Two units of one part may well be down at once.
        let are_parts =
            reading.column(PART.key).is_some_and(|parts| parts.col == reading.column(NAME).and_then(|names| names.col));
        if stops.is_one_a_row() && !are_parts {
            ledger.merge();
        }
        ledger
    }

    /// When a sound row's machine went down, and when it was up again.
    pub fn span(&self, item: usize) -> (f64, f64) {
        let start = self.stops.started(item).unwrap_or(0.0);
        (start, start + self.stops.hours(item).unwrap_or(0.0) / 24.0)
    }

    fn merge(&mut self) {
        // With dates alone, two failures on one day need not overlap.
        let (is_timed, are_days_down) =
            (self.stops.has_times(), self.stops.gives_ends() && !self.stops.down.is_given());
        for (_, items) in &self.machines {
            let counted = items.iter().filter(|&&item| self.fates[item] == Fate::Counted);
            let mut spans: Vec<_> = counted.map(|&item| (self.span(item), item)).collect();
            spans.sort_by(|(one, _), (other, _)| one.0.total_cmp(&other.0));
            let (mut latest, mut previous) = (None, (f64::MIN, f64::MIN));
            for ((start, end), item) in spans {
                let is_with_previous = start - previous.0 < INSTANT;
                match latest {
                    Some((until, earlier))
                        if is_timed && is_with_previous || start < until - INSTANT && (is_timed || are_days_down) =>
                    {
                        self.merged.insert(item, earlier);
                    }
                    _ if is_with_previous && (end - previous.1).abs() < INSTANT => self.lookalikes.push(item),
                    _ => {}
                }
                (latest, previous) = (latest.filter(|(until, _)| *until >= end).or(Some((end, item))), (start, end));
            }
        }
        self.merged.keys().for_each(|&item| self.fates[item] = Fate::Merged);
        self.lookalikes.sort_unstable();
    }

    pub fn rows(&self, fate: Fate) -> impl Iterator<Item = usize> + Clone {
        self.stops.items().filter(move |&item| self.fates[item] == fate)
    }

    /// 1 if the row is open or bad, and the user leaves such rows out.
    fn left_out(&self, item: usize) -> Computed {
        if self.fates[item].is_unsound() { self.skip.or(0, 0.0) } else { Ok(0.0) }
    }

    pub fn is_left_out(&self, item: usize) -> bool {
        self.left_out(item) == Ok(1.0)
    }

    pub fn failures(&self, item: usize) -> Computed {
        if self.left_out(item)? == 1.0 || self.fates[item] == Fate::Merged { Ok(0.0) } else { self.stops.failure(item) }
    }

    /// The down time that a row adds. A merged one adds what runs past the earlier stop.
    pub fn hours(&self, item: usize) -> Computed {
        match self.merged.get(&item) {
            Some(&earlier) => Ok(hours_in(self.span(item).1 - self.span(earlier).1).max(0.0)),
            None if self.failures(item)? == 0.0 => Ok(0.0),
            None => known(self.stops.hours(item)),
        }
    }

    /// Whether some row counts for more or less than one failure.
    pub fn has_weights(&self) -> bool {
        self.stops.failure_formula() != "1" || self.has_steps()
    }

    fn has_steps(&self) -> bool {
        !self.merged.is_empty() || self.offers_to_skip()
    }

    fn offers_to_skip(&self) -> bool {
        self.skip.is_given() && self.fates.iter().any(|fate| fate.is_unsound())
    }

    pub fn add_columns(&self, results: &mut Results) {
        let (stops, mut failures, mut hours) = (self.stops, self.stops.failure_formula(), self.stops.hours_formula());
        if self.has_steps() {
            // Only a column of its own shows as #N/A a cell that is wrong.
            let prominence = Prominence::added_if(self.offers_to_skip() && failures != "1");
            results.add(&OWN_FAILURES, prominence, &failures, |item| stops.failure(item));
            if stops.has_durations() {
                results.add(&OWN_HOURS, Added, &hours, |item| known(stops.hours(item)));
            }
            (failures, hours) = (OWN_FAILURES.key.to_owned(), OWN_HOURS.key.to_owned());
        }
        if !self.merged.is_empty() {
            self.add_merged(results);
            failures = format!("IF(down_until=\"{DASH}\",{failures},0)");
        }
        let mut unless_left_out: fn(&str) -> String = str::to_owned;
        if self.offers_to_skip() {
            self.add_left_out(results);
            unless_left_out = |formula| format!("IF(is_left_out=1,0,{formula})");
        }
        results.add(&FAILURE, Prominence::added_if(self.has_steps()), &unless_left_out(&failures), |item| {
            self.failures(item)
        });
        if let Some((field, time)) = stops.own_time {
            results.add(&OWN_TIME, Quiet, &unless_left_out(field.key), |item| {
                if self.left_out(item)? == 1.0 { Ok(0.0) } else { time.at(item) }
            });
        }
        if stops.has_durations() {
            let mut formula = if self.has_weights() { format!("IF(counted_failure=0,0,{hours})") } else { hours };
            if !self.merged.is_empty() {
                let beyond = "MAX(ROUND((started+own_hours/24-down_until)*86400,0)/3600,0)";
                formula = format!("IF(down_until=\"{DASH}\",{formula},{beyond})");
            }
            results.add(&HOURS, Added, &formula, |item| self.hours(item));
        }
    }

    /// A formula that sought overlaps would go through the whole log for each row. These hold while both rows stay as they are.
    fn add_merged(&self, results: &mut Results) {
        let is_as_it_was = |item: usize, suffix: &str| {
            let (start, end) = self.span(item);
            let until =
                self.stops.has_durations().then(|| format!(",ABS(started{suffix}+own_hours{suffix}/24-{end})<5E-6"));
            let is_failure = self.stops.work.map(|_| format!(",own_failures{suffix}=1"));
            format!("ABS(started{suffix}-{start})<5E-6{}{}", until.unwrap_or_default(), is_failure.unwrap_or_default())
        };
        let guarded = |(&item, &earlier): (&usize, &usize)| {
            let same = if self.stops.reading.has(NAME) { format!("name=name_at_{earlier},") } else { String::new() };
            let (own, other) = (is_as_it_was(item, ""), is_as_it_was(earlier, &format!("_at_{earlier}")));
            (item, Formula::from(format!("IF(AND({same}{own},{other}),{},NA())", self.span(earlier).1)))
        };
        let until = |item: usize| self.merged.get(&item).map(|&earlier| self.span(earlier).1).ok_or(Gap::Undefined);
        results.add(&ALREADY_DOWN, Added, &format!("\"{DASH}\""), until).formula.by_item =
            self.merged.iter().map(guarded).collect();
    }

    fn add_left_out(&self, results: &mut Results) {
        let stops = self.stops;
        if let Some(started) = results.columns.iter_mut().find(|column| *column.field == STARTED) {
            started.prominence = Prominence::added_if(started.values.iter().any(|value| value.number().is_none()));
        }
        let tests = [
            (stops.has_durations(), "ISERROR(own_hours)".to_owned()),
            (stops.is_dated(), "ISERROR(started)".to_owned()),
            (stops.reading.has(NAME), format!("name=\"{UNNAMED}\"")),
        ];
        let tests: Vec<String> = tests.into_iter().filter_map(|(applies, test)| applies.then_some(test)).collect();
        let mut formula =
            if tests.is_empty() { "0".to_owned() } else { format!("IF(OR({}),skip_bad_rows*1,0)", tests.join(",")) };
        if stops.failure_formula() != "1" {
            formula = format!("IF(ISERROR(own_failures),skip_bad_rows*1,IF(own_failures=0,0,{formula}))");
        }
        results.add(&SKIPPED, Added, &formula, |item| self.left_out(item));
    }

    pub fn quality(&self) -> Quality {
        let [counted, merged, preventive, open, bad] =
            [Fate::Counted, Fate::Merged, Fate::Preventive, Fate::Open, Fate::Bad].map(|fate| self.rows(fate).count());
        let left_out = self.stops.items().filter(|&item| self.is_left_out(item)).count();
        Quality { rows: self.fates.len(), counted, merged, preventive, open, bad, left_out }
    }
}

/// The five fates add up to `rows`.
#[derive(Serialize)]
pub struct Quality {
    rows: usize,
    counted: usize,
    merged: usize,
    preventive: usize,
    open: usize,
    bad: usize,
    /// Of the open and the bad.
    left_out: usize,
}

impl Quality {
    pub fn lines(&self) -> Vec<(Phrase, usize)> {
        let all = [
            (COUNTED, self.counted),
            (ARE_MERGED, self.merged),
            (NO_FAILURE, self.preventive),
            (OPEN, self.open),
            (BAD, self.bad),
        ];
        all.into_iter().chain([(ALL, self.rows)]).collect()
    }

    /// What becomes of the open and the bad rows, if there are any.
    pub fn caveat(&self, lang: Lang) -> Option<(String, Tone)> {
        let text = if self.left_out > 0 {
            say!(lang, ARE_LEFT_OUT, self.left_out)
        } else {
            say!(lang, HOW_TO_SKIP, SKIP.heading.of(lang))
        };
        (self.open + self.bad > 0).then_some((text, Tone::Warning))
    }

    pub fn statements(&self, lang: Lang) -> impl Iterator<Item = (String, Tone)> {
        let tally = say!(lang, TALLY, self.rows, self.counted, self.merged, self.preventive, self.open, self.bad);
        [(tally, Tone::Muted)].into_iter().chain(self.caveat(lang))
    }
}

phrases! {
    COUNTED: "Counted", "Comptées";
    ARE_MERGED: "Merged with another", "Fusionnées avec une autre";
    NO_FAILURE: "Preventive, or no failure", "Préventif, ou sans panne";
    OPEN: "Open: no down time yet", "Ouvertes : sans durée";
    BAD: "Bad", "Fausses";
    ALL: "All rows", "Toutes les lignes";
    TALLY: "Rows: {0}. Counted: {1}. Merged: {2}. Preventive: {3}. Open: {4}. Bad: {5}.",
        "Lignes : {0}. Comptées : {1}. Fusionnées : {2}. Préventif : {3}. Ouvertes : {4}. Fausses : {5}.";
    ARE_LEFT_OUT: "Open or bad rows left out, as asked: {0}. Their failures do not count, which flatters the MTBF of their machines.",
        "Lignes ouvertes ou fausses écartées, comme demandé : {0}. Leurs pannes ne comptent pas, ce qui embellit le MTBF de leurs machines.";
    HOW_TO_SKIP: "An open or bad row may leave its machine with no MTBF. To leave such rows out, type 1 beside “{0}” in the annotated workbook, or pass --skip-bad-rows.",
        "Une ligne ouverte ou fausse peut priver sa machine de MTBF. Pour écarter ces lignes, saisissez 1 à côté de « {0} » dans le classeur annoté, ou passez --skip-bad-rows.";
}
