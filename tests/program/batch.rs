//! Folders, wildcards, and the index of a batch.

use serde_json::Value;

use crate::support::*;

fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("in/a.xlsx", typed(&clean_sheet()))
        .write("in/deep/b.XLSX", bytes_of("stock.xlsx"))
        .write("in/deep/b.xls", bytes_of("availability-formulas.xls"));
    scratch
        .write("in/~$a.xlsx", "lock")
        .write("in/phones.csv", "Name,Phone\nReception,9")
        .write("in/notes.txt", "hello");
    scratch
}

/// Each file as its name and what became of it.
fn fates(run: &Run) -> Vec<String> {
    let fate = |file: &Value| {
        let fate = ["output", "skipped", "error"].into_iter().find(|key| !file[key].is_null()).unwrap_or("audited");
        format!("{} {fate}", file["input"].as_str().unwrap_or_default().replace('\\', "/"))
    };
    run.json()["files"].as_array().into_iter().flatten().map(fate).collect()
}

#[test]
fn a_folder_is_walked_and_our_own_outputs_are_passed_over() {
    let scratch = folder();
    for _ in 0..2 {
        let run = scratch.run(&["in", "--format", "json", "--force", "--summary", "in/index.xlsx"]);
        assert_eq!(
            fates(&run),
            ["in/a.xlsx output", "in/deep/b.XLSX output", "in/deep/b.xls output", "in/phones.csv skipped"]
        );
        assert_eq!((run.status, &*run.stderr), (0, ""));
    }
    assert!(scratch.path("in/deep/b.annotated.xlsx").exists() && scratch.path("in/deep/b.xls.annotated.xlsx").exists());
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let scratch = folder();
    let run = scratch.write("in/broken.xlsx", &bytes_of("stock.xlsx")[..900]).run(&[
        "annotate",
        "in",
        "gone.xlsx",
        "-o",
        "out",
        "--format",
        "json",
    ]);
    assert_eq!((run.status, &*fates(&run)[1], &*fates(&run)[5]), (2, "in/broken.xlsx error", "gone.xlsx error"));
    assert!(scratch.path("out/in/deep/b.annotated.xlsx").exists() && run.stderr.contains("broken.xlsx"));
}

#[test]
fn the_output_folder_mirrors_the_input_tree() {
    let scratch = folder();
    assert_eq!(scratch.run(&["in", "-o", "out"]).status, 0);
    assert!(scratch.path("out/a.annotated.xlsx").exists() && scratch.path("out/deep/b.annotated.xlsx").exists());
}

#[test]
fn wildcards_work_without_a_shell() {
    let scratch = folder();
    assert_eq!(fates(&scratch.run(&["audit", "in/**/*.xlsx", "--format", "json"])).len(), 2);
    assert_eq!(fates(&scratch.run(&["audit", "in/a.xlsx", "in/~$a.xlsx", "--format", "json"])), ["in/a.xlsx audited"]);
    assert_eq!(scratch.run(&["audit", "in/*.ods"]).status, 2);
}

#[test]
fn the_index_has_a_row_a_table() {
    let scratch = folder();
    scratch.write("in/faulty.xlsx", bytes_of("availability-faulty.xlsx")).run(&[
        "in",
        "--summary",
        "index.xlsx",
        "--lang",
        "en",
    ]);
    let bytes = scratch.read("index.xlsx");
    keep(b"", &bytes, "index.xlsx");
    let book = Book::read(&bytes);
    assert_eq!(["B5", "D5", "E5", "F5"].map(|cell| book.text(cell)), ["Feuil1", "spares", "Yes", "5"]);
    assert_eq!(book.number(&book.find(0, "Total cost").replace('1', "2")), COST);
    assert!(
        String::from_utf8_lossy(&parts(&bytes)["xl/worksheets/_rels/sheet1.xml.rels"])
            .contains("faulty.annotated.xlsx")
    );
    assert_eq!(scratch.run(&["audit", "in", "--summary", "in/a.xlsx", "--force"]).status, 2);
}

#[test]
fn a_settings_file_serves_a_whole_batch_and_typed_options_beat_it() {
    let scratch = Scratch::new();
    scratch.write("a.xlsx", typed(&format!("{}\n{ITEMS}", HEADER.replace("TAT (h)", "Waiting"))));
    scratch.write(
        "s.toml",
        "\u{feff}fleet = 7\nstrict = true\ntime-limit = 5\nignore = [\"assumed-unit\"]\n[map]\nWaiting = \"tat\"",
    );
    let run = scratch.run(&["a.xlsx", "--settings", "s.toml", "--fleet", "20", "--format", "json"]);
    assert_totals(&run.json()["files"][0]["tables"][0]);
    assert_eq!(run.status, 0);
    let wrong = scratch.write("s.toml", "flet = 7").run(&["a.xlsx", "--settings", "s.toml"]);
    assert!(wrong.status == 2 && wrong.stderr.contains("s.toml") && wrong.stderr.contains("flet"));
}
