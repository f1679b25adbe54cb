//! What every kind that optimises shares: the question, the sentence that answers it, the curve, and `--apply`.

use super::common::INCONSISTENT;
use super::page::{Block, Entry, Figure, Grid, GridColumn, OPTIMUM, Page, Tone, Trace, availability_axis, axis};
use super::results::{Computed, Gap, Input, Results};
use super::spares::fields::{BUDGET, COST, LEAST, MOST, OWNED, PRICE, PROPOSED, SPEND, STOCK, TARGET};
use super::spares::rules::{CANNOT_OPTIMISE, NOT_PROVEN};
use super::verdict::{AVAILABILITY_TARGET, MISSED_TARGET};
use crate::finding::{Finding, Findings};
use crate::math::Offer;
use crate::recognise::field::{Field, Measure};
use crate::recognise::{Column, Inputs, Reading, Source, Values};
use crate::sheet::formula::{Group, Variable};
use crate::sheet::plan::{Axis, ChartKind, Drawn};
use crate::wording::{Lang, Phrase, Shown, figure, phrases, say};

/// The key of a proposal in the JSON report.
const SECTION: &str = "optimum";

/// What a table asks of the search.
#[derive(Clone, Copy, Debug)]
pub struct Asked {
    /// The most that its risk, or its backorders, may be.
    pub ceiling: Option<f64>,
    pub availability: Option<f64>,
    /// With a budget, the question is the best stock within it. Otherwise it is the cheapest that meets the targets.
    pub budget: Option<f64>,
}

impl Asked {
    /// What was asked on the command line is the question. On the sheet, a target comes before a budget.
    pub fn of(reading: &Reading, ceiling: Option<&Field>) -> Computed<Self> {
        let given = |field| match Input::of(reading, field).at(0) {
            Err(Gap::Absent) => Ok(None),
            value => value.map(Some),
        };
        let is_option =
            |field: &Field| reading.parameter(field.key).is_some_and(|given| given.source == Source::Option);
        let is_set_aside = is_option(&BUDGET) && !ceiling.is_some_and(is_option) && !is_option(&AVAILABILITY_TARGET);
        let (ceiling, availability) = (ceiling.map_or(Ok(None), given)?, given(&AVAILABILITY_TARGET)?);
        let has_target = ceiling.or(availability).is_some();
        let budget = given(&BUDGET)?.filter(|_| !has_target || is_set_aside);
        if has_target || budget.is_some() { Ok(Self { ceiling, availability, budget }) } else { Err(Gap::Absent) }
    }

    pub fn name(self) -> &'static str {
        if self.budget.is_some() { "budget" } else { "cheapest" }
    }

    /// The line to draw on the curve.
    pub fn limit(self, is_by_availability: bool) -> Option<Limit> {
        let target = if is_by_availability { self.availability } else { self.ceiling };
        self.budget.map(Limit::Budget).or(target.map(Limit::Target))
    }
}

/// Says why there is no search. `no_target` names the targets that the kind takes.
pub fn refuse<'f>(
    reading: &Reading,
    has_prices: bool,
    asked: Computed<Asked>,
    no_target: Phrase,
    findings: &'f mut Findings,
) -> &'f mut Finding {
    let phrase = match asked {
        _ if !has_prices => NO_PRICE,
        Err(Gap::Absent) => no_target,
        _ => BAD_INPUTS,
    };
    findings.add(&CANNOT_OPTIMISE, reading.origin(""), say!(findings.lang, phrase))
}

pub fn offer(reading: &Reading, item: usize, findings: &mut Findings) -> Computed<Offer> {
    let [price, least, most, owned] = [&PRICE, &LEAST, &MOST, &OWNED].map(|field| Input::of(reading, field));
    let most = Some(most.or(item, f64::INFINITY)?).filter(|most| most.is_finite()).map(|most| most as u64);
    let least = least.or(item, 0.0)? as u64;
    if most.is_some_and(|most| most < least) {
        findings.add(&INCONSISTENT, reading.place(MOST.key, item), say!(findings.lang, MOST_UNDER_LEAST, least));
        return Err(Gap::Bad);
    }
    Ok(Offer { price: price.at(item)?, least, most, owned: owned.or(item, 0.0)? as u64 })
}

/// `priced` is the table that has the prices.
pub fn amount(priced: &Reading, amount: f64, lang: Lang) -> String {
    figure(lang, amount, Shown::Amount) + &priced.currency().map_or(String::new(), |currency| format!(" {currency}"))
}

/// How far `reached` may be above `lower_bound`, as a share of it.
pub fn gap(proven: bool, lower_bound: f64, reached: f64) -> f64 {
    if proven || reached <= 0.0 { 0.0 } else { (1.0 - lower_bound / reached).max(0.0) }
}

