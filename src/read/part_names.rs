//! The names of the parts of a package, which the writer shares. They have no leading slash.

/// What two spellings of one part name have in common.
pub fn part_key(name: &str) -> String {
    let mut bytes = Vec::with_capacity(name.len());
    let mut rest = name.trim_start_matches(['/', '\\']).as_bytes();
    while let [first, after @ ..] = rest {
        let digit = |index: usize| after.get(index).and_then(|&byte| char::from(byte).to_digit(16));
        let (byte, length) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((high * 16 + low) as u8, 3),
            (b'\\', ..) => (b'/', 1),
            _ => (*first, 1),
        };
        bytes.push(byte.to_ascii_lowercase());
        rest = &rest[length..];
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// With its last slash, or empty.
pub fn folder_of(part: &str) -> &str {
    &part[..part.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The part that holds the relationships of `owner`. The package's own have the empty owner.
pub fn relationships_part(owner: &str) -> String {
    let (folder, file) = owner.split_at(folder_of(owner).len());
    format!("{folder}_rels/{file}.rels")
}

/// The part that a relationship of `owner` points at.
pub fn resolve(owner: &str, target: &str) -> String {
    let base = if target.starts_with(['/', '\\']) { "" } else { folder_of(owner) };
    let mut segments = Vec::new();
    for segment in base.split('/').chain(target.split(['/', '\\'])) {
        match segment {
            "" | "." => {}
            ".." => _ = segments.pop(),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_relative_to_their_source_unless_absolute() {
        assert_eq!(resolve("xl/worksheets/sheet1.xml", "../tables/./table1.xml"), "xl/tables/table1.xml");
        assert_eq!(resolve("xl/workbook.xml", "/xl/styles.xml"), "xl/styles.xml");
        assert_eq!(resolve("", "../../book.xml"), "book.xml");
    }

    #[test]
    fn spellings_of_a_part_name_share_a_key() {
        assert_eq!(part_key("/XL\\My%20Sheet.xml"), "xl/my sheet.xml");
        assert_eq!(part_key("100%é"), "100%é");
    }
}
