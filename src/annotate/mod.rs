//! Plans what is added to the user's own sheets: formulas, helper columns, totals, remarks and highlights.

mod addressing;
mod adjoining;
mod aftermath;
mod binding;
mod cleaning;
mod columns;
mod finishing;
mod first_format;
mod keys;
mod labelled;
mod links;
pub mod looks;
mod needs;
mod out_of_reach;
mod own_cells;
mod own_sheets;
mod readers;
mod remarks;
mod room;
mod snapshot;
mod typed_over;
mod watch;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use binding::{Binding, Destination, LINE_ROW, Location, number_format, with_row};
pub use needs::{Needs, Planner};

pub use readers::Readers;
pub use room::Room;
pub use snapshot::Check;
pub use typed_over::typed_over;

use rustc_hash::FxHashMap;

use self::aftermath::Aftermath;
use crate::audit::{State, States};
use crate::finding::{Finding, Severity};
use crate::recognise::{Reading, plain_text};
use crate::sheet::marks::{Mark, Origin, Role, seal};
use crate::sheet::plan::{Content, EditedCell, Look, NewCell, NewSheet, SheetEdit};
use crate::sheet::style::Style;
use crate::sheet::{Area, At, DefinedName, MAX_COLUMNS, MAX_ROWS, Place, Value, Workbook, fingerprint};
use crate::tables::Table;
use crate::wording::Lang;

/// Cells enough for the headings and the totals of most tables.
const ROOM_FOR_LINES: usize = 200;

/// Years of months on one page, or the columns of several sites, would be too small to read.
const WIDEST_ON_A_PAGE: usize = 40;

/// What may be done to the results that a sheet already holds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    pub fix: bool,
    pub relink: bool,
    pub apply: bool,
    pub caution: Caution,
    /// The summary and the kinds' own sheets will be written, so what they read must be there.
    pub has_pages: bool,
}

impl Policy {
    pub fn may_change_values(self) -> bool {
        self.fix || self.relink || self.apply
    }
}

/// How far to keep off what the user's formulas read. Each is tried if the one before would change a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Caution {
    /// Nothing is added in a range that is read.
    #[default]
    Usual,
    /// Nor are the user's empty cells filled there, or their Excel tables widened.
    NoFilling,
    /// Nothing new goes on the sheet of a table.
    KeepOff,
}

pub struct Annotation<'a> {
    pub book: &'a Workbook,
    pub lang: Lang,
    /// One a table, in order, as for the number that each one's marks bear.
    pub bindings: Vec<Rc<Binding<'a>>>,
    pub mark_numbers: Vec<usize>,
    /// Cells of the user's that were overwritten, and what each held.
    pub replaced: Vec<(Place, String)>,
    pub aftermath: Aftermath,
    /// The proposals of format 1 whose table has changed.
    pub outdated: Vec<usize>,
    old: &'a [Mark],
    readers: &'a Readers,
    policy: Policy,
    /// All that a remark of ours can say.
    briefs: &'a [&'a str],
    states: &'a States,
    room: Room<'a>,
    /// Each table with the columns that a sort takes along.
    sorted_together: Vec<(usize, Area)>,
    /// The cells that have a remark: its column, and how it starts.
    remarked: FxHashMap<(Place, Severity), (u32, String)>,
    /// Cells of ours that go elsewhere, and formulas that get another text.
    moves: FxHashMap<Place, Place>,
    restated: FxHashMap<Place, String>,
    names: Vec<DefinedName>,
    /// The fingerprint of the first formula written since the last mark.
    form: Option<u32>,
    edits: BTreeMap<usize, SheetEdit>,
    /// By their index in the workbook to be.
    own_sheets: BTreeMap<usize, NewSheet>,
    marks: Vec<Mark>,
}

