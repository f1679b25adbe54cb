//! `rate-history`: the failure rate at each age, and the phases of its bathtub curve.

use super::common::{FAILURE_RATE, MTBF};
use super::page::{Block, Figure, Grid, GridColumn, Tone, Trace, axis};
use super::results::Prominence::Added;
use super::results::{Gap, Input, Results, every};
use super::{Context, Example, Kind, plausibility, spares};
use crate::finding::Findings;
use crate::math::bathtub::{self, Phase, TOLERANCE};
use crate::recognise::Reading;
use crate::recognise::field::{Class, Field, Measure, Schema};
use crate::sheet::plan::{ChartKind, Drawn};
use crate::wording::{Lang, Phrase, Shown, figure, phrases, say};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "rate-history",
        inputs: &[&AGE, &MTBF],
        results: &[&FAILURE_RATE, &PHASE],
        totals: &[&WEAR_OUT],
        needs: &["age mtbf"],
        excludes: &spares::EXCLUDED_ELSEWHERE,
        ..Schema::EMPTY
    },
    title: Phrase::new("Failure rate by age", "Taux de défaillance selon l'âge"),
    about: ABOUT,
    compute,
    examples: &[Example {
        columns: &[&AGE, &MTBF],
        rows: &[
            "500;900",
            "1000;2100",
            "2000;4200",
            "4000;4800",
            "8000;5000",
            "12000;4500",
            "16000;3900",
            "20000;2000",
            "24000;1100",
        ],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

static AGE: Field = Field::new("age", Measure::Time, "Age (h)", "Âge (h)")
    .words(&["hours|heures|operating hours|heures de fonctionnement|heures de service|service hours|cumulative hours|alter|betriebsstunden|edad|horas|\
              ~t|~time|~temps|~operating time|~temps de fonctionnement"])
    .help("The age at which the MTBF was observed.", "L'âge auquel le MTBF a été observé.");

/// In the order of [`Phase`].
const PHASES: &[Class] = &[
    Class { code: "early life", name: Phrase::new("Early life", "Jeunesse"), words: "" },
    Class { code: "useful life", name: Phrase::new("Useful life", "Vie utile"), words: "maturité" },
    Class { code: "wear-out", name: Phrase::new("Wear-out", "Usure"), words: "vieillesse" },
];

static PHASE: Field = Field::new("phase", Measure::Choice(PHASES), "Phase", "Phase")
    .help("Early life, useful life or wear-out.", "Jeunesse, vie utile ou usure.");

static WEAR_OUT: Field = Field::new("wear_out_after", Measure::Time, "Wear-out after (h)", "Usure après (h)")
    .words(&["end of useful life|fin de vie utile"])
    .help(
        "The last age of useful life, if wear-out follows it.",
        "Le dernier âge de la vie utile, si l'usure la suit.",
    );

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let (age, mtbf, lang) = (Input::of(reading, &AGE), Input::of(reading, &MTBF), findings.lang);
    let points = every((0..reading.count()).map(|item| Ok((age.at(item)?, 1.0 / mtbf.at(item)?))));
    let phases = points.as_ref().map(|points| bathtub::phases(points)).map_err(|gap| *gap);
    let mut results = Results::of(reading);
    results.add(&FAILURE_RATE, Added, "1/mtbf", |item| Ok(1.0 / mtbf.at(item)?));

    // Empty rows between the items count as a rate of zero, which the first factor leaves out.
    let low = format!("(all_failure_rate>0)*(all_failure_rate<={TOLERANCE}*MIN(all_failure_rate))");
    let [early, useful, worn] = [0, 1, 2].map(|index| PHASES[index].name.of(lang));
    let formula = format!(
        "IF(SUMPRODUCT({low}*(all_age<=age))=0,\"{early}\",IF(SUMPRODUCT({low}*(all_age>=age))=0,\"{worn}\",\"{useful}\"))"
    );
    results.add(&PHASE, Added, &formula, |item| Ok(PHASES[phases.as_ref().map_err(|gap| *gap)?[item] as usize].code));

    let last_useful = format!("SUMPRODUCT(MAX({low}*all_age))");
    let ages_in = |phase: Phase| {
        let (points, phases) = (points.as_ref().map_err(|gap| *gap)?, phases.as_ref().map_err(|gap| *gap)?);
        points
            .iter()
            .zip(phases)
            .filter(|(_, own)| **own == phase)
            .map(|((age, _), _)| *age)
            .reduce(f64::max)
            .ok_or(Gap::Undefined)
    };
    let wear_out = ages_in(Phase::WearOut).and(ages_in(Phase::UsefulLife));
    results.add_total(&WEAR_OUT, Added, &format!("IF({last_useful}<MAX(all_age),{last_useful},\"–\")"), wear_out);
    for (phase, phrase) in [(Phase::EarlyLife, NO_EARLY_LIFE), (Phase::WearOut, NO_WEAR_OUT)] {
        if ages_in(phase) == Err(Gap::Undefined) {
            results.statements.push((say!(lang, phrase), Tone::Plain));
        }
    }
    results.assumptions.push(say!(lang, RULE, figure(lang, TOLERANCE, Shown::Plain)));
    results.figures = points.map(|points| chart(&points, lang)).unwrap_or_default();
    plausibility::check(reading, findings);
    results
}

fn chart(points: &[(f64, f64)], lang: Lang) -> Vec<Block> {
    let mut items: Vec<usize> = (0..points.len()).collect();
    items.sort_by(|&one, &other| points[one].0.total_cmp(&points[other].0));
    let limit = TOLERANCE * points.iter().map(|point| point.1).fold(f64::MAX, f64::min);
    let (ages, rates) = (AGE.heading.of(lang), FAILURE_RATE.heading.of(lang));
    let columns = vec![
        GridColumn::figures("age", ages, Shown::Amount, "age", items.iter().map(|&item| points[item].0)),
        GridColumn::figures("rate", rates, Shown::Rate, "failure_rate", items.iter().map(|&item| points[item].1)),
        GridColumn::figures(
            "limit",
            LIMIT.of(lang),
            Shown::Rate,
            &format!("{TOLERANCE}*MIN(all_failure_rate)"),
            items.iter().map(|_| limit),
        ),
    ];
    let figure = Figure {
        kind: ChartKind::Scatter,
        title: say!(lang, BATHTUB),
        across: axis(ages, "#,##0"),
        values: axis(rates, "0.0E+00"),
        traces: vec![
            Trace::new("tub", "age", "rate", Drawn::LineAndPoints),
            Trace::new("tub", "age", "limit", Drawn::Dashed),
        ],
    };
    vec![Block::Grid(Grid::new("tub", columns).over_rows(items).aside()), Block::Figure(figure)]
}

phrases! {
    ABOUT: "The failure rate at each age is the inverse of the MTBF observed there. Each age falls in a phase of the bathtub curve.",
        "Le taux de défaillance à chaque âge est l'inverse du MTBF observé. Chaque âge appartient à une phase de la courbe en baignoire.";
    RULE: "Useful life runs from the first to the last age whose rate is at most {0} times the lowest. Before it is early life, and after it wear-out.",
        "La vie utile va du premier au dernier âge dont le taux vaut au plus {0} fois le plus bas. Avant, c'est la jeunesse, et après, l'usure.";
    NO_EARLY_LIFE: "These ages show no early life.", "Ces âges ne montrent pas de période de jeunesse.";
    NO_WEAR_OUT: "These ages show no wear-out yet.", "Ces âges ne montrent pas encore d'usure.";
    LIMIT: "Limit of useful life", "Limite de la vie utile";
    BATHTUB: "Bathtub curve", "Courbe en baignoire";
}
