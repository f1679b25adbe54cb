//! Which files of a folder are read, and what their outputs are named.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

pub const EXTENSIONS: [&str; 9] = ["xlsx", "xlsm", "xltx", "xltm", "xlsb", "xls", "ods", "csv", "tsv"];
pub const SUFFIX: &str = "annotated";

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A lock file of Excel or LibreOffice, or the shadow that macOS leaves.
pub fn is_lock(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("~$") || name.starts_with(".~lock.") || name.starts_with("._")
}

pub fn is_passed_over(path: &Path) -> bool {
    is_lock(path) || extension(&path.with_extension("")) == SUFFIX
}

pub fn is_to_be_read(path: &Path) -> bool {
    EXTENSIONS.contains(&&*extension(path)) && !is_passed_over(path)
}

/// `a.xls` beside `a.xlsx` gives `a.xls.annotated`, and two files of one name get a number.
pub fn distinct_stems(bases: &[PathBuf]) -> Vec<PathBuf> {
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    let (mut sharing, mut taken) = (HashMap::<String, HashSet<String>>::new(), HashMap::<String, usize>::new());
    for base in bases {
        sharing.entry(folded(&base.with_extension(""))).or_default().insert(extension(base));
    }
    let stem = |base: &PathBuf| {
        let is_shared = sharing[&folded(&base.with_extension(""))].len() > 1 && extension(base) != "xlsx";
        let stem = if is_shared { base.clone() } else { base.with_extension("") };
        let count = taken.entry(folded(&stem)).and_modify(|count| *count += 1).or_insert(1);
        (if *count > 1 { stem.with_added_extension(count.to_string()) } else { stem }).with_added_extension(SUFFIX)
    };
    bases.iter().map(stem).collect()
}

/// `content` is the extension that the annotated workbook's content calls for.
pub fn output(stem: &Path, input: &Path, content: &str) -> PathBuf {
    stem.with_added_extension(if extension(input) == "xlsm" { "xlsm" } else { content })
}
