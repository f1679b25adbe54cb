//! Each row of a log as a stop: when, how long, and whether it squares with the others.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::fields::*;
use crate::finding::{Findings, Severity, rules};
use crate::recognise::field::NAME;
use crate::recognise::{Cleaning, Reading, folded, plain_text};
use crate::sheet::Value;
use crate::tables::common::INCONSISTENT;
use crate::tables::results::{Computed, Gap, Input};
use crate::wording::{Shown, figure, phrases, say, shortened};

/// Half a second, in days.
const INSTANT: f64 = 0.5 / 86_400.0;

/// Spells each machine one way, whatever its case, accents and spaces, so that formulas can count it.
pub fn unify_names(reading: &mut Reading, findings: &mut Findings) {
    let places: Vec<_> = (0..reading.count()).map(|item| reading.place(NAME, item)).collect();
    let mut merged = HashSet::new();
    let Some(column) = reading.column_mut(NAME) else { return };
    let (mut spellings, mut numbers) = (HashMap::<String, Value>::new(), HashSet::new());
    for (item, value) in column.values.all.iter_mut().enumerate() {
        let raw = if matches!(value, Value::Error(_)) { Value::Empty } else { value.clone() };
        let text = plain_text(&raw);
        let tidy = if text.contains(char::is_whitespace) {
            text.split_whitespace().collect::<Vec<_>>().join(" ").into()
        } else {
            text
        };
        let unified =
            spellings.entry(folded(tidy.trim_end_matches('.'))).or_insert_with(|| match tidy.parse::<f64>() {
                _ if tidy.is_empty() => "?".into(),
                // SUMIF takes "007" and "7" for one name.
                Ok(number) if !numbers.insert(number.to_bits()) => format!("n° {tidy}").into(),
                _ if raw.text().is_some() => tidy.chars().take(240).collect::<String>().into(),
                _ => raw.clone(),
            });
        if *unified != raw {
            column.values.cleaned.entry(item).or_insert(Cleaning::Typed(places[item].at, raw.clone()));
            let [spelt, name] = [&raw, unified].map(|value| shortened(&plain_text(value)));
            if !spelt.is_empty() && !name.ends_with(&spelt) && merged.insert(spelt.clone()) {
                findings.add(&MERGED_NAMES, places[item], say!(findings.lang, SAME_MACHINE, spelt, name));
            }
        }
        *value = unified.clone();
    }
}

/// The items of each machine, in the order that machines first appear.
pub fn machines(reading: &Reading) -> Vec<Vec<usize>> {
    let (mut machines, mut known) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for item in 0..reading.count() {
        let index = *known.entry(reading.name(item)).or_insert(machines.len());
        match machines.get_mut(index) {
            Some(items) => items.push(item),
            None => machines.push(vec![item]),
        }
    }
    machines
}

pub struct Stops<'a> {
    reading: &'a Reading,
    down: Input<'a>,
    start: Input<'a>,
    end: Input<'a>,
    start_time: Input<'a>,
    end_time: Input<'a>,
    work_type: Input<'a>,
    preventive: Input<'a>,
    count: Input<'a>,
}

