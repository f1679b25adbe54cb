//! Gives a table its parameters: from options, its own labelled cells, defined names, or further away.

use super::faults::Fault;
use super::field::{Field, Measure};
use super::labels::{Label, Position};
use super::layout::Layout;
use super::reading::{Parameter, Reading, Source};
use super::rules::{COMPETING, DISTANT_PARAMETER, GUESSED_HEADING, OPTION_USED, TOLD_BY_FORMULA};
use super::scan::{IGNORE, Scan, plain_text};
use super::units::Unit;
use super::values::{BAD, Cleaning, Context, Raw, Values};
use super::vocabulary::{Level, Sense};
use super::{numbers, records, remarks, usage, zones};
use crate::finding::{Findings, Severity};
use crate::sheet::marks::Role;
use crate::sheet::{Area, At, DefinedName, Place, Value, formula};
use crate::wording::{figure, phrases, say, shortened};

pub struct ParameterReader<'a> {
    pub scan: &'a Scan<'a>,
    pub tables: &'a [Layout],
    pub labels: &'a [Label],
    /// Those whose words we may only half know.
    pub numbers: &'a [Label],
    /// By key.
    pub options: &'a [(&'static str, Value)],
}

/// Where a parameter is looked for, in order.
#[derive(Clone, Copy, PartialEq)]
enum Rank {
    Own,
    Named,
    Guessed,
    /// From another table of its sheet.
    Borrowed,
    /// From a sheet with no table.
    Far,
}

/// One place that may give a parameter.
struct Candidate {
    /// That of its label.
    place: Option<Place>,
    /// Other figures after the label.
    others: Vec<At>,
    sense: Sense,
    label: String,
    source: Source,
    raw: Raw,
}

/// The fields that a defined name names.
pub fn name_senses(scan: &Scan, name: &DefinedName) -> Vec<Sense> {
    let is_ours = |(sheet, area): (usize, Area)| {
        scan.marks.iter().any(|mark| mark.is_addition() && mark.covers(Place { sheet, at: area.first }))
    };
    let senses = if name.name.starts_with('_') || scan.book.area_named(&name.formula).is_some_and(is_ours) {
        Vec::new()
    } else {
        scan.senses(&name.name, Place { sheet: usize::MAX, at: At::default() }).to_vec()
    };
    senses.into_iter().filter(|sense| sense.level > Level::Loose).collect()
}

