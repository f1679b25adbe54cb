//! The comparison as a sheet, with a waterfall chart for each headline result that moved.

use super::*;
use crate::finding::Severity;
use crate::report::{FileReport, entries, layout};
use crate::sheet::plan::{Axis, ChartKind, Drawn, NewSheet};
use crate::tables::displayed;
use crate::tables::page::{Block, Entry, Figure as Chart, Grid, GridColumn, Tone, Trace, axis};

const MOST_CHARTS: usize = 4;
const MOST_BARS: usize = 10;
const MOST_FINDINGS: usize = 20;
/// A chart finds its data by the id of a grid.
const GRIDS: [&str; MOST_CHARTS] = ["first", "second", "third", "fourth"];

pub fn of(files: &Both<FileReport>, tables: &[Revised], lang: Lang) -> NewSheet {
    let [old, new] = files.each_ref().map(|file| file.input.file_name().unwrap_or_default().to_string_lossy());
    let mut sections = vec![vec![
        Block::Title(say!(lang, TITLE)),
        Block::Text(say!(lang, FROM_TO, old, new), Tone::Plain),
        Block::Text(say!(lang, METHOD), Tone::Muted),
    ]];
    sections.push(files.iter().zip([old, new]).flat_map(|(file, name)| audit(file, &name, lang)).collect());
    sections.extend(tables.iter().map(|table| blocks(table, lang)));
    NewSheet { name: say!(lang, SHEET), ..layout::alone(&sections, lang) }
}

/// Its tally, and what casts doubt on its results.
fn audit(file: &FileReport, name: &str, lang: Lang) -> Vec<Block> {
    let report = &file.report;
    let grave =
        report.shown().filter(|finding| finding.severity() == Severity::Error || finding.inner.question.is_some());
    let tone = if grave.clone().next().is_some() { Tone::Warning } else { Tone::Plain };
    let lines = grave.take(MOST_FINDINGS).map(|finding| {
        let cell =
            finding.sheet().zip(finding.cell()).map_or(String::new(), |(sheet, cell)| format!("{sheet}!{cell} – "));
        Block::Text(cell + finding.message(), Tone::Muted)
    });
    [Block::Text(format!("{name} – {}", entries::tally_of(lang, &[report])), tone)].into_iter().chain(lines).collect()
}

fn blocks(table: &Revised, lang: Lang) -> Vec<Block> {
    let mut blocks = vec![Block::Heading(table.title().to_owned())];
    let of_headlines = |heading: &str, value: &dyn Fn(&Headline) -> Value| {
        let entries = table.headlines.iter().map(|headline| Entry::figure(value(headline), headline.field.shown, ""));
        GridColumn::new("", heading, entries)
    };
    let change = |Headline { values: [old, new], .. }: &Headline| {
        old.number().zip(new.number()).map_or(Value::Empty, |(old, new)| (new - old).into())
    };
    let results = vec![
        GridColumn::texts(
            "",
            RESULT.of(lang),
            table.headlines.iter().map(|headline| table.heading(headline.field, lang)),
        ),
        of_headlines(OLD.of(lang), &|headline| displayed(headline.field, &headline.values[0], lang)),
        of_headlines(NEW.of(lang), &|headline| displayed(headline.field, &headline.values[1], lang)),
        of_headlines(DIFFERENCE.of(lang), &change),
    ];
    blocks.extend((!table.headlines.is_empty()).then(|| Block::Grid(Grid::new("results", results))));
    blocks
        .extend(table.verdict(lang).into_iter().chain(table.notes.clone()).map(|text| Block::Text(text, Tone::Plain)));
    let moved = table.moved();
    for (id, (index, headline, ends)) in GRIDS.into_iter().zip(&moved) {
        blocks.extend(waterfall(
            id,
            &table.heading(headline.field, lang),
            headline.field.shown,
            *ends,
            bars(table, *index, lang),
            lang,
        ));
    }
    let effects = |all: &[&Effects]| -> Vec<GridColumn> {
        let of_headline = |(index, headline, _): &(usize, &Headline, _)| {
            let values =
                all.iter().map(|effects| effects.get(*index).copied().flatten().map_or(Value::Empty, Value::from));
            let mut column =
                GridColumn::figures("", &table.heading(headline.field, lang), headline.field.shown, "", values);
            // The slightest effects must not set the decimals.
            let largest =
                column.entries.iter().filter_map(|entry| Some(entry.value.number()?.abs())).fold(0.0, f64::max);
            if headline.field.shown == Shown::Percent {
                column
                    .entries
                    .iter_mut()
                    .for_each(|entry| entry.number_format = Shown::Percent.number_format([largest / 10.0]));
            }
            column
        };
        moved.iter().map(of_headline).collect()
    };
    if !moved.is_empty() {
        let rest: Effects = table.headlines.iter().map(|headline| headline.rest).collect();
        let mut steps = table.lot_steps();
        let has_rest = moved.iter().any(|(_, headline, _)| headline.rest != Some(0.0));
        steps.extend(has_rest.then(|| Step { label: say!(lang, REST), effects: &rest }));
        let labels = GridColumn::texts("", INPUT.of(lang), steps.iter().map(|step| step.label.as_str()));
        let columns = [vec![labels], effects(&steps.iter().map(|step| step.effects).collect::<Vec<_>>())].concat();
        blocks.extend([Block::Heading(say!(lang, BY_INPUT)), Block::Grid(Grid::new("inputs", columns))]);
    }
    let changes = table.by_weight();
    if let Some(first) = changes.first() {
        let texts = |heading: &str, text: &dyn Fn(&Change) -> String| {
            GridColumn::texts("", heading, changes.iter().map(|change| text(change)))
        };
        let mut columns = vec![
            texts(INPUT.of(lang), &Change::label),
            texts(CELL.of(lang), &|change| match &change.cells {
                [Some(old), None] => format!("{old} ({})", OLD.of(lang).to_lowercase()),
                [_, new] => new.clone().unwrap_or_default(),
            }),
            texts(OLD.of(lang), &|change| change.shown[0].clone()),
            texts(NEW.of(lang), &|change| change.shown[1].clone()),
        ];
        if !first.inner.effects.is_empty() {
            columns.extend(effects(&changes.iter().map(|change| &change.inner.effects).collect::<Vec<_>>()));
        }
        blocks.extend([Block::Heading(say!(lang, BY_CHANGE)), Block::Grid(Grid::new("changes", columns))]);
    }
    blocks
}

