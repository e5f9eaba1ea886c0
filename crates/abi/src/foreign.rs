//! How generated code calls C.
//!
//! It puts the arguments that fit in C's registers there, writes the others after a [`Call`], leaves
//! that one's address in [`crate::memory::State::foreign_call`], and calls [`CALL`] or [`START`].

/// The arguments that go on the stack follow this, a word each.
#[repr(C)]
pub struct Call {
    pub function: u64,
    pub stack_words: u64,
}

/// Makes the call on the Scheme stack, and returns C's result. C must not call back.
pub const CALL: &str = "tw_call_foreign";
/// Makes the call on a stack of its own, and returns once C has either returned or called back.
pub const START: &str = "tw_start_foreign";
