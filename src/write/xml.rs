//! A small XML tree that gives back the prefixes, attributes and unknown elements that it was given.
//!
//! Children are found by local name, and a new child takes its parent's prefix, which puts it in the same namespace.

use std::borrow::Cow;
use std::fmt::{Display, Write};
use std::str::FromStr;

use quick_xml::Reader;
use quick_xml::escape::{partial_escape, unescape};
use quick_xml::events::{BytesStart, Event};

use super::{Result, WriteError};

pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const MAX_DEPTH: usize = 100;

/// Attribute values and text are kept escaped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Element {
    name: String,
    attributes: Vec<(String, String)>,
    /// SpreadsheetML never mixes text with elements, so one place for it is enough.
    text: String,
    pub children: Vec<Element>,
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// `part` names the document in errors.
    pub fn parse(xml: &str, part: &str) -> Result<Self> {
        let mut reader = Reader::from_str(xml);
        let mut open: Vec<Self> = Vec::new();
        loop {
            let closed = match reader.read_event().map_err(|cause| WriteError::damaged(part, cause))? {
                Event::Start(_) if open.len() == MAX_DEPTH => return Err(WriteError::damaged(part, "nested too deep")),
                Event::Start(tag) => {
                    open.push(Self::from_tag(&tag, part)?);
                    None
                }
                Event::Empty(tag) => Some(Self::from_tag(&tag, part)?),
                Event::End(_) => open.pop(),
                Event::Eof => return Err(WriteError::damaged(part, "the XML is cut short")),
                other => {
                    if let Some(parent) = open.last_mut() {
                        parent.push_text(&other);
                    }
                    None
                }
            };
            let Some(mut closed) = closed else { continue };
            if !closed.children.is_empty() && closed.text.trim_ascii().is_empty() {
                closed.text.clear();
            }
            match open.last_mut() {
                Some(parent) => parent.children.push(closed),
                None => return Ok(closed),
            }
        }
    }

    fn from_tag(tag: &BytesStart, part: &str) -> Result<Self> {
        let mut element = Self::new(tag.name().into_inner());
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| WriteError::damaged(part, cause))?;
            let value = attribute.value;
            let value =
                if value.as_bytes().contains(&b'"') { value.replace('"', "&quot;") } else { value.into_owned() };
            element.attributes.push((attribute.key.into_inner().to_owned(), value));
        }
        Ok(element)
    }

    fn push_text(&mut self, event: &Event) {
        match event {
            Event::Text(text) => self.text.push_str(text),
            Event::CData(text) => self.text.push_str(&partial_escape(&**text)),
            Event::GeneralRef(name) => self.text.extend(["&", name, ";"]),
            _ => {}
        }
    }

    pub fn local_name(&self) -> &str {
        &self.name[self.prefix().len()..]
    }

    /// With its colon, or empty.
    pub fn prefix(&self) -> &str {
        &self.name[..self.name.bytes().position(|byte| byte == b':').map_or(0, |colon| colon + 1)]
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        self.attributes.iter().map(|(key, value)| (key.as_str(), unescaped(value)))
    }

    pub fn get(&self, key: &str) -> Option<Cow<'_, str>> {
        self.attributes.iter().find(|(other, _)| other == key).map(|(_, value)| unescaped(value))
    }

    pub fn number<T: FromStr>(&self, key: &str) -> Option<T> {
        self.get(key)?.trim().parse().ok()
    }

    pub fn flag(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| is_true(&value))
    }

    pub fn set(&mut self, key: &str, value: impl Display) {
        let value = value.to_string();
        let is_plain = value.bytes().all(|byte| matches!(byte, b' '..=b'~') && !b"&<>\"".contains(&byte));
        let (mut escaped, unescaped) = if is_plain { (value, String::new()) } else { (String::new(), value) };
        for character in unescaped.chars() {
            match character {
                '&' => escaped.push_str("&amp;"),
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '"' => escaped.push_str("&quot;"),
                '\t' | '\n' | '\r' => _ = write!(escaped, "&#{};", u32::from(character)),
                _ if is_illegal(character) => _ = write!(escaped, "_x{:04X}_", u32::from(character)),
                _ => escaped.push(character),
            }
        }
        match self.attributes.iter_mut().find(|(other, _)| other == key) {
            Some((_, old)) => *old = escaped,
            None => self.attributes.push((key.to_owned(), escaped)),
        }
    }

    pub fn unset(&mut self, key: &str) {
        self.attributes.retain(|(other, _)| other != key);
    }

    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        self.set(key, value);
        self
    }

    pub fn text(&self) -> Cow<'_, str> {
        unescaped(&self.text)
    }

    pub fn with_text(mut self, text: &str) -> Self {
        self.text.clear();
        push_escaped(&mut self.text, text);
        self
    }

    pub fn with_children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        children.into_iter().for_each(|child| self.push(child));
        self
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.local_name() == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.local_name() == name)
    }

    pub fn child_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.children.iter_mut().find(|child| child.local_name() == name)
    }

    /// The element itself, or what stands for it in an `mc:AlternateContent`.
    pub fn resolved(&self) -> &Self {
        if self.local_name() != "AlternateContent" {
            return self;
        }
        self.children.iter().rev().find_map(|branch| branch.children.first()).unwrap_or(self)
    }

    pub fn push(&mut self, child: Self) {
        self.children.push(child.under(self.prefix()));
    }

    /// Gives `prefix` to the elements of this tree that have none.
    pub fn under(mut self, prefix: &str) -> Self {
        if !prefix.is_empty() {
            self.visit(&mut |element| {
                if element.prefix().is_empty() {
                    element.name.insert_str(0, prefix);
                }
            });
        }
        self
    }

    /// Where a first child called `name` belongs. `order` is the schema's sequence of children.
    pub fn position_for(&self, name: &str, order: &[&str]) -> usize {
        let is_earlier = |child: &Self| {
            order.iter().take_while(|other| **other != name).any(|other| *other == child.resolved().local_name())
        };
        self.children.iter().rposition(is_earlier).map_or(0, |last| last + 1)
    }

    /// The child called `name`, created in its place if there is none.
    pub fn section(&mut self, name: &str, order: &[&str]) -> &mut Self {
        let index = self.children.iter().position(|child| child.local_name() == name).unwrap_or_else(|| {
            let index = self.position_for(name, order);
            self.children.insert(index, Self::new(name).under(self.prefix()));
            index
        });
        &mut self.children[index]
    }

    /// Calls `action` on each element of the tree, children first.
    pub fn visit(&mut self, action: &mut impl FnMut(&mut Self)) {
        self.children.iter_mut().for_each(|child| child.visit(action));
        action(self);
    }

    pub fn document(&self) -> String {
        let mut out = DECLARATION.to_owned();
        self.write(&mut out);
        out
    }

    pub fn write(&self, out: &mut String) {
        self.write_start(out);
        if self.text.is_empty() && self.children.is_empty() {
            out.insert(out.len() - 1, '/');
        } else {
            out.push_str(&self.text);
            self.children.iter().for_each(|child| child.write(out));
            self.write_end(out);
        }
    }

    pub fn write_start(&self, out: &mut String) {
        out.extend(["<", &self.name]);
        for (key, value) in &self.attributes {
            out.extend([" ", key, "=\"", value, "\""]);
        }
        out.push('>');
    }

    pub fn write_end(&self, out: &mut String) {
        out.extend(["</", &self.name, ">"]);
    }
}

