//! `sparesheet compare`.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};

use super::arguments::{Compare, Format};
use super::batch::{check_output, read};
use super::inputs::identity;
use super::{Status, worded};
use crate::job::revisions::{self, Revision};
use crate::job::{self, Task, names};
use crate::report::revisions::{json, sheet, terminal};
use crate::report::{self, FileReport};
use crate::wording::{LABELLED, Lang, phrases, printable, say};
use crate::{Options, Severity, write};

pub fn run(arguments: &Compare, lang: Lang) -> Result<Status> {
    let options = arguments.reading.options();
    options.check(lang)?;
    // Long chains of formulas need the stack that a batch's threads have.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(16 << 20).build()?;
    pool.install(|| compare(arguments, options, lang))
}

fn audited(path: &Path, options: &Options, lang: Lang) -> Result<(FileReport, Revision)> {
    let attempt = || {
        let (bytes, task) = (read(path, lang)?, Task { lang, ..Task::AUDIT });
        let report = job::run(&bytes, options, task, &|_| {})?.report;
        Ok((
            FileReport { input: path.to_owned(), report, ..FileReport::default() },
            Revision::read(&bytes, options, lang)?,
        ))
    };
    attempt().map_err(|error| anyhow!(say!(lang, LABELLED, path.display(), worded(&error, lang))))
}

fn compare(arguments: &Compare, options: Options, lang: Lang) -> Result<Status> {
    let (new_file, new) = audited(&arguments.new, &options, lang)?;
    let lang = new_file.report.lang();
    let (old_file, old) = audited(&arguments.old, &Options { lang: Some(lang), ..options }, lang)?;
    let (files, tables) = ([old_file, new_file], revisions::compare([&old, &new], lang));
    let output = arguments
        .output
        .as_ref()
        .map(|path| if path.is_dir() { path.join(DEFAULT_NAME.of(lang)) } else { path.clone() });
    if let Some(path) = &output {
        check_output(path, "xlsx", &files.iter().map(|file| identity(&file.input)).collect(), lang)?;
        ensure!(names::extension(path) != "xlsm", say!(lang, NO_MACROS, path.display()));
        write::save(path, &write::fresh(&[sheet::of(&files, &tables, lang)])?, arguments.force)?;
    }
    let (mut text, output) = (Vec::new(), output.map(|path| path.display().to_string()));
    if arguments.format == Format::Json {
        let tables: Vec<_> = tables.iter().map(json::of).collect();
        report::json::write_with(&mut text, &files, Some(serde_json::json!({"output": output, "tables": tables})))?;
    } else {
        terminal::write(&mut text, &files, &tables, lang)?;
        text.extend(output.iter().flat_map(|path| say!(lang, WRITTEN, printable(path)).into_bytes()));
    }
    super::printed(anstream::stdout().write_all(&text), lang)?;
    let has_errors = files.iter().any(|file| file.report.count(Severity::Error) > 0);
    Ok(if has_errors { Status::Findings } else { Status::Clean })
}

phrases! {
    DEFAULT_NAME: "comparison.xlsx", "comparaison.xlsx";
    WRITTEN: "\nWrote {0}.\n", "\n{0} est écrit.\n";
    NO_MACROS: "the comparison holds no macros, so Excel would not open it as {0}; name it .xlsx",
        "la comparaison ne contient aucune macro : Excel ne l'ouvrirait pas sous le nom {0} ; nommez-la en .xlsx";
}
