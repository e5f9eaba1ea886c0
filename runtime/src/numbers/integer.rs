//! Exact integers, fixnums and bignums alike. Every operand here must be one.

use std::cmp::Ordering;
use std::slice;

use dashu_base::Gcd;
use tailwater_abi::object::Kind;
use tailwater_number::{IBig, Sign, UBig};

use super::limbs;
use crate::allocate::{self, Bignum};
use crate::value::Value;

pub const ZERO: Value = Value::fixnum(0);
pub const ONE: Value = Value::fixnum(1);

/// Up to this many words in the shorter factor, or in the divisor or quotient, the schoolbook method in
/// place beats copying the operands to `dashu` for a cleverer one.
const SCHOOLBOOK_WORDS: usize = 32;

/// An exact integer seen as a sign and a magnitude.
pub struct Integer {
    pub negative: bool,
    fixnum_magnitude: u64,
    bignum_magnitude: Option<&'static [u64]>,
}

impl Integer {
    #[inline(always)]
    pub fn of(value: Value) -> Self {
        match value.as_bignum() {
            Some((negative, words)) => Self { negative, fixnum_magnitude: 0, bignum_magnitude: Some(words) },
            None => {
                let n = value.fixnum_value();
                Self { negative: n < 0, fixnum_magnitude: n.unsigned_abs(), bignum_magnitude: None }
            }
        }
    }

    /// The low word first, with no leading zero.
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        let length = usize::from(self.fixnum_magnitude != 0);
        self.bignum_magnitude.unwrap_or(&slice::from_ref(&self.fixnum_magnitude)[..length])
    }

    pub fn bit_length(&self) -> u64 {
        let words = self.words();
        words.last().map_or(0, |top| 64 * words.len() as u64 - u64::from(top.leading_zeros()))
    }
}

#[inline(always)]
pub fn is_integer(value: Value) -> bool {
    value.is_fixnum() || value.is_bignum()
}

#[inline(always)]
pub fn is_negative(value: Value) -> bool {
    value.as_fixnum().map_or_else(|| value.is(Kind::NegativeBignum), |n| n < 0)
}

#[inline(always)]
pub fn from_i128(n: i128) -> Value {
    i64::try_from(n)
        .ok()
        .and_then(Value::try_fixnum)
        .unwrap_or_else(|| from_magnitude(n < 0, n.unsigned_abs()))
}

#[inline]
fn from_magnitude(negative: bool, magnitude: u128) -> Value {
    match (magnitude as u64, (magnitude >> 64) as u64) {
        (low, 0) => allocate::integer(negative, &[low]),
        (low, high) => allocate::integer(negative, &[low, high]),
    }
}

#[inline(always)]
fn from_word(negative: bool, magnitude: u64) -> Value {
    from_i128(if negative { -i128::from(magnitude) } else { magnitude.into() })
}

/// The value of an exact integer whose magnitude is below 2^127, and `None` for any other object.
/// Programs that imitate 64-bit machine arithmetic stay within this range, where no loop is needed.
#[inline(always)]
pub fn to_i128(value: Value) -> Option<i128> {
    if let Some(n) = value.as_fixnum() {
        return Some(n.into());
    }
    let (negative, words) = value.as_bignum()?;
    let magnitude = match *words {
        [low] => low.into(),
        [low, high] => i128::from(i64::try_from(high).ok()?) << 64 | i128::from(low),
        _ => return None,
    };
    Some(if negative { -magnitude } else { magnitude })
}

/// The result of `operation`, if it and both operands are small integers.
#[inline(always)]
pub fn on_small(a: Value, b: Value, operation: impl Fn(i128, i128) -> Option<i128>) -> Option<Value> {
    operation(to_i128(a)?, to_i128(b)?).map(from_i128)
}

pub fn from_ibig(n: &IBig) -> Value {
    let (sign, words) = n.as_sign_words();
    allocate::integer(sign == Sign::Negative, words)
}

