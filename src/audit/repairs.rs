//! Mends a wrong formula's references one way at a time. The way that makes it right names the fault.

use super::consequences::precedents;
use super::judge::{Flaw, Judged, StandIns};
use super::mistakes::{APPROXIMATION, ODD_HELPER, OLD_PARAMETER, SHORT_RANGE, SLIPPED_ANCHOR, WRONG_ROW, Why};
use super::series::Series;
use crate::recognise::Column;
use crate::sheet::formula::{self, Evaluator, Expr, Reference};
use crate::sheet::{Area, At, Place, Value, Workbook};
use crate::wording::{Lang, Shown, figure, phrases, say};

pub struct Mender<'a> {
    pub book: &'a Workbook,
    pub right: &'a StandIns,
    /// Reads right values in every result cell.
    pub evaluator: &'a Evaluator<'a>,
    pub lang: Lang,
}

/// A cell between the inputs and a result, with what it shows and what it should.
pub struct OddHelper {
    pub place: Place,
    pub found: Option<f64>,
    pub expected: f64,
    pub why: Why,
}

fn references(expr: &Expr) -> Vec<Reference> {
    let mut all = Vec::new();
    expr.walk(&mut |node| match node {
        Expr::Reference(reference) if !all.contains(reference) => all.push(reference.clone()),
        _ => {}
    });
    all
}

fn moving(expr: &Expr, area_of: impl Fn(&Reference) -> Option<Area>) -> Expr {
    expr.rewritten(&mut |node| match node {
        Expr::Reference(reference) => {
            Expr::Reference(Reference { area: area_of(&reference).unwrap_or(reference.area), ..reference })
        }
        other => other,
    })
}

impl Mender<'_> {
    fn gives_right(&self, series: &Series, cell: &Judged, value: Result<Value, impl Sized>) -> bool {
        let number = value.ok().and_then(|value| value.number());
        number.is_some_and(|number| series.agree(series.scale(cell.index).quantity(number), cell.expected))
    }

    pub fn explain(&self, series: &Series, cell: &Judged) -> Option<Why> {
        let expr = formula::parse(self.book.cell(cell.place)?.formula.as_deref()?).ok()?;
        let is_right = |mended: &Expr| {
            *mended != expr && self.gives_right(series, cell, self.evaluator.expression(mended, cell.place, &|_| None))
        };
        let (reading, all) = (series.table.reading, references(&expr));
        let sheet_of = |reference: &Reference| {
            reference.sheet.as_deref().map_or(Some(cell.place.sheet), |name| self.book.sheet_index(name))
        };
        let parameters: Vec<_> = reading
            .inputs
            .parameters
            .iter()
            .filter_map(|parameter| Some((parameter.source.place()?, parameter)))
            .collect();

        for reference in
            all.iter().filter(|reference| reference.area.first == reference.area.last && reference.fixed != [true; 4])
        {
            let At { row, col } = reference.area.first;
            let in_line = parameters.iter().filter(|(place, _)| {
                Some(place.sheet) == sheet_of(reference) && (place.at.row == row || place.at.col == col)
            });
            for (place, _) in in_line {
                if is_right(&moving(&expr, |other| (other == reference).then_some(Area::cell(place.at)))) {
                    return Some(Why::new(
                        &SLIPPED_ANCHOR,
                        say!(self.lang, IN_PLACE_OF, reference.area, place.at.anchored()),
                    ));
                }
            }
        }
        if let Some((_, why)) =
            on_own_row(self.book, series, cell.place, &expr, self.lang).filter(|(mended, _)| is_right(mended))
        {
            return Some(why);
        }
        let items = series.section.clone().unwrap_or(0..reading.count());
        let (top, bottom) = (reading.outline().rows[items.start], reading.outline().rows[items.end - 1]);
        let whole = |reference: &Reference| {
            let Area { first, last } = reference.area;
            let is_short = (first.row < last.row || series.is_total())
                && first.row <= bottom
                && last.row >= top
                && (first.row > top || last.row < bottom);
            is_short.then(|| Area::new(At::new(top, first.col), At::new(bottom, last.col)))
        };
        if is_right(&moving(&expr, whole)) {
            let (short, whole) = all.iter().find_map(|reference| Some((reference.area, whole(reference)?)))?;
            return Some(Why::new(&SHORT_RANGE, say!(self.lang, IN_PLACE_OF, short, whole)));
        }
        for periods in reading.inputs.columns.iter().filter(|column| column.periods.is_some()).map(Column::cols) {
            let all_periods = Area::new(
                At { col: periods[0], ..cell.place.at },
                At { col: periods[periods.len() - 1], ..cell.place.at },
            );
            let is_short = |reference: &Reference| {
                reference.area.first != reference.area.last && reference.area.overlaps(all_periods)
            };
            if is_right(&moving(&expr, |reference| is_short(reference).then_some(all_periods))) {
                let short = all.iter().find(|reference| is_short(reference))?;
                return Some(Why::new(&SHORT_RANGE, say!(self.lang, IN_PLACE_OF, short.area, all_periods)));
            }
        }
        typed_numbers(&expr).into_iter().find_map(|typed| {
            parameters.iter().find_map(|(place, parameter)| {
                let value = Expr::number(parameter.value().number()?);
                let mended = expr.rewritten(&mut |node| if node == Expr::number(typed) { value.clone() } else { node });
                is_right(&mended).then(|| {
                    Why::new(
                        &OLD_PARAMETER,
                        say!(self.lang, IN_PLACE_OF, figure(self.lang, typed, Shown::Plain), place.at.anchored()),
                    )
                })
            })
        })
    }

    /// A formula like its neighbour's that is within 2 % of the distance to 0 or 1, as A^n is for n units in series.
    pub fn approximation(&self, series: &Series, cell: &Judged) -> Option<Why> {
        let Some(Flaw::Formula(Some(gives))) = cell.flaw else { return None };
        let shape = |place: &Place| Some(formula::shape(self.book.cell(*place)?.formula.as_deref()?, place.at));
        let neighbour = series.places.get(if cell.index == 0 { 1 } else { cell.index - 1 })?;
        let is_close = (gives - cell.expected).abs() < 0.02 * cell.expected.min(1.0 - cell.expected);
        (series.field.measure.is_probability() && is_close && shape(neighbour) == shape(&cell.place))
            .then(|| Why::new(&APPROXIMATION, ""))
    }

    /// A cell of the same row that the formula reads, and that would make it right if it were like its neighbours.
    pub fn odd_helper(&self, series: &Series, cell: &Judged, is_known: &dyn Fn(Place) -> bool) -> Option<OddHelper> {
        let rows = &series.table.reading.outline().rows;
        let is_beside =
            |place: &Place| place.sheet == cell.place.sheet && place.at.row == cell.place.at.row && !is_known(*place);
        let read_by = |place: Place| {
            let cells =
                precedents(self.book, self.evaluator, place).into_iter().filter(|(_, area)| area.first == area.last);
            cells.map(|(sheet, area)| Place { sheet, at: area.first }).filter(is_beside).collect::<Vec<_>>()
        };
        let mut helpers = if series.is_total() { Vec::new() } else { read_by(cell.place) };
        helpers.extend(helpers.clone().into_iter().flat_map(read_by));
        let neighbours = [cell.index.wrapping_sub(1), cell.index + 1, cell.index.wrapping_sub(2), cell.index + 2];
        helpers.into_iter().rev().find_map(|place| {
            let own = self.book.cell(place);
            neighbours.iter().filter_map(|&item| rows.get(item)).find_map(|&row| {
                let from = At::new(row, place.at.col);
                let model = self.book.cell(Place { at: from, ..place })?.formula.as_deref()?;
                let own_shape = own.and_then(|own| own.formula.as_deref()).map(|own| formula::shape(own, place.at));
                let like = (own_shape != Some(formula::shape(model, from))).then(|| formula::parse(model).ok())??;
                let expected = self
                    .evaluator
                    .expression(&moving(&like, |reference| Some(reference.copied(from, place.at))), place, &|_| None)
                    .ok()?;
                let mended = |at: Place| if at == place { Some(expected.clone()) } else { self.right.get(at) };
                let result =
                    Evaluator::recalculating(self.book).with_overrides(&mended, &self.right.empty).formula(cell.place);
                let cause = if own_shape.is_some() { &ODD_HELPER } else { &super::mistakes::TYPED_OVER };
                let (found, why) = (
                    self.evaluator.value(place).ok().and_then(|value| value.number()),
                    Why::new(cause, say!(self.lang, COMPARE, from)),
                );
                self.gives_right(series, cell, result).then_some(OddHelper {
                    place,
                    found,
                    expected: expected.number()?,
                    why,
                })
            })
        })
    }
}

