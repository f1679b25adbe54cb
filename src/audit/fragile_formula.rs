//! Result cells that are right today, and likely to go wrong with the next edit.

use super::agreement::Usual;
use super::judge::Judged;
use super::known::Known;
use super::meanings::OTHER_RESULT;
use super::mistakes::WRONG_ROW;
use super::repairs::{Mend, typed_numbers};
use super::series::Series;
use super::{State, WRONG_VALUE};
use crate::finding::{Findings, rules};
use crate::recognise::{Parameter, Source};
use crate::sheet::Workbook;
use crate::sheet::formula::{self, Evaluator, Group};
use crate::wording::{Shown, figure, phrases, say};

pub fn check(known: &Known, series: &[Series], judged: &mut [Judged], mends: &mut Vec<Mend>, findings: &mut Findings) {
    for cells in judged.chunk_by_mut(|one, other| one.series == other.series) {
        let (series, count, lang) = (&series[cells[0].series], cells.len(), findings.lang);
        let is_sound =
            |cell: &Judged| cell.flaw.is_none() && matches!(cell.state, State::Pasted | State::Live | State::Inexact);
        if !cells.iter().any(is_sound) {
            continue;
        }
        let usual = Usual::of(known, &series.places).filter(|_| series.formula.by_item.is_empty());
        let (formulas, mut of_usual) = (cells.iter().filter(|cell| cell.is_formula).count(), None);
        for cell in cells.iter_mut().filter(|cell| is_sound(cell)) {
            let is_usual = usual.as_ref().is_some_and(|usual| usual.holds_at(cell.index));
            let typed = || typed_parameter(known.book, series, cell);
            if cell.state == State::Pasted {
                if 2 * formulas > count {
                    findings.add(&CONSTANT, cell.place, say!(lang, IS_CONSTANT));
                }
            } else if let Some((parameter, value)) =
                if is_usual { *of_usual.get_or_insert_with(typed) } else { typed() }
            {
                cell.state = State::Inexact;
                let message =
                    say!(lang, IS_TYPED, parameter.values.field.heading.of(lang), figure(lang, value, Shown::Plain));
                findings.add(&TYPED_PARAMETER, cell.place, message);
            } else if let Some(usual) = usual.as_ref().filter(|_| !is_usual) {
                report_unlike(known, usual, cell, mends, findings);
            } else if !is_usual && is_filtered(known, series, cell) {
                findings.add(&OTHER_RESULT, cell.place, say!(lang, FILTERED));
            }
        }
    }
}

fn is_filtered(known: &Known, series: &Series, cell: &Judged) -> bool {
    let is_subtotal = known
        .book
        .cell(cell.place)
        .and_then(|cell| cell.formula.as_deref())
        .is_some_and(|text| text.contains("SUBTOTAL("));
    is_subtotal
        && cell.state == State::Inexact
        && !known.book.sheets[series.table.reading.outline().sheet].hidden_rows.is_empty()
}

/// The column's own formula on another item's cells is a fault, even while those cells hold the same values.
fn report_unlike(known: &Known, usual: &Usual, cell: &mut Judged, mends: &mut Vec<Mend>, findings: &mut Findings) {
    let lang = findings.lang;
    match usual.slip(known, cell.place, lang).filter(|why| why.cause == &WRONG_ROW) {
        Some(why) => {
            cell.state = State::Mended;
            mends.push(usual.mend(cell.place));
            let finding = findings.add(
                &WRONG_VALUE,
                cell.place,
                say!(lang, RIGHT_BY_CHANCE, why.cause.brief.of(lang), why.detail),
            );
            (finding.cause, finding.found, finding.expected) = (Some(why.cause), cell.found, Some(cell.expected));
        }
        None => _ = findings.add(&INCONSISTENT, cell.place, say!(lang, IS_UNLIKE, usual.origin)),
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
        about: "A formula is not built like the rest of its column. It gives the right value today, or the difference may be meant.", "Une formule n'est pas construite comme le reste de sa colonne. Elle donne la bonne valeur aujourd'hui, ou la différence est peut-être voulue.";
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
    FILTERED: "This subtotal counts only the rows that are shown, and is right for them. Our total counts every row.", "Ce sous-total ne compte que les lignes affichées, et il est juste pour elles. Notre total compte toutes les lignes.";
}
