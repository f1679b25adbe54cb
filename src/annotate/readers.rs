//! What the user's formulas, names, charts and pivot tables read. Nothing may be added there.

use std::collections::BTreeMap;

use crate::audit::{State, States};
use crate::sheet::formula::{Evaluator, Read};
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, At, DefinedName, Place, Workbook};

#[derive(Default)]
pub struct Readers {
    /// The cells of the user's formulas, in order.
    pub formulas: Vec<Place>,
    /// Those read, with runs down the same columns made one.
    areas: Vec<(usize, Area)>,
    /// What is read of our sheets and labelled cells, and whether the reference is one that we can rewrite.
    pub links: Vec<(usize, Area, bool)>,
}

impl Readers {
    pub fn of(book: &Workbook, marks: &[Mark], states: &States) -> Self {
        let evaluator = Evaluator::trusting(book);
        let linkable: Vec<&Mark> =
            marks.iter().filter(|mark| mark.role == Role::Sheet || mark.role.is_labelled()).collect();
        let (mut formulas, mut links) = (Vec::new(), Vec::new());
        let mut runs = BTreeMap::<(usize, u32, u32), Vec<(u32, u32)>>::new();
        let mut note = |text: &str, place: Place, can_be_rewritten: bool| {
            evaluator.reads(text, place, &mut |Read { sheet, area, is_literal }| {
                let is_linked =
                    |mark: &&Mark| mark.sheet == sheet && (mark.role == Role::Sheet || mark.area.overlaps(area));
                if linkable.iter().any(is_linked) {
                    links.push((sheet, area, can_be_rewritten && is_literal && area.first == area.last));
                }
                let rows = runs.entry((sheet, area.first.col, area.last.col)).or_default();
                match rows.last_mut().filter(|(first, last)| (*first..=*last + 1).contains(&area.first.row)) {
                    Some((_, last)) => *last = area.last.row.max(*last),
                    None => rows.push((area.first.row, area.last.row)),
                }
            });
        };
        for (index, sheet) in book.sheets.iter().enumerate() {
            let ours: Vec<&Mark> = marks.iter().filter(|mark| mark.sheet == index && mark.is_addition()).collect();
            if ours.iter().any(|mark| mark.role == Role::Sheet) {
                continue;
            }
            for (at, text) in sheet.cells.iter().filter_map(|(at, cell)| Some((at, cell.formula.as_deref()?))) {
                let place = Place { sheet: index, at };
                let is_added = ours.iter().any(|mark| mark.role != Role::Kept && mark.covers(place));
                if !is_added && states.get(&place) != Some(&State::Ours) {
                    formulas.push(place);
                    note(text, place, !sheet.arrays.iter().any(|array| array.first == at));
                }
            }
            sheet.chart_sources.iter().for_each(|text| note(text, Place::new(index, 0, 0), false));
        }
        book.pivot_sources.iter().for_each(|text| note(text, Place::default(), false));
        for name in book.names.iter().filter(|name| is_users(name)) {
            note(&name.formula, Place::new(name.scope.unwrap_or(0), 0, 0), true);
        }
        let areas = runs.into_iter().flat_map(|((sheet, left, right), mut rows)| {
            rows.sort_unstable();
            rows.dedup_by(|next, run| (next.0 <= run.1 + 1).then(|| run.1 = run.1.max(next.1)).is_some());
            rows.into_iter().map(move |(top, foot)| (sheet, Area::new(At::new(top, left), At::new(foot, right))))
        });
        Self { formulas, areas: areas.collect(), links }
    }

    pub fn on(&self, sheet: usize) -> impl Iterator<Item = Area> {
        self.areas.iter().filter(move |(index, _)| *index == sheet).map(|(_, area)| *area)
    }
}

/// Not a mark, nor a setting that a program keeps as a name, such as a print area.
pub fn is_users(name: &DefinedName) -> bool {
    let settings = [crate::sheet::plan::MARK_PREFIX, "_xl", "Excel_BuiltIn", "__Anonymous", "_FilterDatabase"];
    !settings.iter().any(|prefix| name.name.starts_with(prefix)) && !name.name.contains(".wvu.")
}
