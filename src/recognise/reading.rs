//! A table once read: where it is, what it says, and what the user computed from that.

use std::borrow::Cow;
use std::ops::Range;

use super::faults::Refusal;
use super::field::{Counter, Field, Link, Measure, NAME, Schema};
use super::period_runs::Periods;
use super::scale::Scale;
use super::scan::plain_text;
use super::units::{Money, Unit};
use super::values::{BAD, Cleaning, Values};
use super::words::folded;
use crate::finding::Finding;
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, At, Place, Value};
use crate::wording::{Lang, shortened};

#[derive(Clone, Debug)]
pub struct Column {
    /// `None` for one that is yet to be added to the sheet.
    pub col: Option<u32>,
    pub heading: String,
    /// For a field that spans periods, each item has a value a period, one item after another.
    pub values: Values,
    pub periods: Option<Periods>,
    /// Nothing in the sheet can be trusted to give it, so no formula may read it.
    pub is_unsettled: bool,
    /// Its values are ours, and are to be written in its cells.
    pub is_new: bool,
    /// What was wrong or doubtful in it, to be reported if the kind keeps the column.
    pub refusals: Vec<Refusal>,
    pub doubts: Vec<Finding>,
    /// The column that gives the unit of each value.
    pub unit_col: Option<u32>,
    /// Its heading is one that a better name would have beaten.
    pub is_weakly_named: bool,
    /// For a sample of its items, the cells that the formula of each multiplies (1) or divides (-1) by.
    pub factors: Vec<(usize, Vec<(Place, i32)>)>,
}

impl Column {
    pub fn new(col: Option<u32>, heading: &str, values: Values) -> Self {
        Self {
            col,
            heading: heading.to_owned(),
            values,
            periods: None,
            is_unsettled: false,
            is_new: false,
            refusals: Vec::new(),
            doubts: Vec::new(),
            unit_col: None,
            is_weakly_named: false,
            factors: Vec::new(),
        }
    }

    /// The user's columns that hold it.
    pub fn cols(&self) -> &[u32] {
        self.periods.as_ref().map_or(self.col.as_slice(), |periods| &periods.cols)
    }

    /// How many values each item has.
    pub fn width(&self) -> usize {
        self.cols().len().max(1)
    }

