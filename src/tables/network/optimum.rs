//! Puts a network's question to the search, and reports its answer.

use std::time::Duration;

use super::fields::*;
use super::items::{Items, Outcome};
use super::problem::{Optimum, Problem, Standing};
use super::stocks::Stocks;
use super::{moves, sheet};
use crate::finding::Findings;
use crate::math::network::{self, Plan};
use crate::recognise::Values;
use crate::tables::page::Tone;
use crate::tables::proposal::{self, Answer, Proof};
use crate::tables::results::{Prominence, Proposed, Results};
use crate::tables::spares::fields::PROPOSED;
use crate::wording::{Shown, figure, phrases, say, shortened};

/// The search for the sites alone only serves a comparison, so it gets this share of the time.
const TIME_FOR_SITES_ALONE: u32 = 6;

pub fn add(
    items: &Items,
    stocks: &Stocks,
    now: &Outcome,
    time_limit: Duration,
    results: &mut Results,
    findings: &mut Findings,
) {
    let Some(problem) = Problem::of(items, now, findings) else { return };
    let (reading, sites, asked, lang) = (items.reading, items.sites, problem.asked, findings.lang);
    let held = stocks.whole_numbers();
    let current = held.as_ref().map(|held| problem.standing(held, now));
    let drawn_to = Some(current.map_or(0.0, |current| current.spend));
    let Plan { stock, proven, bound, curve, is_by_availability, .. } =
        match network::solve(&problem.candidates, &problem.ceilings, problem.goal, drawn_to, time_limit) {
            Ok(plan) => plan,
            Err(refusal) => return problem.explain(refusal, findings),
        };
    let outcome = problem.assess(&stock);
    let standing = problem.standing(&stock, &outcome);
    let (reached, lower_bound) = match asked.budget {
        None => (standing.spend, bound),
        Some(_) if is_by_availability => (1.0 - standing.availability, 1.0 - bound),
        Some(_) => (standing.backorders, bound),
    };
    let optimum = Optimum {
        question: asked.name(),
        sites: &sites.names,
        standing,
        saving: current.map(|current| current.cost - standing.cost),
        proven,
        lower_bound: if proven { reached } else { lower_bound },
        gap: proposal::gap(proven, lower_bound, reached),
        moves: moves::between(items, held.as_deref(), &stock),
        sites_alone: problem.sites_alone(time_limit / TIME_FOR_SITES_ALONE),
        stock,
    };
    let Standing { cost, spend, .. } = standing;
    let (reached, proof) = (standing.measured(is_by_availability), Proof::of(proven, optimum.gap));
    Answer { asked, priced: reading, cost, spend, saving: optimum.saving, reached, proof }
        .state(reading, results, findings);
    let availabilities = sites
        .operating
        .iter()
        .flat_map(|&site| outcome.of_site(Quantity::Availability, Method::Exact, site).map(|value| (site, value)));
    if let Some((site, lowest)) =
        availabilities.min_by(|one, other| one.1.total_cmp(&other.1)).filter(|_| is_by_availability)
    {
        let text = say!(lang, OF_THE_WHOLE, shortened(&sites.names[site]), figure(lang, lowest, Shown::Percent));
        results.statements.push((text, Tone::Plain));
    }
    let worth = optimum.sites_alone.map(|alone| problem.depots_worth(standing, alone, is_by_availability, lang));
    results.statements.extend(worth.map(|text| (text, Tone::Plain)));
    for site in 0..sites.names.len() {
        let column = results
            .add(sites.own(&PROPOSED, site), Prominence::Reported, "", |item| Ok(optimum.stock[item][site] as f64));
        let values = Values::of(sites.own(&SITE_STOCK, site), column.values.clone());
        results.proposed.push(Proposed { link: None, values });
    }
    results.add(&PROPOSED, Prominence::Reported, "", |item| Ok(optimum.stock[item].iter().sum::<u64>() as f64));
    let sheet =
        sheet::Sheet { problem: &problem, optimum: &optimum, outcome: &outcome, held: held.as_deref(), current };
    proposal::publish(results, sheet.body(curve, is_by_availability, lang), &optimum, lang);
}

phrases! {
    OF_THE_WHOLE: "The search and its proof are about the mean availability of the sites, weighted by their fleets, and hold no single site to it. The lowest is “{0}”, at {1}.",
        "La recherche et sa preuve portent sur la disponibilité moyenne des sites, pondérée par leurs parcs, sans l'imposer à chacun. La plus basse est celle de « {0} », à {1}.";
}
