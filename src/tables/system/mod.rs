//! `system`: an architecture whose units share spare stocks, by formula, exactly and by simulation.

mod fields;
mod logic;
mod optimum;
mod rules;
mod sheet;
mod units;

use self::fields::*;
use self::logic::Logic;
use self::rules::{METHOD_SKIPPED, OPTIMISTIC_FORMULA};
use self::units::{SharedStock, Units};
use super::common::{ASSUMPTION, AVAILABILITY, MISSING_INPUT, NO_STOCKOUT};
use super::page::Tone;
use super::results::Prominence::{Added, Quiet, Reported};
use super::results::{Computed, Gap, Input, Results, every, number_of};
use super::sensitivity::{Standing, Study, Trial};
use super::spares::fields::{BUDGET, LEAST, MOST, OWNED, TOTAL_COST, WITHIN_BUDGET};
use super::verdict::{AVAILABILITY_TARGET, TARGET_MET};
use super::{Context, Example, Kind, Table, Variant, pinned};
use crate::finding::{Findings, Severity};
use crate::math::system::{self, Effort, Exact, NotExact, Simulated, System, Unit};
use crate::recognise::Reading;
use crate::recognise::field::{Join, Link, Measure, Schema};
use crate::sheet::formula;
use crate::wording::{Lang, Phrase, Shown, figure, phrases, say, shortened};

const LONGEST_FORMULA: usize = 8000;

pub static EQUIPMENT: Kind = Kind {
    schema: Schema {
        kind: "system",
        inputs: &[
            &SPARES,
            &STOCK_NUMBER,
            &NUMBER,
            &FAILURE_LAW,
            &FAILURE_PARAMETER,
            &FAILURE_SHAPE,
            &MEAN_UP,
            &REPAIR_LAW,
            &REPAIR_PARAMETER,
            &REPAIR_SHAPE,
            &MEAN_DOWN,
            &RESUPPLY_LAW,
            &RESUPPLY_PARAMETER,
            &RESUPPLY_SHAPE,
            &TAT,
            &PRICE,
            &LEAST,
            &MOST,
            &OWNED,
            &STANDBY,
            &GIVEN_RELIABILITY,
            &GIVEN_AVAILABILITY,
            &MARKOV,
            &QUANTITY,
            &UNIT,
        ],
        results: &[&UNIT_RATE, &NO_STOCKOUT, &AVAILABILITY, &COST],
        needs_if_linked: &[
            "mtbf",
            "failure_parameter",
            "given_reliability",
            "given_availability number",
            "given_availability name!",
        ],
        is_part: true,
        ..Schema::EMPTY
    },
    interpret: units::interpret,
    title: Phrase::new("Equipment", "Équipements"),
    compute: units::compute,
    ..Kind::PLAIN
};

