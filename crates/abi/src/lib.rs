//! What generated code and the runtime must agree on, said once.

#![no_std]

pub mod audit;
pub mod foreign;
pub mod image;
pub mod memory;
pub mod object;
pub mod port;
pub mod routines;
pub mod symbols;
pub mod value;
