//! The formulas that stand alone outside a table, under names that we do not know.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::agreement::Odd;
use super::declared::{Declared, Point};
use super::known::Known;
use super::meanings::OTHER_RESULT;
use super::mistakes::{self, Why};
use super::proof::mender;
use super::readers::{Readers, is_near};
use super::repairs::{Repair, Sort};
use super::slips::{Difference, difference};
use crate::finding::Findings;
use crate::recognise::field::Measure;
use crate::recognise::folded;
use crate::sheet::formula::Expr;
use crate::sheet::{Area, CellError, Place, Value};
use crate::tables::Table;
use crate::wording::{Lang, phrases, say};

/// Past so many, they are listed as not checked.
pub const MOST_JUDGED: usize = 5000;
/// A range that leaves out more rows than this is meant to.
const MOST_MISSED: usize = 2;
const MOST_SEARCHED: usize = 200;
const OF_A_PART: [&str; 14] = [
    "excl", "except", "without", "hors", "sauf", "sans", "top ", "first", "last ", "premier", "dernier", "only",
    "subt", "sous",
];

/// A figure that the table gives, under our name or another's.
struct Quantity {
    value: f64,
    /// What it is, unless it is a total of ours.
    other: Option<&'static str>,
    /// It is a total in another unit, or its complement.
    is_restated: bool,
}

/// Adds those at fault to `odd`, and returns those that give a figure of their table.
pub fn judge(
    known: &Known,
    tables: &[Table],
    readers: &Readers,
    odd: &mut Vec<Odd>,
    findings: &mut Findings,
) -> BTreeSet<Place> {
    let (declared, lang) = (Declared::new(known.book, tables, &[]), findings.lang);
    let (mut quantities, mut right) = (FxHashMap::default(), BTreeSet::new());
    let taken: BTreeSet<Place> = odd.iter().map(|odd| odd.place).collect();
    let lone = readers.all.iter().filter(|(place, _)| !known.is_in_items(**place) && !taken.contains(place));
    for (rank, (&place, &table)) in lone.take(MOST_JUDGED).enumerate() {
        let quantities = quantities.entry(table).or_insert_with(|| quantities_of(tables[table], &declared, lang));
        let value = known.evaluator.formula(place).ok().and_then(|value| value.number());
        let same = value.and_then(|value| {
            quantities.iter().find(|known| is_near(value, known.value) && (value > 3.0 || value.fract() != 0.0))
        });
        match (by_its_ranges(known, tables[table], place, lang), same) {
            (Some(short), _) => odd.push(short),
            (None, Some(quantity)) => {
                right.insert(place);
                quantity
                    .other
                    .into_iter()
                    .for_each(|what| _ = findings.add(&OTHER_RESULT, place, say!(lang, IS_KNOWN, what)));
            }
            (None, None) => odd.extend(
                by_a_repair(known, tables[table], place, quantities, rank, lang)
                    .or_else(|| by_its_failure(known, place, lang)),
            ),
        }
    }
    right
}

fn quantities_of(table: Table, declared: &Declared, lang: Lang) -> Vec<Quantity> {
    let results = table.results;
    let restated = |total: &crate::tables::Total, value: f64| match total.field.measure {
        Measure::Chance | Measure::Risk => vec![1.0 - value, 100.0 * value, 8760.0 * (1.0 - value)],
        Measure::Time => [24.0, 8760.0, 1.0 / 60.0].map(|hours| value / hours).into(),
        Measure::Rate => [8760.0, 1e6, 1e9].map(|hours| value * hours).into(),
        _ => Vec::new(),
    };
    let totals =
        results.totals.iter().filter_map(|total| Some((total, total.value.number()?))).flat_map(|(total, value)| {
            let all = [value].into_iter().chain(restated(total, value));
            all.enumerate().map(|(rank, value)| Quantity { value, other: None, is_restated: rank > 0 })
        });
    let is_total = |field| results.totals.iter().any(|total| total.field == field);
    let others = results.alternatives.iter().filter(|other| other.of.is_none_or(is_total)).filter_map(|other| {
        Some(Quantity {
            value: declared.number(other.formula.expr(), &Point::default())?,
            other: Some(other.name.of(lang)),
            is_restated: false,
        })
    });
    let of_groups =
        results.groups.iter().flat_map(|groups| &groups.columns).flat_map(|column| column.values.iter().take(200));
    totals
        .chain(of_groups.filter_map(|value| Some(Quantity { value: value.number()?, other: None, is_restated: false })))
        .chain(others)
        .collect()
}

