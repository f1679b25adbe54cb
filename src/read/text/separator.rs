//! Finds the separator of a text file by trying each one on its first rows.

use std::collections::HashMap;

use super::fields::{Field, Fields};

/// On a tie the later one wins: a comma is the likeliest to be part of a value.
const CANDIDATES: [u8; 4] = *b",|;\t";
const SAMPLE_BYTES: usize = 1 << 18;
const SAMPLE_ROWS: usize = 200;

/// The separator that a first line `sep=;` names, and the text after that line.
pub fn declared(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
    let (key, value) = line.trim_matches('"').split_at_checked(4)?;
    let separator = value.bytes().next().filter(|byte| byte.is_ascii() && key.eq_ignore_ascii_case("sep="))?;
    let rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default();
    value.bytes().all(|byte| byte == separator || byte == b' ').then_some((separator, rest))
}

/// `None` for a file of one column.
pub fn detect(text: &str) -> Option<u8> {
    let text = text.trim_start_matches(['\r', '\n']);
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let candidates = CANDIDATES.into_iter().filter(|&separator| separator != b',' || !has_only_decimal_commas(sample));
    let scores = candidates.filter_map(|separator| Some((score(sample, separator)?, separator)));
    scores.max_by_key(|&(score, _)| score).map(|(_, separator)| separator)
}

/// Whether this is a heading with no comma above a column of numbers such as `1,5`.
fn has_only_decimal_commas(sample: &str) -> bool {
    let mut lines = sample.split(['\r', '\n']).filter(|line| !line.is_empty());
    let is_decimal = |line: &str| {
        line.split_once(',').is_none_or(|(whole, decimals)| {
            is_numeric(line)
                && !line.contains(['.', '/', ':'])
                && whole.ends_with(|c: char| c.is_ascii_digit())
                && decimals.starts_with(|c: char| c.is_ascii_digit())
                && !decimals.contains(',')
        })
    };
    lines.next().is_some_and(|heading| !heading.contains(',')) && lines.all(is_decimal)
}

/// The right separator splits many rows, to one width, into clean fields. `None` if it splits no row.
fn score(sample: &str, separator: u8) -> Option<i64> {
    let mut fields = Fields::new(sample, Some(separator), 1);
    let mut rows_by_width: HashMap<usize, i64> = HashMap::new();
    let (mut total, mut rows, mut row) = (0, 0, Vec::new());
    while rows < SAMPLE_ROWS {
        let (field, ends_row) = match fields.next_field() {
            Ok(Some(field)) => {
                let ends_row = field.ends_row;
                (Some(field), ends_row)
            }
            Ok(None) => break,
            // The row with an unclosed quote still shows a separator before it.
            Err(_) => (None, true),
        };
        let failed = field.is_none();
        row.extend(field);
        if ends_row {
            if row.len() + usize::from(failed) > 1 {
                *rows_by_width.entry(row.len()).or_default() += 1;
                total += 1 + cleanness(&row);
                rows += 1;
            }
            row.clear();
        }
        if failed {
            break;
        }
    }
    Some(total + rows_by_width.values().max()?)
}

/// Numbers and whole quoted fields speak for a separator, and other separators left in a field against it.
fn cleanness(row: &[Field<'_>]) -> i64 {
    let is_clean = |field: &&Field<'_>| field.quoted || is_numeric(&field.text);
    let is_unsplit = |field: &&Field<'_>| {
        let has_tight_comma = field.text.split(',').skip(1).any(|after| !after.starts_with(' '));
        !is_clean(field) && (field.text.contains(['\t', ';', '|']) || has_tight_comma)
    };
    row.iter().filter(is_clean).take(2).count() as i64 - row.iter().filter(is_unsplit).take(2).count() as i64
}

fn is_numeric(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || " \u{A0}\u{202F},.+-eE%€$£/:".contains(c))
}
