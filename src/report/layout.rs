//! Lays out blocks of text, grids and charts down a sheet of our own, one printed page wide.

use crate::annotate::looks;
use crate::annotate::{Binding, LINE_ROW, with_row};
use crate::recognise::Scale;
use crate::sheet::formula::{Group, Span, Variable};
use crate::sheet::plan::{Chart, Content, NewCell, NewSheet, Series};
use crate::sheet::style::{Align, Style};
use crate::sheet::{Area, At, MAX_ROWS, Value, Workbook, column_name};
use crate::tables::page::{self, Block, Entry, Figure, Grid, GridColumn, Tone};
use crate::wording::{Lang, NO, YES};

const FIRST_WIDTH: f64 = 36.0;
const WIDTH: f64 = 15.0;
const LEAST_COLUMNS: u32 = 6;
const LINE_HEIGHT: f64 = 15.0;
const CHART_ROWS: u32 = 17;
/// What A4 holds inside its margins, in points.
const PAPER: (f64, f64) = (520.0, 730.0);

/// Blocks whose formulas read one table.
pub struct Section<'a> {
    pub binding: Option<&'a Binding<'a>>,
    pub blocks: &'a [Block],
}

struct Layout<'a> {
    book: &'a Workbook,
    index: usize,
    lang: Lang,
    sheet: NewSheet,
    columns: u32,
    row: u32,
    next_aside: u32,
    /// How much of the printed page is used, and how much it holds, in points.
    page: (f64, f64),
}

fn width_of(first: u32, count: u32) -> f64 {
    f64::from(count) * WIDTH + if first == 0 { FIRST_WIDTH - WIDTH } else { 0.0 }
}

fn pixels(characters: f64, columns: u32) -> f64 {
    characters * 7.0 + f64::from(columns) * 5.0
}

/// How many lines a text wraps on. It errs on the tall side, since a cut line cannot be read.
fn lines_of(text: &str, width: f64) -> f64 {
    (text.chars().count() as f64 * 1.02 / (width - 1.0)).ceil().max(1.0)
}

fn toned(style: Style, tone: Tone) -> Style {
    let coloured = |(colour, fill)| Style { colour: Some(colour), fill: Some(fill), ..style };
    match tone {
        Tone::Plain => style,
        Tone::Strong => Style { bold: true, fill: Some(looks::PALE), ..style },
        Tone::Muted => Style { colour: Some(looks::GREY), ..style },
        Tone::Good => coloured(looks::GOOD),
        Tone::Warning => coloured(looks::DOUBTFUL),
        Tone::Bad => coloured(looks::BAD),
    }
}

/// `index` is the sheet's own, in the workbook to be.
pub fn sheet(book: &Workbook, index: usize, sections: &[Section], lang: Lang) -> NewSheet {
    let grids = sections.iter().flat_map(|section| page::grids(section.blocks));
    let columns = grids
        .filter(|grid| !grid.aside)
        .map(|grid| grid.columns.iter().map(|column| column.span).sum())
        .fold(LEAST_COLUMNS, u32::max);
    let landscape = columns > 8;
    let paper = if landscape { (PAPER.1 + 30.0, PAPER.0 - 40.0) } else { PAPER };
    let page = (0.0, paper.1 * (0.75 * pixels(width_of(0, columns), columns) / paper.0).max(1.0));
    let mut layout = Layout {
        book,
        index,
        lang,
        sheet: NewSheet { landscape, ..NewSheet::default() },
        columns,
        row: 0,
        next_aside: columns + 1,
        page,
    };
    for section in sections {
        let places: Vec<At> =
            (0..section.blocks.len()).map(|position| layout.place(&section.blocks[position..])).collect();
        let grids: Vec<(&Grid, At)> = section
            .blocks
            .iter()
            .zip(&places)
            .filter_map(|(block, at)| if let Block::Grid(grid) = block { Some((grid, *at)) } else { None })
            .collect();
        for (block, &at) in section.blocks.iter().zip(&places) {
            match block {
                Block::Grid(grid) => layout.write_grid(grid, at, section.binding, &grids),
                Block::Figure(figure) => layout.write_figure(figure, at, &grids),
                _ => {}
            }
        }
    }
    let Layout { mut sheet, row, next_aside, .. } = layout;
    sheet.widths = (0..next_aside).map(|col| (col, if col == columns { 4.0 } else { width_of(col, 1) })).collect();
    sheet.print_area = Some(Area::new(At::default(), At::new(row.saturating_sub(1).min(MAX_ROWS - 1), columns - 1)));
    sheet
}

