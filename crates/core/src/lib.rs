//! Core, the language that macros expand to.
//!
//! It is a crate of its own because `eval` links it into programs, without the later IRs.

pub mod layout;
pub mod listing;
mod literal;
mod print;
#[cfg(feature = "serde")]
mod stored_number;
mod tree;
mod verify;

pub use literal::{Literal, LiteralId, Literals};
pub use print::{list, print};
pub use tree::*;
pub use verify::{verify, verify_part};
