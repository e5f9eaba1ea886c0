//! The four operations across the tower. An inexact operand makes the result inexact.
//!
//! A real operand is never widened to a complex one for a sum or a product, since its made-up zero
//! would turn an infinite part into a NaN, or lose the sign of a zero.

use std::ops::{Add, Mul, Neg, Sub};

use crate::{Complex, Error, Number, RBig, Real};

macro_rules! real_operator {
    ($trait:ident, $method:ident) => {
        impl $trait for &Real {
            type Output = Real;

            fn $method(self, other: &Real) -> Real {
                match (self, other) {
                    (Real::Integer(a), Real::Integer(b)) => Real::Integer(a.$method(b)),
                    (Real::Integer(a), Real::Ratio(b)) => a.$method(b).into(),
                    (Real::Ratio(a), Real::Integer(b)) => a.$method(b).into(),
                    (Real::Ratio(a), Real::Ratio(b)) => a.$method(b).into(),
                    _ => Real::Flonum(self.to_f64().$method(other.to_f64())),
                }
            }
        }
    };
}

real_operator!(Add, add);
real_operator!(Sub, sub);
real_operator!(Mul, mul);

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        match self {
            Real::Integer(n) => Real::Integer(-n),
            Real::Ratio(ratio) => Real::Ratio(-ratio),
            Real::Flonum(x) => Real::Flonum(-x),
        }
    }
}

impl Real {
    /// Fails only if the divisor is an exact zero.
    pub fn divide(&self, divisor: &Real) -> Result<Real, Error> {
        if divisor.is_exact_zero() {
            return Err(Error::DivisionByZero);
        }
        Ok(match (self, divisor) {
            (Real::Integer(a), Real::Integer(b)) => RBig::from_parts_signed(a.clone(), b.clone()).into(),
            (Real::Integer(a), Real::Ratio(b)) => (a / b).into(),
            (Real::Ratio(a), Real::Integer(b)) => (a / b).into(),
            (Real::Ratio(a), Real::Ratio(b)) => (a / b).into(),
            _ => Real::Flonum(self.to_f64() / divisor.to_f64()),
        })
    }

    pub fn abs(&self) -> Real {
        match self {
            Real::Flonum(x) => Real::Flonum(x.abs()),
            _ if self.is_negative() => -self,
            _ => self.clone(),
        }
    }
}

impl Number {
    pub fn add(&self, other: &Number) -> Number {
        match (self, other) {
            (Number::Real(a), Number::Real(b)) => Number::Real(a + b),
            (Number::Real(a), Number::Complex(z)) | (Number::Complex(z), Number::Real(a)) => {
                Number::rectangular(a + &z.0, z.1.clone())
            }
            (Number::Complex(a), Number::Complex(b)) => Number::rectangular(&a.0 + &b.0, &a.1 + &b.1),
        }
    }

    pub fn subtract(&self, other: &Number) -> Number {
        match (self, other) {
            (Number::Real(a), Number::Real(b)) => Number::Real(a - b),
            (Number::Real(a), Number::Complex(z)) => Number::rectangular(a - &z.0, -&z.1),
            (Number::Complex(z), Number::Real(b)) => Number::rectangular(&z.0 - b, z.1.clone()),
            (Number::Complex(a), Number::Complex(b)) => Number::rectangular(&a.0 - &b.0, &a.1 - &b.1),
        }
    }

    pub fn multiply(&self, other: &Number) -> Number {
        match (self, other) {
            (Number::Real(a), Number::Real(b)) => Number::Real(a * b),
            (Number::Real(a), Number::Complex(z)) | (Number::Complex(z), Number::Real(a)) => {
                Number::rectangular(a * &z.0, a * &z.1)
            }
            (Number::Complex(a), Number::Complex(b)) => {
                Number::rectangular(&(&a.0 * &b.0) - &(&a.1 * &b.1), &(&a.0 * &b.1) + &(&a.1 * &b.0))
            }
        }
    }

    /// Fails only if the divisor is an exact zero.
    pub fn divide(&self, divisor: &Number) -> Result<Number, Error> {
        match (self, divisor) {
            (Number::Real(a), Number::Real(b)) => a.divide(b).map(Number::Real),
            (Number::Complex(z), Number::Real(b)) => Ok(Number::rectangular(z.0.divide(b)?, z.1.divide(b)?)),
            (_, Number::Complex(z)) if self.is_exact() && divisor.is_exact() => {
                let conjugate = Number::rectangular(z.0.clone(), -&z.1);
                self.multiply(&conjugate).divide(&divisor.norm().into())
            }
            _ => Ok((Complex::from(self) / Complex::from(divisor)).into()),
        }
    }

    /// The square of the magnitude.
    pub(crate) fn norm(&self) -> Real {
        let (real, imaginary) = self.parts();
        &(real * real) + &(imaginary * imaginary)
    }
}
