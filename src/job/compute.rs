//! From a workbook to its tables with their results, each computed after those that it reads.

use super::{Error, ErrorKind, Options};
use crate::audit::identify_workings;
use crate::finding::Findings;
use crate::recognise::{self, Reading, Request};
use crate::sheet::Workbook;
use crate::sheet::marks::Mark;
use crate::tables::{Context, Kind, Links, Results, Settings, Table, VOCABULARY, resolve};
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

    pub fn tables(all: &[Self]) -> Vec<Table<'_>> {
        all.iter().enumerate().map(|(id, computed)| computed.table(id)).collect()
    }

    fn new(id: usize, kind: &'static Kind, reading: Reading, context: &Context, lang: Lang) -> Result<Self, Error> {
        let mut findings = Findings::new(lang);
        let results = (kind.compute)(&reading, context, &mut findings);
        let computed = Self { kind, reading, results, findings };
        resolve::all(computed.table(id), &context.links).map_err(Error::internal)?;
        Ok(computed)
    }
}

fn context<'a>(reading: &Reading, earlier: &'a [Computed], settings: Settings<'a>) -> Context<'a> {
    let links = reading.outline().links.iter().map(|&(link, id)| (link.name, earlier[id].table(id)));
    Context { settings, links: Links(links.collect()) }
}

/// The findings that it returns are those of reading the tables.
pub fn all(
    book: &Workbook,
    marks: &[Mark],
    options: &Options,
    settings: Settings,
) -> Result<(Vec<Computed>, Findings), Error> {
    let (readings, mut findings) = recognised(book, marks, options)?;
    let mut all: Vec<Computed> = Vec::new();
    for (id, reading) in readings.into_iter().enumerate() {
        let kind = Kind::of(reading.outline().schema).ok_or_else(|| Error::internal("a schema has no kind"))?;
        let context = context(&reading, &all, settings);
        let mut reading = (kind.interpret)(reading, &context, &mut findings);
        let rank = |parameter: &recognise::Parameter| {
            kind.schema.parameters.iter().position(|field| *field == parameter.values.field)
        };
        reading.inputs.parameters.sort_by_key(rank);
        recognise::remark_on_inputs(&reading, &mut findings);
        let computed = Computed::new(id, kind, reading, &context, findings.lang)?;
        let workings = identify_workings(book, computed.table(id), &mut findings);
        all.push(Computed { reading: computed.reading.with_workings(workings), ..computed });
    }
    Ok((all, findings))
}

fn recognised(book: &Workbook, marks: &[Mark], options: &Options) -> Result<(Vec<Reading>, Findings), Error> {
    let request = Request {
        book,
        marks,
        vocabulary: &VOCABULARY,
        hints: &options.hints(),
        options: &options.parameters(),
        lang: options.lang,
    };
    let recognise::Recognised { tables, findings, near_miss } = recognise::tables(&request);
    let lang = findings.lang;
    let missing = match &options.kind {
        Some(kind) if !tables.iter().any(|table| table.outline().schema.kind == kind) => {
            say!(lang, NO_SUCH_TABLE, kind)
        }
        None if tables.is_empty() => say!(lang, NO_TABLE),
        _ => return Ok((tables, findings)),
    };
    Err(Error::new(ErrorKind::NoTable, format!("{missing} {}", near_miss.unwrap_or_else(|| say!(lang, NO_HEADER)))))
}

/// The same tables, where the results and their findings are those of what the search proposed.
pub fn with_proposals_applied(before: Vec<Computed>, settings: Settings) -> Result<Vec<Computed>, Error> {
    let mut all: Vec<Computed> = Vec::new();
    for (id, old) in before.into_iter().enumerate() {
        let search = old.kind.search.as_ref();
        let Some((search, inputs)) =
            search.and_then(|search| Some((search, (search.proposed_inputs)(&old.reading, &old.results)?)))
        else {
            all.push(old);
            continue;
        };
        let (reading, lang) = (old.reading.with_inputs(inputs), old.findings.lang);
        let context = context(&reading, &all, Settings { optimise: None, ..settings });
        let mut new = Computed::new(id, old.kind, reading, &context, lang)?;
        new.findings.list.extend(old.findings.list.into_iter().filter(|finding| finding.rule.name == search.rule.name));
        all.push(Computed { results: (search.with_proposal)(new.results, old.results, lang), ..new });
    }
    Ok(all)
}

phrases! {
    NO_TABLE: "No table was found.", "Aucun tableau n'a été trouvé.";
    NO_SUCH_TABLE: "No {0} table was found.", "Aucun tableau {0} n'a été trouvé.";
    NO_HEADER: "No row looks like a header. A spares table needs columns headed MTBF and TAT; sparesheet template spares makes one.",
        "Aucune ligne ne ressemble à un en-tête. Un tableau de rechanges demande des colonnes MTBF et TAT ; sparesheet template spares en crée un.";
}