const EQUIPMENT_LINK: &str = "equipment";

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "system",
        inputs: &[&NUMBER, &CONDITION, &FUNCTION],
        parameters: &[&MISSION, &AVAILABILITY_TARGET, &BUDGET],
        results: &[&ANALYTIC, &EXACT, &EXACT_MISSION],
        totals: &[&WHOLE_SYSTEM, &TOTAL_COST, &TARGET_MET, &WITHIN_BUDGET],
        needs: &["condition"],
        links: &[Link { name: EQUIPMENT_LINK, columns: EQUIPMENT_COLUMN, to: &EQUIPMENT.schema, by: Join::Position }],
        ..Schema::EMPTY
    },
    title: Phrase::new("System with shared stocks", "Système à stocks partagés"),
    about: ABOUT,
    compute,
    optimises: true,
    rules: rules::RULES,
    examples: &[
        Example {
            parameters: &[(&MISSION, "17520")],
            columns: &[&NUMBER, &FUNCTION, &CONDITION],
            rows: &["1;Pumping|Pompage;2/3(E1+E2+E3)", "2;Control|Commande;E4+E5", "3;Station|Station;F1*F2*E6"],
            linked: &[Example {
                columns: &[&NUMBER, &UNIT, &MEAN_UP, &MEAN_DOWN, &STOCK_NUMBER, &SPARES, &TAT],
                rows: &[
                    "1;Pump A|Pompe A;6000;48;1;1;1500",
                    "2;Pump B|Pompe B;6000;48;1;;",
                    "3;Pump C|Pompe C;6000;48;1;;",
                    "4;Controller A|Automate A;20000;8;2;1;2000",
                    "5;Controller B|Automate B;20000;8;2;;",
                    "6;Main valve|Vanne principale;50000;24;;;",
                ],
                ..Example::EMPTY
            }],
            ..Example::EMPTY
        },
        Example {
            variant: Some(Variant { name: "system-stocks", title: STOCKS_TITLE, about: ABOUT_STOCKS }),
            parameters: &[(&MISSION, "43800"), (&AVAILABILITY_TARGET, "0.995")],
            columns: &[&NUMBER, &FUNCTION, &CONDITION],
            rows: &[
                "1;Generation|Production;2/3(E1+E2+E3)",
                "2;Cooling|Refroidissement;E4+E5",
                "3;Plant|Centrale;F1*F2*E6*E7",
            ],
            linked: &[Example {
                columns: &[&NUMBER, &UNIT, &MEAN_UP, &MEAN_DOWN, &STOCK_NUMBER, &SPARES, &TAT, &PRICE],
                rows: &[
                    "1;Generator A|Groupe A;12000;36;1;2;2000;38000",
                    "2;Generator B|Groupe B;12000;36;1;;;",
                    "3;Generator C|Groupe C;12000;36;1;;;",
                    "4;Fan A|Ventilateur A;9000;8;2;2;600;2400",
                    "5;Fan B|Ventilateur B;9000;8;2;;;",
                    "6;Switchboard|Tableau;70000;12;3;1;1500;9500",
                    "7;Controller|Automate;30000;4;4;1;900;3100",
                ],
                ..Example::EMPTY
            }],
        },
    ],
    ..Kind::PLAIN
};

fn compute(reading: &Reading, context: &Context, findings: &mut Findings) -> Results {
    let mut results = Results::of(reading);
    let Some(Table { reading: equipment, results: parts, .. }) = context.links.named(EQUIPMENT_LINK) else {
        findings.add(&MISSING_INPUT, reading.origin(CONDITION.key), say!(findings.lang, NO_EQUIPMENT));
        results.add(&ANALYTIC, Reported, "", |_| Computed::<f64>::Err(Gap::Bad));
        return results;
    };
    // The equipment table has reported its own faults.
    let (units, logic) = (Units::read(equipment, &mut Findings::default()), Logic::read(reading, equipment, findings));

    add_analytic(reading, &logic, parts, &mut results, findings);

    let with_spares = |spares| model(equipment, &units, &logic, spares);
    let model = with_spares(|stock| stock.spares);
    let mission = Input::of(reading, &MISSION).at(0);
    let (exact, simulated) = match &model {
        Ok(model) => (solve(reading, model, mission, findings), simulate(reading, model, mission, context, findings)),
        Err(Gap::Absent) => {
            findings.add(&METHOD_SKIPPED, equipment.origin(""), say!(findings.lang, PLAIN_UNITS));
            (None, None)
        }
        Err(_) => (None, None),
    };
    let of = |function: usize, value: Option<f64>| value.filter(|_| logic.is_sound[function]).ok_or(Gap::Absent);
    let (exact_ref, simulated_ref) = (exact.as_ref(), simulated.as_ref());
    results.add(&EXACT, Reported, "", |function| of(function, exact_ref.map(|exact| exact.steady[function])));
    results.add(&EXACT_MISSION, Reported, "", |function| {
        of(function, exact_ref.and_then(|exact| Some(exact.mission.as_ref()?[function])))
    });
    let estimate = |function: usize| simulated_ref.map(|simulated| &simulated.functions[function]);
    results.add(&SIMULATED, Reported, "", |function| of(function, estimate(function).map(|estimate| estimate.mean)));
    results.add(&SIMULATED_LOW, Reported, "", |function| of(function, estimate(function).map(|estimate| estimate.low)));
    results
        .add(&SIMULATED_HIGH, Reported, "", |function| of(function, estimate(function).map(|estimate| estimate.high)));
    let whole = logic.whole();
    for column in
        results.columns.clone().iter().filter(|column| ![&SIMULATED_LOW, &SIMULATED_HIGH].contains(&column.field))
    {
        let (field, prominence, formula) = match *column.field == ANALYTIC {
            true => (&WHOLE_SYSTEM, Added, format!("analytic_at_{whole}")),
            false => (column.field, Reported, String::new()),
        };
        results.add_total(field, prominence, &formula, number_of(&column.values[whole]));
    }
    if let Some(simulated) = simulated_ref {
        results.add_total(&RUNS, Quiet, "", Ok(simulated.runs as f64));
        results.add_total(&SEED, Quiet, "", Ok(context.settings.seed as f64));
    }
    add_sensitivity(equipment, &logic, &mut results, findings.lang);
    results.statements.extend(conclusion(reading, &results, whole, findings));
    if logic.standby.iter().any(|rest| matches!(rest, Ok(Some(_)))) {
        results.assumptions.push(say!(findings.lang, STANDBY_IGNORED));
    }
    let comparison = sheet::Comparison {
        reading,
        equipment,
        units: &units,
        exact: exact_ref,
        simulated: simulated_ref,
        mission: mission.ok(),
        whole,
        seed: context.settings.seed,
    };
    let page = model.is_ok().then(|| comparison.page(&results, findings.lang));
    results.pages.extend(page);
    let is_judged =
        reading.has(AVAILABILITY_TARGET.key) || reading.has(BUDGET.key) && context.settings.optimise.is_some();
    if let (true, [.., other, _]) = (is_judged, &logic.tops()[..]) {
        let [name, other] = [whole, *other].map(|function| shortened(&reading.title(function)));
        findings
            .add(&ASSUMPTION, reading.place(CONDITION.key, whole), say!(findings.lang, WHICH_SYSTEM, name, other))
            .ask();
    }
    let stocks = optimum::Stocks { reading, equipment, units: &units };
    stocks.add_verdicts(parts, &mut results, findings);
    if let Some(time_limit) = context.settings.optimise {
        let model = with_spares(|_| Ok(0.0))
            .and_then(|model| logic.is_sound.iter().all(|sound| *sound).then_some(model).ok_or(Gap::Bad));
        stocks.optimise(model, whole, (context.settings, time_limit), &mut results, findings);
    }

    results
}

