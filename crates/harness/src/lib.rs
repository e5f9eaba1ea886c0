//! Tests, benchmarks and fuzzes the compiler from outside, through its command line.
//!
//! This crate must not depend on the compiler's crates, so that it can judge any build of them.

pub mod browser;
pub mod chez;
pub mod files;
pub mod fuzz;
pub mod ir;
pub mod large;
pub mod passes;
pub mod process;
pub mod programs;
pub mod rivals;
pub mod terminal;
pub mod transcript;

/// A failure, as the text to show.
pub type Result<T> = std::result::Result<T, String>;

/// Ends one of this crate's programs.
pub fn finish(outcome: Result<()>) -> std::process::ExitCode {
    outcome.inspect_err(|failure| eprintln!("error: {failure}")).map_or(1, |()| 0).into()
}
