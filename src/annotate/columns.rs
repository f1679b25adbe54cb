//! Places a table's added columns, and writes the formulas of its items.

use std::collections::BTreeMap;

use super::binding::{Binding, Destination, Location, number_format};
use super::looks::{self, width_for};
use super::needs::Needs;
use super::remarks::Remark;
use super::{Annotation, cleaning};
use crate::recognise::field::{Measure, NAME};
use crate::recognise::{BAD, Cleaning, Column, Scale, plain_text};
use crate::sheet::formula::{BinaryOp, Expr};
use crate::sheet::marks::Role;
use crate::sheet::plan::{Content, Look};
use crate::sheet::style::{Align, Style};
use crate::sheet::{Area, At, Place, Value};
use crate::tables::page::labelled;
use crate::tables::{ResultColumn, Table, displayed};
use crate::wording::{Phrase, phrases, say};

/// A column to add.
pub struct Addition {
    pub role: Role,
    pub key: &'static str,
    pub heading: String,
    pub width: u32,
    pub location: Option<Location>,
}

impl<'a> Annotation<'a> {
    pub(super) fn additions(&self, table: Table, needs: &Needs, has_remarks: bool) -> Vec<Addition> {
        let (reading, lang) = (table.reading, self.lang);
        let addition = |role, key, heading: String| {
            let heading = if role == Role::Remarks { heading } else { reading.with_scenario(&heading) };
            Addition { role, key, heading, width: 1, location: None }
        };
        let is_editable = |column: &&Column| {
            column.col.is_none() || self.earlier(reading, Role::Editable, column.values.field.key).is_some()
        };
        let editable = reading
            .inputs
            .columns
            .iter()
            .filter(is_editable)
            .map(|column| addition(Role::Editable, column.values.field.key, column.heading.clone()));
        let cleaned =
            reading.inputs.columns.iter().filter(|column| needs.cleaned.contains(column.values.field.key)).map(
                |column| {
                    let field = column.values.field;
                    let heading = if column.values.worn.is_empty() { field.heading.of(lang) } else { field.name(lang) };
                    let heading = say!(
                        lang,
                        AS_READ,
                        reading.in_own_unit(heading).replace("(/year)", "(/h)").replace("(/an)", "(/h)")
                    );
                    Addition { width: column.width() as u32, ..addition(Role::Cleaned, field.key, heading) }
                },
            );
        let results = table
            .results
            .columns_as_shown()
            .filter(|column| needs.added_columns.contains(column.field.key))
            .map(|column| {
                let heading = reading
                    .with_currency(column.field, &labelled(column.field, column.formula.all().next().is_some(), lang));
                let is_second = reading.users_column(column.field.key).is_some();
                addition(
                    Role::Result,
                    column.field.key,
                    if is_second { say!(lang, RECOMPUTED, heading) } else { heading },
                )
            });
        let remarks = has_remarks.then(|| addition(Role::Remarks, "remarks", say!(lang, REMARKS)));
        editable.chain(cleaned).chain(results).chain(remarks).collect()
    }

