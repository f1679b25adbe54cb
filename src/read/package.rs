//! A zip package: its parts, found whatever their case, and the relationships that lead to them.

use std::collections::HashMap;
use std::io::{self, BufRead, Cursor, Read, Seek, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use zip::result::ZipError;
use zip::{ZipArchive, ZipWriter};

use super::part_names::{part_key, relationships_part, resolve};
use super::xml::{self, Node};
use super::{Limit, ReadError, Result, in_library, limits};

/// Room for a cell with the longest formula.
const AHEAD_BYTES: usize = 16 << 10;

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's index and declared size, by its [`key`].
    parts: HashMap<String, (usize, u64)>,
    /// Counts every reading, since many relationships can lead to one part.
    unpacked: AtomicU64,
}

pub struct Relationship {
    pub id: String,
    /// The end of the type's URI, which Strict and Transitional files share: `worksheet`, `styles`.
    pub kind: String,
    /// The name of the part, from the root of the package.
    pub target: String,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let archive = in_library(|| ZipArchive::new(Cursor::new(bytes)))?.map_err(ReadError::damaged)?;
        let (mut parts, mut total) = (HashMap::new(), 0u64);
        for (index, name) in archive.file_names_raw().enumerate() {
            let size = archive.by_index_data(index).map_err(ReadError::damaged)?.size();
            total = total.saturating_add(size);
            parts.insert(part_key(&String::from_utf8_lossy(name)), (index, size));
        }
        limits::check(Limit::UnpackedBytes, total)?;
        Ok(Self { archive, parts, unpacked: AtomicU64::new(0) })
    }

    pub fn has(&self, name: &str) -> bool {
        self.size(name).is_some()
    }

    /// The unpacked size that the part declares. Reading it fails beyond that.
    pub fn size(&self, name: &str) -> Option<u64> {
        self.parts.get(&part_key(name)).map(|&(_, size)| size)
    }

    /// Unpacks a part as `read` consumes it.
    pub fn stream<T>(&self, name: &str, read: impl FnOnce(&mut dyn BufRead) -> Result<T>) -> Result<T> {
        let (index, size) = self.find(name)?;
        limits::check(Limit::UnpackedBytes, self.unpacked.fetch_add(size, Ordering::Relaxed) + size)?;
        let mut archive = self.archive.clone();
        let entry = archive.by_index(index).map_err(|error| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => ReadError::PasswordProtected,
            other => ReadError::damaged(other).within(name),
        })?;
        let buffer = vec![0; size.saturating_add(1).min(8 * AHEAD_BYTES as u64) as usize];
        read(&mut Unpacked { entry, left: size, buffer, held: 0..0, has_ended: false })
            .map_err(|error| error.within(name))
    }

    /// Streams an XML part that holds no cells, and so has no reason to be huge.
    pub fn visit(&self, name: &str, on: impl FnMut(Node<'_>) -> Result<()>) -> Result<()> {
        limits::check(Limit::ItemBytes, self.find(name)?.1)?;
        self.stream(name, |source| xml::visit(source, on))
    }

    /// Copies a part into another archive without unpacking it.
    pub fn copy_raw(&self, name: &str, into: &mut ZipWriter<impl Write + Seek>, new_name: &str) -> Result<()> {
        let mut archive = self.archive.clone();
        let entry = archive.by_index_raw(self.find(name)?.0).map_err(ReadError::damaged)?;
        into.raw_copy_file_rename(entry, new_name).map_err(ReadError::damaged)
    }

    /// The relationships from a part to others, or from the package itself if `source` is empty.
    pub fn relationships(&self, source: &str) -> Result<Vec<Relationship>> {
        let name = relationships_part(source);
        let mut found = Vec::new();
        if self.has(&name) {
            self.visit(&name, |node| {
                if let Node::Open(tag) = node
                    && tag.name == "Relationship"
                    && !tag.is("TargetMode", "External")
                {
                    let kind = tag.text("Type").rsplit('/').next().unwrap_or_default().to_owned();
                    found.push(Relationship { id: tag.text("Id"), kind, target: resolve(source, &tag.text("Target")) });
                }
                Ok(())
            })?;
        }
        Ok(found)
    }

    /// The first part of a kind among `relationships` that the package really holds.
    pub fn related<'r>(&self, relationships: &'r [Relationship], kind: &str) -> Option<&'r str> {
        relationships.iter().find(|link| link.kind == kind && self.has(&link.target)).map(|link| link.target.as_str())
    }

    fn find(&self, name: &str) -> Result<(usize, u64)> {
        self.parts.get(&part_key(name)).copied().ok_or_else(|| ReadError::damaged(format_args!("{name} is missing")))
    }
}

/// Holds an entry to its declared size, on which the limits rest, and keeps some of it at hand, so that a shortcut
/// sees whole elements.
struct Unpacked<R> {
    entry: R,
    left: u64,
    buffer: Vec<u8>,
    held: Range<usize>,
    has_ended: bool,
}

impl<R: Read> BufRead for Unpacked<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.held.len() < AHEAD_BYTES && !self.has_ended {
            self.buffer.copy_within(self.held.clone(), 0);
            self.held = 0..self.held.len();
            while self.held.end < self.buffer.len() && !self.has_ended {
                let count = self.entry.read(&mut self.buffer[self.held.end..])?;
                let left = self.left.checked_sub(count as u64);
                self.left = left.ok_or_else(|| io::Error::other("larger than it declares"))?;
                (self.held.end, self.has_ended) = (self.held.end + count, count == 0);
            }
        }
        Ok(&self.buffer[self.held.clone()])
    }

    fn consume(&mut self, count: usize) {
        self.held.start += count;
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
