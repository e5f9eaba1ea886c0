//! Passes that move work to where it runs less often, or drop work that is repeated or unused.

pub(crate) mod available;
pub(crate) mod busy;
pub(crate) mod counted_loops;
pub(crate) mod dead_calls;
pub(crate) mod dead_stores;
pub(crate) mod hoist;
pub(crate) mod test_order;
