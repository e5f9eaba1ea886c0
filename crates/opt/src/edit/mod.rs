//! Ways to edit a body that several passes share.

pub(crate) mod copying;
pub(crate) mod fields;
pub(crate) mod guards;
pub(crate) mod loops;
pub(crate) mod proofs;
pub(crate) mod rebuilding;
pub(crate) mod retiring;
pub(crate) mod slots;
pub(crate) mod splicing;
