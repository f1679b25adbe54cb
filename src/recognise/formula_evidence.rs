//! What the sheet's own Poisson formulas say that its columns and labelled cells are, in any language.
//!
//! They only fill in what the headings leave unsaid. A formula may be wrong, and the audit must be able to say so.

use super::field::{Field, Measure, PoissonRoles};
use super::line::number_in;
use super::products::{Product, ProductReader, is_conversion};
use super::scan::{Scan, Told};
use super::units::{self, Unit};
use super::vocabulary::{Level, Sense, unit_of};
use super::words::tokens;
use super::{harmless, usage_words};
use crate::sheet::formula::{self, BinaryOp, Expr};
use crate::sheet::marks::Role;
use crate::sheet::{At, Cell, Place, Value};

const MOST_FORMULAS_A_SHEET: usize = 16;
const HOURS: [f64; 5] = [1.0, 24.0, 168.0, 730.0, 8760.0];

pub fn of(scan: &Scan) -> Vec<Told> {
    let Some(roles) = scan.vocabulary.schemas.iter().find_map(|schema| schema.poisson) else { return Vec::new() };
    let has_poisson = |cell: &Cell| cell.formula.as_ref().is_some_and(|text| text.contains("POISSON"));
    let mut told = Vec::new();
    for sheet in 0..scan.book.sheets.len() {
        let grid = scan.grid(sheet);
        let is_ours = |at: At| {
            scan.marks.iter().any(|mark| mark.role == Role::Filled && mark.sheet == sheet && mark.area.contains(at))
        };
        let tops = grid.iter().filter(|(at, cell)| {
            has_poisson(cell) && at.row > 0 && !grid.get(At::new(at.row - 1, at.col)).is_some_and(has_poisson)
        });
        for (at, cell) in tops.take(MOST_FORMULAS_A_SHEET).filter(|(at, _)| !is_ours(*at)) {
            let is_heading = |row: &u32| scan.words(sheet, At::new(*row, at.col)).is_some();
            let heading_row = (at.row.saturating_sub(3)..at.row).rev().find(is_heading);
            let expr = cell.formula.as_ref().and_then(|text| formula::parse(text).ok());
            if let Some((heading_row, expr)) = heading_row.zip(expr) {
                let mut witness = Witness { scan, roles, formula: Place { sheet, at }, heading_row, told: &mut told };
                witness.hear(&expr);
            }
        }
    }
    told
}

/// One formula, on the first row of its column.
struct Witness<'a> {
    scan: &'a Scan<'a>,
    roles: &'static PoissonRoles,
    formula: Place,
    heading_row: u32,
    told: &'a mut Vec<Told>,
}

impl<'a> Witness<'a> {
    fn is_in_row(&self, cell: Place) -> bool {
        (cell.sheet, cell.at.row) == (self.formula.sheet, self.formula.at.row)
    }

