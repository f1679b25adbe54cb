//! `duplicate-item`: one item on two rows.

use rustc_hash::FxHashMap;

use crate::finding::{Findings, rules};
use crate::recognise::field::NAME;
use crate::tables::Table;
use crate::wording::{phrases, say, shortened};

pub fn check(Table { kind, reading, .. }: Table, findings: &mut Findings) {
    if !kind.distinct_items || !reading.has(NAME) {
        return;
    }
    let mut first_rows = FxHashMap::with_capacity_and_hasher(reading.count(), Default::default());
    for (item, name) in (0..reading.count()).filter_map(|item| Some((item, reading.name(item)?))) {
        let first = *first_rows.entry(name.trim().to_lowercase()).or_insert(item);
        if first != item {
            findings.add(
                &DUPLICATE,
                reading.place(NAME, item),
                say!(findings.lang, AGAIN, shortened(&name), reading.outline().rows[first] + 1),
            );
        }
    }
}

rules! {
    DUPLICATE "duplicate-item" Warning {
        title: "Item listed twice", "Article en double";
        about: "Two rows have one name. Both are counted, as separate items with separate stocks.", "Deux lignes portent le même nom. Les deux sont comptées, comme des articles distincts aux stocks distincts.";
        example: "“Pump” on rows 6 and 14.", "« Pompe » aux lignes 6 et 14.";
    }
}

phrases! {
    AGAIN: "“{0}” is also on row {1}, and both are counted. Merge them if they are one item.", "« {0} » figure aussi à la ligne {1}, et les deux sont comptés. Fusionnez-les s'il s'agit du même article.";
}
