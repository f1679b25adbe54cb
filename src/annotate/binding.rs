//! Turns a declared formula into one over the cells of a workbook.

use std::collections::HashMap;
use std::rc::Rc;

use super::cleaning::{self, Guard, either, not_available, unless};
use super::keys::Keys;
use super::needs::{Needs, own_cell};
use super::room::Room;
use super::watch::Watch;
use crate::recognise::field::{Field, Measure};
use crate::recognise::{Scale, Source, Values};
use crate::sheet::formula::{self, Expr, Span, Variable};
use crate::sheet::{Area, At, Place, Value, Workbook, quoted_sheet};
use crate::tables::{Formula, Meaning, Table};
use crate::wording::{Lang, NO, YES};

/// Stand for the row of an item, and of a line of a page, in a formula bound once for a whole column.
pub(super) const ITEM_ROW: char = '\u{E000}';
pub const LINE_ROW: char = '\u{E001}';

/// The column that holds an input or a result.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    pub sheet: usize,
    pub col: u32,
    /// How many columns it takes.
    pub width: u32,
    pub scale: Scale,
    /// It holds values as the user typed them, which may be wrong.
    pub is_raw: bool,
}

impl Location {
    pub fn ours(sheet: usize, col: u32) -> Self {
        Self { sheet, col, width: 1, scale: Scale::SAME, is_raw: false }
    }
}

/// Where each variable of a table is. One with no location is spelt out where it is used.
pub struct Binding<'a> {
    pub book: &'a Workbook,
    pub table: Table<'a>,
    pub lang: Lang,
    pub columns: HashMap<&'static str, Location>,
    pub parameters: HashMap<&'static str, Location>,
    pub totals: HashMap<&'static str, Location>,
    /// The row of each parameter and total, as `(key, is_total)`.
    pub rows: HashMap<(&'static str, bool), u32>,
    /// The last row of a range.
    pub last_row: u32,
    /// The sheets that are not in `book` yet, by their index.
    pub new_sheets: Vec<(usize, String)>,
    /// `None` if its formulas are not to look out for new rows.
    pub(super) watch: Option<Watch>,
    pub(super) keys: Keys<'a>,
    /// Those of the tables that it reads.
    pub linked: Vec<Rc<Binding<'a>>>,
}

/// A formula bound for a whole column.
#[derive(Clone)]
pub struct Bound<'a> {
    expr: Expr,
    text: String,
    /// The cells that it reads as the user typed them: each one's values, its index if that is fixed, and its location.
    raw: Vec<(&'a Values, Option<usize>, Location, Expr)>,
    /// It spells out a formula that differs between items, and so holds for one item only.
    pub is_for_one_item: bool,
    /// Tests that an edit has made it wrong.
    stale: Vec<Expr>,
    /// Tests of the tables whose inputs it reads whole. One on a column of formulas would make them needless.
    unless_counted: Vec<(usize, Expr)>,
    counted: Vec<usize>,
}

/// Where a formula goes, and the address there of each column of a page's grids.
#[derive(Clone, Copy)]
pub struct Destination<'s> {
    pub sheet: usize,
    pub item: usize,
    pub in_grid: &'s dyn Fn(Variable) -> Option<String>,
    /// On a page, the cell that gives the place of the line's item in its table.
    pub position: Option<&'s str>,
    pub(super) is_from_another_table: bool,
    /// Look-ups would make the formula too long.
    pub(super) is_short_of_room: bool,
}

impl<'s> Destination<'s> {
    pub fn on_page(sheet: usize, in_grid: &'s dyn Fn(Variable) -> Option<String>, position: Option<&'s str>) -> Self {
        Self { in_grid, position, ..Self::on(sheet, 0) }
    }

    pub fn on(sheet: usize, item: usize) -> Self {
        Self { sheet, item, in_grid: &|_| None, position: None, is_from_another_table: false, is_short_of_room: false }
    }
}

