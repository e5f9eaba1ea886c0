//! Exponentials, logarithms and trigonometry. The results are always inexact, and are real wherever
//! the function is.

use std::f64::consts::{LN_2, PI};

use dashu_base::{BitTest, UnsignedAbs};

use crate::exactness::quotient_to_f64;
use crate::{Complex, Number, Real};

impl Number {
    pub fn exp(&self) -> Number {
        self.map_entire(f64::exp, Complex::exp)
    }

    pub fn sin(&self) -> Number {
        self.map_entire(f64::sin, Complex::sin)
    }

    pub fn cos(&self) -> Number {
        self.map_entire(f64::cos, Complex::cos)
    }

    pub fn tan(&self) -> Number {
        self.map_entire(f64::tan, Complex::tan)
    }

    pub fn atan(&self) -> Number {
        self.map_entire(f64::atan, Complex::atan)
    }

    pub fn asin(&self) -> Number {
        self.map_inverse(f64::asin, Complex::asin)
    }

    pub fn acos(&self) -> Number {
        self.map_inverse(f64::acos, Complex::acos)
    }

    pub fn log(&self) -> Number {
        match self {
            Number::Real(real) if real.is_negative() => Number::inexact_complex(real.ln_magnitude(), PI),
            Number::Real(real) => real.ln_magnitude().into(),
            Number::Complex(parts) if self.is_exact() => {
                Number::inexact_complex(self.norm().ln_magnitude() / 2.0, parts.1.atan2(&parts.0))
            }
            Number::Complex(_) => Complex::from(self).log().into(),
        }
    }

    /// For a function that is real on the whole real line.
    fn map_entire(&self, on_real: fn(f64) -> f64, on_complex: fn(Complex) -> Complex) -> Number {
        match self {
            Number::Real(real) => on_real(real.to_f64()).into(),
            Number::Complex(_) => on_complex(self.into()).into(),
        }
    }

    /// For a function that is real from -1 to 1. Beyond, the report's formulas take the limit from
    /// below the axis on the right, and from above it on the left.
    fn map_inverse(&self, on_real: fn(f64) -> f64, on_complex: fn(Complex) -> Complex) -> Number {
        let x = self.parts().0.to_f64();
        match self {
            Number::Real(_) if x.abs() > 1.0 => on_complex(Complex::new(x, 0f64.copysign(-x))).into(),
            _ => self.map_entire(on_real, on_complex),
        }
    }
}

impl Real {
    /// The angle of the point (`x`, `self`).
    pub fn atan2(&self, x: &Real) -> f64 {
        let ((y, y_scale), (x, x_scale)) = (self.scaled(), x.scaled());
        // Two factors, since one could overflow and then meet a zero.
        let factor = 2f64.powi(((y_scale - x_scale) / 2).clamp(-1000, 1000) as i32);
        let odd_factor = 2f64.powi(((y_scale - x_scale) % 2) as i32);
        (y * factor * odd_factor).atan2(x / factor)
    }

    pub(crate) fn ln_magnitude(&self) -> f64 {
        let (x, scale) = self.scaled();
        x.abs().ln() + scale as f64 * LN_2
    }

    /// A double and a power of two whose product is this number. The power is 0 unless the number is
    /// exact and outside the range of normal doubles.
    pub(crate) fn scaled(&self) -> (f64, i64) {
        let x = self.to_f64();
        if x.is_normal() || !self.is_exact() || self.is_exact_zero() {
            return (x, 0);
        }
        let (numerator, denominator) = self.to_rational().expect("an exact number").into_parts();
        let scale = numerator.bit_len() as i64 - denominator.bit_len() as i64;
        let (up, down) = ((-scale).max(0) as usize, scale.max(0) as usize);
        (quotient_to_f64(&(numerator.unsigned_abs() << up), &(denominator << down)).copysign(x), scale)
    }
}
