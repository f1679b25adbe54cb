//! The sheet of a log's results: a row a machine, and their Pareto chart.

use super::fields::*;
use crate::recognise::Reading;
use crate::recognise::field::NAME;
use crate::sheet::Value;
use crate::sheet::plan::{ChartKind, Drawn};
use crate::tables::estimates::{self, FAILURES, HIGH, LOW, MEAN, RATE};
use crate::tables::page::{Block, Figure, Grid, GridColumn, Page, Tone, Trace, axis, heaviest};
use crate::tables::results::Groups;
use crate::wording::{Lang, Shown, phrases, say};

pub fn page(reading: &Reading, groups: &Groups, lang: Lang) -> Page {
    let name = |&item: &usize| reading.values(NAME).map_or(ONLY.of(lang).into(), |names| names.all[item].clone());
    let names: Vec<Value> = groups.first_items.iter().map(name).collect();
    // The first three columns are those of a spares table, ready to paste.
    let order = [&MEAN, &MTTR, &AVAILABILITY, &FAILURES, &DOWN_TIME, &UP_TIME, &RATE, &LOW, &HIGH, &LAPLACE, &TREND];
    let results = order.into_iter().filter_map(|field| groups.columns.iter().find(|column| column.field == field));
    let mut columns = vec![GridColumn::texts(NAME, MACHINE.heading.of(lang), names.clone())];
    columns.extend(results.map(|column| column.on_page(lang)));

    let mut blocks =
        vec![Block::Title(say!(lang, TITLE)), Block::Freshness(FIXED_HERE), Block::Text(say!(lang, HOW), Tone::Muted)];
    blocks.extend(estimates::assumption(reading, lang).map(|text| Block::Text(text, Tone::Muted)));
    let down = groups.columns.iter().find(|column| *column.field == DOWN_TIME).map_or(&[][..], |column| &column.values);
    let chart = pareto(&names, down, lang);
    let grid = Block::Grid(Grid::new("machine", columns));
    // A long list would push the chart off the first screen.
    match names.len() {
        0..=15 => blocks.extend([grid].into_iter().chain(chart)),
        _ => blocks.extend(chart.into_iter().chain([grid])),
    }
    Page { key: "machines", name: NAME_OF_SHEET, blocks }
}

fn pareto(names: &[Value], down: &[Value], lang: Lang) -> Vec<Block> {
    let hours: Vec<Option<f64>> = down.iter().map(Value::number).collect();
    let total: f64 = hours.iter().flatten().sum();
    if total <= 0.0 {
        return Vec::new();
    }
    let ranked = heaviest(&hours);
    let shares = ranked.iter().scan(0.0, |sum, (_, hours)| {
        *sum += hours;
        Some(*sum / total)
    });
    let cell = |line: usize| format!("machine_down_time_at_{}", ranked[line].0);
    let share = |line: usize| {
        format!("({})/SUMIF(all_machine_down_time,\">0\")", (0..=line).map(cell).collect::<Vec<_>>().join("+"))
    };
    let heading = DOWN_TIME.heading.of(lang);
    let columns = vec![
        GridColumn::texts(NAME, MACHINE.heading.of(lang), ranked.iter().map(|(machine, _)| names[*machine].clone()))
            .with_formulas(|line| format!("machine_name_at_{}", ranked[line].0)),
        GridColumn::figures("hours", heading, Shown::Amount, "", ranked.iter().map(|(_, hours)| *hours))
            .with_formulas(cell),
        GridColumn::figures("share", CUMULATIVE.of(lang), Shown::Percent, "", shares).with_formulas(share),
    ];
    let figure = Figure {
        kind: ChartKind::Columns,
        title: say!(lang, PARETO),
        values: axis(heading, "#,##0"),
        traces: vec![
            Trace::new("pareto", NAME, "hours", Drawn::Filled),
            Trace::new("pareto", NAME, "share", Drawn::LineAndPoints),
        ],
        ..Figure::default()
    };
    vec![Block::Grid(Grid::new("pareto", columns).aside()), Block::Figure(figure)]
}

phrases! {
    NAME_OF_SHEET: "By machine", "Par machine";
    TITLE: "MTBF and availability by machine", "MTBF et disponibilité par machine";
    HOW: "The figures follow the log. The first three columns paste into a spares table, as values.",
        "Les chiffres suivent l'historique. Les trois premières colonnes se collent, en valeurs, dans un tableau de rechanges.";
    FIXED_HERE: "the list of machines, their order in the chart and the trends", "la liste des machines, leur ordre dans le graphique et les tendances";
    ONLY: "All stops", "Tous les arrêts";
    CUMULATIVE: "Cumulative share", "Part cumulée";
    PARETO: "Pareto of down time", "Pareto des temps d'arrêt";
}
