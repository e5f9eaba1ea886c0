//! Says how long an object is and which of its words hold values.

use tailwater_abi::object::{Kind, closure_parts, record_parts};
use tailwater_abi::value::{HEADER_TAG, PAYLOAD_SHIFT, TAG_BITS, TAG_MASK};

use crate::stack::continuation::{self, Continuation};

/// An object with a header: `words` in all, of which those from `first_value` on hold values. A
/// continuation's values are elsewhere, so the shape shows none.
#[derive(Clone, Copy)]
pub struct Shape {
    pub first_value: usize,
    pub words: usize,
}

#[inline(always)]
pub fn is_header(word: u64) -> bool {
    word & TAG_MASK == HEADER_TAG
}

#[inline(always)]
pub fn is_kind(header: u64, kind: Kind) -> bool {
    header as u8 == kind.byte()
}

#[inline(always)]
pub fn shape(header: u64) -> Shape {
    const ALL_VALUES: u32 = 1 << Kind::Vector as u32
        | 1 << Kind::Values as u32
        | 1 << Kind::Ratio as u32
        | 1 << Kind::Complex as u32;
    let payload = (header >> PAYLOAD_SHIFT) as usize;
    if is_kind(header, Kind::Record) {
        let (_, fields, raw) = record_parts(header);
        Shape { first_value: 1 + usize::from(raw), words: 1 + usize::from(fields) }
    } else if ALL_VALUES >> (header as u8 >> TAG_BITS) & 1 != 0 {
        Shape { first_value: 1, words: 1 + payload }
    } else if is_kind(header, Kind::Closure) {
        let (captured, raw) = closure_parts(header);
        Shape { first_value: 2 + usize::from(raw), words: 2 + captured as usize }
    } else {
        let words = 1 + if is_kind(header, Kind::String) {
            payload.div_ceil(2)
        } else if is_kind(header, Kind::Bytevector) {
            payload.div_ceil(8)
        } else {
            payload
        };
        Shape { first_value: words, words }
    }
}

/// Visits the slots of an object that has a header, from the last to the first, so that a stack of
/// them is popped in order.
///
/// # Safety
/// `object` must be a whole object of this header and shape.
#[inline(always)]
pub unsafe fn for_each_slot(object: *mut u64, header: u64, shape: Shape, mut visit: impl FnMut(*mut u64)) {
    // SAFETY: The slots are inside the object.
    unsafe {
        if is_kind(header, Kind::Continuation) {
            let object = object.cast::<Continuation>();
            visit(&raw mut (*object).next);
            for frame in continuation::frames(object) {
                frame.roots().for_each(&mut visit);
            }
        } else {
            for index in (shape.first_value..shape.words).rev() {
                visit(object.add(index));
            }
        }
    }
}

/// Visits the slots of the objects that lie end to end in `range`.
///
/// # Safety
/// The range must hold whole objects and nothing else.
#[inline(always)]
pub unsafe fn for_each_slot_in(range: std::ops::Range<usize>, mut visit: impl FnMut(*mut u64)) {
    let mut object = range.start as *mut u64;
    // SAFETY: Each step lands on the next object, and only a pair starts without a header.
    unsafe {
        while (object as usize) < range.end {
            let first = *object;
            if is_header(first) {
                let shape = shape(first);
                for_each_slot(object, first, shape, &mut visit);
                object = object.add(shape.words);
            } else {
                visit(object);
                visit(object.add(1));
                object = object.add(2);
            }
        }
    }
}

/// Starts to bring the memory at `address`, which need not be mapped, into the cache.
#[inline(always)]
pub fn prefetch(address: u64) {
    // SAFETY: A prefetch has no effect that a program can see.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address as *const i8);
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(nomem, nostack, preserves_flags));
    }
}
