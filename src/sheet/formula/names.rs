//! Finds the cells behind references, defined names and structured references.

use std::cell::{Cell, OnceCell};
use std::collections::{HashMap, HashSet};

use super::coerce::same_text;
use super::datum::{Datum, Evaluated, Range, unsupported};
use super::expr::{Band, TableReference};
use super::tree::{Frame, Mode};
use super::{Evaluator, Expr, NotEvaluated, Reference, parse};
use crate::sheet::{Area, At, CellError, MAX_COLUMNS, Place, TableObject};

/// Defined names, by their lower-case spelling.
pub type Names = HashMap<String, Vec<Definition>>;

pub struct Definition {
    /// Its position in `Workbook::names`.
    index: usize,
    scope: Option<usize>,
    tree: OnceCell<Result<Expr, NotEvaluated>>,
    /// The cell that it is being evaluated for.
    in_use: Cell<Option<Place>>,
}

impl Evaluator<'_> {
    /// The areas that `expr` reads directly or through names and tables, each once, with their sheets.
    pub fn precedents(&self, expr: &Expr, place: Place) -> Vec<(usize, Area)> {
        self.precedents_from(expr, place.at, place)
    }

    /// Those of a cell's own formula.
    pub fn precedents_at(&self, place: Place) -> Vec<(usize, Area)> {
        let tree = self.book.cell(place).and_then(|cell| Some(self.tree(cell.formula.as_deref()?, place.at)));
        tree.and_then(|tree| Some(self.precedents_from(tree.0.as_ref().ok()?, tree.1, place))).unwrap_or_default()
    }

    fn precedents_from(&self, expr: &Expr, origin: At, place: Place) -> Vec<(usize, Area)> {
        let (mut areas, mut seen_areas, mut seen_names) = (Vec::new(), HashSet::new(), HashSet::new());
        let mut trees = vec![(expr, Frame::new(place, origin, Mode::Ordinary))];
        while let Some((tree, frame)) = trees.pop() {
            tree.walk(&mut |node| {
                let mut follow = |name: &str, scope| match self.definition(name, scope) {
                    Some(definition) => {
                        let tree = self.tree_of(definition).ok().filter(|_| seen_names.insert(definition.index));
                        trees.extend(tree.map(|tree| (tree, definition.frame(place))));
                        None
                    }
                    None => self.table_body(name, place).ok(),
                };
                let range = match node {
                    Expr::Reference(reference) => self.range(reference, &frame).ok(),
                    Expr::Table(table) => self.table_range(table, place).ok(),
                    // Whole rows only serve to count, as in ROW(INDIRECT("1:9")).
                    Expr::Call(name, _) if name == "OFFSET" || name == "INDIRECT" => {
                        self.cells_of(node, &frame).filter(|range| range.size().1 < MAX_COLUMNS as usize)
                    }
                    Expr::Name(name) => follow(name, frame.scope),
                    Expr::SheetName(sheet, name) => self.sheet(sheet).ok().and_then(|sheet| follow(name, Some(sheet))),
                    _ => None,
                };
                areas.extend(range.filter(|range| seen_areas.insert(*range)).map(|range| (range.sheet, range.area)));
            });
        }
        areas
    }

    pub(super) fn sheet(&self, name: &str) -> Evaluated<usize> {
        self.book.sheet_index(name).map_or_else(|| unsupported(format!("the unknown sheet {name}")), Ok)
    }

    pub(super) fn range(&self, reference: &Reference, frame: &Frame) -> Evaluated<Range> {
        let sheet = reference.sheet.as_ref().map_or(Ok(frame.place.sheet), |name| self.sheet(name))?;
        Ok(Range { sheet, area: reference.copied(frame.origin, frame.place.at) })
    }

    pub(super) fn named(&self, name: &str, scope: Option<usize>, place: Place) -> Evaluated<Datum> {
        let Some(definition) = self.definition(name, scope) else {
            return self.table_body(name, place).map(Datum::Range);
        };
        if definition.in_use.get() == Some(place) {
            return Err(NotEvaluated::Circular.into());
        }
        let tree = self.tree_of(definition)?;
        let outer = definition.in_use.replace(Some(place));
        let outcome = self.deeper(2, || self.evaluate(tree, &definition.frame(place)));
        definition.in_use.set(outer);
        outcome
    }

    fn definition(&self, name: &str, scope: Option<usize>) -> Option<&Definition> {
        let names = self.names.get_or_init(|| {
            let mut names = Names::new();
            for (index, name) in self.book.names.iter().enumerate() {
                let definition =
                    Definition { index, scope: name.scope, tree: OnceCell::new(), in_use: Cell::new(None) };
                names.entry(name.name.to_lowercase()).or_default().push(definition);
            }
            names
        });
        let namesakes = names.get(&name.to_lowercase())?;
        let within = |scope| namesakes.iter().filter(move |definition| definition.scope == scope);
        let mut found = within(if within(scope).next().is_some() { scope } else { None });
        // Some formats lose the scopes, and then there is no telling which is meant.
        found.next().filter(|_| found.next().is_none())
    }

    fn tree_of<'d>(&self, definition: &'d Definition) -> Result<&'d Expr, NotEvaluated> {
        definition.tree.get_or_init(|| parse(&self.book.names[definition.index].formula)).as_ref().map_err(Clone::clone)
    }

    /// A table's name alone stands for its data. An unknown name is refused: the file may define it out of our sight.
    fn table_body(&self, name: &str, place: Place) -> Evaluated<Range> {
        let bands = Some((Band::Data, Band::Data));
        self.table_range(&TableReference { table: name.to_owned(), bands, columns: None, text: name.to_owned() }, place)
    }

    pub(super) fn table_range(&self, reference: &TableReference, place: Place) -> Evaluated<Range> {
        let unknown = || NotEvaluated::Unsupported(format!("the unknown name {}", reference.text));
        let sheets = self.book.sheets.iter().enumerate();
        let mut tables = sheets.flat_map(|(sheet, of)| of.table_objects.iter().map(move |table| (sheet, table)));
        let is_meant = |&(sheet, table): &(usize, &TableObject)| match reference.table.as_str() {
            "" => Range { sheet, area: table.area }.contains(place),
            name => same_text(&table.name, name),
        };
        let (sheet, table) = tables.find(is_meant).ok_or_else(unknown)?;
        let (left, right) = match &reference.columns {
            Some((first, last)) => column(table, first).zip(column(table, last)).ok_or_else(unknown)?,
            None => (table.area.first.col, table.area.last.col),
        };
        // Each band as its first row and the row after its last.
        let (top, end) = (table.area.first.row, table.area.last.row + 1);
        let edges = [top, top + u32::from(table.has_header), end - u32::from(table.has_totals), end];
        let rows = match reference.bands {
            Some((first, last)) => edges[first as usize]..edges[last as usize + 1],
            None if (edges[1]..edges[2]).contains(&place.at.row) => place.at.row..place.at.row + 1,
            None => return Err(CellError::Value.into()),
        };
        if rows.is_empty() {
            return Err(CellError::Ref.into());
        }
        Ok(Range { sheet, area: Area::new(At::new(rows.start, left), At::new(rows.end - 1, right)) })
    }
}

impl Definition {
    /// A name's formula is stored as seen from A1, and always evaluated as an array formula.
    fn frame(&self, place: Place) -> Frame<'static> {
        Frame { scope: self.scope, ..Frame::new(place, At::default(), Mode::Array) }
    }
}

/// The parser trims column names, so two that differ only by outer spaces cannot be told apart.
fn column(table: &TableObject, name: &str) -> Option<u32> {
    let mut found = table.area.columns().zip(&table.columns).filter(|(_, own)| same_text(own.trim(), name.trim()));
    found.next().filter(|_| found.next().is_none()).map(|(col, _)| col)
}
