//! Strings, characters and bytevectors.
//!
//! Generated code has checked the type of each argument of these routines, and their Scheme wrappers
//! have checked each range.

mod bytevectors;
mod strings;
mod unicode;
pub mod utf8;

use std::iter;
use std::ops::Range;

use crate::value::Value;

#[inline(always)]
fn characters_of(string: Value) -> &'static [char] {
    string.as_string().unwrap_or_default()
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
