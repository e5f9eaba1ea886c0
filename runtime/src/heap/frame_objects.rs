//! Checks the objects that generated code has made in frames.
//!
//! The collector never follows a pointer to one: it relies on the root list of the frame that holds the
//! object to name its fields. This check does follow the pointers, and so finds an object that is still
//! in use although its frame's list leaves it out.

use std::fmt;

use rustc_hash::FxHashSet;
use tailwater_abi::value::TAG_MASK;

use super::layout;
use super::roots::Roots;
use super::verify::starts_object;
use crate::position;
use crate::stack::continuation::CAPTURED;
use crate::stack::frames::Frame;
use crate::stack::is_in_frame;

pub struct Fault {
    /// The frame that holds the object or, if none does, the pointer to it.
    frame: Frame,
    problem: &'static str,
}

impl fmt::Display for Fault {
    fn fmt(&self, output: &mut fmt::Formatter<'_>) -> fmt::Result {
        // SAFETY: A fault is reported before the collection that found it returns.
        let index = unsafe { position::positions_of_calls(self.frame.record) }.next();
        if let Some(place) = index.and_then(position::position) {
            write!(output, "{}:{}:{}: ", place.file, place.line, place.column)?;
        }
        write!(output, "during this call, an object in a frame is in use, but {}", self.problem)
    }
}

/// Takes time in proportion to the depth of the stack.
pub fn find_fault(roots: Roots) -> Option<Fault> {
    // SAFETY: Root slots can be read.
    let leads_to_frame = |slot: &*mut u64| is_in_frame(unsafe { **slot });
    if !roots.frames().flat_map(Frame::roots).any(|slot| leads_to_frame(&slot)) {
        return None;
    }
    // The frames are in order of address.
    let frames: Vec<Frame> = roots.frames().collect();
    let mut seen = FxHashSet::default();
    // A field that passes the check is a root itself, so this also reaches what the objects hold.
    for (index, &user) in frames.iter().enumerate() {
        for slot in user.roots().filter(leads_to_frame) {
            // SAFETY: As above.
            let value = unsafe { *slot };
            let address = (value & !TAG_MASK) as usize;
            // A dead object that is lent to a call may point into a frame that the call has since captured.
            if address >= CAPTURED.get().base || !seen.insert(value) {
                continue;
            }
            let newer = frames.partition_point(|frame| frame.stack_pointer() <= address);
            if newer <= index {
                return Some(Fault { frame: user, problem: "that frame has returned" });
            }
            let frame = frames[newer - 1];
            // SAFETY: The address is in a frame on the stack.
            if !starts_object(value & TAG_MASK, unsafe { *(address as *const u64) }) {
                return Some(Fault { frame, problem: "it has been overwritten" });
            }
            let mut is_listed = true;
            // SAFETY: An object of the right kind starts here, and the slots are not read.
            unsafe {
                layout::for_each_slot_in(address..address + 8, |field| {
                    is_listed &= frame.roots().any(|root| root == field);
                });
            }
            if !is_listed {
                return Some(Fault { frame, problem: "its fields are not roots" });
            }
        }
    }
    None
}
