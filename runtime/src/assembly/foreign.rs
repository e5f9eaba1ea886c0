//! The assembly for calls of C and from it. It has a section of its own, which most programs drop.

use std::mem::offset_of;

use tailwater_abi::foreign::Call;
use tailwater_abi::memory::{DATA_START, State};

use crate::foreign::callbacks::{self, Stacks};
use crate::foreign::{self, Errno};

/// How many integer arguments C passes in registers.
pub const INTEGER_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 6 } else { 8 };
pub const ENTRY_BYTES: usize = 32;
/// Where in an entry the address of `tw_callback_entry` lies.
const ENTRY_TARGET: usize = 16;

unsafe extern "C" {
    /// Pushes the registers that C preserves and leaves the stack pointer at `from`; then returns from
    /// whichever call left `to`, which may be one of `tw_start_foreign`.
    pub fn tw_switch_stacks(from: *mut usize, to: usize);
    fn tw_callback_entry();
    safe static tw_callback_template: [u8; ENTRY_TARGET];
}

/// Code that works at any address, and jumps to `tw_callback_entry` with that address in a scratch register.
pub fn entry_code() -> [u8; ENTRY_BYTES] {
    let mut code = [0; ENTRY_BYTES];
    code[..ENTRY_TARGET].copy_from_slice(&tw_callback_template);
    code[ENTRY_TARGET..][..8].copy_from_slice(&(tw_callback_entry as *const () as usize).to_le_bytes());
    code
}

macro_rules! assemble {
    ($file:literal) => {
        std::arch::global_asm!(
            include_str!($file),
            STATE = const DATA_START,
            STATE_CALL = const offset_of!(State, foreign_call),
            FUNCTION = const offset_of!(Call, function),
            STACK_WORDS = const offset_of!(Call, stack_words),
            CALL_BYTES = const size_of::<Call>(),
            ERRNO = sym foreign::ERRNO,
            LOCATION = const offset_of!(Errno, location),
            KEPT = const offset_of!(Errno, kept),
            STACKS = sym callbacks::STACKS,
            SCHEME_POINTER = const offset_of!(Stacks, scheme_pointer),
            C_POINTER = const offset_of!(Stacks, c_pointer),
            RESULTS = const offset_of!(Stacks, results),
            ENTRY_TARGET = const ENTRY_TARGET,
            suspend = sym callbacks::suspend,
        );
    };
}

#[cfg(target_arch = "x86_64")]
assemble!("foreign_x86_64.s");
#[cfg(target_arch = "aarch64")]
assemble!("foreign_aarch64.s");