fn add_analytic(reading: &Reading, logic: &Logic, parts: &Results, results: &mut Results, findings: &mut Findings) {
    let availabilities: Vec<Computed> =
        parts.column(AVAILABILITY.key).iter().flat_map(|column| &column.values).map(number_of).collect();
    let spoilt = logic.reading(|unit| availabilities[unit].is_err());
    let values = system::probabilities(
        &logic.functions,
        &availabilities.iter().map(|value| value.unwrap_or(1.0)).collect::<Vec<_>>(),
    );
    let value =
        |function: usize| values[function].filter(|_| logic.is_sound[function] && !spoilt[function]).ok_or(Gap::Bad);
    let formula = |function: usize| {
        let text = system::arithmetic(
            &logic.functions,
            function,
            &|unit| format!("{EQUIPMENT_LINK}.availability_at_{unit}"),
            LONGEST_FORMULA,
        );
        let conditions = logic.under(function).into_iter().map(|other| (&CONDITION, other));
        let pinned = pinned::to(reading, function, conditions, text.as_ref()?);
        [pinned].into_iter().chain(text).find(|text| formula::parse(text).is_ok())
    };
    let formulas = (0..logic.functions.len()).filter_map(|function| {
        Some((function, if logic.is_sound[function] { formula(function)? } else { "NA()".to_owned() }.into()))
    });
    let column = results.add(&ANALYTIC, Added, "", value);
    column.formula.by_item = formulas.collect();
    for function in (0..logic.functions.len()).filter(|function| !column.formula.by_item.contains_key(function)) {
        let phrase = if values[function].is_some() { NOT_A_FORMULA } else { TOO_TANGLED };
        findings.add(&METHOD_SKIPPED, reading.place(CONDITION.key, function), say!(findings.lang, phrase)).severity =
            Severity::Warning;
    }
}

