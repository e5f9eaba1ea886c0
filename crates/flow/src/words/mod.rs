//! Finds the exact integers that a machine word can stand for, so that hashes, ciphers and random number
//! generators need no bignums.
//!
//! There are two reasons why one can. [`Widths`] finds the values that fit in 64 bits. [`demanded_bits`] finds
//! those of which only the low bits matter, since a mask follows.

mod demands;
mod widths;

pub use demands::{Demand, Demands, demanded_bits};
pub use widths::{Width, Widths};
