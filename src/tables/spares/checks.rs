//! What a spares table leaves unsaid, and what is doubtful about its targets.

use super::fields::*;
use super::items::Items;
use super::record_fields::{AGE, HISTORY, LAW, LEVEL, LEVEL_OF_ITEM, RECOMMENDED, SINCE};
use super::rules::{MISSING_FLEET, OPTIMISTIC_MODEL, RECOVERED_FLEET, UNREACHABLE_TARGET};
use super::{Stocked, fleet, records, scope, wait};
use crate::finding::{Findings, Severity};
use crate::math::demand::DemandLaw;
use crate::math::poisson::Tails;
use crate::math::spares::{Model, total_availability};
use crate::recognise::field::Field;
use crate::recognise::rules::NOT_MODELLED;
use crate::recognise::{BAD, Column, Fault, Parameter, Reading, Source, Unit, Values, folded};
use crate::sheet::{Place, Value};
use crate::tables::common::{ASSUMPTION, INCONSISTENT, MDT, MISSING_INPUT, MTBF, NO_STOCKOUT};
use crate::tables::modifiers::{PARENTS, SUPPORT};
use crate::tables::page::heaviest;
use crate::tables::results::{Input, every};
use crate::tables::verdict::AVAILABILITY_TARGET;
use crate::tables::{Context, issues, life};
use crate::wording::{Phrase, Shown, figure, listed, phrases, say, shortened};

pub fn interpret(mut reading: Reading, context: &Context, findings: &mut Findings) -> Reading {
    let lang = findings.lang;
    settle_records(&mut reading, findings);
    settle_level(&mut reading, findings);
    settle_recommended(&mut reading);
    if context.settings.optimise.is_none() {
        take_recommended(&mut reading, findings);
    }
    settle_items(&mut reading, context, findings);
    settle_target(&mut reading, &PROTECTION, findings);
    settle_target(&mut reading, &TARGET, findings);
    settle_fleet(&mut reading, findings);
    if context.settings.optimise.is_some() || reading.has(LEVEL.key) {
        excuse_empty_stock(&mut reading);
    } else if !reading.has(STOCK.key) {
        let empty = reading.outline().empty_inputs.iter().find(|(field, _)| **field == STOCK);
        let place = empty.map_or(reading.origin(""), |(_, col)| {
            Place::new(reading.outline().sheet, reading.outline().rows[0], *col)
        });
        findings.add(&MISSING_INPUT, place, say!(lang, NO_STOCK));
    }
    let items = Items::of(&reading);
    if items.has_availability && !reading.has(MDT.key) {
        findings.add(&ASSUMPTION, reading.origin(""), say!(lang, NO_MDT));
    }
    if has_demand(&reading) && items.has_one_repairer() == Ok(true) {
        findings.add(&ASSUMPTION, reading.origin(SINGLE_REPAIRER.key), say!(lang, NO_WEIGHTING));
    }

    reading
}

/// Settles what describes an item, wherever its spares are kept.
pub fn settle_items(reading: &mut Reading, context: &Context, findings: &mut Findings) {
    settle_demand(reading, findings);
    scope::settle(reading, context, findings);
    wait::settle(reading, findings);
    settle_use(reading, findings);
    settle_currency(reading, findings);
}

/// A demand is by the calendar, and counts every removal. With no resupply there is no long run to be available in.
fn settle_use(reading: &mut Reading, findings: &mut Findings) {
    let lang = findings.lang;
    if reading.has(MTBF.key) {
        life::settle(reading, findings);
    } else {
        let source = [&DEMAND, &DEMAND_OF_ONE, &HISTORY]
            .into_iter()
            .find(|field| reading.has(field.key))
            .map_or("", |field| field.key);
        life::MODIFIERS.into_iter().for_each(|field| {
            life::set_aside(reading, field, source, if source.is_empty() { IN_RECORDS } else { IN_DEMAND }, findings)
        });
    }
    if !reading.has(UNITS.key) {
        reading.inputs.columns.retain(|column| *column.values.field != PARENTS);
    }
    for field in [&MDT, &AVAILABILITY_TARGET].into_iter().filter(|_| reading.has(SUPPORT.key)).collect::<Vec<_>>() {
        if let Some((place, heading)) = reading.set_aside(field.key, lang) {
            let finding = findings.add(&NOT_MODELLED, place, say!(lang, NO_AVAILABILITY, heading));
            finding.severity = if *field == MDT { Severity::Note } else { Severity::Warning };
        }
    }
}