/// The largest effects on one headline, and the others as one.
fn bars(table: &Revised, headline: usize, lang: Lang) -> Vec<(String, f64)> {
    let steps = table.finest_steps().into_iter().filter_map(|step| Some((step.label, (*step.effects.get(headline)?)?)));
    let mut bars: Vec<(String, f64)> = steps.filter(|(_, effect)| *effect != 0.0).collect();
    bars.sort_by(|(_, one), (_, other)| other.abs().total_cmp(&one.abs()));
    if bars.len() > MOST_BARS {
        let others = bars.split_off(MOST_BARS - 1);
        bars.push((say!(lang, OTHERS, others.len()), others.iter().map(|(_, effect)| effect).sum()));
    }
    // With the rises first, no bar goes under zero, where stacked bars cannot.
    bars.extend(table.headlines[headline].rest.filter(|rest| *rest != 0.0).map(|rest| (say!(lang, REST), rest)));
    bars.sort_by_key(|(_, effect)| *effect < 0.0);
    bars
}

fn waterfall(
    id: &'static str,
    title: &str,
    shown: Shown,
    [old, new]: Both<f64>,
    bars: Vec<(String, f64)>,
    lang: Lang,
) -> [Block; 2] {
    let mut lines = vec![(say!(lang, OLD), [0.0, old, 0.0, 0.0])];
    let (mut level, mut highest) = (old, old.max(new));
    for (label, effect) in bars {
        lines.push((label, [level.min(level + effect), 0.0, effect.max(0.0), (-effect).max(0.0)]));
        level += effect;
        highest = highest.max(level);
    }
    lines.push((say!(lang, NEW), [0.0, new, 0.0, 0.0]));
    let parts = [("base", BASE), ("result", RESULT), ("rise", RISE), ("fall", FALL)];
    let mut columns = vec![GridColumn::texts("label", title, lines.iter().map(|(label, _)| label.as_str()))];
    columns.extend(parts.iter().enumerate().map(|(part, (key, name))| {
        GridColumn::figures(key, name.of(lang), shown, "", lines.iter().map(|(_, values)| values[part]))
    }));
    // From zero, the steps of an availability would be too thin to see.
    let step = 10f64.powf((highest - old.min(new)).max(1e-300).log10().floor());
    let min = (((old.min(new) / step).floor() - 1.0) * step).max(0.0);
    let number_format =
        if shown == Shown::Percent { shown.number_format([step.min(0.5)]) } else { shown.number_format([step]) };
    let chart = Chart {
        kind: ChartKind::Waterfall,
        title: title.to_owned(),
        values: Axis { min: Some(min), ..axis("", number_format) },
        traces: parts.map(|(key, _)| Trace::new(id, "label", key, Drawn::Filled)).into(),
        ..Chart::default()
    };
    [Block::Grid(Grid::new(id, columns).aside()), Block::Figure(chart)]
}

phrases! {
    SHEET: "Comparison", "Comparaison";
    TITLE: "What changed between two revisions", "Ce qui a changé entre deux révisions";
    FROM_TO: "Old: {0}. New: {1}. Every figure here is a fixed value.", "Avant : {0}. Après : {1}. Tous les chiffres sont ici des valeurs figées.";
    INPUT: "Input", "Donnée";
    CELL: "Cell", "Cellule";
    OTHERS: "{0} others", "{0} autres";
    BASE: "Base", "Socle";
    RISE: "Rise", "Hausse";
    FALL: "Fall", "Baisse";
}
