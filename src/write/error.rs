//! Why a workbook could not be written.

use std::fmt::Display;
use std::io;
use std::path::PathBuf;

/// Why a workbook could not be written or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The output file exists, and replacing it was not asked for.
    #[error("{} exists already; use --force to replace it, or -o to choose another name", path.display())]
    Exists {
        /// The output file.
        path: PathBuf,
    },
    /// Another program holds the output file.
    #[error("{} seems to be open in Excel or LibreOffice; close it and try again{}", path.display(), hint(lock))]
    InUse {
        /// The output file.
        path: PathBuf,
        /// The lock file that says so, if there is one.
        lock: Option<PathBuf>,
    },
    /// The file system refused.
    #[error("cannot write {}: {cause}; check the folder's permissions and free space, or use -o", path.display())]
    Io {
        /// The output file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The original is too malformed to be changed safely.
    #[error("the workbook is damaged ({part}: {cause}); open it in Excel or LibreOffice, save it and try again")]
    Damaged {
        /// Where in the file.
        part: String,
        /// What is wrong there.
        cause: String,
    },
    /// The name of a sheet is one that xlsx does not allow.
    #[error(
        "Excel does not accept the sheet name \"{name}\"; \
         rename the sheet with 1 to 31 characters, none of \\ / ? * : [ ] and no ' at either end"
    )]
    SheetName {
        /// The name.
        name: String,
    },
    /// Excel would refuse the result.
    #[error("the results cannot be written in a form that Excel opens: {cause}")]
    Unwritable {
        /// What stands in the way.
        cause: String,
    },
}

impl WriteError {
    pub(super) fn damaged(part: &str, cause: impl Display) -> Self {
        Self::Damaged { part: part.to_owned(), cause: cause.to_string() }
    }

    pub(super) fn unwritable(cause: impl Display) -> Self {
        Self::Unwritable { cause: cause.to_string() }
    }
}

fn hint(lock: &Option<PathBuf>) -> String {
    match lock {
        Some(lock) => format!(" (if it is not open, delete the stale lock file {})", lock.display()),
        None => " (if it is not open, check that it is not read-only)".to_owned(),
    }
}
