//! The library that every compiled program is linked with.
//!
//! A program has one thread. Nothing here calls Scheme, and only `tw_collect` and `tw_slow` move
//! objects, so a [`value::Value`] stays good until the routine that holds it returns.

pub mod allocate;

pub mod equal;

pub mod assembly;

mod audit;

mod backtrace;

mod eval;

pub mod exit;

pub mod failure;

pub mod foreign;

pub mod global;

mod hash;

pub mod heap;

pub mod image;

pub mod numbers;

pub mod ports;

pub mod printer;

pub mod process;

#[cfg(not(test))]
mod malloc;

mod pages;

pub mod position;

mod repl;

mod routines;

pub mod settings;

mod signatures;

#[cfg(not(test))]
mod small_blocks;

pub mod stack;

#[cfg(not(test))]
mod start;

mod statistics;

pub mod symbols;

#[cfg(test)]
pub mod testing;

pub mod text;

pub mod uncaught;

pub mod value;
