//! One bit for each word that an object can occupy.

use std::ops::Range;

use tailwater_abi::memory::YOUNG_START;

/// The bytes of the heap that one word of a bitmap covers.
pub const BLOCK_BYTES: usize = 512;

/// Covers the fixed addresses, and the reservation that starts at `heap_start`. Word
/// `address / BLOCK_BYTES` of the first array or of the second holds the bit of `address`.
///
/// Every method takes addresses of objects, and may be given no others.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Bitmap {
    pub heap_start: usize,
    pub low_words: *mut u64,
    pub high_words: *mut u64,
}

impl Bitmap {
    pub const EMPTY: Self =
        Self { heap_start: 0, low_words: std::ptr::null_mut(), high_words: std::ptr::null_mut() };

    /// The memory needed for the fixed addresses up to `low_end` and a reservation of `heap_bytes`.
    pub fn bytes(low_end: usize, heap_bytes: usize) -> usize {
        ((low_end - YOUNG_START as usize) / BLOCK_BYTES + heap_bytes / BLOCK_BYTES + 4) * 8
    }

    /// `memory` is zeroed, and as long as [`Self::bytes`] says.
    pub fn new(memory: usize, low_end: usize, heap_start: usize) -> Self {
        let high = memory + Self::bytes(low_end, 0) - 16;
        Self {
            heap_start,
            low_words: (memory as *mut u64).wrapping_sub(YOUNG_START as usize / BLOCK_BYTES),
            high_words: (high as *mut u64).wrapping_sub(heap_start / BLOCK_BYTES),
        }
    }

    #[inline(always)]
    fn word(self, address: usize) -> &'static mut u64 {
        let words = if address < self.heap_start { self.low_words } else { self.high_words };
        // SAFETY: The arrays cover every object's address, and each reference is used at once.
        unsafe { &mut *words.wrapping_add(address / BLOCK_BYTES) }
    }

    #[inline(always)]
    fn bit(address: usize) -> usize {
        address / 8 % 64
    }

    #[inline(always)]
    pub fn contains(self, address: usize) -> bool {
        *self.word(address) >> Self::bit(address) & 1 != 0
    }

    #[inline(always)]
    pub fn remove(self, address: usize) {
        *self.word(address) &= !(1 << Self::bit(address));
    }

    /// Sets the bits of `words` words, at least one, from `address`.
    #[inline(always)]
    pub fn insert(self, mut address: usize, mut words: usize) {
        while Self::bit(address) + words > 64 {
            let here = 64 - Self::bit(address);
            *self.word(address) |= u64::MAX << Self::bit(address);
            (address, words) = (address + 8 * here, words - here);
        }
        *self.word(address) |= u64::MAX >> (64 - words) << Self::bit(address);
    }

    /// Clears every block that overlaps `range`.
    pub fn clear(self, range: Range<usize>) {
        let count = range.end.div_ceil(BLOCK_BYTES) - range.start / BLOCK_BYTES;
        // SAFETY: The blocks of one space are consecutive words of one array.
        unsafe { std::ptr::write_bytes::<u64>(self.word(range.start), 0, count) }
    }

    /// The bits of the block that starts at `address`, the first word's lowest.
    #[inline(always)]
    pub fn block(self, address: usize) -> u64 {
        *self.word(address)
    }

    /// The first address of `range` whose bit equals `wanted`, or else its end.
    #[inline(always)]
    pub fn find(self, range: Range<usize>, wanted: bool) -> usize {
        let mut address = range.start;
        while address < range.end {
            let bits =
                (if wanted { *self.word(address) } else { !*self.word(address) }) >> Self::bit(address);
            if bits != 0 {
                return range.end.min(address + 8 * bits.trailing_zeros() as usize);
            }
            address = (address / BLOCK_BYTES + 1) * BLOCK_BYTES;
        }
        range.end
    }

    /// The longest ranges within `range` whose bits are all set, in order.
    #[inline(always)]
    pub fn runs(self, mut range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let start = self.find(range.clone(), true);
            range.start = self.find(start..range.end, false);
            (start < range.end).then_some(start..range.start)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_found_across_blocks_and_end_with_the_range() {
        let (low_end, start) = (YOUNG_START as usize, 1 << 32);
        let mut memory = vec![0_u64; Bitmap::bytes(low_end, 4096) / 8];
        let bitmap = Bitmap::new(memory.as_mut_ptr() as usize, low_end, start);
        for (word, count) in [(0, 2), (63, 130), (193, 1), (256, 64), (500, 12)] {
            bitmap.insert(start + 8 * word, count);
        }
        let runs: Vec<_> = bitmap
            .runs(start..start + 4096)
            .map(|run| (run.start - start) / 8..(run.end - start) / 8)
            .collect();
        assert_eq!(runs, [0..2, 63..194, 256..320, 500..512]);
        assert_eq!(bitmap.block(start), 1 << 63 | 3);
    }
}
