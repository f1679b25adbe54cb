//! The summary sheet, and the sheets that kinds ask for.

use super::for_readers::without_commands;
use super::layout::{self, Section};
use super::{comparison, entries};
use crate::annotate::{Annotation, Binding};
use crate::audit::{Coverage, VERDICT_FLIPS};
use crate::finding::{Finding, Severity};
use crate::recognise::field::{self, Field, Measure};
use crate::recognise::{Column, Source, Unit, Values, unit_name};
use crate::sheet::formula::Group;
use crate::sheet::{Area, Place, Value, column_name};
use crate::tables::displayed;
use crate::tables::page::{Block, Entry, Grid, GridColumn, Tone, labelled};
use crate::wording::{Lang, Shown, figure, phrases, say};

/// Past this, the JSON report is the place to read them.
const MOST_ENTRIES: usize = 2000;
/// A sheet holds 65,530 at most.
const MOST_LINKS: usize = 50_000;

pub fn add_sheets(annotation: &mut Annotation, findings: &[Finding], coverage: &Coverage) {
    let lang = annotation.lang;
    let all = annotation.bindings.clone();
    let order = super::in_sheet_order(all.iter().map(|binding| binding.table.reading));
    let bindings: Vec<(usize, &Binding)> =
        order.into_iter().map(|id| (annotation.mark_numbers[id], &*all[id])).collect();

    let provisional = bindings.iter().filter(|(_, binding)| binding.table.results.open_questions > 0).count();
    let (opening, closing) = (
        opening(findings, provisional, coverage, lang),
        [found(annotation, findings), not_checked(annotation, coverage), replaced(annotation), changed(annotation)]
            .concat(),
    );
    let of_each = |blocks: fn(&Annotation, &Binding) -> Vec<Block>| {
        bindings.iter().map(|(_, binding)| blocks(annotation, binding)).collect::<Vec<_>>()
    };
    let (headlines, readings) = (of_each(headline), of_each(how_read));
    let comparisons = comparison::of_scenarios(annotation);
    let mut sections: Vec<Section> =
        [&opening].into_iter().chain(&comparisons).map(|blocks| Section { binding: None, blocks }).collect();
    sections.extend(
        bindings.iter().zip(&headlines).map(|((_, binding), blocks)| Section { binding: Some(binding), blocks }),
    );
    sections.extend([&closing].into_iter().chain(&readings).map(|blocks| Section { binding: None, blocks }));
    let summary = layout::sheet(annotation, &sections);
    annotation.own_sheet(0, "summary", NAME.of(lang), Some(summary));

    for (id, binding) in &bindings {
        for page in &binding.table.results.pages {
            let sheet = layout::sheet(annotation, &[Section { binding: Some(binding), blocks: &page.blocks }]);
            annotation.own_sheet(*id, page.key, page.name.of(lang), Some(sheet));
        }
    }
}

fn opening(findings: &[Finding], provisional: usize, coverage: &Coverage, lang: Lang) -> Vec<Block> {
    let count = |severity| findings.iter().filter(|finding| finding.severity == severity).count();
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    let tone = match (errors, warnings) {
        (0, 0) if provisional == 0 => Tone::Good,
        (0, _) => Tone::Warning,
        _ => Tone::Bad,
    };
    let flips = findings
        .iter()
        .filter(|finding| finding.rule.name == VERDICT_FLIPS.name)
        .map(|finding| Block::Text(finding.message.clone(), Tone::Bad));
    let basis = Block::Text(say!(lang, BASIS, env!("CARGO_PKG_VERSION")), Tone::Muted);
    [Block::Title(say!(lang, NAME))]
        .into_iter()
        .chain(flips)
        .chain([
            Block::Text(
                entries::tally(lang, errors, warnings, provisional, (coverage.checked, coverage.unchecked.len())),
                tone,
            ),
            basis,
        ])
        .collect()
}

fn address(annotation: &Annotation, sheet: usize, cells: impl std::fmt::Display) -> String {
    format!("{}!{cells}", annotation.sheet_name(sheet))
}

fn link(text: String, place: Option<Place>) -> Entry {
    Entry { link: place, ..Entry::plain(text) }
}

