//! The MTBF, the MTTR and the availability of each machine, and the totals of a log.

use super::fields::*;
use super::ledger::Ledger;
use super::period::Period;
use crate::recognise::field::{Counter, Field, NAME};
use crate::sheet::Value;
use crate::tables::estimates::{self, FAILURES, MEAN, RATE};
use crate::tables::grouping::{self, UNNAMED};
use crate::tables::life::Use;
use crate::tables::results::Prominence::{self, Added, Quiet, Reported};
use crate::tables::results::{Computed, Gap, Groups, ResultColumn, Results, every};
use crate::wording::phrases;

pub struct Machine<'a> {
    pub name: &'a Value,
    pub items: &'a [usize],
    pub failures: Computed,
    /// 0 where the log gives none.
    pub down: Computed,
    /// The period, or the sum of its rows' own times.
    pub time: Computed,
    /// In operating hours.
    pub up: Computed,
}

pub struct Machines<'a> {
    pub ledger: &'a Ledger<'a>,
    pub period: &'a Period,
    pub all: Vec<Machine<'a>>,
    /// The share of its time up that a machine is in use.
    pub in_use: Computed,
}

/// Whether the rows' own times are of running, and so hold no stop and no idle time.
fn is_by_running(ledger: &Ledger) -> bool {
    ledger.stops.own_time.is_some_and(|(field, _)| *field == RUNNING)
}

