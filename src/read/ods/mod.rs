//! OpenDocument spreadsheets, streamed here because calamine spells out every repeated row and column.

mod cell;
mod formula;
mod number_style;
mod styles;
#[cfg(test)]
mod tests;

use std::mem;

use cell::OpenCell;
use styles::Styles;

use super::collect::{Collector, check_ranges};
use super::package::Package;
use super::xml::{self, Node, Tag};
use super::{Limit, Lookalike, ReadError, Result, limits};
use crate::sheet::formula::Evaluator;
use crate::sheet::{Area, At, Cell, DefinedName, FileFormat, MAX_COLUMNS, MAX_ROWS, Place, Sheet, Value, Workbook};

pub fn read(package: &Package<'_>) -> Result<Workbook> {
    let mut styles = Styles::default();
    if package.has("styles.xml") {
        package.visit("styles.xml", |node| styles.note(node))?;
    }
    let mut content = Content { collector: Collector::new(FileFormat::Ods), styles, table: None, in_body: false };
    package.stream("content.xml", |source| xml::visit(source, |node| content.note(node)))?;
    content.collector.finish().map(without_changed_meanings)
}

/// Some formulas read the same in Excel and give something else, as with a wildcard or an implicit array.
fn without_changed_meanings(mut book: Workbook) -> Workbook {
    let evaluator = Evaluator::trusting(&book);
    let mut changed = Vec::new();
    for (index, sheet) in book.sheets.iter().enumerate() {
        let is_in_doubt = |text: &str| DIFFER_IN_MEANING.iter().any(|call| text.contains(call));
        for (at, cell) in sheet.cells.iter().filter(|(_, cell)| cell.formula.as_deref().is_some_and(is_in_doubt)) {
            let differs = match (&cell.value, evaluator.formula(Place { sheet: index, at })) {
                (Value::Empty | Value::Error(_), _) | (_, Err(_)) => false,
                (Value::Number(saved), Ok(Value::Number(new))) => (saved - new).abs() > 1e-6 * saved.abs() + 1e-12,
                (Value::Number(_) | Value::Bool(_), Ok(Value::Number(_) | Value::Bool(_))) => false,
                (saved, Ok(new)) => *saved != new,
            };
            changed.extend(differs.then(|| (index, at.row, Cell { formula: None, ..cell.clone() })));
        }
    }
    drop(evaluator);
    book.unread_formulas += changed.len();
    for (sheet, row, cell) in changed {
        book.sheets[sheet].arrays.retain(|array| array.first != At::new(row, cell.col));
        book.sheets[sheet].cells.put(row, cell);
    }
    book
}

const DIFFER_IN_MEANING: [&str; 8] =
    ["COUNTIF", "SUMIF", "AVERAGEIF", "MAXIFS", "MINIFS", "MATCH(", "LOOKUP(", "SUMPRODUCT("];

struct Content {
    collector: Collector,
    styles: Styles,
    table: Option<Table>,
    in_body: bool,
}

impl Content {
    fn note(&mut self, node: Node<'_>) -> Result<()> {
        match (node, &mut self.table) {
            (Node::Open(tag), _) if tag.name == "body" => self.in_body = true,
            (node, _) if !self.in_body => self.styles.note(node)?,
            (Node::Open(tag), _) if matches!(tag.name, "named-range" | "named-expression") => self.define_name(tag)?,
            (Node::Close("table"), table) => {
                if let Some(table) = table.take() {
                    self.collector.end_sheet(table.sheet)?;
                }
            }
            (node, Some(table)) => {
                let noted = table.note(node, &mut self.styles, &mut self.collector);
                noted.map_err(|error| error.in_sheet(&table.sheet.name))?;
            }
            (Node::Open(tag), None) => self.open_outside_tables(tag)?,
            _ => {}
        }
        Ok(())
    }

    fn open_outside_tables(&mut self, tag: &Tag<'_>) -> Result<()> {
        match tag.name {
            "text" => return Err(Lookalike::Word.into()),
            "presentation" | "drawing" => return Err(Lookalike::Presentation.into()),
            "null-date" => self.collector.book.dates_from_1904 = tag.text("date-value").starts_with("1904-01-01"),
            // A table named `'file'#Sheet` is the cache of a link to another file.
            "table" if tag.get("name").is_some_and(|name| name.starts_with('\'') && name.contains("'#")) => tag.skip(),
            "table" => {
                let hidden = self.styles.hides_table(&tag.text("style-name"));
                let sheet = Sheet { name: tag.text("name"), hidden, ..Sheet::default() };
                self.table = Some(Table { sheet, ..Table::default() });
            }
            "calculation-settings" => self.collector.book.rounds_to_display = tag.flag("precision-as-shown"),
            "iteration" => self.collector.book.iterates = tag.is("status", "enable"),
            "spreadsheet" | "named-expressions" => {}
            _ => tag.skip(),
        }
        Ok(())
    }

    /// A name that cannot be read stays as `#REF!`, lest a name of wider scope be taken for it.
    fn define_name(&mut self, tag: &Tag<'_>) -> Result<()> {
        let source = tag.get("cell-range-address").map_or_else(|| tag.text("expression"), |range| format!("[{range}]"));
        let base = formula::cell_of(&tag.text("base-cell-address")).unwrap_or_default();
        let formula = formula::translate(&source, base).unwrap_or_else(|| "#REF!".into());
        let (name, scope) =
            (DefinedName::allowed(&tag.text("name")), self.table.as_ref().map(|_| self.collector.book.sheets.len()));
        self.collector.count_text((size_of::<DefinedName>() + name.len() + formula.len()) as u64)?;
        self.collector.book.names.push(DefinedName { name, scope, formula });
        Ok(())
    }
}