    /// Gives each addition the column that it had, or else a free one.
    pub(super) fn place_columns(&mut self, id: usize, binding: &mut Binding, additions: &mut [Addition]) {
        let reading = binding.table.reading;
        let (sheet, top) = (reading.outline().sheet, heading_row(self, binding.table));
        let mut band = Area::new(
            reading.outline().area.first,
            At::new(
                reading.outline().total_row.unwrap_or(reading.outline().area.last.row),
                reading.outline().area.last.col,
            ),
        );
        for addition in additions.iter_mut() {
            let Some(mark) = self.earlier(reading, addition.role, addition.key) else { continue };
            let (col, last) = (mark.area.first.col, reading.outline().area.last.row);
            if mark.area.columns().count() == addition.width as usize {
                addition.location = Some(Location { width: addition.width, ..Location::ours(sheet, col) });
                self.room.take(sheet, Area::new(At::new(band.first.row, col), At::new(last, col + addition.width - 1)));
            }
        }
        let kept: Vec<u32> = additions
            .iter()
            .filter_map(|addition| addition.location)
            .flat_map(|kept| kept.col..kept.col + kept.width)
            .collect();
        self.clear_earlier(reading, |mark| {
            (mark.area.first.col == mark.area.last.col || mark.role == Role::Cleaned)
                && mark.role.is_column()
                && !kept.contains(&mark.area.first.col)
        });
        let count =
            additions.iter().filter(|addition| addition.location.is_none()).map(|addition| addition.width).sum();
        band.last.col =
            kept.iter().copied().filter(|col| *col <= band.last.col + kept.len() as u32).fold(band.last.col, u32::max);
        // The ranges over a list run on under it, so its new columns must be clear that far.
        let in_excel_table = self.excel_table(reading).map(|object| object.area.last.row);
        let foot = At { row: reading.outline().reach.max(in_excel_table).unwrap_or(0).max(band.last.row), ..band.last };
        let beside = self.room.columns_right_of(sheet, Area { last: foot, ..band }, count);
        // Past another table, the columns would seem to be that table's.
        let is_past_table = |first: &u32| {
            self.room.tables.iter().any(|&(index, other)| {
                index == sheet
                    && other.first.col > band.last.col
                    && other.first.col < *first
                    && other.overlaps(Area::new(band.first, At::new(band.last.row, *first)))
            })
        };
        let must_stay = additions.iter().any(|addition| addition.role == Role::Editable);
        let (target, mut next) = match beside.filter(|first| must_stay || !is_past_table(first)) {
            Some(first) => (sheet, first),
            None if count == 0 => return,
            None => (self.overflow_sheet(id, binding, top), 1),
        };
        for addition in additions.iter_mut().filter(|addition| addition.location.is_none()) {
            addition.location = Some(Location { width: addition.width, ..Location::ours(target, next) });
            self.room.take(
                target,
                Area::new(At::new(band.first.row, next), At::new(band.last.row, next + addition.width - 1)),
            );
            next += addition.width;
        }
    }

    /// A sheet whose rows match the table's, for results that have no room beside it.
    fn overflow_sheet(&mut self, id: usize, binding: &mut Binding, top: u32) -> usize {
        let (reading, lang) = (binding.table.reading, self.lang);
        let sheet = self.own_sheet(id, OVERFLOW, RESULTS.of(lang), None);
        binding.new_sheets.push((sheet, self.sheet_name(sheet).to_owned()));
        let heading = say!(lang, RESULTS_OF, self.book.sheets[reading.outline().sheet].name, reading.outline().area);
        self.put(Place::new(sheet, top, 0), Content::Value(heading.into()), Look::Own(looks::HEADING));
        for (item, &row) in reading.outline().rows.iter().enumerate() {
            // The results follow a row, whatever item a sort brings there, so its name must too.
            let name = reading.place(NAME, item);
            let cached = self.book.cell(name).map_or("".into(), |cell| plain_text(&cell.value).into_owned()).into();
            let text = format!("{}{}&\"\"", binding.prefix(name.sheet, sheet), name.at);
            let title = Content::Value(reading.title(item).into());
            let content = if reading.has(NAME) { Content::Formula { text, cached } } else { title };
            self.put(Place::new(sheet, row, 0), content, Look::Own(looks::CELL));
        }
        self.widen(sheet, 0, 30.0);
        sheet
    }

