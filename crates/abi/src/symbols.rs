//! The linker symbols of generated data and of the runtime's assembly, and their contracts.
//!
//! Only [`COLLECT`] and [`SLOW`] collect. The C-convention functions are in [`crate::routines`].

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
