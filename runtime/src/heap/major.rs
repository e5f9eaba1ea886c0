//! The major collection: marks everything reachable, then slides the old objects together.
//!
//! It follows a minor collection, so the nursery is empty. Every word of a live object is marked, so
//! an object's new address is a count of the bits before it, and one pass both updates pointers and
//! moves objects (Kermany and Petrank, *The Compressor*). Objects keep their order, so long-lived
//! ones settle at the start and are not moved again. Survivors are marked but stay young.
//!
//! That pass costs about as much as marking, so it is left out when it would gain little room. The dead
//! objects then stay where they are. Their fields go stale, and nothing may read them again.

use std::hint::select_unpredictable;
use std::ops::Range;

use tailwater_abi::memory::YOUNG_END;
use tailwater_abi::object::Kind;
use tailwater_abi::value::{self, PAIR_TAG, PAYLOAD_SHIFT, SYMBOL_BYTE, TAG_MASK, VECTOR_TAG};

use super::bitmap::{BLOCK_BYTES, Bitmap};
use super::layout::{self, prefetch};
use super::roots::{self, Roots};
use super::spaces::Heap;
use super::{is_young_pointer, ports, remembered};
use crate::value::Value;
use crate::{image, symbols};

/// How far past each object, and along a vector, marking asks for memory that it will probably want.
const LOOK_AHEAD_BYTES: u64 = 512;
const LOOK_AHEAD_SLOTS: usize = 8;

/// Returns whether it compacted, which it does if more than `tolerated_bytes` of the old objects are dead.
pub fn collect(heap: &mut Heap, roots: Roots, tolerated_bytes: usize) -> bool {
    let marks = heap.marks;
    // SAFETY: Roots, constants and the objects that they reach hold values.
    unsafe { mark(heap, roots) };
    heap.external_bytes = symbols::sweep();
    heap.large.sweep(|address| {
        let is_live = marks.contains(address);
        marks.remove(address);
        is_live
    });
    let old = heap.old.clone();
    let live_words: u64 = old.clone().step_by(BLOCK_BYTES).map(|block| count_ones(marks.block(block))).sum();
    let dead_bytes = old.len() - 8 * live_words as usize;
    let is_compacting = dead_bytes > tolerated_bytes;
    let is_marked = |value: u64| marks.contains((value & !TAG_MASK) as usize);
    let remembered_slots = remembered::take(std::mem::take(&mut heap.spare_lists[1]));
    if is_compacting {
        let plan = Plan::new(marks, old.clone());
        ports::sweep_all(|port| is_marked(port).then(|| plan.relocate(port)));
        // SAFETY: The marks cover exactly the live objects.
        unsafe { compact(heap, roots, &plan) };
        (heap.old.end, heap.dead_old_bytes) = (plan.new_end, 0);
    } else {
        ports::sweep_all(|port| is_marked(port).then_some(port));
        remembered_slots
            .iter()
            .copied()
            .filter(|&slot| is_live_slot(heap, slot))
            .for_each(remembered::insert);
        heap.dead_old_bytes = dead_bytes;
    }
    heap.spare_lists[1] = remembered_slots;
    heap.old_touched_end = heap.old_touched_end.max(old.end);
    marks.clear(old);
    marks.clear(heap.survivors.clone());
    is_compacting
}

/// A slot of a dead object must be forgotten: a large one's room is used again, and an old one could
/// revive a young object that points at what has been freed.
fn is_live_slot(heap: &Heap, slot: *mut u64) -> bool {
    let address = slot as usize;
    if heap.old.contains(&address) {
        heap.marks.contains(address)
    } else {
        roots::constants().contains(&address) || heap.large.survived_sweep(address)
    }
}

unsafe fn mark(heap: &Heap, roots: Roots) {
    let mut marker = Marker {
        marks: heap.marks,
        tenured: heap.old.start..heap.end,
        large_bottom: heap.large.bottom,
        first_made_symbol: value::symbol(image::symbol_names().len() as u32),
        pending: Vec::new(),
    };
    // SAFETY: The caller vouches for the slots.
    unsafe {
        roots.for_each(|slot| marker.mark_from_root(*slot));
        layout::for_each_slot_in(roots::constants(), |slot| marker.mark_from_root(*slot));
    }
}

