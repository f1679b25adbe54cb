//! What a run has to say: as data, as JSON, on a terminal, and on sheets of the workbook.

pub mod answer_lines;
pub mod answer_sheet;
mod comparison;
mod entries;
pub mod for_readers;
pub mod index;
pub mod json;
mod layout;
pub mod manual;
pub mod revisions;
pub mod summary;
#[cfg(not(target_family = "wasm"))]
pub mod terminal;
#[cfg(any(test, target_family = "wasm"))]
pub mod view;

use std::path::PathBuf;

pub use layout::STALE_SIGN;

use crate::audit::Coverage;
use crate::finding::{self, Severity};
use crate::recognise::Reading;
use crate::recognise::field::{Field, Measure, Member};
use crate::recognise::rules::OPEN_QUESTION;
use crate::sheet::transposition::Transposition;
use crate::sheet::{Area, Place, Value, Workbook, calendar};
use crate::tables::page::Tone;
use crate::tables::{Kind, Prominence, Results, displayed};
use crate::wording::{Lang, aligned, figure, phrases, say, shortened};

/// The tables of one workbook with their results, and the findings about it.
///
/// ```
/// # let workbook = b"Fleet size,20\nItem,MTBF (h),TAT (h),s\nPump,20000,1000,n/a\n";
/// let report = sparesheet::audit(workbook, &sparesheet::Options::default())?;
/// let finding = &report.findings()[0];
/// assert_eq!((finding.rule(), finding.cell()), ("bad-input", Some("D3".to_owned())));
/// assert_eq!(finding.severity(), sparesheet::Severity::Error);
/// assert_eq!(report.tables()[0].total("stockout_risk"), None);
/// # Ok::<(), sparesheet::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Report {
    lang: Lang,
    tables: Vec<TableReport>,
    findings: Vec<Finding>,
    checked: usize,
    /// Each as `Sheet!A1`.
    unchecked: Vec<String>,
    /// The cells that may be answered for, if it is shown on the page.
    lines: Vec<answer_sheet::Line>,
}

