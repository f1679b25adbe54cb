//! Says what was left out of a table, and what was assumed about its units.

use super::body::TotalRow;
use super::field::Measure;
use super::header::Header;
use super::layout::Layout;
use super::links;
use super::reading::Reading;
use super::rules::{
    AMBIGUOUS_KIND, ASSUMED_UNIT, EMPTY_LABEL, GUESSED_HEADING, HIDDEN_ROWS, NOT_MODELLED, SKIPPED_ROW, UNREAD_COLUMN,
};
use super::scan::{IGNORE, Scan, holds_figure};
use super::summing::{self, Summing};
use super::units::Unit;
use super::values::Values;
use crate::finding::{Findings, Severity};
use crate::sheet::{At, Place, Workbook};
use crate::wording::{Lang, QUOTED, listed, phrases, say, shortened};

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
    let subtotals = summing(&|total| total.summing != Summing::Other && total.after < body.rows.len());
    let others = summing(&|total| total.summing == Summing::Other);
    for (rule, phrase, rows, severity) in [
        (&SKIPPED_ROW, PARTIAL_ROWS, &body.partial_rows, Severity::Warning),
        (&SKIPPED_ROW, TITLES, &body.titles, Severity::Note),
        (&SKIPPED_ROW, REPEATED, &body.repeated_headers, Severity::Note),
        (&SKIPPED_ROW, SUBTOTALS, &subtotals, Severity::Note),
        (&SKIPPED_ROW, NOT_AUDITED, &others, Severity::Note),
        (&HIDDEN_ROWS, HIDDEN, &hidden, Severity::Note),
    ] {
        if let Some(&first) = rows.first() {
            let message = say!(lang, phrase, listed(lang, rows.iter().map(|row| row + 1)));
            findings.add(rule, start(first), message).severity = severity;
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
    if let Some(other) = layout.tied {
        findings.add(
            &AMBIGUOUS_KIND,
            reading.origin(""),
            say!(lang, TWO_KINDS, reading.outline.schema.kind, other.kind),
        );
    }
    if layout.key.is_some() && !links::is_sure(scan, &layout.header) {
        findings.add(&GUESSED_HEADING, reading.origin(""), say!(lang, GUESSED_LIST, reading.outline.schema.kind));
    }
    for &(sheet, area) in &layout.passed_over {
        let message = say!(lang, OTHER_LIST, scan.book.sheets[reading.outline.sheet].name, reading.outline.area);
        findings.add(&GUESSED_HEADING, Place { sheet, at: area.first }, message);
    }
    on_unread_columns(scan, reading, findings);
}

/// An input that would change the results, and that the method has no place for.
fn drop_unused(reading: &mut Reading, findings: &mut Findings) {
    let lang = findings.lang;
    for field in reading.outline.schema.fields().filter(|field| field.is_unused) {
        if reading.has(field.key) {
            let heading = reading.column(field.key).map_or(field.heading.of(lang), |column| &column.heading);
            findings.add(
                &NOT_MODELLED,
                reading.origin(field.key),
                say!(lang, NOT_USED, shortened(heading), field.help.of(lang)),
            );
        }
        reading.inputs.columns.retain(|column| column.values.field != field);
        reading.inputs.parameters.retain(|parameter| parameter.values.field != field);
    }
}

fn on_unread_columns(scan: &Scan, reading: &Reading, findings: &mut Findings) {
    let lang = findings.lang;
    let row = reading.outline.header.last.row;
    let unread: Vec<_> = reading
        .outline
        .unread
        .iter()
        .filter(|(col, text)| scan.mapped(text, At::new(row, *col)) != Some(IGNORE))
        .collect();
    let Some((first, _)) = unread.first() else { return };
    let has_figures = |col: u32| {
        reading
            .outline
            .rows
            .iter()
            .take(20)
            .all(|&row| scan.grid(reading.outline.sheet).get(At::new(row, col)).is_some_and(holds_figure))
    };
    // Without these, a default stands in, so an unknown heading for one of them would change the results.
    let defaulted = reading.outline.schema.inputs.iter().filter(|field| {
        !field.optional
            && field.measure.is_numeric()
            && field.sniff.is_none()
            && !reading.has(field.key)
            && (!reading.outline.schema.is_needed(field.key) || field.measure == Measure::Count)
            && !reading.outline.schema.parameters.contains(field)
    });
    let is_there = |key: &&str| reading.has(key) || reading.outline.links.iter().any(|(link, _)| link.name == *key);
    let has_periods = reading.inputs.columns.iter().any(|column| column.periods.is_some());
    let may_be_input = |col: u32, text: &str| has_figures(col) && !(has_periods && summing::by_words(text).is_some());
    let defaulted: Vec<_> =
        defaulted.filter(|field| !field.unless.iter().any(is_there)).map(|field| field.key).collect();
    let names = listed(lang, unread.iter().map(|(_, text)| say!(lang, QUOTED, shortened(text))));
    match unread.iter().find(|(col, text)| may_be_input(*col, text)).filter(|_| !defaulted.is_empty()) {
        Some((col, text)) => {
            let message = say!(lang, UNREAD_NUMBERS, names, shortened(text), defaulted.join(", "));
            findings.add(&UNREAD_COLUMN, Place::new(reading.outline.sheet, row, *col), message).severity =
                Severity::Warning;
        }
        None => {
            _ = findings.add(&UNREAD_COLUMN, Place::new(reading.outline.sheet, row, *first), say!(lang, UNREAD, names))
        }
    }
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
        let is_timed = matches!(values.field.measure, Measure::Time | Measure::Rate);
        if is_timed && matches!(values.unit, None | Some(Unit::Pieces)) {
            let is_rate = values.scale.inverse || values.field.measure == Measure::Rate;
            let message = say!(lang, if is_rate { PER_HOUR } else { IN_HOURS }, shortened(heading));
            let finding = findings.add(&ASSUMED_UNIT, reading.origin(values.field.key), message);
            if !other_unit && (is_rate || values.field.is_usually_in_hours) {
                finding.severity = Severity::Note;
            }
        }
    }
}

