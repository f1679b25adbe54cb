//! The index of a batch: a row a table, with its totals, its verdict, its findings and a link.

use std::path::{Path, absolute};

use super::{FileReport, TableReport};
use crate::annotate::looks;
use crate::finding::Severity;
use crate::sheet::plan::{Content, NewCell, NewSheet};
use crate::sheet::style::Style;
use crate::sheet::{Area, At, Value};
use crate::tables::{TARGET_MET, displayed};
use crate::wording::{Lang, NO, YES, phrases, say};

/// `path` is where the index will be. A workbook under the same folder gets a relative link, so both can be moved.
pub fn sheet(files: &[FileReport], path: &Path, lang: Option<Lang>) -> NewSheet {
    let is_french = |file: &FileReport| file.report.lang == Lang::Fr;
    let done = || files.iter().filter(|file| !file.report.tables.is_empty());
    let lang = lang.unwrap_or(if 2 * done().filter(|file| is_french(file)).count() > done().count() {
        Lang::Fr
    } else {
        Lang::En
    });
    let mut totals = Vec::new();
    for total in files.iter().flat_map(|file| &file.report.tables).flat_map(TableReport::main_totals) {
        if *total.field != TARGET_MET && !totals.contains(&total.field) {
            totals.push(total.field);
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
    let headings: Vec<_> = fixed.into_iter().chain(totals.iter().map(|field| (field.heading, 16.0))).collect();
    let mut sheet = NewSheet {
        name: say!(lang, NAME),
        landscape: true,
        frozen_rows: 1,
        repeated_row: Some(0),
        heights: vec![(0, 46.0)],
        ..NewSheet::default()
    };
    let mut lines = vec![
        headings.iter().map(|(heading, _)| (heading.of(lang).into(), looks::HEADING)).collect::<Vec<(Value, Style)>>(),
    ];
    for file in files {
        let tables = file.report.tables.iter().map(Some);
        for table in tables.chain(file.report.tables.is_empty().then_some(None)) {
            sheet
                .file_links
                .push((At::new(lines.len() as u32, 0), link(file.output.as_ref().unwrap_or(&file.input), path)));
            let text = |text: Option<String>| text.map_or(Value::Empty, Value::from);
            let count =
                |severity| table.map_or(Value::Empty, |table| (findings_of(file, table, severity) as f64).into());
            let verdict = table.and_then(TableReport::target_met).map(|met| say!(lang, if met { YES } else { NO }));
            let is_provisional = table.is_some_and(|table| table.is_provisional);
            let verdict = text(verdict.map(|word| if is_provisional { say!(lang, PROVISIONALLY, word) } else { word }));
            let cells = [
                text(table.map(|table| table.sheet.clone())),
                text(table.map(|table| {
                    table.range() + &table.scenario.as_ref().map_or(String::new(), |name| format!(" – {name}"))
                })),
                text(table.map(|table| table.kind().to_owned())),
                verdict,
                count(Severity::Error),
                count(Severity::Warning),
                text(file.error.clone().or(file.skipped.as_ref().map(|_| say!(lang, SKIPPED)))),
                text(table.and_then(|table| table.currency.clone())),
                text(table.map(|table| say!(lang, if table.is_provisional { YES } else { NO }))),
            ];
            let linked = Style { underline: true, colour: Some(looks::SERIES[0]), ..looks::CELL };
            let mut line = vec![(file.input.display().to_string().into(), linked)];
            line.extend(cells.map(|value| (value, Style { wrap: true, ..looks::CELL })));
            line.extend(totals.iter().map(|field| {
                let total = table.and_then(|table| table.totals.iter().find(|total| total.field == *field));
                let value = total.map_or(Value::Empty, |total| displayed(field, &total.values[0], lang));
                let style = looks::CELL.formatted(field.shown.number_format(value.number()));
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
