//! What one row under a header looks like, on its own.

use super::field::{Measure, NAME};
use super::header::{Header, HeaderColumn};
use super::labels::Label;
use super::numbers;
use super::scan::{Scan, holds_figure, plain_text};
use super::summing::{self, Summing, Sureness};
use super::units::{self, Unit};
use super::vocabulary::{Level, unit_of};
use super::words::{is_placeholder, key};
use crate::sheet::{Area, At, Cell, MAX_ROWS, Place};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line {
    /// All that an item needs is there.
    Full,
    /// Some inputs are there, and whether one is a figure.
    Partial(bool),
    /// Whether words say so, and the unit that they give.
    Sums(Summing, bool, Option<Unit>),
    Label,
    Title,
    /// Nothing but formulas that wait for an item, dashes, units or the columns' numbers.
    Filler,
    SameHeader,
    /// Words across the columns of numbers.
    Words,
}

pub struct LineReader<'a> {
    pub scan: &'a Scan<'a>,
    pub header: &'a Header,
    /// Every input but the name, and whether an item needs it.
    pub inputs: Vec<(&'a HeaderColumn, bool)>,
    pub name_col: Option<u32>,
}

/// What a row holds in the input columns.
#[derive(Default)]
struct Tally {
    filled: usize,
    figures: usize,
    words: usize,
    needed: usize,
    needed_figures: usize,
    is_lacking: bool,
    /// A needed cell is the sum of those above it.
    is_sum: bool,
}

impl<'a> LineReader<'a> {
    pub fn new(scan: &'a Scan<'a>, header: &'a Header) -> Self {
        let counted =
            header.inputs.iter().filter(|headed| headed.sense.field.key != NAME && !headed.sense.field.is_unused);
        let is_needed =
            |headed: &HeaderColumn| header.schema.is_needed(headed.sense.field.key) && !headed.sense.field.optional;
        Self {
            scan,
            header,
            inputs: counted.map(|headed| (headed, is_needed(headed))).collect(),
            name_col: header.input(NAME).map(|headed| headed.col),
        }
    }

    /// A cell that shows something.
    pub fn cell(&self, row: u32, col: u32) -> Option<&Cell> {
        let place = Place::new(self.header.sheet, row, col);
        let gives_blank = || self.scan.evaluator.value(place).is_ok_and(|value| value.is_blank());
        let is_void = |cell: &&Cell| cell.value.is_blank() && (cell.formula.is_none() || gives_blank());
        self.scan.grid(place.sheet).get(place.at).filter(|cell| !is_void(cell))
    }

    /// An input's cell. Of a run of periods, the first with a figure, or else with anything.
    pub fn cell_of(&self, row: u32, headed: &HeaderColumn) -> Option<&Cell> {
        let mut cells = headed.cols().iter().filter_map(|&col| self.cell(row, col));
        let first = cells.next()?;
        Some(if headed.periods.is_none() || holds_figure(first) {
            first
        } else {
            cells.find(|cell| holds_figure(cell)).unwrap_or(first)
        })
    }

    fn tally(&self, row: u32, sums: &[[f64; 2]]) -> Tally {
        let mut tally = Tally::default();
        for ((headed, is_needed), sums) in self.inputs.iter().zip(sums) {
            let (field, cell) = (headed.sense.field, self.cell_of(row, headed));
            let is_figure = cell.is_some_and(|cell| match (field.measure.is_numeric(), field.sniff) {
                (true, _) => holds_figure(cell),
                (false, Some(test)) => field.measure == Measure::Text && *is_needed && test(&plain_text(&cell.value)),
                (false, None) => false,
            });
            let is_word = |cell: &Cell| cell.value.text().is_some_and(|text| !is_placeholder(text));
            tally.filled += usize::from(cell.is_some());
            tally.figures += usize::from(is_figure) * headed.cols().len().min(2);
            tally.words += usize::from(field.measure.is_numeric() && !is_figure && cell.is_some_and(is_word));
            if *is_needed {
                let is_sum =
                    |number: f64| sums.iter().any(|sum| *sum != 0.0 && (number - sum).abs() <= 1e-3 * sum.abs());
                tally.is_lacking |= cell.is_none();
                tally.needed += 1;
                tally.needed_figures += usize::from(is_figure);
                tally.is_sum |= cell.and_then(number_in).is_some_and(is_sum);
            }
        }
        tally
    }

