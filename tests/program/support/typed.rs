//! Workbooks written as text: a line a row, `|` between cells.
//!
//! A cell is a number, `=formula`, `=formula→cached`, `#N/A`, or text; `'` forces text. `@format` may follow.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

fn type_in(sheet: &mut Worksheet, text: &str) {
    sheet.set_formula_result_default("");
    for (row, line) in (0..).zip(text.lines()) {
        for (col, cell) in (0..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty()) {
            let (content, code) = cell.split_once('@').unwrap_or((cell, ""));
            let format = if code.is_empty() { Format::new() } else { Format::new().set_num_format(code) };
            match (content.parse::<f64>(), content.strip_prefix('=')) {
                (Ok(number), _) => sheet.write_with_format(row, col, number, &format),
                (_, Some(formula)) => {
                    let (formula, cached) = formula.split_once('→').unwrap_or((formula, ""));
                    sheet.write_formula_with_format(row, col, Formula::new(formula).set_result(cached), &format)
                }
                _ if content == "#N/A" => sheet.write_formula(row, col, Formula::new("NA()").set_result(content)),
                _ => sheet.write_with_format(
                    row,
                    col,
                    content.strip_prefix('\'').unwrap_or(content).replace('↵', "\n"),
                    &format,
                ),
            }
            .unwrap();
        }
    }
}

/// One sheet, with whatever `dress` adds to it.
pub fn workbook_of(text: &str, dress: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    type_in(sheet, text);
    dress(sheet);
    workbook.save_to_buffer().unwrap()
}

pub fn typed(text: &str) -> Vec<u8> {
    workbook_of(text, |_| {})
}

/// Sheets by name, and defined names.
pub fn typed_sheets(sheets: &[(&str, &str)], names: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        type_in(workbook.add_worksheet().set_name(*name).unwrap(), text);
    }
    for (name, formula) in names {
        workbook.define_name(*name, formula).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}
