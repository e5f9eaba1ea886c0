//! Turns UTF-16 into UTF-8 as it arrives, so that the rest of a port knows only one encoding.

/// Stands in for an invalid unit. It is never valid UTF-8, so the error is raised at that very place.
const INVALID: u8 = 0xFF;

pub struct Utf16Decoder {
    big_endian: bool,
    /// Bytes that do not yet make a whole character.
    pending: Vec<u8>,
}

impl Utf16Decoder {
    pub fn new(big_endian: bool) -> Self {
        Self { big_endian, pending: Vec::new() }
    }

    /// Replaces `buffer[start..]` by its UTF-8. `at_end` says that no more bytes follow.
    pub fn transcode(&mut self, buffer: &mut Vec<u8>, start: usize, at_end: bool) {
        self.pending.extend(buffer.drain(start..));
        let unit = if self.big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let mut units = self.pending.as_chunks().0;
        if let [whole @ .., last] = units
            && (0xD800..0xDC00).contains(&unit(*last))
        {
            units = whole;
        }
        for character in char::decode_utf16(units.iter().copied().map(unit)) {
            match character {
                Ok(character) => buffer.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => buffer.push(INVALID),
            }
        }
        let used = units.len() * 2;
        self.pending.drain(..used);
        if at_end && !self.pending.is_empty() {
            self.pending.clear();
            buffer.push(INVALID);
        }
    }
}
