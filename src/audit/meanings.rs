//! Settles which result a cell holds, where its heading or its position leaves two open.

use super::declared::{Declared, Point};
use super::{Audit, held};
use crate::finding::{Findings, rules};
use crate::recognise::{Precision, Reading, Values};
use crate::sheet::{Place, Value, Workbook};
use crate::tables::{Results, Table};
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

/// For each total, the meaning closest to its value, as it should be or as the cells above it would make it.
/// An empty cell has the first.
fn likeliest_meanings(book: &Workbook, table: Table) -> Vec<usize> {
    let totals = &table.reading.held_totals;
    if totals.iter().all(|held| held.meanings.len() == 1 || held.meanings[0].all[0].number().is_none()) {
        return vec![0; totals.len()];
    }
    let mut columns = held::series(&Audit { book, marks: &[], is_refreshing: false }, table);
    columns.retain(|series| !series.is_total);
    let declared = Declared::new(book, &columns);
    let likeliest = totals.iter().map(|held| {
        let distance = |values: &Values| {
            let expr = declared.spelt_out(table, table.results.total(values.field.key)?.formula.as_deref()?, 0)?;
            let gives = |as_shown| {
                declared.number(table, &expr, &Point { as_shown, section: held.section.clone(), ..Point::default() })
            };
            let found = values.all[0].number()?;
            [false, true].into_iter().filter_map(gives).map(|value| (value - found).abs()).reduce(f64::min)
        };
        let distances = held.meanings.iter().map(|values| distance(values).unwrap_or(f64::MAX));
        distances.enumerate().min_by(|(_, one), (_, other)| one.total_cmp(other)).map_or(0, |(index, _)| index)
    });
    likeliest.collect()
}

pub fn settle(book: &Workbook, reading: &mut Reading, results: &Results, findings: &mut Findings) {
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
    let likeliest = likeliest_meanings(book, Table { reading, results });
    for (held, meaning) in reading.held_totals.iter_mut().zip(likeliest) {
        let right = |values: &Values| results.total(values.field.key).map(|total| total.value.clone());
        held.meanings = vec![held.meanings.swap_remove(meaning)];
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
