//! Values that are valid, and probably a slip: far off their column, or the zero of a look-up that found nothing.

use super::field::Measure;
use super::rules::DOUBTFUL_VALUE;
use super::scan::{Scan, plain_text};
use super::values::{Raw, Values};
use crate::finding::Findings;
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
    FAR_OFF: "{0} is {1} times off the middle of its column. If it is in another unit, type that unit after it or convert it.",
        "{0} s'écarte de {1} fois du milieu de sa colonne. S'il est dans une autre unité, saisissez-la à sa suite ou convertissez-le.";
    NOT_FOUND: "This look-up found nothing, and falls back to zero for “{0}”. Add the item to the list that it reads, or type the value.",
        "Cette recherche n'a rien trouvé, et se rabat sur zéro pour « {0} ». Ajoutez l'article à la liste qu'elle lit, ou saisissez la valeur.";
}
