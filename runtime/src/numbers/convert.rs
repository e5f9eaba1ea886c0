//! Conversions among heap numbers, bare doubles and [`Number`].

use tailwater_number::{Complex, Number, RBig, Real};

use super::integer::{self, Integer};
use super::limbs;
use crate::allocate;
use crate::value::Value;

/// Integers up to this magnitude convert to doubles exactly.
const EXACT_IN_DOUBLE: u64 = 1 << 53;

/// `None` if the value is not a number.
pub fn to_number(value: Value) -> Option<Number> {
    match value.as_complex() {
        Some((real, imaginary)) => Some(Number::rectangular(to_real(real)?, to_real(imaginary)?)),
        None => to_real(value).map(Number::Real),
    }
}

pub fn to_real(value: Value) -> Option<Real> {
    if integer::is_integer(value) {
        Some(Real::Integer(integer::to_ibig(value)))
    } else if let Some((numerator, denominator)) = value.as_ratio() {
        Some(Real::Ratio(RBig::from_parts(integer::to_ibig(numerator), integer::to_ubig(denominator))))
    } else {
        value.as_flonum().map(Real::Flonum)
    }
}

pub fn from_number(number: &Number) -> Value {
    match number {
        Number::Real(real) => from_real(real),
        Number::Complex(parts) => allocate::complex(from_real(&parts.0), from_real(&parts.1)),
    }
}

pub fn from_real(real: &Real) -> Value {
    match real {
        Real::Integer(n) => integer::from_ibig(n),
        Real::Ratio(ratio) => {
            let denominator = allocate::integer(false, ratio.denominator().as_words());
            allocate::ratio(integer::from_ibig(ratio.numerator()), denominator)
        }
        Real::Flonum(x) => allocate::flonum(*x),
    }
}

/// The nearest double, or `None` if the value is not a real number. Makes no heap object.
#[inline(always)]
pub fn to_double(value: Value) -> Option<f64> {
    value
        .as_fixnum()
        .map(|n| n as f64)
        .or_else(|| value.as_flonum())
        .or_else(|| exact_object_to_double(value))
}

fn exact_object_to_double(value: Value) -> Option<f64> {
    if value.is_bignum() {
        return Some(bignum_to_double(&Integer::of(value)));
    }
    let (numerator, denominator) = value.as_ratio()?;
    let small = |part: Value| part.as_fixnum().filter(|n| n.unsigned_abs() <= EXACT_IN_DOUBLE);
    Some(match (small(numerator), small(denominator)) {
        (Some(numerator), Some(denominator)) => numerator as f64 / denominator as f64,
        _ => tailwater_number::fraction_to_f64(&integer::to_ibig(numerator), &integer::to_ubig(denominator)),
    })
}

fn bignum_to_double(n: &Integer) -> f64 {
    let words = n.words();
    let last = words.len() - 1;
    let shift = words[last].leading_zeros();
    // The lowest bit stands for all that is dropped, so that the one rounding is right.
    let dropped = (0..last).rev().any(|index| limbs::shifted_word(words, index, shift) != 0);
    let top = limbs::shifted_word(words, last, shift) | u64::from(dropped);
    let magnitude = top as f64 * 2f64.powi(n.bit_length().min(2000) as i32 - 64);
    if n.negative { -magnitude } else { magnitude }
}

/// The exact value of `x`, if that is an integer.
#[inline]
pub fn integer_from_double(x: f64) -> Option<Value> {
    if x as i64 as f64 == x && x.abs() < i64::MAX as f64 {
        return Some(integer::from_i128((x as i64).into()));
    }
    Real::Flonum(x).to_exact().ok().filter(|exact| matches!(exact, Real::Integer(_))).map(|n| from_real(&n))
}

/// The parts of a complex number that is inexact.
#[inline(always)]
pub fn as_inexact_complex(value: Value) -> Option<Complex> {
    let (real, imaginary) = value.as_complex()?;
    Some(Complex::new(real.as_flonum()?, imaginary.as_flonum()?))
}

#[inline(always)]
pub fn from_complex(z: Complex) -> Value {
    allocate::complex(allocate::flonum(z.real), allocate::flonum(z.imaginary))
}
