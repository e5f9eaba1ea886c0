//! Strings, characters and bytevectors.
//!
//! Generated code has checked the type of each argument of these routines, and their Scheme wrappers
//! have checked each range.

pub(crate) mod bytevectors;
pub(crate) mod search;
pub(crate) mod strings;
pub(crate) mod unicode;
pub mod utf8;

use std::ops::Range;
use std::{iter, slice};

use crate::value::Value;

#[inline(always)]
fn characters_of(string: Value) -> &'static [char] {
    string.as_string().unwrap_or_default()
}

/// The memory of the characters, for the quick routines that hash and search bytes.
#[inline(always)]
pub fn raw_bytes(characters: &[char]) -> &[u8] {
    // SAFETY: A character is four initialized bytes, and the result borrows from the same slice.
    unsafe { slice::from_raw_parts(characters.as_ptr().cast(), size_of_val(characters)) }
}

/// Most strings that are compared are short, and are done before `memcmp` would start.
#[inline(always)]
pub fn are_equal(a: &[char], b: &[char]) -> bool {
    const SHORT: usize = 8;
    a.len() == b.len() && if a.len() <= SHORT { a.iter().zip(b).all(|(a, b)| a == b) } else { a == b }
}

#[inline(always)]
fn range(start: Value, end: Value) -> Range<usize> {
    start.index_value()..end.index_value()
}

fn elements_of(mut list: Value) -> impl Iterator<Item = Value> + Clone {
    iter::from_fn(move || {
        let (element, rest) = list.as_pair()?;
        list = rest;
        Some(element)
    })
}