impl ParameterReader<'_> {
    pub fn read_into(&self, index: usize, reading: &mut Reading, context: Context, findings: &mut Findings) {
        for &field in reading.outline.schema.parameters {
            let option = self
                .options
                .iter()
                .find(|(key, _)| *key == field.key)
                .map(|(_, value)| Parameter::new(field, value.clone(), Source::Option));
            if reading.column(field.key).is_some() && option.is_none() {
                if field.is_modifier() {
                    let labelled = self.in_workbook(index, reading, field, context, &mut Findings::default());
                    labelled.into_iter().for_each(|labelled| usage::beside_its_column(reading, labelled, findings));
                }
                continue;
            }
            let option = option.or_else(|| self.added_earlier(reading, field, Role::Option, context, findings));
            // A fault in a cell that an option beats changes no result.
            let mut unheard = Findings::default();
            let own = self.in_workbook(
                index,
                reading,
                field,
                context,
                if option.is_some() { &mut unheard } else { findings },
            );
            let parameter = match option {
                Some(option) => {
                    reading.inputs.columns.retain(|column| column.values.field.key != field.key);
                    Some(displace(option, own, reading, findings))
                }
                None => own.or_else(|| self.added_earlier(reading, field, Role::Assumed, context, findings)),
            };
            // Alone, “Procurement lead time” is the TAT.
            let is_read = |own: &Parameter| reading.inputs.parameters.iter().any(|other| other.source == own.source);
            let parameter = parameter.filter(|own| field.only_beside.is_empty() || !is_read(own));
            reading.inputs.parameters.extend(parameter);
        }
    }

    /// The cell in which an earlier run wrote an option or an assumption. The user may have edited it since.
    fn added_earlier(
        &self,
        reading: &Reading,
        field: &'static Field,
        role: Role,
        context: Context,
        findings: &mut Findings,
    ) -> Option<Parameter> {
        let mark = reading.mark(self.scan.marks, role, field.key)?;
        let place = Place { sheet: mark.sheet, at: mark.area.last };
        let raw = Some(Raw::input(self.scan, place)).filter(|raw| !raw.value.is_blank())?;
        let sense = Sense { field, level: Level::Strong, inverse: false, unit: None };
        let candidate = Candidate {
            place: None,
            others: Vec::new(),
            sense,
            label: field.heading.of(findings.lang).to_owned(),
            source: Source::Cell(place),
            raw,
        };
        let value = self.read(&candidate, context, findings).value().clone();
        let source = if role == Role::Option { Source::Option } else { Source::Assumed(reading.empty_label(field)) };
        Some(Parameter::new(field, value, source))
    }

    fn in_workbook(
        &self,
        index: usize,
        reading: &mut Reading,
        field: &'static Field,
        context: Context,
        findings: &mut Findings,
    ) -> Option<Parameter> {
        let schema = reading.outline.schema;
        // A label that names one of the table's totals more surely is that total.
        let names = |label: &&Label| {
            label.sense(field).is_some_and(|sense| {
                let is_rival =
                    |other: &Sense| schema.totals.contains(&other.field) || schema.parameters.contains(&other.field);
                !label.senses.iter().any(|other| other.level > sense.level && is_rival(other))
                    && (sense.level >= Level::Strong && !field.is_unused && !matches!(field.measure, Measure::Usage(_))
                        || label.has_figure)
            })
        };
        let on_sheet =
            self.labels.iter().filter(|label| label.place.sheet == reading.outline.sheet).filter(names).collect();
        let owned = zones::owners(self.scan, self.tables, reading.outline.sheet, field, on_sheet);
        let own = || owned.iter().filter(|(_, owner)| *owner == Some(index)).map(|(label, _)| *label);
        let empty = own().find_map(|label| {
            if let (Position::Empty(area), true) =
                (&label.position, label.is_punctuated || field.measure == Measure::Count)
            {
                Some((field, label.place.sheet, *area))
            } else {
                None
            }
        });
        reading.outline.empty_labels.extend(empty);
        let is_free = |sheet: usize| zones::is_free(self.tables, sheet);
        let is_sure = |label: &&Label| {
            label.has_figure
                && label.sense(field).is_some_and(|sense| sense.level >= Level::Strong || label.text.len() == 1)
        };
        let from = |labels: &mut dyn Iterator<Item = &Label>| {
            labels.filter_map(|label| self.labelled(label, field)).collect::<Vec<_>>()
        };
        let is_guess = |label: &&Label| {
            let is_known = || self.labels.iter().any(|known| known.place == label.place);
            label.sense(field).is_some_and(|sense| sense.level == Level::Loose)
                && zones::nearest(self.scan, self.tables, label) == Some(index)
                && !is_known()
                && !records::is_in_a_table(self.scan, label)
        };
        let fits =
            |candidate: &Candidate| self.read(candidate, context, &mut Findings::default()).value().number().is_some();
        // Half a name is only enough for an input that a default would stand in for.
        let guesses = from(
            &mut self
                .numbers
                .iter()
                .filter(is_guess)
                .filter(|_| field.measure == Measure::Count || field.is_modifier() || schema.is_needed(field.key)),
        );
        let ranks = [
            from(&mut own()),
            self.named(field, |sheet| sheet == reading.outline.sheet || is_free(sheet)),
            guesses.into_iter().filter(fits).take(1).collect(),
            from(&mut owned.iter().map(|(label, _)| *label).filter(|label| label.has_figure)),
            from(&mut self.labels.iter().filter(|label| is_free(label.place.sheet)).filter(names).filter(is_sure)),
        ];
        let ranks = [Rank::Own, Rank::Named, Rank::Guessed, Rank::Borrowed, Rank::Far].into_iter().zip(ranks);

        let is_calendar = |candidate: &Candidate| {
            let share = || self.read(candidate, context, &mut Findings::default()).value().number();
            field.used_by.is_some() && usage::is_calendar(&candidate.label, share())
        };
        let mut ranks =
            ranks.map(|(rank, all)| (rank, all.into_iter().filter(|one| !is_calendar(one)).collect::<Vec<_>>()));
        let (rank, mut candidates) = ranks.find(|(_, candidates)| !candidates.is_empty())?;
        let is_companions = |candidate: &Candidate| {
            let senses = self.scan.vocabulary.senses(&candidate.label);
            candidate.sense.level < Level::Mapped
                && senses.iter().any(|sense| sense.field.only_beside.contains(&field.key))
        };
        if !candidates.iter().all(is_companions) {
            candidates.retain(|candidate| !is_companions(candidate));
        }
        self.keep_longest_period(&mut candidates, findings);
        let sureness = |candidate: &Candidate| {
            (candidate.raw.value.text().is_none_or(|text| numbers::parse(text).is_some()), candidate.sense.level)
        };
        let best = candidates.iter().map(sureness).max()?;
        candidates.retain(|candidate| sureness(candidate) == best);
        let parameter = self.read(&candidates[0], context, findings);
        let (lang, meaning) = (findings.lang, field.heading.of(findings.lang));
        let differs =
            |other: &&Candidate| self.read(other, context, &mut Findings::default()).value() != parameter.value();
        if let Some(other) = candidates[1..].iter().find(differs) {
            let message = say!(lang, DISAGREE, meaning, self.address(&candidates[0]), self.address(other));
            findings.add(&COMPETING, other.source.place(), message).ask().covers.extend(candidates[0].source.place());
            return Some(Parameter::new(field, BAD, Source::Unsettled));
        }
        let (chosen, place) = (&candidates[0], candidates[0].source.place());
        let value_at = |at: At| place.map(|place| self.scan.grid(place.sheet).value(at));
        if let (Some(place), Some(&other)) =
            (place, chosen.others.iter().find(|at| value_at(**at) != Some(&chosen.raw.value)))
        {
            let cell = |at: &At| Place { at: *at, ..place };
            let question =
                findings.add(&GUESSED_HEADING, place, say!(lang, SEVERAL, meaning)).ask_or(cell(&other), field.key);
            question.covers = chosen.others.iter().map(cell).collect();
        }
        if let Some(told) = place.and_then(|place| self.scan.told_of(&chosen.label, place.sheet)) {
            findings.add(&TOLD_BY_FORMULA, place, remarks::told(self.scan, told, lang));
        }
        let distant = say!(lang, DISTANT, meaning, self.address(chosen));
        match (rank, chosen.place) {
            (Rank::Own, _) => {}
            (Rank::Guessed, Some(label)) => {
                _ = findings
                    .add(
                        &GUESSED_HEADING,
                        label,
                        say!(lang, GUESSED, shortened(&chosen.label), meaning) + &field.hint(lang),
                    )
                    .ask_or(label, IGNORE)
            }

            (Rank::Borrowed, _) if chosen.sense.level < Level::Mapped => {
                _ = findings.add(&DISTANT_PARAMETER, reading.origin(""), distant + BORROWED.of(lang)).ask()
            }
            _ => _ = findings.add(&DISTANT_PARAMETER, reading.origin(""), distant),
        }
        Some(parameter)
    }

    /// Hours a year take in the hours a day. That is in doubt unless a formula leads from one to the other.
    fn keep_longest_period(&self, candidates: &mut Vec<Candidate>, findings: &mut Findings) {
        let factor = |candidate: &Candidate| match candidate.sense.unit {
            Some(Unit::Usage(usage)) => usage.factor,
            _ => 1.0,
        };
        let least = candidates.iter().map(factor).fold(f64::INFINITY, f64::min);
        let shorter: Vec<Candidate> = candidates.extract_if(.., |candidate| factor(candidate) > least).collect();
        let share =
            |candidate: &Candidate| self.read(candidate, Context::default(), &mut Findings::default()).value().number();
        let reads = |one: &Candidate, other: &Candidate| {
            let read = self.scan.sources(one.source.place());
            other.source.place().is_some_and(|place| read.contains(&(place.sheet, Area::cell(place.at))))
        };
        for other in &shorter {
            let kept = &candidates[0];
            let agrees = share(kept).zip(share(other)).is_some_and(|(one, other)| (one / other - 1.0).abs() < 0.01);
            if !(agrees || reads(kept, other) || reads(other, kept)) {
                usage::ask_unused(other.source.place(), &other.label, &kept.label, findings);
            }
        }
    }

    fn labelled(&self, label: &Label, field: &'static Field) -> Option<Candidate> {
        let (source, raw) = match &label.position {
            Position::Empty(_) => return None,
            Position::Cell(at) => (
                Source::Cell(Place { at: *at, ..label.place }),
                Raw::input(self.scan, Place { at: *at, ..label.place }),
            ),
            Position::Inline(text) => {
                (Source::Inline(label.place), Raw { at: label.place.at, value: text.as_str().into(), ..Raw::default() })
            }
        };
        Some(Candidate {
            place: Some(label.place),
            others: label.others.clone(),
            sense: label.sense(field)?,
            label: label.text.clone(),
            source,
            raw,
        })
    }

    fn named(&self, field: &'static Field, in_reach: impl Fn(usize) -> bool) -> Vec<Candidate> {
        let candidate = |name: &DefinedName| {
            let sense = name_senses(self.scan, name).into_iter().find(|sense| sense.field == field)?;
            let (source, raw) = match self.scan.book.area_named(&name.formula) {
                Some((sheet, area)) => {
                    let place =
                        (area.first == area.last && in_reach(sheet)).then_some(Place { sheet, at: area.first })?;
                    (Source::Cell(place), Raw::input(self.scan, place))
                }
                None => {
                    let value = self
                        .scan
                        .evaluator
                        .expression(&formula::parse(&name.formula).ok()?, Place::default(), &|_| None)
                        .ok()?;
                    (Source::Name(name.name.clone()), Raw { value: value.number()?.into(), ..Raw::default() })
                }
            };
            (!raw.value.is_blank()).then(|| Candidate {
                place: None,
                others: Vec::new(),
                sense,
                label: name.name.clone(),
                source,
                raw,
            })
        };
        self.scan.book.names.iter().filter(|name| name.scope.is_none_or(&in_reach)).filter_map(candidate).collect()
    }

    fn read(&self, candidate: &Candidate, context: Context, findings: &mut Findings) -> Parameter {
        let mut values = Values::read(self.scan, candidate.sense, std::slice::from_ref(&candidate.raw), context);
        if values.all[0] == Value::Empty && !candidate.sense.field.optional {
            values.refuse(0, Fault::Empty);
        }
        values.reads = self.scan.sources(candidate.source.place());
        let place = candidate.source.place().unwrap_or_default();
        for (_, fault) in &values.faults {
            fault.report(findings, place, values.field, &candidate.label, &candidate.raw.value);
        }
        let mut source = candidate.source.clone();
        if let (Source::Inline(_), Some(cell)) = (&source, self.scan.book.cell(place)) {
            values.retyped.clear();
            values.cleaned.insert(0, Cleaning::Typed(place.at, cell.value.clone()));
        }
        if values.faults.iter().any(|(_, fault)| *fault == Fault::HeadingUnit) {
            source = Source::Unsettled;
        }
        Parameter { values, source, displaced: None }
    }

    fn address(&self, candidate: &Candidate) -> String {
        let of = |place: Place| format!("{}!{}", self.scan.book.sheets[place.sheet].name, place.at);
        candidate.source.place().map_or_else(|| candidate.label.clone(), of)
    }
}

