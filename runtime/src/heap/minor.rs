//! The minor collection: copies the young objects that are still reachable.
//!
//! The copy is depth first, from a stack of slots. An object is made just after its parts, so taking
//! the nearer half of each pair first reads the nursery almost in order, backwards.
//!
//! A copied pair has its new address, with a header's tag, in its car. Any other copied object has
//! its new value in place of its header.

use std::hint::select_unpredictable;
use std::ops::Range;

use tailwater_abi::memory::YOUNG_START;
use tailwater_abi::value::{HEADER_TAG, PAIR_TAG, TAG_MASK};

use super::layout::{self, is_header, prefetch};
use super::roots::Roots;
use super::spaces::{Heap, NURSERY_FLOOR, SURVIVOR_SPACE_BYTES};
use super::{LARGEST_SMALL_WORDS, allocation_pointer, is_young, is_young_pointer, ports, remembered};
use crate::stack::frames::Frame;

/// How far on both sides of each object the copy asks for memory that it will probably want.
const LOOK_AROUND_BYTES: u64 = 1024;

/// What a minor collection did, in bytes. Large objects are counted apart from the rest.
pub struct Outcome {
    /// Copied to the survivor space.
    pub aged: usize,
    pub promoted: usize,
    /// The part of `promoted` that came from the other survivor space.
    pub promoted_survivors: usize,
    /// Roots and remembered slots.
    pub scanned: usize,
    pub large_aged: usize,
    pub large_promoted: usize,
}

/// Once `survivor_capacity` bytes of small objects are in the survivor space, the rest are promoted.
pub fn collect(heap: &mut Heap, roots: Roots, survivor_capacity: usize) -> Outcome {
    heap.require_old_room(allocation_pointer() - heap.nursery_start + heap.survivors.len());
    let first_space = YOUNG_START as usize;
    let space =
        if heap.survivors.start == first_space { first_space + SURVIVOR_SPACE_BYTES } else { first_space };
    let [pending, spare] = std::mem::take(&mut heap.spare_lists);
    let remembered_slots = remembered::take(spare);
    let mut copier = Copier {
        space: space..space + survivor_capacity,
        survivor_top: space,
        old_top: heap.old.end,
        overflow_bytes: 0,
        large_aged: 0,
        large_promoted: 0,
        pending,
    };

    // The stack goes first so that what the program is working on gets the survivor space. If the
    // newest cell of a stream were promoted, every later cell would be too, dead or not.
    // SAFETY: Roots and remembered slots hold values, and there is room for every young object.
    let scanned_slots = unsafe {
        let mut count = copier.copy_from_stack(roots) + remembered_slots.len();
        roots.variables().for_each(|slot| {
            copier.copy_from_root(slot);
            count += 1;
        });
        for (index, &slot) in remembered_slots.iter().enumerate() {
            if let Some(&[near, .., far]) = remembered_slots.get(index + 8..index + 16) {
                prefetch(*near);
                prefetch(far as u64);
            }
            if is_young_pointer(*slot) {
                copier.copy_reachable(slot, std::ptr::null_mut());
            }
        }
        count
    };
    // SAFETY: A port is an object with a header, and its old place has not been overwritten.
    ports::sweep_young(|port| {
        Some(unsafe { *((port & !TAG_MASK) as *const u64) }).filter(|&word| !is_header(word))
    });

    let promoted = copier.old_top - heap.old.end - copier.large_promoted;
    heap.survivors = space..copier.survivor_top;
    heap.old.end = copier.old_top;
    heap.spare_lists = [copier.pending, remembered_slots];
    Outcome {
        aged: heap.survivors.len() - copier.large_aged,
        promoted,
        promoted_survivors: promoted - copier.overflow_bytes,
        scanned: 8 * scanned_slots,
        large_aged: copier.large_aged,
        large_promoted: copier.large_promoted,
    }
}

struct Copier {
    space: Range<usize>,
    survivor_top: usize,
    old_top: usize,
    /// Promoted straight from the nursery.
    overflow_bytes: usize,
    large_aged: usize,
    large_promoted: usize,
    /// Slots of copies that still point at objects' old places.
    pending: Vec<*mut u64>,
}

impl Copier {
    /// Scans down to the first watermark, sets new ones, and returns how many slots it read.
    unsafe fn copy_from_stack(&mut self, roots: Roots) -> usize {
        let mut clean_frames: Vec<Frame> = Vec::new();
        let mut count = 0;
        // SAFETY: Root slots hold values, and a frame stays listed only if no older one is found young.
        unsafe {
            for frame in roots.frames().take_while(|frame| !frame.has_watermark) {
                // The first frame called the collector, and needs all its registers back.
                if count > 0 && frame.can_have_watermark() {
                    clean_frames.push(frame);
                }
                count += 2;
                for slot in frame.roots() {
                    self.copy_from_root(slot);
                    count += 1;
                    if is_young_pointer(*slot) {
                        clean_frames.clear();
                    }
                }
            }
            clean_frames.into_iter().for_each(|frame| frame.set_watermark());
        }
        count
    }

    #[inline(always)]
    unsafe fn copy_from_root(&mut self, slot: *mut u64) {
        // SAFETY: The caller passes a slot that holds a value.
        unsafe {
            if is_young_pointer(*slot) && !self.space.contains(&(*slot as usize)) {
                self.copy_reachable(slot, slot);
            }
        }
    }