pub fn sizes(reading: &Reading, items: &Items, findings: &mut Findings) {
    let key = if items.are_recorded() { TAT.key } else { MTBF.key };
    for item in (0..items.count()).filter(|&item| items.pipeline(item).is_ok_and(|pipeline| !pipeline.is_in_range())) {
        findings.add(&INCONSISTENT, reading.place(key, item), say!(findings.lang, HUGE_PIPELINE));
    }
}

fn has_demand(reading: &Reading) -> bool {
    reading.has(DEMAND.key) || records::are_given(reading)
}

/// Gives records their law, and sets aside the columns that have no part in this table's demand.
fn settle_records(reading: &mut Reading, findings: &mut Findings) {
    let are_given = records::are_given(reading);
    if !are_given {
        reading.inputs.parameters.retain(|parameter| *parameter.values.field != LAW);
    } else if !reading.has(LAW.key) {
        reading.inputs.parameters.push(Parameter::new(&LAW, DemandLaw::default().name().into(), Source::Assumed(None)));
    }
    let by_issues = reading.outline().links.iter().any(|(link, _)| *link.to == issues::KIND.schema);
    let periods = reading.column(HISTORY.key).and_then(|history| history.periods.as_ref());
    let (has_periods, are_dated) =
        (by_issues || periods.is_some(), by_issues || periods.is_some_and(|periods| periods.end.is_some()));
    let unused = [
        (&UNITS, are_given, COVERS_THE_FLEET),
        (&DEMAND, are_given, RECORDS_FIRST),
        (&SINCE, !are_dated, NEEDS_DATES),
        (&AGE, !has_periods, NEEDS_PERIODS),
    ];
    for (field, _, reason) in unused.into_iter().filter(|(_, is_unused, _)| *is_unused) {
        let place = reading.origin(field.key);
        for column in reading.inputs.columns.extract_if(.., |column| column.values.field == field) {
            let finding = findings.add(&NOT_MODELLED, place, say!(findings.lang, reason, shortened(&column.heading)));
            finding.severity = if are_given && *field != DEMAND { Severity::Warning } else { Severity::Note };
            if *field == UNITS {
                finding.ask_or(place, STOCK.key);
            }
            reading.inputs.set_aside.extend(column.col.map(|col| (col, column.heading)));
        }
    }
}

/// With no stock, a column of service levels cannot be a result.
fn settle_level(reading: &mut Reading, findings: &mut Findings) {
    let is_level = |column: &Column| {
        let is_typed = |value: &Value| value.number().is_some_and(|level| (0.5..1.0).contains(&level));
        *column.values.field == NO_STOCKOUT
            && folded(&column.heading).contains("service")
            && column.values.all.iter().all(is_typed)
    };
    if !reading.has(STOCK.key) && !reading.has(LEVEL.key) {
        take_as_input(reading, is_level, &LEVEL_OF_ITEM, LEVEL_READ, findings);
    }
}

/// Makes an input of the first column of results that passes `test`, and says so.
fn take_as_input(
    reading: &mut Reading,
    test: impl Fn(&Column) -> bool,
    field: &'static Field,
    note: Phrase,
    findings: &mut Findings,
) {
    let Some(position) = reading.workings.columns.iter().position(test) else { return };
    let mut column = reading.workings.columns.remove(position);
    let message = say!(findings.lang, note, shortened(&column.heading));
    column.values.field = field;
    reading.inputs.columns.push(column);
    findings.add(&ASSUMPTION, reading.origin(field.key), message).severity = Severity::Note;
}

