//! The language that a workbook is written in.

use super::words::folded;
use crate::wording::Lang;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    English,
    French,
    /// German or Spanish. Additions are in English, and dates put the day first.
    Continental,
}

impl Language {
    pub fn lang(self) -> Lang {
        if self == Self::French { Lang::Fr } else { Lang::En }
    }
}

const TELLTALES: [(Language, &str); 3] = [
    (
        Language::English,
        "the of per and fleet size spare spares cost price lead time failure rate days hours year availability target \
         risk name item part qty quantity unit units equipment asset restored period duration down downtime reliability \
         status state start end repair level demand block function resource law number running failed budgeted",
    ),
    (
        Language::French,
        "de du des le la les et par nb nombre rechange rechanges cout prix delai panne pannes taux jours heures an \
         disponibilite objectif risque nom qte quantite equipement equipements duree fiabilite etat debut fin \
         reparation niveau parc bloc composant ressource loi temps piece arret feuil feuille defaillance demande",
    ),
    (
        Language::Continental,
        "anzahl menge bestand preis lieferzeit ausfall ausfallrate stunden tage bezeichnung anlage maschine datum beginn \
         ende dauer tabelle cantidad precio plazo fallo fallos horas dias equipo equipos fecha inicio averia tasa hoja",
    ),
];

/// English unless the words say otherwise.
pub fn of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Language {
    let mut votes = [0usize; 3];
    for text in texts {
        votes[1] += usize::from(text.contains(['è', 'ê', 'à', 'ç', 'û', 'é', 'É']));
        for word in folded(text).split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 1) {
            for (count, (_, words)) in votes.iter_mut().zip(TELLTALES) {
                *count += usize::from(words.split(' ').any(|known| known == word));
            }
        }
    }
    (0..3).rev().max_by_key(|&index| votes[index]).map_or(Language::English, |index| TELLTALES[index].0)
}
