//! Labels of use, read by their grammar: an amount, a period and a few other words, in any order.

use super::field::{Counter, UsedBy};
use super::units::{self, Unit, Usage};
use super::words::{generalised, known_phrases, tokens};

known_phrases! {
    PER: "per|a|each|every|chaque|je|al|im";
    /// With nothing else, they name a share of the time.
    SHARES: "utilisation|utilization|utilización|auslastung|nutzung|engagement";
    OF_USE: "operating|operation|op|ops|operational|operated|running|run|runtime|flight|flying|flown|usage|use|used|service|driving|\
        driven|travelled|sailing|steaming|sea|engine|powered|on|fonctionnement|marche|vol|exploitation|activité|activity|parcouru|\
        parcourue|roulage|betrieb|operación|funcionamiento|uso|vuelo";
    /// They may be the workshop's.
    OF_WORK: "working|work|worked|business|production|travail|travaillé|travaillée|ouvré|ouvrable";
    FILLERS: "average|avg|mean|typical|nominal|planned|expected|assumed|estimated|target|number|no|in|at|and|for|one|rate|factor|ratio|\
        time|moyen|moyenne|prévu|prévue|estimé|estimée|nombre|en|et|pour|un|une|taux|facteur|coefficient|temps|durée|distance|\
        unit|unité|ac|c|airframe|tasa|und|y|u|percent";
    OF_FLEET: "fleet|parc|flotte|flota";
    OF_ALL: "total|totale|totaux|cumulé|cumulée|cumulative|all|whole|entire|tout|toute";
    /// They give the amount and say that it is of use.
    HOURS_OF_USE: "fh|hdv|betriebsstunden|flugstunden|laufzeit";
}

const ADJECTIVES: [(&str, &str); 4] = [
    ("year", "annual annually yearly annuel annuelle anual jahrlich jahrliche pa"),
    ("month", "monthly mensuel mensuelle mensual monatlich monatliche"),
    ("week", "weekly hebdomadaire hebdo semanal"),
    ("day", "daily journalier journaliere quotidien quotidienne diario taglich tagliche"),
];

/// What a label says of use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Said {
    pub of: Counter,
    pub by: UsedBy,
    /// `None` for a share. A plain amount still lacks its period.
    pub unit: Option<Unit>,
    pub is_sure: bool,
    /// With no word of use, “Hours per year” may be the calendar's.
    pub speaks_of_use: bool,
}

#[derive(Default)]
struct Parsed {
    amount: Option<(Counter, f64)>,
    period: Option<(Option<Counter>, f64)>,
    is_share: bool,
    is_use: bool,
    is_doubtful: bool,
    is_for_one: bool,
    is_of_fleet: bool,
    is_of_all: bool,
    unknown: usize,
}

impl Parsed {
    /// `None` if it has two amounts or two periods.
    fn of(words: &[String]) -> Option<Self> {
        let (mut parsed, mut follows_per) = (Self::default(), false);
        for word in words {
            let (one, text) = (std::slice::from_ref(word), if word == "moi" { "mois" } else { word });
            let adjective = ADJECTIVES.iter().find(|(_, list)| list.split(' ').any(|known| known == text));
            let period = adjective.map(|(name, _)| *name).or(follows_per.then_some(text)).and_then(units::period);
            let amount = match text {
                "kilometrage" => units::amount("km"),
                _ if HOURS_OF_USE.are(one) => units::amount("h"),
                _ => units::amount(text),
            };
            parsed.is_use |= HOURS_OF_USE.are(one) || text == "kilometrage";
            if let Some(period) = period {
                (*parsed.period.get_or_insert(period) == period).then_some(())?;
                follows_per = false;
            } else if let Some(amount) = amount {
                (!follows_per && *parsed.amount.get_or_insert(amount) == amount).then_some(())?;
            } else if PER.are(one) {
                follows_per = true;
            } else if generalised(one).next().is_some() || FILLERS.are(one) {
                parsed.is_for_one |= std::mem::take(&mut follows_per);
            } else {
                parsed.other(one);
            }
        }
        Some(parsed)
    }

    fn other(&mut self, word: &[String]) {
        match () {
            _ if SHARES.are(word) => (self.is_share, self.is_use) = (true, true),
            _ if OF_USE.are(word) || word == ["mileage"] => self.is_use = true,
            _ if OF_WORK.are(word) => (self.is_doubtful, self.is_use) = (true, true),
            _ if OF_FLEET.are(word) => self.is_of_fleet = true,
            _ if OF_ALL.are(word) => self.is_of_all = true,
            _ => self.unknown += 1,
        }
    }
}

