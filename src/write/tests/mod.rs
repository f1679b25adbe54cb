//! Tests that go through the writer's API, and what they share.

mod cells;
mod layout;
mod new_sheets;
mod package;
mod rebuilt;

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use calamine::{Data, Reader, Xlsx};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{WriteError, annotated, fresh};
use crate::sheet::plan::*;
use crate::sheet::style::Style;
use crate::sheet::{Area, At, Cell, CellError, Sheet, Value, Workbook};

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const SHEET: &str = "xl/worksheets/data.xml";
const BOOK: &str = "xl/workbook.xml";
const BOOK_LINKS: &str = "xl/_rels/workbook.xml.rels";
const STYLES: &str = "xl/styles.xml";
const TYPES: &str = "[Content_Types].xml";
const BOLD: Style = Style { bold: true, fill: Some(0x112233), border: Some(0x445566), ..Style::PLAIN };

#[derive(Clone, Debug, PartialEq)]
struct Parts(BTreeMap<String, String>);

impl Parts {
    /// A workbook of one sheet, `Data`. Its styles: 1 is a date, 2 is text with a quote prefix, 3 is a fill.
    fn with_sheet(content: &str) -> Self {
        let link =
            |id, kind, target| format!(r#"<Relationship Id="{id}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>"#);
        let links = |links: String| {
            let namespace = "http://schemas.openxmlformats.org/package/2006/relationships";
            format!(r#"<Relationships xmlns="{namespace}">{links}</Relationships>"#)
        };
        let types = concat!(
            r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">"#,
            r#"<Override PartName="/xl/workbook.xml" "#,
            r#"ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/></Types>"#
        );
        let formats = concat!(
            r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="49" fontId="0" quotePrefix="1"/>"#,
            r#"<xf numFmtId="0" fillId="1"/></cellXfs>"#
        );
        let sheets = r#"<sheets><sheet name="Data" sheetId="7" r:id="rId1"/></sheets>"#;
        let parts = [
            (TYPES, types.to_owned()),
            ("_rels/.rels", links(link("rId1", "officeDocument", BOOK))),
            (
                BOOK_LINKS,
                links(link("rId1", "worksheet", "worksheets/data.xml") + &link("rId2", "styles", "styles.xml")),
            ),
            (BOOK, format!(r#"<workbook xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">{sheets}</workbook>"#)),
            (STYLES, format!(r#"<styleSheet xmlns="{MAIN}">{formats}</styleSheet>"#)),
            (SHEET, format!(r#"<worksheet xmlns="{MAIN}">{content}</worksheet>"#)),
        ];
        Self(parts.into_iter().map(|(name, text)| (name.to_owned(), text)).collect())
    }

    fn with_rows(rows: &str) -> Self {
        Self::with_sheet(&format!("<sheetData>{rows}</sheetData>"))
    }

    fn of(bytes: &[u8]) -> Self {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
        let names: Vec<_> = archive.file_names().map(|name| name.unwrap().into_owned()).collect();
        let read = |name: String| {
            let mut text = String::new();
            archive.by_name(&name).unwrap().read_to_string(&mut text).unwrap();
            (name, text)
        };
        Self(names.into_iter().map(read).collect())
    }

    fn zipped(&self) -> Vec<u8> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in &self.0 {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    fn and(mut self, part: &str, text: &str) -> Self {
        self.0.insert(part.to_owned(), text.to_owned());
        self
    }

    #[track_caller]
    fn replacing(self, part: &str, old: &str, new: &str) -> Self {
        self.assert_has(part, old);
        let text = self.0[part].replace(old, new);
        self.and(part, &text)
    }

    fn planned(&self, plan: &Plan) -> Self {
        Self::of(&annotated(&self.zipped(), &model(Sheet::default()), plan).unwrap())
    }

    fn edited(&self, edit: SheetEdit) -> Self {
        self.planned(&only(edit))
    }

    #[track_caller]
    fn assert_has(&self, part: &str, expected: &str) {
        assert!(self.0[part].contains(expected), "{part} lacks\n{expected}\nin\n{}", self.0[part]);
    }

    #[track_caller]
    fn assert_lacks(&self, part: &str, unwanted: &str) {
        assert!(!self.0[part].contains(unwanted), "{part} has\n{unwanted}\nin\n{}", self.0[part]);
    }
}

fn model(sheet: Sheet) -> Workbook {
    Workbook { sheets: vec![sheet], ..Workbook::default() }
}

fn only(edit: SheetEdit) -> Plan {
    Plan { edits: vec![edit], ..Plan::default() }
}

fn at(text: &str) -> At {
    At::parse(text).unwrap()
}

fn area(text: &str) -> Area {
    Area::parse(text).unwrap()
}

fn value(value: impl Into<Value>) -> Content {
    Content::Value(value.into())
}

fn formula(text: &str, cached: impl Into<Value>) -> Content {
    Content::Formula { text: text.to_owned(), cached: cached.into() }
}

/// A cell that looks like the one in column A.
fn put(cell: &str, content: Content) -> EditedCell {
    EditedCell { at: at(cell), content, look: Look::Like { beside: 0, number_format: "" } }
}

fn writing(cells: impl IntoIterator<Item = EditedCell>) -> SheetEdit {
    SheetEdit { cells: cells.into_iter().collect(), ..SheetEdit::default() }
}

fn highlight(areas: &[&str], when: Option<&str>) -> Highlight {
    let areas = areas.iter().map(|text| area(text)).collect();
    Highlight { areas, when: when.map(str::to_owned), colour: 0x990000, fill: 0xFFCCCC }
}

fn new_cell(cell: &str, content: Content) -> NewCell {
    NewCell { at: at(cell), content, style: BOLD.formatted("0.000") }
}

fn summary() -> NewSheet {
    let series = Series {
        name: "Data!A1".into(),
        across: area("A1:A2"),
        values: area("B1:B2"),
        colour: 0,
        drawn: Drawn::Filled,
    };
    NewSheet {
        name: "Bob's summary".into(),
        cells: vec![
            new_cell("B2", formula("1+1", 2.5)),
            new_cell("A1", value("pump")),
            new_cell("A2", formula("Data!A1", "valve")),
            new_cell("B1", value(7.0)),
        ],
        links: vec![(at("A1"), "Data".into(), at("C9"))],
        highlights: vec![highlight(&["B1"], None)],
        charts: vec![Chart { title: "=(A1) <b>".into(), size: (400, 300), series: vec![series], ..Chart::default() }],
        repeated_row: Some(0),
        print_area: Some(area("A1:H20")),
        ..NewSheet::default()
    }
}

/// What calamine reads in a sheet.
fn read_back(bytes: &[u8], sheet: &str) -> BTreeMap<At, Data> {
    let range = Xlsx::new(Cursor::new(bytes)).unwrap().worksheet_range(sheet).unwrap();
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().map(|(row, col, data)| (At::new(top + row as u32, left + col as u32), data.clone())).collect()
}
