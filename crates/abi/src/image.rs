//! The tables that describe a compiled program to the runtime.

/// The read-only object named [`crate::symbols::PROGRAM`]. Every field is one word.
#[repr(C)]
pub struct Program {
    /// The address of the top level: a `tail`-convention function of no arguments.
    pub entry: u64,
    /// The address of the `tail`-convention function that takes a message string and one irritant
    /// and raises an error. It never returns.
    pub fault: u64,
    /// The address that [`CallSite::return_offset`] counts from.
    pub code: u64,
    /// The capacity of [`crate::memory::ARGUMENT_BUFFER`]: more than any procedure has named
    /// parameters, and more than any call in the text has operands.
    pub argument_capacity: u64,
    /// Words that hold values and are written with no barrier: roots of every collection.
    pub globals: Table,
    /// Words that hold heap objects end to end. They never move, are written through the barrier,
    /// and are roots of a full collection.
    pub constants: Table,
    /// Words that an instrumented build counts in; empty in any other.
    pub counters: Table,
    /// [`CallSite`]s by increasing offset, one for every call that generated code makes.
    pub call_sites: Table,
    /// `u32`s: runs of a count, then that many byte offsets from a frame's stack pointer.
    pub root_lists: Table,
    /// [`Position`]s.
    pub positions: Table,
    /// [`Text`]s: the names of the program's symbols, by index.
    pub symbols: Table,
    /// [`Text`]s: the names of record types, by index.
    pub record_names: Table,
    /// UTF-8 bytes that [`Text`]s refer to.
    pub text: Table,
}

/// An array's address and its number of elements.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Table {
    pub address: u64,
    pub length: u64,
}

/// A return address in generated code.
///
/// Every function keeps a frame pointer, which points at the caller's frame pointer with the return
/// address above it. The caller's stack pointer is the address above those two words.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CallSite {
    pub return_offset: u32,
    /// An index into [`Program::root_lists`]: the slots that hold values during this call. No
    /// register and no other slot holds a pointer that is used afterwards.
    pub roots: u32,
    /// An index into [`Program::positions`], or [`NO_POSITION`] inside the standard library.
    pub position: u32,
}

pub const NO_POSITION: u32 = u32::MAX;

/// A place in the user's source. Lines and columns count from 1.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Position {
    pub file: Text,
    pub line: u32,
    pub column: u32,
    /// The innermost named procedure whose text holds it, or empty.
    pub procedure: Text,
    /// The text of its line, or empty if that is very long.
    pub source_line: Text,
    /// The position of the inlined call that led here in the same frame, or [`NO_POSITION`].
    pub inlined_at: u32,
}

/// A range of [`Program::text`].
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Text {
    pub start: u32,
    pub length: u32,
}

/// The names of the first of [`Program::counters`], in order. The others count at places in the source.
pub const COUNTERS: [&str; 7] = [
    "type_checks",
    "bounds_checks",
    "overflow_checks",
    "closure_checks",
    "arity_checks",
    "indirect_calls",
    "closures_allocated",
];

/// What is counted at each place in the source, in the order of its counters.
#[derive(Clone, Copy)]
pub enum PlaceCounter {
    Checks,
    Allocations,
    Runs,
}

pub const PLACE_COUNTERS: usize = 3;

/// If this environment variable names a file, the program writes there as it exits: a line
/// `allocated_bytes N`, then a line `NAME N` for each counter that it has, where the name of one
/// for a place is its index among those.
pub const COUNTS_FILE_VARIABLE: &str = "TAILWATER_COUNTS_FILE";
