//! Finds tables in a workbook and reads them, as people keep them. It knows none of the field's formulas.

mod accounting;
mod advice;
mod body;
mod cell_units;
mod codes;
mod column_cells;
mod columns;
mod dates;
mod detect;
mod doubtful_rows;
mod doubtful_values;
mod event_words;
mod events;
mod faults;
pub mod field;
mod formats;
mod formula_evidence;
mod harmless;
mod header;
mod headings;
mod keys;
mod kind_by_values;
mod labels;
mod language;
mod layout;
mod line;
mod links;
mod member_columns;
mod member_doubts;
mod member_fields;
mod members;
mod nesting;
mod notes;
mod numbers;
mod parameters;
mod period_cells;
mod period_runs;
mod periods;
mod precision;
mod probe;
mod products;
mod quantities;
mod reading;
mod records;
mod remarks;
mod rivals;
pub mod rules;
mod scale;
mod scan;
mod scenarios;
mod summing;
mod totals;
mod tree;
mod units;
mod usage;
mod usage_words;
mod values;
mod vocabulary;
mod words;
mod zones;

pub use advice::NearMiss;
pub use dates::{DateOrder, day_of_month, is_date, looks_like_month};
pub use doubtful_rows::ask_about_rows;
pub use faults::{CAUSES, Fault, Refusal};
pub use formats::of_format;
pub use member_fields::member_key;
pub use numbers::DecimalMark;
pub use precision::{Precision, decimals, significant_digits};
pub use products::is_conversion;
pub use reading::{Column, Inputs, Outline, Parameter, Reading, Source, UsersTotal, Workings};
pub use remarks::on_inputs as remark_on_inputs;
pub use scale::Scale;
pub use scan::{CONFIRM, Hints, IGNORE, holds_figure, plain_text};
pub use summing::names_a_total;
pub use units::{OFFERED as OFFERED_UNITS, Unit, name as unit_name, parse as parse_unit};
pub use usage::chain as usage_chain;
pub use values::{Ancestry, BAD, Cleaning, Values};
#[cfg(any(test, target_family = "wasm"))]
pub use vocabulary::suits as unit_suits;
pub use vocabulary::{Classifier, Vocabulary};
pub use words::{folded, is_placeholder};

use std::collections::BTreeSet;

use self::accounting::Accountant;
use self::columns::ColumnReader;
use self::field::{Join, NAME};
use self::header::{Header, HeaderColumn};
use self::labels::Label;
use self::language::Language;
use self::layout::{Layout, Survey};
use self::parameters::ParameterReader;
use self::scan::Scan;
use self::totals::TotalReader;
use self::values::Context;
use self::vocabulary::{Level, Sense};
use crate::finding::Findings;
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, At, MAX_ROWS, Place, Value, Workbook};
use crate::wording::Lang;

/// What there is to read, and with what help.
pub struct Request<'a> {
    pub book: &'a Workbook,
    pub marks: &'a [Mark],
    pub vocabulary: &'a Vocabulary,
    pub hints: &'a Hints,
    /// Parameters that options give, by key.
    pub options: &'a [(&'static str, Value)],
    /// `None` follows the workbook.
    pub lang: Option<Lang>,
}

pub struct Recognised {
    /// Each after those that it reads.
    pub tables: Vec<Reading>,
    pub findings: Findings,
    /// The block that is closest to being a table, and is not.
    pub near_miss: Option<NearMiss>,
    /// The cells that a hint was about.
    pub answered: BTreeSet<Place>,
}