/// The first cell under the heading of a grid's column.
fn top_of(grids: &[(&Grid, At)], id: &str, key: &str) -> Option<(At, usize)> {
    grids.iter().filter(|(grid, _)| grid.id == id).find_map(|(grid, at)| {
        let position = grid.columns.iter().position(|column| column.key == key)?;
        Some((
            At::new(at.row + 1, at.col + grid.columns[..position].iter().map(|column| column.span).sum::<u32>()),
            grid.lines(),
        ))
    })
}

fn whole((top, lines): (At, usize)) -> Area {
    Area::column(top.col, top.row, top.row + (lines as u32).saturating_sub(1))
}

impl Layout<'_> {
    fn advance(&mut self, height: f64) {
        if height != LINE_HEIGHT {
            self.sheet.heights.push((self.row, height.min(409.0)));
        }
        self.row += 1;
        self.page.0 += height;
        if self.page.0 > self.page.1 {
            self.page.0 = height;
        }
    }

    /// Starts a new printed page unless this one has `height` left.
    fn keep_together(&mut self, height: f64) {
        if self.page.0 + height > 0.97 * self.page.1 && self.page.0 > 0.0 && self.sheet.page_breaks.len() < 100 {
            self.sheet.page_breaks.push(self.row);
            self.page.0 = 0.0;
        }
    }

    fn line(&mut self, text: &str, style: Style, height: f64) {
        let at = At::new(self.row, 0);
        self.sheet.cells.push(NewCell { at, content: Content::Value(text.into()), style });
        self.sheet.merged.push(Area::new(at, At::new(at.row, self.columns - 1)));
        self.advance(height);
    }

    /// Gives the first of `blocks` its rows, and writes it if it is text.
    fn place(&mut self, blocks: &[Block]) -> At {
        let chart_height = f64::from(CHART_ROWS) * LINE_HEIGHT;
        match &blocks[0] {
            Block::Title(text) => self.line(text, looks::TITLE, 30.0),
            Block::Heading(text) => {
                let lines = if let Some(Block::Grid(grid)) = blocks.get(1) { grid.lines().min(10) } else { 1 };
                self.keep_together(60.0 + lines as f64 * LINE_HEIGHT);
                self.advance(8.0);
                self.line(text, looks::SECTION, 22.0);
            }
            Block::Text(text, tone) => {
                let lines = lines_of(text, width_of(0, self.columns));
                self.line(text, toned(Style { wrap: true, ..Style::PLAIN }, *tone), lines * LINE_HEIGHT + 5.0);
            }
            Block::Grid(grid) if grid.aside => {
                self.next_aside += grid.columns.len() as u32 + 1;
                return At::new(self.row, self.next_aside - grid.columns.len() as u32 - 1);
            }
            Block::Grid(grid) => return self.place_grid(grid),
            Block::Figure(_) => {
                self.keep_together(chart_height);
                let at = At::new(self.row, 0);
                (0..CHART_ROWS).for_each(|_| self.advance(LINE_HEIGHT));
                return at;
            }
        }
        At::default()
    }

    fn place_grid(&mut self, grid: &Grid) -> At {
        self.advance(4.0);
        let at = At::new(self.row, 0);
        let firsts = grid.columns.iter().scan(0, |next, column| Some(std::mem::replace(next, *next + column.span)));
        let widths: Vec<f64> =
            grid.columns.iter().zip(firsts).map(|(column, first)| width_of(first, column.span)).collect();
        let height = |text: &dyn Fn(&GridColumn) -> Option<&str>, slack: f64| {
            let lines = grid
                .columns
                .iter()
                .zip(&widths)
                .filter_map(|(column, width)| Some(lines_of(text(column)?, width - slack)));
            lines.fold(1.0, f64::max) * LINE_HEIGHT
        };
        self.advance(height(&|column| Some(&column.heading), 2.0) + 4.0);
        (0..grid.lines()).for_each(|line| self.advance(height(&|column| column.entries[line].value.text(), 0.0)));
        self.advance(8.0);
        if grid.lines() > 40 && self.sheet.repeated_row.is_none() && grid.items.len() == grid.lines() {
            self.sheet.repeated_row = Some(at.row);
        }
        at
    }

    fn write_grid(&mut self, grid: &Grid, at: At, binding: Option<&Binding>, grids: &[(&Grid, At)]) {
        let in_grid = |Variable { group, key, span, .. }| {
            let Group::Grid(id) = group else { return None };
            let (top, lines) = top_of(grids, id, key)?;
            Some(match span {
                Span::This => format!("{}{LINE_ROW}", column_name(top.col)),
                Span::All => whole((top, lines)).anchored(),
                Span::Item(line) => At::new(top.row + line as u32, top.col).anchored(),
            })
        };
        let mut col = at.col;
        for column in &grid.columns {
            let mut binder = binding.map(|binding| binding.column_binder(self.index, &in_grid));
            let heading = if grid.aside {
                Style { colour: Some(looks::GREY), bold: true, ..Style::PLAIN }
            } else {
                looks::HEADING
            };
            self.put(At::new(at.row, col), column.span, Content::Value(column.heading.as_str().into()), heading);
            for (line, entry) in column.entries.iter().enumerate().take((MAX_ROWS - at.row - 1) as usize) {
                let cell = At::new(at.row + 1 + line as u32, col);
                let item = grid.items.get(line).copied().unwrap_or(0);
                let text = entry
                    .formula
                    .as_ref()
                    .zip(binder.as_mut())
                    .and_then(|(formula, binder)| binder.text(formula, item, &entry.value, Scale::SAME));
                self.write_entry(
                    entry,
                    cell,
                    column.span,
                    text.map(|text| with_row(&text, LINE_ROW, cell.row + 1)),
                    grid.aside,
                );
            }
            col += column.span;
        }
    }

    fn write_entry(&mut self, entry: &Entry, at: At, span: u32, formula: Option<String>, is_aside: bool) {
        let mut style = if is_aside { toned(Style::PLAIN, Tone::Muted) } else { toned(looks::CELL, entry.tone) }
            .formatted(entry.number_format);
        let value = match &entry.value {
            Value::Bool(yes) => {
                self.sheet.highlights.extend(looks::verdict(Area::cell(at), self.lang));
                (if *yes { YES } else { NO }).of(self.lang).into()
            }
            value => value.clone(),
        };
        style.wrap = value.text().is_some() && !is_aside;
        style.align = match (entry.number_format.is_empty(), at.col) {
            (false, _) => Align::Right,
            (true, 0) => Align::Left,
            _ => Align::General,
        };
        if let Some(place) = entry.link {
            style = Style { underline: true, colour: Some(looks::SERIES[0]), ..style };
            self.sheet.links.push((at, self.book.sheets[place.sheet].name.clone(), place.at));
        }
        self.put(
            at,
            span,
            formula.map_or(Content::Value(value.clone()), |text| Content::Formula { text, cached: value }),
            style,
        );
    }

    fn put(&mut self, at: At, span: u32, content: Content, style: Style) {
        self.sheet.cells.push(NewCell { at, content, style });
        if span > 1 {
            self.sheet.merged.push(Area::new(at, At::new(at.row, at.col + span - 1)));
        }
    }

    fn write_figure(&mut self, figure: &Figure, at: At, grids: &[(&Grid, At)]) {
        let series = figure.traces.iter().zip(looks::SERIES.iter().cycle()).filter_map(|(trace, &colour)| {
            let area = |key: &str| top_of(grids, trace.grid, key).map(whole);
            let (grid, _) = grids.iter().find(|(grid, _)| grid.id == trace.grid)?;
            let name = grid.columns.iter().find(|column| column.key == trace.values)?.heading.clone();
            let colour = if trace.drawn == crate::sheet::plan::Drawn::Dashed { looks::GREY } else { colour };
            Some(Series { name, across: area(trace.across)?, values: area(trace.values)?, colour, drawn: trace.drawn })
        });
        let columns = self.columns.min(8);
        self.sheet.charts.push(Chart {
            kind: figure.kind,
            title: figure.title.clone(),
            at,
            size: (pixels(width_of(0, columns), columns) as u32 - 8, CHART_ROWS * 20 - 16),
            across: figure.across.clone(),
            values: figure.values.clone(),
            series: series.collect(),
        });
    }
}
