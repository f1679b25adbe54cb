//! The sheet of the Weibull fits: a line for each kind of part, and its probability plot.

use super::fields::*;
use super::fits::{self, Population};
use crate::math::weibull::{Fit, HAZARD_OF_B10, Life, plotting_positions};
use crate::recognise::{Reading, plain_text};
use crate::sheet::Value;
use crate::sheet::plan::{Axis, ChartKind, Drawn};
use crate::tables::estimates::RATE;
use crate::tables::page::{Block, Figure, Grid, GridColumn, Page, Tone, Trace, axis};
use crate::tables::results::{ResultColumn, displayed, value_of};
use crate::wording::{Lang, Shown, phrases, say, shortened};

/// The grids of each plot's points and lines. The kinds with the most failures get one.
const PLOTS: [[&str; 2]; 6] = [
    ["points1", "law1"],
    ["points2", "law2"],
    ["points3", "law3"],
    ["points4", "law4"],
    ["points5", "law5"],
    ["points6", "law6"],
];
const MOST_POINTS: usize = 80;

/// `live` are the results of several populations that follow the table. `None` if there is nothing to show.
pub fn page(populations: &[Population], live: &[ResultColumn], lang: Lang) -> Option<Page> {
    if live.is_empty() && populations.iter().all(|population| population.fit.is_err()) {
        return None;
    }
    let name = |population: &Population| {
        if population.name == Value::Empty { ALL.of(lang).into() } else { population.name.clone() }
    };
    let names = || GridColumn::texts("name", KIND_OF_PART.heading.of(lang), populations.iter().map(name));
    let mut blocks = vec![Block::Title(say!(lang, NAME_OF_SHEET)), Block::Freshness(FIXED_HERE)];
    if !live.is_empty() {
        let shown = live.iter().filter(|column| *column.field != RATE).map(|column| column.on_page(lang));
        let grid = Grid::new("kind", [names()].into_iter().chain(shown).collect());
        blocks.extend([Block::Heading(say!(lang, AT_A_CONSTANT_RATE)), Block::Grid(grid)]);
    }
    let figures: Vec<_> = populations.iter().map(|population| fits::figures(population, &[])).collect();
    let shown = figures[0].iter().enumerate().filter(|(_, (field, ..))| ![&ROUGH_LOW, &ROUGH_HIGH].contains(field));
    let fitted = shown.map(|(index, (field, ..))| {
        let values = figures.iter().map(|all| displayed(field, &value_of(all[index].2.clone()), lang));
        GridColumn::figures(field.key, field.title(lang), Shown::Amount, "", values)
    });
    let grid = Grid::new("fit", [names()].into_iter().chain(fitted).collect());
    blocks.extend([Block::Heading(say!(lang, FITS)), Block::Grid(grid), Block::Text(say!(lang, HOW), Tone::Muted)]);

    let mut plotted: Vec<_> =
        populations.iter().filter_map(|one| Some((name(one), one.lives.as_ref().ok()?, one.fit.ok()?))).collect();
    let failures =
        |lives: &[Life]| lives.iter().filter(|life| life.failed_by.is_some()).map(|life| life.count).sum::<f64>();
    plotted.sort_by_cached_key(|(_, lives, _)| std::cmp::Reverse(failures(lives) as u64));
    for ((name, lives, fit), ids) in plotted.into_iter().zip(PLOTS) {
        blocks.extend(plot(say!(lang, PLOT, shortened(&plain_text(&name))), lives, &fit, ids, lang));
    }
    Some(Page { key: "fits", name: NAME_OF_SHEET, blocks })
}

pub fn put_in_own_unit(page: &mut Page, reading: &Reading) {
    for block in &mut page.blocks {
        match block {
            Block::Grid(grid) => {
                grid.columns.iter_mut().for_each(|column| column.heading = reading.in_own_unit(&column.heading))
            }
            Block::Figure(figure) => figure.across.title = reading.in_own_unit(&figure.across.title),
            _ => {}
        }
    }
}

