//! Units, as people spell them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::field::Counter;
use super::words::folded;
use crate::wording::{Lang, Phrase};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// In hours.
    Time(f64),
    /// In events an hour.
    Rate(f64),
    Money(Money),
    Percent,
    Pieces,
    /// A bare multiplier such as `10^-6`.
    Factor(f64),
    /// So many cycles or kilometres, or a rate per so many. Only a usage turns it into hours.
    Wear {
        of: Counter,
        size: f64,
        is_rate: bool,
    },
    Usage(Usage),
    /// A unit that cannot be turned into hours: working days, or an `m` that may be two things.
    Foreign,
}

/// So much use in a period: hours a day, kilometres a year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Usage {
    pub of: Counter,
    /// `None` for a month or more, which no other usage counts.
    pub per: Option<Counter>,
    /// What turns it into hours, cycles or kilometres for each hour.
    pub factor: f64,
}

impl Usage {
    /// From two words, each with its size.
    pub fn new((of, size): (Counter, f64), (per, hours): (Option<Counter>, f64)) -> Option<Self> {
        let is_within = matches!(of, Counter::Cycles | Counter::Distance | Counter::Shifts) || size < hours;
        (is_within && per != Some(of)).then_some(Self { of, per, factor: size / hours })
    }
}

/// A shift has no length of its own. Any will do that is the same in “hours a shift” and in “shifts a day”.
const SHIFT: f64 = 24.0;
const SHIFTS: [&str; 8] = ["shift", "shifts", "poste", "postes", "equipe", "equipes", "schicht", "schichten"];

/// What a word counts, and its size in hours, cycles or kilometres.
pub fn amount(text: &str) -> Option<(Counter, f64)> {
    let wear = |text: &str| if let Some(Word::Wear(of, size)) = word(text) { Some((of, size)) } else { None };
    match word(text) {
        _ if SHIFTS.contains(&text) => Some((Counter::Shifts, SHIFT)),
        Some(Word::Hours(hours)) if hours <= 1.0 => Some((Counter::Hours, hours)),
        Some(Word::Hours(24.0)) => Some((Counter::Days, 24.0)),
        Some(Word::Hours(168.0)) => Some((Counter::Weeks, 168.0)),
        _ => scaled(text, wear).map(|(multiplier, (of, size))| (of, multiplier * size)),
    }
}

/// The period that a word names, and its length in hours.
pub fn period(text: &str) -> Option<(Option<Counter>, f64)> {
    match (amount(text), word(text)) {
        (Some((Counter::Cycles | Counter::Distance, _)), _) => None,
        (Some((per, hours)), _) => Some((Some(per), hours)),
        (None, Some(Word::Hours(hours))) => Some((None, hours)),
        _ => None,
    }
}

/// The period of a rate.
pub fn period_of(rate: f64) -> (Option<Counter>, f64) {
    let named = ["h", "d", "w"].into_iter().filter_map(period).find(|(_, hours)| (hours * rate - 1.0).abs() < 1e-9);
    named.unwrap_or((None, (1.0 / rate).round()))
}

impl Unit {
    /// It has to do with time, and is no duration or rate of the calendar.
    pub fn is_foreign(self) -> bool {
        matches!(self, Self::Foreign | Self::Wear { .. } | Self::Usage(_))
    }

