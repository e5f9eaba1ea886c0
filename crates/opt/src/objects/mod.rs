//! Passes that keep the fields of objects in variables.

pub(crate) mod boxes;
pub(crate) mod complex;
pub(crate) mod fills;
pub(crate) mod flatten;
pub(crate) mod results;
pub(crate) mod vectors;
