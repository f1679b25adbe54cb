//! Result cells that are right today, and likely to go wrong with the next edit.

use std::collections::HashMap;

use super::judge::Judged;
use super::repairs::{on_own_row, typed_numbers};
use super::series::Series;
use super::{State, WRONG_VALUE};
use crate::finding::{Findings, rules};
use crate::recognise::{Parameter, Source};
use crate::sheet::formula::{self, Evaluator, Expr, Group};
use crate::sheet::{At, Place, Workbook};
use crate::wording::{Shown, figure, phrases, say};

pub fn check(book: &Workbook, series: &[Series], judged: &mut [Judged], findings: &mut Findings) {
    for cells in judged.chunk_by_mut(|one, other| one.series == other.series) {
        let series = &series[cells[0].series];
        let text = |cell: &Judged| book.cell(cell.place)?.formula.as_deref().filter(|_| cell.state != State::Ours);
        let shapes: Vec<Option<String>> =
            cells.iter().map(|cell| Some(formula::shape(text(cell)?, cell.place.at))).collect();
        let mut counts: HashMap<&str, (usize, usize)> = HashMap::new();
        for (position, shape) in shapes.iter().enumerate() {
            shape.iter().for_each(|shape| counts.entry(shape).or_insert((0, position)).0 += 1);
        }
        let formulas = cells.iter().filter(|cell| cell.is_formula).count();
        let usual = counts
            .iter()
            .find(|(_, (count, _))| *count >= 2 && 2 * count > formulas && series.formula.by_item.is_empty());
        let usual = usual.map(|(shape, (_, position))| (*shape, cells[*position].place.at));
        let typed: HashMap<&str, Option<(&Parameter, f64)>> = counts
            .iter()
            .map(|(shape, (_, position))| (*shape, typed_parameter(book, series, &cells[*position])))
            .collect();
        let (count, lang) = (cells.len(), findings.lang);
        for (cell, shape) in cells.iter_mut().zip(&shapes).filter(|(cell, _)| cell.flaw.is_none()) {
            match (cell.state, shape.as_deref()) {
                (State::Pasted, _) if 2 * formulas > count => {
                    _ = findings.add(&CONSTANT, cell.place, say!(lang, IS_CONSTANT))
                }
                (State::Live | State::Inexact, Some(shape)) => {
                    if let Some((parameter, value)) = typed[shape] {
                        cell.state = State::Inexact;
                        let message = say!(
                            lang,
                            IS_TYPED,
                            parameter.values.field.heading.of(lang),
                            figure(lang, value, Shown::Plain)
                        );
                        findings.add(&TYPED_PARAMETER, cell.place, message);
                    } else if let Some((_, model)) = usual.filter(|(usual, _)| *usual != shape) {
                        report_unlike(book, series, cell, model, findings);
                    }
                }
                _ => {}
            }
        }
    }
}

/// The column's own formula on another item's cells is a fault, even while those cells hold the same values.
fn report_unlike(book: &Workbook, series: &Series, cell: &mut Judged, model: At, findings: &mut Findings) {
    let lang = findings.lang;
    let parsed = |at: At| formula::parse(book.cell(Place { at, ..cell.place })?.formula.as_deref()?).ok();
    let usual = parsed(model).map(|expr| formula::shape(&expr.to_string(), model));
    let is_usual = |mended: &Expr| Some(formula::shape(&mended.to_string(), cell.place.at)) == usual;
    let on_own_row = parsed(cell.place.at).and_then(|expr| on_own_row(book, series, cell.place, &expr, lang));
    match on_own_row.filter(|(mended, _)| is_usual(mended)) {
        Some((_, why)) => {
            cell.state = State::Wrong;
            let finding = findings.add(
                &WRONG_VALUE,
                cell.place,
                say!(lang, RIGHT_BY_CHANCE, why.cause.brief.of(lang), why.detail),
            );
            (finding.cause, finding.found, finding.expected) = (Some(why.cause), cell.found, Some(cell.expected));
        }
        None => _ = findings.add(&INCONSISTENT, cell.place, say!(lang, IS_UNLIKE, model)),
    }
}

