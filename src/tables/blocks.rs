//! What the lists of equipment share: rows of n like units of which k must work, all in series.

use super::arrangement;
pub use super::arrangement::{LAYOUT, REQUIRED, UNITS};
use super::common::*;
use super::life::{self, Life, MODIFIERS};
use super::modifiers::{DUTY, PARENTS};
use super::results::Prominence::{self, Added, Quiet, Reported};
use super::results::{Computed, Gap, Input, Results, every};
use super::sensitivity::{MTBFS, Margin, Standing, Study, Trial};
use super::verdict::{self, AVAILABILITY_TARGET, Goal};
use crate::finding::Findings;
use crate::math::{equipment, redundancy};
use crate::recognise::field::{Counter, Field, Measure};
use crate::recognise::rules::NOT_MODELLED;
use crate::recognise::{Column, IGNORE, Reading, UsersTotal, Workings, usage_chain};
use crate::wording::{Lang, phrases, say};

/// The longest run of terms that a formula is asked to add up.
pub const MOST_UNITS: f64 = 100_000.0;

pub static DELAY: Field = Field::new("logistic_delay", Measure::Time, "Logistic delay (h)", "Délai logistique (h)")
    .words(&["*mldt|aldt|mlt|mld|ldt|*logistic delay|logistics delay|logistic delay time|logistics delay time|mean logistic delay|mean logistic delay time|\
              mean logistics delay time|logistic time|admin and logistic delay|temps logistique|*délai logistique|délai logistique moyen|\
              temps logistique moyen|attente logistique|logistikzeit|retraso logístico"])
    .if_empty(0.0)
    .incidental()
    .help("The wait for people and parts, which the operational availability adds to the MDT.", "L'attente du personnel et des pièces, que la disponibilité opérationnelle ajoute au MDT.");

pub static UNIT_AVAILABILITY: Field = Field {
    words: &[AVAILABILITY_WORDS, "ai|inherent availability|intrinsic availability|unit availability|availability per unit|disponibilité intrinsèque|disponibilité unitaire|~di"],
    ..AVAILABILITY
}
.kin(&["operational_availability", "block_availability", "availability_at"])
.help("The long-run share of time that one unit is up.", "La part du temps en marche d'une unité, à long terme.");

pub static OPERATIONAL: Field =
    Field::new("operational_availability", Measure::Chance, "Operational availability", "Disponibilité opérationnelle")
        .words(&["ao|~do"])
        .kin(&["availability", "block_availability"])
        .incidental()
        .help(
            "The same, with the logistic delay: Ao beside Ai.",
            "La même, avec le délai logistique : Do à côté de Di.",
        );

pub static BLOCK_AVAILABILITY: Field = Field::new("block_availability", Measure::Chance, "Block availability", "Disponibilité du bloc")
    .words(&["group availability|subsystem availability|combined availability|disponibilité du groupe|disponibilité de l'ensemble"])
    .kin(&["operational_availability", "availability"])
    .incidental()
    .help("The chance that k of the row's n units are up.", "La probabilité que k des n unités de la ligne soient en marche.");

pub static ROW_RATE: Field = Field::new("failure_rate", Measure::Rate, "Rate of the n units (/h)", "Taux des n unités (/h)")
    .words(&["~failure_rate|total failure rate|total rate|total λ|λ total|total lambda|lambda total|n λ|n x λ|qty x λ|total fit|fit total|total fpmh|extended failure rate|\
              line failure rate|line total|line rate|λ ligne|taux de défaillance total|taux de panne total|taux total"])
    .incidental()
    .help("n·λ, where every unit is needed.", "n·λ, quand toutes les unités sont nécessaires.");

pub static SYSTEM_AVAILABILITY: Field = Field::new("availability", Measure::Chance, "System availability", "Disponibilité du système")
    .words(&[AVAILABILITY_WORDS, "total availability|overall availability|plant availability|system ao|system operational availability|disponibilité totale|disponibilité globale"])
    .under("block_availability")
    .also_under(&["operational_availability", "availability"])
    .kin(&["inherent_availability"])
    .help("That of all the rows in series.", "Celle de toutes les lignes en série.");