#[derive(Default)]
struct Table {
    sheet: Sheet,
    /// The default format of each run of columns, with the column after the run.
    column_formats: Vec<(u32, u32)>,
    /// The place of the next cell.
    at: At,
    row_repeats: u32,
    row_format: Option<u32>,
    row: Vec<Cell>,
    cell: Option<OpenCell>,
}

impl Table {
    fn note(&mut self, node: Node<'_>, styles: &mut Styles, collector: &mut Collector) -> Result<()> {
        match (node, &mut self.cell) {
            (Node::Close("table-cell" | "covered-table-cell"), _) => return self.close_cell(collector),
            (Node::Close("table-row"), _) => return self.close_row(collector),
            (Node::Open(tag), Some(cell)) => {
                let is_text = cell.open_child(tag)?;
                if !is_text {
                    let end = tag.get("end-cell-address").and_then(|address| formula::cell_of(&address));
                    self.sheet.covered.extend(end.map(|end| Area::new(clamped(self.at), end)));
                    tag.skip();
                }
            }
            (Node::Text(text), Some(cell)) => cell.push_text(text)?,
            (Node::Close(name), Some(cell)) => cell.close_child(name),
            (Node::Open(tag), None) => match tag.name {
                "table-cell" | "covered-table-cell" => self.cell = Some(OpenCell::new(tag, styles, collector)?),
                "table-row" => self.open_row(tag, styles, collector),
                "table-column" => self.columns(tag, styles, collector),
                "shapes" | "forms" | "table" => tag.skip(),
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn columns(&mut self, tag: &Tag<'_>, styles: &mut Styles, collector: &mut Collector) {
        let first = self.column_formats.last().map_or(0, |run| run.0);
        if first < MAX_COLUMNS {
            let end = first.saturating_add(tag.parsed("number-columns-repeated").unwrap_or(1).max(1));
            let style = tag.get("default-cell-style-name");
            self.column_formats.push((end, styles.format(style.as_deref().unwrap_or("Default"), collector)));
            if is_hidden(tag) {
                self.sheet.hidden_columns.push(first..=end - 1);
            }
        }
    }

    fn open_row(&mut self, tag: &Tag<'_>, styles: &mut Styles, collector: &mut Collector) {
        self.row_repeats = tag.parsed("number-rows-repeated").unwrap_or(1).max(1);
        self.row_format = tag.get("default-cell-style-name").map(|style| styles.format(&style, collector));
        if is_hidden(tag) {
            self.sheet.hidden_rows.push(self.at.row..=self.at.row.saturating_add(self.row_repeats - 1));
        }
    }

    fn close_cell(&mut self, collector: &mut Collector) -> Result<()> {
        let Some(mut open) = self.cell.take() else { return Err(ReadError::damaged("a cell closes twice")) };
        let (at, end) = (self.at, self.at.col.saturating_add(open.repeats));
        self.at.col = end;
        let extent = |(rows, columns): (u32, u32)| {
            let last = At::new(at.row.saturating_add(rows.max(1) - 1), at.col.saturating_add(columns.max(1) - 1));
            Area::new(clamped(at), clamped(last))
        };
        self.sheet.merged.extend(Some(extent(open.merged)).filter(|area| area.first != area.last));
        self.sheet.arrays.extend(open.array.map(extent));
        let value = open.take_value(collector)?;
        if open.formula.is_none() && matches!(value, Value::Empty) {
            return Ok(());
        }
        limits::check(Limit::Columns, end.into())?;
        collector
            .count_text(open.formula.as_ref().map_or(0, |text| text.len() as u64 * u64::from(open.repeats - 1)))?;
        for col in at.col..end {
            let run = self.column_formats.get(self.column_formats.partition_point(|run| run.0 <= col));
            let format = match open.format.or(self.row_format).or(run.map(|run| run.1)) {
                None | Some(0) => collector.format(open.implied_format),
                Some(format) => format,
            };
            self.row.push(Cell { col, format, value: value.clone(), formula: open.formula.clone() });
        }
        Ok(())
    }

    fn close_row(&mut self, collector: &mut Collector) -> Result<()> {
        let rows = self.at.row..self.at.row.saturating_add(mem::take(&mut self.row_repeats));
        self.at = At::new(rows.end, 0);
        if !self.row.is_empty() {
            collector.expect_cells(self.row.len() as u64 * rows.len() as u64)?;
            limits::check(Limit::Rows, rows.end.into())?;
            let last = rows.end.saturating_sub(1);
            for row in rows.start..last {
                self.row.iter().try_for_each(|cell| collector.put(row, cell.clone()))?;
            }
            self.row.drain(..).try_for_each(|cell| collector.put(last, cell))?;
        }
        check_ranges(&self.sheet)
    }
}

fn is_hidden(tag: &Tag<'_>) -> bool {
    tag.get("visibility").is_some_and(|visibility| visibility != "visible")
}

fn clamped(at: At) -> At {
    At::new(at.row.min(MAX_ROWS - 1), at.col.min(MAX_COLUMNS - 1))
}
