//! Swaps the rows and columns of some sheets, so that a table with an item a column is like any other.
//!
//! The swap is its own inverse: it gives the view on the way in, and puts back what was planned on the way out.

use std::collections::HashSet;

use super::formula::{self, Expr, Reference};
use super::plan::{Content, Look, NewSheet, Plan, SheetEdit};
use super::{Area, At, Cell, Grid, MAX_COLUMNS, MAX_ROWS, Place, Sheet, Value, Workbook, column_name};

pub struct Transposition {
    /// The name of every sheet, and whether it is swapped.
    sheets: Vec<(String, bool)>,
    /// Words of the user's that look like addresses, such as an item called P12.
    lookalikes: HashSet<String>,
}

/// The last row stands for the last column, so that whole rows and whole columns swap.
fn swapped(at: At) -> At {
    At::new(if at.col == MAX_COLUMNS - 1 { MAX_ROWS - 1 } else { at.col }, at.row.min(MAX_COLUMNS - 1))
}

fn swapped_area(area: Area) -> Area {
    Area::new(swapped(area.first), swapped(area.last))
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '$'
}

impl Transposition {
    pub fn of(book: &Workbook, sheets: &[usize]) -> Self {
        let texts =
            sheets.iter().flat_map(|sheet| book.sheets[*sheet].cells.iter()).filter_map(|(_, cell)| cell.value.text());
        let words = texts.flat_map(|text| text.split(|c| !is_in_word(c)));
        Self {
            sheets: book
                .sheets
                .iter()
                .enumerate()
                .map(|(index, sheet)| (sheet.name.clone(), sheets.contains(&index)))
                .collect(),
            lookalikes: words.filter(|word| At::parse(word).is_some()).map(str::to_owned).collect(),
        }
    }

    /// Whether a sheet is short enough for its rows to become columns.
    pub fn is_possible(sheet: &Sheet) -> bool {
        sheet.cells.last_row().is_some_and(|last| last < MAX_COLUMNS / 2) && sheet.table_objects.is_empty()
    }

    pub fn swaps(&self, sheet: usize) -> bool {
        self.sheets.get(sheet).is_some_and(|(_, is_swapped)| *is_swapped)
    }

    fn swaps_named(&self, name: &str) -> bool {
        self.sheets.iter().any(|(own, is_swapped)| *is_swapped && own.to_lowercase() == name.to_lowercase())
    }

    pub fn place(&self, place: Place) -> Place {
        if self.swaps(place.sheet) { Place { at: swapped(place.at), ..place } } else { place }
    }

    pub fn area(&self, sheet: usize, area: Area) -> Area {
        if self.swaps(sheet) { swapped_area(area) } else { area }
    }

    pub fn book(&self, book: &Workbook) -> Workbook {
        let mut view = book.clone();
        for (index, sheet) in view.sheets.iter_mut().enumerate() {
            let is_swapped = self.swaps(index);
            // A formula that cannot be swapped is known by its value alone.
            for cell in sheet.cells.cells_mut() {
                cell.formula = cell.formula.take().and_then(|text| self.formula(&text, is_swapped)).map(Into::into);
            }
            sheet.chart_sources = sheet.chart_sources.iter().filter_map(|text| self.formula(text, false)).collect();
            if is_swapped {
                sheet.filter = None;
                let mut cells: Vec<(At, Cell)> =
                    sheet.cells.iter().map(|(at, cell)| (swapped(at), cell.clone())).collect();
                cells.sort_by_key(|(at, _)| *at);
                sheet.cells = Grid::default();
                cells.into_iter().for_each(|(at, cell)| sheet.cells.put(at.row, Cell { col: at.col, ..cell }));
                let areas = [&mut sheet.merged, &mut sheet.covered, &mut sheet.arrays];
                areas.into_iter().flatten().for_each(|area| *area = swapped_area(*area));
                sheet.comments.iter_mut().for_each(|(at, _)| *at = swapped(*at));
                std::mem::swap(&mut sheet.hidden_rows, &mut sheet.hidden_columns);
            }
        }
        view.pivot_sources = book.pivot_sources.iter().filter_map(|text| self.formula(text, false)).collect();
        view.names.retain_mut(|name| self.formula(&name.formula, false).map(|text| name.formula = text).is_some());
        view
    }