/// A stock that formulas size from the confidence level is a result as well as an input.
fn settle_recommended(reading: &mut Reading) {
    let sized = reading.column(STOCK.key).filter(|stock| reading.is_read_by(LEVEL.key, &stock.values));
    if let Some(stock) = sized.filter(|_| reading.users_column(RECOMMENDED.key).is_none()) {
        let values = Values { field: &RECOMMENDED, retyped: Vec::new(), ..stock.values.clone() };
        reading.workings.columns.push(Column::new(stock.col, &stock.heading.clone(), values));
    }
}

/// With no other stock, and no level to size one from, the sheet's recommended stock is the one to assess.
fn take_recommended(reading: &mut Reading, findings: &mut Findings) {
    let is_whole = |value: &Value| {
        matches!(value, Value::Error(_)) || value.number().is_some_and(|stock| stock >= 0.0 && stock.fract() == 0.0)
    };
    let is_stock = |column: &Column| *column.values.field == RECOMMENDED && column.values.all.iter().all(is_whole);
    if !reading.has(STOCK.key) && !reading.has(LEVEL.key) {
        take_as_input(reading, is_stock, &STOCK, RECOMMENDED_READ, findings);
    }
}

/// An MTBF beats a demand, and a demand with no period could be off by a factor of 8760.
fn settle_demand(reading: &mut Reading, findings: &mut Findings) {
    let has_mtbf =
        reading.column(MTBF.key).is_some_and(|column| column.values.all.iter().any(|value| value.number().is_some()));
    let is_a_demand = |field: &&'static Field| [&DEMAND, &DEMAND_OF_ONE].contains(&field.base());
    if has_mtbf {
        reading.inputs.columns.retain(|column| !is_a_demand(&column.values.field));
    }
    let fields = reading.inputs.columns.iter().map(|column| column.values.field);
    for field in fields.filter(is_a_demand).collect::<Vec<_>>() {
        let place = reading.origin(field.key);
        let Some(demand) = reading.column_mut(field.key).filter(|column| !column.is_unsettled) else { continue };
        if !matches!(demand.values.unit, Some(Unit::Rate(_) | Unit::Time(_))) {
            findings.add(&MISSING_INPUT, place, say!(findings.lang, NO_PERIOD, shortened(&demand.heading)));
            demand.unsettle();
        }
    }
}

fn settle_currency(reading: &mut Reading, findings: &mut Findings) {
    let currencies = Input::of(reading, &CURRENCY);
    let mut stated =
        (0..reading.count()).filter_map(|item| Some((item, currencies.value(item).text()?.trim().to_uppercase())));
    let Some((_, first)) = stated.next() else { return };
    if let Some((item, other)) = stated.find(|(_, other)| *other != first) {
        findings.add(
            &INCONSISTENT,
            reading.place(CURRENCY.key, item),
            say!(findings.lang, TWO_CURRENCIES, shortened(&other), shortened(&first)),
        );
        reading.column_mut(PRICE.key).into_iter().for_each(Column::unsettle);
    }
}