struct Marker {
    marks: Bitmap,
    /// The reservation for old and large objects.
    tenured: Range<usize>,
    large_bottom: usize,
    first_made_symbol: u64,
    /// Runs of slots that are still to be read. A long vector is one entry.
    pending: Vec<Range<*mut u64>>,
}

impl Marker {
    #[inline(always)]
    unsafe fn mark_from_root(&mut self, value: u64) {
        if self.needs_visit(value) {
            // SAFETY: The caller passes a value.
            unsafe { self.mark_reachable(value) }
        }
    }

    /// Whether `value` is an unmarked object. If it is a symbol, this marks it.
    #[inline(always)]
    fn needs_visit(&self, value: u64) -> bool {
        if value & 1 == 0 {
            if value & 0xFF == SYMBOL_BYTE && value >= self.first_made_symbol {
                symbols::mark((value >> PAYLOAD_SHIFT) as usize);
            }
            return false;
        }
        // Constants and objects in frames are never freed, and their fields are roots.
        let is_in_heap = value < YOUNG_END || self.tenured.contains(&(value as usize));
        is_in_heap && !self.marks.contains(value as usize)
    }

    #[inline(never)]
    unsafe fn mark_reachable(&mut self, mut value: u64) {
        let marks = self.marks;
        // SAFETY: `value` is always an unmarked object, and the runs are slots of marked ones.
        unsafe {
            'visit: loop {
                let object = (value & !TAG_MASK) as *mut u64;
                let mut slots = object..object;
                prefetch(value + LOOK_AHEAD_BYTES);
                if value & TAG_MASK == PAIR_TAG {
                    marks.insert(object as usize, 2);
                    // This is the order in which the minor collection laid the halves out.
                    let (car, cdr) = (*object, *object.add(1));
                    let is_car_nearer = car.abs_diff(value) < cdr.abs_diff(value);
                    let (nearer, further) = select_unpredictable(is_car_nearer, (car, cdr), (cdr, car));
                    if self.needs_visit(nearer) {
                        if self.needs_visit(further) {
                            let slot = object.add(usize::from(is_car_nearer));
                            self.pending.push(slot..slot.add(1));
                            prefetch(further);
                        }
                        value = nearer;
                        continue;
                    }
                    if self.needs_visit(further) {
                        value = further;
                        continue;
                    }
                } else {
                    let header = *object;
                    let shape = layout::shape(header);
                    marks.insert(
                        object as usize,
                        if object as usize >= self.large_bottom { 1 } else { shape.words },
                    );
                    if layout::is_kind(header, Kind::Continuation) {
                        layout::for_each_slot(object, header, shape, |slot| {
                            self.pending.push(slot..slot.add(1))
                        });
                    } else {
                        slots = object.add(shape.first_value)..object.add(shape.words);
                        for index in shape.first_value..shape.words.min(LOOK_AHEAD_SLOTS) {
                            prefetch(select_unpredictable(
                                *object.add(index) & 1 == 1,
                                *object.add(index),
                                value,
                            ));
                        }
                    }
                }
                loop {
                    while slots.start < slots.end {
                        value = *slots.start;
                        slots.start = slots.start.add(1);
                        if self.needs_visit(value) {
                            if slots.start.wrapping_add(LOOK_AHEAD_SLOTS) < slots.end {
                                prefetch(*slots.start.add(LOOK_AHEAD_SLOTS));
                            }
                            if slots.start < slots.end {
                                self.pending.push(slots);
                            }
                            continue 'visit;
                        }
                    }
                    let Some(next) = self.pending.pop() else { return };
                    slots = next;
                }
            }
        }
    }
}

/// Where the old objects will go.
struct Plan {
    /// The old objects from the first block that has a dead word.
    moving: Range<usize>,
    /// One for each block of `moving`, and never none.
    blocks: Vec<Block>,
    new_end: usize,
}

