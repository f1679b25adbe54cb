//! A zip package with pending changes. What is not changed is copied without being inflated.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read, Write};

use zip::result::ZipResult;
use zip::{PreparedZipFile, ZipArchive, ZipWriter};

use super::opc::{CONTENT_TYPES, ContentTypes, Relationships, part_key, relationships_part};
use super::xml::Element;
use super::{Result, WriteError};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime};

/// The most XML held at once: a part other than a sheet, one row, or what surrounds a sheet's rows.
pub const MAX_HELD_BYTES: usize = 64 << 20;

pub enum Part {
    Text(String),
    Deflated(Box<PreparedZipFile>),
}

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    size: usize,
    /// By key, the index and the name of each original part that is still there.
    originals: BTreeMap<String, (usize, String)>,
    /// By key, the name and the content of each part that is new or replaced.
    written: BTreeMap<String, (String, Part)>,
    pub types: ContentTypes,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let damaged = |cause| WriteError::damaged("zip", cause);
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut originals = BTreeMap::new();
        for (index, name) in archive.file_names().enumerate() {
            let name = name.map_err(damaged)?;
            originals.insert(part_key(&name), (index, name.into_owned()));
        }
        let (written, types) = Default::default();
        let mut package = Self { archive, size: bytes.len(), originals, written, types };
        package.types = ContentTypes(package.tree(CONTENT_TYPES)?);
        Ok(package)
    }

    pub fn has(&self, part: &str) -> bool {
        let key = part_key(part);
        self.originals.contains_key(&key) || self.written.contains_key(&key)
    }

    /// The first of `{stem}1.xml`, `{stem}2.xml`… that is not taken.
    pub fn free_name(&self, stem: &str) -> String {
        let is_free = |name: &String| !self.has(name) && !self.has(&relationships_part(name));
        (1..usize::MAX).map(|number| format!("{stem}{number}.xml")).find(is_free).unwrap_or_default()
    }

    /// The name as the zip spells it.
    pub fn stored_name(&self, part: &str) -> String {
        self.originals.get(&part_key(part)).map_or(part, |(_, name)| name).to_owned()
    }

    /// Reads a part as it was in the original.
    pub fn stream<T>(&self, part: &str, consume: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
        let (index, _) = self.originals.get(&part_key(part)).ok_or_else(|| WriteError::damaged(part, "missing"))?;
        let mut archive = self.archive.clone();
        consume(&mut archive.by_index(*index).map_err(|cause| WriteError::damaged(part, cause))?)
    }

    pub fn text(&self, part: &str) -> Result<String> {
        if let Some((_, Part::Text(text))) = self.written.get(&part_key(part)) {
            return Ok(text.clone());
        }
        let mut bytes = Vec::with_capacity(8 << 10);
        self.stream(part, |source| {
            source.take(MAX_HELD_BYTES as u64).read_to_end(&mut bytes).map_err(|cause| WriteError::damaged(part, cause))
        })?;
        match encoding_rs::UTF_8.decode(&bytes) {
            _ if bytes.len() == MAX_HELD_BYTES => Err(WriteError::damaged(part, "too large")),
            (text, _, false) => Ok(text.into_owned()),
            _ => Err(WriteError::damaged(part, "neither UTF-8 nor UTF-16")),
        }
    }

    pub fn tree(&self, part: &str) -> Result<Element> {
        Element::parse(&self.text(part)?, part)
    }

    pub fn relationships(&self, owner: &str) -> Result<Relationships> {
        let part = relationships_part(owner);
        if !self.has(&part) {
            return Ok(Relationships::empty(owner));
        }
        Ok(Relationships { owner: owner.to_owned(), root: self.tree(&part)? })
    }

    pub fn put(&mut self, name: &str, part: Part) {
        self.written.insert(part_key(name), (self.stored_name(name), part));
    }

    pub fn put_relationships(&mut self, relationships: &Relationships) {
        let part = relationships_part(&relationships.owner);
        if !relationships.root.children.is_empty() || self.has(&part) {
            self.types.allow_relationships();
            self.put(&part, Part::Text(relationships.root.document()));
        }
    }

    /// Removes a part, its relationships and their content types.
    pub fn remove(&mut self, part: &str) {
        for name in [part, &relationships_part(part)] {
            self.originals.remove(&part_key(name));
            self.written.remove(&part_key(name));
            self.types.remove(name);
        }
    }

    /// Removes `parts` and whatever they lead to, unless the rest of the package leads to it too.
    pub fn remove_unused(&mut self, parts: Vec<String>) -> Result<()> {
        let used = self.reachable(vec![String::new()])?;
        self.reachable(parts)?.difference(&used).for_each(|part| self.remove(part));
        Ok(())
    }

    fn reachable(&self, mut pending: Vec<String>) -> Result<BTreeSet<String>> {
        let mut keys = BTreeSet::new();
        while let Some(part) = pending.pop() {
            if keys.insert(part_key(&part)) {
                pending.extend(self.relationships(&part)?.links().map(|link| link.part));
            }
        }
        Ok(keys)
    }

    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.put(CONTENT_TYPES, Part::Text(self.types.0.document()));
        self.zipped().map_err(|cause| WriteError::damaged("zip", cause))
    }

    fn zipped(mut self) -> ZipResult<Vec<u8>> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::with_capacity(self.size + (32 << 10))));
        let mut originals: Vec<_> = self.originals.into_iter().map(|(key, (index, _))| (index, key)).collect();
        originals.sort_unstable();
        let mut uncopied = self.size as u64;
        for (index, key) in originals {
            if let Some((name, part)) = self.written.remove(&key) {
                add(&mut zip, &name, part)?;
                continue;
            }
            let file = self.archive.by_index_raw(index)?;
            // Entries that share their data would multiply it.
            uncopied = uncopied.checked_sub(file.compressed_size()).ok_or(std::io::Error::other("entries overlap"))?;
            zip.raw_copy_file(file)?;
        }
        for (name, part) in self.written.into_values() {
            add(&mut zip, &name, part)?;
        }
        Ok(zip.finish()?.into_inner())
    }
}

fn add(zip: &mut ZipWriter<Cursor<Vec<u8>>>, name: &str, part: Part) -> ZipResult<()> {
    match part {
        Part::Text(text) => {
            zip.start_file(name, zip_options())?;
            Ok(zip.write_all(text.as_bytes())?)
        }
        Part::Deflated(file) => zip.add_prepared_file(*file),
    }
}

/// The date is fixed, so that the same input gives the same bytes.
pub fn zip_options() -> SimpleFileOptions {
    SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(1))
        .last_modified_time(DateTime::default())
}