pub struct Answer<'a> {
    pub asked: Asked,
    pub priced: &'a Reading,
    pub cost: f64,
    /// The cost less what is already owned.
    pub spend: f64,
    /// Against the sheet's own stock.
    pub saving: Option<f64>,
    /// The total that was aimed at, and its value.
    pub reached: (&'static Field, f64),
    pub proof: Proof,
}

pub enum Proof {
    Proven,
    /// No stock is better by more than this share.
    Gap(f64),
    /// Simulation gives an interval, and no proof.
    Interval(f64, f64),
}

impl Proof {
    pub fn of(proven: bool, gap: f64) -> Self {
        if proven { Self::Proven } else { Self::Gap(gap) }
    }
}

impl Answer<'_> {
    fn sentence(&self, lang: Lang) -> String {
        let ((field, reached), amount) = (self.reached, |value| amount(self.priced, value, lang));
        let proof = match self.proof {
            Proof::Proven => say!(lang, PROVEN),
            Proof::Gap(_) => say!(lang, BEST_FOUND),
            Proof::Interval(low, high) => {
                say!(lang, INTERVAL, figure(lang, low, field.shown), figure(lang, high, field.shown))
            }
        };
        let phrase = if self.asked.budget.is_some() { BEST_WITHIN } else { CHEAPEST };
        let name = field.heading.of(lang).to_lowercase();
        let mut text = say!(lang, phrase, amount(self.cost), name, figure(lang, reached, field.shown), proof);
        if self.spend != self.cost {
            text += &say!(lang, LEFT_TO_BUY, amount(self.spend));
        }
        let saving = self.saving.filter(|saving| *saving != 0.0);
        text.extend(
            saving.map(|saving| say!(lang, if saving > 0.0 { SAVES } else { COSTS_MORE }, amount(saving.abs()))),
        );
        text
    }

    /// Adds its sentence to the conclusions, and warns if it is not proven or is over the sheet's budget.
    pub fn state(&self, reading: &Reading, results: &mut Results, findings: &mut Findings) {
        let lang = findings.lang;
        results.first_proposed_statement = results.statements.len();
        results.statements.push((self.sentence(lang), Tone::Strong));
        results.headline = Some(say!(lang, HEADLINE, amount(self.priced, self.cost, lang)));
        if let Proof::Gap(gap) = self.proof {
            findings.add(&NOT_PROVEN, reading.origin(""), say!(lang, STOPPED, figure(lang, gap, Shown::Percent)));
        }
        if let Ok(budget) = Input::of(reading, &BUDGET).at(0)
            && self.spend > budget * (1.0 + 1e-12)
        {
            let message = say!(lang, BUDGET_TOO_SMALL, amount(self.priced, budget, lang));
            findings.add(&MISSED_TARGET, reading.origin(BUDGET.key), message.clone());
            results.statements.push((message, Tone::Warning));
        }
    }
}

/// Gives a proposal its sheet, with `body` under the statements about it, and its place in the JSON report.
pub fn publish(results: &mut Results, body: Vec<Block>, optimum: &impl serde::Serialize, lang: Lang) {
    let opening = [Block::Title(say!(lang, TITLE)), Block::Freshness(FIXED_HERE)];
    let statements = results.statements[results.first_proposed_statement..]
        .iter()
        .map(|(text, tone)| Block::Text(text.clone(), *tone));
    let blocks = opening.into_iter().chain(statements).chain(body).collect();
    results.pages.push(Page { key: OPTIMUM, name: NAME_OF_SHEET, blocks });
    results.add_section(SECTION, optimum);
}

#[derive(Clone, Copy)]
pub enum Limit {
    Target(f64),
    Budget(f64),
}

/// What money buys. A point is a spend and the value of `measured`.
pub struct Curve {
    pub measured: &'static Field,
    pub efficient: Vec<(f64, f64)>,
    pub proposed: (f64, f64),
    pub current: Option<(f64, f64)>,
    pub limit: Option<Limit>,
    /// Some spares are owned, so a spend is less than a cost.
    pub counts_owned: bool,
}

impl Curve {
    /// The spends worth drawing, around some of interest.
    pub fn span(spends: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
        (0.7 * spends.clone().fold(f64::MAX, f64::min), 1.3 * spends.fold(0.0, f64::max))
    }

