//! Works out what a table's formulas need on the sheet: which of the user's cells serve, and what to add.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use super::cleaning::spellings;
use super::readers::Readers;
use super::{Caution, Policy};
use crate::audit::{State, States};
use crate::recognise::field::Measure;
use crate::recognise::{Cleaning, Column, Parameter, Reading, Refusal, Scale, Source, Values};
use crate::sheet::formula::{Group, Span, Variable};
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, Cell, Place, Value, Workbook, formula};
use crate::tables::page::Block;
use crate::tables::{Formula, Meaning, Prominence, ResultColumn, Table, Total};

/// The keys of one table.
#[derive(Debug, Default)]
pub struct Needs {
    /// The user's result columns and totals that are live and exact, or will be.
    pub sound_columns: HashSet<&'static str>,
    pub sound_totals: Vec<(&'static str, Place, Scale)>,
    pub added_columns: HashSet<&'static str>,
    pub added_totals: HashSet<&'static str>,
    /// Inputs that get a helper column.
    pub cleaned: HashSet<&'static str>,
    /// Each field followed so far, and whether as a range.
    followed: HashSet<(Variable, bool)>,
}

/// The first and the last row of each.
type Runs = Vec<(u32, u32)>;

pub struct Planner<'a> {
    pub book: &'a Workbook,
    pub marks: &'a [Mark],
    pub states: &'a States,
    pub readers: &'a Readers,
    pub policy: Policy,
    /// The user's formulas as `--fix` mends them, each with its value.
    pub mends: &'a [(Place, Cell)],
    /// The runs of rows that a merge or an array formula covers, for each sheet and column asked about.
    covered: RefCell<HashMap<(usize, u32), Runs>>,
}

impl<'a> Planner<'a> {
    pub fn new(
        book: &'a Workbook,
        marks: &'a [Mark],
        states: &'a States,
        readers: &'a Readers,
        policy: Policy,
    ) -> Self {
        Self { book, marks, states, readers, policy, mends: &[], covered: RefCell::default() }
    }

    pub fn mending(self, mends: &'a [(Place, Cell)]) -> Self {
        Self { mends, ..self }
    }

    pub(super) fn is_covered(&self, Place { sheet, at }: Place) -> bool {
        let own = &self.book.sheets[sheet];
        if own.merged.is_empty() && own.arrays.is_empty() {
            return false;
        }
        let mut known = self.covered.borrow_mut();
        let runs = known.entry((sheet, at.col)).or_insert_with(|| {
            let crosses = |area: &&Area| area.columns().contains(&at.col) && area.first != area.last;
            // A merge shows its first cell, which can be written.
            let merged = own
                .merged
                .iter()
                .filter(crosses)
                .map(|area| (area.first.row + u32::from(area.first.col == at.col), area.last.row));
            let mut runs: Vec<_> =
                merged.chain(own.arrays.iter().filter(crosses).map(|area| (area.first.row, area.last.row))).collect();
            runs.sort_unstable();
            runs
        });
        runs[..runs.partition_point(|(first, _)| *first <= at.row)].last().is_some_and(|(_, last)| at.row <= *last)
    }

    /// Whether this run writes a formula in a result cell of the user's.
    pub fn writes(&self, place: Place) -> bool {
        let is_free = || !self.is_covered(place);
        match self.states.get(&place) {
            None => self.may_fill(place) && is_free(),
            Some(State::Ours) => true,
            Some(State::Wrong) => (self.policy.fix || self.policy.relink) && is_free(),
            Some(State::Pasted) => self.policy.relink && is_free(),
            Some(_) => false,
        }
    }

    /// Whether a cell of the user's is empty, and nothing stands against filling it.
    fn may_fill(&self, place: Place) -> bool {
        let is_read = || self.readers.on(place.sheet).any(|area| area.contains(place.at));
        self.book.cell(place).is_none_or(|cell| cell.is_blank())
            && (self.policy.caution == Caution::Usual || !is_read())
    }

    /// A class given to a row whose cell has nothing in it, not even a formula, is written in that cell.
    pub fn is_filled_in_place(&self, reading: &Reading, values: &Values, cleaning: &Cleaning) -> bool {
        matches!((values.field.measure, cleaning), (Measure::Choice(_), Cleaning::Typed(_, Value::Empty)))
            && self.may_fill(Place { sheet: reading.outline().sheet, at: cleaning.source() })
    }

    fn will_be_live(&self, place: Place) -> bool {
        match self.states.get(&place) {
            Some(State::Live | State::Stale) => true,
            Some(State::Mended) => self.policy.fix || self.policy.relink,
            _ => self.writes(place),
        }
    }

