//! The rows under a header: which are items, which are totals or titles, and where the table ends.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::field::NAME;
use super::header::Header;
use super::line::{Line, LineReader, number_in};
use super::scan::{Scan, plain_text};
use super::summing::Summing;
use super::units::Unit;
use crate::sheet::{Cell, MAX_ROWS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TotalRow {
    pub row: u32,
    /// How many items stand above it.
    pub after: usize,
    pub summing: Summing,
    /// It says "Total", so that empty cells in it are waiting for totals.
    pub is_labelled: bool,
    /// As in "Total (k€)".
    pub unit: Option<Unit>,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    pub rows: Vec<u32>,
    pub total_rows: Vec<TotalRow>,
    /// Rows of words among the items.
    pub titles: Vec<u32>,
    pub repeated_headers: Vec<u32>,
    /// Rows that hold numbers in the table's columns, and are not counted.
    pub partial_rows: Vec<u32>,
    /// Items that the user said to leave out.
    pub ignored_rows: Vec<u32>,
}

impl Body {
    /// Makes items of rows that did not look like any.
    pub fn take_as_items(&mut self, rows: &[u32]) {
        self.rows.extend(rows);
        self.rows.sort_unstable();
        self.rows.dedup();
        self.titles.retain(|row| !rows.contains(row));
        self.partial_rows.retain(|row| !rows.contains(row));
        self.total_rows.retain(|total| !rows.contains(&total.row));
        self.total_rows.iter_mut().for_each(|total| total.after = self.rows.partition_point(|row| *row < total.row));
    }
}

/// `starts_table` tells whether a row is the header of some table.
pub fn read(scan: &Scan, header: &Header, starts_table: &dyn Fn(u32) -> bool) -> Body {
    let reader = LineReader::new(scan, header);
    sort(&reader, &lines(&reader, starts_table))
}

/// Every row down to the next table, with what it looks like on its own.
fn lines(reader: &LineReader, starts_table: &dyn Fn(u32) -> bool) -> Vec<(u32, Line)> {
    let (header, mut lines) = (reader.header.area, Vec::<(u32, Line)>::new());
    // Since the last item: whether a total or a label has come, and how many empty rows.
    let (mut closed, mut blank_rows, mut has_items) = (false, 0, false);
    let mut sums = vec![[0.0; 2]; reader.inputs.len()];
    for (row, cells) in reader.scan.grid(reader.header.sheet).rows(header.last.row + 1..=MAX_ROWS) {
        let from = cells.partition_point(|cell| cell.col < header.first.col);
        let cells = &cells[from..cells.partition_point(|cell| cell.col <= header.last.col)];
        if cells.iter().all(Cell::is_blank) {
            continue;
        }
        blank_rows += row - lines.last().map_or(header.last.row, |(row, _)| *row) - 1;
        let is_apart = closed || blank_rows > 0;
        let line = reader.line(row, cells, &sums, is_apart);
        match line {
            Line::SameHeader if has_items && (closed || blank_rows > 1) => break,
            Line::Words if has_items && is_apart => break,
            Line::Words | Line::Title | Line::Label | Line::Partial(false) if starts_table(row) => break,
            Line::Label => closed = true,
            Line::Sums(summing, ..) => {
                closed |= summing == Summing::Total;
                sums.iter_mut().for_each(|[section, _]| *section = 0.0);
            }
            Line::Partial(true) if is_apart && has_items => {}
            Line::Full | Line::Partial(true) => {
                (closed, blank_rows, has_items) = (false, 0, true);
                for ((headed, _), sums) in reader.inputs.iter().zip(&mut sums).filter(|((_, is_needed), _)| *is_needed)
                {
                    let number = reader.cell(row, headed.col).and_then(number_in).unwrap_or(0.0);
                    sums.iter_mut().for_each(|sum| *sum += number);
                }
            }
            _ => {}
        }
        lines.push((row, line));
    }
    lines
}

/// Settles the doubtful rows by their neighbours.
fn sort(reader: &LineReader, lines: &[(u32, Line)]) -> Body {
    let name = |row: u32| Some(plain_text(&reader.cell(row, reader.name_col?)?.value).into_owned());
    let names = OnceCell::new();
    // A log's row that has lost its figures still bears its machine's name.
    let is_known_machine = |row: u32| {
        let full = || lines.iter().filter(|(_, line)| *line == Line::Full).filter_map(|(row, _)| name(*row));
        reader.header.schema.inputs.iter().any(|field| field.key == NAME && !field.optional)
            && name(row).is_some_and(|name| names.get_or_init(|| full().collect::<HashSet<_>>()).contains(&name))
    };
    let last_full = lines.iter().rposition(|(_, line)| *line == Line::Full);
    // The last row of the unbroken run of items and titles.
    let (mut body, mut run_end) = (Body::default(), reader.header.area.last.row);
    for (index, &(row, line)) in lines.iter().enumerate() {
        let (follows, is_inside) = (run_end + 1 == row, last_full.is_some_and(|last| index < last));
        let is_label = || name(row).is_some_and(|name| name.trim_end().ends_with(':'));
        let is_item = match line {
            Line::Full => true,
            Line::Partial(true) => {
                let is_named = reader.name_col.is_none() || name(row).is_some();
                let filled = reader.inputs.iter().filter(|(headed, _)| reader.cell_of(row, headed).is_some()).count();
                let is_mostly_there = is_named && filled > 1 && 2 * filled >= reader.inputs.len();
                !is_label() && (is_inside || follows && (is_named || filled > 2) || is_mostly_there)
            }
            Line::Words | Line::Partial(false) => {
                !is_label() && (follows || lines.get(index + 1) == Some(&(row + 1, Line::Full))) && name(row).is_some()
            }
            Line::Title => (follows || is_inside) && is_known_machine(row),
            _ => false,
        };
        match line {
            Line::Full | Line::Partial(true) if reader.scan.is_ignored(reader.header.row_place(row)) => {
                body.ignored_rows.push(row)
            }
            _ if is_item => body.rows.push(row),
            Line::Sums(summing, is_labelled, unit) => {
                body.total_rows.push(TotalRow { row, after: body.rows.len(), summing, is_labelled, unit });
            }
            Line::Partial(true) if !is_label() => body.partial_rows.push(row),
            Line::SameHeader if is_inside => body.repeated_headers.push(row),
            Line::Title | Line::Words | Line::Partial(_) if is_inside || follows => body.titles.push(row),
            _ => {}
        }
        if is_item || follows && body.titles.last() == Some(&row) {
            run_end = row;
        }
    }
    body
}
