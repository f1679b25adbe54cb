//! How a list of issues or of failures names the items of a spares table, in values and in formulas.

use rustc_hash::FxHashMap;

use super::common::{PART_WORDS, VAGUE_NAME_WORDS};
use super::results::{Gap, Prominence, Results};
use crate::recognise::field::{Field, Measure, NAME};
use crate::recognise::{Reading, looks_like_month, plain_text};
use crate::sheet::Value;

pub static PART: Field = Field::new("part", Measure::Text, "Part number", "Référence")
    .words(&[PART_WORDS, VAGUE_NAME_WORDS, "failed part|part replaced|replaced part|pièce remplacée|pièce défaillante"])
    .optional()
    .help("As the spares table names it.", "Telle que le tableau de rechanges la nomme.");

/// The rows of a list, sorted by the item that each names.
pub struct Matched {
    pub by_item: Vec<Vec<usize>>,
    /// The first row of each part that is no item, and how many rows it has.
    pub unlisted: Vec<(usize, usize)>,
}

pub fn matched(items: &Reading, list: &Reading) -> Matched {
    let mut rows: FxHashMap<String, (Vec<usize>, bool)> = FxHashMap::default();
    for (row, part) in list.values(PART.key).iter().flat_map(|parts| &parts.all).enumerate() {
        rows.entry(plain_text(part).to_lowercase()).or_default().0.push(row);
    }
    let of_item = |item: usize| {
        let (rows, is_listed) = rows.get_mut(&items.name(item)?.to_lowercase())?;
        *is_listed = true;
        Some(rows.clone())
    };
    let by_item = (0..items.count()).map(of_item).map(Option::unwrap_or_default).collect();
    let mut unlisted: Vec<_> =
        rows.values().filter(|(_, is_listed)| !is_listed).map(|(rows, _)| (rows[0], rows.len())).collect();
    unlisted.sort_unstable();
    Matched { by_item, unlisted }
}

/// What SUMIF takes to match one name and nothing else. `names` are all those that `variable` stands for.
pub fn criterion<'a>(variable: &str, names: impl Iterator<Item = &'a Value> + Clone) -> String {
    let holds = |signs: &[char]| names.clone().any(|name| name.text().is_some_and(|name| name.contains(signs)));
    match holds(&['*', '?', '~']) {
        true => format!(r#""="&SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({variable},"~","~~"),"*","~*"),"?","~?")"#),
        false if holds(&['<', '>', '=']) => format!("\"=\"&{variable}"),
        false => variable.to_owned(),
    }
}

/// The range of a list's parts and the criterion for one item, as arguments of SUMIFS.
pub fn of_this_part(items: &Reading, link: &str, list: &Reading) -> String {
    let names = items.values(NAME).map_or(&[][..], |names| &names.all);
    let criterion = criterion(NAME, names.iter());
    match needs_text_key(list) {
        true => format!("{link}.all_{},{}", TEXT_KEY.key, for_text_key(&criterion)),
        false => format!("{link}.all_{},{criterion}", PART.key),
    }
}

/// A criterion, for a column that has the names after a `#`.
pub fn for_text_key(criterion: &str) -> String {
    format!("\"#\"&{}", criterion.trim_start_matches("\"=\"&"))
}

pub static TEXT_KEY: Field = Field::new("part_as_text", Measure::Text, "Part, as text", "Référence, en texte").step();

/// SUMIF reads a criterion as a number or a date if it can, and then takes "1E3" for 1000, or "007" for "07".
pub fn could_be_misread(names: &[Value]) -> bool {
    let could_be_read = |text: &str| {
        let text = text.trim();
        let is_plain = text.len() <= 15 && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
        let is_figure = text.len() <= 12
            && text.contains(|c: char| c.is_ascii_digit())
            && text.chars().all(|c| "0123456789-+/.,: %eE".contains(c));
        !is_plain && (is_figure || text.parse::<f64>().is_ok() || looks_like_month(text))
    };
    names.iter().filter_map(Value::text).any(could_be_read)
}

fn needs_text_key(list: &Reading) -> bool {
    list.values(PART.key).is_some_and(|parts| could_be_misread(&parts.all))
}

pub fn add_text_key(list: &Reading, results: &mut Results) {
    if let Some(parts) = list.values(PART.key).filter(|_| needs_text_key(list)) {
        let key = |row: usize| match &parts.all[row] {
            Value::Error(_) => Err(Gap::Bad),
            part => Ok(format!("#{}", plain_text(part))),
        };
        results.add(&TEXT_KEY, Prominence::Quiet, "\"#\"&part", key);
    }
}