pub fn is_of_a_part(known: &Known, place: Place) -> bool {
    known.label(place).is_some_and(|label| OF_A_PART.iter().any(|word| folded(label).contains(word)))
}

/// `right` is the formula that it should have, if that is one slip away and gives another value.
pub fn odd(known: &Known, place: Place, right: Expr, lang: Lang) -> Option<Odd> {
    let Difference::Slip { why, .. } = difference(&known.parsed(place)?, &right, lang) else { return None };
    let (found, expected) = (known.value(place)?, known.evaluator.copied(&right, place.at, place).ok()?);
    (found != expected).then(|| Odd {
        place,
        found,
        expected,
        why: Some(why),
        mend: Some(Repair::new(place, right).mend(place)),
    })
}

/// A range that stops just short of a table's items, or runs on over their total.
pub fn by_its_ranges(known: &Known, table: Table, place: Place, lang: Lang) -> Option<Odd> {
    let (outline, expr) = (table.reading.outline(), known.parsed(place)?);

    let ranges = known.evaluator.precedents(&expr, place).into_iter().filter(|(sheet, area)| {
        *sheet == outline.sheet && area.first.row < area.last.row && area.overlaps(outline.area)
    });
    let is_slip = |area: Area| {
        let (before, after) = (
            outline.rows.partition_point(|row| *row < area.first.row),
            outline.rows.partition_point(|row| *row <= area.last.row),
        );
        let missed = before + outline.rows.len() - after;
        // A section ends at a gap in the rows.
        let is_cut =
            |cut: usize| (1..outline.rows.len()).contains(&cut) && outline.rows[cut - 1] + 1 == outline.rows[cut];
        let total = outline
            .total_row
            .filter(|row| *row == area.last.row)
            .map(|row| Place::new(outline.sheet, row, area.first.col));
        let takes_total = total.is_some_and(|total| known.book.cell(total).is_some_and(|cell| cell.formula.is_some()));
        (
            missed <= MOST_MISSED.min(outline.rows.len() / 4) && (is_cut(before) || is_cut(after)),
            missed == 0 && !takes_total,
            takes_total && missed == 0,
        )
    };
    let judged: Vec<_> = ranges.map(|(_, area)| is_slip(area)).collect();
    let is_proven = judged.iter().any(|(is_short, _, is_long)| *is_short || *is_long)
        && judged.iter().all(|(one, two, three)| *one || *two || *three);
    // Running totals beside the table stop at their own row.
    let is_beside =
        place.sheet == outline.sheet && outline.rows.binary_search(&place.at.row).is_ok() && known.is_of_a_run(place);
    let whole = mender(known, &known.evaluator, table, 0..outline.rows.len()).whole_ranges(&expr, place);
    (is_proven && !is_of_a_part(known, place) && !is_beside).then(|| odd(known, place, whole, lang))?
}

/// A formula with an unknown name, which one slip keeps from being a total of ours. `rank` is its own among such formulas.
fn by_a_repair(
    known: &Known,
    table: Table,
    place: Place,
    quantities: &[Quantity],
    rank: usize,
    lang: Lang,
) -> Option<Odd> {
    let (expr, is_telling) = (known.parsed(place)?, |value: f64| value.fract() != 0.0 || value > 200.0);
    let trace = known.trace(&expr, place);
    let read: Vec<f64> = trace
        .known
        .iter()
        .chain(&known.evaluator.precedents_at(place))
        .filter_map(|(sheet, area)| known.evaluator.value(Place { sheet: *sheet, at: area.first }).ok()?.number())
        .collect();
    // With one operand moved, the difference of two totals would be a third, and a link to one would be a link to another.
    let passes = |_: usize, value: &Value| {
        let is_it = |value: f64| {
            quantities.iter().any(|known| known.other.is_none() && !known.is_restated && is_near(value, known.value))
        };
        value
            .number()
            .is_some_and(|value| is_telling(value) && is_it(value) && !read.iter().any(|read| is_near(value, *read)))
    };
    let is_impossible = matches!(known.value(place), Some(Value::Error(_)));
    let sorts: &[Sort] = if is_impossible { &[Sort::References, Sort::Operators] } else { &[Sort::Operators] };
    let is_arithmetic = matches!(expr, Expr::Binary(..)) && trace.unmodelled.is_empty() && rank < MOST_SEARCHED;
    let repair = is_arithmetic
        .then(|| mender(known, &known.evaluator, table, 0..table.reading.count()).search(&[place], sorts, &passes))??;
    odd(known, place, repair.expr, lang)
        .filter(|odd| repair.place == place && odd.why.as_ref().is_some_and(|why| why.cause.name.starts_with("wrong")))
}