/// One table, with the product's own results. They are named by the keys of the JSON report.
///
/// ```
/// # let workbook = b"Item,MTBF (h),MDT (h)\nPump,950,50\n";
/// let report = sparesheet::audit(workbook, &sparesheet::Options::default())?;
/// let table = &report.tables()[0];
/// assert_eq!((table.kind(), table.sheet(), table.range().as_str()), ("equipment", "Sheet1", "A1:C2"));
/// let availability = table.column("availability").and_then(|rows| rows[0]);
/// assert!(availability.is_some_and(|value| (value - 0.95).abs() < 1e-12));
/// # Ok::<(), sparesheet::Error>(())
/// ```
#[derive(Debug)]
pub struct TableReport {
    kind: &'static Kind,
    sheet: String,
    area: Area,
    scenario: Option<String>,
    currency: Option<String>,
    parameters: Vec<Figure>,
    /// Each row sums up several of the sheet's.
    is_grouped: bool,
    is_provisional: bool,
    /// It has an item a column, so that `rows` count columns.
    is_transposed: bool,
    rows: Vec<u32>,
    names: Vec<Option<String>>,
    columns: Vec<Figure>,
    totals: Vec<Figure>,
    sections: Vec<(&'static str, serde_json::Value)>,
    statements: Vec<(String, Tone)>,
    #[cfg(any(test, target_family = "wasm"))]
    proposal: Option<view::Proposal>,
    /// The tables that are part of it, by the name of their link.
    parts: Vec<(&'static str, TableReport)>,
}

/// A column, a parameter or a total.
#[derive(Debug)]
struct Figure {
    field: &'static Field,
    heading: String,
    values: Vec<Value>,
    prominence: Prominence,
    /// What to add to a date to get its day number in the 1900 system.
    date_offset: f64,
}

/// Something wrong, doubtful or worth knowing. [`Report`] has an example.
#[derive(Debug)]
pub struct Finding {
    inner: finding::Finding,
    sheet: Option<String>,
    /// Bare addresses on the finding's own sheet, and `Sheet!A1` elsewhere.
    consequences: Vec<String>,
    /// It repeats the finding before it under the rule `open-question`, for programs. People see that one alone.
    is_echo: bool,
}

/// What became of one input file.
#[derive(Debug, Default)]
pub struct FileReport {
    pub input: PathBuf,
    pub output: Option<PathBuf>,
    pub report: Report,
    pub error: Option<String>,
    /// Why a file found in a folder was passed over.
    pub skipped: Option<String>,
}

/// The ids of the tables that are no part of another: by sheet, then top to bottom, then left to right.
fn in_sheet_order<'a>(readings: impl Iterator<Item = &'a Reading>) -> Vec<usize> {
    let mut whole: Vec<_> =
        readings.map(Reading::outline).enumerate().filter(|(_, table)| !table.schema.is_part).collect();
    whole.sort_by_key(|(_, table)| (table.sheet, table.area.first));
    whole.into_iter().map(|(id, _)| id).collect()
}

impl Report {
    pub(crate) fn new(
        book: &Workbook,
        tables: Vec<(&'static Kind, Reading, Results)>,
        mut findings: finding::Findings,
        coverage: &Coverage,
        echoes_questions: bool,
        transposition: Option<&Transposition>,
    ) -> Self {
        let lang = findings.lang;
        for (finding, transposition) in findings.list.iter_mut().zip(transposition.into_iter().cycle()) {
            finding.message = transposition
                .text(&finding.message, finding.place.is_some_and(|place| transposition.swaps(place.sheet)));
            finding
                .place
                .iter_mut()
                .chain(&mut finding.consequences)
                .for_each(|place| *place = transposition.place(*place));
        }
        let finding = |(inner, is_echo): (finding::Finding, bool)| {
            let own = inner.place.map(|place| place.sheet);
            let address = |place: &Place| match Some(place.sheet) == own {
                true => place.at.to_string(),
                false => format!("{}!{}", book.sheets[place.sheet].name, place.at),
            };
            Finding {
                sheet: own.map(|sheet| book.sheets[sheet].name.clone()),
                consequences: inner.consequences.iter().map(address).collect(),
                inner,
                is_echo,
            }
        };
        let mut reports: Vec<Option<TableReport>> = Vec::new();
        let order = in_sheet_order(tables.iter().map(|(_, reading, _)| reading));
        for (kind, reading, results) in tables {
            let links = reading.outline().links.iter().filter(|(link, _)| link.to.is_part);
            let parts = links.filter_map(|(link, id)| Some((link.name, reports[*id].take()?))).collect();
            let (sheet, area) = (reading.outline().sheet, reading.outline().area);
            let is_transposed = transposition.is_some_and(|transposition| transposition.swaps(sheet));
            let area = transposition.map_or(area, |transposition| transposition.area(sheet, area));
            reports.push(Some(TableReport {
                parts,
                area,
                is_transposed,
                ..TableReport::new(book, kind, &reading, results, lang)
            }));
        }
        let tables = order.into_iter().filter_map(|id| reports[id].take()).collect();
        let with_echo = |own: finding::Finding| {
            let is_echoed = echoes_questions && own.question.is_some() && own.rule.name != OPEN_QUESTION.name;
            let echo = is_echoed
                .then(|| (finding::Finding { rule: &OPEN_QUESTION, severity: Severity::Warning, ..own.clone() }, true));
            [(own, false)].into_iter().chain(echo)
        };
        let unchecked = coverage
            .unchecked
            .iter()
            .map(|place| transposition.map_or(*place, |transposition| transposition.place(*place)));
        let unchecked = unchecked.map(|place| format!("{}!{}", book.sheets[place.sheet].name, place.at)).collect();
        Self {
            lang,
            tables,
            checked: coverage.checked,
            unchecked,
            lines: Vec::new(),
            findings: findings.list.into_iter().flat_map(with_echo).map(finding).collect(),
        }
    }

    pub(crate) fn with_lines(mut self, lines: Vec<answer_sheet::Line>, transposition: Option<&Transposition>) -> Self {
        self.lines = lines;
        for (line, transposition) in self.lines.iter_mut().zip(transposition.into_iter().cycle()) {
            let is_swapped = transposition.swaps(line.place.sheet);
            line.questions.iter_mut().for_each(|text| *text = transposition.text(text, is_swapped));
            line.place = transposition.place(line.place);
        }
        self
    }

    /// In sheet order, then top to bottom, then left to right.
    pub fn tables(&self) -> &[TableReport] {
        &self.tables
    }

    /// The worst first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Its `tables`, `findings` and `coverage`, as they stand for one file in the JSON report.
    ///
    /// ```
    /// let report = sparesheet::audit(b"Item,MTBF (h),MDT (h)\nPump,950,50\n", &sparesheet::Options::default())?;
    /// assert!(report.to_json().contains(r#""availability":0.95"#));
    /// # Ok::<(), sparesheet::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        json::of_report(self)
    }