/// By the analytic formula, which is quick enough to try each input.
fn add_sensitivity(equipment: &Reading, logic: &Logic, results: &mut Results, lang: Lang) {
    let standing = |equipment: &Reading, _: Trial| {
        let units = Units::read(equipment, &mut Findings::default()).analytic(equipment).numbers(&AVAILABILITY)?;
        Ok(Standing::new(system::probabilities(&logic.functions, &units)[logic.whole()].ok_or(Gap::Bad)?, []))
    };
    let now = results.total(WHOLE_SYSTEM.key).map_or(Err(Gap::Bad), |total| number_of(&total.value));
    let inputs: Vec<_> = equipment
        .inputs
        .columns
        .iter()
        .map(|column| column.values.field)
        .filter(|field| field.measure == Measure::Time)
        .collect();
    let study =
        Study { reading: equipment, headline: &WHOLE_SYSTEM, inputs: &inputs, margins: &[], standing: &standing };
    study.add_to(results, now.map(|value| Standing::new(value, [])), lang);
}

/// Absent if some unit has no laws.
fn model(equipment: &Reading, units: &Units, logic: &Logic, spares: fn(&SharedStock) -> Computed) -> Computed<System> {
    let unit = |item: usize| {
        Ok(Unit {
            failure: units.failures[item].0?,
            repair: units.repairs[item].0?,
            stock: units.stock_of[item],
            rests_when: logic.standby[item].clone()?,
        })
    };
    Ok(System {
        units: every((0..equipment.count()).map(unit))?,
        stocks: every(units.stocks.iter().map(|stock| stock.model(spares(stock))))?,
        functions: logic.functions.clone(),
    })
}

fn solve(reading: &Reading, model: &System, mission: Computed, findings: &mut Findings) -> Option<Exact> {
    let lang = findings.lang;
    let reason = match system::exact(model, mission.ok()) {
        Ok(exact) => return Some(exact),
        Err(NotExact::OtherLaws) => say!(lang, OTHER_LAWS),
        Err(NotExact::Standby) => say!(lang, HAS_STANDBY),
        Err(NotExact::TooManyStates { limit }) => say!(lang, TOO_MANY_STATES, limit),
        Err(NotExact::TooMuchWork) => say!(lang, TOO_MUCH_WORK),
    };
    findings.add(&METHOD_SKIPPED, reading.origin(""), say!(lang, NO_EXACT, reason));
    None
}

fn simulate(
    reading: &Reading,
    model: &System,
    mission: Computed,
    context: &Context,
    findings: &mut Findings,
) -> Option<Simulated> {
    let mut warn = |phrase: Phrase| {
        findings.add(&METHOD_SKIPPED, reading.origin(MISSION.key), say!(findings.lang, phrase)).severity =
            Severity::Warning
    };
    let mission = mission
        .inspect_err(|gap| {
            if *gap == Gap::Absent {
                warn(NO_MISSION)
            }
        })
        .ok()?;
    let simulated = system::simulate(
        model,
        mission,
        Effort { seed: context.settings.seed, runs: context.settings.runs },
        context.settings.progress,
    );
    match &simulated {
        None => warn(TOO_MANY_EVENTS),
        Some(simulated) if simulated.capped => warn(CAPPED),
        Some(_) => {}
    }
    simulated
}

/// Whether the formula can be trusted for the `whole` system.
fn conclusion(reading: &Reading, results: &Results, whole: usize, findings: &mut Findings) -> Option<(String, Tone)> {
    let lang = findings.lang;
    let value = |key: &str| results.column(key)?.values[whole].number();
    let analytic = value(ANALYTIC.key)?;
    let (method, reference, low, high) = match value(EXACT.key) {
        Some(exact) => (BY_MARKOV, exact, exact - 1e-9, exact + 1e-9),
        None => (BY_SIMULATION, value(SIMULATED.key)?, value(SIMULATED_LOW.key)?, value(SIMULATED_HIGH.key)?),
    };
    let (phrase, tone) = match analytic {
        _ if analytic > high => (OPTIMISTIC, Tone::Warning),
        _ if analytic < low => (CONSERVATIVE, Tone::Good),
        _ => (AGREES, Tone::Good),
    };
    let [analytic, reference] = [analytic, reference].map(|value| figure(lang, value, Shown::Percent));
    let text = say!(lang, phrase, shortened(&reading.title(whole)), analytic, reference, method.of(lang));
    if tone == Tone::Warning {
        findings.add(&OPTIMISTIC_FORMULA, reading.place(CONDITION.key, whole), text.clone());
    }
    Some((text, tone))
}

