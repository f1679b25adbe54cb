//! xlsx and xlsm. One pass of our own reads a sheet's layout and its plain cells. calamine reads it from the first
//! cell that is written any other way.

mod book;
mod cells;
mod layout;
pub mod objects;
mod plain;
mod shared;
mod strings;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Write};
use std::sync::Arc;

use calamine::{Reader, Xlsx};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use self::cells::Cells;
use super::collect::Collector;
use super::package::{Package, Relationship};
use super::{ReadError, Result, in_library};
use crate::sheet::{FileFormat, Sheet, Workbook};

type Calamine = Xlsx<Cursor<Vec<u8>>>;

/// About the least XML that a cell with a value takes.
const BYTES_A_CELL: u64 = 28;

/// What the worksheets share.
struct Source<'a> {
    package: &'a Package<'a>,
    parts: &'a [Option<&'a str>],
    formats: &'a [u32],
    strings_part: Option<&'a str>,
    strings: Vec<Arc<str>>,
    /// Opened once a sheet needs it.
    calamine: Option<Calamine>,
}

pub fn read(package: &Package<'_>, main: &str) -> Result<Workbook> {
    let links = package.relationships(main)?;
    let mut collector = Collector::new(if book::allows_macros(package)? { FileFormat::Xlsm } else { FileFormat::Xlsx });
    let listed = book::read(package, main, &mut collector.book)?;
    let formats = book::styles(package, package.related(&links, "styles"))?.indices(&mut collector);
    let parts = worksheet_parts(package, &links, &listed)?;
    let strings_part = package.related(&links, "sharedStrings").or(Some("xl/sharedStrings.xml"));
    let strings_part = strings_part.filter(|part| package.size(part) > Some(0));
    let strings = strings_part.map_or(Ok(Vec::new()), |part| strings::read(package, part))?;
    let mut source = Source { package, parts: &parts, formats: &formats, strings_part, strings, calamine: None };
    collector.book.pivot_sources = objects::pivot_sources(package, &links);
    collector.book.is_signed = package.related(&package.relationships("")?, "origin").is_some();
    for (index, ((mut sheet, id), part)) in listed.into_iter().zip(&parts).enumerate() {
        if let Some(charts) = links.iter().find(|link| link.kind == "chartsheet" && link.id == id) {
            sheet.chart_sources = objects::chart_sources(package, &package.relationships(&charts.target)?);
        }
        let name = sheet.name.clone();
        let sheet = match part {
            Some(part) => worksheet(&mut source, index, part, sheet, &mut collector),
            None => Ok(sheet),
        };
        collector.end_sheet(sheet.map_err(|error| error.in_sheet(&name))?)?;
    }
    collector.finish()
}

/// The part of each sheet, given with its relationship id. Chart, dialog and macro sheets get none.
pub fn worksheet_parts<'r>(
    package: &Package<'_>,
    links: &'r [Relationship],
    listed: &[(Sheet, String)],
) -> Result<Vec<Option<&'r str>>> {
    let by_id: HashMap<&str, &Relationship> = links.iter().map(|link| (link.id.as_str(), link)).collect();
    let mut taken = HashSet::new();
    let part = |(sheet, id): &(Sheet, String)| match by_id.get(id.as_str()) {
        // Excel lists the macro modules of old workbooks as sheets with no part.
        None if id.is_empty() && sheet.hidden => Ok(None),
        Some(link) if matches!(&*link.kind, "chartsheet" | "dialogsheet" | "xlMacrosheet" | "xlIntlMacrosheet") => {
            Ok(None)
        }
        Some(link) if package.has(&link.target) && taken.insert(link.target.to_ascii_lowercase()) => {
            Ok(Some(&*link.target))
        }
        _ => Err(ReadError::damaged("its cells are missing").in_sheet(&sheet.name)),
    };
    listed.iter().map(part).collect()
}

fn worksheet(
    source: &mut Source,
    index: usize,
    part: &str,
    mut sheet: Sheet,
    collector: &mut Collector,
) -> Result<Sheet> {
    collector.reserve(source.package.size(part).unwrap_or(0) / BYTES_A_CELL);
    let (package, mut cells) = (source.package, Cells::new(collector, &source.strings));
    let layout = package.stream(part, |bytes| layout::read(bytes, source.formats, &mut cells, &mut sheet))?;
    if !layout.left.is_empty() {
        let calamine = match &mut source.calamine {
            Some(calamine) => calamine,
            none => none.insert(open_in_calamine(package, source.strings_part, source.parts)?),
        };
        cells.add_others(calamine, &index.to_string(), layout.taken, &layout.left)?;
    }
    cells.finish()?;
    collector.book.unread_formulas += layout.data_tables;
    let links = package.relationships(part)?;
    objects::read_drawings(package, &links, &layout.sizes, &mut sheet)?;
    objects::read_tables(package, &links, &mut sheet)?;
    objects::read_comments(package, &links, &mut sheet);
    sheet.chart_sources = objects::chart_sources(package, &links);
    Ok(sheet)
}

/// Hands calamine a package of the worksheets and the strings alone, still packed, with sheets named by their index.
/// It expects fixed part names, sets no limit on what it unpacks, and would parse every style for nothing.
fn open_in_calamine(package: &Package<'_>, strings: Option<&str>, parts: &[Option<&str>]) -> Result<Calamine> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="/relationships/{kind}" Target="{target}"/>"#)
    };
    let (mut sheets, mut links) = (String::new(), String::new());
    for (index, part) in parts.iter().enumerate() {
        if let Some(part) = part {
            package.copy_raw(part, &mut zip, &format!("xl/{index}.xml"))?;
            sheets += &format!(r#"<sheet name="{index}" id="{index}"/>"#);
            links += &link(index, "worksheet", &format!("{index}.xml"));
        }
    }
    if let Some(strings) = strings {
        package.copy_raw(strings, &mut zip, "xl/sharedStrings.xml")?;
    }
    for (name, content) in [
        ("_rels/.rels", format!("<Relationships>{}</Relationships>", link(0, "officeDocument", "xl/workbook.xml"))),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml", format!("<workbook>{sheets}</workbook>")),
    ] {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(name, stored).map_err(ReadError::damaged)?;
        zip.write_all(content.as_bytes()).map_err(ReadError::damaged)?;
    }
    let reduced = zip.finish().map_err(ReadError::damaged)?;
    in_library(|| Xlsx::new(reduced))?.map_err(|error| ReadError::damaged(error).within("shared strings"))
}

/// Undoes `_x000D_` escapes, each of which is a UTF-16 unit.
fn unescaped(text: &str) -> String {
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_')).filter(|digits| !digits.starts_with('+'));
        let unit = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        units.extend(before.encode_utf16());
        match unit {
            Some(unit) => units.push(unit),
            None => units.extend("_x".encode_utf16()),
        }
        rest = if unit.is_some() { &after[5..] } else { after };
    }
    String::from_utf16_lossy(&units) + rest
}