fn headline(annotation: &Annotation, &Binding { table, .. }: &Binding) -> Vec<Block> {
    let (reading, results, lang) = (table.reading, table.results, annotation.lang);
    let caveat = entries::caveat(results.open_questions > 0, lang);
    let mut blocks = vec![Block::Heading(format!(
        "{} ({}){caveat}",
        reading.with_scenario(table.kind.title.of(lang)),
        address(annotation, reading.outline().sheet, reading.outline().area)
    ))];
    if !table.kind.schema.is_part {
        blocks.push(Block::Freshness(FIXED_HERE));
    }
    let live = |group: Group, field: &Field, value: &Value| Entry {
        formula: (*value != Value::Empty).then(|| table.variable(group, field).into()),
        ..Entry::figure(value.clone(), field.shown, "")
    };
    let parameters = reading
        .inputs
        .parameters
        .iter()
        .filter(|parameter| parameter.values.field.measure.is_numeric())
        .map(|parameter| {
            let field = parameter.values.field;
            (reading.with_currency(field, field.heading.of(lang)), live(Group::Parameters, field, parameter.value()))
        });
    let totals =
        results.totals.iter().filter(|total| total.is_headline() && total.value != Value::Empty).map(|total| {
            let entry = live(Group::Totals, total.field, &total.value);
            let entry =
                Entry { tone: Tone::Strong, formula: entry.formula.filter(|_| total.formula.is_some()), ..entry };
            (reading.with_currency(total.field, &labelled(total.field, total.formula.is_some(), lang)), entry)
        });
    let (labels, values): (Vec<String>, Vec<Entry>) = totals.chain(parameters).unzip();
    if !labels.is_empty() {
        let columns = vec![
            GridColumn::texts("label", RESULT.of(lang), labels),
            GridColumn::new("value", VALUE.of(lang), values).spanning(2),
        ];
        blocks.push(Block::Grid(Grid::new("headline", columns)));
    }
    blocks.extend(results.statements.iter().map(|(text, tone)| Block::Text(text.clone(), *tone)));
    blocks.extend(results.figures.iter().cloned());
    blocks
}

fn found(annotation: &Annotation, findings: &[Finding]) -> Vec<Block> {
    // A remark on an option alone is for whoever gave it.
    let is_for_readers =
        |finding: &&Finding| finding.place.is_some() || !without_commands(&finding.message).contains("--");
    let (all, lang) = (entries::of(findings.iter().filter(is_for_readers)), annotation.lang);
    let shown = || all.iter().take(MOST_ENTRIES);
    let cells = shown().map(|entry| {
        let place = entry.first().place;
        link(
            place
                .zip(entry.cells())
                .map_or(say!(lang, WORKBOOK), |(place, cells)| address(annotation, place.sheet, cells)),
            place,
        )
    });
    let levels = shown().map(|entry| {
        let severity = entry.first().severity;
        let tone = [(Severity::Error, Tone::Bad), (Severity::Warning, Tone::Warning)]
            .into_iter()
            .find(|(level, _)| *level == severity);
        Entry {
            tone: tone.map_or(Tone::Muted, |(_, tone)| tone),
            ..Entry::plain(entries::level(entry.first()).of(lang))
        }
    });
    let messages =
        shown().map(|entry| format!("{} [{}]", without_commands(&entry.message(lang)), entry.first().rule.name));
    let columns = vec![
        GridColumn::new("cell", CELL.of(lang), cells),
        GridColumn::new("level", LEVEL.of(lang), levels),
        GridColumn::texts("text", FINDING.of(lang), messages).spanning(4),
    ];
    let more = all.len().checked_sub(MOST_ENTRIES + 1).map(|more| Block::Text(say!(lang, MORE, more + 1), Tone::Muted));
    if all.is_empty() {
        Vec::new()
    } else {
        [Block::Heading(say!(lang, FINDINGS)), Block::Grid(Grid::new("found", columns))]
            .into_iter()
            .chain(more)
            .collect()
    }
}

