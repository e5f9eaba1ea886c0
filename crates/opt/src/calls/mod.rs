//! Passes that remove calls or make them cheaper.

pub(crate) mod contify;
pub(crate) mod direct_calls;
pub(crate) mod dispatch;
pub(crate) mod early_exits;
pub(crate) mod entries;
pub(crate) mod initializers;
pub(crate) mod inline;
pub(crate) mod local_escapes;
pub(crate) mod static_arguments;
pub(crate) mod tail_modulo_cons;
pub(crate) mod unroll;
