use proptest::prelude::*;

use crate::math::testing::seeded;
use crate::read::testing::*;
use crate::read::{ReadError, workbook};
use crate::sheet::{At, FileFormat, Value};

/// Each cell as `address=text`, with `#` before a number.
fn cells(bytes: impl AsRef<[u8]>) -> String {
    let book = workbook(bytes.as_ref()).unwrap();
    let cells = book.sheets[0].cells.iter().map(|(at, cell)| match &cell.value {
        Value::Number(number) => format!("{at}=#{number}"),
        other => format!("{at}={}", other.text().unwrap()),
    });
    cells.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_french_sample_is_windows_1252_with_semicolons() {
    let book = workbook(&file("samples/french-windows.csv")).unwrap();
    assert_eq!((book.format, book.assumed_encoding), (FileFormat::Text, Some("Windows-1252")));
    assert_eq!(book.sheets[0].name, "Sheet1");
    assert_eq!([value(&book, "B2"), value(&book, "F4")], [20.0.into(), "Prix unitaire (k€)".into()]);
}

#[test]
fn the_separator_is_found() {
    for (text, expected) in [
        ("1,5;2,5\n3,5;4,5", "A1=1,5 B1=2,5 A2=3,5 B2=4,5"),
        ("Stock, site A, 2024\n\na;b\nx;1,5", "A1=Stock, site A, 2024 A3=a B3=b A4=x B4=1,5"),
        ("Stock; site A\na,b\nx;y,1.5\nz,2", "A1=Stock; site A A2=a B2=b A3=x;y B3=1.5 A4=z B4=#2"),
        ("a\tb\nx, y, z\t1,5\nalone", "A1=a B1=b A2=x, y, z B2=1,5 A3=alone"),
        ("a|b|c\r1|2\r", "A1=a B1=b C1=c A2=#1 B2=#2"),
        ("\"a;b\",c\n\"d;\ne\",\"1,5\"", "A1=a;b B1=c A2=d;\ne B2=1,5"),
        ("MTBF\n1,5\n20\n2,25", "A1=MTBF A2=1,5 A3=#20 A4=2,25"),
        ("a,b\n1,5", "A1=a B1=b A2=#1 B2=#5"),
        ("sep=;\r\na,b,c;d\r\n\x1A", "A1=a,b,c B1=d"),
    ] {
        assert_eq!(cells(text), expected);
    }
}

#[test]
fn only_canonical_whole_numbers_are_numbers() {
    assert_eq!(cells("0;-12;999999999999999;\"7\""), "A1=#0 B1=#-12 C1=#999999999999999 D1=#7");
    for text in
        ["007", "-0", "+1", " 1", "1.0", "1e3", "1000000000000000", "=1+1", "=\"a\"&\"b\"", "5\" pipe", "\"A\" type"]
    {
        assert_eq!(cells(format!("x;{text}")), format!("A1=x B1={text}"));
    }
    assert_eq!(cells(r#"="007";"=""12""""#), "A1=007 B1=12");
}

#[test]
fn an_unclosed_quote_names_its_line() {
    for (text, line) in [("a;b\r\n\r\n1;\"x\r\n2;y", 3), ("sep=,\n\"a\nb\",c\n\"d,1\n\"e\",2", 4), ("\"", 1)] {
        assert_eq!(workbook(text.as_bytes()).unwrap_err(), ReadError::UnclosedQuote { line });
    }
}

#[test]
fn a_file_with_nothing_in_it_is_empty() {
    for bytes in [&b""[..], b" \r\n", b"\xEF\xBB\xBF", b"\xFF\xFE", b"\x1A"] {
        assert_eq!(workbook(bytes).unwrap_err(), ReadError::Empty);
    }
}

#[test]
fn every_unicode_encoding_is_read() {
    let (bare, marked) = ("Qté\tλ\r\n1\t2", "\u{FEFF}Qté\tλ\r\n1\t2");
    let mut files: Vec<Vec<u8>> = Vec::new();
    for text in [bare, marked] {
        files.push(text.into());
        files.extend([u16::to_le_bytes, u16::to_be_bytes].map(|unit| text.encode_utf16().flat_map(unit).collect()));
    }
    files.extend(
        [u32::to_le_bytes, u32::to_be_bytes].map(|unit| marked.chars().map(u32::from).flat_map(unit).collect()),
    );
    for bytes in files {
        assert_eq!(cells(&bytes), "A1=Qté B1=λ A2=#1 B2=#2");
        assert_eq!(workbook(&bytes).unwrap().assumed_encoding, None);
    }
}

#[test]
fn accented_letters_tell_the_code_page() {
    for (bytes, text, name) in [
        (&b"D\x82lai \x85 pi\x8Ace"[..], "Délai à pièce", "DOS 850"),
        (b"D\x8Elai \x88 pi\x8Fce", "Délai à pièce", "Mac Roman"),
        (b"D\xE9lai \xE0 pi\xE8ce", "Délai à pièce", "Windows-1252"),
        (b"D\xC9SIGNATION", "DÉSIGNATION", "Windows-1252"),
        (b"It\x92s 5 k\x80 \x96 \xB5s\x85", "It’s 5 k€ – µs…", "Windows-1252"),
    ] {
        let book = workbook(bytes).unwrap();
        assert_eq!((value(&book, "A1"), book.assumed_encoding), (text.into(), Some(name)));
    }
}

#[test]
fn a_stray_cell_keeps_its_place_and_one_beyond_the_sheet_is_refused() {
    let text = |lines| format!("a;b{}{}x", "\n".repeat(lines), ";".repeat(89));
    assert_eq!(cells(text(1_048_575)), "A1=a B1=b CL1048576=x");
    assert!(matches!(workbook(text(1_048_576).as_bytes()), Err(ReadError::TooLarge { limit: 1_048_576, .. })));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn what_the_csv_crate_writes_reads_back(
        rows in prop::collection::vec(("[a-c][a-cé ,;\"\n]{0,8}", "[1-9],[0-9]", "[1-9]\\.[0-9]"), 1..8),
        separator in prop::sample::select(&b",;\t|"[..]),
    ) {
        let header = ["name", "rate", "cost"];
        let rows: Vec<_> = [header].into_iter().chain(rows.iter().map(|(a, b, c)| [&**a, b, c])).collect();
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let book = workbook(&writer.into_inner().unwrap()).unwrap();
        for (row, texts) in (0..).zip(rows) {
            prop_assert_eq!([0, 1, 2].map(|col| book.sheets[0].cells.value(At::new(row, col)).text()), texts.map(Some));
        }
    }
}
