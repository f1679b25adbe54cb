//! Tells whether a sheet of ours is untouched when its mark, of format 1, has no checksum. Only its layout can show it.

use super::{Area, At, Cell, Workbook};

const NAMES: [(&str, [&str; 2]); 6] = [
    ("summary", ["Summary", "Synthèse"]),
    ("optimum", ["Optimum", "Optimum"]),
    ("system", ["System", "Système"]),
    ("machines", ["By machine", "Par machine"]),
    ("results", ["Results", "Résultats"]),
    ("questions", ["Questions", "Questions"]),
];

pub fn is_untouched(book: &Workbook, index: usize, key: &str) -> bool {
    let sheet = &book.sheets[index];
    let unnumbered = sheet.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let name = unnumbered.strip_suffix(' ').filter(|_| sheet.name.len() - unnumbered.len() < 3).unwrap_or(&sheet.name);
    let print_area = book.names.iter().find(|name| name.scope == Some(index) && name.name == "_xlnm.Print_Area");
    let page = print_area.and_then(|name| book.area_named(&name.formula)).map(|(_, area)| area);
    NAMES.iter().any(|(known, names)| *known == key && names.contains(&name))
        && sheet.comments.is_empty()
        && match (key, page) {
            ("results", _) => sheet.cells.iter().all(|(at, cell)| {
                let is_heading = || sheet.cells.iter().next().is_some_and(|(first, _)| first.row == at.row);
                at.col == 0 || cell.formula.is_some() || is_heading()
            }),
            ("questions", Some(page)) => sheet.cells.iter().all(|(at, _)| page.contains(at) || at.col >= 26),
            (_, Some(page)) => is_page_as_laid_out(book, index, page),
            (_, None) => false,
        }
}

/// A page had lines of text and grids, each column under a heading, and the data of its charts past an empty column.
fn is_page_as_laid_out(book: &Workbook, index: usize, page: Area) -> bool {
    let sheet = &book.sheets[index];
    let cell = |at: At| sheet.cells.get(at).filter(|cell| !cell.is_blank());
    let is_figure = |at: At| cell(at).is_some_and(|cell| cell.formula.is_some() || cell.value.number().is_some());
    let lines: Vec<u32> =
        sheet.merged.iter().filter(|area| area.columns() == page.columns()).map(|area| area.first.row).collect();
    let in_grid = |row: u32| {
        let is_printed = |cell: &Cell| cell.col <= page.last.col && !cell.is_blank();
        !lines.contains(&row) && sheet.cells.row(row).iter().any(is_printed)
    };
    let (mut heading, mut previous) = (0, None);
    sheet.cells.iter().filter(|(_, cell)| !cell.is_blank()).all(|(at, _)| {
        let (right, under) = (At { col: at.col + 1, ..at }, At { row: at.row + 1, ..at });
        if at.col > page.last.col {
            let is_data = is_figure(at) && at.row > 0 && cell(At { row: at.row - 1, ..at }).is_some();
            let is_heading = is_figure(under) || is_figure(At { row: under.row, ..right });
            return at.col > page.last.col + 1 && (is_data || is_heading || is_figure(right));
        }
        if previous.replace(at.row) != Some(at.row) && (at.row == 0 || !in_grid(at.row - 1)) {
            heading = at.row;
        }
        let is_headed = at.col == 0 || cell(At { row: heading, ..at }).is_some();
        page.contains(at) && (lines.contains(&at.row) || is_headed && in_grid(heading + 1))
    })
}
