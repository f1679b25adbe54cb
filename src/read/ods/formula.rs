//! Translates OpenFormula to Excel's A1 syntax.

use crate::read::functions;
use crate::sheet::formula::{MAX_LENGTH, MAX_TEXT};
use crate::sheet::{At, DefinedName, MAX_COLUMNS, MAX_ROWS, column_name, quoted_sheet};

/// Functions that OpenFormula names as Excel does, and that came after Excel 2007.
#[rustfmt::skip]
const RECENT: [&str; 36] = [
    "ACOT", "ACOTH", "ARABIC", "BASE", "BINOM.DIST.RANGE", "BITAND", "BITLSHIFT", "BITOR", "BITRSHIFT", "BITXOR",
    "COMBINA", "COT", "COTH", "CSC", "CSCH", "DAYS", "DECIMAL", "GAMMA", "GAUSS", "IFNA", "ISFORMULA", "ISOWEEKNUM",
    "MUNIT", "NUMBERVALUE", "PDURATION", "PERMUTATIONA", "PHI", "RRI", "SEC", "SECH", "SHEET", "SHEETS", "UNICHAR",
    "UNICODE", "XOR", "IMTAN",
];

const MOST_NESTED: usize = 64;

/// Gives `None` if Excel has no equivalent. Relative references are moved from `base` to A1, which is where Excel
/// counts them from in a defined name.
pub fn translate(source: &str, base: At) -> Option<String> {
    let mut rest = match source.split_once(":=") {
        Some(("msoxl", excel)) => return Some(excel.to_owned()),
        Some(("of" | "oooc", formula)) => formula,
        _ => source.strip_prefix("of:").unwrap_or(source).trim_start_matches('='),
    };
    let mut text = String::with_capacity(rest.len());
    let mut calls: Vec<Call> = Vec::new();
    while let Some(next) = rest.chars().next() {
        let mut length = next.len_utf8();
        match next {
            '"' => {
                length = string_length(rest)?;
                text += &string(&rest[1..length - 1], calls.last())?;
            }
            '[' => {
                length = find_unquoted(rest, ']')? + 1;
                text += &reference(&rest[1..length - 1], base)?;
            }
            '#' => {
                length = if rest.starts_with("#N/A") { 4 } else { rest.find(['!', '?'])? + 1 };
                text += &rest[..length];
            }
            '(' | '{' => {
                calls.push(Call { function: if next == '{' { "{" } else { "" }, start: text.len(), arguments: 1 });
                text.push(next);
            }
            ')' | '}' => {
                calls.pop()?.complete(&mut text)?;
                text.push(next);
            }
            ';' => {
                calls.last_mut()?.arguments += 1;
                text.push(',');
            }
            '|' => text.push(';'),
            '!' => text.push(' '),
            // Excel writes a union with the comma that also parts arguments, so it needs brackets of its own.
            '~' => calls.last().is_none_or(|call| call.function.is_empty()).then(|| text.push(','))?,
            '\'' | '$' => return None,
            _ if is_word(next) => {
                length = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
                let word = &rest[..length];
                if rest[length..].starts_with('(') {
                    calls.push(Call { function: word, start: text.len(), arguments: 1 });
                    text += &function(word)?;
                    text.push('(');
                    length += 1;
                } else {
                    text += &DefinedName::allowed(word);
                }
            }
            _ => text.push(next),
        }
        if calls.len() > MOST_NESTED {
            return None;
        }
        rest = &rest[length..];
    }
    (calls.is_empty() && (1..=MAX_LENGTH).contains(&text.len())).then_some(text)
}

/// The cell of an address such as `$Sheet1.$B$7`.
pub fn cell_of(address: &str) -> Option<At> {
    At::parse(address.rsplit('.').next()?)
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '.' | '_')
}

fn function(name: &str) -> Option<String> {
    let recent = |name: &str| Some(format!("_xlfn.{name}"));
    let name = name.to_ascii_uppercase();
    match (name.strip_prefix("COM.MICROSOFT."), name.strip_prefix("LEGACY.").unwrap_or(&name)) {
        (Some(name @ ("FILTER" | "SORT")), _) => recent(&format!("_xlws.{name}")),
        // Its variables need a prefix of their own.
        (Some("LET"), _) => None,
        (Some(name @ ("NETWORKDAYS.INTL" | "WORKDAY.INTL" | "ISO.CEILING")), _) => Some(name.into()),
        (Some(name), _) if functions::is_in_excel_2007(name) => Some(name.into()),
        (Some(name), _) => recent(name),
        // Under these names, OpenFormula means the left tail and Excel the right one.
        _ if name == "FDIST" => recent("F.DIST"),
        _ if name == "FINV" => recent("F.INV"),
        (_, "CHISQDIST") => recent("CHISQ.DIST"),
        (_, "CHISQINV") => recent("CHISQ.INV"),
        (_, "CEILING") => recent("CEILING.MATH"),
        (_, "FLOOR") => recent("FLOOR.MATH"),
        (_, "FORMULA") => recent("FORMULATEXT"),
        (_, name) if RECENT.contains(&name) => recent(name),
        (_, name) => functions::is_in_excel_2007(name).then(|| name.into()),
    }
}

