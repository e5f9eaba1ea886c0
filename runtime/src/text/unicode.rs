//! The classes and cases of characters beyond ASCII, and the case of strings.

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use super::{characters_of, utf8};
use crate::allocate;
use crate::global::Global;
use crate::value::Value;

/// Characters and a routine's results for them, which are immediates. Unicode's tables are compressed
/// and slow to search, and a text draws on few characters.
type Recent = [(Value, Value); RECENT_SLOTS];
const RECENT_SLOTS: usize = 4096;

#[inline(always)]
fn remembered(recent: &Global<Recent>, character: Value, compute: impl FnOnce(char) -> Value) -> Value {
    let scalar = character.as_char().unwrap_or_default();
    // SAFETY: Each routine has a table of its own, and no computation calls a routine.
    let entry = &mut unsafe { recent.borrow() }[scalar as usize % RECENT_SLOTS];
    if entry.0 != character {
        *entry = (character, compute(scalar));
    }
    entry.1
}

macro_rules! character_routines {
    ($($name:ident($character:ident) => $result:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name($character: Value) -> Value {
            static RECENT: Global<Recent> = Global::new([(Value::fixnum(0), Value::fixnum(0)); RECENT_SLOTS]);
            remembered(&RECENT, $character, |$character| $result)
        }
    )*};
}

character_routines! {
    tw_char_is_alphabetic(character) => Value::boolean(character.is_alphabetic());
    tw_char_is_numeric(character) => Value::boolean(is_digit(character));
    tw_char_is_whitespace(character) => Value::boolean(character.is_whitespace());
    tw_char_is_upper_case(character) => Value::boolean(character.is_uppercase());
    tw_char_is_lower_case(character) => Value::boolean(character.is_lowercase());
    tw_char_is_title_case(character) => is_in_category(character, GeneralCategory::TitlecaseLetter);
    tw_char_is_punctuation(character) => is_in_group(character, GeneralCategoryGroup::Punctuation);
    tw_char_is_symbol(character) => is_in_group(character, GeneralCategoryGroup::Symbol);
    tw_char_is_blank(character) => is_blank(character);
    tw_char_is_graphic(character) => is_graphic(character);
    tw_digit_value(character) => digit_value(character).map_or(Value::FALSE, Value::index);
    tw_char_upcase(character) => Value::character(simple_upper_case(character));
    tw_char_downcase(character) => Value::character(simple_lower_case(character));
    tw_char_foldcase(character) => Value::character(simple_fold(character));
}

fn is_in_category(character: char, category: GeneralCategory) -> Value {
    Value::boolean(character.general_category() == category)
}

fn is_in_group(character: char, group: GeneralCategoryGroup) -> Value {
    Value::boolean(character.general_category_group() == group)
}

fn is_blank(character: char) -> Value {
    if character == '\t' { Value::TRUE } else { is_in_category(character, GeneralCategory::SpaceSeparator) }
}

fn is_graphic(character: char) -> Value {
    use GeneralCategoryGroup::{Other, Separator};
    Value::boolean(!matches!(character.general_category_group(), Separator | Other))
}

fn is_digit(character: char) -> bool {
    character.general_category() == GeneralCategory::DecimalNumber
}

/// Unicode promises that decimal digits come in runs of ten, from zero upwards.
fn digit_value(character: char) -> Option<usize> {
    let run = ('\0'..=character).rev().take_while(|&earlier| is_digit(earlier)).count();
    run.checked_sub(1).map(|before| before % 10)
}

fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}

/// Rust has only the full mappings. Of the letters that they turn into several, only the Greek ones
/// with an iota below have a simple mapping too.
fn simple_upper_case(character: char) -> char {
    let code = u32::from(character);
    let with_iota = match code {
        0x1F80..=0x1FAF => char::from_u32(code | 8),
        0x1FB3 | 0x1FC3 | 0x1FF3 => char::from_u32(code + 9),
        _ => None,
    };
    with_iota.or_else(|| only(character.to_uppercase())).unwrap_or(character)
}

fn simple_lower_case(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

/// Cherokee folds to its capitals, which were encoded first.
fn is_cherokee(character: char) -> bool {
    matches!(character, '\u{13A0}'..='\u{13FF}' | '\u{AB70}'..='\u{ABBF}')
}

/// Going through upper case merges the letters, such as sigma, that have two lower forms. The Turkish
/// dotted and dotless i stay apart from the plain one.
pub fn simple_fold(character: char) -> char {
    match character {
        '\u{130}' | '\u{131}' => character,
        _ if is_cherokee(character) => simple_upper_case(character),
        _ => simple_lower_case(simple_upper_case(character)),
    }
}

fn full_fold(characters: &[char]) -> Vec<char> {
    let mut folded = Vec::with_capacity(characters.len());
    for &character in characters {
        match character {
            _ if character.is_ascii() => folded.push(character.to_ascii_lowercase()),
            _ if character == '\u{131}' || is_cherokee(character) => folded.push(simple_fold(character)),
            _ => folded
                .extend(character.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase)),
        }
    }
    folded
}

#[inline(always)]
fn convert_case(string: Value, ascii: fn(&char) -> char, general: fn(Value) -> Value) -> Value {
    let characters = characters_of(string);
    if !utf8::is_ascii(characters) {
        return general(string);
    }
    let (result, slots) = allocate::blank_string(characters.len());
    slots.iter_mut().zip(characters).for_each(|(slot, character)| _ = slot.write(ascii(character)));
    result
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_upcase(string: Value) -> Value {
    convert_case(string, char::to_ascii_uppercase, |string| {
        allocate::string_from_str(&utf8::to_string(string).to_uppercase())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_downcase(string: Value) -> Value {
    convert_case(string, char::to_ascii_lowercase, |string| {
        allocate::string_from_str(&utf8::to_string(string).to_lowercase())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_string_foldcase(string: Value) -> Value {
    convert_case(string, char::to_ascii_lowercase, |string| {
        allocate::string_from_chars(&full_fold(characters_of(string)))
    })
}

/// Gives -1, 0 or 1.
#[unsafe(no_mangle)]
pub extern "C" fn tw_string_folded_order(a: Value, b: Value) -> Value {
    let (a, b) = (characters_of(a), characters_of(b));
    let same = a.iter().zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (a, b) = (&a[same..], &b[same..]);
    let order = match (a.first(), b.first()) {
        (Some(x), Some(y)) if !x.is_ascii() || !y.is_ascii() => full_fold(a).cmp(&full_fold(b)),
        (x, y) => x.map(char::to_ascii_lowercase).cmp(&y.map(char::to_ascii_lowercase)),
    };
    Value::fixnum(order as i64)
}
