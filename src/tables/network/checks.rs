//! What a network's tables leave unsaid, or say twice.

use super::fields::*;
use super::sites::{LINK, Sites};
use super::stocks::{self, LIST};
use crate::finding::{Findings, Severity};
use crate::recognise::field::{Field, NAME};
use crate::recognise::rules::{COUNTED_TWICE, GUESSED_HEADING, NOT_MODELLED};
use crate::recognise::{IGNORE, Reading, UsersTotal, Values};
use crate::sheet::{Place, Value};
use crate::tables::Context;
use crate::tables::common::{ASSUMPTION, MDT, MISSING_INPUT, MTBF};
use crate::tables::life::is_by_calendar;
use crate::tables::modifiers::{SCRAP, TRANSIT};
use crate::tables::results::Input;
use crate::tables::spares::checks::{NO_MDT, settle_items};
use crate::tables::spares::fields::{DEMAND, DEMAND_OF_ONE};
use crate::wording::{Phrase, phrases, say, shortened};

pub fn interpret(mut reading: Reading, context: &Context, findings: &mut Findings) -> Reading {
    // The table of sites has reported its own faults.
    let sites = context.links.named(LINK).and_then(|table| Sites::read(table.reading, &mut Findings::default()).ok());
    let Some(sites) = sites else { return reading };
    settle_shipping(&mut reading, &sites, findings);
    settle_items(&mut reading, context, findings);
    settle_demand(&mut reading, &sites, findings);
    settle_repairs(&mut reading, &sites, findings);
    let (has_list, is_sought) = (context.links.named(LIST).is_some(), context.settings.optimise.is_some());
    stocks::settle(&mut reading, &sites, has_list, is_sought, findings);
    settle_workings(&mut reading, &sites);
    if !reading.has(MDT.key) {
        findings.add(&ASSUMPTION, reading.origin(""), say!(findings.lang, NO_MDT)).severity = Severity::Note;
    }
    if !reading.has(DEPOT_TAT.key) {
        findings.add(&MISSING_INPUT, reading.origin(""), say!(findings.lang, NO_TAT));
    }
    reading
}

/// The items' time in transit is the shipping time, unless the sites have one.
fn settle_shipping(reading: &mut Reading, sites: &Sites, findings: &mut Findings) {
    let (lang, place, heading) =
        (findings.lang, reading.origin(TRANSIT.key), reading.heading(TRANSIT.key, findings.lang));
    let is_shipped = sites.operating.iter().any(|site| sites.depot_of[*site] != *site);
    match (sites.reading.has(SHIPPING.key), reading.values_mut(TRANSIT.key)) {
        _ if !is_shipped => {}
        (true, Some(_)) => {
            _ = findings.add(&COUNTED_TWICE, place, say!(lang, TRANSIT_ADDED, heading)).ask_or(place, IGNORE)
        }
        (false, Some(transit)) => {
            transit.field = &SHIPPING_OF_ITEM;
            findings.add(&ASSUMPTION, place, say!(lang, TRANSIT_SHIPS, heading)).severity = Severity::Note;
        }
        (false, None) => _ = findings.add(&ASSUMPTION, sites.reading.origin(""), say!(lang, NO_SHIPPING)).ask(),
        (true, None) => {}
    }
}

fn settle_demand(reading: &mut Reading, sites: &Sites, findings: &mut Findings) {
    let lang = findings.lang;
    let has_own = |site: &usize| reading.has(sites.own(&DEMAND, *site).key);
    if sites.operating.iter().any(has_own) {
        for &site in sites.operating.iter().filter(|site| !has_own(site)) {
            findings.add(
                &MISSING_INPUT,
                sites.reading.place(NAME, site),
                say!(lang, NO_OWN_DEMAND, shortened(&sites.names[site])),
            );
        }
        [&DEMAND, &DEMAND_OF_ONE].into_iter().for_each(|field| _ = reading.set_aside(field.key, lang));
    } else if let Some(demand) = reading.column(DEMAND.key) {
        // “Failures a year” are as often one unit's, or one site's.
        let (place, is_vague) = (reading.origin(DEMAND.key), demand.is_weakly_named);
        if is_vague && !findings.list.iter().any(|finding| finding.place == Some(place) && finding.question.is_some()) {
            findings
                .add(&GUESSED_HEADING, place, say!(lang, OF_ALL_SITES, shortened(&demand.heading)))
                .ask_or(place, MTBF.key);
        }
    } else if !reading.has(MTBF.key) && !reading.has(DEMAND_OF_ONE.key) {
        findings.add(&MISSING_INPUT, reading.origin(""), say!(lang, NO_DEMAND));
    }
    if let Some(usage) = sites.usage(lang).filter(|_| is_by_calendar(reading)) {
        let message = say!(lang, MAY_BE_CALENDAR, usage, reading.heading(MTBF.key, lang));
        findings.add(&COUNTED_TWICE, reading.origin(MTBF.key), message).ask();
    }
}

