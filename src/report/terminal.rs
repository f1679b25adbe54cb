//! The text report: results at a glance, then what is wrong.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::entries::{self, Entry};
use super::{FileReport, Report, TableReport};
use crate::audit::VERDICT_FLIPS;
use crate::finding::Severity;
use crate::sheet::Value;
use crate::tables::page::Tone;
use crate::wording::{Lang, listed, phrases, printable, say};

pub(super) const BOLD: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dimmed();
const RED: Style = AnsiColor::Red.on_default().bold();
const AMBER: Style = AnsiColor::Yellow.on_default().bold();
const GREEN: Style = AnsiColor::Green.on_default().bold();

const MOST_ROWS: usize = 20;
const MOST_ENTRIES: usize = 40;
const MOST_ENTRIES_IN_A_BATCH: usize = 8;

/// Among several files, each table takes one line.
pub fn write(out: &mut impl Write, files: &[FileReport]) -> io::Result<()> {
    let is_batch = files.len() > 1;
    for file in files {
        let (report, input) = (&file.report, printable(&file.input.display().to_string()));
        if let Some(reason) = &file.skipped {
            writeln!(out, "{DIM}{}{DIM:#}\n", say!(report.lang, SKIPPED, input, printable(reason)))?;
        } else if !report.tables.is_empty() {
            let output = file
                .output
                .as_ref()
                .map_or(String::new(), |path| format!(" → {}", printable(&path.display().to_string())));
            writeln!(out, "{BOLD}{input}{BOLD:#}{output}")?;
            write_report(out, report, is_batch)?;
        } else if file.output.is_none() && !report.findings.is_empty() {
            writeln!(out, "{BOLD}{input}{BOLD:#}")?;
            write_findings(out, report)?;
        }
    }
    let reports = || files.iter().map(|file| &file.report).filter(|report| !report.tables.is_empty());
    let lang = reports().next().map_or(Lang::En, |report| report.lang);

    if is_batch {
        let (failed, skipped) =
            (files.iter().filter(|o| o.error.is_some()).count(), files.iter().filter(|o| o.skipped.is_some()).count());
        write!(out, "{}", say!(lang, FILES, files.len() - failed - skipped, skipped, failed))?;
    }
    if is_batch || reports().next().is_some() {
        writeln!(out, "{}", entries::tally_of(lang, &reports().collect::<Vec<_>>()))?;
    }
    Ok(())
}

fn write_report(out: &mut impl Write, report: &Report, is_batch: bool) -> io::Result<()> {
    let lang = report.lang;
    let all = entries::of(report.shown().map(|finding| &finding.inner));
    let (urgent, others): (Vec<&Entry>, Vec<&Entry>) =
        all.iter().partition(|entry| entry.first().rule.name == VERDICT_FLIPS.name);
    urgent.iter().try_for_each(|entry| write_entry(out, report, entry))?;
    for table in &report.tables {
        if is_batch { write_line(out, table, lang) } else { write_table(out, table, lang) }?;
    }
    let most = if is_batch { MOST_ENTRIES_IN_A_BATCH } else { MOST_ENTRIES };
    if !is_batch && !others.is_empty() {
        writeln!(out)?;
    }
    others.iter().take(most).try_for_each(|entry| write_entry(out, report, entry))?;
    if others.len() > most {
        writeln!(out, "  {DIM}{}{DIM:#}", say!(lang, MORE_FINDINGS, others.len() - most))?;
    }
    if !report.unchecked.is_empty() {
        writeln!(
            out,
            "  {DIM}{}{DIM:#}",
            printable(&say!(lang, entries::NOT_CHECKED, listed(lang, &report.unchecked)))
        )?;
    }
    writeln!(out)
}

/// What casts doubt on a report's results, and its tally.
pub(super) fn write_findings(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let all = entries::of(report.shown().map(|finding| &finding.inner));
    let grave =
        all.iter().filter(|entry| entry.first().severity == Severity::Error || entry.first().question.is_some());
    grave.take(MOST_ENTRIES_IN_A_BATCH).try_for_each(|entry| write_entry(out, report, entry))?;
    writeln!(out, "  {}", entries::tally_of(report.lang, &[report]))
}

fn write_entry(out: &mut impl Write, report: &Report, entry: &Entry) -> io::Result<()> {
    let (first, lang) = (entry.first(), report.lang);
    let style = match first.severity {
        Severity::Error => RED,
        Severity::Warning => AMBER,
        Severity::Note => DIM,
    };
    let sheet =
        report.findings.iter().find(|finding| std::ptr::eq(&finding.inner, first)).and_then(|finding| finding.sheet());
    let place =
        sheet.zip(entry.cells()).map_or(String::new(), |(sheet, cells)| format!(" {}!{cells}", printable(sheet)));
    writeln!(out, "  {style}{}{style:#}{place} {DIM}[{}]{DIM:#}", entries::level(first).of(lang), first.rule.name)?;
    writeln!(out, "    {}", printable(&entry.message(lang)))
}

