//! Roots and powers, exact whenever the operands are and the answer can be.

use dashu_base::{BitTest, DivRem, SquareRootRem, UnsignedAbs};

use crate::exactness::round_to_f64;
use crate::{Complex, Error, IBig, Number, RBig, Real, UBig};

impl Number {
    /// The root with a positive real part, or a zero one and a non-negative imaginary part.
    pub fn sqrt(&self) -> Number {
        match self {
            Number::Real(real) if real.is_negative() => Number::rectangular(0.into(), real_sqrt(&-real)),
            Number::Real(real) => real_sqrt(real).into(),
            Number::Complex(parts) if self.is_exact() => {
                // The larger part of the root comes from a sum, in which nothing cancels.
                let half = Real::Ratio(RBig::from_parts(IBig::ONE, UBig::from(2u8)));
                let sum = &self.magnitude() + &parts.0.abs();
                let larger = real_sqrt(&(&sum * &half));
                let smaller = (&parts.1.abs() * &half).divide(&larger).expect("the number is not zero");
                let (real, imaginary) =
                    if parts.0.is_negative() { (smaller, larger) } else { (larger, smaller) };
                Number::rectangular(real, if parts.1.is_negative() { -&imaginary } else { imaginary })
            }
            Number::Complex(_) => {
                let root = Complex::from(self).sqrt();
                let imaginary = if root.real == 0.0 { root.imaginary.abs() } else { root.imaginary };
                Number::inexact_complex(root.real, imaginary)
            }
        }
    }

    pub fn magnitude(&self) -> Real {
        match self {
            Number::Real(real) => real.abs(),
            Number::Complex(_) if self.is_exact() => real_sqrt(&self.norm()),
            Number::Complex(_) => Real::Flonum(Complex::from(self).magnitude()),
        }
    }

    /// Refuses, before any work, an exact result with a part of more than about `max_bits` bits.
    pub fn expt(&self, exponent: &Number, max_bits: u64) -> Result<Number, Error> {
        if let Number::Real(Real::Integer(count)) = exponent {
            return self.integer_power(count, max_bits);
        }
        if let Number::Real(Real::Ratio(ratio)) = exponent
            && let Some(root) = self.exact_root(ratio.denominator())
        {
            return root.integer_power(ratio.numerator(), max_bits);
        }
        if let (Number::Real(base), Number::Real(power)) = (self, exponent) {
            let y = power.to_f64();
            if base.is_exact_zero() && y < 0.0 {
                return Err(Error::DivisionByZero);
            }
            if !base.is_negative() || y.is_nan() || (!power.is_exact() && y.trunc() == y) {
                return Ok(real_power(base, y).into());
            }
        }
        let zero = Number::from(0);
        if self.equals(&zero) {
            return match exponent.parts().0.to_f64() {
                _ if exponent.equals(&zero) => Ok(1.0.into()),
                y if y > 0.0 && self.is_exact() && exponent.is_exact() => Ok(zero),
                y if y > 0.0 => Ok(0.0.into()),
                _ => Err(Error::DivisionByZero),
            };
        }
        Ok(exponent.multiply(&self.log()).exp())
    }

    fn integer_power(&self, count: &IBig, max_bits: u64) -> Result<Number, Error> {
        let size = count.unsigned_abs();
        if let Number::Real(Real::Flonum(x)) = self {
            // The parity is taken from the integer, as a large one loses it in conversion.
            let magnitude = x.abs().powf(count.to_f64().value());
            return Ok(if size.bit(0) { magnitude.copysign(*x) } else { magnitude }.into());
        }
        let power = if self.is_exact() {
            self.exact_power(size, max_bits)?
        } else {
            self.power_by_squaring(&size).to_inexact()
        };
        if *count < IBig::ZERO { Number::from(1).divide(&power) } else { Ok(power) }
    }

