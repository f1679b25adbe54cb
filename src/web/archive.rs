//! The zip of a batch: its annotated workbooks, and their index.

use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::job::{Error, ErrorKind};
use crate::report::index;
use crate::wording::Lang;
use crate::write;

/// No output has this name, since each holds “.annotated”.
const INDEX: &str = "index.xlsx";

pub struct Archive {
    zip: ZipWriter<Cursor<Vec<u8>>>,
    saved: DateTime,
}

fn failed(cause: impl ToString) -> Error {
    Error::new(ErrorKind::Unwritable, cause.to_string())
}

impl Archive {
    pub fn new(saved: DateTime) -> Self {
        Self { zip: ZipWriter::new(Cursor::new(Vec::new())), saved }
    }

    pub fn add(&mut self, name: &str, workbook: &[u8]) -> Result<(), Error> {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        self.zip.start_file(name, stored.last_modified_time(self.saved)).map_err(failed)?;
        self.zip.write_all(workbook).map_err(failed)
    }

    pub fn finish(mut self, entries: &[index::Entry], lang: Option<Lang>) -> Result<Vec<u8>, Error> {
        let sheet = index::sheet(entries, Path::new(INDEX), lang);
        self.add(INDEX, &write::fresh(&[sheet]).map_err(|error| Error::unwritable(error, lang.unwrap_or_default()))?)?;
        Ok(self.zip.finish().map_err(failed)?.into_inner())
    }
}
