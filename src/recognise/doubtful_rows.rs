//! Rows that are counted, though the sheet seems to have taken them out, or though they seem to sum up the others.

use std::collections::HashMap;

use super::layout::Layout;
use super::precision::significant_digits;
use super::reading::{Outline, Reading};
use super::rules::OPEN_QUESTION;
use super::scan::{IGNORE, Scan, plain_text};
use super::summing;
use super::words::{known_phrases, tokens};
use crate::finding::{Findings, Rule};
use crate::sheet::{Area, At, Place};
use crate::wording::{listed, phrases, say, shortened};

known_phrases! {
    TAKEN_OUT: "deleted|delete|to delete|cancelled|canceled|void|obsolete|superseded|replaced by|withdrawn|inactive|retired|discontinued|\
        decommissioned|excluded|exclude|not fitted|not installed|not used|no longer|do not|duplicate|out of scope|option|optional|\
        supprimé|supprimée|à supprimer|annulé|annulée|obsolète|remplacé par|remplacée par|retiré|retirée|inactif|exclu|exclue|\
        non monté|non montée|non utilisé|non retenu|ne pas|doublon|hors périmètre|gelöscht|entfällt|storniert|anulado|eliminado";
    /// They only take a row out under a heading of status. Elsewhere they say what was done to a part.
    BY_STATUS: "removed|replaced|scrapped|spare|old|déposé|remplacé|réformé|ancien";
    OF_STATUS: "status|statut|état|state";
    KEEPS: "include|included|incl|active|in scope|in use|used|fitted|selected|applicable|inclus|inclure|actif|retenu|utilisé|monté|aktiv";
    pub YES: "yes|y|x|true|1|oui|o|vrai|ja|si";
    NO: "no|n|false|0|non|faux|nein";
}

pub fn ask(scan: &Scan, layout: &Layout, reading: &Reading, findings: &mut Findings) {
    let (outline, lang) = (&reading.outline, findings.lang);
    let grid = scan.grid(outline.sheet);
    let is_struck = |row: &u32| {
        let cells = || grid.row(*row).iter().filter(|cell| outline.area.columns().contains(&cell.col));
        let struck = cells().filter(|cell| scan.book.is_struck(cell));
        struck.clone().any(|cell| cell.col == layout.header.row_place(*row).at.col)
            || 2 * struck.count() >= cells().count().max(1)
    };
    let mut rows: Vec<u32> =
        outline.rows.iter().copied().filter(|row| !scan.book.struck_formats.is_empty() && is_struck(row)).collect();
    let mut reason = say!(lang, STRUCK);
    let is_ignored = |col: u32| scan.is_ignored(layout.header.heading_place(scan, col));
    for (col, heading) in outline.unread.iter().filter(|(col, _)| !is_ignored(*col)) {
        let (heading, mut judged) = (tokens(heading), HashMap::new());
        let takes_out = |text: &str| {
            let words = tokens(text);
            TAKEN_OUT.start(&words) && (words.len() <= 3 || outline.reach.is_none() && outline.schema.is_default)
                || OF_STATUS.are_in(&heading) && BY_STATUS.are(&words) && outline.schema.is_default
                || KEEPS.start(&heading) && NO.are(&words)
                || TAKEN_OUT.start(&heading) && YES.are(&words)
        };
        let is_flag = KEEPS.start(&heading) || TAKEN_OUT.start(&heading);
        for &row in &outline.rows {
            let value = grid.value(At::new(row, *col));
            if (is_flag || value.text().is_some_and(|text| text.len() < 80))
                && *judged.entry(plain_text(value)).or_insert_with_key(|text| takes_out(text))
            {
                if rows.is_empty() {
                    reason = say!(lang, MARKED, shortened(&plain_text(value)), At::new(row, *col));
                }
                rows.push(row);
            }
        }
    }
    rows.sort_unstable();
    rows.dedup();
    ask_about(&rows, layout, &say!(lang, COUNTED, listed(lang, rows.iter().map(|row| row + 1)), reason), findings);
    let rows = [summing_up(reading), combining(scan, reading)].concat();
    ask_about(&rows, layout, &say!(lang, SUMS_UP, listed(lang, rows.iter().map(|row| row + 1))), findings);
}