    fn exact_power(&self, count: UBig, max_bits: u64) -> Result<Number, Error> {
        let (real, imaginary) = self.parts();
        let (real, imaginary) = (real.to_rational()?, imaginary.to_rational()?);
        let bits = |n: UBig| Real::Integer(n.max(UBig::ONE).into()).ln_magnitude() / std::f64::consts::LN_2;
        let numerator_bits = bits(real.numerator().unsigned_abs() + imaginary.numerator().unsigned_abs());
        let growth = numerator_bits + bits(real.denominator() * imaginary.denominator());
        let count = if growth == 0.0 && !count.is_zero() {
            // The powers of 0, 1, -1, +i and -i repeat with a period of four.
            usize::from(count % 4u8) + 4
        } else if growth * count.to_f64().value() > max_bits as f64 {
            return Err(Error::TooLarge);
        } else {
            usize::try_from(count).map_err(|_| Error::TooLarge)?
        };
        Ok(match self {
            Number::Real(Real::Integer(n)) => n.pow(count).into(),
            Number::Real(_) => Real::from(real.pow(count as _)).into(),
            Number::Complex(_) => self.power_by_squaring(&count.into()),
        })
    }

    fn power_by_squaring(&self, count: &UBig) -> Number {
        (0..count.bit_len()).rev().fold(Number::from(1), |power, bit| {
            let square = power.multiply(&power);
            if count.bit(bit) { square.multiply(self) } else { square }
        })
    }

    /// The principal root of this degree, if it is exact and easily found.
    fn exact_root(&self, degree: &UBig) -> Option<Number> {
        if *degree == UBig::from(2u8) {
            return Some(self.sqrt()).filter(Number::is_exact);
        }
        let Number::Real(real) = self else { return None };
        let ratio = real.to_rational().ok().filter(|_| real.is_exact() && !real.is_negative())?;
        let root = |n: &UBig| {
            if *n <= UBig::ONE {
                return Some(n.clone());
            }
            let degree = usize::try_from(degree).ok().filter(|&degree| degree < n.bit_len())?;
            Some(n.nth_root(degree)).filter(|root| root.pow(degree) == *n)
        };
        let numerator = root(&ratio.numerator().unsigned_abs())?;
        Some(Real::from(RBig::from_parts(numerator.into(), root(ratio.denominator())?)).into())
    }
}

/// `base` is not negative, or `exponent` is an integer.
fn real_power(base: &Real, exponent: f64) -> f64 {
    match base.scaled() {
        (x, 0) => x.powf(exponent),
        (x, scale) => {
            let sign = x.signum().powf(exponent);
            sign * (exponent * (x.abs().log2() + scale as f64)).exp2()
        }
    }
}

/// The exact or correctly rounded root of a real that is not negative.
fn real_sqrt(real: &Real) -> Real {
    let (numerator, denominator) = match real {
        Real::Flonum(x) => return Real::Flonum(x.sqrt()),
        Real::Integer(n) => (n.unsigned_abs(), &UBig::ONE),
        Real::Ratio(ratio) => (ratio.numerator().unsigned_abs(), ratio.denominator()),
    };
    let exact_root = |n: &UBig| Some(n.sqrt_rem()).filter(|(_, rest)| rest.is_zero()).map(|(root, _)| root);
    if let Some(below) = exact_root(denominator)
        && let Some(above) = exact_root(&numerator)
    {
        return RBig::from_parts(above.into(), below).into();
    }
    // The scaled root has about 60 bits, and is irrational, so something is always dropped.
    let exponent = (numerator.bit_len() as i64 - denominator.bit_len() as i64) / 2 - 60;
    let shift = 2 * exponent.unsigned_abs() as usize;
    let (square, _) = if exponent >= 0 {
        numerator.div_rem(denominator << shift)
    } else {
        (numerator << shift).div_rem(denominator)
    };
    Real::Flonum(round_to_f64(square.sqrt_rem().0.as_words()[0] | 1, exponent))
}
