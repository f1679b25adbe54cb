//! Finds the cells that hold a table's totals, or wait for them.

use super::body::TotalRow;
use super::field::{Field, Measure};
use super::labels::{Label, Position};
use super::layout::Layout;
use super::reading::{Reading, Scenario, UsersTotal};
use super::scale::Scale;
use super::scan::{Scan, holds_figure};
use super::summing::Summing;
use super::values::{Context, Raw, Values};
use super::vocabulary::{Level, Sense};
use super::zones;
use crate::sheet::{Area, At, MAX_ROWS, Place};

/// How many of the total rows above one have a bearing on it.
const NEAR_TOTALS: usize = 16;

pub struct TotalReader<'a> {
    pub scan: &'a Scan<'a>,
    pub tables: &'a [Layout],
    pub layout: &'a Layout,
    pub labels: &'a [Label],
    /// That of the table, or of its first scenario.
    pub index: usize,
    pub context: Context,
}

impl TotalReader<'_> {
    pub fn read_into(&self, reading: &mut Reading) {
        let mut rows = self.layout.body.total_rows.clone();
        for &field in reading.outline.schema.totals {
            let is_named = |label: &&Label| {
                label.place.sheet == reading.outline.sheet && self.meaning(label, reading) == Some(field)
            };
            let owned = zones::owners(
                self.scan,
                self.tables,
                reading.outline.sheet,
                field,
                self.labels.iter().filter(is_named).collect(),
            );
            for (label, _) in owned.into_iter().filter(|(_, owner)| *owner == Some(self.index)) {
                let (Some(at), Some(sense)) = (self.cell_of(label, field, reading), label.sense(field)) else {
                    continue;
                };
                let column = self.column(field).filter(|(col, _)| *col == at.col);
                let sense = Sense { unit: sense.unit.or(column.and_then(|(_, sense)| sense.unit)), ..sense };
                self.hold(reading, at, &[sense], None);
                // In the classic layout, the total cost stands on the row of the risk, with no label of its own.
                if column.is_some()
                    && at.row > reading.outline.area.last.row
                    && !rows.iter().any(|total| total.row == at.row)
                {
                    rows.push(TotalRow {
                        row: at.row,
                        after: reading.count(),
                        summing: Summing::Total,
                        is_labelled: false,
                        unit: None,
                    });
                }
            }
        }
        self.read_elsewhere(reading);
        rows.sort_by_key(|total| total.row);
        for (position, total) in rows.iter().enumerate() {
            self.read_row(reading, *total, &rows[position.saturating_sub(NEAR_TOTALS)..position]);
        }
    }

    fn read_elsewhere(&self, reading: &mut Reading) {
        for label in self.labels.iter().filter(|label| zones::is_free(self.tables, label.place.sheet)) {
            let (place, Some(field)) = (label.value_place(), self.meaning(label, reading)) else { continue };
            let read = self.scan.sources([place]);
            let is_read = |table: &Layout, area: Area| {
                read.iter().any(|(sheet, read)| *sheet == table.header.sheet && read.overlaps(area))
            };
            let own =
                self.layout.scenario.as_ref().map_or(self.layout.area(), |own| Area::column(own.col, 0, MAX_ROWS - 1));
            let is_alone = self.tables.iter().enumerate().all(|(index, table)| {
                index == self.index
                    || self.layout.links.iter().any(|(_, linked)| *linked == index)
                    || !is_read(table, table.area())
            });
            if let Some(sense) = label.sense(field).filter(|_| is_read(self.layout, own) && is_alone) {
                let values = Values::read(
                    self.scan,
                    sense,
                    &[Raw::shown(self.scan, place)],
                    Context { unchecked: true, ..self.context },
                );
                reading.workings.elsewhere.push(UsersTotal { place, meanings: vec![values], section: None });
            }
        }
    }

    /// The total that a label names most surely, unless it names a parameter as surely.
    fn meaning(&self, label: &Label, reading: &Reading) -> Option<&'static Field> {
        let best = |fields: &[&'static Field]| {
            fields.iter().rev().filter_map(|field| label.sense(field)).max_by_key(|sense| sense.level)
        };
        let total = best(reading.outline.schema.totals)?;
        best(reading.outline.schema.parameters)
            .is_none_or(|parameter| parameter.level < total.level)
            .then_some(total.field)
    }

    /// The columns that a total may stand under, its own first.
    fn columns(&self, field: &Field) -> impl Iterator<Item = (u32, Sense)> {
        let header = &self.layout.header;
        let of_key =
            |key: &str| header.results.iter().chain(&header.inputs).find(|headed| headed.sense.field.key == key);
        [field.under]
            .into_iter()
            .chain(field.also_under.iter().copied())
            .filter_map(of_key)
            .map(|headed| (headed.col, headed.sense))
    }

    fn column(&self, field: &Field) -> Option<(u32, Sense)> {
        self.columns(field).next()
    }

    /// Of the figures after a label, the one in a scenario's own columns.
    fn of_scenario(&self, label: &Label, field: &Field, own: &Scenario) -> Option<At> {
        let cols = self.column(field).map(|(col, _)| col).into_iter().chain([own.col]);
        let mut cells = cols.map(|col| At::new(label.place.at.row, col)).filter(|at| at.col > label.place.at.col);
        cells.find(|at| self.scan.grid(label.place.sheet).get(*at).is_some_and(holds_figure))
    }

    fn cell_of(&self, label: &Label, field: &Field, reading: &Reading) -> Option<At> {
        if let Some(own) = &self.layout.scenario {
            return self.of_scenario(label, field, own);
        }
        let At { row, col: label_col } = label.place.at;
        let is_below = row > reading.outline.area.last.row;
        let under = self.column(field).map(|(col, _)| At::new(row, col)).filter(|at| is_below && at.col > label_col);
        let may_hold = |at: &At| {
            self.scan.grid(reading.outline.sheet).get(*at).is_none_or(|cell| cell.is_blank() || holds_figure(cell))
        };
        let is_sure = label.sense(field).is_some_and(|sense| sense.level >= Level::Strong);
        match label.position {
            Position::Cell(at) if label.has_figure && at.row == row => {
                // A number under another total's column is that other total.
                let is_anothers = reading.outline.schema.totals.iter().any(|other| {
                    other.under != field.under
                        && self.column(other).is_some_and(|(col, _)| col == at.col)
                        && self.columns(field).all(|(col, _)| col != at.col)
                });
                Some(under.filter(|under| is_anothers && may_hold(under)).unwrap_or(at))
            }
            Position::Cell(at) if label.has_figure && is_sure && !label.is_punctuated => Some(at),
            Position::Cell(at) if label.is_punctuated && at.row != row => {
                Some(At::new(row, label_col + 1)).filter(may_hold)
            }
            Position::Cell(at)
                if self.scan.book.cell(Place { sheet: reading.outline.sheet, at }).is_some_and(|cell| {
                    cell.formula.is_some() || !field.measure.is_numeric() && self.scan.suits(field, cell)
                }) =>
            {
                Some(at)
            }
            Position::Empty(free) if label.is_punctuated || is_below && is_sure => {
                under.filter(may_hold).or(Some(free.first).filter(may_hold))
            }
            _ => None,
        }
    }

    fn read_row(&self, reading: &mut Reading, total: TotalRow, above: &[TotalRow]) {
        if total.summing == Summing::Other {
            return;
        }
        let start = above.iter().map(|earlier| earlier.after).rfind(|&after| after < total.after).unwrap_or(0);
        let sums_subtotals = above.last().is_some_and(|last| last.after == total.after)
            || above.iter().all(|earlier| earlier.summing != Summing::Total);
        let is_whole = total.after == 0
            || total.after == reading.count() && (start == 0 || total.summing == Summing::Total && sums_subtotals);
        if is_whole && total.is_labelled && total.after > 0 {
            reading.outline.total_row.get_or_insert(total.row);
        }
        let mut columns: Vec<(u32, Vec<Sense>)> = Vec::new();
        let under =
            |field: &&'static Field| self.columns(field).map(|(col, sense)| (*field, col, sense)).collect::<Vec<_>>();
        for (field, col, sense) in reading.outline.schema.totals.iter().chain(&self.of_members()).flat_map(under) {
            let sense = Sense { unit: total.unit.filter(|_| field.measure == Measure::Money).or(sense.unit), ..sense };
            match columns.iter_mut().find(|(known, _)| *known == col) {
                Some((_, meanings)) => meanings.push(Sense { field, ..sense }),
                None => columns.push((col, vec![Sense { field, ..sense }])),
            }
        }
        let beside = self.beside_its_label(total.row, reading);
        for (col, meanings) in columns.into_iter().filter(|(col, _)| beside.is_none_or(|(_, read)| read == *col)) {
            let at = beside.map_or(At::new(total.row, col), |(at, _)| at);
            let is_result = reading.workings.columns.iter().any(|column| column.col == Some(col));
            let is_new = !self
                .labelled(reading)
                .any(|users| users.meanings[0].field.under == meanings[0].field.under && users.section.is_none());
            let is_its_own = self.column(meanings[0].field).is_some_and(|(own, _)| own == col);
            let waits = is_whole && is_result && is_new && is_its_own && (total.is_labelled || meanings.len() == 1);
            let is_covered = self.scan.merged_at(reading.outline.sheet, at).is_some_and(|area| area.first != at);
            let cell = self.scan.grid(reading.outline.sheet).get(at).filter(|cell| !cell.is_blank());
            // Past a line of tax or of contingency, a total is more than the sum of its items.
            let adds_more = above.iter().any(|earlier| {
                earlier.after == total.after && earlier.summing == Summing::Other && !earlier.is_labelled
            });
            let repeats = above.iter().any(|earlier| {
                reading.outline.total_row == Some(earlier.row)
                    && self.scan.grid(reading.outline.sheet).get(At::new(earlier.row, col)).is_some()
            });
            // Under the table's total, words that we do not know name what is made from it.
            let is_derived = is_whole
                && !total.is_labelled
                && self
                    .scan
                    .grid(reading.outline.sheet)
                    .row(total.row)
                    .iter()
                    .any(|cell| cell.formula.is_none() && !holds_figure(cell) && !cell.is_blank())
                && self.labelled(reading).any(|users| {
                    users.section.is_none()
                        && users.place.at.col == col
                        && users.place.at.row < total.row
                        && users.place.at.row > reading.outline.area.last.row
                });
            if !is_covered
                && !is_derived
                && !adds_more
                && !repeats
                && cell.map_or(waits, |cell| holds_figure(cell) || cell.formula.is_some())
            {
                self.hold(reading, at, &meanings, (!is_whole).then_some(start..total.after));
            }
        }
    }

    /// The totals that stand under the columns of members.
    fn of_members(&self) -> Vec<&'static Field> {
        let header = &self.layout.header;
        let members = header.results.iter().filter_map(|headed| headed.sense.field.member);
        let total = |key: &str| header.schema.totals.iter().find(|total| total.under == key);
        members.filter_map(|member| Some(total(member.base.key)?.of_member(member.name))).collect()
    }

    /// A row's only figure, straight after its label, and the one column that it reads. It stands under another by chance.
    fn beside_its_label(&self, row: u32, reading: &Reading) -> Option<(At, u32)> {
        let (sheet, area) = (reading.outline.sheet, reading.outline.area);
        let cells = self.scan.grid(sheet).row(row).iter().filter(|cell| !cell.is_blank());
        let [label, figure] = cells.take(3).collect::<Vec<_>>()[..] else { return None };
        let at = At::new(row, figure.col);
        let [(other, read)] = self.scan.precedents(Place { sheet, at })[..] else { return None };
        let is_a_column =
            other == sheet && read.overlaps(area) && read.first.col == read.last.col && read.first != read.last;
        (is_a_column && label.col + 1 == at.col && !holds_figure(label)).then_some((at, read.first.col))
    }

    /// Labelled totals are read first, so among thousands of subtotals only the ends can hold a total already.
    fn labelled<'r>(&self, reading: &'r Reading) -> impl Iterator<Item = &'r UsersTotal> {
        reading.workings.totals.iter().take(NEAR_TOTALS).chain(reading.workings.totals.iter().rev().take(NEAR_TOTALS))
    }

    fn hold(&self, reading: &mut Reading, at: At, meanings: &[Sense], section: Option<std::ops::Range<usize>>) {
        let place = Place { sheet: reading.outline.sheet, at };
        let is_input = reading.inputs.parameters.iter().any(|parameter| parameter.source.place() == Some(place));
        if is_input || self.labelled(reading).any(|users| users.place == place) {
            return;
        }
        let raw = [Raw::shown(self.scan, place)];
        let mut shares =
            reading.workings.columns.iter().filter(|users| users.values.field.measure.is_probability()).peekable();
        let is_of_shares = self
            .scan
            .book
            .cell(place)
            .and_then(|cell| cell.formula.as_deref())
            .is_some_and(|text| !text.contains("100"))
            && shares.peek().is_some()
            && shares.all(|users| users.values.scale == Scale::SAME);
        let read = |sense: &Sense| {
            Values::read(self.scan, *sense, &raw, Context { unchecked: true, is_of_shares, ..self.context })
        };
        reading.workings.totals.push(UsersTotal { place, meanings: meanings.iter().map(read).collect(), section });
    }
}
