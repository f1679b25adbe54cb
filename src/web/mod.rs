//! What the page calls: the library as WebAssembly, with JSON in and out. The page itself is in `page/`.

mod archive;
mod exports;
mod settings;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use crate::job::{self, Annotated, Error, ErrorKind, Options, Task, names};
use crate::read::{self, MAX_FILE_BYTES};
use crate::recognise::OFFERED_UNITS;
use crate::report::answer_sheet::understood;
use crate::report::view::{Advice, View};
use crate::report::{FileReport, index};
use crate::sheet::Workbook;
use crate::tables::Kind;
use crate::wording::Lang;

fn language(code: &str) -> Lang {
    if code == "fr" { Lang::Fr } else { Lang::En }
}

/// What the page offers before any file is read.
fn catalogue(lang: Lang) -> Value {
    let mut layouts: Vec<_> = Kind::examples().map(|(kind, example)| example.layout(kind)).collect();
    layouts.dedup_by_key(|layout| layout.name);
    let templates = layouts.iter().map(|layout| json!({"name": layout.name, "title": layout.title.of(lang)}));
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "mostBytes": MAX_FILE_BYTES,
        "templates": templates.collect::<Vec<_>>(),
        "units": OFFERED_UNITS.map(|unit| (unit.en, unit.of(lang)))[..],
        "settings": settings::described(lang),
    })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Chosen {
    path: PathBuf,
    /// It came from a folder, so holding no table is no failure.
    was_found: bool,
}

/// The name of each file's output, without its extension. A folder's other files get none, and are not read.
fn stems(chosen: &[Chosen]) -> Vec<Option<PathBuf>> {
    let has_real_input = chosen.iter().any(|file| !names::is_lock(&file.path));
    let is_read = |file: &Chosen| match file.was_found {
        true => names::is_to_be_read(&file.path),
        false => !(has_real_input && names::is_lock(&file.path)),
    };
    let paths: Vec<PathBuf> = chosen.iter().filter(|file| is_read(file)).map(|file| file.path.clone()).collect();
    let mut stems = names::distinct_stems(&paths).into_iter();
    chosen.iter().map(|file| if is_read(file) { stems.next() } else { None }).collect()
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Request {
    path: PathBuf,
    stem: PathBuf,
    was_found: bool,
    /// The page's, for an error that comes before the sheet's is known.
    lang: String,
    optimises: bool,
    /// By the names of the command line's options.
    settings: BTreeMap<String, String>,
    answers: Vec<Answer>,
}

/// The two drop-downs of a cell.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Answer {
    cell: String,
    meaning: String,
    unit: String,
    read_as_key: String,
}

impl Request {
    fn options(&self) -> Result<Options, Error> {
        let lang = language(&self.lang);
        let mut options = settings::options(&self.settings, lang)?;
        for Answer { cell, meaning, unit, read_as_key } in &self.answers {
            // A unit for a cell that has no meaning yet settles nothing, and its question stays.
            options.map.extend(understood(meaning, read_as_key, unit).map(|meaning| (cell.clone(), meaning)));
        }
        options.check(lang).map(|()| options)
    }

    fn annotated(&self, bytes: &[u8], progress: &(dyn Fn(f64) + Sync)) -> Result<(Workbook, Annotated), Error> {
        let (options, lang) = (self.options()?, language(&self.lang));
        let book = read::workbook(bytes).map_err(|error| Error::unreadable(error, lang))?;
        let task = Task { optimises: self.optimises, is_shown: true, lang, ..Task::ANNOTATE };
        let annotated = match job::run_on(bytes, &book, &options, task, progress) {
            // A block that is nearly a table may become one, once its columns are named.
            Err(error) if error.kind() == ErrorKind::NoTable => {
                job::run_on(bytes, &book, &Options { ask: true, ..options }, task, progress)
            }
            other => other,
        };
        Ok((book, annotated?))
    }

    /// What the page shows, and the annotated workbook if there is one.
    fn outcome(&self, bytes: &[u8], progress: &(dyn Fn(f64) + Sync)) -> (Value, Vec<u8>) {
        let mut file = FileReport { input: self.path.clone(), ..FileReport::default() };
        let (view, workbook, failure) = match self.annotated(bytes, progress) {
            Ok((book, Annotated { report, refusal: Some(refusal), .. })) => {
                (json!(View::of(&report, &book)), Vec::new(), Some(Error::new(ErrorKind::NoTable, refusal)))
            }
            Ok((book, Annotated { report, workbook, extension, .. })) => {
                file.output = Some(names::output(&self.stem, &self.path, extension));
                file.report = report;
                (json!(View::of(&file.report, &book)), workbook, None)
            }
            Err(error) => (Value::Null, Vec::new(), Some(error)),
        };
        let is_skipped = self.was_found && failure.as_ref().is_some_and(|error| error.kind() == ErrorKind::NoTable);
        let message = failure.map(|error| error.to_string());
        *(if is_skipped { &mut file.skipped } else { &mut file.error }) = message.clone();
        let shown = json!({
            "view": view,
            "output": file.output.as_deref().and_then(Path::to_str),
            "failure": message.as_deref().map(Advice::of),
            "isSkipped": is_skipped,
            "entry": index::Entry::of(&file),
        });
        (shown, workbook)
    }
}
