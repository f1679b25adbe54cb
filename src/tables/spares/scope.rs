//! Whom a figure is for (one unit, one equipment or the fleet), so that nothing is counted twice or left out.

use super::fields::*;
use super::items::Items;
use crate::finding::{Findings, Severity};
use crate::recognise::field::Field;
use crate::recognise::rules::{DOUBTFUL_VALUE, GUESSED_HEADING, NOT_MODELLED, TOLD_BY_FORMULA};
use crate::recognise::{IGNORE, Reading, Unit};
use crate::tables::Context;
use crate::tables::common::MTBF;
use crate::tables::results::Input;
use crate::wording::{phrases, say, shortened};

pub fn settle(reading: &mut Reading, context: &Context, findings: &mut Findings) {
    settle_rate(reading, findings);
    settle_demand(reading, findings);
    settle_bounds(reading, context, findings);
}

/// A rate whose formula already multiplies by n, or by the fleet size.
fn settle_rate(reading: &mut Reading, findings: &mut Findings) {
    let Some(life) = reading.column(MTBF.key) else { return };
    let (lang, place, heading) = (findings.lang, reading.origin(MTBF.key), shortened(&life.heading));
    let power = if life.values.scale.inverse { 1 } else { -1 };
    let including = |field: &Field| {
        let includes = |(item, factors): &&(usize, Vec<_>)| factors.contains(&(reading.place(field.key, *item), power));
        life.factors.iter().filter(|_| reading.has(field.key)).filter(includes).count()
    };
    let (with_units, with_fleet, all) = (including(&UNITS), including(&FLEET), life.factors.len());
    let units = reading.origin(UNITS.key);
    if with_fleet > 0 {
        findings.add(&GUESSED_HEADING, place, say!(lang, HAS_FLEET, heading)).ask_or(place, DEMAND.key);
    } else if with_units == all && all > 0 {
        let message = reading.set_aside(UNITS.key, lang).map(|(_, units)| say!(lang, HAS_UNITS, heading, units));
        findings.add(&TOLD_BY_FORMULA, units, message.unwrap_or_default());
    } else if with_units > 0 {
        findings.add(&GUESSED_HEADING, place, say!(lang, SOME_HAVE_UNITS, heading)).ask_or(units, IGNORE);
    }
}

fn settle_demand(reading: &mut Reading, findings: &mut Findings) {
    let lang = findings.lang;
    let Some(field) = [&DEMAND, &DEMAND_OF_ONE].into_iter().find(|field| reading.has(field.key)) else { return };
    let Some(demand) = reading.column(field.key) else { return };
    let (place, heading) = (reading.origin(field.key), shortened(&demand.heading));
    let has_fleet = Input::of(reading, &FLEET).or(0, 1.0) != Ok(1.0);
    // "Failures a year" are as often one unit's as the fleet's.
    let is_in_doubt = *field == DEMAND
        && demand.is_weakly_named
        && (has_fleet || reading.has(UNITS.key) || reading.has(POPULATION.key))
        || demand.values.unit.is_some_and(Unit::is_per_operating_hours);
    let includes_units =
        demand.factors.iter().all(|(item, factors)| factors.contains(&(reading.place(UNITS.key, *item), 1)));
    let is_computed = demand.factors.iter().all(|(_, factors)| factors.len() > 1);
    if is_in_doubt && !is_computed {
        findings.add(&GUESSED_HEADING, place, say!(lang, WHOLE_FLEETS, heading)).ask_or(place, MTBF.key);
    }
    for counted in [&UNITS, &POPULATION] {
        let Some((place, units)) = reading.set_aside(counted.key, lang) else { continue };
        let finding = findings.add(&NOT_MODELLED, place, say!(lang, COVERED, units, heading));
        finding.severity = Severity::Note;
        if !(is_in_doubt || includes_units || *counted == POPULATION) {
            finding.ask().other.extend((!reading.has(STOCK.key)).then(|| (place, STOCK.key.to_owned())));
        }
    }
}

