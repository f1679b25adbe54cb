//! Outputs, usage, `explain` and `--watch`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::*;

fn with_stock() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stock.xlsx", bytes_of("stock.xlsx"));
    scratch
}

#[test]
fn a_bare_file_is_annotated_and_its_results_shown() {
    let scratch = with_stock();
    let run = scratch.run(&["stock.xlsx"]);
    assert!(["0,81 %", "1775", "stock.annotated.xlsx"].iter().all(|words| run.stdout.contains(words)));
    assert_eq!((run.status, &*run.stderr, std::fs::read_dir(scratch.path("")).unwrap().count()), (0, "", 2));
}

#[test]
fn an_output_is_replaced_only_with_force_and_an_input_never() {
    let scratch = with_stock();
    let refused = scratch.write("out.xlsx", "mine").run(&["stock.xlsx", "-o", "out.xlsx"]);
    assert!(refused.status == 2 && refused.stderr.contains("--force") && scratch.read("out.xlsx") == b"mine");
    assert_eq!(scratch.run(&["stock.xlsx", "-o", "out.xlsx", "--force"]).status, 0);
    assert_eq!(scratch.run(&["stock.xlsx", "-o", "./stock.xlsx", "--force"]).status, 2);
    assert_eq!(scratch.read("stock.xlsx"), bytes_of("stock.xlsx"));
}

#[test]
fn an_output_that_is_open_in_excel_is_said_to_be() {
    let run = with_stock().write("out.xlsx", "open").write("~$out.xlsx", "lock").run(&[
        "stock.xlsx",
        "-o",
        "out.xlsx",
        "--force",
    ]);
    assert!(run.status == 2 && run.stderr.contains("ouvert dans Excel"), "the workbook is in French");
}

#[test]
fn bad_usage_exits_with_2_and_says_what_is_meant() {
    for (arguments, words) in [
        (&["anotate", "stock.xlsx"][..], "annotate"),
        (&["audit", "stock.xlsx", "--max-risk", "1"], "1%"),
        (&["audit", "stock.xlsx", "--fleet", "0"], "1 or more"),
        (&["audit", "stock.xlsx", "--ignore", "missing-flet"], "missing-fleet"),
        (&["audit", "stock.xlsx", "--map", "X=stok"], "stock"),
        (&["audit", "stock.xlsx", "--fix"], "-o"),
        (&["template", "spare"], "spares"),
        (&["explain", "wrong-valu"], "wrong-value"),
    ] {
        let run = with_stock().run(arguments);
        assert!(
            run.status == 2 && run.stdout.is_empty() && run.stderr.contains(words),
            "{arguments:?}: {}",
            run.stderr
        );
    }
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Scratch::new().run(&["completions", shell]).stdout.contains("optimize"));
    }
}

#[test]
fn the_reference_pages_are_those_of_explain() {
    for (topic, page) in
        [("rules", include_str!("../../docs/rules.md")), ("kinds", include_str!("../../docs/tables.md"))]
    {
        let explained = Scratch::new().run(&["explain", topic]).stdout;
        assert!(
            explained.len() > 5000 && page.replace('\r', "").ends_with(&explained),
            "put the output of `sparesheet explain {topic}` at the end of its page"
        );
    }
}

#[test]
fn watch_audits_again_when_the_workbook_is_saved() {
    let scratch = with_stock();
    let mut child = scratch
        .command(&["audit", "stock.xlsx", "--watch", "--format", "json"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (sender, reports) = std::sync::mpsc::channel();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let next = || reports.recv_timeout(std::time::Duration::from_secs(120)).unwrap_or_default();
    let first = next();
    scratch.write("stock.xlsx", bytes_of("stock-bad-cells.xlsx"));
    let second = next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.contains("1775") && second.contains("bad-input"), "{first}\n{second}");
}

#[cfg(target_os = "linux")]
#[test]
fn what_cannot_be_printed_is_a_failure() {
    for arguments in [&["explain", "rules"][..], &["completions", "bash"], &["--help"], &["--version"]] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sparesheet"));
        let done = command.args(arguments).env("LC_ALL", "C").stdout(full).output().unwrap();
        assert_eq!(done.status.code(), Some(2), "{arguments:?}");
        assert!(String::from_utf8_lossy(&done.stderr).contains("could not be printed"), "{arguments:?}");
    }
}