impl<'a> Binding<'a> {
    /// Every input and parameter in the user's own cell, and nothing else yet. `earlier` are the tables before it.
    pub fn new(book: &'a Workbook, table: Table<'a>, earlier: &[Rc<Self>], lang: Lang) -> Self {
        let reading = table.reading;
        let raw =
            |sheet, col, values: &Values| Location { scale: values.scale, is_raw: true, ..Location::ours(sheet, col) };
        let usable = reading.inputs.columns.iter().filter(|column| !column.is_unsettled);
        let mut binding = Self {
            book,
            table,
            lang,
            columns: usable
                .filter_map(|column| {
                    let first = raw(reading.outline().sheet, column.col?, &column.values);
                    Some((column.values.field.key, Location { width: column.width() as u32, ..first }))
                })
                .collect(),
            parameters: HashMap::new(),
            totals: HashMap::new(),
            rows: HashMap::new(),
            last_row: reading.outline().reach.unwrap_or(reading.outline().area.last.row),
            new_sheets: Vec::new(),
            watch: None,
            keys: Keys::new(book, reading),
            linked: reading.outline().links.iter().map(|(_, id)| Rc::clone(&earlier[*id])).collect(),
        };
        for parameter in reading.inputs.parameters.iter().filter_map(own_cell) {
            if let Source::Cell(place) = parameter.source {
                binding.set_cell(
                    parameter.values.field.key,
                    false,
                    raw(place.sheet, place.at.col, &parameter.values),
                    place.at.row,
                );
            }
        }
        binding
    }

    /// Makes formulas over whole columns give #N/A once the table has rows that they miss.
    pub fn watch_rows(&mut self, room: &Room) {
        self.watch = Watch::of(self.book, self.table.reading, room);
    }

    /// Lets formulas read those of the user's own results that are live.
    pub fn use_own_cells(&mut self, needs: &Needs) {
        let reading = self.table.reading;
        for users in
            reading.workings.columns.iter().filter(|users| needs.sound_columns.contains(users.values.field.key))
        {
            self.columns.extend(users.col.map(|col| {
                (
                    users.values.field.key,
                    Location { scale: users.values.scale, ..Location::ours(reading.outline().sheet, col) },
                )
            }));
        }
        for &(key, place, scale) in &needs.sound_totals {
            self.set_cell(key, true, Location { scale, ..Location::ours(place.sheet, place.at.col) }, place.at.row);
        }
    }

    pub fn set_cell(&mut self, key: &'static str, is_total: bool, location: Location, row: u32) {
        (if is_total { &mut self.totals } else { &mut self.parameters }).insert(key, location);
        self.rows.insert((key, is_total), row);
    }

    /// What goes before a reference to `sheet` in a formula on `from`.
    pub fn prefix(&self, sheet: usize, from: usize) -> String {
        let new = || self.new_sheets.iter().find(|(index, _)| *index == sheet).map(|(_, name)| name);
        let name = self.book.sheets.get(sheet).map(|sheet| &sheet.name).or_else(new);
        name.filter(|_| sheet != from).map_or(String::new(), |name| quoted_sheet(name) + "!")
    }

