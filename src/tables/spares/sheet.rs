//! The sheet that sets the proposed stock beside the current one, with the curve of what money buys.

use super::Stocked;
use super::fields::*;
use super::items::Terms;
use super::problem::{Optimum, Problem};
use super::record_fields::LAW;
use crate::math::optimise::{self, Yardstick};
use crate::math::spares::Model;
use crate::recognise::field::Field;
use crate::sheet::Value;
use crate::tables::common::{AVAILABILITY, NO_STOCKOUT};
use crate::tables::page::{Block, Entry, Grid, GridColumn, ITEM, Tone};
use crate::tables::proposal::{BY_ITEM, CHANGE, CURRENT, Curve, NOW, PROPOSED_STOCK, SIGNED};
use crate::tables::results::{Computed, Input, displayed, value_of};
use crate::tables::verdict::{AVAILABILITY_TARGET, TARGET_MET};
use crate::wording::{Lang, Phrase, Shown, figure, phrases, say};

/// One of the stocks proposed: the id of its grid of items, and the heading of its column.
struct Proposal {
    grid: &'static str,
    heading: Phrase,
}

const PROPOSAL: Proposal = Proposal { grid: "plan", heading: PROPOSED_S };
const SAFER: Proposal = Proposal { grid: "safer", heading: SAFER_S };

pub fn body(problem: &Problem, optimum: &Optimum, lang: Lang) -> Vec<Block> {
    let mut blocks = vec![Block::Text(say!(lang, FIXED, asked(problem, optimum, lang)), Tone::Muted)];
    blocks.push(Block::Grid(comparison(problem, optimum, lang)));
    let shows_no = |safer: &Optimum| {
        problem.items.model == Model::Stockout
            && safer.availability.zip(target(problem)).is_some_and(|(reached, target)| reached < target)
    };
    blocks.extend(
        optimum
            .backorder
            .as_deref()
            .filter(|safer| shows_no(safer))
            .map(|_| Block::Text(say!(lang, WHY_NO), Tone::Plain)),
    );
    blocks.extend(curve(problem, optimum, lang));
    let proposed = items(problem, optimum, optimum, &PROPOSAL, lang);
    blocks.extend([Block::Heading(say!(lang, BY_ITEM)), Block::Grid(proposed)]);
    if let Some(safer) = &optimum.backorder {
        blocks.extend([
            Block::Heading(say!(lang, SAFER_BY_ITEM)),
            Block::Grid(items(problem, optimum, safer, &SAFER, lang)),
        ]);
    }
    blocks
}

/// The inputs that the proposal came from.
fn asked(problem: &Problem, optimum: &Optimum, lang: Lang) -> String {
    let given = [&FLEET, &MAX_RISK, &AVAILABILITY_TARGET, &BUDGET].into_iter().filter_map(|field| {
        let value = problem.reading.parameter(field.key)?.value().number()?;
        Some(format!("{} {}", field.heading.of(lang).to_lowercase(), figure(lang, value, field.shown)))
    });
    let law = problem.reading.parameter(LAW.key).and_then(|law| {
        Some(format!("{} {}", LAW.heading.of(lang).to_lowercase(), displayed(&LAW, law.value(), lang).text()?))
    });
    given.chain(law).chain([say!(lang, UNDER_MODEL, optimum.model)]).collect::<Vec<_>>().join(", ")
}

fn target(problem: &Problem) -> Option<f64> {
    Input::of(problem.reading, &AVAILABILITY_TARGET).at(0).ok()
}

fn with_currency(problem: &Problem, heading: &str) -> String {
    problem.reading.with_currency(&COST, heading)
}

fn shows_backorder(problem: &Problem, optimum: &Optimum) -> bool {
    problem.items.has_availability && (optimum.backorder.is_some() || problem.reading.has(MODEL.key))
}

fn items(problem: &Problem, main: &Optimum, optimum: &Optimum, proposal: &Proposal, lang: Lang) -> Grid {
    let (reading, all) = (problem.reading, 0..problem.items.count());
    let (current, owned) = (Input::of(reading, &STOCK), Input::of(reading, &OWNED));
    let mut columns = vec![GridColumn::texts("name", ITEM.of(lang), all.clone().map(|item| reading.title(item)))];
    if current.is_given() {
        columns.push(GridColumn::figures(
            NOW,
            CURRENT_S.of(lang),
            Shown::Whole,
            "stock",
            all.clone().map(|item| value_of(current.at(item))),
        ));
    }
    let mut results = stock_columns(problem, main, optimum, proposal, lang);
    let (held, less) = match (owned.is_given(), current.is_given()) {
        (true, _) => (owned, "-N(owned)"),
        (_, true) => (current, "-N(stock)"),
        _ => (current, ""),
    };
    let formula = &format!("{}_stock{less}", proposal.grid);
    let changes = all.clone().map(|item| value_of(held.or(item, 0.0).map(|held| optimum.stock[item] as f64 - held)));
    let mut change = GridColumn::figures("change", CHANGE.of(lang), Shown::Whole, formula, changes);
    change.entries.iter_mut().for_each(|entry| entry.number_format = SIGNED);
    results.insert(1, change);
    columns.extend(results);
    Grid::new(proposal.grid, columns).over(all.collect())
}

