//! Says what was left out of a table, and what was assumed about its units.

use std::collections::HashSet;

use super::body::TotalRow;
use super::dates::is_date;
use super::field::Measure;
use super::layout::Layout;
use super::reading::Reading;
use super::rules::{
    AMBIGUOUS_KIND, ASSUMED_UNIT, EMPTY_LABEL, GUESSED_HEADING, HIDDEN_ROWS, NOT_MODELLED, OPEN_QUESTION, SKIPPED_ROW,
};
use super::scan::{Scan, Told, holds_figure};
use super::summing::Summing;
use super::units::{self, Unit};
use super::values::Values;
use super::{doubtful_rows, harmless, links, nesting};
use crate::finding::{Findings, Severity};
use crate::sheet::{Place, Value};
use crate::wording::{Lang, listed, phrases, say, shortened};

/// A life of so many is in hours, even beside other units: in days it would be more than a decade.
const LONG_LIFE: f64 = 4000.0;
/// One of fewer may be in years, even where all else is in hours.
const SHORT_LIFE: f64 = 100.0;

pub fn told(scan: &Scan, told: &Told, lang: Lang) -> String {
    let unit =
        told.sense.unit.and_then(|unit| units::name(unit, lang)).map_or(String::new(), |name| format!(" ({name})"));
    let formula = format!("{}!{}", scan.book.sheets[told.formula.sheet].name, told.formula.at);
    say!(lang, TOLD, shortened(&told.text), told.sense.field.name(lang), unit, formula)
}

pub fn on_layout(scan: &Scan, layout: &Layout, reading: &mut Reading, findings: &mut Findings) {
    drop_unused(reading, findings);
    let (lang, body, sheet) = (findings.lang, &layout.body, reading.outline.sheet);
    let start = |row: u32| Place::new(sheet, row, reading.outline.area.first.col);
    let hidden = &scan.book.sheets[sheet].hidden_rows;
    let is_hidden =
        |row: &u32| hidden.get(hidden.partition_point(|run| run.end() < row)).is_some_and(|run| run.contains(row));
    let hidden: Vec<u32> = body.rows.iter().copied().filter(is_hidden).collect();
    let summing = |wanted: &dyn Fn(&TotalRow) -> bool| {
        body.total_rows.iter().filter(|total| wanted(total)).map(|total| total.row).collect::<Vec<_>>()
    };
    let is_harmless = |row: &u32| {
        let mut figures = scan.grid(sheet).row(*row).iter().filter(|cell| holds_figure(cell));
        // A formula that reads the sheet is a result of some sort, and the audit lists it.
        let is_result = |col: u32| {
            scan.precedents(Place::new(sheet, *row, col))
                .iter()
                .any(|(other, area)| *other == sheet && area.first.row != *row)
        };
        let is_alone = figures.clone().count() == 1;
        figures.all(|cell| {
            is_alone && is_result(cell.col) || scan.format(cell).date || cell.value.text().is_some_and(is_date)
        }) || scan.words(sheet, layout.header.row_place(*row).at).is_some_and(harmless::by_words)
    };
    let is_apart = |row: &u32| *row > reading.outline.area.last.row;
    let partial: Vec<u32> =
        body.partial_rows.iter().copied().filter(|row| !(is_apart(row) && is_harmless(row))).collect();
    let subtotals = summing(&|total| total.summing != Summing::Other && total.after < body.rows.len());
    let others = summing(&|total| total.summing == Summing::Other);
    for (rule, phrase, rows, severity) in [
        (&SKIPPED_ROW, PARTIAL_ROWS, &partial, Severity::Warning),
        (&SKIPPED_ROW, TITLES, &body.titles, Severity::Note),
        (&SKIPPED_ROW, REPEATED, &body.repeated_headers, Severity::Note),
        (&SKIPPED_ROW, SUBTOTALS, &subtotals, Severity::Note),
        (&SKIPPED_ROW, NOT_AUDITED, &others, Severity::Note),
        (&SKIPPED_ROW, IGNORED, &body.ignored_rows, Severity::Note),
        (&HIDDEN_ROWS, HIDDEN, &hidden, Severity::Note),
    ] {
        if let Some(&first) = rows.first() {
            let message = say!(lang, phrase, listed(lang, rows.iter().map(|row| row + 1)));
            let finding = findings.add(rule, start(first), message);
            finding.severity = severity;
            if severity == Severity::Warning {
                finding.ask();
            }
        }
    }
    for &(field, sheet, area) in reading
        .outline
        .empty_labels
        .iter()
        .filter(|(field, ..)| field.measure.is_probability() || field.measure == Measure::Money)
    {
        if !reading.has(field.key) {
            findings.add(&EMPTY_LABEL, Place { sheet, at: area.first }, say!(lang, NO_VALUE, field.heading.of(lang)));
        }
    }
    if let Some(&row) = body
        .repeated_headers
        .first()
        .or(body.titles.first())
        .filter(|_| reading.outline.schema.is_default && repeats_its_items(reading))
    {
        findings.add(&OPEN_QUESTION, start(row), say!(lang, SECTIONS)).ask();
    }
    if let Some(other) = layout.tied {
        findings
            .add(&AMBIGUOUS_KIND, reading.origin(""), say!(lang, TWO_KINDS, reading.outline.schema.kind, other.kind))
            .ask();
    }
    if layout.key.is_some() && !links::is_sure(scan, &layout.header) {
        findings.add(&GUESSED_HEADING, reading.origin(""), say!(lang, GUESSED_LIST, reading.outline.schema.kind)).ask();
    }
    for &(sheet, area) in &layout.passed_over {
        let message = say!(lang, OTHER_LIST, scan.book.sheets[reading.outline.sheet].name, reading.outline.area);
        findings.add(&GUESSED_HEADING, Place { sheet, at: area.first }, message).ask();
    }
    doubtful_rows::ask(scan, layout, reading, findings);
    nesting::ask_about_quantities(layout, reading, findings);
}

