//! Settles which result a cell holds, where its heading or its position leaves two open.

use super::declared::{Declared, Point};
use super::known::Known;
use super::repairs::typed_numbers;
use super::series;
use crate::finding::{Findings, rules};
use crate::recognise::field::Measure;
use crate::recognise::{Column, Precision, Reading, Scale, Unit, Values, Workings, is_conversion};
use crate::sheet::{CellError, Place, Value, Workbook};
use crate::tables::{Prominence, Table};
use crate::wording::{phrases, say, shortened};

/// How many of the values are those of `right`.
fn matches(values: &Values, right: &[Value]) -> usize {
    let precision = Precision::of(values.all.iter().filter_map(Value::number), false).at_least(4);
    let is_right = |(found, right): &(&Value, &Value)| {
        found.number().zip(right.number()).is_some_and(|(found, right)| precision.explains(found, right))
    };
    values.all.iter().zip(right).filter(is_right).count()
}

fn heading_of(reading: &Reading, users: &Column) -> Option<Place> {
    users.col.map(|col| Place::new(reading.outline().sheet, reading.outline().header.last.row, col))
}

/// Leaves the columns that are not ours out of the audit. `report` is given each, and the place of its heading.
fn leave_out(
    reading: &Reading,
    workings: &mut Workings,
    is_foreign: impl FnMut(&mut Column) -> bool,
    mut report: impl FnMut(&Column, Option<Place>),
) {
    for users in workings.columns.extract_if(.., is_foreign) {
        report(&users, heading_of(reading, &users));
        workings.foreign.extend(users.col.map(|col| (col, users.heading)));
    }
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
    leave_out(reading, workings, is_foreign, |users, place| {
        findings.add(&OTHER_RESULT, place, say!(findings.lang, NOT_A_RESULT, shortened(&users.heading)));
    });
}

/// A bare “Total” may add up anything. It is no count of ours unless some value is ours, or a related result's.
fn drop_vague_counts(Table { reading, results, .. }: Table, workings: &mut Workings, findings: &mut Findings) {
    let is_foreign = |users: &mut Column| {
        let field = users.values.field;
        let mut ours = field.kin.iter().chain([&field.key]).filter_map(|key| results.column(key));
        users.is_weakly_named
            && field.is_incidental
            && field.measure == Measure::Count
            && users.values.all.iter().any(|value| value.number().is_some())
            && ours.all(|ours| matches(&users.values, &ours.values) == 0)
    };
    leave_out(reading, workings, is_foreign, |users, place| {
        let heading = users.values.field.heading.of(findings.lang);
        findings.add(&OTHER_RESULT, place, say!(findings.lang, NOT_OURS, shortened(&users.heading), heading));
    });
}

