//! Decides which collections run, and how large the spaces are afterwards.

use tailwater_abi::memory::ALLOCATION_LIMIT;

use super::minor::{self, Outcome};
use super::roots::{self, Roots};
use super::spaces::{Heap, NURSERY_FLOOR, SURVIVOR_SPACE_BYTES, heap};
use super::{allocation_pointer, frame_objects, major, set_allocation_pointer, verify};
use crate::stack::continuation::CAPTURED;
use crate::stack::frames::FrameRecord;
use crate::statistics::STATISTICS;
use crate::{audit, pages};

/// Half of a common second-level cache.
const SMALLEST_NURSERY_BYTES: usize = 512 << 10;
/// Fits a common third-level cache. A larger nursery only helps data that dies soon after it is
/// copied, so it must be earned: a byte for every [`WASTE_PER_NURSERY_BYTE`] that did.
const CACHED_NURSERY_BYTES: usize = 8 << 20;
const WASTE_PER_NURSERY_BYTE: usize = 2;
const LARGEST_NURSERY_BYTES: usize = 32 << 20;
/// The nursery doubles when a collection works on more than this fraction of it...
const GROWTH_DIVISOR: usize = 32;
/// ...and halves when several in a row work on less than this one.
const SHRINKING_DIVISOR: usize = 256;
const QUIET_COLLECTIONS_BEFORE_SHRINKING: u32 = 8;
/// While ageing is not worth its copy, this much still ages: what the program is working on.
const ALWAYS_AGED_BYTES: usize = 128 << 10;
const SHORTEST_PAUSE_IN_AGEING: u32 = 4;
const LONGEST_PAUSE_IN_AGEING: u32 = 16;
/// Two large objects of this size fit in a survivor space.
const LARGEST_YOUNG_BYTES: usize = 6 << 20;
/// A large object starts young only beside this many times its size of tenured data. With less, major
/// collections cost less than the copying would.
const TENURED_BYTES_PER_YOUNG_BYTE: usize = 32;
/// The nursery then holds this many such objects, since each collection copies the one that is in use.
const LARGE_OBJECTS_PER_NURSERY: usize = 16;
/// For each byte of a large object that is promoted, this many are allocated where they need no copy.
const PRETENURED_BYTES_PER_PROMOTED_BYTE: usize = 8;
const _: () =
    assert!(NURSERY_FLOOR + LARGEST_YOUNG_BYTES + LARGEST_NURSERY_BYTES <= ALLOCATION_LIMIT as usize);
/// The old generation may always grow by this much between major collections.
const SMALLEST_HEADROOM_BYTES: usize = 12 << 20;
/// Dead objects stay in place while they are at most this fraction of the old ones...
const DEAD_OLD_DIVISOR: usize = 16;
/// ...and this fraction of the limit. Either way they take no more than a quarter of the headroom.
const DEAD_LIMIT_DIVISOR: usize = 32;
/// Under stress, a heap of `n` times this many bytes is verified at every `n`th collection.
const STRESS_BYTES_PER_COLLECTION: usize = 512;

pub struct Policy {
    nursery_bytes: usize,
    quiet_collections: u32,
    /// All that has died after being copied.
    wasted_bytes: usize,
    /// How many more collections promote straight from the nursery, because most of what last aged
    /// was then promoted anyway; and how many will the next time that happens.
    collections_without_ageing: u32,
    next_pause_in_ageing: u32,
    /// The large objects' part of the survivor space.
    large_survivor_bytes: usize,
    /// The largest object that has started young since the last collection.
    largest_young_bytes: usize,
    /// How many more bytes of large objects skip the nursery, because earlier ones were promoted.
    bytes_to_pretenure: usize,
    /// What the last major collection found alive.
    live_bytes: usize,
    stress: Option<usize>,
    collections_since_verification: usize,
    /// In an audited program, the bytes allocated since the objects in frames were last checked.
    bytes_since_frame_check: Option<usize>,
}

impl Policy {
    pub const fn new(stress: Option<usize>) -> Self {
        Self {
            nursery_bytes: SMALLEST_NURSERY_BYTES,
            quiet_collections: 0,
            wasted_bytes: 0,
            collections_without_ageing: 0,
            next_pause_in_ageing: SHORTEST_PAUSE_IN_AGEING,
            large_survivor_bytes: 0,
            largest_young_bytes: 0,
            bytes_to_pretenure: 0,
            live_bytes: 0,
            stress,
            collections_since_verification: 0,
            bytes_since_frame_check: None,
        }
    }

