//! The meaning of the text of symbols, numbers, characters and strings.

use tailwater_number::Number;

use crate::lexer::is_delimiter;
use crate::read_error::typographic;
use crate::{Extent, ReadError, ReadErrorKind};

/// The names that the report gives to characters.
pub const CHARACTER_NAMES: [(&str, char); 9] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7F'),
    ("escape", '\x1B'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
];

/// Names from other dialects, which are read but never written.
const OLDER_CHARACTER_NAMES: [(&str, char); 7] = [
    ("altmode", '\x1B'),
    ("esc", '\x1B'),
    ("linefeed", '\n'),
    ("nul", '\0'),
    ("page", '\x0C'),
    ("rubout", '\x7F'),
    ("vtab", '\x0B'),
];

/// Whether a symbol must be written between vertical bars to be read back.
pub fn symbol_needs_bars(name: &str) -> bool {
    matches!(name.as_bytes(), [] | [b'.'] | [b'#', ..])
        || name.bytes().any(|byte| is_delimiter(byte) || byte == b'\\')
        || check_symbol(name, 0).is_err()
        || (may_be_number(name.as_bytes()) && !matches!(number(name), Ok(None)))
}

fn error_at(kind: ReadErrorKind, start: usize, length: usize) -> ReadError {
    ReadError { kind, extent: Extent { start, end: start + length } }
}

/// `start` is the position of `bytes` in the input, here and below.
#[inline]
pub(crate) fn utf8(bytes: &[u8], start: usize) -> Result<&str, ReadError> {
    str::from_utf8(bytes).map_err(|error| {
        error_at(ReadErrorKind::InvalidUtf8(bytes[error.valid_up_to()]), start + error.valid_up_to(), 1)
    })
}

/// Rejects the characters that would make a bare symbol differ from what its writer sees.
#[inline]
pub(crate) fn check_symbol(name: &str, start: usize) -> Result<(), ReadError> {
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Ok(());
    }
    for (index, character) in name.char_indices() {
        let kind = match character {
            _ if character.is_control() => ReadErrorKind::ControlCharacter(character),
            _ if typographic(character).is_some() => ReadErrorKind::Typographic(character),
            _ => continue,
        };
        return Err(error_at(kind, start + index, character.len_utf8()));
    }
    Ok(())
}

/// The commonest numbers, which always fit a fixnum, skip the general parser.
#[inline]
pub(crate) fn small_integer(bytes: &[u8]) -> Option<i64> {
    let (sign, digits) = match bytes {
        [b'-', digits @ ..] => (-1, digits),
        _ => (1, bytes),
    };
    if digits.is_empty() || digits.len() > 18 {
        return None;
    }
    let mut value = 0;
    for &digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = value * 10 + i64::from(digit - b'0');
    }
    Some(sign * value)
}

#[inline]
pub(crate) fn may_be_number(bytes: &[u8]) -> bool {
    matches!(bytes, [b'0'..=b'9', ..] | [b'+' | b'-' | b'.', _, ..])
}

pub(crate) fn number(text: &str) -> Result<Option<Number>, ReadErrorKind> {
    tailwater_number::parse(text, 10).map_err(|error| ReadErrorKind::BadNumber(error.to_string()))
}

/// Going through upper case folds the letters, such as final sigma, that have two lower forms.
pub(crate) fn fold_case(name: &str, folded: &mut String) {
    folded.clear();
    folded.extend(name.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase));
}

/// The start of a token that may be too long for a message.
pub(crate) fn excerpt(text: &str) -> String {
    text.chars().take(40).filter(|character| !character.is_control()).collect()
}

fn hexadecimal_character(digits: &str) -> Option<char> {
    if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

/// The character that `#\` and then `text` stands for.
pub(crate) fn character(text: &str) -> Option<char> {
    let mut characters = text.chars();
    let first = characters.next()?;
    if characters.as_str().is_empty() {
        return Some(first);
    }
    let mut names = CHARACTER_NAMES.iter().chain(&OLDER_CHARACTER_NAMES);
    match names.find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        Some(&(_, character)) => Some(character),
        None if matches!(first, 'x' | 'X') => hexadecimal_character(characters.as_str()),
        None => None,
    }
}

/// The contents of a string or a barred symbol. Every kind of line end becomes a newline.
pub(crate) fn unescape<'a>(
    text: &'a str,
    start: usize,
    buffer: &'a mut String,
) -> Result<&'a str, ReadError> {
    let find_special = |text: &str| text.bytes().position(|byte| matches!(byte, b'\\' | b'\r'));
    if find_special(text).is_none() {
        return Ok(text);
    }
    buffer.clear();
    let mut rest = text;
    while let Some(index) = find_special(rest) {
        buffer.push_str(&rest[..index]);
        rest = &rest[index..];
        let (character, after) = match after_line_end(rest) {
            Some(after) => (Some('\n'), after),
            None => escape(&rest[1..]).ok_or_else(|| {
                let shown: String = rest.chars().take(2).collect();
                let position = start + text.len() - rest.len();
                error_at(ReadErrorKind::UnknownEscape(excerpt(&shown)), position, shown.len())
            })?,
        };
        buffer.extend(character);
        rest = after;
    }
    buffer.push_str(rest);
    Ok(buffer)
}

fn after_line_end(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n").or_else(|| text.strip_prefix(['\r', '\n']))
}

/// What the text after a backslash stands for, and the text that is left.
fn escape(text: &str) -> Option<(Option<char>, &str)> {
    let character = match text.chars().next()? {
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0B',
        same @ ('"' | '\\' | '|' | '\'') => same,
        'x' | 'X' => {
            let (digits, rest) = text[1..].split_once(';')?;
            return Some((Some(hexadecimal_character(digits)?), rest));
        }
        _ => {
            let next_line = after_line_end(text.trim_start_matches([' ', '\t']))?;
            return Some((None, next_line.trim_start_matches([' ', '\t'])));
        }
    };
    Some((Some(character), &text[1..]))
}
