//! What there is to say about the rows of a log.

use super::fields::*;
use super::ledger::{Fate, Ledger};
use super::period::Period;
use super::stops::{INSTANT, Stops};
use crate::finding::{Findings, Severity, rules};
use crate::recognise::field::NAME;
use crate::recognise::{IGNORE, Reading, ask_about_rows};
use crate::tables::common::{ASSUMPTION, INCONSISTENT};
use crate::wording::{Lang, Shown, figure, listed, phrases, say};

/// A date is only far from the others in a log of so many rows, and if no more than one in so many goes with it.
const ROWS_TO_AN_OUTLIER: usize = 10;

pub fn all(ledger: &Ledger, period: &Period, findings: &mut Findings) {
    let (stops, lang) = (ledger.stops, findings.lang);
    let reading = stops.reading;
    preventive_work(stops, findings);
    ends(ledger, findings);
    for item in ledger.rows(Fate::Open).filter(|&item| !ledger.is_left_out(item)) {
        let key = if stops.gives_ends() { stops.end_key() } else { DOWN.key };
        findings.add(&OPEN_TICKET, reading.place(key, item), say!(lang, IS_OPEN));
    }
    if let Some(&first) = ledger.merged.keys().next() {
        let pair = |(item, earlier): (&usize, &usize)| say!(lang, WITH, row(reading, *item), row(reading, *earlier));
        let message = say!(lang, ARE_MERGED, ledger.merged.len(), listed(lang, ledger.merged.iter().map(pair)));
        let finding = findings.add(&OVERLAPPING, reading.place(START.key, first), message);
        // The demand for spares counts every row.
        if reading.outline().reach.is_some() {
            finding.message += &say!(lang, STILL_DEMANDS);
            finding.severity = Severity::Warning;
        }
    }
    ask_about(reading, &ledger.lookalikes, &say!(lang, LOOKALIKES, rows(reading, &ledger.lookalikes, lang)), findings);
    let is_instant = |item: &usize| stops.down.at(*item) == Ok(0.0) && stops.failure(*item) == Ok(1.0);
    let instants: Vec<usize> = ledger
        .rows(Fate::Counted)
        .filter(|_| stops.work.is_none() && !reading.has(COUNT.key))
        .filter(is_instant)
        .collect();
    ask_about(reading, &instants, &say!(lang, NO_STOP, rows(reading, &instants, lang)), findings);
    meter_readings(ledger, findings);
    dates(stops, period, findings);
    totals(ledger, period, findings);
}

fn row(reading: &Reading, item: usize) -> u32 {
    reading.outline().rows[item] + 1
}

fn rows(reading: &Reading, items: &[usize], lang: Lang) -> String {
    listed(lang, items.iter().map(|&item| row(reading, item)))
}

fn ask_about(reading: &Reading, items: &[usize], message: &str, findings: &mut Findings) {
    let places: Vec<_> = items.iter().map(|&item| reading.place(NAME, item)).collect();
    ask_about_rows(&ASSUMPTION, &places, message, findings);
}

pub fn preventive_work(stops: &Stops, findings: &mut Findings) {
    let preventive = || stops.items().filter(|&item| stops.is_corrective(item) == Ok(0.0));
    if let Some((first, (field, _))) = preventive().next().zip(stops.work) {
        let (lang, count) = (findings.lang, preventive().count());
        let message = if *field == CORRECTIVE { say!(lang, NOT_MARKED, count) } else { say!(lang, LEFT_OUT, count) };
        findings.add(&PREVENTIVE_LEFT_OUT, stops.reading.place(field.key, first), message);
    }
}

