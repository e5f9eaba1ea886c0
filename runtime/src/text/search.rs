//! Finds a range of one string within a range of another.
//!
//! Each routine gives the index of the match in the whole string, or `#f`.

use memchr::memmem;

use super::unicode::simple_fold;
use super::{characters_of, range, raw_bytes};
use crate::value::Value;

const WIDTH: usize = size_of::<char>();

macro_rules! search_routines {
    ($($name:ident => $find:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name(text: Value, start: Value, end: Value, pattern: Value, from: Value, to: Value) -> Value {
            $find(&characters_of(text)[range(start, end)], &characters_of(pattern)[range(from, to)])
                .map_or(Value::FALSE, |offset| Value::index(start.index_value() + offset))
        }
    )*};
}

search_routines! {
    tw_string_search => find_first;
    tw_string_search_backward => find_last;
    tw_string_search_folded => find_folded;
}

/// The bytes may also match across the edges of characters, and then the search goes on.
fn find_first(text: &[char], pattern: &[char]) -> Option<usize> {
    if let [only] = pattern {
        return text.iter().position(|character| character == only);
    }
    let mut start = 0;
    loop {
        let offset = memmem::find(raw_bytes(&text[start..]), raw_bytes(pattern))?;
        start += offset.div_ceil(WIDTH);
        if offset.is_multiple_of(WIDTH) {
            return Some(start);
        }
    }
}

fn find_last(mut text: &[char], pattern: &[char]) -> Option<usize> {
    loop {
        let offset = memmem::rfind(raw_bytes(text), raw_bytes(pattern))?;
        if offset.is_multiple_of(WIDTH) {
            return Some(offset / WIDTH);
        }
        text = &text[..offset / WIDTH + pattern.len()];
    }
}

fn find_folded(text: &[char], pattern: &[char]) -> Option<usize> {
    let fold = |character: &char| {
        if character.is_ascii() { character.to_ascii_lowercase() } else { simple_fold(*character) }
    };
    let [text, pattern] = [text, pattern].map(|characters| characters.iter().map(fold).collect::<Vec<_>>());
    find_first(&text, &pattern)
}
