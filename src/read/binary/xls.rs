//! The records of an xls file, as MS-XLS describes them.

use encoding_rs::WINDOWS_1252;

use super::fields::{Fields, Tokens, split_record};
use super::names::{Directory, Name, Source};
use super::sheet::{CellRecord, Globals, SheetReader};
use super::{Dialect, malformed};
use crate::read::collect::Collector;
use crate::read::formats::{STRUCK_OUT, StyleFormats};
use crate::read::{Limit, ReadError, Result, limits};
use crate::sheet::{Area, At, DefinedName, FileFormat, Sheet, Value, Workbook};

const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000A;
const CALC_MODE: u16 = 0x000D;
const CALC_PRECISION: u16 = 0x000E;
const CALC_ITERATES: u16 = 0x0011;
const EXTERN_SHEET: u16 = 0x0017;
const NAME: u16 = 0x0018;
const DATE_1904: u16 = 0x0022;
const EXTERN_NAME: u16 = 0x0023;
const FILE_PASS: u16 = 0x002F;
const CODE_PAGE: u16 = 0x0042;
const COL_INFO: u16 = 0x007D;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00BD;
const RICH_LABEL: u16 = 0x00D6;
const FONT: u16 = 0x0031;
const XF: u16 = 0x00E0;
const MERGE_CELLS: u16 = 0x00E5;
const SST: u16 = 0x00FC;
const LABEL_SST: u16 = 0x00FD;
const SUP_BOOK: u16 = 0x01AE;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const STRING: u16 = 0x0207;
const ROW: u16 = 0x0208;
const ARRAY: u16 = 0x0221;
const RK: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const SHARED_FORMULA: u16 = 0x04BC;
const BOF: u16 = 0x0809;

#[rustfmt::skip]
const BUILT_IN_NAMES: [&str; 14] = [
    "Consolidate_Area", "Auto_Open", "Auto_Close", "Extract", "Database", "Criteria", "Print_Area", "Print_Titles",
    "Recorder", "Data_Form", "Auto_Activate", "Auto_Deactivate", "Sheet_Title", "_FilterDatabase",
];

pub fn read(stream: &[u8]) -> Result<Workbook> {
    let mut collector = Collector::new(FileFormat::Xls);
    let (globals, sheets) = read_globals(stream, &mut collector)?;
    let mut unread_bytes = stream.len();
    for (sheet, offset) in sheets {
        let mut reader = SheetReader::new(&globals, sheet);
        if let Some(offset) = offset {
            let length = substream(stream.get(offset..).unwrap_or_default(), |kind, data, following| {
                let mut fields = Fields::continued(globals.dialect, data, following);
                collector.book.manual_calculation |= kind == CALC_MODE && data == [0, 0];
                collector.book.iterates |= kind == CALC_ITERATES && data == [1, 0];
                sheet_record(kind, &mut fields, &mut reader).ok_or_else(|| malformed(kind))?;
                reader.end_record(&mut collector)
            });
            let length = length.map_err(|error| error.in_sheet(&reader.sheet.name))?;
            unread_bytes = unread_bytes.checked_sub(length).ok_or_else(|| ReadError::damaged("its sheets overlap"))?;
        }
        reader.finish(&mut collector)?;
    }
    collector.finish()
}

/// Visits the records from a `BOF` to its `EOF`, leaving out those of embedded charts. Gives their length.
fn substream<'a>(stream: &'a [u8], mut on: impl FnMut(u16, &'a [u8], &'a [u8]) -> Result<()>) -> Result<usize> {
    let (mut rest, mut depth) = (stream, 0u32);
    while let Some((kind, data, following)) = split_record(rest) {
        rest = following;
        depth += u32::from(kind == BOF);
        match (kind, depth) {
            (_, 0) => return Err(ReadError::damaged("the first record is missing")),
            (EOF, 1) => return Ok(stream.len() - rest.len()),
            (EOF, _) => depth -= 1,
            (_, 1) => on(kind, data, following)?,
            _ => {}
        }
    }
    Err(ReadError::damaged("the last record is missing"))
}

