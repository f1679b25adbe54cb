//! Runs the program, and reads what it gave.

pub mod history;
mod read_back;
mod typed;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;
use tempfile::TempDir;

pub use read_back::{Book, parts, with_parts};
pub use typed::{typed, typed_sheets, workbook_of};

/// The risk of the three items below for a fleet of 20, and their availability, from scipy.
pub const RISK: f64 = 0.19866931874992766;
pub const AVAILABILITY: f64 = 0.9893652362778067;
pub const COST: f64 = 680.0;
pub const HEADER: &str = "Item|n|MTBF (h)|MDT (h)|TAT (h)|s|Unit cost (k€)";
pub const ITEMS: &str = "Pump|2|48000|12|1200|2|10\nValve|3|240000|6|2400|1|200\nBoard|1|12000|24|720|4|115";

pub fn clean_sheet() -> String {
    format!("Fleet size|20\n\n{HEADER}\n{ITEMS}")
}

/// The clean sheet with more columns. `cells` gives those of a row, by its number.
pub fn with_columns(headings: &str, cells: impl Fn(u32) -> String) -> String {
    let items = (4..).zip(ITEMS.lines()).map(|(row, item)| format!("\n{item}|{}", cells(row)));
    format!("Fleet size|20\n\n{HEADER}|{headings}{}", items.collect::<String>())
}

pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

pub struct Scratch(TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sparesheet"));
        command.current_dir(self.0.path()).args(arguments).env("LC_ALL", "C");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), stdout, stderr }
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON in: {}{}", self.stdout, self.stderr))
    }
}

/// One file's report, and the workbook that came with it.
pub struct Done {
    pub status: i32,
    pub file: Value,
    pub bytes: Vec<u8>,
}

/// `command` is the command and its options, between spaces. `␣` stands for a space inside an option's value.
pub fn process(bytes: impl AsRef<[u8]>, command: &str) -> Done {
    let scratch = Scratch::new();
    let words: Vec<String> = command.split(' ').map(|word| word.replace('␣', " ")).collect();
    let mut arguments: Vec<&str> = words.iter().map(String::as_str).collect();
    arguments.extend(["in.xlsx", "--format", "json"]);
    let run = scratch.write("in.xlsx", &bytes).run(&arguments);
    let file = run.json()["files"][0].take();
    let output = file["output"].as_str().map(|name| (name, scratch.read(name)));
    if let Some((name, written)) = &output {
        keep(bytes.as_ref(), written, name);
    }
    Done { status: run.status, bytes: output.map(|(_, bytes)| bytes).unwrap_or_default(), file }
}

pub fn annotated(sheet: &str) -> Done {
    process(typed(sheet), "annotate")
}

