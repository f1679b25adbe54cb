//! An item's life in hours of the calendar: its MTBF, with the use that it gets and its needless removals.

use super::common::{INCONSISTENT, MTBF};
use super::modifiers::*;
use super::results::Prominence::Added;
use super::results::{Computed, Gap, Input, Results};
use crate::finding::{Findings, Severity};
use crate::recognise::field::{Counter, Field, Measure};
use crate::recognise::rules::COUNTED_TWICE;
use crate::recognise::{IGNORE, Reading, Unit, Values, folded, usage_chain};
use crate::wording::{Lang, Phrase, Shown, figure, listed, phrases, say};

/// What may alter a life.
pub static MODIFIERS: [&Field; 9] =
    [&UTILISATION, &FLEET_HOURS, &CYCLES, &DISTANCE, &SHIFTS, &DAYS, &WEEKS, &DUTY, &NO_FAULT_FOUND];
const FLEET: &str = "fleet";

/// The factors that turn hours of the calendar into what a life is counted in.
pub struct Use<'a> {
    factors: Vec<(&'static Field, Input<'a>)>,
    /// It shares out the hours of the whole fleet.
    fleet: Option<Input<'a>>,
    is_in_hours: bool,
}

impl<'a> Use<'a> {
    pub fn of(reading: &'a Reading, counter: Counter) -> Self {
        let fields = usage_chain(reading, counter).into_iter().chain(reading.has(DUTY.key).then_some(&DUTY));
        let factors: Vec<_> = fields.map(|field| (field, Input::of(reading, field))).collect();
        let is_shared = factors.iter().any(|(field, _)| **field == FLEET_HOURS) && reading.has(FLEET);
        Self { factors, fleet: is_shared.then(|| Input::named(reading, FLEET)), is_in_hours: counter == Counter::Hours }
    }

    fn product(&self, item: usize) -> Computed {
        let product = self.factors.iter().try_fold(1.0, |product, (_, input)| Ok(product * input.at(item)?))?;
        Ok(product / self.fleet.map_or(Ok(1.0), |fleet| fleet.at(item))?)
    }

    /// Each factor may be sound, and their product more than all the time.
    fn is_too_much(&self, item: usize) -> bool {
        self.is_in_hours && self.product(item).is_ok_and(|share| share > MOST)
    }

    pub fn at(&self, item: usize) -> Computed {
        if self.is_too_much(item) { Err(Gap::Bad) } else { self.product(item) }
    }

    /// `None` for use round the clock.
    pub fn formula(&self, count: usize) -> Option<String> {
        let product = self.factors.iter().map(|(field, _)| field.key).collect::<Vec<_>>().join("*");
        let product = if self.fleet.is_some() { format!("{product}/{FLEET}") } else { product };
        let is_sound = !(0..count).any(|item| self.is_too_much(item));
        (!self.factors.is_empty())
            .then(|| if is_sound { product } else { format!("IF({product}>{MOST},NA(),{product})") })
    }

    pub fn check(&self, reading: &Reading, findings: &mut Findings) {
        if let Some(item) = (0..reading.count()).find(|item| self.is_too_much(*item)) {
            let hours = figure(findings.lang, 24.0 * self.product(item).unwrap_or_default(), Shown::Amount);
            findings.add(
                &INCONSISTENT,
                reading.place(self.factors[0].0.key, item),
                say!(findings.lang, TOO_MUCH, hours),
            );
        }
    }

    /// The inputs that it comes from, and what they come to where that is the same for every item.
    pub fn described(&self, reading: &Reading, lang: Lang) -> Option<String> {
        let names = listed(
            lang,
            self.factors.iter().map(|(field, _)| say!(lang, crate::wording::QUOTED, reading.heading(field.key, lang))),
        );
        let is_shared = self.factors.iter().all(|(field, _)| reading.column(field.key).is_none());
        let amount = self.at(0).ok().filter(|_| is_shared).map_or(String::new(), |amount| {
            let share =
                if self.is_in_hours { format!("{}, ", figure(lang, amount, Shown::Percent)) } else { String::new() };
            say!(
                lang,
                if self.is_in_hours { HOURS_A_YEAR } else { A_YEAR },
                share,
                figure(lang, (8760.0 * amount).round(), Shown::Amount)
            )
        });
        (!self.factors.is_empty()).then(|| names + &amount)
    }
}

/// A month may have 31 days.
const MOST: f64 = 1.02;

pub struct Life<'a> {
    reading: &'a Reading,
    mtbf: Input<'a>,
    no_fault_found: Input<'a>,
    counted: Option<&'a Values>,
    uses: Vec<(Counter, Use<'a>)>,
}

