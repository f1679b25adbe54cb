//! Which fields a heading or a label may name, and in what unit.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::field::{Class, Counter, Field, Measure, Schema, UsedBy};
use super::units::{self, Unit};
use super::usage_words;
use super::words::{generalised, holds, key, spaced, tokens};

/// How surely a heading names a field, the least sure first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Among words that are not known.
    Loose,
    Weak,
    Strong,
    /// By the user's `--map`.
    Mapped,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sense {
    pub field: &'static Field,
    pub level: Level,
    /// The heading is a rate, and the field a time.
    pub inverse: bool,
    pub unit: Option<Unit>,
}

impl Sense {
    /// “Flight hours” is a usage only once something gives its period.
    pub fn lacks_period(&self) -> bool {
        matches!((self.field.measure, self.unit), (Measure::Usage(_), Some(Unit::Wear { .. } | Unit::Time(_))))
    }
}

#[derive(Debug, Default)]
pub struct Vocabulary {
    exact: FxHashMap<String, Vec<Sense>>,
    loose: Vec<(Vec<String>, Sense)>,
    pub schemas: Vec<&'static Schema>,
    pub of_periods: Option<PeriodWords>,
    /// The fields that labels name by their grammar.
    of_usage: Vec<&'static Field>,
    /// A heading is looked at many times, and the workbooks of a folder share most of theirs.
    recent: Mutex<FxHashMap<Box<str>, Arc<[Sense]>>>,
}

const MOST_RECENT: usize = 50_000;

/// The words sought around the headings of the field that spans periods.
#[derive(Debug)]
pub struct PeriodWords {
    pub field: &'static Field,
    /// Each phrase's flag, or a space for a strong name, and its words.
    phrases: Vec<(char, Vec<String>)>,
}

impl PeriodWords {
    fn of(field: &'static Field) -> Self {
        let flag = |phrase: &str| phrase.chars().next().filter(|flag| "~!".contains(*flag)).unwrap_or(' ');
        let phrases = field.words.iter().flat_map(|list| list.split('|')).map(|phrase| (flag(phrase), tokens(phrase)));
        Self { field, phrases: phrases.collect() }
    }

    fn has(&self, flag: char, words: &[String]) -> bool {
        self.phrases.iter().any(|(own, phrase)| *own == flag && holds(words, phrase))
    }

    pub fn is_named_in(&self, text: &str) -> bool {
        self.has(' ', &tokens(text))
    }

    /// "In" heads receipts when it stands alone.
    pub fn is_ruled_out(&self, text: &str) -> bool {
        self.has('!', &tokens(text)) || key(text) == "in"
    }

    pub fn is_neutral(&self, word: &String) -> bool {
        self.has('~', std::slice::from_ref(word))
    }
}

/// A heading taken apart: `Lead time (TAT) [days]`.
struct Parts {
    /// What stands outside brackets.
    outside: String,
    /// Brackets that hold no unit.
    asides: Vec<String>,
    /// Brackets that hold one.
    units: Vec<(String, Unit)>,
}

impl Parts {
    fn of(text: &str) -> Self {
        let mut parts = Self { outside: String::new(), asides: Vec::new(), units: Vec::new() };
        let mut rest = text;
        while let Some((before, after)) = rest.split_once(['(', '[']) {
            let (inside, next) = after.split_once([')', ']']).unwrap_or((after, ""));
            parts.outside.extend([before, " "]);
            // "(TAT, days)"
            let pieces = if units::parse(inside).is_some() { vec![inside] } else { inside.split([',', ';']).collect() };
            for piece in pieces {
                match units::parse(piece) {
                    Some(unit) => parts.units.push((piece.to_owned(), unit)),
                    None => {
                        parts.units.extend(units::time_among(piece).map(|unit| (piece.to_owned(), unit)));
                        parts.asides.push(piece.to_owned());
                    }
                }
            }
            rest = next;
        }
        parts.outside.push_str(rest);
        parts
    }

