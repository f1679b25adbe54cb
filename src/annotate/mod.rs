//! Plans what is added to the user's own sheets: formulas, helper columns, totals, remarks and highlights.

mod binding;
mod cleaning;
mod columns;
mod labelled;
pub mod looks;
mod needs;
mod own_cells;
mod recache;
mod remarks;
mod room;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use binding::{Binding, Destination, LINE_ROW, Location, number_format, with_row};
pub use needs::{Needs, Planner};

use self::room::Room;
use crate::audit::{State, States};
use crate::finding::Finding;
use crate::recognise::{Reading, plain_text};
use crate::sheet::marks::{Mark, Role, seal};
use crate::sheet::plan::{Content, EditedCell, Look, NewCell, NewSheet, Plan, SheetEdit};
use crate::sheet::style::Style;
use crate::sheet::{Area, At, Place, Value, Workbook};
use crate::tables::Table;
use crate::wording::Lang;

/// Years of months on one page would be too small to read.
const WIDEST_ON_A_PAGE: usize = 40;

/// What may be done to the results that a sheet already holds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    pub fix: bool,
    pub relink: bool,
    /// The summary and the kinds' own sheets will be written, so what they read must be there.
    pub has_pages: bool,
}

pub struct Annotation<'a> {
    pub book: &'a Workbook,
    pub lang: Lang,
    /// One a table, in order, as for the number that each one's marks bear.
    pub bindings: Vec<Rc<Binding<'a>>>,
    pub mark_numbers: Vec<usize>,
    /// Cells of the user's that were overwritten, and what each users.
    pub replaced: Vec<(Place, String)>,
    old: &'a [Mark],
    states: &'a States,
    room: Room<'a>,
    table_areas: Vec<(usize, Area)>,
    edits: BTreeMap<usize, SheetEdit>,
    /// By their index in the workbook to be.
    own_sheets: BTreeMap<usize, NewSheet>,
    marks: Vec<Mark>,
}