    /// The heading over a cell of the row, or the label beside any other.
    fn text(&self, cell: Place) -> Option<&'a str> {
        let scan = self.scan;
        let words = |row: u32, col: u32| scan.words(cell.sheet, At::new(row, col)).map(str::trim);
        let is_name = |text: &&str| {
            units::parse(text).is_none_or(|unit| matches!(unit, Unit::Pieces | Unit::Usage(_)))
                || text.len() == 1 && *text != "h"
        };
        if self.is_in_row(cell) {
            return (self.heading_row.saturating_sub(1)..=self.heading_row)
                .rev()
                .find_map(|row| words(row, cell.at.col).filter(is_name));
        }
        let left = (cell.at.col.saturating_sub(4)..cell.at.col).rev().find_map(|col| words(cell.at.row, col));
        left.or_else(|| words(cell.at.row.checked_sub(1)?, cell.at.col))
    }

    fn firm(&self, cell: Place) -> Vec<Sense> {
        let senses = self.text(cell).map(|text| self.scan.vocabulary.senses(text));
        let is_firm = |sense: &&Sense| sense.level > Level::Loose && sense.field.measure.is_numeric();
        senses.iter().flat_map(|senses| senses.iter().filter(is_firm)).copied().collect()
    }

    fn sense(&self, cell: Place, field: &Field) -> Option<Sense> {
        let senses = self.scan.vocabulary.senses(self.text(cell)?);
        senses.iter().find(|sense| sense.field == field).copied()
    }

    fn row(&self) -> impl Iterator<Item = Place> + use<'a> {
        let Place { sheet, at } = self.formula;
        self.scan.grid(sheet).row(at.row).iter().map(move |cell| Place::new(sheet, at.row, cell.col))
    }

    /// Whether some heading of the row surely names the field.
    fn is_taken(&self, field: &Field) -> bool {
        self.row().any(|cell| self.sense(cell, field).is_some_and(|sense| sense.level > Level::Loose))
    }

    fn numbers(&self, cell: Place) -> Vec<f64> {
        let rows = cell.at.row..cell.at.row + if self.is_in_row(cell) { 20 } else { 1 };
        let cells = rows.map_while(|row| self.scan.grid(cell.sheet).get(At::new(row, cell.at.col)));
        let mut numbers: Vec<f64> = cells.filter_map(number_in).collect();
        numbers.sort_by(f64::total_cmp);
        numbers
    }

    fn is_count(&self, cell: Place) -> bool {
        let numbers = self.numbers(cell);
        !numbers.is_empty() && numbers.iter().all(|number| *number >= 1.0 && number.fract() == 0.0)
    }

    fn tell(&mut self, cell: Place, sense: Sense) {
        let Some(text) = self.text(cell) else { return };
        let usual = self.sense(cell, sense.field);
        let sense = Sense { unit: usual.and_then(|usual| usual.unit).or(sense.unit), ..sense };
        let is_firm = usual.is_some_and(|usual| usual.level > Level::Loose);
        let is_news = !is_firm || usual.is_some_and(|usual| usual.unit != sense.unit);
        let is_told = self.told.iter().any(|told| told.text == text && told.formula.sheet == self.formula.sheet);
        if is_news && !is_told {
            self.told.push(Told { text: text.to_owned(), sense, formula: self.formula, holds_elsewhere: !is_firm });
        }
    }

    fn hear(&mut self, expr: &Expr) {
        let mut arguments = None;
        expr.walk(&mut |node| match node {
            Expr::Call(name, all) if name.starts_with("POISSON") && all.len() == 3 => {
                _ = arguments.get_or_insert(all.clone())
            }
            _ => {}
        });
        let Some(arguments) = arguments else { return };
        let roles = self.roles;
        let is_input = |cell: Place| {
            [roles.life, roles.wait, roles.units, roles.demand, roles.stock, roles.fleet]
                .iter()
                .any(|field| self.sense(cell, field).is_some())
        };
        // Whatever its heading, the cell given as the mean is no input.
        let given = match (&arguments[1], &self.scan.evaluator.precedents(&arguments[1], self.formula)[..]) {
            (Expr::Reference(_), &[(sheet, area)]) => Some(Place { sheet, at: area.first }),
            _ => None,
        };
        let reader = ProductReader { scan: self.scan, is_known: &|cell| Some(cell) != given && is_input(cell) };
        // A fill rate is P(X ≤ s − 1).
        let stock = match &arguments[0] {
            Expr::Binary(BinaryOp::Sub, stock, one) if **one == Expr::number(1.0) => stock,
            stock => stock,
        };
        let is_fill_rate = *stock != arguments[0];
        let whole = ProductReader { scan: self.scan, is_known: &|_| true };
        let (stock, mean) = (whole.of_expr(stock, self.formula), reader.of_expr(&arguments[1], self.formula));
        let is_cumulative = self.scan.evaluator.expression(&arguments[2], self.formula, &|_| None);
        let is_cumulative = is_cumulative.is_ok_and(|value| [Value::Bool(true), Value::Number(1.0)].contains(&value));
        let Some(&[(stock, 1)]) = stock.as_ref().map(|stock| &stock.factors[..]) else { return };
        let Some(mean) = mean.filter(|_| is_cumulative && self.is_in_row(stock)) else { return };
        let mistaken = given.filter(|cell| self.is_in_row(*cell) && is_input(*cell) && !self.is_taken(roles.mean));
        if self.hear_mean(&mean).is_none() {
            return;
        }
        mistaken.into_iter().for_each(|cell| self.tell(cell, sure(roles.mean, None)));
        if !self.is_taken(roles.stock) {
            self.tell(stock, sure(roles.stock, None));
        }
        if matches!(expr, Expr::Call(name, _) if name.starts_with("POISSON"))
            && !is_fill_rate
            && self.firm(self.formula).is_empty()
            && !self.is_taken(roles.result)
        {
            self.tell(self.formula, sure(roles.result, None));
        }
        let priced = |cell: Place| match whole.of_cell(cell)?.factors[..] {
            [(one, 1), (other, 1)] if one == stock || other == stock => Some(if one == stock { other } else { one }),
            _ => None,
        };
        let may_be_price = |cell: &Place| {
            self.is_in_row(*cell)
                && self.firm(*cell).is_empty()
                && self.text(*cell).is_some_and(|text| !harmless::by_words(text))
        };
        if let Some(price) = self.row().filter_map(priced).find(may_be_price).filter(|_| !self.is_taken(roles.price)) {
            // It could be a mass as well.
            self.tell(price, Sense { level: Level::Loose, ..sure(roles.price, None) });
        }
    }

    /// `None` if it is no mean number in resupply.
    fn hear_mean(&mut self, mean: &Product) -> Option<()> {
        let roles = self.roles;
        let (mut constant, mut factors) = (mean.constant, Vec::new());
        for &(cell, power) in &mean.factors {
            // "Hours a day: 24" is part of the constant.
            let names_time = |text: &str| {
                tokens(text).iter().any(|word| word.len() > 2 && matches!(units::parse(word), Some(Unit::Time(_))))
            };
            let modifier = self
                .firm(cell)
                .into_iter()
                .find(|sense| sense.field.is_modifier() && self.sense(cell, roles.wait).is_none());
            let is_calendar = self.text(cell).is_some_and(|text| matches!(self.numbers(cell)[..], [value] if is_conversion(value) && usage_words::said_by(text).is_some_and(|said| !said.speaks_of_use)));
            match self.numbers(cell)[..] {
                // Its unit is part of the constant, and it is none of the roles.
                ref numbers if let Some(sense) = modifier.filter(|_| !is_calendar) => {
                    constant /= match sense.unit {
                        Some(Unit::Usage(usage)) => usage.factor,
                        _ if numbers.iter().any(|number| *number > 1.0) => 0.01,
                        _ => 1.0,
                    }
                }
                [value]
                    if !self.is_in_row(cell)
                        && is_conversion(value)
                        && (is_calendar || self.firm(cell).is_empty() && self.text(cell).is_some_and(names_time)) =>
                {
                    constant *= value.powi(power)
                }
                _ => factors.push((cell, power)),
            }
        }
        let mut take = |field: &Field| {
            let position = factors.iter().position(|(cell, _)| self.sense(*cell, field).is_some())?;
            Some(factors.remove(position))
        };
        let [mut life, demand, mut wait, mut units, fleet] =
            [roles.life, roles.demand, roles.wait, roles.units, roles.fleet].map(&mut take);
        let (mut in_row, mut outside): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|(cell, _)| self.is_in_row(*cell));
        // Its largest values first: a wait before a count.
        let middle =
            |cell: Place| Some(self.numbers(cell)).and_then(|all| all.get(all.len() / 2).copied()).unwrap_or(0.0);
        in_row.sort_by(|one, other| middle(one.0).total_cmp(&middle(other.0)));
        if life.is_none() && demand.is_none() {
            life = in_row.iter().position(|(_, power)| *power < 0).map(|position| in_row.remove(position));
        }
        let has_rate = life.is_some() || demand.is_some();
        let is_timed =
            |(cell, _): &(Place, i32)| self.firm(*cell).iter().any(|sense| sense.field.measure == Measure::Time);
        let has_time_unit = |(cell, _): &(Place, i32)| {
            self.firm(*cell).is_empty() && matches!(self.text(*cell).and_then(unit_of), Some(Unit::Time(_)))
        };
        if wait.is_none() && has_rate && in_row.is_empty() {
            wait = outside.iter().position(has_time_unit).map(|position| outside.remove(position));
        }
        if wait.is_none() && has_rate && in_row.len() <= 2 && !outside.iter().any(is_timed) {
            wait = in_row.pop();
        }
        let is_only_rate = |(cell, _): &(Place, i32)| {
            in_row.len() == 1
                || in_row.len() == 2 && in_row.iter().all(|(other, _)| self.is_count(*other) == (other != cell))
        };
        let unnamed = in_row.iter().position(is_only_rate).filter(|_| !has_rate);
        let rate = life.or(demand).or_else(|| Some(in_row.remove(unnamed?)))?;
        let (wait, _) = wait.filter(|(_, power)| *power == 1)?;
        if let [(cell, 1)] = in_row[..]
            && units.is_none()
            && self.is_count(cell)
            && demand.is_none()
        {
            units = Some((cell, 1));
        }
        let is_one_units =
            life.is_some() || demand.is_none() && (units.is_some() || fleet.is_some() || !outside.is_empty());
        let rate_field = if is_one_units { roles.life } else { roles.demand };
        let named = [(roles.wait, Some(wait)), (rate_field, Some(rate.0)), (roles.units, units.map(|(cell, _)| cell))];
        let is_belied = |(field, cell): &(&Field, Option<Place>)| {
            cell.is_some_and(|cell| {
                self.sense(cell, field).is_none_or(|sense| sense.level == Level::Loose) && self.is_taken(field)
            })
        };
        if named.iter().any(is_belied) {
            return None;
        }
        // With a factor left over, the constant says nothing of the units.
        let is_whole = in_row.len() <= usize::from(units.is_some_and(|units| in_row.contains(&units)));
        let stated = |cell: Place, field| {
            self.sense(cell, field).and_then(|sense| sense.unit).or_else(|| unit_of(self.text(cell)?))
        };
        let (wait_unit, rate_unit) = (stated(wait, roles.wait), stated(rate.0, rate_field));
        let (wait_unit, rate_unit) = is_whole
            .then(|| units_by(constant, wait_unit, rate_unit, rate.1 < 0))
            .flatten()
            .map_or((wait_unit, rate_unit), |(wait, rate)| (Some(wait), Some(rate)));
        self.tell(wait, sure(roles.wait, wait_unit));
        let inverse = self.sense(rate.0, rate_field).map_or(is_one_units && rate.1 > 0, |sense| sense.inverse);
        if inverse == (is_one_units && rate.1 > 0) {
            self.tell(rate.0, Sense { inverse, ..sure(rate_field, rate_unit) });
        }
        units.into_iter().for_each(|(cell, _)| self.tell(cell, sure(roles.units, None)));
        if let ([(cell, 1)], None, true) = (&outside[..], fleet, is_one_units)
            && self.is_count(*cell)
            && self.firm(*cell).is_empty()
            && !self.has_label(roles.fleet)
        {
            self.tell(*cell, sure(roles.fleet, None));
        }
        Some(())
    }

    fn has_label(&self, field: &Field) -> bool {
        let above = self.scan.grid(self.formula.sheet).rows(0..=self.formula.at.row).rev().take(100);
        let mut texts = above.flat_map(|(_, cells)| cells).filter_map(|cell| cell.value.text());
        texts.any(|text| {
            self.scan.vocabulary.senses(text).iter().any(|sense| sense.field == field && sense.level == Level::Strong)
        })
    }
}