/// One that reads itself, or that fails on a cell with no number in it.
pub fn by_its_failure(known: &Known, place: Place, lang: Lang) -> Option<Odd> {
    let read = known.evaluator.precedents_at(place);
    let cells = || {
        read.iter().filter(|(_, area)| area.first == area.last).map(|&(sheet, area)| Place { sheet, at: area.first })
    };
    let found = known.evaluator.formula(place);
    let fails = matches!(found, Ok(Value::Error(CellError::Value | CellError::Div0)));
    let is_a_label = |cell: &Place| {
        !known.has(*cell)
            && known.book.cell(*cell).is_some_and(|cell| cell.formula.is_none() && cell.value.text().is_some())
    };
    let (cell, phrase) = match cells().find(|cell| fails && is_a_label(cell)) {
        Some(label) => (label, READS_WORDS),
        None => match cells().find(|cell| is_stray(known, place, *cell, fails)) {
            Some(empty) => (empty, READS_NOTHING),
            None => return by_its_circle(known, place, lang),
        },
    };
    Some(misreading(place, found.unwrap_or_default(), say!(lang, phrase, cell.at)))
}

pub fn by_its_circle(known: &Known, place: Place, lang: Lang) -> Option<Odd> {
    let is_circular = known.evaluator.precedents_at(place).contains(&(place.sheet, Area::cell(place.at)));
    (is_circular && !known.book.iterates && known.evaluator.formula(place).is_err())
        .then(|| misreading(place, Value::Empty, say!(lang, READS_ITSELF, place.at)))
}

fn misreading(place: Place, found: Value, detail: String) -> Odd {
    Odd { place, found, expected: Value::Empty, why: Some(Why::new(&mistakes::WRONG_CELL, detail)), mend: None }
}

/// An empty cell that waits for no input: it has no label of its own, and `reader` does not allow for its being empty.
fn is_stray(known: &Known, reader: Place, cell: Place, fails: bool) -> bool {
    let filled = |rows: i32, cols: i32| {
        let (row, col) = (cell.at.row.checked_add_signed(rows)?, cell.at.col.checked_add_signed(cols)?);
        known.book.cell(Place::new(cell.sheet, row, col)).filter(|cell| !cell.is_blank())
    };
    let is_beside_a_figure = filled(0, -1).is_some_and(|left| left.value.number().is_some())
        && [(-1, 0), (1, 0), (0, 1)].into_iter().all(|(rows, cols)| filled(rows, cols).is_none());
    let allows_for_it = || {
        let text = known.book.cell(reader).and_then(|cell| cell.formula.as_deref()).unwrap_or_default();
        ["\"\"", "ISBLANK", "ISNUMBER", "IFERROR", "&"].iter().any(|sign| text.contains(sign))
    };
    filled(0, 0).is_none()
        && (is_beside_a_figure || fails && known.label(cell).is_none())
        && !(known.is_in_items(cell) || allows_for_it() || known.is_of_a_run(reader))
}

phrases! {
    IS_KNOWN: "This is {0}, and is right as that.", "Il s'agit de : {0}. La valeur est juste à ce titre.";
    READS_ITSELF: "{0}, which is itself", "{0}, c'est-à-dire elle-même";
    READS_NOTHING: "{0}, which is empty and has no label", "{0}, qui est vide et sans libellé";
    READS_WORDS: "{0}, which holds words", "{0}, qui contient du texte";
}
