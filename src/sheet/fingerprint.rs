//! Checksums of a sheet or a formula of ours, which tell a later run whether it was renamed or written on.
//!
//! Saving, recalculating and editing the user's tables must not change one, so it leaves out what those change: the
//! values of formulas, their references, the last digits of numbers, and line ends. It is part of the format of marks.

use super::formula::{self, Expr};
use super::plan::{NewSheet, in_order};
use super::{At, Sheet, Value};

/// The key of the sheet that is made to be typed on, and the columns of its answers.
pub const QUESTIONS: &str = "questions";
const ANSWERS: [u32; 2] = [3, 4];

pub fn of_sheet(sheet: &Sheet, key: &str) -> u32 {
    let cells = sheet.cells.iter().map(|(at, cell)| (at, cell.formula.as_deref(), &cell.value));
    of(&sheet.name, key, cells, sheet.covered.len() + sheet.comments.len())
}

pub fn of_planned(sheet: &NewSheet, key: &str) -> u32 {
    let cells = in_order(&sheet.cells, |cell| cell.at);
    let cells = cells.iter().map(|cell| (cell.at, cell.content.formula(), cell.content.value()));
    of(&sheet.name, key, cells, sheet.charts.len())
}

fn of<'a>(name: &str, key: &str, cells: impl Iterator<Item = (At, Option<&'a str>, &'a Value)>, objects: usize) -> u32 {
    let (mut hash, mut line) = (hashed(START, name.chars().map(u32::from).chain([objects as u32])), None);
    for (at, formula, value) in cells.filter(|(_, formula, value)| formula.is_some() || !value.is_blank()) {
        line = line.filter(|_| at.col > 0).or((at.col == 0).then_some(at.row));
        if key == QUESTIONS && line == Some(at.row) && ANSWERS.contains(&at.col) {
            continue;
        }
        hash = hashed(hash, [at.row, at.col]);
        hash = match (formula, value) {
            (Some(text), _) => hashed(hash, [operators(text)]),
            (_, Value::Text(text)) => hashed(hash, text.chars().filter(|c| c.is_alphanumeric()).map(u32::from)),
            (_, Value::Number(number)) => hashed(hash, [1, (*number as f32 + 0.0).to_bits()]),
            // LibreOffice saves an error or a truth value as a formula.
            _ => hashed(hash, [0]),
        };
    }
    hash.max(1)
}

/// A checksum of a formula, less the cells that it reads, which move when rows or columns are inserted.
pub fn of_formula(text: &str) -> u32 {
    let Ok(expr) = formula::parse(text) else { return 0 };
    let form = expr.rewritten(&mut |node| match node {
        Expr::Reference(reference) => Expr::Name(if reference.fixed[0] { "$" } else { "_" }.to_owned()),
        other => other,
    });
    hashed(START, form.to_string().chars().map(u32::from)).max(1)
}

/// How many operators and brackets a formula has, outside quotes.
fn operators(formula: &str) -> u32 {
    let (bytes, mut quote, mut count) = (formula.as_bytes(), None, 0);
    for (index, &byte) in bytes.iter().enumerate() {
        let before = &bytes[..index];
        match (quote, byte) {
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (_, b'"' | b'\'') => quote = Some(byte),
            (_, b'(') => count += u32::from(!before.ends_with(b"TRUE") && !before.ends_with(b"FALSE")),
            (_, b'+' | b'-') => count += u32::from(!matches!(before, [.., b'0'..=b'9', b'E' | b'e'])),
            (_, b'/') => count += u32::from(!before.ends_with(b"#N")),
            (_, b'*' | b'^' | b'&') => count += 1,
            _ => {}
        }
    }
    count
}

pub const START: u32 = 0x811c_9dc5;

/// FNV-1a, a word at a time.
pub fn hashed(start: u32, words: impl IntoIterator<Item = u32>) -> u32 {
    words.into_iter().fold(start, |hash, word| (hash ^ word).wrapping_mul(0x0100_0193))
}

#[cfg(test)]
mod tests {
    use super::operators;

    #[test]
    fn a_formula_counts_the_same_however_a_program_spells_it() {
        let ours = operators("POISSON('A-B (2)'!C5,1e-12*D5,TRUE)&\"(+)\"");
        assert_eq!(ours, 3);
        assert_eq!(operators("POISSON(Parts!#REF!,0.000000000001*D5,TRUE())&\"(+)\""), ours);
        assert_ne!(operators("POISSON(C5,1E-012*D5,TRUE)*1.2&\"(+)\""), ours);
    }
}
