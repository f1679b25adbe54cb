//! Which inputs matter most to a table's headline result, and how far they may worsen before its verdict flips.

use serde::Serialize;

use super::page::{Block, Grid, GridColumn, Tone};
use super::results::{Computed, Results};
use crate::recognise::Reading;
use crate::recognise::field::{Bounds, Field, Measure};
use crate::sheet::Value;
use crate::wording::{Lang, Phrase, Shown, figure, phrases, say};

const CHANGE: f64 = 0.1;
/// A margin is sought up to a thousandfold, and to a ten-thousandth.
const FURTHEST: f64 = 6.9;
const PRECISION: f64 = 1e-4;

/// A table's headline result.
#[derive(Clone, Copy)]
pub struct Standing {
    pub value: f64,
    /// The logarithm of its loss over the loss that its targets allow, if it has any. Above 0, one is missed.
    pub excess: Option<f64>,
}

impl Standing {
    /// `losses` are a risk or an unavailability, each with the most that is allowed of it if anything limits it.
    pub fn new(value: f64, losses: impl IntoIterator<Item = Option<(f64, f64)>>) -> Self {
        let excess =
            |(loss, allowed): (f64, f64)| ((-loss.min(1.0 - 1e-16)).ln_1p() / (-allowed).ln_1p()).max(1e-300).ln();
        Self { value, excess: losses.into_iter().flatten().map(excess).reduce(f64::max) }
    }
}

/// Inputs that worsen together.
pub struct Margin<'a> {
    pub key: &'static str,
    pub name: Phrase,
    pub fields: &'a [&'static Field],
    /// Otherwise they worsen by falling.
    pub worsens_by_rising: bool,
}

/// The inputs that were changed, and by what factor.
pub type Trial<'a> = (&'a [&'static Field], f64);

pub struct Study<'a> {
    pub reading: &'a Reading,
    pub headline: &'static Field,
    pub inputs: &'a [&'static Field],
    pub margins: &'a [Margin<'a>],
    pub standing: &'a dyn Fn(&Reading, Trial) -> Computed<Standing>,
}

/// Its fields are the keys of the JSON report.
#[derive(Serialize)]
struct Report {
    result: &'static str,
    inputs: Vec<Effect>,
    /// The factor at which the verdict flips.
    margins: serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize)]
struct Effect {
    input: &'static str,
    lower: Option<f64>,
    higher: Option<f64>,
}

