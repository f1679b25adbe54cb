//! Runs `annotate`, `audit` or `optimize` on many files at once. One bad file never stops the rest.

use std::collections::HashSet;
use std::io::{BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::arguments::{Common, Format};
use super::inputs::{self, Input, identity};
use super::{Status, complain, worded};
use crate::job::names::extension;
use crate::job::{self, Task};
use crate::read::MAX_FILE_BYTES;
use crate::report::{FileReport, index, json, terminal};
use crate::wording::{A_BUG, LABELLED, Lang, phrases, say};
use crate::{ErrorKind, Options, Severity, write};

/// The steps of the progress bar that one file is worth. A simulation moves through them.
const STEPS: u64 = 100;

pub struct Batch {
    pub arguments: Common,
    options: Options,
    task: Task,
    pool: rayon::ThreadPool,
    /// What this process wrote, and may replace when `--watch` runs again.
    written: Mutex<HashSet<PathBuf>>,
}

impl Batch {
    pub fn new(arguments: Common, task: Task, adjust: impl FnOnce(&mut Options)) -> Result<Self> {
        let mut options = arguments.options();
        adjust(&mut options);
        let task = Task { lang: options.lang.unwrap_or(task.lang), ..task };
        options.check(task.lang)?;
        // Writing a workbook waits on the disk and on rust_xlsxwriter's own threads, which would leave a core idle.
        let threads = std::thread::available_parallelism().map_or(1, usize::from) * if task.writes { 2 } else { 1 };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(arguments.jobs.map_or(threads, usize::from))
            .stack_size(16 << 20)
            .build()?;
        Ok(Self { arguments, options, task, pool, written: Mutex::default() })
    }

    fn save(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        let is_ours = self.written.lock().is_ok_and(|written| written.contains(path));
        write::save(path, bytes, self.arguments.force || is_ours)?;
        self.written.lock().into_iter().for_each(|mut written| _ = written.insert(path.to_owned()));
        Ok(())
    }

    pub fn lang(&self) -> Lang {
        self.task.lang
    }

    pub fn inputs(&self) -> Vec<Input> {
        inputs::collect(
            &self.arguments.inputs,
            self.arguments.output.as_deref(),
            self.arguments.summary.as_deref(),
            self.lang(),
        )
    }

    pub fn run(&self) -> Result<Status> {
        let inputs = self.inputs();
        self.run_on(&inputs, &inputs)
    }

    /// Processes `inputs`. No output may replace one of `all`.
    pub fn run_on(&self, inputs: &[Input], all: &[Input]) -> Result<Status> {
        let protected: HashSet<PathBuf> = all.iter().map(|input| identity(&input.path)).collect();
        let bar = ProgressBar::new(inputs.len() as u64 * STEPS)
            .with_style(ProgressStyle::with_template("{wide_bar} {percent:>3} % {elapsed}")?);
        let files: Vec<FileReport> = self
            .pool
            .install(|| inputs.par_iter().with_max_len(1).map(|input| self.process(input, &protected, &bar)).collect());
        bar.finish_and_clear();

        let mut out = BufWriter::new(anstream::stdout().lock());
        let printed = if self.arguments.format == Format::Json {
            json::write(&mut out, &files)
        } else {
            terminal::write(&mut out, &files)
        };
        let printed = printed.and_then(|()| out.flush());
        for (file, error) in files.iter().filter_map(|file| Some((file, file.error.as_ref()?))) {
            complain(&say!(self.lang(), LABELLED, file.input.display(), error), self.lang());
        }
        if let Some(path) = &self.arguments.summary {
            check_output(path, "xlsx", &protected, self.lang())?;
            self.check_index_is_ours(path)?;
            let entries: Vec<_> = files.iter().map(index::Entry::of).collect();
            self.save(path, &write::fresh(&[index::sheet(&entries, path, self.options.lang)])?)?;
        }
        super::printed(printed, self.lang())?;
        Ok(files.iter().map(|file| self.status(file)).max().unwrap_or(Status::Clean))
    }

    /// The index is left out of a folder's inputs, so a workbook named as the index by mistake needs its own guard.
    fn check_index_is_ours(&self, path: &Path) -> Result<()> {
        let holds_table = std::fs::read(path)
            .is_ok_and(|bytes| crate::audit(&bytes, &Options { runs: Some(2), ..Options::default() }).is_ok());
        ensure!(!holds_table, say!(self.lang(), NOT_AN_INDEX, path.display()));
        Ok(())
    }

    fn status(&self, file: &FileReport) -> Status {
        let count = |severity| file.report.count(severity);
        match () {
            _ if file.error.is_some() => Status::Failed,
            _ if count(Severity::Error) > 0 || self.arguments.strict && count(Severity::Warning) > 0 => {
                Status::Findings
            }
            _ => Status::Clean,
        }
    }

    fn process(&self, input: &Input, protected: &HashSet<PathBuf>, bar: &ProgressBar) -> FileReport {
        let done = AtomicU64::new(0);
        let progress = |share: f64| {
            let steps = (share * STEPS as f64) as u64;
            bar.inc(steps.saturating_sub(done.fetch_max(steps, Ordering::Relaxed)));
        };
        let mut file = FileReport { input: input.path.clone(), ..FileReport::default() };
        let attempt = catch_unwind(AssertUnwindSafe(|| self.attempt(input, protected, &progress, &mut file)));
        progress(1.0);
        match attempt {
            Ok(Ok(())) => {}
            Ok(Err(error))
                if input.was_found
                    && error.downcast_ref::<crate::Error>().is_some_and(|error| error.kind() == ErrorKind::NoTable) =>
            {
                (file.skipped, file.report) = (Some(error.to_string()), Default::default());
            }
            Ok(Err(error)) => {
                file.error =
                    Some(worded(&error, if file.report.tables().is_empty() { self.lang() } else { file.report.lang() }))
            }
            Err(_) => file.error = Some(say!(self.lang(), A_BUG)),
        }
        file
    }

    fn attempt(
        &self,
        input: &Input,
        protected: &HashSet<PathBuf>,
        progress: &(dyn Fn(f64) + Sync),
        file: &mut FileReport,
    ) -> Result<()> {
        if let Some(problem) = &input.problem {
            bail!("{problem}");
        }
        let annotated = job::run(&read(&input.path, self.lang())?, &self.options, self.task, progress)?;
        file.report = annotated.report;
        if self.task.writes {
            let path = input.output_path(annotated.extension);
            check_output(&path, annotated.extension, protected, file.report.lang())?;
            self.save(&path, &annotated.workbook)?;
            file.output = Some(path);
        }
        match (annotated.refusal, &file.output) {
            (Some(refusal), Some(path)) => {
                bail!("{refusal} {}", say!(file.report.lang(), ANSWER_THERE, path.display()))
            }
            (Some(refusal), None) => Err(crate::Error::new(ErrorKind::NoTable, refusal).into()),
            (None, _) => Ok(()),
        }
    }
}

pub fn read(path: &Path, lang: Lang) -> Result<Vec<u8>> {
    let Ok(metadata) = path.metadata() else { bail!(say!(lang, NO_SUCH_FILE)) };
    ensure!(metadata.len() <= MAX_FILE_BYTES, say!(lang, TOO_LARGE, MAX_FILE_BYTES >> 20));
    std::fs::read(path).context(UNREADABLE.of(lang))
}

/// Excel refuses a file whose extension belies its content.
pub fn check_output(path: &Path, content: &str, protected: &HashSet<PathBuf>, lang: Lang) -> Result<()> {
    ensure!(!protected.contains(&identity(path)), say!(lang, AN_INPUT, path.display()));
    let named = extension(path);
    let belies = ["xls", "xlsb", "ods", "csv", "tsv"].contains(&&*named) || named == "xlsx" && content == "xlsm";
    ensure!(!belies, say!(lang, WRONG_EXTENSION, content, path.display()));
    Ok(())
}

phrases! {
    NOT_AN_INDEX: "{0} holds a table of yours, and is not replaced by an index; name another file",
        "{0} contient un de vos tableaux, et n'est pas remplacé par un index ; donnez un autre nom";
    NO_SUCH_FILE: "there is no such file; check its name and its folder", "ce fichier n'existe pas ; vérifiez son nom et son dossier";
    TOO_LARGE: "the file is larger than the limit of {0} MiB; split it", "le fichier dépasse la limite de {0} Mio ; scindez-le";
    UNREADABLE: "the file cannot be read; check its permissions, and close any program that locks it",
        "le fichier ne peut pas être lu ; vérifiez ses droits, et fermez tout programme qui le verrouille";
    AN_INPUT: "{0} is an input, and an input is never replaced; choose another output",
        "{0} est un fichier d'entrée, qui n'est jamais remplacé ; choisissez une autre sortie";
    WRONG_EXTENSION: "the output is an {0} workbook, which Excel would not open as {1}; name it .{0}",
        "le résultat est un classeur {0}, qu'Excel n'ouvrirait pas sous le nom {1} ; nommez-le en .{0}";
    ANSWER_THERE: "Say what each column is on the Questions sheet of {0}, and run sparesheet on that file.",
        "Indiquez ce qu'est chaque colonne sur la feuille Questions de {0}, puis lancez sparesheet sur ce fichier.";
}