impl<'a> Machines<'a> {
    pub fn of(ledger: &'a Ledger<'a>, period: &'a Period, results: &Results) -> Self {
        let (stops, is_by_running) = (ledger.stops, is_by_running(ledger));
        let in_use = if is_by_running { Ok(1.0) } else { Use::of(stops.reading, Counter::Hours).at(0) };
        let machine = |(name, items): &'a (Value, Vec<usize>)| {
            let down = if stops.has_durations() { results.sum_of(&HOURS, items) } else { Ok(0.0) };
            let time = if stops.own_time.is_some() { results.sum_of(&OWN_TIME, items) } else { period.hours };
            let not_down = || Some(time? - down?).filter(|up| *up >= 0.0).ok_or(Gap::Bad);
            let up = if is_by_running { time } else { not_down().and_then(|up| Ok(up * in_use?)) };
            Machine { name, items, failures: results.sum_of(&FAILURE, items), down, time, up }
        };
        // Rows with no name are no machine once they are left out.
        let is_kept = |(name, items): &&(Value, Vec<usize>)| {
            name.text() != Some(UNNAMED)
                || ledger.machines.len() == 1
                || items.iter().any(|&item| ledger.failures(item) != Ok(0.0))
        };
        Self { ledger, period, all: ledger.machines.iter().filter(is_kept).map(machine).collect(), in_use }
    }

    /// Adds the totals, and returns a line a machine.
    pub fn add(&self, results: &mut Results) -> Groups {
        let (stops, count) = (self.ledger.stops, self.all.len());
        self.add_totals(results);
        let of_machine =
            stops.reading.has(NAME).then(|| grouping::of_this_group(stops.reading, NAME, "machine_name", results));
        let sum = |field: &Field| match &of_machine {
            Some(of_machine) if *field == FAILURE && !self.ledger.has_weights() => format!("COUNTIF({of_machine})"),
            // A merge that an edit has undone may now stand on the row of another machine.
            Some(of_machine) if !self.ledger.merged.is_empty() => {
                format!("SUMIF({of_machine},all_{})+0*SUM(all_down_until)", field.key)
            }
            Some(of_machine) => format!("SUMIF({of_machine},all_{})", field.key),
            None if *field == FAILURE => "total_failures".to_owned(),
            None if *field == HOURS => "total_down_time".to_owned(),
            None => "total_observed_time".to_owned(),
        };
        let mut columns =
            vec![ResultColumn::new(&FAILURES, Added, &sum(&FAILURE), count, |machine| self.all[machine].failures)];
        if stops.has_durations() {
            columns
                .push(ResultColumn::new(&DOWN_TIME, Reported, &sum(&HOURS), count, |machine| self.all[machine].down));
        }
        let mut time = "total_observed_time";
        if stops.own_time.is_some() {
            columns
                .push(ResultColumn::new(&OBSERVED, Reported, &sum(&OWN_TIME), count, |machine| self.all[machine].time));
            time = "machine_observed_time";
        }
        let values: Vec<_> = self.all.iter().map(|machine| self.values(machine)).collect();
        for (index, (field, formula)) in self.formulas("machine_", time).into_iter().enumerate() {
            let prominence = Prominence::added_if(*field != UP_TIME && *field != RATE);
            columns.push(ResultColumn::new(field, prominence, &formula, count, |machine| values[machine][index]));
        }
        Groups { first_items: self.all.iter().map(|machine| machine.items[0]).collect(), columns }
    }

    fn add_totals(&self, results: &mut Results) {
        let stops = self.ledger.stops;
        let is_one_each = !self.ledger.has_weights() && stops.has_durations();
        let failures = if is_one_each { "COUNTA(all_counted_hours)" } else { "SUM(all_counted_failure)" };
        results.add_total(&FAILURES, Added, failures, results.sum(&FAILURE));
        if stops.has_durations() {
            results.add_total(&DOWN_TIME, Added, "SUM(all_counted_hours)", results.sum(&HOURS));
        }
        if stops.own_time.is_some() {
            results.add_total(&OBSERVED, Added, "SUM(all_counted_time)", results.sum(&OWN_TIME));
        }
        if self.ledger.has_weights() && stops.down.is_given() {
            let logged = every(stops.items().map(|item| stops.down.or(item, 0.0)));
            results.add_total(&LOGGED, Quiet, "SUM(all_down)", logged.map(|hours| hours.iter().sum::<f64>()));
        }
        // One machine's figures are the table's too, so that a sheet's own “MTBF:” cell is filled or audited.
        if let [only] = &self.all[..] {
            for ((field, formula), value) in
                self.formulas("total_", "total_observed_time").into_iter().zip(self.values(only))
            {
                results.add_total(field, Quiet, &formula, value);
            }
            results.may_be(&MEAN, WITH_DOWN_TIME, "total_observed_time/total_failures");
            results.may_be(&RATE, WITH_DOWN_TIME, "total_failures/total_observed_time");
        }
    }

    /// A machine's estimates, over `time` and the variables that start with `prefix`.
    fn formulas(&self, prefix: &str, time: &str) -> Vec<(&'static Field, String)> {
        let (stops, is_by_running) = (self.ledger.stops, is_by_running(self.ledger));
        let [failures, down, up] = [&FAILURES, &DOWN_TIME, &UP_TIME].map(|field| format!("{prefix}{}", field.key));
        let used = Use::of(stops.reading, Counter::Hours).formula(1);
        let in_use = |hours: String| used.as_ref().map_or(hours.clone(), |used| format!("({hours})*({used})"));
        let running = match () {
            _ if is_by_running => time.to_owned(),
            _ if stops.has_durations() => format!("IF({down}>{time},NA(),{})", in_use(format!("{time}-{down}"))),
            _ => in_use(time.to_owned()),
        };
        let mut formulas = vec![(&UP_TIME, running)];
        formulas.extend(estimates::formulas(stops.reading, &failures, &up));
        if stops.has_durations() {
            let availability = match is_by_running {
                true => format!("IF({up}+{down}=0,\"–\",{up}/({up}+{down}))"),
                false if stops.own_time.is_some() => format!("IF({time}+0*{up}=0,\"–\",1-{down}/{time})"),
                false => format!("{up}{}/{time}", used.map_or(String::new(), |used| format!("/({used})"))),
            };
            formulas
                .extend([(&MTTR, format!("IF({failures}=0,\"–\",{down}/{failures})")), (&AVAILABILITY, availability)]);
        }
        formulas
    }

    /// Their values, in the same order.
    fn values(&self, &Machine { failures, down, time, up, .. }: &Machine) -> Vec<Computed> {
        let ratio = |top: Computed, bottom: f64| if bottom > 0.0 { Ok(top? / bottom) } else { Err(Gap::Undefined) };
        let whole = if is_by_running(self.ledger) { time.and_then(|time| Ok(time + down?)) } else { up.and(time) };
        let mttr = failures.and_then(|failures| ratio(down, failures));
        let availability = whole.and_then(|whole| ratio(Ok(whole - down?), whole));
        [up].into_iter()
            .chain(estimates::values(self.ledger.stops.reading, failures, up))
            .chain([mttr, availability])
            .collect()
    }
}

phrases! {
    WITH_DOWN_TIME: "the figure over the whole period, down time included", "le chiffre sur toute la période, arrêts compris";
}
