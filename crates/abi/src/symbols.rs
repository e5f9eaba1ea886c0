//! The linker symbols that generated code uses, and their contracts.
//!
//! Only [`COLLECT`] and [`SLOW`] collect. Every other routine allocates without moving anything; once
//! the nursery is full it allocates elsewhere and leaves the allocation pointer at the limit.
//! Around a C-convention routine that allocates, generated code stores and reloads
//! [`crate::memory::State::allocation_pointer`], and then tests the limit.

/// The [`crate::image::Program`].
pub const PROGRAM: &str = "tw_program";
/// The start of [`crate::memory::DATA_SECTION`]. Nothing refers to it, so the linker must be told to keep it.
pub const DATA: &str = "tw_data";

// Assembly with Cranelift's `preserve_all` convention: only the allocation pointer changes.

/// `()`: collects, and leaves the allocation pointer below the limit.
pub const COLLECT: &str = "tw_collect";
/// `(a, b, routine, who)`: runs the C-convention `routine(a, b)` and leaves its value in
/// [`crate::memory::State::result`]; then collects if the limit is reached. If the routine returns
/// [`crate::value::FAILED`], calls [`crate::image::Program::fault`] with the routine's reason, after
/// the name of the symbol `who`, and its culprit.
pub const SLOW: &str = "tw_slow";
/// `(slot)`: records that this word of an object outside the young generation now points into it.
pub const REMEMBER: &str = "tw_remember";

// Assembly with Cranelift's `tail` convention.

/// `(code, ...)`: captures the continuation of this call and jumps to `code` with it as the first
/// argument and the other five integer arguments unchanged.
pub const CAPTURE: &str = "tw_capture";
/// `(continuation, value)`: returns `value` from the call that was captured.
pub const RESUME: &str = "tw_resume";

// C convention.

/// `(list) -> count`: spreads a list over the argument buffer, keeping aside what does not fit.
/// The count is a bare integer, negative if the list is improper or circular. Does not allocate.
pub const SPREAD: &str = "tw_spread";
/// `(count, skip) -> list`: a fresh list of the arguments in the buffer, and any that [`SPREAD`] kept
/// aside, less the first `skip`. Both are bare integers. Allocates.
pub const REST_LIST: &str = "tw_rest_list";
/// `(length, fill) -> vector`. Allocates.
pub const MAKE_VECTOR: &str = "tw_make_vector";
/// `(vector, start, end) -> vector`. Allocates.
pub const SUBVECTOR: &str = "tw_subvector";
/// `(to, at, from, start, end)`: copies a range that may overlap, with the write barrier.
pub const VECTOR_MOVE: &str = "tw_vector_move";
/// `(vector, fill, start, end)`, with the write barrier.
pub const VECTOR_FILL: &str = "tw_vector_fill";
/// `(vector) -> values`. Allocates.
pub const VECTOR_TO_VALUES: &str = "tw_vector_to_values";
/// `(values) -> vector`. Allocates.
pub const VALUES_TO_VECTOR: &str = "tw_values_to_vector";
/// `(a, b, c, m) -> fixnum`: `a * b + c` modulo `m`. All are fixnums, and `m` is positive.
pub const PRODUCT_MODULO: &str = "tw_product_modulo";
/// The same, with the sign of the dividend.
pub const PRODUCT_REMAINDER: &str = "tw_product_remainder";

// Routines for `SLOW`. The arithmetic ones take any two values, and fail on the wrong ones.

/// `(bits) -> flonum`, for a double that has no inline form.
pub const BOX_FLONUM: &str = "tw_box_flonum";
pub const ADD: &str = "tw_add";
pub const SUBTRACT: &str = "tw_subtract";
pub const MULTIPLY: &str = "tw_multiply";
pub const DIVIDE: &str = "tw_divide";
pub const QUOTIENT: &str = "tw_quotient";
pub const REMAINDER: &str = "tw_remainder";
pub const MODULO: &str = "tw_modulo";
/// This and the next three return a boolean.
pub const NUMBER_EQUAL: &str = "tw_number_equal";
pub const LESS: &str = "tw_less";
pub const LESS_OR_EQUAL: &str = "tw_less_or_equal";
/// Neither fails nor allocates.
pub const EQV: &str = "tw_eqv";
