//! The widths and styles of a sheet's columns.

use super::schema::WORKSHEET;
use super::xml::Element;
use crate::sheet::MAX_COLUMNS;

/// A file's widths include five pixels of margin, where a digit is seven wide.
pub const PADDING: f64 = 0.71;
pub const MAX_WIDTH: f64 = 255.0;

struct Span {
    first: u32,
    last: u32,
    style: u32,
    element: Element,
}

pub struct Columns {
    /// Sorted.
    spans: Vec<Span>,
    default_width: f64,
}

impl Columns {
    pub fn of(sheet: &Element) -> Self {
        let mut spans: Vec<_> = (sheet.all("cols").flat_map(|list| list.all("col")))
            .filter_map(|element| {
                let first = element.number::<u32>("min")?.saturating_sub(1);
                let last = element.number::<u32>("max").map_or(first, |max| max.saturating_sub(1));
                Some(Span { first, last, style: element.number("style").unwrap_or(0), element: element.clone() })
            })
            .collect();
        spans.sort_by_key(|span| span.first);
        let setting = |key| sheet.child("sheetFormatPr")?.number::<f64>(key);
        // Excel rounds the base width up to a multiple of eight pixels.
        let from_base = || ((setting("baseColWidth").unwrap_or(8.0) * 7.0 + 5.0) / 8.0).ceil() * 8.0 / 7.0;
        Self { spans, default_width: setting("defaultColWidth").unwrap_or_else(from_base) }
    }

    pub fn style(&self, col: u32) -> u32 {
        self.find(col).map_or(0, |index| self.spans[index].style)
    }

    /// Zero for a hidden column.
    pub fn width(&self, col: u32) -> f64 {
        match self.find(col).map(|index| &self.spans[index].element) {
            Ok(element) if element.flag("hidden") => 0.0,
            Ok(element) => element.number("width").unwrap_or(self.default_width),
            Err(_) => self.default_width,
        }
    }

    /// Gives each visible column at least its width in characters. Returns whether `sheet` changed.
    pub fn widen(&mut self, sheet: &mut Element, widths: &[(u32, f64)]) -> bool {
        let mut changed = false;
        for &(col, characters) in widths.iter().filter(|(col, width)| *col < MAX_COLUMNS && !width.is_nan()) {
            let (old, new) = (self.width(col), (((characters + PADDING) * 100.0).round() / 100.0).min(MAX_WIDTH));
            if old > 0.0 && new > old {
                let column = self.isolate(col);
                column.set("width", new);
                column.set("customWidth", 1);
                changed = true;
            }
        }
        if changed {
            sheet.children.retain(|child| child.local_name() != "cols");
            let list = sheet.section("cols", WORKSHEET);
            for span in &self.spans {
                list.push(span.element.clone().with("min", span.first + 1).with("max", span.last + 1));
            }
        }
        changed
    }

    /// The span that holds `col`, or where one would go.
    fn find(&self, col: u32) -> Result<usize, usize> {
        let after = self.spans.partition_point(|span| span.first <= col);
        after.checked_sub(1).filter(|&index| col <= self.spans[index].last).ok_or(after)
    }

    /// Gives `col` a span of its own.
    fn isolate(&mut self, col: u32) -> &mut Element {
        match self.find(col) {
            Ok(index) => {
                let Span { first, last, style, element } = self.spans.remove(index);
                let pieces =
                    [(first, col), (col, col + 1), (col + 1, last + 1)].into_iter().filter(|(from, to)| from < to);
                let spans = pieces.map(|(first, end)| Span { first, last: end - 1, style, element: element.clone() });
                self.spans.splice(index..index, spans);
                &mut self.spans[index + usize::from(first < col)].element
            }
            Err(index) => {
                let element = Element::new("col").with("min", col + 1).with("max", col + 1);
                self.spans.insert(index, Span { first: col, last: col, style: 0, element });
                &mut self.spans[index].element
            }
        }
    }
}
