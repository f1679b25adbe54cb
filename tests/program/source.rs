//! The shape of the source.

use std::path::Path;

/// Each module of `lib.rs` may import those declared before it.
#[test]
fn imports_go_one_way() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = std::fs::read_to_string(source.join("lib.rs")).unwrap();
    let modules: Vec<&str> = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert_eq!(modules.len(), 13);
    for (rank, module) in modules.iter().enumerate() {
        let entries =
            [source.join(module), source.join(module).with_extension("rs")].into_iter().flat_map(walkdir::WalkDir::new);
        for file in entries.flatten().filter(|entry| entry.path().is_file()) {
            let text = std::fs::read_to_string(file.path()).unwrap();
            let later = modules[rank + 1..].iter().find(|later| text.contains(&format!("crate::{later}::")));
            assert_eq!(later, None, "{}", file.path().display());
        }
    }
}
