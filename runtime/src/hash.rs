//! Hash codes for the tables of SRFI 69 and 125.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use tailwater_abi::memory::YOUNG_END;
use tailwater_abi::value::inline_flonum;

use crate::statistics::collection_counts;
use crate::text::raw_bytes;
use crate::value::Value;

/// A hash reads no more objects than this, so it ends on a cycle and its recursion stays shallow.
const OBJECTS_READ: usize = 1024;

/// Set above a code's 32 bits if it comes from an address that a full collection may change.
const OLD_ADDRESS: u64 = 1 << 32;
/// Set instead if any collection may change the address.
const YOUNG_ADDRESS: u64 = 2 << 32;

/// A hash that no collection changes. It agrees with `equal?` if `by_structure` is true, and otherwise
/// with `eqv?`.
#[unsafe(no_mangle)]
pub extern "C" fn tw_stable_hash(value: Value, by_structure: Value) -> Value {
    if let Some(characters) = value.as_string().filter(|_| by_structure.is_true()) {
        return text_code(characters);
    }
    let mut hasher = FxHasher::default();
    if by_structure.is_true() || value.is_number() || !value.is_pointer() {
        feed(&mut hasher, value, &mut { OBJECTS_READ });
    }
    code(hasher.finish(), 0)
}

/// What [`tw_stable_hash`] gives for a string of the characters in a range, which the caller has checked.
#[unsafe(no_mangle)]
pub extern "C" fn tw_string_hash(string: Value, start: Value, end: Value) -> Value {
    text_code(&string.as_string().unwrap_or_default()[start.index_value()..end.index_value()])
}

/// As [`tw_stable_hash`], but an object that is compared by identity is hashed by its address.
#[unsafe(no_mangle)]
pub extern "C" fn tw_key_code(key: Value, by_structure: Value) -> Value {
    if !key.is_pointer() {
        return code(key.bits(), 0);
    }
    let has_structure = key.is_pair() || key.is_string() || key.is_vector() || key.is_bytevector();
    if (has_structure && by_structure.is_true()) || key.is_number() {
        return tw_stable_hash(key, by_structure);
    }
    code(key.bits(), if key.bits() < YOUNG_END { YOUNG_ADDRESS } else { OLD_ADDRESS })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_collection_count() -> Value {
    Value::fixnum(collection_counts().0 as i64)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_full_collection_count() -> Value {
    Value::fixnum(collection_counts().1 as i64)
}

#[inline]
fn text_code(characters: &[char]) -> Value {
    let mut hasher = FxHasher::default();
    hasher.write(raw_bytes(characters));
    code(hasher.finish(), 0)
}

/// Tables index by the low bits, so every bit of the word must reach them.
fn code(word: u64, flags: u64) -> Value {
    Value::fixnum(((word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32 | flags) as i64)
}

fn feed(hasher: &mut FxHasher, mut value: Value, budget: &mut usize) {
    while let Some((car, cdr)) = value.as_pair() {
        if *budget == 0 {
            return;
        }
        *budget -= 1;
        hasher.write_u8(1);
        feed(hasher, car, budget);
        value = cdr;
    }
    if !value.is_pointer() {
        hasher.write_u64(value.bits());
    } else if let Some(characters) = value.as_string() {
        hasher.write(raw_bytes(characters));
    } else if let Some(elements) = value.as_vector() {
        let read = elements.len().min(*budget);
        *budget -= read;
        hasher.write_usize(elements.len());
        elements[..read].iter().for_each(|&element| feed(hasher, element, budget));
    } else if let Some(doubles) = value.as_doubles() {
        // An equal vector of tagged flonums must hash alike.
        let read = doubles.len().min(*budget);
        *budget -= read;
        hasher.write_usize(doubles.len());
        doubles[..read].iter().for_each(|&x| hasher.write_u64(inline_flonum(x).unwrap_or(x.to_bits())));
    } else if let Some(bytes) = value.as_bytevector() {
        bytes.hash(hasher);
    } else if let Some(bignum) = value.as_bignum() {
        bignum.hash(hasher);
    } else if let Some(x) = value.as_flonum() {
        hasher.write_u64(x.to_bits());
    } else if let Some((first, second)) = value.as_ratio().or_else(|| value.as_complex()) {
        feed(hasher, first, budget);
        feed(hasher, second, budget);
    }
}