impl<'a> Annotation<'a> {
    pub fn plan(planner: &Planner<'a>, tables: &[Table<'a>], findings: &[Finding], lang: Lang) -> Self {
        let (book, readings) = (planner.book, || tables.iter().map(|table| table.reading));
        let mut annotation = Self {
            book,
            lang,
            bindings: Vec::new(),
            mark_numbers: Vec::new(),
            replaced: Vec::new(),
            old: planner.marks,
            states: planner.states,
            room: Room::new(book),
            table_areas: readings().map(|reading| (reading.outline().sheet, reading.outline().area)).collect(),
            edits: BTreeMap::new(),
            own_sheets: BTreeMap::new(),
            marks: Vec::new(),
        };
        let waiting = readings().flat_map(|reading| {
            let totals = reading.workings.totals.iter().map(|users| (users.place.sheet, Area::cell(users.place.at)));
            totals.chain(reading.outline().empty_labels.iter().map(|&(_, sheet, area)| (sheet, area)))
        });
        let earlier = planner.marks.iter().filter(|mark| mark.is_addition()).map(|mark| (mark.sheet, mark.area));
        for (sheet, area) in waiting.chain(earlier).chain(annotation.table_areas.clone()) {
            annotation.room.take(sheet, area);
        }
        let mut unused_ids = planner.marks.iter().map(|mark| mark.table).max().unwrap_or(0) + 1..;
        for (&table, needs) in tables.iter().zip(planner.needs(tables)) {
            let id = table.reading.outline().marked_as.or_else(|| unused_ids.next()).unwrap_or_default();
            let binding = Binding::new(book, table, &annotation.bindings, lang);
            let binding = annotation.add_table(id, binding, &needs, planner, findings);
            annotation.bindings.push(Rc::new(binding));
            annotation.mark_numbers.push(id);
        }
        annotation.highlight(findings);
        annotation.recache(planner.states, planner.policy.fix || planner.policy.relink);
        annotation
    }

    fn add_table(
        &mut self,
        id: usize,
        mut binding: Binding<'a>,
        needs: &Needs,
        planner: &Planner,
        findings: &[Finding],
    ) -> Binding<'a> {
        let (table, reading) = (binding.table, binding.table.reading);
        let remarks = remarks::of(reading, findings, self.lang);
        let has_own_notes = self.earlier(reading, Role::Remarks, "remarks").is_some_and(|mark| {
            self.book.sheets[mark.sheet]
                .cells
                .within(mark.area)
                .skip(1)
                .any(|(_, cell)| !cell.is_blank() && !remarks::is_ours(cell))
        });
        // Rows typed under the table may have reached the totals that an earlier run put there.
        let own_marks = || self.old.iter().filter(|mark| Some(mark.table) == reading.outline().marked_as);
        let reach = own_marks()
            .filter(|mark| mark.role.is_column())
            .map(|mark| mark.area.last.col)
            .fold(reading.outline().area.last.col, u32::max);
        let rows = Area::new(reading.outline().area.first, At::new(reading.outline().area.last.row, reach));
        if own_marks().any(|mark| mark.role.is_labelled() && mark.area.overlaps(rows)) {
            self.clear_earlier(reading, |mark| mark.role.is_labelled());
        }

        let mut additions = self.additions(table, needs, !remarks.is_empty() || has_own_notes);
        self.place_columns(id, &mut binding, &mut additions);
        binding.use_own_cells(needs);
        let mut extent = reading.outline().area;
        for (addition, location) in additions
            .iter()
            .filter_map(|addition| Some((addition, addition.location?)))
            .filter(|(addition, _)| addition.role != Role::Remarks)
        {
            binding.columns.insert(addition.key, Location { is_raw: addition.role == Role::Editable, ..location });
            if location.sheet == reading.outline().sheet {
                extent.last.col = extent.last.col.max(location.col + location.width - 1);
            }
        }
        let lines = self.place_lines(&mut binding, needs, extent);

        self.write_inputs(table);
        self.fill_users_columns(id, &binding, planner);
        self.fill_users_totals(id, &binding, planner);
        additions.iter().for_each(|addition| self.write_addition(id, &binding, addition, &remarks));
        self.write_lines(id, &binding, &lines, extent);
        self.mark(
            id,
            Role::Table,
            if self.lang == Lang::Fr { "fr" } else { "en" },
            reading.outline().sheet,
            reading.outline().header,
            "",
        );
        self.edit(reading.outline().sheet).fit_to_page |= extent.columns().count() <= WIDEST_ON_A_PAGE;
        binding
    }

    fn earlier(&self, reading: &Reading, role: Role, key: &str) -> Option<&'a Mark> {
        reading.mark(self.old, role, key).filter(|mark| !self.room.is_released(mark.sheet, mark.area))
    }

    /// Empties those additions of an earlier run that are no longer wanted where they are.
    fn clear_earlier(&mut self, reading: &Reading, is_unwanted: impl Fn(&Mark) -> bool) {
        for mark in self.old.iter().filter(|mark| {
            Some(mark.table) == reading.outline().marked_as && mark.role != Role::Editable && is_unwanted(mark)
        }) {
            if self.room.is_released(mark.sheet, mark.area) {
                continue;
            }
            for (at, cell) in self.book.sheets[mark.sheet].cells.within(mark.area) {
                let place = Place { sheet: mark.sheet, at };
                if cell.formula.is_none() && at != mark.area.first && matches!(mark.role, Role::Result | Role::Cleaned)
                {
                    self.note_replaced(place);
                }
                self.put(place, Content::Value(Value::Empty), Look::Own(Style::PLAIN));
            }
            self.room.release(mark.sheet, mark.area);
        }
    }

    fn edit(&mut self, sheet: usize) -> &mut SheetEdit {
        self.edits.entry(sheet).or_insert_with(|| SheetEdit { sheet, ..SheetEdit::default() })
    }

    fn is_own_sheet(&self, sheet: usize) -> bool {
        self.own_sheets.contains_key(&sheet)
            || self.old.iter().any(|mark| mark.role == Role::Sheet && mark.sheet == sheet)
    }

    fn put(&mut self, Place { sheet, at }: Place, content: Content, look: Look) {
        match (self.own_sheets.get_mut(&sheet), look) {
            (Some(own), Look::Own(style)) => own.cells.push(NewCell { at, content, style }),
            (Some(own), Look::Like { number_format, .. }) => {
                own.cells.push(NewCell { at, content, style: looks::CELL.formatted(number_format) })
            }
            (None, _) => self.edit(sheet).cells.push(EditedCell { at, content, look }),
        }
    }

    /// Writes a result, and records what it replaces unless that is a formula of ours.
    fn put_result(&mut self, place: Place, formula: Option<String>, cached: Value, look: Look) {
        let is_users = |cell: &crate::sheet::Cell| match self.states.get(&place) {
            Some(state) => *state != State::Ours,
            None => cell.formula.is_none() && formula.is_some(),
        };
        if self.book.cell(place).is_some_and(is_users) && !self.is_own_sheet(place.sheet) {
            self.note_replaced(place);
        }
        self.put(place, formula.map_or(Content::Value(cached.clone()), |text| Content::Formula { text, cached }), look);
    }

    fn note_replaced(&mut self, place: Place) {
        if let Some(cell) = self.book.cell(place).filter(|cell| !cell.is_blank()) {
            let content = cell
                .formula
                .as_ref()
                .map_or_else(|| plain_text(&cell.value).into_owned(), |formula| format!("={formula}"));
            self.replaced.push((place, content));
        }
    }

    fn widen(&mut self, sheet: usize, col: u32, width: f64) {
        let widths = match self.own_sheets.get_mut(&sheet) {
            Some(own) => &mut own.widths,
            None => &mut self.edit(sheet).widths,
        };
        match widths.iter_mut().find(|(known, _)| *known == col) {
            Some((_, known)) => *known = known.max(width.ceil()),
            None => widths.push((col, width.ceil())),
        }
    }

    /// `text` is what we wrote in the first cell, if anything.
    fn mark(&mut self, table: usize, role: Role, key: &str, sheet: usize, area: Area, text: &str) {
        self.marks.push(Mark {
            table,
            role,
            key: key.to_owned(),
            sheet,
            area,
            seal: if text.is_empty() { 0 } else { seal(text) },
        });
    }

    pub fn sheet_name(&self, sheet: usize) -> &str {
        self.own_sheets.get(&sheet).map_or_else(|| &self.book.sheets[sheet].name, |own| &own.name)
    }

    /// The index of an empty sheet of ours. It replaces the one that an earlier run made for the same purpose.
    pub fn own_sheet(&mut self, table: usize, key: &str, wanted: &str) -> usize {
        let earlier = self
            .old
            .iter()
            .find(|mark| mark.role == Role::Sheet && mark.table == table && mark.key == key)
            .map(|mark| mark.sheet);
        let (sheet, name) = earlier.map(|sheet| (sheet, self.book.sheets[sheet].name.clone())).unwrap_or_else(|| {
            let is_free = |name: &String| {
                self.book.sheet_index(name).is_none() && self.own_sheets.values().all(|own| own.name != *name)
            };
            let name =
                [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted} {number}"))).find(is_free);
            let last = self.own_sheets.keys().next_back().map_or(0, |last| last + 1);
            (last.max(self.book.sheets.len()), name.unwrap_or_default())
        });
        self.own_sheets.insert(sheet, NewSheet { name, ..NewSheet::default() });
        self.mark(table, Role::Sheet, key, sheet, Area::default(), "");
        sheet
    }

    pub fn set_sheet(&mut self, sheet: usize, content: NewSheet) {
        self.own_sheets
            .entry(sheet)
            .and_modify(|own| *own = NewSheet { name: std::mem::take(&mut own.name), ..content });
    }

    pub fn into_plan(mut self) -> Plan {
        // What belongs to a table that is gone, or to a sheet that this run did not write again, stays marked as ours.
        let is_current = |mark: &Mark| match mark.role {
            Role::Sheet => self.own_sheets.contains_key(&mark.sheet),
            role => role == Role::Highlighted || self.marks.iter().any(|new| new.table == mark.table),
        };
        let kept: Vec<Mark> = self.old.iter().filter(|mark| !is_current(mark)).cloned().collect();
        self.marks.extend(kept);
        let marks = self.marks.iter().map(|mark| mark.written(self.sheet_name(mark.sheet))).collect();
        Plan { edits: self.edits.into_values().collect(), new_sheets: self.own_sheets.into_values().collect(), marks }
    }
}
