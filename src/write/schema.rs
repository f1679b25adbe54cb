//! What ECMA-376 fixes: namespaces, and the order of children, which Excel enforces.

#[rustfmt::skip]
pub const WORKBOOK: &[&str] = &[
    "fileVersion", "fileSharing", "workbookPr", "workbookProtection", "bookViews", "sheets", "functionGroups",
    "externalReferences", "definedNames", "calcPr",
];

#[rustfmt::skip]
pub const WORKSHEET: &[&str] = &[
    "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr", "sheetProtection",
    "protectedRanges", "scenarios", "autoFilter", "sortState", "dataConsolidate", "customSheetViews", "mergeCells",
    "phoneticPr", "conditionalFormatting", "dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup",
];

pub const SHEET_PROPERTIES: &[&str] = &["tabColor", "outlinePr", "pageSetUpPr"];

pub const STYLES: &[&str] = &["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"];

pub const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
pub const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

const STRICT: [(&str, &str); 3] = [
    (MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main"),
    (RELATIONSHIPS, "http://purl.oclc.org/ooxml/officeDocument/relationships"),
    ("http://schemas.openxmlformats.org/drawingml/2006/", "http://purl.oclc.org/ooxml/drawingml/"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Transitional,
    Strict,
}

impl Dialect {
    pub fn of<T: AsRef<str>>(mut namespaces: impl Iterator<Item = T>) -> Self {
        if namespaces.any(|namespace| namespace.as_ref() == STRICT[0].1) { Self::Strict } else { Self::Transitional }
    }

    /// Turns the Transitional namespaces in `text` into those of this dialect.
    pub fn translate(self, text: &str) -> String {
        let pairs: &[_] = if self == Self::Strict { &STRICT } else { &[] };
        pairs.iter().fold(text.to_owned(), |text, (transitional, strict)| text.replace(transitional, strict))
    }

    /// The full type of a relationship such as `worksheet`.
    pub fn relationship(self, kind: &str) -> String {
        format!("{}/{kind}", self.translate(RELATIONSHIPS))
    }
}
