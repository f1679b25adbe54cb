//! How many units a block has and how many must work, in columns of their own or written as "2oo3".

use super::common::{INCONSISTENT, QUANTITY_WORDS};
use super::results::Input;
use crate::finding::Findings;
use crate::recognise::field::{Bounds, Field, Measure};
use crate::recognise::rules::NOT_MODELLED;
use crate::recognise::{BAD, Cleaning, Column, Reading, Values, folded, plain_text};
use crate::sheet::Value;
use crate::wording::{phrases, say, shortened};

pub static UNITS: Field =
    Field::new("units", Measure::Count, "n", "n").words(&[QUANTITY_WORDS]).bounds(Bounds::WholeFrom(1)).help(
        "How many like units the block has. 1 if there is no such column.",
        "Le nombre d'unités identiques du bloc. 1 si la colonne est absente.",
    );

pub static REQUIRED: Field = Field::new("required", Measure::Count, "k", "k")
    .words(&["units required|required units|must work|min working|min required|minimum required|number required|number needed|units needed|~qty required|~needed|\
              nombre nécessaire|minimum requis|requis|nombre requis|nécessaires|unités requises|~m|benötigt|requeridos"])
    .bounds(Bounds::WholeFrom(1))
    .only_beside(&["units"])
.optional()
    .help("How many must work. All of them if empty.", "Combien doivent fonctionner. Toutes si la cellule est vide.");

pub static LAYOUT: Field = Field::new("layout", Measure::Text, "Redundancy", "Redondance")
    .words(&["configuration|architecture|~arrangement|~sparing|voting|montage|k/n|koon|moon|vote|units in parallel|in parallel|en parallèle|nombre en parallèle"])
    .optional()
    .unless(&["required"])
    .help("In place of n and k: 2/3, 2oo3, 3 x 50 %, N+1, “parallel”, “series”, or how many units are in parallel.", "À la place de n et k : 2/3, 2oo3, 3 x 50 %, N+1, « parallèle », « série », ou le nombre d'unités en parallèle.");

const SAY_NO_MORE: [&str; 9] =
    ["active", "actives", "actif", "actifs", "hot", "chaude", "voting", "vote", "redundancy"];
const OF_STANDBY: [&str; 6] = ["standby", "stand-by", "cold", "passi", "secours", "veille"];

/// The n and the k that a layout gives, where it gives them. `units` is the n of its row.
fn n_and_k_of(layout: &str, units: Option<f64>) -> Option<[Option<f64>; 2]> {
    let text = folded(layout);
    let numbers: Vec<f64> =
        text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect();
    let words = text.split([' ', ',', ';', '(', ')']).filter(|word| !SAY_NO_MORE.contains(word));
    let words = words.collect::<String>().replace(|c: char| c.is_ascii_digit(), "");
    match (&numbers[..], words.as_str()) {
        (&[k, n], "/" | "oo" | "sur" | "of" | "outof" | "parmi") if k >= 1.0 && n < 1e4 && (k <= n) => {
            Some([Some(n), Some(k)])
        }
        (&[n], "") if (1.0..1e4).contains(&n) => Some([Some(n), Some(1.0)]),
        (&[n, share], "x%" | "×%") if (1.0..1e4).contains(&n) && n * share >= 99.0 => {
            Some([Some(n), Some((98.0 / share).ceil())])
        }
        (&[k, spare], "+") if k >= 1.0 && k + spare < 1e4 => Some([Some(k + spare), Some(k)]),
        (&[spare], "n+") => units.filter(|n| *n > spare).map(|n| [Some(n), Some(n - spare)]),
        ([2.0], "n") => units.filter(|n| n % 2.0 == 0.0).map(|n| [Some(n), Some(n / 2.0)]),
        ([], "parallel" | "parallele") => Some([None, Some(1.0)]),
        ([], "" | "-" | "series" | "serie" | "none" | "aucune" | "simplex" | "single" | "n") => Some([None, None]),
        _ => None,
    }
}

/// Reads n and k out of the layout's column, as one reads a number out of "8 hours".
pub fn spell_out(reading: &mut Reading, findings: &mut Findings) {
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
        let read = n_and_k_of(&text, Input::of(reading, &UNITS).at(item).ok()).filter(agrees);
        if read.is_none() && OF_STANDBY.iter().any(|word| folded(&text).contains(word)) {
            // A sheet that works it out by itself is not at fault.
            let message = say!(findings.lang, STANDBY, shortened(&text));
            match reading.workings.columns.is_empty() {
                true => _ = findings.add(&INCONSISTENT, place, message),
                false => _ = findings.add(&NOT_MODELLED, place, message).ask(),
            }
        } else if read.is_none() {
            findings.add(&INCONSISTENT, place, say!(findings.lang, BAD_LAYOUT, shortened(&text)));
        }
        let values = read.map_or([BAD, BAD], |[n, k]| [n.unwrap_or(1.0).into(), k.map_or(Value::Empty, Value::from)]);
        for (column, read) in columns.iter_mut().zip(values) {
            column.all.push(read);
            column.cleaned.insert(item, Cleaning::Typed(place.at, value.clone()));
        }
    }
    reading.inputs.columns.retain(|column| column.values.field.key != LAYOUT.key);
    reading.inputs.columns.extend(
        columns.into_iter().skip(usize::from(has_units)).map(|values| Column::new(layout.col, &layout.heading, values)),
    );
}

phrases! {
    STANDBY: "“{0}” is a standby, which this kind of table does not model, so the row has no result. Write 1/2 to take it as active, which is on the safe side, or use a system table.",
        "« {0} » est une redondance passive, que ce type de tableau ne modélise pas : la ligne n'a pas de résultat. Écrivez 1/2 pour la prendre comme active, ce qui est prudent, ou utilisez un tableau de système.";
    BAD_LAYOUT: "“{0}” does not give n and k, or does not match the n of its row. Write it as 2/3.", "« {0} » ne donne pas n et k, ou ne correspond pas au n de sa ligne. Écrivez-le sous la forme 2/3.";
}
