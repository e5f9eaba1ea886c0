//! Where each part of the heap lies, and how full it is.

use std::ops::Range;

use tailwater_abi::memory::{ALLOCATION_LIMIT, DATA_START, YOUNG_END, YOUNG_START};

use super::bitmap::Bitmap;
use super::large::LargeObjects;
use super::policy::Policy;
use super::{LARGEST_SMALL_WORDS, allocation_pointer, remembered, roots, set_allocation_pointer};
use crate::exit::fatal;
use crate::global::Global;
use crate::pages::{self, HUGE_PAGE_BYTES};
use crate::settings::Settings;
use crate::statistics::{Bytes, STATISTICS};

pub const SURVIVOR_SPACE_BYTES: usize = 14 << 20;
/// Young objects below this address have survived a collection.
pub const NURSERY_FLOOR: usize = YOUNG_START as usize + 2 * SURVIVOR_SPACE_BYTES;
/// Far enough above the fixed addresses to leave the C library's heap room to grow, and below what
/// Valgrind keeps for itself.
const RESERVATION_HINT: usize = 1 << 33;

pub struct Heap {
    pub nursery_start: usize,
    /// The objects in the survivor space that is in use.
    pub survivors: Range<usize>,
    pub old: Range<usize>,
    /// The part of `old` that the last major collection found dead and left in place.
    pub dead_old_bytes: usize,
    /// The highest address that old objects have reached since pages were last released.
    pub old_touched_end: usize,
    pub large: LargeObjects,
    /// The end of the reservation that the old objects start.
    pub end: usize,
    /// All clear, except during a major collection or a verification.
    pub marks: Bitmap,
    pub external_bytes: usize,
    /// A major collection is due once [`Self::tenured_bytes`] reaches this.
    pub major_threshold: usize,
    pub is_collection_requested: bool,
    pub limit: usize,
    /// More of the reservation, for garbage while the live data is near the limit.
    pub overdraft_bytes: usize,
    /// What was allocated anywhere but in the present nursery, less any part of that which was skipped.
    pub allocated_bytes: usize,
    pub policy: Policy,
    /// Kept between minor collections, so that they do not call `malloc`.
    pub spare_lists: [Vec<*mut u64>; 2],
}

static HEAP: Global<Heap> = Global::new(Heap {
    nursery_start: 0,
    survivors: YOUNG_START as usize..YOUNG_START as usize,
    old: 0..0,
    dead_old_bytes: 0,
    old_touched_end: 0,
    large: LargeObjects::new(0),
    end: 0,
    marks: Bitmap::EMPTY,
    external_bytes: 0,
    major_threshold: 0,
    is_collection_requested: false,
    limit: 0,
    overdraft_bytes: 0,
    allocated_bytes: 0,
    policy: Policy::new(None),
    spare_lists: [Vec::new(), Vec::new()],
});

#[inline(always)]
pub(super) fn heap() -> &'static mut Heap {
    // SAFETY: Only the entry points of this module's parent call this, and none calls another.
    unsafe { HEAP.borrow() }
}

