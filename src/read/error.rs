//! Why a file could not be read.

use std::fmt;

use crate::wording::{A_BUG, Lang, Phrase, phrases, say};

/// Why a file could not be read. The message gives the cause and a remedy, but not the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadError {
    /// The file holds nothing, or only white space.
    Empty,
    /// The file is encrypted. Protected sheets and cells do not cause this.
    PasswordProtected,
    /// The file starts as a workbook does, and its end is missing.
    Truncated,
    /// The file is of another kind, whatever its extension says.
    NotASpreadsheet {
        /// What it seems to be.
        looks_like: Lookalike,
    },
    /// The file is a workbook, but part of it makes no sense.
    Damaged {
        /// What is wrong and where. The wording may change.
        detail: String,
    },
    /// The reader panicked, which says nothing of the file.
    Bug,
    /// A quoted field of a CSV or TSV file never ends, so it would swallow the rows after it.
    UnclosedQuote {
        /// The line of the opening mark, counted from 1.
        line: usize,
    },
    /// The file is beyond what is safe to load.
    TooLarge {
        /// What there is too much of.
        what: Limit,
        /// The most that is accepted.
        limit: u64,
    },
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message(Lang::En))
    }
}

impl std::error::Error for ReadError {}

impl ReadError {
    pub fn message(&self, lang: Lang) -> String {
        match self {
            Self::Empty => say!(lang, EMPTY),
            Self::PasswordProtected => say!(lang, PROTECTED),
            Self::Truncated => say!(lang, CUT_SHORT),
            Self::NotASpreadsheet { looks_like } => {
                say!(lang, OTHER_FILE, looks_like.name().of(lang), looks_like.remedy().of(lang))
            }
            Self::Damaged { detail } => say!(lang, DAMAGED, detail),
            Self::Bug => say!(lang, A_BUG),
            Self::UnclosedQuote { line } => say!(lang, UNCLOSED, line),
            Self::TooLarge { what, limit } => say!(lang, TOO_LARGE, limit, what.name().of(lang)),
        }
    }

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
    fn name(self) -> Phrase {
        match self {
            Self::Pdf => Phrase::new("a PDF document", "un document PDF"),
            Self::Image => Phrase::new("an image", "une image"),
            Self::Word => Phrase::new("a Word or Writer document", "un document Word ou Writer"),
            Self::Presentation => Phrase::new("a presentation", "une présentation"),
            Self::Html => Phrase::new("an HTML page", "une page HTML"),
            Self::Xml => Phrase::new("an XML document", "un document XML"),
            Self::Zip => Phrase::new("a zip archive", "une archive zip"),
            Self::Binary => Phrase::new("binary data of an unknown kind", "un binaire de type inconnu"),
        }
    }

    fn remedy(self) -> Phrase {
        match self {
            Self::Pdf | Self::Image | Self::Word | Self::Presentation => COPY_IT,
            Self::Html | Self::Xml => SAVE_IT,
            Self::Zip => EXTRACT_IT,
            Self::Binary => GIVE_ANOTHER,
        }
    }
}

impl From<Lookalike> for ReadError {
    fn from(looks_like: Lookalike) -> Self {
        Self::NotASpreadsheet { looks_like }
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

impl Limit {
    fn name(self) -> Phrase {
        match self {
            Self::FileBytes => Phrase::new("bytes", "octets"),
            Self::UnpackedBytes => Phrase::new("bytes once unpacked", "octets une fois décompressé"),
            Self::ItemBytes => Phrase::new("bytes in a single item", "octets dans un seul élément"),
            Self::TextBytes => Phrase::new("bytes of text and formulas", "octets de texte et de formules"),
            Self::Cells => Phrase::new("cells", "cellules"),
            Self::Rows => Phrase::new("rows", "lignes"),
            Self::Columns => Phrase::new("columns", "colonnes"),
            Self::Sheets => Phrase::new("sheets", "feuilles"),
        }
    }
}

phrases! {
    EMPTY: "the file is empty; save, copy or download it again", "le fichier est vide ; enregistrez-le, copiez-le ou téléchargez-le de nouveau";
    PROTECTED: "the file is protected by a password; open it and save a copy without one. If Excel asks for none, it was encrypted because its sheets or its structure are protected: turn off Review > Protect Workbook and Protect Sheet, and save a copy",
        "le fichier est protégé par un mot de passe ; ouvrez-le et enregistrez une copie sans mot de passe. Si Excel n'en demande pas, il a été chiffré parce que ses feuilles ou sa structure sont protégées : désactivez Révision > Protéger le classeur et Protéger la feuille, puis enregistrez une copie";
    CUT_SHORT: "the file is cut short, as by an interrupted transfer; copy or download it again",
        "le fichier est tronqué, comme après un transfert interrompu ; copiez-le ou téléchargez-le de nouveau";
    OTHER_FILE: "the file is {0}, not a spreadsheet; {1}", "le fichier est {0}, pas un classeur ; {1}";
    DAMAGED: "the file is damaged ({0}); open it in Excel or LibreOffice and save a new copy",
        "le fichier est endommagé ({0}) ; ouvrez-le dans Excel ou LibreOffice et enregistrez une nouvelle copie";
    UNCLOSED: "a quotation mark on line {0} is never closed; close it or remove it", "un guillemet de la ligne {0} n'est jamais fermé ; fermez-le ou retirez-le";
    TOO_LARGE: "the file is too large: it has more than {0} {1}; split it, or delete what is not needed",
        "le fichier est trop gros : il a plus de {0} {1} ; scindez-le, ou supprimez ce qui est inutile";
    COPY_IT: "copy its table into a workbook", "copiez son tableau dans un classeur";
    SAVE_IT: "open it in Excel or LibreOffice and save it as .xlsx", "ouvrez-le dans Excel ou LibreOffice et enregistrez-le en .xlsx";
    EXTRACT_IT: "extract the workbook from it first", "extrayez-en d'abord le classeur";
    GIVE_ANOTHER: "give an xlsx, xlsm, xlsb, xls, ods, CSV or TSV file", "donnez un fichier xlsx, xlsm, xlsb, xls, ods, CSV ou TSV";
}