fn sure(field: &'static Field, unit: Option<Unit>) -> Sense {
    Sense { field, level: Level::Strong, inverse: false, unit }
}

/// The units of the wait and of the life or rate that make `constant` the right factor. With no factor, one may have been forgotten.
fn units_by(constant: f64, wait: Option<Unit>, rate: Option<Unit>, is_life: bool) -> Option<(Unit, Unit)> {
    let is_close = |one: f64, other: f64| (one / other - 1.0).abs() < 0.02;
    let waits = wait.map_or(HOURS.map(Unit::Time).to_vec(), |unit| vec![unit]);
    let spans = HOURS.into_iter().chain([1e3, 1e6, 1e9]);
    let rates: Vec<Unit> = match rate {
        Some(unit) => vec![unit],
        None => spans.map(|hours| if is_life { Unit::Time(hours) } else { Unit::Rate(1.0 / hours) }).collect(),
    };
    let mut pairs = rates.iter().flat_map(|rate| waits.iter().map(move |wait| (*wait, *rate)));
    let fits = |pair: &(Unit, Unit)| match *pair {
        (Unit::Time(wait), Unit::Time(life)) => is_close(constant, wait / life),
        (Unit::Time(wait), Unit::Rate(rate)) => is_close(constant, wait * rate),
        _ => false,
    };
    pairs.find(fits).filter(|_| constant != 1.0)
}