    /// Per 100 h, 1000 h and so on, which is how the failures of one unit are quoted.
    pub fn is_per_operating_hours(self) -> bool {
        matches!(self, Self::Rate(rate) if rate <= 0.01 && (rate.log10() - rate.log10().round()).abs() < 1e-9)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Money {
    pub factor: f64,
    pub currency: &'static str,
}

impl std::fmt::Display for Money {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let prefix = [(1e3, "k"), (1e6, "M")].iter().find(|(factor, _)| *factor == self.factor);
        write!(out, "{}{}", prefix.map_or("", |(_, prefix)| prefix), self.currency)
    }
}

const TIMES: [(f64, &str); 8] = [
    (1.0 / 3600.0, "sec secs second seconds seconde secondes sekunden segundos"),
    (1.0 / 60.0, "min mins mn minute minutes minuten minuto minutos"),
    (1.0, "h hr hrs hour hours heure heures std stunde stunden hora horas fh hdv"),
    (24.0, "d j jr jrs day days jour jours tag tage tagen dia dias calendardays jourscalendaires"),
    (168.0, "w wk wks week weeks sem semaine semaines woche wochen semana semanas"),
    (730.0, "mo mth mths month months mois monat monate monaten mes meses"),
    (2190.0, "quarter quarters trimestre trimestres"),
    (8760.0, "y yr yrs year years an ans annee annees annum jahr jahre jahren ano anos"),
];
const WEAR: [(Counter, f64, &str); 3] = [
    (
        Counter::Cycles,
        1.0,
        "cycle cycles cyc fc zyklen ciclos landing landings atterrissage atterrissages manoeuvre manoeuvres actuation actuations",
    ),
    (Counter::Distance, 1.0, "km kms kilometre kilometres kilometer kilometers kilometros"),
    (Counter::Distance, 1.609_344, "mile miles"),
];
const SEPARATORS: [char; 8] = ['_', '.', ',', '(', ')', '[', ']', '\''];
const FOREIGN: &str = "m s workingdays workdays businessdays joursouvres joursouvrables jouvres jo werktage arbeitstage diashabiles shifts";
const CURRENCIES: [(&str, &str); 5] = [
    ("€", "€ eur euro euros"),
    ("$", "$ usd us$ $us dollar dollars"),
    ("£", "£ gbp"),
    ("CHF", "chf"),
    ("CAD", "cad $ca ca$"),
];
const PIECES: &str = "u pc pcs pce pces piece pieces unit units unite unites ea each stk stuck uds unidades qty nb \
    equipements equipments systemes systems machines aircraft trains rames avions appareils vehicles vehicules";
const EVENTS: &str = "1 f failure failures panne pannes def defaillance defaillances ausfalle fallos fallas repairs \
                      reparations demands demandes removals";

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Hours(f64),
    Currency(&'static str),
    Wear(Counter, f64),
    Foreign,
    Piece,
    Event,
}

fn word(text: &str) -> Option<Word> {
    static WORDS: LazyLock<FxHashMap<&str, Word>> = LazyLock::new(|| {
        let times = TIMES.map(|(hours, words)| (words, Word::Hours(hours)));
        let currencies = CURRENCIES.map(|(sign, words)| (words, Word::Currency(sign)));
        let others = [(FOREIGN, Word::Foreign), (PIECES, Word::Piece), (EVENTS, Word::Event)];
        let wear = WEAR.map(|(of, size, words)| (words, Word::Wear(of, size)));
        let lists = times.into_iter().chain(currencies).chain(wear).chain(others);
        lists.flat_map(|(words, meaning)| words.split(' ').map(move |word| (word, meaning))).collect()
    });
    WORDS.get(text).copied()
}

/// What is left of a unit without its case, spaces and linking words.
fn compact(text: &str) -> Option<String> {
    if text.len() > 48 {
        return None;
    }
    let powers = || text.replace("10⁻", "10^-").replace("10⁶", "10^6").replace("10⁹", "10^9").replace("10³", "10^3");
    let text = if text.is_ascii() { folded(text) } else { folded(&powers()) };
    let words = text.split(|c: char| c.is_whitespace() || SEPARATORS.contains(&c)).filter(|word| !word.is_empty());
    let compact = words
        .filter(|word| !matches!(*word, "en" | "in" | "ht" | "of" | "de"))
        .map(|word| if matches!(word, "per" | "par" | "pro" | "por" | "al") { "/" } else { word })
        .collect();
    Some(compact)
}

/// The same as [`parse`], where only money will do. Every item named like “P12” comes here.
pub fn parse_money(text: &str) -> Option<Unit> {
    money(&compact(text)?)
}

/// The unit that the whole of `text` spells.
pub fn parse(text: &str) -> Option<Unit> {
    match compact(text)?.as_str() {
        "" => None,
        "%" | "pct" | "percent" | "pourcent" => Some(Unit::Percent),
        "fpmh" => Some(Unit::Rate(1e-6)),
        "fit" | "fits" => Some(Unit::Rate(1e-9)),
        "annual" | "annuel" | "annuelle" | "yearly" | "anual" | "pa" | "afr" => Some(Unit::Rate(1.0 / 8760.0)),
        "monthly" | "mensuel" | "mensuelle" | "mensual" => Some(Unit::Rate(1.0 / 730.0)),
        "weekly" | "hebdomadaire" => Some(Unit::Rate(1.0 / 168.0)),
        "daily" | "journaliere" => Some(Unit::Rate(1.0 / 24.0)),
        "hh:mm" | "h:mm" | "hh:mm:ss" | "hourly" | "horaire" => Some(Unit::Time(1.0)),
        text if word(text) == Some(Word::Piece) => Some(Unit::Pieces),
        word => span(word)
            .or_else(|| money(word))
            .or_else(|| usage(word))
            .or_else(|| ratio(word))
            .or_else(|| factor(word).map(Unit::Factor)),
    }
}

/// The units that an answer can give, each spelt so that [`parse`] reads it.
pub const OFFERED: [Phrase; 27] = [
    Phrase::new("minutes", "minutes"),
    Phrase::new("hours", "heures"),
    Phrase::new("days", "jours"),
    Phrase::new("weeks", "semaines"),
    Phrase::new("months", "mois"),
    Phrase::new("years", "ans"),
    Phrase::new("thousand hours", "milliers d'heures"),
    Phrase::new("per hour", "par heure"),
    Phrase::new("per day", "par jour"),
    Phrase::new("per week", "par semaine"),
    Phrase::new("per month", "par mois"),
    Phrase::new("per year", "par an"),
    Phrase::new("per 1000 h", "par 1000 h"),
    Phrase::new("FPMH", "FPMH"),
    Phrase::new("FIT", "FIT"),
    Phrase::new("%/year", "%/an"),
    Phrase::new("%", "%"),
    Phrase::new("thousands", "milliers"),
    Phrase::new("hours per day", "heures par jour"),
    Phrase::new("hours per week", "heures par semaine"),
    Phrase::new("hours per month", "heures par mois"),
    Phrase::new("hours per year", "heures par an"),
    Phrase::new("cycles", "cycles"),
    Phrase::new("cycles per day", "cycles par jour"),
    Phrase::new("cycles per year", "cycles par an"),
    Phrase::new("km", "km"),
    Phrase::new("km per year", "km par an"),
];

/// What [`OFFERED`] calls a unit.
pub fn name(unit: Unit, lang: Lang) -> Option<&'static str> {
    OFFERED.iter().map(|name| name.of(lang)).find(|name| parse(name) == Some(unit))
}

