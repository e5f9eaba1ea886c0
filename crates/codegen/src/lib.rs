//! Closure-converted CPS, with its representations chosen, to an object file through Cranelift.

#[cfg(test)]
mod assumptions;
mod conventions;
mod data;
mod debug;
mod foreign;
mod function;
mod image;
mod listing;
mod machine;
mod object;
mod positions;
mod procedures;
mod unit;

use std::path::PathBuf;

use tailwater_abi::image::COUNTERS;
use target_lexicon::Triple;

pub use listing::Listing;
pub use object::compile;
pub use unit::Unit;

pub struct Options {
    pub triple: Triple,
    /// Run Cranelift's verifier.
    pub verify: bool,
    /// Count the executions of [`COUNTERS`].
    pub instrument: bool,
    /// To add DWARF: the folder that the names of the sources are relative to.
    pub debug: Option<PathBuf>,
    /// If there is one, reports of errors name each source by its way from this folder.
    pub names_from: Option<PathBuf>,
}

pub struct Object {
    pub bytes: Vec<u8>,
    /// The sites in the code, in the order of [`COUNTERS`].
    pub static_counts: [u64; COUNTERS.len()],
    pub code_bytes: u64,
    /// The places at which an instrumented build counts, in the order of its counters.
    pub counted_spans: Vec<tailwater_syntax::Span>,
}

/// The entries of [`COUNTERS`], in order.
#[derive(Clone, Copy)]
enum Counter {
    TypeCheck,
    BoundsCheck,
    OverflowCheck,
    ClosureCheck,
    ArityCheck,
    IndirectCall,
    ClosureAllocated,
}
