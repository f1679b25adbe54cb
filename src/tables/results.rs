//! What a kind computes: each result's values, beside the formula that gives them in a sheet.

use super::formula::{ColumnFormula, Formula};
use super::page::{Block, GridColumn, Page, Tone, labelled};
use crate::recognise::field::{Field, Measure};
use crate::recognise::{BAD, Reading, Values};
use crate::sheet::Value;
use crate::wording::{Lang, NO, Phrase, YES};

/// Why there is no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// An optional input is not there, so nothing is written.
    Absent,
    /// An input is wrong. The formula is written, and gives #N/A until it is mended.
    Bad,
    /// There is no such number, as for an MTBF with no failure. The formula gives [`DASH`].
    Undefined,
}

pub type Computed<T = f64> = Result<T, Gap>;

pub const DASH: &str = "–";

pub fn value_of(computed: Computed<impl Into<Value>>) -> Value {
    match computed.map(Into::into) {
        Ok(Value::Error(_)) | Err(Gap::Bad) => BAD,
        Ok(value) => value,
        Err(Gap::Absent) => Value::Empty,
        Err(Gap::Undefined) => DASH.into(),
    }
}

pub fn number_of(value: &Value) -> Computed {
    match value {
        Value::Number(number) => Ok(*number),
        Value::Empty => Err(Gap::Absent),
        Value::Text(_) => Err(Gap::Undefined),
        _ => Err(Gap::Bad),
    }
}

/// A result as its cell shows it: a verdict or a class in words.
pub fn displayed(field: &Field, value: &Value, lang: Lang) -> Value {
    match (value, field.measure) {
        (Value::Bool(yes), _) => (if *yes { YES } else { NO }).of(lang).into(),
        (Value::Text(code), Measure::Choice(classes)) => {
            classes.iter().find(|class| class.code == &**code).map_or(value.clone(), |class| class.name.of(lang).into())
        }
        _ => value.clone(),
    }
}

/// An input column, or a parameter that stands for one.
#[derive(Clone, Copy)]
pub struct Input<'a>(&'a [Value]);

impl<'a> Input<'a> {
    pub fn of(reading: &'a Reading, field: &Field) -> Self {
        Self::named(reading, field.key)
    }

    pub fn named(reading: &'a Reading, key: &str) -> Self {
        Self(reading.values(key).map_or(&[], |values| &values.all))
    }

    pub fn value(self, item: usize) -> &'a Value {
        self.0.get(if self.0.len() == 1 { 0 } else { item }).unwrap_or(&Value::Empty)
    }

    pub fn at(self, item: usize) -> Computed {
        number_of(self.value(item))
    }

    pub fn or(self, item: usize, default: f64) -> Computed {
        match self.at(item) {
            Err(Gap::Absent) => Ok(default),
            given => given,
        }
    }

    pub fn is_blank(self, item: usize) -> bool {
        *self.value(item) == Value::Empty
    }

    pub fn is_given(self) -> bool {
        !self.0.is_empty()
    }
}

/// Where a result shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prominence {
    /// On the user's sheet, added if it has no place there, and in every report.
    Added,
    /// In every report.
    Reported,
    /// In the JSON report. On the sheet, only where the user has a place for it.
    Quiet,
}

impl Prominence {
    pub fn added_if(wanted: bool) -> Self {
        if wanted { Self::Added } else { Self::Quiet }
    }
}

#[derive(Clone, Debug)]
pub struct ResultColumn {
    pub field: &'static Field,
    pub values: Vec<Value>,
    pub formula: ColumnFormula,
    pub prominence: Prominence,
}

impl ResultColumn {
    /// An empty `formula` means that no formula can give it.
    pub fn new<T: Into<Value>>(
        field: &'static Field,
        prominence: Prominence,
        formula: &str,
        count: usize,
        value: impl Fn(usize) -> Computed<T>,
    ) -> Self {
        let formula = ColumnFormula { usual: Formula::declared(formula), ..ColumnFormula::default() };
        Self { field, values: (0..count).map(|item| value_of(value(item))).collect(), formula, prominence }
    }

    pub fn on_page(&self, lang: Lang) -> GridColumn {
        let (field, formula) = (self.field, self.formula.usual.as_ref().map(Formula::text));
        let values = self.values.iter().map(|value| displayed(field, value, lang));
        let heading = labelled(field, formula.is_some(), lang);
        GridColumn::figures(field.key, &heading, field.shown, formula.unwrap_or_default(), values)
    }
}

#[derive(Clone, Debug)]
pub struct Total {
    pub field: &'static Field,
    pub value: Value,
    pub formula: Option<Formula>,
    pub prominence: Prominence,
}

impl Total {
    /// Those of members are shown in a grid of their own.
    pub fn is_headline(&self) -> bool {
        self.prominence != Prominence::Quiet && self.field.member.is_none()
    }
}

/// Another quantity or model that a sheet may rightly hold under the name of a result.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// `None` for a total that we do not give.
    pub of: Option<&'static Field>,
    pub name: Phrase,
    pub formula: Formula,
}

