//! A workbook ready to fill in: a kind's example, its live formulas, and a word on each column.

mod example;

use std::rc::Rc;

use self::example::{FIRST_LABEL, label, put};
use super::compute::Input;
use super::{Computed, Error, Options};
use crate::annotate::{Binding, Destination, Location, Needs, Planner, Policy, Readers, Room, looks, number_format};
use crate::audit::States;
use crate::recognise::field::Field;
use crate::recognise::{Hints, Scale};
use crate::sheet::formula::Span;
use crate::sheet::plan::{Content, NewCell, NewSheet};
use crate::sheet::style::Style;
use crate::sheet::{Area, At, TableObject, Value, Workbook};
use crate::tables::{Example, Kind, Prominence, Results, Settings, Table, Total, displayed};
use crate::wording::{Lang, phrases, say};
use crate::write;

/// Empty rows that already hold their formulas, for programs that do not extend a table.
const SPARE_ROWS: u32 = 14;
/// How far under the table the totals look.
const ROWS_IN_REACH: u32 = 5000;

/// The bytes of an xlsx workbook with an example of a kind of table, its formulas, and checks on its inputs.
///
/// ```
/// let template = sparesheet::template("spares", sparesheet::Lang::Fr)?;
/// let report = sparesheet::audit(&template, &sparesheet::Options::default())?;
/// assert_eq!(report.tables()[0].target_met(), Some(true));
/// # Ok::<(), sparesheet::Error>(())
/// ```
pub fn template(kind: &str, lang: Lang) -> Result<Vec<u8>, Error> {
    let named = Kind::examples().find(|(known, example)| example.layout(known).name == kind);
    let (kind, example) =
        named.ok_or_else(|| Error::unknown(super::error::A_KIND, kind, Kind::template_names(), lang))?;
    let count = live_totals(&results_of_example(kind, example, lang)?).count() as u32;
    // A system's formulas depend on which units share what, so a new row needs a new run.
    let spare_rows = if example.linked.is_empty() { SPARE_ROWS } else { 0 };
    let mut sheet = example::inputs(kind, example, count, spare_rows, lang);
    let book = example::as_workbook(&sheet);
    let computed = compute(&book, kind, lang)?;
    let tables = Computed::tables(&computed);
    let readers = Readers::default();
    let needs = Planner::new(&book, &[], &States::default(), &readers, Policy::default()).needs(&tables);

    let (&table, linked) = tables.split_last().ok_or_else(|| Error::internal("an example has no table"))?;
    let mut bindings = Vec::new();
    for &table in linked {
        let mut binding = Binding::new(&book, table, &bindings, lang);
        binding.watch_rows(&Room::new(&book, &readers, &tables));
        bindings.push(Rc::new(add_columns(&mut sheet, binding, &needs[table.id], 0)));
    }
    let mut binding = Binding::new(&book, table, &bindings, lang);
    binding.last_row += if spare_rows > 0 { ROWS_IN_REACH } else { 0 };
    let mut binding = add_columns(&mut sheet, binding, &needs[table.id], spare_rows);
    add_totals(&mut sheet, &mut binding, FIRST_LABEL + example.parameters.len() as u32);
    let advice = if table.results.pages.is_empty() && linked.is_empty() { ADVICE } else { ADVICE_TO_RUN };
    put(&mut sheet, At::new(1, 0), advice.of(lang), looks::REMARK);
    let periods =
        table.reading.inputs.columns.iter().filter(|column| column.periods.is_some()).flat_map(|column| column.cols());
    let narrow: Vec<u32> = periods.copied().collect();
    let width = |col: u32| {
        if col == 0 {
            40.0
        } else if narrow.contains(&col) {
            8.0
        } else {
            17.0
        }
    };
    sheet.widths = (0..(16 + narrow.len() as u32)
        .max(binding.columns.values().map(|location| location.col + 1).max().unwrap_or(0)))
        .map(|col| (col, width(col)))
        .collect();
    write::fresh(&[sheet, help(example, &binding, lang)]).map_err(|error| Error::unwritable(error, lang))
}