/// A unit of time among other words, as in "(days ARO)". Working days stay what they are.
pub fn time_among(text: &str) -> Option<Unit> {
    let text = folded(text);
    let mut times = text.split(|c: char| !c.is_alphabetic()).filter(|part| part.len() > 2 || ["j", "h"].contains(part));
    let hours = times.find_map(|part| if let Some(Word::Hours(hours)) = word(part) { Some(hours) } else { None })?;
    let is_foreign =
        ["work", "ouvr", "business", "arbeit", "habil", "/", "per ", "par "].iter().any(|sign| text.contains(sign));
    Some(if is_foreign { Unit::Foreign } else { Unit::Time(hours) })
        .filter(|_| !text.contains("min ") && !text.starts_with("min"))
}

/// A multiplier that stands alone.
fn factor(text: &str) -> Option<f64> {
    let text = text.trim_start_matches(['x', '×', '*']);
    let power = |exponent: &str| format!("1e{}", exponent.parse::<i8>().ok()?).parse().ok();
    match text {
        "ppm" => Some(1e-6),
        "1000" | "000" | "thousand" | "thousands" | "millier" | "milliers" => Some(1e3),
        "1000000" | "million" | "millions" | "mio" | "106" => Some(1e6),
        "billion" | "milliard" | "109" => Some(1e9),
        _ => ["10^", "1e", "10e", "e"]
            .iter()
            .find_map(|prefix| power(text.strip_prefix(prefix)?))
            .or_else(|| power(text.strip_prefix("10").filter(|rest| rest.starts_with('-'))?)),
    }
}

/// Splits `k€` or `10^6h` into its multiplier and what `base` makes of the rest.
fn scaled<T>(text: &str, base: impl Fn(&str) -> Option<T>) -> Option<(f64, T)> {
    text.char_indices().find_map(|(index, _)| {
        let multiplier = match &text[..index] {
            "" => 1.0,
            "k" => 1e3,
            "m" => 1e6,
            "100" => 100.0,
            // "millions d'heures"
            prefix => factor(prefix).or_else(|| factor(prefix.strip_suffix('d').filter(|word| word.len() > 5)?))?,
        };
        Some((multiplier, base(&text[index..])?))
    })
}

fn span(text: &str) -> Option<Unit> {
    if word(text) == Some(Word::Foreign) || text == "mh" {
        return Some(Unit::Foreign);
    }
    if let Some((of @ (Counter::Cycles | Counter::Distance), size)) = amount(text) {
        return Some(Unit::Wear { of, size, is_rate: false });
    }
    let hours = |text: &str| if let Some(Word::Hours(hours)) = word(text) { Some(hours) } else { None };
    // Only "kh" takes a letter: "MH" is man-hours, and "kw" no duration.
    let (multiplier, hours) = scaled(text, hours)?;
    (multiplier == 1.0
        || hours == 1.0 && text.starts_with('k')
        || !text.starts_with(['k', 'm'])
        || text.starts_with("mi"))
    .then_some(Unit::Time(multiplier * hours))
}

