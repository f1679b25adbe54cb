//! The cells of a sheet that hold a table's results, beside what each should hold.

use std::ops::Range;

use crate::recognise::field::{Field, Measure};
use crate::recognise::{Precision, Scale, Values, Workings};
use crate::sheet::formula::{Group, Variable};
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, Place, Value, Workbook};
use crate::tables::{ColumnFormula, Table};

/// A column of results, or one total.
pub struct Series<'a> {
    pub table: Table<'a>,
    pub variable: Variable,
    pub field: &'static Field,
    pub formula: ColumnFormula,
    pub expected: &'a [Value],
    /// As the sheet shows them.
    pub found: Values,
    /// That of the values shown.
    pub precision: Precision,
    pub places: Vec<Place>,

    /// The items of a subtotal.
    pub section: Option<Range<usize>>,
    /// The cells that an earlier run added, if this is such a column or total. The table may have outgrown them.
    pub added: Option<Area>,
}

impl Series<'_> {
    pub fn is_total(&self) -> bool {
        self.variable.group == Group::Totals
    }

    pub fn scale(&self, index: usize) -> Scale {
        self.found.scale_at(index)
    }

    /// Whether two quantities differ by no more than the noise of two ways to compute them.
    pub fn agree(&self, one: f64, other: f64) -> bool {
        let slack = match self.field.measure {
            Measure::Chance | Measure::Risk => {
                1e-8 * other.min(1.0 - other).abs() + 1e-11 + 1e-15 * self.table.reading.count() as f64
            }
            Measure::Rate => 1e-8 * other.abs(),
            _ => 1e-8 * other.abs() + 1e-10,
        };
        (one - other).abs() <= slack
    }
}

fn precision_of(found: &Values) -> Precision {
    Precision::of(found.all.iter().filter_map(Value::number), found.field.measure == Measure::Rate)
}

/// Each column before the totals.
pub fn of<'a>(book: &Workbook, marks: &[Mark], table: Table<'a>, workings: &Workings) -> Vec<Series<'a>> {
    let mut all = Vec::new();
    let reading = table.reading;
    let marked = |role: Role, key: &str| reading.mark(marks, role, key);
    let as_they_are = |field, places: &[Place]| {
        let shown = |place: &Place| book.cell(*place).map_or(Value::Empty, |cell| cell.value.clone());
        Values::of(field, places.iter().map(shown).collect())
    };
    for result in &table.results.columns {
        let places = |col: u32| {
            reading.outline().rows.iter().map(|&row| Place::new(reading.outline().sheet, row, col)).collect::<Vec<_>>()
        };
        let own =
            workings.column(result.field.key).and_then(|users| Some((places(users.col?), users.values.clone(), None)));
        let added = marked(Role::Result, result.field.key).map(|mark| {
            let places = places(mark.area.first.col);
            let found = as_they_are(result.field, &places);
            (places, found, Some(mark.area))
        });
        all.extend(own.into_iter().chain(added).map(|(places, found, added)| Series {
            table,
            field: result.field,
            formula: result.formula.clone(),
            expected: &result.values,
            precision: precision_of(&found),
            found,
            places,
            variable: table.variable(Group::Results, result.field),
            section: None,
            added,
        }));
    }
    for total in &table.results.totals {
        let own = workings
            .totals
            .iter()
            .chain(&workings.elsewhere)
            .filter(|users| users.meanings[0].field.key == total.field.key);
        let own = own.map(|users| (users.place, users.meanings[0].clone(), users.section.clone(), None));
        let added = marked(Role::Total, total.field.key).map(|mark| Place { sheet: mark.sheet, at: mark.area.last });
        let added = added
            .filter(|_| total.formula.is_some())
            .map(|place| (place, as_they_are(total.field, &[place]), None, Some(Area::cell(place.at))));
        all.extend(own.chain(added).map(|(place, found, section, added)| Series {
            table,
            field: total.field,
            formula: ColumnFormula { usual: total.formula.clone(), ..ColumnFormula::default() },
            expected: std::slice::from_ref(&total.value),
            precision: precision_of(&found),
            found,
            places: vec![place],
            variable: table.variable(Group::Totals, total.field),
            section,
            added,
        }));
    }
    all
}
