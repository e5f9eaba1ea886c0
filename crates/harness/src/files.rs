//! Finds and reads the files of tests, with errors that name them.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::Result;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("the crate is in crates/")
}

/// Every `.scm` file in the folder or below it, sorted.
pub fn scheme_files(folder: &Path) -> Result<Vec<PathBuf>> {
    files_ending(folder, "scm")
}

/// Every file with this extension in the folder or below it, sorted.
pub fn files_ending(folder: &Path, wanted: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).map_err(about(folder))? {
        let path = entry.map_err(about(folder))?.path();
        if path.is_dir() {
            found.extend(files_ending(&path, wanted)?);
        } else if path.extension().is_some_and(|extension| extension == wanted) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

/// A test's name: its path in the repository, less `tests/` and the extension.
pub fn test_name(source: &Path) -> String {
    let relative = source.strip_prefix(root()).unwrap_or(source);
    relative.strip_prefix("tests").unwrap_or(relative).with_extension("").display().to_string()
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(about(path))
}

pub fn read_text(path: &Path) -> Result<String> {
    fs::read_to_string(path).map_err(about(path))
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, bytes).map_err(about(path))
}

/// A folder that is removed when the value is dropped.
pub fn scratch_folder() -> Result<TempDir> {
    TempDir::with_prefix("tailwater-test").map_err(about(&std::env::temp_dir()))
}

/// Turns an I/O error into a message that names the file.
pub fn about(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}
