//! Additions planned for a workbook, as plain data for the writer to carry out.

use super::style::{Colour, Style};
use super::{Area, At, DefinedName, TableObject, Value};

/// Defined names that start with this are ours: hidden, and replaced on each run.
pub const MARK_PREFIX: &str = "_sparesheet";

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// At most one a sheet.
    pub edits: Vec<SheetEdit>,
    pub new_sheets: Vec<NewSheet>,
    /// They replace all the names that start with [`MARK_PREFIX`].
    pub marks: Vec<DefinedName>,
    /// Visible names to define, or to define anew.
    pub names: Vec<DefinedName>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// Text stays text, whatever it starts with. `Empty` clears the cell.
    Value(Value),
    /// Without `=`.
    Formula { text: String, cached: Value },
}

impl Content {
    /// What the cell shows.
    pub fn value(&self) -> &Value {
        let (Self::Value(value) | Self::Formula { cached: value, .. }) = self;
        value
    }

    pub fn formula(&self) -> Option<&str> {
        if let Self::Formula { text, .. } = self { Some(text) } else { None }
    }
}

/// Changes to a sheet that the workbook already has.
#[derive(Clone, Debug, Default)]
pub struct SheetEdit {
    pub sheet: usize,
    /// In any order. Of two for one cell, the later wins.
    pub cells: Vec<EditedCell>,
    /// New cached values for formulas that stay as they are.
    pub recached: Vec<(At, Value)>,
    /// Least widths, in characters. A column is never narrowed or unhidden.
    pub widths: Vec<(u32, f64)>,
    /// They replace the highlights of an earlier run.
    pub highlights: Vec<Highlight>,
    /// Print one page wide, in landscape if it needs it, unless the sheet has a scale or a fit of its own.
    pub fit_to_page: bool,
    /// Excel tables by name, each with its new last column. The cells planned there give the headings and the totals.
    pub widened_tables: Vec<(String, u32)>,
    /// The formula that an Excel table gives a new row, as it reads in the column's first cell of data.
    pub calculated: Vec<(At, String)>,
    /// The new extent of the autofilter.
    pub filter: Option<Area>,
}

#[derive(Clone, Debug)]
pub struct EditedCell {
    pub at: At,
    pub content: Content,
    pub look: Look,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Look {
    Own(Style),
    /// Keep the cell's style. If it has none, take that of the cell in column `beside` of the same row.
    /// `number_format` applies to a borrowed style, and to a kept one that is `General` or text.
    Like {
        beside: u32,
        number_format: &'static str,
    },
}

/// A conditional format, so that the cells' own styles stay as they are.
#[derive(Clone, Debug, PartialEq)]
pub struct Highlight {
    pub areas: Vec<Area>,
    /// A formula relative to the first cell of the first area. `None` means always.
    pub when: Option<String>,
    pub colour: Colour,
    pub fill: Colour,
}

/// A sheet of our own. It goes last, or takes the place of the sheet with its name. It prints one page wide.
#[derive(Clone, Debug, Default)]
pub struct NewSheet {
    pub name: String,
    /// In any order. Of two for one cell, the later wins.
    pub cells: Vec<NewCell>,
    /// Each shows the planned cell at its top left corner.
    pub merged: Vec<Area>,
    /// A planned cell, and the sheet and cell that a click on it leads to.
    pub links: Vec<(At, String, At)>,
    pub widths: Vec<(u32, f64)>,
    /// In points.
    pub heights: Vec<(u32, f64)>,
    pub highlights: Vec<Highlight>,
    pub charts: Vec<Chart>,
    /// A row of headings to repeat on each printed page.
    pub repeated_row: Option<u32>,
    /// Rows that start a printed page.
    pub page_breaks: Vec<u32>,
    /// How many rows stay in view while scrolling.
    pub frozen_rows: u32,
    /// What to print, where the sheet also holds a chart's data.
    pub print_area: Option<Area>,
    pub landscape: bool,
    pub gridlines: bool,
    pub validations: Vec<Validation>,
    /// In a workbook written from scratch only, as are the two fields below.
    /// Each column whose first row of data holds a formula becomes a calculated column, which Excel fills in new rows.
    pub table_objects: Vec<TableObject>,
    /// A planned cell, and the address outside the workbook that it links to.
    pub file_links: Vec<(At, String)>,
    pub filter: Option<Area>,
}

#[derive(Clone, Debug)]
pub struct NewCell {
    pub at: At,
    pub content: Content,
    pub style: Style,
}

#[derive(Clone, Debug)]
pub struct Validation {
    pub area: Area,
    pub allowed: Allowed,
    /// Shown when the cell is selected, and when an entry is refused.
    pub help: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Allowed {
    Anything,
    Positive,
    NotNegative,
    WholeFrom(i32),
    Between(f64, f64),
    OneOf(Vec<String>),
    /// One of these cells of its own sheet.
    ListedIn(Area),
}

/// A native chart of cells on its own sheet.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub kind: ChartKind,
    pub title: String,
    pub at: At,
    /// Width and height in pixels.
    pub size: (u32, u32),
    /// The axis of the categories, or of x.
    pub across: Axis,
    pub values: Axis,
    /// A legend is shown for two or more.
    pub series: Vec<Series>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ChartKind {
    /// Horizontal, with the first category on top.
    #[default]
    Bars,
    /// Vertical. A series drawn as a line goes on a second axis, from 0 to 100 %.
    Columns,
    Scatter,
    /// Stacked bars, whose first series only holds the others up.
    Waterfall,
}

#[derive(Clone, Debug, Default)]
pub struct Axis {
    pub title: String,
    pub number_format: &'static str,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub logarithmic: bool,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub across: Area,
    pub values: Area,
    pub colour: Colour,
    pub drawn: Drawn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drawn {
    Filled,
    Line,
    Dashed,
    LineAndPoints,
    /// Large markers with no line.
    Points,
}

/// Reading order, with the later of two items for one cell.
pub fn in_order<T>(items: &[T], at: impl Fn(&T) -> At) -> Vec<&T> {
    let mut sorted: Vec<_> = items.iter().map(|item| (at(item), item)).collect();
    sorted.sort_by_key(|(at, _)| *at);
    sorted.dedup_by(|later, earlier| (later.0 == earlier.0).then(|| *earlier = *later).is_some());
    sorted.into_iter().map(|(_, item)| item).collect()
}