/// An input that would change the results, and that the method has no place for.
fn drop_unused(reading: &mut Reading, findings: &mut Findings) {
    let lang = findings.lang;
    for field in reading.outline.schema.fields().filter(|field| field.is_unused) {
        if reading.has(field.key) {
            let heading = reading.column(field.key).map_or(field.heading.of(lang), |column| &column.heading);
            findings
                .add(
                    &NOT_MODELLED,
                    reading.origin(field.key),
                    say!(lang, NOT_USED, shortened(heading), field.help.of(lang)),
                )
                .ask();
        }
        reading.inputs.columns.retain(|column| column.values.field != field);
        reading.inputs.parameters.retain(|parameter| parameter.values.field != field);
    }
}

pub fn on_guessed_scenarios(scan: &Scan, first: &Layout, findings: &mut Findings) {
    let place = first.scenario.as_ref().map(|scenario| first.header.heading_place(scan, scenario.col));
    findings.add(&GUESSED_HEADING, place, say!(findings.lang, SCENARIOS)).ask();
}

fn repeats_its_items(reading: &Reading) -> bool {
    let names: Vec<_> = (0..reading.count()).filter_map(|item| reading.name(item)).collect();
    3 * names.iter().collect::<HashSet<_>>().len() <= 2 * names.len() && !names.is_empty()
}

/// Called once a kind has had its say on what its columns mean, so that a column it dropped raises nothing.
pub fn on_inputs(reading: &Reading, findings: &mut Findings) {
    for column in reading.inputs.columns.iter().chain(&reading.workings.columns) {
        for refusal in &column.refusals {
            refusal.fault.report(findings, refusal.place, column.values.field, &column.heading, &refusal.content);
        }
        findings.list.extend_from_slice(&column.doubts);
    }
    on_units(reading, findings);
}

fn on_units(reading: &Reading, findings: &mut Findings) {
    let lang = findings.lang;
    let columns = reading
        .inputs
        .columns
        .iter()
        .filter(|column| !column.is_unsettled)
        .map(|column| (&column.values, column.heading.as_str()));
    let labelled = reading.inputs.parameters.iter().filter(|parameter| parameter.source.place().is_some());
    let all: Vec<(&Values, &str)> =
        columns.chain(labelled.map(|parameter| (&parameter.values, parameter.values.field.heading.of(lang)))).collect();
    let other_unit = all.iter().any(|(values, _)| matches!(values.unit, Some(Unit::Time(hours)) if hours != 1.0));
    for (values, heading) in
        all.into_iter().filter(|(values, _)| values.all.iter().any(|value| value.number().is_some()))
    {
        if values.is_scale_guessed {
            findings
                .add(&ASSUMED_UNIT, reading.origin(values.field.key), say!(lang, AS_PERCENT, shortened(heading)))
                .ask();
        }
        let is_timed = matches!(values.field.measure, Measure::Time | Measure::Rate);
        if is_timed && matches!(values.unit, None | Some(Unit::Pieces)) {
            let is_rate = values.scale.inverse || values.field.measure == Measure::Rate;
            let message = say!(lang, if is_rate { PER_HOUR } else { IN_HOURS }, shortened(heading));
            let place = reading.origin(values.field.key);
            let finding = findings.add(&ASSUMED_UNIT, place, message);
            let mut hours: Vec<f64> = values.all.iter().filter_map(Value::number).collect();
            hours.sort_by(f64::total_cmp);
            let (middle, is_life) = (hours[hours.len() / 2], values.field.is_usually_in_hours);
            if is_life && middle >= if other_unit || is_rate { LONG_LIFE } else { SHORT_LIFE } {
                finding.severity = if other_unit { Severity::Warning } else { Severity::Note };
                continue;
            }
            let other = match (is_rate, is_life) {
                (true, true) if middle < 1.0 => "FPMH",
                (true, _) => "/year",
                _ if reading.outline.schema.events.is_some_and(|roles| roles.duration == values.field) => "minutes",
                (_, true) if middle < SHORT_LIFE => "years",
                _ => "days",
            };
            finding.ask_or(place, format!("{} ({other})", values.field.key));
        }
    }
}

