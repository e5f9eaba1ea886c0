//! The fixed part of the address space.
//!
//! Executables are not position independent. The linker puts sections at known addresses, so
//! the heap limit, the write barrier's test and the address of every constant are immediates.

/// A zero-filled section, defined by the runtime, that holds the young generation.
pub const YOUNG_SECTION: &str = ".tailwater.young";
pub const YOUNG_START: u64 = 0x1A00_0000;
/// A page of the file that leads into [`YOUNG_SECTION`], so that the two are one segment. Valgrind reads
/// no symbols from an executable that has a writable segment with nothing in the file.
pub const LEAD_IN_SECTION: &str = ".tailwater.lead-in";
pub const LEAD_IN_START: u64 = YOUNG_START - 4096;
/// A power of two. No other object lies below it, so `pointer < YOUNG_END` means young.
pub const YOUNG_END: u64 = 0x2000_0000;

/// Generated code allocates upwards from the pinned register (`r15`, `x21`). It first tests that the
/// register is below this limit, and calls [`crate::symbols::COLLECT`] if it is not.
pub const ALLOCATION_LIMIT: u64 = YOUNG_END - ALLOCATION_SLACK;
/// One passed test allows this many bytes to be allocated. The register never exceeds
/// [`YOUNG_END`].
pub const ALLOCATION_SLACK: u64 = 0x10_0000;

/// `value & YOUNG_POINTER_MASK == 1` exactly when `value` points into the young generation.
pub const YOUNG_POINTER_MASK: u64 = !(YOUNG_END - 1) | 1;

/// A writable section, defined by the compiler: [`State`], then the argument buffer, counters,
/// global variables and constants.
pub const DATA_SECTION: &str = ".tailwater.data";
pub const DATA_START: u64 = YOUNG_END;

/// Words that generated code and the runtime both use, at [`DATA_START`].
#[repr(C)]
pub struct State {
    /// The allocation pointer, while the runtime has it.
    pub allocation_pointer: u64,
    /// The result of [`crate::symbols::SLOW`].
    pub result: u64,
    /// The address of the [`crate::foreign::Call`] that is about to be made.
    pub foreign_call: u64,
    /// The runtime's own, for its assembly.
    pub scratch: [u64; 13],
}

/// Argument `i` of a generic call is word `i` here, unless it travels in a register. Direct calls
/// put here whatever does not fit in registers. The callee empties it before it can collect.
pub const ARGUMENT_BUFFER: u64 = DATA_START + size_of::<State>() as u64;

/// A generic call passes the closure, the count as a bare integer, and this many arguments in registers.
pub const GENERIC_REGISTER_ARGUMENTS: usize = 4;
/// No call passes more integer arguments than this, or more doubles than 8, so none uses the stack.
pub const REGISTER_ARGUMENTS: usize = 6;
/// A procedure returns at most this many integers and this many doubles, all in registers.
pub const REGISTER_RESULTS: usize = 4;