pub fn to_ibig(value: Value) -> IBig {
    let n = Integer::of(value);
    IBig::from_sign_words(n.negative.into(), n.words())
}

/// The magnitude.
pub fn to_ubig(value: Value) -> UBig {
    UBig::from_words(Integer::of(value).words())
}

#[inline(always)]
fn fixnums(a: Value, b: Value) -> Option<(i64, i64)> {
    a.as_fixnum().zip(b.as_fixnum())
}

#[inline]
pub fn compare(a: Value, b: Value) -> Ordering {
    if let Some((a, b)) = fixnums(a, b) {
        return a.cmp(&b);
    }
    let (a, b) = (Integer::of(a), Integer::of(b));
    match (a.negative, b.negative) {
        (false, false) => limbs::compare(a.words(), b.words()),
        (true, true) => limbs::compare(b.words(), a.words()),
        _ => b.negative.cmp(&a.negative),
    }
}

#[inline(always)]
pub fn add(a: Value, b: Value) -> Value {
    on_small(a, b, i128::checked_add).unwrap_or_else(|| add_bignums(a, b, false))
}

#[inline(always)]
pub fn subtract(a: Value, b: Value) -> Value {
    on_small(a, b, i128::checked_sub).unwrap_or_else(|| add_bignums(a, b, true))
}

#[inline]
pub fn negate(a: Value) -> Value {
    subtract(ZERO, a)
}

#[inline(never)]
fn add_bignums(a: Value, b: Value, negate_b: bool) -> Value {
    if b == ZERO {
        return a;
    }
    let (a, b) = (Integer::of(a), Integer::of(b));
    let b_negative = b.negative != negate_b;
    let (x, y) = (a.words(), b.words());
    if a.negative == b_negative {
        let (long, short) = if x.len() >= y.len() { (x, y) } else { (y, x) };
        let mut sum = Bignum::with_capacity(long.len() + 1);
        let (low, top) = sum.words().split_at_mut(long.len());
        top[0] = limbs::add(low, long, short).into();
        return sum.finish(a.negative);
    }
    let (long, short, negative) =
        if limbs::compare(x, y).is_ge() { (x, y, a.negative) } else { (y, x, b_negative) };
    let mut difference = Bignum::with_capacity(long.len());
    limbs::subtract(difference.words(), long, short);
    difference.finish(negative)
}

#[inline]
pub fn multiply(a: Value, b: Value) -> Value {
    multiply_words(a, b).unwrap_or_else(|| multiply_bignums(a, b))
}

/// The product, if both are integers whose magnitudes fit a word.
#[inline(always)]
pub fn multiply_words(a: Value, b: Value) -> Option<Value> {
    if let Some((a, b)) = fixnums(a, b) {
        return Some(from_i128(i128::from(a) * i128::from(b)));
    }
    let (a, b) = (to_i128(a)?, to_i128(b)?);
    let word = |n: i128| u64::try_from(n.unsigned_abs()).ok().map(u128::from);
    Some(from_magnitude((a < 0) != (b < 0), word(a)? * word(b)?))
}

#[inline(never)]
fn multiply_bignums(a: Value, b: Value) -> Value {
    match (a, b) {
        (ZERO, _) | (_, ONE) => return a,
        (_, ZERO) | (ONE, _) => return b,
        _ => {}
    }
    let (x, y) = (Integer::of(a), Integer::of(b));
    let negative = x.negative != y.negative;
    let (x, y) = (x.words(), y.words());
    let (long, short) = if x.len() >= y.len() { (x, y) } else { (y, x) };
    if short.len() > SCHOOLBOOK_WORDS {
        let product = if a == b { to_ubig(a).sqr() } else { to_ubig(a) * to_ubig(b) };
        return allocate::integer(negative, product.as_words());
    }
    let mut product = Bignum::with_capacity(long.len() + short.len());
    limbs::multiply(product.words(), long, short);
    product.finish(negative)
}

