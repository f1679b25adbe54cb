//! `redundancy`: blocks in series, each of n like units of which k must work.

use super::blocks::{self, *};
use super::common::*;
use super::modifiers::*;
use super::results::Prominence::{self, Added, Quiet, Reported};
use super::results::{Computed, Gap, Input, Results, every};
use super::verdict::{AVAILABILITY_TARGET, TARGET_MET};
use super::{Context, Example, Kind, Variant, page, plausibility, spares};
use crate::finding::Findings;
use crate::math::{equipment, redundancy};
use crate::recognise::Reading;
use crate::recognise::field::{Bounds, Field, Measure, Schema};
use crate::wording::{Phrase, phrases, say};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "redundancy",
        inputs: &[
            &MTBF, &GIVEN, &TIME, &UNITS, &REQUIRED, &LAYOUT, &TARGET, &REPAIR, &DELAY, &DUTY, &INDENTURE, &PARENT,
            &NAME,
        ],
        parameters: &[
            &TIME,
            &TARGET,
            &AVAILABILITY_TARGET,
            &DELAY,
            &UTILISATION,
            &CYCLES,
            &DISTANCE,
            &SHIFTS,
            &DAYS,
            &WEEKS,
            &DUTY,
        ],
        results: &[
            &BLOCK,
            &UNIT,
            &UNIT_NEEDED,
            &UNITS_NEEDED,
            &MEAN_LIFE,
            &OPERATIONAL,
            &BLOCK_AVAILABILITY,
            &OF_ONE_UNIT,
            &ROW_RATE,
            &EFFECTIVE_MTBF,
        ],
        totals: &[&WHOLE, &WHOLE_LIFE, &SYSTEM_AVAILABILITY, &INHERENT, &SYSTEM_RATE, &SYSTEM_MTBF, &TARGET_MET],
        nesting: Some(&NESTING),
        needs: &[
            "given_reliability name",
            "given_reliability units",
            "name mtbf time",
            "mtbf required",
            "mtbf units time",
        ],
        excludes: &spares::EXCLUDED_ELSEWHERE,
        ..Schema::EMPTY
    },
    title: Phrase::new("Redundancy", "Redondance"),
    about: ABOUT,
    distinct_items: true,
    interpret,
    compute,
    examples: &[
        Example {
            columns: &[&NAME, &GIVEN, &UNITS, &REQUIRED, &TARGET],
            rows: &[
                "Power supplies|Alimentations;0.95;2;1;0.999",
                "Sensors|Capteurs;0.98;3;2;0.999",
                "Fans|Ventilateurs;0.9;5;3;0.995",
            ],
            ..Example::EMPTY
        },
        Example {
            variant: Some(Variant { name: "availability", title: AVAILABILITY_TITLE, about: ABOUT_AVAILABILITY }),
            parameters: &[(&AVAILABILITY_TARGET, "0.995")],
            columns: &[&NAME, &UNITS, &REQUIRED, &MTBF, &REPAIR, &DELAY],
            rows: &[
                "Feed pumps|Pompes alimentaires;3;2;9000;24;72",
                "Generators|Groupes électrogènes;2;1;5000;36;48",
                "Switchboard|Tableau électrique;1;1;150000;12;96",
            ],
            ..Example::EMPTY
        },
    ],
    ..Kind::PLAIN
};

/// Quantities and rates alone.
pub static PARTS_COUNT: Kind = Kind {
    schema: Schema { needs: &["mtbf! units!"], is_last_resort: true, ..KIND.schema },
    title: PARTS_TITLE,
    about: ABOUT_PARTS,
    interpret: |mut reading, _, findings| {
        blocks::settle(&mut reading, findings);
        reading
    },
    examples: &[Example {
        variant: Some(Variant { name: "parts-count", title: PARTS_TITLE, about: ABOUT_PARTS }),
        columns: &[&COMPONENT, &UNITS, &IN_FIT],
        rows: &[
            "Capacitor|Condensateur;180;1.5",
            "Resistor|Résistance;260;0.3",
            "Microcontroller|Microcontrôleur;2;40",
            "Relay|Relais;6;75",
            "Connector|Connecteur;9;18",
        ],
        ..Example::EMPTY
    }],
    distinct_items: true,
    compute,
    ..Kind::PLAIN
};