    pub(super) fn write_addition(
        &mut self,
        id: usize,
        binding: &Binding,
        addition: &Addition,
        remarks: &BTreeMap<u32, Vec<Remark>>,
    ) {
        let (table, Some(location)) = (binding.table, addition.location) else { return };
        let (reading, top) = (table.reading, heading_row(self, table));
        let model = reading
            .outline()
            .header
            .columns()
            .rev()
            .find(|&col| self.book.cell(Place::new(reading.outline().sheet, top, col)).is_some())
            .unwrap_or(reading.outline().area.last.col);
        let look = if location.sheet == reading.outline().sheet {
            Look::Like { beside: model, number_format: "" }
        } else {
            Look::Own(looks::HEADING)
        };
        for col in location.col..location.col + location.width {
            let heading =
                if col == location.col { addition.heading.clone() } else { format!("({})", col - location.col + 1) };
            for row in
                reading.outline().header.rows().filter(|row| *row == top || location.sheet == reading.outline().sheet)
            {
                let content = Content::Value(if row == top { heading.as_str().into() } else { Value::Empty });
                self.put(Place::new(location.sheet, row, col), content, look);
            }
            self.widen(location.sheet, col, heading.chars().count() as f64 * 1.1 + 2.0);
        }
        let earlier =
            self.earlier(reading, addition.role, addition.key).filter(|mark| mark.area.first.col == location.col);
        for (at, cell) in earlier.iter().flat_map(|mark| self.book.sheets[mark.sheet].cells.within(mark.area)) {
            let is_stale = cell.formula.is_some() && reading.outline().rows.binary_search(&at.row).is_err();
            if is_stale && matches!(addition.role, Role::Result | Role::Cleaned) {
                self.put(Place { sheet: location.sheet, at }, Content::Value(Value::Empty), Look::Own(Style::PLAIN));
            }
        }
        match (addition.role, reading.column(addition.key), table.results.column(addition.key)) {
            (Role::Result, _, Some(column)) => _ = self.write_results(binding, column, location, &|_| true),
            (Role::Cleaned, Some(column), _) => self.write_cleaned(binding, column, location),
            (Role::Editable, Some(column), _) if column.col.is_none() => {
                for (&row, value) in reading.outline().rows.iter().zip(&column.values.all) {
                    let value = if matches!(value, Value::Error(_)) { Value::Empty } else { value.clone() };
                    self.put(
                        Place::new(location.sheet, row, location.col),
                        Content::Value(value),
                        Look::Own(Style { align: Align::Centre, ..looks::INPUT }),
                    );
                }
            }
            (Role::Remarks, ..) => self.write_remarks(reading, location, earlier.map(|mark| mark.area), remarks),
            _ => {}
        }
        if location.sheet == reading.outline().sheet {
            self.mark(
                id,
                addition.role,
                addition.key,
                location.sheet,
                Area::new(
                    At::new(top, location.col),
                    At::new(reading.outline().area.last.row, location.col + location.width - 1),
                ),
                &addition.heading,
            );
        }
    }

    /// Like the nearest of the user's columns of figures.
    fn look(&self, table: Table, location: Location, number_format: &'static str) -> Look {
        let reading = table.reading;
        let figures = reading
            .inputs
            .columns
            .iter()
            .filter(|column| column.values.field.measure.is_numeric())
            .filter_map(|column| column.col);
        let beside = figures.chain(
            reading
                .inputs
                .columns
                .iter()
                .filter_map(|column| column.col)
                .take(1)
                .map(|col| col.min(reading.outline().area.last.col)),
        );
        match beside.filter(|col| *col != location.col).min_by_key(|col| col.abs_diff(location.col)) {
            Some(beside) if location.sheet == reading.outline().sheet => Look::Like { beside, number_format },
            _ => Look::Own(looks::CELL.formatted(number_format)),
        }
    }

    /// Returns the rows that it wrote.
    pub(super) fn write_results(
        &mut self,
        binding: &Binding,
        column: &ResultColumn,
        location: Location,
        is_ours: &dyn Fn(Place) -> bool,
    ) -> Vec<u32> {
        let format = number_format(column.field, &column.values, location.scale);
        let (look, mut binder) =
            (self.look(binding.table, location, format), binding.column_binder(Destination::on(location.sheet, 0)));
        let mut rows = Vec::new();
        for (item, (&row, value)) in binding.table.reading.outline().rows.iter().zip(&column.values).enumerate() {
            let place = Place::new(location.sheet, row, location.col);
            if !is_ours(place)
                || *value == Value::Empty && self.book.cell(place).is_none_or(|cell| cell.formula.is_none())
            {
                continue;
            }
            let text = column
                .formula
                .of(item)
                .filter(|_| *value != Value::Empty)
                .and_then(|formula| binder.text(formula, item, value, location.scale));
            let cached = value.number().map_or_else(
                || displayed(column.field, value, self.lang),
                |number| location.scale.number(number).into(),
            );
            self.put_result(place, text, cached, look);
            rows.push(row);
        }
        if 2 * rows.len() > column.values.len() {
            let usual = column.formula.usual.as_ref().filter(|_| column.formula.by_item.is_empty());
            let text = usual.and_then(|formula| binder.text(formula, 0, &Value::Number(0.0), location.scale));
            self.fill_new_rows(binding.table.reading, location, text);
        }
        if !rows.is_empty() {
            let shown: Vec<Value> =
                column.values.iter().take(2000).map(|value| displayed(column.field, value, self.lang)).collect();
            self.widen(
                location.sheet,
                location.col,
                width_for(column.values.iter().filter(|value| value.number().is_some()).chain(&shown), format),
            );
        }
        rows
    }