/// A run of cells down a column takes one line.
fn not_checked(annotation: &Annotation, coverage: &Coverage) -> Vec<Block> {
    let (mut places, lang) = (coverage.unchecked.clone(), annotation.lang);
    places.sort_by_key(|place| (place.sheet, place.at.col, place.at.row));
    let runs: Vec<&[Place]> =
        places.chunk_by(|one, next| *next == Place::new(one.sheet, one.at.row + 1, one.at.col)).collect();
    let shown = || runs.iter().take(MOST_ENTRIES);
    let cells = shown()
        .map(|run| link(address(annotation, run[0].sheet, Area::new(run[0].at, run[run.len() - 1].at)), Some(run[0])));
    let formulas = shown().map(|run| {
        format!("={}", annotation.book.cell(run[0]).and_then(|cell| cell.formula.as_deref()).unwrap_or_default())
    });
    let columns = vec![
        GridColumn::new("cell", CELL.of(lang), cells),
        GridColumn::texts("formula", FIRST_FORMULA.of(lang), formulas).spanning(5),
    ];
    let more =
        (runs.len() > MOST_ENTRIES).then(|| Block::Text(say!(lang, MORE, runs.len() - MOST_ENTRIES), Tone::Muted));
    let blocks = [
        Block::Heading(say!(lang, NOT_CHECKED)),
        Block::Text(say!(lang, WHY_NOT_CHECKED), Tone::Plain),
        Block::Grid(Grid::new("unchecked", columns)),
    ];
    blocks.into_iter().chain(more).filter(|_| !runs.is_empty()).collect()
}

fn replaced(annotation: &Annotation) -> Vec<Block> {
    let (all, lang) = (&annotation.replaced, annotation.lang);

    let cells = all.iter().enumerate().map(|(line, (place, _))| {
        link(address(annotation, place.sheet, place.at), Some(*place).filter(|_| line < MOST_LINKS))
    });
    let contents =
        GridColumn::texts("old", OLD_CONTENT.of(lang), all.iter().map(|(_, content)| content.as_str())).spanning(5);
    let grid = Grid::new("replaced", vec![GridColumn::new("cell", CELL.of(lang), cells), contents]);
    if all.is_empty() { Vec::new() } else { vec![Block::Heading(say!(lang, REPLACED)), Block::Grid(grid)] }
}

fn changed(annotation: &Annotation) -> Vec<Block> {
    let (all, lang) = (&annotation.aftermath.changes, annotation.lang);
    let shown = || all.iter().take(MOST_LINKS / 10);
    let cells =
        shown().map(|change| link(address(annotation, change.place.sheet, change.place.at), Some(change.place)));
    let columns = vec![
        GridColumn::new("cell", CELL.of(lang), cells),
        GridColumn::texts("before", BEFORE.of(lang), shown().map(|change| change.before.clone())).spanning(2),
        GridColumn::texts("after", AFTER.of(lang), shown().map(|change| change.after.clone())).spanning(2),
    ];
    let more =
        (all.len() > shown().count()).then(|| Block::Text(say!(lang, MORE, all.len() - shown().count()), Tone::Muted));
    let blocks = [Block::Heading(say!(lang, CHANGED)), Block::Grid(Grid::new("changed", columns))];
    blocks.into_iter().chain(more).filter(|_| !all.is_empty()).collect()
}

fn how_read(annotation: &Annotation, binding: &Binding) -> Vec<Block> {
    let table = binding.table;
    let (kind, lang) = (table.kind, annotation.lang);
    if table.reading.outline().is_later_scenario() {
        return Vec::new();
    }
    let lines: Vec<[Entry; 3]> = binding
        .linked
        .iter()
        .map(|linked| &**linked)
        .filter(|linked| linked.table.kind.schema.is_part)
        .chain([binding])
        .flat_map(|part| read_lines(annotation, part))
        .collect();
    let column =
        |index: usize, heading: &str| GridColumn::new("", heading, lines.iter().map(|line| line[index].clone()));
    let columns =
        vec![column(0, SOURCE.of(lang)), column(1, READ_AS.of(lang)).spanning(3), column(2, UNIT.of(lang)).spanning(2)];
    let heading =
        say!(lang, HOW_READ, address(annotation, table.reading.outline().sheet, table.reading.outline().area));
    let assumptions = [table.results.method.as_deref().unwrap_or(kind.about.of(lang))]
        .into_iter()
        .chain(table.results.assumptions.iter().map(String::as_str));
    let assumptions = assumptions.map(|text| Block::Text(text.to_owned(), Tone::Plain));
    [Block::Heading(heading), Block::Grid(Grid::new("read", columns))].into_iter().chain(assumptions).collect()
}

