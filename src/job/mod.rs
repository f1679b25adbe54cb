//! One workbook, from bytes to bytes: read, recognise, compute, audit, annotate, write.

mod error;
mod explain;
mod file_notes;
mod options;
mod template;

pub use error::{Error, ErrorKind};
pub use explain::explain;
pub use options::Options;
pub use template::template;

use crate::annotate::{Annotation, Planner, Policy};
use crate::audit::{Audit, VERDICT_FLIPS};
use crate::finding::{Findings, Rule};
use crate::recognise::{self, Reading, Request};
use crate::report::{Report, summary};
use crate::sheet::marks::Mark;
use crate::sheet::{FileFormat, Workbook};
use crate::tables::{self, Kind, Results, Settings, Table, VOCABULARY};
use crate::wording::{phrases, say};
use crate::{read, write};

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
    run(workbook, options, Task { optimises: false, writes: true, is_audit: false }, &|_| {})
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
    Ok(run(workbook, options, Task { optimises: false, writes: false, is_audit: true }, &|_| {})?.report)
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
    run(workbook, options, Task { optimises: true, writes: true, is_audit: false }, &|_| {})
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub optimises: bool,
    /// Otherwise the annotated workbook is left empty.
    pub writes: bool,
    /// The workbook is judged as it stands, our own earlier formulas included.
    pub is_audit: bool,
}

fn rules() -> impl Iterator<Item = &'static Rule> {
    crate::audit::rules()
        .chain(recognise::rules::RULES.iter().copied())
        .chain(tables::rules())
        .chain(file_notes::RULES.iter().copied())
}

/// A table, with the findings that its results gave.
struct Computed {
    reading: Reading,
    results: Results,
    findings: Findings,
}

impl Computed {
    fn table(&self) -> Table<'_> {
        Table { reading: &self.reading, results: &self.results }
    }

    fn new(book: &Workbook, mut reading: Reading, settings: &Settings, findings: &mut Findings) -> Self {
        let kind = Kind::of(&reading);
        (kind.prepare)(&mut reading, settings, findings);
        reading
            .parameters
            .sort_by_key(|parameter| kind.schema.parameters.iter().position(|field| *field == parameter.values.field));
        [Some(&reading), reading.companion.as_deref()]
            .into_iter()
            .flatten()
            .for_each(|part| recognise::remark_on_units(part, findings));
        let mut own = Findings::new(findings.lang);
        let results = (kind.compute)(&reading, settings, &mut own);
        crate::audit::settle_meanings(book, &mut reading, &results, findings);
        Self { reading, results, findings: own }
    }

    /// From here on, the results and their findings are those of the proposed stock.
    fn apply_optimum(&mut self, settings: &Settings) {
        let Some(optimum) = &self.results.optimum else { return };
        tables::apply_optimum(&mut self.reading, optimum);
        let mut findings = Findings::new(self.findings.lang);
        let applied =
            (Kind::of(&self.reading).compute)(&self.reading, &Settings { optimise: None, ..*settings }, &mut findings);
        self.results = tables::with_proposal(applied, std::mem::take(&mut self.results), findings.lang);
        findings.list.extend(self.findings.list.drain(..).filter(|finding| tables::is_about_search(finding.rule)));
        self.findings = findings;
    }
}

fn compute(
    book: &Workbook,
    marks: &[Mark],
    options: &Options,
    settings: &Settings,
) -> Result<(Vec<Computed>, Findings), Error> {
    let request = Request {
        book,
        marks,
        vocabulary: &VOCABULARY,
        hints: &options.hints(),
        options: &options.parameters(),
        lang: options.lang,
    };
    let recognise::Recognised { tables, mut findings, near_miss } = recognise::tables(&request);
    let lang = findings.lang;
    let missing = match &options.kind {
        Some(kind) if !tables.iter().any(|table| table.schema.kind == kind) => say!(lang, NO_SUCH_TABLE, kind),
        None if tables.is_empty() => say!(lang, NO_TABLE),
        _ => {
            return Ok((
                tables.into_iter().map(|reading| Computed::new(book, reading, settings, &mut findings)).collect(),
                findings,
            ));
        }
    };
    Err(Error::new(ErrorKind::NoTable, format!("{missing} {}", near_miss.unwrap_or_else(|| say!(lang, NO_HEADER)))))
}

pub(crate) fn run(
    bytes: &[u8],
    options: &Options,
    task: Task,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Annotated, Error> {
    options.check()?;
    let book = read::workbook(bytes).map_err(Error::unreadable)?;
    let marks = Mark::all(&book);
    let settings = Settings {
        optimise: task.optimises.then_some(options.time_limit),
        runs: options.runs,
        seed: options.seed,
        progress,
    };
    let (mut computed, mut findings) = compute(&book, &marks, options, &settings)?;
    let audit = Audit { book: &book, marks: &marks, is_refreshing: !task.is_audit };
    let states = audit.run(&computed.iter().map(Computed::table).collect::<Vec<_>>(), &mut findings);
    for table in &mut computed {
        if options.apply {
            table.apply_optimum(&settings);
            file_notes::on_applied(&table.reading, &states, options, &mut findings);
        }
        findings.list.append(&mut table.findings.list);
    }
    let tables: Vec<Table> = computed.iter().map(Computed::table).collect();
    file_notes::on_file(&book, &tables, task, &mut findings);
    tidy(&mut findings, options);

    let mut workbook = Vec::new();
    if task.writes {
        let policy = Policy { fix: options.fix, relink: options.relink, has_pages: true };
        let mut annotation =
            Annotation::plan(&Planner::new(&book, &marks, &states, policy), &tables, &findings.list, findings.lang);
        summary::add_sheets(&mut annotation, &findings.list);
        workbook = write::annotated(bytes, &book, &annotation.into_plan()).map_err(Error::unwritable)?;
    }
    let report =
        Report::new(&book, computed.into_iter().map(|table| (table.reading, table.results)).collect(), findings);
    Ok(Annotated { report, workbook, extension: if book.format == FileFormat::Xlsm { "xlsm" } else { "xlsx" } })
}

/// The worst first, then in reading order. Two tables that share a cell report it once.
fn tidy(findings: &mut Findings, options: &Options) {
    findings.list.retain(|finding| !options.ignore.iter().any(|name| name == finding.rule.name));
    findings.list.sort_by_key(|finding| {
        (finding.rule.name != VERDICT_FLIPS.name, finding.severity, finding.place, finding.rule.name)
    });
    findings.list.dedup_by(|one, other| one.place == other.place && one.message == other.message);
}

phrases! {
    NO_TABLE: "No table was found.", "Aucun tableau n'a été trouvé.";
    NO_SUCH_TABLE: "No {0} table was found.", "Aucun tableau {0} n'a été trouvé.";
    NO_HEADER: "No row looks like a header. A spares table needs columns headed MTBF and TAT; sparesheet template spares makes one.",
        "Aucune ligne ne ressemble à un en-tête. Un tableau de rechanges demande des colonnes MTBF et TAT ; sparesheet template spares en crée un.";
}