/// Each sheet, and where its records start if it is a worksheet.
type Listed = Vec<(Sheet, Option<usize>)>;

fn read_globals(stream: &[u8], collector: &mut Collector) -> Result<(Globals, Listed)> {
    let mut globals =
        Globals { dialect: Dialect::Xls, directory: Directory::default(), strings: Vec::new(), formats: Vec::new() };
    let (mut styles, mut sheets) = (StyleFormats::default(), Vec::new());
    substream(stream, |kind, data, following| {
        match kind {
            FILE_PASS => return Err(ReadError::PasswordProtected),
            CALC_PRECISION => collector.book.rounds_to_display = data == [0, 0],
            DATE_1904 => collector.book.dates_from_1904 = data == [1, 0],
            _ => {}
        }
        let mut fields = Fields::continued(globals.dialect, data, following);
        global_record(kind, &mut fields, &mut globals, &mut styles, &mut sheets).ok_or_else(|| malformed(kind))?;
        limits::check(Limit::Cells, globals.strings.len() as u64)?;
        limits::check(Limit::Sheets, sheets.len() as u64)
    })?;
    globals.formats = styles.indices(collector);
    globals.directory.define_names(globals.dialect, collector)?;
    Ok((globals, sheets))
}

fn global_record(
    kind: u16,
    fields: &mut Fields<'_>,
    globals: &mut Globals,
    styles: &mut StyleFormats,
    sheets: &mut Listed,
) -> Option<()> {
    let (is_95, directory) = (globals.dialect != Dialect::Xls, &mut globals.directory);
    match kind {
        BOF if fields.u16()? == 0x0500 => globals.dialect = Dialect::Xls95(WINDOWS_1252),
        CODE_PAGE if is_95 => {
            let page = fields.u16().map(|page| if page == 0x8000 { 10_000 } else { page })?;
            let encoding = codepage::to_encoding(page).filter(|encoding| encoding.is_ascii_compatible());
            globals.dialect = Dialect::Xls95(encoding.unwrap_or(WINDOWS_1252));
        }
        FORMAT => {
            let id = fields.index()?;
            styles.codes.insert(id, if is_95 { fields.short_string()? } else { fields.string()? });
        }
        FONT => {
            // No font has the index 4.
            styles.struck_fonts.extend((styles.struck_fonts.len() == 4).then_some(false));
            styles.struck_fonts.push(fields.skip(2)?.u16()? & STRUCK_OUT != 0);
        }
        XF => styles.styles.push((fields.index()?, fields.index()?)),
        BOUND_SHEET => {
            let (offset, state, sheet_kind) = (fields.u32()?, fields.u8()?, fields.u8()?);
            let sheet = directory.list_sheet(fields.short_string()?, state & 3 != 0);
            sheets.push((sheet, (sheet_kind == 0).then_some(offset as usize)));
        }
        SST => {
            // Some writers give a wrong count. A cell that names a missing string is an error of its own.
            fields.skip(8)?;
            while fields.has_more() && globals.strings.len() as u64 <= limits::most(Limit::Cells) {
                let Some(text) = fields.string() else { break };
                globals.strings.push(text.into());
            }
        }
        _ if is_95 => {}
        SUP_BOOK => directory.sources.push(match fields.skip(2)?.u16()? {
            0x0401 => Source::ThisBook,
            0x3A01 => Source::AddIn(Vec::new()),
            _ => Source::OtherBook,
        }),
        EXTERN_NAME => directory.add_function(|| fields.skip(6)?.short_string())?,
        EXTERN_SHEET => directory.read_links(fields)?,
        NAME => directory.names.push(name(fields)?),
        _ => {}
    }
    Some(())
}