fn ends(ledger: &Ledger, findings: &mut Findings) {
    let (stops, reading, lang) = (ledger.stops, ledger.stops.reading, findings.lang);
    let counts =
        |item: &usize| stops.gives_ends() && ledger.fates[*item] != Fate::Preventive && !ledger.is_left_out(*item);
    for item in stops.items().filter(counts).filter(|&item| stops.ends_first(item)) {
        let severity = if stops.hours(item).is_ok() { Severity::Warning } else { Severity::Error };
        findings.add(&INCONSISTENT, reading.place(stops.end_key(), item), say!(lang, RESTORED_FIRST)).severity =
            severity;
    }
    let slack = if stops.has_times() { 0.51 } else { 24.0 };
    let both = |item: usize| {
        Some((item, stops.down.at(item).ok()?, 24.0 * (stops.stated_end(item).ok()? - stops.started(item).ok()?)))
    };
    let differing = || {
        stops
            .items()
            .filter(counts)
            .filter_map(both)
            .filter(|(_, down, between)| *between >= 0.0 && (down - between).abs() > slack)
    };
    if let Some((item, down, between)) = differing().next() {
        let [down, between] = [down, between].map(|hours| figure(lang, hours, Shown::Amount));
        let finding = findings.add(
            &INCONSISTENT,
            reading.place(DOWN.key, item),
            say!(lang, NOT_THE_DATES, down, between, differing().count()),
        );
        finding.severity = Severity::Warning;
        if !reading.values(DOWN.key).is_some_and(|down| down.is_mapped) {
            let question = finding.ask_or(reading.origin(DOWN.key), IGNORE);
            (question.covers, question.only_if_it_matters) = (vec![reading.origin(DOWN.key)], true);
        }
    }
}

/// A time that grows on every row of every machine is more likely a meter than the time of that row.
fn meter_readings(ledger: &Ledger, findings: &mut Findings) {
    let Some((field, time)) = ledger.stops.own_time else { return };
    let steps = ledger.machines.iter().flat_map(|(_, items)| items.windows(2));
    let rises: Vec<bool> = steps.filter_map(|pair| Some(time.at(pair[0]).ok()? < time.at(pair[1]).ok()?)).collect();
    if rises.len() >= 3 && !rises.contains(&false) {
        let (reading, lang) = (ledger.stops.reading, findings.lang);
        findings
            .add(&ASSUMPTION, reading.origin(field.key), say!(lang, MAY_BE_A_METER, reading.heading(field.key, lang)))
            .ask();
    }
}

/// Stops outside the period, which starts at its labelled date or else at the first stop.
pub fn dates(stops: &Stops, period: &Period, findings: &mut Findings) {
    let (reading, lang) = (stops.reading, findings.lang);
    let (Ok(hours), Some((first, _))) = (period.hours, period.span) else { return };
    if period.is_the_span {
        let far = outliers(stops);
        return ask_about(reading, &far, &say!(lang, FAR_OFF, rows(reading, &far, lang)), findings);
    }
    let from = period.opening.unwrap_or(first);
    let is_outside = |item: &usize| {
        stops.started(*item).is_ok_and(|start| {
            start < from - INSTANT || stops.ended(*item).unwrap_or(start) > from + hours / 24.0 + INSTANT
        })
    };
    for item in stops.items().filter(is_outside) {
        let message = say!(lang, OUTSIDE, figure(lang, hours, Shown::Amount));
        findings.add(&PAST_THE_PERIOD, reading.place(START.key, item), message).severity = Severity::Warning;
    }
}

/// The few rows beyond a gap in the dates that is longer than all the rest of the log.
fn outliers(stops: &Stops) -> Vec<usize> {
    let of_row =
        |item: usize| [stops.started(item), stops.ended(item)].into_iter().flatten().map(move |day| (day, item));
    let mut days: Vec<(f64, usize)> = stops.items().filter(|&item| !stops.ends_first(item)).flat_map(of_row).collect();
    days.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    let few = 2 * (stops.reading.count() / ROWS_TO_AN_OUTLIER);
    let Some(core) = days.get(few..days.len().saturating_sub(few)).filter(|core| few > 0 && core.len() > 1) else {
        return Vec::new();
    };
    let length = (core[core.len() - 1].0 - core[0].0).max(31.0);
    let is_gap = |cut: &usize| days[*cut].0 - days[*cut - 1].0 > length;
    let early = (1..=few).rev().find(is_gap).unwrap_or(0);
    let late = (days.len() - few..days.len()).find(is_gap).unwrap_or(days.len());
    let mut far: Vec<usize> = days[..early].iter().chain(&days[late..]).map(|(_, item)| *item).collect();
    far.sort_unstable();
    far.dedup();
    far
}