    pub(crate) fn lang(&self) -> Lang {
        self.lang
    }

    pub(crate) fn count(&self, severity: Severity) -> usize {
        self.shown().filter(|finding| finding.severity() == severity).count()
    }

    fn shown(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.findings.iter().filter(|finding| !finding.is_echo)
    }
}

impl TableReport {
    fn new(book: &Workbook, kind: &'static Kind, reading: &Reading, results: Results, lang: Lang) -> Self {
        let figure = |field: &'static Field, values, prominence| Figure {
            field,
            heading: reading.with_currency(field, field.heading.of(lang)),
            values,
            prominence: if field.is_step { Prominence::Quiet } else { prominence },
            date_offset: reading.outline().date_offset,
        };
        let items =
            results.groups.as_ref().map_or_else(|| (0..reading.count()).collect(), |groups| groups.first_items.clone());
        let inputs = reading
            .inputs
            .columns
            .iter()
            .filter(|column| column.periods.is_none())
            .map(|column| &column.values)
            .filter(|values| results.groups.is_none() && values.field.measure != Measure::Text);

        let mut columns: Vec<Figure> = inputs
            .map(|values| figure(values.field, values.all.clone(), Prominence::added_if(values.field.is_headline)))
            .collect();
        let is_grouped = results.groups.is_some();
        let computed = results.groups.map_or(results.columns, |groups| groups.columns);
        columns.extend(computed.into_iter().map(|column| figure(column.field, column.values, column.prominence)));
        let parameters = reading
            .inputs
            .parameters
            .iter()
            .map(|parameter| figure(parameter.values.field, parameter.values.all.clone(), Prominence::Added))
            .collect();
        let totals =
            results.totals.into_iter().map(|total| figure(total.field, vec![total.value], total.prominence)).collect();
        Self {
            kind,
            sheet: book.sheets[reading.outline().sheet].name.clone(),
            area: reading.outline().area,
            scenario: reading.outline().scenario.as_ref().map(|scenario| scenario.name.clone()),
            currency: reading.currency(),
            parameters,
            is_grouped,
            is_transposed: false,
            is_provisional: results.open_questions > 0,
            rows: items.iter().map(|&item| reading.outline().rows[item]).collect(),
            names: items.iter().map(|&item| reading.name(item).map(|name| name.trim().to_owned())).collect(),
            columns,
            totals,
            sections: results.sections,
            statements: results.statements,
            #[cfg(any(test, target_family = "wasm"))]
            proposal: results.pages.iter().find_map(|page| view::Proposal::of(page, lang)),
            parts: Vec::new(),
        }
    }

    /// `spares`, `system` and so on.
    pub fn kind(&self) -> &str {
        self.kind.schema.kind
    }

    /// The name of its sheet.
    pub fn sheet(&self) -> &str {
        &self.sheet
    }

    /// Its header and rows, such as `A5:H15`.
    pub fn range(&self) -> String {
        self.area.to_string()
    }

    /// A total that is a number, if it could be computed.
    pub fn total(&self, key: &str) -> Option<f64> {
        self.totals.iter().find(|total| total.field.key == key)?.values[0].number()
    }

    /// A number for each row, where it could be computed. Under `optimize`, `proposed_stock` is the optimum.
    pub fn column(&self, key: &str) -> Option<Vec<Option<f64>>> {
        Some(self.columns.iter().find(|column| column.field.key == key)?.values.iter().map(Value::number).collect())
    }

    /// Whether every target is met. `None` if there is none, or if an input is wrong.
    pub fn target_met(&self) -> Option<bool> {
        let verdict = self.totals.iter().find(|total| *total.field == crate::tables::TARGET_MET)?;
        if let Value::Bool(is_met) = verdict.values[0] { Some(is_met) } else { None }
    }

