//! A system's conditions, parsed, with a finding for each that is wrong.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::fields::{CONDITION, NUMBER, STANDBY};
use super::rules::*;
use crate::finding::Findings;
use crate::math::system::{self, Broken, Condition, Fault, MAX_NESTING};
use crate::recognise::{Reading, is_placeholder, plain_text};
use crate::sheet::{Place, Value};
use crate::tables::results::{Computed, Gap, Input};
use crate::wording::{phrases, say, shortened};

pub struct Logic {
    /// One that is not sound is replaced by a condition that is always true.
    pub functions: Vec<Condition>,
    pub is_sound: Vec<bool>,
    pub standby: Vec<Computed<Option<Condition>>>,
}

/// The item that each number names. A number that two rows bear names neither.
fn numbering(reading: &Reading, findings: &mut Findings) -> HashMap<u64, Option<usize>> {
    let (numbers, mut items) = (Input::of(reading, &NUMBER), HashMap::new());
    for item in 0..reading.count() {
        let text = plain_text(numbers.value(item));
        let written = text.trim().trim_start_matches(['E', 'F', 'e', 'f', '#', ' ']).parse().ok();
        let Some(number) = (if numbers.is_given() { written } else { Some(item as u64 + 1) }) else { continue };
        if items.insert(number, Some(item)).is_some() {
            items.insert(number, None);
            findings.add(&UNKNOWN_NAME, reading.place(NUMBER.key, item), say!(findings.lang, TWICE, number));
        }
    }
    items
}

impl Logic {
    pub fn read(functions: &Reading, units: &Reading, findings: &mut Findings) -> Self {
        let (unit_numbers, function_numbers) = (numbering(units, findings), numbering(functions, findings));
        let parse = |value: &Value, place: Place, findings: &mut Findings| {
            let (text, lang) = (plain_text(value), findings.lang);
            let find = |numbers: &HashMap<u64, Option<usize>>, number: u64| numbers.get(&number).copied().flatten();
            let error = match system::parse(&text, &|number| find(&unit_numbers, number), &|number| {
                find(&function_numbers, number)
            }) {
                Ok(condition) => return Some(condition),
                Err(error) => error,
            };
            let (rule, problem) = match error.fault {
                Fault::Unexpected(sign) => (&SYNTAX, say!(lang, UNEXPECTED, shortened(&sign.to_string()))),
                Fault::UnexpectedEnd => (&SYNTAX, say!(lang, ENDS_EARLY)),
                Fault::UnknownUnit(number) => (&UNKNOWN_NAME, say!(lang, NO_UNIT, number)),
                Fault::UnknownFunction(number) => (&UNKNOWN_NAME, say!(lang, NO_FUNCTION, number)),
                Fault::ListMismatch { stated, listed } => (&VOTE, say!(lang, LIST, stated, listed)),
                Fault::BadThreshold { k, n } => (&VOTE, say!(lang, THRESHOLD, k, n)),
                Fault::TooDeep => (&TOO_DEEP, say!(lang, NESTED, MAX_NESTING)),
            };
            findings.add(rule, place, say!(lang, AT_POSITION, shortened(&text), error.position, problem));
            None
        };
        let conditions = Input::of(functions, &CONDITION);
        let place = |item| functions.place(CONDITION.key, item);
        let is_reported = |value: &Value| matches!(value, Value::Error(_));
        let parsed: Vec<_> = (0..functions.count())
            .map(|item| {
                Some(conditions.value(item))
                    .filter(|value| !is_reported(value))
                    .and_then(|value| parse(value, place(item), findings))
            })
            .collect();
        let checked = system::check(&parsed);
        for (item, comparison) in checked.iter().enumerate() {
            match comparison {
                Err(Broken::Circular) => findings.add(&CIRCULAR, place(item), say!(findings.lang, LOOP)),
                Err(Broken::TooDeep) => findings.add(&TOO_DEEP, place(item), say!(findings.lang, CHAINED)),
                _ => continue,
            };
        }
        let is_sound: Vec<bool> = checked.iter().map(Result::is_ok).collect();
        let rests = Input::of(units, &STANDBY);
        let standby = (0..units.count()).map(|item| match rests.value(item) {
            value if is_reported(value) => Err(Gap::Bad),
            value if is_placeholder(&plain_text(value)) => Ok(None),
            value => parse(value, units.place(STANDBY.key, item), findings)
                .filter(|rest| rest.functions().iter().all(|&f| is_sound[f]))
                .map(Some)
                .ok_or(Gap::Bad),
        });
        let standby = standby.collect();
        let sound = parsed
            .into_iter()
            .zip(&is_sound)
            .map(|(condition, sound)| condition.filter(|_| *sound).unwrap_or(Condition::All(Vec::new())));
        let logic = Self { functions: sound.collect(), is_sound, standby };
        logic.warn_of_unused(units, findings);
        logic
    }

