//! The passes from Core to an object file, in order.

use tailwater_abi::image::COUNTERS;
use tailwater_syntax::Sources;

use crate::{DumpRequest, Options, Timings};

pub enum Output {
    Compiled {
        object: Vec<u8>,
        /// The sites in the code, in the order of [`COUNTERS`].
        static_counts: [u64; COUNTERS.len()],
        code_bytes: u64,
    },
    Dump(String),
}

#[derive(Debug)]
pub enum PipelineError {
    /// The request cannot be met, as when `--function` names no procedure.
    Usage(String),
    /// A verifier or the back end rejected what this pass made.
    Internal { pass: String, message: String },
}

/// The names that `--disable` and `--after` accept.
pub fn pass_names() -> Vec<&'static str> {
    Vec::new()
}

/// Returns [`Output::Dump`] exactly when `dump` asks for one.
pub fn compile(
    _core: tailwater_core::Program,
    _sources: &Sources,
    _options: &Options,
    _timings: &mut Timings,
    _dump: Option<&DumpRequest>,
) -> Result<Output, PipelineError> {
    Err(PipelineError::Internal { pass: "pipeline".into(), message: "there is no back end".into() })
}