fn stock_columns(
    problem: &Problem,
    main: &Optimum,
    optimum: &Optimum,
    proposal: &Proposal,
    lang: Lang,
) -> Vec<GridColumn> {
    let (items, terms, all) = (problem.items, Terms::of(problem.items), || 0..problem.items.count());
    let stocked = Stocked::new(items, |item| Ok(optimum.stock[item] as f64));
    let (stock, at_most) = (format!("{}_stock", proposal.grid), format!("{}_sure", proposal.grid));
    let availability = |model| {
        all().map(|item| value_of(stocked.ln_availability(items, item, model).map(f64::exp))).collect::<Vec<_>>()
    };
    let costs = all().map(|item| optimum.stock[item] as f64 * problem.candidates[item].price);
    let mut columns = vec![
        GridColumn::figures(
            "stock",
            proposal.heading.of(lang),
            Shown::Whole,
            "",
            optimum.stock.iter().map(|&stock| stock as f64),
        ),
        GridColumn::figures(
            "cost",
            &with_currency(problem, COST.heading.of(lang)),
            Shown::Amount,
            &format!("{stock}*price"),
            costs,
        ),
        GridColumn::figures(
            "sure",
            NO_STOCKOUT.title(lang),
            Shown::Probability,
            &terms.at_most(&stock),
            all().map(|item| value_of(stocked.tails(item).map(|tails| tails.at_most))),
        ),
    ];
    columns[0].entries.iter_mut().for_each(|entry| entry.tone = Tone::Strong);
    if items.has_availability {
        let formula = terms.availability(&at_most);
        columns.push(GridColumn::figures(
            "up",
            AVAILABILITY.heading.of(lang),
            Shown::Percent,
            &formula,
            availability(Model::Stockout),
        ));
    }
    if shows_backorder(problem, main) {
        let formula = terms.availability_backorder(&terms.backorders(&stock, &terms.fill_rate(&stock), &at_most));
        columns.push(GridColumn::figures(
            "mean",
            AVAILABILITY_BACKORDER.heading.of(lang),
            Shown::Percent,
            &formula,
            availability(Model::Backorder),
        ));
    }
    columns
}

/// A line of the comparison.
#[derive(Clone, Copy)]
enum Line {
    Cost,
    Risk,
    Availability(Model),
    Verdict(Model),
    Saving,
}

/// One of the stocks compared.
struct Side<'a> {
    problem: &'a Problem<'a>,
    stocked: Stocked,
    cost: f64,
    /// `None` for the table's own stock.
    proposal: Option<&'a Proposal>,
}

impl Side<'_> {
    /// A line's value and its formula.
    fn total(&self, line: Line) -> (Computed, String) {
        let (field, value) = match line {
            Line::Risk => (&TOTAL_RISK, self.stocked.risk()),
            Line::Availability(model @ Model::Stockout) => {
                (&TOTAL_AVAILABILITY, self.stocked.availability(self.problem.items, model))
            }
            Line::Availability(model) => (&TOTAL_BACKORDER, self.stocked.availability(self.problem.items, model)),
            _ => (&TOTAL_COST, Ok(self.cost)),
        };
        let formula = match (self.proposal, line) {
            (None, _) => format!("total_{}", field.key),
            (Some(proposal), Line::Risk) => format!("1-PRODUCT(all_{}_sure)", proposal.grid),
            (Some(proposal), Line::Availability(Model::Stockout)) => format!("PRODUCT(all_{}_up)", proposal.grid),
            (Some(proposal), Line::Availability(_)) => format!("PRODUCT(all_{}_mean)", proposal.grid),
            (Some(proposal), _) => format!("SUM(all_{}_cost)", proposal.grid),
        };
        (value, formula)
    }

    fn entry(&self, line: Line, current_cost: f64) -> Entry {
        let (value, formula) = self.total(line);
        match line {
            Line::Cost => Entry::figure(value_of(value), Shown::Amount, &formula),
            Line::Risk | Line::Availability(_) => Entry::figure(value_of(value), Shown::Percent, &formula),
            Line::Saving if self.proposal.is_none() => Entry::default(),
            Line::Saving => Entry::figure(current_cost - self.cost, Shown::Amount, &format!("total_cost-{formula}")),
            Line::Verdict(model) => {
                let (mut is_met, mut tests) = (true, Vec::new());
                for (target, line, sign) in
                    [(&MAX_RISK, Line::Risk, "<="), (&AVAILABILITY_TARGET, Line::Availability(model), ">=")]
                {
                    if let (Ok(limit), (Ok(value), formula)) =
                        (Input::of(self.problem.reading, target).at(0), self.total(line))
                    {
                        is_met &= if sign == "<=" { value <= limit } else { value >= limit };
                        tests.push(format!("{formula}{sign}{}", target.key));
                    }
                }
                Entry::figure(Value::Bool(is_met), Shown::Plain, &format!("AND({})", tests.join(",")))
            }
        }
    }
}

