//! The routines that make, copy and compare strings, and convert them to and from symbols.

use std::ptr;

use super::{are_equal, characters_of, elements_of, range, utf8};
use crate::global::Global;
use crate::value::Value;
use crate::{allocate, symbols};

#[unsafe(no_mangle)]
pub extern "C" fn tw_make_string(length: Value, fill: Value) -> Value {
    allocate::string(length.index_value(), fill.as_char().unwrap_or_default()).0
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_substring(string: Value, start: Value, end: Value) -> Value {
    allocate::string_from_chars(&characters_of(string)[range(start, end)])
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_move(target: Value, at: Value, source: Value, start: Value, end: Value) {
    let (from, at) = (range(start, end), at.index_value());
    assert!(from.start <= from.end && from.end <= characters_of(source).len());
    assert!(at + from.len() <= characters_of(target).len());
    let first = |string: Value| string.address().wrapping_add(1).cast::<char>();
    // SAFETY: Both ranges were just checked, and `copy` allows them to overlap.
    unsafe { ptr::copy(first(source).add(from.start), first(target).add(at), from.len()) }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_fill(target: Value, fill: Value, start: Value, end: Value) {
    // SAFETY: This is a string, and no other slice of it is made.
    let characters = unsafe { target.string_mut() };
    characters[range(start, end)].fill(fill.as_char().unwrap_or_default());
}

#[inline(always)]
fn concatenate(strings: impl Iterator<Item = Value> + Clone) -> Value {
    let parts = strings.map(characters_of);
    let (result, mut slots) = allocate::blank_string(parts.clone().map(<[char]>::len).sum());
    for part in parts {
        let (filled, rest) = slots.split_at_mut(part.len());
        filled.write_copy_of_slice(part);
        slots = rest;
    }
    result
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_append_2(a: Value, b: Value) -> Value {
    concatenate([a, b].into_iter())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_append_3(a: Value, b: Value, c: Value) -> Value {
    concatenate([a, b, c].into_iter())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_append_list(strings: Value) -> Value {
    concatenate(elements_of(strings))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_equal(a: Value, b: Value) -> Value {
    Value::boolean(are_equal(characters_of(a), characters_of(b)))
}

/// Gives -1, 0 or 1.
#[unsafe(no_mangle)]
pub extern "C" fn tw_string_order(a: Value, b: Value) -> Value {
    let (a, b) = (characters_of(a), characters_of(b));
    let blocks = a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0);
    let same = 4 * blocks.take_while(|(a, b)| a == b).count();
    Value::fixnum(a[same..].cmp(&b[same..]) as i64)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_symbol_to_string(symbol: Value) -> Value {
    utf8::decode(symbols::name(symbol).as_bytes()).expect("a name is UTF-8")
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_to_symbol(string: Value) -> Value {
    static NAME: Global<Vec<u8>> = Global::new(Vec::new());
    // SAFETY: Only this routine uses the buffer, and it does not call itself.
    let name = unsafe { NAME.borrow() };
    name.clear();
    utf8::encode(characters_of(string), name);
    // SAFETY: The bytes were just encoded from characters.
    symbols::intern(unsafe { str::from_utf8_unchecked(name) })
}