fn name(fields: &mut Fields<'_>) -> Option<Name> {
    let (flags, length, token_length) = (fields.u16()?, fields.skip(1)?.u8()?, fields.u16()?);
    let scope = usize::from(fields.skip(2)?.u16()?).checked_sub(1);
    let mut text = fields.skip(4)?.characters(length.into())?;
    if flags & 0x20 != 0
        && let Some(built_in) = text.bytes().next().and_then(|code| BUILT_IN_NAMES.get(usize::from(code)))
    {
        text = format!("_xlnm.{built_in}");
    }
    let is_range = flags & 0x0E == 0 && token_length > 0;
    Some(Name {
        text: DefinedName::allowed(&text),
        scope,
        tokens: Tokens::of_length(token_length.into(), fields).filter(|_| is_range),
    })
}

fn sheet_record(kind: u16, fields: &mut Fields<'_>, reader: &mut SheetReader<'_>) -> Option<()> {
    match kind {
        NUMBER | RK | LABEL | RICH_LABEL | LABEL_SST | BOOL_ERR | FORMULA => {
            let (at, style) = (At::new(fields.index()?, fields.index()?), fields.index()?);
            let value = value(kind, fields, &reader.globals.strings)?;
            let tokens = if kind == FORMULA { Some(Tokens::read(fields.skip(6)?)?) } else { None };
            reader.recent.push(CellRecord { at, style, value, tokens });
        }
        MUL_RK => {
            let (row, first) = (fields.index()?, fields.index()?);
            for col in (first..).take(fields.rest().len() / 6) {
                let (style, value) = (fields.index()?, fields.rk()?);
                reader.recent.push(CellRecord { at: At::new(row, col), style, value, tokens: None });
            }
        }
        STRING => reader.recent.last_mut().filter(|cell| cell.tokens.is_some())?.value = fields.string()?.into(),
        SHARED_FORMULA => reader.share_formula(Tokens::read(fields.skip(8)?)?),
        ARRAY => {
            let (top, bottom, left, right) = (fields.index()?, fields.index()?, fields.u8()?, fields.u8()?);
            let area = Area::new(At::new(top, left.into()), At::new(bottom, right.into()));
            reader.array_formula(area, Tokens::read(fields.skip(6)?)?);
        }
        MERGE_CELLS => {
            for _ in 0..fields.u16()? {
                reader.sheet.merged.push(fields.area()?);
            }
        }
        ROW => {
            let row = fields.index()?;
            if fields.skip(10)?.u8()? & 0x20 != 0 {
                reader.sheet.hidden_rows.push(row..=row);
            }
        }
        COL_INFO => {
            let (first, last, width) = (fields.index()?, fields.index()?, fields.u16()?);
            if fields.skip(2)?.u8()? & 1 != 0 || width == 0 {
                reader.sheet.hidden_columns.push(first..=last.min(255));
            }
        }
        _ => {}
    }
    Some(())
}

fn value(kind: u16, fields: &mut Fields<'_>, strings: &[Value]) -> Option<Value> {
    let error = |code: u8| Fields::new(Dialect::Xls, &[code]).error().map(Value::Error);
    match kind {
        NUMBER => fields.f64().map(Value::from),
        RK => fields.rk(),
        LABEL_SST => strings.get(fields.u32()? as usize).cloned(),
        BOOL_ERR => match fields.array()? {
            [truth, 0] => Some(Value::Bool(truth != 0)),
            [code, _] => error(code),
        },
        FORMULA => match fields.array::<8>()? {
            [1, _, truth, .., 0xFF, 0xFF] => Some(Value::Bool(truth != 0)),
            [2, _, code, .., 0xFF, 0xFF] => error(code),
            [3, .., 0xFF, 0xFF] => Some(Value::from("")),
            // Any other text comes in a `STRING` record.
            [.., 0xFF, 0xFF] => Some(Value::Empty),
            bytes => Some(f64::from_le_bytes(bytes).into()),
        },
        _ => fields.string().map(Value::from),
    }
}