/// On logarithmic axes, the cumulative hazard of a Weibull law is a straight line.
fn plot(title: String, lives: &[Life], fit: &Fit, [points, law]: [&'static str; 2], lang: Lang) -> [Block; 3] {
    let all = plotting_positions(lives, fit);
    // The first failures are far apart on the plot, so they are all kept.
    let ranks = (0..MOST_POINTS)
        .map(|step| (all.len() as f64).powf(step as f64 / (MOST_POINTS - 1) as f64).round() as usize - 1);
    let mut seen: Vec<(f64, f64)> = if all.len() > MOST_POINTS { ranks.map(|rank| all[rank]).collect() } else { all };
    seen.dedup();
    let range = |numbers: &mut dyn Iterator<Item = f64>| {
        numbers.fold([f64::MAX, 0.0], |[low, high], one| [low.min(one), high.max(one)])
    };
    let ends = range(&mut seen.iter().map(|(age, _)| *age).chain([fit.b10.value]));
    let hazards = range(&mut seen.iter().map(|(_, hazard)| *hazard).chain([HAZARD_OF_B10]));
    let [ends, hazards] =
        [ends, hazards].map(|[low, high]| [low.log10().floor(), high.log10().ceil()].map(|power| 10f64.powf(power)));
    let decades = |title: &str, [low, high]: [f64; 2]| Axis {
        min: Some(low),
        max: Some(high),
        logarithmic: true,
        ..axis(title, "General")
    };
    let of_law = hazards.map(|hazard| (fit.scale.value * hazard.powf(1.0 / fit.shape.value)).clamp(ends[0], ends[1]));
    let column = |key, heading: &str, values: Vec<f64>| GridColumn::figures(key, heading, Shown::Plain, "", values);
    let (ages, observed) = seen.into_iter().unzip();
    let lines = vec![
        column("age", AGE_AXIS.of(lang), of_law.into()),
        column("fitted", FITTED.of(lang), of_law.map(|age| fit.hazard(age)).into()),
        column("ends", AGE_AXIS.of(lang), ends.into()),
        column("tenth", TENTH.of(lang), vec![HAZARD_OF_B10; 2]),
    ];
    let figure = Figure {
        kind: ChartKind::Scatter,
        title,
        across: decades(AGE_AXIS.of(lang), ends),
        values: decades(HAZARD.of(lang), hazards),
        traces: vec![
            Trace::new(points, "age", "observed", Drawn::Points),
            Trace::new(law, "age", "fitted", Drawn::Line),
            Trace::new(law, "ends", "tenth", Drawn::Dashed),
        ],
    };
    let seen = vec![column("age", AGE_AXIS.of(lang), ages), column("observed", OBSERVED.of(lang), observed)];
    [Block::Grid(Grid::new(points, seen).aside()), Block::Grid(Grid::new(law, lines).aside()), Block::Figure(figure)]
}

phrases! {
    NAME_OF_SHEET: "Weibull fits", "Ajustements de Weibull";
    FIXED_HERE: "the list of kinds, the fits and the plots", "la liste des types, les ajustements et les graphiques";
    ALL: "All units", "Toutes les unités";
    AT_A_CONSTANT_RATE: "At a constant failure rate", "À taux de panne constant";
    FITS: "Weibull laws (fixed values)", "Lois de Weibull (valeurs figées)";
    HOW: "A Weibull law is a straight line on its plot. Points that bend away from it suggest several causes of failure, or several kinds of part.",
        "Une loi de Weibull est une droite sur son graphique. Des points qui s'en écartent suggèrent plusieurs causes de panne, ou plusieurs types de pièce.";
    PLOT: "Weibull probability plot: {0}", "Papier de Weibull : {0}";
    AGE_AXIS: "Age (h)", "Âge (h)";
    HAZARD: "−ln(1 − share failed)", "−ln(1 − part défaillante)";
    OBSERVED: "Failures", "Pannes";
    FITTED: "Fitted law", "Loi ajustée";
    TENTH: "10 % failed (B10)", "10 % en panne (B10)";
}