    /// The ways to part the outside text into a name and a unit at its end or its start, longest unit first.
    fn unbracketed_units(&self) -> Vec<(String, Unit)> {
        let text = spaced(self.outside.trim_end_matches([' ', ':', '=', '*', '?', '\u{a0}']));
        let boundary = |c: char| c.is_whitespace() || "_/,-€$£%".contains(c);
        let cuts = text.char_indices().filter(|&(index, c)| index == 0 || boundary(c)).map(|(index, _)| index);
        let ends = cuts.map(|cut| (&text[..cut], text[cut..].trim_start_matches([' ', '-'])));
        let start = text.split_once(boundary).filter(|(first, _)| first.len() > 3).map(|(first, rest)| (rest, first));
        let mut all: Vec<_> =
            ends.chain(start).filter_map(|(name, unit)| Some((name.to_owned(), units::parse(unit)?))).collect();
        // In "per year", the year is no unit on its own.
        if all.iter().any(|(_, unit)| matches!(unit, Unit::Rate(_))) {
            all.retain(|(_, unit)| !matches!(unit, Unit::Time(_) | Unit::Pieces));
        }
        all
    }
}

/// The unit that a heading states, whatever else it says.
pub fn unit_of(text: &str) -> Option<Unit> {
    let parts = Parts::of(text);
    parts.units.first().map(|(_, unit)| *unit).or_else(|| parts.unbracketed_units().first().map(|(_, unit)| *unit))
}

/// Whether a unit could belong to a field at all. `Stock min` is no stock in minutes.
pub fn suits(measure: Measure, unit: Unit) -> bool {
    match unit {
        Unit::Usage(usage) if measure == Measure::Usage(usage.of) => true,
        Unit::Time(_) | Unit::Rate(_) | Unit::Foreign | Unit::Wear { .. } | Unit::Usage(_) => {
            matches!(measure, Measure::Time | Measure::Rate)
        }
        Unit::Money(_) => measure == Measure::Money,
        Unit::Percent => measure.is_probability() || measure == Measure::Usage(Counter::Hours),
        Unit::Pieces => matches!(measure, Measure::Count | Measure::Rate | Measure::Number),
        Unit::Factor(_) => measure.is_numeric(),
    }
}

/// For a unit outside brackets. "Downtime per year" is no rate of repair.
fn is_unit_of(sense: &Sense, unit: Unit) -> bool {
    let is_per_period = matches!(unit, Unit::Rate(_)) && sense.field.measure == Measure::Time && !sense.inverse;
    let is_of_use = matches!(unit, Unit::Usage(_)) && !matches!(sense.field.measure, Measure::Usage(_));
    suits(sense.field.measure, unit) && !is_per_period && !is_of_use
}

/// The names of a life that give its unit.
const LIVES_IN: [(&str, &str); 3] = [("mcbf", "cycles"), ("mcbur", "cycles"), ("mkbf", "km")];

/// What a unit changes in a sense, and the sense in its unit.
fn refined(sense: &Sense, unit: Option<Unit>, level: Level, parts: &Parts) -> (Sense, Option<Unit>, Level) {
    let has = |test: &dyn Fn(&str, Unit) -> bool| parts.units.iter().any(|(text, unit)| test(text.trim(), *unit));
    match (unit, sense.field.by_operating_hours) {
        (Some(Unit::Rate(rate)), _) if sense.inverse && has(&|_, unit| unit == Unit::Percent) => {
            (*sense, Some(Unit::Rate(rate / 100.0)), level)
        }
        (None, _) if let Some((_, unit)) = LIVES_IN.iter().find(|(name, _)| *name == key(&parts.outside)) => {
            (*sense, units::parse(unit), level)
        }
        // An AFR is a share or a percentage, and only its heading can say which.
        _ if key(&parts.outside) == "afr" => (*sense, unit, Level::Loose),
        (Some(rate), Some(field)) if rate.is_per_operating_hours() && sense.level == Level::Weak => {
            (Sense { field, inverse: true, ..*sense }, unit, if level == Level::Weak { Level::Strong } else { level })
        }
        // No life is counted in man-hours.
        (Some(Unit::Foreign), _)
            if sense.field.is_usually_in_hours && has(&|text, _| text.eq_ignore_ascii_case("mh")) =>
        {
            (*sense, Some(Unit::Time(1e6)), level)
        }
        _ => (*sense, unit, level),
    }
}

