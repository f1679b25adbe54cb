//! xlsx and xlsm. calamine reads values and formulas, while a pass of our own reads what it does not give.

mod book;
mod cells;
mod layout;
pub mod objects;
mod shared;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::io::{self, Cursor, Write};
use std::sync::mpsc;

use calamine::{Reader, Xlsx};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::collect::Collector;
use super::package::{Package, Relationship};
use super::xml::{self, Node};
use super::{Limit, ReadError, Result, limits};
use crate::sheet::{FileFormat, Sheet, Workbook};

type Calamine = Xlsx<Cursor<Vec<u8>>>;

/// Under this size, waking a second thread costs more than it saves.
const PARALLEL_FROM_BYTES: u64 = 1 << 17;

pub fn read(package: &Package<'_>, main: &str) -> Result<Workbook> {
    let links = package.relationships(main)?;
    let mut collector = Collector::new(if book::allows_macros(package)? { FileFormat::Xlsm } else { FileFormat::Xlsx });
    let listed = book::read(package, main, &mut collector.book)?;
    let formats = book::styles(package, package.related(&links, "styles"))?.indices(&mut collector);
    let parts = worksheet_parts(package, &links, &listed)?;
    let strings =
        package.related(&links, "sharedStrings").or(Some("xl/sharedStrings.xml").filter(|name| package.has(name)));
    let mut calamine = open_in_calamine(package, strings, &parts)?;
    collector.book.pivot_sources = objects::pivot_sources(package, &links);
    collector.book.is_signed = package.related(&package.relationships("")?, "origin").is_some();
    for (index, ((mut sheet, id), part)) in listed.into_iter().zip(parts).enumerate() {
        if let Some(charts) = links.iter().find(|link| link.kind == "chartsheet" && link.id == id) {
            sheet.chart_sources = objects::chart_sources(package, &package.relationships(&charts.target)?);
        }
        let name = sheet.name.clone();
        let sheet = match part {
            Some(part) => worksheet(package, part, sheet, &formats, (&mut calamine, index), &mut collector),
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
    package: &Package<'_>,
    part: &str,
    mut sheet: Sheet,
    formats: &[u32],
    (calamine, index): (&mut Calamine, usize),
    collector: &mut Collector,
) -> Result<Sheet> {
    // calamine reads a cell only once its format has come, so it never meets bytes that we have not checked.
    // `join` starts its first closure at once, and that one never waits: there is no deadlock on a single thread.
    let (sender, receiver) = mpsc::channel();
    let first = || package.stream(part, |source| layout::read(source, formats, sender, &mut sheet));
    let second = || cells::read(calamine, &index.to_string(), receiver.into_iter().flatten(), collector);
    let (layout, cells) =
        if package.size(part) >= Some(PARALLEL_FROM_BYTES) { rayon::join(first, second) } else { (first(), second()) };
    let layout = layout?;
    cells?;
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
    if let Some(strings) = strings.filter(|part| package.size(part) > Some(0)) {
        check_strings(package, strings)?;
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
    Xlsx::new(reduced).map_err(|error| ReadError::damaged(error).within("shared strings"))
}

/// Verifies the size and the checksum of the shared strings, which calamine holds in memory.
fn check_strings(package: &Package<'_>, part: &str) -> Result<()> {
    let size = package.size(part).unwrap_or(0);
    limits::check(Limit::TextBytes, size)?;
    package.stream(part, |source| {
        if size / "<si/>".len() as u64 <= limits::most(Limit::Cells) {
            return io::copy(source, &mut io::sink()).map(drop).map_err(ReadError::damaged);
        }
        let mut count = 0;
        xml::visit(source, |node| {
            count += u64::from(matches!(node, Node::Close("si")));
            limits::check(Limit::Cells, count)
        })
    })
}

/// Undoes `_x000D_` escapes.
fn unescaped(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        let character = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).and_then(char::from_u32);
        plain += before;
        match character {
            Some(character) => plain.push(character),
            None => plain += "_x",
        }
        rest = if character.is_some() { &after[5..] } else { after };
    }
    plain + rest
}
