//! The typing rules of CPS.
//!
//! A variable is bound with the type that follows from its operation, or from what is passed to it. A
//! check, a branch's test and a proof ([`crate::Op::Known`]) each bind their operand again, under the same
//! name, with a narrower type or another [`crate::Fact`]. The new binding shadows the old in the code that
//! it dominates. Two rules must hold:
//!
//! - Each precondition of an operation, a test or a call follows from the bindings in scope.
//! - A variable's recorded type follows from its first binding and the proofs directly after that.
//!
//! So a pass that moves a use above its proof breaks the first, and one that moves a binding away from the
//! proof of its type breaks the second. The proofs themselves are the analyses' word, which `--audit` tests.

mod gaps;
mod scope;
mod walk;

pub use gaps::{Gap, Need, find_gaps};
pub use scope::{Mark, Scope};
pub use walk::{Point, Step, Walk, exit_preconditions, passed_parameters};