impl<'a> Stops<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let [down, start, end, start_time, end_time, work_type, preventive, count] =
            [&DOWN, &START, &END, &START_TIME, &END_TIME, &WORK_TYPE, &PREVENTIVE, &COUNT]
                .map(|field| Input::of(reading, field));
        Self { reading, down, start, end, start_time, end_time, work_type, preventive, count }
    }

    pub fn is_dated(&self) -> bool {
        self.start.is_given()
    }

    /// Whether the log says when each stop ended, rather than how long it took.
    fn gives_ends(&self) -> bool {
        self.is_dated() && (self.end.is_given() || self.end_time.is_given() && self.start_time.is_given())
    }

    /// Whether each row is one dated stop.
    pub fn is_one_a_row(&self) -> bool {
        self.is_dated() && !self.count.is_given()
    }

    /// The formula of [`Self::failure`]. `None` if every row is one failure.
    pub fn failure_formula(&self) -> Option<String> {
        let marks = [(self.work_type, "(1-N(work_type))"), (self.preventive, "(1-N(preventive))")];
        let mark = marks.into_iter().find(|(column, _)| column.is_given()).map(|(_, formula)| formula);
        let factors: Vec<&str> =
            mark.into_iter().chain(self.count.is_given().then_some("IF(count=\"\",1,count)")).collect();
        (!factors.is_empty()).then(|| factors.join("*"))
    }

    pub fn preventive(&self, item: usize) -> Computed {
        if self.work_type.is_given() { self.work_type } else { self.preventive }.or(item, 0.0)
    }

    /// How many failures a row counts for.
    pub fn failure(&self, item: usize) -> Computed {
        Ok((1.0 - self.preventive(item)?) * self.count.or(item, 1.0)?)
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

    /// With one date and two times, an end before the start is on the next day.
    pub fn ended_formula(&self) -> &'static str {
        match (self.gives_ends(), self.end.is_given(), self.end_time.is_given()) {
            (false, ..) if !self.down.is_given() => "start",
            (false, ..) => "started+down/24",
            (_, true, true) => "INT(end)+end_time",
            (_, true, false) => "end",
            _ => "INT(start)+end_time+IF(end_time<start_time,1,0)",
        }
    }

    pub fn ended(&self, item: usize) -> Computed {
        Ok(match (self.gives_ends(), self.end.is_given(), self.end_time.is_given()) {
            (false, ..) => self.started(item)? + self.down.or(item, 0.0)? / 24.0,
            (_, true, true) => self.end.at(item)?.floor() + self.end_time.at(item)?,
            (_, true, false) => self.end.at(item)?,
            _ => {
                let end = self.end_time.at(item)?;
                self.start.at(item)?.floor() + end + f64::from(u8::from(end < self.start_time.at(item)?))
            }
        })
    }

    fn between_dates(&self, item: usize) -> Computed {
        let seconds = ((self.ended(item)? - self.started(item)?) * 86_400.0).round();
        if seconds < 0.0 { Err(Gap::Bad) } else { Ok(seconds / 3600.0) }
    }

    /// Rounding to the second takes off the noise of day fractions.
    pub fn hours_formula(&self) -> &'static str {
        if self.down.is_given() { "down" } else { "IF(ended<started-5E-6,NA(),ROUND((ended-started)*86400,0)/3600)" }
    }

    pub fn hours(&self, item: usize) -> Computed {
        if self.down.is_given() { self.down.at(item) } else { self.between_dates(item) }
    }

    fn end_key(&self) -> &'static str {
        [&END, &END_TIME, &DOWN]
            .into_iter()
            .map(|field| field.key)
            .find(|key| self.reading.has(key))
            .unwrap_or(START.key)
    }

    pub fn check_each(&self, findings: &mut Findings) {
        let (reading, lang) = (self.reading, findings.lang);
        let slack = if self.has_times() { 0.51 } else { 24.0 };
        for item in (0..reading.count()).filter(|_| self.gives_ends()) {
            let (Ok(started), Ok(ended)) = (self.started(item), self.ended(item)) else { continue };
            if ended < started - INSTANT {
                let severity = if self.down.is_given() { Severity::Warning } else { Severity::Error };
                findings.add(&INCONSISTENT, reading.place(self.end_key(), item), say!(lang, RESTORED_FIRST)).severity =
                    severity;
            } else if let Some(down) =
                self.down.at(item).ok().filter(|down| (down - 24.0 * (ended - started)).abs() > slack)
            {
                let [down, between] = [down, 24.0 * (ended - started)].map(|hours| figure(lang, hours, Shown::Amount));
                findings
                    .add(&INCONSISTENT, reading.place(DOWN.key, item), say!(lang, NOT_THE_DATES, down, between))
                    .severity = Severity::Warning;
            }
        }
    }

    fn has_times(&self) -> bool {
        (0..self.reading.count()).any(|item| self.started(item).is_ok_and(|day| day.fract() != 0.0))
    }

    /// Each failure that starts before an earlier one of its machine has ended, with that one.
    pub fn overlaps(&self, machines: &[Vec<usize>], findings: &mut Findings) -> BTreeMap<usize, usize> {
        let (reading, lang, mut overlaps) = (self.reading, findings.lang, BTreeMap::new());
        // With dates alone, two failures on one day need not overlap.
        let is_timed = self.has_times();
        for items in machines.iter().filter(|_| self.is_one_a_row()) {
            let span = |&item: &usize| {
                Some((self.started(item).ok()?, self.ended(item).ok()?, item)).filter(|_| self.failure(item) == Ok(1.0))
            };
            let mut spans: Vec<(f64, f64, usize)> =
                items.iter().filter_map(span).filter(|(start, end, _)| end >= start).collect();
            spans.sort_by(|one, other| one.0.total_cmp(&other.0).then(one.2.cmp(&other.2)));
            let mut latest: Option<(f64, f64, usize)> = None;
            for (start, end, item) in spans {
                if let Some((earlier_start, earlier_end, earlier)) = latest {
                    let is_same = start - earlier_start < INSTANT && (end - earlier_end).abs() < INSTANT;
                    let is_inside = start < earlier_end - INSTANT && (is_timed || self.gives_ends());
                    if is_same || is_inside {
                        let message =
                            say!(lang, if is_same { DUPLICATE } else { OVERLAP }, reading.outline().rows[earlier] + 1);
                        let finding = findings.add(&OVERLAPPING, reading.place(START.key, item), message);
                        if is_inside || is_timed {
                            overlaps.insert(item, earlier);
                        } else {
                            finding.severity = Severity::Warning;
                        }
                    }
                }
                latest = latest.filter(|(_, earlier_end, _)| *earlier_end > end).or(Some((start, end, item)));
            }
        }
        overlaps
    }

    /// The first of a machine's stops to take its down time past the period.
    pub fn check_total(&self, items: &[usize], period: f64, findings: &mut Findings) {
        let mut down = 0.0;
        let past = items.iter().find(|&&item| {
            down += self.hours(item).unwrap_or(0.0) * self.failure(item).unwrap_or(0.0).min(1.0);
            down > period
        });
        if let Some(&item) = past {
            let key = if self.down.is_given() { DOWN.key } else { self.end_key() };
            let [down, period] = [down, period].map(|hours| figure(findings.lang, hours, Shown::Amount));
            findings.add(
                &PAST_THE_PERIOD,
                self.reading.place(key, item),
                say!(findings.lang, TOO_MUCH_DOWN, down, period),
            );
        }
    }

    /// Stops dated outside the period, which starts at `opening` or else at the first stop.
    pub fn check_dates(&self, opening: Option<f64>, period: f64, findings: &mut Findings) {
        let starts = || (0..self.reading.count()).filter_map(|item| Some((item, self.started(item).ok()?)));
        let from = opening.unwrap_or_else(|| starts().map(|(_, start)| start).fold(f64::MAX, f64::min));
        let outside = starts().filter(|&(item, start)| {
            start < from - INSTANT || self.ended(item).unwrap_or(start) > from + period / 24.0 + INSTANT
        });
        for (item, _) in outside {
            let message = say!(findings.lang, OUTSIDE, figure(findings.lang, period, Shown::Amount));
            findings.add(&PAST_THE_PERIOD, self.reading.place(START.key, item), message).severity = Severity::Warning;
        }
    }
}