/// A site's own value beats a labelled one. Two columns cannot both hold.
fn settle_repairs(reading: &mut Reading, sites: &Sites, findings: &mut Findings) {
    let lang = findings.lang;
    for fields in [&[&ON_SITE, &SENT_BACK][..], &[&SITE_TAT]] {
        let of_sites = fields
            .iter()
            .find(|field| sites.reading.has(field.key))
            .map(|field| sites.reading.heading(field.key, lang));
        let mut first = of_sites;
        let (columns, labelled): (Vec<&Field>, Vec<&Field>) =
            fields.iter().partition(|field| reading.column(field.key).is_some());
        for field in columns.into_iter().chain(labelled).filter(|field| reading.has(field.key)).collect::<Vec<_>>() {
            let (place, heading) = (reading.origin(field.key), reading.heading(field.key, lang));
            let Some(first) = &first else {
                first = Some(heading);
                continue;
            };
            findings.add(&NOT_MODELLED, place, say!(lang, GIVEN_TWICE, heading, first)).ask();
            reading.set_aside(field.key, lang);
        }
    }
    let share = [&ON_SITE, &SENT_BACK].into_iter().flat_map(|field| [(field, &*reading), (field, sites.reading)]).find(
        |(field, table)| {
            let (none, input) = (field.if_empty.unwrap_or_default(), Input::of(table, field));
            (0..table.count()).any(|row| input.at(row).is_ok_and(|share| share != none))
        },
    );
    let Some((field, table)) = share else {
        let time = [&*reading, sites.reading].into_iter().find(|table| table.has(SITE_TAT.key));
        let has_share = |table: &Reading| table.has(ON_SITE.key) || table.has(SENT_BACK.key);
        if let Some(table) = time.filter(|_| !has_share(reading) && !has_share(sites.reading)) {
            findings
                .add(&NOT_MODELLED, table.origin(SITE_TAT.key), say!(lang, NO_SHARE, table.heading(SITE_TAT.key, lang)))
                .ask();
        }
        return;
    };
    let mut ask = |place: Place, phrase: Phrase, name: String| {
        _ = findings.add(&ASSUMPTION, place, say!(lang, phrase, name)).ask()
    };
    if reading.has(SCRAP.key) {
        ask(reading.origin(SCRAP.key), SCRAPPED_AT_DEPOT, reading.heading(SCRAP.key, lang));
    }
    for &depot in sites.depots.iter().filter(|depot| sites.operating.contains(depot) && !sites.stands_alone(**depot)) {
        ask(sites.reading.place(FLEET.key, depot), DEPOTS_OWN_FLEET, shortened(&sites.names[depot]));
    }
    if !reading.has(SITE_TAT.key) && !sites.reading.has(SITE_TAT.key) {
        findings.add(&MISSING_INPUT, table.origin(field.key), say!(lang, NO_SITE_TAT));
    }
}

/// A result in the table of sites is a total of that site. A cell that waits for one gets the live formula.
fn settle_workings(reading: &mut Reading, sites: &Sites) {
    let live = |values: &mut Values| {
        let quantity = QUANTITIES.into_iter().find(|quantity| quantity.by(Method::Exact) == values.field.base());
        if let Some(live) =
            quantity.map(|quantity| quantity.by(Method::VariMetric)).filter(|_| values.all.iter().all(Value::is_blank))
        {
            values.field = values.field.member.map_or(live, |member| live.of_member(member.name));
        }
    };
    for column in sites.reading.workings.columns.iter().filter(|column| !column.values.field.is_step) {
        for &site in &sites.operating {
            let Values { field, scale, unit, ref all, .. } = column.values;
            let values = Values { scale, unit, ..Values::of(sites.own(field, site), vec![all[site].clone()]) };
            let place = sites.reading.cells_of(column).nth(site);
            reading.workings.totals.extend(place.map(|place| UsersTotal {
                place,
                meanings: vec![values],
                section: None,
            }));
        }
    }
    for column in &mut reading.workings.columns {
        let is_of = |depot: &&usize| {
            !sites.operating.contains(depot) && column.values.field == sites.own(&EXACT_BACKORDERS, **depot)
        };
        column.values.field =
            sites.depots.iter().find(is_of).map_or(column.values.field, |depot| sites.own(&DEPOT_BACKORDERS, *depot));
        live(&mut column.values);
    }
    reading.workings.totals.iter_mut().flat_map(|total| &mut total.meanings).for_each(live);
}