    pub fn bind(&self, formula: &Formula, destination: Destination) -> Bound<'a> {
        let mut bound = Bound {
            expr: not_available(),
            text: String::new(),
            raw: Vec::new(),
            is_for_one_item: false,
            stale: Vec::new(),
            unless_counted: Vec::new(),
            counted: Vec::new(),
        };
        bound.expr = self.located(formula, destination, None, &mut bound).rewritten(&mut cleaning::simplified);
        for (_, test) in
            std::mem::take(&mut bound.unless_counted).into_iter().filter(|(id, _)| !bound.counted.contains(id))
        {
            bound.stale.extend((!bound.stale.contains(&test)).then_some(test));
        }
        bound.text = unless(bound.stale.clone(), bound.expr.clone()).to_string();
        if bound.text.len() > formula::MAX_LENGTH && !destination.is_short_of_room {
            return self.bind(formula, Destination { is_short_of_room: true, ..destination });
        }
        bound
    }

    /// This one, or that of a table which it reads.
    fn of_table(&self, id: usize) -> Option<&Self> {
        if self.table.id == id { Some(self) } else { self.linked.iter().find_map(|linked| linked.of_table(id)) }
    }

    /// `fixed` is the item that an unqualified variable means, where that is not the formula's own.
    fn located(
        &self,
        formula: &Formula,
        destination: Destination,
        fixed: Option<usize>,
        bound: &mut Bound<'a>,
    ) -> Expr {
        formula.expr().rewritten(&mut |node| {
            let Expr::Variable(variable) = node else { return node };
            let fixed = if let Span::Item(item) = variable.span { Some(item) } else { fixed };
            let in_table = self.of_table(variable.table).and_then(|binding| {
                let meaning = binding.table.find(variable.group, variable.key)?;
                let is_from_another_table = destination.is_from_another_table || variable.table != self.table.id;
                let destination = Destination { is_from_another_table, ..destination };
                Some(binding.variable(meaning, variable.span, destination, fixed, bound))
            });
            in_table.or_else(|| (destination.in_grid)(variable).map(Expr::Name)).unwrap_or_else(not_available)
        })
    }

    fn variable(
        &self,
        meaning: Meaning<'a>,
        span: Span,
        destination: Destination,
        fixed: Option<usize>,
        bound: &mut Bound<'a>,
    ) -> Expr {
        let (key, from, mut stale) = (meaning.field().key, destination.sheet, Vec::new());
        let cell = |is_total: bool, locations: &HashMap<&str, Location>| {
            let location = *locations.get(key)?;
            let at = At::new(*self.rows.get(&(key, is_total))?, location.col);
            Some((location, self.cells(location.sheet, Area::cell(at), from)))
        };
        let located = match meaning {
            Meaning::Parameter(_) => cell(false, &self.parameters),
            // A verdict's cell holds a word, so it is worked out again where it is needed.
            Meaning::Total(total) => cell(true, &self.totals).filter(|_| total.field.measure.is_numeric()),
            _ => self.columns.get(key).map(|&location| match span {
                Span::All => (location, self.all_items(meaning, location, from, &mut stale)),
                _ => (
                    Location { is_raw: location.is_raw && location.width == 1, ..location },
                    self.one_item(location, fixed, destination, &mut stale),
                ),
            }),
        };
        if let Meaning::Input(column) = meaning
            && column.periods.is_some()
        {
            stale.extend(self.has_new_period(column, from));
        }
        match located.as_ref().filter(|_| span == Span::All && self.table.reading.outline().reach.is_none()) {
            Some((location, _)) if location.is_raw => {
                bound.unless_counted.extend(stale.drain(..).map(|test| (self.table.id, test)))
            }
            Some(_) => bound.counted.push(self.table.id),
            None => {}
        }
        for test in stale {
            if !bound.stale.contains(&test) {
                bound.stale.push(test);
            }
        }
        let values = match meaning {
            Meaning::Input(column) => Some(&column.values),
            Meaning::Parameter(parameter) => Some(&parameter.values),
            _ => None,
        };
        let Some((location, cell)) = located else {
            return self.spelt_out(meaning, span, destination, fixed, bound);
        };

        match (values.filter(|_| location.is_raw && span != Span::All), meaning.field().measure) {
            (Some(values), Measure::Choice(classes)) => cleaning::class_of(&cell, values, classes, self.lang),
            (Some(values), measure) if measure.is_numeric() => {
                let index = if let Meaning::Parameter(_) = meaning { Some(0) } else { fixed };
                if !bound.raw.iter().any(|(.., known)| *known == cell) {
                    bound.raw.push((values, index, location, cell.clone()));
                }
                cleaning::quantity(cell, location.scale)
            }
            _ => cleaning::quantity(cell, location.scale),
        }
    }

    fn spelt_out(
        &self,
        meaning: Meaning<'a>,
        span: Span,
        destination: Destination,
        fixed: Option<usize>,
        bound: &mut Bound<'a>,
    ) -> Expr {
        let item = fixed.unwrap_or(destination.item);
        let formula = match meaning {
            Meaning::Result(column) if span != Span::All => {
                bound.is_for_one_item |= !column.formula.by_item.is_empty();
                column.formula.of(item)
            }
            Meaning::Total(total) => total.formula.as_ref(),
            Meaning::Parameter(parameter) => {
                let Source::Name(name) = &parameter.source else { return not_available() };
                return cleaning::quantity(Expr::Name(name.clone()), parameter.values.scale);
            }
            _ => None,
        };
        formula.map_or_else(not_available, |formula| self.located(formula, destination, fixed, bound))
    }

    /// The formula of one cell, whose value is `value` in the unit `scale`. `None` if it is too long for Excel.
    pub fn text(&self, bound: &Bound, item: usize, value: &Value, scale: Scale) -> Option<String> {
        let reading = self.table.reading;
        let row = reading.outline().rows.get(item).map_or(0, |row| row + 1);
        let text = if matches!(value, Value::Error(_) | Value::Bool(_)) || scale != Scale::SAME {
            let is_bad = |values: &Values, index: Option<usize>| {
                matches!(value, Value::Error(_))
                    && matches!(values.all.get(index.unwrap_or(item)), Some(Value::Error(_)))
            };
            let guards = bound.raw.iter().filter(|(values, index, ..)| is_bad(values, *index)).map(
                |(values, index, location, cell)| {
                    let row =
                        self.rows.get(&(values.field.key, false)).or(reading.outline().rows.get(index.unwrap_or(item)));
                    let refused = row
                        .and_then(|&row| self.book.cell(Place::new(location.sheet, row, location.col))?.value.number());
                    Guard { cell: cell.clone(), field: values.field, scale: location.scale, refused }
                },
            );
            let shown = self.in_words(cleaning::number(bound.expr.clone(), scale));
            &unless(bound.stale.clone(), cleaning::guarded(shown, &guards.collect::<Vec<_>>())).to_string()
        } else {
            &bound.text
        };
        Some(with_row(text, ITEM_ROW, row)).filter(|text| text.len() <= formula::MAX_LENGTH)
    }

    /// A test becomes a verdict in words.
    fn in_words(&self, expr: Expr) -> Expr {
        use formula::BinaryOp::{Ge, Le};
        match expr {
            Expr::Binary(Ge | Le, ..) => {
                either(expr, Expr::Constant(YES.of(self.lang).into()), Expr::Constant(NO.of(self.lang).into()))
            }
            Expr::Call(ref name, _) if name == "AND" => {
                either(expr, Expr::Constant(YES.of(self.lang).into()), Expr::Constant(NO.of(self.lang).into()))
            }
            other => other,
        }
    }

    /// The formula of a row that may be empty or half typed: blank until `inputs` has something, then checked.
    pub fn open_text(&self, bound: &Bound, row: u32, inputs: Area) -> String {
        let guard = |(values, _, location, cell): &(&Values, Option<usize>, Location, Expr)| Guard {
            cell: cell.clone(),
            field: values.field,
            scale: location.scale,
            refused: None,
        };
        let (optional, needed): (Vec<Guard>, Vec<Guard>) = bound
            .raw
            .iter()
            .map(guard)
            .filter(|guard| guard.field.if_empty.is_none())
            .partition(|guard| guard.field.optional);
        let is_empty = |cell: Expr| cell.by(formula::BinaryOp::Eq, cleaning::literal(&Value::Empty));
        // An optional input with no default leaves nothing to compute.
        let waits = optional
            .into_iter()
            .filter(|guard| !bound.text.contains(&is_empty(guard.cell.clone()).to_string()))
            .map(|guard| is_empty(guard.cell));
        let unused =
            Expr::call("COUNTA", [Expr::Name(inputs.to_string())]).by(formula::BinaryOp::Eq, Expr::number(0.0));
        let with_defaults = bound.expr.rewritten(&mut |node| {
            let usual =
                bound.raw.iter().find(|(.., cell)| *cell == node).and_then(|(values, ..)| values.field.if_empty);
            match usual.filter(|usual| *usual != 0.0) {
                Some(usual) => either(is_empty(node.clone()), Expr::number(usual), node),
                None => node,
            }
        });
        let formula = waits.chain([unused]).fold(cleaning::guarded(with_defaults, &needed), |inner, test| {
            either(test, cleaning::literal(&Value::Empty), inner)
        });
        with_row(&formula.to_string(), ITEM_ROW, row + 1)
    }

    /// Binds a field's formulas one item after another, reusing the work while the formula stays the same.
    pub fn column_binder<'s>(&'s self, destination: Destination<'s>) -> ColumnBinder<'s, 'a> {
        ColumnBinder { binding: self, destination, latest: None }
    }
}