/// The totals of each stock, side by side.
fn comparison(problem: &Problem, optimum: &Optimum, lang: Lang) -> Grid {
    let (reading, items, current) = (problem.reading, problem.items, problem.current_stock());
    let has_target = reading.has(MAX_RISK.key) || reading.has(AVAILABILITY_TARGET.key);
    let heading = |field: &Field| reading.with_currency(field, field.heading.of(lang));
    let verdict_under = |model: Model| format!("{} ({})", heading(&TARGET_MET), model.name());
    let has_both = optimum.backorder.is_some();
    let lines = [
        (Line::Cost, heading(&TOTAL_COST), true),
        (Line::Saving, with_currency(problem, SAVING.of(lang)), current.is_some()),
        (Line::Risk, heading(&TOTAL_RISK), true),
        (Line::Availability(Model::Stockout), heading(&TOTAL_AVAILABILITY), items.has_availability),
        (Line::Availability(Model::Backorder), heading(&TOTAL_BACKORDER), shows_backorder(problem, optimum)),
        (
            Line::Verdict(items.model),
            if has_both { verdict_under(items.model) } else { heading(&TARGET_MET) },
            has_target,
        ),
        (Line::Verdict(Model::Backorder), verdict_under(Model::Backorder), has_both),
    ];
    let lines = || lines.iter().filter(|(.., is_shown)| *is_shown);
    let current_cost = current.as_ref().map_or(0.0, |stock| problem.cost_and_spend(stock).0);
    let column = |key: &'static str, heading: Phrase, stock: &[u64], proposal: Option<&Proposal>| {
        let side = Side {
            problem,
            stocked: Stocked::new(items, |item| Ok(stock[item] as f64)),
            cost: problem.cost_and_spend(stock).0,
            proposal,
        };
        GridColumn::new(key, heading.of(lang), lines().map(|(line, ..)| side.entry(*line, current_cost)))
    };
    let mut columns = vec![GridColumn::texts("label", "", lines().map(|(_, label, _)| label.as_str()))];
    columns.extend(current.as_ref().map(|current| column(NOW, CURRENT, current, None)));
    columns.push(column("new", PROPOSED_STOCK, &optimum.stock, Some(&PROPOSAL)));
    columns.extend(optimum.backorder.as_ref().map(|safer| column("safe", SAFER_STOCK, &safer.stock, Some(&SAFER))));
    Grid::new("sides", columns)
}

fn curve(problem: &Problem, optimum: &Optimum, lang: Lang) -> Vec<Block> {
    let measure = problem.measure();
    let point = |stock: &[u64]| {
        let stocked = Stocked::new(problem.items, |item| Ok(stock[item] as f64));
        let value = if let Yardstick::Availability(model) = measure {
            stocked.availability(problem.items, model)
        } else {
            stocked.risk()
        };
        (problem.cost_and_spend(stock).1, value.unwrap_or(0.0))
    };
    let (proposed, current) = (point(&optimum.stock), problem.current_stock().map(|stock| point(&stock)));
    let (from, to) = Curve::span(current.iter().map(|(spend, _)| *spend).chain([proposed.0]));
    let is_by_availability = matches!(measure, Yardstick::Availability(_));
    let curve = Curve {
        measured: if is_by_availability { &TOTAL_AVAILABILITY } else { &TOTAL_RISK },
        efficient: optimise::curve(&problem.candidates, measure, from, to, 40),
        proposed,
        current,
        limit: problem.asked.limit(is_by_availability),
        counts_owned: optimum.spend != optimum.cost,
    };
    curve.blocks(problem.reading, lang)
}

phrases! {
    FIXED: "The proposed s and the curve are fixed values, found for the table's inputs with: {0}. The other figures are live formulas, so you can try another s here.",
        "Le s proposé et la courbe sont des valeurs figées, trouvées pour les données du tableau avec : {0}. Les autres chiffres sont des formules : vous pouvez essayer un autre s ici.";
    WHY_NO: "The safer stock shows “No” under the stockout model because it was sized for the other one. The stockout model charges a whole TAT for every stock-out, which overstates the wait for items that fail often and understates it for the rest. The backorder model uses the true mean wait, so its verdict is the one to go by.",
        "Le stock plus sûr affiche « Non » avec le modèle stockout parce qu'il est dimensionné pour l'autre. Le modèle stockout compte un TAT entier par rupture, ce qui surestime l'attente des articles souvent en panne et sous-estime celle des autres. Le modèle backorder prend la vraie attente moyenne : c'est son verdict qui compte.";
    SAFER_BY_ITEM: "The safer stock, item by item", "Le stock plus sûr, article par article";
    UNDER_MODEL: "{0} model", "modèle {0}";
    SAFER_STOCK: "Safer (backorder)", "Plus sûr (backorder)";
    CURRENT_S: "Current s", "s actuel";
    PROPOSED_S: "Proposed s", "s proposé";
    SAFER_S: "Safer s (backorder)", "s plus sûr (backorder)";
    SAVING: "Saving", "Économie";
}