/// A column of inputs that the search proposes.
#[derive(Clone, Debug)]
pub struct Proposed {
    /// The link to the table that holds it, if that is another.
    pub link: Option<&'static str>,
    pub values: Values,
}

/// Rows of the report that each sum up several items.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    /// Each one's first item.
    pub first_items: Vec<usize>,
    pub columns: Vec<ResultColumn>,
}

#[derive(Clone, Debug, Default)]
pub struct Results {
    items: usize,
    /// A formula reads only the results before its own.
    pub columns: Vec<ResultColumn>,
    pub totals: Vec<Total>,
    pub alternatives: Vec<Alternative>,
    pub groups: Option<Groups>,
    /// Further entries of the table in the JSON report, by key.
    pub sections: Vec<(&'static str, serde_json::Value)>,
    /// Conclusions, for the terminal and the summary.
    pub statements: Vec<(String, Tone)>,
    /// What sums it up in a few words, where its totals do not.
    pub headline: Option<String>,
    /// How many open questions could change it.
    pub open_questions: usize,
    /// The method, where it is not the one that its kind describes.
    pub method: Option<String>,
    /// What the method takes for granted here, for the summary.
    pub assumptions: Vec<String>,
    /// Charts and their data, for the summary.
    pub figures: Vec<Block>,
    /// Sheets of its own.
    pub pages: Vec<Page>,
    /// The inputs that a search proposes, and where what it has to say starts among the statements.
    pub proposed: Vec<Proposed>,
    pub first_proposed_statement: usize,
}

impl Results {
    pub fn of(reading: &Reading) -> Self {
        Self { items: reading.count(), ..Self::default() }
    }

    /// Declares a result of each item.
    pub fn add<T: Into<Value>>(
        &mut self,
        field: &'static Field,
        prominence: Prominence,
        formula: &str,
        value: impl Fn(usize) -> Computed<T>,
    ) -> &mut ResultColumn {
        self.columns.push_mut(ResultColumn::new(field, prominence, formula, self.items, value))
    }

    pub fn add_total(
        &mut self,
        field: &'static Field,
        prominence: Prominence,
        formula: &str,
        value: Computed<impl Into<Value>>,
    ) {
        let formula = Formula::declared(formula);
        self.totals.push(Total { field, value: value_of(value), formula, prominence });
    }

    /// Only the audit works it out, and only where the sheet's own result is not ours.
    pub fn may_be(&mut self, of: impl Into<Option<&'static Field>>, name: Phrase, formula: impl Into<String>) {
        self.alternatives.push(Alternative { of: of.into(), name, formula: formula.into().into() });
    }

    pub fn add_section(&mut self, key: &'static str, content: &impl serde::Serialize) {
        self.sections.push((key, serde_json::to_value(content).unwrap_or_default()));
    }

    /// The runs of blocks that each go on a sheet, where their formulas may read each other's grids.
    pub fn runs_of_blocks(&self) -> impl Iterator<Item = &[Block]> {
        [&self.figures[..]].into_iter().chain(self.pages.iter().map(|page| &page.blocks[..]))
    }

    /// The columns in the order that a sheet shows them, with those of members last.
    pub fn columns_as_shown(&self) -> impl Iterator<Item = &ResultColumn> {
        let of = |members: bool| self.columns.iter().filter(move |column| column.field.member.is_some() == members);
        of(false).chain(of(true))
    }

    pub fn column(&self, key: &str) -> Option<&ResultColumn> {
        self.columns.iter().find(|column| column.field.key == key)
    }

    pub fn total(&self, key: &str) -> Option<&Total> {
        self.totals.iter().find(|total| total.field.key == key)
    }

    /// A result of every item, or why one lacks it.
    pub fn numbers(&self, field: &Field) -> Computed<Vec<f64>> {
        every(self.column(field.key).ok_or(Gap::Absent)?.values.iter().map(number_of))
    }

    pub fn sum(&self, field: &Field) -> Computed {
        Ok(self.numbers(field)?.iter().sum::<f64>() + 0.0)
    }

    /// The sum over some of the items.
    pub fn sum_of(&self, field: &Field, items: &[usize]) -> Computed {
        let values = &self.column(field.key).ok_or(Gap::Absent)?.values;
        items.iter().try_fold(0.0, |sum, &item| Ok(sum + number_of(&values[item])?))
    }

    pub fn product(&self, field: &Field) -> Computed {
        Ok(self.numbers(field)?.iter().product())
    }
}

/// All the values. An absent one wins over a bad one, since a formula over an empty cell would skip it.
pub fn every<T>(values: impl IntoIterator<Item = Computed<T>>) -> Computed<Vec<T>> {
    let (mut all, mut gap) = (Vec::new(), None);
    for value in values {
        match value {
            Ok(value) => all.push(value),
            Err(Gap::Absent) => return Err(Gap::Absent),
            Err(other) => gap = Some(other),
        }
    }
    gap.map_or(Ok(all), Err)
}