pub fn initialize(settings: &Settings) {
    let low_end = roots::constants().end.max(DATA_START as usize);
    // Garbage, gaps between large objects and a nursery's survivors all come on top of the limit.
    let space_bytes = |limit: usize, overdraft: usize| {
        (2 * limit + overdraft + 2 * HUGE_PAGE_BYTES).next_multiple_of(HUGE_PAGE_BYTES)
    };
    let with_bitmaps = |bytes: usize| HUGE_PAGE_BYTES + bytes + 2 * Bitmap::bytes(low_end, bytes);
    // The overdraft only saves time, so it is given up where address space is scarce.
    let (limit, overdraft) = (settings.heap_limit, settings.heap_limit / 8 * 3);
    let (start, limit, overdraft) = if crate::settings::address_space_limit() == usize::MAX
        && let Some(start) = pages::reserve(RESERVATION_HINT, with_bitmaps(space_bytes(limit, overdraft)))
    {
        (start, limit, overdraft)
    } else {
        let (start, limit) =
            pages::reserve_up_to(RESERVATION_HINT, limit, |limit| with_bitmaps(space_bytes(limit, 0)));
        (start, limit, 0)
    };
    let start = start.next_multiple_of(HUGE_PAGE_BYTES);
    assert!(start >= low_end, "the heap was mapped below the constants");
    let end = start + space_bytes(limit, overdraft);
    pages::prefer_huge_pages(start..end);
    pages::prefer_huge_pages(YOUNG_START as usize..YOUNG_END as usize);
    remembered::initialize(Bitmap::new(end, low_end, start));

    let heap = heap();
    heap.marks = Bitmap::new(end + Bitmap::bytes(low_end, end - start), low_end, start);
    heap.old = start..start;
    heap.old_touched_end = start;
    heap.large = LargeObjects::new(end);
    heap.end = end;
    heap.limit = limit;
    heap.overdraft_bytes = overdraft;
    heap.policy = Policy::new(settings.stress);
    heap.set_major_threshold(0, None);
    heap.start_nursery();
    // SAFETY: Nothing else holds the statistics.
    unsafe { STATISTICS.borrow() }.is_wanted = settings.statistics;
}

impl Heap {
    /// The memory that only a major collection frees.
    pub fn tenured_bytes(&self) -> usize {
        self.old.len() + self.large.bytes + self.external_bytes
    }

    /// The tenured bytes that are not known to be dead.
    pub fn live_bytes(&self) -> usize {
        self.tenured_bytes() - self.dead_old_bytes
    }

    /// Room for an object that is large, or that the nursery is too full for.
    #[cold]
    #[inline(never)]
    pub fn allocate_slowly(&mut self, words: usize) -> usize {
        let (is_large, bytes) = (words > LARGEST_SMALL_WORDS, words.saturating_mul(8));
        if !is_large || self.is_collection_requested || !self.policy.admit_large(bytes, self.live_bytes()) {
            return self.allocate_outside_nursery(words, is_large);
        }
        let address = allocation_pointer();
        if address + bytes <= YOUNG_END as usize {
            set_allocation_pointer(address + bytes);
            return address;
        }
        // The nursery's end is fixed, so it grows at its start. The request keeps that from happening twice.
        self.nursery_start -= bytes;
        self.request_collection();
        self.nursery_start
    }

    #[cold]
    #[inline(never)]
    pub fn allocate_outside_nursery(&mut self, words: usize, is_large: bool) -> usize {
        let bytes = words.saturating_mul(8);
        if bytes > self.limit {
            fatal(format_args!(
                "heap exhausted: an object of {} cannot fit in {} (TAILWATER_HEAP_LIMIT sets the limit)",
                Bytes(bytes),
                Bytes(self.limit)
            ));
        }
        self.allocated_bytes = self.allocated_bytes.wrapping_add(bytes);
        let address = if is_large {
            self.large.allocate(bytes, self.old.end).unwrap_or_else(|| self.exhausted())
        } else {
            self.require_old_room(bytes);
            self.old.end += bytes;
            self.old.end - bytes
        };
        self.request_collection_if_due();
        address
    }

    pub fn require_old_room(&self, bytes: usize) {
        if self.old.end + bytes > self.large.bottom {
            self.exhausted();
        }
    }

    pub fn request_collection_if_due(&mut self) {
        if self.tenured_bytes() >= self.major_threshold {
            self.request_collection();
        }
    }

    fn request_collection(&mut self) {
        self.is_collection_requested = true;
        self.skip_nursery_bytes(usize::MAX);
    }

    /// Brings the next collection nearer.
    pub fn skip_nursery_bytes(&mut self, bytes: usize) {
        let bytes = bytes.min((ALLOCATION_LIMIT as usize).saturating_sub(allocation_pointer()));
        self.allocated_bytes = self.allocated_bytes.wrapping_sub(bytes);
        set_allocation_pointer(allocation_pointer() + bytes);
    }

    #[cold]
    pub fn exhausted(&self) -> ! {
        fatal(format_args!(
            "heap exhausted: the program needs more than {} (TAILWATER_HEAP_LIMIT sets the limit)",
            Bytes(self.limit)
        ))
    }
}
