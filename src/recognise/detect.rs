//! Decides whether a row starts one or more tables, of which kind, and over how many rows.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use super::events::Finder;
use super::field::{Field, Schema};
use super::header::Header;
use super::headings::{self, Heading};
use super::kind_by_values;
use super::labels::Label;
use super::period_runs::RecentRuns;
use super::probe::Probe;
use super::scan::{Scan, holds_figure};
use super::vocabulary::{Level, Sense};
use super::{advice, records};
use crate::sheet::{Area, At, MAX_COLUMNS, MAX_ROWS, Place};

/// After so many, the known words of a column are its values, and cost no more than any others.
const MOST_FAILURES: u32 = 20;
/// Fewer will do for words that stand as values do: under others, with no figure under them.
const MOST_FAILURES_AS_A_VALUE: u32 = 2;

/// How many times in a row a name has started no table, and how many of those it stood as a value.
type Failures = (u32, u32);

/// What one row turned out to be.
#[derive(Default)]
pub struct Detected {
    /// Each with another kind that fits as well, if there is one.
    pub tables: Vec<(Header, Option<&'static Schema>)>,
    /// Headers that make a table if a link joins them to another.
    pub linkable: Vec<Header>,
    /// The closest thing to a table, where there is none.
    pub near_miss: Option<Header>,
}

pub struct Detector<'a> {
    pub scan: &'a Scan<'a>,
    pub sheet: usize,
    /// Parameters that defined names, or sheets with no table, give to every table.
    pub shared: &'a [Sense],
    runs: RecentRuns,
    /// By column and field.
    failures: RefCell<HashMap<(u32, &'static str), Failures>>,
}

impl<'a> Detector<'a> {
    pub fn new(scan: &'a Scan<'a>, sheet: usize, shared: &'a [Sense]) -> Self {
        Self { scan, sheet, shared, runs: RecentRuns::default(), failures: RefCell::default() }
    }

    /// Looks at the cells of `strip`, one row high. `ceiling` is the first row that no table above has taken.
    pub fn detect(&self, strip: Area, ceiling: u32) -> Detected {
        let named: Vec<_> = self.named_cells(strip).collect();
        let is_value = |(at, _): &&(At, &Field)| {
            at.row.checked_sub(1).is_some_and(|above| !self.scan.grid(self.sheet).row(above).is_empty())
                && !self.scan.grid(self.sheet).get(At::new(at.row + 1, at.col)).is_some_and(holds_figure)
        };
        let key = |(at, field): &(At, &'static Field)| (at.col, field.key);
        let is_worn = |cell: &(At, &'static Field)| {
            let (all, as_value) = self.failures.borrow().get(&key(cell)).copied().unwrap_or_default();
            all >= MOST_FAILURES || as_value >= MOST_FAILURES_AS_A_VALUE && is_value(&cell)
        };
        if named.iter().all(is_worn) {
            return Detected::default();
        }
        let detected = self.try_windows(strip, ceiling);
        let mut failures = self.failures.borrow_mut();
        for cell in &named {
            let (all, as_value) = failures.entry(key(cell)).or_default();
            (*all, *as_value) =
                if detected.tables.is_empty() { (*all + 1, *as_value + u32::from(is_value(&cell))) } else { (0, 0) };
        }
        detected
    }

    /// The row above is filled in the same columns, so this one is no header.
    fn follows_its_like(&self, area: Area) -> bool {
        let filled = |row: u32| {
            let cells =
                self.scan.grid(self.sheet).within(Area::new(At::new(row, area.first.col), At::new(row, area.last.col)));
            cells.filter(|(_, cell)| !cell.is_blank()).map(|(at, cell)| (at.col, holds_figure(cell)))
        };
        area.first.row.checked_sub(1).is_some_and(|above| {
            filled(above).eq(filled(area.first.row)) && filled(above).eq(filled(area.last.row + 1))
        })
    }

    fn try_windows(&self, strip: Area, ceiling: u32) -> Detected {
        let (mut detected, row) = (Detected::default(), strip.first.row);
        let labels = OnceCell::new();
        let labelled = |field: &'static Field| {
            let senses = labels.get_or_init(|| self.labels_near(strip, ceiling));
            senses.iter().chain(self.shared).filter(|sense| sense.field == field).map(|sense| sense.level).max()
        };
        let total = |tables: &[(Header, _)]| tables.iter().map(|(header, _)| header.score).sum::<u32>();
        // The shortest header that says the most wins. Those that start lower see past a title made of our words.
        for (offset, height) in [(0, 1), (1, 1), (0, 2), (-1, 2), (1, 2), (0, 3), (-1, 3), (0, 4)] {
            let Some(top) = row.checked_add_signed(offset).filter(|top| *top >= ceiling) else { continue };
            let window = Area::new(At::new(top, strip.first.col), At::new(top + height - 1, strip.last.col));
            let is_used =
                |row: u32| self.scan.grid(self.sheet).row(row).iter().any(|cell| strip.columns().contains(&cell.col));
            if !window.rows().all(is_used) {
                continue;
            }
            let tables = self.tables_in(window, &labelled, &mut detected);
            if total(&tables) > total(&detected.tables) {
                detected.tables = tables;
            }
        }
        if detected.tables.iter().all(|(header, _)| header.area.first.row > row) {
            detected.tables.clear();
        }
        detected
    }

