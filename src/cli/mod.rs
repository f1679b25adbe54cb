//! The command line.

mod arguments;
mod batch;
mod compare;
mod inputs;
mod settings_file;
mod template;
mod usage;
mod watch;

use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser};

use self::arguments::{Cli, Command};
use self::batch::Batch;
use crate::job::Task;
use crate::wording::{LABELLED, Lang, phrases, printable, say};
use crate::write::WriteError;

/// The exit status: what the worst file came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    Findings = 1,
    Failed = 2,
}

/// Runs the `sparesheet` program on these arguments, the first of which is its own name.
///
/// ```
/// let status = sparesheet::run_command_line(["sparesheet", "explain", "spares"].map(Into::into));
/// assert_eq!(status, std::process::ExitCode::SUCCESS);
/// ```
pub fn run_command_line(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let mut arguments: Vec<OsString> = arguments.into_iter().collect();
    let may_have_own_window = cfg!(windows) && looks_dropped(arguments.get(1..).unwrap_or_default());
    if arguments.get(1).is_some_and(|first| !names_command(first)) {
        arguments.insert(1, "annotate".into());
    }
    let lang = usage::language(&arguments);
    let status = parse(arguments, lang).and_then(|cli| run(cli, lang)).unwrap_or_else(|error| {
        let usage = error.downcast_ref::<clap::Error>();
        match (usage, usage.filter(|_| lang == Lang::Fr).and_then(usage::in_french)) {
            (Some(usage), None) => match printed(usage.print(), lang) {
                Ok(()) if !usage.use_stderr() => return Status::Clean,
                Ok(()) => {}
                Err(error) => complain(&worded(&error, lang), lang),
            },
            (_, french) => complain(&french.unwrap_or_else(|| worded(&error, lang)), lang),
        }
        Status::Failed
    });
    if may_have_own_window && std::io::stdin().is_terminal() && std::io::stdout().is_terminal() {
        eprint!("\nPress Enter to close. Appuyez sur Entrée pour fermer.");
        let _ = std::io::stdin().read_line(&mut String::new());
    }
    ExitCode::from(status as u8)
}

/// Windows passes dropped files as full paths and nothing else, in a console that closes when the program ends.
fn looks_dropped(arguments: &[OsString]) -> bool {
    arguments.iter().all(|argument| Path::new(argument).is_absolute())
}

/// A slip in a command's name is left to the parser, which suggests the right one.
fn names_command(first: &OsString) -> bool {
    let (command, word) = (Cli::command(), first.to_string_lossy());
    let is_close =
        |name: &str| strsim::levenshtein(name, &word) <= 2 && !Path::new(first).exists() && !word.contains(['.', '*']);
    ["help", "-h", "--help", "-V", "--version"].contains(&&*word)
        || command.get_subcommands().any(|known| known.get_name() == word || is_close(known.get_name()))
}

fn parse(mut arguments: Vec<OsString>, lang: Lang) -> Result<Cli> {
    let cli = Cli::try_parse_from(&arguments)?;
    let Some(path) = cli.command.reading().and_then(|reading| reading.settings.as_deref()) else { return Ok(cli) };
    // The file's options go first, so that those typed after them win.
    let from_file = settings_file::arguments(path, &arguments[1].to_string_lossy(), lang)?;
    arguments.splice(2..2, from_file);
    Ok(Cli::try_parse_from(arguments)?)
}

fn run(cli: Cli, lang: Lang) -> Result<Status> {
    let task = |optimises, writes, is_audit| Task { optimises, writes, is_audit, lang, ..Task::ANNOTATE };
    let batch = match cli.command {
        Command::Annotate(common) => Batch::new(common, task(false, true, false), |_| {})?,
        Command::Audit(common) => {
            let writes = common.output.is_some();
            anyhow::ensure!(writes || !(common.fix || common.relink), say!(lang, NEEDS_A_COPY));
            Batch::new(common, task(false, writes, true), |_| {})?
        }
        Command::Optimize { common, apply, time_limit } => Batch::new(common, task(true, true, false), |options| {
            (options.apply, options.time_limit) = (apply, time_limit)
        })?,
        Command::Compare(arguments) => return compare::run(&arguments, lang),
        Command::Template(arguments) => return template::run(&arguments),
        Command::Explain { topic, lang } => {
            return print(crate::explain(topic.as_deref(), lang.into())?.as_bytes(), lang.into());
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "sparesheet", &mut script);
            return print(&script, lang);
        }
    };
    if batch.arguments.watch { watch::run(batch) } else { batch.run() }
}

fn print(bytes: &[u8], lang: Lang) -> Result<Status> {
    let mut out = std::io::stdout();
    printed(out.write_all(bytes).and_then(|()| out.flush()), lang).map(|()| Status::Clean)
}

/// A closed pipe is the reader's choice, not a failure.
fn printed(outcome: std::io::Result<()>, lang: Lang) -> Result<()> {
    let is_closed = |error: &std::io::Error| error.kind() == std::io::ErrorKind::BrokenPipe;
    outcome.or_else(|error| if is_closed(&error) { Ok(()) } else { Err(error) }).context(NOT_PRINTED.of(lang))
}

fn worded(error: &anyhow::Error, lang: Lang) -> String {
    error.downcast_ref::<WriteError>().map_or_else(|| format!("{error:#}"), |error| error.message(lang))
}

fn complain(message: &str, lang: Lang) {
    let red = anstyle::AnsiColor::Red.on_default().bold();
    let _ = writeln!(
        anstream::stderr(),
        "{}",
        say!(lang, LABELLED, format_args!("{red}{}{red:#}", ERROR.of(lang)), printable(message))
    );
}

phrases! {
    NOT_PRINTED: "the report could not be printed", "le rapport n'a pas pu être affiché";
    ERROR: "error", "erreur";
    NEEDS_A_COPY: "--fix and --relink change a copy: add -o PATH, or use annotate", "--fix et --relink modifient une copie : ajoutez -o CHEMIN, ou utilisez annotate";
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_full_paths_look_dropped() {
        let full = std::env::temp_dir().join("stock.xlsx").into_os_string();
        assert!(looks_dropped(std::slice::from_ref(&full)) && looks_dropped(&[]));
        assert!(!looks_dropped(&["audit".into(), full]) && !looks_dropped(&["stock.xlsx".into()]));
    }
}
