//! Exact integers as strings of bits in two's complement, for SRFI 151.

use tailwater_number::IBig;

use super::integer::{Integer, ZERO, from_i128, from_ibig, is_integer, on_small, to_i128, to_ibig};
use super::is_allowed_size;
use crate::failure::fail;
use crate::value::Value;

#[inline(always)]
fn combine(a: Value, b: Value, small: fn(i128, i128) -> i128, large: fn(IBig, IBig) -> IBig) -> Value {
    on_integers(a, b, || {
        on_small(a, b, |a, b| Some(small(a, b))).unwrap_or_else(|| from_ibig(&large(to_ibig(a), to_ibig(b))))
    })
}

#[inline(always)]
fn on_integers(a: Value, b: Value, compute: impl FnOnce() -> Value) -> Value {
    match [a, b].into_iter().find(|&operand| !is_integer(operand)) {
        Some(culprit) => fail("expected an exact integer, got", culprit),
        None => compute(),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_box_word(word: u64) -> Value {
    from_i128(word.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_shift_left(n: Value, count: Value) -> Value {
    on_integers(n, count, || match tw_arithmetic_shift(n, short_count(count)) {
        Value::FALSE => fail("the exact result is too large, with the count", count),
        result => result,
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_shift_right(n: Value, count: Value) -> Value {
    on_integers(n, count, || tw_arithmetic_shift(n, Value::fixnum(-short_count(count).fixnum_value())))
}

fn short_count(count: Value) -> Value {
    tw_bitwise_and(count, Value::fixnum(63))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_bitwise_and(a: Value, b: Value) -> Value {
    combine(a, b, |a, b| a & b, |a, b| a & b)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_bitwise_or(a: Value, b: Value) -> Value {
    combine(a, b, |a, b| a | b, |a, b| a | b)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_bitwise_xor(a: Value, b: Value) -> Value {
    combine(a, b, |a, b| a ^ b, |a, b| a ^ b)
}

/// Shifts left by a fixnum, or right if that is negative. `#f` if the result is too large.
#[unsafe(no_mangle)]
pub extern "C" fn tw_arithmetic_shift(n: Value, count: Value) -> Value {
    let count = count.fixnum_value();
    let bits = Integer::of(n).bit_length().saturating_add_signed(count);
    match to_i128(n) {
        Some(0) => ZERO,
        Some(n) if count <= 0 => from_i128(n >> (-count).min(127)),
        Some(n) if bits < 128 => from_i128(n << count),
        _ if count <= 0 => from_ibig(&(to_ibig(n) >> -count as usize)),
        _ if is_allowed_size(bits) => from_ibig(&(to_ibig(n) << count as usize)),
        _ => Value::FALSE,
    }
}

/// The number of ones in an integer that is not negative.
#[unsafe(no_mangle)]
pub extern "C" fn tw_bit_count(n: Value) -> Value {
    Value::index(Integer::of(n).words().iter().map(|word| word.count_ones() as usize).sum())
}

/// The number of bits in an integer that is not negative.
#[unsafe(no_mangle)]
pub extern "C" fn tw_bit_length(n: Value) -> Value {
    Value::fixnum(Integer::of(n).bit_length() as i64)
}

/// Whether a bit is one in an integer that is not negative.
#[unsafe(no_mangle)]
pub extern "C" fn tw_bit_is_set(n: Value, index: Value) -> Value {
    let index = index.index_value();
    Value::boolean(Integer::of(n).words().get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1))
}
