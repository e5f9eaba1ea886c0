//! Hygienic macros and libraries: source text to Core.
//!
//! Hygiene is by renaming (Clinger and Rees, *Macros That Work*): each name that a macro introduces
//! is a fresh alias, which means what its parent means where the macro was defined, unless the
//! expansion binds it.

mod body;
mod build;
mod evaluation;
mod expander;
mod forms;
mod libraries;
mod macros;
mod scope;
mod staging;
mod suggest;
mod tree;

use std::io;
use std::path::{Path, PathBuf};

use tailwater_core::Program;
use tailwater_syntax::{Diagnostic, Sources};

pub use evaluation::{Heap, Session, View};
use expander::Expander;
use staging::Staging;
pub use staging::{Interface, LinkName, Summaries, Unit};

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

/// The files of the standard library, by their paths under `runtime/lib`.
pub const STANDARD_FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/standard_files.rs"));

/// Enough to drop the deepest tree that the limits allow. Untouched pages cost nothing.
pub const STACK_BYTES: usize = 128 << 20;

/// Reads and expands the program at `main_path`. Every file that it reads is added to `sources`.
pub fn expand(
    main_path: &Path,
    sources: &mut Sources,
    host: &mut dyn Host,
    options: &Options,
) -> Result<Program, Vec<Diagnostic>> {
    run(sources, host, options.beside(main_path), |expander| {
        expander.load_standard_library()?;
        expander.main_program(main_path)?;
        expander.add_standard_definitions()
    })
}

/// Gives the code of each library and of the program to `summaries`, and leaves the standard definitions
/// to it. So the result has only tables. There is none if the program must be expanded as a whole.
pub fn expand_staged(
    main_path: &Path,
    sources: &mut Sources,
    host: &mut dyn Host,
    options: &Options,
    summaries: &mut dyn Summaries,
) -> Option<Result<Program, Vec<Diagnostic>>> {
    let mut is_final = true;
    let result = run(sources, host, options.beside(main_path), |expander| {
        expander.program.records = summaries.standard_records();
        expander.staging = Some(Staging::new(summaries));
        let outcome = expander.load_standard_library().and_then(|()| expander.main_program(main_path));
        // A question that a summary asks has no place in the text, so an error in answering it would not either.
        is_final =
            expander.staging.as_ref().is_none_or(|staging| !staging.is_entangled && !staging.has_recalled);
        outcome
    });
    is_final.then_some(result)
}

/// Expands every definition and checks every export of the standard library, reached or not.
pub fn expand_standard_library(
    sources: &mut Sources,
    host: &mut dyn Host,
) -> Result<Program, Vec<Diagnostic>> {
    run(sources, host, Options::default(), |expander| {
        expander.load_standard_library()?;
        expander.reach_whole_standard_library()?;
        expander.add_standard_definitions()
    })
}

impl Options {
    fn beside(&self, main_path: &Path) -> Options {
        let mut options = self.clone();
        options.search_path.insert(0, main_path.parent().unwrap_or(Path::new("")).to_owned());
        options
    }
}

fn run<'a>(
    sources: &mut Sources,
    host: &'a mut dyn Host,
    options: Options,
    work: impl FnOnce(&mut Expander<'a>) -> expander::Expanded<()>,
) -> Result<Program, Vec<Diagnostic>> {
    stacker::grow(STACK_BYTES, || {
        let mut expander = Expander::new(std::mem::take(sources), host, options, STANDARD_FILES);
        expander.files.reads_once = true;
        // A failure has left its diagnostic, which is looked at below.
        let _ = work(&mut expander);
        *sources = std::mem::take(&mut expander.sources);
        let mut diagnostics = std::mem::take(&mut expander.diagnostics);
        diagnostics.sort_by_key(Diagnostic::span);
        if diagnostics.is_empty() { Ok(expander.program) } else { Err(diagnostics) }
    })
}