/// A bare "Min" and "Max" are a reorder policy more often than bounds for the search.
pub fn settle_bounds(reading: &mut Reading, context: &Context, findings: &mut Findings) {
    let is_bare = |field: &&Field| reading.column(field.key).is_some_and(|column| column.is_weakly_named);
    let bare: Vec<&Field> = [&LEAST, &MOST].into_iter().filter(is_bare).collect();
    let bare: Vec<_> =
        bare.into_iter().filter_map(|field| Some((reading.set_aside(field.key, findings.lang)?, field.key))).collect();
    let Some(((place, heading), _)) = bare.first() else { return };
    let finding = findings.add(&NOT_MODELLED, *place, say!(findings.lang, POLICY, heading));
    finding.severity = Severity::Note;
    if context.settings.optimise.is_some() {
        let question = finding.ask();
        question.other = bare.iter().map(|((place, _), key)| (*place, (*key).to_owned())).collect();
        question.covers = bare[1..].iter().map(|((place, _), _)| *place).collect();
    }
}

/// With no lead time an item needs no spare, and with no price it gets any number.
pub fn zeros(reading: &Reading, items: &Items, findings: &mut Findings) {
    for (field, phrase) in [(&TAT, NO_WAIT), (&PRICE, FREE)] {
        let input = Input::of(reading, field);
        let is_zero = |item: &usize| {
            input.at(*item) == Ok(0.0)
                && (*field == PRICE || items.wait.at(*item) == Ok(0.0))
                && items.rate(*item).is_none_or(|rate| rate.is_ok_and(|rate| rate > 0.0))
        };
        for item in (0..reading.count()).filter(is_zero) {
            findings.add(&DOUBTFUL_VALUE, reading.place(field.key, item), say!(findings.lang, phrase));
        }
    }
}

phrases! {
    HAS_UNITS: "The formulas of “{0}” already count “{1}”, which is not applied again.", "Les formules de « {0} » comptent déjà « {1} », qui n'est pas appliqué une seconde fois.";
    SOME_HAVE_UNITS: "“{0}” is read as one unit's, but some of its formulas already count the quantity. Make them all alike.",
        "« {0} » est lu pour une unité, mais certaines de ses formules comptent déjà la quantité. Rendez-les toutes semblables.";
    HAS_FLEET: "“{0}” is read as one unit's, but its formulas already count the fleet size. If it is the whole fleet's, it is a demand.",
        "« {0} » est lu pour une unité, mais ses formules comptent déjà le nombre d'équipements. S'il vaut pour tout le parc, c'est une demande.";
    WHOLE_FLEETS: "“{0}” is read as the whole fleet's demand. If it is one unit's rate, head it “Failure rate”, with its unit.",
        "« {0} » est lu comme la demande de tout le parc. Si c'est le taux d'une unité, intitulez-le « Taux de panne », avec son unité.";
    COVERED: "“{0}” is not used, since “{1}” covers all the units. If it is the stock, head it “Stock”.",
        "« {0} » n'est pas utilisé, car « {1} » couvre toutes les unités. S'il s'agit du stock, intitulez-le « Stock ».";
    POLICY: "“{0}” is read as a reorder policy, and does not bound the proposed stock. For bounds, use the headings “Least stock” and “Most stock”.",
        "« {0} » est lu comme une règle de réapprovisionnement, et ne borne pas le stock proposé. Pour des bornes, intitulez les colonnes « Stock minimum » et « Stock maximum ».";
    NO_WAIT: "This item has a demand and a lead time of zero, so it never runs out and gets no spare. If the lead time is unknown, estimate it.",
        "Cet article a une demande et un délai nul : il ne manque jamais et ne reçoit aucun rechange. Si le délai est inconnu, estimez-le.";
    FREE: "This item has a demand and a price of zero, so its spares cost nothing. If the price is unknown, estimate it.",
        "Cet article a une demande et un prix nul : ses rechanges ne coûtent rien. Si le prix est inconnu, estimez-le.";
}
