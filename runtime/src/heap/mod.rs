//! The heap's memory.

use std::any::Any;

use crate::global::Global;
use crate::value::Value;

static PORTS: Global<Vec<Box<dyn Any>>> = Global::new(Vec::new());

pub fn initialize() {}

pub fn allocate(words: usize) -> *mut u64 {
    vec![0; words].leak().as_mut_ptr()
}

pub fn shrink(_address: *mut u64, _old_words: usize, _new_words: usize) {}

/// Whether an object of this many bytes could be held under the heap limit.
pub fn fits(bytes: usize) -> bool {
    bytes < 1 << 33
}

/// Counts memory that Rust holds on behalf of heap objects towards the next collection.
pub fn add_external_bytes(_bytes: usize) {}

/// Makes the limit test after the current routine run a full collection, which closes dropped ports.
pub fn request_full_collection() {}

pub fn register_port(_port: Value, state: Box<dyn Any>) {
    // SAFETY: Nothing else holds the list.
    unsafe { PORTS.borrow() }.push(state);
}

/// Visits the state of every port made from a `T` that has not been dropped yet.
pub fn for_each_port<T: 'static>(visit: impl FnMut(&mut T)) {
    // SAFETY: Nothing else holds the list.
    unsafe { PORTS.borrow() }.iter_mut().filter_map(|state| state.downcast_mut()).for_each(visit);
}

/// # Safety
/// `slot` must be a word of a heap object that holds a value.
pub unsafe fn store(slot: *mut u64, value: u64) {
    // SAFETY: The caller vouches for the slot.
    unsafe { *slot = value }
}

/// # Safety
/// As for [`store`], for `count` slots.
pub unsafe fn fill(slots: *mut u64, count: usize, value: u64) {
    // SAFETY: The caller vouches for the slots.
    unsafe { std::slice::from_raw_parts_mut(slots, count).fill(value) }
}

/// # Safety
/// As for [`store`], for `count` slots.
pub unsafe fn copy(to: *mut u64, from: *const u64, count: usize) {
    // SAFETY: The caller vouches for the slots.
    unsafe { std::ptr::copy(from, to, count) }
}
