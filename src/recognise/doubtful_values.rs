//! Values that are valid, and probably a slip: far off their column, or the zero of a look-up that found nothing.

use super::field::Measure;
use super::rules::DOUBTFUL_VALUE;
use super::scan::{Scan, plain_text};
use super::values::{Raw, Values};
use super::words::{is_placeholder, says_unknown};
use crate::finding::{Findings, Severity};
use crate::sheet::formula::{self, Expr};
use crate::sheet::{Place, Value};
use crate::wording::{Shown, figure, phrases, say, shortened};

/// A value a thousand times off is at least this far from the middle of a column, and this far from its nearest neighbour.
const FROM_THE_MIDDLE: f64 = 200.0;
const FROM_THE_NEXT: f64 = 50.0;

pub fn far_off(values: &Values, cells: &[Raw], sheet: usize, findings: &mut Findings) {
    let numbers = values.all.iter().enumerate().filter_map(|(index, value)| Some((value.number()?, index)));
    let mut sorted: Vec<(f64, usize)> = numbers.filter(|(number, _)| *number > 0.0).collect();
    sorted.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    let (count, few) = (sorted.len(), sorted.len() / 4);
    let Some(&(middle, _)) = sorted.get(count / 2) else { return };
    let is_gap = |cut: &usize| sorted[*cut].0 > FROM_THE_NEXT * sorted[cut - 1].0;
    let low = (1..=few).rev().find(is_gap).map_or(&[][..], |cut| &sorted[..cut]);
    let high = (count - few..count).find(is_gap).map_or(&[][..], |cut| &sorted[cut..]);
    for &(number, index) in low.iter().chain(high) {
        let ratio = (number / middle).max(middle / number);
        if ratio > FROM_THE_MIDDLE {
            let (lang, raw) = (findings.lang, &cells[index]);
            let message =
                say!(lang, FAR_OFF, shortened(&plain_text(&raw.value)), figure(lang, ratio.round(), Shown::Amount));
            let finding = findings.add(&DOUBTFUL_VALUE, Place { sheet, at: raw.at }, message);
            // A washer and an engine are that far apart in price.
            if values.field.measure != Measure::Money {
                finding.ask();
            }
        }
    }
}

/// Says what the cells with no value stand for, and asks where one says that its value is not known.
pub fn stand_ins(values: &Values, cells: &[Raw], sheet: usize, findings: &mut Findings) {
    let (Some(usual), lang) = (values.field.if_empty, findings.lang) else { return };
    let (name, usual) = (values.field.name(lang), figure(lang, usual, values.field.shown));
    let (unknown, empty): (Vec<&Raw>, Vec<&Raw>) = cells
        .iter()
        .filter(|raw| {
            raw.not_evaluated.is_none() && (raw.value.is_blank() || raw.value.text().is_some_and(is_placeholder))
        })
        .partition(|raw| raw.value.text().is_some_and(says_unknown));
    for raw in unknown {
        let message = say!(lang, NOT_KNOWN, name, shortened(&plain_text(&raw.value)), usual);
        findings.add(&DOUBTFUL_VALUE, Place { sheet, at: raw.at }, message).ask();
    }
    if let Some(first) = empty.first() {
        let message = say!(lang, LEFT_EMPTY, name, usual, empty.len());
        findings.add(&DOUBTFUL_VALUE, Place { sheet, at: first.at }, message).severity = Severity::Note;
    }
}

pub fn failed_look_ups(scan: &Scan, values: &Values, cells: &[Raw], sheet: usize, findings: &mut Findings) {
    for raw in cells.iter().filter(|raw| raw.value == Value::Number(0.0)) {
        let place = Place { sheet, at: raw.at };
        let text = scan.book.cell(place).and_then(|cell| cell.formula.as_deref());
        let Some(text) = text.filter(|text| ["LOOKUP(", "MATCH("].iter().any(|name| text.contains(name))) else {
            continue;
        };
        let mut has_failed = false;
        formula::parse(text).iter().for_each(|expr| {
            expr.walk(&mut |node| match node {
                Expr::Call(name, arguments) if name.ends_with("LOOKUP") || name.ends_with("MATCH") => {
                    // Its fourth argument is what XLOOKUP falls back to.
                    let bare =
                        Expr::call(name, &arguments[..arguments.len().min(if name == "XLOOKUP" { 3 } else { 9 })]);
                    has_failed |= matches!(scan.evaluator.expression(&bare, place, &|_| None), Ok(Value::Error(_)));
                }
                _ => {}
            })
        });
        if has_failed {
            findings
                .add(&DOUBTFUL_VALUE, place, say!(findings.lang, NOT_FOUND, values.field.name(findings.lang)))
                .ask();
        }
    }
}

phrases! {
    NOT_KNOWN: "“{0}” is “{1}” here, and is taken as {2}. Type its value, or confirm.", "« {0} » vaut « {1} » ici, et est pris égal à {2}. Saisissez sa valeur, ou confirmez.";
    LEFT_EMPTY: "“{0}” is taken as {1} where it has no value. Rows: {2}.", "« {0} » est pris égal à {1} là où il n'a pas de valeur. Lignes : {2}.";
    FAR_OFF: "{0} is {1} times off the middle of its column. If it is in another unit, type that unit after it or convert it.",
        "{0} s'écarte de {1} fois du milieu de sa colonne. S'il est dans une autre unité, saisissez-la à sa suite ou convertissez-le.";
    NOT_FOUND: "This look-up found nothing, and falls back to zero for “{0}”. Add the item to the list that it reads, or type the value.",
        "Cette recherche n'a rien trouvé, et se rabat sur zéro pour « {0} ». Ajoutez l'article à la liste qu'elle lit, ou saisissez la valeur.";
}
