//! The slots outside the heap that hold values.

use std::ops::Range;

use crate::image;
use crate::stack::continuation::CAPTURED;
use crate::stack::frames::{FrameRecord, Frames};

#[derive(Clone, Copy)]
pub struct Roots {
    innermost: *mut FrameRecord,
    result: Option<*mut u64>,
}

impl Roots {
    /// # Safety
    /// As for [`super::collect`].
    pub unsafe fn new(innermost: *mut FrameRecord, result: Option<*mut u64>) -> Self {
        Self { innermost, result }
    }

    pub fn frames(self) -> Frames {
        // SAFETY: `new` was promised a call from generated code.
        unsafe { Frames::new(self.innermost, 0) }
    }

    /// Every root but those in frames and constants.
    pub fn variables(self) -> impl Iterator<Item = *mut u64> {
        let globals = image::program().globals;
        // SAFETY: The reference lasts only for this statement.
        let captured = unsafe { &raw mut CAPTURED.borrow().continuation };
        let globals = (0..globals.length).map(move |index| (globals.address + 8 * index) as *mut u64);
        self.result.into_iter().chain([captured]).chain(globals)
    }

    /// Visits every root but those in constants.
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(*mut u64)) {
        self.variables().for_each(&mut visit);
        self.frames().for_each(|frame| frame.roots().for_each(&mut visit));
    }
}

/// The program's static objects, which lie end to end.
pub fn constants() -> Range<usize> {
    let table = image::program().constants;
    table.address as usize..(table.address + 8 * table.length) as usize
}
