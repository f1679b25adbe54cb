//! What is doubtful in the records that give a table its demand. Each kind of doubt is one finding.

use super::history::History;
use super::record_fields::{AGE, HISTORY, SINCE};
use super::rules::{FEW_PERIODS, LATE_START, NO_DEMAND, RETURNS, UNMATCHED_PARTS};
use crate::finding::{Findings, Severity};
use crate::recognise::field::NAME;
use crate::recognise::{Column, Reading, plain_text};
use crate::sheet::{Place, Value};
use crate::tables::Table;
use crate::tables::common::{ASSUMPTION, INCONSISTENT, MISSING_INPUT};
use crate::tables::issues::{COUNTED, is_unlikely_silence};
use crate::tables::part_numbers::{Matched, PART};
use crate::wording::{Lang, QUOTED, Shown, figure, listed, phrases, say, shortened};

/// With fewer, a sample variance is typically off by more than half.
const FEWEST_PERIODS: f64 = 6.0;
/// A silence this unlikely, at the rate that follows it, suggests that the part was not there yet.
const UNLIKELY_SILENCE: f64 = 1e-6;
/// Past this share of the issues, returns are more likely to be repaired units or receipts.
const MOST_RETURNED: f64 = 0.2;

/// Of an item, its whole history, and the part since it was there.
type Test<'a> = dyn Fn(usize, &[f64], &[f64]) -> bool + 'a;

fn names(reading: &Reading, items: &[usize], lang: Lang) -> String {
    listed(lang, items.iter().map(|&item| shortened(&reading.title(item))))
}

pub fn parts(reading: &Reading, list: &Reading, matched: &Matched, are_issues: bool, findings: &mut Findings) {
    let lang = findings.lang;
    let (named, unnamed): (Vec<usize>, Vec<usize>) =
        (0..reading.count()).partition(|&item| reading.name(item).is_some());
    unnamed.iter().for_each(|&item| _ = findings.add(&MISSING_INPUT, reading.place(NAME, item), say!(lang, NO_NAME)));
    let silent: Vec<usize> = named.into_iter().filter(|&item| matched.by_item[item].is_empty()).collect();
    let phrase = if are_issues { NEVER_ISSUED } else { NEVER_FAILED };
    let of_silent = (!silent.is_empty()).then(|| say!(lang, phrase, names(reading, &silent, lang)));
    match (matched.unlisted.first(), list.values(PART.key), of_silent) {
        (Some(&(first, _)), Some(parts), of_silent) => {
            let names =
                matched.unlisted.iter().map(|(row, _)| say!(lang, QUOTED, shortened(&plain_text(&parts.all[*row]))));
            let rows: usize = matched.unlisted.iter().map(|(_, rows)| rows).sum();
            let message =
                [say!(lang, NOT_LISTED, listed(lang, names), rows)].into_iter().chain(of_silent).collect::<Vec<_>>();
            findings.add(&UNMATCHED_PARTS, list.place(PART.key, first), message.join(" "));
        }
        (.., Some(message)) => {
            findings.add(&UNMATCHED_PARTS, reading.place(NAME, silent[0]), message).severity = Severity::Note
        }
        _ => {}
    }
}