fn title(table: &TableReport, lang: Lang) -> String {
    let caveat = entries::caveat(table.is_provisional, lang);
    format!("{} ({}!{}){caveat}", printable(&table.title(lang)), printable(&table.sheet), table.area)
}

fn style_of(value: &Value) -> Style {
    match value {
        Value::Bool(true) => GREEN,
        Value::Bool(false) | Value::Error(_) => RED,
        _ => BOLD,
    }
}

fn write_line(out: &mut impl Write, table: &TableReport, lang: Lang) -> io::Result<()> {
    write!(out, "  {}", title(table, lang))?;
    for total in table.main_totals() {
        let style = style_of(&total.values[0]);
        write!(out, " · {} {style}{}{style:#}", total.heading, total.text(0, lang))?;
    }
    writeln!(out)?;
    write_statements(out, table)
}

fn write_statements(out: &mut impl Write, table: &TableReport) -> io::Result<()> {
    table.statements.iter().try_for_each(|(text, tone)| {
        let style = match tone {
            Tone::Warning | Tone::Bad => AMBER,
            Tone::Muted => DIM,
            _ => BOLD,
        };
        writeln!(out, "  {style}{}{style:#}", printable(text))
    })
}

fn write_table(out: &mut impl Write, table: &TableReport, lang: Lang) -> io::Result<()> {
    writeln!(out, "\n{BOLD}{}{BOLD:#}", title(table, lang))?;
    let parameters: Vec<String> =
        table.parameters.iter().map(|parameter| format!("{} {}", parameter.heading, parameter.text(0, lang))).collect();
    if !parameters.is_empty() {
        writeln!(out, "  {}", parameters.join(" · "))?;
    }
    write_rows(out, table, lang)?;
    if let Some(columns) = table.by_member(lang) {
        write_grid(out, &columns.into_iter().map(|(heading, cells)| (folded(&heading), cells)).collect::<Vec<_>>())?;
    }
    let width = table.headlines().map(|total| total.heading.width()).max();
    if let Some(width) = width {
        writeln!(out)?;
        for total in table.headlines() {
            let (style, padding) = (style_of(&total.values[0]), " ".repeat(width - total.heading.width()));
            writeln!(out, "  {}{padding}  {style}{}{style:#}", total.heading, total.text(0, lang))?;
        }
    }
    if !table.statements.is_empty() {
        writeln!(out)?;
    }
    write_statements(out, table)
}

fn write_rows(out: &mut impl Write, table: &TableReport, lang: Lang) -> io::Result<()> {
    let shown = table.rows.len().min(MOST_ROWS);
    let columns: Vec<_> =
        table.first_rows(shown, lang).into_iter().map(|(heading, cells)| (folded(heading), cells)).collect();
    if columns.len() == 1 {
        return Ok(());
    }
    write_grid(out, &columns)?;
    if table.rows.len() > shown {
        writeln!(out, "  {DIM}{}{DIM:#}", say!(lang, MORE_ROWS, table.rows.len() - shown))?;
    }
    Ok(())
}

/// Each column is the lines of its heading, and its cells.
pub(super) fn write_grid(out: &mut impl Write, columns: &[(Vec<String>, Vec<String>)]) -> io::Result<()> {
    let shown = columns[0].1.len();
    let height = columns.iter().map(|(heading, _)| heading.len()).max().unwrap_or(0);
    let widths: Vec<usize> = columns
        .iter()
        .map(|(heading, cells)| heading.iter().chain(cells).map(|text| text.width()).max().unwrap_or(0))
        .collect();
    writeln!(out)?;
    for line in 0..height + shown {
        let mut text = String::new();
        for (index, ((heading, cells), width)) in columns.iter().zip(&widths).enumerate() {
            let cell = if line < height {
                (line + heading.len()).checked_sub(height).and_then(|at| heading.get(at))
            } else {
                cells.get(line - height)
            };
            let cell = cell.map_or("", String::as_str);
            let padding = " ".repeat(width - cell.width());
            text.extend(if index == 0 { ["  ", cell, &padding] } else { ["  ", &padding, cell] });
        }
        let style = if line < height { DIM } else { Style::new() };
        writeln!(out, "{style}{}{style:#}", text.trim_end())?;
    }
    Ok(())
}

/// A heading on short lines, so that a table fits the terminal.
pub(super) fn folded(heading: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in heading.split(' ') {
        match lines.last_mut().filter(|line| line.width() + word.width() < 13) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

phrases! {
    SKIPPED: "{0}: skipped. {1}", "{0} : ignoré. {1}";
    FILES: "Files done: {0}. Skipped: {1}. Failed: {2}. ", "Fichiers traités : {0}. Ignorés : {1}. En échec : {2}. ";
    MORE_ROWS: "… and {0} more rows, in the workbook and with --format json.", "… et {0} autres lignes, dans le classeur et avec --format json.";
    MORE_FINDINGS: "… and {0} more, in the workbook's summary and with --format json.", "… et {0} autres, dans la synthèse du classeur et avec --format json.";
}
