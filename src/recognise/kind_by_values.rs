//! Whether a table is a log, where its headings would allow another kind too.

use super::events::{Finder, has_blanks, repeats_its_machines};
use super::field::{EventRoles, Measure, NAME};
use super::header::{Header, HeaderColumn};
use super::probe::Probe;
use super::scan::Scan;
use super::vocabulary::Level;

/// It has dates and machines, and nothing that gives a time.
pub fn is_bare(header: &Header) -> bool {
    header.schema.events.is_some_and(|roles| {
        let mut others = header.inputs.iter().map(|headed| headed.sense.field);
        !others.any(|field| field.measure == Measure::Time || [roles.dates[1], roles.times[1]].contains(&field))
    })
}

/// An MTBF column makes a list of equipment, unless the rows are dated stops of the same machines.
pub fn outweighs_exclusion(scan: &Scan, header: &Header, roles: &EventRoles) -> bool {
    header.input(roles.dates[0].key).is_some() && !is_bare(header) && repeats_its_machines(scan, header)
}

/// Takes the log out of the kinds that fit, where its values are those of another.
pub fn weed(
    scan: &Scan,
    probe: &Probe,
    finder: Option<&Finder>,
    has_period: &dyn Fn(&Header) -> bool,
    fitting: &mut Vec<Header>,
) {
    let Some((index, roles)) =
        fitting.iter().enumerate().find_map(|(index, header)| Some((index, header.schema.events?)))
    else {
        return;
    };
    let log = fitting.remove(index);

    let is_unread =
        |headed: &&HeaderColumn| log.inputs.iter().all(|own| own.col != headed.col || own.sense.field.is_incidental);
    // Units that fail once, or have not failed yet.
    let has_lives = |other: &Header| {
        let has_undated = log.input(roles.dates[0].key).is_some_and(|start| has_blanks(scan, &log, start.col));
        let unread: Vec<_> = other.needed().iter().filter(is_unread).map(|headed| headed.sense.field.measure).collect();
        let has_state = unread.iter().any(|measure| matches!(measure, Measure::Choice(_)));
        let has_ages = unread.iter().any(|measure| matches!(measure, Measure::Time | Measure::Date));
        has_ages && (has_state || unread.contains(&Measure::Date)) && (has_undated || !repeats_its_machines(scan, &log))
            || has_state && finder.is_some_and(Finder::are_back_to_back)
    };
    // A column of ones and zeros is a state, and any other number makes it a count.
    let counts = log.input(roles.count.key).map(|count| count.col);
    let state = |other: &Header| {
        other.needed().into_iter().find(|headed| Some(headed.col) == counts && !headed.sense.field.measure.is_numeric())
    };
    let is_a_state = |headed: HeaderColumn| probe.suiting(headed.sense.field, headed.col) == probe.filled(headed.col);
    fitting.retain(|other| state(other).is_none_or(is_a_state));
    // No heading is surely that of a machine or of a stop, and no period is given.
    let is_vague = log.input(NAME).is_some()
        && counts.is_none()
        && log.needed().iter().all(|headed| headed.sense.level < Level::Strong)
        && !has_period(&log);
    let gives_way = match () {
        // The first rows of an export may be empty under its headings, and are no part of them.
        _ if log.area.rows().count() > 1 && log.unread.iter().filter(|heading| heading.has_figure).count() > 1 => true,
        _ if log.excluded => {
            !fitting.is_empty()
                || counts.is_none()
                || log.inputs.iter().all(|headed| headed.sense.field.only_beside.is_empty())
        }
        _ if is_bare(&log) => !fitting.is_empty() || !finder.is_some_and(|finder| finder.is_a_bare_log(&log)),
        _ if is_vague => {
            !fitting.is_empty()
                || log.input(roles.work.0.key).is_none() && !finder.is_some_and(Finder::speaks_of_maintenance)
        }
        _ if log.input(roles.dates[0].key).is_some() => fitting.iter().any(has_lives),
        _ => log.input(roles.duration.key).is_none() && fitting.iter().any(|other| state(other).is_some()),
    };
    if !gives_way || scan.hints.kind.as_deref() == Some(log.schema.kind) {
        fitting.insert(index.min(fitting.len()), log);
    }
}