phrases! {
    PARTIAL_ROWS: "These rows hold numbers in the table's columns, but too few for an item, and are not counted: {0}. Complete them, or move them away.",
        "Ces lignes contiennent des nombres dans les colonnes du tableau, mais trop peu pour un article, et ne sont pas comptées : {0}. Complétez-les, ou déplacez-les.";
    TITLES: "These rows hold no figure, and are read as titles or notes: {0}.",
        "Ces lignes ne contiennent aucun chiffre, et sont lues comme des titres ou des notes : {0}.";
    REPEATED: "The header comes again on these rows, and the table goes on under it: {0}. Two empty rows would start a new table.",
        "L'en-tête revient à ces lignes, et le tableau continue en dessous : {0}. Deux lignes vides commenceraient un nouveau tableau.";
    SUBTOTALS: "These rows are read as totals, not as items: {0}.", "Ces lignes sont lues comme des totaux, pas comme des articles : {0}.";
    NOT_AUDITED: "These rows are neither items nor plain totals, and are not checked: {0}.",
        "Ces lignes ne sont ni des articles ni de simples totaux, et ne sont pas vérifiées : {0}.";
    AS_PERCENT: "“{0}” is read in percent. If it is in another unit, state that unit; for shares, give the cells a percent format.",
        "« {0} » est lu en pour cent. S'il est dans une autre unité, indiquez-la ; pour des parts, donnez aux cellules un format de pourcentage.";
    HIDDEN: "These hidden rows are counted: {0}.", "Ces lignes masquées sont comptées : {0}.";
    NO_VALUE: "The label for “{0}” has no value on its right or under it, so none is used. Type it here.",
        "Le libellé de « {0} » n'a de valeur ni à sa droite ni en dessous : aucune n'est utilisée. Saisissez-la ici.";
        GUESSED_LIST: "This list is read as {0}, though no heading says so. If it is one, head its dates “Issue date”. If it holds orders or receipts, the results are wrong.",
        "Cette liste est lue comme des sorties ({0}), bien qu'aucun en-tête ne le dise. Si c'est le cas, intitulez ses dates « Date de sortie ». Si ce sont des commandes ou des réceptions, les résultats sont faux.";
    OTHER_LIST: "This list names the parts of {0}!{1} too, and is not counted: only one list is read. To count it, paste its rows under that one's.",
        "Cette liste nomme aussi les pièces de {0}!{1}, et n'est pas comptée : une seule liste est lue. Pour la compter, collez ses lignes sous celles de l'autre.";
    TWO_KINDS: "This table is read as {0}, but {1} fits as well. Choose with --kind.",
        "Ce tableau est lu comme {0}, mais {1} convient aussi. Choisissez avec --kind.";
    SECTIONS: "The sections of this table list the same items, and are read as one stock for one fleet. If they are sites or scenarios, give each its own header and fleet size, after two empty rows.",
        "Les sections de ce tableau listent les mêmes articles, et sont lues comme un seul stock pour un seul parc. Si ce sont des sites ou des scénarios, donnez à chacune son en-tête et son nombre d'équipements, après deux lignes vides.";
    IGNORED: "These rows are left out, as asked: {0}.", "Ces lignes sont écartées, comme demandé : {0}.";
    TOLD: "“{0}” is read as “{1}”{2}, from the formula in {3}.", "« {0} » est lu comme « {1} »{2}, d'après la formule de {3}.";
    IN_HOURS: "“{0}” has no unit, and is read in hours. Otherwise add its unit, such as “(min)” or “(days)”.",
        "« {0} » n'a pas d'unité, et est lu en heures. Sinon, ajoutez son unité, par exemple « (min) » ou « (jours) ».";
    PER_HOUR: "“{0}” has no unit, and is read per hour. Otherwise add its unit, such as “(FPMH)” or “(/year)”.",
        "« {0} » n'a pas d'unité, et est lu par heure. Sinon, ajoutez son unité, par exemple « (FPMH) » ou « (/an) ».";

    SCENARIOS: "The stocks side by side are read as scenarios, each serving the whole fleet on its own. If they are parts of one stock, add them up in a column and ignore them.",
        "Les stocks côte à côte sont lus comme des scénarios, chacun servant seul tout le parc. Si ce sont les parties d'un même stock, additionnez-les dans une colonne et ignorez-les.";
    NOT_USED: "“{0}” is not used. {1}", "« {0} » n'est pas utilisé. {1}";
}
