//! The totals of stocks that stand side by side, in one grid.

use crate::annotate::Annotation;
use crate::sheet::Value;
use crate::sheet::formula::Group;
use crate::tables::page::{Block, Entry, Grid, GridColumn};
use crate::tables::{Prominence, Table, Total};
use crate::wording::{phrases, say};

/// For each set of scenarios.
pub fn of_scenarios(annotation: &Annotation) -> Vec<Vec<Block>> {
    let (lang, tables) = (annotation.lang, || annotation.bindings.iter().map(|binding| binding.table));
    let compared = |first: Table| {
        let named = |table: Table<'_>| {
            table.reading.outline().scenario.as_ref().filter(|own| own.first == first.id).map(|own| own.name.clone())
        };
        let (names, all): (Vec<String>, Vec<Table>) = tables().filter_map(|table| Some((named(table)?, table))).unzip();
        let column = |shown: &Total| {
            let field = shown.field;
            let values = || {
                all.iter().map(|table| table.results.total(field.key).map_or(Value::Empty, |total| total.value.clone()))
            };
            let number_format = field.shown.number_format(values().filter_map(|value| value.number()));
            let entry = |(value, table): (Value, &Table)| {
                let formula = (value != Value::Empty).then(|| table.variable(Group::Totals, field).into());
                Entry { formula, number_format, ..Entry::plain(value) }
            };
            GridColumn::new(
                "",
                &first.reading.with_currency(field, field.heading.of(lang)),
                values().zip(&all).map(entry),
            )
        };
        let totals = first
            .results
            .totals
            .iter()
            .filter(|total| total.prominence != Prominence::Quiet && total.formula.is_some());
        let columns =
            [GridColumn::texts("", SCENARIO.of(lang), names)].into_iter().chain(totals.take(5).map(column)).collect();
        let heading = say!(lang, COMPARED, annotation.sheet_name(first.reading.outline().sheet));
        vec![Block::Heading(heading), Block::Grid(Grid::new("scenarios", columns))]
    };
    tables()
        .filter(|table| table.reading.outline().scenario.as_ref().is_some_and(|own| own.is_first))
        .map(compared)
        .collect()
}

phrases! {
    COMPARED: "The stocks of {0}, compared", "Comparaison des stocks de {0}";
    SCENARIO: "Scenario", "Scénario";
}