    /// Decides whether a large object starts in the nursery, where a minor collection can free it.
    pub fn admit_large(&mut self, bytes: usize, tenured_bytes: usize) -> bool {
        if bytes > LARGEST_YOUNG_BYTES.min(tenured_bytes / TENURED_BYTES_PER_YOUNG_BYTE) {
            return false;
        }
        if self.bytes_to_pretenure > 0 {
            self.bytes_to_pretenure = self.bytes_to_pretenure.saturating_sub(bytes);
            return false;
        }
        self.largest_young_bytes = self.largest_young_bytes.max(bytes);
        true
    }

    fn learn_from(&mut self, outcome: &Outcome, earlier_survivor_bytes: usize) {
        let earlier_survivor_bytes = earlier_survivor_bytes - self.large_survivor_bytes;
        self.large_survivor_bytes = outcome.large_aged;
        self.bytes_to_pretenure += PRETENURED_BYTES_PER_PROMOTED_BYTE * outcome.large_promoted;
        self.collections_without_ageing = self.collections_without_ageing.saturating_sub(1);
        if earlier_survivor_bytes > ALWAYS_AGED_BYTES {
            if outcome.promoted_survivors > earlier_survivor_bytes / 2 {
                self.collections_without_ageing = self.next_pause_in_ageing;
                self.next_pause_in_ageing = (2 * self.next_pause_in_ageing).min(LONGEST_PAUSE_IN_AGEING);
            } else {
                (self.collections_without_ageing, self.next_pause_in_ageing) = (0, SHORTEST_PAUSE_IN_AGEING);
            }
        }
        if outcome.aged > ALWAYS_AGED_BYTES && self.next_pause_in_ageing > SHORTEST_PAUSE_IN_AGEING {
            // That was a trial, and the next collection will show whether it was worth it.
            self.collections_without_ageing = self.collections_without_ageing.max(1);
        }
        self.wasted_bytes += earlier_survivor_bytes - outcome.promoted_survivors;
        let work = outcome.aged + outcome.promoted + outcome.scanned;
        let is_quiet = work < self.nursery_bytes / SHRINKING_DIVISOR;
        self.quiet_collections = if is_quiet { self.quiet_collections + 1 } else { 0 };
        if work > self.nursery_bytes / GROWTH_DIVISOR {
            let earned = (self.wasted_bytes / WASTE_PER_NURSERY_BYTE)
                .clamp(CACHED_NURSERY_BYTES, LARGEST_NURSERY_BYTES);
            self.nursery_bytes =
                (2 * self.nursery_bytes).min(earned.next_multiple_of(SMALLEST_NURSERY_BYTES));
        } else if self.quiet_collections == QUIET_COLLECTIONS_BEFORE_SHRINKING {
            self.nursery_bytes = (self.nursery_bytes / 2).next_multiple_of(SMALLEST_NURSERY_BYTES);
            self.quiet_collections = 0;
        }
    }
}

/// Has collections check the objects in frames first, and fail the audit if one is at fault.
pub fn watch_frame_objects() {
    heap().policy.bytes_since_frame_check = Some(0);
}

/// Collects, and leaves the allocation pointer at the start of an empty nursery.
///
/// # Safety
/// `innermost` must be the record of a call from generated code, at which every live value is in a
/// root slot or in `result`.
pub unsafe fn collect(innermost: *mut FrameRecord, result: Option<*mut u64>) {
    // SAFETY: The caller vouches for the roots, and nothing else holds the statistics.
    let (roots, statistics) = unsafe { (Roots::new(innermost, result), STATISTICS.borrow()) };
    let heap = heap();
    let stack_bytes = CAPTURED.get().base - innermost as usize;
    let vacated = [heap.nursery_start..allocation_pointer(), heap.survivors.clone()];
    heap.allocated_bytes = heap.allocated_bytes.wrapping_add(vacated[0].len());
    if let Some(bytes) = &mut heap.policy.bytes_since_frame_check {
        *bytes += vacated[0].len();
        // A deep stack is checked less often, so that the cost stays in proportion to the allocation.
        if *bytes >= stack_bytes {
            *bytes = 0;
            frame_objects::find_fault(roots).inspect(|fault| audit::fail(fault));
        }
    }

    let start = statistics.clock();
    let capacity =
        if heap.policy.collections_without_ageing > 0 { ALWAYS_AGED_BYTES } else { SURVIVOR_SPACE_BYTES };
    let outcome = minor::collect(heap, roots, capacity);
    heap.policy.learn_from(&outcome, vacated[1].len());
    let pause = statistics.clock() - start;
    statistics.minor.add(pause);
    statistics.copied_bytes += outcome.aged + outcome.promoted + outcome.large_aged + outcome.large_promoted;
    statistics.promoted_bytes += outcome.promoted + outcome.large_promoted;
    statistics.largest_nursery_bytes = statistics.largest_nursery_bytes.max(vacated[0].len());

    let is_verifying = heap.policy.stress.is_some() && heap.is_verification_due(stack_bytes);
    if heap.policy.stress.is_some() {
        // SAFETY: Every live object has left these ranges.
        vacated.into_iter().for_each(|range| unsafe { verify::poison(range) });
    }
    if is_verifying {
        verify::verify(heap, roots);
    }
    if is_verifying || heap.tenured_bytes() >= heap.major_threshold {
        let start = statistics.clock();
        let (old_bytes, bytes_before) = (heap.old.len() - heap.dead_old_bytes, heap.live_bytes());
        // Moving objects exposes missing roots, so stress never leaves the dead in place twice running.
        let tolerated_bytes = if is_verifying && heap.dead_old_bytes > 0 {
            0
        } else {
            (heap.old.len() / DEAD_OLD_DIVISOR).min(heap.limit / DEAD_LIMIT_DIVISOR)
        };
        let has_compacted = major::collect(heap, roots, tolerated_bytes);
        heap.policy.wasted_bytes += old_bytes - (heap.old.len() - heap.dead_old_bytes);
        if heap.live_bytes() > heap.limit {
            heap.exhausted();
        }
        heap.set_major_threshold(stack_bytes, Some(bytes_before));
        heap.release_spare_memory();
        let pause = statistics.clock() - start;
        statistics.major.add(pause);
        statistics.compactions += u64::from(has_compacted);
        statistics.most_live_bytes = statistics.most_live_bytes.max(heap.live_bytes());
        if is_verifying {
            verify::verify(heap, roots);
        }
    }
    heap.is_collection_requested = false;
    heap.start_nursery();
}