    /// Each with a field that it may name.
    fn named_cells(&self, strip: Area) -> impl Iterator<Item = (At, &'static Field)> {
        self.scan.grid(self.sheet).within(strip).filter_map(|(at, cell)| {
            Some((at, self.scan.senses(cell.value.text()?, Place { sheet: self.sheet, at }).first()?.field))
        })
    }

    /// The parameters labelled just above a header, and those below it when no other table follows.
    fn labels_near(&self, strip: Area, ceiling: u32) -> Vec<Sense> {
        let grid = self.scan.grid(self.sheet);
        let row = strip.first.row;
        let is_header = |row: u32| {
            let line = Area::new(At::new(row, strip.first.col), At::new(row, strip.last.col));
            !grid.within(line).any(|(_, cell)| holds_figure(cell)) && self.named_cells(line).count() > 1
        };
        let mut rows: Vec<u32> = grid.rows(ceiling..=row).rev().take(60).map(|(row, _)| row).collect();
        let below = || grid.rows(row + 1..=MAX_ROWS).map(|(row, _)| row);
        if !below().skip(2).take(200).any(is_header) {
            rows.extend(below().take(30).chain(below().rev().take(30)));
        }
        let cells = rows.into_iter().flat_map(|row| grid.row(row).iter().map(move |cell| At::new(row, cell.col)));
        let labels = cells.filter_map(|at| Label::read(self.scan, self.sheet, at));
        labels
            .filter(|label| label.has_figure && !label.is_column_heading && !records::is_in_a_table(self.scan, label))
            .flat_map(|label| label.senses)
            .collect()
    }

