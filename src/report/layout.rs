//! Lays out blocks of text, grids and charts down a sheet of our own, one printed page wide.

use super::for_readers::without_commands;
use crate::annotate::{Annotation, Binding, Check, Destination, LINE_ROW, looks, with_row};
use crate::recognise::Scale;
use crate::sheet::formula::{Group, Span, Variable};
use crate::sheet::plan::{Chart, ChartKind, Content, Highlight, NewCell, NewSheet, Series};
use crate::sheet::style::{Align, Style};
use crate::sheet::{Area, At, MAX_ROWS, Value, column_name};
use crate::tables::page::{self, Block, Entry, Figure, Grid, GridColumn, Tone};
use crate::wording::{Lang, NO, Phrase, YES, phrases, say};

/// The width of the first column and of the others. A wide page has narrower ones, or it would print too small.
const WIDTHS: (f64, f64) = (36.0, 15.0);
const NARROW_WIDTHS: (f64, f64) = (26.0, 12.5);
const LEAST_COLUMNS: u32 = 6;
const LINE_HEIGHT: f64 = 15.0;
const CHART_ROWS: u32 = 17;
/// What A4 holds inside its margins, in points.
const PAPER: (f64, f64) = (520.0, 730.0);

/// A page's formulas name the sheet of every cell of a table, so its own index does not matter.
const OWN_SHEET: usize = usize::MAX;
/// What starts the line of a page whose inputs have changed.
pub const STALE_SIGN: &str = "⚠";

const ASIDE_HEADING: Style = Style { colour: Some(looks::GREY), bold: true, ..Style::PLAIN };

/// Blocks whose formulas read one table.
pub struct Section<'a> {
    pub binding: Option<&'a Binding<'a>>,
    pub blocks: &'a [Block],
}

struct Layout<'a> {
    annotation: Option<&'a Annotation<'a>>,
    lang: Lang,
    sheet: NewSheet,
    columns: u32,
    row: u32,
    next_aside: u32,
    /// The columns that hold the checks of the inputs.
    hidden: Vec<u32>,
    /// How much of the printed page is used, and how much it holds, in points.
    page: (f64, f64),
}

