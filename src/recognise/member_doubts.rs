//! The columns of words that may say that members differ in a way that was not read.

use std::collections::{HashMap, HashSet};

use super::field::{Join, NAME};
use super::reading::Reading;
use super::scan::{Scan, plain_text};
use super::words::{holds, known_phrases, tokens};
use crate::sheet::At;

known_phrases! {
    VERDICTS: "yes|no|oui|non|y|n|true|false|closed|fermé|inactive|inactif|planned|prévu";
    OF_STATE: "condition|state|status|état|statut|serviceability|stock type|type de stock";
}

/// `words` are those of the unread column `col` of a table that has members, lists them, or lists their stocks.
pub fn may_matter(
    scan: &Scan,
    readings: &[Reading],
    reading: &Reading,
    (col, heading): (u32, &str),
    words: &HashSet<String>,
) -> bool {
    let role_in = |reader: &Reading| {
        let (link, _) = reader.outline.schema.members()?;
        let linked = |(_, id): &&(_, usize)| std::ptr::eq(&readings[*id], reading);
        let members = reader.outline.links.iter().find(|(own, _)| own.name == link.name)?.1;
        let by = reader.outline.links.iter().find(linked).map(|(link, _)| link.by);
        (by.is_some() || std::ptr::eq(reader, reading)).then_some((by, &readings[members]))
    };
    let Some((reader, (by, members))) = readings.iter().find_map(|reader| Some((reader, role_in(reader)?))) else {
        return false;
    };
    match by {
        // “Fitted at: North”.
        None => {
            let names: Vec<_> = members
                .values(NAME)
                .iter()
                .flat_map(|names| &names.all)
                .map(|name| tokens(&plain_text(name)))
                .collect();
            words
                .iter()
                .map(|word| tokens(word))
                .any(|word| names.iter().any(|name| name.concat().len() > 1 && holds(&word, name)))
        }
        _ if words.len() < 2 => false,
        // “Repair shop: No”, or an “Aircraft type” that the items have too.
        Some(Join::Members(_)) => {
            words.iter().any(|word| VERDICTS.are(&tokens(word)))
                || reader.outline.unread.iter().any(|(other, _)| shares_words(scan, reader, *other, words))
        }
        // “Condition: Scrapped”, or whatever else tells the rows of one item apart.
        Some(Join::Key(field)) => {
            let (grid, mut first) = (scan.grid(reading.outline.sheet), HashMap::new());
            let parts = reading.values(field.key).into_iter().flat_map(|parts| &parts.all).map(plain_text);
            let mut rows = parts.zip(reading.outline.rows.iter().map(|&row| plain_text(grid.value(At::new(row, col)))));
            OF_STATE.are_in(&tokens(heading))
                || rows.any(|(part, word)| *first.entry(part).or_insert(word.clone()) != word)
        }
        Some(Join::Position) => false,
    }
}

fn shares_words(scan: &Scan, reader: &Reading, col: u32, words: &HashSet<String>) -> bool {
    let outline = &reader.outline;
    outline
        .rows
        .iter()
        .filter_map(|&row| scan.words(outline.sheet, At::new(row, col)))
        .any(|word| words.contains(word.trim()))
}
