//! `network`: the stocks of a depot and of the sites that it supplies.

mod checks;
mod fields;
mod figures;
mod items;
mod moves;
mod optimum;
mod problem;
mod rules;
mod sheet;
mod sites;
mod stocks;
mod terms;

use serde_json::json;

use self::fields::*;
use self::figures::{Figures, are_live};
use self::items::{Items, Outcome, Source};
use self::sites::Sites;
use self::stocks::Stocks;
use super::common::{INCONSISTENT, MDT, MISSING_INPUT, MTBF};
use super::modifiers::*;
use super::part_numbers::{self, PART};
use super::results::Prominence::Added;
use super::results::{Computed, Gap, Input, Results};
use super::spares::fields::{
    BUDGET, COST, CURRENCY, DEMAND, DEMAND_OF_ONE, LEAST, MOST, NAME, OWNED, POPULATION, PRICE, REPAIRERS,
    SINGLE_REPAIRER, SPEND, TOTAL_COST, UNITS, WITHIN_BUDGET,
};
use super::spares::{ONE_REPAIRER, ONE_UNIT};
use super::verdict::{self, AVAILABILITY_TARGET, Goal, TARGET_MET};
use super::{Context, Example, Kind, plausibility};
use crate::finding::Findings;
use crate::math::network::{MAX_IN_RESUPPLY, ROUNDING};
use crate::recognise::Reading;
use crate::recognise::field::{Field, Join, Link, MemberRoles, Schema};
use crate::wording::{Lang, Phrase, phrases, say};

pub static SITES: Kind = Kind {
    schema: Schema {
        kind: "network",
        inputs: &[
            &FLEET,
            &SUPPLIER,
            &SHIPPING,
            &UTILISATION,
            &FLEET_HOURS,
            &CYCLES,
            &DISTANCE,
            &SHIFTS,
            &DAYS,
            &WEEKS,
            &ON_SITE,
            &SENT_BACK,
            &SITE_TAT,
            &SITE,
        ],
        results: &[&EXACT_BACKORDERS, &EXACT_FILL_RATE, &EXACT_AVAILABILITY, &IN_USE, &SHARE],
        needs_if_linked: &["supplied_by!", "name fleet", "name! shipping_time", "fleet shipping_time"],
        excludes: &[&MTBF, &PRICE],
        is_part: true,
        ..Schema::EMPTY
    },
    title: Phrase::new("Sites", "Sites"),
    interpret: sites::interpret,
    compute: sites::compute,
    ..Kind::PLAIN
};

pub static STOCK_LIST: Kind = Kind {
    schema: Schema {
        kind: "network",
        inputs: &[&LISTED_SITE, &LISTED_STOCK],
        needs_if_linked: &["site quantity"],
        sheet_words: "!purchase|!order|!commande|!achat|!receipt|!réception|!issue|!sortie|!removal|!dépose|!consumption|!consommation|\
                      !installed|!fitted|!monté|!movement|!mouvement",
        is_part: true,
        ..Schema::EMPTY
    },
    title: Phrase::new("Stock list", "Liste des stocks"),
    compute: |reading, _, _| {
        let mut results = Results::of(reading);
        part_numbers::add_text_key(reading, &mut results);
        results
    },
    ..Kind::PLAIN
};