/// Names a header that is almost a table's, and what it lacks.
pub fn on_near_miss(book: &Workbook, header: &Header, lang: Lang) -> String {
    let place = format!("{}!{}", book.sheets[header.sheet].name, header.area);
    let mut known: Vec<_> = header.inputs.iter().collect();
    known.sort_by_key(|headed| headed.col);
    let known = listed(lang, known.iter().map(|headed| say!(lang, QUOTED, shortened(&headed.text))));
    let Some(first) = header.lacks.first() else { return say!(lang, NO_VALUES, place, known) };
    let lacks = listed(lang, header.lacks.iter().map(|field| field.heading.of(lang)));
    let mut message = say!(lang, LACKS, place, header.schema.kind, lacks);
    if !known.is_empty() {
        message += &say!(lang, KNOWN, known);
    }
    let unknown: Vec<String> = header
        .unread
        .iter()
        .filter(|heading| heading.senses.is_empty() && !heading.has_figure)
        .map(|heading| shortened(&heading.text))
        .collect();
    if !unknown.is_empty() {
        let example = if let [only] = &unknown[..] { only } else { HEADING.of(lang) };
        message +=
            &say!(lang, MAP_IT, listed(lang, unknown.iter().map(|text| say!(lang, QUOTED, text))), example, first.key);
    }
    let lacks_the_first = header.schema.needs.first().is_some_and(|needs| needs.starts_with(first.key));
    message + if lacks_the_first { header.schema.instead.of(lang) } else { "" }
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
    NOT_USED: "“{0}” is not used. {1}", "« {0} » n'est pas utilisé. {1}";
    HIDDEN: "These hidden rows are counted: {0}.", "Ces lignes masquées sont comptées : {0}.";
    NO_VALUE: "The label for “{0}” has no value on its right or under it, so none is used. Type it here.",
        "Le libellé de « {0} » n'a de valeur ni à sa droite ni en dessous : aucune n'est utilisée. Saisissez-la ici.";
        GUESSED_LIST: "This list is read as {0}, though no heading says so. If it is one, head its dates “Issue date”. If it holds orders or receipts, the results are wrong.",
        "Cette liste est lue comme des sorties ({0}), bien qu'aucun en-tête ne le dise. Si c'est le cas, intitulez ses dates « Date de sortie ». Si ce sont des commandes ou des réceptions, les résultats sont faux.";
    OTHER_LIST: "This list names the parts of {0}!{1} too, and is not counted: their demand comes from one list. To count it, paste its rows under that one's.",
        "Cette liste nomme aussi les pièces de {0}!{1}, et n'est pas comptée : leur demande vient d'une seule liste. Pour la compter, collez ses lignes sous celles de l'autre.";
    TWO_KINDS: "This table is read as {0}, but {1} fits as well. Choose with --kind.",
        "Ce tableau est lu comme {0}, mais {1} convient aussi. Choisissez avec --kind.";
    UNREAD: "Columns not used: {0}.", "Colonnes non utilisées : {0}.";
    UNREAD_NUMBERS: "Columns not used: {0}. If one is an input that the table lacks ({2}), say so with --map \"{1}=FIELD\".",
        "Colonnes non utilisées : {0}. Si l'une est une donnée qui manque au tableau ({2}), indiquez-le avec --map \"{1}=CHAMP\".";
    IN_HOURS: "“{0}” has no unit, and is read in hours. Otherwise add its unit, such as “(days)”.",
        "« {0} » n'a pas d'unité, et est lu en heures. Sinon, ajoutez son unité, par exemple « (jours) ».";
    PER_HOUR: "“{0}” has no unit, and is read per hour. Otherwise add its unit, such as “(FPMH)” or “(/year)”.",
        "« {0} » n'a pas d'unité, et est lu par heure. Sinon, ajoutez son unité, par exemple « (FPMH) » ou « (/an) ».";
    NO_VALUES: "The nearest header, {0} ({1}), has no value under it. Fill in at least one row.",
        "L'en-tête le plus proche, {0} ({1}), n'a aucune valeur en dessous. Remplissez au moins une ligne.";
    LACKS: "The nearest header, {0}, lacks this to be a {1} table: {2}.",
        "À l'en-tête le plus proche, {0}, il manque ceci pour être un tableau {1} : {2}.";
    KNOWN: " Known: {0}.", " Reconnus : {0}.";
    MAP_IT: " Not known: {0}. Name a column with --map \"{1}={2}\".", " Inconnus : {0}. Désignez une colonne avec --map \"{1}={2}\".";
    HEADING: "Heading", "En-tête";
}