    fn write_cleaned(&mut self, binding: &Binding, column: &Column, location: Location) {
        let (reading, values) = (binding.table.reading, &column.values);
        let format = match values.field.measure {
            Measure::TimeOfDay => "hh:mm",
            _ => number_format(values.field, &values.all, Scale::SAME),
        };
        let (look, prefix) =
            (self.look(binding.table, location, format), binding.prefix(reading.outline().sheet, location.sheet));
        let hole = Expr::Name(String::new());
        let has_units = values.cleaned.values().any(|cleaning| matches!(cleaning, Cleaning::Scaled(..)));
        // A sort could bring a value in another unit beside a cell that does not go with its row.
        let is_left_behind = has_units && !self.goes_with_rows(reading, location);
        let by_class = if let Measure::Choice(classes) = values.field.measure {
            Some(cleaning::class_of(&hole, values, classes, self.lang))
        } else {
            None
        };
        for (index, value) in values.all.iter().enumerate() {
            let (item, period) = (index / column.width(), index % column.width());
            let own = reading.place(values.field.key, item).at;
            let own = At { col: column.cols().get(period).copied().unwrap_or(own.col), ..own };
            let source = values.cleaned.get(&index).map_or(own, Cleaning::source);
            let cell = Expr::Name(format!("{prefix}{source}"));
            let by_class = by_class
                .as_ref()
                .map(|chain| chain.rewritten(&mut |node| if node == hole { cell.clone() } else { node }));
            let refused = self
                .book
                .cell(Place { sheet: reading.outline().sheet, at: source })
                .and_then(|cell| cell.value.number());
            let formula = if column.is_unsettled {
                cleaning::not_available()
            } else if let Some(Cleaning::Nested(_, ancestry)) = values.cleaned.get(&index) {
                cleaning::nested(ancestry, own.row, |address| Expr::Name(format!("{prefix}{address}")))
            } else {
                cleaning::cleaned(&cell, values, index, refused, by_class.as_ref())
            };
            let typed = refused.filter(|_| is_left_behind).map(|number| cell.by(BinaryOp::Ne, Expr::number(number)));
            let formula = cleaning::unless(Vec::from_iter(typed), formula);
            if index == 0 {
                let is_usual = !has_units
                    && !matches!(values.cleaned.get(&0), Some(Cleaning::Nested(..)))
                    && column.width() == 1
                    && *value != BAD;
                self.fill_new_rows(reading, location, is_usual.then(|| formula.to_string()));
            }
            let cached = if *value == Value::Empty { "".into() } else { value.clone() };
            self.put_result(
                Place::new(location.sheet, own.row, location.col + period as u32),
                Some(formula.to_string()),
                cached,
                look,
            );
        }
        self.widen(location.sheet, location.col, width_for(&values.all, format));
    }
}

/// The row of a header that holds the most words, which is not that of the units or of the groups.
pub(super) fn heading_row(annotation: &Annotation, table: Table) -> u32 {
    let (header, cells) =
        (table.reading.outline().header, &annotation.book.sheets[table.reading.outline().sheet].cells);
    let letters = |row: &u32| {
        let line = Area::new(At::new(*row, header.first.col), At::new(*row, header.last.col));
        cells.within(line).filter(|(_, cell)| cell.value.text().is_some()).count()
    };
    header.rows().max_by_key(letters).unwrap_or(header.last.row)
}

/// The key of the sheet for columns that have no room beside their table.
pub const OVERFLOW: &str = "results";
const RESULTS: Phrase = Phrase::new("Results", "Résultats");

phrases! {
    pub AS_READ: "{0}, as read", "{0}, valeur lue";
    pub RECOMPUTED: "{0}, recomputed", "{0}, recalcul";
    REMARKS: "Remarks", "Remarques";
    RESULTS_OF: "Results of {0}!{1}", "Résultats de {0}!{1}";
}
