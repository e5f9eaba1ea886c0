//! Conversions between exact and inexact numbers. Those to flonums round once, to nearest even.

use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};

use crate::{Error, IBig, Number, RBig, Real, UBig};

impl Number {
    pub fn to_inexact(&self) -> Number {
        match self {
            Number::Real(real) => real.to_f64().into(),
            Number::Complex(parts) => Number::inexact_complex(parts.0.to_f64(), parts.1.to_f64()),
        }
    }

    pub fn to_exact(&self) -> Result<Number, Error> {
        let (real, imaginary) = self.parts();
        Ok(Number::rectangular(real.to_exact()?, imaginary.to_exact()?))
    }
}

impl Real {
    pub fn to_f64(&self) -> f64 {
        match self {
            Real::Flonum(x) => *x,
            Real::Integer(n) => n.to_f64().value(),
            Real::Ratio(ratio) => fraction_to_f64(ratio.numerator(), ratio.denominator()),
        }
    }

    pub fn to_exact(&self) -> Result<Real, Error> {
        self.to_rational().map(Real::from)
    }

    pub fn to_rational(&self) -> Result<RBig, Error> {
        match self {
            Real::Integer(n) => Ok(n.clone().into()),
            Real::Ratio(ratio) => Ok(ratio.clone()),
            Real::Flonum(x) if x.is_finite() => {
                let (significand, exponent) = decompose(*x);
                let significand = if *x < 0.0 { -IBig::from(significand) } else { IBig::from(significand) };
                let shift = exponent.unsigned_abs() as usize;
                Ok(if exponent >= 0 {
                    (significand << shift).into()
                } else {
                    RBig::from_parts(significand, UBig::ONE << shift)
                })
            }
            Real::Flonum(_) => Err(Error::NotFinite),
        }
    }
}

/// The double nearest to a fraction whose denominator is not zero.
pub fn fraction_to_f64(numerator: &IBig, denominator: &UBig) -> f64 {
    let magnitude = quotient_to_f64(&numerator.unsigned_abs(), denominator);
    if numerator.sign() == Sign::Negative { -magnitude } else { magnitude }
}

/// The weight of the last bit of a subnormal double, as a power of two.
pub(crate) const LEAST_EXPONENT: i64 = -1074;

/// The magnitude of a finite `x` as a significand and a power of two.
pub(crate) fn decompose(x: f64) -> (u64, i64) {
    let fraction = x.to_bits() & ((1 << 52) - 1);
    match (x.to_bits() >> 52 & 0x7FF) as i64 {
        0 => (fraction, LEAST_EXPONENT),
        biased => (fraction | 1 << 52, biased - 1 + LEAST_EXPONENT),
    }
}

/// The double nearest to `numerator / denominator`. The denominator is not zero.
pub(crate) fn quotient_to_f64(numerator: &UBig, denominator: &UBig) -> f64 {
    if numerator.is_zero() {
        return 0.0;
    }
    // The scaled quotient has 62 or 63 bits.
    let exponent = numerator.bit_len() as i64 - denominator.bit_len() as i64 - 62;
    let shift = exponent.unsigned_abs() as usize;
    let (quotient, remainder) = if exponent >= 0 {
        numerator.div_rem(denominator << shift)
    } else {
        (numerator << shift).div_rem(denominator)
    };
    round_to_f64(quotient.as_words()[0] | u64::from(!remainder.is_zero()), exponent)
}

/// The double nearest to `significand * 2^exponent`. The significand has at least 55 bits, so its
/// last one can stand for everything that the caller dropped.
pub(crate) fn round_to_f64(significand: u64, exponent: i64) -> f64 {
    let unit = (exponent + i64::from(significand.ilog2()) - 52).max(LEAST_EXPONENT);
    if unit > 1023 - 52 {
        return f64::INFINITY;
    }
    let dropped = (unit - exponent).min(66);
    let (kept, rest) = (u128::from(significand) >> dropped, u128::from(significand) % (1 << dropped));
    let rounds_up = rest + (kept & 1) > 1 << (dropped - 1);
    // Adding lets the hidden bit, and any carry from rounding, raise the exponent field.
    f64::from_bits((((unit - LEAST_EXPONENT) as u64) << 52) + kept as u64 + u64::from(rounds_up))
}