    fn tables_in(
        &self,
        window: Area,
        labelled: &dyn Fn(&'static Field) -> Option<Level>,
        detected: &mut Detected,
    ) -> Vec<(Header, Option<&'static Schema>)> {
        let headings = headings::within(self.scan, &self.runs, self.sheet, window);
        let mut runs: Vec<&[Heading]> = headings.chunk_by(|left, right| left.col + 1 == right.col).collect();
        runs.retain(|run| !run.iter().any(|heading| heading.has_figure && !heading.senses.is_empty()));
        let is_table = |run: &[Heading]| self.best(run, window, labelled, &mut Detected::default()).is_some();
        let mut groups: Vec<Vec<Heading>> = Vec::new();
        for run in runs.into_iter().flat_map(|run| split_at_repeats(run, &is_table)) {
            match groups.last_mut() {
                Some(group) if self.continues(group, run, window, &is_table) => group.extend_from_slice(run),
                _ => groups.push(run.to_vec()),
            }
        }
        groups.iter().filter_map(|group| self.best(group, window, labelled, detected)).collect()
    }

    /// Whether the columns after a gap belong to the table before it, rather than to a table or a block of their own.
    fn continues(
        &self,
        group: &[Heading],
        run: &[Heading],
        window: Area,
        is_table: &dyn Fn(&[Heading]) -> bool,
    ) -> bool {
        let is_block = |headings: &[Heading], others: &[Heading]| {
            let depth = |headings: &[Heading]| {
                let probe = Probe::under(self.scan, self.sheet, span(headings, window));
                headings.iter().map(|heading| probe.filled(heading.col)).max().unwrap_or(0)
            };
            let labelled = |heading: &Heading| heading.has_figure || heading.text.ends_with([':', '=']);
            let only_labels = headings.iter().all(|heading| heading.senses.is_empty() || self.names_parameter(heading));
            headings.iter().any(labelled) && only_labels
                || only_labels && headings.iter().any(|h| !h.senses.is_empty()) && 2 * depth(headings) < depth(others)
                || headings.iter().all(|heading| heading.senses.is_empty()) && 2 * depth(headings) < depth(others)
        };
        let gap = run[0].col - group.last().map_or(0, |heading| heading.col) - 1;
        let repeats =
            run.iter().any(|heading| !heading.senses.is_empty() && group.iter().any(|h| h.text == heading.text));
        let apart = is_table(group) && (repeats || is_table(run)) || repeats && is_table(run);
        gap <= 6 && !apart && !is_block(run, group) && !is_block(group, run)
    }

    fn names_parameter(&self, heading: &Heading) -> bool {
        let schemas = &self.scan.vocabulary.schemas;
        heading.senses.iter().any(|sense| schemas.iter().any(|schema| schema.parameters.contains(&sense.field)))
    }

    /// Names and numbers alone would bring any list near to every kind. They count for the default one.
    fn is_near(&self, header: &Header) -> bool {
        let (is_asked, is_log, has_needed, _) = header.likelihood;
        has_needed || is_log || !header.inputs.is_empty() && (is_asked || header.schema.is_default)
    }

    /// The first row of words with figures under it, as the kind asked for, or its likeliest one, would read it.
    pub fn any_header(&self) -> Option<Header> {
        let grid = self.scan.grid(self.sheet);
        let (row, _) = grid.rows(0..=MAX_ROWS).take(100).find(|(row, cells)| {
            let is_words =
                cells.len() > 1 && cells.iter().all(|cell| cell.value.text().is_some() && !holds_figure(cell));
            is_words && grid.row(row + 1).iter().any(holds_figure)
        })?;
        let window = Area::new(At::new(row, 0), At::new(row, MAX_COLUMNS - 1));
        let headings = headings::within(self.scan, &self.runs, self.sheet, window);
        let area = span(&headings, window);
        let probe = Probe::under(self.scan, self.sheet, area);
        let read = |schema: &&'static Schema| {
            let header = Header::read(schema, schema.needs, &headings, area, &probe, &|_| None);
            Header { likelihood: advice::likelihood(self.scan, &header, &probe), ..header }
        };
        let kinds = self
            .scan
            .vocabulary
            .schemas
            .iter()
            .filter(|schema| !schema.needs.is_empty() && !schema.is_last_resort)
            .rev();
        kinds.map(read).max_by_key(|header| (header.likelihood.0, header.likelihood.1, header.schema.is_default))
    }

    fn keep_likeliest(&self, misses: Vec<Header>, probe: &Probe, detected: &mut Detected) {
        for mut header in misses {
            header.likelihood = advice::likelihood(self.scan, &header, probe);
            if self.is_near(&header)
                && detected.near_miss.as_ref().is_none_or(|best| header.likelihood > best.likelihood)
            {
                detected.near_miss = Some(header);
            }
        }
    }