/// A parameter that the declared formula reads, and whose value this one has typed in it instead.
fn typed_parameter<'a>(book: &Workbook, series: &Series<'a>, cell: &Judged) -> Option<(&'a Parameter, f64)> {
    let expr = formula::parse(book.cell(cell.place)?.formula.as_deref()?).ok()?;
    let (typed, declared) = (typed_numbers(&expr), series.formula.of(cell.index)?);
    let read = Evaluator::trusting(book).precedents(&expr, cell.place);
    series
        .table
        .reading
        .inputs
        .parameters
        .iter()
        .filter(|parameter| {
            declared
                .variables()
                .any(|variable| variable == series.table.variable(Group::Parameters, parameter.values.field))
        })
        .find_map(|parameter| {
            let own = parameter.displaced.as_deref().unwrap_or(parameter);
            let value = own.values.scale.number(own.value().number()?);
            let is_read = match &own.source {
                Source::Cell(place) => {
                    read.iter().any(|(sheet, area)| *sheet == place.sheet && area.contains(place.at))
                }
                source => matches!(source, Source::Name(_)),
            };
            (typed.contains(&value) && !is_read).then_some((parameter, value))
        })
}

rules! {
    INCONSISTENT "inconsistent-formula" Warning {
        title: "Formula unlike its neighbours", "Formule différente de ses voisines";
        about: "A formula gives the right value today, but is not built like the rest of its column.", "Une formule donne la bonne valeur aujourd'hui, mais n'est pas construite comme le reste de sa colonne.";
        example: "=I7*F7+0 in a column of =F6*I6.", "=I7*F7+0 dans une colonne de =F6*I6.";
    }
    CONSTANT "constant-among-formulas" Warning {
        title: "Constant among formulas", "Constante parmi des formules";
        about: "A typed value is right today, and will not follow its inputs. --relink replaces it.", "Une valeur saisie est juste aujourd'hui, et ne suivra pas ses données. --relink la remplace.";
        example: "200 typed in a column of =F7*I7.", "200 saisi dans une colonne de =F7*I7.";
    }
    TYPED_PARAMETER "typed-parameter" Warning {
        title: "Parameter typed inside a formula", "Paramètre saisi dans une formule";
        about: "A formula holds a parameter's value rather than a reference to its cell, so it will not follow a change.",
            "Une formule contient la valeur d'un paramètre au lieu d'une référence à sa cellule : elle ne suivra pas un changement.";
        example: "=POISSON(F6,100*B6*E6/C6,TRUE), with the fleet size of 100 in C3.", "=LOI.POISSON(F6;100*B6*E6/C6;VRAI), avec le nombre d'équipements 100 en C3.";
    }
}

phrases! {
    IS_UNLIKE: "This formula is right today, but unlike the others of its column. Compare it with {0}.", "Cette formule est juste aujourd'hui, mais différente des autres de sa colonne. Comparez-la à {0}.";
    RIGHT_BY_CHANCE: "This formula is right only by chance: {0} ({1}), whose values happen to give the same result. Correct it, or pass --fix.",
        "Cette formule n'est juste que par hasard : {0} ({1}), dont les valeurs donnent par chance le même résultat. Corrigez-la, ou passez --fix.";
    IS_CONSTANT: "This value is right today, but typed among formulas, so it will not follow its inputs. Pass --relink to replace it.",
        "Cette valeur est juste aujourd'hui, mais saisie parmi des formules : elle ne suivra pas ses données. Passez --relink pour la remplacer.";
    IS_TYPED: "“{0}” ({1}) is typed inside this formula, which will not follow a change. Refer to a cell instead.",
        "« {0} » ({1}) est saisi dans cette formule, qui ne suivra pas un changement. Faites plutôt référence à une cellule.";
}
