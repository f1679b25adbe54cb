//! Places labelled cells where no sort, filter or new row reaches them: above their table, or on a sheet for totals.

use super::binding::{Binding, Location};
use super::cleaning::not_available;
use super::labelled::{Line, role_of};
use super::needs::Needs;
use super::{Annotation, looks};
use crate::recognise::{BAD, Reading};
use crate::sheet::marks::{Mark, Origin, Role};
use crate::sheet::plan::{Content, Look};
use crate::sheet::{Area, At, MAX_COLUMNS, Place};
use crate::wording::{phrases, say};

/// How many lists of labels may stand side by side above a table.
const MOST_LISTS: u32 = 3;

impl Annotation<'_> {
    /// Takes off the earlier lines that are in the way of the table, or could come to be. Returns them.
    pub(super) fn lift_lines(&mut self, reading: &Reading) -> Vec<Mark> {
        let outline = reading.outline();
        let own = self.old.iter().filter(|mark| Some(mark.table) == outline.marked_as && mark.sheet == outline.sheet);
        let under_header = |mark: &&Mark| mark.role.is_labelled() && mark.area.last.row + 1 >= outline.header.first.row;
        let right = own.clone().filter(|mark| mark.role.is_column()).map(|mark| mark.area.last.col);
        let right = right.fold(outline.area.last.col, u32::max);
        let must_move = |mark: &&Mark| {
            let is_on_total_row = mark.area.first == mark.area.last;
            let foot = outline.reach.unwrap_or(0).max(outline.area.last.row) + u32::from(!is_on_total_row);
            let is_reached = mark.area.overlaps(Area::new(outline.area.first, At::new(foot, right)));
            let is_held = |&(sheet, area, can_follow): &(usize, Area, bool)| {
                sheet == mark.sheet && area.overlaps(mark.area) && !can_follow
            };
            is_reached
                || mark.origin == Origin::FirstFormat && !is_on_total_row && !self.readers.links.iter().any(is_held)
        };
        let lifted: Vec<Mark> = own.filter(under_header).filter(must_move).cloned().collect();
        self.clear_earlier(reading, |mark| lifted.contains(mark));
        lifted
    }

    /// `extent` is the table with the columns added to it.
    pub(super) fn place_lines(
        &mut self,
        id: usize,
        binding: &mut Binding,
        needs: &Needs,
        extent: Area,
        lifted: &[Mark],
    ) -> Vec<Line> {
        let reading = binding.table.reading;
        let mut lines = self.lines(binding, needs, lifted);
        for line in &mut lines {
            let earlier = self.earlier(reading, line.role, line.field.key);
            line.cells =
                earlier.map(|mark| (mark.sheet, mark.area)).or_else(|| self.on_total_row(binding, needs, line));
        }
        let kept: Vec<(usize, Area)> = lines.iter().filter_map(|line| line.cells).collect();
        let is_unwanted = |mark: &Mark| mark.role.is_labelled() && !kept.contains(&(mark.sheet, mark.area));
        self.clear_earlier(reading, |mark| is_unwanted(mark) && mark.role != Role::Total);
        for mark in self.old.iter().filter(|mark| mark.table == id && mark.role == Role::Total && is_unwanted(mark)) {
            self.void(mark);
        }
        let count = lines.iter().filter(|line| line.cells.is_none()).count();
        let is_apart = kept.iter().any(|(sheet, _)| *sheet != reading.outline().sheet);
        let above = self.above(reading, extent, count).filter(|_| !is_apart || count == 0);
        let mut free = above.unwrap_or_else(|| self.on_totals_sheet(id, binding, count)).into_iter();
        for line in &mut lines {
            line.cells = line.cells.or_else(|| free.next());
            let Some((sheet, area)) = line.cells else { continue };
            self.room.take(sheet, area);
            if let Some(old) = lifted.iter().find(|mark| (mark.role, &*mark.key) == (line.role, line.field.key)) {
                let ends = [(old.area.first, area.first), (old.area.last, area.last)];
                self.moves
                    .extend(ends.map(|(from, to)| (Place { sheet: old.sheet, at: from }, Place { sheet, at: to })));
            }
            let parameter = reading.parameter(line.field.key).filter(|_| line.role != Role::Total);
            if parameter.is_none_or(|parameter| role_of(parameter) == Some(line.role)) {
                let is_raw = matches!(line.role, Role::Option | Role::Assumed);
                let location = Location { is_raw, ..Location::ours(sheet, area.last.col) };
                binding.set_cell(line.field.key, line.role == Role::Total, location, area.last.row);
            }
        }
        lines
    }

    /// A total that the table no longer gives stays as #N/A, since a link to an empty cell would read 0.
    fn void(&mut self, mark: &Mark) {
        if !self.room.is_released(mark.sheet, mark.area) {
            let content = Content::Formula { text: not_available().to_string(), cached: BAD };
            self.put(Place { sheet: mark.sheet, at: mark.area.last }, content, Look::Own(looks::TOTAL));
            self.marks.push(mark.clone());
        }
    }

    fn on_total_row(&self, binding: &Binding, needs: &Needs, line: &Line) -> Option<(usize, Area)> {
        let (outline, under) = (binding.table.reading.outline(), line.field.under);
        let column = binding.columns.get(under).filter(|_| needs.added_columns.contains(under))?;
        let first = binding.table.results.totals.iter().find(|total| total.field.under == under)?;
        let cell = Area::cell(At::new(outline.total_row?, column.col));
        let fits = line.role == Role::Total && first.field == line.field && column.sheet == outline.sheet;
        (fits && self.room.is_empty(outline.sheet, cell)).then_some((outline.sheet, cell))
    }

    /// An empty row stays between them and the header, or a sort would take them for part of the table.
    fn above(&self, reading: &Reading, extent: Area, count: usize) -> Option<Vec<(usize, Area)>> {
        let (sheet, top) = (reading.outline().sheet, reading.outline().header.first.row);
        let is_topmost = self.room.tables.iter().all(|(index, other)| *index != sheet || other.first.row >= top);
        let rows = if is_topmost { top.saturating_sub(1) } else { 0 };
        // Over a column of the user's, a total would be deleted with it, or counted in its sum.
        let has_own_column = extent.last.col > reading.outline().area.last.col && extent.columns().count() > 4;
        let first = extent.last.col + if has_own_column { 0 } else { 2 };
        let mut found = Vec::new();
        for col in (0..MOST_LISTS).map(|list| first + 2 * list).filter(|col| *col < MAX_COLUMNS) {
            // A label runs leftwards over empty cells, unless its column is ours to widen.
            let left = col - if col <= extent.last.col { 2 } else { 1 };
            let is_free = |row: &u32| {
                let start = At::new(*row, left);
                self.room.is_free(sheet, Area::new(start, At::new(*row, col)))
                    && self.room.is_clear_of_text(sheet, start)
            };
            let mut free: Vec<u32> = (0..rows).rev().filter(is_free).take(count - found.len()).collect();
            free.reverse();
            found.extend(free.into_iter().map(|row| (sheet, Area::new(At::new(row, col - 1), At::new(row, col)))));
        }
        (found.len() == count).then_some(found)
    }

    /// The next lines of that sheet, under the table's name unless its own lines are the last there.
    fn on_totals_sheet(&mut self, id: usize, binding: &mut Binding, count: usize) -> Vec<(usize, Area)> {
        let (lang, outline) = (self.lang, binding.table.reading.outline());
        let known = self.marks.iter().chain(self.old).find(|mark| mark.role == Role::TotalsSheet);
        let sheet = known.map(|mark| mark.sheet).unwrap_or_else(|| {
            let sheet = self.new_sheet(NAME.of(lang));
            self.put(Place::new(sheet, 0, 0), Content::Value(NAME.of(lang).into()), Look::Own(looks::TITLE));
            self.put(Place::new(sheet, 1, 0), Content::Value(ABOUT.of(lang).into()), Look::Own(looks::REMARK));
            self.widen(sheet, 0, 44.0);
            self.widen(sheet, 1, 18.0);
            self.mark(0, Role::TotalsSheet, "totals", sheet, Area::default(), "");
            sheet
        });
        binding.new_sheets.push((sheet, self.sheet_name(sheet).to_owned()));
        let lines = self.marks.iter().chain(self.old).filter(|mark| mark.sheet == sheet && mark.role.is_labelled());
        let last =
            lines.filter(|mark| mark.origin != Origin::Inherited).map(|mark| (mark.area.last.row, mark.table)).max();
        let read = self.readers.on(sheet).map(|area| area.last.row).filter(|row| *row < 10_000).max();
        let used = self.book.sheets.get(sheet).and_then(|sheet| sheet.cells.last_row()).max(read).unwrap_or(1);
        let mut row = last.map_or(used, |(row, _)| row.max(used)) + 1;
        if last != Some((row - 1, id)) {
            let place = format!("{}!{}", self.book.sheets[outline.sheet].name, outline.area.first);
            let heading = say!(lang, HEADING, binding.table.kind.title.of(lang), place);
            self.put(Place::new(sheet, row + 1, 0), Content::Value(heading.into()), Look::Own(looks::SECTION));
            row += 2;
        }
        (row..).take(count).map(|row| (sheet, Area::new(At::new(row, 0), At::new(row, 1)))).collect()
    }
}

phrases! {
    NAME: "Totals", "Totaux";
    ABOUT: "These cells never move, and can be linked to.", "Ces cellules ne bougent jamais : on peut s'y référer.";
    HEADING: "{0} ({1})", "{0} ({1})";
}