pub fn history(reading: &Reading, history: &History, list: Option<(Table, &Matched)>, findings: &mut Findings) {
    let (lang, column) = (findings.lang, reading.column(HISTORY.key));
    let those = |test: &Test| -> Vec<usize> {
        (0..reading.count())
            .filter(|&item| history.of_item(item).is_ok_and(|(all, own)| test(item, all, own)))
            .collect()
    };
    let has_records = |item: usize| list.is_none_or(|(_, matched)| !matched.by_item[item].is_empty());
    let idle = those(&|item, all, _| has_records(item) && all.iter().sum::<f64>() <= 0.0);
    let short = those(&|_, _, own| (own.len() as f64) < FEWEST_PERIODS);
    // One period of slack, since a date of entry is rounded to a whole one.
    let early =
        those(&|_, all, own| all[..(all.len() - own.len()).saturating_sub(1)].iter().any(|demand| *demand != 0.0));
    let types_zeros = column.filter(|column| column.values.all.contains(&Value::Number(0.0)));
    let late = those(&|item, all, own| {
        all.len() == own.len() && (starts_late(all) || types_zeros.is_some_and(|column| starts_blank(column, item)))
    });
    let entry = if reading.has(SINCE.key) { SINCE.key } else { AGE.key };
    let remedy = (if history.end.is_some() { &SINCE } else { &AGE }).heading.of(lang);
    for (items, rule, key, phrase, severity) in [
        (idle, &NO_DEMAND, NAME, IDLE, Severity::Note),
        (short, &FEW_PERIODS, entry, SHORT, Severity::Warning),
        (early, &INCONSISTENT, entry, BEFORE_ENTRY, Severity::Warning),
        (late, &LATE_START, NAME, STARTS_LATE, Severity::Warning),
    ] {
        let is_everyone = items.len() == reading.count() && items.len() > 1;
        if let Some(&first) = items.first() {
            let which = if is_everyone { say!(lang, EVERY_ITEM) } else { names(reading, &items, lang) };
            let place = if is_everyone { reading.origin(HISTORY.key) } else { reading.place(key, first) };
            let finding = findings.add(rule, place, say!(lang, phrase, which, FEWEST_PERIODS, remedy));
            finding.severity = severity;
            if phrase == STARTS_LATE {
                finding.ask();
            }
        }
    }
    match (column, list) {
        (Some(column), _) => {
            returns(reading.cells_of(column).zip(&column.values.all), findings);
            empty_end(reading, column, findings);
        }
        (_, Some((list, _))) => {
            let counted = list.results.column(COUNTED.key).into_iter().flat_map(|counted| &counted.values);
            returns(counted.enumerate().map(|(row, value)| (list.reading.place("quantity", row), value)), findings);
        }
        _ => {}
    }
}

fn starts_late(demands: &[f64]) -> bool {
    let silence = demands.iter().take_while(|demand| **demand == 0.0).count();
    let after = &demands[silence..];
    // Half a period each way keeps a short run of demands from proving anything.
    let quiet_share = (after.iter().filter(|demand| **demand == 0.0).count() as f64 + 0.5) / (after.len() as f64 + 1.0);
    after.len() > 3 && quiet_share.powi(silence as i32) < UNLIKELY_SILENCE
}

/// In a table that types its zeros, a row that opens with blanks and has none after them.
fn starts_blank(column: &Column, item: usize) -> bool {
    let mut blanks: Vec<bool> = column.of_item(item).iter().map(|value| *value == Value::Empty).collect();
    if column.periods.as_ref().is_some_and(|periods| periods.is_newest_first) {
        blanks.reverse();
    }
    let opening = blanks.iter().take_while(|is_blank| **is_blank).count();
    (2..blanks.len()).contains(&opening) && !blanks[opening..].contains(&true)
}

fn returns<'a>(quantities: impl Iterator<Item = (Place, &'a Value)>, findings: &mut Findings) {
    let (mut issued, mut returned, mut first) = (0.0, 0.0, None);
    for (place, quantity) in quantities.filter_map(|(place, value)| Some((place, value.number()?))) {
        (issued, returned) = (issued + quantity.max(0.0), returned - quantity.min(0.0));
        first = first.or((quantity < 0.0).then_some(place));
    }
    if let Some(place) = first {
        let (lang, are_many) = (findings.lang, returned > MOST_RETURNED * issued);
        let [returned, issued] = [returned, issued].map(|units| figure(lang, units, Shown::Amount));
        let message = say!(lang, NETTED, returned, issued) + if are_many { SO_MANY.of(lang) } else { "" };
        let finding = findings.add(&RETURNS, place, message);
        finding.severity = Severity::Note;
        if are_many {
            finding.ask();
        }
    }
}

