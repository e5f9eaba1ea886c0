//! Lets unit tests use the heap without a compiled program.

use std::sync::{Mutex, Once, PoisonError};

use tailwater_abi::image::Program;
use tailwater_abi::memory::{DATA_START, YOUNG_START};

/// Runs `test` alone, with a heap that never collects.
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
        crate::heap::initialize();
    });
    test()
}

/// A program whose tables are all empty.
pub fn program() -> &'static Program {
    // SAFETY: Every field is an integer.
    static EMPTY: Program = unsafe { std::mem::zeroed() };
    &EMPTY
}
