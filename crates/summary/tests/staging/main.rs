//! Tests of the front end in stages, on files and a store that are in memory.

mod agreement;
mod project;
mod reuse;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{fs, io};

use tailwater_expand::{Host, Options};
use tailwater_ir::anf;
use tailwater_summary::{Linked, Request, Store, Work, assemble, summarize_standard_library};
use tailwater_syntax::{Sources, render};

static STANDARD: LazyLock<Vec<u8>> = LazyLock::new(|| summarize_standard_library().unwrap());

/// A file with an absolute path is read from the disk.
#[derive(Default)]
struct Files(HashMap<PathBuf, String>);

#[derive(Default)]
struct Shelf(HashMap<u128, Vec<u8>>);

impl Host for Files {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        match self.0.get(path) {
            Some(text) => Ok(text.clone().into()),
            None if path.is_absolute() => fs::read(path),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

impl Store for Shelf {
    fn load(&mut self, key: u128) -> Option<Vec<u8>> {
        self.0.get(&key).cloned()
    }

    fn save(&mut self, key: u128, bytes: &[u8]) {
        self.0.insert(key, bytes.into());
    }
}

fn options() -> Options {
    Options { search_path: vec!["lib".into()], features: Vec::new() }
}

impl Files {
    fn write(&mut self, path: &str, text: &str) {
        self.0.insert(path.into(), text.into());
    }

    /// The error is the text of the diagnostics.
    fn assemble(&mut self, main: impl AsRef<Path>, shelf: &mut Shelf) -> Result<(Linked, Work), String> {
        let (main_path, mut sources) = (main.as_ref(), Sources::new());
        let request =
            Request { main_path, options: &options(), standard: &STANDARD, has_rules: true, verify: true };
        let (linked, work) = assemble(&request, &mut sources, self, Some(shelf))
            .map_err(|errors| render(&errors, &sources, false))?;
        anf::verify(&linked.program).unwrap();
        Ok((linked, work))
    }

    /// The program by the way that has no summaries at all.
    fn lower_whole(&mut self, main: &str) -> Result<anf::Program, String> {
        let mut sources = Sources::new();
        let core = tailwater_expand::expand(main.as_ref(), &mut sources, self, &options());
        core.map(|core| tailwater_ir::lower(&core)).map_err(|errors| render(&errors, &sources, false))
    }
}
