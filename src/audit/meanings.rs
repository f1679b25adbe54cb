//! Settles which result a cell holds, where its heading or its position leaves two open.

use super::declared::{Declared, Point};
use super::series;
use crate::finding::{Findings, rules};
use crate::recognise::{Column, Precision, Scale, Unit, Values, Workings};
use crate::sheet::{Place, Value, Workbook};
use crate::tables::{Prominence, Table};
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

/// "Backorders" in a stock system's export counts real orders. A minor result that no value matches is not ours.
fn drop_foreign_columns(Table { reading, results, .. }: Table, workings: &mut Workings, findings: &mut Findings) {
    let is_foreign = |users: &mut Column| {
        let own = results
            .column(users.values.field.key)
            .filter(|own| own.prominence == Prominence::Quiet && !own.field.measure.is_probability());
        own.is_some_and(|own| {
            let mut pairs = users
                .values
                .all
                .iter()
                .zip(&own.values)
                .filter_map(|(found, right)| Some((found.number()?, right.number()?)))
                .peekable();
            pairs.peek().is_some() && pairs.all(|(found, right)| found.fract() == 0.0 && right.fract() != 0.0)
        })
    };
    for users in workings.columns.extract_if(.., is_foreign).collect::<Vec<_>>() {
        let place = users.col.map(|col| Place::new(reading.outline().sheet, reading.outline().header.last.row, col));
        findings.add(&OTHER_RESULT, place, say!(findings.lang, NOT_A_RESULT, shortened(&users.heading)));
        workings.foreign.extend(users.col.map(|col| (col, users.heading)));
    }
}

/// Prices with no unit are taken to be in that of the costs, unless the costs show that they are in plain currency.
fn scale_costs(Table { reading, results, .. }: Table, workings: &mut Workings) {
    let has_currency = reading.currency().is_some();
    let columns = workings
        .columns
        .iter_mut()
        .filter_map(|users| Some((&results.column(users.values.field.key)?.values[..], &mut users.values)));
    let totals = workings.totals.iter_mut().map(|users| &mut users.meanings[0]);
    let totals =
        totals.filter_map(|values| Some((std::slice::from_ref(&results.total(values.field.key)?.value), values)));
    for (right, values) in columns.chain(totals).filter(|_| !has_currency) {
        let Some(Unit::Money(money)) = values.unit else { continue };
        let sum = |values: &[Value]| values.iter().filter_map(Value::number).sum::<f64>();
        if money.factor > 1.0 && (0.1..10.0).contains(&(sum(&values.all) * money.factor / sum(right))) {
            values.scale = Scale::times(money.factor);
            values.all.iter_mut().for_each(|value| {
                *value = value.number().map_or(value.clone(), |number| (number * money.factor).into())
            });
        }
    }
}

/// For each total, the meaning closest to its value, as it should be or as the cells above it would make it.
/// An empty cell has the first.
fn likeliest_meanings(book: &Workbook, table: Table, workings: &Workings) -> Vec<usize> {
    let totals = &workings.totals;
    if totals.iter().all(|users| users.meanings.len() == 1 || users.meanings[0].all[0].number().is_none()) {
        return vec![0; totals.len()];
    }
    let mut columns = series::of(book, &[], table, workings);
    columns.retain(|series| !series.is_total());
    let declared = Declared::new(book, std::slice::from_ref(&table), &columns);
    let likeliest = totals.iter().map(|users| {
        let distance = |values: &Values| {
            let expr = declared.spelt_out(table.results.total(values.field.key)?.formula.as_ref()?, 0);
            let gives = |as_shown| {
                declared.number(&expr, &Point { as_shown, section: users.section.clone(), ..Point::default() })
            };
            let found = values.all[0].number()?;
            [false, true].into_iter().filter_map(gives).map(|value| (value - found).abs()).reduce(f64::min)
        };
        let distances = users.meanings.iter().map(|values| distance(values).unwrap_or(f64::MAX));
        distances.enumerate().min_by(|(_, one), (_, other)| one.total_cmp(other)).map_or(0, |(index, _)| index)
    });
    likeliest.collect()
}

/// A table's workings, each with one meaning.
pub fn identify(book: &Workbook, table: Table, findings: &mut Findings) -> Workings {
    let (reading, results, mut workings) = (table.reading, table.results, table.reading.workings.clone());
    drop_foreign_columns(table, &mut workings, findings);
    scale_costs(table, &mut workings);
    let keys: Vec<&str> = workings.columns.iter().map(|users| users.values.field.key).collect();
    for users in &mut workings.columns {
        let key = users.values.field.key;
        if results.column(key).is_none_or(|own| are(&users.values, &own.values)) {
            continue;
        }
        let mut variants =
            results.columns.iter().filter(|other| is_variant(other.field.key, key) && !keys.contains(&other.field.key));
        if let Some(variant) = variants.find(|variant| are(&users.values, &variant.values)) {
            users.values.field = variant.field;
            let place =
                users.col.map(|col| Place::new(reading.outline().sheet, reading.outline().header.last.row, col));
            findings.add(
                &OTHER_RESULT,
                place,
                say!(findings.lang, HOLDS, shortened(&users.heading), variant.field.heading.of(findings.lang)),
            );
        }
    }
    let likeliest = likeliest_meanings(book, table, &workings);
    for (users, meaning) in workings.totals.iter_mut().zip(likeliest) {
        let right = |values: &Values| results.total(values.field.key).map(|total| total.value.clone());
        users.meanings = vec![users.meanings.swap_remove(meaning)];
        let values = &mut users.meanings[0];
        let mut variants = results
            .totals
            .iter()
            .filter(|other| is_variant(other.field.key, values.field.key) && other.field.measure.is_probability());
        let is_right = right(values).is_some_and(|right| are(values, &[right]));
        if let Some(variant) = variants.find(|variant| !is_right && are(values, std::slice::from_ref(&variant.value))) {
            values.field = variant.field;
        }
    }
    workings
}

rules! {
    OTHER_RESULT "other-result" Note {
        title: "Column holds a related result", "Colonne contenant un résultat voisin";
        about: "Every value of a result column is that of a related result, so it is audited as that one. A column of whole numbers under the name of a mean is left alone.",
            "Toutes les valeurs d'une colonne de résultats sont celles d'un résultat voisin : elle est auditée comme tel. Une colonne d'entiers sous le nom d'une moyenne est laissée de côté.";
        example: "“Availability” computed with the true mean wait.", "« Disponibilité » calculée avec la vraie attente moyenne.";
    }
}

phrases! {
    NOT_A_RESULT: "“{0}” holds whole numbers, so it is not taken for a result, and is not checked.", "« {0} » contient des entiers : elle n'est pas prise pour un résultat, et n'est pas vérifiée.";
    HOLDS: "“{0}” holds the values of “{1}”, and is checked as such.", "« {0} » contient les valeurs de « {1} », et est vérifiée comme telle.";
}
