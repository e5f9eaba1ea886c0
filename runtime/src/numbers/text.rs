//! The routines behind `number->string` and `string->number`. The library checks the radix.

use tailwater_number::{Error, FlonumText, parse};

use super::convert::{from_number, to_number};
use crate::allocate;
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn tw_number_to_string(number: Value, radix: Value) -> Value {
    let radix = radix.fixnum_value() as u32;
    match (number.as_fixnum(), number.as_flonum()) {
        // A constant radix turns the divisions into multiplications.
        (Some(n), _) if radix == 10 => fixnum_to_string(n, 10),
        (Some(n), _) => fixnum_to_string(n, radix.into()),
        (_, Some(x)) if radix == 10 => allocate::string_from_str(FlonumText::new(x).as_str()),
        _ => {
            allocate::string_from_str(&to_number(number).expect("a checked number").to_string_in_radix(radix))
        }
    }
}

#[inline(always)]
fn fixnum_to_string(n: i64, radix: u64) -> Value {
    const DIGITS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";
    let mut rest = n.unsigned_abs();
    let sign_length = usize::from(n < 0);
    let digit_count = rest.checked_ilog(radix).unwrap_or(0) as usize + 1;
    let (string, characters) = allocate::string(sign_length + digit_count, '-');
    for character in characters[sign_length..].iter_mut().rev() {
        *character = DIGITS[(rest % radix) as usize].into();
        rest /= radix;
    }
    string
}

/// `#f` if the string is not a numeral with a value, and `#t` if that value is too large.
#[unsafe(no_mangle)]
pub extern "C" fn tw_string_to_number(string: Value, radix: Value) -> Value {
    let characters = string.as_string().expect("a checked string");
    let radix = radix.fixnum_value() as u32;
    if let Some(fixnum) = parse_fixnum(characters, radix) {
        return fixnum;
    }
    // A tokenizer tries every word, and most words cannot even begin a numeral.
    if !characters
        .first()
        .is_some_and(|first| first.is_digit(radix) || matches!(first, '+' | '-' | '.' | '#'))
    {
        return Value::FALSE;
    }
    match parse(&characters.iter().collect::<String>(), radix) {
        Ok(number) => number.map_or(Value::FALSE, |number| from_number(&number)),
        Err(error) => Value::boolean(error == Error::TooLarge),
    }
}

fn parse_fixnum(characters: &[char], radix: u32) -> Option<Value> {
    let (sign, digits) = characters.strip_prefix(&['-']).map_or((1, characters), |digits| (-1, digits));
    let magnitude = digits
        .iter()
        .try_fold(0i64, |n, digit| n.checked_mul(radix.into())?.checked_add(digit.to_digit(radix)?.into()))?;
    Value::try_fixnum(sign * magnitude).filter(|_| !digits.is_empty())
}
