//! Checks the heap after a collection, under `TAILWATER_GC_STRESS`.
//!
//! Every reachable pointer must lead to an object of its tag's kind in a space that is in use, and
//! every old slot that points into the young generation must be remembered. The same holds of the fields
//! of objects in frames, which [`super::frame_objects`] finds without trusting the root lists to name them.

use std::ops::Range;

use tailwater_abi::object::Kind;
use tailwater_abi::value::{CLOSURE_TAG, HEADER_TAG, PAIR_TAG, SYMBOL_BYTE, TAG_BITS, TAG_MASK, VECTOR_TAG};

use super::layout::{self, is_header, is_kind};
use super::roots::{self, Roots};
use super::spaces::Heap;
use super::{frame_objects, is_young, is_young_pointer, remembered};
use crate::exit::fatal;
use crate::stack::is_in_frame;

/// Neither a value nor a header of any kind, so a stale pointer to it is noticed.
const POISON: u64 = 0xDEAD_0000_0000_00F8 | HEADER_TAG;

/// Overwrites memory whose objects have all been moved or have died.
///
/// # Safety
/// Nothing may need what the range holds.
pub unsafe fn poison(range: Range<usize>) {
    // SAFETY: The caller gives up the contents.
    unsafe { std::slice::from_raw_parts_mut(range.start as *mut u64, range.len() / 8) }.fill(POISON);
}

pub fn verify(heap: &Heap, roots: Roots) {
    let mut verifier = Verifier { heap, pending: Vec::new() };
    // SAFETY: An object is read only once its address has been found to be in the heap.
    unsafe {
        if let Some(fault) = frame_objects::find_fault(roots) {
            fatal(format_args!("a bug in Tailwater has damaged the heap: {fault}"));
        }
        roots.variables().for_each(|slot| verifier.check_variable(slot));
        roots.frames().flat_map(|frame| frame.roots()).for_each(|slot| verifier.check_value(slot));
        layout::for_each_slot_in(roots::constants(), |slot| verifier.check_field(slot, false));
        while let Some(object) = verifier.pending.pop() {
            check_immediates(object as *mut u64);
            let is_continuation = is_kind(*(object as *const u64), Kind::Continuation);
            layout::for_each_slot_in(object..object + 8, |slot| verifier.check_field(slot, is_continuation));
        }
    }
    heap.marks.clear(heap.old.clone());
    heap.marks.clear(heap.survivors.clone());
    heap.large.objects.iter().for_each(|object| heap.marks.remove(object.start));
}

struct Verifier<'a> {
    heap: &'a Heap,
    pending: Vec<usize>,
}

impl Verifier<'_> {
    unsafe fn check_variable(&mut self, slot: *mut u64) {
        // SAFETY: The caller passes a readable slot.
        unsafe {
            if is_in_frame(*slot) {
                damaged(slot, "points into the stack");
            }
            self.check_value(slot);
        }
    }

    unsafe fn check_field(&mut self, slot: *mut u64, is_in_continuation: bool) {
        // SAFETY: The caller passes a slot of an object.
        unsafe {
            if is_young_pointer(*slot) && !is_young(slot as usize) && !remembered::contains(slot) {
                damaged(slot, "is not remembered");
            }
            // Only the frames that a continuation holds may point at objects in frames.
            if is_in_frame(*slot) && !is_in_continuation {
                damaged(slot, "points into the stack");
            }
            self.check_value(slot);
        }
    }

    unsafe fn check_value(&mut self, slot: *mut u64) {
        // SAFETY: The caller passes a readable slot.
        let value = unsafe { *slot };
        if is_header(value) {
            damaged(slot, "is not a value");
        }
        if value & 1 == 0 || is_in_frame(value) {
            return;
        }
        let (heap, address) = (self.heap, (value & !TAG_MASK) as usize);
        let is_constant = roots::constants().contains(&address);
        let is_in_use = is_constant
            || heap.survivors.contains(&address)
            || heap.old.contains(&address)
            || heap.large.objects.iter().any(|object| object.start == address);
        if !is_in_use {
            damaged(slot, "points outside the heap");
        }
        // SAFETY: The address is in the heap.
        if !starts_object(value & TAG_MASK, unsafe { *(address as *const u64) }) {
            damaged(slot, "points at an object of another kind");
        }
        if !is_constant && !heap.marks.contains(address) {
            heap.marks.insert(address, 1);
            self.pending.push(address);
        }
    }
}

/// The collector would miss a pointer or a symbol in a vector that it does not read.
unsafe fn check_immediates(object: *mut u64) {
    // SAFETY: The caller passes an object, whose header gives its length.
    unsafe {
        if is_kind(*object, Kind::ImmediateVector) {
            let mut slots = (1..layout::shape(*object).words).map(|index| object.add(index));
            let is_traced = |&slot: &*mut u64| *slot & 1 == 1 || *slot & 0xFF == SYMBOL_BYTE;
            slots.find(is_traced).inspect(|&slot| damaged(slot, "is in a vector of immediates"));
        }
    }
}

pub fn starts_object(tag: u64, first: u64) -> bool {
    let is_vector = Kind::VECTORS.into_iter().any(|kind| is_kind(first, kind));
    match tag {
        PAIR_TAG => !is_header(first),
        VECTOR_TAG => is_vector,
        CLOSURE_TAG => is_kind(first, Kind::Closure),
        _ => {
            is_header(first)
                && first as u8 >> TAG_BITS <= Kind::Values as u8
                && !is_vector
                && !is_kind(first, Kind::Closure)
        }
    }
}

fn damaged(slot: *mut u64, fault: &str) -> ! {
    // SAFETY: The slot has just been read.
    let value = unsafe { *slot };
    fatal(format_args!("a bug in Tailwater has damaged the heap: the word {value:#x} at {slot:p} {fault}"))
}