fn read_lines(annotation: &Annotation, binding: &Binding) -> Vec<[Entry; 3]> {
    let (reading, lang) = (binding.table.reading, annotation.lang);
    let meaning = |values: &Values| values.field.heading.of(lang).split(" (h)").next().unwrap_or_default().to_owned();
    let source = |col: u32, heading: &str| {
        link(
            format!("{}  {heading}", column_name(col)),
            Some(Place::new(reading.outline().sheet, reading.outline().header.last.row, col)),
        )
    };
    let explained = |values: &Values| {
        let first_sentence = values.field.help.of(lang).split(". ").next().unwrap_or_default().trim_end_matches('.');
        format!("{} – {first_sentence}", meaning(values))
    };
    // A log's part number may name its rows too.
    let is_echo = |column: &Column| {
        column.values.field.key == field::NAME
            && reading.inputs.columns.iter().filter(|other| other.col == column.col).count() > 1
    };
    let inputs = reading
        .inputs
        .columns
        .iter()
        .filter(|column| !is_echo(column))
        .map(|column| (column, explained(&column.values)));
    let users = reading.workings.columns.iter().map(|column| (column, say!(lang, A_RESULT, meaning(&column.values))));
    let mut columns: Vec<(u32, [Entry; 3])> = inputs
        .chain(users)
        .filter_map(|(column, meaning)| {
            let col = column.col.or_else(|| Some(binding.columns.get(column.values.field.key)?.col))?;
            let each = column
                .periods
                .as_ref()
                .and_then(|periods| Some(say!(lang, PERIODS_OF, periods.cols.len(), duration(periods.hours?, lang))));
            let units: Vec<String> =
                each.into_iter().chain([unit(&column.values, lang)]).filter(|unit| !unit.is_empty()).collect();
            Some((col, [source(col, &column.heading), Entry::plain(meaning), Entry::plain(units.join("; "))]))
        })
        .collect();
    let unused = reading
        .outline()
        .unread
        .iter()
        .chain(&reading.workings.foreign)
        .chain(&reading.inputs.set_aside)
        .map(|(col, heading)| (*col, heading.as_str(), NOT_USED));
    let empty = reading
        .outline()
        .empty_inputs
        .iter()
        .filter(|(field, _)| !reading.has(field.key))
        .map(|(field, col)| (*col, field.heading.of(lang), EMPTY));
    columns.extend(unused.chain(empty).map(|(col, heading, phrase)| {
        (col, [source(col, heading), Entry { tone: Tone::Muted, ..Entry::plain(phrase.of(lang)) }, Entry::default()])
    }));
    columns.sort_by_key(|(col, _)| *col);

    let parameters = reading.inputs.parameters.iter().map(|parameter| {
        let origin = match &parameter.source {
            Source::Cell(place) | Source::Inline(place) => {
                link(address(annotation, place.sheet, place.at), Some(*place))
            }
            Source::Name(name) => Entry::plain(name.as_str()),
            Source::Option => Entry::plain(AN_OPTION.of(lang)),
            Source::Assumed(_) => Entry::plain(ASSUMED.of(lang)),
            Source::Unsettled => Entry::plain("?"),
        };
        let word = displayed(parameter.values.field, parameter.value(), lang).text().map(|word| format!(" = {word}"));
        [
            origin,
            Entry::plain(meaning(&parameter.values) + &word.unwrap_or_default()),
            Entry::plain(unit(&parameter.values, lang)),
        ]
    });
    columns.into_iter().map(|(_, line)| line).chain(parameters).collect()
}

fn duration(hours: f64, lang: Lang) -> String {
    let names = [
        (1.0 / 3600.0, SECONDS),
        (1.0 / 60.0, MINUTES),
        (1.0, HOURS),
        (24.0, DAYS),
        (168.0, WEEKS),
        (730.0, MONTHS),
        (2190.0, QUARTERS),
        (8760.0, YEARS),
    ];
    let name = names.iter().find(|(size, _)| (size - hours).abs() < 1e-9 * hours);
    name.map_or_else(|| format!("{} h", figure(lang, hours, Shown::Amount)), |(_, name)| say!(lang, name))
}