pub fn said_by(text: &str) -> Option<Said> {
    let words = tokens(text);
    let parsed = Parsed::of(&words).filter(|parsed| parsed.unknown <= if parsed.is_use { 2 } else { 0 })?;
    let is_of_many = (parsed.is_of_fleet || parsed.is_of_all) && !parsed.is_for_one;
    let is_fleets = is_of_many && parsed.is_of_fleet && (parsed.is_of_all || !parsed.is_share);
    let mut is_sure = parsed.unknown == 0 && !parsed.is_doubtful;
    let implied = match () {
        _ if words.iter().any(|word| word == "mileage") => units::amount("miles"),
        _ => units::amount("h").filter(|_| parsed.is_share && parsed.period.is_some()),
    };
    let (of, unit) = match (parsed.amount.or(implied), parsed.period) {
        (Some(amount), Some(period)) => {
            is_sure &= parsed.amount.is_some() && (is_fleets && parsed.is_of_all || !is_of_many);
            (amount.0, Some(Unit::Usage(Usage::new(amount, period)?)))
        }
        (Some((of, size)), None) if parsed.is_use => (of, Some(Unit::Wear { of, size, is_rate: false })),
        (None, None) if parsed.is_share && parsed.unknown == 0 => (Counter::Hours, None),
        (None, None) if parsed.is_use && is_sure && text.contains('%') => (Counter::Hours, None),
        _ => return None,
    };
    Some(Said {
        of,
        by: if is_fleets && unit.is_some() && (of == Counter::Hours || parsed.is_of_all) {
            UsedBy::Fleet
        } else {
            UsedBy::One
        },
        unit: unit.or(text.contains('%').then_some(Unit::Percent)),
        is_sure,
        speaks_of_use: parsed.is_use,
    })
}

/// The unit of a usage whose label gave `own`, and which has `other` beside it or under it.
pub fn completed(own: Option<Unit>, other: Unit) -> Option<Unit> {
    match (own, other) {
        (Some(Unit::Wear { of, size, .. }), Unit::Rate(rate)) => {
            Usage::new((of, size), units::period_of(rate)).map(Unit::Usage)
        }
        (_, Unit::Usage(_) | Unit::Percent) => Some(other),
        (None, _) => Some(other),
        _ => own,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_usage_is_read_in_any_order_of_words() {
        for (texts, of, factor) in [
            (
                "Annual flight hours|Op hours/yr|Heures de vol par an et par avion|Utilisation (h/an)|Betriebsstunden pro Jahr",
                Counter::Hours,
                1.0 / 8760.0,
            ),
            (
                "FH per aircraft per month|Average monthly running hours|HdV par mois|FH per a/c per month",
                Counter::Hours,
                1.0 / 730.0,
            ),
            ("Hours a day|Temps de fonctionnement (h/j)|Daily operating time (h)", Counter::Hours, 1.0 / 24.0),
            ("Kilométrage annuel|Annual mileage (km)|km per tram per year", Counter::Distance, 1.0 / 8760.0),
            ("Cycles per flight hour|Manoeuvres par heure", Counter::Cycles, 1.0),
            ("Operating days per week|Jours par semaine", Counter::Days, 1.0 / 7.0),
        ] {
            for text in texts.split('|') {
                let said = said_by(text).unwrap_or_else(|| panic!("{text}"));
                let is_right =
                    matches!(said.unit, Some(Unit::Usage(usage)) if (usage.factor / factor - 1.0).abs() < 1e-12);
                assert!(said.of == of && is_right && said.is_sure, "{text}: {said:?}");
            }
        }
    }

    #[test]
    fn other_amounts_are_no_usage_and_vague_ones_are_unsure() {
        for text in [
            "Downtime hours per year",
            "Annual usage",
            "Lead time (days)",
            "Failures per year",
            "Hours",
            "Service level",
        ] {
            assert_eq!(said_by(text), None, "{text}");
        }
        for text in [
            "Working hours per day",
            "Fleet flight hours per year",
            "Annual utilisation",
            "Depot operating hours a week",
        ] {
            assert!(!said_by(text).unwrap().is_sure, "{text}");
        }
        assert_eq!(said_by("Total fleet flight hours per year").unwrap().by, UsedBy::Fleet);
    }
}