    /// `sums` are those of each input over its section and over the table. `is_apart` from the last item.
    pub fn line(&self, row: u32, cells: &[Cell], sums: &[[f64; 2]], is_apart: bool) -> Line {
        let tally = self.tally(row, sums);
        // A label has one figure beside it, or two on a row of totals.
        let has_figures =
            tally.needed_figures >= tally.needed.max(2) || tally.needed_figures == tally.needed && tally.figures > 2;
        let is_plain_item = !tally.is_lacking && has_figures;
        let is_label = |cell: &Cell| self.is_label(At::new(row, cell.col), !tally.is_lacking, is_apart);
        if is_apart && self.is_anothers_label(row, cells) || !is_plain_item && cells.iter().any(is_label) {
            return Line::Label;
        }
        let unnamed = self.name_col.is_some_and(|col| self.cell(row, col).is_none());
        let holds_result =
            || self.header.results.iter().any(|headed| self.cell(row, headed.col).is_some_and(holds_figure));
        match self.sums(row, cells, &tally, unnamed) {
            Some(line) => line,
            None if is_apart && self.is_worked_out(row) => Line::Sums(Summing::Other, false, None),
            None if tally.needed_figures == 0 && self.repeats_header(row) => Line::SameHeader,
            None if tally.figures == 0 && cells.iter().all(is_unit_or_dash) || self.numbers_the_columns(row, cells) => {
                Line::Filler
            }
            None if tally.figures > 0 && !tally.is_lacking => Line::Full,
            None if tally.figures == 0
                && (tally.words > 1 || tally.words == 1 && tally.filled == self.inputs.len() && !unnamed) =>
            {
                Line::Words
            }
            None if tally.filled > 0 => Line::Partial(tally.figures > 0),
            None if cells.iter().all(|cell| cell.is_blank() || cell.formula.is_some()) => Line::Filler,
            None if holds_result() => Line::Sums(if unnamed { Summing::Total } else { Summing::Other }, false, None),
            None => Line::Title,
        }
    }

    fn sums(&self, row: u32, cells: &[Cell], tally: &Tally, unnamed: bool) -> Option<Line> {
        let header = self.header.area;
        let above =
            Area { first: At::new(header.last.row + 1, header.first.col), last: At::new(row - 1, header.last.col) };
        let objects = &self.scan.book.sheets[self.header.sheet].table_objects;
        let own_table = objects.iter().find(|table| table.area.overlaps(header)).map(|table| table.name.as_str());
        let by_formula = |cell: &Cell| summing::by_formula(cell, above, own_table);
        // Totals may head the items.
        let below = Area::new(At::new(row + 1, header.first.col), At::new(MAX_ROWS - 1, header.last.col));
        if row == header.last.row + 1
            && tally.is_lacking
            && cells.iter().any(|cell| summing::by_formula(cell, below, None) == Some(Summing::Total))
        {
            return Some(Line::Sums(Summing::Other, false, None));
        }
        let of_inputs = self
            .inputs
            .iter()
            .filter(|(_, is_needed)| *is_needed)
            .find_map(|(headed, _)| by_formula(self.cell(row, headed.col)?));
        // An input may be estimated from the rows above, among others that are typed.
        let is_typed = |(headed, _): &(&HeaderColumn, bool)| {
            self.cell(row, headed.col).is_some_and(|cell| cell.formula.is_none() && holds_figure(cell))
        };
        let is_named_total = self
            .name_col
            .and_then(|col| self.cell(row, col)?.value.text())
            .is_some_and(|name| summing::by_words(name).is_some_and(|(_, sureness)| sureness != Sureness::Possible));
        let of_inputs =
            of_inputs.filter(|_| tally.is_lacking || unnamed || is_named_total || !self.inputs.iter().any(is_typed));
        let in_margin = || self.scan.words(self.header.sheet, At::new(row, header.first.col.checked_sub(1)?));
        // In an item's row, "Average" may be its criticality: only its name, or what comes first, can say what it is.
        let may_say = |cell: &&Cell| {
            tally.is_lacking
                || of_inputs.is_some()
                || Some(cell.col) == self.name_col
                || unnamed && cell.col == cells[0].col
                || self.name_col.is_none() && cell.col == header.first.col
        };
        let texts = cells
            .iter()
            .filter(may_say)
            .filter_map(|cell| cell.value.text())
            .take(3)
            .chain((unnamed || tally.is_lacking).then(in_margin).flatten());
        let said = texts.into_iter().find_map(|text| Some((summing::by_words(text)?, text)));
        let is_no_item = tally.is_lacking || of_inputs.is_some();
        let is_last = || self.inputs.iter().all(|(headed, _)| self.cell(row + 1, headed.col).is_none());
        let is_likely = || tally.filled == 1 && above.rows().count() > 1 && is_last();
        match said {
            Some(((summing, sureness), text))
                if sureness == Sureness::Sure
                    || is_no_item
                    || tally.is_sum
                    || sureness == Sureness::Likely && is_likely() =>
            {
                Some(Line::Sums(summing, true, unit_of(text).filter(|unit| matches!(unit, Unit::Money(_)))))
            }
            _ if of_inputs.is_some() || is_no_item && (unnamed || tally.needed_figures == 0) => {
                of_inputs.or_else(|| cells.iter().find_map(by_formula)).map(|summing| Line::Sums(summing, false, None))
            }
            _ => None,
        }
    }