    pub fn blocks(self, priced: &Reading, lang: Lang) -> Vec<Block> {
        let Self { measured, mut efficient, proposed, current, limit, counts_owned } = self;
        let (from, to) = Self::span(current.iter().map(|(spend, _)| *spend).chain([proposed.0]));
        let falls = measured.measure != Measure::Chance;
        // The proposal is efficient too, though it may lie between two points of the hull.
        efficient.retain(|&(spend, value)| spend != proposed.0 && (!falls || value > 1e-12));
        efficient.insert(efficient.partition_point(|(spend, _)| *spend < proposed.0), proposed);
        let (start, end) = (efficient[0], efficient[efficient.len() - 1]);
        let (first, last) = (start.0.min(from), end.0.max(to / 1.3));
        let limit = limit.map(|limit| match limit {
            Limit::Target(target) => (TARGET.heading, vec![(first, target), (last, target)]),
            Limit::Budget(budget) => (BUDGET.heading, vec![(budget, start.1), (budget, end.1)]),
        });
        let (name, shown) = (measured.heading.of(lang), measured.shown);
        let values = match falls {
            true => Axis { logarithmic: proposed.1 > 0.0, ..axis(name, shown.number_format([proposed.1])) },
            false => availability_axis(name, efficient.iter().chain(&current).map(|(_, value)| *value)),
        };
        let spent = priced.with_currency(&COST, (if counts_owned { &SPEND } else { &COST }).heading.of(lang));
        let mut series = vec![
            ("curve", EFFICIENT, efficient, Drawn::Line),
            ("proposed", PROPOSED_STOCK, vec![proposed], Drawn::Points),
        ];
        series.extend(current.map(|current| ("current", CURRENT, vec![current], Drawn::Points)));
        series.extend(limit.map(|(name, line)| ("target", name, line, Drawn::Dashed)));
        let grid = |(id, name, points, _): &(&'static str, Phrase, Vec<(f64, f64)>, Drawn)| {
            let across = GridColumn::figures("spend", &spent, Shown::Amount, "", points.iter().map(|point| point.0));
            let values = GridColumn::figures("value", name.of(lang), shown, "", points.iter().map(|point| point.1));
            Block::Grid(Grid::new(id, vec![across, values]).aside())
        };
        let step = 10f64.powf(((last - first) / 3.0).max(1e-9).log10().floor());
        let figure = Figure {
            kind: ChartKind::Scatter,
            title: say!(lang, CURVE, name),
            across: Axis { min: Some((first / step).floor() * step), ..axis(&spent, "#,##0") },
            values,
            traces: series.iter().map(|(id, .., drawn)| Trace::new(id, "spend", "value", *drawn)).collect(),
        };
        series.iter().map(grid).chain([Block::Figure(figure)]).collect()
    }
}

