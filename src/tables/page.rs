//! The content of a sheet of our own, before it is laid out.

use super::formula::Formula;
use crate::recognise::Reading;
use crate::recognise::field::Field;
use crate::sheet::plan::{Axis, ChartKind, Drawn};
use crate::sheet::{Place, Value};
use crate::wording::{Lang, Phrase, Shown, phrases, say};

/// The key of the page of a proposed stock.
pub const OPTIMUM: &str = "optimum";

#[derive(Clone, Debug)]
pub struct Page {
    /// Finds the sheet again in a later run, whatever it has been renamed to.
    pub key: &'static str,
    pub name: Phrase,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub enum Block {
    Title(String),
    Heading(String),
    Text(String, Tone),
    Grid(Grid),
    Figure(Figure),
    /// A live line that says whether the table's inputs are still those that the page was made from. The phrase names
    /// what is fixed on the page.
    Freshness(Phrase),
}

impl Block {
    /// That of a column comes once.
    pub fn formulas(&self) -> Vec<&Formula> {
        let columns = grids(std::slice::from_ref(self)).flat_map(|grid| &grid.columns);
        let mut formulas: Vec<&Formula> =
            columns.flat_map(|column| &column.entries).flat_map(|entry| &entry.formula).collect();
        formulas.dedup();
        formulas
    }
}

pub fn grids(blocks: &[Block]) -> impl Iterator<Item = &Grid> {
    blocks.iter().filter_map(|block| if let Block::Grid(grid) = block { Some(grid) } else { None })
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Strong,
    Muted,
    Good,
    Warning,
    Bad,
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub id: &'static str,
    pub columns: Vec<GridColumn>,
    /// The table's item on each line, where formulas read one.
    pub items: Vec<usize>,
    /// Its lines stand for the table's rows in order, whichever items a sort puts there.
    pub follows_rows: bool,
    /// A chart's data, kept beside the printed page.
    pub aside: bool,
}

#[derive(Clone, Debug)]
pub struct GridColumn {
    pub key: &'static str,
    pub heading: String,
    /// How many of the sheet's columns it covers.
    pub span: u32,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub value: Value,
    pub formula: Option<Formula>,
    pub number_format: &'static str,
    pub tone: Tone,
    pub link: Option<Place>,
}

impl Entry {
    pub fn plain(value: impl Into<Value>) -> Self {
        Self { value: value.into(), ..Self::default() }
    }

    /// An empty `formula` leaves a plain value.
    pub fn figure(value: impl Into<Value>, shown: Shown, formula: &str) -> Self {
        let value = value.into();
        let formula = Formula::declared(formula).filter(|_| value != Value::Empty);
        Self { number_format: shown.number_format(value.number()), value, formula, ..Self::default() }
    }
}

impl GridColumn {
    pub fn new(key: &'static str, heading: &str, entries: impl IntoIterator<Item = Entry>) -> Self {
        Self { key, heading: heading.to_owned(), span: 1, entries: entries.into_iter().collect() }
    }

    pub fn texts<T: Into<Value>>(key: &'static str, heading: &str, texts: impl IntoIterator<Item = T>) -> Self {
        Self::new(key, heading, texts.into_iter().map(Entry::plain))
    }

    /// Figures in one format, with one formula. An empty `formula` leaves plain values.
    pub fn figures<T: Into<Value>>(
        key: &'static str,
        heading: &str,
        shown: Shown,
        formula: &str,
        values: impl IntoIterator<Item = T>,
    ) -> Self {
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        let number_format = shown.number_format(values.iter().filter_map(Value::number));
        let formula = Formula::declared(formula);
        let entry = |value: Value| Entry {
            formula: formula.clone().filter(|_| value != Value::Empty),
            value,
            number_format,
            ..Entry::default()
        };
        Self::new(key, heading, values.into_iter().map(entry))
    }

    /// Gives each line a formula of its own.
    pub fn with_formulas(mut self, formula: impl Fn(usize) -> String) -> Self {
        for (line, entry) in self.entries.iter_mut().enumerate().filter(|(_, entry)| entry.value != Value::Empty) {
            entry.formula = Some(formula(line).into());
        }
        self
    }

    pub fn spanning(self, span: u32) -> Self {
        Self { span, ..self }
    }
}

impl Grid {
    pub fn new(id: &'static str, columns: Vec<GridColumn>) -> Self {
        Self { id, columns, ..Self::default() }
    }