/// One of the workbooks that were worked in, most of them after the first release had annotated them.
pub fn on_edited(name: &str, command: &str) -> Done {
    process(std::fs::read(format!("{}/tests/fixtures/edited/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap(), command)
}

pub fn on_sample(name: &str, command: &str) -> Done {
    process(bytes_of(name), command)
}

/// With `SPARESHEET_KEEP` set, each workbook written is kept there, for CI to recalculate and validate.
pub fn keep(input: &[u8], output: &[u8], name: &str) {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let Some(folder) = std::env::var_os("SPARESHEET_KEEP") else { return };
    let test = std::thread::current().name().unwrap_or_default().replace("::", "-");
    let (stem, extension) =
        (format!("{test}-{}", COUNT.fetch_add(1, Ordering::Relaxed)), name.rsplit('.').next().unwrap());
    std::fs::write(Path::new(&folder).join(format!("{stem}.in.{extension}")), input).unwrap();
    std::fs::write(Path::new(&folder).join(format!("{stem}.out.{extension}")), output).unwrap();
}

impl Done {
    pub fn book(&self) -> Book {
        Book::read(&self.bytes)
    }

    pub fn part(&self, name: &str) -> String {
        String::from_utf8(parts(&self.bytes).remove(name).unwrap()).unwrap()
    }

    /// After one replacement in a sheet, counted from 1.
    #[track_caller]
    pub fn edited(&self, sheet: usize, old: &str, new: &str) -> Vec<u8> {
        with_parts(&self.bytes, &[(&format!("xl/worksheets/sheet{sheet}.xml"), old, new)])
    }

    pub fn has(&self, rule: &str) -> bool {
        self.findings().iter().any(|finding| finding["rule"] == rule)
    }

    pub fn tables(&self) -> &[Value] {
        self.file["tables"].as_array().unwrap()
    }

    #[track_caller]
    pub fn table(&self) -> &Value {
        assert_eq!(self.tables().len(), 1, "{}", self.file);
        &self.tables()[0]
    }

    pub fn findings(&self) -> &[Value] {
        self.file["findings"].as_array().unwrap()
    }

    fn listed(&self, severity: &str) -> Vec<String> {
        let is_echo = |finding: &Value| {
            let is_its_source =
                |other: &Value| other["rule"] != finding["rule"] && other["message"] == finding["message"];
            finding["rule"] == "open-question" && self.findings().iter().any(is_its_source)
        };
        let findings = self.findings().iter().filter(|finding| finding["severity"] == severity && !is_echo(finding));
        let name = |finding: &Value| finding["cause"].as_str().or(finding["rule"].as_str()).unwrap().to_owned();
        findings.map(|finding| format!("{} {}", finding["cell"].as_str().unwrap_or("-"), name(finding))).collect()
    }

    /// Each as its cell and its cause, or its rule where it has no cause.
    pub fn errors(&self) -> Vec<String> {
        self.listed("error")
    }

    /// The cell of each open question.
    pub fn questions(&self) -> Vec<&str> {
        let asked = self.findings().iter().filter(|finding| finding["rule"] == "open-question");
        asked.map(|finding| finding["cell"].as_str().unwrap()).collect()
    }

    pub fn is_provisional(&self) -> bool {
        self.tables().iter().any(|table| table["provisional"].as_bool().unwrap())
    }

    pub fn warnings(&self) -> Vec<String> {
        self.listed("warning")
    }

    #[track_caller]
    pub fn finding(&self, rule: &str) -> &Value {
        self.findings()
            .iter()
            .find(|finding| finding["rule"] == rule)
            .unwrap_or_else(|| panic!("no {rule} in {:?}", self.findings()))
    }

    #[track_caller]
    pub fn message(&self, rule: &str) -> &str {
        self.finding(rule)["message"].as_str().unwrap()
    }

    /// It gave the results of the clean sheet, and no error.
    #[track_caller]
    pub fn assert_clean(&self) -> &Self {
        assert_eq!((self.errors(), &self.file["error"]), (vec![], &Value::Null), "{:?}", self.findings());
        assert_totals(self.table());
        self
    }
}

#[track_caller]
pub fn assert_totals(table: &Value) {
    assert_near(&table["totals"]["stockout_risk"], RISK);
    assert_near(&table["totals"]["availability"], AVAILABILITY);
    assert_near(&table["totals"]["cost"], COST);
}

#[track_caller]
pub fn assert_near(found: &Value, expected: f64) {
    assert!(
        found.as_f64().is_some_and(|found| (found - expected).abs() <= 1e-7 * expected.abs()),
        "found {found}, expected {expected}"
    );
}

/// Everything in `expected` is in `found`.
#[track_caller]
pub fn assert_subset(found: &Value, expected: &Value, path: &str) {
    match expected {
        Value::Object(entries) => {
            entries.iter().for_each(|(key, value)| assert_subset(&found[key], value, &format!("{path}.{key}")))
        }
        Value::Array(items) => {
            assert_eq!(found.as_array().map(Vec::len), Some(items.len()), "{path}: {found}");
            items
                .iter()
                .enumerate()
                .for_each(|(index, item)| assert_subset(&found[index], item, &format!("{path}[{index}]")));
        }
        Value::Number(number) => {
            let number = number.as_f64().unwrap();
            assert!(
                found.as_f64().is_some_and(|found| (found - number).abs() <= 1e-7 * number.abs()),
                "{path}: found {found}, expected {number}"
            );
        }
        other => assert_eq!(found, other, "{path}"),
    }
}

pub fn expected(name: &str) -> Value {
    serde_json::from_slice::<Value>(&std::fs::read(sample("expected.json")).unwrap()).unwrap()[name].take()
}

pub fn bytes_of(name: &str) -> Vec<u8> {
    std::fs::read(sample(name)).unwrap()
}
