//! The system's allocator, with lists of freed small blocks in front of it.
//!
//! A collection frees the state of thousands of string ports at once. The C library's own cache holds
//! only a few blocks of each size, and its slower paths would cost more than all else that a port does.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

use crate::global::Global;

/// Small sizes are rounded up to a multiple of this, which is also their alignment.
const GRAIN: usize = 16;
const LARGEST: usize = 512;
/// The lists hold no more than this together, and further blocks go back to the system.
const MOST_KEPT_BYTES: usize = 8 << 20;

/// The first free block of each size. A free block starts with the address of the next.
static FREE: [Global<*mut u8>; LARGEST / GRAIN] = [const { Global::new(ptr::null_mut()) }; LARGEST / GRAIN];
static KEPT_BYTES: Global<usize> = Global::new(0);

pub struct Recycling;

/// The layout that the system is asked for, and the list for such blocks if they are small.
#[inline(always)]
fn class_of(layout: Layout) -> (Layout, Option<&'static Global<*mut u8>>) {
    match Layout::from_size_align(layout.size().next_multiple_of(GRAIN), GRAIN) {
        Ok(rounded) if layout.size() <= LARGEST && layout.align() <= GRAIN => {
            (rounded, Some(&FREE[rounded.size() / GRAIN - 1]))
        }
        _ => (layout, None),
    }
}

// SAFETY: Every block comes from the system's allocator and goes back to it with the layout that
// `class_of` gives, which fits the one asked for. A program has one thread, so the lists are not shared.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (layout, list) = class_of(layout);
        let Some(list) = list.filter(|list| !list.get().is_null()) else {
            // SAFETY: Rounding up keeps the size above zero.
            return unsafe { System.alloc(layout) };
        };
        let block = list.get();
        // SAFETY: `dealloc` wrote the link.
        list.set(unsafe { block.cast::<*mut u8>().read() });
        KEPT_BYTES.set(KEPT_BYTES.get() - layout.size());
        block
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: Rounding up keeps the size above zero.
        unsafe { System.alloc_zeroed(class_of(layout).0) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: The caller promises that the new size makes a layout with the old alignment.
        let new = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        if class_of(layout).1.is_none() && class_of(new).1.is_none() {
            // SAFETY: Neither layout is rounded, so the caller keeps the same contract.
            return unsafe { System.realloc(block, layout, size) };
        }
        // SAFETY: The blocks are distinct, and each has room for the lesser size.
        unsafe {
            let moved = self.alloc(new);
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let (layout, list) = class_of(layout);
        let Some(list) = list.filter(|_| KEPT_BYTES.get() < MOST_KEPT_BYTES) else {
            // SAFETY: The block was allocated with this layout.
            return unsafe { System.dealloc(block, layout) };
        };
        // SAFETY: The block is no longer in use, and is large and aligned enough for a pointer.
        unsafe { block.cast::<*mut u8>().write(list.get()) };
        list.set(block);
        KEPT_BYTES.set(KEPT_BYTES.get() + layout.size());
    }
}
