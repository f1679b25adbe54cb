//! What a spares table leaves unsaid, and what is doubtful about its targets.

use super::fields::*;
use super::items::Items;
use super::{Stocked, fleet};
use crate::finding::{Findings, Severity, rules};
use crate::math::poisson::{MAX_MEAN, Tails};
use crate::math::spares::{Model, total_availability};
use crate::recognise::field::Field;
use crate::recognise::{BAD, Column, Fault, Parameter, Reading, Source, Unit};
use crate::sheet::{Place, Value};
use crate::tables::Context;
use crate::tables::common::{ASSUMPTION, INCONSISTENT, MDT, MISSING_INPUT, MTBF, NO_STOCKOUT};
use crate::tables::page::heaviest;
use crate::tables::results::{Input, every};
use crate::tables::verdict::{AVAILABILITY_TARGET, MISSED_TARGET};
use crate::wording::{Shown, figure, listed, phrases, say, shortened};

pub fn interpret(mut reading: Reading, context: &Context, findings: &mut Findings) -> Reading {
    let lang = findings.lang;
    settle_demand(&mut reading, findings);
    settle_currency(&mut reading, findings);
    settle_target(&mut reading, &PROTECTION, findings);
    settle_target(&mut reading, &TARGET, findings);
    settle_fleet(&mut reading, findings);
    if context.settings.optimise.is_some() {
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
    if reading.has(DEMAND.key) && items.has_one_repairer() == Ok(true) {
        findings.add(&ASSUMPTION, reading.origin(SINGLE_REPAIRER.key), say!(lang, NO_WEIGHTING));
    }
    for item in (0..items.count()).filter(|&item| items.pipeline(item).is_ok_and(|mean| mean > MAX_MEAN)) {
        findings.add(&INCONSISTENT, reading.place(MTBF.key, item), say!(lang, HUGE_PIPELINE));
    }
    reading
}

/// An MTBF beats a demand, and a demand with no period could be off by a factor of 8760.
fn settle_demand(reading: &mut Reading, findings: &mut Findings) {
    let has_mtbf =
        reading.column(MTBF.key).is_some_and(|column| column.values.all.iter().any(|value| value.number().is_some()));
    if has_mtbf {
        reading.inputs.columns.retain(|column| *column.values.field != DEMAND);
    }
    let place = reading.origin(DEMAND.key);
    let Some(demand) = reading.column_mut(DEMAND.key).filter(|column| !column.is_unsettled) else { return };
    if !matches!(demand.values.unit, Some(Unit::Rate(_) | Unit::Time(_))) {
        findings.add(&MISSING_INPUT, place, say!(findings.lang, NO_PERIOD, shortened(&demand.heading)));
        demand.unsettle();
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
            findings.add(&RECOVERED_FLEET, reading.origin(FLEET.key), say!(lang, OTHER_FLEET, recovered, typed));
        }
        return;
    }
    if reading.has(DEMAND.key) {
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
            _ = findings.add(&RECOVERED_FLEET, place, say!(lang, FLEET_RECOVERED, fleet))
        }
        Ok(1.0) => _ = findings.add(&MISSING_FLEET, place, say!(lang, FLEET_OF_ONE)),
        _ => {}
    }
}

/// The optimiser is about to propose a stock, so an empty one is no fault.
fn excuse_empty_stock(reading: &mut Reading) {
    let Some(column) = reading.column_mut(STOCK.key) else { return };
    for refusal in column.refusals.extract_if(.., |refusal| matches!(refusal.fault, Fault::Empty | Fault::Placeholder))
    {
        column.values.all[refusal.index] = Value::Empty;
    }
}

