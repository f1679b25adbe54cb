//! The sheet's question as the optimiser takes it, and its answer as the report gives it.

use serde::Serialize;

use super::Stocked;
use super::checks;
use super::fields::*;
use super::items::Items;
use super::rules::CANNOT_OPTIMISE;
use crate::finding::Findings;
use crate::math::optimise::{Candidate, Infeasible, Question, Solution, Yardstick};
use crate::math::spares::Model;
use crate::recognise::{Reading, Source};
use crate::tables::common::INCONSISTENT;
use crate::tables::results::{Computed, Gap, Input, every};
use crate::tables::verdict::AVAILABILITY_TARGET;
use crate::wording::{Lang, Shown, figure, phrases, say};

/// A proposed stock. Its fields are the keys of the JSON report.
#[derive(Clone, Debug, Serialize)]
pub struct Optimum {
    pub question: &'static str,
    pub model: &'static str,
    pub stock: Vec<u64>,
    pub cost: f64,
    /// The cost less what is already owned.
    pub spend: f64,
    /// Against the sheet's own stock.
    pub saving: Option<f64>,
    pub stockout_risk: f64,
    pub availability: Option<f64>,
    pub availability_backorder: Option<f64>,
    pub proven: bool,
    /// On what was minimised: the spend, or within a budget the risk or the unavailability.
    pub lower_bound: f64,
    pub gap: f64,
    /// The optimum under `backorder`, when this one misses the target there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backorder: Option<Box<Optimum>>,
}

pub struct Problem<'a> {
    pub reading: &'a Reading,
    pub items: &'a Items<'a>,
    pub candidates: Vec<Candidate>,
    pub question: Question,
}

fn question(reading: &Reading, items: &Items) -> Computed<Question> {
    let given = |field| match Input::of(reading, field).at(0) {
        Err(Gap::Absent) => Ok(None),
        value => value.map(Some),
    };
    let (max_risk, availability, budget) = (given(&MAX_RISK)?, given(&AVAILABILITY_TARGET)?, given(&BUDGET)?);
    let is_option = |key: &str| reading.parameter(key).is_some_and(|parameter| parameter.source == Source::Option);
    let has_target = max_risk.or(availability).is_some();
    // What was asked on the command line is the question. On the sheet, a target comes before a budget.
    let budget_leads =
        !has_target || is_option(BUDGET.key) && !is_option(MAX_RISK.key) && !is_option(AVAILABILITY_TARGET.key);
    match budget.filter(|_| budget_leads) {
        Some(budget) => {
            let by_availability = availability.is_some() || max_risk.is_none() && items.has_availability;
            Ok(Question::BestWithin {
                budget,
                measure: if by_availability { Yardstick::Availability(items.model) } else { Yardstick::Risk },
            })
        }
        None if has_target => Ok(Question::Cheapest { max_risk, availability, model: items.model }),
        None => Err(Gap::Absent),
    }
}

impl<'a> Problem<'a> {
    pub fn of(reading: &'a Reading, items: &'a Items<'a>, findings: &mut Findings) -> Option<Self> {
        let lang = findings.lang;
        let [price, least, most, owned] = [&PRICE, &LEAST, &MOST, &OWNED].map(|field| Input::of(reading, field));
        let mut candidate = |item: usize| {
            let most = Some(most.or(item, f64::INFINITY)?).filter(|most| most.is_finite()).map(|most| most as u64);
            let least = least.or(item, 0.0)? as u64;
            if most.is_some_and(|most| most < least) {
                findings.add(&INCONSISTENT, reading.place(MOST.key, item), say!(lang, MOST_UNDER_LEAST, least));
                return Err(Gap::Bad);
            }
            Ok(Candidate {
                item: items.whole(item)?,
                price: price.at(item)?,
                least,
                most,
                owned: owned.or(item, 0.0)? as u64,
            })
        };
        let phrase = match (question(reading, items), every((0..items.count()).map(&mut candidate))) {
            (Ok(question), Ok(candidates)) => return Some(Self { reading, items, candidates, question }),
            _ if !price.is_given() => NO_PRICE,
            (Err(Gap::Absent), _) => NO_TARGET,
            _ => BAD_INPUTS,
        };
        findings.add(&CANNOT_OPTIMISE, reading.origin(""), say!(lang, phrase));
        None
    }

