//! The records of an xlsb file, as MS-XLSB describes them.

use std::io::{self, BufRead, Read};

use super::fields::{Fields, Tokens};
use super::names::{Directory, Name, Source};
use super::sheet::{CellRecord, Globals, SheetReader};
use super::{Dialect, malformed};
use crate::read::collect::Collector;
use crate::read::formats::{STRUCK_OUT, StyleFormats};
use crate::read::package::Package;
use crate::read::xlsx::objects::{Sizes, read_drawings};
use crate::read::xlsx::worksheet_parts;
use crate::read::{Limit, ReadError, Result, limits};
use crate::sheet::{At, FileFormat, Sheet, Value, Workbook};

const ROW: u16 = 0;
const BLANK: u16 = 1;
const RK: u16 = 2;
const ERROR: u16 = 3;
const BOOL: u16 = 4;
const REAL: u16 = 5;
const STRING: u16 = 6;
const SHARED_STRING: u16 = 7;
const FORMULA_STRING: u16 = 8;
const FORMULA_REAL: u16 = 9;
const FORMULA_BOOL: u16 = 10;
const FORMULA_ERROR: u16 = 11;
/// The records from `BLANK` to `SHARED_STRING` again, for a cell that follows the one before.
const SHORT_BLANK: u16 = 12;
const SHORT_SHARED_STRING: u16 = 18;
const STRING_ITEM: u16 = 19;
const NAME: u16 = 39;
const FONT: u16 = 43;
const FORMAT: u16 = 44;
const XF: u16 = 47;
const COL_INFO: u16 = 60;
const RICH_STRING: u16 = 62;
const END_SHEET_DATA: u16 = 146;
const BOOK_PROPERTIES: u16 = 153;
const SHEET: u16 = 156;
const CALC_PROPERTIES: u16 = 157;
const MERGE_CELL: u16 = 176;
const SUP_BOOK: u16 = 355;
const SUP_SELF: u16 = 357;
const SUP_SAME: u16 = 358;
const PLACEHOLDER_NAME: u16 = 361;
const EXTERN_SHEET: u16 = 362;
const ARRAY_FORMULA: u16 = 426;
const SHARED_FORMULA: u16 = 427;
const BEGIN_CELL_XFS: u16 = 617;
const END_CELL_XFS: u16 = 618;
const SUP_ADD_IN: u16 = 667;

pub fn read(package: &Package<'_>, main: &str) -> Result<Workbook> {
    let mut collector = Collector::new(FileFormat::Xlsb);
    let links = package.relationships(main)?;
    let (mut directory, mut listed) = (Directory::default(), Vec::new());
    limits::check(Limit::ItemBytes, package.size(main).unwrap_or(0))?;
    records(package, main, |kind, fields| {
        book_record(kind, fields, &mut collector.book, &mut directory, &mut listed).ok_or_else(|| malformed(kind))?;
        limits::check(Limit::Sheets, listed.len() as u64)
    })?;
    directory.define_names(Dialect::Xlsb, &mut collector)?;
    let formats = styles(package, package.related(&links, "styles"))?.indices(&mut collector);
    let strings = strings(package, package.related(&links, "sharedStrings"), &mut collector)?;
    let globals = Globals { dialect: Dialect::Xlsb, directory, strings, formats };
    let parts = worksheet_parts(package, &links, &listed)?;
    for ((sheet, _), part) in listed.into_iter().zip(parts) {
        let mut reader = SheetReader::new(&globals, sheet);
        if let Some(part) = part {
            worksheet(package, part, &mut reader, &mut collector)
                .map_err(|error| error.in_sheet(&reader.sheet.name))?;
        }
        reader.finish(&mut collector)?;
    }
    collector.finish()
}

fn records(package: &Package<'_>, part: &str, mut on: impl FnMut(u16, &mut Fields<'_>) -> Result<()>) -> Result<()> {
    package.stream(part, |source| {
        let mut data = Vec::new();
        while !source.fill_buf().map_err(ReadError::damaged)?.is_empty() {
            let kind = varying(source, 2).map_err(ReadError::damaged)? as u16;
            let length = varying(source, 4).map_err(ReadError::damaged)?;
            limits::check(Limit::ItemBytes, length.into())?;
            data.resize(length as usize, 0);
            Read::read_exact(source, &mut data).map_err(ReadError::damaged)?;
            on(kind, &mut Fields::new(Dialect::Xlsb, &data))?;
        }
        Ok(())
    })
}

