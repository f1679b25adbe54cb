//! The cells around a finding, much as the user's spreadsheet shows them.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::recognise::{of_format, plain_text};
use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Value, Workbook, calendar, column_name};
use crate::wording::{Lang, Shown, figure, fixed, shortened};

const ROWS_ABOVE: u32 = 3;
const ROWS: u32 = 9;
const COLUMNS: u32 = 12;
const LEAST_COLUMNS: u32 = 4;
/// The day after 31 December 9999.
const END_OF_DATES: f64 = 2_958_466.0;

#[derive(Serialize)]
pub struct Excerpt {
    sheet: String,
    columns: Vec<String>,
    /// Each one's number and cells.
    rows: Vec<(u32, Vec<Seen>)>,
    /// The first marked cell, and its formula or its whole value.
    focus: (String, String),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Seen {
    text: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_number: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_marked: bool,
}

impl Excerpt {
    /// The headings and the first column of `table` stay in view, as under frozen panes.
    pub fn of(book: &Workbook, sheet: usize, marked: Area, table: Option<Area>, lang: Lang) -> Self {
        let (cells, At { row, col }) = (&book.sheets[sheet].cells, marked.first);
        let top = row.saturating_sub(ROWS_ABOVE);
        let rows: BTreeSet<u32> = (top..(top + ROWS).min(MAX_ROWS)).chain(table.map(|area| area.first.row)).collect();
        let widest = rows.iter().filter_map(|row| Some(cells.row(*row).last()?.col)).max().unwrap_or(0);
        let end = widest.max(col).max(LEAST_COLUMNS).min((col + COLUMNS / 2).max(COLUMNS - 1)).min(MAX_COLUMNS - 1);
        let cols: BTreeSet<u32> =
            (end.saturating_sub(COLUMNS - 1)..=end).chain(table.map(|area| area.first.col)).collect();
        let seen = |at: At| {
            let text = cells.get(at).map_or(String::new(), |cell| match (&cell.value, &cell.formula) {
                (Value::Empty, Some(formula)) => shortened(&format!("={formula}")),
                (value, _) => formatted(value, book.number_format(cell), book.date_offset(), lang),
            });
            Seen { text, is_number: cells.value(at).number().is_some(), is_marked: marked.contains(at) }
        };
        let content = cells.get(marked.first).map(|cell| match &cell.formula {
            Some(formula) => format!("={formula}"),
            None => plain_text(&cell.value).into_owned(),
        });
        Self {
            sheet: book.sheets[sheet].name.clone(),
            columns: cols.iter().map(|col| column_name(*col)).collect(),
            rows: rows
                .iter()
                .map(|&row| (row + 1, cols.iter().map(|&col| seen(At::new(row, col))).collect()))
                .collect(),
            focus: (marked.first.to_string(), content.unwrap_or_default()),
        }
    }
}

/// A value under an Excel number format, whose decimals it keeps. Dates are always written year first.
pub fn formatted(value: &Value, code: &str, date_offset: f64, lang: Lang) -> String {
    let Value::Number(number) = *value else { return shortened(&plain_text(value)) };
    let (format, minutes) = (of_format(code), (number * 1440.0).round() as i64);
    let is_day = (0.0..END_OF_DATES).contains(&number);
    let is_percent = code.split('"').step_by(2).any(|unquoted| unquoted.replace("\\%", "").contains('%'));
    match format.decimals {
        _ if format.date && is_day => {
            let (day, time) = (calendar::written(minutes / 1440 + date_offset as i64), minutes % 1440);
            if time == 0 { day } else { format!("{day} {:02}:{:02}", time / 60, time % 60) }
        }
        _ if format.clock && is_day => format!("{}:{:02}", minutes / 60, minutes % 60),
        Some(decimals) if is_percent => fixed(lang, number * 100.0, (decimals - 2).max(0) as usize) + " %",
        Some(decimals @ 0..) if number.abs() < 1e15 => fixed(lang, number, decimals as usize),
        _ => figure(lang, number, Shown::Plain),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_the_look_of_their_format() {
        for (number, code, text) in [
            (0.97126, "0.0%", "97,1 %"),
            (12.0, "0\"%\"", "12"),
            (1234.567, "#,##0.00", "1234,57"),
            (0.25, "General", "0,25"),
            (45_292.0, "dd/mm/yyyy", "2024-01-01"),
            (45_292.75, "dd/mm/yyyy hh:mm", "2024-01-01 18:00"),
            (1.5, "[h]:mm", "36:00"),
            (-1e300, "dd/mm/yyyy", "-1e300"),
        ] {
            assert_eq!(formatted(&number.into(), code, 0.0, Lang::Fr), text, "{code}");
        }
    }
}
