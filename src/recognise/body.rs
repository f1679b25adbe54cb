//! The rows under a header: which are items, which are totals or titles, and where the table ends.

use std::collections::HashSet;

use super::field::{Measure, NAME};
use super::header::{Header, Taken};
use super::labels::Label;
use super::scan::{Scan, holds_figure, plain_text};
use super::vocabulary::Level;
use super::words::{is_placeholder, key, tokens};
use super::{numbers, units};
use crate::sheet::{Area, At, Cell, MAX_ROWS, Place};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TotalRow {
    pub row: u32,
    /// How many items stand above it.
    pub after: usize,
    /// It calls itself a subtotal, or names a section.
    pub is_partial: bool,
    /// It says "Total", so that empty cells in it are waiting for totals.
    pub is_labelled: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    pub rows: Vec<u32>,
    pub total_rows: Vec<TotalRow>,
    /// Rows of words among the items.
    pub titles: Vec<u32>,
    pub repeated_headers: Vec<u32>,
    /// Rows that hold numbers in the table's columns, and are not counted.
    pub strays: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Line {
    /// All that an item needs is there.
    Full,
    /// Some inputs are there, and whether one is a number.
    Partial(bool),
    Total {
        is_partial: bool,
        is_labelled: bool,
    },
    Label,
    Title,
    /// Nothing but formulas that wait for an item, dashes or units.
    Spare,
    SameHeader,
    /// Words across the columns of numbers.
    Words,
}

struct Reader<'a> {
    scan: &'a Scan<'a>,
    header: &'a Header,
    /// Every input but the name, and whether an item needs it.
    inputs: Vec<(&'a Taken, bool)>,
    name_col: Option<u32>,
    /// Labels may stand left of the table.
    reach: Area,
}

/// `starts_table` tells whether a row is the header of some table.
pub fn read(scan: &Scan, header: &Header, starts_table: &dyn Fn(u32) -> bool) -> Body {
    let counted = header.inputs.iter().filter(|taken| taken.naming.field.key != NAME);
    let is_needed = |taken: &Taken| header.schema.is_needed(taken.naming.field.key) && !taken.naming.field.optional;
    let reader = Reader {
        scan,
        header,
        inputs: counted.map(|taken| (taken, is_needed(taken))).collect(),
        name_col: header.input(NAME).map(|taken| taken.col),
        reach: Area::new(
            At::new(header.area.last.row + 1, header.area.first.col),
            At::new(MAX_ROWS, header.area.last.col),
        ),
    };
    reader.sort(&reader.lines(starts_table))
}

/// For a text that starts a total row: whether it says no more than that, and whether it is a subtotal.
fn total_word(text: &str) -> Option<(bool, bool)> {
    let text = text.trim_start();
    if !text.starts_with(['t', 'T', 's', 'S', 'g', 'G', 'z', 'Z', 'Σ', '∑', 'e', 'E', 'c', 'C', 'o', 'O'])
        || text.len() > 60
    {
        return None;
    }
    let words = tokens(&text.replace(['Σ', '∑'], "total "));
    let is_total =
        |word: &String| ["total", "totaux", "somme", "sum", "summe", "gesamt", "suma", "totale"].contains(&&**word);
    let first = words.first()?.as_str();
    match (first, &words[1..]) {
        ("subtotal" | "soustotal" | "zwischensumme", rest) => Some((rest.is_empty(), true)),
        ("sou" | "sub", [word, rest @ ..]) if is_total(word) => Some((rest.is_empty(), true)),
        ("ensemble" | "cumul" | "overall" | "gesamtsumme", []) => Some((false, false)),
        ("grand", [word]) if is_total(word) => Some((true, false)),
        (_, []) if is_total(&words[0]) => Some((true, false)),
        (_, [word]) if is_total(&words[0]) && word == "general" => Some((true, false)),
        _ => is_total(&words[0]).then_some((false, true)),
    }
}

impl Reader<'_> {
    fn cell(&self, row: u32, col: u32) -> Option<&Cell> {
        let place = Place::new(self.header.sheet, row, col);
        let gives_blank = || self.scan.evaluator.value(place).is_ok_and(|value| value.is_blank());
        let is_void = |cell: &&Cell| cell.value.is_blank() && (cell.formula.is_none() || gives_blank());
        self.scan.grid(place.sheet).get(place.at).filter(|cell| !is_void(cell))
    }

    /// Every row down to the next table, with what it looks like on its own.
    fn lines(&self, starts_table: &dyn Fn(u32) -> bool) -> Vec<(u32, Line)> {
        let mut lines: Vec<(u32, Line)> = Vec::new();
        let (mut closed, mut blank_rows, mut last_item) = (false, 0, self.header.area.last.row);
        let mut sums = vec![[0.0; 2]; self.inputs.len()];
        for (row, cells) in self.scan.grid(self.header.sheet).rows(self.reach.rows()) {
            let from = cells.partition_point(|cell| cell.col < self.reach.first.col);
            let cells = &cells[from..cells.partition_point(|cell| cell.col <= self.reach.last.col)];
            if cells.iter().all(Cell::is_blank) {
                continue;
            }
            let previous = lines.last().map_or(self.header.area.last.row, |(row, _)| *row);
            blank_rows += row - previous - 1;
            let is_apart = blank_rows > 0 || closed;
            let line =
                if is_apart && self.is_anothers_label(row, cells) { Line::Label } else { self.line(row, cells, &sums) };
            let has_items = last_item > self.header.area.last.row;
            let detached = last_item + 1 < row;
            match line {
                Line::SameHeader if has_items && (closed || blank_rows > 1) => break,
                Line::Words if has_items && detached => break,
                Line::Words | Line::Title | Line::Label | Line::Partial(false) if starts_table(row) => break,
                Line::Label => closed = true,
                Line::Total { is_partial, .. } => {
                    closed |= !is_partial;
                    sums.iter_mut().for_each(|[section, _]| *section = 0.0);
                }
                Line::Full | Line::Partial(true) => {
                    (closed, blank_rows, last_item) = (false, 0, row);
                    for ((taken, _), sums) in self.inputs.iter().zip(&mut sums) {
                        let number = self.cell(row, taken.col).and_then(number_in).unwrap_or(0.0);
                        sums.iter_mut().for_each(|sum| *sum += number);
                    }
                }
                _ => {}
            }
            lines.push((row, line));
        }
        lines
    }

    fn line(&self, row: u32, cells: &[Cell], sums: &[[f64; 2]]) -> Line {
        let (mut filled, mut figures, mut words, mut needed, mut needed_figures) = (0, 0, 0, 0, 0);
        let (mut complete, mut summed) = (true, false);
        for ((taken, is_needed), sums) in self.inputs.iter().zip(sums) {
            let field = taken.naming.field;
            let cell = self.cell(row, taken.col);
            let is_figure = cell.is_some_and(|cell| match (field.measure.is_numeric(), field.sniff) {
                (true, _) => holds_figure(cell),
                (false, Some(test)) => field.measure == Measure::Text && *is_needed && test(&plain_text(&cell.value)),
                (false, None) => false,
            });
            let is_word = |cell: &Cell| cell.value.text().is_some_and(|text| !is_placeholder(text));
            filled += usize::from(cell.is_some());
            figures += usize::from(is_figure);
            words += usize::from(field.measure.is_numeric() && !is_figure && cell.is_some_and(is_word));
            if *is_needed {
                complete &= cell.is_some();
                needed += 1;
                needed_figures += usize::from(is_figure);
                let is_sum =
                    |number: f64| sums.iter().any(|sum| *sum != 0.0 && (number - sum).abs() <= 1e-3 * sum.abs());
                summed |= cell.is_some_and(|cell| is_aggregate(cell) || number_in(cell).is_some_and(is_sum));
            }
        }
        let texts = || cells.iter().filter_map(|cell| Some((cell.col, cell.value.text()?)));
        let unnamed = self.name_col.is_some_and(|col| self.cell(row, col).is_none());
        let in_margin = || self.scan.words(self.header.sheet, At::new(row, self.reach.first.col.checked_sub(1)?));
        let says_total = texts()
            .take(3)
            .map(|(_, text)| text)
            .chain(in_margin().filter(|_| unnamed || !complete))
            .find_map(total_word);
        let is_plain_item = complete && needed_figures >= needed.max(2);
        if !is_plain_item && texts().any(|(col, _)| self.is_label(At::new(row, col), complete)) {
            return Line::Label;
        }
        match says_total {
            Some((no_more, is_partial)) if no_more || !complete || summed => {
                return Line::Total { is_partial, is_labelled: true };
            }
            _ if (unnamed || needed_figures == 0) && (!complete || summed) && cells.iter().any(is_aggregate) => {
                return Line::Total { is_partial: false, is_labelled: false };
            }
            _ => {}
        }
        if needed_figures == 0 && self.repeats_header(row) {
            Line::SameHeader
        } else if figures == 0 && cells.iter().all(is_unit_or_dash) {
            Line::Spare
        } else if figures > 0 && complete {
            Line::Full
        } else if figures == 0 && (words > 1 || words == 1 && filled == self.inputs.len() && !unnamed) {
            Line::Words
        } else if filled > 0 {
            Line::Partial(figures > 0)
        } else if cells.iter().all(|cell| cell.is_blank() || cell.formula.is_some()) {
            Line::Spare
        } else if unnamed && self.header.results.iter().any(|taken| self.cell(row, taken.col).is_some_and(holds_figure))
        {
            Line::Total { is_partial: false, is_labelled: false }
        } else {
            Line::Title
        }
    }

    /// In a row that could be an item, only a sure name of a parameter or a total makes a label.
    fn is_label(&self, at: At, could_be_item: bool) -> bool {
        let schema = self.header.schema;
        let Some(text) = self.scan.grid(self.header.sheet).value(at).text() else { return false };
        let is_first = Some(at.col) == self.name_col || at.col == self.reach.first.col;
        if could_be_item && !is_first && !text.contains(':') {
            return false;
        }
        Label::read(self.scan, self.header.sheet, at).is_some_and(|label| {
            let mut namings = label.namings.iter();
            let sure = |level| !could_be_item || label.is_punctuated || level >= Level::Strong;
            !label.is_column_heading
                && (label.has_figure || label.is_punctuated)
                && namings.any(|n| {
                    (schema.parameters.contains(&n.field) || schema.totals.contains(&n.field)) && sure(n.level)
                })
        })
    }

    /// A label and one value, which in a narrow table would pass for an item: it may be the next table's parameter.
    fn is_anothers_label(&self, row: u32, cells: &[Cell]) -> bool {
        let [first, value] = cells.iter().filter(|cell| !cell.is_blank()).collect::<Vec<_>>()[..] else { return false };
        let Some(text) = first.value.text().filter(|text| holds_figure(value) && total_word(text).is_none()) else {
            return false;
        };
        let is_parameter = |field| self.scan.vocabulary.schemas.iter().any(|schema| schema.parameters.contains(&field));
        text.trim_end().ends_with(':')
            || self
                .scan
                .namings(text, At::new(row, first.col))
                .iter()
                .any(|naming| naming.level >= Level::Strong && is_parameter(naming.field))
    }

    fn repeats_header(&self, row: u32) -> bool {
        let text = |row, col| self.scan.words(self.header.sheet, At::new(row, col)).map(key);
        self.header.area.rows().any(|header_row| {
            let same = |taken: &Taken| text(row, taken.col) == text(header_row, taken.col);
            self.header.inputs.iter().all(same) && self.header.inputs.iter().any(|taken| text(row, taken.col).is_some())
        })
    }

    /// Settles the doubtful rows by their neighbours.
    fn sort(&self, lines: &[(u32, Line)]) -> Body {
        let name = |row: u32| Some(plain_text(&self.cell(row, self.name_col?)?.value).into_owned());
        let names = std::cell::OnceCell::new();
        let is_known_name = |row: u32| {
            let full = || lines.iter().filter(|(_, line)| *line == Line::Full).filter_map(|(row, _)| name(*row));
            name(row).is_some_and(|name| names.get_or_init(|| full().collect::<HashSet<_>>()).contains(&name))
        };
        let last_full = lines.iter().rposition(|(_, line)| *line == Line::Full);
        let mut body = Body::default();
        for (index, &(row, line)) in lines.iter().enumerate() {
            let follows = body.rows.last().unwrap_or(&self.header.area.last.row) + 1 == row;
            let is_inside = last_full.is_some_and(|last| index < last);
            let precedes = lines.get(index + 1) == Some(&(row + 1, Line::Full));
            let punctuated = name(row).is_some_and(|name| name.trim_end().ends_with(':'));
            let is_named = self.name_col.is_none() || name(row).is_some();
            let filled = || self.inputs.iter().filter(|(taken, _)| self.cell(row, taken.col).is_some()).count();
            let is_item = match line {
                Line::Full => true,
                Line::Partial(true) => {
                    !punctuated
                        && (is_inside
                            || follows && (is_named || filled() > 2)
                            || is_named && filled() > 1 && 2 * filled() >= self.inputs.len())
                }
                Line::Words | Line::Partial(false) => !punctuated && (follows || precedes) && name(row).is_some(),
                // A log's row that has lost its figures still bears its machine's name.
                Line::Title => {
                    follows
                        && self.header.schema.inputs.iter().any(|f| f.key == NAME && !f.optional)
                        && is_known_name(row)
                }
                _ => false,
            };
            match line {
                _ if is_item => body.rows.push(row),
                Line::Total { is_partial, is_labelled } => {
                    body.total_rows.push(TotalRow { row, after: body.rows.len(), is_partial, is_labelled });
                }
                Line::Partial(true) if !punctuated => body.strays.push(row),
                Line::SameHeader if is_inside => body.repeated_headers.push(row),

                Line::Title | Line::Words | Line::Partial(_) if is_inside || follows => body.titles.push(row),
                _ => {}
            }
        }
        body
    }
}

