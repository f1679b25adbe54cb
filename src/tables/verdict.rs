//! Targets, and the verdict on them.

use super::common::YES_OR_NO;
use super::results::{Computed, Input, Prominence, Results, every, number_of};
use super::spares::fields::{BUDGET, COST, OWNED, PRICE, SPEND, WITHIN_BUDGET};
use crate::finding::{Findings, rules};
use crate::recognise::Reading;
use crate::recognise::field::{Bounds, Field, Measure};
use crate::sheet::Value;
use crate::wording::{Shown, figure, phrases, say};

pub static AVAILABILITY_TARGET: Field = Field::new("availability_target", Measure::Chance, "Availability target", "Objectif de disponibilité")
    .words(&["target availability|\
    required ao|do objectif|disponibilité contractuelle|contractual availability|\
    required availability|availability requirement|availability goal|availability objective|min availability|\
              minimum availability|availability ≥|target ao|ao target|disponibilité visée|disponibilité cible|disponibilité requise|\
              disponibilité objectif|disponibilité minimale|disponibilité min|disponibilité exigée|disponibilité ≥|zielverfügbarkeit|\
              soll verfügbarkeit|disponibilidad objetivo|objetivo de disponibilidad"])
    .bounds(Bounds::OpenFraction)
    .help("The lowest availability that is acceptable.", "La plus basse disponibilité acceptable.");

pub static TARGET_MET: Field = Field::new("target_met", Measure::Choice(YES_OR_NO), "Target met", "Objectif atteint")
    .words(&["verdict|objectif tenu"])
    .help("Whether every target is met.", "Indique si tous les objectifs sont atteints.");

/// A total that must stay on one side of a parameter.
pub struct Goal<'a> {
    pub total: &'static Field,
    /// The formula of that total.
    pub formula: &'a str,
    pub target: &'static Field,
    pub is_ceiling: bool,
    /// The share of the target by which the total may miss it, where a search adds it up in another order.
    pub rounding: f64,
}

/// Adds the verdict on the goals whose target is given, and warns of each that is missed.
pub fn add(reading: &Reading, results: &mut Results, goals: &[Goal], findings: &mut Findings) {
    let goals: Vec<&Goal> = goals.iter().filter(|goal| reading.has(goal.target.key)).collect();
    if goals.is_empty() {
        return;
    }
    let lang = findings.lang;
    let mut is_met = |goal: &&Goal| -> Computed<bool> {
        let value = number_of(results.total(goal.total.key).map_or(&Value::Empty, |total| &total.value))?;
        let target = Input::of(reading, goal.target).at(0)?;
        let is_met = if goal.is_ceiling {
            value <= target * (1.0 + goal.rounding)
        } else {
            value >= target * (1.0 - goal.rounding)
        };
        if !is_met {
            let [value, target] = [value, target].map(|number| figure(lang, number, goal.total.shown));
            let message = say!(
                lang,
                if goal.is_ceiling { ABOVE } else { BELOW },
                reading.with_scenario(goal.total.heading.of(lang)),
                value,
                target
            );
            findings.add(&MISSED_TARGET, reading.origin(goal.target.key), message);
        }
        Ok(is_met)
    };
    let verdict = every(goals.iter().map(&mut is_met)).map(|all| Value::Bool(all.iter().all(|met| *met)));
    let tests: Vec<String> = goals
        .iter()
        .map(|goal| format!("{}{}{}", goal.formula, if goal.is_ceiling { "<=" } else { ">=" }, goal.target.key))
        .collect();
    let formula = if let [only] = &tests[..] { only.clone() } else { format!("AND({})", tests.join(",")) };
    results.add_total(&TARGET_MET, Prominence::Added, &formula, verdict);
}

/// A verdict on figures that no formula gives stays off the user's sheet, where nothing would show it to be stale.
pub fn fix(results: &mut Results) {
    for verdict in results.totals.iter_mut().filter(|total| *total.field == TARGET_MET) {
        (verdict.formula, verdict.prominence) = (None, Prominence::Reported);
    }
}

/// Adds whether what is left to buy fits the budget. `held` gives each item's spares, which formulas call `stock`.
pub fn add_on_budget(
    reading: &Reading,
    stock: &Field,
    held: impl Fn(usize) -> Computed,
    results: &mut Results,
    findings: &mut Findings,
) {
    let [price, owned] = [&PRICE, &OWNED].map(|field| Input::of(reading, field));
    if !reading.has(BUDGET.key) || !price.is_given() {
        return;
    }
    let (formula, column) = if owned.is_given() {
        let to_buy = |item| Ok((held(item)? - owned.or(item, 0.0)?).max(0.0) * price.at(item)?);
        results.add(&SPEND, Prominence::Added, &format!("MAX({}-N(owned),0)*price", stock.key), to_buy);
        ("SUM(all_spend)", &SPEND)
    } else {
        ("total_cost", &COST)
    };
    add_on_spend(reading, results.sum(column), formula, results, findings);
}

pub fn add_on_spend(reading: &Reading, spend: Computed, formula: &str, results: &mut Results, findings: &mut Findings) {
    let fits = spend.and_then(|spend| {
        let budget = Input::of(reading, &BUDGET).at(0)?;
        let fits = spend <= budget * (1.0 + 1e-12);
        if !fits {
            let [spend, budget] = [spend, budget].map(|amount| figure(findings.lang, amount, Shown::Amount));
            findings.add(&MISSED_TARGET, reading.origin(BUDGET.key), say!(findings.lang, OVER_BUDGET, spend, budget));
        }
        Ok(Value::Bool(fits))
    });
    results.add_total(&WITHIN_BUDGET, Prominence::Added, &format!("{formula}<=budget*(1+1E-12)"), fits);
}

rules! {
    MISSED_TARGET "missed-target" Warning {
        title: "Target missed", "Objectif non atteint";
        about: "The result is on the wrong side of its target, or the cost is over the budget. For a stock, optimize finds the cheapest that meets it.",
            "Le résultat est du mauvais côté de son objectif, ou le coût dépasse le budget. Pour un stock, optimize trouve le moins cher qui l'atteint.";
        example: "An availability of 96.2 % against a target of 97 %.", "Une disponibilité de 96,2 % pour un objectif de 97 %.";
    }
}

phrases! {
    OVER_BUDGET: "The stock costs {0}, over the budget of {1}.", "Le stock coûte {0}, plus que le budget de {1}.";
    ABOVE: "{0} is {1}, above the limit of {2}.", "{0} : {1}, au-dessus de la limite de {2}.";
    BELOW: "{0} is {1}, below the target of {2}.", "{0} : {1}, sous l'objectif de {2}.";
}