/// An open bracket, with the function that it follows and where that starts in the translation.
struct Call<'a> {
    function: &'a str,
    start: usize,
    arguments: usize,
}

impl Call<'_> {
    /// Spells out what OpenFormula lets a call leave out. `None` if Excel would refuse it, or take it another way.
    fn complete(self, text: &mut String) -> Option<()> {
        let count = if text.ends_with('(') { 0 } else { self.arguments };
        let omitted = match (self.function, count) {
            ("POISSON" | "CHISQDIST", 2) | ("NORMDIST" | "GAMMADIST" | "FDIST", 3) | ("IF", 1) => ",TRUE",
            ("ROUND" | "ROUNDUP" | "ROUNDDOWN", 1) => ",0",
            ("LOGNORMDIST" | "LOGINV", 1) => ",0,1",
            ("LOGNORMDIST" | "LOGINV", 2) => ",1",
            ("LOGNORMDIST", 4) | ("HYPGEOMDIST", 5) => {
                let end = self.start + self.function.len();
                text.replace_range(self.start..end, &format!("_xlfn.{}", self.function.replace("DIST", ".DIST")));
                return Some(());
            }
            // In a text, a sheet and its cell have a dot between them.
            ("INDIRECT", _) if text[self.start..].contains('.') => return None,
            ("ADDRESS", 5) => return None,
            _ => "",
        };
        let name = text[self.start..].split('(').next().unwrap_or_default();
        let is_taken = functions::takes(name, count + omitted.matches(',').count());
        is_taken.then(|| text.push_str(omitted))
    }
}

/// That of the string which `text` starts with, its quotes included.
fn string_length(text: &str) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some(end)
}

/// One that is too long for Excel is joined from pieces, which an array of constants does not allow.
fn string(content: &str, within: Option<&Call>) -> Option<String> {
    let characters: Vec<char> = content.replace("\"\"", "\"").chars().collect();
    if characters.iter().map(|c| c.len_utf16()).sum::<usize>() <= MAX_TEXT {
        return Some(format!("\"{content}\""));
    }
    let piece = |piece: &[char]| format!("\"{}\"", String::from_iter(piece).replace('"', "\"\""));
    let pieces: Vec<String> = characters.chunks(MAX_TEXT / 2).map(piece).collect();
    within.is_none_or(|call| call.function != "{").then(|| format!("({})", pieces.join("&")))
}

fn find_unquoted(text: &str, wanted: char) -> Option<usize> {
    let mut quoted = false;
    text.find(|c| {
        quoted ^= c == '\'';
        c == wanted && !quoted
    })
}

/// Translates what stands between square brackets.
fn reference(text: &str, base: At) -> Option<String> {
    if text.contains("#REF!") {
        return Some("#REF!".into());
    }
    if find_unquoted(text, '#').is_some() {
        return None;
    }
    let colon = find_unquoted(text, ':');
    let (sheet, mut cells) = corner(&text[..colon.unwrap_or(text.len())], base)?;
    let mut sheets = sheet.clone();
    if let Some(colon) = colon {
        let (last_sheet, last) = corner(&text[colon + 1..], base)?;
        cells = format!("{cells}:{last}");
        if !last_sheet.is_empty() && last_sheet != sheet {
            sheets = (!sheet.is_empty()).then(|| format!("{sheet}:{last_sheet}"))?;
        }
    }
    Some(if sheets.is_empty() { cells } else { format!("{}!{cells}", quoted_sheet(&sheets)) })
}

/// The sheet, which may be empty, and the cell, the column or the row.
fn corner(text: &str, base: At) -> Option<(String, String)> {
    let (sheet, cell) = text.rsplit_once('.')?;
    let sheet = sheet.strip_prefix('$').unwrap_or(sheet);
    let unquoted = sheet.strip_prefix('\'').and_then(|sheet| sheet.strip_suffix('\''));
    let sheet = unquoted.map_or_else(|| sheet.to_owned(), |sheet| sheet.replace("''", "'"));
    if cell.is_empty() || !cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'$') {
        return None;
    }
    Some((sheet, if base == At::default() { cell.to_owned() } else { moved_to_a1(cell, base)? }))
}

fn moved_to_a1(cell: &str, base: At) -> Option<String> {
    let (column, row) = cell.split_at(cell.rfind(|c: char| c.is_ascii_alphabetic()).map_or(0, |last| last + 1));
    let is_kept = |part: &str| part.is_empty() || part.starts_with('$');
    let mut moved = column.to_owned();
    if !is_kept(column) {
        moved = column_name((At::parse(&format!("{column}1"))?.col + MAX_COLUMNS - base.col) % MAX_COLUMNS);
    }
    if is_kept(row) {
        return Some(moved + row);
    }
    Some(format!("{moved}{}", (At::parse(&format!("A{row}"))?.row + MAX_ROWS - base.row) % MAX_ROWS + 1))
}
