//! Passes that act on the types, ranges and constant values of variables.

pub(crate) mod binding_time;
pub(crate) mod constants;
pub(crate) mod initialized;
pub(crate) mod modular;
pub(crate) mod ranges;
pub(crate) mod soft_typing;
pub(crate) mod versions;
pub(crate) mod words;
