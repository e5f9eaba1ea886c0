//! The slots outside the young generation that may point into it.
//!
//! A bitmap keeps a slot from being listed twice, so the list cannot outgrow the heap however long a
//! program stores without allocating. `tw_remember` is [`insert`] in assembly.

use super::bitmap::Bitmap;
use crate::global::Global;

const INITIAL_CAPACITY: usize = 1024;

#[repr(C)]
pub struct RememberedSet {
    /// The next free entry of `list`. There always is one.
    pub top: *mut *mut u64,
    pub end: *mut *mut u64,
    pub members: Bitmap,
    /// Only its capacity is used, since assembly cannot keep its length.
    list: Vec<*mut u64>,
}

pub static REMEMBERED: Global<RememberedSet> = Global::new(RememberedSet {
    top: std::ptr::null_mut(),
    end: std::ptr::null_mut(),
    members: Bitmap::EMPTY,
    list: Vec::new(),
});

#[inline(always)]
fn set() -> &'static mut RememberedSet {
    // SAFETY: No function here uses its reference after it calls another that takes one.
    unsafe { REMEMBERED.borrow() }
}

pub fn initialize(members: Bitmap) {
    set().members = members;
    set().adopt(Vec::with_capacity(INITIAL_CAPACITY));
}

#[inline(always)]
pub fn insert(slot: *mut u64) {
    let set = set();
    if !set.members.contains(slot as usize) {
        set.members.insert(slot as usize, 1);
        // SAFETY: The list always has a free entry.
        unsafe {
            *set.top = slot;
            set.top = set.top.add(1);
        }
        if set.top == set.end {
            grow();
        }
    }
}

pub fn contains(slot: *mut u64) -> bool {
    set().members.contains(slot as usize)
}

/// Empties the set and returns its slots. `spare` becomes its list, so that two lists can take turns.
pub fn take(mut spare: Vec<*mut u64>) -> Vec<*mut u64> {
    let set = set();
    let slots = set.detach();
    slots.iter().for_each(|&slot| set.members.remove(slot as usize));
    spare.clear();
    spare.reserve(INITIAL_CAPACITY);
    set.adopt(spare);
    slots
}

#[cold]
pub extern "C" fn grow() {
    let mut list = set().detach();
    list.reserve(1);
    set().adopt(list);
}

impl RememberedSet {
    fn detach(&mut self) -> Vec<*mut u64> {
        let mut list = std::mem::take(&mut self.list);
        // SAFETY: The entries below `top` have been written.
        unsafe { list.set_len(self.top.offset_from_unsigned(list.as_ptr())) };
        list
    }

    fn adopt(&mut self, mut list: Vec<*mut u64>) {
        self.top = list.as_mut_ptr().wrapping_add(list.len());
        self.end = list.as_mut_ptr().wrapping_add(list.capacity());
        self.list = list;
    }
}
