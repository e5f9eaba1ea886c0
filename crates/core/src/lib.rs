//! Core, the language that macros expand to.
//!
//! It is a crate of its own because `eval` links it into programs, without the later IRs.

mod literal;
mod tree;

pub use literal::{Literal, LiteralId, Literals};
pub use tree::*;