pub struct ColumnBinder<'s, 'a> {
    binding: &'s Binding<'a>,
    destination: Destination<'s>,
    latest: Option<(&'s Formula, Bound<'a>)>,
}

impl<'s> ColumnBinder<'s, '_> {
    pub fn text(&mut self, formula: &'s Formula, item: usize, value: &Value, scale: Scale) -> Option<String> {
        let is_known = self.latest.as_ref().is_some_and(|(known, bound)| *known == formula && !bound.is_for_one_item);
        if !is_known {
            self.latest = Some((formula, self.binding.bind(formula, Destination { item, ..self.destination })));
        }
        self.binding.text(&self.latest.as_ref()?.1, item, value, scale)
    }
}

pub fn with_row(text: &str, hole: char, row: u32) -> String {
    let (digits, mut pieces) = (row.to_string(), text.split(hole));
    let mut filled = String::with_capacity(text.len() + 16);
    filled.push_str(pieces.next().unwrap_or_default());
    pieces.for_each(|piece| filled.extend([&digits, piece]));
    filled
}

/// The number format of a field's cells, in the unit `scale`.
pub fn number_format<'v>(field: &Field, values: impl IntoIterator<Item = &'v Value>, scale: Scale) -> &'static str {
    match field.measure.is_numeric() {
        true if scale == Scale::SAME => field.shown.number_format(values.into_iter().filter_map(Value::number)),
        true => "#,##0.000",
        false => super::looks::INDENTED,
    }
}
