//! The routines behind `+`, `-`, `*` and `/`, for the cases that generated code does not do itself.

use tailwater_abi::object::Kind;
use tailwater_number::Complex;

use super::convert::{as_inexact_complex, from_complex, from_number, to_double, to_number};
use super::integer::{self, Integer, ZERO, is_integer};
use super::is_allowed_size;
use super::ratio::{self, Fraction};
use crate::allocate;
use crate::failure::fail;
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn tw_box_flonum(bits: u64) -> Value {
    allocate::flonum(f64::from_bits(bits))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_add(a: Value, b: Value) -> Value {
    if is_integer(a) && is_integer(b) { integer::add(a, b) } else { apply(Operator::Add, a, b) }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_subtract(a: Value, b: Value) -> Value {
    if is_integer(a) && is_integer(b) { integer::subtract(a, b) } else { apply(Operator::Subtract, a, b) }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_multiply(a: Value, b: Value) -> Value {
    if !(is_integer(a) && is_integer(b)) {
        return apply(Operator::Multiply, a, b);
    }
    if let Some(product) = integer::multiply_words(a, b) {
        return product;
    }
    let bits = 64 * (Integer::of(a).words().len() + Integer::of(b).words().len()) as u64;
    if is_allowed_size(bits) { integer::multiply(a, b) } else { too_large(bits) }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_divide(a: Value, b: Value) -> Value {
    if b == ZERO && a.is_number() { division_by_zero(a) } else { apply(Operator::Divide, a, b) }
}

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[inline(always)]
fn apply(operator: Operator, a: Value, b: Value) -> Value {
    if let Some(x) = as_inexact_complex(a)
        && let Some(y) = as_inexact_complex(b)
    {
        return from_complex(combine_complex(operator, x, y));
    }
    if (a.is_flonum() || b.is_flonum())
        && let Some(x) = to_double(a)
        && let Some(y) = to_double(b)
    {
        return allocate::flonum(match operator {
            Operator::Add => x + y,
            Operator::Subtract => x - y,
            Operator::Multiply => x * y,
            Operator::Divide => x / y,
        });
    }
    if a.is(Kind::Complex) || b.is(Kind::Complex) {
        return apply_to_complex(operator, a, b);
    }
    apply_to_rationals(operator, a, b)
}

#[inline(always)]
fn combine_complex(operator: Operator, x: Complex, y: Complex) -> Complex {
    match operator {
        Operator::Add => Complex::new(x.real + y.real, x.imaginary + y.imaginary),
        Operator::Subtract => Complex::new(x.real - y.real, x.imaginary - y.imaginary),
        Operator::Multiply => x * y,
        Operator::Divide => x / y,
    }
}

#[inline(never)]
fn apply_to_rationals(operator: Operator, a: Value, b: Value) -> Value {
    if let Some((p, q)) = ratio::as_small_fraction(a)
        && let Some((r, s)) = ratio::as_small_fraction(b)
    {
        return match operator {
            Operator::Add => ratio::from_words(p * s + r * q, q * s),
            Operator::Subtract => ratio::from_words(p * s - r * q, q * s),
            Operator::Multiply => ratio::from_words(p * r, q * s),
            Operator::Divide => ratio::from_words(p * s, q * r),
        };
    }
    let (Some(x), Some(y)) = (Fraction::of(a), Fraction::of(b)) else { return not_numbers(a, b) };
    let bits = exact_bits(a) + exact_bits(b);
    match operator {
        _ if !is_allowed_size(bits) => too_large(bits),
        Operator::Add => x.sum(y, integer::add),
        Operator::Subtract => x.sum(y, integer::subtract),
        Operator::Multiply => x.product(y),
        Operator::Divide => x.product(y.reciprocal()),
    }
}

#[inline(never)]
fn apply_to_complex(operator: Operator, a: Value, b: Value) -> Value {
    let is_inexact = [a, b].iter().any(|&n| n.is_flonum() || as_inexact_complex(n).is_some());
    let rounded = |n: Value| {
        let (real, imaginary) = n.as_complex().filter(|_| is_inexact)?;
        Some(Complex::new(to_double(real)?, to_double(imaginary)?))
    };
    let (left, right) = (rounded(a), rounded(b));
    if let Some((x, y)) = left.zip(right) {
        return from_complex(combine_complex(operator, x, y));
    }
    if let Some(z) = left
        && let Some(y) = to_double(b)
    {
        return from_complex(match operator {
            Operator::Add => Complex::new(z.real + y, z.imaginary),
            Operator::Subtract => Complex::new(z.real - y, z.imaginary),
            Operator::Multiply => z.scale(y),
            Operator::Divide => Complex::new(z.real / y, z.imaginary / y),
        });
    }
    if let Some(z) = right
        && let Some(x) = to_double(a)
    {
        return from_complex(match operator {
            Operator::Add => Complex::new(x + z.real, z.imaginary),
            Operator::Subtract => Complex::new(x - z.real, -z.imaginary),
            Operator::Multiply => z.scale(x),
            Operator::Divide => Complex::new(x, 0.0) / z,
        });
    }
    if let Some((p, q)) = as_gaussian_fixnums(a)
        && let Some((r, s)) = as_gaussian_fixnums(b)
        && let Some((real, imaginary)) = match operator {
            Operator::Add => Some((p + r, q + s)),
            Operator::Subtract => Some((p - r, q - s)),
            Operator::Multiply => Some((p * r - q * s, p * s + q * r)),
            Operator::Divide => None,
        }
    {
        let real = integer::from_i128(real);
        return if imaginary == 0 { real } else { allocate::complex(real, integer::from_i128(imaginary)) };
    }
    let (Some(x), Some(y)) = (to_number(a), to_number(b)) else { return not_numbers(a, b) };
    let bits = exact_bits(a) + exact_bits(b);
    match operator {
        _ if !is_allowed_size(bits) => too_large(bits),
        Operator::Add => from_number(&x.add(&y)),
        Operator::Subtract => from_number(&x.subtract(&y)),
        Operator::Multiply => from_number(&x.multiply(&y)),
        Operator::Divide => x.divide(&y).map_or_else(|_| division_by_zero(a), |z| from_number(&z)),
    }
}

/// The real and imaginary parts, if both are fixnums.
#[inline(always)]
fn as_gaussian_fixnums(value: Value) -> Option<(i128, i128)> {
    let (real, imaginary) = value.as_complex().unwrap_or((value, ZERO));
    Some((real.as_fixnum()?.into(), imaginary.as_fixnum()?.into()))
}

/// The size of all the bignums in a number.
fn exact_bits(number: Value) -> u64 {
    match number.as_ratio().or_else(|| number.as_complex()) {
        Some((first, second)) => exact_bits(first) + exact_bits(second),
        None => number.as_bignum().map_or(0, |(_, words)| 64 * words.len() as u64),
    }
}

/// The irritant is a size, since printing an operand this large would take minutes.
#[cold]
fn too_large(bits: u64) -> Value {
    fail("the exact result is too large; its size in bits is about", Value::fixnum(bits as i64))
}

#[cold]
pub fn division_by_zero(dividend: Value) -> Value {
    fail("division by zero, with the dividend", dividend)
}

#[cold]
pub fn not_numbers(a: Value, b: Value) -> Value {
    fail("expected a number, got", if a.is_number() { b } else { a })
}