/// The first of each machine's stops to take its down time past the time that it was watched.
fn totals(ledger: &Ledger, period: &Period, findings: &mut Findings) {
    let (stops, lang) = (ledger.stops, findings.lang);
    let mut mostly_down = Vec::new();
    for (_, items) in ledger.machines.iter().filter(|_| stops.has_durations()) {
        let watched = match stops.own_time {
            Some((field, time)) if *field == WATCHED => items.iter().map(|&item| time.at(item)).sum(),
            _ => period.hours,
        };
        let (Ok(watched), mut down) = (watched, 0.0) else { continue };
        let past = items.iter().find(|&&item| {
            down += ledger.hours(item).unwrap_or(0.0);
            down > watched
        });
        if let Some(&item) = past {
            let key = if stops.down.is_given() { DOWN.key } else { stops.end_key() };
            let [down, watched] = [down, watched].map(|hours| figure(lang, hours, Shown::Amount));
            findings.add(&PAST_THE_PERIOD, stops.reading.place(key, item), say!(lang, TOO_MUCH_DOWN, down, watched));
        } else if 2.0 * down > watched && items.len() > 1 {
            mostly_down.push(items[0]);
        }
    }
    if !mostly_down.is_empty() {
        let names = listed(
            lang,
            mostly_down.iter().map(|&item| stops.reading.name(item).unwrap_or(MACHINE.heading.of(lang).into())),
        );
        findings.add(&ASSUMPTION, stops.reading.origin(stops.end_key()), say!(lang, MOSTLY_DOWN, names)).ask();
    }
}

rules! {
    OVERLAPPING "overlapping-stops" Note {
        title: "Stops merged", "Arrêts fusionnés";
        about: "A machine fails while it is already down, or one stop is logged twice. Such rows are one failure, from the first start to the last end. It is a warning where a spares table counts each row as a demand.",
            "Une machine tombe en panne alors qu'elle l'est déjà, ou un arrêt figure deux fois. Ces lignes font une seule panne, du premier début à la dernière fin. C'est un avertissement si un tableau de rechanges compte chaque ligne comme une demande.";
        example: "Down from 08:00 to 15:00, and again from 14:00.", "En panne de 8 h à 15 h, puis de nouveau à partir de 14 h.";
    }
    OPEN_TICKET "open-ticket" Warning {
        title: "Stop still open", "Arrêt encore ouvert";
        about: "A failure has no end and no down time. It is counted, and its machine has no MTBF until it is closed or left out. The other machines keep their results.",
            "Une panne n'a ni fin ni durée. Elle est comptée, et sa machine n'a pas de MTBF tant qu'elle n'est ni close ni écartée. Les autres machines gardent leurs résultats.";
        example: "An empty cell under “Restored”.", "Une cellule vide sous « Remise en service ».";
    }
    PAST_THE_PERIOD "past-the-period" Error {
        title: "Stops exceed the period", "Arrêts au-delà de la période";
        about: "A machine's down time is more than the observation period, so it gets no MTBF. A stop dated outside the period is a warning: it is counted, since the period may be in running hours.",
            "Le temps d'arrêt d'une machine dépasse la durée d'observation : elle n'a pas de MTBF. Un arrêt daté hors de la période est un avertissement : il est compté, car la période peut être en heures de marche.";
        example: "900 h of stops in a period of 720 h.", "900 h d'arrêts sur une période de 720 h.";
    }
    PREVENTIVE_LEFT_OUT "preventive-left-out" Note {
        title: "Preventive work left out", "Préventif exclu";
        about: "Rows marked as preventive count neither as failures nor as down time.", "Les lignes marquées comme préventives ne comptent ni comme pannes ni comme temps d'arrêt.";
        example: "A column “Type” with “PM” on 12 rows.", "Une colonne « Type » avec « Préventif » sur 12 lignes.";
    }
}

