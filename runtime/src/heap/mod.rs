//! The heap: allocation outside generated code, the write barrier, and the collector.
//!
//! ```text
//! fixed addresses:  | survivors | survivors | ...   nursery | slack | constants |
//! one reservation:  | old objects ->      ...     <- large objects |
//! ```
//! A minor collection copies what lives in the nursery to a survivor space, and what lives in the
//! other survivor space to the old objects. A major one marks everything and slides the old objects
//! together, so it needs no second copy of the heap. Constants never move, and nor does what is
//! allocated among the large objects. A large object that will probably die soon starts in the nursery
//! instead, and then moves like any other.

mod bitmap;
mod frame_objects;
mod large;
mod layout;
mod major;
mod minor;
mod policy;
mod ports;
pub mod remembered;
mod roots;
mod spaces;
#[cfg(test)]
mod tests;
mod verify;

use tailwater_abi::memory::{DATA_START, State, YOUNG_END, YOUNG_POINTER_MASK};

pub use policy::{collect, watch_frame_objects};
pub use ports::{for_each_port, register_port};
use spaces::heap;
pub use spaces::initialize;

pub const STATE: *mut State = DATA_START as _;

/// An object of more words than this is large.
const LARGEST_SMALL_WORDS: usize = 32 << 10;

/// Room for an object, which the caller fills before the next collection.
#[inline(always)]
pub fn allocate(words: usize) -> *mut u64 {
    let address = allocation_pointer();
    if words <= LARGEST_SMALL_WORDS && address + 8 * words <= YOUNG_END as usize {
        set_allocation_pointer(address + 8 * words);
        address as _
    } else {
        heap().allocate_slowly(words) as _
    }
}

/// As [`allocate`], among the large objects.
pub fn allocate_immovable(words: usize) -> *mut u64 {
    heap().allocate_outside_nursery(words, true) as _
}

pub fn is_immovable(object: usize) -> bool {
    object >= heap().large.bottom || roots::constants().contains(&object)
}

/// Takes back the end of an object, if it is the last one in the nursery.
#[inline(always)]
pub fn shrink(address: *mut u64, old_words: usize, new_words: usize) {
    if address as usize + 8 * old_words == allocation_pointer() && !heap().is_collection_requested {
        set_allocation_pointer(address as usize + 8 * new_words);
    }
}

/// Whether an object of this many bytes could be held under the heap limit.
pub fn fits(bytes: usize) -> bool {
    bytes <= heap().limit
}

/// Counts memory that Rust holds on behalf of heap objects towards the next major collection.
pub fn add_external_bytes(bytes: usize) {
    let heap = heap();
    heap.external_bytes += bytes;
    heap.request_collection_if_due();
}

/// Makes the limit test after the current routine run a full collection, which closes dropped ports.
pub fn request_full_collection() {
    let heap = heap();
    heap.major_threshold = 0;
    heap.request_collection_if_due();
}

/// All that the program has allocated, as of the last time that the runtime had the allocation pointer.
pub fn allocated_bytes() -> usize {
    let heap = heap();
    heap.allocated_bytes.wrapping_add(allocation_pointer().saturating_sub(heap.nursery_start))
}

/// The bytes that objects take now, whether or not they can be reached.
pub fn occupied_bytes() -> usize {
    let heap = heap();
    heap.tenured_bytes() + heap.survivors.len() + allocation_pointer().saturating_sub(heap.nursery_start)
}

#[inline(always)]
pub fn is_young(address: usize) -> bool {
    address < YOUNG_END as usize
}

#[inline(always)]
fn is_young_pointer(value: u64) -> bool {
    value & YOUNG_POINTER_MASK == 1
}

/// Stores through the write barrier.
///
/// # Safety
/// `slot` must be a word of a heap object that holds a value.
#[inline(always)]
pub unsafe fn store(slot: *mut u64, value: u64) {
    // SAFETY: The caller vouches for the slot.
    unsafe { *slot = value };
    if !is_young(slot as usize) && is_young_pointer(value) {
        remembered::insert(slot);
    }
}

/// # Safety
/// As for [`store`], for `count` slots.
#[inline]
pub unsafe fn fill(slots: *mut u64, count: usize, value: u64) {
    // SAFETY: The caller vouches for the slots.
    unsafe {
        std::slice::from_raw_parts_mut(slots, count).fill(value);
        if !is_young(slots as usize) && is_young_pointer(value) {
            remember_young_pointers(slots, count);
        }
    }
}

/// Copies values between ranges that may overlap.
///
/// # Safety
/// As for [`store`], for `count` slots at `to`; `from` must have that many values.
#[inline]
pub unsafe fn copy(to: *mut u64, from: *const u64, count: usize) {
    // SAFETY: The caller vouches for the slots.
    unsafe {
        std::ptr::copy(from, to, count);
        if !is_young(to as usize) {
            remember_young_pointers(to, count);
        }
    }
}

#[inline(never)]
unsafe fn remember_young_pointers(slots: *mut u64, count: usize) {
    // SAFETY: The callers vouch for the slots.
    unsafe {
        (0..count)
            .map(|index| slots.add(index))
            .filter(|&slot| is_young_pointer(*slot))
            .for_each(remembered::insert)
    }
}

#[inline(always)]
fn allocation_pointer() -> usize {
    // SAFETY: The linker puts the state at this address.
    unsafe { (*STATE).allocation_pointer as usize }
}

#[inline(always)]
fn set_allocation_pointer(address: usize) {
    // SAFETY: The linker puts the state at this address.
    unsafe { (*STATE).allocation_pointer = address as u64 }
}
