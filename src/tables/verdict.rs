//! Targets, and the verdict on them.

use super::common::YES_OR_NO;
use super::results::{Computed, Input, Prominence, Results, every, number_of};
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
        let is_met = if goal.is_ceiling { value <= target } else { value >= target };
        if !is_met {
            let [value, target] = [value, target].map(|number| figure(lang, number, Shown::Percent));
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

rules! {
    MISSED_TARGET "missed-target" Warning {
        title: "Target missed", "Objectif non atteint";
        about: "The result is on the wrong side of its target, or the cost is over the budget. For a stock, optimize finds the cheapest that meets it.",
            "Le résultat est du mauvais côté de son objectif, ou le coût dépasse le budget. Pour un stock, optimize trouve le moins cher qui l'atteint.";
        example: "An availability of 96.2 % against a target of 97 %.", "Une disponibilité de 96,2 % pour un objectif de 97 %.";
    }
}

phrases! {
    ABOVE: "{0} is {1}, above the limit of {2}.", "{0} : {1}, au-dessus de la limite de {2}.";
    BELOW: "{0} is {1}, below the target of {2}.", "{0} : {1}, sous l'objectif de {2}.";
}
