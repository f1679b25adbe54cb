//! From a workbook to its tables with their results, each computed after those that it reads.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::{Error, Options};
use crate::audit::identify_workings;
use crate::finding::Findings;
use crate::recognise::{self, Hints, NearMiss, Reading, Recognised, Request};
use crate::sheet::marks::Mark;
use crate::sheet::{Place, Workbook};
use crate::tables::{Context, Kind, Links, NOT_PROVEN, Results, Settings, Table, VOCABULARY, proposal, resolve};
use crate::wording::{Lang, phrases, say};

/// A table, with the findings that its results gave.
pub struct Computed {
    pub kind: &'static Kind,
    pub reading: Reading,
    pub results: Results,
    pub findings: Findings,
}

impl Computed {
    fn table(&self, id: usize) -> Table<'_> {
        Table { id, kind: self.kind, reading: &self.reading, results: &self.results }
    }

    /// Whether a parameter enters any result. A choice of method, or one that a page takes, has no formula to show it.
    pub fn reads(&self, key: &str) -> bool {
        let columns = self.results.columns.iter().filter_map(|column| column.formula.of(0));
        let mut formulas = columns.chain(self.results.totals.iter().filter_map(|total| total.formula.as_ref()));
        let is_choice =
            self.reading.parameter(key).is_some_and(|parameter| !parameter.values.field.measure.is_numeric());
        is_choice
            || !self.results.pages.is_empty()
            || self.results.groups.is_some()
            || formulas.any(|formula| formula.variables().any(|variable| variable.key == key))
    }

    pub fn tables(all: &[Self]) -> Vec<Table<'_>> {
        all.iter().enumerate().map(|(id, computed)| computed.table(id)).collect()
    }

    fn new(id: usize, kind: &'static Kind, reading: Reading, context: &Context, lang: Lang) -> Result<Self, Error> {
        let mut findings = Findings::new(lang);
        let results = (kind.compute)(&reading, context, &mut findings);
        findings.assign_since(0, id);
        let computed = Self { kind, reading, results, findings };
        resolve::all(computed.table(id), &context.links).map_err(Error::internal)?;
        Ok(computed)
    }
}

fn context<'a>(reading: &Reading, earlier: &'a [Computed], settings: Settings<'a>) -> Context<'a> {
    let links = reading.outline().links.iter().map(|&(link, id)| (link.name, earlier[id].table(id)));
    Context { settings, links: Links(links.collect()) }
}

/// A workbook, and what the user says of it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub book: &'a Workbook,
    pub marks: &'a [Mark],
    pub options: &'a Options,
    pub hints: &'a Hints,
}

impl<'a> Input<'a> {
    /// With no marks and no hints.
    pub fn plain(book: &'a Workbook, options: &'a Options) -> Self {
        static NO_HINTS: LazyLock<Hints> = LazyLock::new(Hints::default);
        Self { book, marks: &[], options, hints: &NO_HINTS }
    }
}

pub struct All {
    pub tables: Vec<Computed>,
    /// Those of reading the tables.
    pub findings: Findings,
    pub near_miss: Option<NearMiss>,
    /// The cells that a hint was about.
    pub answered: BTreeSet<Place>,
}

pub fn all(Input { book, marks, options, hints }: Input, settings: Settings) -> Result<All, Error> {
    let parameters: Vec<_> = options.parameters().into_iter().map(|(_, key, value)| (key, value)).collect();
    let request = Request { book, marks, vocabulary: &VOCABULARY, hints, options: &parameters, lang: options.lang };
    let Recognised { tables: readings, mut findings, near_miss, answered } = recognise::tables(&request);
    let mut tables: Vec<Computed> = Vec::new();
    for (id, reading) in readings.into_iter().enumerate() {
        let kind = Kind::of(reading.outline().schema).ok_or_else(|| Error::internal("a schema has no kind"))?;
        let (context, earlier) = (context(&reading, &tables, settings), findings.list.len());
        let mut reading = (kind.interpret)(reading, &context, &mut findings);
        let rank = |parameter: &recognise::Parameter| {
            kind.schema.parameters.iter().position(|field| *field == parameter.values.field)
        };
        reading.inputs.parameters.sort_by_key(rank);
        recognise::remark_on_inputs(&reading, &mut findings);
        let computed = Computed::new(id, kind, reading, &context, findings.lang)?;
        let workings = identify_workings(book, computed.table(id), &mut findings);
        findings.assign_since(earlier, id);
        tables.push(Computed { reading: computed.reading.with_workings(workings), ..computed });
    }
    Ok(All { tables, findings, near_miss, answered })
}