    /// `None` if its meaning depends on the direction of the sheet in a way that cannot be restated.
    fn formula(&self, text: &str, is_home_swapped: bool) -> Option<String> {
        if !is_home_swapped && !text.contains('!') {
            return Some(text.to_owned());
        }
        let Ok(expr) = formula::parse(text) else { return (!is_home_swapped).then(|| text.to_owned()) };
        let is_swapped =
            |reference: &Reference| reference.sheet.as_ref().map_or(is_home_swapped, |name| self.swaps_named(name));
        let reads = |expr: &Expr, wanted: &dyn Fn(&Reference) -> bool| {
            let mut found = false;
            expr.walk(&mut |node| found |= matches!(node, Expr::Reference(reference) if wanted(reference)));
            found
        };
        if !is_home_swapped && !reads(&expr, &is_swapped) {
            return Some(text.to_owned());
        }
        let mut is_sound = true;
        let restated = expr.rewritten(&mut |node| match node {
            Expr::Reference(reference) if is_swapped(&reference) => {
                let [first_row, first_col, last_row, last_col] = reference.fixed;
                Expr::Reference(Reference {
                    area: swapped_area(reference.area),
                    fixed: [first_col, first_row, last_col, last_row],
                    ..reference
                })
            }
            Expr::Call(name, mut arguments) => {
                let turns = |index: usize| {
                    arguments.get(index).map_or(is_home_swapped, |argument| reads(argument, &is_swapped))
                };
                let has_range = |wanted: bool| {
                    arguments.iter().any(|argument| {
                        reads(argument, &|own| own.area.first != own.area.last && is_swapped(own) == wanted)
                    })
                };
                is_sound &= !(name == "INDIRECT"
                    || ["SUMPRODUCT", "MMULT"].contains(&&*name) && has_range(true) && has_range(false));
                let (twin, pairs): (&str, &[usize]) = match (&*name, arguments.len()) {
                    ("VLOOKUP", _) if turns(1) => ("HLOOKUP", &[]),
                    ("HLOOKUP", _) if turns(1) => ("VLOOKUP", &[]),
                    ("ROW", _) if turns(0) => ("COLUMN", &[]),
                    ("COLUMN", _) if turns(0) => ("ROW", &[]),
                    ("ROWS", _) if turns(0) => ("COLUMNS", &[]),
                    ("COLUMNS", _) if turns(0) => ("ROWS", &[]),
                    ("INDEX" | "OFFSET", 3) if turns(0) => (&name, &[1]),
                    ("OFFSET", 5) if turns(0) => (&name, &[1, 3]),
                    ("ADDRESS", 2..) if turns(0) => (&name, &[0]),
                    _ => (&name, &[]),
                };
                pairs.iter().for_each(|first| arguments.swap(*first, first + 1));
                Expr::call(twin, arguments)
            }
            other => other,
        });
        is_sound.then(|| restated.to_string())
    }

    /// A text with its addresses swapped. Those with no sheet's name are on a swapped sheet if `is_home_swapped`.
    pub fn text(&self, text: &str, is_home_swapped: bool) -> String {
        let (mut restated, mut is_swapped) = (String::new(), is_home_swapped);
        for piece in text.split_inclusive(|c| !is_in_word(c)) {
            let word = piece.trim_end_matches(|c| !is_in_word(c));
            match restated.strip_suffix('!').map(|before| before.trim_end_matches('\'')) {
                Some(before) => {
                    is_swapped = self.sheets.iter().any(|(name, is_swapped)| *is_swapped && before.ends_with(name))
                }
                None if !restated.ends_with(':') => is_swapped = is_home_swapped,
                None => {}
            }
            let is_address = is_swapped
                && !self.lookalikes.contains(word)
                && !word.contains(char::is_lowercase)
                && !piece.ends_with(['!', '(']);
            match At::parse(word).filter(|_| is_address).map(swapped) {
                Some(at) if word.starts_with('$') => restated += &at.anchored(),
                Some(at) => restated += &at.to_string(),
                None => restated += word,
            }
            restated += &piece[word.len()..];
        }
        restated
    }

    fn content(&self, content: &mut Content, is_home_swapped: bool) {
        if let Content::Formula { text, cached } = content {
            // Only ours are planned, and a formula that could not be put back must not pass for a number.
            match self.formula(text, is_home_swapped) {
                Some(restated) => *text = restated,
                None => (*text, *cached) = ("NA()".to_owned(), Value::Error(super::CellError::NotAvailable)),
            }
        }
    }

