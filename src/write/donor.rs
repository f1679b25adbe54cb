//! Workbooks written by rust_xlsxwriter, for their parts: page setups, drawings, charts, tables and validations.
//!
//! The donor holds only the cells that its charts and tables read. The graft writes all the cells anew.

use rust_xlsxwriter::{
    DataValidation, DataValidationRule, DocProperties, ExcelDateTime, Formula, Table, TableColumn, TableFunction,
    TableStyle, Workbook, Worksheet, XlsxError,
};

use super::cells::cut;
use super::columns::MAX_WIDTH;
use super::planned::{Planned, narrow};
use super::xml::is_illegal;
use super::{Result, WriteError, chart};
use crate::sheet::plan::{Allowed, Content, NewSheet, Validation};
use crate::sheet::{Area, At, TableObject, Value};

const PAPER_A4: u8 = 9;
const MAX_MESSAGE_LENGTH: usize = 255;
pub const MAX_HEIGHT: f64 = 409.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Features {
    /// Only what cannot clash with the contents of a user's workbook.
    Portable,
    All,
}

pub fn last_data_row(table: &TableObject) -> u32 {
    table.area.last.row.saturating_sub(u32::from(table.has_totals))
}

/// Empty sheets, from their names and whether they are hidden.
pub fn blank<'a>(sheets: impl Iterator<Item = (&'a str, bool)>) -> Result<Vec<u8>> {
    let mut book = Workbook::new();
    let mut has_active = false;
    for (name, hidden) in sheets {
        let mut sheet = named(name)?;
        sheet.set_hidden(hidden);
        if !hidden && !has_active {
            sheet.set_active(true);
            has_active = true;
        }
        book.push_worksheet(sheet);
    }
    saved(book)
}

pub fn build(sheets: &[Planned], features: Features) -> Result<Vec<u8>> {
    let mut book = Workbook::new();
    for planned in sheets {
        let mut sheet = named(&planned.sheet.name)?;
        lay_out(&mut sheet, planned.sheet).map_err(WriteError::unwritable)?;
        chart::insert_all(&mut sheet, planned).map_err(WriteError::unwritable)?;
        add_validations(&mut sheet, planned.sheet).map_err(WriteError::unwritable)?;
        if features == Features::All {
            add_entry_aids(&mut sheet, planned).map_err(WriteError::unwritable)?;
        }
        book.push_worksheet(sheet);
    }
    saved(book)
}

fn named(name: &str) -> Result<Worksheet> {
    let mut sheet = Worksheet::new();
    if name.contains(is_illegal) || sheet.set_name(name).is_err() {
        return Err(WriteError::SheetName { name: name.to_owned() });
    }
    Ok(sheet)
}

fn saved(mut book: Workbook) -> Result<Vec<u8>> {
    // A fixed date, so that the same input gives the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1).map_err(WriteError::unwritable)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&created));
    book.set_zip_compression_level(1).save_to_buffer().map_err(WriteError::unwritable)
}

fn lay_out(sheet: &mut Worksheet, plan: &NewSheet) -> Result<(), XlsxError> {
    sheet.set_paper_size(PAPER_A4).set_print_fit_to_pages(1, 0).set_margins(0.5, 0.5, 0.6, 0.6, 0.3, 0.3);
    sheet.set_screen_gridlines(plan.gridlines).set_freeze_panes(plan.frozen_rows, 0)?;
    if plan.landscape {
        sheet.set_landscape();
    }
    sheet.set_page_breaks(&plan.page_breaks)?;
    if let Some(row) = plan.repeated_row {
        sheet.set_repeat_rows(row, row)?;
    }
    if let Some(Area { first, last }) = plan.print_area {
        sheet.set_print_area(first.row, narrow(first.col), last.row, narrow(last.col))?;
    }
    for &(col, width) in plan.widths.iter().filter(|(_, width)| *width >= 0.0) {
        sheet.set_column_width(narrow(col), width.min(MAX_WIDTH))?;
    }
    // Heights matter here only to the anchors of charts.
    for &(row, height) in plan.heights.iter().filter(|(_, height)| *height >= 0.0 && !plan.charts.is_empty()) {
        sheet.set_row_height(row, height.min(MAX_HEIGHT))?;
    }
    Ok(())
}

fn add_validations(sheet: &mut Worksheet, plan: &NewSheet) -> Result<(), XlsxError> {
    for rule in &plan.validations {
        let Area { first, last } = rule.area;
        sheet.add_data_validation(first.row, narrow(first.col), last.row, narrow(last.col), &validation(rule)?)?;
    }
    Ok(())
}

fn add_entry_aids(sheet: &mut Worksheet, planned: &Planned) -> Result<(), XlsxError> {
    for object in &planned.sheet.table_objects {
        let Area { first, last } = object.area;
        sheet.add_table(first.row, narrow(first.col), last.row, narrow(last.col), &table(object, planned)?)?;
    }
    if let Some(Area { first, last }) = planned.sheet.filter {
        sheet.autofilter(first.row, narrow(first.col), last.row, narrow(last.col))?;
    }
    Ok(())
}

fn validation(rule: &Validation) -> Result<DataValidation, XlsxError> {
    let any = DataValidation::new().allow_any_value();
    let allowed = match &rule.allowed {
        Allowed::Positive => any.allow_decimal_number(DataValidationRule::GreaterThan(0.0)),
        Allowed::NotNegative => any.allow_decimal_number(DataValidationRule::GreaterThanOrEqualTo(0.0)),
        Allowed::WholeFrom(least) => any.allow_whole_number(DataValidationRule::GreaterThanOrEqualTo(*least)),
        Allowed::Between(least, most) => any.allow_decimal_number(DataValidationRule::Between(*least, *most)),
        Allowed::OneOf(choices) if !choices.is_empty() && !choices.iter().any(|choice| choice.contains(',')) => {
            any.clone().allow_list_strings(choices).unwrap_or(any)
        }
        Allowed::ListedIn(area) => any.allow_list_formula(Formula::new(area.anchored())),
        // A list that Excel cannot hold, by its commas or its length, must not refuse a right entry.
        Allowed::OneOf(_) | Allowed::Anything => any,
    };
    let help = cut(&rule.help, MAX_MESSAGE_LENGTH);
    allowed.set_input_message(help)?.set_error_message(help)
}

fn table(object: &TableObject, planned: &Planned) -> Result<Table, XlsxError> {
    let mut columns = Vec::new();
    for (offset, col) in object.area.columns().enumerate() {
        let content = |row| planned.cell(At::new(row, col)).map(|cell| &cell.content);
        let mut column = TableColumn::new().set_header(match content(object.area.first.row) {
            _ if !object.has_header => object.columns.get(offset).map_or("", String::as_str),
            Some(Content::Value(Value::Text(heading))) if !heading.is_empty() => heading,
            _ => return Err(XlsxError::TableError(format!("a column of {} has no heading", object.name))),
        });
        // Excel reads this formula as that of the first row of data.
        if let Some(Content::Formula { text, .. }) = content(object.area.first.row + u32::from(object.has_header)) {
            column = column.set_formula(text.as_str());
        }
        columns.push(match content(object.area.last.row).filter(|_| object.has_totals) {
            Some(Content::Formula { text, .. }) => column.set_total_function(TableFunction::Custom(Formula::new(text))),
            Some(Content::Value(Value::Text(label))) => column.set_total_label(&**label),
            _ => column,
        });
    }
    let table = Table::new().set_name(&object.name).set_style(TableStyle::None).set_autofilter(false);
    Ok(table.set_header_row(object.has_header).set_total_row(object.has_totals).set_columns(&columns))
}