static COMPONENT: Field = Field { heading: Phrase::new("Component", "Composant"), ..NAME };
static IN_FIT: Field = Field { heading: Phrase::new("Failure rate (FIT)", "Taux de défaillance (FIT)"), ..MTBF };
static REPAIR: Field = Field { is_incidental: true, ..MDT };
static OF_ONE_UNIT: Field = Field { is_incidental: true, ..UNIT_AVAILABILITY };

static NAME: Field = name_field(
    "Block",
    "Bloc",
    &["subsystem|sous-système|étage|stage|bloque|~function|~fonction", PART_WORDS, EQUIPMENT_WORDS, VAGUE_NAME_WORDS],
);

static GIVEN: Field = Field::new("given_reliability", Measure::Chance, "R", "R")
    .words(&["ri|unit reliability|component reliability|fiabilité unitaire|fiabilité élémentaire|r unitaire|~reliability|~fiabilité|~r(t)|\
              ~zuverlässigkeit|~fiabilidad|~confiabilidad"])
    .unless(&["mtbf"])
    .help("The reliability of one unit. An MTBF with a time t will do instead.", "La fiabilité d'une unité. Un MTBF avec une durée t convient aussi.");

static TARGET: Field = Field::new("target", Measure::Chance, "Target", "Objectif")
    .words(&["goal|cible|reliability target|target reliability|required reliability|objectif de fiabilité|fiabilité visée|fiabilité cible|ziel|objetivo"])
    .bounds(Bounds::OpenFraction)
    .optional()
    .help("The reliability wanted of each block.", "La fiabilité voulue pour chaque bloc.");

static BLOCK: Field = Field::new("reliability", Measure::Chance, "Block reliability", "Fiabilité du bloc")
    .words(&[RELIABILITY_WORDS, "rs|system reliability|fiabilité système"])
    .help("The chance that at least k of the n work.", "La probabilité qu'au moins k des n fonctionnent.");

static UNIT: Field = Field::new("unit_reliability", Measure::Chance, "Unit reliability", "Fiabilité unitaire")
    .words(&["~r"])
    .help("From the MTBF and t.", "D'après le MTBF et t.");

static UNIT_NEEDED: Field =
    Field::new("unit_reliability_needed", Measure::Chance, "Unit reliability needed", "Fiabilité unitaire nécessaire")
        .words(&["r needed|r nécessaire"])
        .help("To meet the target with this n and k.", "Pour tenir l'objectif avec ces n et k.");

static UNITS_NEEDED: Field = Field::new("units_needed", Measure::Count, "Units needed", "Nombre d'unités nécessaire")
    .words(&["n needed|n nécessaire"])
    .help("To meet the target with this R and k.", "Pour tenir l'objectif avec ces R et k.");

static MEAN_LIFE: Field = Field::new("mean_life", Measure::Time, "Mean life (h)", "Durée de vie moyenne (h)").help(
    "The block's mean time to failure, with no repair.",
    "Le temps moyen avant la panne du bloc, sans réparation.",
);

static WHOLE: Field = Field::new("reliability", Measure::Chance, "Overall reliability", "Fiabilité globale")
    .words(&[
        RELIABILITY_WORDS,
        "rs|system reliability|total reliability|fiabilité du système|fiabilité totale|fiabilité de l'ensemble",
    ])
    .under("reliability")
    .help("That of all the blocks in series.", "Celle de tous les blocs en série.");

static WHOLE_LIFE: Field =
    Field::new("mean_life", Measure::Time, "Overall mean life (h)", "Durée de vie moyenne globale (h)")
        .words(&["system mttf|mttf système"])
        .help("The mean time to the first block's failure.", "Le temps moyen avant la panne du premier bloc.");

fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    blocks::settle(&mut reading, findings);
    let has_other_results = reading.has(MDT.key) && !reading.has(TIME.key);
    if reading.has(MTBF.key) && !reading.has(GIVEN.key) && !has_other_results {
        let time = Input::of(&reading, &TIME);
        if let Some(item) = (0..reading.count()).find(|&item| time.at(item) == Err(Gap::Absent)) {
            findings.add(&ASSUMPTION, reading.place(TIME.key, item), say!(findings.lang, NO_TIME));
        }
    }
    reading
}

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let [given, time, target] = [&GIVEN, &TIME, &TARGET].map(|field| Input::of(reading, field));
    let (blocks, mut results) = (Blocks::of(reading), Results::of(reading));
    let unit = |item| {
        if given.is_given() {
            given.at(item)
        } else {
            Ok(equipment::reliability(time.at(item)?, blocks.life.at(item)?))
        }
    };
    let block = |item| blocks.chance(item, unit(item));
    let ((n, k), checked) = (blocks.terms(), |formula| blocks.checked(formula));
    blocks.life.add_step(&mut results, findings);
    if given.is_given() || time.is_given() {
        let r = if given.is_given() { GIVEN.key } else { UNIT.key };
        if !given.is_given() {
            results.add(&UNIT, Added, &format!("EXP(-time/{})", blocks.life.key()), unit);
        }
        results.add(&BLOCK, Prominence::added_if(blocks.has_counts()), &blocks.chance_formula(r), block);
        results.add_total(&WHOLE, Added, "PRODUCT(all_reliability)", results.product(&BLOCK));
    }
    if target.is_given() {
        let needed = |item| {
            Ok((target.at(item)?, blocks.n_and_k(item)?))
                .map(|(target, (n, k))| redundancy::unit_reliability_needed(target, n, k))
        };
        results.add(&UNIT_NEEDED, Added, &checked(format!("BETAINV(target,{k},{n}-{k}+1)")), needed);
    }
    if target.is_given() && results.column(BLOCK.key).is_some() {
        let needed = |item| -> Computed<(u64, u64)> {
            let (target, r, (_, k)) = (target.at(item)?, unit(item)?, blocks.n_and_k(item)?);
            Ok((
                redundancy::units_needed(target, r, k)
                    .filter(|n| (n - k) as f64 <= MOST_UNITS)
                    .ok_or(Gap::Undefined)?,
                k,
            ))
        };
        // The formula counts the sizes that fall short, among enough of them to follow an edit.
        let sizes = (0..reading.count())
            .flat_map(needed)
            .map(|(n, k)| 2 * (n - k) + 2)
            .fold(200, u64::max)
            .min(MOST_UNITS as u64 + 1);
        let r = if given.is_given() { GIVEN.key } else { UNIT.key };
        let is_short = |size: &str| format!("BINOMDIST({k}-1,{k}-1+{size},{r},TRUE)>(1-target)*(1+1E-9)");
        let (last, each) = (is_short(&sizes.to_string()), is_short(&format!("ROW(INDIRECT(\"1:{sizes}\"))")));
        let formula = format!("IF({last},\"–\",{k}+SUMPRODUCT(--({each})))");
        results.add(&UNITS_NEEDED, Added, &checked(formula), |item| Ok(needed(item)?.0 as f64));
    }
    let is_repaired = reading.has(MDT.key);
    if reading.has(MTBF.key) {
        add_lives(reading, &blocks, &mut results);
    }
    if is_repaired {
        blocks.add_unit_availability(&mut results);
        blocks.add_system_availability(&mut results, findings);
        results.method = Some(say!(findings.lang, ABOUT_AVAILABILITY));
    }
    plausibility::check(reading, findings);
    let (weight, formula, field) = match () {
        _ if is_repaired => (UNAVAILABILITY_WEIGHT, "1-block_availability", &BLOCK_AVAILABILITY),
        _ if results.column(BLOCK.key).is_some() => (WEIGHT, "1-reliability", &BLOCK),
        _ => (SHARE_OF_RATE, "failure_rate/total_failure_rate", &ROW_RATE),
    };
    let (values, rate) = (results.column(field.key).map_or(&[][..], |column| &column.values), results.sum(&ROW_RATE));
    let weigh = |value: f64| if *field == ROW_RATE { Some(value / rate.ok()?) } else { Some(1.0 - value) };
    let weights: Vec<_> = values.iter().map(|value| weigh(value.number()?)).collect();
    results.figures = page::ranking(reading, findings.lang, weight, formula, &weights);
    blocks.add_sensitivity(Some(&WHOLE), &mut results, findings.lang);
    results
}