impl<'a> Annotation<'a> {
    pub fn plan(
        planner: &Planner<'a>,
        tables: &[Table<'a>],
        findings: &[Finding],
        briefs: &'a [&'a str],
        lang: Lang,
    ) -> Self {
        let book = planner.book;
        let mut annotation = Self {
            book,
            lang,
            bindings: Vec::new(),
            mark_numbers: Vec::new(),
            replaced: Vec::new(),
            old: planner.marks,
            states: planner.states,
            room: Room::new(book, planner.readers, tables),
            aftermath: Aftermath::default(),
            outdated: Vec::new(),
            readers: planner.readers,
            policy: planner.policy,
            briefs,
            sorted_together: Vec::new(),
            remarked: FxHashMap::default(),
            moves: FxHashMap::default(),
            restated: FxHashMap::default(),
            names: Vec::new(),
            form: None,
            edits: BTreeMap::new(),
            own_sheets: BTreeMap::new(),
            marks: Vec::new(),
        };
        for mark in planner.marks.iter().filter(|mark| mark.is_addition()) {
            annotation.room.take(mark.sheet, mark.area);
        }
        for table in tables.iter().filter(|_| planner.policy.caution == Caution::KeepOff) {
            annotation
                .room
                .take(table.reading.outline().sheet, Area::new(At::default(), At::new(MAX_ROWS - 1, MAX_COLUMNS - 1)));
        }
        let mut unused_ids = planner.marks.iter().map(|mark| mark.table).max().unwrap_or(0) + 1..;
        for (&table, needs) in tables.iter().zip(planner.needs(tables)) {
            let id = table.reading.outline().marked_as.or_else(|| unused_ids.next()).unwrap_or_default();
            let binding = Binding::new(book, table, &annotation.bindings, lang);
            let binding = annotation.add_table(id, binding, &needs, planner, findings);
            annotation.bindings.push(Rc::new(binding));
            annotation.mark_numbers.push(id);
        }
        annotation.write_mends(planner);
        annotation.highlight(findings);
        let has_page = |mark: &Mark| {
            let mut pages = tables.iter().zip(&annotation.mark_numbers).filter(|(_, id)| **id == mark.table);
            pages.any(|(table, _)| table.results.pages.iter().any(|page| page.key == mark.key))
        };
        let stays = |mark: &Mark| mark.table != 0 && mark.key != columns::OVERFLOW && !has_page(mark);
        let staying: Vec<&Mark> = planner.marks.iter().filter(|mark| mark.role == Role::Sheet && stays(mark)).collect();
        for mark in staying.iter().filter(|mark| first_format::is_proposal(mark)) {
            let Some(index) = annotation.mark_numbers.iter().position(|id| *id == mark.table) else { continue };
            let binding = Rc::clone(&annotation.bindings[index]);
            if annotation.find_items_by_name(&binding, mark.sheet) {
                annotation.outdated.push(mark.sheet);
            }
        }
        annotation.aftermath = annotation.aftermath(&|mark| staying.contains(&mark));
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
        // Scenarios share their rows, and so one column of remarks.
        let has_remarks = reading.outline().scenario.as_ref().is_none_or(|scenario| scenario.is_last);
        let remarks = remarks::of(reading, if has_remarks { findings } else { &[] }, self.lang);
        let keeps_remarks =
            self.earlier(reading, Role::Remarks, "remarks").is_some_and(|mark| self.must_stay(reading, mark));
        let lifted = self.lift_lines(reading);

        let mut additions = self.additions(table, needs, !remarks.is_empty() || keeps_remarks);
        self.place_columns(id, &mut binding, &mut additions);
        self.adjoin(table, &mut additions, planner.policy.caution == Caution::Usual);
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
        let lines = self.place_lines(id, &mut binding, needs, extent, &lifted);
        binding.watch_rows(&self.room);

        self.write_inputs(table, planner);
        self.fill_users_columns(id, &binding, planner);
        self.fill_users_totals(id, &binding, planner);
        let beside =
            additions.iter().filter(|addition| addition.location.is_some_and(|at| at.sheet == reading.outline().sheet));
        // Moving the cells as their list grows would take as long as planning them.
        if let count @ 1.. = beside.count() * reading.count() {
            self.edit(reading.outline().sheet).cells.reserve(count + ROOM_FOR_LINES);
        }
        additions.iter().for_each(|addition| self.write_addition(id, &binding, addition, &remarks));
        self.write_lines(id, &binding, &lines, extent);
        self.mark(
            id,
            Role::Table,
            if self.lang == Lang::Fr { "fr" } else { "en" },
            reading.outline().sheet,
            reading.outline().anchor(),
            "",
        );
        self.edit(reading.outline().sheet).fit_to_page |=
            extent.columns().count() <= WIDEST_ON_A_PAGE && reading.outline().schema.members().is_none();
        binding
    }

    /// Whether a column of remarks holds something of the user's, or would leave a gap in their table.
    fn must_stay(&self, reading: &Reading, remarks: &Mark) -> bool {
        let (sheet, top) = (&self.book.sheets[remarks.sheet], remarks.area.first);
        let is_typed = |cell: &crate::sheet::Cell| {
            cell.formula.is_some() || !remarks::typed_in(&plain_text(&cell.value), self.briefs).is_empty()
        };
        let column = Area::column(top.col, top.row, remarks.area.last.row.max(reading.outline().area.last.row));
        let mut holders = sheet.table_objects.iter().map(|object| object.area).chain(sheet.filter);
        sheet.cells.within(column).skip(1).any(|(_, cell)| is_typed(cell))
            || !sheet.cells.value(At { col: top.col + 1, ..top }).is_blank()
            || holders.any(|area| area.contains(top))
    }

    fn earlier(&self, reading: &Reading, role: Role, key: &str) -> Option<&'a Mark> {
        let is_there = |mark: &&Mark| mark.origin != Origin::Inherited && !self.room.is_released(mark.sheet, mark.area);
        reading.mark(self.old, role, key).filter(is_there)
    }

    /// Empties those additions of an earlier run that are no longer wanted where they are.
    fn clear_earlier(&mut self, reading: &Reading, is_unwanted: impl Fn(&Mark) -> bool) {
        for mark in self.old.iter().filter(|mark| {
            Some(mark.table) == reading.outline().marked_as && mark.role != Role::Editable && is_unwanted(mark)
        }) {
            if mark.origin == Origin::Inherited || self.room.is_released(mark.sheet, mark.area) {
                continue;
            }
            // An Excel table needs a heading on each of its columns.
            let objects = &self.book.sheets[mark.sheet].table_objects;
            let is_heading =
                |at: At| objects.iter().any(|object| object.area.contains(at) && object.area.first.row == at.row);
            for (at, cell) in self.book.sheets[mark.sheet].cells.within(mark.area).filter(|(at, _)| !is_heading(*at)) {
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
        if self.form.is_none() && !matches!(cached, Value::Error(_)) {
            self.form = formula.as_deref().map(fingerprint::of_formula);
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
        let form = self.form.take().filter(|_| matches!(role, Role::Result | Role::Total)).unwrap_or(0);
        self.marks.push(Mark {
            table,
            role,
            key: key.to_owned(),
            sheet,
            area,
            seal: if text.is_empty() { 0 } else { seal(text) },
            form,
            origin: Origin::AsWritten,
        });
    }
}
