//! Gives each heading its field under one kind of table, and says whether that makes a table.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::field::{Field, Measure, NAME, Schema};
use super::headings::Heading;
use super::period_runs::Periods;
use super::probe::Probe;
use super::scan::{Scan, holds_figure, plain_text};
use super::units::Unit;
use super::vocabulary::{Level, Sense, unit_of};
use crate::sheet::{Area, At, Place};

/// A column, and what it is read as.
#[derive(Clone, Debug)]
pub struct HeaderColumn {
    pub col: u32,
    pub text: String,
    pub sense: Sense,
    /// Other columns with as good a claim.
    pub rivals: Vec<HeaderColumn>,
    /// For a field that spans columns. `col` is the first.
    pub periods: Option<Periods>,
}

impl HeaderColumn {
    pub fn new(col: u32, text: &str, sense: Sense) -> Self {
        Self { col, text: text.to_owned(), sense, rivals: Vec::new(), periods: None }
    }

    pub fn cols(&self) -> &[u32] {
        self.periods.as_ref().map_or(std::slice::from_ref(&self.col), |periods| &periods.cols)
    }
}

#[derive(Clone, Debug)]
pub struct Header {
    pub schema: &'static Schema,
    pub sheet: usize,
    pub area: Area,
    pub inputs: Vec<HeaderColumn>,
    pub results: Vec<HeaderColumn>,
    pub unread: Vec<Heading>,
    /// What it would need to be a table.
    pub lacks: Vec<&'static Field>,
    /// A column shows that it is another kind.
    pub excluded: bool,
    pub score: u32,
    /// For one that lacks something, how it ranks among the kinds that it could be.
    pub likelihood: (bool, bool, bool, u32),
}

fn sense_of(heading: &Heading, field: &Field) -> Option<Sense> {
    heading.senses.iter().find(|sense| sense.field == field).copied()
}

/// A run of periods outweighs the heading of their group, taken alone for one column.
const RUN_WEIGHT: u32 = 8;

fn weight(sense: Sense) -> u32 {
    let sureness = match sense.level {
        Level::Loose => 1,
        Level::Weak => 2,
        Level::Strong | Level::Mapped => 4,
    };
    2 * sureness + u32::from(sense.unit.is_some())
}

