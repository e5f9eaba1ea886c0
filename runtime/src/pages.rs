//! Asks the kernel for memory.

use std::ops::Range;

/// A multiple of the page size on every supported system.
pub const PAGE_BYTES: usize = 1 << 16;
pub const HUGE_PAGE_BYTES: usize = 1 << 21;

/// Zeroed memory that costs nothing until it is touched, at `hint` if that is free.
pub fn reserve(hint: usize, bytes: usize) -> Option<usize> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: Without `MAP_FIXED` the mapping replaces nothing.
    let address = unsafe { libc::mmap(hint as _, bytes, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
    (address != libc::MAP_FAILED).then_some(address as usize)
}

/// Reserves `size_for(n)` bytes for the largest `n`, halving from `wanted`, that the system allows.
/// Returns the address and `n`.
pub fn reserve_up_to(hint: usize, wanted: usize, size_for: impl Fn(usize) -> usize) -> (usize, usize) {
    std::iter::successors(Some(wanted), |&n| (n > HUGE_PAGE_BYTES).then_some(n / 2))
        .find_map(|n| Some((reserve(hint, size_for(n))?, n)))
        .unwrap_or_else(|| crate::exit::fatal(format_args!("there is too little memory to start")))
}

/// One fault then brings in 2 MB, which is many times cheaper by the byte. A refusal does no harm.
pub fn prefer_huge_pages(range: Range<usize>) {
    // SAFETY: This advice does not change what the memory holds.
    unsafe { advise(range, libc::MADV_HUGEPAGE) }
}

/// Gives the whole pages of `range` back to the system. They can be used again at any time.
///
/// # Safety
/// Nothing may need what the range holds.
pub unsafe fn release(range: Range<usize>) {
    // SAFETY: The caller gives up the contents.
    unsafe { advise(range, libc::MADV_DONTNEED) }
}

unsafe fn advise(range: Range<usize>, advice: i32) {
    let (start, end) = (range.start.next_multiple_of(PAGE_BYTES), range.end / PAGE_BYTES * PAGE_BYTES);
    if start < end {
        // SAFETY: Each caller justifies its advice.
        unsafe { libc::madvise(start as _, end - start, advice) };
    }
}
