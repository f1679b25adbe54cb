//! A label and its value: `Fleet size: | 20`, `N = 20`, or a label with its value under it.

use super::field::{Field, Measure};
use super::numbers;
use super::scan::{Scan, holds_figure};
use super::units::{self, Unit};
use super::vocabulary::{Level, Sense, suits};
use super::words::{known_phrases, tokens};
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
    /// Other figures on its row that could be meant, as for several years.
    pub others: Vec<At>,
    /// A run of values stands under it.
    pub is_column_heading: bool,
}

fn is_sign(cell: &Cell) -> bool {
    cell.value.text().is_some_and(|text| text.trim().chars().all(|c| ":=<>≤≥→".contains(c)))
}

impl Label {
    fn new(place: Place, text: &str, senses: Vec<Sense>) -> Self {
        Self {
            place,
            text: text.to_owned(),
            senses,
            position: Position::Cell(place.at),
            has_figure: false,
            is_punctuated: text.ends_with([':', '=', '?']),
            is_column_heading: false,
            others: Vec::new(),
        }
    }

    /// A number that the user has said the meaning of is its own label.
    pub fn of_answer(scan: &Scan, place: Place) -> Option<Self> {
        scan.grid(place.sheet).get(place.at).filter(|cell| holds_figure(cell))?;
        let label = Self::new(place, &place.at.to_string(), scan.senses("", place).to_vec());
        (!label.senses.is_empty()).then_some(Self { has_figure: true, ..label })
    }

    /// Any words, with the senses that are only guesses too.
    pub fn of_any_words(scan: &Scan, sheet: usize, at: At) -> Option<Self> {
        let (place, whole) = (Place { sheet, at }, scan.words(sheet, at)?.trim());
        let has_number = |(head, rest): &(&str, &str)| head.ends_with([':', '=']) && numbers::parse(rest).is_some();
        let inline = inline_splits(whole).into_iter().find(has_number);
        let text = inline.map_or(whole, |(head, _)| head.trim());
        let guesses = scan.vocabulary.counted_in(text).iter().map(|sense| Sense { level: Level::Loose, ..*sense });
        let mut label = Self::new(place, text, scan.senses(text, place).iter().copied().chain(guesses).collect());
        match inline {
            Some((_, rest)) => label.set_inline(scan, rest, true),
            None => label.find_value(scan),
        }
        (text.chars().any(char::is_alphabetic)
            && units::parse(text).is_none_or(|unit| matches!(unit, Unit::Pieces | Unit::Usage(_))))
        .then_some(label)
    }

    /// The cell that holds its value.
    pub fn value_place(&self) -> Place {
        Place { at: if let Position::Cell(at) = self.position { at } else { self.place.at }, ..self.place }
    }

    pub fn read(scan: &Scan, sheet: usize, at: At) -> Option<Self> {
        let text = scan.grid(sheet).value(at).text()?.trim();
        let firm = |text: &str| -> Vec<Sense> {
            scan.senses(text, Place { sheet, at }).iter().filter(|sense| sense.level > Level::Loose).copied().collect()
        };
        let inline =
            inline_splits(text).into_iter().map(|(head, rest)| (head, rest, firm(head))).find(|(.., n)| !n.is_empty());
        let mut label = Self::new(Place { sheet, at }, text, firm(text));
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
            if !is_commented {
                label.set_inline(scan, rest, has_figure);
            }
        } else {
            label.find_value(scan);
        }
        Some(label).filter(|label| !label.senses.is_empty())
    }

    fn set_inline(&mut self, scan: &Scan, value: &str, has_figure: bool) {
        (self.position, self.has_figure, self.is_column_heading) = (Position::Inline(value.into()), has_figure, false);
        self.complete_usages(scan, numbers::parse(value).and_then(|typed| typed.unit));
    }

    /// `unit` stands with the value.
    fn complete_usages(&mut self, scan: &Scan, unit: Option<Unit>) {
        for sense in self.senses.iter_mut().filter(|sense| matches!(sense.field.measure, Measure::Usage(_))) {
            *sense = unit.map_or(*sense, |unit| scan.vocabulary.usage_in(*sense, unit));
        }
        self.senses.retain(|sense| !sense.lacks_period());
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
            cell.value.text().is_some_and(|text| {
                text.trim_end().ends_with(':') || !scan.senses(text, Place { sheet, at }).is_empty()
            })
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
        let after = (value.col + 1..=value.col + REACH).map(|col| At::new(at.row, col));
        let figures: Vec<At> =
            [value].into_iter().chain(after.take_while(|at| value.row == at.row && figure_at(*at))).collect();
        let selected = selected(scan, sheet, &figures);
        self.position = Position::Cell(selected.unwrap_or(value));
        self.has_figure = figure_at(value);
        self.others = if selected.is_some() { Vec::new() } else { figures[1..].to_vec() };
        let unit_after: Option<Unit> =
            scan.words(sheet, At::new(value.row, value.col + figures.len() as u32)).and_then(units::parse);
        for sense in &mut self.senses {
            sense.unit = sense.unit.or(unit_before.or(unit_after).filter(|unit| suits(sense.field.measure, *unit)));
        }
        let in_cell = grid
            .get(value)
            .and_then(|cell| cell.value.text().map_or(scan.format(cell).unit, |text| numbers::parse(text)?.unit));
        self.complete_usages(
            scan,
            unit_before.or(unit_after).or(in_cell.filter(|unit| !matches!(unit, Unit::Factor(_)))),
        );
    }
}

/// Of several figures in a row, the one whose formula picks among the others, or whose heading says that it is the one.
fn selected(scan: &Scan, sheet: usize, figures: &[At]) -> Option<At> {
    let picks = |at: &&At| {
        let formula = scan.grid(sheet).get(**at).and_then(|cell| cell.formula.as_deref());
        formula.is_some_and(|text| {
            ["INDEX(", "CHOOSE(", "LOOKUP(", "IF(", "IFS(", "SWITCH("].iter().any(|name| text.contains(name))
        }) && {
            let read = scan.precedents(Place { sheet, at: **at });
            figures
                .iter()
                .filter(|other| read.iter().any(|(index, area)| *index == sheet && area.contains(**other)))
                .count()
                > 1
        }
    };
    let is_said = |at: &&At| {
        let heading = (at.row.saturating_sub(20)..at.row).rev().find_map(|row| scan.words(sheet, At::new(row, at.col)));
        heading.is_some_and(|text| SELECTED.are_in(&tokens(text)))
    };
    let among = || figures.iter().filter(|_| figures.len() > 1);
    among().find(picks).or_else(|| among().find(is_said)).copied()
}

known_phrases! {
    SELECTED: "selected|chosen|used|in use|active|live|retenu|retenue|choisi|choisie|utilisé|utilisée|actif|gewählt|seleccionado";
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