impl Vocabulary {
    pub fn new(schemas: Vec<&'static Schema>) -> Self {
        let mut fields: Vec<&'static Field> = Vec::new();
        let of_members = |schema: &Schema| schema.members().map_or(&[][..], |(_, roles)| roles.results).iter().copied();
        for field in schemas.iter().flat_map(|schema| schema.fields().chain(schema.keys()).chain(of_members(schema))) {
            if !fields.contains(&field) {
                fields.push(field);
            }
        }
        let of_periods = fields.iter().copied().find(|field| field.spans_periods).map(PeriodWords::of);
        let of_usage = fields.iter().copied().filter(|field| field.used_by.is_some()).collect();
        let mut vocabulary = Self { schemas, of_periods, of_usage, ..Self::default() };
        for field in fields {
            let listed = field.words.iter().filter(|_| !field.spans_periods).flat_map(|list| list.split('|'));
            // A listed phrase comes first, so that it can make the field's own key or heading weak.
            let headings = [field.heading.en, field.heading.fr]
                .into_iter()
                .flat_map(|heading| [heading, heading.trim_end_matches(" (h)")]);
            for entry in listed.chain([field.key]).chain(headings) {
                vocabulary.learn(field, entry);
            }
        }
        vocabulary
    }

    fn learn(&mut self, field: &'static Field, entry: &str) {
        let phrase = entry.trim_start_matches(['~', '/', '*']);
        let flags = &entry[..entry.len() - phrase.len()];
        let level = if flags.contains('~') { Level::Weak } else { Level::Strong };
        let sense = Sense { field, level, inverse: flags.contains('/'), unit: None };
        let words = tokens(phrase);
        let senses = self.exact.entry(words.concat()).or_default();
        if !senses.iter().any(|known| known.field == field) {
            senses.push(sense);
        }
        if flags.contains('*') {
            self.loose.push((words, Sense { level: Level::Loose, ..sense }));
        }
    }

    /// "Qty per tram" and "Nombre de rames" are known through their twins for any equipment.
    fn named(&self, text: &str) -> &[Sense] {
        let words = tokens(text);
        // "N° de rame" is the number that one bears.
        let general = || generalised(&words).filter(|_| words.len() > 1 && !text.contains('°'));
        let found = self.exact.get(&words.concat()).or_else(|| general().find_map(|key| self.exact.get(&key)));
        found.map_or(&[], Vec::as_slice)
    }

    /// The fields that a label may name if it counts the equipment that it mentions: "Trams based here".
    pub fn counted_in(&self, text: &str) -> &[Sense] {
        let words = tokens(text);
        let counts = generalised(&words).next().is_some() && !words.iter().any(|word| word == "per");
        if counts && unit_of(text).is_none() { self.named("number of equipment") } else { &[] }
    }

