//! Bounds the memory that Rust routines take outside the Scheme heap, and turns a refusal by the
//! system into a message, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout};

use crate::exit;
use crate::global::Global;
use crate::small_blocks::Recycling;

/// Allowed on top of the heap limit, so that a small limit leaves room for buffers and tables.
const ALLOWANCE_BYTES: usize = 256 << 20;

static AVAILABLE_BYTES: Global<isize> = Global::new(ALLOWANCE_BYTES as isize);

#[global_allocator]
static ALLOCATOR: Bounded = Bounded;

struct Bounded;

pub fn set_limit(heap_limit: usize) {
    AVAILABLE_BYTES.set(AVAILABLE_BYTES.get() + heap_limit as isize);
}

// SAFETY: Every request is passed on to another allocator unchanged.
unsafe impl GlobalAlloc for Bounded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        checked(layout.size() as isize, || unsafe { Recycling.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        checked(layout.size() as isize, || unsafe { Recycling.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        checked(size as isize - layout.size() as isize, || unsafe { Recycling.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        AVAILABLE_BYTES.set(AVAILABLE_BYTES.get() + layout.size() as isize);
        // SAFETY: The caller keeps the same contract.
        unsafe { Recycling.dealloc(block, layout) }
    }
}

#[inline(always)]
fn checked(added_bytes: isize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let block = if added_bytes <= AVAILABLE_BYTES.get() { allocate() } else { std::ptr::null_mut() };
    if block.is_null() {
        exhausted();
    }
    AVAILABLE_BYTES.set(AVAILABLE_BYTES.get() - added_bytes);
    block
}

#[cold]
fn exhausted() -> ! {
    static IS_EXITING: Global<bool> = Global::new(false);
    if IS_EXITING.get() {
        // SAFETY: Ending the process is always allowed.
        unsafe { libc::_exit(exit::ERROR_STATUS) }
    }
    IS_EXITING.set(true);
    // Flushing and reporting may allocate a little.
    set_limit(ALLOWANCE_BYTES);
    exit::fatal(format_args!(
        "heap exhausted: no memory is left for the runtime (TAILWATER_HEAP_LIMIT sets the limit)"
    ))
}
