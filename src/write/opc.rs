//! Open Packaging Conventions: relationships and content types.

use std::collections::HashSet;

use super::xml::Element;
use crate::read::part_names::resolve;
pub use crate::read::part_names::{folder_of, part_key, relationships_part};

pub const CONTENT_TYPES: &str = "[Content_Types].xml";

fn relative(owner: &str, part: &str) -> String {
    let (mut folder, mut ascent) = (folder_of(owner), String::new());
    while !part.starts_with(folder) {
        folder = folder_of(folder.trim_end_matches('/'));
        ascent.push_str("../");
    }
    ascent + &part[folder.len()..]
}

/// A relationship to a part of the same package.
#[derive(Clone, Debug)]
pub struct Link {
    pub id: String,
    /// The last segment of its type, which Strict and Transitional share.
    pub kind: String,
    pub part: String,
}

#[derive(Debug)]
pub struct Relationships {
    pub owner: String,
    pub root: Element,
}

impl Relationships {
    pub fn empty(owner: &str) -> Self {
        let namespace = "http://schemas.openxmlformats.org/package/2006/relationships";
        Self { owner: owner.to_owned(), root: Element::new("Relationships").with("xmlns", namespace) }
    }

    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.root.children.iter().filter(|link| link.get("TargetMode").as_deref() != Some("External")).filter_map(
            |link| {
                Some(Link {
                    id: link.get("Id")?.into_owned(),
                    kind: link.get("Type")?.rsplit('/').next()?.to_owned(),
                    part: resolve(&self.owner, &link.get("Target")?),
                })
            },
        )
    }

    pub fn find(&self, kind: &str) -> Option<Link> {
        self.links().find(|link| link.kind == kind)
    }

    pub fn free_id(&self) -> String {
        let taken: HashSet<_> = self.root.children.iter().filter_map(|link| link.get("Id")).collect();
        (1..usize::MAX).map(|number| format!("rId{number}")).find(|id| !taken.contains(id.as_str())).unwrap_or_default()
    }

    pub fn add(&mut self, id: &str, full_type: &str, part: &str) {
        let link = Element::new("Relationship").with("Id", id).with("Type", full_type);
        self.root.push(link.with("Target", relative(&self.owner, part)));
    }

    pub fn add_external(&mut self, id: &str, full_type: &str, address: &str) {
        let link = Element::new("Relationship").with("Id", id).with("Type", full_type);
        self.root.push(link.with("Target", address).with("TargetMode", "External"));
    }

    pub fn remove(&mut self, id: &str) {
        self.root.children.retain(|link| link.get("Id").as_deref() != Some(id));
    }
}

#[derive(Debug, Default)]
pub struct ContentTypes(pub Element);

impl ContentTypes {
    pub fn of(&self, part: &str) -> Option<String> {
        let entry = self.0.children.iter().find(|entry| overrides(entry, part)).or_else(|| self.default_for(part))?;
        Some(entry.get("ContentType")?.into_owned())
    }

    pub fn set(&mut self, part: &str, content_type: &str) {
        self.remove(part);
        self.0.push(Element::new("Override").with("PartName", format!("/{part}")).with("ContentType", content_type));
    }

    pub fn remove(&mut self, part: &str) {
        self.0.children.retain(|entry| !overrides(entry, part));
    }

    /// Some writers list each relationships part and give no default for new ones.
    pub fn allow_relationships(&mut self) {
        if self.default_for(".rels").is_none() {
            let entry = Element::new("Default").with("Extension", "rels");
            let entry = entry.with("ContentType", "application/vnd.openxmlformats-package.relationships+xml");
            self.0.children.insert(0, entry.under(self.0.prefix()));
        }
    }

    fn default_for(&self, part: &str) -> Option<&Element> {
        let extension = part.rsplit('.').next()?;
        self.0.all("Default").find(|entry| entry.get("Extension").is_some_and(|it| it.eq_ignore_ascii_case(extension)))
    }
}

fn overrides(entry: &Element, part: &str) -> bool {
    entry.get("PartName").is_some_and(|name| part_key(&name) == part_key(part))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_relative_to_their_owner() {
        for (owner, target, part) in [
            ("xl/workbook.xml", "worksheets/a.xml", "xl/worksheets/a.xml"),
            ("xl/worksheets/a.xml", "../drawings/b.xml", "xl/drawings/b.xml"),
            ("worksheets/a.xml", "../drawings/b.xml", "drawings/b.xml"),
            ("", "xl/workbook.xml", "xl/workbook.xml"),
        ] {
            assert_eq!(resolve(owner, target), part);
            assert_eq!(relative(owner, part), target);
        }
        assert_eq!(resolve("xl/workbook.xml", "/xl/styles.xml"), "xl/styles.xml");
        assert_eq!(part_key("/XL\\My%20Sheet.xml"), "xl/my sheet.xml");
    }
}
