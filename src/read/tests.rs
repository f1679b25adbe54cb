use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;

use super::testing::*;
use super::*;
use crate::math::testing::{assert_close, seeded};
use crate::sheet::{At, CellError, FileFormat, Value};

/// One workbook, written with openpyxl and saved in each format by LibreOffice.
static FEATURES: LazyLock<[Workbook; 2]> =
    LazyLock::new(|| ["xls", "ods"].map(|kind| workbook(&file(&format!("fixtures/features.{kind}"))).unwrap()));

static SAMPLES: LazyLock<[Vec<u8>; 3]> =
    LazyLock::new(|| ["xlsx", "xls", "ods"].map(|kind| file(&format!("samples/availability-formulas.{kind}"))));

#[test]
fn one_workbook_reads_alike_in_three_formats() {
    let books = SAMPLES.each_ref().map(|bytes| workbook(bytes).unwrap());
    assert_eq!(books.each_ref().map(|book| book.format), [FileFormat::Xlsx, FileFormat::Xls, FileFormat::Ods]);
    let plain = |text: Option<&str>| text.map(|text| text.replace("TRUE()", "TRUE"));
    for book in &books {
        assert_eq!((formula(book, "H16"), format(book, "H16")), (Some("PRODUCT(H6:H15)"), "0.00%"));
        assert_close(value(book, "H16").number().unwrap(), 0.970_126_394_457_607, 1e-14);
        assert_eq!(book.sheets[0].cells.iter().count(), books[0].sheets[0].cells.iter().count());
        for (at, expected) in books[0].sheets[0].cells.iter() {
            let address = at.to_string();
            assert_eq!(plain(formula(book, &address)), plain(expected.formula.as_deref()), "{at}");
            assert_eq!(format(book, &address), books[0].number_format(expected), "{at}");
            match expected.value.number() {
                Some(number) => assert_close(value(book, &address).number().unwrap(), number, 1e-12),
                None => assert_eq!(value(book, &address), expected.value, "{at}"),
            }
        }
    }
}

