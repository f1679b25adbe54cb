//! Lists and writes a table's labelled cells: its totals, and the parameters that have no cell of the user's.

use super::binding::{Binding, Destination, number_format};
use super::cleaning::{self, either};
use super::columns::{AS_READ, RECOMPUTED};
use super::needs::{Needs, own_cell};
use super::{Annotation, looks};
use crate::recognise::field::{Field, Measure};
use crate::recognise::{Parameter, Scale, Source};
use crate::sheet::formula::{BinaryOp, Expr, Group};
use crate::sheet::marks::{Mark, Role};
use crate::sheet::plan::{Content, Look};
use crate::sheet::style::{Align, Style};
use crate::sheet::{Area, Place, Value};
use crate::tables::page::labelled;
use crate::tables::{Total, displayed};
use crate::wording::{LABELLED, phrases, say};

/// A label and its value.
pub struct Line {
    pub role: Role,
    pub field: &'static Field,
    pub label: String,
    /// Its sheet, and from the label to the value. One cell alone is a total on the user's own row of totals.
    pub cells: Option<(usize, Area)>,
}

impl Annotation<'_> {
    pub(super) fn lines(&self, binding: &Binding, needs: &Needs, lifted: &[Mark]) -> Vec<Line> {
        let (reading, lang) = (binding.table.reading, self.lang);
        let line = |role, field: &'static Field, label: String| Line {
            role,
            field,
            label: say!(lang, LABELLED, reading.with_scenario(&reading.with_currency(field, &label)), "")
                .trim_end()
                .to_owned(),
            cells: None,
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
            let was_lifted = lifted.iter().any(|mark| (mark.role, &*mark.key) == (role, field.key));
            if is_current || was_lifted || self.earlier(reading, role, field.key).is_some() {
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

    pub(super) fn write_lines(&mut self, id: usize, binding: &Binding, lines: &[Line], extent: Area) {
        let table = binding.table;
        for (line, (sheet, area)) in lines.iter().filter_map(|line| Some((line, line.cells?))) {
            let place = Place { sheet, at: area.last };
            if area.first != area.last {
                let is_beside = sheet == table.reading.outline().sheet;
                let runs_left = is_beside && area.first.col >= extent.first.col + 3 && area.last.col <= extent.last.col;
                let style = if is_beside { looks::LABEL } else { Style::PLAIN };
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
                    self.name_total(table, total.field, place);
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
            match self.own_sheets.get_mut(&place.sheet) {
                Some(own) => own.highlights.extend(colours),
                None => self.edit(place.sheet).highlights.extend(colours),
            }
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
pub(super) fn role_of(parameter: &Parameter) -> Option<Role> {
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
