//! `equipment`: a repairable unit with constant failure and repair rates.

use super::blocks::{self, *};
use super::common::*;
use super::modifiers::*;
use super::page::{self, Block, Figure, Grid, GridColumn, Trace, availability_axis, axis};
use super::results::Prominence::{Added, Quiet, Reported};
use super::results::{Computed, Input, Results};
use super::verdict::{AVAILABILITY_TARGET, TARGET_MET};
use super::{Context, Example, Kind, plausibility, spares};
use crate::finding::Findings;
use crate::math::equipment::{Repairable, maintainability, reliability};
use crate::recognise::Reading;
use crate::recognise::field::{Bounds, Class, Field, Measure, Schema};
use crate::sheet::plan::{ChartKind, Drawn};
use crate::wording::{Lang, Phrase, Shown, phrases, say, shortened};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "equipment",
        inputs: &[
            &MTBF, &REPAIR, &TIME, &INITIAL, &DELAY, &QUANTITY, &NEEDED, &ARRANGED, &DUTY, &INDENTURE, &PARENT, &NAME,
        ],
        parameters: &[
            &TIME,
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
            &OPERATIONAL,
            &BLOCK_AVAILABILITY,
            &UNIT_AVAILABILITY,
            &UNAVAILABILITY,
            &HOURS_DOWN,
            &AVAILABILITY_AT,
            &MEAN_AVAILABILITY,
            &RELIABILITY,
            &MAINTAINABILITY,
            &ROW_RATE,
            &EFFECTIVE_MTBF,
        ],
        totals: &[&SYSTEM_AVAILABILITY, &INHERENT, &SYSTEM_RATE, &SYSTEM_MTBF, &TARGET_MET],
        nesting: Some(&NESTING),
        needs: &["mtbf mdt"],
        excludes: &spares::EXCLUDED_ELSEWHERE,
        ..Schema::EMPTY
    },
    title: Phrase::new("Repairable equipment", "Équipements réparables"),
    about: ABOUT,
    distinct_items: true,
    interpret: |mut reading, _, findings| {
        blocks::settle(&mut reading, findings);
        reading
    },
    compute,
    examples: &[Example {
        columns: &[&NAME, &MTBF, &REPAIR, &TIME, &INITIAL],
        rows: &[
            "Compressor|Compresseur;2500;36;48;1",
            "Conveyor|Convoyeur;800;6;8;1",
            "Generator|Groupe électrogène;6000;72;24;0",
        ],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

static NAME: Field = name_field("Equipment", "Équipement", &[EQUIPMENT_WORDS, PART_WORDS, VAGUE_NAME_WORDS]);

/// With no down time there is no repair rate.
static REPAIR: Field = Field { bounds: Bounds::Positive, ..MDT };

const STATES: &[Class] = &[
    Class {
        code: "1",
        name: Phrase::new("Up", "En marche"),
        words: "up|ok|running|working|marche|disponible|en service|=true|=vrai",
    },
    Class {
        code: "0",
        name: Phrase::new("Down", "En panne"),
        words: "down|ko|hs|failed|panne|arrêt|indisponible|=false|=faux",
    },
];

static INITIAL: Field = Field::new("initial_state", Measure::Choice(STATES), "D(0)", "D(0)")
    .words(&["A(0)|état initial|disponibilité initiale|initial availability|anfangszustand|estado inicial"])
    .optional()
    .help(
        "1 if it starts up (the default), 0 if it starts down.",
        "1 s'il part en marche (par défaut), 0 s'il part en panne.",
    );

static QUANTITY: Field = Field { is_incidental: true, ..blocks::UNITS };
static NEEDED: Field = Field { is_incidental: true, ..blocks::REQUIRED };
static ARRANGED: Field = Field { is_incidental: true, ..blocks::LAYOUT };

static UNAVAILABILITY: Field = Field::new("unavailability", Measure::Risk, "Unavailability", "Indisponibilité")
    .help("The long-run share of time down.", "La part du temps en panne, à long terme.");

static HOURS_DOWN: Field = Field::new("hours_down_per_year", Measure::Time, "Yearly down time (h)", "Arrêt par an (h)")
    .words(&["downtime per year|annual downtime|indisponibilité annuelle|temps d'arrêt annuel|arrêt annuel"])
    .shown(Shown::Amount)
    .help("Of 8760.", "Sur 8760.");

static AVAILABILITY_AT: Field =
    Field::new("availability_at", Measure::Chance, "Availability at t", "Disponibilité à t")
        .words(&["A(t)|D(t)|instantaneous availability|point availability|disponibilité instantanée"])
        .help("The chance of being up at t.", "La probabilité d'être en marche à t.");

static MEAN_AVAILABILITY: Field =
    Field::new("mean_availability", Measure::Chance, "Mean availability", "Disponibilité moyenne")
        .words(&["average availability"])
        .help("Over the time from 0 to t.", "Sur la durée de 0 à t.");

static MAINTAINABILITY: Field = Field::new("maintainability", Measure::Chance, "Maintainability", "Maintenabilité")
    .words(&["M(t)"])
    .help("The chance that a repair is over by t.", "La probabilité qu'une réparation soit finie à t.");

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let [mdt, time, initial] = [&REPAIR, &TIME, &INITIAL].map(|field| Input::of(reading, field));
    let (blocks, mut results) = (Blocks::of(reading), Results::of(reading));
    let (life, mtbf) = (&blocks.life, blocks.life.key());
    let unit = |item| -> Computed<Repairable> { Ok(Repairable { mtbf: life.at(item)?, mdt: mdt.at(item)? }) };
    life.add_step(&mut results, findings);
    blocks.add_unit_availability(&mut results);
    results.add(&UNAVAILABILITY, Added, &format!("mdt/({mtbf}+mdt)"), |item| Ok(unit(item)?.unavailability()));
    results.add(&HOURS_DOWN, Added, "8760*unavailability", |item| Ok(8760.0 * unit(item)?.unavailability()));
    if time.is_given() {
        let start = if initial.is_given() { "IF(initial_state=\"\",1,initial_state)" } else { "1" };
        let x = format!("(1/{mtbf}+1/mdt)*time");
        let timed =
            |item| -> Computed<(f64, Repairable, f64)> { Ok((time.at(item)?, unit(item)?, initial.or(item, 1.0)?)) };
        let at = format!("availability+({start}-availability)*EXP(-({x}))");
        results.add(&AVAILABILITY_AT, Added, &at, |item| {
            timed(item).map(|(t, unit, start)| unit.availability_at(t, start))
        });
        let mean = format!("availability+({start}-availability)*IF(time=0,1,(1-EXP(-({x})))/({x}))");
        results.add(&MEAN_AVAILABILITY, Added, &mean, |item| {
            timed(item).map(|(t, unit, start)| unit.mean_availability(t, start))
        });
        results.add(&RELIABILITY, Added, &format!("EXP(-time/{mtbf})"), |item| {
            Ok(reliability(time.at(item)?, life.at(item)?))
        });
        results.add(&MAINTAINABILITY, Added, "1-EXP(-time/mdt)", |item| {
            Ok(maintainability(time.at(item)?, mdt.at(item)?))
        });
    }
    blocks.add_system_availability(&mut results, findings);
    blocks.add_rates(if blocks.has_counts() { Reported } else { Quiet }, &mut results);
    let n = blocks.terms().0;
    for (field, hours) in [(&UNAVAILABILITY, 1), (&HOURS_DOWN, 8760)] {
        results.may_be(field, OF_THE_BLOCK, format!("{hours}*(1-block_availability)"));
        results.may_be(field, WITH_DELAY, format!("{hours}*(1-operational_availability)"));
        results.may_be(field, OF_ALL_UNITS, format!("{hours}*{n}*unavailability"));
        for count in ["1", n] {
            results.may_be(field, FIRST_ORDER, format!("{hours}*{count}*mdt/{mtbf}"));
        }
    }
    results.may_be(&RELIABILITY, OF_ALL_UNITS, format!("reliability^{n}"));
    plausibility::check(reading, findings);
    let lang = findings.lang;
    let weights: Vec<_> = (0..reading.count()).map(|item| Some(unit(item).ok()?.unavailability())).collect();
    if let Some((worst, Ok(unit))) = page::heaviest(&weights).first().map(|&(item, _)| (item, unit(item))) {
        results.figures = over_time(reading, worst, unit, mtbf, lang);
    }
    if weights.len() > 1 {
        let rows = results.column(BLOCK_AVAILABILITY.key).map_or(&[][..], |column| &column.values);
        let (formula, weights) = match blocks.has_counts() || reading.has(DELAY.key) {
            true => ("1-block_availability", rows.iter().map(|value| Some(1.0 - value.number()?)).collect()),
            false => ("unavailability", weights),
        };
        results.figures.extend(page::ranking(reading, lang, UNAVAILABILITY_WEIGHT, formula, &weights));
    }
    blocks.add_sensitivity(None, &mut results, lang);
    results
}

/// The least available unit, from up and from down, over five time constants.
fn over_time(reading: &Reading, item: usize, unit: Repairable, mtbf: &str, lang: Lang) -> Vec<Block> {
    const STEPS: usize = 25;
    let times: Vec<f64> = (0..=STEPS).map(|step| step as f64 / 5.0 / (1.0 / unit.mtbf + 1.0 / unit.mdt)).collect();
    let from = |key, name: Phrase, start: f64| {
        let formula = format!("availability+({start}-availability)*EXP(-(1/{mtbf}+1/mdt)*curve_time)");
        GridColumn::figures(
            key,
            name.of(lang),
            Shown::Percent,
            &formula,
            times.iter().map(|&time| unit.availability_at(time, start)),
        )
    };
    let hours = TIME.heading.of(lang);
    let columns = vec![
        GridColumn::figures("time", hours, Shown::Amount, "", times.iter().copied())
            .with_formulas(|step| format!("{step}/5/(1/{mtbf}+1/mdt)")),
        from("up", FROM_UP, 1.0),
        from("down", FROM_DOWN, 0.0),
        GridColumn::figures(
            "limit",
            ASYMPTOTE.of(lang),
            Shown::Percent,
            "availability",
            times.iter().map(|_| unit.availability()),
        ),
    ];
    let figure = Figure {
        kind: ChartKind::Scatter,
        title: say!(lang, OVER_TIME, shortened(&reading.title(item))),
        across: axis(hours, "General"),
        values: availability_axis(AVAILABILITY.heading.of(lang), [0.0]),
        traces: [("up", Drawn::Line), ("down", Drawn::Line), ("limit", Drawn::Dashed)]
            .map(|(key, drawn)| Trace::new("curve", "time", key, drawn))
            .into(),
    };
    vec![Block::Grid(Grid::new("curve", columns).over(vec![item; STEPS + 1]).aside()), Block::Figure(figure)]
}

phrases! {
    ABOUT: "Each row fails and is repaired at constant rates, λ = 1/MTBF and μ = 1/MDT. Its availability tends to μ/(λ+μ), whatever state it starts in.",
        "Chaque ligne tombe en panne et se répare à taux constants, λ = 1/MTBF et μ = 1/MDT. Sa disponibilité tend vers μ/(λ+μ), quel que soit son état initial.";
    FROM_UP: "Starting up", "Départ en marche";
    FROM_DOWN: "Starting down", "Départ en panne";
    ASYMPTOTE: "Asymptote", "Asymptote";
    OVER_TIME: "Availability over time: {0}", "Disponibilité dans le temps : {0}";
    OF_THE_BLOCK: "the figure of the whole block", "le chiffre du bloc entier";
    WITH_DELAY: "the figure with the logistic delay", "le chiffre avec le délai logistique";
    OF_ALL_UNITS: "the figure of all n units", "le chiffre des n unités";
}
