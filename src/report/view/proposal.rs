//! The sheet of a proposed stock, as the page shows it: its grids in words, and its curve as points.

use serde::Serialize;

use super::cells::formatted;
use super::{Grid, MOST_ROWS, Statement};
use crate::sheet::Value;
use crate::sheet::plan::{self, Drawn};
use crate::tables::page::{self, Block, Figure, OPTIMUM, Page, Tone};
use crate::wording::{Lang, NO, YES};

#[derive(Debug, Serialize)]
pub struct Proposal(Vec<Part>);

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
enum Part {
    Heading(String),
    Text(Statement),
    Grid(Grid),
    Curve(Curve),
}

#[derive(Debug, Serialize)]
struct Curve {
    title: String,
    across: Axis,
    values: Axis,
    series: Vec<Series>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
struct Axis {
    title: String,
    min: Option<f64>,
    max: Option<f64>,
    is_logarithmic: bool,
    is_percent: bool,
}

#[derive(Debug, Serialize)]
struct Series {
    name: String,
    drawn: &'static str,
    /// Each with its two figures in words.
    points: Vec<(f64, f64, String)>,
}

impl Proposal {
    /// `None` for any other sheet.
    pub fn of(page: &Page, lang: Lang) -> Option<Self> {
        // What comes before the first grid is the table's own statements, and a word on formulas.
        let blocks = page.blocks.iter().skip_while(|block| !matches!(block, Block::Grid(_)));
        let part = |block: &Block| match block {
            Block::Heading(text) => Some(Part::Heading(text.clone())),
            Block::Text(text, tone) if *tone != Tone::Muted => Some(Part::Text(Statement::of(text, *tone))),
            Block::Grid(grid) if !grid.aside => Some(Part::Grid(in_words(grid, lang))),
            Block::Figure(figure) => Some(Part::Curve(curve(figure, &page.blocks, lang))),
            _ => None,
        };
        (page.key == OPTIMUM).then(|| Self(blocks.filter_map(part).collect()))
    }
}

fn text(entry: &page::Entry, lang: Lang) -> String {
    match entry.value {
        Value::Bool(yes) => (if yes { YES } else { NO }).of(lang).to_owned(),
        _ => formatted(&entry.value, entry.number_format, 0.0, lang),
    }
}

fn in_words(grid: &page::Grid, lang: Lang) -> Grid {
    let column = |column: &page::GridColumn| {
        (column.heading.clone(), column.entries.iter().take(MOST_ROWS).map(|entry| text(entry, lang)).collect())
    };
    Grid::of(grid.columns.iter().map(column).collect(), grid.lines(), lang)
}

fn curve(figure: &Figure, blocks: &[Block], lang: Lang) -> Curve {
    let axis = |axis: &plan::Axis| Axis {
        title: axis.title.clone(),
        min: axis.min,
        max: axis.max,
        is_logarithmic: axis.logarithmic,
        is_percent: axis.number_format.contains('%'),
    };
    let series = figure.traces.iter().filter_map(|trace| {
        let grid = page::grids(blocks).find(|grid| grid.id == trace.grid)?;
        let column = |key: &str| grid.columns.iter().find(|column| column.key == key);
        let (across, values) = (column(trace.across)?, column(trace.values)?);
        let points = across.entries.iter().zip(&values.entries).filter_map(|(x, y)| {
            Some((x.value.number()?, y.value.number()?, format!("{} · {}", text(x, lang), text(y, lang))))
        });
        let drawn = match trace.drawn {
            Drawn::Points => "points",
            Drawn::Dashed => "dashed",
            _ => "line",
        };
        Some(Series { name: values.heading.clone(), drawn, points: points.collect() })
    });
    Curve {
        title: figure.title.clone(),
        across: axis(&figure.across),
        values: axis(&figure.values),
        series: series.collect(),
    }
}
