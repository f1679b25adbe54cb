//! `spares`: the chance of running out, the availability and the cost of a stock.

mod alternatives;
mod backtest;
pub(super) mod checks;
pub(super) mod fields;
mod fleet;
mod history;
mod items;
mod margins;
mod optimum;
mod problem;
mod recommended;
mod record_checks;
mod record_fields;
mod records;
pub(super) mod rules;
pub(super) mod scope;
mod sheet;
pub(super) mod wait;

use rayon::prelude::*;

use self::fields::*;
use self::items::{Items, Terms};
use self::record_fields::*;
use super::common::{AVAILABILITY, MDT, MTBF, NO_STOCKOUT, UNAVAILABILITY_WEIGHT};
use super::modifiers::*;
use super::results::Prominence::{self, Added, Quiet};
use super::results::{Computed, Input, Results, every};
use super::verdict::{self, AVAILABILITY_TARGET, Goal, TARGET_MET};
use super::{Context, Example, Kind, Variant, page, plausibility};
use crate::finding::Findings;
use crate::math::poisson::Tails;
use crate::math::spares::{Item, Model, total_availability, total_risk};
use crate::recognise::Reading;
use crate::recognise::field::{Bounds, Field, PoissonRoles, Schema};
use crate::wording::{Phrase, phrases, say};

pub(super) static EXCLUDED_ELSEWHERE: [&Field; 2] = [&TAT, &STOCK];

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "spares",
        inputs: &[
            &UNITS,
            &POPULATION,
            &MTBF,
            &HISTORY,
            &DEMAND,
            &DEMAND_OF_ONE,
            &MDT,
            &TAT,
            &STOCK,
            &PRICE,
            &LEAST,
            &MOST,
            &OWNED,
            &FLEET_OF_ITEM,
            &LEVEL_OF_ITEM,
            &SINCE,
            &AGE,
            &CURRENCY,
            &DUTY,
            &UTILISATION,
            &CYCLES,
            &DISTANCE,
            &NO_FAULT_FOUND,
            &SCRAP,
            &PROCUREMENT,
            &TRANSIT,
            &SUPPORT,
            &INDENTURE,
            &PARENT,
            &NAME,
        ],
        parameters: &[
            &FLEET,
            &MAX_RISK,
            &AVAILABILITY_TARGET,
            &PROTECTION,
            &TARGET,
            &BUDGET,
            &TAT,
            &MDT,
            &SINGLE_REPAIRER,
            &REPAIRERS,
            &MODEL,
            &LEVEL,
            &LAW,
            &UTILISATION,
            &FLEET_HOURS,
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
            &SUPPORT,
        ],
        results: &[
            &NO_STOCKOUT,
            &STOCKOUT,
            &AVAILABILITY,
            &COST,
            &SPEND,
            &FILL_RATE,
            &BACKORDERS,
            &AVAILABILITY_BACKORDER,
            &PERIODS,
            &PERIOD_MEAN,
            &PERIOD_VARIANCE,
            &RECORDED_FAILURES,
            &EFFECTIVE_MTBF,
            &EFFECTIVE_TAT,
            &PIPELINE,
            &PIPELINE_VARIANCE,
            &RECOMMENDED,
            &TO_BUY,
            &TO_SPEND,
        ],
        totals: &[
            &TOTAL_NO_STOCKOUT,
            &TOTAL_RISK,
            &TOTAL_AVAILABILITY,
            &TOTAL_BACKORDER,
            &TOTAL_COST,
            &TARGET_MET,
            &WITHIN_BUDGET,
            &TOTAL_TO_SPEND,
            &RECOMMENDED_COST,
        ],
        needs: &[
            "mtbf tat",
            "demand tat",
            "history tat",
            "demand_per_equipment tat",
            "mtbf support_period!",
            "demand support_period!",
            "history support_period!",
            "mtbf support_period +stock",
        ],
        needs_if_linked: &["tat", "stock tat", "price tat"],
        links: &records::LINKS,
        instead: INSTEAD,
        is_default: true,
        nesting: Some(&NESTING),
        scenarios: Some(&STOCK),
        poisson: Some(&PoissonRoles {
            result: &NO_STOCKOUT,
            mean: &PIPELINE,
            stock: &STOCK,
            fleet: &FLEET,
            units: &UNITS,
            wait: &TAT,
            life: &MTBF,
            demand: &DEMAND,
            price: &PRICE,
        }),
        ..Schema::EMPTY
    },
    title: Phrase::new("Spare stock", "Stock de rechange"),
    about: ABOUT,
    distinct_items: true,
    interpret: checks::interpret,
    compute,
    optimises: true,
    rules: rules::RULES,
    examples: &[
        Example {
            parameters: &[(&FLEET, "40"), (&AVAILABILITY_TARGET, "0.98")],
            columns: &[&NAME, &UNITS, &MTBF, &MDT, &TAT, &STOCK, &PRICE],
            rows: &[
                "Pump|Pompe;2;60000;12;1500;5;4200",
                "Control board|Carte de commande;1;150000;4;2200;2;1800",
                "Pressure sensor|Capteur de pression;4;200000;2;700;3;350",
                "Valve|Vanne;6;400000;8;1000;3;900",
                "Power supply|Alimentation;2;120000;3;900;3;650",
                "Gearbox|Réducteur;1;300000;48;4000;2;15000",
            ],
            ..Example::EMPTY
        },
        Example {
            variant: Some(Variant { name: "repairables", title: REPAIRABLES_TITLE, about: ABOUT_REPAIRABLES }),
            parameters: &[(&FLEET, "12"), (&HOURS_A_YEAR, "2400"), (&MAX_RISK, "0.05")],
            columns: &[
                &NAME,
                &UNITS,
                &MTBF,
                &DUTY,
                &NO_FAULT_FOUND,
                &REPAIR_DAYS,
                &SCRAP,
                &PROCUREMENT_DAYS,
                &TRANSIT_DAYS,
                &STOCK,
                &PRICE,
            ],
            rows: &[
                "Starter-generator|Génératrice-démarreur;2;3500;1;0.1;40;0.05;240;10;6;18500",
                "Weather radar|Radar météo;1;6000;0.6;0.3;60;0.02;300;14;4;42000",
                "Fuel pump|Pompe à carburant;4;9000;1;0.05;35;0.15;150;10;6;6200",
                "Landing light|Phare d'atterrissage;2;800;0.1;0;0;1;30;5;4;450",
                "Display unit|Écran;3;12000;1;0.25;45;0.01;210;14;5;27000",
            ],
            ..Example::EMPTY
        },
        Example {
            variant: Some(Variant { name: "history", title: HISTORY_TITLE, about: records::FROM_HISTORY }),
            parameters: &[(&LEVEL, "0.95"), (&LAW, "negative-binomial")],
            columns: &[&NAME, &LEAD_TIME, &STOCK, &PRICE, &HISTORY],
            rows: &[
                "Seal kit|Kit de joints;30;8;85;3;0;5;2;0;4;6;0;3;1;0;4",
                "Bearing|Roulement;45;4;240;0;2;0;0;4;0;1;0;0;2;0;1",
                "Filter|Filtre;15;12;18;9;12;7;15;8;10;14;6;11;9;13;8",
                "Drive belt|Courroie;20;2;65;1;0;0;2;0;1;0;0;3;0;0;1",
                "Contactor|Contacteur;60;3;130;0;1;0;0;0;2;0;1;0;0;1;0",
                "Pump|Pompe;90;1;4200;0;0;1;0;0;0;0;0;0;1;0;0",
            ],
            ..Example::EMPTY
        },
    ],
};