phrases! {
    NO_TAT: "The items have no repair time at the depot. Add a column “Depot TAT”, with its unit.", "Les articles n'ont pas de délai de réparation au dépôt. Ajoutez une colonne « TAT du dépôt », avec son unité.";
    NO_DEMAND: "The items have no MTBF and no demand. Add a column for one of them.", "Les articles n'ont ni MTBF ni demande. Ajoutez une colonne pour l'un des deux.";
    TRANSIT_ADDED: "“{0}” is added to the depot's TAT, as the way back of a failed unit. If it is the sites' shipping time, ignore it. Otherwise confirm.",
        "« {0} » s'ajoute au TAT du dépôt, comme trajet retour d'une unité en panne. Si c'est le délai d'expédition des sites, ignorez-le. Sinon, confirmez.";
    TRANSIT_SHIPS: "The sites have no shipping time of their own, so “{0}” is that from the depot to each.", "Les sites n'ont pas de délai d'expédition propre : « {0} » est celui du dépôt à chacun.";
    NO_SHIPPING: "No shipping time is given, so a spare that the depot has arrives at once. Add a column “Shipping time” to the sites, with its unit, or confirm.",
        "Aucun délai d'expédition n'est donné : un rechange que le dépôt a en stock arrive aussitôt. Ajoutez aux sites une colonne « Délai d'expédition », avec son unité, ou confirmez.";
    NO_OWN_DEMAND: "Other sites have a column of demand, and “{0}” has none. Add it.", "D'autres sites ont une colonne de demande, et « {0} » n'en a pas. Ajoutez-la.";
    OF_ALL_SITES: "“{0}” is read as the demand of all the sites together. If it is one unit's rate, head it “Failure rate”, with its unit.",
        "« {0} » est lu comme la demande de tous les sites réunis. Si c'est le taux d'une unité, intitulez-le « Taux de panne », avec son unité.";
    MAY_BE_CALENDAR: "The sites' use is applied ({0}), though “{1}” may be in calendar time already. If it is, ignore that use. Otherwise confirm.",
        "L'utilisation des sites est appliquée ({0}), bien que « {1} » soit peut-être déjà en temps calendaire. Si c'est le cas, ignorez cette utilisation. Sinon, confirmez.";
    GIVEN_TWICE: "“{0}” is not used, since “{1}” says the same thing. Ignore the one that does not hold, or confirm.", "« {0} » n'est pas utilisé, car « {1} » dit la même chose. Ignorez celui qui ne vaut pas, ou confirmez.";
    NO_SHARE: "“{0}” is not used, since no unit is said to be repaired on site. Add a column “Share repaired on site”, or confirm.",
        "« {0} » n'est pas utilisé, car aucune unité n'est dite réparée sur site. Ajoutez une colonne « Part réparée sur site », ou confirmez.";
    NO_SITE_TAT: "Some units are repaired on site, and no time is given for that. Add a column “Site repair time”, with its unit.",
        "Des unités sont réparées sur site, et aucun délai n'est donné pour cela. Ajoutez une colonne « Délai de réparation sur site », avec son unité.";
    SCRAPPED_AT_DEPOT: "“{0}” is read as a share of the units that reach the depot, not of all removals. Adjust it if need be, then confirm.",
        "« {0} » est lu comme une part des unités qui arrivent au dépôt, et non de toutes les déposes. Ajustez-le au besoin, puis confirmez.";
    DEPOTS_OWN_FLEET: "The fleet of “{0}” draws on the depot's shelf, and all its repairs take the depot's TAT. For repairs on site, give it a row of its own with a shipping time of 0. Otherwise confirm.",
        "Le parc de « {0} » puise dans le stock du dépôt, et toutes ses réparations prennent le TAT du dépôt. Pour des réparations sur site, donnez-lui sa propre ligne avec un délai d'expédition de 0. Sinon, confirmez.";
}