/// Turns a vague target, or one for 1-p, into a highest risk or an availability target.
fn settle_target(reading: &mut Reading, vague: &Field, findings: &mut Findings) {
    let Some(position) = reading.inputs.parameters.iter().position(|parameter| parameter.values.field == vague) else {
        return;
    };
    let mut target = reading.inputs.parameters.remove(position);
    let (lang, place, value) = (findings.lang, target.source.place(), target.value().number());
    let is_under_chance =
        reading.users_column(NO_STOCKOUT.key).is_some_and(|users| users.col == place.map(|place| place.at.col));
    let is_on_stockouts = *vague == PROTECTION || is_under_chance || !Items::of(reading).has_availability;
    let is_low = value.is_some_and(|value| value < 0.5) && *vague == TARGET;
    let field = if is_low || is_on_stockouts { &MAX_RISK } else { &AVAILABILITY_TARGET };
    target.values.field = field;
    if is_on_stockouts && !is_low {
        target.values.scale.complement = true;
        target.values.all[0] = value.map_or(BAD, |value| (1.0 - value).into());
    }
    match reading.inputs.parameters.iter_mut().find(|parameter| parameter.values.field == field) {
        Some(other) => {
            if other.value() != target.value() {
                findings.add(&ASSUMPTION, place, say!(lang, TARGET_UNUSED, field.heading.of(lang)));
            }
            other.displaced.get_or_insert(Box::new(target));
        }
        None => {
            // Beside an availability, a target near 100 % can only be that.
            if let Some(risk) = target.value().number().filter(|_| *field == MAX_RISK) {
                findings.add(&ASSUMPTION, place, say!(lang, TARGET_READ, figure(lang, risk, Shown::Percent)));
            }
            reading.inputs.parameters.push(target);
        }
    }
}

fn settle_fleet(reading: &mut Reading, findings: &mut Findings) {
    let lang = findings.lang;
    let label = reading.empty_label(&FLEET);
    let place = label.map_or(reading.origin(""), |(sheet, area)| Place { sheet, at: area.first });
    let is_assumed = reading.parameter(FLEET.key).is_some_and(|fleet| matches!(fleet.source, Source::Assumed(_)));
    if reading.has(FLEET.key) && !is_assumed {
        let typed = reading
            .parameter(FLEET.key)
            .filter(|fleet| fleet.source.place().is_some())
            .and_then(|fleet| fleet.value().number());
        if let Some((typed, recovered)) = typed.and_then(|typed| Some((typed, fleet::recovered(reading)?)))
            && typed != recovered as f64
            && recovered > 1
        {
            findings.add(&RECOVERED_FLEET, reading.origin(FLEET.key), say!(lang, OTHER_FLEET, recovered, typed)).ask();
        }
        return;
    }
    if has_demand(reading) || reading.has(POPULATION.key) {
        if Items::of(reading).has_availability {
            findings.add(&ASSUMPTION, place, say!(lang, FLEET_AS_ONE)).severity = Severity::Note;
        }
        return;
    }
    let recovered = fleet::recovered(reading).filter(|fleet| *fleet > 1).map(|fleet| fleet as f64);
    if !is_assumed {
        reading.inputs.parameters.push(Parameter::new(&FLEET, recovered.unwrap_or(1.0).into(), Source::Assumed(label)));
    }
    match Input::of(reading, &FLEET).at(0) {
        Ok(fleet) if Some(fleet) == recovered => {
            _ = findings.add(&RECOVERED_FLEET, place, say!(lang, FLEET_RECOVERED, fleet)).ask()
        }
        Ok(1.0) => _ = findings.add(&MISSING_FLEET, place, say!(lang, FLEET_OF_ONE)).ask(),
        _ => {}
    }
}

/// A stock is about to be proposed, so an empty one is no fault.
fn excuse_empty_stock(reading: &mut Reading) {
    let Some(column) = reading.column_mut(STOCK.key) else { return };
    for refusal in column.refusals.extract_if(.., |refusal| matches!(refusal.fault, Fault::Empty | Fault::Placeholder))
    {
        column.values.all[refusal.index] = Value::Empty;
    }
}