impl All {
    /// Why there is nothing to report, if so.
    pub fn refusal(&self, options: &Options) -> Option<String> {
        let lang = self.findings.lang;
        let missing = match &options.kind {
            Some(kind) if !self.tables.iter().any(|table| table.kind.schema.kind == kind) => {
                say!(lang, NO_SUCH_TABLE, kind)
            }
            None if self.tables.is_empty() => say!(lang, NO_TABLE),
            _ => return None,
        };
        Some(match (&self.near_miss, &options.kind) {
            (Some(miss), _) => {
                format!("{missing} {}{}{}", miss.lacks, miss.advice, if options.ask { "" } else { ASK.of(lang) })
            }
            (None, Some(kind)) => format!("{missing} {}", say!(lang, SEE_TEMPLATE, kind)),
            (None, None) => format!("{missing} {}", say!(lang, NO_HEADER)),
        })
    }
}

/// The same tables, where the results and their findings are those of what the search proposed.
pub fn with_proposals_applied(before: Vec<Computed>, settings: Settings) -> Result<Vec<Computed>, Error> {
    let mut proposed = vec![Vec::new(); before.len()];
    for (id, table) in before.iter().enumerate() {
        for column in &table.results.proposed {
            let linked = table.reading.outline().links.iter().find(|(link, _)| Some(link.name) == column.link);
            proposed[linked.map_or(id, |(_, linked)| *linked)].push(column.values.clone());
        }
    }
    let mut all: Vec<Computed> = Vec::new();
    for (id, old) in before.into_iter().enumerate() {
        let (lang, has_searched) = (old.findings.lang, !old.results.proposed.is_empty());
        if !has_searched && proposed[id].is_empty() {
            all.push(old);
            continue;
        }
        let inputs = proposal::inputs_with(&old.reading, proposed[id].iter(), lang);
        let reading = old.reading.with_inputs(inputs);
        let context = context(&reading, &all, Settings { optimise: None, ..settings });
        let mut new = Computed::new(id, old.kind, reading, &context, lang)?;
        if has_searched {
            new.findings
                .list
                .extend(old.findings.list.into_iter().filter(|finding| finding.rule.name == NOT_PROVEN.name));
            new.results = proposal::carried_over(new.results, old.results, lang);
        }
        all.push(new);
    }
    Ok(all)
}

phrases! {
    NO_TABLE: "No table was found.", "Aucun tableau n'a été trouvé.";
    NO_SUCH_TABLE: "No {0} table was found.", "Aucun tableau {0} n'a été trouvé.";
        ASK: " To answer in Excel instead, run annotate with --ask: it writes a copy with a drop-down for each column.",
        " Pour répondre plutôt dans Excel, lancez annotate avec --ask : il écrit une copie avec une liste déroulante par colonne.";
    SEE_TEMPLATE: "No row looks like its header; sparesheet template {0} shows one.", "Aucune ligne ne ressemble à son en-tête ; sparesheet template {0} en montre un.";
    NO_HEADER: "No row looks like a header. A spares table needs columns headed MTBF and TAT; sparesheet template spares makes one.",
        "Aucune ligne ne ressemble à un en-tête. Un tableau de rechanges demande des colonnes MTBF et TAT ; sparesheet template spares en crée un.";
}
