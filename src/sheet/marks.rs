//! Hidden defined names that tell a later run which cells an earlier one added.
//!
//! Names follow their cells when rows are inserted or sheets renamed, in Excel and LibreOffice alike.
//! The format is described in `docs/architecture.md`, and every release must go on reading it.

use super::plan::MARK_PREFIX;
use super::{Area, DefinedName, Value, Workbook, quoted_sheet};

const VERSION: &str = "v1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The first cell of a table's header. Its key is the language that the additions were written in.
    Table,
    /// Cells of the user's own columns that were empty, and got formulas.
    Filled,
    /// The first cell of a sheet that has highlights to take off.
    Highlighted,
    /// An added column of results, heading included, as for the next three.
    Result,
    /// The cleaned values of an input column.
    Cleaned,
    /// An added column that the user may edit.
    Editable,
    Remarks,
    /// An added label and its total, as for the next three.
    Total,
    /// A parameter from an option. It beats the user's own cell.
    Option,
    /// A parameter that had to be assumed. The user's own cell beats it.
    Assumed,
    /// The cleaned value of a parameter.
    Restated,
    /// The first cell of a sheet that is wholly ours.
    Sheet,
}

impl Role {
    pub fn is_column(self) -> bool {
        matches!(self, Self::Result | Self::Cleaned | Self::Editable | Self::Remarks)
    }

    pub fn is_labelled(self) -> bool {
        matches!(self, Self::Total | Self::Option | Self::Assumed | Self::Restated)
    }
}

const ROLES: [(Role, &str); 12] = [
    (Role::Table, "table"),
    (Role::Filled, "filled"),
    (Role::Highlighted, "highlighted"),
    (Role::Result, "result"),
    (Role::Cleaned, "cleaned"),
    (Role::Editable, "editable"),
    (Role::Remarks, "remarks"),
    (Role::Total, "total"),
    (Role::Option, "option"),
    (Role::Assumed, "assumed"),
    (Role::Restated, "restated"),
    (Role::Sheet, "sheet"),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    /// Ties together the marks of one table.
    pub table: usize,
    pub role: Role,
    pub key: String,
    pub sheet: usize,
    pub area: Area,
    /// A checksum of the heading or label that we wrote in its first cell, or 0. Once the user types over that text,
    /// the cells are theirs.
    pub seal: u32,
}

/// FNV-1a over the letters and digits, which no program changes on saving.
pub fn seal(text: &str) -> u32 {
    let letters = text.chars().filter(|c| c.is_alphanumeric());
    letters.fold(0x811c_9dc5, |hash: u32, c| (hash ^ u32::from(c)).wrapping_mul(0x0100_0193)).max(1)
}

impl Mark {
    /// The marks that still point at cells. One whose cells were deleted is dropped.
    pub fn all(book: &Workbook) -> Vec<Self> {
        book.names.iter().filter_map(|name| Self::read(book, name)).collect()
    }

    fn read(book: &Workbook, DefinedName { name, scope, formula }: &DefinedName) -> Option<Self> {
        let parts: Vec<&str> = name.split('.').collect();
        let [MARK_PREFIX, VERSION, table, role, key, sealed] = parts[..] else { return None };
        let (sheet, area) = book.area_named(formula)?;
        let role = ROLES.iter().find(|(_, name)| *name == role)?.0;
        let sealed: u32 = sealed.parse().ok()?;
        // Copying a sheet copies its marks as names local to the copy, whose tables are other tables.
        let table = table.parse::<u16>().ok().map(usize::from)? + scope.map_or(0, |sheet| 100 * (sheet + 1));
        let is_intact = sealed == 0
            || matches!(book.sheets[sheet].cells.value(area.first), Value::Text(text) if seal(text) == sealed);
        is_intact.then_some(Self { table, role, key: key.to_owned(), sheet, area, seal: sealed })
    }

    /// The defined name and its formula.
    pub fn written(&self, sheet_name: &str) -> (String, String) {
        let role = ROLES.iter().find(|(role, _)| *role == self.role).map_or("", |(_, name)| name);
        let name = format!("{MARK_PREFIX}.{VERSION}.{}.{role}.{}.{}", self.table, self.key, self.seal);
        (name, format!("{}!{}", quoted_sheet(sheet_name), self.area.anchored()))
    }

    /// Whether its cells are ours rather than the user's.
    pub fn is_addition(&self) -> bool {
        !matches!(self.role, Role::Table | Role::Filled | Role::Highlighted)
    }
}
