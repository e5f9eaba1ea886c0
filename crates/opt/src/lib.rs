//! Rewrites of CPS programs, a pass to a file and a folder to a phase. [`pipeline`] gives their order.

mod audit;
mod calls;
mod cleanup;
mod closures;
mod edit;
mod lowering;
mod motion;
mod objects;
pub mod pipeline;
mod values;
