//! The functions of SRFI 144 that take an `int` in C, and so cannot be called with a tagged fixnum.

use std::ffi::c_int;

use crate::value::Value;

// SAFETY: These are the C library's signatures, and each function accepts every argument.
unsafe extern "C" {
    safe fn ldexp(x: f64, exponent: c_int) -> f64;
    safe fn jn(order: c_int, x: f64) -> f64;
    safe fn yn(order: c_int, x: f64) -> f64;
}

/// The range is symmetric, as the Bessel functions negate their order.
fn saturate(fixnum: Value) -> c_int {
    fixnum.fixnum_value().clamp((-c_int::MAX).into(), c_int::MAX.into()) as c_int
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_scale_double(x: f64, exponent: Value) -> f64 {
    ldexp(x, saturate(exponent))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_first_bessel(order: Value, x: f64) -> f64 {
    jn(saturate(order), x)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_second_bessel(order: Value, x: f64) -> f64 {
    yn(saturate(order), x)
}
