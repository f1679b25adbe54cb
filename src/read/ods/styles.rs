//! From a cell style, through its parents, to its number format.

use std::collections::{HashMap, HashSet};
use std::iter;

use super::number_style::NumberStyle;
use crate::read::collect::Collector;
use crate::read::xml::Node;
use crate::read::{Limit, Result, limits};

/// Parents may form a loop.
const MAX_ANCESTORS: usize = 32;

#[derive(Default)]
pub struct Styles {
    numbers: HashMap<String, NumberStyle>,
    /// Each cell style's parent, and its number style if it has one.
    cells: HashMap<String, (String, Option<String>)>,
    hidden_tables: HashSet<String>,
    struck: HashSet<String>,
    /// The cell styles met so far, with the index of their format.
    resolved: HashMap<String, u32>,
    open_style: String,
    open_number: Option<NumberStyle>,
    bytes_kept: u64,
}

impl Styles {
    pub fn note(&mut self, node: Node<'_>) -> Result<()> {
        self.bytes_kept += match &node {
            Node::Open(tag) => tag.length(),
            Node::Text(text) | Node::Close(text) => text.len(),
        } as u64;
        match (node, &mut self.open_number) {
            (Node::Close(name), open) if is_number_style(name) => {
                self.numbers.extend(open.take().map(|style| (self.open_style.clone(), style)));
            }
            (node, Some(style)) => style.note(node),
            (Node::Open(tag), None) if is_number_style(tag.name) => {
                self.open_style = tag.text("name");
                self.open_number = Some(NumberStyle::new(tag));
            }
            (Node::Open(tag), None) if tag.name == "style" => {
                self.open_style = tag.text("name");
                if tag.is("family", "table-cell") {
                    let number = tag.get("data-style-name").map(Into::into);
                    self.cells.insert(self.open_style.clone(), (tag.text("parent-style-name"), number));
                }
            }
            (Node::Open(tag), None) if tag.name == "table-properties" && tag.is("display", "false") => {
                self.hidden_tables.insert(self.open_style.clone());
            }
            (Node::Open(tag), None) if tag.get("text-line-through-style").is_some_and(|line| line != "none") => {
                self.struck.insert(self.open_style.clone());
            }
            _ => {}
        }
        limits::check(Limit::ItemBytes, self.bytes_kept)
    }

    pub fn hides_table(&self, style: &str) -> bool {
        self.hidden_tables.contains(style)
    }

    /// The index of a cell style's number format.
    pub fn format(&mut self, style: &str, collector: &mut Collector) -> u32 {
        if let Some(&format) = self.resolved.get(style) {
            return format;
        }
        let Some(first) = self.cells.get(style) else { return 0 };
        let lineage = iter::successors(Some(first), |(parent, _)| self.cells.get(parent));
        let number = lineage.take(MAX_ANCESTORS).find_map(|(_, number)| self.numbers.get(number.as_ref()?));
        let format = number.map_or(0, |number| collector.format(&number.code(&self.numbers)));
        let format = if self.struck.contains(style) { collector.struck(format) } else { format };
        self.resolved.insert(style.to_owned(), format);
        format
    }
}

fn is_number_style(element: &str) -> bool {
    let kind = element.strip_suffix("-style");
    matches!(kind, Some("number" | "percentage" | "currency" | "date" | "time" | "boolean" | "text"))
}
