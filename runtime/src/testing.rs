//! Lets unit tests use the heap without a compiled program.

use std::sync::{Mutex, Once, PoisonError};

use tailwater_abi::image::{Program, Table};
use tailwater_abi::memory::{DATA_START, YOUNG_START};

use crate::settings::Settings;

/// The test program's global variables, which are its only roots.
pub const GLOBALS: Table = Table { address: DATA_START + 1024, length: 64 };

/// Runs `test` alone, with a heap that collects only when told to.
pub fn with_heap<T>(test: impl FnOnce() -> T) -> T {
    static TURN: Mutex<()> = Mutex::new(());
    static START: Once = Once::new();
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    START.call_once(|| {
        let length = (DATA_START - YOUNG_START) as usize + 4096;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED_NOREPLACE;
        // SAFETY: The mapping replaces nothing.
        let address =
            unsafe { libc::mmap(YOUNG_START as _, length, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
        assert_eq!(address as u64, YOUNG_START);
        crate::heap::initialize(&Settings {
            heap_limit: 1 << 30,
            stack_limit: 0,
            stress: None,
            statistics: false,
        });
    });
    test()
}

/// A program that has nothing but [`GLOBALS`].
pub fn program() -> &'static Program {
    // SAFETY: Every field is an integer.
    static EMPTY: Program = Program { globals: GLOBALS, ..unsafe { std::mem::zeroed() } };
    &EMPTY
}
