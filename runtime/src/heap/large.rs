//! Objects too large to be worth moving. They fill the reservation from its end downwards.

use std::ops::Range;

use crate::pages;

/// Sizes are rounded up to this, which is a whole number of bitmap blocks.
const GRANULE_BYTES: usize = 4096;

pub struct LargeObjects {
    pub objects: Vec<Range<usize>>,
    /// The gaps between objects, the highest first.
    gaps: Vec<Range<usize>>,
    /// No object lies below this.
    pub bottom: usize,
    /// The lowest address that may have pages behind it.
    touched_bottom: usize,
    end: usize,
    pub bytes: usize,
}

impl LargeObjects {
    pub const fn new(end: usize) -> Self {
        Self { objects: Vec::new(), gaps: Vec::new(), bottom: end, touched_bottom: end, end, bytes: 0 }
    }

    /// Finds room at or above `floor`.
    pub fn allocate(&mut self, bytes: usize, floor: usize) -> Option<usize> {
        let bytes = bytes.next_multiple_of(GRANULE_BYTES);
        let start = if let Some(index) = self.gaps.iter().position(|gap| gap.len() >= bytes) {
            self.gaps[index].end -= bytes;
            let start = self.gaps[index].end;
            if self.gaps[index].is_empty() {
                self.gaps.remove(index);
            }
            start
        } else {
            self.bottom = self.bottom.checked_sub(bytes).filter(|&start| start >= floor)?;
            self.touched_bottom = self.touched_bottom.min(self.bottom);
            self.bottom
        };
        self.objects.push(start..start + bytes);
        self.bytes += bytes;
        Some(start)
    }

    /// Frees the objects whose addresses are not `is_live`.
    pub fn sweep(&mut self, mut is_live: impl FnMut(usize) -> bool) {
        self.objects.retain(|object| is_live(object.start));
        self.objects.sort_unstable_by_key(|object| std::cmp::Reverse(object.start));
        self.gaps.clear();
        (self.bottom, self.bytes) = (self.end, 0);
        for object in &self.objects {
            if object.end < self.bottom {
                self.gaps.push(object.end..self.bottom);
            }
            self.bottom = object.start;
            self.bytes += object.len();
        }
    }

    /// Whether `address` is inside an object. Nothing may have been allocated since the last sweep.
    pub fn survived_sweep(&self, address: usize) -> bool {
        let index = self.objects.partition_point(|object| object.start > address);
        self.objects.get(index).is_some_and(|object| object.contains(&address))
    }

    /// Returns free memory to the system, but for the `kept_bytes` that will be used first and
    /// anything below `floor`.
    pub fn release_free_memory(&mut self, mut kept_bytes: usize, floor: usize) {
        let below = self.touched_bottom.max(floor).min(self.bottom)..self.bottom;
        for gap in self.gaps.iter().chain([&below]) {
            let kept = kept_bytes.min(gap.len());
            kept_bytes -= kept;
            // SAFETY: No object lies in a gap.
            unsafe { pages::release(gap.start..gap.end - kept) };
            self.touched_bottom = gap.end - kept;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_dead_objects_make_one_gap_that_is_used_again() {
        let mut space = LargeObjects::new(10 * GRANULE_BYTES);
        let starts = [2, 2, 2, 2].map(|granules| space.allocate(granules * GRANULE_BYTES, 0).unwrap());
        assert_eq!(space.allocate(4 * GRANULE_BYTES, 0), None);
        space.sweep(|start| start == starts[0] || start == starts[3]);
        assert_eq!(space.bytes, 4 * GRANULE_BYTES);
        assert_eq!(space.allocate(4 * GRANULE_BYTES, 0), Some(starts[2]));
    }
}
