//! LibreOffice writes neither xlsb nor Excel 95, so these files are put together record by record.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsb};
use proptest::prelude::*;

use super::Dialect;
use super::fields::{Fields, Tokens};
use super::names::Directory;
use crate::math::testing::seeded;
use crate::read::testing::*;
use crate::read::workbook;
use crate::sheet::{At, FileFormat};

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn wide(text: &str) -> Vec<u8> {
    [words(&[text.chars().count() as u32]), text.encode_utf16().flat_map(u16::to_le_bytes).collect()].concat()
}

fn tokens(code: &[u8], extra: &[u8]) -> Vec<u8> {
    [&words(&[code.len() as u32]), code, &words(&[extra.len() as u32]), extra].concat()
}

fn record(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let data = fields.concat();
    let kind = if kind < 128 { vec![kind as u8] } else { vec![kind as u8 | 0x80, (kind >> 7) as u8] };
    [kind, vec![data.len() as u8], data].concat()
}

fn xlsb() -> Vec<u8> {
    let book = [
        record(153, &[&words(&[1, 0, 0])]),
        record(156, &[&words(&[0, 1]), &wide("r0"), &wide("One")]),
        record(144, &[]),
        record(357, &[]),
        record(355, &[&wide("r9")]),
        record(362, &[&words(&[2, 0, 0, 0, 1, 0, 0])]),
        record(39, &[&[0; 9], &wide("fleet"), &tokens(&[0x3A, 0, 0, 0, 0, 0, 0, 0, 0], &[])]),
        record(157, &[&words(&[0, 0, 100, 0, 0, 1]), &[0b1110, 0]]),
    ];
    let styles = [
        record(615, &[&words(&[1])]),
        record(44, &[&[164, 0], &wide("0 \"k€\"")]),
        record(617, &[&words(&[2])]),
        record(47, &[&[0; 16]]),
        record(47, &[&[0, 0, 164, 0], &[0; 12]]),
        record(618, &[]),
    ];
    let row = |row: u32, flags: u8| record(0, &[&words(&[row, 0]), &[0, 1, 0, flags, 0]]);
    let computed = |col, code: &[u8], extra: &[u8]| {
        record(9, &[&words(&[col, 0]), &2.5f64.to_le_bytes(), &[0, 0], &tokens(code, extra)])
    };
    let shared = computed(2, &[1, 0, 0, 0, 0], &words(&[2]));
    // The cell two columns to the left, times the first name.
    let product = [0x4C, 0, 0, 0, 0, 0xFE, 0xFF, 0x43, 1, 0, 0, 0, 0x05];
    let sheet = [
        record(148, &[&words(&[0, 1, 0, 3])]),
        record(60, &[&words(&[1, 1, 2048, 0]), &[1, 0]]),
        record(145, &[]),
        row(0, 0),
        record(2, &[&words(&[0, 1, (-1234i32 << 2 | 3) as u32])]),
        record(6, &[&words(&[1, 0]), &wide("é")]),
        shared.clone(),
        record(427, &[&words(&[0, 1, 2, 2]), &tokens(&product, &[])]),
        row(1, 0x10),
        shared,
        computed(3, &[0x5A, 1, 0, 0, 0, 0, 0, 0, 0], &[]),
        row(1_048_575, 0),
        record(4, &[&words(&[89, 0]), &[1]]),
        record(146, &[]),
        record(176, &[&words(&[4, 5, 0, 2])]),
    ];
    zipped(&[
        ("_rels/.rels", &relationships(&[("officeDocument", "xl/workbook.bin")])),
        ("xl/_rels/workbook.bin.rels", &relationships(&[("worksheet", "worksheets/1.bin"), ("styles", "styles.bin")])),
        ("xl/workbook.bin", &book.concat()),
        ("xl/styles.bin", &styles.concat()),
        ("xl/worksheets/1.bin", &sheet.concat()),
    ])
}