impl Heap {
    pub(super) fn start_nursery(&mut self) {
        let for_large_objects =
            LARGE_OBJECTS_PER_NURSERY * std::mem::take(&mut self.policy.largest_young_bytes);
        let bytes = match self.policy.stress {
            // The last of that many pairs passes the limit.
            Some(period) => period.saturating_mul(16) - 8,
            None => self.policy.nursery_bytes.max(for_large_objects),
        };
        self.nursery_start =
            ALLOCATION_LIMIT as usize - bytes.min(LARGEST_NURSERY_BYTES).min(self.limit / 64 * 8);
        set_allocation_pointer(self.nursery_start);
    }

    /// Lets the heap grow in proportion to what a major collection must read, so that their total
    /// cost is proportional to what the program allocates. While collections free little, it grows faster.
    ///
    /// Near the limit, live data that is growing is measured again soon, so that it cannot pass the limit by
    /// much. Live data that is steady keeps headroom of half its size, which the overdraft makes room for.
    ///
    /// `bytes_before` is what might have been alive before the major collection, if there has been one.
    pub(super) fn set_major_threshold(&mut self, stack_bytes: usize, bytes_before: Option<usize>) {
        let live = self.live_bytes();
        let earlier = std::mem::replace(&mut self.policy.live_bytes, live);
        let is_growing = bytes_before.is_none_or(|before| live > before / 4 * 3);
        let is_steady = bytes_before
            .is_some_and(|before| live.saturating_sub(earlier) <= before.saturating_sub(earlier) / 4);
        let headroom = (live + stack_bytes).max(SMALLEST_HEADROOM_BYTES) * if is_growing { 2 } else { 1 };
        let mut allowed = (self.limit - live).max(self.limit / 8);
        if is_steady {
            // Gaps between large objects may have taken the room.
            let room = self.large.bottom - self.old.end;
            allowed = allowed.max((live / 2).min(allowed + self.overdraft_bytes).min(room / 2));
        }
        self.major_threshold = live + headroom.min(allowed);
    }

    /// Keeps the pages that will be filled before the next major collection: a fault costs far more
    /// than the allocation that causes it.
    fn release_spare_memory(&mut self) {
        let kept_bytes = self.major_threshold - self.tenured_bytes() + self.policy.nursery_bytes;
        let kept_end = (self.old.end + kept_bytes).next_multiple_of(pages::HUGE_PAGE_BYTES);
        // SAFETY: No object lies between the old objects and the large ones.
        unsafe { pages::release(kept_end..self.old_touched_end.min(self.large.bottom)) };
        self.old_touched_end = self.old_touched_end.min(kept_end);
        // Gaps are often too small to use, so more are kept.
        self.large.release_free_memory(2 * kept_bytes, self.old.end);
    }

    fn is_verification_due(&mut self, stack_bytes: usize) -> bool {
        let bytes = self.tenured_bytes() + self.survivors.len() + roots::constants().len() + stack_bytes;
        let count = &mut self.policy.collections_since_verification;
        *count = if *count * STRESS_BYTES_PER_COLLECTION >= bytes { 0 } else { *count + 1 };
        *count == 0
    }
}