fn unit(values: &Values, lang: Lang) -> String {
    let mut unit = match (values.field.measure, values.unit) {
        (Measure::Time, _) if !values.worn.is_empty() => say!(lang, BY_USAGE),
        (Measure::Time, Some(Unit::Wear { .. })) => say!(lang, AS_COUNTED),
        (Measure::Usage(_), Some(unit @ Unit::Usage(_))) => unit_name(unit, lang).unwrap_or_default().to_owned(),
        (Measure::Time | Measure::Rate, _) if values.scale.inverse || values.field.measure == Measure::Rate => {
            say!(lang, A_RATE, duration(1.0 / values.scale.factor, lang))
        }
        (Measure::Time, _) => duration(values.scale.factor, lang),
        (Measure::Money, Some(Unit::Money(money))) => money.to_string(),
        (Measure::Chance | Measure::Risk | Measure::Usage(_), _) if values.scale.factor == 0.01 => "%".to_owned(),
        (Measure::Choice(classes), _) => {
            let used = classes.iter().filter(|class| {
                values.all.contains(&class.value()) && class.code.len() == 1 && class.value().number().is_some()
            });
            return used
                .map(|class| format!("{} = {}", class.code, class.name.of(lang)))
                .collect::<Vec<_>>()
                .join(", ");
        }
        _ => String::new(),
    };
    if !values.cleaned.is_empty() && !values.is_derived && values.field.measure.is_numeric() {
        unit = [unit, say!(lang, CLEANED, values.cleaned.len())]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("; ");
    }
    unit
}

phrases! {
    NAME: "Summary", "Synthèse";
    BASIS: "Made by sparesheet {0}. The results follow the tables; the findings and the rankings do not.",
        "Créée par sparesheet {0}. Les résultats suivent les tableaux ; les constats et les classements, non.";
    FIXED_HERE: "the findings, the rankings, the sentences and the fixed values", "les constats, les classements, les phrases et les valeurs figées";
    CHANGED: "Formulas whose value changed as a result", "Formules dont la valeur a changé en conséquence";
    BEFORE: "Before", "Avant";
    AFTER: "After", "Après";
    RESULT: "Result", "Résultat";
    VALUE: "Value", "Valeur";
    FINDINGS: "Findings", "Constats";
    FINDING: "Finding", "Constat";
    CELL: "Cell", "Cellule";
    LEVEL: "Level", "Niveau";
    WORKBOOK: "Whole workbook", "Tout le classeur";
    MORE: "{0} more are not shown.", "{0} autres ne figurent pas ici.";
    REPLACED: "Cells replaced in this copy", "Cellules remplacées dans cette copie";
    OLD_CONTENT: "What it held", "Ancien contenu";
    HOW_READ: "How {0} was read, and what is assumed", "Lecture de {0}, et hypothèses";
    SOURCE: "Column or cell", "Colonne ou cellule";
    READ_AS: "Read as", "Lue comme";
    UNIT: "Unit", "Unité";
    A_RESULT: "{0} (a result)", "{0} (résultat)";
    NOT_USED: "not used", "non utilisée";
    EMPTY: "empty, not used", "vide, non utilisée";
    AN_OPTION: "Given as an option", "Donné en option";
    ASSUMED: "Assumed", "Hypothèse";
    A_RATE: "a rate, per {0}", "un taux, par {0}";
    CLEANED: "cells converted one by one: {0}", "cellules converties une à une : {0}";
    SECONDS: "second", "seconde";
    MINUTES: "minute", "minute";
    HOURS: "hour", "heure";
    DAYS: "day (24 h)", "jour (24 h)";
    WEEKS: "week (168 h)", "semaine (168 h)";
    MONTHS: "month (730 h)", "mois (730 h)";
        QUARTERS: "quarter (2190 h)", "trimestre (2190 h)";
    PERIODS_OF: "{0} periods of one {1}", "{0} périodes, durée : {1}";
    YEARS: "year (8760 h)", "an (8760 h)";
    AS_COUNTED: "cycles or distance, as it stands", "cycles ou distance, tels quels";
    BY_USAGE: "cycles or km, converted by the usage", "cycles ou km, convertis par l'utilisation";
    NOT_CHECKED: "Formulas not checked", "Formules non vérifiées";
    WHY_NOT_CHECKED: "These read a table, and give nothing that we compute. They were held only to their column and to the table's rows.",
        "Elles lisent un tableau, et ne donnent rien que nous calculions. Seul leur accord avec leur colonne et avec les lignes du tableau est vérifié.";
    FIRST_FORMULA: "Formula of the first cell", "Formule de la première cellule";
}