pub fn is_true(value: &str) -> bool {
    matches!(value.trim(), "1" | "true")
}

pub fn is_illegal(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

fn unescaped(raw: &str) -> Cow<'_, str> {
    unescape(raw).unwrap_or(Cow::Borrowed(raw))
}

/// Appends text as SpreadsheetML stores it: what XML cannot carry becomes `_xHHHH_`.
pub fn push_escaped(out: &mut String, text: &str) {
    // 0xEF starts U+FFFE and U+FFFF.
    let is_suspect = |byte: u8| matches!(byte, b'&' | b'<' | b'>' | b'_' | 0xEF | ..0x20);
    let mut rest = text;
    while let Some(index) = rest.bytes().position(is_suspect) {
        out.push_str(&rest[..index]);
        let mut characters = rest[index..].chars();
        let Some(character) = characters.next() else { return };
        rest = characters.as_str();
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '_' if starts_with_code(rest) => out.push_str("_x005F_"),
            _ if character == '\r' || is_illegal(character) => _ = write!(out, "_x{:04X}_", u32::from(character)),
            _ => out.push(character),
        }
    }
    out.push_str(rest);
}

/// The closing underscore is not required, since the escape of the next character could supply it.
fn starts_with_code(text: &str) -> bool {
    matches!(text.as_bytes().get(..5), Some([b'x', digits @ ..]) if digits.iter().all(u8::is_ascii_hexdigit))
}
