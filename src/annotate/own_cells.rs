//! Everything that is written in the user's own cells: empty results, and what an option asks to replace.

use super::Annotation;
use super::binding::{Binding, Location, number_format};
use super::looks::width_for;
use super::needs::Planner;
use crate::sheet::marks::Role;
use crate::sheet::plan::{Content, Look};
use crate::sheet::{Area, At, Place, Value};
use crate::tables::Table;

impl Annotation<'_> {
    /// Fills the user's own result columns where they are empty, and where `--fix` or `--relink` asks.
    pub(super) fn fill_users_columns(&mut self, id: usize, binding: &Binding, planner: &Planner) {
        let (reading, results) = (binding.table.reading, binding.table.results);
        for users in &reading.workings.columns {
            let (Some(col), Some(column)) = (users.col, results.column(users.values.field.key)) else { continue };
            let location = Location { scale: users.values.scale, ..Location::ours(reading.outline().sheet, col) };
            let rows = self.write_results(binding, column, location, &|place| planner.writes(place));
            let adjacent = |one: &u32, other: &u32| {
                one + 1 == *other
                    || reading
                        .outline()
                        .rows
                        .binary_search(one)
                        .is_ok_and(|item| reading.outline().rows.get(item + 1) == Some(other))
            };
            // Past a few runs, the rest are left unmarked, and a later run takes them for the user's own formulas.
            for (number, run) in rows.chunk_by(adjacent).take(20).enumerate() {
                let area = Area::column(col, run[0], run[run.len() - 1]);
                self.mark(
                    id,
                    Role::Filled,
                    &format!("{}_{number}", column.field.key),
                    reading.outline().sheet,
                    area,
                    "",
                );
            }
        }
    }

    pub(super) fn fill_users_totals(&mut self, id: usize, binding: &Binding, planner: &Planner) {
        let table = binding.table;
        for (number, users) in table
            .reading
            .workings
            .totals
            .iter()
            .enumerate()
            .filter(|(_, users)| users.section.is_none() && planner.writes(users.place))
        {
            let values = &users.meanings[0];
            let Some(total) = table.results.total(values.field.key).filter(|total| total.value != Value::Empty) else {
                continue;
            };
            let look = Look::Like {
                beside: users.place.at.col,
                number_format: number_format(total.field, [&total.value], values.scale),
            };
            self.write_total(binding, total, users.place, values.scale, look);
            self.name_total(binding.table, total.field, users.place);
            self.mark(id, Role::Filled, &format!("total_{number}"), users.place.sheet, Area::cell(users.place.at), "");
        }
    }

    /// Puts the user's own formulas back, mended.
    pub(super) fn write_mends(&mut self, planner: &Planner) {
        for (place, cell) in planner.mends.iter().filter(|(place, _)| !planner.is_covered(*place)) {
            let content = Content::Formula {
                text: cell.formula.as_deref().unwrap_or_default().to_owned(),
                cached: cell.value.clone(),
            };
            self.note_replaced(*place);
            self.put(*place, content, Look::Like { beside: place.at.col, number_format: "" });
        }
        // An Excel table would give a new row the fault that most of a column had.
        for (sheet, object) in self
            .book
            .sheets
            .iter()
            .enumerate()
            .flat_map(|(sheet, own)| own.table_objects.iter().map(move |object| (sheet, object)))
        {
            let top = object.area.first.row + u32::from(object.has_header);
            let within =
                || planner.mends.iter().filter(|(place, _)| place.sheet == sheet && object.area.contains(place.at));
            for (first, cell) in within().filter(|(place, _)| place.at.row == top) {
                if 2 * within().filter(|(place, _)| place.at.col == first.at.col).count()
                    > (object.area.last.row - top) as usize
                {
                    self.edit(sheet).calculated.extend(cell.formula.as_deref().map(|text| (first.at, text.to_owned())));
                }
            }
        }
    }

    /// Writes what the user's input cells are to hold: a CSV file's numbers, classes given to empty cells, a new stock.
    pub(super) fn write_inputs(&mut self, table: Table, planner: &Planner) {
        let reading = table.reading;
        let own = |at: At, number_format| Look::Like { beside: at.col, number_format };
        let columns = reading
            .inputs
            .columns
            .iter()
            .chain(&reading.workings.columns)
            .map(|column| &column.values)
            .chain(reading.workings.totals.iter().map(|users| &users.meanings[0]));
        let labelled = reading
            .inputs
            .parameters
            .iter()
            .map(|parameter| &parameter.displaced.as_deref().unwrap_or(parameter).values);
        for values in columns.chain(labelled) {
            for &(at, number, format) in &values.retyped {
                self.put(Place { sheet: reading.outline().sheet, at }, Content::Value(number.into()), own(at, format));
                self.widen(reading.outline().sheet, at.col, width_for([&number.into()], format));
            }
        }
        for column in reading.inputs.columns.iter().filter(|column| column.col.is_some() && column.periods.is_none()) {
            for (item, value) in column.values.all.iter().enumerate().filter(|(item, _)| {
                column.is_new
                    || column
                        .values
                        .cleaned
                        .get(item)
                        .is_some_and(|cleaning| planner.is_filled_in_place(reading, &column.values, cleaning))
            }) {
                let place = reading.place(column.values.field.key, item);
                if self.book.cell(place).is_none_or(|cell| cell.value != *value) {
                    self.note_replaced(place);
                    self.put(place, Content::Value(value.clone()), own(place.at, ""));
                }
            }
        }
    }
}
