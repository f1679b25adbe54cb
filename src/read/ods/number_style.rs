//! Turns an OpenDocument number style into an Excel format code.

use std::collections::HashMap;
use std::mem;

use crate::read::xml::{Node, Tag};

/// Excel shows no more digits than this.
const MAX_DIGITS: usize = 30;
/// Excel's codes stop at 255 characters.
const MAX_CODE_BYTES: usize = 1024;

pub struct NumberStyle {
    section: String,
    /// Conditions, each with the style that applies when it holds.
    cases: Vec<(String, String)>,
    is_percentage: bool,
    is_date_or_time: bool,
    is_text: bool,
    /// The first unit of time does not wrap round, as in `[h]`.
    is_elapsed: bool,
    /// The text of the element that is open.
    text: String,
}

impl NumberStyle {
    pub fn new(tag: &Tag<'_>) -> Self {
        Self {
            section: String::new(),
            cases: Vec::new(),
            is_percentage: tag.name == "percentage-style",
            is_date_or_time: matches!(tag.name, "date-style" | "time-style"),
            is_text: tag.name == "text-style",
            is_elapsed: tag.is("truncate-on-overflow", "false"),
            text: String::new(),
        }
    }

    pub fn note(&mut self, node: Node<'_>) {
        match node {
            _ if self.section.len() + self.text.len() > MAX_CODE_BYTES => {}
            Node::Open(tag) => {
                self.text.clear();
                self.open(tag);
            }
            Node::Text(text) => self.text.extend(text.chars().take(MAX_CODE_BYTES)),
            Node::Close("text") => self.literal(),
            Node::Close("currency-symbol") if !self.text.is_empty() => self.section += &format!("[${}]", self.text),
            Node::Close("fill-character") => self.section.extend(self.text.chars().take(1).flat_map(|c| ['*', c])),
            Node::Close(_) => {}
        }
    }

    /// The whole code, with a section for each condition.
    pub fn code(&self, others: &HashMap<String, Self>) -> String {
        let conditions: Vec<&str> = self.cases.iter().map(|(condition, _)| condition.as_str()).collect();
        let implied = matches!(conditions[..], [">=0"] | [">0", "<0"] | [">0", "<0", "=0"])
            || (self.is_text && (matches!(conditions[..], [">=0", "<0"]) || conditions.len() == 1));
        let mut code = String::new();
        for (condition, style) in &self.cases {
            if !implied {
                code += &format!("[{condition}]");
            }
            code += others.get(style).map_or("General", |style| &style.section);
            code.push(';');
        }
        code + &self.section
    }

    fn open(&mut self, tag: &Tag<'_>) {
        let long = tag.is("style", "long");
        let pick = |short, full| if long { full } else { short };
        let code = match tag.name {
            "number" => &number(tag),
            "scientific-number" => &format!("{}E+{}", number(tag), digits(tag, "min-exponent-digits", "0", 2)),
            "fraction" => &fraction(tag),
            "year" => pick("yy", "yyyy"),
            "month" if tag.flag("textual") => pick("mmm", "mmmm"),
            "month" => pick("m", "mm"),
            "day" => pick("d", "dd"),
            "day-of-week" => pick("ddd", "dddd"),
            "hours" => &self.time_unit(pick("h", "hh")),
            "minutes" => &self.time_unit(pick("m", "mm")),
            "seconds" => &(self.time_unit(pick("s", "ss")) + &decimals(tag)),
            "am-pm" => "AM/PM",
            "text-content" => "@",
            "text-properties" if tag.text("color").eq_ignore_ascii_case("#ff0000") => "[Red]",
            "map" if self.cases.len() < 3 => {
                let condition = tag.text("condition").replace("value()", "").replace("!=", "<>").replace(' ', "");
                self.cases.push((condition.chars().take(MAX_DIGITS).collect(), tag.text("apply-style-name")));
                ""
            }
            _ => "",
        };
        self.section += code;
    }

    fn time_unit(&mut self, unit: &str) -> String {
        if mem::take(&mut self.is_elapsed) { format!("[{unit}]") } else { unit.to_owned() }
    }

    /// Quotes words, and leaves bare the signs at either end that need no quotes.
    fn literal(&mut self) {
        let text = mem::take(&mut self.text);
        let is_bare = |c: char| " -()".contains(c) || (self.is_date_or_time && "/:,.".contains(c));
        let pieces = text.split(|c| c == '%' && self.is_percentage).map(|piece| {
            let (before, rest) = piece.split_at(piece.len() - piece.trim_start_matches(is_bare).len());
            let words = rest.trim_end_matches(' ');
            let quoted =
                if words.is_empty() { String::new() } else { format!("\"{}\"", words.replace('"', "\"\\\"\"")) };
            format!("{before}{quoted}{}", &rest[words.len()..])
        });
        let code = pieces.collect::<Vec<_>>().join("%");
        self.section += &code;
    }
}

fn count(tag: &Tag<'_>, attribute: &str) -> Option<usize> {
    tag.parsed::<usize>(attribute).map(|count| count.min(MAX_DIGITS))
}

fn digits(tag: &Tag<'_>, attribute: &str, digit: &str, default: usize) -> String {
    digit.repeat(count(tag, attribute).unwrap_or(default).max(1))
}

fn decimals(tag: &Tag<'_>) -> String {
    let places = count(tag, "decimal-places").unwrap_or(0);
    let optional = tag.is("decimal-replacement", "");
    let fixed = count(tag, "min-decimal-places").unwrap_or(if optional { 0 } else { places }).min(places);
    if places == 0 { String::new() } else { format!(".{}{}", "0".repeat(fixed), "#".repeat(places - fixed)) }
}

fn number(tag: &Tag<'_>) -> String {
    if tag.get("decimal-places").is_none() && !tag.flag("grouping") {
        return "General".into();
    }
    let zeros = "0".repeat(count(tag, "min-integer-digits").unwrap_or(0));
    let mut whole = format!("{zeros:#>width$}", width = if tag.flag("grouping") { 4 } else { 1 });
    if tag.flag("grouping") {
        whole.insert(whole.len() - 3, ',');
    }
    let thousands = tag.parsed::<f64>("display-factor").map_or(0.0, |factor| (factor.log10() / 3.0).round());
    whole + &decimals(tag) + &",".repeat((thousands as usize).min(MAX_DIGITS))
}

fn fraction(tag: &Tag<'_>) -> String {
    let whole = count(tag, "min-integer-digits").map_or("", |zeros| if zeros == 0 { "# " } else { "0 " });
    let fixed = tag.parsed::<u32>("denominator-value").map(|value| value.to_string());
    let denominator = fixed.unwrap_or_else(|| digits(tag, "min-denominator-digits", "?", 1));
    format!("{whole}{}/{denominator}", digits(tag, "min-numerator-digits", "?", 1))
}
