//! The other layout of a time budget: a row a machine.

use crate::finding::Findings;
use crate::recognise::Reading;
use crate::recognise::field::{Bounds, Field, Measure, Schema};
use crate::tables::common::*;
use crate::tables::results::Prominence::Added;
use crate::tables::results::{Input, Results};
use crate::tables::{Context, Example, Kind, page};
use crate::wording::{Phrase, phrases};

pub static KIND: Kind = Kind {
    schema: Schema {
        kind: "time-budget",
        inputs: &[&UP, &REPAIR, &OPERATING, &NAME],
        results: &[&AVAILABILITY, &INTRINSIC],
        needs: &["tbf ttr"],
        ..Schema::EMPTY
    },
    title: Phrase::new("Time budget by machine", "Bilan des temps par machine"),
    about: ABOUT,
    distinct_items: true,
    compute,
    examples: &[Example {
        columns: &[&NAME, &UP, &REPAIR, &OPERATING],
        rows: &["Lathe|Tour;1520;40;65", "Press|Presse;1380;110;90"],
        ..Example::EMPTY
    }],
    ..Kind::PLAIN
};

static NAME: Field = name_field("Machine", "Machine", &[EQUIPMENT_WORDS, PART_WORDS, VAGUE_NAME_WORDS]);

static UP: Field = Field::new("tbf", Measure::Time, "TBF (h)", "TBF (h)")
    .words(&["temps de bon fonctionnement"])
    .bounds(Bounds::Positive)
    .help("Time up.", "Temps de bon fonctionnement.");

static REPAIR: Field = Field::new("ttr", Measure::Time, "TTR (h)", "TTR (h)")
    .words(&["temps technique de réparation"])
    .help("Time in repair.", "Temps technique de réparation.");

static OPERATING: Field =
    Field::new("tte", Measure::Time, "TTE (h)", "TTE (h)").words(&["temps technique d'exploitation"]).help(
        "Time stopped for operating reasons. 0 if there is no such column.",
        "Temps technique d'exploitation. 0 si la colonne est absente.",
    );

static INTRINSIC: Field =
    Field::new("intrinsic", Measure::Chance, "Intrinsic availability", "Disponibilité intrinsèque")
        .words(&["di|inherent availability"])
        .help("Counting repairs alone.", "En ne comptant que les réparations.");

fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let [up, repair, operating] = [&UP, &REPAIR, &OPERATING].map(|field| Input::of(reading, field));
    let availability = |item| Ok(up.at(item)? / (up.at(item)? + repair.at(item)? + operating.or(item, 0.0)?));
    let mut results = Results::of(reading);
    results.add(
        &AVAILABILITY,
        Added,
        if operating.is_given() { "tbf/(tbf+ttr+tte)" } else { "tbf/(tbf+ttr)" },
        availability,
    );
    if operating.is_given() {
        results.add(&INTRINSIC, Added, "tbf/(tbf+ttr)", |item| Ok(up.at(item)? / (up.at(item)? + repair.at(item)?)));
    }
    let weights: Vec<_> = (0..reading.count()).map(|item| Some(1.0 - availability(item).ok()?)).collect();
    results.figures = page::ranking(reading, findings.lang, UNAVAILABILITY_WEIGHT, "1-availability", &weights);
    results
}

phrases! {
    ABOUT: "Each machine's availability is its time up over its time up, in repair and stopped for operating reasons.",
        "La disponibilité de chaque machine est son temps de bon fonctionnement, divisé par ce temps plus ceux de réparation et d'exploitation.";
}