phrases! {
    ABOUT: "All units start up, with full stocks. A failure orders one spare at once, and waits its turn if the shelf is empty. Units age while the system is down. The last function that no other names is taken to be the whole system.",
        "Toutes les unités partent en marche, stocks pleins. Une panne commande aussitôt un rechange, et attend son tour si le stock est vide. Les unités vieillissent pendant les arrêts du système. La dernière fonction qu'aucune autre ne cite est prise pour le système entier.";
        EQUIPMENT_COLUMN: "Equipment column", "Colonne des équipements";
    STOCKS_TITLE: "Stocks of a redundant system", "Stocks d'un système redondant";
    ABOUT_STOCKS: "A system with a unit cost for each stock, and an availability target or a budget. optimize gives each stock's S by the exact availability, since redundancy changes which spares matter.",
        "Un système avec un coût unitaire par stock, et un objectif de disponibilité ou un budget. optimize donne le S de chaque stock d'après la disponibilité exacte, car la redondance change les rechanges qui comptent.";
    WHICH_SYSTEM: "The target or the budget is applied to “{0}”, the last function that no other names. None names “{1}” either. Move the one that is meant to the last row, or confirm.",
        "L'objectif ou le budget s'applique à « {0} », la dernière fonction qu'aucune autre ne cite. Aucune ne cite « {1} » non plus. Placez celle qui est visée en dernière ligne, ou confirmez.";
    NO_EQUIPMENT: "These functions have no equipment table. Add one with a number and an MTBF, a failure rate or a reliability for each unit.",
        "Ces fonctions n'ont pas de tableau d'équipements. Ajoutez-en un, avec pour chaque unité un numéro et un MTBF, un taux de panne ou une fiabilité.";
    PLAIN_UNITS: "Some units are given by a plain reliability or availability, so there is only the analytic result.",
        "Certaines unités sont données par une simple fiabilité ou disponibilité : il n'y a que le résultat analytique.";
    NOT_A_FORMULA: "This condition is too long for a formula. Its analytic result is a fixed value.", "Cette condition est trop longue pour une formule. Son résultat analytique est une valeur figée.";
    TOO_TANGLED: "This condition repeats its units too much to be evaluated analytically.", "Cette condition répète trop ses unités pour être évaluée analytiquement.";
    NO_EXACT: "There is no exact result: {0}.", "Il n'y a pas de résultat exact : {0}.";
    OTHER_LAWS: "some laws are not exponential", "certaines lois ne sont pas exponentielles";
    HAS_STANDBY: "standby ties the units together", "la veille lie les unités entre elles";
    TOO_MANY_STATES: "a stock's chain has more than {0} states", "la chaîne d'un stock compte plus de {0} états";
    TOO_MUCH_WORK: "the chains would take too long to solve", "les chaînes seraient trop longues à résoudre";
    NO_MISSION: "With no mission time, nothing is simulated. Type it beside a label “Mission time (h)”.", "Sans durée de mission, rien n'est simulé. Saisissez-la à côté d'un libellé « Durée de mission (h) ».";
    TOO_MANY_EVENTS: "One history has too many events to simulate. Check the rates and the mission time.", "Une histoire compte trop d'événements pour être simulée. Vérifiez les taux et la durée de mission.";
    CAPPED: "The simulation stopped at its cap on events, before its usual precision. Its interval still holds. --runs sets the number of histories.",
        "La simulation s'est arrêtée à son plafond d'événements, avant sa précision habituelle. Son intervalle reste valable. --runs fixe le nombre d'histoires.";
    STANDBY_IGNORED: "The analytic result has every unit age all the time. Only the simulation lets a unit rest.", "Le résultat analytique fait vieillir chaque unité en permanence. Seule la simulation laisse une unité en veille.";
    BY_MARKOV: "exactly, in the long run", "exactement, à long terme";
    BY_SIMULATION: "by simulation, over the mission", "par simulation, sur la mission";
    OPTIMISTIC: "For “{0}”, the formula is optimistic, not conservative: it gives {1}, against {2} {3}.", "Pour « {0} », la formule est optimiste, et non conservative : elle donne {1}, contre {2} {3}.";
    CONSERVATIVE: "For “{0}”, the formula is conservative: it gives {1}, against {2} {3}.", "Pour « {0} », la formule est conservative : elle donne {1}, contre {2} {3}.";
    AGREES: "For “{0}”, the formula holds: it gives {1}, against {2} {3}.", "Pour « {0} », la formule est juste : elle donne {1}, contre {2} {3}.";
}
