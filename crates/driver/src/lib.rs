//! The commands: options, the list of passes, caching and linking.
//!
//! All of the compiler's file and process I/O is here.

#[cfg(test)]
mod audit_tests;
mod build;
mod cache;
mod compare;
mod compile;
mod error;
mod explore;
mod files;
mod front;
mod inspect;
mod link;
mod opt;
mod options;
pub mod pipeline;
mod progress;
mod repl;
mod run;
mod target;
#[cfg(test)]
mod text_tests;
mod timings;

pub use build::{BuildRequest, Product, build, dump};
pub use compare::{CompareRequest, compare};
pub use error::Error;
pub use explore::{ExploreRequest, explore};
pub use inspect::{CheckRequest, Checked, analysis_names, check, dump_analysis, explain};
pub use link::{CLibraries, Linkage};
pub use opt::opt;
pub use options::{Audit, DumpFormat, DumpRequest, FlowLimit, Input, Level, Options, Stage};
pub use repl::repl;
pub use run::run;
pub use tailwater_flow::Context;
pub use target::{HOST, parse_target};
pub use timings::{Timings, current_pass};