impl Study<'_> {
    fn under(&self, copy: &mut Reading, (fields, factor): Trial) -> Option<Standing> {
        let set = |copy: &mut Reading, factor: f64| {
            for field in fields {
                let (Some(own), Some(values)) = (self.reading.values(field.key), copy.values_mut(field.key)) else {
                    continue;
                };
                let most: f64 = if matches!(field.bounds, Bounds::Share | Bounds::Fraction | Bounds::UnderOne) {
                    1.0
                } else {
                    f64::MAX
                };
                let scaled = |value: &Value| {
                    value.number().map_or(value.clone(), |number| (number * factor).min(most.max(number)).into())
                };
                values.all.iter_mut().zip(&own.all).for_each(|(value, own)| *value = scaled(own));
            }
        };
        set(copy, factor);
        let standing = (self.standing)(copy, (fields, factor)).ok();
        set(copy, 1.0);
        standing
    }

    /// The factor at which the verdict flips. The excess is nearly a straight line in its logarithm.
    fn flip(&self, copy: &mut Reading, margin: &Margin, now: f64) -> Option<f64> {
        let sign = if margin.worsens_by_rising == (now <= 0.0) { 1.0 } else { -1.0 };
        let mut excess = |step: f64| self.under(copy, (margin.fields, (sign * step).exp()))?.excess;
        let (mut near, mut far) = ((0.0, now), (0.25f64, excess(0.25)?));
        while (far.1 > 0.0) == (now > 0.0) {
            let next = Some((3.0 * far.0).min(FURTHEST)).filter(|next| *next > far.0)?;
            (near, far) = (far, (next, excess(next)?));
        }
        // The Illinois method: an end that stays put counts for half.
        for _ in 0..40 {
            let step = (near.0 * far.1 - far.0 * near.1) / (far.1 - near.1);
            let (new, moved) = ((step, excess(step)?), (step - far.0).abs());
            near = if (new.1 > 0.0) == (far.1 > 0.0) { (near.0, near.1 / 2.0) } else { far };
            far = new;
            if moved < PRECISION && new.1.abs() < 100.0 * PRECISION || new.1.abs() < PRECISION / 10.0 {
                break;
            }
        }
        Some((sign * far.0).exp())
    }

    /// `now` is the standing with the inputs as they are.
    pub fn add_to(&self, results: &mut Results, now: Computed<Standing>, lang: Lang) {
        let (Ok(now), false) = (now, self.reading.is_trial) else { return };
        let (mut copy, is_there) = (self.reading.for_trials(), |field: &Field| {
            self.reading.has(field.key) || field.measure == Measure::Rate && field.is_step
        });
        let mut effects: Vec<(&Field, Effect)> = Vec::new();
        for &field in self.inputs.iter().filter(|field| is_there(field)) {
            let [lower, higher] =
                [1.0 - CHANGE, 1.0 + CHANGE].map(|factor| Some(self.under(&mut copy, (&[field], factor))?.value));
            effects.push((field, Effect { input: field.key, lower, higher }));
        }
        let swing = |effect: &Effect| (effect.higher.unwrap_or(now.value) - effect.lower.unwrap_or(now.value)).abs();
        effects.retain(|(_, effect)| swing(effect) > 0.0);
        // Inputs that only multiply each other have one effect, which rounding must not order.
        effects.sort_by(|(_, one), (_, other)| (swing(other) as f32).total_cmp(&(swing(one) as f32)));
        if effects.is_empty() {
            return;
        }
        let margins = self.margins.iter().filter(|margin| margin.fields.iter().any(|field| is_there(field)));
        let flips: Vec<_> =
            margins.filter_map(|margin| Some((margin, self.flip(&mut copy, margin, now.excess?)))).collect();
        let shown = |phrase: Phrase, value: fn(&Effect) -> Option<f64>| {
            let values = effects.iter().map(|(_, effect)| value(effect).map_or(Value::Empty, Value::from));
            GridColumn::figures("", phrase.of(lang), self.headline.shown, "", values).spanning(2)
        };
        let names = effects.iter().map(|(field, _)| field.name(lang));
        let columns = vec![
            GridColumn::texts("", INPUT.of(lang), names),
            shown(LOWER, |effect| effect.lower),
            shown(HIGHER, |effect| effect.higher),
        ];
        results.figures.extend([
            Block::Heading(say!(lang, MATTER_MOST)),
            Block::Text(
                say!(lang, EACH_ALONE, self.headline.name(lang), figure(lang, now.value, self.headline.shown)),
                Tone::Plain,
            ),
            Block::Grid(Grid::new("sensitivity", columns)),
        ]);
        let is_met = now.excess.is_some_and(|excess| excess <= 0.0);
        results
            .figures
            .extend(flips.iter().map(|(margin, flip)| Block::Text(sentence(margin, *flip, is_met, lang), Tone::Plain)));
        let margins = flips
            .iter()
            .map(|(margin, flip)| (margin.key.to_owned(), flip.map(|factor| (factor * 1e4).round() / 1e4).into()))
            .collect();
        let inputs = effects.into_iter().map(|(_, effect)| effect).collect();
        results.add_section("sensitivity", &Report { result: self.headline.key, inputs, margins });
    }
}

fn sentence(margin: &Margin, flip: Option<f64>, is_met: bool, lang: Lang) -> String {
    let name = margin.name.of(lang);
    let Some(factor) = flip else { return say!(lang, if is_met { ALWAYS_MET } else { NEVER_MET }, name) };
    // Rounded to the safe side.
    let tenths = 1000.0 * (factor - 1.0).abs();
    let change = figure(lang, if is_met { tenths.floor() } else { tenths.ceil() } / 10.0, Shown::Amount);
    let phrase = match (is_met, factor > 1.0) {
        (true, true) => MAY_RISE,
        (true, false) => MAY_FALL,
        (false, true) => MUST_RISE,
        (false, false) => MUST_FALL,
    };
    say!(lang, phrase, name, change)
}

phrases! {
    MATTER_MOST: "Inputs that matter most", "Données qui comptent le plus";
    EACH_ALONE: "“{0}” is {1}. These fixed values are what it becomes when one input changes by a tenth for every item.",
        "« {0} » vaut {1}. Ces valeurs figées sont ce qu'il devient quand une seule donnée change d'un dixième pour tous les articles.";
    INPUT: "Input", "Donnée";
    LOWER: "10 % lower", "10 % de moins";
    HIGHER: "10 % higher", "10 % de plus";
    pub MTBFS: "the MTBFs", "les MTBF";
    MAY_RISE: "The target is still met if {0} all rise by up to {1} %.", "L'objectif reste atteint si {0} augmentent ensemble de {1} % au plus.";
    MAY_FALL: "The target is still met if {0} all fall by up to {1} %.", "L'objectif reste atteint si {0} baissent ensemble de {1} % au plus.";
    MUST_RISE: "The target would be met if {0} all rose by {1} %.", "L'objectif serait atteint si {0} augmentaient ensemble de {1} %.";
    MUST_FALL: "The target would be met if {0} all fell by {1} %.", "L'objectif serait atteint si {0} baissaient ensemble de {1} %.";
    ALWAYS_MET: "The target is still met if {0} are a thousand times worse.", "L'objectif reste atteint si {0} se dégradent d'un facteur mille.";
    NEVER_MET: "The target is still missed if {0} are a thousand times better.", "L'objectif reste manqué si {0} s'améliorent d'un facteur mille.";
}
