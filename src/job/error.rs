//! Why a workbook could not be processed.

use crate::read::ReadError;
use crate::wording::{Lang, Phrase, phrases, say};
use crate::write::WriteError;

/// A workbook could not be processed. A bad cell is no error: it is a [`Finding`](crate::Finding).
///
/// ```
/// let error = sparesheet::audit(b"Name,Phone\nReception,9\n", &sparesheet::Options::default()).unwrap_err();
/// assert_eq!(error.kind(), sparesheet::ErrorKind::NoTable);
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What sort of [`Error`] it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes are no spreadsheet, or a damaged, protected or oversized one.
    Unreadable,
    /// The workbook holds no table of a known kind.
    NoTable,
    /// The annotated workbook could not be made.
    Unwritable,
    /// An option or a name is out of range or unknown.
    BadOption,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// An unknown name, with the known one that is closest.
    pub(crate) fn unknown<'a>(what: Phrase, name: &str, known: impl IntoIterator<Item = &'a str>, lang: Lang) -> Self {
        let closest = known.into_iter().min_by_key(|known| strsim::levenshtein(known, name)).unwrap_or_default();
        Self::new(ErrorKind::BadOption, say!(lang, UNKNOWN, name, what.of(lang), closest))
    }

    /// A fault of the program's own, which stops it rather than let a number pass for a formula.
    pub(crate) fn internal(fault: impl std::fmt::Display) -> Self {
        Self::new(ErrorKind::Unwritable, format!("sparesheet has a fault, and nothing was written: {fault}."))
    }

    pub(crate) fn unreadable(error: ReadError, lang: Lang) -> Self {
        Self::new(ErrorKind::Unreadable, error.message(lang))
    }

    pub(crate) fn unwritable(error: WriteError, lang: Lang) -> Self {
        Self::new(ErrorKind::Unwritable, error.message(lang))
    }

    /// What sort it is. Its message may change between releases.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

phrases! {
    UNKNOWN: "“{0}” is not {1}. The closest is “{2}”; sparesheet explain lists them.", "« {0} » n'est pas {1}. Le plus proche est « {2} » ; sparesheet explain en donne la liste.";
    pub A_RULE: "a rule", "une règle";
    pub A_KIND: "a kind", "un type de tableau";
    pub A_FIELD: "a field", "un champ";
    pub A_TOPIC: "a rule or a kind", "une règle ni un type de tableau";
}