    pub fn aside(self) -> Self {
        Self { aside: true, ..self }
    }

    pub fn over(self, items: Vec<usize>) -> Self {
        Self { items, ..self }
    }

    pub fn over_rows(self, items: Vec<usize>) -> Self {
        Self { items, follows_rows: true, ..self }
    }

    pub fn lines(&self) -> usize {
        self.columns.first().map_or(0, |column| column.entries.len())
    }
}

/// A chart of grids that come before it.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub kind: ChartKind,
    pub title: String,
    pub across: Axis,
    pub values: Axis,
    pub traces: Vec<Trace>,
}

#[derive(Clone, Debug)]
pub struct Trace {
    pub grid: &'static str,
    pub across: &'static str,
    /// Its heading names the series.
    pub values: &'static str,
    pub drawn: Drawn,
}

impl Trace {
    pub fn new(grid: &'static str, across: &'static str, values: &'static str, drawn: Drawn) -> Self {
        Self { grid, across, values, drawn }
    }
}

pub fn axis(title: &str, number_format: &'static str) -> Axis {
    Axis { title: title.to_owned(), number_format, ..Axis::default() }
}

/// An axis that ends at 100 % and starts a round step under the lowest of `values`.
pub fn availability_axis(title: &str, values: impl IntoIterator<Item = f64>) -> Axis {
    let gap = (1.0 - values.into_iter().fold(1.0, f64::min)).max(1e-9);
    let step = 10f64.powf(gap.log10().floor());
    let min = (1.0 - (gap / step + 1e-6).ceil() * step).max(0.0);
    let number_format = if step >= 0.1 { "0%" } else { Shown::Percent.number_format([1.0 - step]) };
    Axis { min: Some(min), max: Some(1.0), ..axis(title, number_format) }
}

/// A heading, which owns up to a result that no formula keeps up to date.
pub fn labelled(field: &Field, is_live: bool, lang: Lang) -> String {
    if is_live { field.title(lang).to_owned() } else { say!(lang, FIXED_VALUE, field.title(lang)) }
}

/// The ten largest of `weights`, largest first.
pub fn heaviest(weights: &[Option<f64>]) -> Vec<(usize, f64)> {
    let mut ranked: Vec<(usize, f64)> =
        weights.iter().enumerate().filter_map(|(item, weight)| Some((item, (*weight)?))).collect();
    ranked.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    ranked.truncate(10);
    ranked
}

/// Names and values, with their bar chart.
pub fn bars(title: &str, names: GridColumn, values: GridColumn, items: Vec<usize>) -> Vec<Block> {
    let Some(first) = values.entries.first() else { return Vec::new() };
    let values_axis = axis("", first.number_format);
    let trace = Trace::new("bars", names.key, values.key, Drawn::Filled);
    let figure = Figure {
        kind: ChartKind::Bars,
        title: values.heading.clone(),
        values: values_axis,
        traces: vec![trace],
        ..Figure::default()
    };
    vec![
        Block::Heading(title.to_owned()),
        Block::Grid(Grid::new("bars", vec![names, values.spanning(2)]).over(items)),
        Block::Figure(figure),
    ]
}

/// The items that weigh most on a total. `formula` gives an item's weight, a probability.
pub fn ranking(reading: &Reading, lang: Lang, weight: Phrase, formula: &str, weights: &[Option<f64>]) -> Vec<Block> {
    let (items, weights): (Vec<usize>, Vec<f64>) = heaviest(weights).into_iter().unzip();
    let names = GridColumn::texts("name", ITEM.of(lang), items.iter().map(|&item| reading.title(item)));
    // The lightest items may be next to nothing, and must not set the decimals.
    let number_format = Shown::Percent.number_format(weights.iter().copied().take(3));
    let mut weights = GridColumn::figures("weight", weight.of(lang), Shown::Percent, formula, weights);
    weights.entries.iter_mut().for_each(|entry| entry.number_format = number_format);
    bars(HEAVIEST.of(lang), names, weights, items)
}

phrases! {
    FIXED_VALUE: "{0} (fixed value)", "{0} (valeur figée)";
    HEAVIEST: "Items that weigh most", "Éléments qui pèsent le plus";
    pub ITEM: "Item", "Élément";
}
