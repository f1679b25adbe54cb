//! Tells a label from a value in a column of some other table: an "N" among yes and no, a block called "TEMP".

use super::labels::{Label, Position};
use super::scan::{Scan, holds_figure};
use super::vocabulary::Level;
use super::words::{known_phrases, tokens};
use crate::sheet::{At, Place};

/// A block of parameters is no longer than this.
const LONGEST_BLOCK: u32 = 40;

known_phrases! {
    /// They head a block of parameters, or name its sheet.
    pub OF_PARAMETERS: "parameter|paramètre|param|assumption|hypothèse|input|setting|réglage|variable|value|valeur|figure|base|baseline|nominal|\
        scenario|scénario|selected|wert|annahmen|eingaben|valor|parámetro|supuesto";
}

/// The rows around a label that have words in its column, up to their header.
struct Run<'a> {
    texts: Vec<&'a str>,
    headings: Vec<&'a str>,
}

fn run<'a>(scan: &'a Scan, Place { sheet, at }: Place, value_col: u32) -> Run<'a> {
    let words = |row: u32, col: u32| scan.words(sheet, At::new(row, col));
    let mut run = Run { texts: Vec::new(), headings: Vec::new() };
    for row in (at.row.saturating_sub(LONGEST_BLOCK)..at.row).rev() {
        match (words(row, at.col), words(row, value_col)) {
            (Some(text), None) => run.texts.push(text),
            (label, Some(value)) => {
                run.headings = label.into_iter().chain([value]).collect();
                break;
            }
            (None, None) => break,
        }
    }
    run.texts.extend((at.row + 1..=at.row + LONGEST_BLOCK).map_while(|row| words(row, at.col)));
    run
}

/// Whether a label is really a cell of a table that we do not read.
pub fn is_in_a_table(scan: &Scan, label: &Label) -> bool {
    let Place { sheet, at } = label.place;
    let is_sure = |text: &str| {
        text.trim().contains(' ') && scan.vocabulary.senses(text).iter().any(|sense| sense.level >= Level::Strong)
    };
    let is_repeated = (at.row.saturating_sub(2)..=at.row + 2)
        .any(|row| row != at.row && scan.words(sheet, At::new(row, at.col)).map(str::trim) == Some(&label.text));
    if label.senses.iter().any(|sense| sense.level == Level::Mapped) || scan.told_of(&label.text, sheet).is_some() {
        return false;
    }
    let value = match label.position {
        Position::Cell(value) if value.row == at.row => value,
        _ => return is_repeated && !label.is_punctuated,
    };
    if is_repeated || label.is_punctuated || is_sure(&label.text) {
        return is_repeated && !is_sure(&label.text);
    }
    let Run { texts, headings } = run(scan, label.place, value.col);
    let is_parameter = |text: &&&str| {
        let is_one = |field| scan.vocabulary.schemas.iter().any(|schema| schema.parameters.contains(&field));
        text.trim() != label.text
            && scan.vocabulary.senses(text).iter().any(|sense| sense.level > Level::Loose && is_one(sense.field))
    };
    let has_header = !headings.is_empty() && !headings.iter().any(|text| OF_PARAMETERS.are_in(&tokens(text)));
    (has_header && texts.len() > 1 || texts.len() >= LONGEST_BLOCK as usize)
        && !texts.iter().any(|text| is_parameter(&text))
}

/// A label with its value under it, beside headings that we do not know, is the header of a table of one row.
pub fn heads_a_row(scan: &Scan, label: &Label) -> bool {
    let Place { sheet, at } = label.place;
    let is_unknown = |col: u32| {
        let is_filled = scan.grid(sheet).get(At::new(at.row + 1, col)).is_some_and(holds_figure);
        is_filled && scan.words(sheet, At::new(at.row, col)).is_some_and(|text| scan.vocabulary.senses(text).is_empty())
    };
    let starts_with_a_name = scan.grid(sheet).row(at.row + 1).first().is_some_and(|cell| !holds_figure(cell));
    matches!(label.position, Position::Cell(value) if value.row > at.row)
        && starts_with_a_name
        && scan.grid(sheet).row(at.row).iter().any(|cell| is_unknown(cell.col))
}
