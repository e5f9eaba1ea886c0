//! The routines that must be written in assembly, once for each target.
//!
//! Both files follow the same plan, and take every offset from the Rust types. Cranelift's `tail`
//! convention saves the same registers as C's, less the pinned one; `preserve_all` saves all.

pub mod foreign;

use std::mem::offset_of;

use tailwater_abi::image::Program;
use tailwater_abi::memory::{self, State};
use tailwater_abi::object::Kind;
use tailwater_abi::value;

use crate::heap::remembered::{self, RememberedSet};
use crate::stack::continuation::{self, Captured, Continuation};
use crate::stack::frames;
use crate::value::Value;

/// How many words of callee-saved registers a continuation holds.
pub const SAVED_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 4 } else { 17 };

unsafe extern "C" {
    /// Runs the program's top level on the Scheme stack.
    pub fn tw_enter(entry: u64, stack_top: usize) -> !;
    /// Calls [`crate::position::nearest_position`].
    pub fn tw_source_position() -> Value;
    /// Calls [`crate::uncaught::report`].
    pub fn tw_report_uncaught(message: Value, irritants: Value, position: Value) -> !;
    fn tw_barrier();
    fn tw_watermark();
}

#[inline(always)]
pub fn barrier_address() -> usize {
    tw_barrier as *const () as usize
}

#[inline(always)]
pub fn watermark_address() -> usize {
    tw_watermark as *const () as usize
}

extern "C" fn finish() -> ! {
    crate::exit::exit(0)
}

extern "C" fn program() -> &'static Program {
    crate::image::program()
}

macro_rules! assemble {
    ($file:literal) => {
        std::arch::global_asm!(
            include_str!($file),
            STATE = const memory::DATA_START,
            STATE_POINTER = const offset_of!(State, allocation_pointer),
            STATE_RESULT = const offset_of!(State, result),
            ALLOCATION_LIMIT = const memory::ALLOCATION_LIMIT,
            QUICK_CAPTURE_LIMIT = const memory::YOUNG_END - 0x1_0000,
            QUICK_CAPTURE_BYTES = const continuation::QUICK_CAPTURE_BYTES,
            FAILED = const value::FAILED,
            OBJECT_TAG = const value::OBJECT_TAG,
            PROGRAM_FAULT = const offset_of!(Program, fault),
            FIXED_BYTES = const size_of::<Continuation>(),
            EMPTY_HEADER = const tailwater_abi::object::header(Kind::Continuation, size_of::<Continuation>() as u64 / 8 - 1),
            LENGTH_SHIFT = const tailwater_abi::object::LENGTH_SHIFT,
            NEXT = const offset_of!(Continuation, next),
            STACK_POINTER = const offset_of!(Continuation, stack_pointer),
            REGISTERS = const offset_of!(Continuation, registers),
            RECORD = const offset_of!(Continuation, record),
            CAPTURED = sym continuation::CAPTURED,
            BASE = const offset_of!(Captured, base),
            CONTINUATION = const offset_of!(Captured, continuation),
            WATERMARK_TABLE = sym frames::WATERMARK_TABLE,
            GRANULE_SHIFT = const frames::GRANULE_SHIFT,
            REMEMBERED = sym remembered::REMEMBERED,
            TOP = const offset_of!(RememberedSet, top),
            END = const offset_of!(RememberedSet, end),
            HEAP_START = const offset_of!(RememberedSet, members.heap_start),
            LOW_WORDS = const offset_of!(RememberedSet, members.low_words),
            HIGH_WORDS = const offset_of!(RememberedSet, members.high_words),
            grow_remembered_set = sym remembered::grow,
            collect = sym crate::routines::collect,
            collect_keeping_result = sym crate::routines::collect_keeping_result,
            describe_failure = sym crate::routines::describe_failure,
            capture_deep_stack = sym continuation::capture_deep_stack,
            nearest_position = sym crate::position::nearest_position,
            report_uncaught = sym crate::uncaught::report,
            program = sym program,
            finish = sym finish,
        );
    };
}

#[cfg(target_arch = "x86_64")]
assemble!("x86_64.s");
#[cfg(target_arch = "aarch64")]
assemble!("aarch64.s");

// The `R` flag keeps the sections although nothing refers to them by name.
#[cfg(not(test))]
std::arch::global_asm!(
    ".pushsection \".tailwater.lead-in\", \"awR\", %progbits",
    ".skip {lead_in_bytes}",
    ".popsection",
    ".pushsection .tailwater.young, \"awR\", %nobits",
    ".balign 4096",
    ".skip {bytes}",
    ".popsection",
    lead_in_bytes = const memory::YOUNG_START - memory::LEAD_IN_START,
    bytes = const memory::YOUNG_END - memory::YOUNG_START,
);