pub static INHERENT: Field = Field::new(
    "inherent_availability",
    Measure::Chance,
    "System availability with no delay",
    "Disponibilité du système sans délai",
)
.words(&["ai|system ai|inherent availability|system inherent availability|disponibilité intrinsèque"])
.also_under(&["availability"])
.help("The same without the logistic delay.", "La même sans le délai logistique.");

pub static SYSTEM_RATE: Field = Field::new("failure_rate", Measure::Rate, "Total failure rate (/h)", "Taux de défaillance total (/h)")
    .words(&["total failure rate|system failure rate|total λ|λ total|system λ|total fit|taux de défaillance total|taux de panne total|taux de défaillance du système"])
    .under("failure_rate").incidental()
    .help("Σ n·λ, where every unit is needed.", "Σ n·λ, quand toutes les unités sont nécessaires.");

pub static SYSTEM_MTBF: Field = Field::new("mtbf", Measure::Time, "System MTBF (h)", "MTBF du système (h)")
    .words(&["total mtbf|overall mtbf|predicted mtbf|mtbf global|mtbf total|mtbf prévisionnel"])
    .under("mtbf")
    .kin(&["mean_life"])
    .incidental()
    .help("The inverse of that rate.", "L'inverse de ce taux.");

pub struct Blocks<'a> {
    reading: &'a Reading,
    pub life: Life<'a>,
    pub units: Input<'a>,
    pub required: Input<'a>,
    pub parents: Input<'a>,
    mdt: Input<'a>,
    delay: Input<'a>,
}

