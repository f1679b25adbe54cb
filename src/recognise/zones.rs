//! Finds the labelled cells of a workbook, and which table each belongs to.

use super::field::Field;
use super::labels::Label;
use super::layout::Layout;
use super::records;
use super::scan::{CONFIRM, Scan};
use crate::sheet::{Area, At, MAX_ROWS};

/// A sheet with no table is searched this far down. Past that it is data, not parameters.
const ROWS_SEARCHED: usize = 500;
/// So are more words than this, outside the tables of a sheet.
const MOST_TEXTS: usize = 1000;

/// Every label outside the tables' headers and items.
pub fn labels(scan: &Scan, tables: &[Layout]) -> Vec<Label> {
    let mut labels = Vec::new();
    for sheet in 0..scan.book.sheets.len() {
        let here: Vec<&Layout> = tables.iter().filter(|table| table.header.sheet == sheet).collect();
        for (row, cells) in
            scan.grid(sheet).rows(0..=MAX_ROWS).take(if here.is_empty() { ROWS_SEARCHED } else { usize::MAX })
        {
            let is_taken = |at: At| {
                let in_items =
                    |table: &Layout| table.area().contains(at) && table.body.rows.binary_search(&row).is_ok();
                here.iter().any(|table| table.header.area.contains(at) || in_items(table))
            };
            let texts = cells.iter().filter(|cell| cell.value.text().is_some()).map(|cell| At::new(row, cell.col));
            labels.extend(texts.filter(|at| !is_taken(*at)).filter_map(|at| Label::read(scan, sheet, at)));
        }
    }
    labels.retain(|label| {
        let is_far = || is_free(tables, label.place.sheet);
        let is_answered = scan.hints.answers.get(&label.value_place()).is_some_and(|answer| answer != CONFIRM)
            && label.value_place() != label.place;
        !(is_answered
            || label.is_column_heading
            || records::is_in_a_table(scan, label)
            || is_far() && records::heads_a_row(scan, label))
    });
    labels.extend(scan.hints.answers.keys().filter_map(|place| Label::of_answer(scan, *place)));
    labels
}

/// Every number outside the tables that has words beside it or above it, whether or not we know them.
pub fn labelled_numbers(scan: &Scan, tables: &[Layout]) -> Vec<Label> {
    let mut labels = Vec::new();
    for sheet in 0..scan.book.sheets.len() {
        let here: Vec<&Layout> = tables.iter().filter(|table| table.header.sheet == sheet).collect();
        let rows = scan.grid(sheet).rows(0..=MAX_ROWS).take(if here.is_empty() { ROWS_SEARCHED } else { usize::MAX });
        let texts = rows.flat_map(|(row, cells)| {
            cells.iter().filter(|cell| cell.value.text().is_some()).map(move |cell| At::new(row, cell.col))
        });
        let is_outside = |at: &At| !here.iter().any(|table| table.area().contains(*at));
        let found = texts.filter(is_outside).take(MOST_TEXTS).filter_map(|at| Label::of_any_words(scan, sheet, at));
        labels.extend(found.filter(|label| label.has_figure && !label.is_column_heading));
    }
    labels
}

/// The table on its sheet that a label stands nearest to.
pub fn nearest(scan: &Scan, tables: &[Layout], label: &Label) -> Option<usize> {
    let here = tables
        .iter()
        .enumerate()
        .filter(|(_, table)| table.header.sheet == label.place.sheet && !table.header.schema.is_part);
    owner(scan, &here.map(|(index, table)| (index, extent(tables, table))).collect::<Vec<_>>(), label, false)
}

/// Whether no table on a sheet has labelled cells, so that those there are for any table to borrow.
pub fn is_free(tables: &[Layout], sheet: usize) -> bool {
    !tables.iter().any(|table| table.header.sheet == sheet && !table.header.schema.is_part)
}

/// A table's area, with those of its parts that are on the same sheet.
fn extent(tables: &[Layout], table: &Layout) -> Area {
    let linked = table.links.iter().map(|(_, index)| &tables[*index]);
    let beside = linked.filter(|part| part.header.schema.is_part && part.header.sheet == table.header.sheet);
    beside.map(Layout::area).fold(table.area(), |all, part| {
        Area::new(
            At::new(all.first.row.min(part.first.row), all.first.col.min(part.first.col)),
            At::new(all.last.row.max(part.last.row), all.last.col.max(part.last.col)),
        )
    })
}

