//! `wrong-value`: one error for each fault, at its own cell, with its cause and its consequences.

use std::collections::{BTreeMap, HashMap};

use super::consequences::{Link, Tracer};
use super::declared::{Declared, Point};
use super::effect::{Effect, Effects};
use super::judge::{Flaw, Judged, StandIns};
use super::mistakes::{self, Catalogue, Why};
use super::repairs::Mender;
use super::series::Series;
use super::{Audit, State, verdict};
use crate::finding::{Finding, Findings, Severity, rules};
use crate::recognise::{Cleaning, plain_text, rules::OPTION_USED};
use crate::sheet::formula::{Evaluator, Expr, Span};
use crate::sheet::{Place, Value};
use crate::tables::Table;
use crate::wording::{Lang, Shown, figure, phrases, say, shortened};

/// A cell that is no fault in itself, and becomes one if a result is off because of it.
enum Suspect {
    /// An input or a right result, typed as text.
    Text(f64),
    EmptyResult(f64),
    /// A parameter that an option beats.
    Overridden,
}

struct Reporter<'a> {
    audit: &'a Audit<'a>,
    series: &'a [Series<'a>],
    declared: &'a Declared<'a>,
    mender: Mender<'a>,
    effects: Effects<'a>,
    catalogues: HashMap<usize, (Expr, Catalogue)>,
    /// Each root's finding, by its index.
    roots: BTreeMap<Place, usize>,
}

pub fn report<'a>(
    audit: &Audit,
    tables: &'a [Table<'a>],
    series: &'a [Series<'a>],
    judged: &mut [Judged],
    findings: &mut Findings,
) {
    let mut roots = stale_inputs(audit, tables, findings);
    if !judged.iter().any(|cell| cell.flaw.is_some() || cell.is_off && cell.state != State::Ours) {
        return verdict::check_stated(series, judged, findings);
    }
    let (declared, right) = (Declared::new(audit.book, tables, series), StandIns::right(audit, tables, series));
    let right_values = |place| right.get(place);
    let evaluator = Evaluator::recalculating(audit.book).with_overrides(&right_values, &right.empty);
    let mut links: BTreeMap<Place, Link> =
        tables.iter().flat_map(|table| table.reading.input_cells()).map(|(place, ..)| (place, Link::Sound)).collect();
    links.extend(series.iter().flat_map(|series| &series.places).map(|place| (*place, Link::Sound)));
    let mut reporter = Reporter {
        audit,
        series,
        declared: &declared,
        mender: Mender { book: audit.book, right: &right, evaluator: &evaluator, lang: findings.lang },
        effects: Effects::new(&declared),
        catalogues: HashMap::new(),
        roots: std::mem::take(&mut roots),
    };
    let mut formulas = vec![0i64; series.len()];
    judged.iter().for_each(|cell| formulas[cell.series] += if cell.is_formula { 1 } else { -1 });
    for cell in judged.iter_mut().filter(|cell| !matches!(cell.flaw, None | Some(Flaw::Text))) {
        reporter.report(cell, formulas[cell.series] > 0, &|place| links.contains_key(&place), findings);
    }

    let suspects = suspects(audit, tables, series, judged);
    let followers: Vec<usize> = (0..judged.len())
        .filter(|&index| judged[index].is_off && !reporter.roots.contains_key(&judged[index].place))
        .collect();
    links.extend(followers.iter().map(|&index| (judged[index].place, Link::Follower(index))));
    links.extend(reporter.roots.keys().chain(suspects.keys()).map(|place| (*place, Link::Root)));
    let tracer = Tracer { book: audit.book, declared: &declared, series, judged, links };
    let traced: Vec<_> = followers.iter().map(|&index| (index, tracer.roots(&judged[index]))).collect();
    for (index, causes) in traced {
        let follower = &mut judged[index];
        for &root in causes.iter().filter(|root| **root != follower.place) {
            let suspect = suspects.get(&root);
            follower.state = match (follower.state, suspect) {
                (State::Pasted, Some(Suspect::Overridden)) => State::Pasted,
                (State::Pasted, _) => State::Wrong,
                (State::Live, Some(Suspect::Overridden | Suspect::Text(_))) => State::Inexact,
                (state, _) => state,
            };
            if follower.state == State::Ours && (audit.is_refreshing || matches!(suspect, Some(Suspect::Overridden))) {
                continue;
            }
            if let Some(finding) =
                reporter.roots.get(&root).copied().or_else(|| reporter.accuse(root, suspect?, findings))
            {
                findings.list[finding].consequences.push(follower.place);
            }
        }
    }
    for cell in judged.iter_mut().filter(|cell| cell.flaw == Some(Flaw::Text)) {
        match reporter.roots.contains_key(&cell.place) {
            true => cell.state = State::Wrong,
            false => _ = findings.add(&TEXT_RESULT, cell.place, say!(findings.lang, RIGHT_BUT_TEXT)),
        }
    }
    if reporter.roots.values().any(|&index| findings.list[index].severity == Severity::Error) {
        tables.iter().for_each(|table| verdict::check_implied(&reporter.effects, *table, findings));
    }
}