pub fn tables(request: &Request) -> Recognised {
    let mut scan = Scan::new(request.book, request.vocabulary, request.hints, request.marks);
    scan.told = formula_evidence::of(&scan);
    let scan = &scan;
    let (mut survey, labels) = survey(scan);
    survey.tables.iter_mut().for_each(|layout| nesting::settle(scan, layout));
    let (layouts, guessed) = with_scenarios(scan, &survey.tables);
    let first_of = |index: usize| layouts[index].scenario.as_ref().map_or(index, |scenario| scenario.first);
    let language = language_of(scan, &survey, &labels);
    let earlier = request
        .marks
        .iter()
        .find(|mark| mark.role == Role::Table)
        .map(|mark| if mark.key == "fr" { Lang::Fr } else { Lang::En });
    let mut findings = Findings::new(request.lang.or(earlier).unwrap_or(language.lang()));
    let numbers = zones::labelled_numbers(scan, &survey.tables);
    let parameters =
        ParameterReader { scan, tables: &survey.tables, labels: &labels, numbers: &numbers, options: request.options };
    let mut tables: Vec<Reading> = Vec::new();
    for (index, layout) in layouts.iter().enumerate() {
        let earlier = findings.list.len();
        let (mut reading, mut context) = read_columns(scan, layout, language, &mut findings);
        let mut parts = layout.links.iter().filter(|(link, _)| link.to.is_part);
        reading.outline.money_of_parts = parts.find_map(|(_, part)| tables[*part].money());
        context.money = reading.money();
        if !layout.header.schema.is_part {
            let index = first_of(index);
            parameters.read_into(index, &mut reading, context, &mut findings);
            TotalReader { scan, tables: &survey.tables, layout, labels: &labels, index, context }
                .read_into(&mut reading);
        }
        let members = layout.links.iter().find(|(link, _)| matches!(link.by, Join::Members(_))).map(|(_, list)| *list);
        match members {
            Some(list) => usage::settle_beside(&mut reading, &mut tables[list], &mut findings),
            // What a list of members needs depends on the lives of the table that reads it.
            None if layout.header.schema.is_part => {}
            None => usage::settle(&mut reading, &mut findings),
        }
        layout.tree.iter().for_each(|tree| tree.read_into(scan, &mut reading, &mut findings));
        if guessed.contains(&first_of(index)) {
            remarks::on_guessed_scenarios(scan, &layouts[first_of(index)], &mut findings);
        }
        remarks::on_layout(scan, layout, &mut reading, &mut findings);
        for &(link, list) in &layout.links {
            if let (Join::Key(key), Some(names)) = (link.by, reading.values(NAME)) {
                let rows = &survey.tables[list].body.rows;
                tables[list].column_mut(key.key).into_iter().for_each(|keys| keys::respell(keys, rows, &names.all));
                let named = members.and_then(|members| {
                    Some((tables[members].values(NAME)?.all.clone(), layout.header.schema.members()?))
                });
                if let Some((names, (_, roles))) = named {
                    tables[list]
                        .column_mut(roles.in_list.key)
                        .into_iter()
                        .for_each(|keys| keys::respell(keys, rows, &names));
                }
            }
        }
        tables.push(reading);
        findings.assign_since(earlier, index);
    }
    let accountant = Accountant::new(scan, &survey.tables, &tables);
    let unexplained = accountant.unexplained(&numbers, &labels);
    for index in 0..tables.len() {
        let earlier = findings.list.len();
        accountant.columns(first_of(index), &mut findings);
        accountant.labelled_numbers(first_of(index), &unexplained, &numbers, &mut findings);
        findings.assign_since(earlier, index);
    }
    // A list that the inputs look their values up in is no table left out.
    let is_left_out = |header: &&Header| advice::is_worth_a_warning(scan, header) && !accountant.feeds_an_input(header);
    for header in survey.near_misses.iter().filter(is_left_out) {
        let miss = NearMiss::of(scan, header, findings.lang);
        let message = miss.lacks + &miss.advice;
        findings.add(&rules::INCOMPLETE_TABLE, Place { sheet: header.sheet, at: header.area.first }, message);
    }
    let is_asked = |header: &&Header| request.hints.kind.as_ref().is_none_or(|kind| kind == header.schema.kind);
    let near_miss = survey
        .near_misses
        .iter()
        .filter(is_asked)
        .find(|header| tables.is_empty() || request.hints.kind.is_some() || is_left_out(header))
        .map(|header| NearMiss::of(scan, header, findings.lang));
    Recognised { tables, findings, near_miss, answered: scan.answered.take() }
}

/// The first scenario of a table takes its place, and the others go last. Returns too the tables that only seem to have some.
fn with_scenarios(scan: &Scan, tables: &[Layout]) -> (Vec<Layout>, Vec<usize>) {
    let (mut all, mut guessed) = (tables.to_vec(), Vec::new());
    for (index, table) in tables.iter().enumerate() {
        if let Some((mut each, is_guess)) = scenarios::split(scan, table, index) {
            all[index] = each.remove(0);
            all.extend(each);
            guessed.extend(is_guess.then_some(index));
        }
    }
    (all, guessed)
}

