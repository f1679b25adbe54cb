//! Each workbook of `tests/cases`, against the answers in the JSON file of the same name.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use crate::support::*;

/// The keys are described in `docs/architecture.md`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    why: String,
    run: String,
    tables: Value,
    #[serde(default)]
    errors: Vec<String>,
    #[serde(default)]
    warnings: Vec<String>,
}

#[test]
fn each_workbook_gives_its_answers() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let (answers, workbooks): (Vec<_>, Vec<_>) = files.partition(|path| path.extension().unwrap() == "json");
    assert_eq!(answers.len(), workbooks.len(), "each workbook needs one file of answers");
    for workbook in workbooks {
        let answers = std::fs::read(workbook.with_extension("json")).unwrap();
        for case in serde_json::from_slice::<Vec<Case>>(&answers).unwrap() {
            let done = process(std::fs::read(&workbook).unwrap(), &case.run);
            let title = format!("{}: {}", workbook.display(), case.why);
            assert_subset(&done.file["tables"], &case.tables, &title);
            assert_eq!((done.errors(), done.warnings()), (case.errors, case.warnings), "{title}");
        }
    }
}