pub fn targets(reading: &Reading, items: &Items, stocked: &Stocked, context: &Context, findings: &mut Findings) {
    let Ok(target) = Input::of(reading, &AVAILABILITY_TARGET).at(0) else { return };
    let (lang, place) = (findings.lang, reading.origin(AVAILABILITY_TARGET.key));
    let percent = |fraction: f64| figure(lang, fraction, Shown::Percent);
    if let [Ok(optimistic), Ok(true_mean)] =
        [Model::Stockout, Model::Backorder].map(|model| stocked.availability(items, model))
        && optimistic >= target
        && true_mean < target
    {
        findings.add(
            &OPTIMISTIC_MODEL,
            place,
            say!(lang, ONLY_OPTIMISTIC, percent(optimistic), percent(true_mean), percent(target)),
        );
    }
    let never_out = Tails { at_most: 1.0, more_than: 0.0, mean_excess: 0.0 };
    let Ok(ceilings) =
        every((0..items.count()).map(|item| Ok(items.whole(item)?.ln_availability(never_out, Model::Stockout))))
    else {
        return;
    };
    let highest = total_availability(ceilings.iter().copied());
    // The optimiser makes this an error of its own.
    if highest < target && context.settings.optimise.is_none() {
        let worst = heaviest(&ceilings.iter().map(|ln| Some(-ln)).collect::<Vec<_>>());
        unreachable(reading, place, highest, worst.iter().map(|(item, _)| *item), findings).severity =
            Severity::Warning;
    }
}

pub fn unreachable<'a>(
    reading: &Reading,
    place: Place,
    best: f64,
    limiting: impl Iterator<Item = usize>,
    findings: &'a mut Findings,
) -> &'a mut crate::finding::Finding {
    let lang = findings.lang;
    let names = listed(lang, limiting.take(5).map(|item| shortened(&reading.title(item))));
    let finding =
        findings.add(&UNREACHABLE_TARGET, place, say!(lang, OUT_OF_REACH, figure(lang, best, Shown::Percent), names));
    finding.expected = Some(best);
    finding
}

