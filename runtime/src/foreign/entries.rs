//! The function pointers of callbacks. Each is a copy of one short piece of code, which tells
//! `tw_callback_entry` its own address. A page is filled and then made executable, never both at once.

use std::collections::VecDeque;

use crate::assembly::foreign::{ENTRY_BYTES, entry_code};
use crate::global::Global;
use crate::pages::{self, PAGE_BYTES};
use crate::value::Value;

const MOST_ENTRIES: usize = 1 << 20;
const ENTRIES_PER_PAGE: usize = PAGE_BYTES / ENTRY_BYTES;

struct Entries {
    start: usize,
    count: usize,
    /// The one freed longest ago is used first, so that C's use of a freed one is likely to be noticed.
    free: VecDeque<usize>,
}

static ENTRIES: Global<Entries> = Global::new(Entries { start: 0, count: 0, free: VecDeque::new() });

fn entries() -> &'static mut Entries {
    // SAFETY: Each routine takes this once.
    unsafe { ENTRIES.borrow() }
}

impl Entries {
    fn add_page(&mut self) -> Option<()> {
        if self.start == 0 {
            self.start = pages::reserve(0, MOST_ENTRIES * ENTRY_BYTES)?;
        }
        let page = (self.count < MOST_ENTRIES).then_some(self.start + self.count * ENTRY_BYTES)?;
        // SAFETY: The page is an unused part of the mapping. The kernel brings the instruction cache up
        // to date when a page first becomes executable.
        let status = unsafe {
            std::slice::from_raw_parts_mut(page as *mut [u8; ENTRY_BYTES], ENTRIES_PER_PAGE)
                .fill(entry_code());
            libc::mprotect(page as _, PAGE_BYTES, libc::PROT_READ | libc::PROT_EXEC)
        };
        (status == 0).then(|| {
            self.free.extend(self.count..self.count + ENTRIES_PER_PAGE);
            self.count += ENTRIES_PER_PAGE;
        })
    }
}

pub(super) fn index_at(address: usize) -> usize {
    address.wrapping_sub(entries().start) / ENTRY_BYTES
}

/// The address of an entry that is not in use, or `#f`.
#[unsafe(no_mangle)]
pub extern "C" fn tw_callback_take_entry() -> Value {
    let entries = entries();
    if entries.free.is_empty() {
        entries.add_page();
    }
    entries.free.pop_front().map_or(Value::FALSE, |index| Value::index(entries.start + index * ENTRY_BYTES))
}

/// The index of the entry that starts at this address, or `#f`.
#[unsafe(no_mangle)]
pub extern "C" fn tw_callback_entry_at(address: Value) -> Value {
    let address = address.as_fixnum().unwrap_or_default() as usize;
    let index = index_at(address);
    if index < entries().count && address.is_multiple_of(ENTRY_BYTES) {
        Value::index(index)
    } else {
        Value::FALSE
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_callback_free_entry(index: Value) {
    entries().free.push_back(index.index_value());
}
