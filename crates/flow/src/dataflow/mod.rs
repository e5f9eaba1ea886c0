//! The classical data-flow analyses (Nielson, Nielson and Hankin, 2.1 and 2.3.3; Kamin's list).
//!
//! A variable of CPS is bound once, so most of them speak of what can still be assigned: globals, and
//! the fields of objects. All need closure-converted CPS, but for reaching definitions.

mod available;
mod busy;
mod constants;
mod expressions;
mod initialized;
mod invariants;
mod live;
mod reaching;

pub use available::{Redundancy, find_redundancies};
pub use busy::{Busy, find_very_busy};
pub use constants::{Constants, propagate_constants};
pub use initialized::{Initialized, find_initialized};
pub use invariants::{Invariants, find_invariants};
pub use live::find_dead_stores;
pub use reaching::{Access, Reaching, find_reaching};

use tailwater_ir::cps::Cont;

/// A statement, by its continuation and its position there. The exit comes after the last statement.
pub type Point = (Cont, usize);