impl<'a> Blocks<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let [units, required, parents, mdt, delay] =
            [&UNITS, &REQUIRED, &PARENTS, &MDT, &DELAY].map(|field| Input::of(reading, field));
        Self { reading, life: Life::of(reading), units, required, parents, mdt, delay }
    }

    fn all(&self) -> std::ops::Range<usize> {
        0..self.reading.count()
    }

    pub fn n_and_k(&self, item: usize) -> Computed<(u64, u64)> {
        let units = self.units.or(item, 1.0)?;
        let required = self.required.or(item, units)?;
        if required > units || units > MOST_UNITS { Err(Gap::Bad) } else { Ok((units as u64, required as u64)) }
    }

    /// The same two, in a formula.
    pub fn terms(&self) -> (&'static str, String) {
        let n = if self.units.is_given() { "units" } else { "1" };
        let k = match (self.required.is_given(), self.all().any(|item| self.required.at(item) == Err(Gap::Absent))) {
            (false, _) => n.to_owned(),
            (true, false) => "required".to_owned(),
            (true, true) => format!("IF(required=\"\",{n},required)"),
        };
        (n, k)
    }

    pub fn checked(&self, formula: String) -> String {
        let (n, k) = self.terms();
        if self.all().all(|item| self.n_and_k(item).is_ok()) {
            formula
        } else {
            format!("IF(OR({k}>{n},{n}>{MOST_UNITS}),NA(),{formula})")
        }
    }

    pub fn has_counts(&self) -> bool {
        self.units.is_given() || self.required.is_given()
    }

    /// The chance that a row works, from that of one unit. It does so under each of its parents.
    pub fn chance(&self, item: usize, of_one: Computed) -> Computed {
        let (of_one, (n, k)) = (of_one?, self.n_and_k(item)?);
        Ok(redundancy::reliability(of_one, n, k).powf(self.parents.or(item, 1.0)?))
    }

    pub fn chance_formula(&self, of_one: &str) -> String {
        let ((n, k), parents) = (self.terms(), if self.parents.is_given() { "^parents" } else { "" });
        self.checked(match (self.units.is_given(), self.required.is_given()) {
            (false, false) => of_one.to_owned(),
            (true, false) if self.parents.is_given() => format!("{of_one}^(units*parents)"),
            (true, false) => format!("{of_one}^units"),
            _ => format!("BINOMDIST({n}-{k},{n},1-{of_one},TRUE){parents}"),
        })
    }

    fn availability(&self, item: usize, with_delay: bool) -> Computed {
        let mdt = self.mdt.at(item)? + if with_delay { self.delay.or(item, 0.0)? } else { 0.0 };
        let mtbf = self.life.at(item)?;
        Ok(mtbf / (mtbf + mdt))
    }

    fn of_system(&self, of_one: impl Fn(usize) -> Computed) -> Computed {
        Ok(every(self.all().map(|item| self.chance(item, of_one(item))))?.iter().product())
    }

    pub fn add_unit_availability(&self, results: &mut Results) {
        let mtbf = self.life.key();
        results.add(&UNIT_AVAILABILITY, Added, &format!("{mtbf}/({mtbf}+mdt)"), |item| self.availability(item, false));
    }

    /// From one unit's availability to the system's, with its verdict.
    pub fn add_system_availability(&self, results: &mut Results, findings: &mut Findings) {
        let (mtbf, has_delay) = (self.life.key(), self.delay.is_given());
        if has_delay {
            results.add(&OPERATIONAL, Added, &format!("{mtbf}/({mtbf}+mdt+logistic_delay)"), |item| {
                self.availability(item, true)
            });
            results.assumptions.push(say!(findings.lang, DELAYED, self.reading.heading(DELAY.key, findings.lang)));
        }
        let of_one = if has_delay { OPERATIONAL.key } else { UNIT_AVAILABILITY.key };
        results.add(
            &BLOCK_AVAILABILITY,
            Prominence::added_if(self.has_counts()),
            &self.chance_formula(of_one),
            |item| self.chance(item, self.availability(item, true)),
        );
        let is_asked = self.has_counts() || has_delay || self.reading.has(AVAILABILITY_TARGET.key);
        let prominence = match () {
            _ if is_asked => Added,
            _ if self.reading.count() > 1 => Reported,
            _ => Quiet,
        };
        let of_row = if self.has_counts() { BLOCK_AVAILABILITY.key } else { of_one };
        results.add_total(
            &SYSTEM_AVAILABILITY,
            prominence,
            &format!("PRODUCT(all_{of_row})"),
            results.product(&BLOCK_AVAILABILITY),
        );
        if has_delay {
            let formula = if self.has_counts() { "" } else { "PRODUCT(all_availability)" };
            let prominence = if self.has_counts() { Quiet } else { Reported };
            results.add_total(&INHERENT, prominence, formula, self.of_system(|item| self.availability(item, false)));
        }
        let goal = Goal {
            total: &SYSTEM_AVAILABILITY,
            formula: "total_availability",
            target: &AVAILABILITY_TARGET,
            is_ceiling: false,
            rounding: 0.0,
        };
        verdict::add(self.reading, results, &[goal], findings);
        results.may_be(&UNIT_AVAILABILITY, FIRST_ORDER, format!("1-mdt/{mtbf}"));
        results.may_be(&UNIT_AVAILABILITY, FIRST_ORDER, format!("1-{}*mdt/{mtbf}", self.terms().0));
        results.may_be(&UNIT_AVAILABILITY, AS_ONE_UNIT, format!("{mtbf}/({mtbf}+{}*mdt)", self.terms().0));
        results.may_be(&UNIT_AVAILABILITY, WITH_NO_DELAY, self.chance_formula(UNIT_AVAILABILITY.key));
        results.may_be(&SYSTEM_AVAILABILITY, FIRST_ORDER, format!("1-SUMPRODUCT(1-all_{of_row})"));
        results.assumptions.extend((prominence != Quiet).then(|| say!(findings.lang, IN_SERIES)));
    }

    /// Σ n·λ and its inverse, unless some unit is spare.
    pub fn add_rates(&self, prominence: Prominence, results: &mut Results) {
        if self.all().any(|item| self.n_and_k(item).is_ok_and(|(n, k)| k < n)) {
            return;
        }
        let ((n, k), parents) = (self.terms(), if self.parents.is_given() { "*parents" } else { "" });
        let rate = format!("{n}{parents}/{}", self.life.key());
        let formula = if self.required.is_given() { format!("IF({k}<{n},NA(),{rate})") } else { rate };
        results.add(&ROW_RATE, Quiet, &self.checked(formula), |item| {
            Ok(self.n_and_k(item)?.0 as f64 * self.parents.or(item, 1.0)? / self.life.at(item)?)
        });
        let rate = results.sum(&ROW_RATE);
        results.add_total(&SYSTEM_RATE, prominence, "SUM(all_failure_rate)", rate);
        results.add_total(&SYSTEM_MTBF, prominence, "1/total_failure_rate", rate.map(|rate| 1.0 / rate));
    }

    /// Of the system's availability if it has one, and otherwise of its `reliability`.
    pub fn add_sensitivity(&self, reliability: Option<&'static Field>, results: &mut Results, lang: Lang) {
        results.assumptions.extend(self.parents.is_given().then(|| say!(lang, NESTED)));
        let Some(headline) = self.mdt.is_given().then_some(&SYSTEM_AVAILABILITY).or(reliability) else { return };
        let target = Input::of(self.reading, &AVAILABILITY_TARGET).at(0).ok().filter(|_| self.mdt.is_given());
        let standing = |reading: &Reading, _: Trial| {
            let (blocks, time) = (Blocks::of(reading), Input::of(reading, &TIME));
            let value = blocks.of_system(|item| match self.mdt.is_given() {
                true => blocks.availability(item, true),
                false => Ok(equipment::reliability(time.at(item)?, blocks.life.at(item)?)),
            })?;
            Ok(Standing::new(value, [target.map(|least| (1.0 - value, 1.0 - least))]))
        };
        let margins = [
            Margin { key: MTBF.key, name: MTBFS, fields: &[&MTBF], worsens_by_rising: false },
            Margin { key: MDT.key, name: DOWN_TIMES, fields: &[&MDT, &DELAY], worsens_by_rising: true },
        ];
        let inputs = [&[&MTBF, &MDT, &DELAY, &TIME], &MODIFIERS[..]].concat();
        let study = Study { reading: self.reading, headline, inputs: &inputs, margins: &margins, standing: &standing };
        study.add_to(results, standing(self.reading, (&[], 1.0)), lang);
    }
}

