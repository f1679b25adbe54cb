//! Whether each machine fails at a constant rate, and its present MTBF where it does not.

use super::fields::*;
use super::machines::{Machine, Machines};
use crate::finding::Findings;
use crate::math::estimation::{laplace_score, normal_quantile, power_law};
use crate::recognise::plain_text;
use crate::sheet::Value;
use crate::tables::estimates::{self, CHANGING_RATE};
use crate::tables::results::Prominence::{Added, Quiet};
use crate::tables::results::{Computed, Gap, ResultColumn, every};
use crate::wording::{Shown, figure, phrases, say, shortened};

struct Trend {
    score: f64,
    /// Its index among [`TRENDS`].
    class: usize,
    /// The shape of the power law, and the MTBF that it gives at the end of the log.
    present: Computed<(f64, Computed)>,
}

/// With no dated start to the period, a machine's clock starts at its first failure, and the test stops at its last.
fn trend(machines: &Machines, machine: &Machine) -> Computed<Trend> {
    let (ledger, period) = (machines.ledger, machines.period);
    let failed = machine.items.iter().filter(|&&item| ledger.failures(item) != Ok(0.0));
    let mut days = every(failed.map(|&item| ledger.stops.started(item)))?;
    days.sort_by(f64::total_cmp);
    let (_, closing) = period.window().ok_or(Gap::Undefined)?;
    let (from, to, tested) = match (period.opening.filter(|_| period.hours.is_ok()), &days[..]) {
        (Some(opening), all) => (opening, closing, all),
        (_, [first, inner @ .., last]) => (*first, *last, inner),
        _ => return Err(Gap::Undefined),
    };
    let ages = |days: &[f64]| days.iter().map(|day| day - from).collect::<Vec<_>>();
    let score = laplace_score(&ages(tested), to - from).ok_or(Gap::Undefined)?;
    let limit = normal_quantile((1.0 + estimates::confidence(ledger.stops.reading)?) / 2.0);
    let class = usize::from(score > limit) + 2 * usize::from(score < -limit);
    let law = (class > 0).then(|| power_law(&ages(&days), closing.max(to) - from)).flatten();
    // The law runs by the calendar, and an MTBF by the time up.
    let in_up_time = |days: f64| Ok(24.0 * days * machine.up? / machine.time?);
    Ok(Trend { score, class, present: law.map(|(shape, days)| (shape, in_up_time(days))).ok_or(Gap::Undefined) })
}

pub fn columns(machines: &Machines, findings: &mut Findings) -> Vec<ResultColumn> {
    let (stops, count, lang) = (machines.ledger.stops, machines.all.len(), findings.lang);
    if !stops.is_one_a_row() {
        return Vec::new();
    }
    let trends: Vec<_> = machines.all.iter().map(|machine| trend(machines, machine)).collect();
    let of = |machine: usize| trends[machine].as_ref().map_err(|gap| *gap);
    let mut columns = vec![
        ResultColumn::new(&LAPLACE, Quiet, "", count, |machine| Ok(of(machine)?.score)),
        ResultColumn::new(&TREND, Added, "", count, |machine| Ok(Value::from(TRENDS[of(machine)?.class].code))),
    ];
    let changing =
        machines.all.iter().zip(&trends).filter_map(|(machine, trend)| Some((machine, trend.as_ref().ok()?)));
    let changing: Vec<_> = changing.filter(|(_, trend)| trend.class > 0).collect();
    for (machine, trend) in &changing {
        let name = if *machine.name == Value::Empty {
            MACHINE.heading.of(lang).to_owned()
        } else {
            shortened(&plain_text(machine.name))
        };
        let present = trend
            .present
            .and_then(|(_, mtbf)| mtbf)
            .map(|mtbf| say!(lang, AT_PRESENT, figure(lang, mtbf, Shown::Amount)));
        let message =
            say!(lang, if trend.class == 1 { WORSENING } else { IMPROVING }, name) + &present.unwrap_or_default();
        findings.add(&CHANGING_RATE, stops.reading.place(START.key, machine.items[0]), message);
    }
    if !changing.is_empty() {
        columns.push(ResultColumn::new(&GROWTH, Quiet, "", count, |machine| Ok(of(machine)?.present?.0)));
        columns.push(ResultColumn::new(&PRESENT, Added, "", count, |machine| of(machine)?.present?.1));
    }
    columns
}

phrases! {
    WORSENING: "{0}: failures are coming more and more often (Laplace test), so this MTBF flatters the present.",
        "{0} : les pannes sont de plus en plus fréquentes (test de Laplace), donc ce MTBF embellit la situation actuelle.";
    IMPROVING: "{0}: failures are coming less and less often (Laplace test), so this MTBF understates the present one.",
        "{0} : les pannes sont de moins en moins fréquentes (test de Laplace), donc ce MTBF sous-estime l'actuel.";
    AT_PRESENT: " A power law (Crow-AMSAA) puts it at {0} h by the end of the log.", " Une loi de puissance (Crow-AMSAA) le situe à {0} h à la fin de l'historique.";
}