static LEAD_TIME: Field = Field { heading: Phrase::new("Lead time (days)", "Délai (jours)"), ..TAT };

static REPAIR_DAYS: Field = Field { heading: Phrase::new("Repair TAT (days)", "TAT (jours)"), ..TAT };
static PROCUREMENT_DAYS: Field =
    Field { heading: Phrase::new("Procurement lead time (days)", "Délai d'achat (jours)"), ..PROCUREMENT };
static TRANSIT_DAYS: Field =
    Field { heading: Phrase::new("Transit time (days)", "Temps de transport (jours)"), ..TRANSIT };
static HOURS_A_YEAR: Field = Field {
    heading: Phrase::new("Operating hours per year", "Heures de fonctionnement par an"),
    bounds: Bounds::Positive,
    ..UTILISATION
};

/// Each item with its tails at one stock.
pub(super) struct Stocked(Vec<Computed<(Item, Tails)>>);

/// Fewer items are not worth handing to another thread.
const LEAST_TASK: usize = 2000;

fn of_each<T: Send>(count: usize, value: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if count < LEAST_TASK {
        return (0..count).map(value).collect();
    }
    (0..count).into_par_iter().with_min_len(LEAST_TASK).map(value).collect()
}

impl Stocked {
    fn new(items: &Items, stock: impl Fn(usize) -> Computed + Sync) -> Self {
        let one = |index| items.demand(index).and_then(|item| Ok((item, item.tails(stock(index)? as u64))));
        Self(of_each(items.count(), one))
    }

    fn tails(&self, index: usize) -> Computed<Tails> {
        Ok(self.0[index]?.1)
    }

    fn ln_availability(&self, items: &Items, index: usize, model: Model) -> Computed {
        let tails = self.tails(index)?;
        Ok(items.whole(index)?.ln_availability(tails, model))
    }

