//! How long a spare is awaited: the TAT, with scrap and transit, or else the whole support period.

use super::fields::TAT;
use crate::finding::Findings;
use crate::recognise::rules::{COUNTED_TWICE, NOT_MODELLED};
use crate::recognise::{Fault, IGNORE, Reading, folded};
use crate::sheet::Value;
use crate::tables::common::MISSING_INPUT;
use crate::tables::life::set_aside;
use crate::tables::modifiers::{EFFECTIVE_TAT, PROCUREMENT, SCRAP, SUPPORT, TRANSIT};
use crate::tables::results::Prominence::Added;
use crate::tables::results::{Computed, Gap, Input, Results};
use crate::wording::{phrases, say};

#[derive(Clone, Copy)]
pub struct Wait<'a> {
    usual: Input<'a>,
    scrap: Input<'a>,
    procurement: Input<'a>,
    transit: Input<'a>,
    /// Otherwise nothing comes back within the support period.
    pub is_resupplied: bool,
}

impl<'a> Wait<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let is_resupplied = !reading.has(SUPPORT.key);
        let [usual, scrap, procurement, transit] =
            [if is_resupplied { &TAT } else { &SUPPORT }, &SCRAP, &PROCUREMENT, &TRANSIT]
                .map(|field| Input::of(reading, field));
        Self { usual, scrap, procurement, transit, is_resupplied }
    }

    pub fn is_altered(self) -> bool {
        self.scrap.is_given() || self.transit.is_given()
    }

    /// What formulas call it.
    pub fn key(self) -> &'static str {
        match (self.is_altered(), self.is_resupplied) {
            (true, _) => EFFECTIVE_TAT.key,
            (_, true) => TAT.key,
            _ => SUPPORT.key,
        }
    }

    fn lacks_lead_time(self, item: usize) -> bool {
        self.scrap.at(item).is_ok_and(|scrap| scrap > 0.0) && self.procurement.or(item, 0.0) == Ok(0.0)
    }

    pub fn at(self, item: usize) -> Computed {
        if self.lacks_lead_time(item) {
            return Err(Gap::Bad);
        }
        let scrap = self.scrap.or(item, 0.0)?;
        Ok((1.0 - scrap) * self.usual.at(item)?
            + scrap * self.procurement.or(item, 0.0)?
            + self.transit.or(item, 0.0)?)
    }

    /// Gives it a column of its own, and a sentence for each input that enters it.
    pub fn add_step(self, reading: &Reading, results: &mut Results, findings: &mut Findings) {
        let lang = findings.lang;
        let lacking: Vec<usize> = (0..reading.count()).filter(|item| self.lacks_lead_time(*item)).collect();
        let mut places: Vec<_> = lacking
            .iter()
            .map(|item| reading.place(if self.procurement.is_given() { PROCUREMENT.key } else { SCRAP.key }, *item))
            .collect();
        places.dedup();
        places.into_iter().for_each(|place| {
            _ = findings.add(
                &MISSING_INPUT,
                place,
                say!(lang, if self.procurement.is_given() { EMPTY_LEAD_TIME } else { NO_LEAD_TIME }),
            )
        });
        let repaired = match (self.scrap.is_given(), self.procurement.is_given()) {
            (false, _) => "tat",
            (_, false) => "IF(scrap>0,NA(),tat)",

            _ => "IF(AND(scrap>0,procurement_time=0),NA(),(1-scrap)*tat+scrap*procurement_time)",
        };
        if self.is_altered() {
            let transit = if self.transit.is_given() { "+transit_time" } else { "" };
            results.add(&EFFECTIVE_TAT, Added, &format!("{repaired}{transit}"), |item| self.at(item));
        }
        let sentences = [(&SCRAP, SCRAPPED), (&TRANSIT, IN_TRANSIT), (&SUPPORT, NO_RESUPPLY)];
        for (field, phrase) in sentences.into_iter().filter(|(field, _)| reading.has(field.key)) {
            let other =
                Some(reading.heading(PROCUREMENT.key, lang)).filter(|_| *field == SCRAP && self.procurement.is_given());
            let heading = reading.heading(field.key, lang);
            results.assumptions.push(say!(
                lang,
                phrase,
                other.map_or(heading.clone(), |other| say!(lang, AND, heading, other))
            ));
        }
    }
}

