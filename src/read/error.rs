//! Why a file could not be read.

use std::fmt;

/// Why a file could not be read. The message gives the cause and a remedy, but not the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file holds nothing, or only white space.
    #[error("the file is empty; save, copy or download it again")]
    Empty,
    /// The file is encrypted. Protected sheets and cells do not cause this.
    #[error("the file is protected by a password; open it and save a copy without one")]
    PasswordProtected,
    /// The file starts as a workbook does, and its end is missing.
    #[error("the file is cut short, as by an interrupted transfer; copy or download it again")]
    Truncated,
    /// The file is of another kind, whatever its extension says.
    #[error("the file is {looks_like}, not a spreadsheet; {}", looks_like.remedy())]
    NotASpreadsheet {
        /// What it seems to be.
        looks_like: Lookalike,
    },
    /// The file is a workbook, but part of it makes no sense.
    #[error("the file is damaged ({detail}); open it in Excel or LibreOffice and save a new copy")]
    Damaged {
        /// What is wrong and where. The wording may change.
        detail: String,
    },
    /// A quoted field of a CSV or TSV file never ends, so it would swallow the rows after it.
    #[error("a quotation mark on line {line} is never closed; close it or remove it")]
    UnclosedQuote {
        /// The line of the opening mark, counted from 1.
        line: usize,
    },
    /// The file is beyond what is safe to load.
    #[error("the file is too large: it has more than {limit} {what}; split it, or delete what is not needed")]
    TooLarge {
        /// What there is too much of.
        what: Limit,
        /// The most that is accepted.
        limit: u64,
    },
}

impl ReadError {
    pub(super) fn damaged(detail: impl fmt::Display) -> Self {
        // A detail may quote the file, which must not flood or drive the terminal.
        Self::Damaged { detail: detail.to_string().chars().filter(|c| !c.is_control()).take(200).collect() }
    }

    /// Says where the damage is.
    pub(super) fn within(self, place: impl fmt::Display) -> Self {
        match self {
            Self::Damaged { detail } => Self::damaged(format_args!("{place}: {detail}")),
            other => other,
        }
    }

    pub(super) fn in_sheet(self, name: &str) -> Self {
        self.within(format_args!("sheet \"{name}\""))
    }
}

/// What a file that is not a spreadsheet seems to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lookalike {
    /// A PDF document.
    Pdf,
    /// A PNG, JPEG, GIF, TIFF or WebP image.
    Image,
    /// A Word, Writer or RTF document.
    Word,
    /// A PowerPoint or Impress presentation.
    Presentation,
    /// A web page, which many programs export under the extension `.xls`.
    Html,
    /// An XML document, such as an Excel 2003 XML export.
    Xml,
    /// A zip archive of something else.
    Zip,
    /// Anything else that is not text.
    Binary,
}

impl Lookalike {
    fn remedy(self) -> &'static str {
        match self {
            Self::Pdf | Self::Image | Self::Word | Self::Presentation => "copy its table into a workbook",
            Self::Html | Self::Xml => "open it in Excel or LibreOffice and save it as .xlsx",
            Self::Zip => "extract the workbook from it first",
            Self::Binary => "give an xlsx, xlsm, xlsb, xls, ods, CSV or TSV file",
        }
    }
}

impl From<Lookalike> for ReadError {
    fn from(looks_like: Lookalike) -> Self {
        Self::NotASpreadsheet { looks_like }
    }
}

impl fmt::Display for Lookalike {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Pdf => "a PDF document",
            Self::Image => "an image",
            Self::Word => "a Word or Writer document",
            Self::Presentation => "a presentation",
            Self::Html => "an HTML page",
            Self::Xml => "an XML document",
            Self::Zip => "a zip archive",
            Self::Binary => "binary data of an unknown kind",
        })
    }
}

/// A size that has a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The file as stored.
    FileBytes,
    /// The contents of a zipped workbook.
    UnpackedBytes,
    /// One text, tag or record, or one list of styles or names.
    ItemBytes,
    /// Text and formulas, once the repeated ones are spelt out.
    TextBytes,
    /// Cells in use, over all sheets.
    Cells,
    /// Rows of one sheet.
    Rows,
    /// Columns of one sheet.
    Columns,
    /// Sheets of the workbook.
    Sheets,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::FileBytes => "bytes",
            Self::UnpackedBytes => "bytes once unpacked",
            Self::ItemBytes => "bytes in a single item",
            Self::TextBytes => "bytes of text and formulas",
            Self::Cells => "cells",
            Self::Rows => "rows",
            Self::Columns => "columns",
            Self::Sheets => "sheets",
        })
    }
}