impl<'a> Life<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let counted = reading.values(MTBF.key).filter(|values| !values.worn.is_empty());
        let is_there = |of: &Counter| {
            counted
                .map_or(*of == Counter::Hours, |values| (0..reading.count()).any(|item| values.counter_at(item) == *of))
        };
        let uses = [Counter::Hours, Counter::Cycles, Counter::Distance].into_iter().filter(is_there);
        Self {
            reading,
            mtbf: Input::of(reading, &MTBF),
            no_fault_found: Input::of(reading, &NO_FAULT_FOUND),
            counted,
            uses: uses.map(|of| (of, Use::of(reading, of))).collect(),
        }
    }

    pub fn is_altered(&self) -> bool {
        self.mtbf.is_given()
            && (self.no_fault_found.is_given() || self.uses.iter().any(|(_, used)| !used.factors.is_empty()))
    }

    /// What formulas call it.
    pub fn key(&self) -> &'static str {
        if self.is_altered() { EFFECTIVE_MTBF.key } else { MTBF.key }
    }

    /// Its index among the uses.
    fn counter(&self, item: usize) -> usize {
        self.counted.and_then(|values| self.uses.iter().position(|(of, _)| *of == values.counter_at(item))).unwrap_or(0)
    }

    pub fn at(&self, item: usize) -> Computed {
        Ok(self.mtbf.at(item)? * (1.0 - self.no_fault_found.or(item, 0.0)?)
            / self.uses[self.counter(item)].1.at(item)?)
    }

    /// Gives it a column of its own, and a sentence for each input that enters it.
    pub fn add_step(&self, results: &mut Results, findings: &mut Findings) {
        if !self.is_altered() {
            return;
        }
        let (reading, lang) = (self.reading, findings.lang);
        let removed = if self.no_fault_found.is_given() { "mtbf*(1-no_fault_found)" } else { MTBF.key };
        let formula = |(of, used): &(Counter, Use)| match used.formula(reading.count()) {
            Some(used) => format!("{removed}/({used})"),
            None if *of == Counter::Hours => removed.to_owned(),
            None => "NA()".to_owned(),
        };
        let formulas: Vec<String> = self.uses.iter().map(formula).collect();
        let column = results.add(&EFFECTIVE_MTBF, Added, &formulas[0], |item| self.at(item));
        let formulas: Vec<super::Formula> = formulas.into_iter().map(Into::into).collect();
        let others = (0..reading.count()).filter(|item| self.counter(*item) > 0);
        column.formula.by_item = others.map(|item| (item, formulas[self.counter(item)].clone())).collect();
        for (of, used) in &self.uses {
            used.check(reading, findings);
            let phrase = match of {
                Counter::Cycles => IN_CYCLES,
                Counter::Distance => IN_DISTANCE,
                _ => IN_HOURS,
            };
            results.assumptions.extend(used.described(reading, lang).map(|inputs| say!(lang, phrase, inputs)));
        }
        results.assumptions.extend(
            self.no_fault_found.is_given().then(|| say!(lang, NEEDLESS, reading.heading(NO_FAULT_FOUND.key, lang))),
        );
    }
}

/// Takes out a modifier that `other` allows for. That is a question unless a formula shows it.
pub fn set_aside(reading: &mut Reading, field: &Field, other: &str, why: Phrase, findings: &mut Findings) {
    let (lang, is_shown) = (findings.lang, reading.is_worked_into(field.key, other));
    let other = reading.heading(other, lang);
    let Some((place, heading)) = reading.set_aside(field.key, lang) else { return };
    let finding =
        findings.add(&COUNTED_TWICE, place, say!(lang, if is_shown { WORKED_IN } else { why }, heading, other));
    finding.severity = Severity::Note;
    if !is_shown {
        finding.ask();
    }
}

/// Whether the MTBF's heading or unit suggests hours of the calendar rather than of use.
pub fn is_by_calendar(reading: &Reading) -> bool {
    reading.column(MTBF.key).is_some_and(|lives| {
        let is_by_unit = match lives.values.unit {
            Some(Unit::Time(hours)) => [24.0, 168.0, 730.0, 8760.0].contains(&hours),
            Some(Unit::Rate(rate)) => !Unit::Rate(rate).is_per_operating_hours() && rate < 1.0,
            _ => false,
        };
        is_by_unit || folded(&lives.heading).contains("calend")
    })
}

