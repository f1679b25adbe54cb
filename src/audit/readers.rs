//! The formulas that read a table and are none of its named results: helpers, look-ups, and totals on any sheet.

use std::collections::{BTreeMap, BTreeSet};

use super::agreement::{self, Odd};
use super::blocks;
use super::known::Known;
use crate::sheet::marks::Role;
use crate::sheet::{Area, Place};
use crate::tables::Table;
use crate::wording::Lang;

const MOST_PASSES: usize = 12;

pub struct Readers {
    /// Each with the index of a table that it reads.
    pub all: BTreeMap<Place, usize>,
    /// The workbook's other formulas.
    pub others: Vec<Place>,
}

pub fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-9 * other.abs().min((1.0 - other).abs()) + 1e-13
}

impl Readers {
    pub fn of(known: &Known, marks: &[crate::sheet::marks::Mark], tables: &[Table]) -> Self {
        let mut waiting: Vec<(Place, Vec<(usize, Area)>)> = Vec::new();
        for (sheet, own) in known.book.sheets.iter().enumerate() {
            let formulas =
                own.cells.iter().filter(|(_, cell)| cell.formula.is_some()).map(|(at, _)| Place { sheet, at });
            let is_left = !marks.iter().any(|mark| mark.sheet == sheet && mark.role.is_whole_sheet());
            waiting.extend(
                formulas
                    .take_while(|_| is_left)
                    .filter(|place| !known.has(*place))
                    .map(|place| (place, known.evaluator.precedents_at(place))),
            );
        }
        let mut cells: Vec<(usize, Area, usize)> = Vec::new();
        for (index, Table { reading, .. }) in tables.iter().enumerate() {
            let (outline, workings) = (reading.outline(), &reading.workings);
            let totals = workings
                .totals
                .iter()
                .chain(&workings.elsewhere)
                .map(|total| (total.place.sheet, Area::cell(total.place.at)));
            let ours = marks.iter().filter(|mark| {
                Some(mark.table) == outline.marked_as && matches!(mark.role, Role::Result | Role::Total)
            });
            let all = [(outline.sheet, outline.area)]
                .into_iter()
                .chain(totals.take(100))
                .chain(ours.map(|mark| (mark.sheet, mark.area)));
            cells.extend(all.map(|(sheet, area)| (sheet, area, index)));
        }
        let mut all = BTreeMap::new();
        for _ in 0..MOST_PASSES {
            let count = waiting.len();
            waiting.retain(|(place, read)| {
                let table = read.iter().find_map(|&(sheet, area)| {
                    let direct = cells
                        .iter()
                        .find(|(other, own, _)| *other == sheet && own.overlaps(area))
                        .map(|(.., table)| *table);
                    let mut between = all.range(Place { sheet, at: area.first }..=Place { sheet, at: area.last });
                    direct.or_else(|| {
                        between.find(|(other, _): &(&Place, &usize)| area.contains(other.at)).map(|(_, table)| *table)
                    })
                });
                table.map(|table| all.insert(*place, table)).is_none()
            });
            if waiting.len() == count {
                break;
            }
        }
        Self { all, others: waiting.into_iter().map(|(place, _)| place).collect() }
    }

    /// The cells that are unlike their column, in a table or in a block of its own.
    pub fn odd_cells(&self, known: &Known, tables: &[Table], lang: Lang) -> Vec<Odd> {
        let (mut odd, mut seen) = (Vec::new(), BTreeSet::new());
        for outline in tables.iter().map(|table| table.reading.outline()) {
            let cells = &known.book.sheets[outline.sheet].cells;
            let sampled = outline.rows.iter().step_by(outline.rows.len().div_ceil(20)).flat_map(|row| cells.row(*row));
            let cols: BTreeSet<u32> = sampled
                .filter(|cell| cell.formula.is_some() && outline.area.columns().contains(&cell.col))
                .map(|cell| cell.col)
                .collect();
            for col in cols {
                let first = Place::new(outline.sheet, outline.rows[0], col);
                if !known.is_result(first) && !known.is_ours(first) && seen.insert(first) {
                    let places: Vec<Place> =
                        outline.rows.iter().map(|row| Place::new(outline.sheet, *row, col)).collect();
                    odd.extend(agreement::of_column(known, &places, known.is_input(first), lang));
                }
            }
        }
        let outside = self.all.keys().chain(&self.others).copied().filter(|place| !known.is_in_items(*place));
        odd.extend(blocks::odd_cells(known, outside.collect(), lang));
        odd
    }
}
