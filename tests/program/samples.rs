//! The samples, against the answers of scipy, HiGHS and mpmath.

use std::io::Cursor;

use calamine::{Data, Reader};
use rust_xlsxwriter::{Format, Workbook};
use serde_json::Value;

use crate::support::*;

const ONE_OF_EACH_KIND: [&str; 9] = [
    "stock.xlsx",
    "equipment.xlsx",
    "redundancy.xlsx",
    "chronology.xlsx",
    "system.xlsx",
    "time-budget.xlsx",
    "failure-log.xlsx",
    "life-test.xlsx",
    "rate-history.xlsx",
];

#[test]
fn every_sample_gives_its_expected_results_and_errors() {
    let all: Value = serde_json::from_slice(&bytes_of("expected.json")).unwrap();
    assert_eq!(all.as_object().unwrap().len(), 19);
    for (name, expected) in all.as_object().unwrap() {
        let done = on_sample(name, "annotate --runs 500");
        if expected["tables"] != serde_json::json!([]) {
            assert_subset(&done.file["tables"], &expected["tables"], name);
        }
        let cells: Vec<Value> = done.errors().iter().map(|error| error.split(' ').next().unwrap().into()).collect();
        assert_eq!(&cells, expected["errors"].as_array().unwrap_or(&Vec::new()), "{name}");
        assert_eq!(done.status, i32::from(!cells.is_empty()), "{name}");
    }
}

/// The samples' cells on the sheets of one workbook, or one under the other on a single sheet.
fn all_kinds_together(on_one_sheet: bool) -> Vec<u8> {
    let (mut workbook, mut top) = (Workbook::new(), 0);
    workbook.add_worksheet();
    for name in ONE_OF_EACH_KIND {
        for (_, cells) in calamine::Xlsx::new(Cursor::new(bytes_of(name))).unwrap().worksheets() {
            let sheet = if on_one_sheet { workbook.worksheet_from_index(0).unwrap() } else { workbook.add_worksheet() };
            for (row, col, value) in cells.used_cells().map(|(row, col, value)| (top + row as u32, col as u16, value)) {
                match value {
                    Data::Float(number) => sheet.write(row, col, *number),
                    Data::DateTime(date) => sheet.write_with_format(
                        row,
                        col,
                        date.as_f64(),
                        &Format::new().set_num_format("yyyy-mm-dd hh:mm"),
                    ),
                    other => sheet.write(row, col, other.to_string()),
                }
                .unwrap();
            }
            top += if on_one_sheet { cells.height() as u32 + 3 } else { 0 };
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_of_all_the_kinds_gives_each_samples_results() {
    let tables: Vec<Value> =
        ONE_OF_EACH_KIND.iter().flat_map(|name| expected(name)["tables"].as_array().unwrap().clone()).collect();
    for on_one_sheet in [false, true] {
        let done = process(all_kinds_together(on_one_sheet), "annotate --runs 200");
        assert_subset(&done.file["tables"], &tables.clone().into(), "all");
        assert_eq!(done.errors(), [""; 0]);
        let again = process(&done.bytes, "annotate --runs 200");
        assert_eq!((again.book().differences(&done.book(), 99), again.tables()), (vec![], done.tables()));
    }
}

#[test]
fn kind_settles_a_real_ambiguity() {
    let sheet = typed("Mission time (h)|36\n\nStation|MTBF (h)|MDT (h)\nGround|3000|12");
    let unsure = process(&sheet, "audit");
    assert_eq!(
        (&unsure.table()["kind"], unsure.warnings()),
        (&"equipment".into(), vec!["A3 ambiguous-kind".to_owned()])
    );
    let settled = process(&sheet, "audit --kind chronology");
    assert_near(&settled.table()["totals"]["service_availability"], 3000.0 / 3012.0 * (-0.012f64).exp());
    assert_eq!(settled.warnings(), [""; 0]);
    assert_eq!(process(&sheet, "audit --kind life-test").status, 2);
}

#[test]
fn the_examples_cover_every_kind_and_only_the_one_to_audit_has_errors() {
    let run = Scratch::new().run(&[
        "audit",
        concat!(env!("CARGO_MANIFEST_DIR"), "/workbooks"),
        "--format",
        "json",
        "--runs",
        "200",
    ]);
    let files = run.json()["files"].as_array().unwrap().clone();
    let mut kinds: Vec<_> = files.iter().map(|file| file["tables"][0]["kind"].as_str().unwrap()).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let has_error =
        |file: &&Value| file["findings"].as_array().unwrap().iter().any(|finding| finding["severity"] == "error");
    let faulty: Vec<_> = files.iter().filter(has_error).map(|file| file["input"].as_str().unwrap()).collect();
    assert!(kinds.len() == 10 && faulty.len() == 1 && faulty[0].ends_with("to-audit.xlsx"), "{kinds:?} {faulty:?}");
}
