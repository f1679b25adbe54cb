//! Finds the sheets whose tables have an item a column, and are to be seen with their rows and columns swapped.

use crate::finding::{Findings, rules};
use crate::recognise::{self, Hints, Reading, Request, holds_figure};
use crate::sheet::marks::Mark;
use crate::sheet::transposition::Transposition;
use crate::sheet::{Cell, Place, Sheet, Workbook};
use crate::tables::VOCABULARY;
use crate::wording::{phrases, say};

const ROWS_SEARCHED: usize = 200;

/// `None` if every table has an item a row.
pub fn view(book: &Workbook) -> Option<(Transposition, Workbook)> {
    let marks = Mark::all(book);
    let is_ours = |sheet: usize| marks.iter().any(|mark| mark.role.is_whole_sheet() && mark.sheet == sheet);
    let mut sheets: Vec<usize> =
        (0..book.sheets.len()).filter(|sheet| !is_ours(*sheet) && may_be_transposed(&book.sheets[*sheet])).collect();
    if sheets.is_empty() {
        return None;
    }
    let upright = tables(book);
    let is_read = |sheet: usize, table: &Reading| {
        table.outline().sheet == sheet || table.input_cells().any(|(place, ..)| place.sheet == sheet)
    };
    sheets.retain(|sheet| !upright.iter().any(|table| is_read(*sheet, table)));
    let swapped = if sheets.is_empty() { Vec::new() } else { tables(&Transposition::of(book, &sheets).book(book)) };

    sheets.retain(|sheet| swapped.iter().any(|table| table.outline().sheet == *sheet && table.count() > 1));
    let transposition = (!sheets.is_empty()).then(|| Transposition::of(book, &sheets))?;
    let view = transposition.book(book);
    Some((transposition, view))
}

fn tables(book: &Workbook) -> Vec<Reading> {
    let (marks, hints) = (&Mark::all(book), &Hints::default());
    recognise::tables(&Request { book, marks, vocabulary: &VOCABULARY, hints, options: &[], lang: None }).tables
}

/// Some row starts with the name of a needed input, and goes on with figures.
fn may_be_transposed(sheet: &Sheet) -> bool {
    let is_input = |cells: &[Cell]| {
        // A row of formulas sums up other tables.
        let typed = cells.iter().skip(1).take(4).filter(|cell| holds_figure(cell) && cell.formula.is_none());
        typed.count() > 1 && cells[0].value.text().is_some_and(|text| VOCABULARY.may_name_a_need(text))
    };
    Transposition::is_possible(sheet)
        && sheet.cells.rows(0..=u32::MAX).take(ROWS_SEARCHED).any(|(_, cells)| is_input(cells))
}

pub fn remark(transposition: &Transposition, origins: impl Iterator<Item = Place>, findings: &mut Findings) {
    for place in origins.filter(|place| transposition.swaps(place.sheet)) {
        findings.add(&TRANSPOSED, place, say!(findings.lang, AN_ITEM_A_COLUMN));
    }
}

rules! {
    TRANSPOSED "transposed-table" Note {
        title: "An item a column", "Un article par colonne";
        about: "The headings run down the first column, and each other column is an item. Results are added as rows.",
            "Les en-têtes descendent la première colonne, et chaque autre colonne est un article. Les résultats sont ajoutés en lignes.";
        example: "“MTBF (h)” in A6, with a value for each item from B6 to I6.", "« MTBF (h) » en A6, avec une valeur par article de B6 à I6.";
    }
}

phrases! {
    AN_ITEM_A_COLUMN: "This table has an item a column. In messages about it, “row” and “column” are swapped, and “row 3” is column C.",
        "Ce tableau a un article par colonne. Dans les messages qui le concernent, « ligne » et « colonne » sont inversées, et « ligne 3 » désigne la colonne C.";
}
