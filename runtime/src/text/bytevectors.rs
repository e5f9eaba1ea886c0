//! The routines that make and copy bytevectors, and convert them to and from strings.

use std::ptr;

use super::{characters_of, elements_of, range, utf8};
use crate::allocate;
use crate::value::Value;

#[inline(always)]
fn bytes_of(bytevector: Value) -> &'static [u8] {
    bytevector.as_bytevector().unwrap_or_default()
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_make_bytevector(length: Value, fill: Value) -> Value {
    allocate::bytevector(length.index_value(), fill.fixnum_value() as u8).0
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_subbytevector(source: Value, start: Value, end: Value) -> Value {
    allocate::bytevector_from(&bytes_of(source)[range(start, end)])
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_bytevector_move(target: Value, at: Value, source: Value, start: Value, end: Value) {
    let (from, at) = (range(start, end), at.index_value());
    assert!(from.start <= from.end && from.end <= bytes_of(source).len());
    assert!(at + from.len() <= bytes_of(target).len());
    let first = |bytevector: Value| bytevector.address().wrapping_add(1).cast::<u8>();
    // SAFETY: Both ranges were just checked, and `copy` allows them to overlap.
    unsafe { ptr::copy(first(source).add(from.start), first(target).add(at), from.len()) }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_bytevector_append_list(bytevectors: Value) -> Value {
    let parts = elements_of(bytevectors).map(bytes_of);
    let (result, mut slots) = allocate::bytevector(parts.clone().map(<[u8]>::len).sum(), 0);
    for part in parts {
        let (filled, rest) = slots.split_at_mut(part.len());
        filled.copy_from_slice(part);
        slots = rest;
    }
    result
}

/// Gives a string, or the index of the first byte that is not valid.
#[unsafe(no_mangle)]
pub extern "C" fn tw_utf8_to_string(source: Value, start: Value, end: Value) -> Value {
    utf8::decode(&bytes_of(source)[range(start, end)])
        .unwrap_or_else(|offset| Value::index(start.index_value() + offset))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_to_utf8(source: Value, start: Value, end: Value) -> Value {
    let characters = &characters_of(source)[range(start, end)];
    if utf8::is_ascii(characters) {
        let (result, slots) = allocate::bytevector(characters.len(), 0);
        slots.iter_mut().zip(characters).for_each(|(slot, &character)| *slot = character as u8);
        return result;
    }
    let (result, slots) =
        allocate::bytevector(characters.iter().map(|character| character.len_utf8()).sum(), 0);
    characters.iter().fold(0, |at, character| at + character.encode_utf8(&mut slots[at..]).len());
    result
}
