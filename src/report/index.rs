//! The index of a batch: a row a table, with its totals, its verdict, its findings and a link.

use std::path::{Path, PathBuf, absolute};

use serde::{Deserialize, Serialize};

use super::{FileReport, TableReport};
use crate::annotate::looks;
use crate::finding::Severity;
use crate::sheet::plan::{Content, NewCell, NewSheet};
use crate::sheet::style::Style;
use crate::sheet::{Area, At, Value};
use crate::tables::{TARGET_MET, displayed};
use crate::wording::{Lang, NO, Shown, YES, phrases, say};

/// What the index says of a file. The page keeps it as JSON, since a file that exhausts memory takes the rest with it.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Entry {
    input: PathBuf,
    output: Option<PathBuf>,
    error: Option<String>,
    is_skipped: bool,
    is_french: bool,
    tables: Vec<Row>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Row {
    sheet: String,
    range: String,
    kind: String,
    target_met: Option<bool>,
    is_provisional: bool,
    errors: usize,
    warnings: usize,
    currency: Option<String>,
    totals: Vec<Total>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Total {
    key: String,
    /// In English and in French, since the language of the index is not known yet.
    worded: [(String, Value); 2],
    shown: Shown,
    /// It gets a column.
    is_main: bool,
}

impl Total {
    fn worded(&self, lang: Lang) -> &(String, Value) {
        &self.worded[usize::from(lang == Lang::Fr)]
    }

    fn shares_column_with(&self, other: &Self) -> bool {
        self.key == other.key && self.worded[0].0 == other.worded[0].0
    }
}

impl Entry {
    pub fn of(file: &FileReport) -> Self {
        let row = |table: &TableReport| {
            let total = |total: &super::Figure| Total {
                key: total.field.key.to_owned(),
                worded: [Lang::En, Lang::Fr]
                    .map(|lang| (say!(lang, total.field.heading), displayed(total.field, &total.values[0], lang))),
                shown: total.field.shown,
                is_main: *total.field != TARGET_MET && table.main_totals().any(|main| main.field == total.field),
            };
            Row {
                sheet: table.sheet.clone(),
                range: table.range() + &table.scenario.as_ref().map_or(String::new(), |name| format!(" – {name}")),
                kind: table.kind().to_owned(),
                target_met: table.target_met(),
                is_provisional: table.is_provisional,
                errors: findings_of(file, table, Severity::Error),
                warnings: findings_of(file, table, Severity::Warning),
                currency: table.currency.clone(),
                totals: table.totals.iter().map(total).collect(),
            }
        };
        Self {
            input: file.input.clone(),
            output: file.output.clone(),
            error: file.error.clone(),
            is_skipped: file.skipped.is_some(),
            is_french: file.report.lang == Lang::Fr,
            tables: file.report.tables.iter().map(row).collect(),
        }
    }
}

/// `path` is where the index will be. A workbook under the same folder gets a relative link, so both can be moved.
pub fn sheet(files: &[Entry], path: &Path, lang: Option<Lang>) -> NewSheet {
    let done = || files.iter().filter(|file| !file.tables.is_empty());
    let is_mostly_french = 2 * done().filter(|file| file.is_french).count() > done().count();
    let lang = lang.unwrap_or(if is_mostly_french { Lang::Fr } else { Lang::En });
    let mut totals: Vec<&Total> = Vec::new();
    for total in files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.totals) {
        if total.is_main && !totals.iter().any(|known| known.shares_column_with(total)) {
            totals.push(total);
        }
    }
    let fixed = [
        (FILE, 44.0),
        (SHEET, 16.0),
        (RANGE, 12.0),
        (KIND, 14.0),
        (TARGET_MET.heading, 17.0),
        (ERRORS, 10.0),
        (WARNINGS, 15.0),
        (REMARK, 40.0),
        (CURRENCY, 10.0),
        (PROVISIONAL, 13.0),
    ];
    let fixed = fixed.into_iter().map(|(heading, width)| (heading.of(lang), width));
    let headings: Vec<_> = fixed.chain(totals.iter().map(|total| (&*total.worded(lang).0, 16.0))).collect();
    let mut sheet = NewSheet {
        name: say!(lang, NAME),
        landscape: true,
        frozen_rows: 1,
        repeated_row: Some(0),
        heights: vec![(0, 46.0)],
        ..NewSheet::default()
    };
    let mut lines =
        vec![headings.iter().map(|(heading, _)| ((*heading).into(), looks::HEADING)).collect::<Vec<(Value, Style)>>()];
    for file in files {
        let tables = file.tables.iter().map(Some);
        for table in tables.chain(file.tables.is_empty().then_some(None)) {
            sheet
                .file_links
                .push((At::new(lines.len() as u32, 0), link(file.output.as_ref().unwrap_or(&file.input), path)));
            let text = |text: Option<String>| text.map_or(Value::Empty, Value::from);
            let count = |count: Option<usize>| count.map_or(Value::Empty, |count| (count as f64).into());
            let verdict = table.and_then(|table| table.target_met).map(|met| say!(lang, if met { YES } else { NO }));
            let is_provisional = table.is_some_and(|table| table.is_provisional);
            let verdict = text(verdict.map(|word| if is_provisional { say!(lang, PROVISIONALLY, word) } else { word }));
            let cells = [
                text(table.map(|table| table.sheet.clone())),
                text(table.map(|table| table.range.clone())),
                text(table.map(|table| table.kind.clone())),
                verdict,
                count(table.map(|table| table.errors)),
                count(table.map(|table| table.warnings)),
                text(file.error.clone().or(file.is_skipped.then(|| say!(lang, SKIPPED)))),
                text(table.and_then(|table| table.currency.clone())),
                text(table.map(|table| say!(lang, if table.is_provisional { YES } else { NO }))),
            ];
            let linked = Style { underline: true, colour: Some(looks::SERIES[0]), ..looks::CELL };
            let mut line = vec![(file.input.display().to_string().into(), linked)];
            line.extend(cells.map(|value| (value, Style { wrap: true, ..looks::CELL })));
            line.extend(totals.iter().map(|column| {
                let total = table.and_then(|table| table.totals.iter().find(|total| total.shares_column_with(column)));
                let value = total.map_or(Value::Empty, |total| total.worded(lang).1.clone());
                let style = looks::CELL.formatted(column.shown.number_format(value.number()));
                (value, style)
            }));
            lines.push(line);
        }
    }
    let last = At::new(lines.len() as u32 - 1, headings.len() as u32 - 1);
    for (row, line) in (0..).zip(lines) {
        sheet.cells.extend((0..).zip(line).map(|(col, (value, style))| NewCell {
            at: At::new(row, col),
            content: Content::Value(value),
            style,
        }));
    }
    sheet.widths = (0..).zip(headings.iter().map(|(_, width)| *width)).collect();
    sheet.highlights = looks::verdict(Area::column(4, 1, last.row.max(1)), lang).into();
    sheet.filter = Some(Area::new(At::default(), last));
    sheet
}

