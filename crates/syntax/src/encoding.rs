//! Turns the bytes of a source file into UTF-8, going by its byte-order mark.

/// The file as UTF-8 without a mark. Invalid bytes are kept: only the reader knows if they are in a comment.
pub(crate) fn to_utf8(mut bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Err("it is in UTF-32; save it as UTF-8".to_owned())
        }
        [0xFF, 0xFE, ..] => from_utf16(&bytes[2..], u16::from_le_bytes),
        [0xFE, 0xFF, ..] => from_utf16(&bytes[2..], u16::from_be_bytes),
        [0, 1..=0x7F, 0, _, ..] | [1..=0x7F, 0, _, 0, ..] => {
            Err("it looks like UTF-16 without a byte-order mark; save it as UTF-8".to_owned())
        }
        [0xEF, 0xBB, 0xBF, ..] => Ok(bytes.split_off(3)),
        _ if looks_binary(&bytes) => Err("it is a binary file, not Scheme source".to_owned()),
        _ => Ok(bytes),
    }
}

/// A stray zero byte may be in a string or a comment, but text never starts with many.
fn looks_binary(bytes: &[u8]) -> bool {
    bytes.iter().take(1024).filter(|&&byte| byte == 0).count() >= 4
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>, String> {
    let (units, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    let invalid = |text: &str| format!("line {} is not valid UTF-16", text.matches('\n').count() + 1);
    for character in char::decode_utf16(units.iter().copied().map(unit)) {
        text.push(character.map_err(|_| invalid(&text))?);
    }
    if odd.is_empty() { Ok(text.into_bytes()) } else { Err(invalid(&text)) }
}

/// Text of the same length as `bytes` that is safe to show: invalid bytes and control characters
/// become `?`, and a carriage return that ends a line alone becomes a newline.
pub(crate) fn displayable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\r' if bytes.get(text.len() + 1) != Some(&b'\n') => text.push('\n'),
                '\n' | '\r' | '\t' => text.push(character),
                '\x0B' | '\x0C' => text.push(' '),
                _ if character.is_control() => text.extend(std::iter::repeat_n('?', character.len_utf8())),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    text
}