pub fn results_of_example(kind: &Kind, example: &Example, lang: Lang) -> Result<Results, Error> {
    let mut tables = compute(&example::as_workbook(&example::inputs(kind, example, 0, 0, lang)), kind, lang)?;
    Ok(tables.pop().map(|table| table.results).unwrap_or_default())
}

fn compute(book: &Workbook, kind: &Kind, lang: Lang) -> Result<Vec<Computed>, Error> {
    let options = Options { lang: Some(lang), kind: Some(kind.schema.kind.to_owned()), ..Options::default() };
    Ok(super::compute::all(
        Input { hints: &Hints { kind: options.kind.clone(), ..Hints::default() }, ..Input::plain(book, &options) },
        Settings::BRIEF,
    )?
    .tables)
}

fn live_totals(results: &Results) -> impl Iterator<Item = &Total> {
    let is_named = |total: &&Total| !total.field.help.en.is_empty() || total.prominence == Prominence::Added;
    // A snapshot would be gone at the first edit, and with it whatever reads it.
    let is_snapshot = |key: &str| results.total(key).is_some_and(|total| total.field.is_snapshot);
    let is_live = move |total: &&Total| {
        !total.field.is_snapshot
            && total.formula.as_ref().is_some_and(|formula| !formula.variables().any(|read| is_snapshot(read.key)))
    };
    results.totals.iter().filter(|total| total.is_headline()).filter(is_live).filter(is_named)
}

fn add_columns<'a>(sheet: &mut NewSheet, mut binding: Binding<'a>, needs: &Needs, spare_rows: u32) -> Binding<'a> {
    let (Table { reading, results, .. }, lang) = (binding.table, binding.lang);
    let columns = || {
        (reading.outline().area.last.col + 1..).zip(
            results
                .columns_as_shown()
                .filter(|column| needs.added_columns.contains(column.field.key) && !column.field.is_snapshot),
        )
    };
    binding.columns.extend(columns().map(|(col, column)| (column.field.key, Location::ours(0, col))));
    let (header, last) = (reading.outline().area.first.row, reading.outline().area.last.row + spare_rows);
    for (col, column) in columns() {
        put(sheet, At::new(header, col), column.field.title(lang), looks::HEADING);
        let style = looks::CELL.formatted(number_format(column.field, &column.values, Scale::SAME));
        for (item, row) in (header + 1..=last).enumerate() {
            let value = column.values.get(item).map_or("".into(), |value| displayed(column.field, value, lang));
            let inputs = Area::new(At::new(row, 0), At::new(row, reading.outline().area.last.col));
            let text = column.formula.of(item).map(|formula| binding.bind(formula, Destination::on(0, item))).and_then(
                |bound| match spare_rows {
                    0 => binding.text(&bound, item, &value, Scale::SAME),
                    _ => Some(binding.open_text(&bound, row, inputs)),
                },
            );
            let content = text.map_or(Content::Value(Value::Empty), |text| Content::Formula { text, cached: value });
            sheet.cells.push(NewCell { at: At::new(row, col), content, style });
        }
    }
    if spare_rows > 0 {
        let area = Area::new(
            reading.outline().area.first,
            At::new(last, reading.outline().area.last.col + columns().count() as u32),
        );
        sheet.table_objects.push(TableObject {
            name: "Items".to_owned(),
            area,
            has_header: true,
            ..TableObject::default()
        });
        sheet.repeated_row = Some(header);
    }
    binding
}