    /// One for each table. What a formula reads in another table is among that one's needs.
    pub fn needs(&self, tables: &[Table]) -> Vec<Needs> {
        let mut all: Vec<Needs> = tables.iter().map(|_| Needs::default()).collect();
        tables.iter().for_each(|&table| self.add_needs(table, tables, &mut all));
        all
    }

    fn add_needs(&self, table: Table, tables: &[Table], all: &mut [Needs]) {
        let (reading, results) = (table.reading, table.results);
        let is_marked = |role: Role, key: &str| reading.mark(self.marks, role, key).is_some();
        let places =
            |col: u32| reading.outline().rows.iter().map(move |&row| Place::new(reading.outline().sheet, row, col));
        let mut written: Vec<&Formula> = Vec::new();
        for column in &results.columns {
            let (key, users) = (
                column.field.key,
                reading.users_column(column.field.key).and_then(|users| Some((users.col?, &users.values))),
            );
            let has_values = column.values.iter().any(|value| *value != Value::Empty);
            if let Some((col, values)) = users {
                // A column may read its own cells on other rows.
                let mut seen = HashSet::from([table.variable(Group::Results, column.field)]);
                let reads_sound = column.formula.all().all(|formula| self.reads_sound(tables, all, formula, &mut seen));
                let is_live = |place| self.writes(place) || reads_sound && self.will_be_live(place);
                if places(col).all(is_live)
                    && !values.cleaned.values().any(|cleaning| matches!(cleaning, Cleaning::Scaled(..)))
                {
                    all[table.id].sound_columns.insert(key);
                }
                written.extend(column.formula.all().filter(|_| places(col).any(|place| self.writes(place))));
            }
            if has_values
                && (column.prominence == Prominence::Added && !all[table.id].sound_columns.contains(key)
                    || is_marked(Role::Result, key))
            {
                all[table.id].added_columns.insert(key);
                written.extend(column.formula.all());
            }
        }
        for total in results.totals.iter().filter(|total| total.value != Value::Empty) {
            let key = total.field.key;
            let reads_sound =
                total.formula.iter().all(|formula| self.reads_sound(tables, all, formula, &mut HashSet::new()));
            let users = reading
                .workings
                .totals
                .iter()
                .filter(|users| users.meanings[0].field.key == key && users.section.is_none());
            let sound =
                users.clone().find(|users| self.writes(users.place) || reads_sound && self.will_be_live(users.place));
            all[table.id].sound_totals.extend(sound.map(|users| (key, users.place, users.meanings[0].scale)));
            if total.prominence == Prominence::Added && sound.is_none() || is_marked(Role::Total, key) {
                all[table.id].added_totals.insert(key);
            }
            let is_used = total.prominence != Prominence::Quiet
                || all[table.id].added_totals.contains(key)
                || users.clone().any(|users| self.writes(users.place));
            written.extend(total.formula.as_ref().filter(|_| is_used));
        }
        if self.policy.has_pages {
            written.extend(results.runs_of_blocks().flatten().flat_map(Block::formulas));
        }
        written.into_iter().for_each(|formula| self.follow(tables, all, formula));
        let marked = reading
            .inputs
            .columns
            .iter()
            .map(|column| column.values.field.key)
            .filter(|key| is_marked(Role::Cleaned, key));
        all[table.id].cleaned.extend(marked);
    }

    /// Whether a formula of the user's for this result would follow every edit, as far as its declaration tells.
    fn reads_sound(&self, tables: &[Table], all: &[Needs], formula: &Formula, seen: &mut HashSet<Variable>) -> bool {
        formula.variables().all(|variable| {
            let Some((table, meaning)) = Meaning::of(variable, tables).filter(|_| seen.insert(variable.field())) else {
                return true;
            };
            let (key, needs) = (variable.key, &all[table.id]);
            match meaning {
                Meaning::Input(_) => true,
                Meaning::Parameter(parameter) => {
                    own_cell(parameter).is_some() || matches!(parameter.source, Source::Name(_))
                }
                Meaning::Result(_) if table.reading.users_column(key).is_some() => needs.sound_columns.contains(key),
                Meaning::Result(column) => {
                    column.formula.all().all(|formula| self.reads_sound(tables, all, formula, seen))
                }
                Meaning::Total(_)
                    if table.reading.workings.totals.iter().any(|users| users.meanings[0].field.key == key) =>
                {
                    needs.sound_totals.iter().any(|(sound, ..)| *sound == key)
                }
                Meaning::Total(total) => {
                    total.formula.iter().all(|formula| self.reads_sound(tables, all, formula, seen))
                }
            }
        })
    }