/// Settles n and k, and what alters the lives.
pub fn settle(reading: &mut Reading, findings: &mut Findings) {
    arrangement::spell_out(reading, findings);
    let (lang, units, required) = (findings.lang, Input::of(reading, &UNITS), Input::of(reading, &REQUIRED));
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
    let needs = [(&DELAY, &MDT), (&AVAILABILITY_TARGET, &MDT), (&MDT, &MTBF)]
        .into_iter()
        .rev()
        .chain(MODIFIERS.map(|field| (field, &MTBF)));
    for (field, needed) in needs {
        if !reading.has(needed.key)
            && let Some((place, heading)) = reading.set_aside(field.key, lang)
        {
            findings.add(&NOT_MODELLED, place, say!(lang, NEEDS_ANOTHER, heading, needed.name(lang))).ask();
        }
    }
    if reading.is_worked_into(DELAY.key, MDT.key) {
        life::set_aside(reading, &DELAY, MDT.key, NEEDS_ANOTHER, findings);
    }
    life::settle(reading, findings);
    settle_use(reading, findings);
    settle_availability(reading);
}

/// Beside a k, the one column of availabilities that has the system's under it must be the blocks'.
fn settle_availability(reading: &mut Reading) {
    let has_k = reading.has(REQUIRED.key);
    let Workings { columns, totals, .. } = &mut reading.workings;
    let mut own = columns.iter_mut().filter(|users| users.values.field.key.ends_with(UNIT_AVAILABILITY.key));
    let (Some(only), None, true) = (own.next(), own.next(), has_k) else { return };
    let is_under =
        |total: &&UsersTotal| Some(total.place.at.col) == only.col && *total.meanings[0].field == SYSTEM_AVAILABILITY;
    if totals.iter().any(|total| is_under(&total)) {
        only.values.field = &OF_BLOCKS_ALONE;
    }
}

