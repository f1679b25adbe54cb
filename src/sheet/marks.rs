//! Hidden defined names that tell a later run which cells an earlier one added.
//!
//! Names follow their cells when rows are inserted or sheets renamed, in Excel and LibreOffice alike.
//! The format is described in `docs/architecture.md`, and every release must go on reading it.

use super::fingerprint::{self, START, hashed};
use super::plan::MARK_PREFIX;
use super::{Area, DefinedName, Place, Workbook, first_format, quoted_sheet};

pub use super::fingerprint::QUESTIONS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The first cell of a table's header. Its key is the language that the additions were written in.
    Table,
    /// The same cells under a name of the whole workbook, which tells a table from its copies.
    Original,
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
    /// The same, once the user has made it theirs. It is neither read nor written.
    Kept,
    /// The first cell of the sheet for labelled cells that have no room above their table. It is only ever added to.
    TotalsSheet,
}

impl Role {
    pub fn is_column(self) -> bool {
        matches!(self, Self::Result | Self::Cleaned | Self::Editable | Self::Remarks)
    }

    pub fn is_whole_sheet(self) -> bool {
        matches!(self, Self::Sheet | Self::Kept)
    }

    pub fn is_labelled(self) -> bool {
        matches!(self, Self::Total | Self::Option | Self::Assumed | Self::Restated)
    }
}

const ROLES: [(Role, &str); 15] = [
    (Role::Original, "original"),
    (Role::Kept, "kept"),
    (Role::TotalsSheet, "totals"),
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
    /// the cells are theirs. For a sheet of ours, it is the fingerprint of its name and its content.
    pub seal: u32,
    /// The fingerprint of the formula that we wrote in it, or 0.
    pub form: u32,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    AsWritten,
    FirstFormat,
    /// A sheet that was ours until the user's latest edits.
    JustKept,
    /// A parameter's cell that a copy of a table shares with its original, until it gets its own.
    Inherited,
}

/// It is taken over the letters and digits, which no program changes on saving.
pub fn seal(text: &str) -> u32 {
    hashed(START, text.chars().filter(|c| c.is_alphanumeric()).map(u32::from)).max(1)
}

impl Mark {
    /// The marks that still point at cells. One whose cells were deleted is dropped.
    pub fn all(book: &Workbook) -> Vec<Self> {
        let read = book.names.iter().filter_map(|name| Some((name.scope, Self::read(book, name)?)));
        let (global, local): (Vec<_>, Vec<_>) = read.partition(|(scope, _)| scope.is_none());
        let mut all: Vec<Self> = global.into_iter().map(|(_, mark)| mark).collect();
        let is_original = |anchor: &Self| {
            let is_anchor = |mark: &&Self| matches!(mark.role, Role::Table | Role::Original);
            all.iter().filter(is_anchor).any(|mark| (mark.table, mark.sheet) == (anchor.table, anchor.sheet))
        };
        // Copying a sheet copies its marks, and the tables of the copy are other tables.
        let copies: Vec<_> = local.iter().filter(|(_, mark)| mark.role == Role::Table && !is_original(mark)).collect();
        let first_free = all.iter().chain(local.iter().map(|(_, mark)| mark)).map(|mark| mark.table + 1).max();
        let numbered = || copies.iter().zip(first_free.unwrap_or(1)..);
        let mut inherited = Vec::new();
        for ((_, anchor), table) in numbered() {
            let is_shared = |mark: &&Self| {
                let is_apart = all.iter().any(|other| other.role == Role::TotalsSheet && other.sheet == mark.sheet);
                mark.table == anchor.table && matches!(mark.role, Role::Option | Role::Assumed) && is_apart
            };
            let shared = all.iter().filter(is_shared);
            inherited.extend(shared.map(|mark| Self { table, origin: Origin::Inherited, ..mark.clone() }));
        }
        // A copy of the totals' sheet has marks, and no table to go with them.
        let has_table =
            |scope: &Option<usize>| local.iter().any(|(own, mark)| own == scope && mark.role == Role::Table);
        let stands = |(scope, mark): &&(Option<usize>, Self)| {
            mark.role.is_whole_sheet() || mark.role == Role::Highlighted || has_table(scope)
        };
        for (scope, mark) in local.iter().filter(stands) {
            let copy = numbered().find(|((other, anchor), _)| other == scope && anchor.table == mark.table);
            let mark = Self { table: copy.map_or(mark.table, |(_, table)| table), ..mark.clone() };
            if !all.contains(&mark) {
                all.push(mark);
            }
        }
        all.retain(|mark| mark.role != Role::Original);
        [all, inherited].concat()
    }

    fn read(book: &Workbook, DefinedName { name, formula, .. }: &DefinedName) -> Option<Self> {
        let parts: Vec<&str> = name.split('.').collect();
        let [MARK_PREFIX, version @ ("v1" | "v2"), table, role, key, sealed, ref rest @ ..] = parts[..] else {
            return None;
        };
        let (sheet, area) = book.area_named(formula)?;
        let role = ROLES.iter().find(|(_, name)| *name == role)?.0;
        let (table, sealed) = (usize::from(table.parse::<u16>().ok()?), sealed.parse::<u32>().ok()?);
        let origin = if version == "v1" { Origin::FirstFormat } else { Origin::AsWritten };
        let form = rest.first().map_or(Some(0), |form| form.parse().ok())?;
        let mark = Self { table, role, key: key.to_owned(), sheet, area, seal: sealed, form, origin };
        let is_intact = match (role, origin) {
            (Role::Sheet, Origin::FirstFormat) => first_format::is_untouched(book, sheet, key),
            (Role::Sheet, _) => fingerprint::of_sheet(&book.sheets[sheet], key) == sealed,
            _ => sealed == 0 || book.sheets[sheet].cells.value(area.first).text().map(seal) == Some(sealed),
        };
        if is_intact { Some(mark) } else { (role == Role::Sheet).then(|| mark.kept()) }
    }

    /// The same sheet, as the user's.
    pub fn kept(&self) -> Self {
        Self { role: Role::Kept, seal: 0, origin: Origin::JustKept, ..self.clone() }
    }

    /// A name that `is_local` to its sheet is copied with it, by Excel and LibreOffice alike.
    pub fn written(&self, sheet_name: &str, is_local: bool) -> DefinedName {
        let role = ROLES.iter().find(|(role, _)| *role == self.role).map_or("", |(_, name)| name);
        let version = if self.origin == Origin::FirstFormat { "v1" } else { "v2" };
        let form = if self.form == 0 { String::new() } else { format!(".{}", self.form) };
        DefinedName {
            name: format!("{MARK_PREFIX}.{version}.{}.{role}.{}.{}{form}", self.table, self.key, self.seal),
            scope: is_local.then_some(self.sheet),
            formula: format!("{}!{}", quoted_sheet(sheet_name), self.area.anchored()),
        }
    }

    /// Whether its cells are ours rather than the user's.
    pub fn is_addition(&self) -> bool {
        self.role.is_column() || self.role.is_labelled() || self.role.is_whole_sheet()
    }

    pub fn covers(&self, place: Place) -> bool {
        self.sheet == place.sheet && (self.role.is_whole_sheet() || self.area.contains(place.at))
    }
}
