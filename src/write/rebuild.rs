//! A plain xlsx file made from the model, for the formats that cannot be patched.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::cells::{self, Markup, bounds, fits};
use super::columns::PADDING;
use super::schema::{WORKBOOK, WORKSHEET};
use super::sink::Sink;
use super::styles::is_general;
use super::workbook::{self, Host};
use super::xml::Element;
use super::{Result, WriteError, donor};
use crate::sheet::{At, Cell, DefinedName, MAX_COLUMNS, MAX_ROWS, Sheet, Value, Workbook};

const DEFAULT_WIDTH: usize = 9;
/// Longer text is a title or a remark, which may run over its neighbours.
const MAX_TEXT_WIDTH: usize = 40;
/// `General` rounds a number to fit its column, and shows no more than this.
const GENERAL_WIDTH: usize = 11;

pub fn as_xlsx(book: &Workbook) -> Result<Vec<u8>> {
    let blank = donor::blank(book.sheets.iter().map(|sheet| (sheet.name.as_str(), sheet.hidden)))?;
    let mut host = Host::open(&blank)?;
    let mut styles = HashMap::new();
    for (index, sheet) in book.sheets.iter().enumerate() {
        let part = host.sheet_link(index).ok_or_else(|| WriteError::unwritable("a sheet is missing"))?.part;
        let mut root = host.package.tree(&part)?;
        let used = bounds(sheet.cells.iter().map(|(at, _)| at)).filter(|area| fits(area.last));
        root.section("dimension", WORKSHEET).set("ref", used.unwrap_or_default());
        add_columns(&mut root, book, sheet);
        cells::merge(&mut root, &sheet.merged);
        let mut sink = Sink::start(part.clone(), &root);
        write_rows(&mut sink, sheet, |cell| {
            *styles.entry(cell.format).or_insert_with(|| {
                let style = host.styles.variant(0, Some(book.number_format(cell)));
                if book.is_struck(cell) { host.styles.struck(style) } else { style }
            })
        })?;
        host.package.put(&part, sink.finish(&root)?);
    }
    add_names(&mut host, book);
    if book.dates_from_1904 {
        host.root.section("workbookPr", WORKBOOK).set("date1904", 1);
    }
    for (is_set, setting, value) in [
        (book.manual_calculation, "calcMode", "manual"),
        (book.iterates, "iterate", "1"),
        (book.rounds_to_display, "fullPrecision", "0"),
    ] {
        if is_set {
            host.root.section("calcPr", WORKBOOK).set(setting, value);
        }
    }
    host.finish()
}

fn write_rows(sink: &mut Sink, sheet: &Sheet, mut style_of: impl FnMut(&Cell) -> u32) -> Result<()> {
    let arrays: HashMap<_, _> = sheet.arrays.iter().map(|area| (area.first, *area)).collect();
    let mut hidden = sheet.hidden_rows.iter().cloned().flatten().take_while(|row| *row < MAX_ROWS).peekable();
    let mut rows = sheet.cells.rows(0..=u32::MAX).peekable();
    let markup = Markup("");
    loop {
        let next = [rows.peek().map(|(row, _)| *row), hidden.peek().copied()];
        let Some(row) = next.into_iter().flatten().min() else { return Ok(()) };
        markup.start_row(&mut sink.xml, row);
        sink.xml.push_str(if hidden.next_if_eq(&row).is_some() { " hidden=\"1\">" } else { ">" });
        for cell in rows.next_if(|(other, _)| *other == row).map_or(&[][..], |(_, cells)| cells) {
            let at = At::new(row, cell.col);
            let formula = cell.formula.as_deref().filter(|text| !text.is_empty());
            let formula = formula.map(|text| (text, arrays.get(&at).copied()));
            markup.cell(&mut sink.xml, at, style_of(cell), formula, &cell.value)?;
        }
        markup.end_row(&mut sink.xml);
        sink.drain()?;
    }
}

fn add_columns(root: &mut Element, book: &Workbook, sheet: &Sheet) {
    let mut columns: BTreeMap<u32, (usize, bool)> = BTreeMap::new();
    for (_, cells) in sheet.cells.rows(0..=u32::MAX) {
        // Text alone on its row has room to run over.
        for cell in cells.iter().filter(|cell| cells.len() > 1 || cell.value.text().is_none()) {
            let needed = shown_width(&cell.value, book.number_format(cell)) + 1;
            if needed > DEFAULT_WIDTH {
                let (width, _) = columns.entry(cell.col).or_default();
                *width = needed.max(*width);
            }
        }
    }
    for col in sheet.hidden_columns.iter().cloned().flatten().take_while(|col| *col < MAX_COLUMNS) {
        columns.entry(col).or_insert((DEFAULT_WIDTH, true)).1 = true;
    }
    for (col, (width, hidden)) in columns.range(..MAX_COLUMNS) {
        let column = Element::new("col").with("min", col + 1).with("max", col + 1);
        let column = column.with("width", (*width).min(250) as f64 + PADDING).with("customWidth", 1);
        root.section("cols", WORKSHEET).push(if *hidden { column.with("hidden", 1) } else { column });
    }
}

/// In characters, erring on the wide side: a number that does not fit shows as `####`.
fn shown_width(value: &Value, format: &str) -> usize {
    let number = match value {
        Value::Text(text) => return text.chars().take(MAX_TEXT_WIDTH).count(),
        Value::Number(number) => number,
        _ => return 0,
    };
    let digits = number.abs().max(1.0).log10() as usize + 1 + usize::from(*number < 0.0);
    if is_general(format) {
        return if number.fract() == 0.0 { digits.min(GENERAL_WIDTH + 1) } else { GENERAL_WIDTH };
    }
    let pattern = format.split(';').map(|section| section.chars().count()).max().unwrap_or(0);
    if format.contains(['0', '#', '?']) {
        let whole = digits + if format.contains('%') { 2 } else { 0 };
        pattern + if format.contains("E+") { 1 } else { whole + whole / 3 }
    } else {
        // A date or a time. The names of months and days are longer than their codes.
        pattern + 2 + 5 * ["mmmm", "dddd"].iter().filter(|name| format.contains(**name)).count()
    }
}

fn add_names(host: &mut Host, book: &Workbook) {
    let mut seen = HashSet::new();
    for defined @ DefinedName { name, scope, formula } in &book.names {
        let is_sound =
            is_valid_name(name) && !formula.is_empty() && scope.is_none_or(|index| index < book.sheets.len());
        if is_sound && seen.insert((name.to_lowercase(), *scope)) {
            host.define(workbook::entry(defined));
        }
    }
}

/// xls lists its newer functions as names, and other formats allow names that xlsx does not.
fn is_valid_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || "_\\".contains(first))
        && name
            .chars()
            .all(|character| !character.is_ascii() || character.is_alphanumeric() || "_.\\?".contains(character))
        && !name.starts_with("_xlfn.")
        && At::parse(name).is_none()
}