/// By their name and their place, or by a failure rate that is that of the rows above them or below them.
fn summing_up(reading: &Reading) -> Vec<u32> {
    let Some(lives) = reading.inputs.columns.iter().find(|column| column.values.field.is_usually_in_hours) else {
        return Vec::new();
    };
    let (rows, schema) = (&reading.outline.rows, reading.outline.schema);
    let units = schema.nesting.and_then(|roles| reading.values(roles.units));
    let rate = |item: usize| lives.values.all[item].number().map_or(0.0, |life| 1.0 / life);
    let count = |item: usize| units.and_then(|units| units.all[item].number()).unwrap_or(1.0);
    let (mut found, mut start, mut sums) = (Vec::new(), 0, [0.0; 2]);
    let all: f64 = (0..rows.len()).map(|item| rate(item) * count(item)).sum();
    for item in 0..rows.len() {
        let said = reading.name(item).and_then(|name| summing::by_words(&name));
        let is_near = |sum: f64| (sum / rate(item) - 1.0).abs() < if said.is_some() { 0.02 } else { 0.001 };
        // Round figures add up by chance.
        let is_telling = said.is_some()
            || item - start > 2
                && !schema.is_default
                && significant_digits(lives.values.scale.number(1.0 / rate(item))) > 2;
        let ends_a_run = rows.get(item + 1).is_none_or(|next| *next > rows[item] + 1) || item == 0;
        let is_sum = sums.into_iter().chain([all - rate(item) * count(item)]).any(is_near);
        if rows.len() > 2 && (is_telling && is_sum || said.is_some() && ends_a_run && !schema.is_default) {
            found.push(rows[item]);
            (start, sums) = (item + 1, [0.0; 2]);
        } else {
            sums = [sums[0] + rate(item) * count(item), sums[1] + rate(item)];
        }
    }
    found
}

/// Their probability is worked out from those of other items.
fn combining(scan: &Scan, reading: &Reading) -> Vec<u32> {
    let Outline { sheet, rows, .. } = &reading.outline;
    let chances = reading.inputs.columns.iter().filter(|column| column.values.field.measure.is_probability());
    let is_combined = |row: u32, col: u32| {
        let is_another = |(other, area): &(usize, Area)| {
            (other, area.first.col) == (sheet, col)
                && area.first.row != row
                && rows.binary_search(&area.first.row).is_ok()
        };
        scan.precedents(Place::new(*sheet, row, col)).iter().filter(|read| is_another(read)).count() > 1
    };
    let cols: Vec<u32> = chances.filter_map(|column| column.col).collect();
    rows.iter().copied().filter(|row| cols.iter().any(|col| is_combined(*row, *col))).collect()
}

fn ask_about(rows: &[u32], layout: &Layout, message: &str, findings: &mut Findings) {
    let places: Vec<Place> = rows.iter().map(|row| layout.header.row_place(*row)).collect();
    ask_about_rows(&OPEN_QUESTION, &places, message, findings);
}

/// One question, whose other reading leaves out the row of each of `places`.
pub fn ask_about_rows(rule: &'static Rule, places: &[Place], message: &str, findings: &mut Findings) {
    if let Some((first, others)) = places.split_first() {
        let question = findings.add(rule, *first, message.to_owned()).ask();
        question.other = places.iter().map(|place| (*place, IGNORE.to_owned())).collect();
        (question.covers, question.is_about_rows) = (others.to_vec(), true);
    }
}

phrases! {
    COUNTED: "These rows are counted, but seem to have been taken out ({1}): {0}. Ignore or delete each one that does not count, then confirm the rest.",
        "Ces lignes sont comptées, mais semblent avoir été retirées ({1}) : {0}. Ignorez ou supprimez celles qui ne comptent pas, puis confirmez les autres.";
    STRUCK: "struck through", "texte barré";
    MARKED: "“{0}” in {1}", "« {0} » en {1}";
    SUMS_UP: "These rows are counted as items, but seem to sum up others: {0}. Ignore each one that is a total, then confirm the rest.",
        "Ces lignes sont comptées comme des articles, mais semblent en résumer d'autres : {0}. Ignorez celles qui sont des totaux, puis confirmez les autres.";
}