/// A number stored seven bits a byte.
fn varying(source: &mut dyn BufRead, most_bytes: u32) -> io::Result<u32> {
    let (mut number, mut byte) = (0, [0]);
    for position in 0..most_bytes {
        source.read_exact(&mut byte)?;
        number |= u32::from(byte[0] & 0x7F) << (7 * position);
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(number)
}

fn book_record(
    kind: u16,
    fields: &mut Fields<'_>,
    book: &mut Workbook,
    directory: &mut Directory,
    listed: &mut Vec<(Sheet, String)>,
) -> Option<()> {
    match kind {
        BOOK_PROPERTIES => book.dates_from_1904 = fields.u8()? & 1 != 0,
        CALC_PROPERTIES => {
            book.manual_calculation = fields.skip(4)?.u32()? == 0;
            if let Some(flags) = fields.skip(16).and_then(Fields::u8) {
                (book.iterates, book.rounds_to_display) = (flags & 4 != 0, flags & 8 == 0);
            }
        }
        SHEET => {
            let hidden = fields.u32()? != 0;
            let id = match fields.skip(4)?.u32()? {
                u32::MAX => String::new(),
                length => fields.characters(length as usize)?,
            };
            listed.push((directory.list_sheet(fields.string()?, hidden), id));
        }
        SUP_BOOK => directory.sources.push(Source::OtherBook),
        SUP_SELF | SUP_SAME => directory.sources.push(Source::ThisBook),
        SUP_ADD_IN => directory.sources.push(Source::AddIn(Vec::new())),
        PLACEHOLDER_NAME => directory.add_function(|| fields.string())?,
        EXTERN_SHEET => directory.read_links(fields)?,
        NAME => {
            let (flags, sheet, mut text) = (fields.u32()?, fields.skip(1)?.u32()?, fields.string()?);
            if flags & 0x20 != 0 && !text.starts_with("_xlnm.") {
                text.insert_str(0, "_xlnm.");
            }
            let tokens = Tokens::read(fields).filter(|_| flags & 0x0E == 0);
            directory.names.push(Name { text, scope: (sheet != u32::MAX).then_some(sheet as usize), tokens });
        }
        _ => {}
    }
    Some(())
}

fn styles(package: &Package<'_>, part: Option<&str>) -> Result<StyleFormats> {
    let (mut styles, mut in_cell_styles) = (StyleFormats::default(), false);
    let Some(part) = part else { return Ok(styles) };
    limits::check(Limit::ItemBytes, package.size(part).unwrap_or(0))?;
    let mut note = |kind, fields: &mut Fields<'_>| {
        match kind {
            FORMAT => drop(styles.codes.insert(fields.u16()?.into(), fields.string()?)),
            BEGIN_CELL_XFS | END_CELL_XFS => in_cell_styles = kind == BEGIN_CELL_XFS,
            FONT => styles.struck_fonts.push(fields.skip(2)?.u16()? & STRUCK_OUT != 0),
            XF if in_cell_styles => {
                let id = fields.skip(2)?.u16()?;
                styles.styles.push((fields.u16()?.into(), id.into()));
            }
            _ => {}
        }
        Some(())
    };
    records(package, part, |kind, fields| note(kind, fields).ok_or_else(|| malformed(kind)))?;
    Ok(styles)
}

fn strings(package: &Package<'_>, part: Option<&str>, collector: &mut Collector) -> Result<Vec<Value>> {
    let mut strings = Vec::new();
    let Some(part) = part else { return Ok(strings) };
    records(package, part, |kind, fields| {
        if kind == STRING_ITEM {
            let text = fields.skip(1).and_then(Fields::string).ok_or_else(|| malformed(kind))?;
            collector.count_text(text.len() as u64)?;
            strings.push(text.into());
        }
        collector.expect_cells(strings.len() as u64)
    })?;
    Ok(strings)
}

fn worksheet(package: &Package<'_>, part: &str, reader: &mut SheetReader<'_>, collector: &mut Collector) -> Result<()> {
    let (mut next, mut complete) = (At::default(), false);
    records(package, part, |kind, fields| {
        complete |= kind == END_SHEET_DATA;
        sheet_record(kind, fields, &mut next, reader).ok_or_else(|| malformed(kind))?;
        reader.end_record(collector)
    })?;
    if !complete {
        return Err(ReadError::damaged("the last record is missing"));
    }
    read_drawings(package, &package.relationships(part)?, &Sizes::default(), &mut reader.sheet)
}

/// `next` is the place of a cell that does not give its column.
fn sheet_record(kind: u16, fields: &mut Fields<'_>, next: &mut At, reader: &mut SheetReader<'_>) -> Option<()> {
    match kind {
        ROW => {
            *next = At::new(fields.u32()?, 0);
            if fields.skip(7)?.u8()? & 0x10 != 0 {
                reader.sheet.hidden_rows.push(next.row..=next.row);
            }
        }
        BLANK..=SHORT_SHARED_STRING | RICH_STRING => {
            let is_short = (SHORT_BLANK..=SHORT_SHARED_STRING).contains(&kind);
            let (kind, col) = if is_short { (kind - SHORT_BLANK + BLANK, next.col) } else { (kind, fields.u32()?) };
            next.col = col.saturating_add(1);
            let (style, value) = (fields.u32()? & 0x00FF_FFFF, value(kind, fields, &reader.globals.strings)?);
            let has_formula = (FORMULA_STRING..=FORMULA_ERROR).contains(&kind);
            let tokens = if has_formula { Some(Tokens::read(fields.skip(2)?)?) } else { None };
            reader.recent.push(CellRecord { at: At::new(next.row, col), style, value, tokens });
        }
        SHARED_FORMULA => reader.share_formula(Tokens::read(fields.skip(16)?)?),
        ARRAY_FORMULA => reader.array_formula(fields.area()?, Tokens::read(fields.skip(1)?)?),
        MERGE_CELL => reader.sheet.merged.push(fields.area()?),
        COL_INFO => {
            let (first, last, width) = (fields.u32()?, fields.u32()?, fields.u32()?);
            if fields.skip(4)?.u8()? & 1 != 0 || width == 0 {
                reader.sheet.hidden_columns.push(first..=last);
            }
        }
        _ => {}
    }
    Some(())
}

fn value(kind: u16, fields: &mut Fields<'_>, strings: &[Value]) -> Option<Value> {
    match kind {
        RK => fields.rk(),
        ERROR | FORMULA_ERROR => fields.error().map(Value::Error),
        BOOL | FORMULA_BOOL => Some(Value::Bool(fields.u8()? != 0)),
        REAL | FORMULA_REAL => fields.f64().map(Value::from),
        STRING | FORMULA_STRING => fields.string().map(Value::from),
        RICH_STRING => fields.skip(1)?.string().map(Value::from),
        SHARED_STRING => strings.get(fields.u32()? as usize).cloned(),
        _ => Some(Value::Empty),
    }
}
