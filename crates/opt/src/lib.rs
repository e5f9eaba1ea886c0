//! Rewrites of CPS programs, a pass to a file. [`pipeline`] gives their order.

mod boxes;
mod census;
mod closures;
mod cold;
mod contify;
mod copying;
mod dead_code;
mod direct_calls;
mod entries;
mod hoist;
mod inline;
mod jumps;
pub mod pipeline;
mod positions;
mod ranges;
mod replicate;
mod representations;
mod results;
mod simplify;
mod slots;
mod soft_typing;
mod static_arguments;
mod switches;
mod tail_modulo_cons;
mod threading;
mod union_find;
