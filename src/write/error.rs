//! Why a workbook could not be written.

use std::fmt::{self, Display};
use std::io;
use std::path::PathBuf;

use crate::wording::{Lang, phrases, say};

/// Why a workbook could not be written or saved.
#[derive(Debug)]
#[non_exhaustive]
pub enum WriteError {
    /// The output file exists, and replacing it was not asked for.
    Exists {
        /// The output file.
        path: PathBuf,
    },
    /// Another program holds the output file.
    InUse {
        /// The output file.
        path: PathBuf,
        /// The lock file that says so, if there is one.
        lock: Option<PathBuf>,
    },
    /// The file system refused.
    Io {
        /// The output file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The original is too malformed to be changed safely.
    Damaged {
        /// Where in the file.
        part: String,
        /// What is wrong there.
        cause: String,
    },
    /// The name of a sheet is one that xlsx does not allow.
    SheetName {
        /// The name.
        name: String,
    },
    /// Excel would refuse the result.
    Unwritable {
        /// What stands in the way.
        cause: String,
    },
}

impl Display for WriteError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message(Lang::En))
    }
}

impl std::error::Error for WriteError {}

impl WriteError {
    pub fn message(&self, lang: Lang) -> String {
        match self {
            Self::Exists { path } => say!(lang, EXISTS, path.display()),
            Self::InUse { path, lock } => {
                let hint = lock.as_ref().map_or(say!(lang, READ_ONLY), |lock| say!(lang, STALE_LOCK, lock.display()));
                say!(lang, IN_USE, path.display(), hint)
            }
            Self::Io { path, cause } => say!(lang, REFUSED, path.display(), cause),
            Self::Damaged { part, cause } => say!(lang, DAMAGED, part, cause),
            Self::SheetName { name } => say!(lang, SHEET_NAME, name),
            Self::Unwritable { cause } => say!(lang, UNWRITABLE, cause),
        }
    }

    pub(super) fn damaged(part: &str, cause: impl Display) -> Self {
        Self::Damaged { part: part.to_owned(), cause: cause.to_string() }
    }

    pub(super) fn unwritable(cause: impl Display) -> Self {
        Self::Unwritable { cause: cause.to_string() }
    }
}

phrases! {
    EXISTS: "{0} exists already; use --force to replace it, or -o to choose another name",
        "{0} existe déjà ; passez --force pour le remplacer, ou -o pour choisir un autre nom";
    IN_USE: "{0} seems to be open in Excel or LibreOffice; close it and try again (if it is not open, {1})",
        "{0} semble ouvert dans Excel ou LibreOffice ; fermez-le et réessayez (s'il n'est pas ouvert, {1})";
    STALE_LOCK: "delete the stale lock file {0}", "supprimez le fichier de verrou {0}";
    READ_ONLY: "check that it is not read-only", "vérifiez qu'il n'est pas en lecture seule";
    REFUSED: "cannot write {0}: {1}; check the folder's permissions and free space, or use -o",
        "impossible d'écrire {0} : {1} ; vérifiez les droits du dossier et l'espace libre, ou passez -o";
    DAMAGED: "the workbook is damaged ({0}: {1}); open it in Excel or LibreOffice, save it and try again",
        "le classeur est endommagé ({0} : {1}) ; ouvrez-le dans Excel ou LibreOffice, enregistrez-le et réessayez";
    SHEET_NAME: "Excel does not accept the sheet name \"{0}\"; rename the sheet with 1 to 31 characters, none of \\ / ? * : [ ] and no ' at either end",
        "Excel refuse le nom de feuille « {0} » ; renommez-la avec 1 à 31 caractères, sans \\ / ? * : [ ] ni ' au début ou à la fin";
    UNWRITABLE: "the results cannot be written in a form that Excel opens: {0}", "les résultats ne peuvent pas être écrits sous une forme qu'Excel ouvre : {0}";
}