    fn risk(&self) -> Computed {
        every((0..self.0.len()).map(|index| Ok(self.tails(index)?.ln_at_most()))).map(total_risk)
    }

    fn availability(&self, items: &Items, model: Model) -> Computed {
        every(of_each(self.0.len(), |index| self.ln_availability(items, index, model))).map(total_availability)
    }
}

fn compute(reading: &Reading, context: &Context, findings: &mut Findings) -> Results {
    let mut results = Results::of(reading);
    let items = Items::of(reading);
    items.life.add_step(&mut results, findings);
    items.wait.add_step(reading, &mut results, findings);
    let recorded = records::add(reading, context, &mut results, findings);
    let items = items.with_records(recorded.as_ref());
    let (terms, lang) = (Terms::of(&items), findings.lang);
    if let Some(mean) = &terms.step {
        results.add(&PIPELINE, Added, mean, |item| Ok(items.pipeline(item)?.mean));
    }
    let (stock, price) = (Input::of(reading, &STOCK), Input::of(reading, &PRICE));
    let stocked = Stocked::new(&items, |item| stock.at(item));
    let has_model = reading.has(MODEL.key);
    let with_model = Prominence::added_if(has_model);

    results.add(&NO_STOCKOUT, Added, &terms.at_most("stock"), |item| Ok(stocked.tails(item)?.at_most));
    results.add(&STOCKOUT, Quiet, "1-no_stockout", |item| Ok(stocked.tails(item)?.more_than));
    let availability = |model| {
        let (stocked, items) = (&stocked, &items);
        move |item| Ok(stocked.ln_availability(items, item, model)?.exp())
    };
    if items.has_availability {
        results.add(&AVAILABILITY, Added, &terms.availability("no_stockout"), availability(Model::Stockout));
    }
    if price.is_given() {
        results.add(&COST, Added, "stock*price", |item| Ok(stock.at(item)? * price.at(item)?));
    }
    results.add(&FILL_RATE, with_model, &terms.fill_rate("stock"), |item| {
        Ok(stocked.0[item]?.0.fill_rate(stock.at(item)? as u64))
    });
    results.add(&BACKORDERS, with_model, &terms.backorders("stock", "fill_rate", "no_stockout"), |item| {
        Ok(stocked.tails(item)?.mean_excess)
    });
    if items.has_availability {
        results.add(
            &AVAILABILITY_BACKORDER,
            with_model,
            &terms.availability_backorder("backorders"),
            availability(Model::Backorder),
        );
    }

    let has_risk_target = reading.has(MAX_RISK.key);
    let risk_prominence = if has_risk_target || !items.has_availability { Added } else { Prominence::Reported };
    results.add_total(&TOTAL_NO_STOCKOUT, Quiet, "PRODUCT(all_no_stockout)", results.product(&NO_STOCKOUT));
    results.add_total(&TOTAL_RISK, risk_prominence, "1-PRODUCT(all_no_stockout)", stocked.risk());
    if items.has_availability {
        results.add_total(
            &TOTAL_AVAILABILITY,
            Added,
            "PRODUCT(all_availability)",
            stocked.availability(&items, Model::Stockout),
        );
        results.add_total(
            &TOTAL_BACKORDER,
            with_model,
            "PRODUCT(all_availability_backorder)",
            stocked.availability(&items, Model::Backorder),
        );
    }
    if price.is_given() {
        results.add_total(&TOTAL_COST, Added, "SUM(all_cost)", results.sum(&COST));
    }
    let by_model = format!("IF(wait_model=\"{BACKORDER}\",total_availability_backorder,total_availability)");
    let goals = [
        Goal { total: &TOTAL_RISK, formula: "total_stockout_risk", target: &MAX_RISK, is_ceiling: true, rounding: 0.0 },
        Goal {
            total: if items.model == Model::Backorder { &TOTAL_BACKORDER } else { &TOTAL_AVAILABILITY },
            formula: if has_model { &by_model } else { "total_availability" },
            target: &AVAILABILITY_TARGET,
            is_ceiling: false,
            rounding: 0.0,
        },
    ];
    verdict::add(reading, &mut results, &goals, findings);
    verdict::add_on_budget(reading, &STOCK, |item| stock.at(item), &mut results, findings);

    recommended::add(reading, &items, &terms, &mut results, lang);
    if reading.users_column(PIPELINE.key).is_some() && results.column(PIPELINE.key).is_none() {
        results.add(&PIPELINE, Quiet, terms.mean(), |item| Ok(items.pipeline(item)?.mean));
    }
    if !(reading.workings.columns.is_empty()
        && reading.workings.totals.is_empty()
        && reading.workings.elsewhere.is_empty())
    {
        alternatives::add(reading, &items, &terms, &mut results);
    }

    plausibility::check(reading, findings);
    checks::sizes(reading, &items, findings);
    scope::zeros(reading, &items, findings);
    checks::targets(reading, &items, &stocked, context, findings);
    let weights =
        |weight: &dyn Fn(usize) -> Computed| (0..items.count()).map(|item| weight(item).ok()).collect::<Vec<_>>();
    results.figures = match items.model {
        _ if !items.has_availability || has_risk_target => page::ranking(
            reading,
            lang,
            RISK_WEIGHT,
            "1-no_stockout",
            &weights(&|item| Ok(stocked.tails(item)?.more_than)),
        ),
        model => {
            let formula = if model == Model::Backorder { "1-availability_backorder" } else { "1-availability" };
            let unavailability = |item| Ok(-stocked.ln_availability(&items, item, model)?.exp_m1());
            page::ranking(reading, lang, UNAVAILABILITY_WEIGHT, formula, &weights(&unavailability))
        }
    };
    margins::add(reading, &items, &stocked, &mut results, lang);
    results.assumptions.extend(assumptions(reading, &items).into_iter().map(|phrase| say!(lang, phrase)));
    // Scenarios share their inputs, and so their optimum.
    if let Some(time_limit) = context.settings.optimise.filter(|_| !reading.outline().is_later_scenario()) {
        optimum::add(reading, &items, &mut results, time_limit, findings);
    }
    results
}

