//! The sheet of a log's results: by machine, by period, by part and by cause, and what became of its rows.

use super::breakdown::{ByName, Line};
use super::fields::*;
use super::ledger::Quality;
use crate::recognise::Reading;
use crate::recognise::field::{Field, NAME};
use crate::sheet::Value;
use crate::sheet::plan::{ChartKind, Drawn};
use crate::tables::estimates::{self, FAILURES, HIGH, LOW, MEAN, RATE};
use crate::tables::page::{Block, Figure, Grid, GridColumn, Page, Tone, Trace, axis, heaviest};
use crate::tables::results::Groups;
use crate::wording::{Lang, Shown, phrases, say};

/// The JSON report has the others.
const MOST_NAMES: usize = 30;

pub fn page(
    reading: &Reading,
    groups: &Groups,
    quality: &Quality,
    by_period: Option<&(i64, Vec<Line>)>,
    by_name: &[ByName],
    lang: Lang,
) -> Page {
    let name = |&item: &usize| reading.values(NAME).map_or(ONLY.of(lang).into(), |names| names.all[item].clone());
    let names: Vec<Value> = groups.first_items.iter().map(name).collect();
    // The first three columns are those of a spares table, ready to paste.
    let order = [
        &MEAN,
        &MTTR,
        &AVAILABILITY,
        &FAILURES,
        &DOWN_TIME,
        &OBSERVED,
        &UP_TIME,
        &RATE,
        &LOW,
        &HIGH,
        &LAPLACE,
        &TREND,
        &GROWTH,
        &PRESENT,
    ];
    let results = order.into_iter().filter_map(|field| groups.columns.iter().find(|column| column.field == field));
    let mut columns = vec![GridColumn::texts(NAME, MACHINE.heading.of(lang), names.clone())];
    columns.extend(results.map(|column| column.on_page(lang)));

    let mut blocks =
        vec![Block::Title(say!(lang, TITLE)), Block::Freshness(FIXED_HERE), Block::Text(say!(lang, HOW), Tone::Muted)];
    blocks.extend(estimates::assumption(reading, lang).map(|text| Block::Text(text, Tone::Muted)));
    blocks.extend(quality.caveat(lang).map(|(text, tone)| Block::Text(text, tone)));
    let down = groups.columns.iter().find(|column| *column.field == DOWN_TIME).map_or(&[][..], |column| &column.values);
    let mut others = pareto(&names, down, lang);
    others.extend(by_period.into_iter().flat_map(|(months, lines)| periods(*months, lines, lang)));
    for (_, field, lines) in by_name {
        let title = if **field == CAUSE { BY_CAUSE } else { BY_PART };
        let shown = &lines[..lines.len().min(MOST_NAMES)];
        others.extend([
            Block::Heading(say!(lang, title)),
            Block::Grid(grid_of("named", field.heading.of(lang), shown, lang)),
        ]);
        others.extend(
            (lines.len() > shown.len()).then(|| Block::Text(say!(lang, MORE, lines.len() - shown.len()), Tone::Muted)),
        );
    }
    if by_period.is_some() || !by_name.is_empty() {
        others.push(Block::Text(say!(lang, OF_ONE_MACHINE), Tone::Muted));
    }
    let (fates, counts): (Vec<_>, Vec<_>) =
        quality.lines().into_iter().map(|(fate, count)| (fate.of(lang), count as f64)).unzip();
    let tally = vec![
        GridColumn::texts("fate", ROWS.of(lang), fates),
        GridColumn::figures("count", COUNT_OF_ROWS.of(lang), Shown::Whole, "", counts),
    ];
    others.extend([Block::Heading(say!(lang, QUALITY)), Block::Grid(Grid::new("quality", tally))]);
    let grid = Block::Grid(Grid::new("machine", columns));
    // A long list would push the rest out of sight.
    match names.len() {
        0..=15 => blocks.extend([grid].into_iter().chain(others)),
        _ => blocks.extend(others.into_iter().chain([Block::Heading(say!(lang, NAME_OF_SHEET)), grid])),
    }
    Page { key: "machines", name: NAME_OF_SHEET, blocks }
}

fn grid_of(id: &'static str, heading: &str, lines: &[Line], lang: Lang) -> Grid {
    type Reader = fn(&Line) -> Option<f64>;
    let figures: [(&Field, Reader); 4] = [
        (&MEAN, |line| line.mtbf),
        (&MTTR, |line| line.mttr),
        (&FAILURES, |line| Some(line.failures)),
        (&DOWN_TIME, |line| line.down_time),
    ];
    let known = figures.into_iter().filter(|(_, of)| lines.iter().any(|line| of(line).is_some()));
    let column = |(field, of): (&Field, Reader)| {
        GridColumn::figures(
            field.key,
            field.heading.of(lang),
            field.shown,
            "",
            lines.iter().map(|line| of(line).map_or(Value::Empty, Value::from)),
        )
    };
    let names = GridColumn::texts(NAME, heading, lines.iter().map(|line| line.name.as_str()));
    Grid::new(id, [names].into_iter().chain(known.map(column)).collect())
}

fn periods(months: i64, lines: &[Line], lang: Lang) -> [Block; 2] {
    let title = match months {
        1 => say!(lang, BY_MONTH),
        3 => say!(lang, BY_QUARTER),
        _ => say!(lang, BY_YEAR),
    };
    let figure = Figure {
        kind: ChartKind::Columns,
        title,
        values: axis(MEAN.heading.of(lang), "#,##0"),
        traces: vec![Trace::new("period", NAME, MEAN.key, Drawn::Filled)],
        ..Figure::default()
    };
    [Block::Grid(grid_of("period", A_PERIOD.of(lang), lines, lang).aside()), Block::Figure(figure)]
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
    HOW: "The figures by machine follow the log. Their names, MTBF and MTTR paste into a spares table, as values.",
        "Les chiffres par machine suivent l'historique. Leurs noms, MTBF et MTTR se collent, en valeurs, dans un tableau de rechanges.";
    FIXED_HERE: "the list of machines, their order in the chart, the trends, which stops are merged, and the other tables",
        "la liste des machines, leur ordre dans le graphique, les tendances, le choix des arrêts fusionnés et les autres tableaux";
    BY_MONTH: "MTBF by month", "MTBF par mois";
    BY_QUARTER: "MTBF by quarter", "MTBF par trimestre";
    BY_YEAR: "MTBF by year", "MTBF par année";
    A_PERIOD: "Period", "Période";
    BY_PART: "By part", "Par organe";
    BY_CAUSE: "By cause", "Par cause";
    MORE: "{0} more are not shown.", "{0} autres ne figurent pas ici.";
    OF_ONE_MACHINE: "By period, part or cause, the figures are fixed, and the MTBF is that of one machine: the up time of all those that have an MTBF, over their failures there. A period with no failure has none.",
        "Par période, organe ou cause, les chiffres sont figés, et le MTBF est celui d'une machine : le temps de marche de toutes celles qui ont un MTBF, divisé par leurs pannes de la ligne. Une période sans panne n'en a pas.";
    QUALITY: "Data quality", "Qualité des données";
    ROWS: "Rows of the log", "Lignes de l'historique";
    COUNT_OF_ROWS: "Number", "Nombre";
    ONLY: "All stops", "Tous les arrêts";
    CUMULATIVE: "Cumulative share", "Part cumulée";
    PARETO: "Pareto of down time", "Pareto des temps d'arrêt";
}
