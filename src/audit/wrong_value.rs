//! `wrong-value`: one error for each fault, at its own cell, with its cause and its consequences.

use std::collections::{BTreeMap, HashMap};

use super::agreement::Odd;
use super::declared::{Declared, Point};
use super::effect::{Effect, Effects};
use super::judge::{Flaw, Judged, StandIns};
use super::known::Known;
use super::meanings::OTHER_RESULT;
use super::mistakes::{self, Catalogue, Why};
use super::proof::{Proof, Prover};
use super::repairs::Mend;
use super::series::Series;
use super::{Audit, State};
use crate::finding::{Finding, Findings, Severity, rules};
use crate::recognise::plain_text;
use crate::recognise::rules::ASSUMED_UNIT;
use crate::sheet::formula::{Evaluator, Expr, Span};
use crate::sheet::{Area, Place, Value};
use crate::tables::Table;
use crate::wording::{Lang, QUOTED, Shown, figure, phrases, say, shortened};

/// The errors of a series past so many are given without their effect on the totals.
const MOST_EFFECTS: usize = 200;

pub struct Reporter<'a> {
    pub audit: &'a Audit<'a>,
    pub known: &'a Known<'a>,
    pub series: &'a [Series<'a>],
    pub declared: &'a Declared<'a>,
    pub effects: Effects<'a>,
    pub catalogues: HashMap<usize, (Expr, Catalogue)>,
    /// Each root's finding, by its index.
    pub roots: BTreeMap<Place, usize>,
    pub mends: &'a mut Vec<Mend>,
}

/// A cell that is no result of ours, and is unlike its column or one slip from being right. Returns its finding.
pub fn report_odd(known: &Known, odd: &Odd, findings: &mut Findings) -> Option<usize> {
    let (lang, why) = (findings.lang, odd.why.as_ref()?);
    let [found, expected] = match (odd.found.number(), odd.expected.number()) {
        (Some(found), Some(expected)) => apart(lang, [found, expected], Shown::Amount),
        _ => [&odd.found, &odd.expected].map(|value| {
            value.number().map_or_else(
                || say!(lang, QUOTED, shortened(&plain_text(value))),
                |number| figure(lang, number, Shown::Amount),
            )
        }),
    };
    let name = known
        .label(odd.place)
        .map_or(say!(lang, THIS_CELL), |label| say!(lang, QUOTED, shortened(label.trim_end_matches([' ', ':']))));
    let message = match odd.mend {
        Some(_) => sentence(lang, &name, &found, &expected, why) + FIX.of(lang),
        None => say!(lang, CANNOT_BE_RIGHT, name, why.cause.brief.of(lang), why.detail),
    };
    let finding = findings.add(&WRONG_VALUE, odd.place, message);
    (finding.cause, finding.found, finding.expected) = (Some(why.cause), odd.found.number(), odd.expected.number());
    Some(findings.list.len() - 1)
}

/// Inputs that are formulas, and show another value than they give. The results use what they give.
pub fn stale_inputs(audit: &Audit, tables: &[Table], findings: &mut Findings) -> BTreeMap<Place, usize> {
    let (evaluator, mut roots) = (Evaluator::recalculating(audit.book), BTreeMap::new());
    let mut cells = audit.book.sheets.iter().flat_map(|sheet| sheet.cells.iter());
    let may_be_stale = audit.book.may_be_stale() && cells.any(|(_, cell)| cell.formula.is_some());
    for (place, values, _) in tables.iter().filter(|_| may_be_stale).flat_map(|table| table.reading.input_cells()) {
        let saved = audit.book.cell(place).filter(|cell| cell.formula.is_some()).and_then(|cell| cell.value.number());
        let Some((saved, now)) = saved.and_then(|saved| Some((saved, evaluator.value(place).ok()?.number()?))) else {
            continue;
        };
        if (saved - now).abs() > 1e-9 * now.abs()
            && !findings
                .list
                .iter()
                .rev()
                .take(50)
                .any(|finding| finding.place == Some(place) && finding.rule.name == WRONG_VALUE.name)
        {
            roots.insert(place, findings.list.len());
            let message = sentence(
                findings.lang,
                values.field.heading.of(findings.lang),
                &figure(findings.lang, saved, Shown::Plain),
                &figure(findings.lang, now, Shown::Plain),
                &Why::new(&mistakes::STALE, ""),
            );
            let finding = findings.add(&WRONG_VALUE, place, message + RECALCULATE.of(findings.lang));
            (finding.cause, finding.found, finding.expected) = (Some(&mistakes::STALE), Some(saved), Some(now));
        }
    }
    roots
}