impl Header {
    /// `labelled` tells how surely a labelled cell nearby names a parameter.
    pub fn read(
        schema: &'static Schema,
        needs: &[&str],
        headings: &[Heading],
        area: Area,
        probe: &Probe,
        labelled: &dyn Fn(&'static Field) -> Option<Level>,
    ) -> Self {
        let mut header = Self {
            schema,
            sheet: probe.sheet,
            area,
            inputs: Vec::new(),
            results: Vec::new(),
            unread: headings.to_vec(),
            lacks: Vec::new(),
            excluded: false,
            score: 0,
            likelihood: Default::default(),
        };
        let firmly_named = |field: &Field| {
            headings.iter().any(|heading| sense_of(heading, field).is_some_and(|sense| sense.level >= Level::Strong))
        };
        let has_values = |key: &&str| {
            let is_it = |sense: &Sense| {
                sense.level >= Level::Strong && sense.field.key == *key && schema.inputs.contains(&sense.field)
            };
            headings.iter().any(|heading| heading.senses.iter().any(is_it) && probe.is_filled(heading.col))
        };
        let (spanning, mut wanted): (Vec<&Field>, Vec<&Field>) = schema
            .inputs
            .iter()
            .filter(|field| !field.unless.iter().any(has_values))
            .partition(|field| field.spans_periods);
        for field in spanning {
            // A guess at periods gives way to a column that surely does their job.
            let has_stand_in = wanted.iter().any(|other| {
                other.unless.contains(&field.key) && schema.is_needed(other.key) && has_values(&other.key)
            });
            header.take_run(field, if has_stand_in { Level::Strong } else { Level::Loose });
        }
        let senses: Vec<&Sense> = headings.iter().flat_map(|heading| &*heading.senses).collect();
        let is_claimed = |field: &Field, level| senses.iter().any(|sense| sense.field == field && sense.level == level);
        let is_named = |field: &Field| senses.iter().any(|sense| sense.field == field);
        wanted.retain(|field| is_named(field) && !field.unless.iter().any(|key| header.input(key).is_some()));
        let results = || schema.results.iter().filter(|field| is_named(field));
        for field in wanted.iter().filter(|field| !field.only_beside.is_empty()) {
            header.take_companion(field, probe, labelled);
        }
        for level in [Level::Mapped, Level::Strong, Level::Weak, Level::Loose] {
            for field in wanted.iter().filter(|field| field.only_beside.is_empty() && is_claimed(field, level)) {
                header.take_input(field, level, probe);
            }
            // A weak name of an input beats a result's name: alone, "Cost" is the unit price.
            let levels: &[Level] = match level {
                Level::Mapped => &[Level::Mapped],
                Level::Weak => &[Level::Strong, Level::Weak],
                _ => &[],
            };
            for (&level, field) in levels.iter().flat_map(|level| results().map(move |field| (level, field))) {
                header.take_result(field, level, probe);
            }
        }
        header.excluded = schema.excludes.iter().any(|field| firmly_named(field));
        header.score = header
            .inputs
            .iter()
            .filter(|headed| !headed.sense.field.is_incidental)
            .map(|headed| weight(headed.sense) + if headed.periods.is_some() { RUN_WEIGHT } else { 0 })
            .sum::<u32>()
            + header
                .results
                .iter()
                .filter(|headed| !headed.sense.field.is_incidental)
                .map(|headed| weight(headed.sense) / 2)
                .sum::<u32>();
        header.weigh_needs(needs, labelled);
        header
    }

    /// The cell that stands for an item's row in a question or an answer.
    pub fn row_place(&self, row: u32) -> Place {
        Place::new(self.sheet, row, self.input(NAME).map_or(self.area.first.col, |names| names.col))
    }

    /// The lowest cell of a column's heading that holds words.
    pub fn heading_place(&self, scan: &Scan, col: u32) -> Place {
        let row = self.area.rows().rev().find(|&row| scan.words(self.sheet, At::new(row, col)).is_some());
        Place::new(self.sheet, row.unwrap_or(self.area.last.row), col)
    }

    /// It needs a column whose heading is a common word, such as "Duration", and leaves out one that `other` needs.
    pub fn is_vaguer_than(&self, other: &Self, scan: &Scan) -> bool {
        let is_vague = |headed: &HeaderColumn| {
            let keys: HashSet<_> = scan.vocabulary.senses(&headed.text).iter().map(|sense| sense.field.key).collect();
            headed.sense.level == Level::Weak && headed.sense.field.key != NAME && keys.len() > 2
        };
        let (own, others) = (self.needed(), other.needed());
        own.iter().any(is_vague)
            && !others.iter().any(is_vague)
            && others
                .iter()
                .any(|headed| self.inputs.iter().all(|own| own.col != headed.col || own.sense.field.is_incidental))
    }

    /// It is the default kind by a guess or a labelled cell, and `other` reads all its columns and more.
    pub fn is_outdone_by(&self, other: &Self) -> bool {
        let reads =
            |headed: &HeaderColumn| other.inputs.iter().find(|own| own.col == headed.col).map(|own| own.sense.level);
        let is_guess =
            |headed: &HeaderColumn| headed.sense.level == Level::Loose && reads(headed) >= Some(Level::Strong);
        self.schema.is_default
            && self.inputs.iter().all(|headed| reads(headed).is_some())
            && (other.results.len() > self.results.len() || self.inputs.iter().any(is_guess))
    }

    /// Its columns that some need of its kind names.
    pub fn needed(&self) -> Vec<HeaderColumn> {
        self.inputs.iter().filter(|headed| self.schema.is_needed(headed.sense.field.key)).cloned().collect()
    }

    pub fn input(&self, key: &str) -> Option<&HeaderColumn> {
        self.inputs.iter().find(|headed| headed.sense.field.key == key)
    }

    fn claims(&self, field: &'static Field, level: Level, probe: &Probe, is_result: bool) -> Vec<HeaderColumn> {
        let claim = |heading: &Heading| {
            let sense = sense_of(heading, field).filter(|sense| sense.level == level && !sense.lacks_period())?;
            let headed = || HeaderColumn::new(heading.col, &heading.text, sense);
            probe.may_hold(sense, heading.col, is_result).then(headed)
        };
        self.unread.iter().filter_map(claim).collect()
    }

    fn take_run(&mut self, field: &Field, least: Level) {
        let starts = self
            .unread
            .iter()
            .filter_map(|heading| heading.run.as_ref().filter(|run| run.periods.cols[0] == heading.col));
        let runs: Vec<_> = starts.filter(|run| run.sense.field == field && run.sense.level >= least).collect();
        let best = runs.iter().map(|run| run.sense.level).max();
        let mut claims = runs.iter().filter(|run| Some(run.sense.level) == best).map(|run| HeaderColumn {
            periods: Some(run.periods.clone()),
            ..HeaderColumn::new(run.periods.cols[0], &run.text, run.sense)
        });
        let Some(first) = claims.next() else { return };
        let rivals = claims.collect();
        // No period is anything else, whatever the heading of its group.
        self.unread.retain(|heading| heading.run.as_ref().is_none_or(|run| Some(run.sense.level) != best));
        self.unread.iter_mut().filter(|heading| heading.run.is_some()).for_each(|heading| heading.senses = [].into());
        self.inputs.push(HeaderColumn { rivals, ..first });
    }

    fn take_companion(
        &mut self,
        field: &'static Field,
        probe: &Probe,
        labelled: &dyn Fn(&'static Field) -> Option<Level>,
    ) {
        let has_its_own = |key: &&str, claim: &HeaderColumn| {
            let names_it = |heading: &Heading| heading.senses.iter().any(|sense| sense.field.key == *key);
            self.unread.iter().any(|heading| heading.col != claim.col && names_it(heading))
                || self.schema.parameters.iter().any(|other| other.key == *key && labelled(other).is_some())
        };
        let mut claims = [Level::Mapped, Level::Strong, Level::Weak]
            .into_iter()
            .flat_map(|level| self.claims(field, level, probe, false));
        let stands = |claim: &HeaderColumn| {
            claim.sense.level == Level::Mapped || field.only_beside.iter().all(|key| has_its_own(key, claim))
        };
        if let Some(claim) = claims.find(stands) {
            self.unread.retain(|heading| heading.col != claim.col);
            self.inputs.push(claim);
        }
    }

    fn take_input(&mut self, field: &'static Field, level: Level, probe: &Probe) {
        if self.input(field.key).is_some() {
            return;
        }
        let names_result = |headed: &HeaderColumn| {
            let mut senses =
                self.unread.iter().filter(|heading| heading.col == headed.col).flat_map(|h| h.senses.iter());
            senses.any(|sense| sense.level > Level::Loose && self.schema.results.contains(&sense.field))
        };
        let mut claims = self.claims(field, level, probe, false);
        claims.retain(|headed| probe.is_filled(headed.col) || level == Level::Mapped || !names_result(headed));
        // Formulas under "Cost" are the cost of the line, not the price.
        let is_computed = |headed: &HeaderColumn| probe.cells(headed.col).all(|cell| cell.formula.is_some());
        claims.retain(|headed| {
            field.measure != Measure::Money || level >= Level::Strong || !names_result(headed) || !is_computed(headed)
        });
        // Of a tag and a type of machine, the tag tells machines apart.
        if field.key == NAME && !field.optional && claims.len() > 1 {
            claims.sort_by_key(|headed| {
                Reverse(probe.cells(headed.col).map(|cell| plain_text(&cell.value)).collect::<HashSet<_>>().len())
            });
        }
        let preferences: [&dyn Fn(&HeaderColumn) -> bool; 4] = [
            &|headed| probe.is_filled(headed.col),
            // "Spares" over their names is not their stock, beside a column that is.
            &|headed| probe.has_suiting(field, headed.col),
            &|headed| !names_result(headed),
            // Beside "n", a capital "N" is another quantity.
            &|headed| field.heading.en.len() > 1 || headed.text == field.heading.en,
        ];
        for preferred in preferences {
            if claims.len() > 1 && claims.iter().any(preferred) {
                claims.retain(preferred);
            }
        }
        // A second "Time" column goes with the second date.
        if field.key == NAME || field.measure == Measure::TimeOfDay && level == Level::Weak {
            claims.truncate(1);
        }
        self.unread.retain(|heading| !claims.iter().any(|headed| headed.col == heading.col));
        if !claims.is_empty() {
            let first = claims.remove(0);
            self.inputs.push(HeaderColumn { rivals: claims, ..first });
        }
    }

    fn take_result(&mut self, field: &'static Field, level: Level, probe: &Probe) {
        let free = !self.results.iter().any(|headed| headed.sense.field == field);
        // Alone, “Effective TAT” is the TAT.
        let is_wanted_input = |headed: &HeaderColumn| {
            let senses = self
                .unread
                .iter()
                .filter(|heading| heading.col == headed.col)
                .flat_map(|heading| heading.senses.iter());
            let mut keys =
                senses.filter(|sense| self.schema.inputs.contains(&sense.field)).map(|sense| sense.field.key);
            // Typed beside a stock, “Recommended spares” is another stock.
            let is_typed = || probe.cells(headed.col).all(|cell| cell.formula.is_none());
            let is_scenario = |key: &str| self.schema.scenarios.is_some_and(|field| field.key == key) && is_typed();
            field.is_incidental
                && keys.any(|key| self.schema.is_needed(key) && self.input(key).is_none() || is_scenario(key))
        };
        if let Some(headed) =
            self.claims(field, level, probe, true).into_iter().next().filter(|headed| free && !is_wanted_input(headed))
        {
            self.unread.retain(|heading| heading.col != headed.col);
            self.results.push(headed);
        }
    }

    /// Whether a kind of last resort may take it: nothing in it could be what the default kind would need.
    pub fn is_plain(&self, scan: &Scan, probe: &Probe) -> bool {
        let default = || scan.vocabulary.schemas.iter().filter(|schema| schema.is_default);
        let is_telling = |sense: &Sense| {
            sense.field.measure != Measure::Money && default().any(|schema| schema.inputs.contains(&sense.field))
        };
        let mut figures = self.unread.iter().filter(|heading| probe.cells(heading.col).any(holds_figure));
        let is_timed = |text: &str| matches!(unit_of(text), Some(Unit::Time(_)));
        !figures.any(|heading| !self.has_rates() || is_timed(&heading.text) || heading.senses.iter().any(is_telling))
    }

    pub fn has_rates(&self) -> bool {
        self.inputs.iter().any(|headed| headed.sense.inverse)
    }

    fn weigh_needs(&mut self, needs: &[&str], labelled: &dyn Fn(&'static Field) -> Option<Level>) {
        let mut best: Option<(Vec<&'static Field>, u32)> = None;
        for set in needs {
            let (mut lacks, mut bonus, mut columns) = (Vec::new(), 0, 0);
            for need in set.split(' ') {
                let key = need.trim_matches(['!', '+']);
                let least = if need.ends_with('!') { Level::Strong } else { Level::Loose };
                let parameter = self.schema.parameters.iter().find(|field| field.key == key);
                if self.input(key).is_some_and(|headed| headed.sense.level >= least) {
                    columns += 1;
                } else if let Some(level) = parameter
                    .filter(|_| !self.inputs.is_empty())
                    .and_then(|field| labelled(field))
                    .filter(|level| *level >= least)
                {
                    bonus += if level >= Level::Strong { 6 } else { 0 };
                } else {
                    lacks.extend(self.schema.fields().find(|field| field.key == key));
                }
            }
            let better = |(fewest, most): &(Vec<_>, u32)| (lacks.len(), *most) < (fewest.len(), bonus);
            if (columns > 0 || !lacks.is_empty()) && best.as_ref().is_none_or(better) {
                best = Some((lacks, bonus));
            }
        }
        let (lacks, bonus) = best.unwrap_or_default();
        self.lacks = lacks;
        self.score += bonus;
    }

    /// It has all that its kind needs, with at least one value under it.
    pub fn is_table(&self, probe: &Probe) -> bool {
        let mut needed = self.inputs.iter().filter(|headed| self.schema.is_needed(headed.sense.field.key));
        let telling = |field: &Field| field.measure != Measure::Text || field.sniff.is_some();
        let sums_up = |headed: &HeaderColumn| {
            probe
                .cells(headed.col)
                .next()
                .and_then(|cell| cell.formula.as_deref())
                .is_some_and(|text| text.contains("SUMIF"))
        };
        self.lacks.is_empty()
            && self.inputs.iter().any(|headed| headed.sense.level > Level::Loose)
            && !(self.schema.events.is_some() && needed.clone().any(sums_up))
            && needed.any(|headed| {
                telling(headed.sense.field)
                    && headed.cols().iter().any(|&col| probe.has_suiting(headed.sense.field, col))
            })
    }
}
