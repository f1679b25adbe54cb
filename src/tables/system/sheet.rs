//! The sheet of a system's results: the three methods side by side, and where the down time comes from.

use super::fields::*;
use super::logic::unit_name;
use super::units::Units;
use crate::math::system::{Exact, Simulated};
use crate::recognise::Reading;
use crate::sheet::Value;
use crate::sheet::plan::{ChartKind, Drawn};
use crate::tables::common::AVAILABILITY;
use crate::tables::page::{
    Block, Figure, Grid, GridColumn, Page, Tone, Trace, availability_axis, axis, bars, heaviest,
};
use crate::tables::results::Results;
use crate::wording::{Lang, Shown, figure, phrases, say, shortened};

pub struct Comparison<'a> {
    pub reading: &'a Reading,
    pub equipment: &'a Reading,
    pub units: &'a Units,
    pub exact: Option<&'a Exact>,
    pub simulated: Option<&'a Simulated>,
    pub mission: Option<f64>,
    /// The function that stands for the whole system.
    pub whole: usize,
    pub seed: u64,
}

impl Comparison<'_> {
    pub fn page(&self, results: &Results, lang: Lang) -> Page {
        let functions = 0..self.reading.count();
        let mut columns = vec![GridColumn::texts(
            "name",
            FUNCTION.heading.of(lang),
            functions.clone().map(|item| self.reading.title(item)),
        )];
        for column in results.columns.iter().filter(|column| column.values.iter().any(|value| *value != Value::Empty)) {
            let formula = if *column.field == ANALYTIC { ANALYTIC.key } else { "" };
            columns.push(GridColumn::figures(
                column.field.key,
                column.field.heading.of(lang),
                Shown::Percent,
                formula,
                column.values.clone(),
            ));
        }
        let mut blocks = vec![Block::Title(say!(lang, TITLE)), Block::Freshness(FIXED_HERE)];
        blocks.extend(results.statements.iter().map(|(text, tone)| Block::Text(text.clone(), *tone)));
        blocks.push(Block::Grid(Grid::new("methods", columns).over(functions.collect())));
        let mut basis = say!(lang, FIXED);
        if let (Some(simulated), Some(mission)) = (self.simulated, self.mission) {
            basis += &say!(lang, BASIS, figure(lang, mission, Shown::Amount), simulated.runs, self.seed);
        }
        blocks.push(Block::Text(basis, Tone::Muted));
        if let Some(analytic) = results.column(ANALYTIC.key).and_then(|column| column.values[self.whole].number()) {
            blocks.extend(self.over_the_mission(analytic, lang));
            blocks.extend(self.culprits(lang));
        }
        blocks.extend(self.stocks(lang));
        Page { key: "system", name: NAME_OF_SHEET, blocks }
    }

    fn over_the_mission(&self, analytic: f64, lang: Lang) -> Vec<Block> {
        let whole = self.whole;
        let exact = self.exact.and_then(|exact| exact.curve.get(whole)).filter(|curve| !curve.is_empty());
        let curves = [
            ("exact", EXACT_CURVE, exact),
            ("simulated", SIMULATED_CURVE, self.simulated.map(|simulated| &simulated.curve[whole])),
        ];
        let curves: Vec<_> = curves.into_iter().filter_map(|(key, name, curve)| Some((key, name, curve?))).collect();
        let (Some(mission), Some((.., first))) = (self.mission, curves.first()) else { return Vec::new() };
        let times = (0..first.len()).map(|step| mission * step as f64 / (first.len() - 1) as f64);
        let mut columns = vec![GridColumn::figures("time", HOURS.of(lang), Shown::Amount, "", times)];
        columns.extend(curves.iter().map(|(key, name, curve)| {
            GridColumn::figures(key, name.of(lang), Shown::Percent, "", curve.iter().copied())
        }));
        columns.push(GridColumn::figures(
            "analytic",
            ANALYTIC.heading.of(lang),
            Shown::Percent,
            &format!("{}_at_{whole}", ANALYTIC.key),
            first.iter().map(|_| analytic),
        ));
        let lines = curves.iter().map(|(key, ..)| Trace::new("mission", "time", key, Drawn::Line));
        let figure = Figure {
            kind: ChartKind::Scatter,
            title: say!(lang, OVER_THE_MISSION, shortened(&self.reading.title(whole))),
            across: crate::sheet::plan::Axis { max: Some(mission), ..axis(HOURS.of(lang), "#,##0") },
            values: availability_axis(
                AVAILABILITY.heading.of(lang),
                curves.iter().flat_map(|(.., curve)| curve.iter().copied()).chain([analytic]),
            ),
            traces: lines.chain([Trace::new("mission", "time", "analytic", Drawn::Dashed)]).collect(),
        };
        vec![Block::Grid(Grid::new("mission", columns).aside()), Block::Figure(figure)]
    }

    fn culprits(&self, lang: Lang) -> Vec<Block> {
        let Some(simulated) = self.simulated else { return Vec::new() };
        let ranked =
            heaviest(&simulated.down_time.iter().map(|hours| (*hours > 0.0).then_some(*hours)).collect::<Vec<_>>());
        let names = GridColumn::texts(
            "name",
            UNIT.heading.of(lang),
            ranked.iter().map(|(unit, _)| unit_name(self.equipment, *unit)),
        );
        let hours = GridColumn::figures(
            "hours",
            HOURS_CAUSED.of(lang),
            Shown::Amount,
            "",
            ranked.iter().map(|(_, hours)| *hours),
        );
        bars(CULPRITS.of(lang), names, hours, Vec::new())
    }

    fn stocks(&self, lang: Lang) -> Vec<Block> {
        let names = self.units.stocks.iter().map(|stock| stock.name.clone());
        let mut columns = vec![GridColumn::texts("name", STOCK_NUMBER.heading.of(lang), names)];
        let shares = [
            (&EXACT, self.exact.map(|exact| &exact.stock_empty)),
            (&SIMULATED, self.simulated.map(|simulated| &simulated.stock_empty)),
        ];
        for (field, shares) in shares {
            columns.extend(shares.map(|shares| {
                GridColumn::figures(field.key, field.heading.of(lang), Shown::Percent, "", shares.iter().copied())
            }));
        }
        match self.units.stocks.is_empty() || columns.len() == 1 {
            true => Vec::new(),
            false => vec![Block::Heading(say!(lang, EMPTY_SHELF)), Block::Grid(Grid::new("stocks", columns))],
        }
    }
}

phrases! {
    NAME_OF_SHEET: "System", "Système";
    TITLE: "Availability by three methods", "Disponibilité par trois méthodes";
    FIXED: "The analytic column is live. The other figures here are fixed values, from the two tables as they stood.",
        "La colonne analytique est une formule. Les autres chiffres sont des valeurs figées, d'après les deux tableaux tels qu'ils étaient.";
    FIXED_HERE: "all but the analytic column", "tous les chiffres, sauf la colonne analytique";
    BASIS: " Mission of {0} h, {1} histories, seed {2}.", " Mission de {0} h, {1} histoires, germe {2}.";
    HOURS: "Time (h)", "Temps (h)";
    EXACT_CURVE: "Exact", "Exacte";
    SIMULATED_CURVE: "Simulated", "Simulée";
    OVER_THE_MISSION: "“{0}” over the mission", "« {0} » au cours de la mission";
    CULPRITS: "Units by the down time they cause", "Unités selon le temps d'arrêt qu'elles causent";
    HOURS_CAUSED: "Hours down a mission", "Heures d'arrêt par mission";
    EMPTY_SHELF: "Chance that each stock is empty", "Probabilité que chaque stock soit vide";
}
