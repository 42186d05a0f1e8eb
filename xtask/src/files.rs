//! Listing, removing and replacing files and bundles.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use walkdir::WalkDir;

/// Each file of a bundle, with its path from the bundle's name on. A bundle may itself be a file.
pub fn files_of(bundle: &Path) -> Result<Vec<(PathBuf, PathBuf)>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(bundle).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() {
            let name = path.strip_prefix(bundle.parent().unwrap_or(bundle))?.to_owned();
            files.push((path, name));
        }
    }
    Ok(files)
}

/// Removes a file or a folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    match if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result.with_context(|| format!("could not remove {}", path.display())),
    }
}

/// Writes beside a file and renames, so that a running host never sees half a plugin.
pub fn replace<E: Into<anyhow::Error>>(
    path: &Path,
    write: impl FnOnce(&Path) -> Result<(), E>,
) -> Result<()> {
    let temporary = path.with_added_extension("partial");
    let attempt = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        write(&temporary).map_err(Into::into)?;
        anyhow::Ok(fs::rename(&temporary, path)?)
    };
    let result = attempt().with_context(|| format!("could not write {}", path.display()));
    result.and(remove(&temporary))
}
