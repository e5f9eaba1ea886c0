//! Ranges of source text.

/// A range of bytes in one address space that all source files share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The standard library's files lie from here up, and the user's below.
    pub const LIBRARY_START: u32 = 1 << 31;

    /// Generated code. Like the standard library's, its errors are reported at its caller.
    pub const NONE: Span = Span { start: u32::MAX, end: u32::MAX };

    pub fn is_user(self) -> bool {
        self.start < Self::LIBRARY_START
    }

    /// This span if the user wrote it, else `fallback`.
    pub fn user_or(self, fallback: Span) -> Span {
        if self.is_user() { self } else { fallback }
    }
}
