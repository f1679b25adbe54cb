//! One workbook, from bytes to bytes: read, recognise, compute, audit, annotate, write.

mod answers;
mod compute;
#[cfg(test)]
mod declarations;
mod earlier;
mod error;
mod explain;
mod file_notes;
pub(crate) mod names;
mod options;
mod questions;
pub(crate) mod revisions;
mod template;
mod upright;
mod writing;

pub(crate) use answers::as_options as answers_as_options;
#[cfg(any(test, target_family = "wasm"))]
pub(crate) use answers::chosen;
pub use error::{Error, ErrorKind};
pub use explain::explain;
pub use options::Options;
pub use template::template;

use self::answers::Settled;
use self::compute::{All, Computed, Input};
use self::writing::Source;
use crate::annotate::typed_over;
use crate::audit::{Audit, Audited, VERDICT_FLIPS, WRONG_VALUE};
use crate::finding::{Finding, Findings, Rule};
use crate::read;
use crate::recognise::{self};
use crate::report::Report;
use crate::report::for_readers::without_commands;
use crate::sheet::marks::Mark;
use crate::sheet::{FileFormat, Workbook};
use crate::tables::{self, Settings};
use crate::wording::Lang;

/// A workbook with its additions, and the report on it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Annotated {
    /// The results and the findings.
    pub report: Report,
    /// The bytes of the annotated workbook.
    pub workbook: Vec<u8>,
    /// `xlsm` if it holds macros, and otherwise `xlsx`.
    pub extension: &'static str,
    /// Why there is no table, under `ask` or beside faults in formulas.
    pub(crate) refusal: Option<String>,
}

/// Computes and audits every table of a workbook, and adds live formulas and a summary to a copy of it.
///
/// ```
/// let template = sparesheet::template("redundancy", sparesheet::Lang::En)?;
/// let annotated = sparesheet::annotate(&template, &sparesheet::Options::default())?;
/// assert_eq!((annotated.report.tables()[0].kind(), annotated.extension), ("redundancy", "xlsx"));
/// # Ok::<(), sparesheet::Error>(())
/// ```
pub fn annotate(workbook: &[u8], options: &Options) -> Result<Annotated, Error> {
    run(workbook, options, Task::ANNOTATE, &|_| {})
}

/// Computes every table of a workbook, and checks the results that it already holds.
///
/// ```
/// let sheet = b"Item,MTBF (h),MDT (h),Availability\nInverter,50000,10,0.998\n";
/// let report = sparesheet::audit(sheet, &sparesheet::Options::default())?;
/// assert_eq!(report.findings()[0].rule(), "wrong-value");
/// # Ok::<(), sparesheet::Error>(())
/// ```
pub fn audit(workbook: &[u8], options: &Options) -> Result<Report, Error> {
    let done = run(workbook, options, Task::AUDIT, &|_| {})?;
    done.refusal.map_or(Ok(done.report), |refusal| Err(Error::new(ErrorKind::NoTable, refusal)))
}

/// Does as [`annotate`], and adds the cheapest stock of each spares table.
///
/// ```
/// let sheet = b"Fleet size,20\nHighest risk,10 %\nItem,MTBF (h),TAT (h),Unit cost\nPump,20000,1000,350\n";
/// let optimised = sparesheet::optimize(sheet, &sparesheet::Options::default())?;
/// assert_eq!(optimised.report.tables()[0].column("proposed_stock"), Some(vec![Some(2.0)]));
/// # Ok::<(), sparesheet::Error>(())
/// ```
pub fn optimize(workbook: &[u8], options: &Options) -> Result<Annotated, Error> {
    run(workbook, options, Task { optimises: true, ..Task::ANNOTATE }, &|_| {})
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub optimises: bool,
    /// Otherwise the annotated workbook is left empty.
    pub writes: bool,
    /// The workbook is judged as it stands, our own earlier formulas included.
    pub is_audit: bool,
    /// That of an error, when neither an option nor a sheet gives one.
    pub lang: Lang,
    /// The outcome is shown on the page, which asks the questions itself.
    pub is_shown: bool,
}

impl Task {
    pub const ANNOTATE: Self =
        Self { optimises: false, writes: true, is_audit: false, lang: Lang::En, is_shown: false };
    pub const AUDIT: Self = Self { writes: false, is_audit: true, ..Self::ANNOTATE };
}

fn rules() -> impl Iterator<Item = &'static Rule> {
    crate::audit::rules().chain(recognise::rules::RULES.iter().copied()).chain(tables::rules()).chain(
        file_notes::RULES
            .iter()
            .chain(answers::RULES)
            .chain(upright::RULES)
            .chain(earlier::RULES)
            .chain(writing::RULES)
            .copied(),
    )
}

