//! What the sheet says of its target, against what is so.

use super::effect::Effects;
use super::judge::Judged;
use super::known::Known;
use super::repairs::typed_numbers;
use super::series::Series;
use super::{State, WRONG_VALUE};
use crate::finding::{Findings, rules};
use crate::sheet::{Place, Value};
use crate::tables::{TARGET_MET, Table};
use crate::wording::{NO, YES, phrases, say};

/// A verdict of the user's that belies numbers which are all right.
pub fn check_stated(known: &Known, series: &[Series], judged: &mut [Judged], findings: &mut Findings) {
    for cell in judged.iter_mut().filter(|cell| cell.state == State::Unjudged) {
        if let (Some(found), Value::Bool(is_met)) = (cell.found, &series[cell.series].expected[cell.index])
            && (found == 1.0) != *is_met
            && !has_own_terms(known, cell.place)
        {
            let [said, right] = [!is_met, *is_met].map(|yes| (if yes { YES } else { NO }).of(findings.lang));
            findings.add(&WRONG_VALUE, cell.place, say!(findings.lang, WRONG_VERDICT, said, right));
            cell.state = State::Wrong;
        }
    }
}

/// A verdict may rest on a limit that we do not know.
fn has_own_terms(known: &Known, place: Place) -> bool {
    known
        .parsed(place)
        .is_some_and(|expr| !typed_numbers(&expr).is_empty() || !known.trace(&expr, place).unmodelled.is_empty())
}

/// Whether the sheet's wrong numbers put its total on the other side of the target.
pub fn check_implied(effects: &Effects, table: Table, findings: &mut Findings) {
    let Some(&Value::Bool(is_met)) = table.results.total(TARGET_MET.key).map(|total| &total.value) else { return };
    if effects.shown_verdict(table) == Some(Value::Bool(!is_met)) {
        let target =
            table.reading.inputs.parameters.iter().find(|parameter| parameter.values.field.measure.is_probability());
        let place = target.and_then(|target| target.source.place()).unwrap_or(table.reading.origin(""));
        findings.add(&VERDICT_FLIPS, place, say!(findings.lang, if is_met { IN_FACT_MET } else { IN_FACT_MISSED }));
    }
}

rules! {
    VERDICT_FLIPS "verdict-flips" Warning {
        title: "The verdict is reversed", "Le verdict est inversé";
        about: "The sheet's wrong numbers put the total on the other side of its target. This finding always comes first.",
            "Les nombres faux de la feuille placent le total de l'autre côté de son objectif. Ce constat vient toujours en premier.";
        example: "The sheet shows 97.2 % against a target of 97 %, and the true value is 96.4 %.", "La feuille affiche 97,2 % pour un objectif de 97 %, et la vraie valeur est 96,4 %.";
    }
}

phrases! {
    WRONG_VERDICT: "This verdict says {0}, and the right one is {1}. Correct it, or pass --fix.", "Ce verdict dit {0}, et le bon est {1}. Corrigez-le, ou passez --fix.";
    IN_FACT_MET: "The verdict is reversed: the sheet's numbers miss the target, and the right ones meet it.",
        "Le verdict est inversé : les nombres de la feuille manquent l'objectif, et les nombres justes l'atteignent.";
    IN_FACT_MISSED: "The verdict is reversed: the sheet's numbers meet the target, and the right ones miss it.",
        "Le verdict est inversé : les nombres de la feuille atteignent l'objectif, et les nombres justes le manquent.";
}