    fn warn_of_unused(&self, units: &Reading, findings: &mut Findings) {
        let mut is_used = vec![!self.is_sound.iter().all(|sound| *sound); units.count()];
        self.functions.iter().flat_map(Condition::units).for_each(|unit| is_used[unit] = true);
        for item in (0..units.count()).filter(|&item| !is_used[item]) {
            findings.add(
                &UNUSED_UNIT,
                units.place(NUMBER.key, item),
                say!(findings.lang, UNUSED, unit_name(units, item)),
            );
        }
    }

    /// The last function that no other names, which a sort does not change if there is only one.
    pub fn whole(&self) -> usize {
        self.tops().pop().unwrap_or(0)
    }

    /// The functions that no other names.
    pub fn tops(&self) -> Vec<usize> {
        let named: HashSet<usize> = self.functions.iter().flat_map(Condition::functions).collect();
        (0..self.functions.len()).filter(|function| !named.contains(function)).collect()
    }

    /// A function, and those that it names, directly or through others.
    pub fn under(&self, function: usize) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![function]);
        while let Some(next) = pending.pop() {
            if found.insert(next) {
                pending.extend(self.functions[next].functions());
            }
        }
        found
    }

    /// Whether each function reads a unit for which `test` holds, directly or through others.
    pub fn reading(&self, test: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut reads: Vec<bool> =
            self.functions.iter().map(|function| function.units().into_iter().any(&test)).collect();
        let named: Vec<Vec<usize>> = self.functions.iter().map(Condition::functions).collect();
        while let Some(next) =
            (0..reads.len()).find(|&function| !reads[function] && named[function].iter().any(|&other| reads[other]))
        {
            reads[next] = true;
        }
        reads
    }
}

/// `E3 Pump`.
pub fn unit_name(units: &Reading, item: usize) -> String {
    let number = Input::of(units, &NUMBER);
    let number = if number.is_given() {
        plain_text(number.value(item)).trim_start_matches(['E', 'e']).to_owned()
    } else {
        (item + 1).to_string()
    };
    shortened(&format!("E{number} {}", units.name(item).unwrap_or_default()))
}

phrases! {
    AT_POSITION: "“{0}”, position {1}: {2}", "« {0} », position {1} : {2}";
    UNEXPECTED: "“{0}” is not expected here. Use E1, F1, *, +, ~, brackets and k/n(…).", "« {0} » est inattendu ici. Utilisez E1, F1, *, +, ~, des parenthèses et k/n(…).";
    ENDS_EARLY: "the condition ends too soon. Complete it, and close its brackets.", "la condition se termine trop tôt. Complétez-la, et fermez ses parenthèses.";
    NO_UNIT: "no single unit has the number {0}. Correct it, or add the unit.", "aucune unité ne porte seule le numéro {0}. Corrigez-le, ou ajoutez l'unité.";
    NO_FUNCTION: "no single function has the number {0}. Correct it, or add the function.", "aucune fonction ne porte seule le numéro {0}. Corrigez-le, ou ajoutez la fonction.";
    LIST: "n is {0}, and the list has {1} items. Make them agree.", "n vaut {0}, et la liste compte {1} éléments. Accordez-les.";
    THRESHOLD: "{0} of {1} cannot be asked. k must be from 1 to n.", "{0} sur {1} est impossible. k doit aller de 1 à n.";
    NESTED: "it is nested more than {0} deep. Flatten it.", "elle est imbriquée sur plus de {0} niveaux. Aplatissez-la.";
    CHAINED: "This function stands on too long a chain of other functions. Flatten it.", "Cette fonction repose sur une trop longue chaîne de fonctions. Aplatissez-la.";
    LOOP: "This function depends on itself. Break the loop.", "Cette fonction dépend d'elle-même. Rompez la boucle.";
    TWICE: "An earlier row has the number {0} too. Give each its own.", "Une ligne précédente porte aussi le numéro {0}. Donnez à chacune le sien.";
    UNUSED: "No function names {0}. It still fails and draws spares.", "Aucune fonction ne cite {0}. Cette unité tombe quand même en panne et consomme des rechanges.";
}
