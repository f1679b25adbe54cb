//! Warns of an MTBF or a down time that is valid but unlikely.

use super::common::{IMPLAUSIBLE, MDT, MTBF};
use super::results::Input;
use crate::finding::Findings;
use crate::recognise::Reading;
use crate::wording::{Shown, figure, phrases, say};

pub fn check(reading: &Reading, findings: &mut Findings) {
    let Some(column) = reading.column(MTBF.key) else { return };
    let (mtbf, mdt, lang) = (Input::of(reading, &MTBF), Input::of(reading, &MDT), findings.lang);
    for item in 0..reading.count() {
        let Ok(up) = mtbf.at(item) else { continue };
        let hours = |number: f64| figure(lang, number, Shown::Amount);
        if up < 1.0 {
            let phrase = if column.values.scale.inverse { DURATION_AS_RATE } else { RATE_AS_MTBF };
            findings.add(&IMPLAUSIBLE, reading.place(MTBF.key, item), say!(lang, phrase, hours(up)));
        } else if let Some(down) = mdt.at(item).ok().filter(|down| *down > up) {
            findings.add(&IMPLAUSIBLE, reading.place(MDT.key, item), say!(lang, DOWN_ABOVE_UP, hours(down), hours(up)));
        }
    }
}

phrases! {
    RATE_AS_MTBF: "An MTBF of {0} h looks like a failure rate. If it is one, type its inverse, or head the column “Failure rate”.",
        "Un MTBF de {0} h ressemble à un taux de panne. Si c'en est un, saisissez son inverse, ou intitulez la colonne « Taux de panne ».";
    DURATION_AS_RATE: "This rate means an MTBF of {0} h. If it is in FPMH or FIT, or is itself an MTBF, say so in the heading.",
        "Ce taux donne un MTBF de {0} h. S'il est en FPMH ou en FIT, ou s'il s'agit d'un MTBF, indiquez-le dans l'en-tête.";
    DOWN_ABOVE_UP: "The down time ({0} h) is longer than the MTBF ({1} h). Check the units, and that the columns are not swapped.",
        "La durée d'arrêt ({0} h) dépasse le MTBF ({1} h). Vérifiez les unités, et que les colonnes ne sont pas inversées.";
}