    pub fn plan(&self, plan: &mut Plan) {
        for edit in &mut plan.edits {
            let is_swapped = self.swaps(edit.sheet);
            edit.cells.iter_mut().for_each(|cell| self.content(&mut cell.content, is_swapped));
            if is_swapped {
                self.edit(edit);
            }
        }
        plan.new_sheets.iter_mut().for_each(|sheet| self.own_sheet(sheet));
        for name in &mut plan.names {
            name.formula = self.formula(&name.formula, false).unwrap_or_else(|| "#REF!".to_owned());
        }
    }

    fn edit(&self, edit: &mut SheetEdit) {
        let mut widths = std::collections::BTreeMap::new();
        for cell in &mut edit.cells {
            cell.at = swapped(cell.at);
            if let Look::Like { beside, .. } = &mut cell.look {
                *beside = cell.at.col;
            }
            let length =
                if let Content::Value(Value::Text(text)) = &cell.content { text.chars().count() + 2 } else { 0 };
            widths.entry(cell.at.col).and_modify(|width: &mut usize| *width = length.max(*width)).or_insert(length);
        }
        edit.widths = widths.into_iter().map(|(col, width)| (col, width.clamp(12, 32) as f64)).collect();
        edit.recached.iter_mut().for_each(|(at, _)| *at = swapped(*at));
        for highlight in &mut edit.highlights {
            highlight.areas.iter_mut().for_each(|area| *area = swapped_area(*area));
            highlight.when = highlight.when.take().and_then(|text| self.formula(&text, true));
        }
    }

    /// A line of ours is about the sheet that it links to.
    fn own_sheet(&self, sheet: &mut NewSheet) {
        let links: Vec<_> =
            sheet.links.iter().filter(|(_, name, _)| self.swaps_named(name)).map(|(at, _, to)| (*at, *to)).collect();
        for cell in &mut sheet.cells {
            self.content(&mut cell.content, false);
            let link = links.iter().find(|(at, _)| at.row == cell.at.row);
            let (Content::Value(value) | Content::Formula { cached: value, .. }) = &mut cell.content;
            let Some(text) = value.text() else { continue };
            // A column's letter, before its heading.
            let heading = link
                .filter(|(at, _)| *at == cell.at)
                .and_then(|(_, to)| Some((to, text.strip_prefix(&(column_name(to.col) + "  "))?)));
            *value = heading
                .map_or_else(|| self.text(text, link.is_some()), |(to, heading)| format!("{}  {heading}", to.col + 1))
                .into();
        }
        sheet.links.iter_mut().filter(|(_, name, _)| self.swaps_named(name)).for_each(|(.., to)| *to = swapped(*to));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_of_two_swapped() -> Transposition {
        Transposition {
            sheets: vec![("Parts".into(), true), ("List".into(), false)],
            lookalikes: ["P12".to_owned()].into(),
        }
    }

    #[test]
    fn a_formula_reads_the_same_cells_once_swapped() {
        let swap = first_of_two_swapped();
        for (before, after) in [
            ("POISSON(B8,$B$2*B$5,TRUE)", "POISSON(H2,$B$2*$E2,TRUE)"),
            (
                "HLOOKUP(B4,A1:F2,2,FALSE)+VLOOKUP(B4,List!A1:C9,3,FALSE)",
                "VLOOKUP(D2,A1:B6,2,FALSE)+VLOOKUP(D2,List!A1:C9,3,FALSE)",
            ),
            ("INDEX(A1:F2,1,5)+SUM(3:3)", "INDEX(A1:B6,5,1)+SUM(C:C)"),
        ] {
            let swapped = |text| swap.formula(text, true).unwrap().replace('\'', "");
            assert_eq!((swapped(before), swapped(after)), (after.to_owned(), before.to_owned()));
        }
        assert_eq!(swap.formula("INDIRECT(\"B2\")", true), None);
    }

    #[test]
    fn addresses_in_a_message_are_swapped_and_names_are_not() {
        let text = "P12 in C8 reads List!C8:C9 and Parts!$A$3:B3.";
        assert_eq!(first_of_two_swapped().text(text, true), "P12 in H3 reads List!C8:C9 and Parts!$C$1:C2.");
    }
}
