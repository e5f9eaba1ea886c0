//! The limits of `docs/reliability.md`, met as a user would meet them.

mod compiler;
mod runaways;
mod space;

use std::path::{Path, PathBuf};

use tailwater_harness::{files, process};
use tempfile::TempDir;

const COMPILER: &str = env!("CARGO_BIN_EXE_tailwater");
const LEVELS: [&str; 3] = ["-O0", "-O1", "-O2"];

/// The executable lasts as long as its folder.
fn build(program: &str, flags: &[&str]) -> (PathBuf, TempDir) {
    let folder = files::scratch_folder().unwrap();
    let (source, executable) = (folder.path().join("program.scm"), folder.path().join("program"));
    files::write(&source, program).unwrap();
    process::build(Path::new(COMPILER), &source, &executable, flags).unwrap();
    (executable, folder)
}
