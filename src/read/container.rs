//! Tells what a file is, and opens the zip or the compound file around a workbook.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use super::package::Package;
use super::xml::Node;
use super::{Lookalike, ReadError, Result, in_library};

pub enum Container<'a> {
    Xlsx { package: Package<'a>, main: String },
    Xlsb { package: Package<'a>, main: String },
    Xls { stream: Vec<u8> },
    Ods { package: Package<'a> },
    Text,
}

const ZIP_END: &[u8] = b"PK\x05\x06";
const EOF_RECORD: u8 = 0x0A;
const SECTOR_BYTES: usize = 512;

pub fn open(bytes: &[u8]) -> Result<Container<'_>> {
    match bytes {
        [b'P', b'K', 3, ..] | [b'P', b'K', 5, 6, ..] => zipped(bytes),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => compound(bytes),
        [b'%', b'P', b'D', b'F', b'-', ..] => Err(Lookalike::Pdf.into()),
        _ if is_image(bytes) => Err(Lookalike::Image.into()),
        _ => Ok(Container::Text),
    }
}

fn is_image(bytes: &[u8]) -> bool {
    let signatures: [&[u8]; 6] = [b"\x89PNG", b"\xFF\xD8\xFF", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"];
    signatures.iter().any(|signature| bytes.starts_with(signature))
        || (bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WEBP"))
}

fn zipped(bytes: &[u8]) -> Result<Container<'_>> {
    // The closing record takes 22 bytes, and a comment of up to 64 KiB may follow it.
    if !bytes.windows(22).rev().take(1 << 16).any(|record| record.starts_with(ZIP_END)) {
        return Err(ReadError::Truncated);
    }
    let package = Package::open(bytes)?;
    // LibreOffice can encrypt a whole document as one entry.
    if package.has("encrypted-package") {
        return Err(ReadError::PasswordProtected);
    }
    if package.has("content.xml") && (package.has("mimetype") || package.has("META-INF/manifest.xml")) {
        return open_document(package);
    }
    let links = package.relationships("")?;
    let usual = ["xl/workbook.xml", "xl/workbook.bin"].into_iter().find(|name| package.has(name));
    let Some(main) = package.related(&links, "officeDocument").or(usual).map(str::to_owned) else {
        let is_office = links.iter().any(|link| link.kind == "officeDocument");
        return Err(if is_office { ReadError::damaged("its main part is missing") } else { Lookalike::Zip.into() });
    };
    match main.to_ascii_lowercase() {
        name if name.starts_with("word/") => Err(Lookalike::Word.into()),
        name if name.starts_with("ppt/") => Err(Lookalike::Presentation.into()),
        name if name.ends_with(".bin") => Ok(Container::Xlsb { package, main }),
        _ => Ok(Container::Xlsx { package, main }),
    }
}

fn open_document(package: Package<'_>) -> Result<Container<'_>> {
    if package.has("META-INF/manifest.xml") {
        package.visit("META-INF/manifest.xml", |node| match node {
            Node::Open(tag) if tag.name == "encryption-data" => Err(ReadError::PasswordProtected),
            _ => Ok(()),
        })?;
    }
    Ok(Container::Ods { package })
}

fn compound(bytes: &[u8]) -> Result<Container<'_>> {
    let fault = |error: io::Error| {
        let cut = error.kind() == io::ErrorKind::UnexpectedEof || lacks_sectors(bytes);
        if cut { ReadError::Truncated } else { ReadError::damaged(error) }
    };
    // Some programs stop at the last byte in use, short of the end of its sector.
    let padding = bytes.len().next_multiple_of(SECTOR_BYTES) - bytes.len();
    let padded: Cow<[u8]> = if padding == 0 { bytes.into() } else { [bytes, &vec![0; padding]].concat().into() };
    let mut file = in_library(|| cfb::CompoundFile::open(Cursor::new(&*padded)))?.map_err(fault)?;
    if file.is_stream("EncryptedPackage") {
        return Err(ReadError::PasswordProtected);
    }
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)) else {
        let known = [("WordDocument", Lookalike::Word), ("PowerPoint Document", Lookalike::Presentation)];
        let found = known.into_iter().find(|(name, _)| file.is_stream(name));
        return Err(found.map_or(Lookalike::Binary, |(_, kind)| kind).into());
    };
    let mut stream = Vec::new();
    in_library(|| file.open_stream(name)?.take(bytes.len() as u64).read_to_end(&mut stream))?.map_err(fault)?;
    // A whole workbook ends on its EOF record, and only a whole one may lack its padding.
    let last_used = stream.iter().rposition(|byte| *byte != 0).map(|last| stream[last]);
    if padding > 0 && last_used != Some(EOF_RECORD) {
        return Err(ReadError::Truncated);
    }
    Ok(Container::Xls { stream })
}

/// Whether the file stops inside a sector, or before one that its header or its allocation table names.
fn lacks_sectors(bytes: &[u8]) -> bool {
    const FIRST_MARKER: usize = 0xFFFF_FFFA;
    if !bytes.len().is_multiple_of(SECTOR_BYTES) {
        return true;
    }
    let (words, _) = bytes.as_chunks::<4>();
    let sector_words = if bytes[30] == 12 { 1024 } else { 128 };
    let sectors = (words.len() / sector_words).saturating_sub(1);
    let number = |word: &[u8; 4]| u32::from_le_bytes(*word) as usize;
    let is_missing = |sector: usize| (sectors..FIRST_MARKER).contains(&sector);
    let table_lacks = |sector: usize| {
        sector < sectors && words[(sector + 1) * sector_words..][..sector_words].iter().map(number).any(is_missing)
    };
    let (directory, tables) = (number(&words[12]), &words[19..128]);
    is_missing(directory) || tables.iter().map(number).any(|sector| is_missing(sector) || table_lacks(sector))
}
