//! The routines behind `=`, `<`, `<=` and `eqv?`.

use std::cmp::Ordering;

use tailwater_abi::object::Kind;

use super::arithmetic::not_numbers;
use super::convert::{to_double, to_real};
use super::integer::{self, ZERO, is_integer};
use super::ratio::Fraction;
use crate::failure::fail;
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn tw_number_equal(a: Value, b: Value) -> Value {
    if is_integer(a) && is_integer(b) {
        return Value::boolean(integer::compare(a, b).is_eq());
    }
    if !(a.is_number() && b.is_number()) {
        return not_numbers(a, b);
    }
    let equal = |x: Value, y: Value| {
        if x.is_flonum() || y.is_flonum() {
            compare_inexact(x, y) == Some(Ordering::Equal)
        } else {
            is_eqv(x, y)
        }
    };
    let (x, y) = (a.as_complex().unwrap_or((a, ZERO)), b.as_complex().unwrap_or((b, ZERO)));
    Value::boolean(equal(x.0, y.0) && equal(x.1, y.1))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_less(a: Value, b: Value) -> Value {
    test_order(a, b, Ordering::is_lt)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_less_or_equal(a: Value, b: Value) -> Value {
    test_order(a, b, Ordering::is_le)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_eqv(a: Value, b: Value) -> Value {
    Value::boolean(is_eqv(a, b))
}

/// Scheme's `eqv?`, on any two values.
pub fn is_eqv(a: Value, b: Value) -> bool {
    if a == b {
        true
    } else if let Some(x) = a.as_bignum() {
        b.as_bignum() == Some(x)
    } else if let Some(x) = a.as_flonum() {
        b.as_flonum().map(f64::to_bits) == Some(x.to_bits())
    } else {
        let parts = a.as_ratio().zip(b.as_ratio()).or_else(|| a.as_complex().zip(b.as_complex()));
        parts.is_some_and(|(x, y)| is_eqv(x.0, y.0) && is_eqv(x.1, y.1))
    }
}

#[inline(always)]
fn test_order(a: Value, b: Value, holds: impl Fn(Ordering) -> bool) -> Value {
    if is_integer(a) && is_integer(b) {
        return Value::boolean(holds(integer::compare(a, b)));
    }
    if let (Some(x), Some(y)) = (Fraction::of(a), Fraction::of(b)) {
        return Value::boolean(holds(x.compare(y)));
    }
    if let Some(culprit) = [a, b].into_iter().find(|x| !x.is_number() || x.is(Kind::Complex)) {
        return fail("expected a real number, got", culprit);
    }
    Value::boolean(compare_inexact(a, b).is_some_and(holds))
}

/// Orders two reals, of which one at least is a flonum. Rounding keeps order, so the exact values are
/// needed only when the rounded ones tie.
#[inline]
fn compare_inexact(a: Value, b: Value) -> Option<Ordering> {
    let (x, y) = (to_double(a)?, to_double(b)?);
    let is_unrounded = |n: Value| n.is_flonum() || (n.is_fixnum() && x as i64 == n.fixnum_value());
    if x != y || (is_unrounded(a) && is_unrounded(b)) { x.partial_cmp(&y) } else { compare_exactly(a, b) }
}

#[cold]
fn compare_exactly(a: Value, b: Value) -> Option<Ordering> {
    to_real(a)?.compare(&to_real(b)?)
}
