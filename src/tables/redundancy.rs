//! `redundancy`: blocks in series, each of n like units of which k must work.

use super::common::*;
use super::results::Prominence::{self, Added, Quiet};
use super::results::{Computed, Gap, Input, Results, every};
use super::{Context, Example, Kind, page, plausibility, spares};
use crate::finding::Findings;
use crate::math::{equipment, redundancy};
use crate::recognise::field::{Bounds, Field, Measure, Schema};
use crate::recognise::{BAD, Cleaning, Column, Reading, Values, folded, plain_text};
use crate::sheet::Value;
use crate::wording::{Phrase, phrases, say, shortened};

/// The longest run of terms that a formula is asked to add up.
const MOST_UNITS: f64 = 100_000.0;

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "redundancy",
        inputs: &[&MTBF, &GIVEN, &TIME, &UNITS, &REQUIRED, &LAYOUT, &TARGET, &NAME],
        parameters: &[&TIME, &TARGET],
        results: &[&BLOCK, &UNIT, &UNIT_NEEDED, &UNITS_NEEDED, &MEAN_LIFE],
        totals: &[&WHOLE, &WHOLE_LIFE],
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
    examples: &[Example {
        columns: &[&NAME, &GIVEN, &UNITS, &REQUIRED, &TARGET],
        rows: &[
            "Power supplies|Alimentations;0.95;2;1;0.999",
            "Sensors|Capteurs;0.98;3;2;0.999",
            "Fans|Ventilateurs;0.9;5;3;0.995",
        ],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

static NAME: Field = name_field(
    "Block",
    "Bloc",
    &["subsystem|sous-système|étage|stage|bloque", PART_WORDS, EQUIPMENT_WORDS, VAGUE_NAME_WORDS],
);

static GIVEN: Field = Field::new("given_reliability", Measure::Chance, "R", "R")
    .words(&["ri|unit reliability|component reliability|fiabilité unitaire|fiabilité élémentaire|r unitaire|~reliability|~fiabilité|~r(t)|\
              ~zuverlässigkeit|~fiabilidad|~confiabilidad"])
    .unless(&["mtbf"])
    .help("The reliability of one unit. An MTBF with a time t will do instead.", "La fiabilité d'une unité. Un MTBF avec une durée t convient aussi.");

static UNITS: Field =
    Field::new("units", Measure::Count, "n", "n").words(&[QUANTITY_WORDS]).bounds(Bounds::WholeFrom(1)).help(
        "How many like units the block has. 1 if there is no such column.",
        "Le nombre d'unités identiques du bloc. 1 si la colonne est absente.",
    );

static REQUIRED: Field = Field::new("required", Measure::Count, "k", "k")
    .words(&["units required|required units|must work|min working|requis|nombre requis|nécessaires|unités requises|~m|benötigt|requeridos"])
    .bounds(Bounds::WholeFrom(1))
    .optional()
    .help("How many must work. All of them if empty.", "Combien doivent fonctionner. Toutes si la cellule est vide.");

static LAYOUT: Field = Field::new("layout", Measure::Text, "Redundancy", "Redondance")
    .words(&["configuration|architecture|montage|k/n|koon|moon|vote|units in parallel|in parallel|en parallèle|nombre en parallèle"])
    .optional()
    .unless(&["required"])
    .help("In place of n and k: 2/3, 2oo3, “parallel”, “series”, or how many units are in parallel.", "À la place de n et k : 2/3, 2oo3, « parallèle », « série », ou le nombre d'unités en parallèle.");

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
        .words(&["system mttf|mttf système|system mtbf|mtbf système|mtbf global"])
        .help("The mean time to the first block's failure.", "Le temps moyen avant la panne du premier bloc.");

static RATE: Field = Field { words: &[], ..FAILURE_RATE };

struct Blocks<'a> {
    units: Input<'a>,
    required: Input<'a>,
}

impl Blocks<'_> {
    fn n_and_k(&self, item: usize) -> Computed<(u64, u64)> {
        let units = self.units.or(item, 1.0)?;
        let required = self.required.or(item, units)?;
        if required > units || units > MOST_UNITS { Err(Gap::Bad) } else { Ok((units as u64, required as u64)) }
    }
}

