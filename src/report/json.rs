//! The JSON report. Its keys are a promise: add to them, and never rename or remove one.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use super::{Figure, FileReport, Finding, Report, TableReport};
use crate::recognise::field::{Fields, Measure};
use crate::sheet::Value;

const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Run<'a> {
    schema: u32,
    files: Vec<File<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<serde_json::Value>,
}

#[derive(Serialize)]
struct File<'a> {
    input: String,
    output: Option<String>,
    error: Option<&'a str>,
    skipped: Option<&'a str>,
    #[serde(flatten)]
    content: Content<'a>,
}

#[derive(Serialize)]
struct Content<'a> {
    tables: Vec<Table<'a>>,
    findings: Vec<Found<'a>>,
    coverage: Coverage<'a>,
}

#[derive(Serialize)]
struct Coverage<'a> {
    checked: usize,
    unchecked: &'a [String],
}

#[derive(Serialize)]
struct Table<'a> {
    kind: &'a str,
    sheet: &'a str,
    range: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    scenario: Option<&'a str>,
    provisional: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    transposed: bool,
    parameters: Record<'a>,
    rows: Rows<'a>,
    totals: Record<'a>,
    #[serde(flatten)]
    sections: BTreeMap<&'a str, &'a serde_json::Value>,
    #[serde(flatten)]
    parts: BTreeMap<&'a str, Part<'a>>,
}

#[derive(Serialize)]
struct Part<'a> {
    sheet: &'a str,
    range: String,
    rows: Rows<'a>,
}

#[derive(Serialize)]
struct Found<'a> {
    rule: &'a str,
    severity: &'a str,
    sheet: Option<&'a str>,
    cell: Option<String>,
    message: &'a str,
    cause: Option<&'a str>,
    found: Option<f64>,
    expected: Option<f64>,
    consequences: &'a [String],
}

/// One value of each figure. A declared result that was not computed is there too, as null.
struct Record<'a> {
    figures: &'a [Figure],
    declared: Fields,
    index: usize,
    row: Option<(u32, Option<&'a str>)>,
    /// What the members are called, and the figures of each.
    members: Option<(&'a str, &'a [Vec<&'a Figure>])>,
}

/// One value of each figure of a member.
struct OfMember<'a>(&'a [&'a Figure], usize);

struct Rows<'a>(&'a TableReport, Fields);

fn write_value<M: SerializeMap>(
    map: &mut M,
    Figure { field, values, .. }: &Figure,
    index: usize,
) -> Result<(), M::Error> {
    let key = field.base().key;
    let is_class = |code: &str| matches!(field.measure, Measure::Choice(classes) if classes.iter().any(|class| class.code == code));
    match &values[index] {
        Value::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            map.serialize_entry(key, &(*number as i64))
        }
        Value::Number(number) => map.serialize_entry(key, number),
        Value::Bool(yes) => map.serialize_entry(key, yes),
        Value::Text(code) if is_class(code) => map.serialize_entry(key, &**code),
        _ => map.serialize_entry(key, &()),
    }
}

impl Serialize for OfMember<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", &self.0[0].field.member.map(|member| member.name))?;
        self.0.iter().try_for_each(|figure| write_value(&mut map, figure, self.1))?;
        map.end()
    }
}

fn by_member(figures: &[Figure]) -> Vec<Vec<&Figure>> {
    let mut members: Vec<(&str, Vec<&Figure>)> = Vec::new();
    for (name, figure) in figures.iter().filter_map(|figure| Some((figure.field.member?.name, figure))) {
        match members.iter_mut().find(|(known, _)| *known == name) {
            Some((_, figures)) => figures.push(figure),
            None => members.push((name, vec![figure])),
        }
    }
    members.into_iter().map(|(_, figures)| figures).collect()
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some((row, name)) = self.row {
            map.serialize_entry("row", &(row + 1))?;
            map.serialize_entry("name", &name)?;
        }
        for figure in self.figures.iter().filter(|figure| figure.field.member.is_none()) {
            write_value(&mut map, figure, self.index)?;
        }
        if let Some((key, members)) = self.members {
            map.serialize_entry(key, &members.iter().map(|figures| OfMember(figures, self.index)).collect::<Vec<_>>())?;
        }
        for field in self
            .declared
            .iter()
            .filter(|field| !field.is_step && !self.figures.iter().any(|figure| figure.field.key == field.key))
        {
            map.serialize_entry(field.key, &())?;
        }
        map.end()
    }
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(table, declared) = *self;
        let members = by_member(&table.columns);
        let row = |index: usize| Some((table.rows[index], table.names[index].as_deref()));
        serializer.collect_seq((0..table.rows.len()).map(|index| Record {
            figures: &table.columns,
            declared,
            index,
            row: row(index),
            members: table.kind.schema.members().map(|(_, roles)| (roles.plural, &members[..])),
        }))
    }
}

fn table(table: &TableReport) -> Table<'_> {
    let schema = &table.kind.schema;
    let record = |figures, declared| Record { figures, declared, index: 0, row: None, members: None };
    Table {
        kind: table.kind(),
        sheet: &table.sheet,
        range: table.range(),
        scenario: table.scenario.as_deref(),
        provisional: table.is_provisional,
        transposed: table.is_transposed,
        parameters: record(&table.parameters, &[]),
        rows: Rows(table, if table.is_grouped { &[] } else { schema.results }),
        totals: record(&table.totals, schema.totals),
        sections: table.sections.iter().map(|(key, content)| (*key, content)).collect(),
        parts: table.parts.iter().map(|(link, table)| (*link, part(table))).collect(),
    }
}

fn part(part: &TableReport) -> Part<'_> {
    Part { sheet: &part.sheet, range: part.range(), rows: Rows(part, part.kind.schema.results) }
}

fn found(finding: &Finding) -> Found<'_> {
    Found {
        rule: finding.rule(),
        severity: finding.severity().name(),
        sheet: finding.sheet(),
        cell: finding.cell(),
        message: finding.message(),
        cause: finding.inner.cause.map(|cause| cause.name),
        found: finding.inner.found,
        expected: finding.inner.expected,
        consequences: &finding.consequences,
    }
}

fn content(report: &Report) -> Content<'_> {
    Content {
        tables: report.tables.iter().map(table).collect(),
        findings: report.findings.iter().map(found).collect(),
        coverage: Coverage { checked: report.checked, unchecked: &report.unchecked },
    }
}

pub(super) fn of_report(report: &Report) -> String {
    serde_json::to_string(&content(report)).unwrap_or_default()
}

pub fn write(out: &mut impl Write, files: &[FileReport]) -> io::Result<()> {
    write_with(out, files, None)
}

pub fn write_with(out: &mut impl Write, files: &[FileReport], comparison: Option<serde_json::Value>) -> io::Result<()> {
    let files = files.iter().map(|file| File {
        input: file.input.display().to_string(),
        output: file.output.as_ref().map(|path| path.display().to_string()),
        error: file.error.as_deref(),
        skipped: file.skipped.as_deref(),
        content: content(&file.report),
    });
    serde_json::to_writer(&mut *out, &Run { schema: SCHEMA, files: files.collect(), comparison })?;
    writeln!(out)
}
