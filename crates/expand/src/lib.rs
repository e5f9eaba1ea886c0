//! Hygienic macros and libraries.

use std::io;
use std::path::{Path, PathBuf};

use tailwater_core::Program;
use tailwater_syntax::{Diagnostic, Sources};

/// Supplies the files that a program names, since this crate does no I/O.
pub trait Host {
    /// The file's bytes. An error of kind `NotFound` lets the search for a library go on.
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where libraries are looked for, after the program's own folder.
    pub search_path: Vec<PathBuf>,
    /// Features for `cond-expand` beyond those of every target, such as the architecture's name.
    pub features: Vec<String>,
}

/// Reads and expands the program at `main_path`. Every file that it reads is added to `sources`.
pub fn expand(
    _main_path: &Path,
    _sources: &mut Sources,
    _host: &mut dyn Host,
    _options: &Options,
) -> Result<Program, Vec<Diagnostic>> {
    Err(vec![Diagnostic::error("internal", "the expander is not written yet")])
}
