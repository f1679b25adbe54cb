//! Sorts the rows of a table by a column of names, in values and in formulas.

use rustc_hash::{FxHashMap, FxHashSet};

use super::part_numbers::{could_be_misread, criterion, for_text_key};
use super::results::{Prominence, Results};
use crate::finding::{Findings, rules};
use crate::recognise::field::{Field, Measure};
use crate::recognise::{Cleaning, Reading, folded, plain_text};
use crate::sheet::{Place, Value};
use crate::wording::{listed, phrases, say, shortened};

/// The group of the rows with no name.
pub const UNNAMED: &str = "?";

/// Spells each name one way, whatever its case, accents and spaces, so that formulas can count it.
pub fn unify(reading: &mut Reading, key: &str, findings: &mut Findings) {
    let (lang, sheet, rows) = (findings.lang, reading.outline().sheet, reading.outline().rows.clone());
    let Some(column) = reading.column_mut(key) else { return };
    let place = |item: usize| Place::new(sheet, rows[item], column.col.unwrap_or(0));
    let (mut spellings, mut numbers) = (FxHashMap::<String, Value>::default(), FxHashSet::default());
    let (mut respelt, mut merged) = (FxHashSet::default(), Vec::new());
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
                _ if tidy.is_empty() => UNNAMED.into(),
                // SUMIF takes "007" and "7" for one name.
                Ok(number) if !numbers.insert(number.to_bits()) => format!("n° {tidy}").into(),
                _ if raw.text().is_some() => tidy.chars().take(240).collect::<String>().into(),
                _ => raw.clone(),
            });
        if *unified != raw {
            column.values.cleaned.entry(item).or_insert(Cleaning::Typed(place(item).at, raw.clone()));
            let [spelt, name] = [&raw, unified].map(|value| shortened(&plain_text(value)));
            if !spelt.is_empty() && !name.ends_with(&spelt) && respelt.insert(spelt.clone()) {
                merged.push((place(item), say!(lang, WITH, spelt, name)));
            }
        }
        *value = unified.clone();
    }
    if let Some((first, _)) = merged.first() {
        findings.add(&MERGED_NAMES, *first, say!(lang, COUNTED, listed(lang, merged.iter().map(|(_, pair)| pair))));
    }
}

/// Each name with its items, in the order that names first appear. With no such column, all the items are one group.
pub fn groups(reading: &Reading, key: &str) -> Vec<(Value, Vec<usize>)> {
    let Some(names) = reading.values(key) else { return vec![(Value::Empty, (0..reading.count()).collect())] };
    let (mut groups, mut known) = (Vec::<(Value, Vec<usize>)>::new(), FxHashMap::default());
    for (item, name) in names.all.iter().enumerate() {
        let index = *known.entry(plain_text(name)).or_insert(groups.len());
        match groups.get_mut(index) {
            Some((_, items)) => items.push(item),
            None => groups.push((name.clone(), vec![item])),
        }
    }
    groups
}

static NAME_AS_TEXT: Field = Field::new("name_as_text", Measure::Text, "Name, as text", "Nom, en texte").step();

/// The range of the column `key` and the criterion for the name in `variable`, as arguments of SUMIF.
pub fn of_this_group(reading: &Reading, key: &str, variable: &str, results: &mut Results) -> String {
    let names = reading.values(key).map_or(&[][..], |names| &names.all);
    let criterion = criterion(variable, names.iter());
    if !could_be_misread(names) {
        return format!("all_{key},{criterion}");
    }
    let as_text = |row: usize| Ok(format!("#{}", plain_text(&names[row])));
    results.add(&NAME_AS_TEXT, Prominence::Quiet, &format!("\"#\"&{key}"), as_text);
    format!("all_{},{}", NAME_AS_TEXT.key, for_text_key(&criterion))
}

rules! {
    MERGED_NAMES "merged-names" Note {
        title: "Two spellings of one name", "Deux graphies d'un nom";
        about: "Names that differ only by case, accents, spaces or a final dot are one machine, or one kind of part.", "Des noms qui ne diffèrent que par la casse, les accents, les espaces ou un point final sont une même machine, ou un même type de pièce.";
        example: "“Press 1” and “PRESS 1”.", "« Étuve 1 » et « ETUVE 1 ».";
    }
}

phrases! {
    COUNTED: "These are counted together: {0}.", "Sont comptés ensemble : {0}.";
    WITH: "“{0}” with “{1}”", "« {0} » avec « {1} »";
}
