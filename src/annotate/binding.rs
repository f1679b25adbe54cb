//! Turns a declared formula into one over the cells of a workbook.

use std::collections::HashMap;
use std::rc::Rc;

use super::cleaning::{self, Guard, either, not_available};
use super::needs::{Needs, own_cell};
use crate::recognise::field::{Field, Measure};
use crate::recognise::{Column, Scale, Source, Values};
use crate::sheet::formula::{self, Expr, Span, Variable};
use crate::sheet::{Area, At, Place, Value, Workbook, column_name, quoted_sheet};
use crate::tables::{Formula, Meaning, Table};
use crate::wording::{Lang, NO, YES};

/// Stand for the row of an item, and of a line of a page, in a formula bound once for a whole column.
const ITEM_ROW: char = '\u{E000}';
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
    /// A sheet that is not in `book` yet.
    pub new_sheet: Option<String>,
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
    /// The test that a list has rows which a column of formulas beside it has not reached.
    is_outgrown: Option<Expr>,
}

/// Where a formula goes, and the address there of each column of a page's grids.
#[derive(Clone, Copy)]
pub struct Destination<'s> {
    pub sheet: usize,
    pub item: usize,
    pub in_grid: &'s dyn Fn(Variable) -> Option<String>,
}

impl Destination<'_> {
    pub fn on(sheet: usize, item: usize) -> Self {
        Self { sheet, item, in_grid: &|_| None }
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
            new_sheet: None,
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
        let name = self.book.sheets.get(sheet).map(|sheet| &sheet.name).or(self.new_sheet.as_ref());
        name.filter(|_| sheet != from).map_or(String::new(), |name| quoted_sheet(name) + "!")
    }

    pub fn bind(&self, formula: &Formula, destination: Destination) -> Bound<'a> {
        let mut bound = Bound {
            expr: not_available(),
            text: String::new(),
            raw: Vec::new(),
            is_for_one_item: false,
            is_outgrown: None,
        };
        bound.expr = self.located(formula, destination, None, &mut bound).rewritten(&mut cleaning::simplified);
        if let Some(test) = bound.is_outgrown.take() {
            bound.expr = either(test, not_available(), bound.expr);
        }
        bound.text = bound.expr.to_string();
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
        let (key, rows) = (meaning.field().key, &self.table.reading.outline().rows);
        let cell = |is_total: bool, locations: &HashMap<&str, Location>| {
            let location = *locations.get(key)?;
            Some((location, At::new(*self.rows.get(&(key, is_total))?, location.col).anchored()))
        };
        let located = match meaning {
            Meaning::Parameter(_) => cell(false, &self.parameters),
            // A verdict's cell holds a word, so it is worked out again where it is needed.
            Meaning::Total(total) => cell(true, &self.totals).filter(|_| total.field.measure.is_numeric()),
            _ => self.columns.get(key).map(|location| match (span, fixed) {
                (Span::All, _) => (*location, Area::column(location.col, self.first_row(), self.last_row).anchored()),
                _ if location.width > 1 => {
                    let row = fixed.map_or(ITEM_ROW.to_string(), |item| format!("${}", rows[item] + 1));
                    let [first, last] = [location.col, location.col + location.width - 1].map(column_name);
                    (Location { is_raw: false, ..*location }, format!("${first}{row}:${last}{row}"))
                }
                (_, Some(item)) => (*location, At::new(rows[item], location.col).anchored()),
                (_, None) => (*location, format!("{}{ITEM_ROW}", column_name(location.col))),
            }),
        };
        let values = match meaning {
            Meaning::Input(column) => Some(&column.values),
            Meaning::Parameter(parameter) => Some(&parameter.values),
            _ => None,
        };
        let Some((location, address)) = located else {
            return self.spelt_out(meaning, span, destination, fixed, bound);
        };
        let cell = Expr::Name(self.prefix(location.sheet, destination.sheet) + &address);
        if span == Span::All && !location.is_raw && bound.is_outgrown.is_none() {
            bound.is_outgrown = self.is_outgrown(&cell, destination.sheet);
        }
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

    /// A range over a plain list starts at its header, so as to take in a row inserted just under it.
    fn first_row(&self) -> u32 {
        let outline = self.table.reading.outline();
        if outline.reach.is_some() && outline.schema.needs.is_empty() {
            outline.header.last.row
        } else {
            outline.rows[0]
        }
    }

    /// `None` unless this is a list whose ranges take in new rows.
    fn is_outgrown(&self, formulas: &Expr, from: usize) -> Option<Expr> {
        let (reading, outline) = (self.table.reading, self.table.reading.outline());
        let is_always_typed =
            |column: &&Column| outline.schema.is_needed(column.values.field.key) && column.refusals.is_empty();
        let typed = reading.inputs.columns.iter().find(is_always_typed).or(reading.inputs.columns.first())?;
        let typed = Area::column(typed.col?, self.first_row(), outline.reach?).anchored();
        let count = |range: Expr| Expr::call("COUNTA", [range]);
        Some(
            count(Expr::Name(self.prefix(outline.sheet, from) + &typed))
                .by(formula::BinaryOp::Gt, count(formulas.clone())),
        )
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
            &cleaning::guarded(self.in_words(cleaning::number(bound.expr.clone(), scale)), &guards.collect::<Vec<_>>())
                .to_string()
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
        let (optional, needed): (Vec<Guard>, Vec<Guard>) =
            bound.raw.iter().map(guard).partition(|guard| guard.field.optional);
        let is_empty = |cell: Expr| cell.by(formula::BinaryOp::Eq, cleaning::literal(&Value::Empty));
        // An optional input with no default leaves nothing to compute.
        let waits = optional
            .into_iter()
            .filter(|guard| !bound.text.contains(&is_empty(guard.cell.clone()).to_string()))
            .map(|guard| is_empty(guard.cell));
        let unused =
            Expr::call("COUNTA", [Expr::Name(inputs.to_string())]).by(formula::BinaryOp::Eq, Expr::number(0.0));
        let formula = waits.chain([unused]).fold(cleaning::guarded(bound.expr.clone(), &needed), |inner, test| {
            either(test, cleaning::literal(&Value::Empty), inner)
        });
        with_row(&formula.to_string(), ITEM_ROW, row + 1)
    }

    /// Binds a field's formulas one item after another, reusing the work while the formula stays the same.
    pub fn column_binder<'s>(
        &'s self,
        sheet: usize,
        in_grid: &'s dyn Fn(Variable) -> Option<String>,
    ) -> ColumnBinder<'s, 'a> {
        ColumnBinder { binding: self, sheet, in_grid, latest: None }
    }
}

pub struct ColumnBinder<'s, 'a> {
    binding: &'s Binding<'a>,
    sheet: usize,
    in_grid: &'s dyn Fn(Variable) -> Option<String>,
    latest: Option<(&'s Formula, Bound<'a>)>,
}

impl<'s> ColumnBinder<'s, '_> {
    pub fn text(&mut self, formula: &'s Formula, item: usize, value: &Value, scale: Scale) -> Option<String> {
        let is_known = self.latest.as_ref().is_some_and(|(known, bound)| *known == formula && !bound.is_for_one_item);
        if !is_known {
            self.latest = Some((
                formula,
                self.binding.bind(formula, Destination { sheet: self.sheet, item, in_grid: self.in_grid }),
            ));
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