/// A finding counts for the nearest table of its sheet, and for the first if its sheet has none.
fn findings_of(file: &FileReport, table: &TableReport, severity: Severity) -> usize {
    let tables = &file.report.tables;
    let owner = |finding: &super::Finding| {
        let at = finding.inner.place?.at;
        let distance = |part: &TableReport| {
            let Area { first, last } = part.area;
            (finding.sheet() == Some(&part.sheet)).then(|| {
                at.row.abs_diff(at.row.clamp(first.row, last.row)) + at.col.abs_diff(at.col.clamp(first.col, last.col))
            })
        };
        let nearest = |table: &TableReport| {
            distance(table).into_iter().chain(table.parts.iter().filter_map(|(_, part)| distance(part))).min()
        };
        tables
            .iter()
            .filter_map(|table| Some((table, nearest(table)?)))
            .min_by_key(|(_, distance)| *distance)
            .map(|(table, _)| table)
    };
    let findings = file.report.shown().filter(|finding| finding.severity() == severity);
    findings.filter(|finding| std::ptr::eq(owner(finding).unwrap_or(&tables[0]), table)).count()
}

fn link(target: &Path, index: &Path) -> String {
    let [target, index] = [target, index].map(|path| absolute(path).unwrap_or_else(|_| path.to_owned()));
    index.parent().and_then(|folder| target.strip_prefix(folder).ok()).unwrap_or(&target).display().to_string()
}

phrases! {
    NAME: "Index", "Index";
    FILE: "File", "Fichier";
    SHEET: "Sheet", "Feuille";
    RANGE: "Range", "Plage";
    KIND: "Kind", "Type";
    ERRORS: "Errors", "Erreurs";
    WARNINGS: "Warnings", "Avertissements";
    REMARK: "Not processed because", "Non traité car";
    CURRENCY: "Unit of cost", "Unité des coûts";
    PROVISIONAL: "Provisional", "Provisoire";
    PROVISIONALLY: "{0} (provisional)", "{0} (provisoire)";
    SKIPPED: "It holds no table.", "Il ne contient aucun tableau.";
}