static ROLES: MemberRoles = MemberRoles {
    plural: "sites",
    parent: &SUPPLIER,
    inputs: &[&SITE_STOCK, &DEMAND],
    results: &[
        &EXACT_BACKORDERS,
        &EXACT_FILL_RATE,
        &EXACT_AVAILABILITY,
        &LIVE_BACKORDERS,
        &LIVE_FILL_RATE,
        &LIVE_AVAILABILITY,
        &METRIC_BACKORDERS,
        &METRIC_FILL_RATE,
        &METRIC_AVAILABILITY,
        &DEPOT_DEMAND,
        &IN_REPAIR,
        &DEPOT_BACKORDERS,
        &DEPOT_VARIANCE,
        &ON_ORDER,
        &ON_ORDER_VARIANCE,
    ],
    in_list: &LISTED_SITE,
};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "network",
        inputs: &[
            &UNITS,
            &POPULATION,
            &MTBF,
            &DEMAND,
            &DEMAND_OF_ONE,
            &MDT,
            &ON_SITE,
            &SENT_BACK,
            &SITE_TAT,
            &DEPOT_TAT,
            &SITE_STOCK,
            &PRICE,
            &LEAST,
            &MOST,
            &OWNED,
            &CURRENCY,
            &DUTY,
            &UTILISATION,
            &CYCLES,
            &DISTANCE,
            &NO_FAULT_FOUND,
            &SCRAP,
            &PROCUREMENT,
            &TRANSIT,
            &INDENTURE,
            &PARENT,
            &NAME,
        ],
        parameters: &[
            &MAX_BACKORDERS,
            &AVAILABILITY_TARGET,
            &BUDGET,
            &DEPOT_TAT,
            &MDT,
            &ON_SITE,
            &SENT_BACK,
            &SITE_TAT,
            &SINGLE_REPAIRER,
            &REPAIRERS,
            &UTILISATION,
            &CYCLES,
            &DISTANCE,
            &SHIFTS,
            &DAYS,
            &WEEKS,
            &DUTY,
            &NO_FAULT_FOUND,
            &SCRAP,
            &PROCUREMENT,
            &TRANSIT,
        ],
        results: &[
            &HELD,
            &COST,
            &SPEND,
            &EXACT_BACKORDERS,
            &EXACT_FILL_RATE,
            &EXACT_AVAILABILITY,
            &LIVE_BACKORDERS,
            &LIVE_FILL_RATE,
            &LIVE_AVAILABILITY,
            &METRIC_BACKORDERS,
            &METRIC_FILL_RATE,
            &METRIC_AVAILABILITY,
            &EFFECTIVE_MTBF,
            &EFFECTIVE_TAT,
            &FLEET_DEMAND,
        ],
        totals: &[
            &EXACT_BACKORDERS,
            &EXACT_FILL_RATE,
            &EXACT_AVAILABILITY,
            &LIVE_BACKORDERS,
            &LIVE_FILL_RATE,
            &LIVE_AVAILABILITY,
            &METRIC_BACKORDERS,
            &METRIC_FILL_RATE,
            &METRIC_AVAILABILITY,
            &TOTAL_COST,
            &TARGET_MET,
            &WITHIN_BUDGET,
        ],
        needs_if_linked: &["mtbf tat", "demand tat", "demand_per_equipment tat", "tat"],
        links: &[
            Link { name: sites::LINK, columns: OF_THE_SITES, to: &SITES.schema, by: Join::Members(&ROLES) },
            Link { name: stocks::LIST, columns: OF_THE_LIST, to: &STOCK_LIST.schema, by: Join::Key(&PART) },
        ],
        nesting: Some(&NESTING),
        ..Schema::EMPTY
    },
    title: Phrase::new("Depot and sites", "Dépôt et sites"),
    about: ABOUT,
    distinct_items: true,
    interpret: checks::interpret,
    compute,
    optimises: true,
    rules: rules::RULES,
    examples: &[Example {
        parameters: &[(&AVAILABILITY_TARGET, "0.995")],
        columns: &[&NAME, &UNITS, &MTBF, &MDT, &ON_SITE, &SITE_TAT, &DEPOT_TAT, &PRICE, &SITE_STOCK],
        rows: &[
            "Traction inverter|Onduleur de traction;2;40000;6;0;0;1400;24000;4;1;1;1",
            "Door controller|Commande de porte;8;90000;2;0.4;72;700;1900;3;2;1;1",
            "Brake unit|Bloc de frein;4;60000;5;0.2;120;1000;7500;4;1;1;1",
            "Air conditioner|Climatiseur;2;15000;4;0.6;96;900;11000;3;1;1;1",
            "Cab display|Écran de cabine;2;50000;1;0;0;1200;3200;3;1;1;1",
        ],
        linked: &[Example {
            columns: &[&SITE, &SUPPLIER, &FLEET, &SHIPPING, &UTILISATION],
            rows: &[
                "Depot|Dépôt;;;;",
                "North|Nord;Depot|Dépôt;24;48;0.7",
                "South|Sud;Depot|Dépôt;16;72;0.7",
                "Coast|Littoral;Depot|Dépôt;8;120;0.5",
            ],
            ..Example::EMPTY
        }],
        ..Example::EMPTY
    }],
};

