//! Puts the sheet's question to the optimiser, and reports its answer.

use std::time::Duration;

use super::fields::*;
use super::items::Items;
use super::problem::Problem;
use super::proposal;
use super::rules::{NOT_PROVEN, OPTIMISTIC_MODEL};
use crate::finding::Findings;
use crate::math::optimise::{self, Question};
use crate::math::spares::Model;
use crate::recognise::{Column, Inputs, Reading, Values};
use crate::tables::page::Tone;
use crate::tables::results::{Input, Prominence, Results};
use crate::tables::verdict::{AVAILABILITY_TARGET, MISSED_TARGET};
use crate::wording::{Lang, Shown, figure, phrases, say};

pub fn add(reading: &Reading, items: &Items, results: &mut Results, time_limit: Duration, findings: &mut Findings) {
    let Some(problem) = Problem::of(reading, items, findings) else { return };
    let lang = findings.lang;
    let mut optimum = match optimise::solve(&problem.candidates, problem.question, time_limit) {
        Ok(solution) => problem.describe(problem.question, solution),
        Err(reason) => return problem.explain(reason, findings),
    };
    let first_statement = results.statements.len();
    results.statements.push((problem.statement(&optimum, lang), Tone::Strong));
    results.headline = Some(say!(lang, HEADLINE, problem.amount(optimum.cost, lang)));
    if !optimum.proven {
        findings.add(&NOT_PROVEN, reading.origin(""), say!(lang, STOPPED, figure(lang, optimum.gap, Shown::Percent)));
    }
    if let Question::Cheapest { max_risk, availability: Some(target), model: Model::Stockout } = problem.question
        && let Some(reached) = optimum.availability_backorder.filter(|reached| *reached < target)
    {
        let safer = Question::Cheapest { max_risk, availability: Some(target), model: Model::Backorder };
        optimum.backorder = optimise::solve(&problem.candidates, safer, time_limit)
            .ok()
            .map(|solution| Box::new(problem.describe(safer, solution)));
        let mut message = say!(lang, MISSES_UNDER_BACKORDER, figure(lang, reached, Shown::Percent));
        message.extend(optimum.backorder.as_ref().map(|safer| say!(lang, SAFER, problem.amount(safer.cost, lang))));
        findings.add(&OPTIMISTIC_MODEL, reading.origin(AVAILABILITY_TARGET.key), message.clone());
        results.statements.push((message, Tone::Warning));
    }
    if let (Question::Cheapest { .. }, Ok(budget)) = (problem.question, Input::of(reading, &BUDGET).at(0))
        && optimum.spend > budget * (1.0 + 1e-12)
    {
        let message = say!(lang, BUDGET_TOO_SMALL, problem.amount(budget, lang));
        findings.add(&MISSED_TARGET, reading.origin(BUDGET.key), message.clone());
        results.statements.push((message, Tone::Warning));
    }
    results.add(&PROPOSED, Prominence::Reported, "", |item| Ok(optimum.stock[item] as f64));
    results.page = Some(proposal::page(&problem, &optimum, &results.statements[first_statement..], lang));
    results.add_section("optimum", &optimum);
}

/// The inputs, with the proposed stock in place of the sheet's.
pub fn proposed_inputs(reading: &Reading, results: &Results) -> Option<Inputs> {
    let values = Values::of(&STOCK, results.column(PROPOSED.key)?.values.clone());
    let empty = reading.outline().empty_inputs.iter().find(|(field, _)| **field == STOCK).map(|(_, col)| *col);
    let (col, heading) = reading.column(STOCK.key).map_or((empty, "s"), |column| (column.col, &column.heading));
    let mut inputs = reading.inputs.clone();
    inputs.columns.retain(|column| *column.values.field != STOCK);
    inputs.columns.push(Column { is_new: true, ..Column::new(col, heading, values) });
    Some(inputs)
}

/// The results of the applied stock, with the proposal that led to it. Its “current” figures become the old ones.
pub fn with_proposal(mut applied: Results, before: Results, lang: Lang) -> Results {
    applied.columns.extend(before.columns.into_iter().filter(|column| *column.field == PROPOSED));
    applied.statements = before.statements;
    applied.statements.push((say!(lang, APPLIED), Tone::Plain));
    applied.page = before.page.map(|page| proposal::once_applied(page, lang));
    (applied.sections, applied.headline) = (before.sections, before.headline);
    applied
}

phrases! {
    HEADLINE: "a proposed stock of {0}", "un stock proposé de {0}";
    APPLIED: "The copy's stock column now holds this stock.", "La colonne de stock de la copie contient maintenant ce stock.";
    STOPPED: "The search stopped before a proof. No stock can be better by more than {0}. A longer --time-limit may close the gap.",
        "La recherche s'est arrêtée avant la preuve. Aucun stock ne peut être meilleur de plus de {0}. Un --time-limit plus long peut réduire l'écart.";
    MISSES_UNDER_BACKORDER: "With the true mean wait (backorder model), the proposed stock gives only {0} and misses the target.",
        "Avec la vraie attente moyenne (modèle backorder), le stock proposé ne donne que {0} et manque l'objectif.";
    SAFER: " The safer choice is the backorder optimum, at {0}.", " Le choix le plus sûr est l'optimum backorder, à {0}.";
    BUDGET_TOO_SMALL: "No stock meets the target within the budget of {0}. Pass --budget alone for the best that fits.",
        "Aucun stock n'atteint l'objectif dans le budget de {0}. Passez --budget seul pour obtenir le meilleur qui y tient.";
}
