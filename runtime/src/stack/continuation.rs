//! Continuations: chains of heap objects that each hold a few frames.
//!
//! A capture moves the frames in use to the heap and makes its own call return to the barrier. The
//! barrier copies the next object's frames back to the addresses that they left. An object always
//! comes back whole, so the chain never keeps a frame that has returned, and it is small, so the next
//! capture has little to copy. The assembly does all this; Rust only cuts up a deep stack.

use std::ptr;

use tailwater_abi::object::{Kind, header};
use tailwater_abi::value::{OBJECT_TAG, TAG_MASK};

use super::frames::{FrameRecord, Frames};
use crate::global::Global;
use crate::{assembly, heap};

/// `tw_capture` makes one object of a stack up to this deep.
pub const QUICK_CAPTURE_BYTES: usize = 512;
/// A deeper stack is cut into objects of about this size.
const PIECE_BYTES: usize = 256;

/// The start of an object of kind [`Kind::Continuation`]. Its frames follow.
#[repr(C)]
pub struct Continuation {
    pub header: u64,
    /// The continuation that the oldest frame returns to, or zero if it ends the program.
    pub next: u64,
    /// Where the frames belong on the stack.
    pub stack_pointer: usize,
    /// The callee-saved registers, none a pointer. They are written when the object is handed to the
    /// program; a return through the barrier finds them right already.
    pub registers: [u64; assembly::SAVED_REGISTERS],
    pub record: FrameRecord,
}

/// The part of the current continuation that is on the heap.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Captured {
    /// The end of the frames on the stack, where those of `continuation` belong.
    pub base: usize,
    pub continuation: u64,
}

pub static CAPTURED: Global<Captured> = Global::new(Captured { base: 0, continuation: 0 });

/// Makes the continuation of the whole program.
pub fn initialize(top: usize) {
    let record = FrameRecord { caller: 0, return_address: assembly::barrier_address() };
    // SAFETY: There are no frames to copy.
    let continuation = unsafe { make(record, top, top) } as u64 | OBJECT_TAG;
    CAPTURED.set(Captured { base: top, continuation });
}

/// The frames that a continuation object holds.
///
/// # Safety
/// `object` must be a whole continuation, and stay where it is during the walk.
#[inline(always)]
pub unsafe fn frames(object: *mut Continuation) -> Frames {
    // SAFETY: The frames follow the object's record, as they would on the stack.
    unsafe {
        Frames::new(&raw mut (*object).record, (object.add(1) as usize).wrapping_sub((*object).stack_pointer))
    }
}

/// The return addresses of the current continuation, from the newest, captured frames included.
///
/// # Safety
/// `innermost` must be the record of a call from generated code that has not returned.
pub unsafe fn return_addresses(innermost: *mut FrameRecord) -> impl Iterator<Item = usize> {
    let object = |value: u64| (value != 0).then_some((value & !TAG_MASK) as *mut Continuation);
    // SAFETY: The chain holds only continuations, and nothing collects during a routine.
    unsafe {
        let chain =
            std::iter::successors(object(CAPTURED.get().continuation), move |&newer| object((*newer).next));
        Frames::new(innermost, 0)
            .chain(chain.flat_map(|object| frames(object)))
            .map(|frame| frame.return_address)
    }
}

/// Moves every frame on the stack to the heap, and updates [`CAPTURED`].
///
/// # Safety
/// `innermost` must be the record of a call of `tw_capture`, with at least one frame above it.
pub unsafe extern "C" fn capture_deep_stack(innermost: *mut FrameRecord) {
    let older = CAPTURED.get();
    // SAFETY: The caller vouches for the chain of records. Each piece runs from one frame's stack
    // pointer to another's, and is linked in before anything can collect.
    unsafe {
        let mut link = &raw mut CAPTURED.borrow().continuation;
        let mut frames = Frames::new(innermost, 0);
        let mut next = frames.next();
        let mut is_newest = true;
        while let Some(first) = next {
            let start = first.stack_pointer();
            // The newest frames are the likeliest to run and be captured again, so their piece is short.
            let wanted_end = start + if is_newest { PIECE_BYTES / 4 } else { PIECE_BYTES };
            next = frames.find(|frame| {
                (*frame.record).return_address = frame.return_address;
                frame.stack_pointer() >= wanted_end
            });
            let record = FrameRecord { caller: (*first.record).caller, return_address: first.return_address };
            let piece = make(record, start, next.map_or(older.base, |frame| frame.stack_pointer()));
            if is_newest {
                *link = piece as u64 | OBJECT_TAG;
            } else {
                heap::store(link, piece as u64 | OBJECT_TAG);
            }
            (link, is_newest) = (&raw mut (*piece).next, false);
        }
        heap::store(link, older.continuation);
        CAPTURED.borrow().base = innermost.add(1) as usize;
    }
}

/// An object that holds the frames from `start` to `end`, and has no `next` yet.
unsafe fn make(record: FrameRecord, start: usize, end: usize) -> *mut Continuation {
    let words = (size_of::<Continuation>() + end - start) / 8;
    let object = heap::allocate(words).cast::<Continuation>();
    // SAFETY: The object has room for its fixed part and the frames, whose last word is a return address.
    unsafe {
        object.write(Continuation {
            header: header(Kind::Continuation, words as u64 - 1),
            next: 0,
            stack_pointer: start,
            registers: [0; assembly::SAVED_REGISTERS],
            record,
        });
        ptr::copy_nonoverlapping(start as *const u8, object.add(1).cast(), end - start);
        *object.cast::<usize>().add(words - 1) = assembly::barrier_address();
        if !heap::is_young(object as usize) {
            frames(object).flat_map(|frame| frame.roots()).for_each(|slot| heap::store(slot, *slot));
        }
    }
    object
}
