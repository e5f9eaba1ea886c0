//! Converts between a string's UTF-32 and UTF-8, with vector instructions where the text is ASCII.

use super::characters_of;
use crate::allocate;
use crate::value::Value;

/// Text shorter than this is done before a vectorized loop would have been set up.
const SHORT: usize = 12;

/// How many bytes the character that starts with this one has. A byte that starts none counts alone.
#[inline]
pub fn width(first: u8) -> usize {
    match first {
        0xC2..=0xDF => 2,
        0xE0..=0xEF => 3,
        0xF0..=0xF4 => 4,
        _ => 1,
    }
}

#[inline]
pub fn push(character: char, buffer: &mut Vec<u8>) {
    if character.is_ascii() {
        buffer.push(character as u8);
    } else {
        buffer.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

/// It has no early exit, so that it is vectorized.
#[inline]
pub fn is_ascii(characters: &[char]) -> bool {
    characters.iter().fold(0, |bits, &character| bits | u32::from(character)) < 0x80
}

/// Appends the UTF-8 of `characters`.
#[inline]
pub fn encode(characters: &[char], buffer: &mut Vec<u8>) {
    if characters.len() < SHORT {
        characters.iter().for_each(|&character| push(character, buffer));
    } else {
        encode_long(characters, buffer);
    }
}

fn encode_long(characters: &[char], buffer: &mut Vec<u8>) {
    if is_ascii(characters) {
        buffer.extend(characters.iter().map(|&character| character as u8));
    } else {
        characters.iter().for_each(|&character| push(character, buffer));
    }
}

/// A new string, or the offset of the first byte that is not valid.
#[inline]
pub fn decode(bytes: &[u8]) -> Result<Value, usize> {
    // Long text is tested first, since a wrong guess at ASCII would waste much memory.
    if bytes.len() > 256 && !bytes.is_ascii() {
        return decode_beyond_ascii(bytes);
    }
    let (string, slots) = allocate::blank_string(bytes.len());
    let bits = slots.iter_mut().zip(bytes).fold(0, |bits, (slot, &byte)| {
        slot.write(byte.into());
        bits | byte
    });
    if bits < 0x80 { Ok(string) } else { decode_beyond_ascii(bytes) }
}

#[cold]
fn decode_beyond_ascii(bytes: &[u8]) -> Result<Value, usize> {
    str::from_utf8(bytes).map(allocate::string_from_str).map_err(|error| error.valid_up_to())
}

pub fn to_string(string: Value) -> String {
    characters_of(string).iter().collect()
}
