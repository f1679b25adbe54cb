//! Lets a formula see that its table has rows which its ranges do not reach.

use super::room::Room;
use crate::recognise::{Column, Reading};
use crate::sheet::{Area, At, MAX_ROWS, Workbook};

/// A column that every new row fills, from its heading to as far as the table can grow.
#[derive(Clone, Copy, Debug)]
pub struct Watch {
    pub area: Area,
    /// How many of its cells hold something.
    pub count: usize,
    /// How many of those are among the table's rows.
    pub within: usize,
    /// How many items have nothing in it yet.
    pub gaps: usize,
}

impl Watch {
    pub fn of(book: &Workbook, reading: &Reading, room: &Room) -> Option<Self> {
        let outline = reading.outline();
        let (cells, last) = (&book.sheets[outline.sheet].cells, outline.area.last.row);
        let watch = |col: u32| {
            let area = Area::column(col, outline.header.last.row, room.open_until(outline.sheet, At::new(last, col)));
            let within = room.used(outline.sheet, Area::column(col, outline.rows[0], last)).count();
            let is_empty = |row: &&u32| cells.get(At::new(**row, col)).is_none();
            // A cell of spaces is blank to us, and not to COUNTA.
            let spaces = |area| cells.within(area).filter(|(_, cell)| cell.is_blank()).count();
            Self {
                area,
                count: room.used(outline.sheet, area).count() + spaces(area),
                within: within + spaces(Area::column(col, outline.rows[0], last)),
                gaps: outline.rows.iter().filter(is_empty).count(),
            }
        };
        let is_typed = |column: &&Column| !column.is_new && column.periods.is_none();
        let mut columns: Vec<&Column> = reading.inputs.columns.iter().filter(is_typed).collect();
        columns.sort_by_key(|column| {
            let field = column.values.field;
            (!outline.schema.is_needed(field.key), field.optional, !field.measure.is_numeric())
        });
        let all = || columns.iter().filter_map(|column| column.col).map(watch);
        let sees_under = |watch: &Self| watch.area.last.row > last || last == MAX_ROWS - 1;
        all().find(|watch| watch.gaps == 0 && sees_under(watch)).or_else(|| all().min_by_key(|watch| watch.gaps))
    }
}