rules! {
    OVERLAPPING "overlapping-stops" Error {
        title: "Stops overlap", "Arrêts qui se chevauchent";
        about: "A machine fails while it is already down, or one stop is logged twice. Its down time would count twice, so that machine gets no MTBF until the rows are merged. Two like stops on one day, in a log with no times, are only a warning.",
            "Une machine tombe en panne alors qu'elle l'est déjà, ou un arrêt figure deux fois. Son temps d'arrêt compterait double : cette machine n'a pas de MTBF tant que les lignes ne sont pas fusionnées. Deux arrêts semblables le même jour, dans un historique sans heures, ne sont qu'un avertissement.";
        example: "Down from 08:00 to 15:00, and again from 14:00.", "En panne de 8 h à 15 h, puis de nouveau à partir de 14 h.";
    }
    PAST_THE_PERIOD "past-the-period" Error {
        title: "Stops exceed the period", "Arrêts au-delà de la période";
        about: "A machine's down time is more than the observation period, so it gets no MTBF. A stop dated outside the period is a warning: it is counted, since the period may be in running hours.",
            "Le temps d'arrêt d'une machine dépasse la durée d'observation : elle n'a pas de MTBF. Un arrêt daté hors de la période est un avertissement : il est compté, car la période peut être en heures de marche.";
        example: "900 h of stops in a period of 720 h.", "900 h d'arrêts sur une période de 720 h.";
    }
    MERGED_NAMES "merged-names" Note {
        title: "Two spellings of one machine", "Deux graphies d'une machine";
        about: "Names that differ only by case, accents, spaces or a final dot are one machine.", "Des noms qui ne diffèrent que par la casse, les accents, les espaces ou un point final sont une même machine.";
        example: "“Press 1” and “PRESS 1”.", "« Étuve 1 » et « ETUVE 1 ».";
    }
    PREVENTIVE_LEFT_OUT "preventive-left-out" Note {
        title: "Preventive work left out", "Préventif exclu";
        about: "Rows marked as preventive count neither as failures nor as down time.", "Les lignes marquées comme préventives ne comptent ni comme pannes ni comme temps d'arrêt.";
        example: "A column “Type” with “PM” on 12 rows.", "Une colonne « Type » avec « Préventif » sur 12 lignes.";
    }
}

phrases! {
    SAME_MACHINE: "“{0}” is counted with “{1}”.", "« {0} » est compté avec « {1} ».";
    RESTORED_FIRST: "The restoration comes before the failure. Check both dates, and the order of day and month.",
        "La remise en service précède la panne. Vérifiez les deux dates, et l'ordre du jour et du mois.";
    NOT_THE_DATES: "The down time is {0} h, and the dates are {1} h apart. The down time is used.", "La durée d'arrêt est de {0} h, et les dates sont distantes de {1} h. La durée d'arrêt est utilisée.";
    DUPLICATE: "This stop repeats that of row {0}. Delete one of them.", "Cet arrêt répète celui de la ligne {0}. Supprimez l'un des deux.";
    OVERLAP: "This stop starts before that of row {0} has ended. Merge them, or correct the dates.", "Cet arrêt commence avant la fin de celui de la ligne {0}. Fusionnez-les, ou corrigez les dates.";
    TOO_MUCH_DOWN: "With this stop, the down time reaches {0} h, more than the observation period of {1} h. Check both, and their units.",
        "Avec cet arrêt, le temps d'arrêt atteint {0} h, plus que la durée d'observation de {1} h. Vérifiez les deux, et leurs unités.";
    OUTSIDE: "This stop lies outside the observation period of {0} h, and is counted. Check its dates and the period.",
        "Cet arrêt sort de la durée d'observation de {0} h, et il est compté. Vérifiez ses dates et la période.";
}
