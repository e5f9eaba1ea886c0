//! Analyses of ANF and CPS programs.

mod effects;
mod intervals;
mod monotone;

pub use effects::{Effects, place_written};
pub use intervals::{RangeFinding, analyse_ranges};