/// Inputs that are formulas, and show another value than they give. The results use what they give.
fn stale_inputs(audit: &Audit, tables: &[Table], findings: &mut Findings) -> BTreeMap<Place, usize> {
    let (evaluator, mut roots) = (Evaluator::recalculating(audit.book), BTreeMap::new());
    for (place, values, _) in
        tables.iter().flat_map(|table| table.reading.input_cells()).filter(|_| audit.book.may_be_stale())
    {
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

fn suspects(audit: &Audit, tables: &[Table], series: &[Series], judged: &[Judged]) -> BTreeMap<Place, Suspect> {
    let mut suspects: BTreeMap<Place, Suspect> = judged
        .iter()
        .filter(|cell| cell.flaw == Some(Flaw::Text))
        .map(|cell| (cell.place, Suspect::Text(cell.expected)))
        .collect();
    let is_blank = |place: &Place| audit.book.cell(*place).is_none_or(|cell| cell.is_blank());
    for series in series.iter().filter(|series| !series.places.iter().all(is_blank)) {
        let blanks = series.places.iter().zip(series.expected).filter(|(place, _)| is_blank(place));
        suspects
            .extend(blanks.filter_map(|(place, expected)| Some((*place, Suspect::EmptyResult(expected.number()?)))));
    }
    for reading in tables.iter().map(|table| table.reading) {
        for (place, values, index) in reading.input_cells() {
            if let (Some(Cleaning::Typed(_, Value::Text(_))), Some(number)) =
                (values.cleaned.get(&index), values.all[index].number())
            {
                suspects.insert(place, Suspect::Text(values.scale.number(number)));
            }
        }
        let beaten = reading
            .inputs
            .parameters
            .iter()
            .filter_map(|parameter| parameter.displaced.as_ref().filter(|own| own.value() != parameter.value()));
        suspects.extend(beaten.filter_map(|own| Some((own.source.place()?, Suspect::Overridden))));
    }
    suspects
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

impl<'a> Reporter<'a> {
    fn report(
        &mut self,
        cell: &mut Judged,
        among_formulas: bool,
        is_known: &dyn Fn(Place) -> bool,
        findings: &mut Findings,
    ) {
        let (series, lang) = (&self.series[cell.series], findings.lang);
        let mended = if let Some(Flaw::Formula(_)) = cell.flaw { self.mender.explain(series, cell) } else { None };
        if let (Some(Flaw::Formula(_)), None) = (cell.flaw, &mended)
            && let Some(helper) = self.mender.odd_helper(series, cell, is_known)
        {
            if let std::collections::btree_map::Entry::Vacant(root) = self.roots.entry(helper.place) {
                root.insert(findings.list.len());
                let found = helper.found.map_or("?".to_owned(), |found| figure(lang, found, Shown::Plain));
                let message = sentence(
                    lang,
                    THIS_STEP.of(lang),
                    &found,
                    &figure(lang, helper.expected, Shown::Plain),
                    &helper.why,
                );
                let finding = findings.add(&WRONG_VALUE, helper.place, message);
                (finding.cause, finding.found, finding.expected) =
                    (Some(helper.why.cause), helper.found, Some(helper.expected));
            }
            cell.is_off = true;
            return;
        }
        let why = mended.or_else(|| self.usual_mistake(cell, lang)).or_else(|| self.mender.approximation(series, cell));
        let is_filled = series.added.is_some()
            || self.audit.marks.iter().any(|mark| mark.sheet == cell.place.sheet && mark.area.contains(cell.place.at));
        if self.audit.is_refreshing
            && is_filled
            && cell.is_formula
            && why.as_ref().is_some_and(|why| [&mistakes::SHORT_RANGE, &mistakes::UNITS_MIXED].contains(&why.cause))
        {
            // Rows were added to a table that we annotated, or a heading was given another unit.
            (cell.state, cell.flaw, cell.is_off) = (State::Ours, None, false);
            return;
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
                [say!(lang, crate::wording::QUOTED, shown), figure(lang, cell.expected, series.field.shown)]
            }
        };
        let own_part = if let Some(Flaw::Formula(gives)) = cell.flaw { gives } else { found };
        let effect = own_part.map_or(Effect::default(), |value| self.effects.of(series, cell.index, value));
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
        }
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
        readings.iter().find_map(|&as_shown| catalogue.explain(declared, series, &point(as_shown), &fits))
    }

    /// Gives a suspect its finding, now that it has a consequence.
    fn accuse(&mut self, place: Place, suspect: &Suspect, findings: &mut Findings) -> Option<usize> {
        let lang = findings.lang;
        let (cause, phrase, expected) = match suspect {
            Suspect::Overridden => {
                let is_its = |finding: &Finding| finding.place == Some(place) && finding.rule.name == OPTION_USED.name;
                return findings.list.iter().position(is_its).inspect(|&index| _ = self.roots.insert(place, index));
            }
            Suspect::Text(number) => (&mistakes::AS_TEXT, SKIPS_TEXT, *number),
            Suspect::EmptyResult(number) => (&mistakes::EMPTY, SKIPS_EMPTY, *number),
        };
        self.roots.insert(place, findings.list.len());
        let finding = findings.add(&WRONG_VALUE, place, say!(lang, phrase, figure(lang, expected, Shown::Plain)));
        (finding.cause, finding.expected) = (Some(cause), Some(expected));
        if self.audit.is_refreshing && matches!(suspect, Suspect::EmptyResult(_)) {
            finding.severity = Severity::Warning;
        }
        Some(findings.list.len() - 1)
    }
}

rules! {
    WRONG_VALUE "wrong-value" Error {
        title: "Wrong result", "Résultat faux";
        about: "A result that the sheet holds differs from the one computed from its inputs. One fault is one error, at its own cell: cells that are right given the wrong ones they read are its consequences. A pasted value is judged at the precision that its column carries, and a formula may round. A formula that reads another item's row is an error even while it gives the right value. The message names the usual mistake that gives the same number. --fix puts a live formula in the output copy.",
            "Un résultat de la feuille diffère de celui calculé à partir de ses données. Une faute donne une erreur, à sa propre cellule : les cellules justes au vu des cellules fausses qu'elles lisent en sont les conséquences. Une valeur collée est jugée à la précision de sa colonne, et une formule peut arrondir. Une formule qui lit la ligne d'un autre article est une erreur même si elle donne la bonne valeur. Le message nomme l'erreur courante qui donne le même nombre. --fix met une formule dans la copie produite.";
        example: "=POISSON(F7,$C$3*B7*E7/C7,FALSE) gives 0.367879, and 1-p is 0.735759.", "=LOI.POISSON(F7;$C$3*B7*E7/C7;FAUX) donne 0,367879, et 1-p vaut 0,735759.";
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
    THIS_STEP: "This intermediate value", "Cette valeur intermédiaire";
    SKIPS_TEXT: "This number is stored as text, and a formula that reads it skips it or fails. Retype it as the number {0}.",
        "Ce nombre est stocké en texte, et une formule qui le lit l'ignore ou échoue. Ressaisissez-le comme le nombre {0}.";
    SKIPS_EMPTY: "This result is empty, so the sheet's total left it out. It should be {0}, which annotate fills in.",
        "Ce résultat est vide, donc le total de la feuille l'omettait. Il doit valoir {0}, ce que annotate remplit.";
    RIGHT_BUT_TEXT: "This result is right, but stored as text, which a sum or a product would skip. Retype it as a number.",
        "Ce résultat est juste, mais stocké en texte, qu'une somme ou un produit ignorerait. Ressaisissez-le comme nombre.";
}