/// With repairs, or in a parts count, a life with no repair is beside the point.
fn add_lives(reading: &Reading, blocks: &Blocks, results: &mut Results) {
    let is_count = *reading.outline().schema == PARTS_COUNT.schema;
    let is_wanted = !is_count && (reading.has(TIME.key) || !reading.has(MDT.key));
    let (mtbf, (n, k), all) = (blocks.life.key(), blocks.terms(), || 0..reading.count());
    let lives = |item| Ok((blocks.life.at(item)?, blocks.n_and_k(item)?)).map(|(mtbf, (n, k))| (mtbf, n, k));
    let life = |item| lives(item).map(|(mtbf, n, k)| redundancy::mean_life(mtbf, n, k));
    let (formula, prominence) = match (blocks.required.is_given(), blocks.units.is_given()) {
        (true, _) => (format!("{mtbf}*SUMPRODUCT(1/ROW(INDIRECT({k}&\":\"&{n})))"), Prominence::added_if(is_wanted)),
        (_, true) => (format!("{mtbf}/units"), Prominence::added_if(is_wanted)),
        _ => (mtbf.to_owned(), Quiet),
    };
    results.add(&MEAN_LIFE, prominence, &blocks.checked(formula), life);
    blocks.add_rates(
        if is_count {
            Added
        } else if blocks.units.is_given() {
            Reported
        } else {
            Quiet
        },
        results,
    );
    let in_series = |item| Ok(vec![lives(item)?; blocks.parents.or(item, 1.0)?.min(MOST_UNITS) as usize]);
    let (formula, whole) = match blocks.required.is_given() {
        true => ("", every(all().map(in_series)).map(|all| redundancy::series_mean_life(&all.concat()))),
        false => ("1/SUM(all_failure_rate)", results.sum(&ROW_RATE).map(|rate| 1.0 / rate)),
    };
    results.add_total(&WHOLE_LIFE, Prominence::added_if(is_wanted), formula, whole);
}

phrases! {
    ABOUT: "Each block works while k of its n units do. Units are alike, independent, all running and never repaired. The blocks are in series.",
        "Chaque bloc fonctionne tant que k de ses n unités fonctionnent. Les unités sont identiques, indépendantes, toutes actives et jamais réparées. Les blocs sont en série.";
    NO_TIME: "With no time t, an MTBF gives a mean life but no reliability. Add a column or a cell “Mission time (h)”.",
        "Sans durée t, un MTBF donne une durée de vie moyenne, mais pas de fiabilité. Ajoutez une colonne ou une cellule « Durée de mission (h) ».";
    WEIGHT: "Chance of failure", "Probabilité de panne";
    SHARE_OF_RATE: "Share of the failures", "Part des pannes";
    AVAILABILITY_TITLE: "Repairable blocks", "Blocs réparables";
    ABOUT_AVAILABILITY: "A unit is up for the share MTBF/(MTBF + MDT) of the time, with any logistic delay added to the MDT. A block is up while k of its n units are, and the blocks are in series. Any reliability or mean life is with no repair.",
        "Une unité est en marche une part MTBF/(MTBF + MDT) du temps, le délai logistique s'ajoutant au MDT. Un bloc fonctionne tant que k de ses n unités fonctionnent, et les blocs sont en série. Une fiabilité ou une durée de vie s'entend sans réparation.";
    PARTS_TITLE: "Parts count", "Décompte de composants";
    ABOUT_PARTS: "Every part is needed and fails at a constant rate λ. The whole fails at the rate Σ n·λ, and its MTBF is the inverse.",
        "Chaque composant est nécessaire et tombe en panne à un taux constant λ. L'ensemble a pour taux Σ n·λ, et pour MTBF son inverse.";
}