static OF_BLOCKS_ALONE: Field = Field { kin: &[], ..BLOCK_AVAILABILITY };

/// An availability may be one over operating time, so whether a use in hours enters it is the user's to say.
fn settle_use(reading: &mut Reading, findings: &mut Findings) {
    let is_in_hours = reading.values(MTBF.key).is_some_and(|lives| lives.worn.is_empty());
    let fields: Vec<&Field> =
        usage_chain(reading, Counter::Hours).into_iter().chain(reading.has(DUTY.key).then_some(&DUTY)).collect();
    let (Some(&first), lang) = (fields.first().filter(|_| is_in_hours), findings.lang) else { return };
    let own: Vec<&Column> = reading
        .workings
        .columns
        .iter()
        .filter(|users| users.values.all.iter().any(|value| value.number().is_some()))
        .collect();
    let (place, heading) = (reading.origin(first.key), reading.heading(first.key, lang));
    let is_mapped = reading.values(first.key).is_some_and(|values| values.is_mapped);
    if is_mapped || own.iter().any(|users| reading.is_read_by(first.key, &users.values)) {
        return;
    }
    if !own.is_empty() {
        fields.iter().for_each(|field| _ = reading.set_aside(field.key, lang));
        findings.add(&NOT_MODELLED, place, say!(lang, NOT_IN_YOURS, heading)).ask_or(place, first.key);
    } else if *first != DUTY {
        findings.add(&ASSUMPTION, place, say!(lang, BY_THE_CALENDAR, heading)).ask_or(place, IGNORE);
    }
}

phrases! {
    K_ABOVE_N: "{0} units must work, but the block has only {1}. Correct k or n.", "{0} unités doivent fonctionner, mais le bloc n'en a que {1}. Corrigez k ou n.";
    TOO_MANY: "A block may have up to {0} units. Split it.", "Un bloc peut compter jusqu'à {0} unités. Scindez-le.";
    pub NESTED: "Each quantity is for one parent, so n is the product of the quantities up the tree.", "Chaque quantité vaut pour un parent : n est le produit des quantités en remontant l'arborescence.";
    DELAYED: "“{0}” is added to the MDT in the operational availability, which is the one that counts for the system.",
        "« {0} » s'ajoute au MDT dans la disponibilité opérationnelle, qui est celle qui compte pour le système.";
    IN_SERIES: "The system needs k of the n units of every row, or all n if there is no k. Units fail and are repaired independently.",
        "Le système a besoin de k des n unités de chaque ligne, ou des n s'il n'y a pas de k. Les unités tombent en panne et sont réparées indépendamment.";
    DOWN_TIMES: "the down times", "les durées d'arrêt";
    NEEDS_ANOTHER: "“{0}” is not used, since the table has no {1}. Add one, or confirm.", "« {0} » n'est pas utilisé, car le tableau n'a pas de {1}. Ajoutez-en un, ou confirmez.";
    NOT_IN_YOURS: "“{0}” is not used, since the sheet's own results do not read it. They are then over operating time. If they should be over the calendar, say what it is. Otherwise confirm.",
        "« {0} » n'est pas utilisé, car les résultats de la feuille ne le lisent pas. Ils portent alors sur le temps de fonctionnement. S'ils doivent porter sur le temps calendaire, dites ce qu'il est. Sinon, confirmez.";
    BY_THE_CALENDAR: "“{0}” lengthens each MTBF, so the results are over calendar time. For results over operating time, ignore it. Otherwise confirm.",
        "« {0} » allonge chaque MTBF : les résultats portent sur le temps calendaire. Pour des résultats sur le temps de fonctionnement, ignorez-le. Sinon, confirmez.";
    pub FIRST_ORDER: "a first-order approximation", "une approximation au premier ordre";
    AS_ONE_UNIT: "the availability of the n units taken as one", "la disponibilité des n unités prises comme une seule";
    WITH_NO_DELAY: "the availability of the block with no logistic delay", "la disponibilité du bloc sans délai logistique";
}