    /// Each needed input is a formula over other rows under the header, so the row holds a result.
    fn is_worked_out(&self, row: u32) -> bool {
        let Header { sheet, area: header, .. } = *self.header;
        let is_another_row = |(other, area): &(usize, Area)| {
            *other == sheet
                && area.first.row > header.last.row
                && !area.rows().contains(&row)
                && header.columns().contains(&area.first.col)
        };
        let mut needed = self
            .inputs
            .iter()
            .filter(|(_, is_needed)| *is_needed)
            .filter_map(|(headed, _)| self.cell(row, headed.col))
            .peekable();
        needed.peek().is_some()
            && needed.all(|cell| self.scan.precedents(Place::new(sheet, row, cell.col)).iter().any(is_another_row))
    }

    /// 1, 2, 3… straight under the header, as in printed forms.
    fn numbers_the_columns(&self, row: u32, cells: &[Cell]) -> bool {
        let is_its_rank =
            |(rank, cell): (u32, &Cell)| number_in(cell).is_some_and(|number| number.abs() == f64::from(rank));
        row == self.header.area.last.row + 1 && cells.len() >= 5 && (1..).zip(cells).all(is_its_rank)
    }

    /// In a row that could be an item, or among the items' names, only a sure name makes a label.
    fn is_label(&self, at: At, could_be_item: bool, is_apart: bool) -> bool {
        let schema = self.header.schema;
        let Some(text) = self.scan.grid(self.header.sheet).value(at).text() else { return false };
        let is_name = Some(at.col) == self.name_col;
        if could_be_item && !is_name && at.col != self.header.area.first.col && !text.contains(':') {
            return false;
        }
        Label::read(self.scan, self.header.sheet, at).is_some_and(|label| {
            let is_sure =
                |level| level >= Level::Strong || label.is_punctuated || !could_be_item && (is_apart || !is_name);
            let mut senses = label.senses.iter().filter(|sense| is_sure(sense.level));
            !label.is_column_heading
                && (label.has_figure || label.is_punctuated)
                && senses.any(|sense| schema.parameters.contains(&sense.field) || schema.totals.contains(&sense.field))
        })
    }

    /// A label and one value, which in a narrow table would pass for an item: it may be the next table's parameter.
    fn is_anothers_label(&self, row: u32, cells: &[Cell]) -> bool {
        let [first, value] = cells.iter().filter(|cell| !cell.is_blank()).collect::<Vec<_>>()[..] else { return false };
        let Some(text) = first.value.text().filter(|text| holds_figure(value) && summing::by_words(text).is_none())
        else {
            return false;
        };
        let is_parameter = |field| self.scan.vocabulary.schemas.iter().any(|schema| schema.parameters.contains(&field));
        let senses = self.scan.senses(text, Place::new(self.header.sheet, row, first.col));
        text.trim_end().ends_with(':')
            || senses.iter().any(|sense| sense.level >= Level::Strong && is_parameter(sense.field))
    }

    fn repeats_header(&self, row: u32) -> bool {
        let text = |row, col| self.scan.words(self.header.sheet, At::new(row, col)).map(key);
        self.header.area.rows().any(|header_row| {
            let same = |headed: &HeaderColumn| text(row, headed.col) == text(header_row, headed.col);
            self.header.inputs.iter().all(same)
                && self.header.inputs.iter().any(|headed| text(row, headed.col).is_some())
        })
    }
}

/// As on a row of units, or a rule of dashes.
fn is_unit_or_dash(cell: &Cell) -> bool {
    let is_dashes = |text: &str| text.chars().all(|c| "-–—=_ ()[]".contains(c));
    cell.is_blank() || cell.value.text().is_some_and(|text| is_dashes(text) || units::parse(text).is_some())
}

pub fn number_in(cell: &Cell) -> Option<f64> {
    cell.value.number().or_else(|| numbers::parse(cell.value.text()?)?.smaller())
}