    /// Adds whatever a formula reads that cannot be spelt out in it.
    fn follow(&self, tables: &[Table], all: &mut [Needs], formula: &Formula) {
        for variable in formula.variables() {
            if let Some((table, meaning)) = Meaning::of(variable, tables)
                && all[table.id].followed.insert((variable.field(), variable.span == Span::All))
            {
                let inner = self.need(table, &mut all[table.id], meaning, variable.span);
                inner.into_iter().for_each(|formula| self.follow(tables, all, formula));
            }
        }
    }

    /// Returns the formulas that will be written or spelt out for it.
    fn need<'t>(&self, table: Table, needs: &mut Needs, meaning: Meaning<'t>, span: Span) -> Vec<&'t Formula> {
        match meaning {
            Meaning::Input(column) if self.needs_helper(table, column, span) => {
                needs.cleaned.insert(column.values.field.key);
            }
            Meaning::Result(ResultColumn { field, formula, .. }) if !needs.added_columns.contains(field.key) => {
                let users = table.reading.users_column(field.key).filter(|_| needs.sound_columns.contains(field.key));
                let serves = users.is_some_and(|users| {
                    span != Span::All || users.values.scale == Scale::SAME && self.has_clear_range(table, users, true)
                });
                if !serves {
                    needs.added_columns.extend((span == Span::All).then_some(field.key));
                    return formula.all().collect();
                }
            }
            Meaning::Total(Total { formula, .. }) => return formula.iter().collect(),
            _ => {}
        }
        Vec::new()
    }

    fn needs_helper(&self, table: Table, column: &Column, span: Span) -> bool {
        let values = &column.values;
        let is_choice = matches!(values.field.measure, Measure::Choice(_));
        let mut cleanings =
            values.cleaned.iter().filter(|(_, cleaning)| !self.is_filled_in_place(table.reading, values, cleaning));
        match span {
            _ if column.is_unsettled => span == Span::All,
            // A range skips text, so one typed number is enough. The formulas see for themselves a text that is none.
            _ if let Some(periods) = &column.periods => {
                let hides_fault = |refusal: &Refusal| refusal.content.number().is_some() || refusal.content.is_blank();
                let refused = values.all.iter().filter(|value| matches!(value, Value::Error(_))).count();
                cleanings.next().is_some()
                    || !periods.is_one_block()
                    || values.scale != Scale::SAME
                    || refused > column.refusals.len()
                    || column.refusals.iter().any(hides_fault)
            }
            Span::All if values.field.measure.is_numeric() => {
                let has_bad_cell = values.all.iter().any(|value| matches!(value, Value::Error(_)));
                cleanings.next().is_some()
                    || has_bad_cell
                    || values.scale != Scale::SAME
                    || !self.has_clear_range(table, column, false)
            }
            Span::This | Span::Item(_) if is_choice => {
                let is_merged = |(index, cleaning): (&usize, &Cleaning)| {
                    cleaning.source().row != table.reading.outline().rows[*index]
                };
                spellings(values).is_none() || cleanings.any(is_merged)
            }
            _ => cleanings.next().is_some(),
        }
    }

    /// Whether nothing stands between a column's items, such as a subtotal, that a range over them would take in.
    fn has_clear_range(&self, table: Table, column: &Column, may_hold_text: bool) -> bool {
        let (reading, Some(col)) = (table.reading, column.col) else { return true };
        let span = Area::column(col, reading.outline().rows[0], reading.outline().area.last.row);
        // A formula that gives an empty text is read without a value.
        let evaluator = formula::Evaluator::trusting(self.book);
        let is_text = |at| matches!(evaluator.value(Place { sheet: reading.outline().sheet, at }), Ok(Value::Text(_)));
        span.rows().count() == reading.count()
            || self.book.sheets[reading.outline().sheet].cells.within(span).all(|(at, cell)| {
                cell.is_blank() || reading.outline().rows.binary_search(&at.row).is_ok() || may_hold_text && is_text(at)
            })
    }
}

/// The user's own cell for a parameter. It serves for an option that says the same.
pub fn own_cell(parameter: &Parameter) -> Option<&Parameter> {
    let own = parameter
        .displaced
        .as_deref()
        .filter(|own| parameter.source == Source::Option && own.value() == parameter.value())
        .unwrap_or(parameter);
    matches!(own.source, Source::Cell(_)).then_some(own)
}