    /// Whether an open question could change its results, which are then those of the likeliest reading.
    ///
    /// ```
    /// let sheet = b"Item,MTBF (h),MDT\nPump,950,50\n";
    /// assert!(sparesheet::audit(sheet, &sparesheet::Options::default())?.tables()[0].is_provisional());
    /// # Ok::<(), sparesheet::Error>(())
    /// ```
    pub fn is_provisional(&self) -> bool {
        self.is_provisional
    }

    /// The few totals that sum it up in a line.
    fn main_totals(&self) -> impl Iterator<Item = &Figure> {
        let has_added = self.headlines().any(|total| total.prominence == Prominence::Added);
        self.headlines().filter(move |total| !has_added || total.prominence == Prominence::Added).take(5)
    }

    fn title(&self, lang: Lang) -> String {
        let scenario = self.scenario.as_ref().map_or(String::new(), |name| format!(" – {name}"));
        format!("{}{scenario}", self.kind.title.of(lang))
    }

    /// The columns that are worth a look, each with its heading and its first `count` cells. The names come first.
    fn first_rows(&self, count: usize, lang: Lang) -> Vec<(&str, Vec<String>)> {
        let shown = || 0..self.rows.len().min(count);
        let name = |index: usize| {
            self.names[index].as_deref().map_or_else(|| say!(lang, ROW, self.rows[index] + 1), shortened)
        };
        let is_shown = |column: &&Figure| {
            let is_one_of_many = column.field.member.is_some() && !column.field.is_headline;
            column.prominence != Prominence::Quiet
                && !is_one_of_many
                && column.values.iter().any(|value| *value != Value::Empty)
        };
        let columns = self.columns.iter().filter(is_shown);
        let columns = columns.map(|column| (&*column.heading, shown().map(|index| column.text(index, lang)).collect()));
        [("", shown().map(name).collect())].into_iter().chain(columns).collect()
    }

    fn headlines(&self) -> impl Iterator<Item = &Figure> {
        self.shown_totals().filter(|total| total.field.member.is_none())
    }

    fn shown_totals(&self) -> impl Iterator<Item = &Figure> {
        self.totals.iter().filter(|total| total.prominence != Prominence::Quiet && total.values[0] != Value::Empty)
    }

    /// The totals that each member has, as columns with their headings. The names come first.
    fn by_member(&self, lang: Lang) -> Option<Vec<(String, Vec<String>)>> {
        let totals: Vec<_> = self.shown_totals().filter_map(|total| Some((total.field.member?, total))).collect();
        let members: Vec<_> = totals.chunk_by(|one, next| one.0.name == next.0.name).collect();
        let names = (String::new(), members.iter().map(|totals| shortened(totals[0].0.name)).collect());
        let column = |(index, (member, _)): (usize, &(Member, &Figure))| {
            (
                member.base.heading.of(lang).to_owned(),
                members.iter().map(|totals| totals[index].1.text(0, lang)).collect(),
            )
        };
        Some([names].into_iter().chain(members.first()?.iter().enumerate().map(column)).collect())
    }
}

impl Figure {
    fn text(&self, index: usize, lang: Lang) -> String {
        match displayed(self.field, &self.values[index], lang) {
            Value::Number(day) if self.field.measure == Measure::Date => {
                calendar::written((day + self.date_offset) as i64)
            }
            Value::Number(_)
                if let Measure::Choice(classes) = self.field.measure
                    && let Some(class) = classes.iter().find(|class| class.value() == self.values[index]) =>
            {
                class.name.of(lang).to_owned()
            }
            Value::Number(number) if self.values.len() == 1 => figure(lang, number, self.field.shown),
            Value::Number(number) => {
                aligned(lang, number, self.field.shown, self.values.iter().take(50).filter_map(Value::number))
            }
            Value::Text(text) => text.to_string(),
            Value::Empty => String::new(),
            _ => "?".to_owned(),
        }
    }
}

impl Finding {
    /// The name of its rule, which [`explain`](crate::explain) describes.
    pub fn rule(&self) -> &str {
        self.inner.rule.name
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.inner.severity
    }

    /// `None` if it is about the whole workbook.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// Such as `F7`.
    pub fn cell(&self) -> Option<String> {
        self.inner.place.map(|place| place.at.to_string())
    }

    /// What is wrong, why, and what to do. Its wording may change between releases.
    pub fn message(&self) -> &str {
        &self.inner.message
    }
}

phrases! {
    ROW: "row {0}", "ligne {0}";
}