/// Leaves only the inputs that bear on the wait, each once.
pub fn settle(reading: &mut Reading, findings: &mut Findings) {
    let lang = findings.lang;
    if reading.has(TAT.key) {
        set_aside(reading, &SUPPORT, TAT.key, HAS_RESUPPLY, findings);
    }
    for field in [&SCRAP, &PROCUREMENT, &TRANSIT] {
        if reading.has(SUPPORT.key) {
            set_aside(reading, field, SUPPORT.key, NOTHING_RETURNS, findings);
        } else if reading.is_worked_into(field.key, TAT.key) {
            set_aside(reading, field, TAT.key, HAS_RESUPPLY, findings);
        }
    }
    if !reading.has(SCRAP.key)
        && let Some((place, heading)) = reading.set_aside(PROCUREMENT.key, lang)
    {
        findings.add(&NOT_MODELLED, place, say!(lang, NO_SCRAP, heading)).ask();
    }
    let heading = reading.heading(TAT.key, lang);
    let is_whole = ["total", "incl", "compris", "door", "global", "overall", "effecti", "end to end"]
        .iter()
        .any(|word| folded(&heading).contains(word));
    for field in [&SCRAP, &TRANSIT].into_iter().filter(|field| is_whole && reading.has(field.key)) {
        let place = reading.origin(field.key);
        findings
            .add(&COUNTED_TWICE, place, say!(lang, MAY_INCLUDE, reading.heading(field.key, lang), heading))
            .ask_or(place, IGNORE);
    }
    excuse_unrepaired(reading);
}

/// An item that is always scrapped needs no repair time.
fn excuse_unrepaired(reading: &mut Reading) {
    let scrap = Input::of(reading, &SCRAP);
    let is_scrapped: Vec<bool> = (0..reading.count()).map(|item| scrap.at(item) == Ok(1.0)).collect();
    let Some(column) = reading.column_mut(TAT.key) else { return };
    for refusal in column.refusals.extract_if(.., |refusal| {
        is_scrapped[refusal.index] && matches!(refusal.fault, Fault::Empty | Fault::Placeholder)
    }) {
        column.values.all[refusal.index] = Value::Empty;
        column.values.fill(refusal.index, refusal.place.at, &refusal.content, 0.0);
    }
}

phrases! {
    NO_LEAD_TIME: "Scrapped units must be bought anew, and no lead time is given for that. Add a column or a cell “Procurement lead time”, with its unit. If the TAT allows for scrap, ignore this.",
        "Les unités rebutées doivent être rachetées, et aucun délai n'est donné pour cela. Ajoutez une colonne ou une cellule « Délai d'achat », avec son unité. Si le TAT tient compte du rebut, ignorez ceci.";
    EMPTY_LEAD_TIME: "Some units of this item are scrapped, and it has no procurement lead time. Type it.", "Des unités de cet article sont rebutées, et il n'a pas de délai d'achat. Saisissez-le.";
    AND: "{0}” and “{1}", "{0} » et « {1}";
    SCRAPPED: "A share c of the units is scrapped and bought anew, so the TAT is (1 − c)·repair TAT + c·lead time, from “{0}”.",
        "Une part c des unités est rebutée puis rachetée : le TAT vaut (1 − c)·TAT de réparation + c·délai d'achat, d'après « {0} ».";
    IN_TRANSIT: "“{0}” is added to the TAT, once.", "« {0} » s'ajoute au TAT, une fois.";
    NO_RESUPPLY: "Nothing comes back during “{0}”, which takes the place of the TAT. No availability is given.",
        "Rien ne revient pendant « {0} », qui prend la place du TAT. Aucune disponibilité n'est donnée.";
    HAS_RESUPPLY: "“{0}” is not used, since “{1}” says that spares come back. For a stock with no resupply, ignore that one. Otherwise confirm.",
        "« {0} » n'est pas utilisé, car « {1} » indique que les rechanges reviennent. Pour un stock sans réapprovisionnement, ignorez ce dernier. Sinon, confirmez.";
    NOTHING_RETURNS: "“{0}” is not used, since nothing comes back during “{1}”. If spares do, add a column “TAT”. Otherwise confirm.",
        "« {0} » n'est pas utilisé, car rien ne revient pendant « {1} ». Si des rechanges reviennent, ajoutez une colonne « TAT ». Sinon, confirmez.";
    NO_SCRAP: "“{0}” is not used, since no unit is said to be scrapped. Add a “Scrap rate”, or confirm.", "« {0} » n'est pas utilisé, car aucun rebut n'est indiqué. Ajoutez un « Taux de rebut », ou confirmez.";
    MAY_INCLUDE: "“{0}” is applied, though “{1}” may include it already. If it does, ignore this. Otherwise confirm.",
        "« {0} » est appliqué, bien que « {1} » le comprenne peut-être déjà. Si c'est le cas, ignorez ceci. Sinon, confirmez.";
}
