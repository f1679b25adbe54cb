//! The signs that a row sums up the rows above it: its words, and its formulas.

use super::words::tokens;
use crate::sheet::{Area, Cell};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Summing {
    Total,
    /// It calls itself a subtotal, or names a section.
    Subtotal,
    /// An average, a maximum, or a total with tax: no item, and nothing that we compute.
    Other,
}

/// How surely words make a row one that sums up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sureness {
    /// "Total".
    Sure,
    /// "System", which a last row of one figure is likely to be.
    Likely,
    /// "Total pressure probe" may be an item.
    Possible,
}

pub fn by_words(text: &str) -> Option<(Summing, Sureness)> {
    use Summing::{Other, Subtotal, Total};
    use Sureness::{Likely, Possible, Sure};
    // Most names hold a digit and are no total, and a large table has many.
    let text = text.trim();
    let ends_so = text.get(text.len().saturating_sub(5)..).is_some_and(|end| end.eq_ignore_ascii_case("total"));
    let may_start_so = text.starts_with(|c: char| "tsgzecoamwΣ∑éÉ".contains(c.to_ascii_lowercase()))
        && !text.chars().take(3).any(|c| c.is_ascii_digit());
    if text.len() > 60 || !(ends_so || may_start_so) {
        return None;
    }
    let words = tokens(&text.replace(['Σ', '∑'], "total "));
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let is_total =
        |word: &str| ["total", "totaux", "somme", "sum", "summe", "gesamt", "suma", "totale"].contains(&word);

    Some(match words[..] {
        ["subtotal" | "soustotal" | "zwischensumme", ..] | [.., "subtotal"] => (Subtotal, Sure),
        ["sou" | "sub", word, ..] | [.., "sou" | "sub", word] if is_total(word) => (Subtotal, Sure),
        ["average" | "avg" | "mean" | "moyenne" | "median" | "mediane" | "mittelwert" | "maximum" | "minimum"]
        | ["ecart", "type"] => (Other, Sure),
        ["max" | "min"] => (Other, Likely),
        ["ensemble" | "cumul" | "overall" | "global" | "system" | "systeme" | "gesamtsumme"] => (Total, Likely),
        [word] | ["grand", word] | [word, "general"] if is_total(word) => (Total, Sure),
        [word, ref rest @ ..]
            if is_total(word) && rest.iter().any(|word| ["per", "ttc", "vat", "tax", "incl"].contains(word)) =>
        {
            (Other, Possible)
        }
        [word, ..] if is_total(word) => (Subtotal, Possible),
        [.., "total"] => (Subtotal, Possible),
        ["whole" | "overall" | "complete", "system" | "plant" | "line" | "unit" | "board"]
        | ["systeme" | "ensemble", "complet"] => (Total, Likely),
        _ => return None,
    })
}

/// What a formula makes of a run of the cells in `above`, if it reads one. `own_table` is their Excel table.
pub fn by_formula(cell: &Cell, above: Area, own_table: Option<&str>) -> Option<Summing> {
    let formula = cell
        .formula
        .as_deref()
        .filter(|formula| formula.contains([':', '[']) && !formula.contains('!'))?
        .to_ascii_uppercase();
    let is_above = |area: Area| {
        area.first.row < area.last.row
            && area.first.row <= above.last.row
            && area.last.row <= above.last.row
            && area.first.row + 1 >= above.first.row
            && area.overlaps(above)
    };
    let reads_column =
        |table: &str| formula.contains(&format!("{}[", table.to_ascii_uppercase())) || formula.contains(",[");
    let mut operands = formula.split(|c: char| !c.is_ascii_alphanumeric() && c != '$' && c != ':');
    let reads_rows = operands.any(|text| Area::parse(text).is_some_and(is_above))
        || own_table.is_some_and(reads_column) && !formula.contains(['@', '#']);
    let calls = |names: &[&str]| names.iter().any(|name| formula.contains(name));
    match () {
        _ if !reads_rows || calls(&["LOOKUP(", "INDEX(", "MATCH(", "IF(", "IFS("]) && !calls(&["SUM(", "PRODUCT("]) => {
            None
        }
        _ if calls(&["SUM(", "PRODUCT(", "SUBTOTAL("]) => Some(Summing::Total),
        _ => Some(Summing::Other),
    }
}

pub fn names_a_total(text: &str) -> bool {
    by_words(text).is_some()
}
