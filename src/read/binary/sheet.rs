//! Gathers the cells of an xls or xlsb sheet, whose formulas spread over several records.

use std::collections::HashMap;

use super::Dialect;
use super::fields::Tokens;
use super::names::Directory;
use crate::read::Result;
use crate::read::collect::{Collector, check_ranges};
use crate::sheet::{Area, At, Cell, Sheet, Value};

/// What the workbook's own records say, and every sheet needs.
pub struct Globals {
    pub dialect: Dialect,
    pub directory: Directory,
    pub strings: Vec<Value>,
    /// The number format of each cell style.
    pub formats: Vec<u32>,
}

pub struct CellRecord {
    pub at: At,
    pub style: u32,
    pub value: Value,
    pub tokens: Option<Tokens>,
}

enum Group {
    Shared(Tokens),
    Array(Tokens),
}

pub struct SheetReader<'a> {
    pub globals: &'a Globals,
    pub sheet: Sheet,
    /// Cells not stored yet. The last one waits for the records that may complete it.
    pub recent: Vec<CellRecord>,
    /// By the cell that defines them.
    groups: HashMap<At, Group>,
}

impl<'a> SheetReader<'a> {
    pub fn new(globals: &'a Globals, sheet: Sheet) -> Self {
        Self { globals, sheet, recent: Vec::new(), groups: HashMap::new() }
    }

    pub fn share_formula(&mut self, tokens: Tokens) {
        self.groups.extend(self.last_origin().map(|origin| (origin, Group::Shared(tokens))));
    }

    pub fn array_formula(&mut self, area: Area, tokens: Tokens) {
        self.sheet.arrays.push(area);
        self.groups.extend(self.last_origin().map(|origin| (origin, Group::Array(tokens))));
    }

    fn last_origin(&self) -> Option<At> {
        self.recent.last()?.tokens.as_ref()?.origin(self.globals.dialect)
    }

    /// Stores the cells that no later record can change.
    pub fn end_record(&mut self, collector: &mut Collector) -> Result<()> {
        let last = self.recent.pop();
        self.store(collector)?;
        self.recent.extend(last);
        check_ranges(&self.sheet)
    }

    pub fn finish(mut self, collector: &mut Collector) -> Result<()> {
        self.store(collector)?;
        collector.end_sheet(self.sheet)
    }

    fn store(&mut self, collector: &mut Collector) -> Result<()> {
        let Globals { dialect, directory, formats, .. } = self.globals;
        let sheet = Some(collector.book.sheets.len());
        for CellRecord { at, style, value, tokens } in self.recent.drain(..) {
            let origin = tokens.as_ref().and_then(|tokens| tokens.origin(*dialect));
            let source = match origin.and_then(|origin| self.groups.get(&origin)) {
                Some(Group::Shared(tokens)) => Some((tokens, Some(at))),
                Some(Group::Array(tokens)) => (origin == Some(at)).then_some((tokens, None)),
                None => tokens.as_ref().map(|tokens| (tokens, None)),
            };
            let formula = source.and_then(|(tokens, base)| tokens.text(*dialect, directory, sheet, base));
            if let (Some((tokens, _)), None) = (source, &formula) {
                collector.book.unread_formulas += 1;
                // Decoding it again for each cell that shares it must reach a limit too.
                collector.count_text(tokens.byte_count() as u64)?;
            }
            let format = formats.get(style as usize).copied().unwrap_or(0);
            collector.put(at.row, Cell { col: at.col, format, value, formula: formula.map(Into::into) })?;
        }
        Ok(())
    }
}
