//! Walks frames, on the stack or inside a continuation.
//!
//! Two return addresses are not call sites. The *barrier* ends every run of frames. A *watermark*
//! says that no older frame points into the young generation, so a minor collection stops there; the
//! address that it replaced is in a table with one entry for each granule of the stack. Only the
//! oldest record of a granule is ever marked, so no entry is needed twice, and a jump that discards
//! frames has nothing to undo.

use super::{call_sites, continuation};
use crate::assembly;
use crate::global::Global;

pub const GRANULE_SHIFT: u32 = 12;

/// Entry `address >> GRANULE_SHIFT` of this array belongs to the record at `address`.
pub static WATERMARK_TABLE: Global<*mut usize> = Global::new(std::ptr::null_mut());

/// What a frame pointer points at. The caller's frame starts right above it.
#[repr(C)]
pub struct FrameRecord {
    pub caller: usize,
    pub return_address: usize,
}

/// A procedure that waits for a call to return.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The record of that call, which lies just below this frame.
    pub record: *mut FrameRecord,
    /// The true return address, even if the record holds a watermark.
    pub return_address: usize,
    pub has_watermark: bool,
}

/// Frames from the newest to the oldest.
pub struct Frames {
    record: *mut FrameRecord,
    /// How far the frames are from the stack addresses that their records hold.
    displacement: usize,
}

impl Frames {
    /// # Safety
    /// `record` must start a chain through generated code to the barrier, that outlives the walk.
    pub unsafe fn new(record: *mut FrameRecord, displacement: usize) -> Self {
        Self { record, displacement }
    }
}

impl Iterator for Frames {
    type Item = Frame;

    #[inline(always)]
    fn next(&mut self) -> Option<Frame> {
        let record = self.record;
        // SAFETY: `new` was promised a chain of records.
        let FrameRecord { caller, mut return_address } = unsafe { record.read() };
        if return_address == assembly::barrier_address() {
            return None;
        }
        let has_watermark = return_address == assembly::watermark_address();
        if has_watermark {
            // SAFETY: Only records on the stack are marked, and each has its entry.
            return_address = unsafe { *watermark_entry(record) };
        }
        self.record = caller.wrapping_add(self.displacement) as _;
        Some(Frame { record, return_address, has_watermark })
    }
}

impl Frame {
    pub fn stack_pointer(self) -> usize {
        self.record as usize + size_of::<FrameRecord>()
    }

    #[inline(always)]
    pub fn roots(self) -> impl Iterator<Item = *mut u64> {
        let offsets = call_sites::roots(self.return_address);
        offsets.iter().map(move |&offset| (self.stack_pointer() + offset as usize) as *mut u64)
    }

    /// Whether this frame of the stack is a place for a watermark. There is none near the base,
    /// because `tw_capture` copies a shallow stack without looking at it.
    #[inline(always)]
    pub fn can_have_watermark(self) -> bool {
        // SAFETY: The frame came from a walk of the stack.
        let caller = unsafe { (*self.record).caller };
        caller >> GRANULE_SHIFT != self.record as usize >> GRANULE_SHIFT
            && continuation::CAPTURED.get().base - self.stack_pointer() > continuation::QUICK_CAPTURE_BYTES
    }

    /// # Safety
    /// [`Self::can_have_watermark`] must hold, and neither this frame nor an older one on the stack
    /// may point into the young generation.
    pub unsafe fn set_watermark(self) {
        // SAFETY: The record is on the stack, and no other record uses its entry.
        unsafe {
            *watermark_entry(self.record) = self.return_address;
            (*self.record).return_address = assembly::watermark_address();
        }
    }
}

fn watermark_entry(record: *mut FrameRecord) -> *mut usize {
    WATERMARK_TABLE.get().wrapping_add(record as usize >> GRANULE_SHIFT)
}

pub fn watermark_table_bytes(stack_bytes: usize) -> usize {
    ((stack_bytes >> GRANULE_SHIFT) + 1) * size_of::<usize>()
}

pub fn set_watermark_table(table: usize, stack_bottom: usize) {
    WATERMARK_TABLE.set((table as *mut usize).wrapping_sub(stack_bottom >> GRANULE_SHIFT));
}
