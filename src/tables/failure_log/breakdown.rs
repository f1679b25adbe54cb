//! The failures of a log by part, by cause and by period. An MTBF here is that of one machine, over those that have one.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::fields::*;
use super::machines::Machines;
use crate::recognise::field::Field;
use crate::recognise::{folded, is_placeholder, plain_text};
use crate::sheet::calendar;
use crate::tables::grouping::UNNAMED;

/// A chart has room for so many periods.
const MOST_PERIODS: i64 = 30;
/// More names than this, for under two failures each, are free text.
const MOST_LONE_NAMES: usize = 12;

#[derive(Clone, Default, Serialize)]
pub struct Line {
    pub name: String,
    #[serde(serialize_with = "whole")]
    pub failures: f64,
    pub down_time: Option<f64>,
    pub mttr: Option<f64>,
    pub mtbf: Option<f64>,
}

fn whole<S: serde::Serializer>(count: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u64(*count as u64)
}

/// Its key in the JSON report, the column that it follows, and its lines, the heaviest first.
pub type ByName = (&'static str, &'static Field, Vec<Line>);

fn per_failure(hours: Option<f64>, failures: f64) -> Option<f64> {
    hours.filter(|_| failures > 0.0).map(|hours| hours / failures)
}

pub fn by_name(machines: &Machines) -> Vec<ByName> {
    let of = |(key, field)| Some((key, field, lines_of(machines, field)?));
    [("parts", &FAILED_PART), ("causes", &CAUSE)].into_iter().filter_map(of).collect()
}

fn lines_of(machines: &Machines, field: &Field) -> Option<Vec<Line>> {
    let (ledger, names) = (machines.ledger, &machines.ledger.stops.reading.values(field.key)?.all);
    // Each with its failures on the machines that have an MTBF.
    let (mut lines, mut known) = (Vec::<(Line, f64)>::new(), FxHashMap::default());
    let down_time = ledger.stops.has_durations().then_some(0.0);
    for (machine, &item) in
        machines.all.iter().flat_map(|machine| machine.items.iter().map(move |item| (machine, item)))
    {
        let Ok(failures) = ledger.failures(item) else { continue };
        // The time that a merged row adds belongs to the failure that it prolongs.
        let first = std::iter::successors(Some(item), |item| ledger.merged.get(item).copied()).last().unwrap_or(item);
        if ledger.failures(first) == Ok(0.0) {
            continue;
        }
        let text = plain_text(&names[first]).split_whitespace().collect::<Vec<_>>().join(" ");
        let name = if is_placeholder(&text) { UNNAMED.to_owned() } else { text };
        let index = *known.entry(folded(&name)).or_insert(lines.len());
        lines.extend((index == lines.len()).then(|| (Line { name, down_time, ..Line::default() }, 0.0)));
        let (line, on_sound_machines) = &mut lines[index];
        line.failures += failures;
        line.down_time = line.down_time.and_then(|sum| Some(sum + ledger.hours(item).ok()?));
        *on_sound_machines += if machine.up.is_ok() { failures } else { 0.0 };
    }
    let up = machines.all.iter().flat_map(|machine| machine.up).reduce(|sum, up| sum + up);
    let completed = |(line, failures): (Line, f64)| Line {
        mttr: per_failure(line.down_time, line.failures),
        mtbf: per_failure(up, failures),
        ..line
    };
    let mut lines: Vec<Line> = lines.into_iter().map(completed).collect();
    lines.sort_by(|one, other| other.failures.total_cmp(&one.failures));
    let failures: f64 = lines.iter().map(|line| line.failures).sum();
    (!lines.is_empty() && (lines.len() <= MOST_LONE_NAMES || 2.0 * lines.len() as f64 <= failures)).then_some(lines)
}

/// The months in a period, and a line for each. A stop that crosses two periods gives each its share.
pub fn by_period(machines: &Machines) -> Option<(i64, Vec<Line>)> {
    let (ledger, stops) = (machines.ledger, machines.ledger.stops);
    let (from, to) = machines.period.window().filter(|_| stops.is_dated() && stops.own_time.is_none())?;
    let offset = stops.reading.outline().date_offset;
    let month = |day: f64| calendar::month_of((day + offset) as i64);
    let (first, last) = (month(from), month((to - 1e-6).max(from)));
    let size = [1, 3, 12].into_iter().find(|size| last / size - first / size < MOST_PERIODS)?;
    let start_of = |period: i64| calendar::first_of_month(0, period * size + 1) as f64 - offset;
    let (first, last) = (first / size, last / size);
    let mut tallies = vec![(0.0, 0.0); (last - first + 1) as usize];
    let sound: Vec<_> = machines.all.iter().filter(|machine| machine.up.is_ok() && machine.failures.is_ok()).collect();
    for &item in sound.iter().flat_map(|machine| machine.items).filter(|&&item| stops.started(item).is_ok()) {
        let ((start, end), hours) = (ledger.span(item), ledger.hours(item).unwrap_or(0.0));
        let rank = |day: f64| (month(day) / size).clamp(first, last);
        if (from..=to).contains(&start) {
            tallies[(rank(start) - first) as usize].0 += ledger.failures(item).unwrap_or(0.0);
        }
        let start = end - hours / 24.0;
        for period in rank(start)..=rank(end) {
            let days = end.min(to).min(start_of(period + 1)) - start.max(from).max(start_of(period));
            tallies[(period - first) as usize].1 += 24.0 * days.max(0.0);
        }
    }
    let line = |(period, (failures, down)): (i64, (f64, f64))| {
        let hours = 24.0 * (to.min(start_of(period + 1)) - from.max(start_of(period))) * sound.len() as f64;
        let (year, rank) = ((period * size).div_euclid(12), period.rem_euclid(12 / size) + 1);
        let name = match size {
            1 => format!("{year}-{rank:02}"),
            3 => format!("{year}-Q{rank}"),
            _ => year.to_string(),
        };
        let (down_time, up) =
            (stops.has_durations().then_some(down), machines.in_use.ok().map(|share| share * (hours - down).max(0.0)));
        Line { name, failures, down_time, mttr: per_failure(down_time, failures), mtbf: per_failure(up, failures) }
    };
    (last > first && !sound.is_empty()).then(|| (size, (first..).zip(tallies).map(line).collect()))
}
