//! The whole output for each example: the terminal text, the JSON, and every cell that was added or changed.
//!
//! After a change that is meant, `INSTA_UPDATE=always cargo test snapshots` rewrites them. Read the diff.

use std::fmt::Write;
use std::path::Path;

use calamine::Data;
use serde_json::Value;

use crate::support::*;

/// The last digits of `exp` and `ln` differ between platforms.
fn rounded(number: f64) -> f64 {
    if number.abs() < 1e-13 { 0.0 } else { format!("{number:.8e}").parse().unwrap() }
}

/// A line for each record, so that a diff names the row.
fn write_json(value: &Value, path: &str, out: &mut String) {
    let scalar = |value: &Value| match value.as_f64().filter(|_| value.is_f64()) {
        Some(number) => format!("{:?}", rounded(number)),
        None => value.to_string(),
    };
    let is_nested = |value: &Value| value.is_object() || value.get(0).is_some_and(Value::is_object);
    match value {
        Value::Object(entries) => {
            let flat = entries.iter().filter(|(_, value)| !is_nested(value));
            let flat: Vec<String> = flat.map(|(key, value)| format!("{key}={}", scalar(value))).collect();
            writeln!(out, "{path}: {}", flat.join(" ")).unwrap();
            for (key, value) in entries.iter().filter(|(_, value)| is_nested(value)) {
                write_json(value, &format!("{path}.{key}"), out);
            }
        }
        list => {
            for (index, item) in list.as_array().unwrap().iter().enumerate() {
                write_json(item, &format!("{path}[{index}]"), out);
            }
        }
    }
}

fn write_additions(before: &Book, after: &Book, out: &mut String) {
    for (sheet, cells) in after.cells.iter().enumerate() {
        writeln!(out, "\n# Sheet {}", after.names[sheet]).unwrap();
        let is_new = |cell: &String| before.cells.get(sheet).and_then(|old| old.get(cell)) != cells.get(cell);
        let mut added: Vec<&String> = cells.keys().filter(|cell| is_new(cell)).collect();
        added.sort_by_key(|cell| (cell.trim_start_matches(char::is_alphabetic).parse::<u32>().unwrap(), cell.len()));
        for cell in added {
            let (value, formula) = &cells[cell];
            let value = if let Data::Float(number) = value { rounded(*number).to_string() } else { value.to_string() };
            let formula = if formula.is_empty() { String::new() } else { format!("={formula} → ") };
            writeln!(out, "{cell} {formula}{}", value.replace(env!("CARGO_PKG_VERSION"), "VERSION")).unwrap();
        }
    }
}

fn whole_output(bytes: &[u8], command: &str) -> String {
    let arguments: Vec<&str> = command.split(' ').chain(["in.xlsx"]).collect();
    let (text, done) = (Scratch::new().write("in.xlsx", bytes).run(&arguments), process(bytes, command));
    let mut out = format!("# sparesheet {command}: status {}\n{}\n# JSON\n", text.status, text.stdout);
    write_json(&done.file, "file", &mut out);
    write_additions(&Book::read(bytes), &done.book(), &mut out);
    out
}

#[test]
fn each_example_gives_its_recorded_output() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("workbooks");
    let names = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    // These two have a snapshot under `optimize`, which holds all that `annotate` gives.
    let is_wanted =
        |name: &String| !name.contains(".annotated.") && !["network.xlsx", "system-stocks.xlsx"].contains(&&**name);
    let annotated = names.filter(is_wanted).map(|name| {
        let command = if name.starts_with("system") { "annotate --runs 200" } else { "annotate" };
        (name, command)
    });
    let others = [
        ("stock.xlsx", "optimize"),
        ("availability.xlsx", "optimize --apply --lang fr"),
        ("to-audit.xlsx", "annotate --fix"),
        ("network.xlsx", "optimize"),
        ("system-stocks.xlsx", "optimize --runs 200"),
    ];
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for (name, command) in annotated.chain(others.map(|(name, command)| (name.to_owned(), command))) {
        let output = whole_output(&std::fs::read(folder.join(&name)).unwrap(), command);
        let words = command.split(" --").filter(|word| !word.contains(' '));
        let title = [name.trim_end_matches(".xlsx")].into_iter().chain(words).collect::<Vec<_>>().join("-");
        settings.bind(|| insta::assert_snapshot!(title, output));
    }
}