/// The labels of one sheet that name `field`, each with the index of its table. One that has none is for any to borrow.
pub fn owners<'a>(
    scan: &Scan,
    tables: &[Layout],
    sheet: usize,
    field: &'static Field,
    mut labels: Vec<&'a Label>,
) -> Vec<(&'a Label, Option<usize>)> {
    let all: Vec<(usize, Area)> = tables
        .iter()
        .enumerate()
        .filter(|(_, table)| table.header.sheet == sheet && !table.header.schema.is_part)
        .map(|(index, table)| (index, extent(tables, table)))
        .collect();
    let takes = |index: usize, field: &Field| {
        let schema = tables[index].header.schema;
        schema.parameters.iter().chain(schema.totals).any(|known| *known == field)
    };
    let takers: Vec<(usize, Area)> = all.iter().copied().filter(|(index, _)| takes(*index, field)).collect();
    let is_total = tables.iter().any(|table| table.header.schema.totals.contains(&field));
    // "Total time" beside a time budget is nothing to the life test further down.
    labels.retain(|label| {
        let nearest = owner(scan, &all, label, is_total);
        nearest.is_none_or(|index| takes(index, field) || !label.senses.iter().any(|sense| takes(index, sense.field)))
    });
    // One label for each stacked table, all above their tables or all below.
    let alternate = |before: bool| {
        let rows = labels.iter().zip(&takers).flat_map(|(label, (_, area))| {
            if before {
                [label.place.at.row, area.first.row, area.last.row]
            } else {
                [area.first.row, area.last.row, label.place.at.row]
            }
        });
        labels.len() == takers.len() && rows.is_sorted()
    };
    if alternate(true) || alternate(false) {
        return labels.into_iter().zip(takers.iter().map(|(index, _)| Some(*index))).collect();
    }
    let is_next_to = |label: &Label, index: usize| {
        let (row, own) = (label.place.at.row, extent(tables, &tables[index]));
        let is_between = |other: &Area| {
            row < other.first.row && other.last.row < own.first.row
                || own.last.row < other.first.row && other.last.row < row
        };
        !all.iter().any(|(_, other)| is_between(other))
    };
    labels
        .into_iter()
        .map(|label| (label, owner(scan, &takers, label, is_total).filter(|index| is_next_to(label, *index))))
        .collect()
}

fn owner(scan: &Scan, tables: &[(usize, Area)], label: &Label, is_total: bool) -> Option<usize> {
    let At { row, col } = label.place.at;
    let sideways = |area: &Area| area.first.col.saturating_sub(col).max(col.saturating_sub(area.last.col));
    if let Some((index, _)) =
        tables.iter().filter(|(_, area)| area.rows().contains(&row)).min_by_key(|(_, area)| sideways(area))
    {
        return Some(*index);
    }
    let above = tables
        .iter()
        .filter(|(_, area)| area.last.row < row)
        .min_by_key(|(_, area)| (sideways(area) / 3, row - area.last.row, sideways(area)));
    let below = tables
        .iter()
        .filter(|(_, area)| area.first.row > row)
        .min_by_key(|(_, area)| (sideways(area) / 3, area.first.row - row, sideways(area)));
    let (Some(upper), Some(lower)) = (above, below) else { return above.or(below).map(|(index, _)| *index) };
    // The widest run of empty rows parts two stacked tables. In a tie, totals go up and parameters go down.
    let widest = |from: u32, to: u32| {
        let used =
            scan.grid(label.place.sheet).rows(from..=to).filter(|(_, cells)| cells.iter().any(|cell| !cell.is_blank()));
        used.map(|(row, _)| row).collect::<Vec<_>>().windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0)
    };
    let (gap_above, gap_below) = (widest(upper.1.last.row, row), widest(row, lower.1.first.row));
    Some(if gap_above < gap_below || gap_above == gap_below && is_total { upper.0 } else { lower.0 })
}