/// An “Effective MTBF” that is not ours allows for something else, or for something that we did not read.
fn ask_about_steps(book: &Workbook, table: Table, workings: &mut Workings, findings: &mut Findings) {
    let (Table { reading, results, .. }, outline) = (table, table.reading.outline());
    // A formula of the inputs alone allows for nothing else, and is judged.
    let is_of_the_inputs = |col: u32| {
        let (known, place) = (Known::new(book, &[], &[table], &[]), Place::new(outline.sheet, outline.rows[0], col));
        known.parsed(place).is_some_and(|expr| {
            let trace = known.trace(&expr, place);
            trace.unmodelled.is_empty()
                && trace.helpers.is_empty()
                && typed_numbers(&expr).into_iter().all(is_conversion)
        })
    };
    let is_another = |users: &mut Column| {
        let (field, own) = (users.values.field, results.column(users.values.field.key));
        let has_values = users.values.all.iter().any(|value| value.number().is_some());
        field.is_step
            && field.is_incidental
            && has_values
            && own
                .is_none_or(|own| matches(&users.values, &own.values) == 0 && !users.col.is_some_and(is_of_the_inputs))
    };
    leave_out(reading, workings, is_another, |users, place| {
        findings.add(&OTHER_RESULT, place, say!(findings.lang, ANOTHER_STEP, shortened(&users.heading))).ask();
    });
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
            let total = table.results.total(values.field.key)?;
            let Some(formula) = &total.formula else {
                return Some((total.value.number()? - values.all[0].number()?).abs());
            };
            let expr = declared.spelt_out(formula, 0);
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
    drop_vague_counts(table, &mut workings, findings);
    ask_about_steps(book, table, &mut workings, findings);
    scale_costs(table, &mut workings);
    let mut keys: Vec<&str> = workings.columns.iter().map(|users| users.values.field.key).collect();
    for users in &mut workings.columns {
        let (field, own) = (users.values.field, results.column(users.values.field.key));
        let kin = field.kin.iter().filter(|key| !keys.contains(key)).filter_map(|key| results.column(key));
        let likeliest = own.into_iter().chain(kin).rev().max_by_key(|column| matches(&users.values, &column.values));
        let Some(variant) = likeliest else { continue };
        let is_enough = own.is_none() || 2 * matches(&users.values, &variant.values) > users.values.all.len();
        users.values.field = own.map_or(field, |own| own.field);
        if variant.field.key != field.key && is_enough {
            keys.push(variant.field.key);
            users.values.field = variant.field;
            let place = heading_of(reading, users);
            findings.add(
                &OTHER_RESULT,
                place,
                say!(findings.lang, HOLDS, shortened(&users.heading), variant.field.heading.of(findings.lang)),
            );
        }
    }
    // Nothing shows which total a failed formula is, so it is judged as any other formula.
    let has_failed = |place: Place| {
        book.cell(place)
            .is_some_and(|cell| matches!(cell.value, Value::Error(error) if error != CellError::NotAvailable))
    };
    workings.totals.retain(|users| users.meanings.len() == 1 || !has_failed(users.place));
    let likeliest = likeliest_meanings(book, table, &workings);
    for (users, meaning) in workings.totals.iter_mut().zip(likeliest) {
        let right = |values: &Values| results.total(values.field.key).map(|total| total.value.clone());
        users.meanings = vec![users.meanings.swap_remove(meaning)];
        let values = &mut users.meanings[0];
        let mut variants = values.field.kin.iter().filter_map(|key| results.total(key));
        let is_right = right(values).is_some_and(|right| matches(values, &[right]) > 0);
        if let Some(variant) =
            variants.find(|variant| !is_right && matches(values, std::slice::from_ref(&variant.value)) > 0)
        {
            values.field = variant.field;
        }
    }
    workings
}

rules! {
    OTHER_RESULT "other-result" Note {
        title: "Column holds a related result", "Colonne contenant un résultat voisin";
        about: "Most values of a result column are those of a related result, so it is audited as that one. A column of whole numbers under the name of a mean is left alone, as is a vaguely headed count with none of our values.",
            "La plupart des valeurs d'une colonne de résultats sont celles d'un résultat voisin : elle est auditée comme tel. Une colonne d'entiers sous le nom d'une moyenne est laissée de côté, comme un nombre à l'en-tête vague qui n'a aucune de nos valeurs.";
        example: "“Availability” computed with the true mean wait.", "« Disponibilité » calculée avec la vraie attente moyenne.";
    }
}

phrases! {
    NOT_A_RESULT: "“{0}” holds whole numbers, so it is not taken for a result, and is not checked.", "« {0} » contient des entiers : elle n'est pas prise pour un résultat, et n'est pas vérifiée.";
    NOT_OURS: "“{0}” has none of the values of “{1}”, and is not checked. If it is that result, give it that heading.",
        "« {0} » n'a aucune des valeurs de « {1} », et n'est pas vérifiée. Si elle est ce résultat, donnez-lui cet en-tête.";
    HOLDS: "“{0}” holds the values of “{1}”, and is checked as such.", "« {0} » contient les valeurs de « {1} », et est vérifiée comme telle.";
    ANOTHER_STEP: "“{0}” is not what the inputs give, and is not used. If it allows for more than they do, say that it is the input. Otherwise confirm.",
        "« {0} » n'est pas ce que donnent les données, et n'est pas utilisé. S'il tient compte de davantage, dites qu'il est la donnée. Sinon, confirmez.";
}
