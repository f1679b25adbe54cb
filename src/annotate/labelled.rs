//! Places and writes a table's labelled cells: its totals, and the parameters that have no cell of the user's.

use super::binding::{Binding, Destination, Location, number_format};
use super::cleaning::{self, either};
use super::columns::{AS_READ, RECOMPUTED};
use super::needs::{Needs, own_cell};
use super::{Annotation, looks};
use crate::recognise::field::{Field, Measure};
use crate::recognise::{Parameter, Scale, Source};
use crate::sheet::formula::{BinaryOp, Expr, Group};
use crate::sheet::marks::Role;
use crate::sheet::plan::{Content, Look};
use crate::sheet::style::{Align, Style};
use crate::sheet::{Area, At, Place, Value};
use crate::tables::page::labelled;
use crate::tables::{Total, displayed};
use crate::wording::{LABELLED, phrases, say};

/// A table this long has its totals beside its top, where they are seen.
const LONG_TABLE: usize = 60;

/// A label and its value.
pub struct Line {
    role: Role,
    field: &'static Field,
    label: String,
    /// From the label to the value. One cell alone is a total on the user's own row of totals.
    area: Option<Area>,
}

impl Annotation<'_> {
    /// `extent` is the table with the columns added to it.
    pub(super) fn place_lines(&mut self, binding: &mut Binding, needs: &Needs, extent: Area) -> Vec<Line> {
        let (reading, sheet) = (binding.table.reading, binding.table.reading.outline().sheet);
        let mut lines = self.lines(binding, needs);
        let reach = reading.outline().reach;
        let in_ranges = Area { last: At { row: reach.unwrap_or(extent.last.row), ..extent.last }, ..extent };
        for line in &mut lines {
            let column =
                binding.columns.get(line.field.under).filter(|_| needs.added_columns.contains(line.field.under));
            let on_total_row = reading
                .outline()
                .total_row
                .zip(column.filter(|location| location.sheet == sheet && line.role == Role::Total));
            let first_under = binding.table.results.totals.iter().find(|total| total.field.under == line.field.under);
            let on_total_row = on_total_row.filter(|_| first_under.is_some_and(|total| total.field == line.field));
            let earlier = self
                .earlier(reading, line.role, line.field.key)
                .map(|mark| mark.area)
                .filter(|area| !area.overlaps(in_ranges));
            line.area = earlier.or(on_total_row.map(|(row, location)| Area::cell(At::new(row, location.col))));
        }
        let kept: Vec<Area> = lines.iter().filter_map(|line| line.area).collect();
        self.clear_earlier(reading, |mark| mark.role.is_labelled() && !kept.contains(&mark.area));
        let count = lines.iter().filter(|line| line.area.is_none()).count() as u32;
        let last = kept.iter().filter(|area| area.first != area.last).max();
        let mut next =
            self.first_line(sheet, extent, last.copied(), count, reading.count() > LONG_TABLE || reach.is_some());
        for line in &mut lines {
            let area = *line.area.get_or_insert_with(|| {
                let area = next;
                next =
                    Area::new(At::new(area.first.row + 1, area.first.col), At::new(area.first.row + 1, area.last.col));
                area
            });
            self.room.take(sheet, area);
            let parameter = reading.parameter(line.field.key).filter(|_| line.role != Role::Total);
            if parameter.is_none_or(|parameter| role_of(parameter) == Some(line.role)) {
                let location = Location {
                    is_raw: matches!(line.role, Role::Option | Role::Assumed),
                    ..Location::ours(sheet, area.last.col)
                };
                binding.set_cell(line.field.key, line.role == Role::Total, location, area.last.row);
            }
        }
        lines
    }

    fn lines(&self, binding: &Binding, needs: &Needs) -> Vec<Line> {
        let (reading, lang) = (binding.table.reading, self.lang);
        let line = |role, field: &'static Field, label: String| Line {
            role,
            field,
            label: say!(lang, LABELLED, reading.with_currency(field, &label), "").trim_end().to_owned(),
            area: None,
        };
        let mut lines = Vec::new();
        for (parameter, role) in reading
            .inputs
            .parameters
            .iter()
            .flat_map(|parameter| [Role::Option, Role::Assumed, Role::Restated].map(|role| (parameter, role)))
        {
            let (field, is_current) = (parameter.values.field, role_of(parameter) == Some(role));
            // Formulas elsewhere may still read a cell of an earlier run, so it stays, and follows the new source.
            if is_current || self.earlier(reading, role, field.key).is_some() {
                let phrase = match role {
                    Role::Option => FROM_OPTION,
                    Role::Assumed if is_current => ASSUMED,
                    _ => AS_READ,
                };
                lines.push(line(role, field, say!(lang, phrase, field.heading.of(lang))));
            }
        }
        let is_natural = |total: &Total| {
            let first_under = binding.table.results.totals.iter().find(|other| other.field.under == total.field.under);
            reading.outline().total_row.is_some()
                && needs.added_columns.contains(total.field.under)
                && binding
                    .columns
                    .get(total.field.under)
                    .is_some_and(|location| location.sheet == reading.outline().sheet)
                && first_under.is_some_and(|first| first.field == total.field && total.value != Value::Empty)
        };
        for total in binding
            .table
            .results
            .totals
            .iter()
            .filter(|total| needs.added_totals.contains(total.field.key) || is_natural(total))
        {
            let label = labelled(total.field, total.formula.is_some(), lang);
            let is_verdict = matches!(total.value, Value::Bool(_)) && binding.table.results.open_questions > 0;
            let label = if is_verdict { say!(lang, PROVISIONAL, label) } else { label };
            let is_second = reading
                .workings
                .totals
                .iter()
                .any(|users| users.meanings[0].field == total.field && users.section.is_none());
            lines.push(line(Role::Total, total.field, if is_second { say!(lang, RECOMPUTED, label) } else { label }));
        }
        lines
    }

    /// Where `count` new lines start: after those of an earlier run, under the table, or else on its right.
    fn first_line(&self, sheet: usize, extent: Area, last: Option<Area>, count: u32, is_long: bool) -> Area {
        let line = |row: u32, cols: (u32, u32)| Area::new(At::new(row, cols.0), At::new(row, cols.1));
        let fits = |first: &Area| {
            self.room.is_free(sheet, Area::new(first.first, At::new(first.first.row + count, first.last.col)))
        };
        // A label runs leftwards over empty cells. A narrow table has none to spare, so its first column is widened.
        let width = extent.last.col - extent.first.col;
        let columns =
            if width >= 4 { (extent.last.col - 4, extent.last.col) } else { (extent.first.col, extent.first.col + 1) };
        let narrowed = |area: Area| Area::new(At::new(area.last.row, area.last.col - 1), area.last);
        let after_earlier = last.map(|last| line(last.last.row + 1, (last.first.col, last.last.col)));
        let under = Some(line(self.room.foot_of(sheet, extent) + 2, columns)).filter(|_| !is_long);
        let beside = || {
            let band = Area::new(extent.first, At::new(extent.first.row + count, extent.last.col));
            self.room.columns_right_of(sheet, band, 3).map(|first| line(extent.first.row, (first + 1, first + 2)))
        };
        let at_the_end = || {
            line(
                self.book.sheets[sheet].cells.last_row().unwrap_or(0).max(self.room.last_taken_row(sheet)) + 2,
                columns,
            )
        };
        narrowed(after_earlier.into_iter().chain(under).find(fits).or_else(beside).unwrap_or_else(at_the_end))
    }

    pub(super) fn write_lines(&mut self, id: usize, binding: &Binding, lines: &[Line], extent: Area) {
        let (table, sheet) = (binding.table, binding.table.reading.outline().sheet);
        for (line, area) in lines.iter().filter_map(|line| Some((line, line.area?))) {
            let place = Place { sheet, at: area.last };
            if area.first != area.last {
                let runs_left = area.first.col >= extent.first.col + 3 && area.first.col <= extent.last.col;
                let style = if runs_left { looks::LABEL } else { Style::PLAIN };
                self.put(Place { sheet, at: area.first }, Content::Value(line.label.as_str().into()), Look::Own(style));
                if !runs_left {
                    self.widen(sheet, area.first.col, line.label.chars().count() as f64 + 1.0);
                }
            }
            match (
                table.results.total(line.field.key).filter(|_| line.role == Role::Total),
                table.reading.parameter(line.field.key),
            ) {
                (Some(total), _) => {
                    let format = number_format(total.field, [&total.value], Scale::SAME);
                    self.write_total(binding, total, place, Scale::SAME, Look::Own(looks::TOTAL.formatted(format)));
                }
                (_, Some(parameter)) => self.write_parameter(binding, parameter, line.role, place),
                _ => {}
            }
            self.mark(
                id,
                line.role,
                line.field.key,
                sheet,
                area,
                if area.first == area.last { "" } else { &line.label },
            );
        }
    }

    pub(super) fn write_total(&mut self, binding: &Binding, total: &Total, place: Place, scale: Scale, look: Look) {
        let bound = total.formula.as_ref().map(|formula| binding.bind(formula, Destination::on(place.sheet, 0)));
        let text = bound.and_then(|bound| binding.text(&bound, 0, &total.value, scale));
        let cached = total
            .value
            .number()
            .map_or_else(|| displayed(total.field, &total.value, self.lang), |number| scale.number(number).into());
        self.widen(
            place.sheet,
            place.at.col,
            looks::width_for([&cached], number_format(total.field, [&total.value], scale)),
        );
        self.put_result(place, text, cached, look);
        if !total.field.measure.is_numeric() {
            let colours = looks::verdict(Area::cell(place.at), self.lang);
            self.edit(place.sheet).highlights.extend(colours);
        }
    }

    fn write_parameter(&mut self, binding: &Binding, parameter: &Parameter, role: Role, place: Place) {
        let (values, value) = (&parameter.values, parameter.value().clone());
        let reference = |sheet: usize, area: Area| Expr::Name(binding.prefix(sheet, place.sheet) + &area.anchored());
        let is_current = role_of(parameter) == Some(role);
        let formula = match (&parameter.source, role) {
            (Source::Option, Role::Option) | (Source::Assumed(None), Role::Assumed) => None,
            // It gives way as soon as the user types the real one beside their own label.
            (Source::Assumed(Some((sheet, area))), Role::Assumed) => {
                let typed = |function| Expr::call(function, [reference(*sheet, *area)]);
                Some(
                    either(typed("COUNT").by(BinaryOp::Eq, Expr::number(1.0)), typed("SUM"), cleaning::literal(&value))
                        .to_string(),
                )
            }
            (Source::Cell(own) | Source::Inline(own), Role::Restated) if is_current => {
                let cell = reference(own.sheet, Area::cell(own.at));
                let by_class = matches!(values.field.measure, Measure::Choice(_)).then(cleaning::not_available);
                Some(cleaning::cleaned(&cell, values, 0, None, by_class.as_ref()).to_string())
            }
            _ => {
                let own = binding.table.variable(Group::Parameters, values.field).into();
                binding.text(&binding.bind(&own, Destination::on(place.sheet, 0)), 0, &value, Scale::SAME)
            }
        };
        let format = number_format(values.field, [&value], Scale::SAME);
        let style = if formula.is_none() || role == Role::Assumed && is_current { looks::INPUT } else { looks::CELL };
        self.widen(place.sheet, place.at.col, looks::width_for([&value], format));
        // A bad value that the user typed over ours stays for them to mend.
        if formula.is_some() && role != Role::Assumed || !matches!(value, Value::Error(_)) {
            let content =
                formula.map_or(Content::Value(value.clone()), |text| Content::Formula { text, cached: value });
            self.put(place, content, Look::Own(Style { align: Align::Right, ..style.formatted(format) }));
        }
    }
}

/// The cell of ours that a parameter needs, if it needs one.
fn role_of(parameter: &Parameter) -> Option<Role> {
    let is_choice = matches!(parameter.values.field.measure, Measure::Choice(_));
    match &parameter.source {
        Source::Option if own_cell(parameter).is_some_and(|own| own.values.cleaned.is_empty()) => None,
        Source::Option => Some(Role::Option),
        Source::Assumed(_) => Some(Role::Assumed),
        Source::Inline(_) => Some(Role::Restated),
        Source::Cell(_) if !parameter.values.cleaned.is_empty() && !is_choice => Some(Role::Restated),
        _ => None,
    }
}

phrases! {
    PROVISIONAL: "{0} (provisional)", "{0} (provisoire)";
    FROM_OPTION: "{0}, from an option", "{0}, d'après une option";
    ASSUMED: "{0}, assumed", "{0}, par hypothèse";
}