pub fn fits_budget(reading: &Reading, spend: f64, budget: f64, findings: &mut Findings) -> bool {
    let fits = spend <= budget * (1.0 + 1e-12);
    if !fits {
        let [spend, budget] = [spend, budget].map(|amount| figure(findings.lang, amount, Shown::Amount));
        findings.add(&MISSED_TARGET, reading.origin(BUDGET.key), say!(findings.lang, OVER_BUDGET, spend, budget));
    }
    fits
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

rules! {
    MISSING_FLEET "missing-fleet" Warning {
        title: "No fleet size", "Pas de nombre d'équipements";
        about: "The sheet does not say how many equipments share the stock, so one is assumed. For a larger fleet, that understates the risk.",
            "La feuille ne dit pas combien d'équipements partagent le stock : un seul est supposé. Pour un parc plus grand, le risque est sous-estimé.";
        example: "Add a cell “Fleet size” with 20 beside it, or pass --fleet 20.", "Ajoutez une cellule « Nombre d'équipements » avec 20 à côté, ou passez --fleet 20.";
    }
    RECOVERED_FLEET "recovered-fleet" Warning {
        title: "Fleet size recovered", "Nombre d'équipements retrouvé";
        about: "The sheet gives no fleet size, but exactly one whole number explains most of its 1-p values. That number is used. If the sheet gives another, the sheet's is used, and this warning names both.",
            "La feuille ne donne pas le nombre d'équipements, mais un seul entier explique la plupart de ses valeurs de 1-p. Ce nombre est utilisé. Si la feuille en donne un autre, celui de la feuille est utilisé, et cet avertissement cite les deux.";
        example: "An old sheet of pasted values that were computed for 20 equipments.", "Une ancienne feuille de valeurs collées, calculées pour 20 équipements.";
    }
    OPTIMISTIC_MODEL "optimistic-model" Warning {
        title: "Target met only under the optimistic model", "Objectif atteint seulement avec le modèle optimiste";
        about: "The usual formula has a failure wait p·TAT. With no spare, every failure waits a whole TAT, yet p stays small. The target is met with that formula, and missed with the true mean wait.",
            "La formule usuelle fait attendre une panne p·TAT. Sans rechange, chaque panne attend un TAT entier, alors que p reste faible. L'objectif est atteint avec cette formule, et manqué avec la vraie attente moyenne.";
        example: "97.03 % under stockout and 96.56 % under backorder, against 97 %.", "97,03 % avec stockout et 96,56 % avec backorder, pour 97 %.";
    }
    UNREACHABLE_TARGET "unreachable-target" Error {
        title: "No stock can reach the target", "Aucun stock n'atteint l'objectif";
        about: "Even with the most spares allowed, the down times or the stock limits keep the result short of the target. It is an error under optimize, and a warning otherwise.",
            "Même avec le plus de rechanges permis, les durées d'arrêt ou les limites de stock empêchent d'atteindre l'objectif. C'est une erreur avec optimize, un avertissement sinon.";
        example: "A target of 99.9 % when the MDTs alone give 99.2 %.", "Un objectif de 99,9 % quand les MDT donnent à eux seuls 99,2 %.";
    }
    CANNOT_OPTIMISE "cannot-optimize" Error {
        title: "Nothing to optimise", "Rien à optimiser";
        about: "optimize needs valid inputs, a unit cost column, and a target or a budget.", "optimize demande des données valides, une colonne de coût unitaire, et un objectif ou un budget.";
        example: "A table with no target: pass --max-risk 1% or --availability 97%.", "Un tableau sans objectif : passez --max-risk 1% ou --availability 97%.";
    }
    NOT_PROVEN "not-proven" Warning {
        title: "Optimum not proven", "Optimum non prouvé";
        about: "The search stopped before it could prove its stock the best. The stock answers the question, and the message bounds what a better one could gain.",
            "La recherche s'est arrêtée avant de prouver que son stock est le meilleur. Le stock répond à la question, et le message borne ce qu'un meilleur pourrait gagner.";
        example: "100,000 items, within 0.001 % of the least possible cost.", "100 000 articles, à moins de 0,001 % du plus bas coût possible.";
    }
}

phrases! {
    NO_STOCK: "The table gives no stock. Fill in a column headed “s” or “Stock”, or run sparesheet optimize to have one proposed.",
        "Le tableau ne donne pas de stock. Remplissez une colonne « s » ou « Stock », ou lancez sparesheet optimize pour en obtenir un.";
    NO_MDT: "There is no MDT, so the availability counts only the wait for spares. Add an MDT column to count the replacement too.",
        "Il n'y a pas de MDT : la disponibilité ne compte que l'attente des rechanges. Ajoutez une colonne MDT pour compter aussi le remplacement.";
    NO_WEIGHTING: "The weighting for a single repairer needs n and the MTBF, and is not applied to a demand.",
        "La pondération du réparateur unique demande n et le MTBF, et ne s'applique pas à une demande.";
    HUGE_PIPELINE: "More than a billion units of this item would be in resupply. Check its MTBF, its TAT and their units.",
        "Plus d'un milliard d'unités de cet article seraient en réapprovisionnement. Vérifiez son MTBF, son TAT et leurs unités.";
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
    OVER_BUDGET: "The stock costs {0}, over the budget of {1}.", "Le stock coûte {0}, plus que le budget de {1}.";
    ONLY_OPTIMISTIC: "The target of {2} is met under the stockout model ({0}), but missed with the true mean wait ({1}). Use --model backorder to size the stock safely.",
        "L'objectif de {2} est atteint avec le modèle stockout ({0}), mais manqué avec la vraie attente moyenne ({1}). Utilisez --model backorder pour dimensionner sans risque.";
    OUT_OF_REACH: "No stock reaches this target: the best possible is {0}. The items that cap it, by their MDT or their stock limit, are {1}. Ease the target, or improve them.",
        "Aucun stock n'atteint cet objectif : le mieux possible est {0}. Les articles qui le plafonnent, par leur MDT ou leur limite de stock, sont {1}. Assouplissez l'objectif, ou améliorez-les.";
}