/// An item's formula with each reference to another row of its table brought back to its own.
pub fn on_own_row(book: &Workbook, series: &Series, place: Place, expr: &Expr, lang: Lang) -> Option<(Expr, Why)> {
    let (reading, row) = (series.table.reading, place.at.row);
    let is_off_row = |reference: &Reference| {
        let at = reference.area.first;
        let is_near = (reading.outline().header.last.row..=reading.outline().area.last.row + 1).contains(&at.row)
            && at.row != row;
        let is_parameter = || {
            reading.inputs.parameters.iter().any(|parameter| parameter.source.place() == Some(Place { at, ..place }))
        };
        let is_merged =
            || book.sheets[place.sheet].merged.iter().any(|area| area.first == at && area.rows().contains(&row));
        is_near && at == reference.area.last && reference.sheet.is_none() && !is_parameter() && !is_merged()
    };
    let off_row: Vec<String> = references(expr)
        .iter()
        .filter(|reference| is_off_row(reference))
        .map(|reference| reference.area.to_string())
        .collect();
    let mended =
        moving(expr, |reference| is_off_row(reference).then(|| Area::cell(At::new(row, reference.area.first.col))));
    (!series.is_total() && !off_row.is_empty())
        .then(|| (mended, Why::new(&WRONG_ROW, say!(lang, ON_ROW, off_row.join(", "), row + 1))))
}

/// The numbers typed in a formula, 0 and 1 aside.
pub fn typed_numbers(expr: &Expr) -> Vec<f64> {
    let mut numbers = Vec::new();
    expr.walk(&mut |node| match node {
        Expr::Constant(Value::Number(number)) if ![0.0, 1.0].contains(number) && !numbers.contains(number) => {
            numbers.push(*number)
        }
        _ => {}
    });
    numbers
}

phrases! {
    IN_PLACE_OF: "{0} in place of {1}", "{0} au lieu de {1}";
    ON_ROW: "{0}, on row {1}", "{0}, à la ligne {1}";
    COMPARE: "compare with {0}", "comparez avec {0}";
}
