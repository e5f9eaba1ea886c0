//! Passes that tidy what the others leave, and so run many times.

pub(crate) mod cold;
pub(crate) mod dead_code;
pub(crate) mod simplify;
pub(crate) mod threading;
