//! Rewrites of CPS programs, a pass to a file. [`pipeline`] gives their order.

mod census;
mod closures;
mod dead_code;
mod jumps;
pub mod pipeline;
mod positions;
mod representations;
mod union_find;
