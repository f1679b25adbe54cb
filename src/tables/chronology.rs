//! `chronology`: a service that uses its resources one after another.

use super::common::*;
use super::results::Prominence::{Added, Quiet};
use super::results::{Input, Results};
use super::verdict::{self, AVAILABILITY_TARGET, Goal, TARGET_MET};
use super::{Context, Example, Kind, page, plausibility, spares};
use crate::finding::Findings;
use crate::math::equipment::{Repairable, reliability};
use crate::recognise::field::{Field, Measure, Schema};
use crate::recognise::{BAD, Parameter, Reading, Source};
use crate::wording::{Phrase, phrases, say};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "chronology",
        inputs: &[&MTBF, &MDT, &GIVEN, &NAME],
        parameters: &[&DURATION, &AVAILABILITY_TARGET],
        results: &[&AVAILABILITY, &RELIABILITY, &SHARE, &RATE],
        totals: &[&SERVICE, &ALL_AVAILABLE, &ALL_RELIABLE, &LONGEST, &TARGET_MET],
        needs: &["mtbf mdt duration", "mtbf given_availability duration"],
        excludes: &spares::EXCLUDED_ELSEWHERE,
        ..Schema::EMPTY
    },
    title: Phrase::new("Chronology of a service", "Chronologie d'un service"),
    about: ABOUT,
    distinct_items: true,
    interpret,
    compute,
    examples: &[Example {
        parameters: &[(&DURATION, "12"), (&AVAILABILITY_TARGET, "0.97")],
        columns: &[&NAME, &MTBF, &MDT],
        rows: &[
            "Order desk|Prise de commande;5000;2",
            "Test bench|Banc d'essai;1200;8",
            "Packing line|Ligne d'emballage;2500;5",
        ],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

static NAME: Field = name_field(
    "Resource",
    "Ressource",
    &[
        "moyen|recurso|~equipment|~équipement|~machine|~name|~nom|~item|~élément|~composant|~component",
        VAGUE_NAME_WORDS,
    ],
);

static GIVEN: Field = Field::new("given_availability", Measure::Chance, "Given availability", "Disponibilité donnée")
    .words(&["~availability|~disponibilité|~a|~d|~verfügbarkeit|~disponibilidad"])
    .unless(&["mdt"])
    .help("In place of the MDT.", "À la place du MDT.");

static DURATION: Field = Field::new("duration", Measure::Time, "Service duration (h)", "Durée du service (h)")
    .words(&["service duration|durée du service|durée de la chronologie|chronology duration|sequence duration|durée de la séquence|\
              durée de la chronologie T|duración del servicio|~duration|~durée|~T|~mission time|~mission duration|~durée de mission|~dauer|~duración"])
    .help("How long the whole service takes (T).", "La durée totale du service (T).");

static SHARE: Field =
    Field::new("service_availability", Measure::Chance, "Availability × reliability", "Disponibilité × fiabilité")
        .words(&["A·R|D·R|AxR|DxR"])
        .help(
            "The chance that it is up at the start, and stays up.",
            "La probabilité qu'elle soit en marche au début, et le reste.",
        );

static SERVICE: Field =
    Field::new("service_availability", Measure::Chance, "Service availability", "Disponibilité du service")
        .words(&["disponibilité de la chronologie|~availability|~disponibilité"])
        .under("service_availability")
        .help("The chance that the whole service goes through.", "La probabilité que tout le service aboutisse.");

static ALL_AVAILABLE: Field =
    Field::new("availability", Measure::Chance, "All up at the start", "Toutes en marche au début")
        .words(&["~availability"])
        .under("availability")
        .help("The product of the availabilities.", "Le produit des disponibilités.");

static ALL_RELIABLE: Field =
    Field::new("reliability", Measure::Chance, "No failure during the service", "Aucune panne pendant le service")
        .words(&[RELIABILITY_WORDS])
        .under("reliability")
        .help("The product of the reliabilities.", "Le produit des fiabilités.");

static LONGEST: Field = Field::new(
    "longest_duration",
    Measure::Time,
    "Longest duration that meets the target (h)",
    "Durée maximale qui tient l'objectif (h)",
)
.help(
    "0 if the resources are too often down to meet it at all.",
    "0 si les ressources sont trop souvent en panne pour le tenir.",
);

static RATE: Field = Field { words: &[], ..FAILURE_RATE };

fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    if !reading.has(DURATION.key) {
        findings.add(&MISSING_INPUT, reading.origin(""), say!(findings.lang, NO_DURATION));
        reading.inputs.parameters.push(Parameter::new(&DURATION, BAD, Source::Unsettled));
    }
    reading
}

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let [mtbf, mdt, given, duration, target] =
        [&MTBF, &MDT, &GIVEN, &DURATION, &AVAILABILITY_TARGET].map(|field| Input::of(reading, field));
    let availability = |item| {
        if mdt.is_given() {
            Ok(Repairable { mtbf: mtbf.at(item)?, mdt: mdt.at(item)? }.availability())
        } else {
            given.at(item)
        }
    };
    let reliable = |item| Ok(reliability(duration.at(0)?, mtbf.at(item)?));
    let mut results = Results::of(reading);
    let (prominence, formula) = if mdt.is_given() { (Added, "mtbf/(mtbf+mdt)") } else { (Quiet, GIVEN.key) };
    results.add(&AVAILABILITY, prominence, formula, availability);
    results.add(&RELIABILITY, Added, "EXP(-duration/mtbf)", reliable);
    results.add(&SHARE, Added, "availability*reliability", |item| Ok(availability(item)? * reliable(item)?));
    results.add_total(&ALL_AVAILABLE, Quiet, "PRODUCT(all_availability)", results.product(&AVAILABILITY));
    results.add_total(&ALL_RELIABLE, Quiet, "PRODUCT(all_reliability)", results.product(&RELIABILITY));
    results.add_total(&SERVICE, Added, "PRODUCT(all_service_availability)", results.product(&SHARE));
    if target.is_given() {
        results.add(&RATE, Quiet, "1/mtbf", |item| Ok(1.0 / mtbf.at(item)?));
        let longest = || Ok(((results.product(&AVAILABILITY)? / target.at(0)?).max(1.0)).ln() / results.sum(&RATE)?);
        results.add_total(
            &LONGEST,
            Added,
            "LN(MAX(total_availability/availability_target,1))/SUM(all_failure_rate)",
            longest(),
        );
    }
    let goal = Goal {
        total: &SERVICE,
        formula: "total_service_availability",
        target: &AVAILABILITY_TARGET,
        is_ceiling: false,
        rounding: 0.0,
    };
    verdict::add(reading, &mut results, &[goal], findings);
    plausibility::check(reading, findings);
    let weights: Vec<_> =
        (0..reading.count()).map(|item| Some(1.0 - availability(item).ok()? * reliable(item).ok()?)).collect();
    results.figures = page::ranking(reading, findings.lang, WEIGHT, "1-service_availability", &weights);
    results
}

phrases! {
    ABOUT: "The service succeeds if every resource is up at its start and does not fail during it. Each resource is taken as needed for the whole duration, so the result is conservative.",
        "Le service aboutit si chaque ressource est en marche à son début et ne tombe pas en panne pendant. Chaque ressource est supposée requise sur toute la durée : le résultat est conservatif.";
    NO_DURATION: "A chronology needs its duration. Type it beside a label “Service duration (h)”.",
        "Une chronologie demande sa durée. Saisissez-la à côté d'un libellé « Durée du service (h) ».";
    WEIGHT: "Chance of failing the service", "Probabilité de faire échouer le service";
}