phrases! {
    RECOMMENDED_READ: "The table has no other stock, so “{0}” is the one assessed.", "Le tableau n'a pas d'autre stock : c'est « {0} » qui est évalué.";
    NO_STOCK: "The table gives no stock. Fill in a column headed “s” or “Stock”, pass --item-confidence 95% to size each item, or run sparesheet optimize to have the cheapest proposed.",
        "Le tableau ne donne pas de stock. Remplissez une colonne « s » ou « Stock », passez --item-confidence 95% pour dimensionner chaque article, ou lancez sparesheet optimize pour obtenir le moins cher.";
    COVERS_THE_FLEET: "“{0}” is not used, since the records cover every unit of the fleet. If it is the stock, head it “Stock”.",
        "« {0} » n'est pas utilisé, car l'historique couvre toutes les unités du parc. S'il s'agit du stock, intitulez-le « Stock ».";
    RECORDS_FIRST: "“{0}” is not used: the demand comes from the records.", "« {0} » n'est pas utilisé : la demande vient de l'historique.";
    NEEDS_DATES: "“{0}” is not used, since it needs a history of dated periods or issues.", "« {0} » n'est pas utilisé, car il demande un historique de périodes datées ou de sorties.";
    NEEDS_PERIODS: "“{0}” is not used, since it needs a history of periods or issues.", "« {0} » n'est pas utilisé, car il demande un historique de périodes ou de sorties.";
    LEVEL_READ: "With no stock in the table, “{0}” is read as each item's confidence level.", "Sans stock dans le tableau, « {0} » est lu comme le niveau de confiance de chaque article.";
    pub NO_MDT: "There is no MDT, so the availability counts only the wait for spares. Add an MDT column to count the replacement too.",
        "Il n'y a pas de MDT : la disponibilité ne compte que l'attente des rechanges. Ajoutez une colonne MDT pour compter aussi le remplacement.";
    NO_WEIGHTING: "The weighting for a single repairer needs n and the MTBF, and is not applied to a demand.",
        "La pondération du réparateur unique demande n et le MTBF, et ne s'applique pas à une demande.";
    HUGE_PIPELINE: "More than a billion units of this item would be in resupply. Check its MTBF or its demand, its TAT and their units.",
        "Plus d'un milliard d'unités de cet article seraient en réapprovisionnement. Vérifiez son MTBF ou sa demande, son TAT et leurs unités.";
    NO_PERIOD: "“{0}” does not say over what period. Add it to the heading, such as “(per year)”.",
        "« {0} » ne dit pas sur quelle période. Ajoutez-la à l'en-tête, par exemple « (par an) ».";
    TARGET_READ: "This target is read as a highest risk of {0} that any item runs out. If an availability is meant, say so in the label.", "Cet objectif est lu comme un risque maximal de {0} qu'un article quelconque manque. S'il s'agit d'une disponibilité, précisez-le dans le libellé.";
    TWO_CURRENCIES: "This price is in {0}, and the first is in {1}. Convert them to one currency.", "Ce prix est en {0}, et le premier en {1}. Convertissez-les en une seule devise.";
    OTHER_FLEET: "The sheet's 1-p values were computed for a fleet of {0}, and this cell says {1}. Correct it, or pass --relink.",
        "Les valeurs de 1-p ont été calculées pour {0} équipements, et cette cellule indique {1}. Corrigez-la, ou passez --relink.";
    TARGET_UNUSED: "This cell is not used: an option or a clearer label gives another value for “{0}”.",
        "Cette cellule n'est pas utilisée : une option ou un libellé plus précis donne une autre valeur à « {0} ».";
    FLEET_AS_ONE: "With a demand and no fleet size, the availability treats the whole demand as one equipment's.",
        "Avec une demande et sans nombre d'équipements, la disponibilité traite toute la demande comme celle d'un seul équipement.";
    FLEET_OF_ONE: "No fleet size was found, so 1 is assumed. Type it beside a label “Fleet size”, or pass --fleet.",
        "Aucun nombre d'équipements n'a été trouvé : 1 est supposé. Saisissez-le à côté d'un libellé « Nombre d'équipements », ou passez --fleet.";
    FLEET_RECOVERED: "No fleet size was found. The sheet's 1-p values were computed for {0}, which is used. Type it in to confirm.",
        "Aucun nombre d'équipements n'a été trouvé. Les valeurs de 1-p ont été calculées pour {0}, qui est utilisé. Saisissez-le pour confirmer.";
    ONLY_OPTIMISTIC: "The target of {2} is met under the stockout model ({0}), but missed with the true mean wait ({1}). Use --model backorder to size the stock safely.",
        "L'objectif de {2} est atteint avec le modèle stockout ({0}), mais manqué avec la vraie attente moyenne ({1}). Utilisez --model backorder pour dimensionner sans risque.";
    pub OUT_OF_REACH: "No stock reaches this target: the best possible is {0}. The items that cap it, by their MDT or their stock limit, are {1}. Ease the target, or improve them.",
        "Aucun stock n'atteint cet objectif : le mieux possible est {0}. Les articles qui le plafonnent, par leur MDT ou leur limite de stock, sont {1}. Assouplissez l'objectif, ou améliorez-les.";
    IN_DEMAND: "“{0}” is not applied, since “{1}” should allow for it already. If it does not, work it in, then confirm.",
        "« {0} » n'est pas appliqué, car « {1} » devrait déjà en tenir compte. Sinon, intégrez-le, puis confirmez.";
    IN_RECORDS: "“{0}” is not applied, since the records{1} allow for it already. Confirm that the future will be like the past.",
        "« {0} » n'est pas appliqué, car l'historique{1} en tient déjà compte. Confirmez que l'avenir sera semblable au passé.";
    NO_AVAILABILITY: "“{0}” is not used, since a stock with no resupply has no long-run availability. For a target, give a highest risk.",
        "« {0} » n'est pas utilisé, car un stock sans réapprovisionnement n'a pas de disponibilité à long terme. Comme objectif, donnez un risque maximal.";
}