#[test]
fn xlsb_gives_formats_formulas_names_and_layout() {
    let book = workbook(&xlsb()).unwrap();
    assert_eq!((book.format, book.dates_from_1904, book.manual_calculation), (FileFormat::Xlsb, true, true));
    assert_eq!((book.iterates, book.rounds_to_display), (true, false));
    assert_eq!((value(&book, "A1"), format(&book, "A1")), ((-12.34).into(), "0 \"k€\""));
    assert_eq!(["C1", "C2"].map(|at| formula(&book, at)), [Some("A1*fleet"), Some("A2*fleet")]);
    assert_eq!(names(&book), [("fleet", Some(0), "'One'!$A$1")]);
    let sheet = &book.sheets[0];
    assert_eq!([&sheet.hidden_rows, &sheet.hidden_columns], [&[1..=1], &[1..=1]]);
    assert_eq!((&sheet.merged[..], sheet.cells.last_row()), (&[area("A5:C6")][..], Some(1_048_575)));
}

#[test]
fn a_link_to_another_file_is_not_taken_for_a_sheet_of_this_one() {
    let book = workbook(&xlsb()).unwrap();
    assert_eq!((formula(&book, "D2"), value(&book, "D2"), book.unread_formulas), (None, 2.5.into(), 1));
}

#[test]
fn calamine_finds_the_same_xlsb_values() {
    let (book, mut other) = (workbook(&xlsb()).unwrap(), Xlsb::new(Cursor::new(xlsb())).unwrap());
    let mut reader = other.worksheet_cells_reader("One").unwrap();
    for (at, cell) in book.sheets[0].cells.iter() {
        let expected = reader.next_cell().unwrap().unwrap();
        assert_eq!((at.row, at.col), expected.get_position());
        match Data::from(expected.get_value().clone()) {
            Data::Float(number) => assert_eq!(cell.value.number(), Some(number)),
            Data::String(text) => assert_eq!(cell.value.text(), Some(&*text)),
            other => assert_eq!(format!("{:?}", cell.value), format!("{other:?}")),
        }
    }
    assert!(reader.next_cell().unwrap().is_none());
}

#[test]
fn excel_95_gives_values_and_formats_but_no_formula() {
    let record = |kind: u16, data: &[u8]| [&kind.to_le_bytes(), &[data.len() as u8, 0], data].concat();
    let (begin, end) = (record(0x0809, &[0, 5, 0, 0]), record(0x0A, &[]));
    let globals = |offset: u8| {
        let sheet = record(0x85, &[offset, 0, 0, 0, 0, 0, 1, b'S']);
        [begin.clone(), record(0x41E, b"\xA4\0\x030.0"), record(0xE0, &[0, 0, 164, 0]), sheet, end.clone()].concat()
    };
    let label = record(0x0204, b"\0\0\0\0\0\0\x03\0Qt\xE9");
    let computed = record(0x06, &[&[1, 0, 0, 0, 0, 0][..], &7f64.to_le_bytes(), &[0; 6], &[3, 0, 0x1E, 7, 0]].concat());
    let stream = [globals(globals(0).len() as u8), begin.clone(), label, computed, end.clone()].concat();
    let book = workbook(&compound("Book", &stream)).unwrap();
    assert_eq!((value(&book, "A1"), value(&book, "A2"), format(&book, "A2")), ("Qté".into(), 7.0.into(), "0.0"));
    assert_eq!((formula(&book, "A2"), book.unread_formulas), (None, 1));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_tokens_give_balanced_text_or_none(code in prop::collection::vec(0u8..0x40, 0..12), is_xlsb: bool) {
        let dialect = if is_xlsb { Dialect::Xlsb } else { Dialect::Xls };
        let data = [&[0x1E, 1, 0], &code[..], &[0; 4]].concat();
        let tokens = Tokens::of_length(code.len() + 3, &mut Fields::new(dialect, &data)).unwrap();
        let text = tokens.text(dialect, &Directory::default(), None, Some(At::new(5, 5))).unwrap_or_default();
        prop_assert!(text.contains('"') || text.matches('(').count() == text.matches(')').count());
    }
}
