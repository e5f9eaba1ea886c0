//! The routines behind `quotient`, `remainder` and `modulo`, which accept integer flonums too.

use super::arithmetic::division_by_zero;
use super::convert::{integer_from_double, to_double};
use super::integer::{self, ZERO, is_integer};
use crate::allocate;
use crate::failure::fail;
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn tw_quotient(a: Value, b: Value) -> Value {
    divide(a, b, integer::quotient)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_remainder(a: Value, b: Value) -> Value {
    divide(a, b, integer::remainder)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_modulo(a: Value, b: Value) -> Value {
    divide(a, b, integer::modulo)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_product_modulo(a: Value, b: Value, c: Value, divisor: Value) -> Value {
    divide_product([a, b, c, divisor], i128::rem_euclid)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_product_remainder(a: Value, b: Value, c: Value, divisor: Value) -> Value {
    divide_product([a, b, c, divisor], i128::wrapping_rem)
}

#[inline(always)]
fn divide_product(fixnums: [Value; 4], operation: fn(i128, i128) -> i128) -> Value {
    let [a, b, c, divisor] = fixnums.map(|fixnum| i128::from(fixnum.fixnum_value()));
    Value::fixnum(operation(a * b + c, divisor) as i64)
}

#[inline(always)]
fn divide(a: Value, b: Value, operation: fn(Value, Value) -> Value) -> Value {
    if is_integer(a) && is_integer(b) && b != ZERO {
        operation(a, b)
    } else {
        divide_inexact(a, b, operation)
    }
}

/// Divides the exact values, so that the result is rounded only once.
fn divide_inexact(a: Value, b: Value, operation: fn(Value, Value) -> Value) -> Value {
    let exact = |n: Value| if is_integer(n) { Some(n) } else { n.as_flonum().and_then(integer_from_double) };
    match (exact(a), exact(b)) {
        (None, _) => fail("expected an integer, got", a),
        (_, None) => fail("expected an integer, got", b),
        (_, Some(ZERO)) => division_by_zero(a),
        (Some(x), Some(y)) => allocate::flonum(to_double(operation(x, y)).expect("an integer")),
    }
}
