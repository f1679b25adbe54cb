//! The style sheet. Entries are only ever appended, and only if no equal one is there.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::schema::{Dialect, STYLES};
use super::xml::Element;
use crate::sheet::style::{ALL_DIGITS, Align, Colour, Style};

const FIRST_CUSTOM_FORMAT: u32 = 164;
/// The built-in formats that mean the same in every locale.
const BUILT_IN_FORMATS: [(u32, &str); 9] = [
    (0, "General"),
    (1, "0"),
    (2, "0.00"),
    (3, "#,##0"),
    (4, "#,##0.00"),
    (9, "0%"),
    (10, "0.00%"),
    (11, "0.00E+00"),
    (49, "@"),
];

pub struct Styles {
    root: Element,
    dialect: Dialect,
    changed: bool,
    formats: BTreeMap<u32, String>,
    /// Above the formats of conditional styles too, which share the numbering.
    next_format: u32,
    own: FxHashMap<Style, u32>,
    derived: FxHashMap<(u32, &'static str, Origin), u32>,
}

/// Whose style a result cell starts from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Kept,
    Borrowed,
}

impl Styles {
    pub fn new(mut root: Element, dialect: Dialect) -> Self {
        let mut formats = BTreeMap::from(BUILT_IN_FORMATS.map(|(id, code)| (id, code.to_owned())));
        let listed = root.all("numFmts").flat_map(|section| &section.children);
        formats.extend(listed.filter_map(|it| Some((it.number("numFmtId")?, it.get("formatCode")?.into_owned()))));
        let mut next_format = FIRST_CUSTOM_FORMAT;
        root.visit(&mut |element| {
            next_format = next_format.max(element.number::<u16>("numFmtId").map_or(0, |id| u32::from(id) + 1));
        });
        add_defaults(&mut root);
        Self {
            root,
            dialect,
            changed: false,
            formats,
            next_format,
            own: FxHashMap::default(),
            derived: FxHashMap::default(),
        }
    }

    pub fn changed_document(&self) -> Option<String> {
        self.changed.then(|| self.root.document())
    }

    /// The index of the cell format that shows `style`.
    pub fn own(&mut self, style: &Style) -> u32 {
        if let Some(&index) = self.own.get(style) {
            return index;
        }
        let format = Element::new("xf")
            .with("numFmtId", self.format_id(style.number_format))
            .with("fontId", self.intern("fonts", self.font(style)))
            .with("fillId", style.fill.map_or(0, |fill| self.intern("fills", solid_fill(fill))))
            .with("borderId", style.border.map_or(0, |line| self.intern("borders", self.border(line))))
            .with("xfId", 0);
        let applied = ["applyNumberFormat", "applyFont", "applyFill", "applyBorder", "applyAlignment"];
        let format = applied.into_iter().fold(format, |format, flag| format.with(flag, 1));
        let mut format = format.with_children([alignment(style)]);
        if style.unlocked {
            format = format.with("applyProtection", 1);
            format.push(Element::new("protection").with("locked", 0));
        }
        let index = self.intern("cellXfs", format);
        self.own.insert(*style, index);
        index
    }

    /// The cell format `base`, made fit for a result.
    pub fn like(&mut self, base: u32, number_format: &'static str, origin: Origin) -> u32 {
        if let Some(&index) = self.derived.get(&(base, number_format, origin)) {
            return index;
        }
        let code = self.entry("cellXfs", base).and_then(|format| self.code_of(format));
        let gives_way = origin == Origin::Borrowed
            || number_format == ALL_DIGITS
            || code.is_some_and(|code| code == "@" || is_general(code));
        let index = self.variant(base, gives_way.then_some(number_format));
        self.derived.insert((base, number_format, origin), index);
        index
    }

    /// The cell format `base` with no quote prefix, and with another number format if one is given.
    pub fn variant(&mut self, base: u32, number_format: Option<&str>) -> u32 {
        let base = if self.entry("cellXfs", base).is_some() { base } else { 0 };
        let mut format = self.entry("cellXfs", base).cloned().unwrap_or_default();
        let old = self.code_of(&format).unwrap_or("unlisted");
        let number_format = number_format.filter(|&new| new != old && !(is_general(new) && is_general(old)));
        if number_format.is_none() && !format.flag("quotePrefix") {
            return base;
        }
        format.unset("quotePrefix");
        if let Some(code) = number_format {
            format.set("numFmtId", self.format_id(code));
            format.set("applyNumberFormat", 1);
        }
        self.intern("cellXfs", format)
    }

    /// The index of a cell format like `base`, in its font struck out.
    pub fn struck(&mut self, base: u32) -> u32 {
        let format = self.entry("cellXfs", base).cloned().unwrap_or_default();
        let mut font = self.entry("fonts", format.number("fontId").unwrap_or(0)).cloned().unwrap_or_default();
        font.children.insert(0, Element::new("strike"));
        let font = self.intern("fonts", font);
        self.intern("cellXfs", format.with("fontId", font).with("applyFont", 1))
    }

    /// The index of the differential format of a highlight.
    pub fn highlight(&mut self, text: Colour, fill: Colour) -> u32 {
        let font = Element::new("font").with_children([colour("color", text)]);
        self.intern("dxfs", Element::new("dxf").with_children([font, solid_fill(fill)]))
    }