    /// The kind that fits `headings` best.
    fn best(
        &self,
        headings: &[Heading],
        window: Area,
        labelled: &dyn Fn(&'static Field) -> Option<Level>,
        detected: &mut Detected,
    ) -> Option<(Header, Option<&'static Schema>)> {
        if headings.iter().all(|heading| heading.senses.is_empty()) {
            return None;
        }
        let area = span(headings, window);
        let probe = Probe::under(self.scan, self.sheet, area);
        let (mut fitting, mut misses) = (Vec::<Header>::new(), Vec::new());
        let schemas = || self.scan.vocabulary.schemas.iter().copied();
        let finder = schemas().find_map(|schema| Finder::new(self.scan, &probe, schema.events?, headings, area));
        let (last_resorts, usual): (Vec<_>, Vec<_>) =
            schemas().filter(|schema| !schema.needs.is_empty()).partition(|schema| schema.is_last_resort);
        let mut try_kind = |schema: &'static Schema, fitting: &mut Vec<Header>| {
            let asked = self.scan.hints.kind.as_deref() == Some(schema.kind);
            // A kind that was asked for gets its table, and then says which labelled cell it lacks.
            let waived =
                |field: &'static Field| labelled(field).or((!schema.inputs.contains(&field)).then_some(Level::Weak));
            let read = |headings: &[Heading]| {
                Header::read(schema, schema.needs, headings, area, &probe, if asked { &waived } else { labelled })
            };
            let mut header = match finder.as_ref().zip(schema.events) {
                Some((finder, roles)) => {
                    let mut header = read(&finder.sensed(headings));
                    finder.mark_rivals(&mut header);
                    Header {
                        excluded: header.excluded && !kind_by_values::outweighs_exclusion(self.scan, &header, roles),
                        ..header
                    }
                }
                None => read(headings),
            };
            header.score += if asked { 1000 } else { 0 };
            let is_passed_over =
                || !fitting.is_empty() || !header.is_table(&probe) || !asked && !header.is_plain(self.scan, &probe);
            let may_be_a_log = schema.events.is_some() && header.is_table(&probe);
            if header.excluded && !asked && !may_be_a_log || schema.is_last_resort && is_passed_over() {
                return;
            }
            if header.is_table(&probe) {
                fitting.push(header);
            } else if !header.inputs.is_empty() || asked {
                misses.push(header);
            }
        };
        usual.into_iter().for_each(|schema| try_kind(schema, &mut fitting));
        let has_period = |log: &Header| {
            log.schema.parameters.iter().any(|field| log.schema.is_needed(field.key) && labelled(field).is_some())
        };
        kind_by_values::weed(self.scan, &probe, finder.as_ref(), &has_period, &mut fitting);
        last_resorts.into_iter().for_each(|schema| try_kind(schema, &mut fitting));
        let is_record = || headings.iter().any(|heading| heading.has_figure) || self.follows_its_like(area);
        let is_wanted =
            fitting.iter().all(|header| self.scan.hints.kind.as_ref().is_some_and(|kind| kind != header.schema.kind));
        if is_wanted && !is_record() {
            self.keep_likeliest(misses, &probe, detected);
        }
        for schema in schemas().filter(|schema| !schema.needs_if_linked.is_empty()) {
            let header = Header::read(schema, schema.needs_if_linked, headings, area, &probe, labelled);
            if header.is_table(&probe) {
                detected.linkable.push(header);
            }
        }
        fitting.sort_by_key(|header| std::cmp::Reverse(header.score));
        let gives_way = |best: &Header, next: &Header| best.is_vaguer_than(next, self.scan) || best.is_outdone_by(next);
        if fitting.len() > 1 && self.scan.hints.kind.is_none() && gives_way(&fitting[0], &fitting[1]) {
            fitting.swap(0, 1);
            if fitting[1].is_outdone_by(&fitting[0]) {
                fitting.remove(1);
            }
        }
        let mut fitting = fitting.into_iter();
        let best = fitting.next()?;
        let tied = fitting.next().filter(|next| next.score >= best.score && next.schema.kind != best.schema.kind);
        Some((best, tied.map(|header| header.schema)))
    }
}

fn span(headings: &[Heading], window: Area) -> Area {
    let col = |heading: Option<&Heading>| heading.map_or(window.first.col, |heading| heading.col);
    Area::new(At::new(window.first.row, col(headings.first())), At::new(window.last.row, col(headings.last())))
}

/// Tables that touch are told apart by their first heading coming round again.
fn split_at_repeats<'a>(mut run: &'a [Heading], is_table: &dyn Fn(&[Heading]) -> bool) -> Vec<&'a [Heading]> {
    let mut pieces = Vec::new();
    while let Some(cut) = (2..run.len()).find(|&cut| run[cut].text == run[0].text) {
        let (left, right) = run.split_at(cut);
        if !is_table(left) || !is_table(right) {
            break;
        }
        pieces.push(left);
        run = right;
    }
    pieces.push(run);
    pieces
}