pub(crate) fn run(
    bytes: &[u8],
    given: &Options,
    task: Task,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Annotated, Error> {
    let lang = given.lang.unwrap_or(task.lang);
    given.check(lang)?;
    let original = read::workbook(bytes).map_err(|error| Error::unreadable(error, lang))?;
    run_on(bytes, &original, given, task, progress)
}

/// `original` was read from `bytes`, and the options were checked.
pub(crate) fn run_on(
    bytes: &[u8],
    original: &Workbook,
    given: &Options,
    task: Task,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Annotated, Error> {
    let view = upright::view(original);
    let (transposition, book) =
        view.as_ref().map_or((None, original), |(transposition, book)| (Some(transposition), book));
    let source = Source { bytes, original, book, transposition };
    run_with_marks(source, Mark::all(book), given, task, progress)
}

fn run_with_marks(
    source: Source,
    mut marks: Vec<Mark>,
    given: &Options,
    task: Task,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Annotated, Error> {
    let Source { book, transposition, .. } = source;
    let settled = Settled::of(book, &marks, given, transposition);
    settled.keep_sheet_with_notes(&mut marks);
    let (options, hints) = (&settled.options, &settled.hints);
    let input = Input { book, marks: &marks, options, hints };
    let settings = Settings {
        optimise: task.optimises.then_some(options.time_limit),
        runs: options.runs,
        seed: options.seed,
        holdout: options.holdout,
        progress,
    };
    let all = compute::all(input, settings)?;
    let refusal = all.refusal(options);
    let All { tables: mut computed, mut findings, near_miss, mut answered } = all;
    // The formulas of a block that is nearly a table can still be held to each other.
    let goes_on = near_miss.is_some() && if task.writes { options.ask } else { task.is_audit };
    if let Some(refusal) = refusal.as_ref().filter(|_| !goes_on) {
        return Err(Error::new(ErrorKind::NoTable, refusal));
    }
    let audit = Audit { book, marks: &marks, is_refreshing: !task.is_audit, has_answers: !hints.is_empty() };
    let audited = audit.run(&Computed::tables(&computed), &mut findings);
    let is_wrong = |finding: &Finding| finding.rule.name == WRONG_VALUE.name;
    if let Some(refusal) = refusal.as_ref().filter(|_| !task.writes) {
        findings.list.retain(is_wrong);
        if findings.list.is_empty() {
            return Err(Error::new(ErrorKind::NoTable, refusal));
        }
        // With no table, there is no copy for `--fix` to mend.
        findings.list.iter_mut().for_each(|finding| finding.message = without_commands(&finding.message).into_owned());
    }
    let Audited { states, coverage, .. } = &audited;
    if task.writes && !(options.fix || options.relink) {
        let users = typed_over(book, &marks, states, &Computed::tables(&computed));
        if !users.is_empty() {
            marks.retain(|mark| !users.contains(mark));
            return run_with_marks(source, marks, given, task, progress);
        }
    }
    let mut mends = Vec::new();
    if let Some((mended, places)) =
        (task.writes && (options.fix || options.relink)).then(|| audited.mended(book)).flatten()
    {
        // A mended formula may be an input's.
        let again = compute::all(Input { book: &mended, ..input }, settings)?.tables;
        computed = if again.len() == computed.len() { again } else { computed };
        mends.extend(places.into_iter().filter_map(|place| Some((place, mended.cell(place)?.clone()))));
    }
    if options.apply {
        computed = compute::with_proposals_applied(computed, settings)?;
        computed.iter().for_each(|table| file_notes::on_applied(&table.reading, states, options, &mut findings));
    }
    computed.iter_mut().for_each(|table| findings.list.append(&mut table.findings.list));
    answered.extend(questions::close_confirmed(book, hints, &mut findings));
    questions::weigh(input, settings, &computed, &mut findings);
    questions::mark_provisional(&mut computed, &findings);
    questions::drop_repeats(&computed, &mut findings);
    settled.remark(book, given, &computed, &answered, &mut findings);
    let tables = Computed::tables(&computed);
    file_notes::on_file(book, &tables, task, &mut findings);
    earlier::on_sheets(book, &marks, &tables, task, &mut findings);
    if let Some(transposition) = transposition {
        upright::remark(transposition, tables.iter().map(|table| table.reading.origin("")), &mut findings);
    }
    let lines = || settled.lines(book, &computed, &findings, near_miss.as_ref(), &answered);
    let question_sheet = (task.writes && settled.needs_sheet(&findings, &answered))
        .then(|| settled.sheet(book, &lines(), findings.lang));
    let lines = if task.is_shown { lines() } else { Vec::new() };
    tidy(&mut findings, options);

    let mut workbook = Vec::new();
    if task.writes {
        let briefs = &writing::briefs(rules());
        let job =
            writing::Job { source, marks: &marks, states, mends: &mends, coverage, tables: &tables, options, briefs };
        workbook = job.write(question_sheet, &mut findings, &|findings| tidy(findings, options))?;
    }
    let echoes_questions = !options.ignore.iter().any(|name| name == recognise::rules::OPEN_QUESTION.name);
    let tables = computed.into_iter().map(|table| (table.kind, table.reading, table.results)).collect();
    let report =
        Report::new(book, tables, findings, coverage, echoes_questions, transposition).with_lines(lines, transposition);
    Ok(Annotated {
        report,
        workbook,
        extension: if book.format == FileFormat::Xlsm { "xlsm" } else { "xlsx" },
        refusal,
    })
}

/// The worst first, then in reading order. Two tables that share a cell report it once.
fn tidy(findings: &mut Findings, options: &Options) {
    findings.list.retain(|finding| !options.ignore.iter().any(|name| name == finding.rule.name));
    findings.list.sort_by_key(|finding| {
        (
            finding.rule.name != VERDICT_FLIPS.name,
            finding.severity,
            finding.question.is_none(),
            finding.place,
            finding.rule.name,
        )
    });
    findings.list.dedup_by(|one, other| one.place == other.place && one.message == other.message);
}