#[test]
fn xls_and_ods_keep_units_and_precision() {
    // LibreOffice escapes and quotes more characters than it needs to.
    let plain = |code: &str| code.replace('\\', "").replace("\" ", " \"").to_lowercase();
    for book in &*FEATURES {
        for (address, number, code) in [
            ("A1", 30.0, r#"0 "days""#),
            ("A2", 1234.5, r#"#,##0 "k€""#),
            ("A3", 1.5, "[h]:mm"),
            ("A4", 0.975, "0.0%"),
            ("A5", 2.5e-6, "0.00E+00"),
            ("A6", 45_000.25, "yyyy-mm-dd hh:mm"),
            ("A7", -1.25, "0.0#;[Red]-0.0#"),
            ("A9", 8.0, r#"General "h""#),
            ("A11", 0.5, "# ?/?"),
            ("A12", 0.03125, "mm:ss.0"),
            ("A13", 0.25, "[<1]0.000;0"),
        ] {
            let found = (value(book, address), plain(format(book, address)));
            assert_eq!(found, (number.into(), plain(code)), "{:?}", book.format);
        }
        assert!(format(book, "A8").starts_with("#,##0.00") && format(book, "A8").contains("[$€"));
        assert_eq!((value(book, "A10"), format(book, "A10")), ("007".into(), "@"));
    }
}

#[test]
fn xls_and_ods_formulas_come_in_excel_syntax() {
    for book in &*FEATURES {
        for (address, expected) in [
            ("B1", "POISSON(A1,$A$3,TRUE)"),
            ("B2", "_xlfn.POISSON.DIST(A$1,$A3,TRUE)"),
            ("B3", "SUM('Site d''A1.b'!A1:B$2)*'Site d''A1.b'!$A$1"),
            ("B4", r#"IF(A1>=2,"say ""é≥""","")"#),
            ("B6", "-(A1+2)^2/10%"),
            ("B7", "SUM(C:C)+SUM('Hidden'!$A:$B)"),
            ("B8", "SUMPRODUCT({1,2;3,4.5})"),
            ("B9", "fleet*rate"),
            ("B10", "CHOOSE(2,A1,A2,A3,A4)"),
            ("B13", "EDATE(A6,1)"),
            ("B14", "IFERROR(CHIINV(0.1,4),0)"),
            ("B15", "SUM('Hidden:Last'!A1:B2)"),
            ("B16", "SUM((A1,A3))"),
            ("B17", "VLOOKUP(30,A1:A3,1,)"),
            ("D8", "A8*$A$1+SUM($A$1:A8)+'Hidden'!A8"),
            ("E8", "$A9+A$1"),
            ("F1", "A1:A2*2"),
        ] {
            assert_eq!(formula(book, address).unwrap().replace("TRUE()", "TRUE"), expected, "{:?}", book.format);
        }
        assert_eq!((formula(book, "F2"), value(book, "F2")), (None, 2469.0.into()));
        assert_eq!(book.unread_formulas, 0);
        assert_eq!(names(book), [("fleet", None, "'Site d''A1.b'!$A$1"), ("rate", Some(0), "'Stock'!$A$4")]);
    }
}

#[test]
fn xls_and_ods_give_values_and_layout() {
    // LibreOffice stores the result of a comparison as a number unless its format is its own Boolean one.
    assert_eq!(FEATURES.each_ref().map(|book| value(book, "B12")), [1.0.into(), Value::Bool(true)]);
    for book in &*FEATURES {
        assert_eq!(value(book, "B4"), "say \"é≥\"".into());
        assert_eq!(value(book, "B5"), "".into());
        assert_eq!(value(book, "B11"), Value::Error(CellError::Div0));
        assert_eq!(value(book, "G1"), "two  spaces\nand a line".into());
        // Too long for one xls record.
        assert_eq!(value(book, "G3"), ("é".repeat(5000) + &"≥".repeat(5000)).into());
        assert_eq!(value(book, "G4"), "after".into());
        assert_eq!(book.sheets[1].cells.value(At::new(65_535, 89)).text(), Some("stray"));
        let sheets: Vec<_> = book.sheets.iter().map(|sheet| (&*sheet.name, sheet.hidden)).collect();
        assert_eq!(sheets, [("Stock", false), ("Site d'A1.b", false), ("Hidden", true), ("Last", false)]);
        let sheet = &book.sheets[0];
        assert_eq!((&sheet.merged[..], &sheet.arrays[..]), (&[area("A20:C21")][..], &[area("F1:F2")][..]));
        assert_eq!((&sheet.hidden_rows[..], &sheet.hidden_columns[..]), (&[2..=3, 8..=8][..], &[4..=4][..]));
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    let word = relationships(&[("officeDocument", "word/document.xml")]);
    let writer = b"<document-content><body><text/></body></document-content>";
    for (bytes, kind) in [
        (b"%PDF-1.7\n".to_vec(), Lookalike::Pdf),
        (b"\x89PNG\r\n".to_vec(), Lookalike::Image),
        (b"\x7FELF\x02\x01\x01\0\0\0".to_vec(), Lookalike::Binary),
        (b"\xEF\xBB\xBF\n<HTML><table>".to_vec(), Lookalike::Html),
        (b"<?xml version=\"1.0\"?><Workbook><Table>".to_vec(), Lookalike::Xml),
        (zipped(&[("stock.xlsx", b"")]), Lookalike::Zip),
        (zipped(&[("_rels/.rels", &word), ("word/document.xml", b"<document/>")]), Lookalike::Word),
        (zipped(&[("mimetype", b""), ("content.xml", writer)]), Lookalike::Word),
        (compound("WordDocument", b"text"), Lookalike::Word),
    ] {
        assert_eq!(workbook(&bytes).unwrap_err(), kind.into());
    }
    assert_eq!(
        ReadError::from(Lookalike::Html).to_string(),
        "the file is an HTML page, not a spreadsheet; open it in Excel or LibreOffice and save it as .xlsx"
    );
}

#[test]
fn a_password_is_told_in_every_format() {
    let manifest = b"<manifest:manifest><manifest:encryption-data/></manifest:manifest>";
    for bytes in [
        compound("EncryptedPackage", b"secret"),
        compound("Workbook", &[0x09, 0x08, 2, 0, 0, 6, 0x2F, 0, 2, 0, 0, 0]),
        zipped(&[("META-INF/manifest.xml", manifest), ("content.xml", b"\x8F\x03")]),
        zipped(&[("mimetype", b""), ("encrypted-package", b"\x8F\x03")]),
    ] {
        assert_eq!(workbook(&bytes).unwrap_err(), ReadError::PasswordProtected);
    }
}

#[test]
fn the_declared_size_of_a_part_is_limited_and_not_trusted() {
    let declaring = |size: u32| {
        let mut bytes = zipped(&[("content.xml", b"<document-content/>"), ("mimetype", b"")]);
        let entry = bytes.windows(4).position(|signature| signature == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        workbook(&bytes).unwrap_err()
    };
    assert!(matches!(declaring(4_100_000_000), ReadError::TooLarge { what: Limit::UnpackedBytes, .. }));
    assert!(matches!(declaring(5), ReadError::Damaged { detail } if detail.starts_with("content.xml")));
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let error = workbook(&vec![0; MAX_FILE_BYTES as usize + 1]).unwrap_err();
    assert_eq!(error, ReadError::TooLarge { what: Limit::FileBytes, limit: MAX_FILE_BYTES });
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_file_cut_short_says_so(sample in 0..3usize, end: Index) {
        let bytes = &SAMPLES[sample];
        let cut = &bytes[..end.index(bytes.len() - 512).max(4)];
        prop_assert_eq!(by_content(cut).unwrap_err(), ReadError::Truncated);
    }

    /// An xls file has no checksum, so all that can be asked of it is not to panic.
    #[test]
    fn a_flipped_byte_is_noticed_or_harmless(sample in 0..3usize, place in 4..6000usize, mask in 1..=255u8) {
        let mut bytes = SAMPLES[sample].clone();
        bytes[place] ^= mask;
        if let Ok(book) = by_content(&bytes) && book.format != FileFormat::Xls {
            let intact = by_content(&SAMPLES[sample]).unwrap();
            prop_assert!(book.sheets[0].cells.iter().eq(intact.sheets[0].cells.iter()));
        }
    }
}

#[test]
fn only_a_panic_in_a_library_is_blamed_on_the_file() {
    let ours = super::guarded::<()>(|| panic!("ours")).unwrap_err().to_string();
    assert!(ours.contains("bug") && !ours.contains("damaged"), "{ours}");
    let theirs = super::guarded::<()>(|| super::in_library(|| panic!("theirs")));
    assert!(matches!(theirs, Err(ReadError::Damaged { .. })));
}