/// That of `count` columns from `first` on, on a page of `columns`.
fn width_of(first: u32, count: u32, columns: u32) -> f64 {
    let (wide, usual) = if columns > LEAST_COLUMNS { NARROW_WIDTHS } else { WIDTHS };
    f64::from(count) * usual + if first == 0 { wide - usual } else { 0.0 }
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

pub fn sheet(annotation: &Annotation, sections: &[Section]) -> NewSheet {
    lay_out(Some(annotation), sections, annotation.lang)
}

/// A sheet of fixed values, for a workbook of its own.
pub fn alone(sections: &[Vec<Block>], lang: Lang) -> NewSheet {
    lay_out(None, &sections.iter().map(|blocks| Section { binding: None, blocks }).collect::<Vec<_>>(), lang)
}

fn lay_out(annotation: Option<&Annotation>, sections: &[Section], lang: Lang) -> NewSheet {
    let grids = sections.iter().flat_map(|section| page::grids(section.blocks));
    let columns = grids
        .filter(|grid| !grid.aside)
        .map(|grid| grid.columns.iter().map(|column| column.span).sum())
        .fold(LEAST_COLUMNS, u32::max);
    let landscape = columns > 8;
    let paper = if landscape { (PAPER.1 + 30.0, PAPER.0 - 40.0) } else { PAPER };
    let page = (0.0, paper.1 * (0.75 * pixels(width_of(0, columns, columns), columns) / paper.0).max(1.0));
    let mut layout = Layout {
        annotation,
        lang,
        hidden: Vec::new(),
        sheet: NewSheet { landscape, ..NewSheet::default() },
        columns,
        row: 0,
        next_aside: columns + 1,
        page,
    };
    let mut flags = Vec::new();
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
                Block::Freshness(fixed) => flags.extend(section.binding.map(|binding| (binding, *fixed, at))),
                _ => {}
            }
        }
    }
    for ((binding, fixed, at), annotation) in flags.into_iter().zip(annotation.into_iter().cycle()) {
        layout.write_flag(annotation.snapshot(binding, OWN_SHEET), fixed, at);
    }
    let Layout { mut sheet, row, next_aside, hidden, .. } = layout;
    let width = |col: u32| match col {
        _ if col == columns => 4.0,
        _ if hidden.contains(&col) => 0.0,
        _ => width_of(col, 1, columns),
    };
    sheet.widths = (0..next_aside).map(|col| (col, width(col))).collect();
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
                let text = &without_commands(text);
                let lines = lines_of(text, width_of(0, self.columns, self.columns));
                self.line(text, toned(Style { wrap: true, ..Style::PLAIN }, *tone), lines * LINE_HEIGHT + 5.0);
            }
            Block::Freshness(fixed) => {
                let (at, longest) = (At::new(self.row, 0), say!(self.lang, CHANGED, STALE_SIGN, fixed.of(self.lang)));
                self.sheet.merged.push(Area::new(at, At::new(at.row, self.columns - 1)));
                self.advance(lines_of(&longest, width_of(0, self.columns, self.columns)) * LINE_HEIGHT + 5.0);
                return at;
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
            grid.columns.iter().zip(firsts).map(|(column, first)| width_of(first, column.span, self.columns)).collect();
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
        if grid.lines() > 40 && grid.items.len() == grid.lines() {
            // The headings of one grid would mislead above another.
            self.sheet.repeated_row = Some(at.row).filter(|_| self.sheet.repeated_row.is_none());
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
        let position = binding.and_then(|binding| self.write_positions(grid, at, binding));
        let destination = Destination::on_page(OWN_SHEET, &in_grid, position.as_deref());
        let mut col = at.col;
        for column in &grid.columns {
            let mut binder = binding.map(|binding| binding.column_binder(destination));
            let heading = if grid.aside { ASIDE_HEADING } else { looks::HEADING };
            self.put(At::new(at.row, col), column.span, Content::Value(column.heading.as_str().into()), heading);
            for (line, entry) in column.entries.iter().enumerate().take((MAX_ROWS - at.row - 1) as usize) {
                let cell = At::new(at.row + 1 + line as u32, col);
                let item = grid.items.get(line).copied().unwrap_or(0);
                let text = entry
                    .formula
                    .as_ref()
                    .zip(binder.as_mut())
                    .and_then(|(formula, binder)| binder.text(formula, item, &entry.value, Scale::SAME));
                // Outside any table's section, a formula says for itself which one it reads.
                let text = text.or_else(|| {
                    let formula = entry.formula.as_ref().filter(|_| binding.is_none())?;
                    let own = self.annotation?.bindings.get(formula.variables().next()?.table)?;
                    own.text(&own.bind(formula, destination), item, &entry.value, Scale::SAME)
                });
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

    /// A column beside the page that finds each line's item in its table. Returns the address of a line's cell there.
    fn write_positions(&mut self, grid: &Grid, at: At, binding: &Binding) -> Option<String> {
        if grid.items.is_empty() || grid.follows_rows {
            return None;
        }
        let col = self.next_aside;
        self.next_aside += 2;
        self.put(At::new(at.row, col), 1, Content::Value(POSITION.of(self.lang).into()), ASIDE_HEADING);
        let lines = grid.items.iter().zip(&grid.columns[0].entries).zip(at.row + 1..MAX_ROWS);
        for ((&item, first), row) in lines {
            let name = format!("${}", At::new(row, at.col));
            let shown = if first.formula.is_none() { &first.value } else { &Value::Empty };
            let (text, cached) = binding.position(item, (&name, shown), OWN_SHEET);
            self.put(
                At::new(row, col),
                1,
                Content::Formula { text, cached: cached.into() },
                toned(Style::PLAIN, Tone::Muted),
            );
        }
        Some(format!("${}{LINE_ROW}", column_name(col)))
    }

    /// The line at `at`, and two hidden columns: what each check gave, and what it gives now.
    fn write_flag(&mut self, checks: Vec<Check>, fixed: Phrase, at: At) {
        let (col, lang) = (self.next_aside, self.lang);
        let [then, now] =
            [col, col + 1].map(|col| Area::column(col, 0, checks.len().saturating_sub(1) as u32).anchored());
        self.next_aside += 2;
        self.hidden.extend([col, col + 1]);
        for (row, (text, value)) in (0..).zip(checks) {
            self.put(At::new(row, col), 1, Content::Value(value.into()), Style::PLAIN);
            // With no format of its own, a sum of dates would be shown as a date.
            let style = Style::PLAIN.formatted("0.00");
            self.put(At::new(row, col + 1), 1, Content::Formula { text, cached: value.into() }, style);
        }
        let (changed, same) = (say!(lang, CHANGED, STALE_SIGN, fixed.of(lang)), say!(lang, UNCHANGED));
        let differences = format!("SUMPRODUCT(--(ABS({now}-{then})>ABS({then})/10^12))");
        let text = format!("IF(IFERROR({differences},1)>0,\"{changed}\",\"{same}\")");
        self.put(
            at,
            1,
            Content::Formula { text, cached: same.into() },
            toned(Style { wrap: true, ..Style::PLAIN }, Tone::Muted),
        );
        let (when, (colour, fill)) = (Some(format!("LEFT({at},1)=\"{STALE_SIGN}\"")), looks::BAD);
        self.sheet.highlights.push(Highlight { areas: vec![Area::cell(at)], when, colour, fill });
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
        if let Some((place, annotation)) = entry.link.zip(self.annotation) {
            style = Style { underline: true, colour: Some(looks::SERIES[0]), ..style };
            self.sheet.links.push((at, annotation.sheet_name(place.sheet).to_owned(), place.at));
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
        // The base of a waterfall is not drawn, and takes no colour.
        let skipped = if figure.kind == ChartKind::Waterfall { looks::SERIES.len() - 1 } else { 0 };
        let series =
            figure.traces.iter().zip(looks::SERIES.iter().cycle().skip(skipped)).filter_map(|(trace, &colour)| {
                let area = |key: &str| top_of(grids, trace.grid, key).map(whole);
                let (grid, _) = grids.iter().find(|(grid, _)| grid.id == trace.grid)?;
                let name = grid.columns.iter().find(|column| column.key == trace.values)?.heading.clone();
                let colour = if trace.drawn == crate::sheet::plan::Drawn::Dashed { looks::GREY } else { colour };
                Some(Series {
                    name,
                    across: area(trace.across)?,
                    values: area(trace.values)?,
                    colour,
                    drawn: trace.drawn,
                })
            });
        let columns = self.columns.min(8);
        self.sheet.charts.push(Chart {
            kind: figure.kind,
            title: figure.title.clone(),
            at,
            size: (pixels(width_of(0, columns, self.columns), columns) as u32 - 8, CHART_ROWS * 20 - 16),
            across: figure.across.clone(),
            values: figure.values.clone(),
            series: series.collect(),
        });
    }
}

phrases! {
    POSITION: "Row in the table", "Rang dans le tableau";
    UNCHANGED: "The inputs have not changed since this sheet was made.", "Les données n'ont pas changé depuis la création de cette feuille.";
    CHANGED: "{0} The inputs have changed since this sheet was made. Out of date: {1}. A result that misses a new row shows #N/A.",
        "{0} Les données ont changé depuis la création de cette feuille. Ne sont plus à jour : {1}. Un résultat auquel manque une nouvelle ligne affiche #N/A.";
}
