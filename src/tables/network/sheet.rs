//! The sheet of a network's proposed stock: what it gives, where it goes, and how to get there from today's.

use super::fields::*;
use super::items::Outcome;
use super::moves::Move;
use super::problem::{Optimum, Problem, Standing};
use crate::sheet::Value;
use crate::tables::page::{Block, Grid, GridColumn, ITEM, Tone};
use crate::tables::proposal::{self, BY_ITEM, CHANGE, CURRENT, Curve, NOW, PROPOSED_STOCK};
use crate::tables::results::value_of;
use crate::tables::spares::fields::{COST, OWNED, TOTAL_COST};
use crate::wording::{Lang, Shown, phrases, say, shortened};

/// The JSON report has them all.
const MOST_MOVES: usize = 20_000;

pub struct Sheet<'a> {
    pub problem: &'a Problem<'a>,
    pub optimum: &'a Optimum<'a>,
    /// That of the proposed stock.
    pub outcome: &'a Outcome<'a>,
    pub held: Option<&'a [Vec<u64>]>,
    pub current: Option<Standing>,
}

impl Sheet<'_> {
    /// `efficient` are the points of the curve.
    pub fn body(&self, efficient: Vec<(f64, f64)>, is_by_availability: bool, lang: Lang) -> Vec<Block> {
        let (reading, proposed) = (self.problem.items.reading, self.optimum.standing);
        let sides = [
            (NOW, CURRENT, self.current),
            ("new", PROPOSED_STOCK, Some(proposed)),
            ("alone", ALONE, self.optimum.sites_alone),
        ];
        let side = |(key, heading, standing): (_, _, Option<Standing>)| {
            standing.map(|side| (key, heading, vec![side.cost, side.backorders, side.fill_rate, side.availability]))
        };
        let lines = [&TOTAL_COST, &EXACT_BACKORDERS, &EXACT_FILL_RATE, &EXACT_AVAILABILITY];
        let point = |standing: Standing| (standing.spend, standing.measured(is_by_availability).1);
        let curve = Curve {
            measured: proposed.measured(is_by_availability).0,
            efficient,
            proposed: point(proposed),
            current: self.current.map(point),
            limit: self.problem.asked.limit(is_by_availability),
            counts_owned: proposed.spend != proposed.cost,
        };
        let mut blocks = vec![
            Block::Text(say!(lang, FIXED), Tone::Muted),
            proposal::comparison(reading, &lines, &sides.into_iter().filter_map(side).collect::<Vec<_>>(), lang),
        ];
        blocks.extend(curve.blocks(reading, lang));
        blocks.extend([
            Block::Heading(say!(lang, BY_SITE)),
            self.by_site(lang),
            Block::Heading(say!(lang, BY_ITEM)),
            self.by_item(lang),
        ]);
        blocks.extend(self.steps(lang));
        blocks
    }

    fn by_site(&self, lang: Lang) -> Block {
        let (Problem { items, candidates, .. }, all) = (self.problem, || 0..self.problem.items.sites.names.len());
        let cost = |site: usize| {
            candidates.iter().zip(&self.optimum.stock).map(|(item, held)| item.price * held[site] as f64).sum::<f64>()
        };
        let mut columns = vec![
            GridColumn::texts("name", SITE.heading.of(lang), items.sites.names.iter().map(String::as_str)),
            GridColumn::figures(
                "cost",
                &items.reading.with_currency(&COST, COST.heading.of(lang)),
                Shown::Amount,
                "",
                all().map(cost),
            ),
        ];
        columns.extend([Quantity::Backorders, Quantity::FillRate, Quantity::Availability].map(|quantity| {
            let (field, value) =
                (quantity.by(Method::Exact), |site| value_of(self.outcome.of_site(quantity, Method::Exact, site)));
            GridColumn::figures(field.key, field.heading.of(lang), field.shown, "", all().map(value))
        }));
        Block::Grid(Grid::new("sites", columns))
    }

    fn by_item(&self, lang: Lang) -> Block {
        let (Problem { items, candidates, .. }, stock) = (self.problem, &self.optimum.stock);
        let (reading, all, total) = (items.reading, || 0..stock.len(), |held: &[u64]| held.iter().sum::<u64>() as f64);
        let mut columns = vec![GridColumn::texts("name", ITEM.of(lang), all().map(|item| reading.title(item)))];
        columns.extend(items.sites.names.iter().enumerate().map(|(site, name)| {
            let key = items.sites.own(&SITE_STOCK, site).key;
            let mut column = GridColumn::figures(
                key,
                &shortened(name),
                Shown::Whole,
                "",
                stock.iter().map(|held| held[site] as f64),
            );
            column.entries.iter_mut().for_each(|entry| entry.tone = Tone::Strong);
            column
        }));
        let had = |item: usize| match self.held {
            Some(held) if !reading.has(OWNED.key) => total(&held[item]),
            _ => candidates[item].owned as f64,
        };
        let mut change = GridColumn::figures(
            "change",
            CHANGE.of(lang),
            Shown::Whole,
            "",
            all().map(|item| total(&stock[item]) - had(item)),
        );
        change.entries.iter_mut().for_each(|entry| entry.number_format = proposal::SIGNED);
        let costs = all().map(|item| total(&stock[item]) * candidates[item].price);
        columns.extend([
            GridColumn::figures("held", HELD.heading.of(lang), Shown::Whole, "", stock.iter().map(|held| total(held))),
            change,
            GridColumn::figures("cost", &reading.with_currency(&COST, COST.heading.of(lang)), Shown::Amount, "", costs),
        ]);
        Block::Grid(Grid::new("plan", columns))
    }

    fn steps(&self, lang: Lang) -> Vec<Block> {
        let moves = &self.optimum.moves;
        let shown = || moves.iter().take(MOST_MOVES);
        let action = |step: &Move| match (&step.from, &step.to) {
            (None, _) => BUY.of(lang),
            (_, None) => SHED.of(lang),
            _ => MOVE.of(lang),
        };
        let site = |name: &Option<String>| name.as_deref().map_or(Value::Empty, Value::from);
        let columns = vec![
            GridColumn::texts("name", ITEM.of(lang), shown().map(|step| step.item.as_str())),
            GridColumn::texts("action", ACTION.of(lang), shown().map(action)),
            GridColumn::texts("from", FROM.of(lang), shown().map(|step| site(&step.from))),
            GridColumn::texts("to", TO.of(lang), shown().map(|step| site(&step.to))),
            GridColumn::figures("units", UNITS.of(lang), Shown::Whole, "", shown().map(|step| step.units as f64)),
        ];
        let more =
            (moves.len() > MOST_MOVES).then(|| Block::Text(say!(lang, MORE, moves.len() - MOST_MOVES), Tone::Plain));
        let blocks = [Block::Heading(say!(lang, STEPS)), Block::Grid(Grid::new("moves", columns))];
        blocks.into_iter().chain(more).filter(|_| !moves.is_empty()).collect()
    }
}

phrases! {
    FIXED: "These are exact figures, and fixed values. To try other stocks, type them in the table of items, whose VARI-METRIC figures follow.",
        "Ce sont des chiffres exacts, et des valeurs figées. Pour essayer d'autres stocks, saisissez-les dans le tableau des articles, dont les chiffres VARI-METRIC suivent.";
    ALONE: "Sites stocking alone", "Sites stockant seuls";
    BY_SITE: "Site by site", "Site par site";
    STEPS: "What to buy, and what to move", "À acheter, et à déplacer";
    ACTION: "Action", "Action";
    BUY: "Buy", "Acheter";
    MOVE: "Move", "Déplacer";
    SHED: "Shed", "Céder";
    UNITS: "Units", "Unités";
    FROM: "From", "De";
    TO: "To", "Vers";
    MORE: "{0} more steps are not shown. The JSON report has them all.", "{0} autres étapes ne figurent pas ici. Le rapport JSON les contient toutes.";
}