/// The months still to come of this year's sheet would pass for months with no demand.
fn empty_end(reading: &Reading, column: &Column, findings: &mut Findings) {
    let Some(periods) = &column.periods else { return };
    let mut newest_first: Vec<usize> = (0..column.width()).collect();
    if !periods.is_newest_first {
        newest_first.reverse();
    }
    let run_of = |test: fn(&Value) -> bool| {
        newest_first
            .iter()
            .take_while(|&&period| (0..reading.count()).all(|item| test(&column.of_item(item)[period])))
            .count()
    };
    let (blank, quiet) =
        (run_of(|value| *value == Value::Empty), run_of(|value| [Value::Empty, Value::Number(0.0)].contains(value)));
    // Among few items, a couple of quiet periods are no surprise.
    let is_busy = |period: &&usize| {
        (0..reading.count()).any(|item| column.of_item(item)[**period].number().is_some_and(|demand| demand != 0.0))
    };
    let is_surprise = is_unlikely_silence(quiet, newest_first.iter().filter(is_busy).count(), column.width() - quiet);
    let count = if quiet > 1 && (quiet * reading.count() >= 30 || is_surprise) { quiet } else { blank };
    if (1..column.width()).contains(&count) {
        let place = Place::new(reading.outline().sheet, periods.row, periods.cols[newest_first[count - 1]]);
        findings.add(&ASSUMPTION, place, say!(findings.lang, STILL_TO_COME, count)).ask();
    }
}

phrases! {
    NO_NAME: "This item has no part number, so its records cannot be found. Type it.", "Cet article n'a pas de référence : son historique est introuvable. Saisissez-la.";
    NOT_LISTED: "These parts are not in the spares table, so their rows ({1}) are not counted: {0}. Correct their numbers, or add them to it.",
        "Ces pièces ne sont pas dans le tableau de rechanges, donc leurs lignes ({1}) ne sont pas comptées : {0}. Corrigez leurs références, ou ajoutez-les-y.";
    NEVER_ISSUED: "These items have no issue, so they get no demand: {0}.", "Ces articles n'ont aucune sortie, donc aucune demande : {0}.";
    NEVER_FAILED: "These items have no failure on record, and are sized on half of one: {0}.", "Ces articles n'ont aucune panne relevée, et sont dimensionnés sur une demi-panne : {0}.";
    EVERY_ITEM: "every item", "tous les articles";
    IDLE: "With no net demand in their history, these get no risk and no stock: {0}. For a vital part, give a least stock.",
        "Sans demande nette dans leur historique, ceux-ci n'ont ni risque ni stock : {0}. Pour une pièce vitale, donnez un stock minimum.";
    SHORT: "Fewer than {1} periods are too few for a variance, so the risk may be far off for {0}. Add earlier periods, or use shorter ones.",
        "Moins de {1} périodes ne suffisent pas pour une variance : le risque peut être très inexact pour {0}. Ajoutez des périodes antérieures, ou prenez-en de plus courtes.";
    BEFORE_ENTRY: "Some demand comes before the entry into service, and is counted as if it came after, for {0}. Check when each was first there.",
        "Une demande précède la mise en service, et compte comme si elle la suivait, pour {0}. Vérifiez depuis quand chacun existe.";
    STARTS_LATE: "These seem to start in mid-history: {0}. Their earlier periods count as no demand, which understates a new part's. To leave them out, add a column “{2}”.",
        "Ceux-ci semblent apparaître en cours d'historique : {0}. Leurs périodes antérieures comptent sans demande, ce qui sous-estime celle d'une pièce nouvelle. Pour les exclure, ajoutez une colonne « {2} ».";
    NETTED: "Returns of {0} units, against {1} issued, are netted in their own period. They lower the mean, and widen the variance.",
        "Des retours de {0} unités, pour {1} sorties, sont déduits de leur propre période. Ils abaissent la moyenne, et élargissent la variance.";
    SO_MANY: " If so many are receipts or repaired units, the demand is understated: take them out.", " S'il s'agit d'entrées ou d'unités réparées, la demande est sous-estimée : retirez-les.";
    STILL_TO_COME: "From here on, no item has any demand, and these periods ({0}) count as zeros. If they are still to come, delete their headings, or the demand is understated.",
        "À partir d'ici, aucun article n'a de demande, et ces périodes ({0}) comptent pour zéro. Si elles sont à venir, effacez leurs en-têtes, sans quoi la demande est sous-estimée.";
}
