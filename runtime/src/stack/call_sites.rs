//! Finds what the compiler recorded about a return address.

use tailwater_abi::image::CallSite;

use crate::global::Global;
use crate::image;

const CACHE_ENTRIES: usize = 1024;

/// Return addresses and their root lists, so that a deep stack is not a binary search a frame.
static CACHE: Global<[(usize, *const u32); CACHE_ENTRIES]> =
    Global::new([(0, std::ptr::null()); CACHE_ENTRIES]);

fn sites() -> &'static [CallSite] {
    // SAFETY: This is the table's element type.
    unsafe { image::elements(image::program().call_sites) }
}

fn code_offset(address: usize) -> Option<u32> {
    u32::try_from(address.checked_sub(image::program().code as usize)?).ok()
}

/// May be wrongly false after the program's last call.
pub fn is_generated_code(address: usize) -> bool {
    code_offset(address).zip(sites().last()).is_some_and(|(offset, last)| offset < last.return_offset)
}

pub fn find(return_address: usize) -> Option<&'static CallSite> {
    let (sites, offset) = (sites(), code_offset(return_address)?);
    sites.binary_search_by_key(&offset, |site| site.return_offset).ok().map(|index| &sites[index])
}

/// The byte offsets, from the frame's stack pointer, of the slots that hold values during this call.
#[inline(always)]
pub fn roots(return_address: usize) -> &'static [u32] {
    // SAFETY: Nothing else holds the cache.
    let entry = unsafe { &mut CACHE.borrow()[(return_address >> 2) % CACHE_ENTRIES] };
    if entry.0 != return_address {
        *entry = (return_address, find_root_list(return_address));
    }
    // SAFETY: A root list is a count, then that many offsets.
    unsafe { std::slice::from_raw_parts(entry.1.add(1), *entry.1 as usize) }
}

#[cold]
fn find_root_list(return_address: usize) -> *const u32 {
    let site = find(return_address).unwrap_or_else(|| panic!("no call site returns to {return_address:#x}"));
    // SAFETY: This is the table's element type.
    let lists = unsafe { image::elements::<u32>(image::program().root_lists) };
    lists[site.roots as usize..].as_ptr()
}