    pub fn measure(&self) -> Yardstick {
        match self.question {
            Question::BestWithin { measure, .. } => measure,
            Question::Cheapest { availability: Some(_), model, .. } => Yardstick::Availability(model),
            Question::Cheapest { .. } => Yardstick::Risk,
        }
    }

    /// What a stock costs, and what is left to buy of it.
    pub fn cost_and_spend(&self, stock: &[u64]) -> (f64, f64) {
        let lines = self.candidates.iter().zip(stock);
        lines.fold((0.0, 0.0), |(cost, spend), (item, &held)| {
            (cost + held as f64 * item.price, spend + held.saturating_sub(item.owned) as f64 * item.price)
        })
    }

    pub fn current_stock(&self) -> Option<Vec<u64>> {
        let stock = Input::of(self.reading, &STOCK);
        every((0..self.items.count()).map(|item| Ok(stock.at(item)? as u64))).ok()
    }

    pub fn describe(&self, question: Question, solution: Solution) -> Optimum {
        let stocked = Stocked::new(self.items, |item| Ok(solution.stock[item] as f64));
        let availability = |model| stocked.availability(self.items, model).ok().filter(|_| self.items.has_availability);
        let (cost, spend) = self.cost_and_spend(&solution.stock);
        let stockout_risk = stocked.risk().unwrap_or(1.0);
        let (name, model, reached, lower_bound) = match question {
            Question::Cheapest { model, .. } => {
                ("cheapest", model, spend, if solution.proven { spend } else { solution.bound })
            }
            Question::BestWithin { measure: Yardstick::Risk, .. } => {
                ("budget", self.items.model, stockout_risk, solution.bound)
            }
            Question::BestWithin { measure: Yardstick::Availability(model), .. } => {
                ("budget", model, 1.0 - availability(model).unwrap_or(0.0), 1.0 - solution.bound)
            }
        };
        Optimum {
            question: name,
            model: model.name(),
            cost,
            spend,
            saving: self.current_stock().map(|current| self.cost_and_spend(&current).0 - cost),
            stockout_risk,
            availability: availability(Model::Stockout),
            availability_backorder: availability(Model::Backorder),
            proven: solution.proven,
            lower_bound,
            gap: if solution.proven || reached <= 0.0 { 0.0 } else { (1.0 - lower_bound / reached).max(0.0) },
            stock: solution.stock,
            backorder: None,
        }
    }

    pub fn explain(&self, reason: Infeasible, findings: &mut Findings) {
        let (reading, lang) = (self.reading, findings.lang);
        match reason {
            Infeasible::Risk { lowest, limiting } => {
                checks::unreachable(reading, reading.origin(MAX_RISK.key), lowest, limiting.into_iter(), findings)
            }
            Infeasible::Availability { highest, limiting } => checks::unreachable(
                reading,
                reading.origin(AVAILABILITY_TARGET.key),
                highest,
                limiting.into_iter(),
                findings,
            ),
            Infeasible::Budget { least_spend } => findings.add(
                &CANNOT_OPTIMISE,
                reading.origin(BUDGET.key),
                say!(lang, LEAST_OVER_BUDGET, self.amount(least_spend, lang)),
            ),
            Infeasible::TooLarge => findings.add(&CANNOT_OPTIMISE, reading.origin(""), say!(lang, TOO_LARGE)),
        };
    }

    pub fn amount(&self, amount: f64, lang: Lang) -> String {
        figure(lang, amount, Shown::Amount)
            + &self.reading.currency().map_or(String::new(), |currency| format!(" {currency}"))
    }