/// The n and the k that a layout gives, where it gives them.
fn n_and_k_of(layout: &str) -> Option<[Option<f64>; 2]> {
    let text = folded(layout);
    let numbers: Vec<f64> =
        text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect();
    let words = text.replace(|c: char| c.is_ascii_digit() || c == ' ', "");
    match (&numbers[..], words.as_str()) {
        (&[k, n], "/" | "oo" | "sur" | "of" | "outof" | "parmi") if k >= 1.0 && n < 1e4 && (k <= n) => {
            Some([Some(n), Some(k)])
        }
        (&[n], "") if (1.0..1e4).contains(&n) => Some([Some(n), Some(1.0)]),
        ([], "parallel" | "parallele") => Some([None, Some(1.0)]),
        ([], "" | "-" | "series" | "serie" | "none" | "aucune" | "simplex") => Some([None, None]),
        _ => None,
    }
}

/// Reads n and k out of the layout's column, as one reads a number out of "8 hours".
fn spell_out_layout(reading: &mut Reading, findings: &mut Findings) {
    let Some(layout) = reading.column(LAYOUT.key).cloned() else { return };
    let has_units = reading.has(UNITS.key);
    let mut columns = [&UNITS, &REQUIRED].map(|field| Values { is_derived: true, ..Values::of(field, Vec::new()) });
    for (item, value) in layout.values.all.iter().enumerate() {
        let (place, text) = (reading.place(LAYOUT.key, item), plain_text(value));
        let agrees = |[n, k]: &[Option<f64>; 2]| {
            if has_units {
                n.is_none_or(|n| Input::of(reading, &UNITS).at(item) == Ok(n))
            } else {
                n.is_some() == k.is_some()
            }
        };
        let read = n_and_k_of(&text).filter(agrees);
        if read.is_none() {
            findings.add(&INCONSISTENT, place, say!(findings.lang, BAD_LAYOUT, shortened(&text)));
        }
        let values = read.map_or([BAD, BAD], |[n, k]| [n.unwrap_or(1.0).into(), k.map_or(Value::Empty, Value::from)]);
        for (column, read) in columns.iter_mut().zip(values) {
            column.all.push(read);
            column.cleaned.insert(item, Cleaning::Typed(place.at, value.clone()));
        }
    }
    reading.inputs.columns.retain(|column| *column.values.field != LAYOUT);
    reading.inputs.columns.extend(
        columns.into_iter().skip(usize::from(has_units)).map(|values| Column::new(layout.col, &layout.heading, values)),
    );
}