/// Leaves only the modifiers that the MTBF does not allow for already.
pub fn settle(reading: &mut Reading, findings: &mut Findings) {
    let Some(lives) = reading.column(MTBF.key) else { return };
    let heading = folded(&lives.heading);
    let is_of_removals = ["mtbur", "mtbr", "remov", "depose", "mtbd"].iter().any(|word| heading.contains(word));
    for field in MODIFIERS {
        let is_counted = *field == NO_FAULT_FOUND && is_of_removals;
        if is_counted || reading.is_worked_into(field.key, MTBF.key) {
            set_aside(reading, field, MTBF.key, HAS_THEM, findings);
        }
    }
    for field in usage_chain(reading, Counter::Hours) {
        if reading.is_worked_into(field.key, DUTY.key) {
            set_aside(reading, field, DUTY.key, HAS_THEM, findings);
        } else if reading.is_worked_into(DUTY.key, field.key) {
            set_aside(reading, &DUTY, field.key, HAS_THEM, findings);
        }
    }
    let lang = findings.lang;
    let first =
        MODIFIERS.iter().find(|field| reading.has(field.key) && field.measure == Measure::Usage(Counter::Hours));
    if let Some(first) = first.filter(|_| is_by_calendar(reading)) {
        let (place, [used, life]) =
            (reading.origin(first.key), [first.key, MTBF.key].map(|key| reading.heading(key, lang)));
        findings.add(&COUNTED_TWICE, place, say!(lang, MAY_BE_CALENDAR, used, life)).ask_or(place, IGNORE);
    }
    // Both are then the use of the whole equipment, said in two ways.
    let is_of_the_whole = reading.parameter(DUTY.key).is_some()
        || reading.values(DUTY.key).is_some_and(|duty| matches!(duty.unit, Some(Unit::Usage(_))));
    if let (true, Some(used)) = (is_of_the_whole, usage_chain(reading, Counter::Hours).first()) {
        let (place, [duty, used]) =
            (reading.origin(DUTY.key), [DUTY.key, used.key].map(|key| reading.heading(key, lang)));
        findings.add(&COUNTED_TWICE, place, say!(lang, BOTH_APPLIED, duty, used)).ask_or(place, IGNORE);
    }
}

phrases! {
    TOO_MUCH: "Together, the inputs of use give {0} h a day for one equipment. Correct one of them.",
        "Ensemble, les données d'utilisation donnent {0} h par jour pour un équipement. Corrigez l'une d'elles.";
    HOURS_A_YEAR: " ({0}{1} h a year)", " ({0}{1} h par an)";
    A_YEAR: " ({0}{1} a year)", " ({0}{1} par an)";
    IN_HOURS: "The MTBF is in operating hours, so it is divided by the share of time in use, from {0}.",
        "Le MTBF est en heures de fonctionnement : il est divisé par la part du temps d'utilisation, d'après {0}.";
    IN_CYCLES: "An MTBF in cycles is turned into hours by {0}.", "Un MTBF en cycles est converti en heures d'après {0}.";
    IN_DISTANCE: "An MTBF that is a distance is turned into hours by {0}, in km.", "Un MTBF en distance est converti en heures d'après {0}, en km.";
    NEEDLESS: "A share f of the removals find no fault (“{0}”) and still take a spare, so the MTBF is multiplied by 1 − f.",
        "Une part f des déposes sont injustifiées (« {0} ») et consomment quand même un rechange : le MTBF est multiplié par 1 − f.";
    WORKED_IN: "The formulas of “{1}” already count “{0}”, which is not applied again.", "Les formules de « {1} » comptent déjà « {0} », qui n'est pas appliqué une seconde fois.";
    HAS_THEM: "“{0}” is not applied, since “{1}” counts every removal already. If it counts failures alone, head it “MTBF”. Otherwise confirm.",
        "« {0} » n'est pas appliqué, car « {1} » compte déjà toutes les déposes. S'il ne compte que les pannes, intitulez-le « MTBF ». Sinon, confirmez.";
    MAY_BE_CALENDAR: "“{0}” is applied, though “{1}” may be in calendar time already. If it is, ignore this cell. Otherwise confirm.",
        "« {0} » est appliqué, bien que « {1} » soit peut-être déjà en temps calendaire. Si c'est le cas, ignorez cette cellule. Sinon, confirmez.";
    BOTH_APPLIED: "“{0}” and “{1}” are multiplied. If they say the same thing, ignore one. Otherwise confirm.",
        "« {0} » et « {1} » sont multipliés. S'ils disent la même chose, ignorez l'un des deux. Sinon, confirmez.";
}
