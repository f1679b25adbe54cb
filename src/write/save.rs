//! Puts bytes on disk without ever leaving half a workbook there.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::{Result, WriteError};

const WINDOWS_SHARING_VIOLATION: i32 = 32;
const WINDOWS_LOCK_VIOLATION: i32 = 33;

/// Writes a file, creating its folders. An existing file is an error unless `replace` is set.
pub fn save(path: &Path, bytes: &[u8], replace: bool) -> Result<()> {
    let failed = |cause| WriteError::Io { path: path.to_owned(), cause };
    let existing = fs::metadata(path).ok();
    if let Some(existing) = &existing {
        if existing.is_dir() {
            return Err(failed(ErrorKind::IsADirectory.into()));
        }
        if !replace {
            return Err(WriteError::Exists { path: path.to_owned() });
        }
        if let Some(lock) = lock_file(path) {
            return Err(WriteError::InUse { path: path.to_owned(), lock: Some(lock) });
        }
    }
    let target = any_length(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(failed)?;
    // Opening the file ourselves gives it the usual permissions, where tempfile would keep it private.
    let mut temporary = tempfile::Builder::new()
        .prefix(".sparesheet-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))
        .map_err(failed)?;
    temporary.write_all(bytes).map_err(failed)?;
    let renamed = if replace { temporary.persist(&target) } else { temporary.persist_noclobber(&target) };
    renamed.map(drop).map_err(|failure| rename_error(path, failure.error, cfg!(windows) && existing.is_some()))
}

/// tempfile hands its paths to Windows as they are, and only the `\\?\` form may pass 260 characters there.
fn any_length(path: &Path) -> PathBuf {
    let full = cfg!(windows).then(|| std::path::absolute(path).ok()).flatten();
    full.and_then(|full| verbatim(full.to_str()?)).map_or_else(|| path.to_owned(), PathBuf::from)
}

/// `None` if it has that form already, or names a device.
fn verbatim(full: &str) -> Option<String> {
    match full.strip_prefix(r"\\") {
        Some(share) => (!share.starts_with(['?', '.'])).then(|| format!(r"\\?\UNC\{share}")),
        None => Some(format!(r"\\?\{full}")),
    }
}

fn rename_error(path: &Path, cause: io::Error, may_be_held: bool) -> WriteError {
    let path = path.to_owned();
    let refused = cause.kind() == ErrorKind::PermissionDenied
        || matches!(cause.raw_os_error(), Some(WINDOWS_SHARING_VIOLATION | WINDOWS_LOCK_VIOLATION));
    if may_be_held && refused {
        WriteError::InUse { path, lock: None }
    } else if cause.kind() == ErrorKind::AlreadyExists {
        WriteError::Exists { path }
    } else {
        WriteError::Io { path, cause }
    }
}

fn lock_file(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_string_lossy();
    [format!("~${name}"), format!(".~lock.{name}#")]
        .into_iter()
        .map(|lock| path.with_file_name(lock))
        .find(|lock| lock.exists())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_only_on_request() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a").join("b").join("out.xlsx");
        save(&path, b"one", false).unwrap();
        assert!(save(&path, b"two", false).unwrap_err().to_string().contains("--force"));
        assert_eq!(fs::read(&path).unwrap(), b"one");
        save(&path, b"three", true).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"three");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    }

    #[test]
    fn permissions_are_those_of_any_new_file() {
        let folder = tempfile::tempdir().unwrap();
        let (saved, plain) = (folder.path().join("saved"), folder.path().join("plain"));
        save(&saved, b"", false).unwrap();
        fs::write(&plain, b"").unwrap();
        assert_eq!(fs::metadata(saved).unwrap().permissions(), fs::metadata(plain).unwrap().permissions());
    }

    #[test]
    fn a_lock_file_protects_an_existing_file_and_is_named() {
        for lock in ["~$out.xlsx", ".~lock.out.xlsx#"] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("out.xlsx");
            fs::write(folder.path().join(lock), b"").unwrap();
            save(&path, b"one", true).unwrap();
            assert!(save(&path, b"two", true).unwrap_err().to_string().contains(lock));
            assert_eq!(fs::read(&path).unwrap(), b"one");
        }
    }

    #[test]
    fn a_refused_rename_means_in_use_only_where_files_can_be_held() {
        let (path, sharing) = (Path::new("out.xlsx"), || io::Error::from_raw_os_error(32));
        assert!(matches!(rename_error(path, sharing(), true), WriteError::InUse { .. }));
        assert!(matches!(rename_error(path, ErrorKind::PermissionDenied.into(), true), WriteError::InUse { .. }));
        assert!(matches!(rename_error(path, sharing(), false), WriteError::Io { .. }));
    }

    #[test]
    fn drives_and_shares_each_have_their_long_form() {
        assert_eq!(verbatim(r"C:\a\b.xlsx").unwrap(), r"\\?\C:\a\b.xlsx");
        assert_eq!(verbatim(r"\\server\share\b.xlsx").unwrap(), r"\\?\UNC\server\share\b.xlsx");
        assert_eq!([verbatim(r"\\?\C:\b.xlsx"), verbatim(r"\\.\NUL")], [None, None]);
    }

    #[test]
    fn a_folder_in_the_way_is_not_a_matter_for_force() {
        let folder = tempfile::tempdir().unwrap();
        assert!(matches!(save(folder.path(), b"", false), Err(WriteError::Io { .. })));
    }
}
