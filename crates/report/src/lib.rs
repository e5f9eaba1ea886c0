//! What the inspecting commands show. This crate formats results; it measures nothing and does no I/O.

mod comparison;

pub use comparison::{Build, Comparison};
