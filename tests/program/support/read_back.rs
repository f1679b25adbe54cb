//! Reads a written workbook with calamine and zip, apart from the code under test.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::utility::row_col_to_cell;

/// Each sheet's values and formulas, by address.
pub struct Book {
    pub names: Vec<String>,
    pub defined: Vec<(String, String)>,
    pub cells: Vec<BTreeMap<String, (Data, String)>>,
}

impl Book {
    pub fn read(bytes: &[u8]) -> Self {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).unwrap();
        let (names, defined) = (workbook.sheet_names(), workbook.defined_names().to_vec());
        let mut sheet = |name: &String| {
            let mut cells = BTreeMap::<String, (Data, String)>::new();
            let (values, formulas) =
                (workbook.worksheet_range(name).unwrap(), workbook.worksheet_formula(name).unwrap());
            let address = |start: Option<(u32, u32)>, row: usize, col: usize| {
                row_col_to_cell(start.unwrap().0 + row as u32, (start.unwrap().1 as usize + col) as u16)
            };
            for (row, col, value) in values.used_cells() {
                cells.entry(address(values.start(), row, col)).or_default().0 = value.clone();
            }
            for (row, col, formula) in formulas.used_cells() {
                cells.entry(address(formulas.start(), row, col)).or_default().1 = formula.clone();
            }
            cells
        };
        Self { cells: names.iter().map(&mut sheet).collect(), names, defined }
    }

    /// `B2` on the first sheet, or `Totals!B2`.
    fn cell(&self, address: &str) -> Option<&(Data, String)> {
        let (sheet, cell) = address.rsplit_once('!').map_or((0, address), |(name, cell)| (self.sheet(name), cell));
        self.cells[sheet].get(cell)
    }

    #[track_caller]
    pub fn sheet(&self, name: &str) -> usize {
        self.names.iter().position(|own| own == name).unwrap_or_else(|| panic!("no {name} in {:?}", self.names))
    }

    pub fn formula(&self, cell: &str) -> &str {
        self.cell(cell).map_or("", |(_, formula)| formula)
    }

    pub fn text(&self, cell: &str) -> String {
        self.cell(cell).map_or(String::new(), |(value, _)| value.to_string())
    }

    pub fn number(&self, cell: &str) -> serde_json::Value {
        if let Some((Data::Float(number), _)) = self.cell(cell) { (*number).into() } else { self.text(cell).into() }
    }

    /// The address that a defined name leads to.
    #[track_caller]
    pub fn named(&self, name: &str) -> String {
        let found = self.defined.iter().find(|(own, _)| own == name);
        found.unwrap_or_else(|| panic!("no {name} in {:?}", self.defined)).1.replace(['$', '\''], "")
    }

    /// The address of the first cell of a sheet whose text starts so.
    #[track_caller]
    pub fn find(&self, sheet: usize, start: &str) -> &str {
        let found = self.cells[sheet].iter().find(|(_, (value, _))| value.to_string().starts_with(start));
        found.unwrap_or_else(|| panic!("no “{start}” in {:?}", self.cells[sheet])).0
    }

    /// The address right of a label, on the first sheet or else on that of the totals.
    #[track_caller]
    pub fn beside(&self, label: &str) -> String {
        let totals = self.names.iter().position(|name| name.starts_with("Tota")).filter(|_| !self.says(0, label));
        let (cell, prefix) =
            (self.find(totals.unwrap_or(0), label), totals.map(|sheet| format!("{}!", self.names[sheet])));
        format!("{}{}{}", prefix.unwrap_or_default(), char::from(cell.as_bytes()[0] + 1), &cell[1..])
    }

    /// The cells that differ from another workbook's, on its first `sheets` sheets.
    pub fn differences(&self, other: &Self, sheets: usize) -> Vec<String> {
        assert_eq!(self.names, other.names);
        let pairs = self.cells.iter().zip(&other.cells).take(sheets);
        let cells = pairs.flat_map(|(one, other)| {
            one.keys().chain(other.keys()).map(move |cell| (cell, one.get(cell), other.get(cell)))
        });
        cells.filter(|(_, one, other)| one != other).map(|cell| format!("{cell:?}")).collect()
    }

    pub fn says_on(&self, sheet: &str, words: &str) -> bool {
        self.says(self.sheet(sheet), words)
    }

    pub fn says(&self, sheet: usize, words: &str) -> bool {
        self.cells[sheet].values().any(|(value, _)| value.to_string().contains(words))
    }
}

pub fn parts(bytes: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let names: Vec<String> = archive.file_names().map(|name| name.unwrap().into_owned()).collect();
    let read = |name: String| {
        let mut content = Vec::new();
        archive.by_name(&name).unwrap().read_to_end(&mut content).unwrap();
        (name, content)
    };
    names.into_iter().map(read).collect()
}

/// A workbook after `(part, old, new)` replacements, as a user's edits would leave it. An empty `old` adds a part.
#[track_caller]
pub fn with_parts(bytes: &[u8], edits: &[(&str, &str, &str)]) -> Vec<u8> {
    let mut all = parts(bytes);
    for (part, old, new) in edits {
        let text = String::from_utf8(all.remove(*part).unwrap_or_default()).unwrap();
        assert!(text.contains(old), "no {old} in {text}");
        all.insert((*part).to_owned(), text.replacen(old, new, 1).into_bytes());
    }
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in all {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(&content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}
