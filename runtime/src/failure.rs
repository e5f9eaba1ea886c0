//! How a routine run by `tw_slow` raises an error.

use crate::global::Global;
use crate::value::Value;

static PENDING: Global<(&str, Value)> = Global::new(("", Value::FALSE));

/// Returns [`Value::FAILED`], which the routine must return in turn. The program then sees an error
/// whose message is `WHO: reason` and whose one irritant is `culprit`.
#[cold]
pub fn fail(reason: &'static str, culprit: Value) -> Value {
    PENDING.set((reason, culprit));
    Value::FAILED
}

/// The arguments of the last [`fail`].
pub fn last_failure() -> (&'static str, Value) {
    PENDING.get()
}