/// Rounds towards zero. The divisor is not zero.
#[inline]
pub fn quotient(a: Value, b: Value) -> Value {
    match fixnums(a, b) {
        _ if b == ONE => a,
        Some((a, b)) => from_i128((a / b).into()),
        None => divide_bignums::<true>(a, b),
    }
}

/// Has the sign of the dividend. The divisor is not zero.
#[inline]
pub fn remainder(a: Value, b: Value) -> Value {
    fixnums(a, b).map_or_else(|| divide_bignums::<false>(a, b), |(a, b)| Value::fixnum(a % b))
}

/// Has the sign of the divisor, which is not zero.
#[inline]
pub fn modulo(a: Value, b: Value) -> Value {
    let rest = remainder(a, b);
    if rest != ZERO && is_negative(rest) != is_negative(b) { add(rest, b) } else { rest }
}

/// The quotient if `QUOTIENT` is true, and otherwise the remainder.
#[inline(never)]
fn divide_bignums<const QUOTIENT: bool>(a: Value, b: Value) -> Value {
    let (x, y) = (Integer::of(a), Integer::of(b));
    let (dividend, divisor) = (x.words(), y.words());
    let negative = x.negative != (QUOTIENT && y.negative);
    if dividend.len() < divisor.len() {
        return if QUOTIENT { ZERO } else { a };
    }
    if dividend.len() <= 2 {
        let wide = |words: &[u64]| u128::from(words[0]) | u128::from(*words.get(1).unwrap_or(&0)) << 64;
        let (n, d) = (wide(dividend), wide(divisor));
        let magnitude = match (QUOTIENT, d & (d - 1) == 0) {
            (true, true) => n >> d.trailing_zeros(),
            (true, false) => n / d,
            (false, true) => n & (d - 1),
            (false, false) => n % d,
        };
        return from_magnitude(negative, magnitude);
    }
    let length = dividend.len() - divisor.len() + 1;
    if length.min(divisor.len()) > SCHOOLBOOK_WORDS {
        let result = if QUOTIENT { to_ubig(a) / to_ubig(b) } else { to_ubig(a) % to_ubig(b) };
        return allocate::integer(negative, result.as_words());
    }
    if !QUOTIENT {
        return match *divisor {
            [word] => from_word(negative, limbs::remainder_by_word(dividend, word)),
            _ => long_division(dividend, divisor, |_, _| ()).finish(negative),
        };
    }
    let mut quotient = Bignum::with_capacity(length);
    let words = quotient.words();
    let emit = |index: usize, word| words[index] = word;
    if let [word] = *divisor {
        limbs::divide_by_word(dividend, word, emit);
    } else {
        long_division(dividend, divisor, emit);
    }
    quotient.finish(negative)
}

/// Gives the quotient's words to `emit`, and returns the remainder.
#[inline(always)]
fn long_division(dividend: &[u64], divisor: &[u64], emit: impl FnMut(usize, u64)) -> Bignum {
    let mut rest = Bignum::with_capacity(dividend.len() + 1);
    let work = rest.words();
    work[..dividend.len()].copy_from_slice(dividend);
    work[dividend.len()] = 0;
    limbs::divide(work, divisor, emit);
    rest
}

/// Never negative.
pub fn gcd(a: Value, b: Value) -> Value {
    if let Some((a, b)) = fixnums(a, b) {
        return from_word(false, limbs::gcd(a.unsigned_abs(), b.unsigned_abs()));
    }
    let (x, y) = (Integer::of(a), Integer::of(b));
    match (x.words(), y.words()) {
        ([], words) | (words, []) => allocate::integer(false, words),
        ([1], _) | (_, [1]) => ONE,
        ([word], words) | (words, [word]) => {
            from_word(false, limbs::gcd(*word, limbs::remainder_by_word(words, *word)))
        }
        _ => allocate::integer(false, to_ubig(a).gcd(to_ubig(b)).as_words()),
    }
}