fn money(text: &str) -> Option<Unit> {
    let currency = |text: &str| if let Some(Word::Currency(sign)) = word(text) { Some(sign) } else { None };
    let after = |suffix: &str, factor: f64| Some((factor, currency(text.strip_suffix(suffix)?)?));
    let (factor, currency) = scaled(text, currency)
        .or_else(|| after("k", 1e3).or_else(|| after("000", 1e3)).or_else(|| after("m", 1e6)))
        .or_else(|| (text == "teur" || text == "t€").then_some((1e3, "€")))?;
    Some(Unit::Money(Money { factor, currency }))
}

fn usage(text: &str) -> Option<Unit> {
    let mut parts = text.split('/').filter(|part| word(part) != Some(Word::Piece));
    let (of, per) = (amount(parts.next()?)?, period(parts.next()?)?);
    Usage::new(of, per).filter(|_| parts.next().is_none()).map(Unit::Usage)
}

fn ratio(text: &str) -> Option<Unit> {
    let text = &text.replace("/mh", "/10^6h");
    let inverted = || text.strip_suffix("^-1").or_else(|| text.strip_suffix("-1")).map(|per| ("", per));
    let (count, per) = text.split_once('/').or_else(inverted)?;
    if word(per) == Some(Word::Piece) {
        return money(count);
    }
    let events = |text: &str| (text.is_empty() || matches!(word(text), Some(Word::Event | Word::Piece))).then_some(1.0);
    let count = match count {
        "%" => 0.01,
        _ => events(count).or_else(|| factor(count)).or_else(|| scaled(count, events).map(|(factor, _)| factor))?,
    };
    match span(if per == "a" { "an" } else { per }) {
        Some(Unit::Time(hours)) => Some(Unit::Rate(count / hours)),
        Some(Unit::Wear { of, size, .. }) => Some(Unit::Wear { of, size: count / size, is_rate: true }),
        _ => scaled(per, |text| (word(text) == Some(Word::Foreign)).then_some(())).map(|_| Unit::Foreign),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::testing::seeded;
    use crate::recognise::of_format;

    const EUROS: Money = Money { factor: 1.0, currency: "€" };
    const KILO_EUROS: Money = Money { factor: 1e3, currency: "€" };

    #[test]
    fn units_of_the_field_are_known() {
        for (spellings, unit) in [
            ("h|hr|Heures|en heures|Std.", Unit::Time(1.0)),
            ("kh|thousand hours|1000 h|x1000 h|10³ h", Unit::Time(1e3)),
            ("jours|d|Tage|días", Unit::Time(24.0)),
            ("FPMH|/10^6 h|per million hours|10⁻⁶/h|1e-6/h|pannes par million d'heures", Unit::Rate(1e-6)),
            ("/h|1/h|h-1|h⁻¹|failures per hour", Unit::Rate(1.0)),
            ("per year|/an|pcs/yr|annuelle", Unit::Rate(1.0 / 8760.0)),
            ("K€|kEUR|€k|k€ HT|milliers d'euros", Unit::Money(KILO_EUROS)),
            ("€/pièce|EUR", Unit::Money(EUROS)),
            ("jours ouvrés|m", Unit::Foreign),
            ("1000 km|milliers de km", Unit::Wear { of: Counter::Distance, size: 1e3, is_rate: false }),
            ("/1000 cycles", Unit::Wear { of: Counter::Cycles, size: 1e-3, is_rate: true }),
            (
                "h/an|FH per aircraft per year",
                Unit::Usage(Usage { of: Counter::Hours, per: None, factor: 1.0 / 8760.0 }),
            ),
        ] {
            for spelling in spellings.split('|') {
                assert_eq!(parse(spelling), Some(unit), "{spelling}");
            }
        }
        assert_eq!(["supplier", "kw", "0", "TAT", "2024"].map(parse), [None; 5]);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_rate_is_the_inverse_of_its_time(family in 0..TIMES.len(), pick in 0usize..20, per in "/|per |PAR |1/") {
            let (hours, words) = TIMES[family];
            let word = words.split(' ').cycle().nth(pick).unwrap();
            prop_assert_eq!(parse(&word.to_uppercase()), Some(Unit::Time(hours)));
            prop_assert_eq!(parse(&format!("{per}{word}")), Some(Unit::Rate(1.0 / hours)));
        }

        #[test]
        fn no_text_gives_a_unit_of_no_size(text in "[-/^10e6kmh€é \"\\[\\\\,#]{0,10}") {
            for unit in [parse(&text), of_format(&text).unit] {
                if let Some(Unit::Time(size) | Unit::Rate(size) | Unit::Factor(size)) = unit {
                    prop_assert!(size > 0.0 && size.is_finite());
                }
            }
        }
    }
}