fn compute(reading: &Reading, context: &Context, findings: &mut Findings) -> Results {
    let (mut results, lang) = (Results::of(reading), findings.lang);
    let sites = context.links.named(sites::LINK).map(|table| Sites::read(table.reading, &mut Findings::default()));
    let Some(Ok(sites)) = sites else {
        for field in [&EXACT_BACKORDERS, &EXACT_AVAILABILITY] {
            results.add_total(field, Added, "NA()", Computed::<f64>::Err(Gap::Bad));
        }
        return results;
    };
    let items = Items::of(reading, &sites);
    items.life.add_step(&mut results, findings);
    items.wait.add_step(reading, &mut results, findings);
    let list = context.links.named(stocks::LIST).map(|table| table.reading);
    let stocks = Stocks::of(reading, &sites, list, &mut results, findings);
    let outcome = Outcome { sites: &sites, items: items.assess(&stocks.held) };
    let figures = Figures { items: &items, outcome: &outcome, guard: stocks.is_all_counted.as_deref() };
    // With no stock at all there is nothing to assess, and no formula could name a site's.
    if stocks.held.iter().flatten().all(|stock| *stock != Err(Gap::Absent)) {
        let price = Input::of(reading, &PRICE);
        results.add(&HELD, Added, &terms::Terms(&items).held(), |item| stocks.total(item));
        if price.is_given() {
            results.add(&COST, Added, "held*price", |item| Ok(stocks.total(item)? * price.at(item)?));
            results.add_total(&TOTAL_COST, Added, &figures.guarded("SUM(all_cost)".to_owned()), results.sum(&COST));
        }
        figures.add_columns(&mut results);
        figures.add_totals(&mut results);
        add_verdict(&items, &mut results, findings);
        verdict::add_on_budget(reading, &HELD, |item| stocks.total(item), &mut results, findings);
        results.figures = figures.blocks(&results, lang);
        results.statements = figures.statements(lang);
    }
    add_sections(&outcome, &mut results);
    plausibility::check(reading, findings);
    check_items(&items, &outcome, findings);
    results.assumptions.extend(assumptions(&items, lang));
    if let Some(time_limit) = context.settings.optimise {
        optimum::add(&items, &stocks, &outcome, time_limit, &mut results, findings);
    }
    results
}

/// By the exact figures.
fn add_verdict(items: &Items, results: &mut Results, findings: &mut Findings) {
    let goals = [
        Goal {
            total: &EXACT_BACKORDERS,
            formula: "total_backorders",
            target: &MAX_BACKORDERS,
            is_ceiling: true,
            rounding: 2.0 * ROUNDING,
        },
        Goal {
            total: &EXACT_AVAILABILITY,
            formula: "total_availability",
            target: &AVAILABILITY_TARGET,
            is_ceiling: false,
            rounding: 2.0 * ROUNDING,
        },
    ];
    verdict::add(items.reading, results, &goals, findings);
    if !are_live(items) {
        verdict::fix(results);
    }
}