    /// A new large object ages whenever it fits, and leaves the small ones their capacity. The one that
    /// the program has just made is always alive, which is no sign that it will last.
    #[inline(always)]
    fn ages_large(&mut self, from: *mut u64, bytes: usize, survivor_top: usize) -> bool {
        let end = self.space.start + SURVIVOR_SPACE_BYTES;
        let ages = from as usize >= NURSERY_FLOOR && survivor_top + bytes <= end;
        if ages {
            self.space.end = end.min(self.space.end + bytes);
            self.large_aged += bytes;
        } else {
            self.large_promoted += bytes;
        }
        ages
    }

    /// Copies the young object that `slot` points at and all that it reaches. Any slot but `root`
    /// that is left pointing from the old generation into the young is remembered.
    #[inline(never)]
    unsafe fn copy_reachable(&mut self, mut slot: *mut u64, root: *mut u64) {
        // These are locals so that they stay in registers across the stores below.
        let (mut survivor_top, mut old_top) = (self.survivor_top, self.old_top);
        let mut depth = 0;
        macro_rules! place {
            ($from:expr, $bytes:expr) => {{
                let is_new = $from as usize >= NURSERY_FLOOR;
                if is_new && survivor_top + $bytes <= self.space.end {
                    survivor_top += $bytes;
                    (survivor_top - $bytes) as *mut u64
                } else {
                    self.overflow_bytes += if is_new { $bytes } else { 0 };
                    old_top += $bytes;
                    (old_top - $bytes) as *mut u64
                }
            }};
        }
        // SAFETY: Every slot taken up points at a young object's old place, which holds either the
        // object or its new address. `pending` is used only within its capacity.
        unsafe {
            let update = |slot: *mut u64, value: u64| {
                *slot = value;
                if is_young(value as usize) && !is_young(slot as usize) && slot != root {
                    remembered::insert(slot);
                }
            };
            let mut value = *slot;
            loop {
                let from = (value & !TAG_MASK) as *mut u64;
                let first = *from;
                prefetch(value - LOOK_AROUND_BYTES);
                prefetch(value + LOOK_AROUND_BYTES);
                if value & TAG_MASK == PAIR_TAG {
                    if is_header(first) {
                        update(slot, first - HEADER_TAG + PAIR_TAG);
                    } else {
                        let second = *from.add(1);
                        let to = place!(from, 16);
                        (*to, *to.add(1)) = (first, second);
                        *from = to as u64 | HEADER_TAG;
                        update(slot, to as u64 | PAIR_TAG);
                        if is_young_pointer(first) && is_young_pointer(second) {
                            let is_car_nearer = first.abs_diff(value) < second.abs_diff(value);
                            push_slot(&mut self.pending, &mut depth, to.add(usize::from(is_car_nearer)));
                            prefetch(select_unpredictable(is_car_nearer, second, first));
                            slot = to.add(usize::from(!is_car_nearer));
                            value = select_unpredictable(is_car_nearer, first, second);
                            continue;
                        }
                        if is_young_pointer(first) {
                            (slot, value) = (to, first);
                            continue;
                        }
                        if is_young_pointer(second) {
                            (slot, value) = (to.add(1), second);
                            continue;
                        }
                    }
                } else if is_header(first) {
                    let shape = layout::shape(first);
                    let bytes = 8 * shape.words;
                    let to = if shape.words <= LARGEST_SMALL_WORDS {
                        place!(from, bytes)
                    } else if self.ages_large(from, bytes, survivor_top) {
                        survivor_top += bytes;
                        (survivor_top - bytes) as *mut u64
                    } else {
                        old_top += bytes;
                        (old_top - bytes) as *mut u64
                    };
                    copy_words(from, to, shape.words);
                    *from = to as u64 | value & TAG_MASK;
                    update(slot, *from);
                    layout::for_each_slot(to, first, shape, |field| {
                        if is_young_pointer(*field) {
                            prefetch(*field);
                            push_slot(&mut self.pending, &mut depth, field);
                        }
                    });
                } else {
                    update(slot, first);
                }
                if depth == 0 {
                    break;
                }
                depth -= 1;
                slot = *self.pending.as_ptr().add(depth);
                value = *slot;
            }
        }
        (self.survivor_top, self.old_top) = (survivor_top, old_top);
    }
}

/// Pushes on a stack whose length is kept apart from it, in a register.
#[inline(always)]
unsafe fn push_slot(stack: &mut Vec<*mut u64>, depth: &mut usize, slot: *mut u64) {
    // SAFETY: The first `depth` entries have been written, and the next is within the capacity.
    unsafe {
        if *depth == stack.capacity() {
            stack.set_len(*depth);
            stack.reserve(1);
        }
        *stack.as_mut_ptr().add(*depth) = slot;
    }
    *depth += 1;
}

/// Most objects are a few words long, and a call of `memcpy` would cost more than copying them.
#[inline(always)]
unsafe fn copy_words(from: *const u64, to: *mut u64, words: usize) {
    // SAFETY: Both objects have `words` words; the two halves of each case overlap or meet.
    unsafe {
        match words {
            1 => *to = *from,
            2..=4 => {
                std::ptr::copy_nonoverlapping(from, to, 2);
                std::ptr::copy_nonoverlapping(from.add(words - 2), to.add(words - 2), 2);
            }
            5..=8 => {
                std::ptr::copy_nonoverlapping(from, to, 4);
                std::ptr::copy_nonoverlapping(from.add(words - 4), to.add(words - 4), 4);
            }
            _ => std::ptr::copy_nonoverlapping(from, to, words),
        }
    }
}