    pub fn usage(&self, of: Counter, by: UsedBy) -> Option<&'static Field> {
        self.of_usage.iter().copied().find(|field| field.measure == Measure::Usage(of) && field.used_by == Some(by))
    }

    fn usage_named(&self, text: &str) -> Option<Sense> {
        let said = usage_words::said_by(text)?;
        let level = if said.is_sure { Level::Strong } else { Level::Loose };
        Some(Sense { field: self.usage(said.of, said.by)?, level, inverse: false, unit: said.unit })
    }

    /// A usage with what `unit` adds to it, which may show that it counts something else.
    pub fn usage_in(&self, sense: Sense, unit: Unit) -> Sense {
        let unit = usage_words::completed(sense.unit, unit);
        let counted = match (unit, sense.field.used_by) {
            (Some(Unit::Usage(usage)), Some(by)) => self.usage(usage.of, by),
            _ => None,
        };
        Sense { field: counted.unwrap_or(sense.field), unit, ..sense }
    }

    pub fn knows(&self, text: &str) -> bool {
        self.senses(text).iter().any(|sense| sense.level > Level::Loose)
    }

    pub fn may_name_a_need(&self, text: &str) -> bool {
        let is_need = |field: &'static Field| {
            field.measure.is_numeric()
                && self.schemas.iter().any(|schema| schema.inputs.contains(&field) && schema.is_needed(field.key))
        };
        self.senses(text).iter().any(|sense| sense.level >= Level::Strong && is_need(sense.field))
    }

    /// Every field that `text` may name, each once.
    pub fn senses(&self, text: &str) -> Arc<[Sense]> {
        if text.len() > 120 || !text.chars().any(|c| c.is_alphabetic() || c == '#') {
            return Arc::default();
        }
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recent().get(text) {
            return Arc::clone(known);
        }
        let (senses, mut recent) = (Arc::from(self.senses_anew(text)), recent());
        if recent.len() == MOST_RECENT {
            recent.clear();
        }
        recent.insert(text.into(), Arc::clone(&senses));
        senses
    }

    fn senses_anew(&self, text: &str) -> Vec<Sense> {
        let parts = Parts::of(text);
        let unbracketed = parts.unbracketed_units();
        let mut found: Vec<Sense> = self.usage_named(text).into_iter().collect();
        let mut offer = |sense: &Sense, level: Level| {
            let measure = sense.field.measure;
            let in_words = unbracketed.iter().map(|(_, unit)| *unit).filter(|unit| is_unit_of(sense, *unit));
            let stated =
                parts.units.iter().map(|(_, unit)| *unit).filter(|unit| suits(measure, *unit)).chain(in_words).next();
            // A misfit in brackets is kept, so that reading the column can refuse it. "(s)" is only the symbol.
            let symbol = |text: &str| self.named(text).iter().any(|other| other.field == sense.field);
            let misfit = parts.units.iter().find(|(text, _)| measure.is_numeric() && !symbol(text));
            // Outside brackets, "min" may be a minimum.
            let says_min = parts.units.is_empty()
                && stated == Some(Unit::Time(1.0 / 60.0))
                && key(&parts.outside).ends_with("min");
            let level = if says_min && !text.contains('_') { Level::Loose } else { level };
            let (sense, stated, level) = refined(sense, stated, level, &parts);
            let belies_a_guess =
                stated.is_none() && misfit.is_some_and(|(_, unit)| !unit.is_foreign()) && level < Level::Strong;
            if !belies_a_guess && !found.iter().any(|known| known.field == sense.field) {
                found.push(Sense { level, unit: stated.or(misfit.map(|(_, unit)| *unit)), ..sense });
            }
        };
        let asides = parts.asides.join(" ");
        let whole = self.named(text).iter().chain(self.named(&format!("{} {asides}", parts.outside)));
        let mut is_known = false;
        for sense in whole {
            is_known |= !sense.field.is_incidental || sense.field.is_unused;
            offer(sense, sense.level);
        }
        let without_unit = unbracketed
            .iter()
            .flat_map(|(name, unit)| self.named(name).iter().filter(|sense| is_unit_of(sense, *unit)));
        let inside: Vec<&Sense> = parts.asides.iter().flat_map(|aside| self.named(aside)).collect();
        for sense in self.named(&parts.outside).iter().chain(without_unit) {
            let echo = inside.iter().find(|other| other.field == sense.field);
            match echo {
                Some(echo) => offer(sense, sense.level.max(echo.level)),
                None if parts.asides.is_empty() || !sense.field.measure.is_numeric() => offer(sense, sense.level),
                None if !is_known => offer(sense, Level::Loose),
                None => {}
            }
        }
        // “Overall stock-out risk” is the stock-out risk.
        let bare: Vec<String> =
            tokens(&parts.outside).into_iter().filter(|word| !OF_THE_WHOLE.contains(&word.as_str())).collect();
        if !is_known && parts.asides.is_empty() && self.named(&parts.outside).is_empty() {
            let is_a_total = |sense: &&Sense| {
                self.schemas
                    .iter()
                    .any(|schema| schema.totals.contains(&sense.field) && !schema.results.contains(&sense.field))
            };
            self.exact
                .get(&bare.concat())
                .into_iter()
                .flatten()
                .filter(is_a_total)
                .for_each(|sense| offer(sense, sense.level));
        }
        for sense in inside.iter().filter(|sense| !is_known && sense.level == Level::Strong) {
            offer(sense, Level::Loose);
        }
        let words = tokens(&parts.outside);
        if !is_known && (2..=6).contains(&words.len()) {
            for (_, sense) in self.loose.iter().filter(|(phrase, _)| holds(&words, phrase)) {
                offer(sense, Level::Loose);
            }
        }
        found
    }
}

