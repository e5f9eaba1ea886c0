//! Mutable statics for a program that has one thread.

use std::cell::UnsafeCell;

/// A static that costs nothing to reach. It has the layout of `T`, so assembly can reach it too.
#[repr(transparent)]
pub struct Global<T>(UnsafeCell<T>);

// SAFETY: A program has one thread, and unit tests take turns through `testing::with_heap`.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// # Safety
    /// No other reference to the contents may be used while the result is.
    #[allow(clippy::mut_from_ref)]
    #[inline(always)]
    pub unsafe fn borrow(&self) -> &mut T {
        // SAFETY: The caller promises that the reference is unique.
        unsafe { &mut *self.0.get() }
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        // SAFETY: There is one thread, and `borrow` rules out any other reference in use.
        unsafe { *self.0.get() = value }
    }
}

impl<T: Copy> Global<T> {
    #[inline(always)]
    pub fn get(&self) -> T {
        // SAFETY: There is one thread, and `borrow` rules out any other reference in use.
        unsafe { *self.0.get() }
    }
}
