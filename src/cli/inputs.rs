//! From the paths on the command line to the files to process, each with the place of its output.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::job::names::{self, EXTENSIONS, SUFFIX, distinct_stems, extension, is_lock, is_passed_over, is_to_be_read};
use crate::wording::{Lang, phrases, say};

#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub path: PathBuf,
    /// It came from a folder or a wildcard, so holding no table is no failure.
    pub was_found: bool,
    /// Why it cannot even be opened.
    pub problem: Option<String>,
    pub output: Output,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Output {
    /// As the user named it.
    Exactly(PathBuf),
    /// Still without its extension, which depends on the content.
    Stem(PathBuf),
}

impl Input {
    /// `content` is the extension that the annotated workbook's content calls for.
    pub fn output_path(&self, content: &str) -> PathBuf {
        match &self.output {
            Output::Exactly(path) => path.clone(),
            Output::Stem(stem) => names::output(stem, &self.path, content),
        }
    }
}

/// Equal for two ways to name one file, whether or not it exists yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// A file, where it stands in the tree that outputs mirror, and what is wrong with it.
type Listed = (PathBuf, PathBuf, Option<String>);

fn walk(folder: &Path, under: &Path) -> Vec<Listed> {
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(|entry| match entry {
        Ok(entry) if entry.path().is_file() && is_to_be_read(entry.path()) => Some((entry.into_path(), None)),
        Ok(_) => None,
        Err(error) => Some((error.path().unwrap_or(folder).to_owned(), Some(error.to_string()))),
    });
    entries
        .map(|(path, problem)| (path.clone(), under.join(path.strip_prefix(folder).unwrap_or(&path)), problem))
        .collect()
}

/// Windows leaves wildcards to the program.
fn expand(pattern: &Path) -> Vec<Listed> {
    let is_wild = |text: &str| text.contains(['*', '?']);
    let root: PathBuf = pattern.components().take_while(|part| !is_wild(&part.as_os_str().to_string_lossy())).collect();
    let literal_brackets = pattern.to_string_lossy().replace('[', "[[]");
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let matches = glob::glob_with(&literal_brackets, options)
        .into_iter()
        .flatten()
        .flatten()
        .filter(|path| !is_passed_over(path));
    let root = root.strip_prefix(".").unwrap_or(&root);
    let listed = |path: PathBuf| {
        let under = path
            .strip_prefix(".")
            .unwrap_or(&path)
            .strip_prefix(root)
            .map_or_else(|_| path.file_name().unwrap_or_default().into(), Path::to_owned);
        let is_sheet =
            EXTENSIONS.contains(&&*extension(&path)) || !is_wild(&extension(pattern)) && pattern.extension().is_some();
        if path.is_dir() { walk(&path, &under) } else { is_sheet.then_some((path, under, None)).into_iter().collect() }
    };
    matches.flat_map(listed).collect()
}

/// `excluded` is a file of ours that a folder may hold.
pub fn collect(paths: &[PathBuf], output: Option<&Path>, excluded: Option<&Path>, lang: Lang) -> Vec<Input> {
    let name_of = |path: &Path| PathBuf::from(identity(path).file_name().unwrap_or_default());
    let mut listed: Vec<(Listed, bool)> = Vec::new();
    for path in paths {
        let is_pattern = !path.exists() && path.to_string_lossy().contains(['*', '?']);
        let found = match () {
            _ if is_pattern => expand(path),
            _ if path.is_dir() => walk(path, &if paths.len() > 1 { name_of(path) } else { PathBuf::new() }),
            _ => {
                listed.push(((path.clone(), path.file_name().unwrap_or_default().into(), None), false));
                continue;
            }
        };
        if found.is_empty() {
            listed.push(((path.clone(), PathBuf::new(), Some(say!(lang, NONE_THERE))), false));
        }
        listed.extend(found.into_iter().map(|file| (file, true)));
    }
    // A shell that expands *.xlsx passes lock files and our outputs too, among the real inputs.
    let has_real_input = paths.iter().any(|path| !is_passed_over(path));
    let sources: HashSet<PathBuf> = listed
        .iter()
        .flat_map(|((path, ..), _)| [path.with_extension(SUFFIX), path.with_added_extension(SUFFIX)])
        .collect();
    let is_by_product = |path: &Path| is_lock(path) || sources.contains(&path.with_extension(""));
    let mut seen: HashSet<PathBuf> = excluded.map(identity).into_iter().collect();
    listed.retain(|((path, ..), was_found)| {
        !(has_real_input && is_by_product(path)) && (seen.insert(identity(path)) || !was_found && paths.len() == 1)
    });

    let is_folder = |path: &Path| path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let exact = output
        .filter(|output| paths.len() == 1 && listed.iter().all(|(_, was_found)| !was_found) && !is_folder(output));
    let bases: Vec<PathBuf> =
        listed.iter().map(|((path, under, _), _)| output.map_or(path.clone(), |folder| folder.join(under))).collect();
    let outputs = distinct_stems(&bases)
        .into_iter()
        .map(|stem| exact.map_or(Output::Stem(stem), |path| Output::Exactly(path.to_owned())));
    listed
        .into_iter()
        .zip(outputs)
        .map(|(((path, _, problem), was_found), output)| Input { path, was_found, problem, output })
        .collect()
}

phrases! {
    NONE_THERE: "no workbook is there", "aucun classeur ne s'y trouve";
}
