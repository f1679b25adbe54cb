//! Finds the additions of an earlier run that the user has typed in. They are the user's from then on.

use crate::audit::{State, States};
use crate::sheet::formula::Evaluator;
use crate::sheet::marks::{Mark, Role};
use crate::sheet::{Area, At, Cell, Place, Workbook};
use crate::tables::Table;

pub fn typed_over(book: &Workbook, marks: &[Mark], states: &States, tables: &[Table]) -> Vec<Mark> {
    let evaluator = Evaluator::trusting(book);
    let labelled: Vec<&Mark> = marks.iter().filter(|mark| mark.role.is_labelled()).collect();
    let is_typed_in = |mark: &&Mark| {
        let mut outlines = tables.iter().map(|table| table.reading.outline());
        let Some(outline) = outlines.find(|outline| outline.marked_as == Some(mark.table)) else { return false };
        let is_users = |place: Place, cell: &Cell| match mark.role {
            Role::Result | Role::Total => states.get(&place).is_some_and(|state| *state != State::Ours),
            _ => cell.formula.is_none() && !cell.is_blank(),
        };
        // Between the items, a number or a subtotal would count in every range over the column.
        let is_counted = |place: Place, cell: &Cell| {
            let mut reads_column = false;
            if let Some(text) = &cell.formula {
                evaluator.reads(text, place, &mut |read| {
                    reads_column |= read.sheet == mark.sheet && read.area.overlaps(mark.area);
                });
            }
            reads_column || cell.formula.is_none() && cell.value.number().is_some()
        };
        match mark.role {
            Role::Total | Role::Restated => {
                let place = Place { sheet: mark.sheet, at: mark.area.last };
                book.cell(place).is_some_and(|cell| is_users(place, cell))
            }
            Role::Result | Role::Cleaned => {
                let top = At::new(outline.rows[0], mark.area.first.col);
                let column = Area::new(top, At::new(outline.area.last.row, mark.area.last.col));
                book.sheets[mark.sheet].cells.within(column).any(|(at, cell)| {
                    let place = Place { sheet: mark.sheet, at };
                    match outline.rows.binary_search(&at.row) {
                        _ if labelled.iter().any(|line| line.covers(place)) => false,
                        Ok(_) => is_users(place, cell),
                        Err(_) => is_counted(place, cell),
                    }
                })
            }
            _ => false,
        }
    };
    marks.iter().filter(is_typed_in).cloned().collect()
}
