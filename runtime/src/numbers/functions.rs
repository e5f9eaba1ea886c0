//! What `(tailwater numbers)` calls for the cases that it does not do itself. Generated code has
//! checked each argument against the type that the library declares.

use dashu_base::SquareRoot;
use tailwater_number::{Complex, Error, Number, Real};

use super::convert::{
    from_complex, from_number, from_real, integer_from_double, to_double, to_number, to_real,
};
use super::integer::{self, Integer, ONE, ZERO};
use super::max_exact_bits;
use crate::allocate;
use crate::value::Value;

fn number(value: Value) -> Number {
    to_number(value).expect("a checked number")
}

fn real(value: Value) -> Real {
    to_real(value).expect("a checked real")
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_real_to_double(x: Value) -> f64 {
    to_double(x).expect("a checked real")
}

/// `#f` for an infinity or a NaN.
#[unsafe(no_mangle)]
pub extern "C" fn tw_double_to_exact(x: f64) -> Value {
    integer_from_double(x)
        .unwrap_or_else(|| Real::Flonum(x).to_exact().map_or(Value::FALSE, |x| from_real(&x)))
}

/// Takes an exact rational.
#[unsafe(no_mangle)]
pub extern "C" fn tw_numerator(x: Value) -> Value {
    x.as_ratio().map_or(x, |parts| parts.0)
}

/// Takes an exact rational.
#[unsafe(no_mangle)]
pub extern "C" fn tw_denominator(x: Value) -> Value {
    x.as_ratio().map_or(ONE, |parts| parts.1)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_real_part(z: Value) -> Value {
    z.as_complex().map_or(z, |parts| parts.0)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_imaginary_part(z: Value) -> Value {
    z.as_complex().map_or(ZERO, |parts| parts.1)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_make_inexact_complex(real: f64, imaginary: f64) -> Value {
    from_complex(Complex::new(real, imaginary))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_make_rectangular(real: Value, imaginary: Value) -> Value {
    if imaginary == ZERO {
        real
    } else if real.is_flonum() || imaginary.is_flonum() {
        tw_make_inexact_complex(tw_real_to_double(real), tw_real_to_double(imaginary))
    } else {
        allocate::complex(real, imaginary)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_magnitude(z: Value) -> Value {
    from_real(&number(z).magnitude())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_atan2(y: Value, x: Value) -> f64 {
    real(y).atan2(&real(x))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_integer_is_odd(n: Value) -> Value {
    Value::boolean(Integer::of(n).words().first().is_some_and(|low| low & 1 == 1))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_gcd(a: Value, b: Value) -> Value {
    integer::gcd(a, b)
}

/// The floor of the root of an exact integer that is not negative.
#[unsafe(no_mangle)]
pub extern "C" fn tw_integer_sqrt(n: Value) -> Value {
    allocate::integer(false, integer::to_ubig(n).sqrt().as_words())
}

/// An exact integer to the power of a fixnum that is not negative, or `#f` if that is too large.
#[unsafe(no_mangle)]
pub extern "C" fn tw_integer_power(base: Value, exponent: Value) -> Value {
    // Larger powers go to `dashu`, which leaves no intermediate products on the heap.
    const IN_PLACE_BITS: u64 = 4096;
    let in_word = || base.as_fixnum()?.checked_pow(exponent.fixnum_value().try_into().ok()?);
    if let Some(power) = in_word() {
        return integer::from_i128(power.into());
    }
    let (count, bits) = (exponent.index_value() as u64, Integer::of(base).bit_length());
    if bits > 1 && bits.saturating_mul(count) > IN_PLACE_BITS {
        return tw_expt(base, exponent);
    }
    (0..u64::BITS - count.leading_zeros()).rev().fold(ONE, |power, bit| {
        let square = integer::multiply(power, power);
        if count >> bit & 1 == 1 { integer::multiply(square, base) } else { square }
    })
}

/// A double to the power of a fixnum, whose parity could be lost in converting it.
#[unsafe(no_mangle)]
pub extern "C" fn tw_double_power(base: f64, exponent: Value) -> f64 {
    let count = exponent.fixnum_value();
    let magnitude = base.abs().powf(count as f64);
    if count & 1 == 1 { magnitude.copysign(base) } else { magnitude }
}

/// `#f` if the result is too large, and `#t` if it needs a division by zero.
#[unsafe(no_mangle)]
pub extern "C" fn tw_expt(base: Value, exponent: Value) -> Value {
    match number(base).expt(&number(exponent), max_exact_bits()) {
        Ok(power) => from_number(&power),
        Err(error) => Value::boolean(error == Error::DivisionByZero),
    }
}

// These three are special cases of the above, whose rows give narrower results.

#[unsafe(no_mangle)]
pub extern "C" fn tw_exact_real_part(z: Value) -> Value {
    tw_real_part(z)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_exact_imaginary_part(z: Value) -> Value {
    tw_imaginary_part(z)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_flonum_expt(base: Value, exponent: Value) -> Value {
    tw_expt(base, exponent)
}

macro_rules! number_functions {
    ($($symbol:ident => $method:ident,)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $symbol(z: Value) -> Value {
            from_number(&number(z).$method())
        }
    )*};
}

number_functions! {
    tw_sqrt => sqrt,
    tw_fixnum_sqrt => sqrt,
    tw_exp => exp,
    tw_log => log,
    tw_sin => sin,
    tw_cos => cos,
    tw_tan => tan,
    tw_asin => asin,
    tw_acos => acos,
    tw_atan => atan,
}
