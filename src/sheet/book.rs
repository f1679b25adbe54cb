//! A whole workbook in memory.

use super::{Area, At, Cell, Sheet};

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

impl Place {
    pub const fn new(sheet: usize, row: u32, col: u32) -> Self {
        Self { sheet, at: At::new(row, col) }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DefinedName {
    pub name: String,
    /// The sheet that the name is local to.
    pub scope: Option<usize>,
    /// In Excel's A1 syntax, without `=`.
    pub formula: String,
}

impl DefinedName {
    /// A name that xlsx takes. Older formats have fewer columns, so that `TAT1` is a name there, and not a cell.
    pub fn allowed(name: &str) -> String {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let after_row = name.strip_prefix(['R', 'r']).map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
        let is_r1c1 =
            after_row == Some("") || after_row.unwrap_or(name).strip_prefix(['C', 'c']).is_some_and(is_digits);
        if is_r1c1 || At::parse(name).is_some() { format!("_{name}") } else { name.to_owned() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Workbook {
    pub format: FileFormat,
    pub sheets: Vec<Sheet>,
    pub names: Vec<DefinedName>,
    /// Excel format codes. The first is `General`.
    pub number_formats: Vec<String>,
    /// The indices among them that stand for a struck-out font too, in order.
    pub struck_formats: Vec<u32>,
    pub dates_from_1904: bool,
    pub manual_calculation: bool,
    /// Iterative calculation is on, so a formula may be meant to read itself.
    pub iterates: bool,
    /// “Precision as displayed”: a formula's value is rounded to what its format shows.
    pub rounds_to_display: bool,
    /// Its list of sheets is protected.
    pub has_locked_structure: bool,
    pub is_signed: bool,
    /// The references or names that its pivot tables read.
    pub pivot_sources: Vec<String>,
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

    pub fn is_struck(&self, cell: &Cell) -> bool {
        self.struck_formats.binary_search(&cell.format).is_ok()
    }

    /// Whether a cached value that differs from its formula's is out of date. In the other formats, the formula's
    /// text is a translation, and the value is the safer of the two.
    pub fn may_be_stale(&self) -> bool {
        matches!(self.format, FileFormat::Xlsx | FileFormat::Xlsm)
    }

    /// What to add to its day numbers to get those of the 1900 system.
    pub fn date_offset(&self) -> f64 {
        if self.dates_from_1904 { super::calendar::OFFSET_1904 as f64 } else { 0.0 }
    }

    /// The sheet and cells of a plain reference such as `'My sheet'!$B$2`.
    pub fn area_named(&self, reference: &str) -> Option<(usize, Area)> {
        let (sheet, area) = reference.rsplit_once('!')?;
        let unquoted = sheet.strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
        let sheet = unquoted.map_or_else(|| sheet.to_owned(), |name| name.replace("''", "'"));
        Some((self.sheet_index(&sheet)?, Area::parse(area)?))
    }

    /// Sheet names ignore case, as in Excel.
    pub fn sheet_index(&self, name: &str) -> Option<usize> {
        self.sheets.iter().position(|sheet| sheet.name == name).or_else(|| {
            let name = name.to_lowercase();
            self.sheets.iter().position(|sheet| sheet.name.to_lowercase() == name)
        })
    }
}
