//! Values: 64-bit words whose low three bits are a tag. Odd tags are pointers.

pub const TAG_BITS: u32 = 3;
pub const TAG_MASK: u64 = 7;

pub const FIXNUM_TAG: u64 = 0;
/// Points at two words, with no header.
pub const PAIR_TAG: u64 = 1;
/// The low byte says which kind of immediate; the rest is its payload.
pub const IMMEDIATE_TAG: u64 = 2;
pub const CLOSURE_TAG: u64 = 3;
/// A double stored in the word itself; see [`inline_flonum`].
pub const FLONUM_TAG: u64 = 4;
pub const VECTOR_TAG: u64 = 5;
/// No value has this tag, so a linear scan can tell a header from the car of a pair.
pub const HEADER_TAG: u64 = 6;
/// Every other heap object; its header gives its kind.
pub const OBJECT_TAG: u64 = 7;

pub const FIXNUM_MAX: i64 = (1 << 60) - 1;
pub const FIXNUM_MIN: i64 = -(1 << 60);

/// Where the payload of an immediate or a header starts.
pub const PAYLOAD_SHIFT: u32 = 8;

pub const BOOLEAN_BYTE: u64 = 0x02;
pub const FALSE: u64 = BOOLEAN_BYTE;
pub const TRUE: u64 = 1 << PAYLOAD_SHIFT | BOOLEAN_BYTE;
pub const NULL: u64 = 0x0A;
pub const EOF: u64 = 0x12;
pub const UNSPECIFIED: u64 = 0x1A;
/// The payload is a Unicode scalar value.
pub const CHAR_BYTE: u64 = 0x22;
/// The payload indexes the symbol table, which starts with the program's own symbols.
pub const SYMBOL_BYTE: u64 = 0x2A;
/// What a routine run by [`crate::symbols::SLOW`] returns to raise an error. Programs never see it.
pub const FAILED: u64 = 0x32;

pub const fn fixnum(n: i64) -> u64 {
    (n << TAG_BITS) as u64
}

pub const fn fits_fixnum(n: i64) -> bool {
    FIXNUM_MIN <= n && n <= FIXNUM_MAX
}

pub const fn character(c: char) -> u64 {
    (c as u64) << PAYLOAD_SHIFT | CHAR_BYTE
}

pub const fn symbol(index: u32) -> u64 {
    (index as u64) << PAYLOAD_SHIFT | SYMBOL_BYTE
}

/// Added to a double's bits, this turns the common exponents into [`FLONUM_TAG`].
pub const FLONUM_BIAS: u64 = (1 + 2 * FLONUM_TAG) << 58;
/// The left rotation that then brings those exponent bits down to the tag.
pub const FLONUM_ROTATION: u32 = 5;

/// The self-tagged form of `x` (Melançon, Feeley and Serrano, *Float Self-Tagging*, with one tag).
///
/// Zeros, infinities, NaNs and magnitudes from about 1e-19 to 3e19 have one. A double that has one
/// is never boxed, so two flonums of different forms are never `eqv?`.
pub const fn inline_flonum(x: f64) -> Option<u64> {
    let word = x.to_bits().wrapping_add(FLONUM_BIAS).rotate_left(FLONUM_ROTATION);
    if word & TAG_MASK == FLONUM_TAG { Some(word) } else { None }
}

/// The inverse of [`inline_flonum`].
pub const fn inline_flonum_value(word: u64) -> f64 {
    f64::from_bits(word.rotate_right(FLONUM_ROTATION).wrapping_sub(FLONUM_BIAS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_doubles_are_inline_and_come_back_unchanged() {
        for x in [0.0, -0.0, 1.0, -2.5, 1e-18, 1e19, f64::INFINITY, f64::NAN] {
            assert_eq!(inline_flonum(x).map(|w| inline_flonum_value(w).to_bits()), Some(x.to_bits()));
        }
    }

    #[test]
    fn extreme_doubles_are_not_inline() {
        assert_eq!([1e-30, 1e30, -1e200].map(inline_flonum), [None; 3]);
    }
}
