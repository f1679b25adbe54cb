//! Settles which result a cell holds, where its heading or its position leaves two open.

use crate::finding::{Findings, rules};
use crate::recognise::{Precision, Reading, Values};
use crate::sheet::{Place, Value};
use crate::tables::Results;
use crate::wording::{phrases, say, shortened};

/// Whether the values are those of `right`, at their own precision.
fn are(values: &Values, right: &[Value]) -> bool {
    let precision = Precision::of(values.all.iter().filter_map(Value::number), false).at_least(4);
    let mut pairs =
        values.all.iter().zip(right).filter_map(|(found, right)| Some((found.number()?, right.number()?))).peekable();
    pairs.peek().is_some() && pairs.all(|(found, right)| precision.explains(found, right))
}

/// `availability_backorder` is a variant of `availability`.
fn is_variant(key: &str, of: &str) -> bool {
    key.strip_prefix(of).is_some_and(|rest| rest.starts_with('_'))
}

pub fn settle(reading: &mut Reading, results: &Results, findings: &mut Findings) {
    let keys: Vec<&str> = reading.held.iter().map(|held| held.values.field.key).collect();
    for held in &mut reading.held {
        let key = held.values.field.key;
        if results.column(key).is_none_or(|own| are(&held.values, &own.values)) {
            continue;
        }
        let mut variants =
            results.columns.iter().filter(|other| is_variant(other.field.key, key) && !keys.contains(&other.field.key));
        if let Some(variant) = variants.find(|variant| are(&held.values, &variant.values)) {
            held.values.field = variant.field;
            let place = held.col.map(|col| Place::new(reading.sheet, reading.header.last.row, col));
            findings.add(
                &OTHER_RESULT,
                place,
                say!(findings.lang, HOLDS, shortened(&held.heading), variant.field.heading.of(findings.lang)),
            );
        }
    }
    for held in &mut reading.held_totals {
        let right = |values: &Values| results.total(values.field.key).map(|total| total.value.clone());
        let distance = |values: &Values| Some((values.all[0].number()? - right(values)?.number()?).abs());
        // Sorting keeps the declared order for an empty cell. A section's subtotal is as near 0 or 1 as the whole.
        held.meanings
            .sort_by(|one, other| distance(one).unwrap_or(f64::MAX).total_cmp(&distance(other).unwrap_or(f64::MAX)));
        held.meanings.truncate(1);
        let values = &mut held.meanings[0];
        let mut variants = results
            .totals
            .iter()
            .filter(|other| is_variant(other.field.key, values.field.key) && other.field.measure.is_probability());
        let is_right = right(values).is_some_and(|right| are(values, &[right]));
        if let Some(variant) = variants.find(|variant| !is_right && are(values, std::slice::from_ref(&variant.value))) {
            values.field = variant.field;
        }
    }
}

rules! {
    OTHER_RESULT "other-result" Note {
        title: "Column holds a related result", "Colonne contenant un résultat voisin";
        about: "Every value of a result column is that of a related result, so it is audited as that one.",
            "Toutes les valeurs d'une colonne de résultats sont celles d'un résultat voisin : elle est auditée comme tel.";
        example: "“Availability” computed with the true mean wait.", "« Disponibilité » calculée avec la vraie attente moyenne.";
    }
}

phrases! {
    HOLDS: "“{0}” holds the values of “{1}”, and is checked as such.", "« {0} » contient les valeurs de « {1} », et est vérifiée comme telle.";
}