fn sentence(lang: Lang, heading: &str, found: &str, expected: &str, why: &Why) -> String {
    let detail = if why.detail.is_empty() { String::new() } else { format!(" ({})", why.detail) };
    say!(lang, IS_AND_SHOULD_BE, heading, found, expected, why.cause.brief.of(lang), detail)
}

/// Two figures in their usual form, or with more digits if that would show them equal.
fn apart(lang: Lang, values: [f64; 2], shown: Shown) -> [String; 2] {
    let usual = values.map(|value| figure(lang, value, shown));
    if usual[0] == usual[1] { values.map(|value| figure(lang, value, Shown::Plain)) } else { usual }
}

/// Within 2 % of the distance to 0 or 1, as A^n is for n units in series.
fn approximation(series: &Series, cell: &Judged) -> Option<Why> {
    let Some(Flaw::Formula(Some(gives))) = cell.flaw else { return None };
    let is_close = (gives - cell.expected).abs() < 0.02 * cell.expected.min(1.0 - cell.expected);
    (series.field.measure.is_probability() && is_close).then(|| Why::new(&mistakes::APPROXIMATION, ""))
}

impl<'a> Reporter<'a> {
    /// `right` holds the right value of every result, and `evaluator` reads it.
    pub fn faults(&mut self, judged: &mut [Judged], right: (&'a StandIns, &'a Evaluator<'a>), findings: &mut Findings) {
        let is_flawed = |cell: &Judged| !matches!(cell.flaw, None | Some(Flaw::Text));
        // A subtotal has no stand-in, so the total that reads a wrong one can only follow it.
        let is_of_a_section = |cell: &Judged| self.series[cell.series].section.is_some();
        let subtotals: Vec<Place> =
            judged.iter().filter(|cell| is_flawed(cell) && is_of_a_section(cell)).map(|cell| cell.place).collect();
        for cell in judged
            .iter_mut()
            .filter(|cell| is_flawed(cell) && !is_of_a_section(cell) && self.series[cell.series].is_total())
        {
            let read = self.known.evaluator.precedents_at(cell.place);
            if subtotals.iter().any(|subtotal| read.contains(&(subtotal.sheet, Area::cell(subtotal.at)))) {
                (cell.state, cell.flaw, cell.is_off) = (State::Unjudged, None, true);
            }
        }
        for cells in
            judged.chunk_by_mut(|one, other| one.series == other.series).filter(|cells| cells.iter().any(is_flawed))
        {
            let (series, lang) = (&self.series[cells[0].series], findings.lang);
            let prover = Prover::new(self.known, self.declared, right, series, cells, lang);
            let among_formulas = 2 * cells.iter().filter(|cell| cell.is_formula).count() > cells.len();
            // Values that are all wrong may allow for whatever the table is asked about.
            let is_asked = |finding: &Finding| finding.question.is_some() && finding.table == Some(series.table.id);
            let may_be_meant = cells.len() > 2
                && cells.iter().all(|cell| !cell.is_formula && is_flawed(cell))
                && findings.list.iter().any(is_asked);
            // A column that converts a unit which we only assumed may know better.
            let doubts_a_unit = cells.iter().all(is_flawed)
                && findings.list.iter().any(|finding| is_asked(finding) && finding.rule.name == ASSUMED_UNIT.name);
            let mut said = Vec::new();
            for (rank, cell) in cells.iter_mut().filter(|cell| is_flawed(cell)).enumerate() {
                let proof = match cell.flaw {
                    Some(Flaw::Stale) => Proof::Fault { place: cell.place, why: None, mend: None, expected: None },
                    _ => prover.proof(cell),
                };
                let proof =
                    if may_be_meant && matches!(proof, Proof::Fault { .. }) { Proof::Unexplained } else { proof };
                let reported = match proof {
                    Proof::Fault { why: Some(why), .. } if doubts_a_unit && why.cause == &mistakes::UNITS_MIXED => {
                        Err(Proof::Unexplained)
                    }
                    proof => self.report(cell, &prover, proof, (among_formulas, rank < MOST_EFFECTS), findings),
                };
                let Err(doubt) = reported else { continue };
                (cell.flaw, cell.is_off) = (None, false);
                cell.state = if matches!(doubt, Proof::Other(_)) { State::Inexact } else { State::Unjudged };
                if !said.contains(&std::mem::discriminant(&doubt)) {
                    said.push(std::mem::discriminant(&doubt));
                    self.remark(cell, &doubt, findings);
                }
            }
        }
    }

    /// Says, once for a series, why a value that is not ours is no error.
    fn remark(&self, cell: &Judged, doubt: &Proof, findings: &mut Findings) {
        let (series, lang) = (&self.series[cell.series], findings.lang);
        let [found, ours] = apart(lang, [cell.found.unwrap_or_default(), cell.expected], series.field.shown);
        let (name, is_elsewhere) =
            (series.field.heading.of(lang), cell.place.sheet != series.table.reading.outline().sheet);
        let finding = match doubt {
            Proof::Other(what) => findings.add(&OTHER_RESULT, cell.place, say!(lang, IS_ANOTHER, name, what, ours)),
            Proof::Unmodelled(read) => {
                let address = format!("{}!{}", self.audit.book.sheets[read.sheet].name, read.at);
                let read = self
                    .known
                    .label(*read)
                    .map_or(address.clone(), |label| format!("{} ({address})", say!(lang, QUOTED, shortened(label))));
                findings.add(&NOT_PROVEN, cell.place, say!(lang, READS_UNMODELLED, name, found, ours, read))
            }
            _ => findings.add(&NOT_PROVEN, cell.place, say!(lang, DIFFERS, name, found, ours)),
        };
        if is_elsewhere {
            finding.severity = Severity::Note;
        }
    }

    fn report_helper(
        &mut self,
        place: Place,
        why: Option<Why>,
        mend: Mend,
        expected: Option<f64>,
        findings: &mut Findings,
    ) {
        if !self.roots.contains_key(&place) {
            let (found, expected) =
                (self.known.evaluator.formula(place).unwrap_or_default(), expected.map_or(Value::Empty, Value::from));
            let odd = Odd {
                place,
                found,
                expected,
                why: why.or(Some(Why::new(&mistakes::UNEXPLAINED, ""))),
                mend: Some(mend),
            };
            self.roots.extend(report_odd(self.known, &odd, findings).map(|finding| (place, finding)));
            self.mends.extend(odd.mend);
        }
    }

    /// Gives `proof` back if it makes no error.
    fn report(
        &mut self,
        cell: &mut Judged,
        prover: &Prover,
        proof: Proof,
        (among_formulas, gives_effect): (bool, bool),
        findings: &mut Findings,
    ) -> Result<(), Proof> {
        let (series, lang) = (&self.series[cell.series], findings.lang);
        let is_filled = series.added.is_some()
            || self.audit.marks.iter().any(|mark| mark.sheet == cell.place.sheet && mark.area.contains(cell.place.at));
        let is_shown = |why: &Why| {
            use mistakes::{
                CALENDAR, OLD_PARAMETER, SHORT_RANGE, SLIPPED_ANCHOR, WRONG_CELL, WRONG_OPERATOR, WRONG_ROW,
            };
            [&SLIPPED_ANCHOR, &WRONG_ROW, &SHORT_RANGE, &OLD_PARAMETER, &WRONG_CELL, &WRONG_OPERATOR, &CALENDAR]
                .contains(&why.cause)
                || !gives_effect
        };
        let mut usual_mistake = |cell: &Judged| {
            let why = self.usual_mistake(cell, lang)?;
            (!why.input.is_some_and(|key| cell.is_formula && gives_effect && prover.reads(cell, key))).then_some(why)
        };
        let (why, mend, is_ours) = match proof {
            Proof::Fault { place, why, mend: Some(mend), expected }
                if place != cell.place && why.as_ref().is_none_or(|why| why.cause != &mistakes::CALENDAR) =>
            {
                self.report_helper(place, why, mend, expected, findings);
                (cell.state, cell.is_off) = (State::Mended, true);
                return Ok(());
            }
            Proof::Fault { place, why, mend, expected: Some(expected) } if place == cell.place => {
                cell.expected = expected;
                (why, mend, false)
            }
            Proof::Fault { why, mend, .. } => {
                // By chance, another operator may make up for an input that is not read at all.
                let is_of_an_operator =
                    gives_effect && why.as_ref().is_some_and(|why| why.cause == &mistakes::WRONG_OPERATOR);
                let left_out =
                    is_of_an_operator.then(|| usual_mistake(cell)).flatten().filter(|why| why.input.is_some());
                let mend = mend.filter(|_| left_out.is_none());
                let shown = left_out.or(why.clone().filter(is_shown));
                let usual = shown.or_else(|| usual_mistake(cell)).or(why.filter(|_| cell.is_formula));
                (
                    usual.or_else(|| {
                        mend.as_ref().filter(|_| cell.is_formula).map(|_| Why::new(&mistakes::ODD_HELPER, ""))
                    }),
                    mend,
                    true,
                )
            }
            Proof::Other(_) | Proof::Unmodelled(_) if !is_filled => return Err(proof),
            _ => {
                let gives = if let Some(Flaw::Formula(gives)) = cell.flaw { gives } else { cell.found };
                let is_impossible =
                    gives.is_none_or(|value| series.field.measure.is_probability() && !(0.0..=1.0).contains(&value));
                match usual_mistake(cell).or_else(|| approximation(series, cell)) {
                    None if !is_impossible && !is_filled => return Err(proof),
                    why => (why, None, true),
                }
            }
        };
        if self.audit.is_refreshing
            && is_filled
            && cell.is_formula
            && why.as_ref().is_some_and(|why| [&mistakes::SHORT_RANGE, &mistakes::UNITS_MIXED].contains(&why.cause))
        {
            // Rows were added to a table that we annotated, or a heading was given another unit.
            (cell.state, cell.flaw, cell.is_off) = (State::Ours, None, false);
            return Ok(());
        }
        let is_typed_over = among_formulas && !cell.is_formula;
        let why = match (cell.flaw, why) {
            (Some(Flaw::Stale), _) => Why::new(&mistakes::STALE, ""),
            (_, why) if is_typed_over => Why::new(
                &mistakes::TYPED_OVER,
                why.filter(|_| series.field.measure.is_probability()).map_or("", |why| why.cause.brief.of(lang)),
            ),
            (_, why) => why.unwrap_or(Why::new(&mistakes::UNEXPLAINED, "")),
        };
        // A wrong formula may have kept a right value, until the next recalculation.
        let found = match cell.flaw {
            Some(Flaw::Formula(gives)) if !cell.is_off => gives,
            _ => cell.found,
        };
        let [found_text, expected_text] = match found {
            Some(found) => apart(lang, [found, cell.expected], series.field.shown),
            None => {
                let shown = Evaluator::trusting(self.audit.book)
                    .value(cell.place)
                    .map(|value| shortened(&plain_text(&value)))
                    .unwrap_or_default();
                [say!(lang, QUOTED, shown), figure(lang, cell.expected, series.field.shown)]
            }
        };
        let own_part = if let Some(Flaw::Formula(gives)) = cell.flaw { gives } else { found };
        let effect = own_part
            .filter(|_| is_ours && gives_effect)
            .map_or(Effect::default(), |value| self.effects.of(series, cell.index, value));
        let mut message = if effect.flips_verdict { say!(lang, FLIPS_ALONE) } else { String::new() };
        message += &sentence(lang, series.field.heading.of(lang), &found_text, &expected_text, &why);
        if let Some((total, value, right)) = effect
            .total
            .and_then(|(total, value)| Some((total, value, total.value.number().filter(|right| *right != value)?)))
        {
            let [value, right] = apart(lang, [value, right], total.field.shown);
            message += &say!(lang, EFFECT, total.field.heading.of(lang), value, right);
        }
        message += match () {
            _ if why.cause == &mistakes::STALE => RECALCULATE,

            _ => FIX,
        }
        .of(lang);
        self.roots.insert(cell.place, findings.list.len());
        let scale = series.scale(cell.index);
        let finding = findings.add(&WRONG_VALUE, cell.place, message);
        (finding.cause, finding.found, finding.expected) =
            (Some(why.cause), found.map(|found| scale.number(found)), Some(scale.number(cell.expected)));
        if [&mistakes::CALENDAR, &mistakes::APPROXIMATION, &mistakes::POISSON_FOR_LUMPY].contains(&why.cause) {
            (finding.severity, cell.state) = (Severity::Warning, State::Inexact);
        } else if let Some(mend) = mend.filter(|_| series.added.is_none()) {
            self.mends.push(mend);
            cell.state = if is_ours { State::Mended } else { State::Inexact };
        } else if !is_ours {
            cell.state = State::Inexact;
        }
        Ok(())
    }

    fn usual_mistake(&mut self, cell: &Judged, lang: Lang) -> Option<Why> {
        let (series, declared) = (&self.series[cell.series], self.declared);
        let scale = series.scale(cell.index);
        let (value, readings): (f64, &[bool]) = match cell.flaw? {
            Flaw::Formula(gives) => (gives?, &[false]),
            Flaw::Constant => (cell.found?, &[false, true]),
            _ => return None,
        };
        // Among a hundred mistakes, some will match a value of one or two digits by chance.
        let step = cell.precision.map_or(0.0, |precision| precision.step(scale.number(value)));
        if step > 0.05 * (scale.number(value) - scale.number(cell.expected)).abs() {
            return None;
        }
        let fits = |other: f64| {
            series.agree(other, value)
                || cell.precision.is_some_and(|precision| precision.explains(scale.number(value), scale.number(other)))
        };
        let right = declared.spelt_out(series.formula.of(cell.index)?, cell.index);
        // Each mistake would go through the whole of a list of records again.
        if right.variables().iter().any(|variable| variable.span == Span::All && variable.table != series.table.id) {
            return None;
        }
        if self.catalogues.get(&cell.series).is_none_or(|(known, _)| *known != right) {
            self.catalogues.insert(cell.series, (right.clone(), Catalogue::of(declared, series, &right, lang)));
        }
        let (_, catalogue) = self.catalogues.get_mut(&cell.series)?;
        let point = |as_shown| Point { item: cell.index, as_shown, last_digits: None, section: series.section.clone() };
        readings
            .iter()
            .find_map(|&as_shown| catalogue.explain(declared, series, &point(as_shown), !cell.is_formula, &fits))
    }
}

rules! {
    WRONG_VALUE "wrong-value" Error {
        title: "Wrong result", "Résultat faux";
        about: "A result that the sheet holds differs from the one computed from its inputs. One fault is one error, at its own cell: cells that are right given the wrong ones they read are its consequences. A pasted value is judged at the precision that its column carries, and a formula may round. A formula that reads another item's row is an error even while it gives the right value. A formula is only an error with proof: a slip from its column, one edit that mends it, or a usual mistake that gives its value. --fix mends it in the output copy.",
            "Un résultat de la feuille diffère de celui calculé à partir de ses données. Une faute donne une erreur, à sa propre cellule : les cellules justes au vu des cellules fausses qu'elles lisent en sont les conséquences. Une valeur collée est jugée à la précision de sa colonne, et une formule peut arrondir. Une formule qui lit la ligne d'un autre article est une erreur même si elle donne la bonne valeur. Une formule n'est une erreur qu'avec une preuve : un écart à sa colonne, une retouche qui la corrige, ou une erreur courante qui donne sa valeur. --fix la corrige dans la copie produite.";
        example: "=POISSON(F7,$C$3*B7*E7/C7,FALSE) gives 0.367879, and 1-p is 0.735759.", "=LOI.POISSON(F7;$C$3*B7*E7/C7;FAUX) donne 0,367879, et 1-p vaut 0,735759.";
    }
    NOT_PROVEN "unexplained-difference" Warning {
        title: "Result differs, with no proof of a fault", "Résultat différent, sans preuve d'une faute";
        about: "A result is not ours, but its formula reads an input that we do not model, or follows a model that we do not know. It is listed as not checked, and --fix leaves it alone. It is a note on another sheet.",
            "Un résultat n'est pas le nôtre, mais sa formule lit une donnée que nous ne modélisons pas, ou suit un modèle inconnu. Il est listé comme non vérifié, et --fix n'y touche pas. C'est une note sur une autre feuille.";
        example: "A column of 1-p whose mean is multiplied by a climate factor.", "Une colonne de 1-p dont la moyenne est multipliée par un facteur de climat.";
    }
    TEXT_RESULT "text-result" Warning {
        title: "Result stored as text", "Résultat stocké en texte";
        about: "A result is right, but stored as text, which SUM and PRODUCT skip. It is a wrong-value error once a total does skip it.",
            "Un résultat est juste, mais stocké en texte, que SOMME et PRODUIT ignorent. C'est une erreur wrong-value dès qu'un total l'ignore.";
        example: "'200 in the cost column.", "'200 dans la colonne des coûts.";
    }
}

phrases! {
    IS_AND_SHOULD_BE: "{0} is {1}, and should be {2}: {3}{4}.", "{0} vaut {1} au lieu de {2} : {3}{4}.";
    EFFECT: " On its own, it makes the total “{0}” {1} instead of {2}.", " À elle seule, cette faute porte le total « {0} » à {1} au lieu de {2}.";
    FLIPS_ALONE: "This reverses the verdict on the target. ", "Cela inverse le verdict sur l'objectif. ";
    FIX: " Correct it, or pass --fix.", " Corrigez-la, ou passez --fix.";
    RECALCULATE: " Recalculate the workbook (F9), and save it.", " Recalculez le classeur (F9), et enregistrez-le.";
    THIS_CELL: "This cell", "Cette cellule";
    IS_ANOTHER: "This is not our “{0}” ({2}), but {1}. It is checked as that.", "Ce n'est pas notre « {0} » ({2}), mais {1}. C'est à ce titre que la valeur est vérifiée.";
    READS_UNMODELLED: "“{0}” is {1} here and {2} from the inputs that were read. This formula also reads {3}, so only its agreement with its column, its ranges and its units are checked.",
        "« {0} » vaut {1} ici et {2} d'après les données lues. Cette formule lit aussi {3} : seuls son accord avec sa colonne, ses plages et ses unités sont vérifiés.";
    DIFFERS: "“{0}” is {1} here and {2} from the inputs. No slip and no known model explains the difference, so check it by hand.",
        "« {0} » vaut {1} ici et {2} d'après les données. Aucune faute ni aucun modèle connu n'explique l'écart : vérifiez-le à la main.";
    CANNOT_BE_RIGHT: "{0} has no value: {1} ({2}). Correct it.", "{0} n'a pas de valeur : {1} ({2}). Corrigez-la.";
}