fn assumptions(reading: &Reading, items: &Items) -> Vec<Phrase> {
    let wait = if items.model == Model::Backorder { MEAN_WAIT } else { STOCKOUT_WAIT };
    let stated = [
        (items.has_availability, wait),
        (reading.has(MTBF.key) && !reading.has(UNITS.key) && !reading.has(POPULATION.key), ONE_UNIT),
        (items.has_one_repairer() == Ok(true), ONE_REPAIRER),
        (reading.has(PARENTS.key), super::blocks::NESTED),
    ];
    stated.into_iter().filter(|(holds, _)| *holds).map(|(_, phrase)| phrase).collect()
}

phrases! {
    ABOUT: "Failures come at a constant rate, and each orders one spare. The number in resupply is then Poisson, with mean m = N·n·TAT/MTBF. Items are independent and in series.",
        "Les pannes arrivent à taux constant, et chacune commande un rechange. Le nombre en réapprovisionnement suit alors une loi de Poisson de moyenne m = N·n·TAT/MTBF. Les articles sont indépendants et en série.";
    STOCKOUT_WAIT: "A failure waits p·TAT for its spare (the stockout model). That is optimistic for slow movers: --model backorder uses the true mean wait.",
        "Une panne attend son rechange p·TAT (modèle stockout). C'est optimiste pour les articles à faible rotation : --model backorder utilise la vraie attente moyenne.";
    MEAN_WAIT: "The verdict uses the true mean wait for a spare, TAT·EBO/m (the backorder model).",
        "Le verdict utilise la vraie attente moyenne d'un rechange, TAT·EBO/m (modèle backorder).";
    pub ONE_UNIT: "There is no column for n, so each equipment holds one unit of each item.",
        "Il n'y a pas de colonne n : chaque équipement contient une unité de chaque article.";
    pub ONE_REPAIRER: "One repairer serves the n units, so the MDT is weighted by n·(MTBF+MDT)/MTBF.",
        "Un seul réparateur sert les n unités : le MDT est pondéré par n·(MTBF+MDT)/MTBF.";
        HISTORY_TITLE: "Spare stock from history", "Stock d'après l'historique";
    INSTEAD: " In place of an MTBF, a column of demand for each period will do, or a list of dated issues or failures with the same part numbers.",
        " À la place d'un MTBF, une colonne de demande par période convient, ou une liste de sorties ou de pannes datées portant les mêmes références.";
    RISK_WEIGHT: "Stock-out probability p", "Probabilité de rupture p";
    REPAIRABLES_TITLE: "Stock of repairables", "Stock de réparables";
    ABOUT_REPAIRABLES: "A spares table for a fleet that runs part of the time. The MTBF becomes MTBF·(1 − f)/u, for a share f of needless removals and a use u. The TAT becomes (1 − c)·repair TAT + c·lead time + transit, for a share c of scrap.",
        "Un tableau de rechanges pour un parc qui ne fonctionne qu'une partie du temps. Le MTBF devient MTBF·(1 − f)/u, pour une part f de déposes injustifiées et une utilisation u. Le TAT devient (1 − c)·TAT de réparation + c·délai d'achat + transport, pour une part c de rebut.";
}