phrases! {
    RESTORED_FIRST: "The restoration comes before the failure. Check both dates, and the order of day and month.",
        "La remise en service précède la panne. Vérifiez les deux dates, et l'ordre du jour et du mois.";
    TOO_MUCH_DOWN: "With this stop, the down time reaches {0} h, more than the observation period of {1} h. Check both, and their units.",
        "Avec cet arrêt, le temps d'arrêt atteint {0} h, plus que la durée d'observation de {1} h. Vérifiez les deux, et leurs unités.";
    OUTSIDE: "This stop lies outside the observation period of {0} h, and is counted. Check its dates and the period.",
        "Cet arrêt sort de la durée d'observation de {0} h, et il est compté. Vérifiez ses dates et la période.";
    LEFT_OUT: "Rows of preventive work: {0}. They count neither as failures nor as down time.", "Lignes de préventif : {0}. Elles ne comptent ni comme pannes ni comme temps d'arrêt.";
    NOT_MARKED: "Rows that are not marked as failures: {0}. They count neither as failures nor as down time.",
        "Lignes non marquées comme des pannes : {0}. Elles ne comptent ni comme pannes ni comme temps d'arrêt.";
    NOT_THE_DATES: "The down time is {0} h, and the dates are {1} h apart. Rows where the two differ: {2}. The down time is used. Confirm it, or ignore its column to go by the dates.",
        "La durée d'arrêt est de {0} h, et les dates sont distantes de {1} h. Lignes où les deux diffèrent : {2}. La durée d'arrêt est utilisée. Confirmez-la, ou ignorez sa colonne pour suivre les dates.";
    IS_OPEN: "This failure has no end and no down time, so its machine has no MTBF. Type one, or 0 h if the machine did not stop.",
        "Cette panne n'a ni fin ni durée : sa machine n'a donc pas de MTBF. Saisissez l'une des deux, ou 0 h si la machine ne s'est pas arrêtée.";
    WITH: "{0} with {1}", "{0} avec {1}";
    ARE_MERGED: "Rows that repeat or overlap another stop of their machine: {0}. Each makes one failure with that stop: {1}.",
        "Lignes qui répètent ou chevauchent un autre arrêt de leur machine : {0}. Chacune fait une seule panne avec cet arrêt : {1}.";
    STILL_DEMANDS: " Each is still a demand for its part, so delete any that is a mere repeat.",
        " Chacune reste une demande de sa pièce : supprimez donc celles qui ne sont que des doublons.";
    LOOKALIKES: "These rows are like another of the same machine and day, and no time of day tells them apart: {0}. They are counted. Ignore each one that is a repeat, then confirm the rest.",
        "Ces lignes ressemblent à une autre de la même machine et du même jour, et aucune heure ne les distingue : {0}. Elles sont comptées. Ignorez celles qui sont des doublons, puis confirmez les autres.";
    NO_STOP: "These rows have a down time of zero, and each counts as a failure: {0}. Confirm it. If they are none, ignore them, or add a column “Failure” with an x on the rows that are.",
        "Ces lignes ont une durée d'arrêt nulle, et chacune compte pour une panne : {0}. Confirmez-le. Si ce n'en sont pas, ignorez-les, ou ajoutez une colonne « Panne » avec un x sur celles qui en sont.";
    MAY_BE_A_METER: "“{0}” rises on every row of a machine, and its rows are added up. If it is a meter's reading, give the time since the row before. Otherwise confirm.",
        "« {0} » monte à chaque ligne d'une machine, et ses lignes sont additionnées. Si c'est un relevé de compteur, donnez le temps écoulé depuis la ligne précédente. Sinon, confirmez.";
    MOSTLY_DOWN: "These machines are down for more than half of the period: {0}. Check that the rows are stops rather than times of running or of paperwork, and their unit. Then confirm.",
        "Ces machines sont à l'arrêt plus de la moitié de la période : {0}. Vérifiez que les lignes sont des arrêts, et non des temps de marche ou de traitement, ainsi que leur unité. Confirmez ensuite.";
    FAR_OFF: "These rows are dated far from all the others, and stretch the period of every machine: {0}. Correct or ignore them, or confirm.",
        "Ces lignes sont datées loin de toutes les autres, et allongent la période de chaque machine : {0}. Corrigez-les, ignorez-les, ou confirmez.";
}