fn interpret(mut reading: Reading, _: &Context, findings: &mut Findings) -> Reading {
    spell_out_layout(&mut reading, findings);
    let (lang, units, required) = (findings.lang, Input::of(&reading, &UNITS), Input::of(&reading, &REQUIRED));
    for item in 0..reading.count() {
        match (units.or(item, 1.0), required.at(item)) {
            (Ok(n), _) if n > MOST_UNITS => {
                findings.add(&INCONSISTENT, reading.place(UNITS.key, item), say!(lang, TOO_MANY, MOST_UNITS))
            }
            (Ok(n), Ok(k)) if k > n => {
                findings.add(&INCONSISTENT, reading.place(REQUIRED.key, item), say!(lang, K_ABOVE_N, k, n))
            }
            _ => continue,
        };
    }
    if reading.has(MTBF.key) && !reading.has(GIVEN.key) {
        let time = Input::of(&reading, &TIME);
        if let Some(item) = (0..reading.count()).find(|&item| time.at(item) == Err(Gap::Absent)) {
            findings.add(&ASSUMPTION, reading.place(TIME.key, item), say!(lang, NO_TIME));
        }
    }
    reading
}

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let [given, mtbf, time, units, required, target] =
        [&GIVEN, &MTBF, &TIME, &UNITS, &REQUIRED, &TARGET].map(|field| Input::of(reading, field));
    let blocks = Blocks { units, required };
    let unit = |item| {
        if given.is_given() { given.at(item) } else { Ok(equipment::reliability(time.at(item)?, mtbf.at(item)?)) }
    };
    let block = |item| Ok((unit(item)?, blocks.n_and_k(item)?)).map(|(r, (n, k))| redundancy::reliability(r, n, k));
    let n = if units.is_given() { "units" } else { "1" };
    let has_empty_k = (0..reading.count()).any(|item| required.at(item) == Err(Gap::Absent));
    let k = match (required.is_given(), has_empty_k) {
        (false, _) => n.to_owned(),
        (true, false) => "required".to_owned(),
        (true, true) => format!("IF(required=\"\",{n},required)"),
    };
    let is_sound = (0..reading.count()).all(|item| blocks.n_and_k(item).is_ok());
    let checked =
        |formula: String| if is_sound { formula } else { format!("IF(OR({k}>{n},{n}>{MOST_UNITS}),NA(),{formula})") };

    let mut results = Results::of(reading);
    if given.is_given() || time.is_given() {
        let r = if given.is_given() { GIVEN.key } else { UNIT.key };
        if !given.is_given() {
            results.add(&UNIT, Added, "EXP(-time/mtbf)", unit);
        }
        let formula = match (units.is_given(), required.is_given()) {
            (false, false) => r.to_owned(),
            (true, false) => format!("{r}^units"),
            _ => format!("BINOMDIST({n}-{k},{n},1-{r},TRUE)"),
        };
        results.add(&BLOCK, Prominence::added_if(units.is_given() || required.is_given()), &checked(formula), block);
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
    if mtbf.is_given() {
        let lives = |item| Ok((mtbf.at(item)?, blocks.n_and_k(item)?)).map(|(mtbf, (n, k))| (mtbf, n, k));
        let life = |item| lives(item).map(|(mtbf, n, k)| redundancy::mean_life(mtbf, n, k));
        let whole = every((0..reading.count()).map(lives)).map(|all| redundancy::series_mean_life(&all));
        if required.is_given() {
            results.add(&MEAN_LIFE, Added, &checked(format!("mtbf*SUMPRODUCT(1/ROW(INDIRECT({k}&\":\"&{n})))")), life);
            results.add_total(&WHOLE_LIFE, Added, "", whole);
        } else {
            results.add(
                &MEAN_LIFE,
                Prominence::added_if(units.is_given()),
                &checked(if units.is_given() { "mtbf/units" } else { "mtbf" }.into()),
                life,
            );
            results.add(&RATE, Quiet, "1/mean_life", |item| Ok(1.0 / life(item)?));
            results.add_total(&WHOLE_LIFE, Added, "1/SUM(all_failure_rate)", whole);
        }
    }
    plausibility::check(reading, findings);
    let weights: Vec<_> = (0..reading.count()).map(|item| Some(1.0 - block(item).ok()?)).collect();
    results.figures = page::ranking(reading, findings.lang, WEIGHT, "1-reliability", &weights);
    results
}

phrases! {
    ABOUT: "Each block works while k of its n units do. Units are alike, independent, all running and never repaired. The blocks are in series.",
        "Chaque bloc fonctionne tant que k de ses n unités fonctionnent. Les unités sont identiques, indépendantes, toutes actives et jamais réparées. Les blocs sont en série.";
    K_ABOVE_N: "{0} units must work, but the block has only {1}. Correct k or n.", "{0} unités doivent fonctionner, mais le bloc n'en a que {1}. Corrigez k ou n.";
    BAD_LAYOUT: "“{0}” does not give n and k, or does not match the n of its row. Write it as 2/3.", "« {0} » ne donne pas n et k, ou ne correspond pas au n de sa ligne. Écrivez-le sous la forme 2/3.";
    TOO_MANY: "A block may have up to {0} units. Split it.", "Un bloc peut compter jusqu'à {0} unités. Scindez-le.";
    NO_TIME: "With no time t, an MTBF gives a mean life but no reliability. Add a column or a cell “Mission time (h)”.",
        "Sans durée t, un MTBF donne une durée de vie moyenne, mais pas de fiabilité. Ajoutez une colonne ou une cellule « Durée de mission (h) ».";
    WEIGHT: "Chance of failure", "Probabilité de panne";
}
