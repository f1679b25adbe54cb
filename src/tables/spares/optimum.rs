//! Puts the sheet's question to the optimiser, and reports its answer.

use std::time::Duration;

use super::fields::*;
use super::items::Items;
use super::problem::Problem;
use super::rules::OPTIMISTIC_MODEL;
use super::sheet;
use crate::finding::Findings;
use crate::math::optimise::{self, Question};
use crate::math::spares::Model;
use crate::recognise::{Reading, Values};
use crate::tables::page::Tone;
use crate::tables::proposal::{self, amount};
use crate::tables::results::{Prominence, Proposed, Results};
use crate::tables::verdict::AVAILABILITY_TARGET;
use crate::wording::{Shown, figure, phrases, say};

pub fn add(reading: &Reading, items: &Items, results: &mut Results, time_limit: Duration, findings: &mut Findings) {
    let Some(problem) = Problem::of(reading, items, findings) else { return };
    let lang = findings.lang;
    let mut optimum = match optimise::solve(&problem.candidates, problem.question, time_limit) {
        Ok(solution) => problem.describe(problem.question, solution),
        Err(reason) => return problem.explain(reason, findings),
    };
    problem.answer(&optimum).state(reading, results, findings);
    if let Question::Cheapest { max_risk, availability: Some(target), model: Model::Stockout } = problem.question
        && let Some(reached) = optimum.availability_backorder.filter(|reached| *reached < target)
    {
        let safer = Question::Cheapest { max_risk, availability: Some(target), model: Model::Backorder };
        optimum.backorder = optimise::solve(&problem.candidates, safer, time_limit)
            .ok()
            .map(|solution| Box::new(problem.describe(safer, solution)));
        let mut message = say!(lang, MISSES_UNDER_BACKORDER, figure(lang, reached, Shown::Percent));
        message.extend(optimum.backorder.as_ref().map(|safer| say!(lang, SAFER, amount(reading, safer.cost, lang))));
        findings.add(&OPTIMISTIC_MODEL, reading.origin(AVAILABILITY_TARGET.key), message.clone());
        results.statements.push((message, Tone::Warning));
    }
    let proposed = results.add(&PROPOSED, Prominence::Reported, "", |item| Ok(optimum.stock[item] as f64));
    let values = Values::of(&STOCK, proposed.values.clone());
    results.proposed.push(Proposed { link: None, values });
    proposal::publish(results, sheet::body(&problem, &optimum, lang), &optimum, lang);
}

phrases! {
    MISSES_UNDER_BACKORDER: "With the true mean wait (backorder model), the proposed stock gives only {0} and misses the target.",
        "Avec la vraie attente moyenne (modèle backorder), le stock proposé ne donne que {0} et manque l'objectif.";
    SAFER: " The safer choice is the backorder optimum, at {0}.", " Le choix le plus sûr est l'optimum backorder, à {0}.";
}
