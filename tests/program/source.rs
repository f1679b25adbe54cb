//! The shape of the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

/// Every path in `text` that starts with `crate` or `super`, from the crate's root, with its braces spelt out.
fn paths_in(text: &str, own: &[String]) -> BTreeSet<Module> {
    let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join(" ").replace("::", " ").replace('{', " { ").replace('}', " } ").replace(',', " , ");
    let code = code.replace(|c| "();<>&!|=:[.$".contains(c), " ; ");
    let (mut paths, mut open, mut path) = (BTreeSet::new(), Vec::<Option<Module>>::new(), None::<Module>);
    for word in code.split_whitespace().chain([";"]) {
        match word {
            "crate" => path = Some(Vec::new()),
            "super" => _ = path.get_or_insert_with(|| own.to_vec()).pop(),
            "{" => open.push(path.clone()),
            "," | "}" | ";" => {
                paths.extend(path.take());
                match word {
                    "," => path = open.last().cloned().flatten(),
                    "}" => _ = open.pop(),
                    _ => open.fill(None),
                }
            }
            name => path.iter_mut().for_each(|path| path.push(name.to_owned())),
        }
    }
    paths
}

/// The modules that each file of the library imports, its tests aside.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = BTreeMap::new();
    let is_rust = |entry: &walkdir::DirEntry| entry.path().extension().is_some_and(|extension| extension == "rs");
    for entry in walkdir::WalkDir::new(&source).into_iter().flatten().filter(is_rust) {
        let path = entry.path().strip_prefix(&source).unwrap().with_extension("");
        let module: Module =
            path.iter().map(|part| part.to_str().unwrap().to_owned()).filter(|part| part != "mod").collect();
        let text = std::fs::read_to_string(entry.path()).unwrap();
        files.insert(module.clone(), paths_in(text.split("#[cfg(test)]\nmod tests {").next().unwrap(), &module));
    }
    let file_of =
        |path: &Module| (1..=path.len()).rev().map(|end| path[..end].to_vec()).find(|file| files.contains_key(file));
    files.iter().map(|(module, paths)| (module.clone(), paths.iter().filter_map(file_of).collect())).collect()
}

#[test]
fn every_form_of_import_is_seen() {
    let text = "use crate::write;\nuse crate::{job, read::{self, xml::Tag}};\nuse super::super::cli;\nfn f() { crate::math::g(a, b) }";
    let found = paths_in(text, &["sheet".to_owned(), "grid".to_owned()]);
    let found: Vec<String> = found.iter().map(|path| path.join("/")).collect();
    assert_eq!(found, ["cli", "job", "math/g", "read/self", "read/xml/Tag", "write"]);
}

/// Each module of `lib.rs` may import those declared before it.
#[test]
fn imports_go_one_way() {
    let root = include_str!("../../src/lib.rs");
    let layers: Vec<&str> = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert_eq!(layers.len(), 14);
    let rank = |module: &Module| layers.iter().position(|layer| *layer == module[0]).unwrap_or(layers.len());
    for (module, imported) in imports() {
        assert_eq!(imported.iter().find(|other| rank(other) > rank(&module)), None, "{module:?}");
    }
}

/// A folder's own file may use its children, which use it.
#[test]
fn no_two_files_import_each_other() {
    let imports = imports();
    for (module, imported) in &imports {
        let is_kin = |other: &&Module| other.starts_with(module) || module.starts_with(other);
        let mutual = imported.iter().filter(|other| !is_kin(other)).find(|other| imports[*other].contains(module));
        assert_eq!(mutual, None, "{module:?}");
    }
}
