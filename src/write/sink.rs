//! Collects the XML of a sheet. A large one is deflated as it comes, on a second thread if there is one.

use std::io::Write;
use std::mem;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use zip::PreparedZipFile;
use zip::result::ZipResult;
use zip::write::ZipFileBuilder;

use super::package::{Part, zip_options};
use super::xml::{DECLARATION, Element};
use super::{Result, WriteError};

const CHUNK_BYTES: usize = 256 << 10;
const QUEUED_CHUNKS: usize = 4;

pub struct Sink {
    pub xml: String,
    name: String,
    deflater: Option<Deflater>,
}

impl Sink {
    /// Writes a worksheet as far as the start of its rows.
    pub fn start(name: String, sheet: &Element) -> Self {
        let mut xml = DECLARATION.to_owned();
        sheet.write_start(&mut xml);
        for child in &sheet.children {
            if is_data(child) {
                child.write_start(&mut xml);
                break;
            }
            child.write(&mut xml);
        }
        Self { xml, name, deflater: None }
    }

    /// To be called between rows.
    pub fn drain(&mut self) -> Result<()> {
        if self.xml.len() < CHUNK_BYTES {
            return Ok(());
        }
        let deflater = match &mut self.deflater {
            Some(deflater) => deflater,
            none => none.insert(Deflater::start(self.name.clone())?),
        };
        deflater.send(mem::replace(&mut self.xml, String::with_capacity(CHUNK_BYTES + CHUNK_BYTES / 8)))
    }

    /// Writes what follows the rows.
    pub fn finish(mut self, sheet: &Element) -> Result<Part> {
        let mut rest = sheet.children.iter().skip_while(|child| !is_data(child));
        if let Some(data) = rest.next() {
            data.write_end(&mut self.xml);
        }
        rest.for_each(|child| child.write(&mut self.xml));
        sheet.write_end(&mut self.xml);
        let Some(mut deflater) = self.deflater else { return Ok(Part::Text(self.xml)) };
        deflater.send(self.xml)?;
        deflater.finish().map(|file| Part::Deflated(Box::new(file)))
    }
}

fn is_data(child: &Element) -> bool {
    child.local_name() == "sheetData"
}

enum Deflater {
    /// A thread of its own, since a task would never start in a busy pool. It ends when the sender is dropped.
    Apart(SyncSender<String>, JoinHandle<ZipResult<PreparedZipFile>>),
    /// A browser gives no thread.
    Here(Box<ZipFileBuilder>),
}

impl Deflater {
    fn start(name: String) -> Result<Self> {
        let (chunks, received) = sync_channel::<String>(QUEUED_CHUNKS);
        let own_name = name.clone();
        let thread = thread::Builder::new().spawn(move || {
            let mut file = ZipFileBuilder::new(own_name, zip_options())?;
            for chunk in received {
                file.write_all(chunk.as_bytes())?;
            }
            file.finish()
        });
        Ok(match thread {
            Ok(thread) => Self::Apart(chunks, thread),
            Err(_) => Self::Here(Box::new(ZipFileBuilder::new(name, zip_options()).map_err(WriteError::unwritable)?)),
        })
    }

    fn send(&mut self, chunk: String) -> Result<()> {
        match self {
            // The thread hangs up only on an error, which `finish` reports.
            Self::Apart(chunks, _) => _ = chunks.send(chunk),
            Self::Here(file) => file.write_all(chunk.as_bytes()).map_err(WriteError::unwritable)?,
        }
        Ok(())
    }

    fn finish(self) -> Result<PreparedZipFile> {
        let file = match self {
            Self::Apart(chunks, thread) => {
                drop(chunks);
                thread.join().map_err(|_| WriteError::unwritable("compression failed"))?
            }
            Self::Here(file) => file.finish(),
        };
        file.map_err(WriteError::unwritable)
    }
}