#[derive(Clone, Copy)]
struct Block {
    /// The new address of its first live word.
    destination: u64,
    /// A copy of its marks, so that a look-up touches one cache line.
    marks: u64,
}

impl Plan {
    fn new(marks: Bitmap, old: Range<usize>) -> Self {
        let moving = marks.find(old.clone(), false) / BLOCK_BYTES * BLOCK_BYTES..old.end;
        let mut new_end = moving.start;
        let blocks = (moving.start..moving.end + 1).step_by(BLOCK_BYTES).map(|address| {
            let block = Block { destination: new_end as u64, marks: marks.block(address) };
            new_end += 8 * count_ones(block.marks) as usize;
            block
        });
        Self { blocks: blocks.collect(), moving, new_end }
    }

    /// The new form of a live value. It has no branch, since what slots hold is hard to predict.
    #[inline(always)]
    fn relocate(&self, value: u64) -> u64 {
        // The rotation puts anything but a pointer out of range.
        let half_offset = value.wrapping_sub(self.moving.start as u64 + 1).rotate_right(1) as usize;
        let moves = half_offset < (self.moving.end - self.moving.start) / 2;
        // SAFETY: An offset within `moving` has a block, and there is always a first.
        let block = unsafe {
            self.blocks.get_unchecked(select_unpredictable(moves, half_offset, 0) / (BLOCK_BYTES / 2))
        };
        let words_before = count_ones(block.marks & !(u64::MAX << (value / 8 % 64)));
        select_unpredictable(moves, (block.destination + 8 * words_before) | value & TAG_MASK, value)
    }

    /// Updates old objects that are about to move down by `distance`, and remembers their young pointers.
    #[inline(always)]
    unsafe fn update_old_objects(&self, objects: Range<usize>, distance: usize) {
        // SAFETY: The caller passes whole live objects.
        unsafe {
            layout::for_each_slot_in(
                objects,
                #[inline(always)]
                |slot| {
                    *slot = self.relocate(*slot);
                    if is_young_pointer(*slot) {
                        remember(slot.byte_sub(distance));
                    }
                },
            );
        }
    }
}

#[cold]
#[inline(never)]
fn remember(slot: *mut u64) {
    remembered::insert(slot);
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn count_ones(mut bits: u64) -> u64 {
    // SAFETY: Generated code needs x86-64-v2, which has this instruction.
    unsafe { std::arch::asm!("popcnt {0}, {0}", inout(reg) bits, options(pure, nomem, nostack)) };
    bits
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn count_ones(bits: u64) -> u64 {
    bits.count_ones().into()
}

#[inline(never)]
unsafe fn compact(heap: &Heap, roots: Roots, plan: &Plan) {
    // SAFETY: Each run of marks is a run of whole live objects, and objects only move down, over
    // words that have been dealt with.
    unsafe {
        roots.for_each(|slot| *slot = plan.relocate(*slot));
        for run in heap.marks.runs(heap.survivors.clone()) {
            layout::for_each_slot_in(run, |slot| *slot = plan.relocate(*slot));
        }
        plan.update_old_objects(roots::constants(), 0);
        for object in &heap.large.objects {
            // Long vectors of numbers are common, and this is much quicker than updating them.
            let vector = Value::from_bits(object.start as u64 | VECTOR_TAG);
            if layout::is_kind(*vector.address(), Kind::Vector)
                && vector.as_vector().is_some_and(|elements| !any_pointer(elements))
            {
                continue;
            }
            // The range only has to start the object, which may be shorter than its room.
            plan.update_old_objects(object.start..object.start + 8, 0);
        }
        let mut top = heap.old.start;
        for run in heap.marks.runs(heap.old.clone()) {
            plan.update_old_objects(run.clone(), run.start - top);
            if run.start != top {
                std::ptr::copy(run.start as *const u8, top as *mut u8, run.len());
            }
            top += run.len();
        }
    }
}

fn any_pointer(values: &[Value]) -> bool {
    values.chunks(256).any(|chunk| chunk.iter().fold(0, |bits, value| bits | value.bits()) & 1 == 1)
}
