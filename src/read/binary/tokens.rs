//! Turns a formula's tokens, which are in reverse Polish order, into its text.

use super::Dialect;
use super::fields::{Fields, Tokens};
use super::names::Directory;
use crate::read::collect::Collector;
use crate::read::{Result, functions};
use crate::sheet::{At, DefinedName, MAX_COLUMNS, MAX_ROWS, column_name};

const OPERATORS: [&str; 15] = ["+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>", " ", ",", ":"];
/// The function whose first argument is the name of the real one.
const NAMED_FUNCTION: u16 = 255;
/// Excel's own limit, and a bound on the work for one formula.
const MAX_TOKEN_BYTES: usize = 16_384;

impl Tokens {
    pub fn byte_count(&self) -> usize {
        self.code.len() + self.extra.len()
    }

    /// For a cell of a shared or an array formula, the cell that defines it.
    pub fn origin(&self, dialect: Dialect) -> Option<At> {
        let mut code = Fields::new(dialect, self.code.strip_prefix(&[0x01])?);
        let row = code.index()?;
        let col = if dialect == Dialect::Xlsb { Fields::new(dialect, &self.extra).index() } else { code.index() };
        Some(At::new(row, col?))
    }

    /// Shared formulas and names hold offsets instead of relative references: `base` is where they count from.
    /// Gives `None` for anything that cannot be written faithfully.
    pub fn text(
        &self,
        dialect: Dialect,
        directory: &Directory,
        sheet: Option<usize>,
        base: Option<At>,
    ) -> Option<String> {
        if matches!(dialect, Dialect::Xls95(_)) || self.code.len() > MAX_TOKEN_BYTES {
            return None;
        }
        let (code, extra) = (Fields::new(dialect, &self.code), Fields::new(dialect, &self.extra));
        let mut decoder = Decoder { code, extra, directory, sheet, base, stack: Vec::new() };
        while let Some(token) = decoder.code.u8() {
            decoder.step(token)?;
        }
        decoder.stack.pop().filter(|text| decoder.stack.is_empty() && !text.is_empty())
    }
}

struct Decoder<'a> {
    code: Fields<'a>,
    extra: Fields<'a>,
    directory: &'a Directory,
    sheet: Option<usize>,
    base: Option<At>,
    stack: Vec<String>,
}

/// A row or a column of a reference.
#[derive(Clone, Copy)]
struct Coordinate {
    index: u32,
    relative: bool,
}

impl Coordinate {
    fn row(self) -> String {
        format!("{}{}", if self.relative { "" } else { "$" }, self.index + 1)
    }

    fn column(self) -> String {
        format!("{}{}", if self.relative { "" } else { "$" }, column_name(self.index))
    }
}