    pub fn of_item(&self, item: usize) -> &[Value] {
        &self.values.all[item * self.width()..][..self.width()]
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
pub struct UsersTotal {
    pub place: Place,
    /// One value, for each total that it may be. With no label, the cell under 1-p may be a product or a risk.
    pub meanings: Vec<Values>,
    /// The items that it may be the subtotal of.
    pub section: Option<Range<usize>>,
}

/// Where a table is. Recognition settles it, and no later stage can change it.
#[derive(Clone, Debug)]
pub struct Outline {
    pub schema: &'static Schema,
    pub sheet: usize,
    pub header: Area,
    /// The header and the items.
    pub area: Area,
    /// The row of each item.
    pub rows: Vec<u32>,
    /// The row that says "Total" under the last item.
    pub total_row: Option<u32>,
    /// Labels with no value yet, and the empty cells beside each.
    pub empty_labels: Vec<(&'static Field, usize, Area)>,
    /// Input columns with nothing in them.
    pub empty_inputs: Vec<(&'static Field, u32)>,
    pub unread: Vec<(u32, String)>,
    /// The number of this table in the marks of an earlier run.
    pub marked_as: Option<usize>,
    /// The tables that it reads, by their index in the list. Each comes before it there.
    pub links: Vec<(&'static Link, usize)>,
    /// For a list that another table reads by key: the last row to which it can grow.
    pub reach: Option<u32>,
    /// What to add to its dates to get day numbers of the 1900 system.
    pub date_offset: f64,
    pub scenario: Option<Scenario>,
    /// The unit of the prices in a table that is part of this one.
    pub(super) money_of_parts: Option<Money>,
}

/// One of several tables that share their rows and all their inputs but one.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub name: String,
    /// The column of the input that is its own.
    pub col: u32,
    /// The index of the first of them in the list of tables.
    pub first: usize,
    pub is_first: bool,
    pub is_last: bool,
}

impl Outline {
    /// The cells by which a later run knows the table.
    pub fn anchor(&self) -> Area {
        let own = |scenario: &Scenario| Area::column(scenario.col, self.header.first.row, self.header.last.row);
        self.scenario.as_ref().map_or(self.header, own)
    }

    /// It repeats the inputs of an earlier table.
    pub fn is_later_scenario(&self) -> bool {
        self.scenario.as_ref().is_some_and(|scenario| !scenario.is_first)
    }
}

/// What a table says.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub columns: Vec<Column>,
    pub parameters: Vec<Parameter>,
    /// Columns that were read, and that the kind has no use for in this table.
    pub set_aside: Vec<(u32, String)>,
}

/// What the user computed from it.
#[derive(Clone, Debug, Default)]
pub struct Workings {
    pub columns: Vec<Column>,
    pub totals: Vec<UsersTotal>,
    /// Formulas on other sheets that bear the name of a total, and read this table alone.
    pub elsewhere: Vec<UsersTotal>,
    /// Columns that bear the name of a result and hold something else.
    pub foreign: Vec<(u32, String)>,
}

impl Workings {
    pub fn column(&self, key: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.values.field.key == key)
    }
}

#[derive(Clone, Debug)]
pub struct Reading {
    pub(super) outline: Outline,
    pub inputs: Inputs,
    pub workings: Workings,
    /// It is a copy made to try other values on, of which only the totals are wanted.
    pub is_trial: bool,
}

impl Reading {
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// How many items it has.
    pub fn count(&self) -> usize {
        self.outline.rows.len()
    }

    pub fn with_inputs(self, inputs: Inputs) -> Self {
        Self { inputs, ..self }
    }

    pub fn with_workings(self, workings: Workings) -> Self {
        Self { workings, ..self }
    }

    pub fn column(&self, key: &str) -> Option<&Column> {
        self.inputs.columns.iter().find(|column| column.values.field.key == key)
    }

    pub fn column_mut(&mut self, key: &str) -> Option<&mut Column> {
        self.inputs.columns.iter_mut().find(|column| column.values.field.key == key)
    }

    pub fn users_column(&self, key: &str) -> Option<&Column> {
        self.workings.column(key)
    }

    /// The cell of each of a column's values.
    pub fn cells_of<'r>(&'r self, column: &'r Column) -> impl Iterator<Item = Place> {
        let of_row = move |&row: &u32| column.cols().iter().map(move |&col| Place::new(self.outline.sheet, row, col));
        self.outline.rows.iter().flat_map(of_row)
    }

    /// Every cell that an input was read from, with its values and its index among them.
    pub fn input_cells(&self) -> impl Iterator<Item = (Place, &Values, usize)> {
        let in_columns = self.inputs.columns.iter().flat_map(move |column| {
            self.cells_of(column).enumerate().map(|(index, place)| (place, &column.values, index))
        });
        let labelled = self.inputs.parameters.iter().filter_map(|parameter| match parameter.source {
            Source::Cell(place) => Some((place, &parameter.values, 0)),
            _ => None,
        });
        in_columns.chain(labelled)
    }

    pub fn parameter(&self, key: &str) -> Option<&Parameter> {
        self.inputs.parameters.iter().find(|parameter| parameter.values.field.key == key)
    }

    /// A column, or else a parameter.
    pub fn values(&self, key: &str) -> Option<&Values> {
        self.column(key).map(|column| &column.values).or_else(|| Some(&self.parameter(key)?.values))
    }

    /// The addition that an earlier run made to this table for a purpose.
    pub fn mark<'m>(&self, marks: &'m [Mark], role: Role, key: &str) -> Option<&'m Mark> {
        marks.iter().find(|mark| Some(mark.table) == self.outline.marked_as && mark.role == role && mark.key == key)
    }

    pub fn empty_label(&self, field: &Field) -> Option<(usize, Area)> {
        self.outline.empty_labels.iter().find(|(named, ..)| *named == field).map(|&(_, sheet, area)| (sheet, area))
    }

    pub fn has(&self, key: &str) -> bool {
        self.values(key).is_some()
    }

    /// Where an item's input is. Failing that, where the item is.
    pub fn place(&self, key: &str, index: usize) -> Place {
        match (self.column(key).and_then(|column| column.col), self.parameter(key).and_then(|p| p.source.place())) {
            (None, Some(place)) => place,
            (col, _) => {
                Place::new(self.outline.sheet, self.outline.rows[index], col.unwrap_or(self.outline.area.first.col))
            }
        }
    }

    /// Where a parameter or a column's heading is. Failing that, where the table starts.
    pub fn origin(&self, key: &str) -> Place {
        let heading = self
            .column(key)
            .and_then(|column| column.col)
            .map(|col| Place::new(self.outline.sheet, self.outline.header.last.row, col));
        heading
            .or_else(|| self.parameter(key)?.source.place())
            .unwrap_or(Place { sheet: self.outline.sheet, at: self.outline.area.first })
    }

    /// What the sheet calls an input.
    pub fn heading(&self, key: &str, lang: Lang) -> String {
        let usual = || self.values(key).map_or("", |values| values.field.name(lang));
        shortened(self.column(key).map_or_else(usual, |column| &column.heading))
    }

    /// Takes an input out, and returns where it is and what it is called.
    pub fn set_aside(&mut self, key: &str, lang: Lang) -> Option<(Place, String)> {
        let found = self.has(key).then(|| (self.origin(key), self.heading(key, lang)));
        let columns = self.inputs.columns.extract_if(.., |column| column.values.field.key == key);
        self.inputs.set_aside.extend(columns.filter_map(|column| Some((column.col?, column.heading))));
        self.inputs.parameters.retain(|parameter| parameter.values.field.key != key);
        found
    }

    /// Makes an empty cell, a placeholder or one of `words` no fault in a column, and a blank to its formulas.
    pub fn allow_blanks(&mut self, key: &str, words: &[&str]) {
        let rows = &self.outline.rows;
        let Some(column) = self.inputs.columns.iter_mut().find(|column| column.values.field.key == key) else { return };
        let is_blank = |refusal: &mut Refusal| {
            refusal.is_blank() || words.contains(&folded(plain_text(&refusal.content).trim()).as_str())
        };
        for Refusal { index, place, content, .. } in column.refusals.extract_if(.., is_blank) {
            column.values.all[index] = Value::Empty;
            column
                .values
                .cleaned
                .extend((content != Value::Empty).then_some((index, Cleaning::Typed(place.at, content))));
        }
        // Times its unit, a blank would be a zero.
        let Values { all, cleaned, scale, .. } = &mut column.values;
        for (index, _) in all.iter().enumerate().filter(|(_, value)| **value == Value::Empty && *scale != Scale::SAME) {
            let at = At::new(rows[index], column.col.unwrap_or(0));
            cleaned.entry(index).or_insert(Cleaning::Typed(at, Value::Empty));
        }
    }

    /// Whether the formulas of `values` read an input.
    pub fn is_read_by(&self, key: &str, values: &Values) -> bool {
        let Place { sheet, at } = self.origin(key);
        let last = if self.column(key).is_some() { self.outline.area.last.row } else { at.row };
        self.has(key) && values.does_read(sheet, Area::column(at.col, at.row, last))
    }

    /// Whether the formulas of one input read another.
    pub fn is_worked_into(&self, key: &str, other: &str) -> bool {
        key != other && self.values(other).is_some_and(|values| self.is_read_by(key, values))
    }

    /// A copy to try other values on, with no periods and no workings.
    pub fn for_trials(&self) -> Self {
        let plain =
            self.inputs.columns.iter().filter(|column| column.periods.is_none() && column.values.field.key != NAME);
        let inputs = Inputs {
            columns: plain.cloned().collect(),
            parameters: self.inputs.parameters.clone(),
            set_aside: Vec::new(),
        };
        Self { outline: self.outline.clone(), inputs, workings: Workings::default(), is_trial: true }
    }

    /// A copy to try other values on, with these items alone and in this order.
    pub fn keeping(&self, items: &[usize]) -> Self {
        let kept = |column: &Column| {
            let Values { field, scale, unit, ref worn, .. } = column.values;
            let all = items.iter().flat_map(|&item| column.of_item(item)).cloned().collect();
            let worn = items.iter().enumerate().filter_map(|(rank, item)| Some((rank, *worn.get(item)?))).collect();
            let values = Values { scale, unit, worn, reads: column.values.reads.clone(), ..Values::of(field, all) };
            Column { periods: column.periods.clone(), ..Column::new(column.col, &column.heading, values) }
        };
        let columns = self.inputs.columns.iter().map(kept).collect();
        Self {
            outline: Outline { rows: self.outline.rows[..items.len()].to_vec(), ..self.outline.clone() },
            inputs: Inputs { columns, parameters: self.inputs.parameters.clone(), set_aside: Vec::new() },
            workings: Workings::default(),
            is_trial: true,
        }
    }

    pub fn values_mut(&mut self, key: &str) -> Option<&mut Values> {
        let columns = self.inputs.columns.iter_mut().map(|column| &mut column.values);
        columns
            .chain(self.inputs.parameters.iter_mut().map(|parameter| &mut parameter.values))
            .find(|values| values.field.key == key)
    }

    /// A heading, with the name of the table's scenario if it has one.
    pub fn with_scenario(&self, heading: &str) -> String {
        self.outline
            .scenario
            .as_ref()
            .map_or_else(|| heading.to_owned(), |scenario| format!("{heading} – {}", scenario.name))
    }

    /// The unit of the prices, if they state one.
    pub(super) fn money(&self) -> Option<Money> {
        let of_column =
            |column: &Column| if let Some(Unit::Money(money)) = column.values.unit { Some(money) } else { None };
        self.inputs.columns.iter().find_map(of_column).or(self.outline.money_of_parts)
    }

    pub fn currency(&self) -> Option<String> {
        self.money().map(|money| money.to_string())
    }

    /// What its ages are counted in, where that is not hours.
    pub fn wear_unit(&self) -> Option<&'static str> {
        self.inputs.columns.iter().filter(|_| self.outline.schema.ages_share_a_unit).find_map(|column| {
            match column.values.unit? {
                Unit::Wear { of: Counter::Cycles, size: 1.0, .. } => Some("cycles"),
                Unit::Wear { of: Counter::Distance, size: 1.0, .. } => Some("km"),
                Unit::Wear { .. } => Some("mi"),
                _ => None,
            }
        })
    }

    /// A heading in hours, with the unit that the table counts in.
    pub fn in_own_unit(&self, heading: &str) -> String {
        self.wear_unit().map_or_else(
            || heading.to_owned(),
            |unit| heading.replace("(h)", &format!("({unit})")).replace("(/h)", &format!("(/{unit})")),
        )
    }

    /// A heading, with the unit of the prices if its field is an amount, or with that of the ages.
    pub fn with_currency(&self, field: &Field, heading: &str) -> String {
        let currency = self.currency().filter(|_| field.measure == Measure::Money);
        currency.map_or_else(|| self.in_own_unit(heading), |currency| format!("{heading} ({currency})"))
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