const OF_THE_WHOLE: [&str; 7] = ["total", "totale", "overall", "global", "globale", "whole", "entire"];

const NEGATIONS: [&str; 14] =
    ["no", "non", "not", "never", "without", "pas", "san", "aucun", "aucune", "jamai", "hor", "nicht", "kein", "sin"];

/// Sorts free text into classes.
pub struct Classifier {
    classes: &'static [Class],
    /// Each phrase's words, whether it must be the whole cell, and its class.
    phrases: Vec<(Vec<String>, bool, &'static Class)>,
}

impl Classifier {
    pub fn new(classes: &'static [Class]) -> Self {
        let phrases = classes.iter().flat_map(|class| {
            let listed = class
                .words
                .split('|')
                .filter(|entry| *entry != "*")
                .map(move |entry| (tokens(entry), entry.starts_with('='), class));
            listed.chain([class.name.en, class.name.fr].map(|name| (tokens(name), true, class)))
        });
        Self { classes, phrases: phrases.collect() }
    }

    /// The class with the longest phrase in `text`. Of two as long, the one declared first wins.
    pub fn class(&self, text: &str) -> Option<&'static Class> {
        // A program may write 1 as “1.0”, or as “1,00”.
        let code = match text.trim().split_once(['.', ',']) {
            Some((whole, decimals)) if !decimals.is_empty() && decimals.bytes().all(|digit| digit == b'0') => whole,
            _ => text.trim(),
        };
        if let Some(class) = self.classes.iter().find(|class| class.code.eq_ignore_ascii_case(code)) {
            return Some(class);
        }
        let words = tokens(text);
        let fits = |phrase: &Vec<String>, whole| {
            if whole { !words.is_empty() && *phrase == words } else { holds(&words, phrase) }
        };
        let fitting = self.phrases.iter().rev().filter(|(phrase, whole, _)| fits(phrase, *whole));
        let (phrase, _, class) = fitting.max_by_key(|(phrase, ..)| phrase.len())?;
        let start = words.windows(phrase.len()).position(|window| window == phrase)?;
        // "Did not fail" is the other of two classes. Among more, it is none.
        match (
            words[start.saturating_sub(2)..start].iter().any(|word| NEGATIONS.contains(&word.as_str())),
            self.classes,
        ) {
            (false, _) => Some(class),
            (true, [one, other]) => Some(if std::ptr::eq(*class, one) { other } else { one }),
            (true, _) => None,
        }
    }

    /// The class of whatever fits no other.
    pub fn fallback(&self) -> Option<&'static Class> {
        self.classes.iter().find(|class| class.words.ends_with("|*"))
    }
}
