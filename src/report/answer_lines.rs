//! Which cells get a line on the Questions sheet, and what each could be.

use std::collections::{BTreeMap, BTreeSet};

use super::answer_sheet::Line;
use crate::finding::Finding;
use crate::recognise::field::Field;
use crate::recognise::{Hints, NearMiss, Reading, Source, Values, unit_name};
use crate::sheet::{At, Place, Workbook};
use crate::tables::VOCABULARY;
use crate::wording::{Lang, phrases, say};

/// Each line has its drop-downs, and a sheet holds only so many.
const MOST_LINES: usize = 2000;

pub struct Lines<'a> {
    book: &'a Workbook,
    lang: Lang,
    all: BTreeMap<Place, Line>,
}

fn distinct(fields: impl Iterator<Item = &'static Field>) -> Vec<&'static Field> {
    let mut keys = BTreeSet::new();
    fields.filter(|field| !field.is_unused && !field.is_step && keys.insert(field.key)).collect()
}

impl<'a> Lines<'a> {
    pub fn new(book: &'a Workbook, lang: Lang) -> Self {
        Self { book, lang, all: BTreeMap::new() }
    }

    fn add(&mut self, place: Place, values: Option<&Values>, fields: &[&'static Field]) -> &mut Line {
        let unit = values.and_then(|values| unit_name(values.unit?, self.lang)).unwrap_or_default();
        let line = Line {
            place,
            field: values.map(|values| values.field.base()),
            unit,
            fields: fields.to_vec(),
            can_be_ignored: true,
            ..Line::default()
        };
        self.all.entry(place).or_insert(line)
    }

    pub fn add_table(&mut self, reading: &Reading) {
        let (book, outline) = (self.book, reading.outline());
        let fields = distinct(outline.schema.inputs.iter().chain(outline.schema.results).copied());
        let heading = |col: u32| {
            let has_words = |row: &u32| book.sheets[outline.sheet].cells.value(At::new(*row, col)).text().is_some();
            Place::new(
                outline.sheet,
                outline.header.rows().rev().find(has_words).unwrap_or(outline.header.last.row),
                col,
            )
        };
        for column in reading.inputs.columns.iter().chain(&reading.workings.columns) {
            let col = column.col.filter(|col| outline.header.columns().contains(col));
            col.into_iter().for_each(|col| _ = self.add(heading(col), Some(&column.values), &fields));
        }
        for (col, _) in outline.unread.iter().chain(&reading.inputs.set_aside).chain(&reading.workings.foreign) {
            self.add(heading(*col), None, &fields);
        }
        let parameters = distinct(outline.schema.parameters.iter().copied());
        for parameter in &reading.inputs.parameters {
            if let Source::Cell(place) = parameter.source {
                self.add(place, Some(&parameter.values), &parameters);
            }
        }
    }

    pub fn add_near_miss(&mut self, miss: &NearMiss) {
        let others = VOCABULARY.schemas.iter().flat_map(|schema| schema.inputs);
        let (fields, lang) = (distinct(miss.schema.inputs.iter().chain(others).copied()), self.lang);
        for (index, &(place, field)) in miss.headings.iter().enumerate() {
            let line = self.add(place, None, &fields);
            line.field = field;
            line.questions.extend(
                (index == 0).then(|| miss.lacks.clone()).or_else(|| field.is_none().then(|| say!(lang, WHAT_IS_IT))),
            );
        }
    }

    /// `reading` is the table that it is about.
    pub fn add_question(&mut self, finding: &Finding, reading: &Reading) {
        let (Some(question), Some(place)) = (&finding.question, finding.place) else { return };
        for (index, place) in [place].into_iter().chain(question.covers.iter().copied()).enumerate() {
            let text = if index == 0 {
                finding.message.clone()
            } else {
                say!(self.lang, SEE_ABOVE, finding.place.unwrap_or(place).at)
            };
            let line = self.add_other(place, Some(reading));
            line.can_be_ignored |= question.is_about_rows;
            line.fields
                .extend(reading.outline().schema.inputs.iter().filter(|field| question.choices.contains(&field.key)));
            line.questions.push(text);
        }
    }

    /// A cell that is no heading of a column: a label, an item or a value.
    pub fn add_other(&mut self, place: Place, reading: Option<&Reading>) -> &mut Line {
        let outline = reading.map(Reading::outline);
        let is_item = outline.is_some_and(|outline| outline.sheet == place.sheet && outline.area.contains(place.at));
        let is_heading = outline.is_some_and(|outline| is_item && outline.header.contains(place.at));
        let schemas = || outline.map_or(VOCABULARY.schemas.clone(), |outline| vec![outline.schema]).into_iter();
        let fields = schemas().flat_map(|schema| {
            if is_heading {
                schema.inputs
            } else if is_item {
                &[]
            } else {
                schema.parameters
            }
        });
        let is_kept = is_item && !is_heading;
        let line =
            Line { place, is_kept, fields: distinct(fields.copied()), can_be_ignored: !is_kept, ..Line::default() };
        self.all.entry(place).or_insert(line)
    }

    /// Those that ask or are answered come first if there are too many.
    pub fn with_answers(self, hints: &Hints) -> Vec<Line> {
        let mut lines: Vec<Line> = self.all.into_values().collect();
        for line in &mut lines {
            line.answer = hints.answer_at(self.book, line.place).map(str::to_owned);
        }
        if lines.len() > MOST_LINES {
            lines.sort_by_key(|line| (line.answer.is_none(), line.questions.is_empty()));
            lines.truncate(MOST_LINES.max(lines.iter().filter(|line| line.answer.is_some()).count()));
        }
        lines
    }
}

phrases! {
    WHAT_IS_IT: "What does this column hold?", "Que contient cette colonne ?";
    SEE_ABOVE: "The same question as for {0}.", "Même question que pour {0}.";
}