impl Decoder<'_> {
    fn is_xlsb(&self) -> bool {
        self.code.dialect == Dialect::Xlsb
    }

    fn step(&mut self, token: u8) -> Option<()> {
        // From 0x20 up, two bits give the class of the operand, which the text does not show.
        let token = if (0x20..0x80).contains(&token) { token & 0x1F | 0x20 } else { token };
        let text = match token {
            0x03..=0x11 => {
                let right = self.stack.pop()?;
                self.stack.pop()? + OPERATORS[usize::from(token - 0x03)] + &right
            }
            0x12 => format!("+{}", self.stack.pop()?),
            0x13 => format!("-{}", self.stack.pop()?),
            0x14 => self.stack.pop()? + "%",
            0x15 => format!("({})", self.stack.pop()?),
            0x16 => String::new(),
            0x17 if self.is_xlsb() => quoted(&self.code.u16().and_then(|count| self.code.characters(count.into()))?),
            0x17 => quoted(&self.code.short_string()?),
            0x19 => return self.attribute(),
            0x1C => self.code.error()?.code().into(),
            0x1D => truth(self.code.u8()?),
            0x1E => self.code.u16()?.to_string(),
            0x1F => number(self.code.f64()?)?,
            0x20 => self.array()?,
            0x21 => {
                let (name, count) = functions::by_number(self.code.u16()?)?;
                format!("{name}({})", self.arguments(count?)?.join(","))
            }
            0x22 => self.call()?,
            0x23 => self.directory.name(self.code.u32()?, self.sheet)?,
            0x24 => self.cell(None)?,
            0x25 => self.area(None)?,
            0x26..=0x29 => return self.skip_cache(token),
            0x2A => self.deleted(1)?,
            0x2B => self.deleted(2)?,
            0x2C => self.cell(Some(self.base?))?,
            0x2D => self.area(Some(self.base?))?,
            0x39 => self.directory.linked_name(self.code.u16()?, self.code.u32()?, self.sheet)?,
            0x3A..=0x3D => {
                let prefix = self.directory.sheet_prefix(self.code.u16()?)?;
                match (token, prefix) {
                    (0x3A, Some(prefix)) => format!("{prefix}!{}", self.cell(self.base)?),
                    (0x3B, Some(prefix)) => format!("{prefix}!{}", self.area(self.base)?),
                    (0x3A | 0x3C, _) => self.deleted(1)?,
                    _ => self.deleted(2)?,
                }
            }
            _ => return None,
        };
        self.stack.push(text);
        Some(())
    }

    /// Jumps and spacing leave no text. A sum of one argument is stored here too.
    fn attribute(&mut self) -> Option<()> {
        let (kind, data) = (self.code.u8()?, self.code.u16()?);
        if kind & 0x04 != 0 {
            self.code.skip(2 * (usize::from(data) + 1))?;
        } else if kind & 0x10 != 0 {
            let sum = format!("SUM({})", self.stack.pop()?);
            self.stack.push(sum);
        }
        Some(())
    }

    /// The cached result of the reference expression that follows.
    fn skip_cache(&mut self, token: u8) -> Option<()> {
        self.code.skip(if token == 0x29 { 2 } else { 6 })?;
        if token == 0x26 {
            for _ in 0..self.extra.index()? {
                self.extra.area()?;
            }
        }
        Some(())
    }

    fn call(&mut self) -> Option<String> {
        let (count, function) = (self.code.u8()?, self.code.u16()?);
        let arguments = self.arguments(if self.is_xlsb() { count } else { count & 0x7F })?;
        let (name, arguments) = match function {
            NAMED_FUNCTION => arguments.split_first().map(|(name, rest)| (name.as_str(), rest))?,
            _ => (functions::by_number(function)?.0, &arguments[..]),
        };
        // The functions of Excel 2007 are recent to an xls file only.
        let name = name.strip_prefix("_xlfn.").filter(|name| functions::is_in_excel_2007(name)).unwrap_or(name);
        Some(format!("{name}({})", arguments.join(",")))
    }

    fn arguments(&mut self, count: u8) -> Option<Vec<String>> {
        Some(self.stack.split_off(self.stack.len().checked_sub(count.into())?))
    }

    fn array(&mut self) -> Option<String> {
        let (rows, columns) = if self.is_xlsb() {
            self.code.skip(14)?;
            (self.extra.u32()?, self.extra.u32()?)
        } else {
            self.code.skip(7)?;
            let columns = u32::from(self.extra.u8()?) + 1;
            (self.extra.index()? + 1, columns)
        };
        let mut text = String::new();
        for index in 0..rows.checked_mul(columns)? {
            if index > 0 {
                text.push(if index % columns == 0 { ';' } else { ',' });
            }
            text += &self.constant()?;
        }
        Some(format!("{{{text}}}"))
    }

    fn constant(&mut self) -> Option<String> {
        let (is_xlsb, extra) = (self.is_xlsb(), &mut self.extra);
        let (text, padding) = match (is_xlsb, extra.u8()?) {
            (true, 0) | (false, 1) => (number(extra.f64()?)?, 0),
            (true, 1) | (false, 2) => (quoted(&extra.u16().and_then(|count| extra.characters(count.into()))?), 0),
            (true, 2) => (truth(extra.u8()?), 0),
            (false, 4) => (truth(extra.u8()?), 7),
            (true, 4) => (extra.error()?.code().into(), 3),
            (false, 0x10) => (extra.error()?.code().into(), 7),
            _ => return None,
        };
        extra.skip(padding)?;
        Some(text)
    }

    fn deleted(&mut self, corners: usize) -> Option<String> {
        self.code.skip(corners * if self.is_xlsb() { 6 } else { 4 })?;
        Some("#REF!".into())
    }

    fn grid_size(&self) -> (u32, u32) {
        if self.is_xlsb() { (MAX_ROWS, MAX_COLUMNS) } else { (65_536, 256) }
    }

    /// Reads the column that goes with `row`. Its two high bits say which of them are relative.
    fn corner(&mut self, row: u32, base: Option<At>) -> Option<(Coordinate, Coordinate)> {
        let (col, (rows, columns), base) = (self.code.u16()?, self.grid_size(), base.unwrap_or_default());
        // A negative offset is stored as one that wraps round the sheet.
        let coordinate = |stored: u32, relative: bool, base: u32, count: u32| Coordinate {
            index: stored.wrapping_add(if relative { base } else { 0 }) % count,
            relative,
        };
        Some((
            coordinate(row, col & 0x8000 != 0, base.row, rows),
            coordinate(col.into(), col & 0x4000 != 0, base.col, columns),
        ))
    }

    fn cell(&mut self, base: Option<At>) -> Option<String> {
        let row = self.code.index()?;
        let (row, col) = self.corner(row, base)?;
        Some(col.column() + &row.row())
    }

    fn area(&mut self, base: Option<At>) -> Option<String> {
        let (top, bottom) = (self.code.index()?, self.code.index()?);
        let ((top, left), (bottom, right)) = (self.corner(top, base)?, self.corner(bottom, base)?);
        let (rows, columns) = self.grid_size();
        Some(if (top.index, bottom.index) == (0, rows - 1) {
            format!("{}:{}", left.column(), right.column())
        } else if (left.index, right.index) == (0, columns - 1) {
            format!("{}:{}", top.row(), bottom.row())
        } else {
            format!("{}{}:{}{}", left.column(), top.row(), right.column(), bottom.row())
        })
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn truth(byte: u8) -> String {
    if byte == 0 { "FALSE" } else { "TRUE" }.into()
}

fn number(number: f64) -> Option<String> {
    let is_plain = number == 0.0 || (1e-15..1e16).contains(&number.abs());
    number.is_finite().then(|| if is_plain { number.to_string() } else { format!("{number:E}") })
}

impl Directory {
    /// A name that cannot be read stays as `#REF!`, lest a name of wider scope be taken for it.
    pub fn define_names(&self, dialect: Dialect, collector: &mut Collector) -> Result<()> {
        for name in self.names.iter().filter(|name| name.scope.is_none_or(|sheet| sheet < self.sheets.len())) {
            let Some(tokens) = name.tokens.as_ref().filter(|_| !name.text.starts_with("_xlfn.")) else { continue };
            let formula = tokens.text(dialect, self, name.scope, Some(At::default())).unwrap_or_else(|| "#REF!".into());
            collector.count_text(formula.len() as u64)?;
            collector.book.names.push(DefinedName { name: name.text.clone(), scope: name.scope, formula });
        }
        Ok(())
    }
}
