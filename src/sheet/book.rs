//! A whole workbook in memory.

use super::{At, Cell, Sheet};

/// What the bytes were, whatever the file's extension said.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FileFormat {
    #[default]
    Xlsx,
    Xlsm,
    Xlsb,
    Xls,
    Ods,
    /// CSV or TSV. Its cells are text, plain whole numbers aside: only a column can say what `1,500` means.
    Text,
}

/// A cell of a workbook.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub sheet: usize,
    pub at: At,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DefinedName {
    pub name: String,
    /// The sheet that the name is local to.
    pub scope: Option<usize>,
    /// In Excel's A1 syntax, without `=`.
    pub formula: String,
}

#[derive(Clone, Debug, Default)]
pub struct Workbook {
    pub format: FileFormat,
    pub sheets: Vec<Sheet>,
    pub names: Vec<DefinedName>,
    /// Excel format codes. The first is `General`.
    pub number_formats: Vec<String>,
    pub dates_from_1904: bool,
    pub manual_calculation: bool,
    /// The code page of a text file that did not declare its own.
    pub assumed_encoding: Option<&'static str>,
    /// Formulas that could not be put into Excel's syntax. Their cells hold the cached value alone.
    pub unread_formulas: usize,
}

impl Workbook {
    pub fn cell(&self, place: Place) -> Option<&Cell> {
        self.sheets.get(place.sheet)?.cells.get(place.at)
    }

    pub fn number_format(&self, cell: &Cell) -> &str {
        self.number_formats.get(cell.format as usize).map_or("General", String::as_str)
    }

    /// Sheet names ignore case, as in Excel.
    pub fn sheet_index(&self, name: &str) -> Option<usize> {
        self.sheets.iter().position(|sheet| sheet.name == name).or_else(|| {
            let name = name.to_lowercase();
            self.sheets.iter().position(|sheet| sheet.name.to_lowercase() == name)
        })
    }
}
