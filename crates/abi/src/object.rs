//! Heap objects. All are 8-byte aligned, and all but pairs start with a header word.

use crate::value::{HEADER_TAG, PAYLOAD_SHIFT, TAG_BITS};

/// Bits 3 to 7 of a header. Each variant gives the header's payload, then the words that follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    /// Length; that many values.
    Vector = 0,
    /// Length; that many 32-bit Unicode scalar values, padded to a word.
    String = 1,
    /// Length; that many bytes, padded to a word.
    Bytevector = 2,
    /// Length; that many values that the collector need not read: no pointers, and no symbols.
    ImmediateVector = 3,
    /// See [`closure_header`].
    Closure = 4,
    /// See [`record_header`].
    Record = 5,
    /// 1; a double that has no inline form.
    Flonum = 6,
    /// Count of words; the magnitude, low word first, with no leading zero. Never in fixnum range.
    PositiveBignum = 7,
    /// As [`Kind::PositiveBignum`].
    NegativeBignum = 8,
    /// 2; numerator and denominator, in lowest terms, the denominator above 1.
    Ratio = 9,
    /// 2; real and imaginary parts. Both are flonums, or both exact with the second not zero.
    Complex = 10,
    /// Count of words; the address of state that the runtime owns; see [`crate::port`].
    Port = 11,
    /// Count of words; a captured continuation, laid out by the runtime.
    Continuation = 12,
    /// Length, never 1; that many values. What `values` returns.
    Values = 13,
    /// Length; that many bare doubles.
    FlonumVector = 14,
}

impl Kind {
    /// A pointer to one of these has [`crate::value::VECTOR_TAG`], and a program cannot tell them apart.
    pub const VECTORS: [Kind; 3] = [Kind::Vector, Kind::ImmediateVector, Kind::FlonumVector];

    /// The low byte of this kind's headers.
    pub const fn byte(self) -> u8 {
        (self as u8) << TAG_BITS | HEADER_TAG as u8
    }
}

pub const fn header(kind: Kind, payload: u64) -> u64 {
    payload << PAYLOAD_SHIFT | kind.byte() as u64
}

/// Shifting the header of one of the first four kinds right by this gives its length as a fixnum.
/// For a later kind, the bits of the tag must then be cleared.
pub const LENGTH_SHIFT: u32 = PAYLOAD_SHIFT - TAG_BITS;

/// A record's header. Its low half identifies the type. Of the `fields` words that follow, the
/// first `raw` are bare doubles or words and the rest are values.
pub const fn record_header(type_index: u32, fields: u16, raw: u16) -> u64 {
    header(Kind::Record, type_index as u64) | (fields as u64) << 32 | (raw as u64) << 48
}

/// A closure's header. A code address follows, which is even and so scans as a non-pointer, and then
/// the `captured` words, of which the first `raw` are bare doubles or words.
pub const fn closure_header(captured: u32, raw: u16) -> u64 {
    header(Kind::Closure, 1 + captured as u64) | (raw as u64) << 48
}

/// The arguments of [`closure_header`].
pub const fn closure_parts(header: u64) -> (u32, u16) {
    ((header >> PAYLOAD_SHIFT) as u32 - 1, (header >> 48) as u16)
}

/// The arguments of [`record_header`].
pub const fn record_parts(header: u64) -> (u32, u16, u16) {
    (header as u32 >> PAYLOAD_SHIFT, (header >> 32) as u16, (header >> 48) as u16)
}