/// As on a row of units, or a rule of dashes.
fn is_unit_or_dash(cell: &Cell) -> bool {
    cell.is_blank()
        || cell
            .value
            .text()
            .is_some_and(|text| text.chars().all(|c| "-–—=_ ()[]".contains(c)) || units::parse(text).is_some())
}

fn number_in(cell: &Cell) -> Option<f64> {
    cell.value.number().or_else(|| numbers::parse(cell.value.text()?)?.smaller())
}

/// A formula that sums or multiplies a run of rows.
fn is_aggregate(cell: &Cell) -> bool {
    cell.formula.as_deref().is_some_and(|formula| {
        let formula = formula.trim_start_matches(['+', '1', '-']).to_ascii_uppercase();
        let call = ["SUM(", "SUBTOTAL(", "PRODUCT(", "SUMPRODUCT(", "AVERAGE("]
            .iter()
            .find_map(|name| formula.strip_prefix(name));
        call.is_some_and(|arguments| {
            let spans_rows = |text: &str| {
                Area::parse(text)
                    .is_some_and(|area| area.first.row < area.last.row && area.columns().contains(&cell.col))
            };
            arguments.split([',', ')', '*']).any(spans_rows)
                || arguments.contains('[') && !arguments.contains(['@', '#'])
                || formula.starts_with("SUMPRODUCT(") && !arguments.contains('!')
        })
    })
}
