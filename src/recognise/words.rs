//! Text reduced to what it says, whatever its case, accents, spacing and plurals.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Lower case, without accents or invisible characters.
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.nfkd().filter(|&c| !is_combining_mark(c) && !is_invisible(c)).flat_map(char::to_lowercase) {
        match c {
            'ß' => plain.push_str("ss"),
            'œ' => plain.push_str("oe"),
            '°' => plain.push('o'),
            '’' | '‘' => plain.push('\''),
            '−' | '–' | '—' | '‑' | '‐' => plain.push('-'),
            _ => plain.push(c),
        }
    }
    plain
}

pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}')
}

/// `LeadTimeDays` becomes `Lead Time Days`.
pub fn spaced(text: &str) -> String {
    let (mut spaced, mut follows_lower) = (String::with_capacity(text.len() + 2), false);
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        if follows_lower && c.is_uppercase() && characters.peek().is_some_and(|next| next.is_lowercase()) {
            spaced.push(' ');
        }
        follows_lower = c.is_lowercase();
        spaced.push(c);
    }
    spaced
}

/// The words that carry meaning, in the singular.
pub fn tokens(text: &str) -> Vec<String> {
    let mut signed = String::with_capacity(text.len() + 8);
    // "R(t)" is a reliability, and "RT" is not.
    let plain = folded(&spaced(text));
    for c in if plain.contains('(') { plain.replace("(t)", " at t") } else { plain }.chars() {
        match c {
            '/' => signed.push_str(" per "),
            '#' => signed.push_str(" no "),
            '≤' | '<' => signed.push_str(" lt "),
            '≥' | '>' => signed.push_str(" gt "),
            _ => signed.push(c),
        }
    }
    let words: Vec<&str> = signed.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let linking = |index: usize, word: &str| {
        index + 1 < words.len()
            && (matches!(word, "de" | "du" | "des" | "la" | "le" | "les" | "the" | "of" | "der")
                || index > 0 && matches!(word, "d" | "l"))
    };
    let meaningful = words.iter().enumerate().filter(|(index, word)| !linking(*index, word));
    meaningful
        .map(|(_, word)| match *word {
            "par" | "pro" | "por" => "per",
            "nb" | "nbr" | "nbre" => "nombre",
            "qte" | "qt" => "quantite",
            "qty" => "quantity",
            "dispo" => "disponibilite",
            "reappro" => "reapprovisionnement",
            "appro" => "approvisionnement",
            // A column of "Units" counts them, and a column "Unit" names one.
            "units" | "unites" => word,
            // "Temp" is a temperature.
            "temps" => word,
            word if word.len() > 3 => word.strip_suffix('s').unwrap_or(word),
            word => word,
        })
        .map(str::to_owned)
        .collect()
}

/// Equal for two spellings of one phrase.
pub fn key(text: &str) -> String {
    tokens(text).concat()
}

/// Whether the words of `phrase` stand in `words`, side by side.
pub fn holds(words: &[String], phrase: &[String]) -> bool {
    !phrase.is_empty() && words.windows(phrase.len()).any(|window| window == phrase)
}

/// What fleets are made of, as [`tokens`] gives it, after the word for any of them.
const EQUIPMENT: [&str; 2] = [
    "equipment system machine aircraft airplane plane helicopter drone uav train trainset tram locomotive loco railcar wagon \
     coach bus buse truck vehicle car van ship vessel boat turbine satellite radar robot crane elevator lift installation site \
     platform asset node scanner cabinet",
    "equipement systeme machine materiel appareil aeronef avion helicoptere drone train rame tram tramway locomotive voiture \
     wagon bus autobu camion vehicule engin navire bateau eolienne turbine satellite radar robot grue ascenseur installation site",
];

/// The keys of `words` with the equipment that they name replaced by the general word, in each language that knows it.
pub fn generalised(words: &[String]) -> impl Iterator<Item = String> {
    static NOUNS: LazyLock<[FxHashSet<&str>; 2]> = LazyLock::new(|| EQUIPMENT.map(|list| list.split(' ').collect()));
    NOUNS.iter().zip(EQUIPMENT).filter_map(move |(nouns, list)| {
        let position = words.iter().rposition(|word| nouns.contains(word.as_str()))?;
        Some([&words[..position].concat(), list.split(' ').next()?, &words[position + 1..].concat()].concat())
    })
}

/// Phrases between `|`, to be found among the words of a text.
pub struct Phrases(LazyLock<Vec<Vec<String>>>);

/// Declares a [`Phrases`], which is taken apart on first use.
macro_rules! known_phrases {
    ($($(#[$doc:meta])* $visibility:vis $name:ident: $list:expr;)*) => {
        $($(#[$doc])* $visibility static $name: $crate::recognise::words::Phrases =
            $crate::recognise::words::Phrases::new(|| $list.split('|').map($crate::recognise::words::tokens).collect());)*
    };
}

pub(super) use known_phrases;

impl Phrases {
    pub const fn new(make: fn() -> Vec<Vec<String>>) -> Self {
        Self(LazyLock::new(make))
    }

    pub fn are(&self, words: &[String]) -> bool {
        self.0.iter().any(|phrase| phrase == words)
    }

    pub fn start(&self, words: &[String]) -> bool {
        self.0.iter().any(|phrase| words.starts_with(phrase))
    }

    pub fn end(&self, words: &[String]) -> bool {
        self.0.iter().any(|phrase| words.ends_with(phrase))
    }

    pub fn are_in(&self, words: &[String]) -> bool {
        self.0.iter().any(|phrase| holds(words, phrase))
    }
}

const UNKNOWN: [&str; 15] =
    ["?", "n/d", "nd", "n.d.", "nc", "n.c.", "n/c", "tbd", "tbc", "null", "nan", "k.a.", "inconnu", "unknown", "#n/a"];

/// `-`, `n/a` and the like, which people type for "no value".
pub fn is_placeholder(text: &str) -> bool {
    const NONE: [&str; 11] = ["", "-", "--", "---", "/", "n/a", "na", "n.a.", "s/o", "so", "none"];
    text.len() <= 16 && {
        let text = folded(text);
        NONE.contains(&text.trim()) || UNKNOWN.contains(&text.trim())
    }
}

/// The placeholders that stand for a value which nobody knows yet.
pub fn says_unknown(text: &str) -> bool {
    text.len() <= 16 && UNKNOWN.contains(&folded(text).trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_phrase_share_a_key() {
        for spelling in ["DÉLAI DE RÉAPPRO", "delai_reapprovisionnement", " Délai\nde réappro. ", "DelaiReappro"] {
            assert_eq!(key(spelling), "delaireapprovisionnement", "{spelling}");
        }
        assert_eq!(key("Nb d’équipements :"), key("nombre equipement"));
        assert_eq!(key("µ"), key("μ"));
    }

    #[test]
    fn short_symbols_stay_apart() {
        let keys = ["N°", "n", "1-p", "p", "D(0)", "P(X≤s)", "P(X>s)"].map(key);
        assert_eq!(keys, ["no", "n", "1p", "p", "d0", "pxlts", "pxgts"]);
    }
}