    pub fn statement(&self, optimum: &Optimum, lang: Lang) -> String {
        let (field, reached) = match self.measure() {
            Yardstick::Risk => (&TOTAL_RISK, Some(optimum.stockout_risk)),
            Yardstick::Availability(Model::Backorder) => (&TOTAL_BACKORDER, optimum.availability_backorder),
            Yardstick::Availability(_) => (&TOTAL_AVAILABILITY, optimum.availability),
        };
        let reached = figure(lang, reached.unwrap_or(0.0), Shown::Percent);
        let phrase = if matches!(self.question, Question::Cheapest { .. }) { CHEAPEST } else { BEST_WITHIN };
        let proof = if optimum.proven { PROVEN } else { BEST_FOUND };
        let mut text = say!(
            lang,
            phrase,
            self.amount(optimum.cost, lang),
            field.heading.of(lang).to_lowercase(),
            reached,
            proof.of(lang)
        );
        if optimum.spend != optimum.cost {
            text += &say!(lang, LEFT_TO_BUY, self.amount(optimum.spend, lang));
        }
        text.extend(
            optimum.saving.filter(|saving| *saving != 0.0).map(|saving| {
                say!(lang, if saving > 0.0 { SAVES } else { COSTS_MORE }, self.amount(saving.abs(), lang))
            }),
        );
        text
    }
}

phrases! {
    CHEAPEST: "Cheapest stock: {0}, {1} {2} ({3}).", "Stock le moins cher : {0}, {1} {2} ({3}).";
    BEST_WITHIN: "Best stock within the budget: {0}, {1} {2} ({3}).", "Meilleur stock dans le budget : {0}, {1} {2} ({3}).";
    PROVEN: "proven optimal", "optimum prouvé";
    BEST_FOUND: "the best found, not proven", "le meilleur trouvé, non prouvé";
    LEFT_TO_BUY: " Left to buy: {0}.", " Reste à acheter : {0}.";
    SAVES: " It saves {0} on the current stock.", " Il économise {0} sur le stock actuel.";
    COSTS_MORE: " It costs {0} more than the current stock.", " Il coûte {0} de plus que le stock actuel.";
    MOST_UNDER_LEAST: "The most stock is under the least stock ({0}). Correct one of them.", "Le stock maximum est inférieur au stock minimum ({0}). Corrigez l'un des deux.";
    NO_PRICE: "There is no unit cost to minimise. Add a column headed “Unit cost”, or name yours with --map \"Heading=price\".",
        "Il n'y a pas de coût unitaire à minimiser. Ajoutez une colonne « Coût unitaire », ou désignez la vôtre avec --map \"En-tête=price\".";
    NO_TARGET: "There is no target. Give one, or add a cell labelled “Highest risk”, “Availability target” or “Budget”. The options are --max-risk 1%, --availability 97% and --budget 1500.",
        "Il n'y a pas d'objectif. Donnez-en un, ou ajoutez une cellule libellée « Risque maximal », « Objectif de disponibilité » ou « Budget ». Les options sont --max-risk 1%, --availability 97% et --budget 1500.";
    BAD_INPUTS: "The stock cannot be optimised while an input is wrong. Mend the cells in error first.",
        "Le stock ne peut pas être optimisé tant qu'une donnée est fausse. Corrigez d'abord les cellules en erreur.";
    LEAST_OVER_BUDGET: "The least stocks alone cost {0}, which is over the budget. Raise it, or lower them.",
        "Les stocks minimums coûtent à eux seuls {0}, plus que le budget. Augmentez-le, ou réduisez-les.";
    TOO_LARGE: "The stocks to search are too large. Check the MTBFs, the TATs and their units.", "Les stocks à explorer sont trop grands. Vérifiez les MTBF, les TAT et leurs unités.";
}
