//! Streams an XML document to a closure. Names come without their prefix.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::BufRead;
use std::str::FromStr;

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::{Limit, ReadError, Result, limits};

pub enum Node<'a> {
    Open(&'a Tag<'a>),
    /// An empty element closes too.
    Close(&'a str),
    /// A text may come in several pieces.
    Text(&'a str),
}

pub struct Tag<'a> {
    pub name: &'a str,
    start: &'a BytesStart<'a>,
    skipped: Cell<bool>,
}

impl<'a> Tag<'a> {
    /// Leaves out all that the element holds, and its `Close`.
    pub fn skip(&self) {
        self.skipped.set(true);
    }

    /// In bytes, attributes included.
    pub fn length(&self) -> usize {
        self.start.len()
    }

    /// Names and values, the values still escaped.
    pub fn attributes(&self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> + use<'a> {
        let mut attributes = self.start.attributes();
        attributes.with_checks(false);
        attributes
            .map_while(|attribute| attribute.ok())
            .filter(|attribute| !attribute.key.0.starts_with("xmlns"))
            .map(|attribute| (local(attribute.key.0), attribute.value))
    }

    pub fn get(&self, name: &str) -> Option<Cow<'a, str>> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| unescaped(value))
    }

    /// Empty if the attribute is missing.
    pub fn text(&self, name: &str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub fn parsed<T: FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn is(&self, name: &str, value: &str) -> bool {
        self.get(name).is_some_and(|found| found == value)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| is_true(&value))
    }
}

pub fn is_true(value: &str) -> bool {
    matches!(value, "1" | "true")
}

pub fn unescaped(value: Cow<'_, str>) -> Cow<'_, str> {
    match unescape(&value) {
        Ok(Cow::Owned(plain)) => Cow::Owned(plain),
        _ => value,
    }
}

fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

/// Reads to the very end, so that a zip entry's checksum is verified.
pub fn visit(source: impl BufRead, on: impl FnMut(Node<'_>) -> Result<()>) -> Result<()> {
    visit_with_shortcut(source, |_| Ok(0), on)
}

/// After a tag, `shortcut` sees the bytes at hand. It may deal with whole elements at their start,
/// and gives their length.
pub fn visit_with_shortcut(
    source: impl BufRead,
    mut shortcut: impl FnMut(&[u8]) -> Result<usize>,
    mut on: impl FnMut(Node<'_>) -> Result<()>,
) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(source.take(0));
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let mut buffer = Vec::new();
    let (mut depth, mut skipped_depth) = (0u64, 0u64);
    loop {
        buffer.clear();
        reader.get_mut().set_limit(limits::most(Limit::ItemBytes));
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 {
            return Err(limits::exceeded(Limit::ItemBytes));
        }
        let event = event.map_err(ReadError::damaged)?;
        match &event {
            Event::Eof if depth + skipped_depth == 0 => return Ok(()),
            Event::Eof => return Err(ReadError::damaged("the XML stops before its end")),
            Event::Start(_) if skipped_depth > 0 => skipped_depth += 1,
            Event::End(_) if skipped_depth > 0 => skipped_depth -= 1,
            _ if skipped_depth > 0 => {}
            Event::Start(start) | Event::Empty(start) => {
                let tag = Tag { name: local(start.name().0), start, skipped: Cell::new(false) };
                on(Node::Open(&tag))?;
                match (matches!(event, Event::Start(_)), tag.skipped.get()) {
                    (true, true) => skipped_depth = 1,
                    (true, false) => depth += 1,
                    (false, true) => {}
                    (false, false) => on(Node::Close(tag.name))?,
                }
            }
            Event::End(end) => {
                depth = depth.checked_sub(1).ok_or_else(|| ReadError::damaged("an XML tag closes nothing"))?;
                on(Node::Close(local(end.name().0)))?;
            }
            Event::Text(text) => on(Node::Text(&text.xml10_content()))?,
            Event::CData(text) => on(Node::Text(&text.xml10_content()))?,
            Event::GeneralRef(entity) => on(Node::Text(resolve(entity, &mut [0; 4])?))?,
            _ => {}
        }
        if skipped_depth == 0 && matches!(event, Event::Start(_) | Event::Empty(_) | Event::End(_)) {
            let source = reader.get_mut().get_mut();
            while let length @ 1.. = shortcut(source.fill_buf().map_err(ReadError::damaged)?)? {
                source.consume(length);
            }
        }
    }
}

fn resolve<'a>(entity: &BytesRef<'_>, room: &'a mut [u8; 4]) -> Result<&'a str> {
    match entity.resolve_char_ref().map_err(ReadError::damaged)? {
        Some(character) => Ok(character.encode_utf8(room)),
        None => resolve_xml_entity(entity).ok_or_else(|| ReadError::damaged("an XML entity is unknown")),
    }
}