fn displace(mut option: Parameter, own: Option<Parameter>, reading: &Reading, findings: &mut Findings) -> Parameter {
    let (field, lang) = (option.values.field, findings.lang);
    let shown = |value: &Value| {
        value.number().map_or_else(|| plain_text(value).into_owned(), |number| figure(lang, number, field.shown))
    };
    let (meaning, value) = (field.heading.of(lang), shown(option.value()));
    match own.as_ref().filter(|own| own.value() != option.value()) {
        Some(own) => {
            let place = own.source.place().unwrap_or(reading.origin(""));
            findings.add(&OPTION_USED, place, say!(lang, OPTION_BEATS, meaning, value, shown(own.value()))).severity =
                Severity::Warning;
        }
        None => _ = findings.add(&OPTION_USED, reading.origin(""), say!(lang, FROM_OPTION, meaning, value)),
    }
    option.displaced = own.map(Box::new);
    option
}

phrases! {
    DISAGREE: "{0} is given twice, in {1} and in {2}, with different values. Keep one, or give the value as an option.",
        "{0} figure deux fois, en {1} et en {2}, avec des valeurs différentes. N'en gardez qu'une, ou donnez la valeur en option.";
    SEVERAL: "Several figures follow the label of “{0}”, and the first is used. If another is meant, put it first or give it as an option.",
        "Plusieurs chiffres suivent le libellé de « {0} », et le premier est utilisé. S'il en faut un autre, placez-le en premier ou donnez-le en option.";
    GUESSED: "“{0}” is read as “{1}”. If it is something else, ignore it and give that value a label of its own.",
        "« {0} » est lu comme « {1} ». S'il s'agit d'autre chose, ignorez-le et donnez à cette valeur son propre libellé.";
    BORROWED: " That cell stands with another table. If this one has another value, type it above it with the same label.",
        " Cette cellule accompagne un autre tableau. Si celui-ci a une autre valeur, saisissez-la au-dessus avec le même libellé.";
    DISTANT: "{0} is taken from {1}.", "{0} : valeur prise dans {1}.";
    FROM_OPTION: "{0} is {1}, from an option.", "{0} : {1}, d'après une option.";
    OPTION_BEATS: "{0} is {1}, from an option. This cell, which gives {2}, is not used.",
        "{0} : {1}, d'après une option. Cette cellule, qui donne {2}, n'est pas utilisée.";
}
