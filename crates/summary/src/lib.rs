//! The front end in stages: source text to a program in ANF, by way of a summary of each library.
//!
//! A library is expanded, lowered and analysed alone. Its summary has holes where it names the variables
//! of its imports, and knows nothing of its users. A program is its summaries plugged together.
//! Source: Kamin and others, *Staging Static Analyses for Program Generation*.

mod assembly;
mod linked;
mod records;
mod standard;
mod summary;

use std::path::Path;
use std::time::Duration;

use tailwater_expand::Host;
use tailwater_syntax::{Diagnostic, Sources};

pub use linked::Linked;
pub use standard::summarize_standard_library;

use assembly::Assembly;

/// Keeps summaries from one build to the next. It may lose any, but gives back none that it was not given.
pub trait Store {
    fn load(&mut self, key: u128) -> Option<Vec<u8>>;
    fn save(&mut self, key: u128, bytes: &[u8]);
}

pub struct Request<'a> {
    pub main_path: &'a Path,
    pub options: &'a tailwater_expand::Options,
    /// The result of [`summarize_standard_library`].
    pub standard: &'a [u8],
    /// Whether summaries get the flow constraints that [`Linked::solve`] needs.
    pub has_rules: bool,
    /// Whether to check the invariants of each library's Core, and panic if one is broken.
    pub verify: bool,
}

/// What went into a program.
#[derive(Debug, Default)]
pub struct Work {
    /// How many of the user's libraries had a summary that could be used, and how many had not.
    pub reused: usize,
    pub summarized: usize,
    /// Whether it had to be compiled as a whole.
    pub is_whole: bool,
    pub lowering: Duration,
    pub analysis: Duration,
    /// The time of loading and saving summaries.
    pub storage: Duration,
    pub linking: Duration,
}

/// Every file that this reads is added to `sources`. `host` may be asked for a file twice.
pub fn assemble(
    request: &Request,
    sources: &mut Sources,
    host: &mut dyn Host,
    store: Option<&mut dyn Store>,
) -> Result<(Linked, Work), Vec<Diagnostic>> {
    let mut assembly = Assembly::new(request, store);
    let tables =
        tailwater_expand::expand_staged(request.main_path, sources, host, request.options, &mut assembly);
    if let Some(assembled) = tables.transpose()?.and_then(|tables| assembly.finish(tables)) {
        return Ok(assembled);
    }
    *sources = Sources::new();
    let core = tailwater_expand::expand(request.main_path, sources, host, request.options)?;
    if request.verify {
        tailwater_core::verify(&core).unwrap_or_else(|fault| panic!("{fault}"));
    }
    let mut work = Work { is_whole: true, ..Work::default() };
    Ok((timed(&mut work.lowering, || Linked::whole(&core)), work))
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = std::time::Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
