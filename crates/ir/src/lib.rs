//! ANF and CPS, their conversions, and the table of primitives.
//!
//! The two forms differ only in the bodies of their functions. They share variables, atoms and
//! operations, so a fact about a variable of one is a fact about the same variable of the other.

pub mod anf;
mod atom;
mod components;
mod convert;
pub mod cps;
pub mod fold;
mod foreign;
mod fragment;
mod hazards;
pub mod link;
mod lower;
mod op;
mod parse;
mod primitives;
mod print;
mod program;
mod record_set;
pub mod routine;
pub mod stored;
mod types;
pub mod typing;
mod verify;

pub use atom::{Atom, Atoms};
pub use components::strongly_connected_components;
pub use convert::convert_to_cps;
pub use foreign::{CallOutcome, Foreign, ForeignSymbol, MachineType};
pub use fragment::{Fragment, Hole, Item, ItemKind};
pub use lower::{lower, lower_fragment, lower_primitive};
pub use op::*;
pub use print::{Annotations, PrintOptions, constant_text, type_parts};
pub use program::*;
pub use routine::{RoutineData, RoutineId};
pub use tailwater_core::listing;
pub use types::Type;
pub use verify::Stage;

/// Runs `work` with room on the stack, for recursion that follows the nesting of the input.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, work)
}
