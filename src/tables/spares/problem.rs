//! The sheet's question as the optimiser takes it, and its answer as the report gives it.

use serde::Serialize;

use super::Stocked;
use super::checks;
use super::fields::*;
use super::items::Items;
use super::rules::CANNOT_OPTIMISE;
use crate::finding::Findings;
use crate::math::Offer;
use crate::math::optimise::{Candidate, Infeasible, Losses, Question, Solution, Yardstick};
use crate::math::spares::Model;
use crate::recognise::Reading;
use crate::tables::proposal::{self, Answer, Asked, LEAST_OVER_BUDGET, Proof, TOO_LARGE};
use crate::tables::results::{Input, every};
use crate::tables::verdict::AVAILABILITY_TARGET;
use crate::wording::{phrases, say};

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
    offers: Vec<Offer>,
    pub candidates: Vec<Candidate>,
    pub asked: Asked,
    pub question: Question,
}

fn question(Asked { ceiling: max_risk, availability, budget }: Asked, items: &Items) -> Question {
    let by_availability = availability.is_some() || max_risk.is_none() && items.has_availability;
    let measure = if by_availability { Yardstick::Availability(items.model) } else { Yardstick::Risk };
    let cheapest = Question::Cheapest { max_risk, availability, model: items.model };
    budget.map_or(cheapest, |budget| Question::BestWithin { budget, measure })
}

impl<'a> Problem<'a> {
    pub fn of(reading: &'a Reading, items: &'a Items<'a>, findings: &mut Findings) -> Option<Self> {
        let mut line = |item: usize| {
            let offer @ Offer { price, least, most, owned } = proposal::offer(reading, item, findings)?;
            Ok((offer, Candidate { losses: Losses::Of(items.whole(item)?), price, least, most, owned }))
        };
        let (asked, lines) = (Asked::of(reading, Some(&MAX_RISK)), every((0..items.count()).map(&mut line)));
        let (Ok(asked), Ok(lines)) = (asked, lines) else {
            proposal::refuse(reading, reading.has(PRICE.key), asked, NO_TARGET, findings);
            return None;
        };
        let (offers, candidates) = lines.into_iter().unzip();
        Some(Self { reading, items, offers, candidates, asked, question: question(asked, items) })
    }

    pub fn measure(&self) -> Yardstick {
        match self.question {
            Question::BestWithin { measure, .. } => measure,
            Question::Cheapest { availability: Some(_), model, .. } => Yardstick::Availability(model),
            Question::Cheapest { .. } | Question::CheapestUnder(_) => Yardstick::Risk,
        }
    }

    /// What a stock costs, and what is left to buy of it.
    pub fn cost_and_spend(&self, stock: &[u64]) -> (f64, f64) {
        Offer::cost_and_spend(self.offers.iter().copied().zip(stock.iter().copied()))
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
            Question::BestWithin { measure: Yardstick::Availability(model), .. } => {
                ("budget", model, 1.0 - availability(model).unwrap_or(0.0), 1.0 - solution.bound)
            }
            Question::BestWithin { .. } => ("budget", self.items.model, stockout_risk, solution.bound),
            cheapest => {
                let model = if let Question::Cheapest { model, .. } = cheapest { model } else { self.items.model };
                ("cheapest", model, spend, if solution.proven { spend } else { solution.bound })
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
            gap: proposal::gap(solution.proven, lower_bound, reached),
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
                say!(lang, LEAST_OVER_BUDGET, proposal::amount(reading, least_spend, lang)),
            ),
            Infeasible::TooLarge => findings.add(&CANNOT_OPTIMISE, reading.origin(""), say!(lang, TOO_LARGE)),
        };
    }

    pub fn answer(&self, optimum: &Optimum) -> Answer<'a> {
        let (field, reached) = match self.measure() {
            Yardstick::Risk | Yardstick::Sum => (&TOTAL_RISK, Some(optimum.stockout_risk)),
            Yardstick::Availability(Model::Backorder) => (&TOTAL_BACKORDER, optimum.availability_backorder),
            Yardstick::Availability(_) => (&TOTAL_AVAILABILITY, optimum.availability),
        };
        Answer {
            asked: self.asked,
            priced: self.reading,
            cost: optimum.cost,
            spend: optimum.spend,
            saving: optimum.saving,
            reached: (field, reached.unwrap_or(0.0)),
            proof: Proof::of(optimum.proven, optimum.gap),
        }
    }
}

phrases! {
    NO_TARGET: "There is no target. Give one, or add a cell labelled “Highest risk”, “Availability target” or “Budget”. The options are --max-risk 1%, --availability 97% and --budget 1500.",
        "Il n'y a pas d'objectif. Donnez-en un, ou ajoutez une cellule libellée « Risque maximal », « Objectif de disponibilité » ou « Budget ». Les options sont --max-risk 1%, --availability 97% et --budget 1500.";
}
