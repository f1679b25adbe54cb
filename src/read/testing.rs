//! What the tests of the readers share.

use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::sheet::{Area, At, Cell, Value, Workbook};

/// A file under `tests/`.
pub fn file(path: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(path)).unwrap()
}

pub fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn compound(stream: &str, content: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(stream).unwrap().write_all(content).unwrap();
    file.into_inner().into_inner()
}

/// A rels part from kinds and targets. The ids are `r0`, `r1` and so on.
pub fn relationships(links: &[(&str, &str)]) -> Vec<u8> {
    let link = |(id, (kind, target)): (usize, &(&str, &str))| {
        let kind = format!("http://purl.oclc.org/ooxml/officeDocument/relationships/{kind}");
        format!(r#"<Relationship Id="r{id}" Type="{kind}" Target="{target}"/>"#)
    };
    format!("<Relationships>{}</Relationships>", links.iter().enumerate().map(link).collect::<String>()).into()
}

pub fn area(text: &str) -> Area {
    Area::parse(text).unwrap()
}

/// A cell of the first sheet.
#[track_caller]
pub fn cell<'a>(book: &'a Workbook, address: &str) -> &'a Cell {
    book.sheets[0].cells.get(At::parse(address).unwrap()).unwrap()
}

pub fn value(book: &Workbook, address: &str) -> Value {
    book.sheets[0].cells.value(At::parse(address).unwrap()).clone()
}

#[track_caller]
pub fn formula<'a>(book: &'a Workbook, address: &str) -> Option<&'a str> {
    cell(book, address).formula.as_deref()
}

#[track_caller]
pub fn format<'a>(book: &'a Workbook, address: &str) -> &'a str {
    book.number_format(cell(book, address))
}

pub fn names(book: &Workbook) -> Vec<(&str, Option<usize>, &str)> {
    let mut names: Vec<_> = book.names.iter().map(|name| (&*name.name, name.scope, &*name.formula)).collect();
    names.sort();
    names
}