/// Totals side by side, as fixed values. Each side has its grid column's key, its heading and a value for each field.
pub fn comparison(
    priced: &Reading,
    fields: &[&Field],
    sides: &[(&'static str, Phrase, Vec<f64>)],
    lang: Lang,
) -> Block {
    let labels = fields.iter().map(|field| priced.with_currency(field, field.heading.of(lang)));
    let side = |(key, heading, values): &(&'static str, Phrase, Vec<f64>)| {
        let entry = |(field, value): (&&Field, &f64)| Entry::figure(*value, field.shown, "");
        GridColumn::new(key, heading.of(lang), fields.iter().zip(values).map(entry))
    };
    let columns = [GridColumn::texts("label", "", labels)].into_iter().chain(sides.iter().map(side));
    Block::Grid(Grid::new("sides", columns.collect()))
}

/// The format of a change.
pub const SIGNED: &str = "+#,##0;-#,##0;\"·\"";

/// The key of a grid's column that shows the table's own stock.
pub const NOW: &str = "now";

/// A table's inputs, with proposed ones in place of its own.
pub fn inputs_with<'a>(reading: &Reading, proposed: impl Iterator<Item = &'a Values>, lang: Lang) -> Inputs {
    let mut inputs = reading.inputs.clone();
    for values in proposed {
        let field = values.field;
        let empty =
            reading.outline().empty_inputs.iter().find(|(empty, _)| empty.key == field.key).map(|(_, col)| *col);
        let (col, heading) =
            reading.column(field.key).map_or((empty, field.heading.of(lang)), |column| (column.col, &column.heading));
        inputs.columns.retain(|column| column.values.field.key != field.key);
        inputs.columns.push(Column { is_new: true, ..Column::new(col, heading, values.clone()) });
    }
    inputs
}

/// The results of the applied stock, with the proposal that led to it. Its “current” figures become the old ones.
pub fn carried_over(mut applied: Results, before: Results, lang: Lang) -> Results {
    applied.columns.extend(before.columns.into_iter().filter(|column| *column.field.base() == PROPOSED));
    let proposal = before.pages.into_iter().filter(|page| page.key == OPTIMUM);
    applied.pages.extend(proposal.map(|page| once_applied(page, lang)));
    applied.statements.extend(before.statements.into_iter().skip(before.first_proposed_statement));
    applied.statements.push((say!(lang, APPLIED), Tone::Plain));
    applied.sections.extend(before.sections.into_iter().filter(|(key, _)| *key == SECTION));
    applied.headline = before.headline;
    applied
}

/// The table no longer holds the old stock, so what was computed from it becomes fixed values.
fn once_applied(mut page: Page, lang: Lang) -> Page {
    let is_outdated = |variable: Variable| {
        variable.group == Group::Totals || (variable.group, variable.key) == (Group::Inputs, STOCK.key)
    };
    let grids =
        page.blocks.iter_mut().filter_map(|block| if let Block::Grid(grid) = block { Some(grid) } else { None });
    for column in grids.flat_map(|grid| &mut grid.columns) {
        if column.key == NOW {
            column.heading = say!(lang, BEFORE);
        }
        for entry in &mut column.entries {
            entry.formula = entry.formula.take().filter(|formula| !formula.variables().any(is_outdated));
        }
    }
    page
}

phrases! {
    CHEAPEST: "Cheapest stock: {0}, {1} {2} ({3}).", "Stock le moins cher : {0}, {1} {2} ({3}).";
    BEST_WITHIN: "Best stock within the budget: {0}, {1} {2} ({3}).", "Meilleur stock dans le budget : {0}, {1} {2} ({3}).";
    PROVEN: "proven optimal", "optimum prouvé";
    BEST_FOUND: "the best found, not proven", "le meilleur trouvé, non prouvé";
    LEFT_TO_BUY: " Left to buy: {0}.", " Reste à acheter : {0}.";
    SAVES: " It saves {0} on the current stock.", " Il économise {0} sur le stock actuel.";
    COSTS_MORE: " It costs {0} more than the current stock.", " Il coûte {0} de plus que le stock actuel.";
    NO_PRICE: "There is no unit cost to minimise. Add a column headed “Unit cost”, or name yours with --map \"Heading=price\".",
        "Il n'y a pas de coût unitaire à minimiser. Ajoutez une colonne « Coût unitaire », ou désignez la vôtre avec --map \"En-tête=price\".";
    BAD_INPUTS: "The stock cannot be optimised while an input is wrong. Mend the cells in error first.",
        "Le stock ne peut pas être optimisé tant qu'une donnée est fausse. Corrigez d'abord les cellules en erreur.";
    MOST_UNDER_LEAST: "The most stock is under the least stock ({0}). Correct one of them.", "Le stock maximum est inférieur au stock minimum ({0}). Corrigez l'un des deux.";
    pub LEAST_OVER_BUDGET: "The least stocks alone cost {0}, which is over the budget. Raise it, or lower them.",
        "Les stocks minimums coûtent à eux seuls {0}, plus que le budget. Augmentez-le, ou réduisez-les.";
    pub TOO_LARGE: "The stocks to search are too large. Check the MTBFs, the TATs and their units.", "Les stocks à explorer sont trop grands. Vérifiez les MTBF, les TAT et leurs unités.";
    HEADLINE: "a proposed stock of {0}", "un stock proposé de {0}";
    APPLIED: "The copy's stock column now holds this stock.", "La colonne de stock de la copie contient maintenant ce stock.";
    STOPPED: "The search stopped before a proof. No stock can be better by more than {0}. A longer --time-limit may close the gap.",
        "La recherche s'est arrêtée avant la preuve. Aucun stock ne peut être meilleur de plus de {0}. Un --time-limit plus long peut réduire l'écart.";
    BUDGET_TOO_SMALL: "No stock meets the target within the budget of {0}. Pass --budget alone for the best that fits.",
        "Aucun stock n'atteint l'objectif dans le budget de {0}. Passez --budget seul pour obtenir le meilleur qui y tient.";
    NAME_OF_SHEET: "Optimum", "Optimum";
    TITLE: "Proposed stock", "Stock proposé";
    FIXED_HERE: "the proposed stock, its curve and the sentences below", "le stock proposé, sa courbe et les phrases ci-dessous";
    BEFORE: "Before (fixed value)", "Avant (valeur figée)";
    pub CURRENT: "Current", "Actuel";
    pub PROPOSED_STOCK: "Proposed", "Proposé";
    EFFICIENT: "Best for the money", "Meilleur pour le coût";
    CURVE: "{0} against cost", "{0} selon le coût";
    pub BY_ITEM: "Item by item", "Article par article";
    pub CHANGE: "Buy (+) or shed (−)", "Acheter (+) ou céder (−)";
    INTERVAL: "95 % interval on fresh random numbers: {0} to {1}", "intervalle à 95 % sur de nouveaux tirages : de {0} à {1}";
}