/// A table may need a parameter from a sheet with no table, and which sheets have none is known only afterwards.
fn survey(scan: &Scan) -> (Survey, Vec<Label>) {
    let first = links::join(scan, &[], layout::survey(scan, &[]));
    let labels = zones::labels(scan, &first.tables);
    let is_free = |sheet: usize| zones::is_free(&first.tables, sheet);
    let is_alone = first.tables.iter().filter(|table| !table.header.schema.is_part).count() == 1;
    let far = labels
        .iter()
        .filter(|label| label.has_figure && is_free(label.place.sheet))
        .flat_map(|label| label.senses.clone());
    let names = scan.book.names.iter().filter(|name| {
        scan.book
            .area_named(&name.formula)
            .is_none_or(|(sheet, area)| area.first == area.last && (is_free(sheet) || is_alone))
    });
    let is_needed = |sense: &Sense| {
        let mut schemas = scan.vocabulary.schemas.iter();
        sense.level >= Level::Strong
            && schemas.any(|schema| schema.parameters.contains(&sense.field) && schema.is_needed(sense.field.key))
    };
    let shared: Vec<Sense> =
        far.chain(names.flat_map(|name| parameters::name_senses(scan, name))).filter(is_needed).collect();
    if shared.is_empty() {
        return (first, labels);
    }
    let second = links::join(scan, &shared, layout::survey(scan, &shared));
    let labels = zones::labels(scan, &second.tables);
    (second, labels)
}

fn language_of(scan: &Scan, survey: &Survey, labels: &[Label]) -> Language {
    let headers = survey.tables.iter().map(|table| &table.header).chain(survey.near_misses.first());
    let texts = headers.take(20).flat_map(|header| {
        let rows = scan.grid(header.sheet).rows(header.area.first.row.saturating_sub(4)..=header.area.last.row);
        rows.flat_map(|(_, cells)| cells)
            .filter_map(|cell| cell.value.text())
            .chain([scan.book.sheets[header.sheet].name.as_str()])
    });
    language::of(texts.chain(labels.iter().take(40).map(|label| label.text.as_str())))
}

fn read_columns(scan: &Scan, layout: &Layout, language: Language, findings: &mut Findings) -> (Reading, Context) {
    let (header, body) = (&layout.header, &layout.body);
    // A table that has gained scenarios lives on in the first.
    let is_own = |area: Area| {
        layout
            .scenario
            .as_ref()
            .is_none_or(|own| if area.columns().count() > 1 { own.is_first } else { area.first.col == own.col })
    };
    let is_anchor = |mark: &&Mark| {
        mark.role == Role::Table && mark.sheet == header.sheet && mark.area.overlaps(header.area) && is_own(mark.area)
    };
    let outline = Outline {
        schema: header.schema,
        sheet: header.sheet,
        header: header.area,
        area: layout.area(),
        rows: body.rows.clone(),
        total_row: None,
        empty_labels: Vec::new(),
        empty_inputs: Vec::new(),
        unread: Vec::new(),
        marked_as: scan.marks.iter().find(is_anchor).map(|mark| mark.table),
        links: layout.links.clone(),
        reach: layout.key.map(|_| reach_of(scan, layout)),
        date_offset: scan.book.date_offset(),
        scenario: layout.scenario.clone(),
        money_of_parts: None,
    };
    let mut reading = Reading { outline, inputs: Inputs::default(), workings: Workings::default(), is_trial: false };
    let context = ColumnReader { scan, layout, language }.read_into(&mut reading, findings);
    let is_read =
        |col: u32| reading.inputs.columns.iter().any(|column| column.col == Some(col) || column.unit_col == Some(col));
    let headings = header.unread.iter().map(|heading| (heading.col, &heading.text));
    let is_displaced = |headed: &&HeaderColumn| {
        reading.column(headed.sense.field.key).is_some_and(|column| column.col != Some(headed.col))
    };
    let names = header.inputs.iter().filter(is_displaced).map(|headed| (headed.col, &headed.text));
    reading.outline.unread =
        headings.chain(names).filter(|(col, _)| !is_read(*col)).map(|(col, text)| (col, text.clone())).collect();
    reading.outline.unread.sort();
    (reading, context)
}

/// The row before the next thing of the user's under a list, or else the last of the sheet.
fn reach_of(scan: &Scan, layout: &Layout) -> u32 {
    let Area { first, last } = layout.area();
    let under = Area { first: At::new(last.row + 1, first.col), last: At::new(MAX_ROWS - 1, last.col) };
    let mut used = scan.grid(layout.header.sheet).within(under).filter(|(_, cell)| !cell.is_blank());
    used.next().map_or(MAX_ROWS - 1, |(at, _)| at.row - 1)
}