fn add_totals(sheet: &mut NewSheet, binding: &mut Binding, first_row: u32) {
    let (Table { reading, results, .. }, lang) = (binding.table, binding.lang);
    let range = |col: u32| Area::column(col, reading.outline().rows[0], binding.last_row).anchored();
    // A row typed past the formulas would otherwise be left out of the totals unnoticed.
    let is_numeric =
        |column: &&crate::recognise::Column| column.values.field.measure.is_numeric() && !column.values.field.optional;
    let typed = reading.inputs.columns.iter().filter(is_numeric).find_map(|column| column.col).map(range);
    let computed = results
        .columns
        .iter()
        .find_map(|column| binding.columns.get(column.field.key))
        .map(|location| range(location.col));
    let is_whole = typed.zip(computed).map(|(typed, computed)| format!("COUNTA({typed})=COUNT({computed})"));
    for (row, total) in (first_row..).zip(live_totals(results)) {
        let at = At::new(row, 1);
        let bound = total.formula.as_ref().map(|formula| binding.bind(formula, Destination::on(0, 0)));
        let Some(mut text) = bound.and_then(|bound| binding.text(&bound, 0, &total.value, Scale::SAME)) else {
            continue;
        };
        let reads_column =
            total.formula.iter().flat_map(|formula| formula.variables()).any(|read| read.span == Span::All);
        if let Some(test) = is_whole.as_ref().filter(|_| reads_column) {
            text = format!("IF({test},{text},NA())");
        }
        label(sheet, row, total.field, lang);
        let style = looks::TOTAL.formatted(number_format(total.field, [&total.value], Scale::SAME));
        sheet.cells.push(NewCell {
            at,
            content: Content::Formula { text, cached: displayed(total.field, &total.value, lang) },
            style,
        });
        if !total.field.measure.is_numeric() {
            sheet.highlights.extend(looks::verdict(Area::cell(at), lang));
        }
        binding.set_cell(total.field.key, true, Location::ours(0, at.col), row);
    }
}

fn help(example: &Example, binding: &Binding, lang: Lang) -> NewSheet {
    let (kind, layout) = (binding.table.kind, example.layout(binding.table.kind));
    let mut sheet = NewSheet { name: say!(lang, HELP), widths: vec![(0, 40.0), (1, 90.0)], ..NewSheet::default() };
    let wrapped = |style: Style| Style { wrap: true, ..style };
    put(&mut sheet, At::default(), layout.title.of(lang), looks::TITLE);
    put(&mut sheet, At::new(1, 0), layout.about.of(lang), wrapped(Style::PLAIN));
    sheet.merged.push(Area::new(At::new(1, 0), At::new(1, 1)));
    sheet.heights.push((1, 50.0f64.max(16.0 * (layout.about.of(lang).len() as f64 / 120.0).ceil())));
    let mut fields: Vec<&Field> = example
        .parameters
        .iter()
        .map(|(field, _)| *field)
        .chain(live_totals(binding.table.results).map(|total| total.field))
        .collect();
    for (example, binding) in
        example.linked.iter().zip(binding.linked.iter().map(|linked| &**linked)).chain([(example, binding)])
    {
        fields.extend(example.columns);
        fields.extend(
            binding
                .table
                .results
                .columns
                .iter()
                .map(|column| column.field)
                .filter(|field| binding.columns.contains_key(field.key) && field.member.is_none()),
        );
    }
    let mut row = 3;
    for field in fields.into_iter().filter(|field| !field.help.en.is_empty()) {
        put(&mut sheet, At::new(row, 0), field.title(lang), Style { bold: true, ..looks::CELL });
        put(&mut sheet, At::new(row, 1), field.help.of(lang), wrapped(looks::CELL));
        sheet.heights.push((row, if field.help.of(lang).chars().count() > 88 { 32.0 } else { 18.0 }));
        row += 1;
    }
    put(&mut sheet, At::new(row + 1, 0), say!(lang, MORE, kind.schema.kind), looks::REMARK);
    sheet
}

phrases! {
    ADVICE: "Type over the example, in the yellow cells. New rows go under it, and the results follow.",
        "Remplacez l'exemple, dans les cellules jaunes. Les nouvelles lignes vont en dessous, et les résultats suivent.";
    ADVICE_TO_RUN: "Type over the example, in the yellow cells. Then run sparesheet annotate on this file for the full results.",
        "Remplacez l'exemple, dans les cellules jaunes. Lancez ensuite sparesheet annotate sur ce fichier pour tous les résultats.";
    HELP: "Help", "Aide";
    MORE: "For the other columns and cells that it can read, run: sparesheet explain {0}", "Pour les autres colonnes et cellules reconnues, lancez : sparesheet explain {0} --lang fr";
}
