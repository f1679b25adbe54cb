//! A label and its value: `Fleet size: | 20`, `N = 20`, or a label with its value under it.

use super::field::{Field, Measure};
use super::numbers;
use super::scan::{Scan, holds_figure};
use super::units::{self, Unit};
use super::vocabulary::{Level, Sense, suits};
use crate::sheet::{Area, At, Cell, Place};

/// How many columns a label may run over before its value, which may stand under a result far to its right.
const REACH: u32 = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Position {
    /// After the label, in its own cell.
    Inline(String),
    Cell(At),
    /// Nothing yet. A value would go somewhere here, most likely in the first cell.
    Empty(Area),
}

#[derive(Clone, Debug)]
pub struct Label {
    pub place: Place,
    pub text: String,
    pub senses: Vec<Sense>,
    pub position: Position,
    pub has_figure: bool,
    /// It ends in `:` or `=`, so it is no title.
    pub is_punctuated: bool,
    /// Other figures follow its value, as for several years.
    pub is_first_of_several: bool,
    /// A run of values stands under it.
    pub is_column_heading: bool,
}

fn is_sign(cell: &Cell) -> bool {
    cell.value.text().is_some_and(|text| text.trim().chars().all(|c| ":=<>≤≥→".contains(c)))
}

impl Label {
    pub fn read(scan: &Scan, sheet: usize, at: At) -> Option<Self> {
        let text = scan.grid(sheet).value(at).text()?.trim();
        let firm = |text: &str| -> Vec<Sense> {
            scan.senses(text, at).iter().filter(|sense| sense.level > Level::Loose).copied().collect()
        };
        let inline =
            inline_splits(text).into_iter().map(|(head, rest)| (head, rest, firm(head))).find(|(.., n)| !n.is_empty());
        let mut label = Self {
            place: Place { sheet, at },
            text: text.to_owned(),
            senses: firm(text),
            position: Position::Cell(at),
            has_figure: false,
            is_punctuated: text.ends_with([':', '=', '?']),
            is_column_heading: false,
            is_first_of_several: false,
        };
        if label.senses.is_empty() {
            let (head, rest, senses) = inline?;
            label = Self { text: head.trim().to_owned(), senses, is_punctuated: true, ..label };
            let has_figure = numbers::parse(rest).is_some();
            if !has_figure {
                label.find_value(scan);
            }
            // Words after the colon are a comment if a figure stands beside them.
            let is_commented =
                label.has_figure && matches!(label.position, Position::Cell(value) if value.row == at.row);
            return Some(if is_commented {
                label
            } else {
                Self { position: Position::Inline(rest.into()), has_figure, is_column_heading: false, ..label }
            });
        }
        label.find_value(scan);
        Some(label)
    }

    pub fn sense(&self, field: &Field) -> Option<Sense> {
        self.senses.iter().find(|sense| sense.field == field).copied()
    }

    fn find_value(&mut self, scan: &Scan) {
        let Place { sheet, at } = self.place;
        let grid = scan.grid(sheet);
        let own = scan.merged_at(sheet, at).unwrap_or(Area::cell(at));
        let reach = Area::new(At::new(at.row, own.last.col + 1), At::new(at.row, own.last.col + REACH));
        let beside = grid.within(reach).find(|(_, cell)| !cell.is_blank() && !is_sign(cell));
        let fits = |cell: &Cell| holds_figure(cell) || self.senses.iter().any(|sense| scan.suits(sense.field, cell));
        let is_own_choice = |cell: &Cell| {
            let mut fields = self.senses.iter().map(|sense| sense.field);
            fields.any(|field| matches!(field.measure, Measure::Choice(_)) && scan.suits(field, cell))
        };
        let is_label = |at: At, cell: &Cell| {
            cell.value.text().is_some_and(|text| text.trim_end().ends_with(':') || !scan.senses(text, at).is_empty())
        };
        let under = At::new(own.last.row + 1, at.col);
        let figure_at = |at: At| grid.get(at).is_some_and(holds_figure);
        let unit_before = beside.and_then(|(_, cell)| units::parse(cell.value.text()?));
        let found = match beside {
            Some((at, cell)) if holds_figure(cell) => Some(at),
            Some((at, _)) if unit_before.is_some() && figure_at(At::new(at.row, at.col + 1)) => {
                Some(At::new(at.row, at.col + 1))
            }
            _ if figure_at(under) => {
                self.is_column_heading = figure_at(At::new(under.row + 1, under.col));
                Some(under)
            }
            // "No" is a verdict here, though it also heads a column of item numbers.
            Some((at, cell)) if is_own_choice(cell) || fits(cell) && !is_label(at, cell) => Some(at),
            // Words where the number should be are the user's value, and a bad one.
            Some((at, cell))
                if !is_label(at, cell) && (self.is_punctuated && at.col < reach.first.col + 3 || at == reach.first) =>
            {
                Some(at)
            }
            _ => None,
        };
        let Some(value) = found else {
            let end = beside.map_or(reach.last.col, |(at, _)| at.col - 1).min(reach.first.col + 2);
            self.position = Position::Empty(Area::new(reach.first, At::new(at.row, end.max(reach.first.col))));
            return;
        };
        self.position = Position::Cell(value);
        self.has_figure = figure_at(value);
        self.is_first_of_several = value.row == at.row && figure_at(At::new(value.row, value.col + 1));
        let unit_after: Option<Unit> = scan.words(sheet, At::new(value.row, value.col + 1)).and_then(units::parse);
        for sense in &mut self.senses {
            sense.unit = sense.unit.or(unit_before.or(unit_after).filter(|unit| suits(sense.field.measure, *unit)));
        }
    }
}

/// The ways to read `Fleet size (N) = 20` as a label and a value.
fn inline_splits(text: &str) -> Vec<(&str, &str)> {
    if text.len() > 120 {
        return Vec::new();
    }
    let at_sign = text
        .char_indices()
        .filter(|(_, c)| ":=≤≥<>".contains(*c))
        .map(|(index, c)| index + c.len_utf8())
        .map(|end| (end, end));
    let at_digit = text.char_indices().find(|(_, c)| c.is_ascii_digit()).map(|(index, _)| (index, index));
    let at_digit =
        at_digit.filter(|(index, _)| text[..*index].ends_with(' ') && text[..*index].split_whitespace().count() > 1);
    let splits =
        at_sign.chain(at_digit).map(|(end, start)| (&text[..end], text[start..].trim_start_matches([' ', '=']).trim()));
    let mut splits: Vec<_> = splits.filter(|(_, rest)| !rest.is_empty()).collect();
    splits.sort_by_key(|(_, rest)| numbers::parse(rest).is_none());
    splits
}