    /// The index of the differential format that a table gives to the new cells of a column.
    pub fn table_column(&mut self, style: &Style) -> u32 {
        let mut format = Element::new("dxf")
            .with_children([Element::new("font")
                .with_children(emphasis(style).chain(style.colour.map(|text| colour("color", text))))]);
        if !is_general(style.number_format) {
            let id = self.format_id(style.number_format);
            format.push(Element::new("numFmt").with("numFmtId", id).with("formatCode", style.number_format));
        }
        let rest = [style.fill.map(solid_fill), Some(alignment(style)), style.border.map(|line| self.border(line))];
        self.intern("dxfs", format.with_children(rest.into_iter().flatten()))
    }

    fn entry(&self, section: &str, index: u32) -> Option<&Element> {
        Some(self.root.child(section)?.children.get(index as usize)?.resolved())
    }

    fn code_of(&self, format: &Element) -> Option<&str> {
        self.formats.get(&format.number("numFmtId").unwrap_or(0)).map(String::as_str)
    }

    fn format_id(&mut self, code: &str) -> u32 {
        if is_general(code) {
            return 0;
        }
        if let Some((&id, _)) = self.formats.iter().find(|(_, other)| *other == code) {
            return id;
        }
        let id = self.next_format;
        self.next_format += 1;
        self.formats.insert(id, code.to_owned());
        self.intern("numFmts", Element::new("numFmt").with("numFmtId", id).with("formatCode", code));
        id
    }

    fn intern(&mut self, section: &str, entry: Element) -> u32 {
        let section = self.root.section(section, STYLES);
        let entry = entry.under(section.prefix());
        let index = section.children.iter().position(|other| *other == entry).unwrap_or_else(|| {
            self.changed = true;
            section.children.push(entry);
            section.set("count", section.children.len());
            section.children.len() - 1
        });
        index as u32
    }

    fn font(&self, style: &Style) -> Element {
        let inherited = |name: &str| self.entry("fonts", 0)?.child(name).cloned();
        let size = style.font_size.map(|size| Element::new("sz").with("val", size)).or_else(|| inherited("sz"));
        let text = style.colour.map(|text| colour("color", text));
        let typeface = ["name", "family", "charset", "scheme"].into_iter().filter_map(inherited);
        Element::new("font").with_children(emphasis(style).chain(size).chain(text).chain(typeface))
    }

    fn border(&self, line: Colour) -> Element {
        let [left, right] = if self.dialect == Dialect::Strict { ["start", "end"] } else { ["left", "right"] };
        let side = |name| Element::new(name).with("style", "thin").with_children([colour("color", line)]);
        Element::new("border").with_children([left, right, "top", "bottom"].map(side))
    }
}

/// Index 0 of each list is the default, and Excel ignores what is written in the second fill.
fn add_defaults(root: &mut Element) {
    let valued = |name, value| Element::new(name).with("val", value);
    let fill = |pattern| Element::new("fill").with_children([Element::new("patternFill").with("patternType", pattern)]);
    let format =
        ["numFmtId", "fontId", "fillId", "borderId"].iter().fold(Element::new("xf"), |xf, key| xf.with(key, 0));
    let defaults = [
        ("fonts", vec![Element::new("font").with_children([valued("sz", "11"), valued("name", "Calibri")])]),
        ("fills", vec![fill("none"), fill("gray125")]),
        ("borders", vec![Element::new("border")]),
        ("cellStyleXfs", vec![format.clone()]),
        ("cellXfs", vec![format.with("xfId", 0)]),
        ("cellStyles", vec![Element::new("cellStyle").with("name", "Normal").with("xfId", 0).with("builtinId", 0)]),
    ];
    for (name, entries) in defaults {
        let section = root.section(name, STYLES);
        for entry in entries.into_iter().skip(section.children.len()) {
            section.push(entry);
            section.set("count", section.children.len());
        }
    }
}

pub fn is_general(code: &str) -> bool {
    code.is_empty() || code.eq_ignore_ascii_case("General")
}

fn emphasis(style: &Style) -> impl Iterator<Item = Element> {
    let marks = [("b", style.bold), ("i", style.italic), ("u", style.underline)];
    marks.into_iter().filter(|(_, is_on)| *is_on).map(|(name, _)| Element::new(name))
}

fn colour(name: &str, colour: Colour) -> Element {
    Element::new(name).with("rgb", format!("FF{:06X}", colour & 0xFF_FFFF))
}

/// A cell shows the foreground of a solid fill, and a differential format its background.
fn solid_fill(fill: Colour) -> Element {
    let pattern = Element::new("patternFill").with("patternType", "solid");
    Element::new("fill").with_children([pattern.with_children([colour("fgColor", fill), colour("bgColor", fill)])])
}

fn alignment(style: &Style) -> Element {
    let mut alignment = Element::new("alignment").with("vertical", "center");
    match style.align {
        Align::General => {}
        Align::Left => alignment.set("horizontal", "left"),
        Align::Centre => alignment.set("horizontal", "center"),
        Align::Right => alignment.set("horizontal", "right"),
    }
    if style.wrap {
        alignment.set("wrapText", 1);
    }
    alignment
}
