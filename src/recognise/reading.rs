//! A table once read: its inputs as quantities, and the results that it already holds.

use std::borrow::Cow;
use std::ops::Range;

use super::field::{Field, Measure, NAME, Schema};
use super::scan::plain_text;
use super::units::Unit;
use super::values::{BAD, Values};
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, Place, Value};

#[derive(Clone, Debug)]
pub struct Column {
    /// `None` for one that is yet to be added to the sheet.
    pub col: Option<u32>,
    pub heading: String,
    pub values: Values,
    /// Nothing in the sheet can be trusted to give it, so no formula may read it.
    pub is_unsettled: bool,
    /// Its values are ours, and are to be written in its cells.
    pub is_new: bool,
}

impl Column {
    pub fn new(col: Option<u32>, heading: &str, values: Values) -> Self {
        Self { col, heading: heading.to_owned(), values, is_unsettled: false, is_new: false }
    }

    pub fn unsettle(&mut self) {
        self.values.all.fill(BAD);
        self.is_unsettled = true;
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Cell(Place),
    /// The label's own cell.
    Inline(Place),
    /// A defined name that holds a constant or a formula.
    Name(String),
    Option,
    /// The empty cells beside its label, if there is one, where the user may yet type it.
    Assumed(Option<(usize, Area)>),
    /// Two cells disagree.
    Unsettled,
}

impl Source {
    pub fn place(&self) -> Option<Place> {
        if let Self::Cell(place) | Self::Inline(place) = self { Some(*place) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Parameter {
    /// One value.
    pub values: Values,
    pub source: Source,
    /// The sheet's own say, where an option beats it.
    pub displaced: Option<Box<Parameter>>,
}

impl Parameter {
    pub fn new(field: &'static Field, value: Value, source: Source) -> Self {
        Self { values: Values::of(field, vec![value]), source, displaced: None }
    }

    pub fn value(&self) -> &Value {
        &self.values.all[0]
    }
}

/// A cell that holds a total, or waits for one.
#[derive(Clone, Debug)]
pub struct HeldTotal {
    pub place: Place,
    /// One value, for each total that it may be. With no label, the cell under 1-p may be a product or a risk.
    pub meanings: Vec<Values>,
    /// The items that it may be the subtotal of.
    pub section: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct Reading {
    pub schema: &'static Schema,
    pub sheet: usize,
    pub header: Area,
    /// The header and the items.
    pub area: Area,
    /// The row of each item.
    pub rows: Vec<u32>,
    /// The row that says "Total" under the last item.
    pub total_row: Option<u32>,
    pub inputs: Vec<Column>,
    pub parameters: Vec<Parameter>,
    /// Labels with no value yet, and the empty cells beside each.
    pub empty_labels: Vec<(&'static Field, usize, Area)>,
    /// The user's own result columns.
    pub held: Vec<Column>,
    pub held_totals: Vec<HeldTotal>,
    /// Input columns with nothing in them.
    pub empty_inputs: Vec<(&'static Field, u32)>,
    pub unread: Vec<(u32, String)>,
    /// The number of this table in the marks of an earlier run.
    pub marked_as: Option<usize>,
    pub companion: Option<Box<Reading>>,
}

impl Reading {
    pub fn column(&self, key: &str) -> Option<&Column> {
        self.inputs.iter().find(|column| column.values.field.key == key)
    }

    pub fn column_mut(&mut self, key: &str) -> Option<&mut Column> {
        self.inputs.iter_mut().find(|column| column.values.field.key == key)
    }

    pub fn held_column(&self, key: &str) -> Option<&Column> {
        self.held.iter().find(|column| column.values.field.key == key)
    }

    /// Every cell that an input was read from, with its values and its index among them.
    pub fn input_cells(&self) -> impl Iterator<Item = (Place, &Values, usize)> {
        let columns = self.inputs.iter().filter_map(|column| Some((column.col?, &column.values)));
        let in_columns = columns.flat_map(move |(col, values)| {
            self.rows.iter().enumerate().map(move |(index, &row)| (Place::new(self.sheet, row, col), values, index))
        });
        let labelled = self.parameters.iter().filter_map(|parameter| match parameter.source {
            Source::Cell(place) => Some((place, &parameter.values, 0)),
            _ => None,
        });
        in_columns.chain(labelled)
    }

    pub fn parameter(&self, key: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.values.field.key == key)
    }

    /// A column, or else a parameter.
    pub fn values(&self, key: &str) -> Option<&Values> {
        self.column(key).map(|column| &column.values).or_else(|| Some(&self.parameter(key)?.values))
    }

    /// The addition that an earlier run made to this table for a purpose.
    pub fn mark<'m>(&self, marks: &'m [Mark], role: Role, key: &str) -> Option<&'m Mark> {
        marks.iter().find(|mark| Some(mark.table) == self.marked_as && mark.role == role && mark.key == key)
    }

    pub fn empty_label(&self, field: &Field) -> Option<(usize, Area)> {
        self.empty_labels.iter().find(|(named, ..)| *named == field).map(|&(_, sheet, area)| (sheet, area))
    }

    pub fn has(&self, key: &str) -> bool {
        self.values(key).is_some()
    }

    /// Where an item's input is. Failing that, where the item is.
    pub fn place(&self, key: &str, index: usize) -> Place {
        match (self.column(key).and_then(|column| column.col), self.parameter(key).and_then(|p| p.source.place())) {
            (None, Some(place)) => place,
            (col, _) => Place::new(self.sheet, self.rows[index], col.unwrap_or(self.area.first.col)),
        }
    }

    /// Where a parameter or a column's heading is. Failing that, where the table starts.
    pub fn origin(&self, key: &str) -> Place {
        let heading =
            self.column(key).and_then(|column| column.col).map(|col| Place::new(self.sheet, self.header.last.row, col));
        heading
            .or_else(|| self.parameter(key)?.source.place())
            .unwrap_or(Place { sheet: self.sheet, at: self.area.first })
    }

    /// The unit of the prices, if they state one.
    pub fn currency(&self) -> Option<String> {
        self.inputs.iter().find_map(|column| {
            if let Some(Unit::Money(money)) = column.values.unit { Some(money.to_string()) } else { None }
        })
    }

    /// A heading, with the unit of the prices if its field is an amount.
    pub fn with_currency(&self, field: &Field, heading: &str) -> String {
        let currency = self.currency().filter(|_| field.measure == Measure::Money);
        currency.map_or_else(|| heading.to_owned(), |currency| format!("{heading} ({currency})"))
    }

    /// An item's name, if it has one.
    pub fn name(&self, index: usize) -> Option<Cow<'_, str>> {
        let value = &self.column(NAME)?.values.all[index];
        matches!(value, Value::Text(_) | Value::Number(_)).then(|| plain_text(value))
    }

    /// What to call an item in a message.
    pub fn title(&self, index: usize) -> String {
        self.name(index).map_or_else(|| self.place(NAME, index).at.to_string(), |name| name.trim().to_owned())
    }
}
