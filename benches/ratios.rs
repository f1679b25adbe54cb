//! `cargo bench` starts `benches/run.py`, which calls this program back with `--floor INPUT OUTPUT` for the floor
//! of `annotate`: reading a workbook's cells with calamine, and writing as many with rust_xlsxwriter.

use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use calamine::{DataRef, Reader, Xlsx, open_workbook};

fn copy(input: &str, output: &str) -> Result<()> {
    let mut source: Xlsx<_> = open_workbook(input)?;
    let name = source.sheet_names().first().cloned().context("no sheet")?;
    let (mut cells, mut copy) = (source.worksheet_cells_reader(&name)?, rust_xlsxwriter::Workbook::new());
    let sheet = copy.add_worksheet();
    while let Some(cell) = cells.next_cell()? {
        let (row, col) = cell.get_position();
        match cell.get_value() {
            DataRef::Float(number) => sheet.write(row, col as u16, *number)?,
            DataRef::SharedString(text) => sheet.write(row, col as u16, *text)?,
            DataRef::String(text) => sheet.write(row, col as u16, text)?,
            _ => continue,
        };
    }
    Ok(copy.save(output)?)
}

fn main() -> Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, input, output] = &arguments[..]
        && flag == "--floor"
    {
        return copy(input, output).map(|()| ExitCode::SUCCESS);
    }
    let mut runner = Command::new("python3");
    runner.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/run.py")).arg(env!("CARGO_BIN_EXE_sparesheet"));
    let status = runner.arg(std::env::current_exe()?).args(arguments).status().context("python3 could not be run")?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