fn add_sections(outcome: &Outcome, results: &mut Results) {
    let sites = outcome.sites;
    let of_site = |&site: &usize| {
        let mut figures = serde_json::Map::from_iter([("name".to_owned(), json!(sites.names[site]))]);
        let total = |field: &'static Field| results.total(sites.own(field, site).key)?.value.number();
        figures.extend(FIGURES.map(|field| (field.key.to_owned(), json!(total(field)))));
        figures
    };
    let of_depot = |&depot: &usize| {
        let waiting = outcome.items.iter().map(|item| item.shortages[depot].map(|shortage| shortage.served.backorders));
        json!({"name": sites.names[depot], "backorders": waiting.sum::<Computed>().ok()})
    };
    let (operating, depots): (Vec<_>, Vec<_>) =
        (sites.operating.iter().map(of_site).collect(), sites.depots.iter().map(of_depot).collect());
    results.add_section(ROLES.plural, &operating);
    results.add_section("depots", &depots);
}

fn check_items(items: &Items, outcome: &Outcome, findings: &mut Findings) {
    let (reading, lang) = (items.reading, findings.lang);
    let mut lacking = Vec::new();
    for item in 0..reading.count() {
        if outcome.items[item].flows.is_too_large {
            findings.add(&INCONSISTENT, reading.place(MTBF.key, item), say!(lang, HUGE_PIPELINE, MAX_IN_RESUPPLY));
        }
        lacking.extend(items.lacks_repair_time(item).map(|site| match reading.has(SITE_TAT.key) {
            true => reading.place(SITE_TAT.key, item),
            false => items.sites.reading.place(SITE_TAT.key, site),
        }));
    }
    lacking.dedup();
    // A column that is missing altogether has been reported once.
    lacking.retain(|_| reading.has(SITE_TAT.key) || items.sites.reading.has(SITE_TAT.key));
    lacking.into_iter().for_each(|place| _ = findings.add(&MISSING_INPUT, place, say!(lang, NO_REPAIR_TIME)));
}

fn assumptions(items: &Items, lang: Lang) -> Vec<String> {
    let (reading, is_by_life) = (items.reading, items.source == Source::Life);
    let stated = [
        (is_by_life && !reading.has(UNITS.key) && !reading.has(POPULATION.key), ONE_UNIT),
        (matches!(items.source, Source::AllSites | Source::OneEquipment), SHARED_OUT),
        (items.repairers().is_some_and(|field| Input::of(reading, field).at(0) == Ok(1.0)), ONE_REPAIRER),
        (reading.has(PARENTS.key), super::blocks::NESTED),
    ];
    let usage = items
        .sites
        .usage(lang)
        .filter(|_| items.source != Source::EachSite)
        .map(|inputs| say!(lang, USE_OF_SITES, inputs));
    stated.into_iter().filter(|(holds, _)| *holds).map(|(_, phrase)| say!(lang, phrase)).chain(usage).collect()
}

phrases! {
    ABOUT: "Failures come at a constant rate. A site repairs a share itself, and orders a spare from its depot for each of the others. The depot serves orders in turn, and sites do not lend to each other. Items are independent and in series.",
        "Les pannes arrivent à taux constant. Un site en répare une part lui-même, et commande un rechange à son dépôt pour chacune des autres. Le dépôt sert les commandes dans l'ordre, et les sites ne se prêtent rien. Les articles sont indépendants et en série.";
    OF_THE_SITES: "Column of the sites", "Colonne des sites";
    OF_THE_LIST: "Column of a list of stocks", "Colonne d'une liste de stocks";
    HUGE_PIPELINE: "More than {0} units of this item would be in resupply. Check its MTBF or its demand, its times and their units.",
        "Plus de {0} unités de cet article seraient en réapprovisionnement. Vérifiez son MTBF ou sa demande, ses délais et leurs unités.";
    NO_REPAIR_TIME: "Some units are repaired on site, and this time is empty or zero. Type it.", "Des unités sont réparées sur site, et ce délai est vide ou nul. Saisissez-le.";
    SHARED_OUT: "The demand is shared out among the sites by their fleets and their use.", "La demande est répartie entre les sites selon leurs parcs et leur utilisation.";
    USE_OF_SITES: "Each site's demand follows its use, from {0}.", "La demande de chaque site suit son utilisation, d'après {0}.";
}
